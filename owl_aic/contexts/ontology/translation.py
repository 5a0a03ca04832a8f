"""HermiT's clauses as implications for the two bounds, in the manner of PAGOdA (Zhou et al., JAIR 2015).

A Horn clause is a sure implication. A disjunction gives each alternative to the upper bound, and an existential
gives it a stand-in. Neither does so where the lower bound already meets the clause.

Equal names share their classes, but an edge stays with the names that it was derived for, so that the edges of an
individual can be counted. Only a clause that joins two edges reads them *up to equality*.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from owl_aic.contexts.ontology.reasoner.clauses import (
    NAMED,
    AtLeastSuccessors,
    AtLeastValues,
    AtMostSuccessors,
    Chain,
    Clause,
    ClauseAtom,
    Clauses,
    InRange,
)
from owl_aic.contexts.ontology.skolem import is_collapsed, is_named, may_differ, successor
from owl_aic.logic.conditions import Condition, Crowded, Let, Test, Unless
from owl_aic.logic.program import CONTRADICTION, Choice, Implication
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.rules import Atom
from owl_aic.model.terms import DIFFERENT_FROM, NOTHING, SAME_AS, THING, Term, is_variable

# The contexts of the program's own relations. Equal individuals share what they have in the first two.
LOGICAL = "logical"
INTERNAL = "internal"
AUXILIARY = "auxiliary"

INDIVIDUAL = Relation("domain", THING, 1)
ELEMENT = Relation(AUXILIARY, "element", 1)
MUST_EQUAL = Relation(AUXILIARY, "must equal", 2)
EQUAL = Relation(LOGICAL, SAME_AS, 2)
UNEQUAL = Relation(LOGICAL, DIFFERENT_FROM, 2)
UNKNOWN_VALUE = Relation(CONTRADICTION, "the unknown values of", 1)

UP_TO_EQUALITY = "up to equality "

X, Y, Z = "?x", "?y", "?z"


def atom(relation: Relation, *args: str) -> Atom:
    return Atom(relation, args)


def auxiliary(name: str, *args: str) -> Atom:
    return Atom(Relation(AUXILIARY, name, len(args)), args)


def contradiction(name: str, *args: str) -> Atom:
    return Atom(Relation(CONTRADICTION, name, len(args)), args)


def edge(name: Term, inverse: bool, source: str, target: str) -> Atom:
    return Atom(Relation(LOGICAL, name, 2), (target, source) if inverse else (source, target))


def asked(name: Term, *args: str) -> Atom:
    """Some rule may need to know whether T believes this."""
    return auxiliary(f"asked about {name}", *args)


def up_to_equality(name: Term, inverse: bool, source: str, target: str) -> Atom:
    return auxiliary(UP_TO_EQUALITY + name, *edge(name, inverse, source, target).args)


def values_of(name: Term, owner: str, value: str) -> Atom:
    """A data property, together with the literals that its unknown values could be forced to be."""
    return auxiliary(f"values of {name}", owner, value)


class _Check(NamedTuple):
    """An alternative of a clause that speaks of data values alone. None is for "cannot tell"."""

    function: Callable[..., bool | None]
    args: tuple[str, ...]


class Translation:
    def __init__(
        self,
        clauses: Clauses,
        defined: Collection[Term],
        pick: Callable[[Term], Term],
        in_range: Callable[[int, Term], bool | None],
    ) -> None:
        """`defined` are the names of the rules' class expressions."""
        self._defined = defined
        self._data_properties, self._pick, self._in_range = clauses.data_properties, pick, in_range
        self._common: list[Implication] = []
        self.given: list[Fact] = []
        heads = [*clauses.facts, *(part for clause in clauses.clauses for part in clause.head)]
        self.has_unknown_values = any(map(_leaves_values_open, heads))
        self._restrictions: dict[object, int] = {}
        self._crowded: dict[Relation, Relation] = {}  # for each upper limit, those who may pass it
        self._fed: set[Relation] = set()
        self._numbers = {clause: number for number, clause in enumerate(clauses.clauses)}
        self._of_clauses: dict[Clause, list[Implication]] = {}
        for fact in clauses.facts:
            self._give(self._head(fact), denied=False)
        for fact in clauses.negative_facts:
            self._deny(fact)
        self._of_chains = {chain: _chain(chain) for chain in clauses.chains}

    def implications(self, clauses: Iterable[Clause], chains: Iterable[Chain]) -> list[Implication]:
        """Those of some of the clauses and chains, with those of T's own facts."""
        found = [self._of_chains[chain] for chain in chains]
        for clause in clauses:
            if clause not in self._of_clauses:
                self._of_clauses[clause] = list(self._clause(f"clause {self._numbers[clause]}", clause))
            found += self._of_clauses[clause]
        return [*found, *self._common]

    def _give(self, fact: Atom, denied: bool) -> None:
        """T's own facts go into tables, so that ten thousand of them are not ten thousand rules."""
        context, name, arity = fact.relation
        args = (X, Y)[:arity]
        source = auxiliary(f"{'denied' if denied else 'given'} {context} {name}", *args)
        self.given.append((source.relation, fact.args))
        if source.relation not in self._fed:
            self._fed.add(source.relation)
            general = Atom(fact.relation, args)
            clash = Implication(contradiction(source.relation.name, *args), (source, general))
            self._common.append(clash if denied else Implication(general, (source,)))

    def _deny(self, fact: ClauseAtom) -> None:
        if fact.predicate in (SAME_AS, DIFFERENT_FROM):
            self._give(Atom(UNEQUAL if fact.predicate == SAME_AS else MUST_EQUAL, fact.args), denied=False)
        else:
            self._give(self._body(fact, joined=fact.args), denied=True)

    def _plain(self, predicate: str, args: Sequence[str]) -> Atom:
        special = {THING: ELEMENT, NAMED: INDIVIDUAL, SAME_AS: MUST_EQUAL}.get(predicate)
        relation = special or Relation(LOGICAL if predicate[0] == "<" else INTERNAL, predicate, len(args))
        return Atom(relation, tuple(arg if is_variable(arg) else self._pick(arg) for arg in args))

    def _body(self, part: ClauseAtom, joined: Collection[str]) -> Atom:
        """`joined` are the arguments that an edge must match with more than classes."""
        assert isinstance(part.predicate, str)
        found = self._plain(part.predicate, part.args)
        if self._is_data(part) and part.args[1] in joined:
            return values_of(part.predicate, *found.args)
        if len(part.args) == 2 and any(arg in joined for arg in part.args):
            return up_to_equality(part.predicate, False, *found.args)
        return found

    def _is_data(self, part: ClauseAtom) -> bool:
        return len(part.args) == 2 and part.predicate in self._data_properties

    def _head(self, part: ClauseAtom) -> Atom:
        predicate = part.predicate
        if isinstance(predicate, str):
            return self._plain(predicate, part.args)
        if predicate not in self._restrictions:
            self._restrictions[predicate] = number = len(self._restrictions)
            if isinstance(predicate, AtLeastSuccessors):
                self._common += self._at_least(number, predicate)
            elif isinstance(predicate, AtLeastValues):
                self._common += self._at_least_values(number, predicate)
            else:
                assert isinstance(predicate, AtMostSuccessors)
                self._common += self._at_most(number, predicate)
        return _restricted(self._restrictions[predicate], isinstance(predicate, AtMostSuccessors), part.args[0])

    def _clause(self, name: str, clause: Clause) -> Iterator[Implication]:
        if any(part.predicate == THING for part in clause.head):
            return
        clause = self._with_shared_values(clause)
        owners = {part.args[1]: part.args[0] for part in clause.body if self._is_data(part)}
        ends = Counter(arg for part in clause.body if len(part.args) == 2 for arg in part.args)
        joined = {arg for arg, uses in ends.items() if uses > 1 or not is_variable(arg)}
        body: list[Condition] = [self._body(part, joined) for part in clause.body]
        heads, checks = [], []
        for part in clause.head:
            if check := self._check(part, owners):
                checks.append(check)
            elif part.predicate != NOTHING:
                heads.append(self._head(part))
        body += [Test(may_differ, head.args) for head in heads if head.relation == MUST_EQUAL]
        variables = tuple(dict.fromkeys(arg for part in clause.body for arg in part.args if is_variable(arg)))

        if len(heads) < 2:
            failed = [Test(_gives(check.function, False), check.args) for check in checks]
            yield Implication(heads[0] if heads else contradiction(name, *variables), (*body, *failed))
        body += [Test(_gives(check.function, False, None), check.args) for check in checks]
        body += [Unless(_met(head)) for head in heads if head.relation != MUST_EQUAL]
        choice = Choice(name, variables, tuple(head.relation for head in heads))
        if len(heads) > 1:
            # Nothing depends on a rule's class expression, so it is taken to hold where no rule asks about it.
            body += [asked(head.relation.name, *head.args) for head in heads if head.relation.name in self._defined]
            yield from self._alternatives(heads, tuple(body), choice)
        if checks:
            body.append(_some_unknown(checks))
            subjects = sorted({owners[arg] for check in checks for arg in check.args if arg in owners})
            doubtful = [atom(UNKNOWN_VALUE, owner) for owner in subjects] + (heads if len(heads) == 1 else [])
            yield from (Implication(head, tuple(body), False, choice) for head in doubtful)

    def _alternatives(self, heads: list[Atom], body: tuple[Condition, ...], choice: Choice) -> Iterator[Implication]:
        """An upper limit that its subject's neighbours do not pass is met at no cost, so then no other need be."""
        limit = next((head for head in heads if head.relation in self._crowded), None)
        for head in heads:
            crowded = [atom(self._crowded[limit.relation], *limit.args)] if limit and head != limit else []
            yield Implication(head, (*body, *crowded), False, choice)

    def _with_shared_values(self, clause: Clause) -> Clause:
        """A key says "or their values differ", which is a join on the value, not a test of every pair."""
        owners = {part.args[1]: part.args[0] for part in clause.body if self._is_data(part)}
        for part in clause.head:
            if part.predicate == DIFFERENT_FROM and len({owners.get(arg) for arg in part.args} - {None}) == 2:
                old, new = sorted(part.args, key=is_variable, reverse=True)
                body, head = (
                    tuple(p._replace(args=tuple(new if a == old else a for a in p.args)) for p in side if p is not part)
                    for side in (clause.body, clause.head)
                )
                return self._with_shared_values(Clause(body, head))
        return clause

    def _check(self, part: ClauseAtom, owners: dict[str, str]) -> _Check | None:
        args = tuple(arg if is_variable(arg) else self._pick(arg) for arg in part.args)
        if isinstance(part.predicate, InRange):
            return _Check(partial(self._in_range, part.predicate.range), args)
        if part.predicate in (SAME_AS, DIFFERENT_FROM) and not owners.keys().isdisjoint(part.args):
            return _Check(partial(_compare_values, part.predicate == SAME_AS), args)
        return None

    def _at_least(self, number: int, restriction: AtLeastSuccessors) -> Iterator[Implication]:
        count, name, inverse, filler, negated, _ = restriction
        required, found = _restricted(number, False, X), auxiliary(f"successor {number}", X, Y)
        yield Implication(found, (required, Unless(_met(required)), Let(Y, successor(number, count > 1), (X,))), False)
        yield Implication(edge(name, inverse, X, Y), (found,))
        yield Implication(atom(ELEMENT, Y), (found,))
        member = self._plain(filler, [Y])
        if negated:
            outside = atom(Relation(INTERNAL, f"not {filler}", 1), Y)
            yield Implication(outside, (found,))
            yield Implication(contradiction(f"filler {number}", Y), (outside, member))
        elif filler != THING:
            yield Implication(member, (found,))
        if count > 1:
            yield Implication(atom(UNEQUAL, Y, Y), (found,))
        elif not negated:
            link = edge(name, inverse, X, Y)
            yield Implication(_met(required), (link,) if filler == THING else (link, member))

    def _at_least_values(self, number: int, restriction: AtLeastValues) -> Iterator[Implication]:
        count, name, values, only = restriction
        required, found = _restricted(number, False, X), auxiliary(f"successor {number}", X, Y)
        if count == 1:
            fits = Test(_gives(partial(self._in_range, values), True), (Y,))
            yield Implication(_met(required), (edge(name, False, X, Y), fits))
        if count == 1 and only is not None:
            yield Implication(edge(name, False, X, self._pick(only)), (required,))
            return
        yield Implication(found, (required, Unless(_met(required)), Let(Y, successor(number, count > 1), (X,))), False)
        yield Implication(edge(name, False, X, Y), (found,))
        yield Implication(atom(UNKNOWN_VALUE, X), (found,))

    def _at_most(self, number: int, restriction: AtMostSuccessors) -> Iterator[Implication]:
        """Where there may be too many neighbours, any two of them may be one."""
        count, name, inverse, filler, negated, _ = restriction
        near, crowded = auxiliary(f"neighbour {number}", X, Y), auxiliary(f"crowded {number}", X)
        self._crowded[_restricted(number, True, X).relation] = crowded.relation
        member = self._plain(filler, [Y])
        qualified = [] if negated or filler == THING else [member]
        yield Implication(near, (_restricted(number, True, X), edge(name, inverse, X, Y), *qualified))
        yield Implication(atom(near.relation, Z, Y), (near, atom(EQUAL, X, Z)))
        yield Implication(crowded, (near, Crowded(near, count)), False)
        yield Implication(crowded, (near, Test(is_collapsed, (Y,))), False)
        choice = Choice(f"at most {number}", (X,))
        pair = (crowded, near, atom(near.relation, X, Z), Test(may_differ, (Y, Z)))
        yield Implication(atom(MUST_EQUAL, Y, Z), pair, False, choice)
        if negated:
            yield Implication(member, (crowded, near), False, choice)


def _chain(chain: Chain) -> Implication:
    path, (name, inverse) = chain
    steps = tuple(up_to_equality(*step, f"?{at}", f"?{at + 1}") for at, step in enumerate(path))
    return Implication(edge(name, inverse, "?0", f"?{len(path)}"), steps)


def _leaves_values_open(part: ClauseAtom) -> bool:
    restriction = part.predicate
    return isinstance(restriction, AtLeastValues) and (restriction.n > 1 or restriction.value is None)


def _restricted(number: int, at_most: bool, subject: str) -> Atom:
    """One successor serves all the names of an individual, but an upper limit must reach each of them."""
    return atom(Relation(INTERNAL if at_most else AUXILIARY, f"restriction {number}", 1), subject)


def _met(head: Atom) -> Atom:
    """What shows that an alternative holds with no stand-in."""
    context, name, _ = head.relation
    return auxiliary(f"met {name}", *head.args) if context == AUXILIARY else head


def _compare_values(equal: bool, one: Term, other: Term) -> bool | None:
    if (is_named(one) and is_named(other)) or not may_differ(one, other):
        return (one == other) == equal
    return None


def _gives(function: Callable[..., bool | None], *answers: bool | None) -> Callable[..., bool]:
    return lambda *values: function(*values) in answers


def _some_unknown(checks: Sequence[_Check]) -> Test:
    def test(*values: Term) -> bool:
        rest = iter(values)
        return None in [check.function(*(next(rest) for _ in check.args)) for check in checks]

    return Test(test, tuple(arg for check in checks for arg in check.args))
