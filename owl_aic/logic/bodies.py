"""Rule bodies over tables. Over bounds a body comes out as a formula; over one state's beliefs, as true or false."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from owl_aic.logic.conditions import Condition, Let, Test, Unless
from owl_aic.logic.formulas import Formula, at_least, conjunction, disjunction, negation
from owl_aic.logic.joins import Join
from owl_aic.logic.program import Wanted
from owl_aic.logic.tables import Table, Tables
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.rules import (
    UNBOUND,
    Atom,
    Beliefs,
    Bind,
    Body,
    Count,
    Filter,
    Literal,
    Not,
    Query,
    Rule,
    bound_variables,
    walk,
)
from owl_aic.model.terms import Term, is_literal, is_variable

_OTHER_NAME = "?other name"


class Valuation(NamedTuple):
    """`status` tells of a possible atom whether it holds, or None if that depends on the state.

    A formula may be used again while `epoch` gives what it gave before the formula was made.
    """

    certain: Tables
    possible: Tables
    status: Callable[[Fact], bool | None]
    epoch: Callable[[], int] = lambda: 0


class _Believed(Tables):
    def __init__(self, beliefs: Beliefs) -> None:
        self._beliefs = beliefs

    def __missing__(self, relation: Relation) -> Table:
        self[relation] = table = Table(self._beliefs.rows(relation))
        return table


def valuation_of(beliefs: Beliefs, bodies: Iterable[Body]) -> Valuation:
    """One state's beliefs, and the solutions there of the bodies' SPARQL queries."""
    tables = _Believed(beliefs)
    for query in {literal for body in bodies for literal in walk(body) if isinstance(literal, Query)}:
        tables[_as_atom(query).relation] = Table(query.solve(beliefs))
    return Valuation(tables, tables, tables.holds)


def substitution(variables: Sequence[str], args: Sequence[str]) -> Callable[[Row], Row]:
    """A function from the values of the variables to the values of the arguments."""
    constants = tuple(arg for arg in args if not is_variable(arg))
    positions = [[*variables, *constants].index(arg) for arg in args]
    if len(positions) < 2 and not constants:
        return itemgetter(slice(positions[0], positions[0] + 1) if positions else slice(0))
    if len(constants) == len(args):
        return lambda values: constants
    pick = itemgetter(*positions)
    return (lambda values: pick(values + constants)) if constants else pick


def conditions_of(literal: Filter) -> list[Condition]:
    """A filter or a bind, as a part of a join."""
    if isinstance(literal, Bind):
        *inputs, result = literal.variables
        return [Let(result, literal.compute, tuple(inputs)), Test(UNBOUND.__ne__, (result,))]
    return [Test(literal.test, literal.variables)]


class Matcher:
    """A body under a valuation. Its rows of values start with those of the `outer` variables."""

    def __init__(self, body: Body, outer: tuple[str, ...], valuation: Valuation) -> None:
        self.variables = tuple(dict.fromkeys(outer + bound_variables(body)))
        self._outer, self._valuation = outer, valuation
        self._atoms = _positive(body)
        self._conditions: list[Condition] = [*self._atoms]
        self._conditions += [part for literal in body if isinstance(literal, Filter) for part in conditions_of(literal)]
        # Most candidates fail on a plain `not`, which the join can see for itself.
        self._conditions += [Unless(atom) for atom in map(_negated_atom, body) if atom]
        self._extend: Join | None = None
        self._parts = [self._atom(atom) for atom in self._atoms]
        self._parts += [self._not(literal) for literal in body if isinstance(literal, Not)]
        self._parts += [self._count(literal) for literal in body if isinstance(literal, Count)]

    def restrict(self, tests: Iterable[Test]) -> None:
        """Leave out the candidates that fail any of these."""
        self._conditions += tests

    def join(self, seed: Sequence[str], more: Iterable[Condition] = ()) -> Join:
        """From rows that match the seed to the candidates that agree with them, perhaps repeated."""
        conditions = [*self._conditions, *more]
        return Join(seed, conditions, self.variables, self._valuation.possible, self._valuation.certain)

    def candidates(self) -> Iterator[Row]:
        """The values for which a body with no outer variables may hold."""
        if not self._atoms:
            return self.join(())([()])
        possible = self._valuation.possible
        first = min(self._atoms, key=lambda atom: len(possible[atom.relation].rows))
        return self.join(first.args)(possible[first.relation].rows)

    def formula(self, values: Row) -> Formula:
        """When the body holds for a candidate."""
        return conjunction(part(values) for part in self._parts)

    def solvable(self, outer_values: Row) -> Formula:
        """When the body has a solution that extends these values."""
        return disjunction(map(self.formula, self.extensions(outer_values)))

    def solutions(self, outer_values: Row) -> Iterator[tuple[Row, Formula]]:
        """Each solution that may extend these values, and when it is one."""
        for values in self.extensions(outer_values):
            formula = self.formula(values)
            if formula is not False:
                yield values, formula

    def extensions(self, outer_values: Row) -> list[Row]:
        """The values of all the variables, for each solution that may extend these."""
        self._extend = self._extend or self.join(self._outer)
        return sorted(self._extend.loop([outer_values]))

    def _truth(self, fact: Fact) -> Formula:
        status = self._valuation.status(fact)
        return fact if status is None else status

    def _atom(self, atom: Atom) -> Callable[[Row], Formula]:
        relation, row_of, truth = atom.relation, substitution(self.variables, atom.args), self._truth
        return lambda values: truth((relation, row_of(values)))

    def _not(self, literal: Not) -> Callable[[Row], Formula]:
        atom = _negated_atom(literal)
        if atom and set(filter(is_variable, atom.args)) <= set(self.variables):
            inner = self._atom(atom)
        else:
            inner = Matcher(literal.body, self.variables, self._valuation).solvable
        return lambda values: negation(inner(values))

    def _count(self, count: Count) -> Callable[[Row], Formula]:
        inner = Matcher(count.body, self.variables, self._valuation)
        position = inner.variables.index(count.variable)

        def formula(values: Row) -> Formula:
            ways: dict[Term, list[Formula]] = defaultdict(list)
            for extension in inner.extensions(values):
                ways[extension[position]].append(inner.formula(extension))
            found = {value: disjunction(parts) for value, parts in ways.items()}
            parts = [self._first_name(value, found, count.same) for value in found]
            return _compare(parts, count.comparison, count.bound)

        # A rule that removes one of the counted facts has an instance for each, and all have the same count.
        mentioned = {count.variable, *(name for literal in walk(count.body) for name in _arguments(literal))}
        key_of = substitution(self.variables, [name for name in self.variables if name in mentioned])
        made: dict[Row, tuple[int, Formula]] = {}

        def remembered(values: Row) -> Formula:
            key, epoch = key_of(values), self._valuation.epoch()
            if key not in made or made[key][0] != epoch:
                made[key] = epoch, formula(values)
            return made[key][1]

        return remembered

    def _first_name(self, value: Term, found: dict[Term, Formula], same: Relation | None) -> Formula:
        """When a value is counted: it is found, and no lesser name for the same thing is."""
        names = self._valuation.possible[same].index((0,)).get(value, ()) if same and not is_literal(value) else ()
        if same is None or len(names) < 2:
            return found[value]
        lesser = sorted(other for _, other in names if other < value and other in found)
        repeated = disjunction(conjunction((found[other], self._truth((same, (value, other))))) for other in lesser)
        return conjunction((found[value], negation(repeated)))


class Triggers:
    """Finds the candidates of a rule whose body or guards mention some changed atoms."""

    def __init__(self, rule: Rule, matcher: Matcher) -> None:
        self._matcher = matcher
        self._uses = list(wanted_by(rule))
        self._outermost = _positive(rule.body)
        self._joins: dict[Wanted, Join] = {}

    def candidates(self, changed: Mapping[Relation, Collection[Row]]) -> Iterator[Row]:
        for use in self._uses:
            if seeds := changed.get(use.atom.relation):
                if use not in self._joins:
                    inner = [atom for atom in use.given if atom not in self._outermost]
                    self._joins[use] = self._matcher.join(use.atom.args, inner)
                yield from self._joins[use](seeds)


def wanted_by(rule: Rule) -> Iterator[Wanted]:
    """Each atom that the rule reads, with the other positive atoms of the bodies around it."""
    yield from _uses(rule.body, ())
    for option in rule.head:
        yield from _uses(option.guard, _atoms(rule.body))


def _uses(body: Body, around: tuple[Atom, ...]) -> Iterator[Wanted]:
    atoms = around + _atoms(body)
    for literal in body:
        if isinstance(literal, Atom):
            yield Wanted(literal, tuple(atom for atom in atoms if atom != literal))
        elif isinstance(literal, Query):
            yield from map(Wanted.whole, literal.reads)
        elif isinstance(literal, Not | Count):
            yield from _uses(literal.body, atoms)
        if isinstance(literal, Count) and literal.same:
            yield Wanted(Atom(literal.same, (literal.variable, _OTHER_NAME)), atoms + _atoms(literal.body))


def _arguments(literal: Literal) -> tuple[str, ...]:
    if isinstance(literal, Filter | Query):
        return literal.variables
    return literal.args if isinstance(literal, Atom) else ()


def _atoms(body: Body) -> tuple[Atom, ...]:
    return tuple(literal for literal in body if isinstance(literal, Atom))


def _positive(body: Body) -> list[Atom]:
    return [*_atoms(body), *(_as_atom(literal) for literal in body if isinstance(literal, Query))]


def _as_atom(query: Query) -> Atom:
    return Atom(Relation("query", query.text, len(query.variables)), query.variables)


def _negated_atom(literal: object) -> Atom | None:
    """The atom of a plain `not atom`. One that repeats a variable is left to the general case."""
    if not isinstance(literal, Not) or len(literal.body) != 1:
        return None
    [atom] = literal.body
    return atom if isinstance(atom, Atom) and len(set(atom.args)) == len(atom.args) else None


def _compare(parts: Collection[Formula], comparison: str, bound: int) -> Formula:
    reached, passed = at_least(bound, parts), at_least(bound + 1, parts)
    exactly = conjunction((reached, negation(passed)))
    by_comparison = {"<": negation(reached), "<=": negation(passed), ">=": reached, ">": passed}
    return {**by_comparison, "=": exactly, "!=": negation(exactly)}[comparison]
