"""What the variants of a system are made of: rows over a few values for each column, and facts of its ontologies."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import nsmallest
from itertools import islice, pairwise, product
from typing import NamedTuple

from owl_aic.contexts.bridged.bridges import DOMAINS
from owl_aic.contexts.bridged.system import BridgedSystem
from owl_aic.contexts.bridged.usage import updated
from owl_aic.contexts.database.columns import IriColumn
from owl_aic.contexts.database.member import DatabaseMember
from owl_aic.contexts.database.schema import Reference, constants_in
from owl_aic.contexts.member import Member
from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.values import NULL, as_term, is_null, shown, with_own_nulls
from owl_aic.logic.reaching import reached
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Fact, Relation, Row, oriented
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Atom, Body, Count, Filter, Query, Rule, Step, Update, args_of, walk
from owl_aic.model.terms import Term, is_iri, is_literal, is_variable, literal_parts, local_name
from owl_aic.validity import scope
from owl_aic.validity.results import Bound
from owl_aic.validity.samples import constants_of, made_up, neighbours

MOST_ROWS = 400
_MOST_CONSTANTS = 6
_MOST_NAMES = 6
_OWN_ROWS = 3
_ONLY_EQUALITY = re.compile(r"(?:\?[\w·]+|sameTerm|isBlank|[\s!=&|(),])*", re.IGNORECASE)

Place = tuple[Relation, int]


@dataclass(frozen=True)
class SystemScope:
    """`values` are by column. `names` are the individuals of the ontologies' facts."""

    facts: Sequence[Fact]
    universe: frozenset[Fact]
    predicates: Sequence[Term]
    values: Mapping[str, Sequence[Term]]
    names: Sequence[Term]
    needs: Sequence[tuple[Fact, Sequence[Fact]]]
    individuals: Sequence[Term] = ()
    constants: tuple[()] = ()

    def renamed(self, fact: Fact, names: Mapping[Term, Term]) -> Fact:
        relation, row = fact
        return oriented((relation, with_own_nulls(relation, tuple(names.get(term, term) for term in row))))

    def bound(self, facts: int) -> Bound:
        return Bound(facts, 0, self.names, self.predicates, self.values)


class _Column(NamedTuple):
    """`fresh` makes values of its kind, and `limits` are those on which the table's own checks turn."""

    name: str
    fresh: Callable[[int], Term]
    keyed: bool = True
    limits: Sequence[Term] = ()


def references(member: Member, relation: Relation) -> list[tuple[Relation, Reference]]:
    if not isinstance(member, DatabaseMember):
        return []
    return [(member.relation(reference.parent), reference) for reference in member.references[relation.name]]


def as_own(relation: Relation) -> Relation:
    """A relation of an ontology's A or T, as the ontology alone names it."""
    return relation._replace(context=relation.context[-1])


class Scopes:
    """Makes the scopes for one rule. `splits` has each ontology."""

    def __init__(self, system: BridgedSystem, splits: Mapping[Member, Split], rule: Rule) -> None:
        self._system, self._splits, self._rule = system, splits, rule
        steps = [step for option in rule.head for step in option.steps]
        self._clauses: list[tuple[Body, Sequence[Step]]] = [(tuple(rule.literals()), steps)]
        self._clauses += [(tuple(walk(bridge.body)), [bridge.head]) for bridge in system.bridges]
        self.atoms = [atom for clause in self._clauses for atom in _atoms(*clause)]
        self._links: dict[Place, set[Place]] = defaultdict(set)
        self._written: dict[Place, list[Term]] = defaultdict(list)
        self._telling: set[Place] = set()  # where it can matter which value a row has
        for clause in self._clauses:
            self._follow(*clause)
        for member in system.members:
            if member not in splits:
                self._look_into(member)
        self._taken = {term for terms in self._written.values() for term in terms}
        self._taken.update(*(split.tbox.individuals for split in splits.values()))

    def own_rule(self, ontology: Member) -> Rule:
        """What the rule and the bridges say of one ontology, as a rule of that alone."""
        atoms = [Atom(as_own(a.relation), a.args) for a in self.atoms if a.relation.context in ontology.contexts]
        tests = [each for body, _ in self._clauses for each in body if isinstance(each, Filter | Query)]
        return replace(self._rule, body=(*atoms, *tests), head=())

    def make(self, assertable: Collection[Relation], different: int, symmetric: bool) -> SystemScope:
        """With `different` made-up values of each kind. If `symmetric`, no context tells those apart."""
        owners, added = self._system.owners, updated([self._rule], adds=True)
        rows: dict[Relation, list[Fact]] = {}
        values: dict[str, Sequence[Term]] = {}
        kinds: Counter[tuple[Term, ...]] = Counter()
        for relation in sorted(r for r in {*assertable, *added} if owners[r.context] not in self._splits):
            columns = self._columns(relation)
            fresh = [self._fresh(column, different) for column in columns]
            rows[relation] = self._rows(relation, columns, fresh)
            for at, column in enumerate(columns):
                used = list(dict.fromkeys(shown(row[at]) for _, row in rows[relation]))
                kinds[fresh[at]] += 1 if set(fresh[at]) <= set(used) else 0
                if relation in assertable:
                    values[f"{relation.context}:{relation.name}.{column.name}"] = used
        facts = [fact for relation in rows if relation in assertable for fact in rows[relation]]
        needs = list(self._needs({relation: rows[relation] for relation in rows if relation in assertable}))
        universe = {fact for found in rows.values() for fact in found}
        ranked = [kind for kind, uses in kinds.most_common() if uses]
        names = [term for kind in ranked for term in kind if is_iri(term)][: max(_MOST_NAMES, different)]
        for member, split in self._splits.items():
            context = member.contexts[0]
            own, more = ({as_own(r) for r in relations if r.context == context} for relations in (assertable, added))
            part = scope.make_scope(split, self.own_rule(member), own, scope.Touched(set(), more, set()), different)
            if not names:
                names = list(part.individuals)
                ranked.append(tuple(names))
            part = replace(part, individuals=[name for name in names if name not in part.constants])
            facts += self._moved(part.facts, context)
            universe.update(self._moved(part.universe, context))
            values |= part.bound(0).values
        stated = dict.fromkeys(t for r, row in facts if owners[r.context] in self._splits for t in row if is_iri(t))
        predicates = [r.name if owners[r.context] in self._splits else f"{r.context}:{r.name}" for r in assertable]
        made = SystemScope(facts, frozenset(universe), sorted(set(predicates)), values, list(stated), needs)
        alike = (kind for kind in ranked if symmetric and self._interchangeable(made, kind))
        return replace(made, individuals=list(next(alike, ())))

    def _follow(self, body: Body, steps: Sequence[Step]) -> None:
        """Places that share a variable get the same constants."""
        places: dict[str, set[Place]] = defaultdict(set)
        for atom in _atoms(body, steps):
            for at, arg in enumerate(atom.args):
                place = self._place(atom.relation, at)
                if is_variable(arg):
                    places[arg].add(place)
                else:
                    self._written[place].append(arg)
                    self._telling.add(place)
        uses = Counter(arg for each in body if isinstance(each, Atom) for arg in each.args)
        uses.update(each.variable for each in body if isinstance(each, Count))
        uses.update(arg for step in steps if not isinstance(step, Update) for arg in args_of(step))
        for test in (each for each in body if isinstance(each, Filter | Query)):
            uses.update(test.variables)
            compared = constants_of(replace(self._rule, body=(test,), head=()))[1]
            compared += re.findall(r"(?<!\^)<[^<>\s]+:[^<>\s]*>", test.text) if isinstance(test, Filter) else ()
            for place in (place for variable in test.variables for place in places[variable]):
                self._written[place] += _around(compared)
        for variable, found in places.items():
            self._link(found)
            if uses[variable] > 1 or len(found) > 1:
                self._telling |= found

    def _look_into(self, member: Member) -> None:
        """Values may go from any place to any other within a view, a program or a user's context."""
        named = {a.relation for a in self.atoms if a.relation.context == member.name}
        if not isinstance(member, DatabaseMember):
            constants = set(member.constants())
            if varying := {relation for relation in member.relations if member.updatable(relation.name)}:
                constants = {t for r in member.relations if r not in varying for row in member.stored(r) for t in row}
            self._open_up({*named, *member.relations}, sorted(constants))
            return
        for view in (relation for relation in sorted(named) if member.tables[relation.name].is_view):
            self._open_up([view, *member.sources(view)], [*map(as_term, constants_in(member.tables[view.name].sql))])
        for child in member.relations:
            for parent, reference in references(member, child):
                for column, target in zip(reference.columns, reference.parent_columns, strict=True):
                    self._link([(child, column), (parent, target)])

    def _open_up(self, relations: Iterable[Relation], constants: Sequence[Term]) -> None:
        places = [(relation, at) for relation in sorted(relations) for at in range(relation.arity)]
        self._link(places)
        self._telling.update(places)
        for place in places[:1]:
            self._written[place] += _around(constants)

    def _link(self, places: Iterable[Place]) -> None:
        for one, other in pairwise(places):
            self._links[one].add(other)
            self._links[other].add(one)

    def _place(self, relation: Relation, at: int) -> Place:
        if relation.context == DOMAINS:
            self._written[relation, at] = [term for (term,) in sorted(self._system.domains.get(relation, ()))]
        elif (owner := self._system.owners[relation.context]) in self._splits:
            return relation._replace(context=owner.contexts[0]), at
        return relation, at

    def _columns(self, relation: Relation) -> list[_Column]:
        member = self._system.owners[relation.context]
        own = self._own_rows(relation)
        examples = [next((row[at] for row in own if not is_null(row[at])), None) for at in range(relation.arity)]
        if not isinstance(member, DatabaseMember):
            return [_Column(str(at + 1), _like(example or as_term(""))) for at, example in enumerate(examples)]
        table, found = member.tables[relation.name], []
        described = zip(table.columns, member.columns[table.name], member.traits(table.name), examples, strict=True)
        for name, column, (numeric, keyed, limits), example in described:
            fresh = _like(example or column.term(0 if numeric else ""))
            if isinstance(column, IriColumn):
                fresh = _named_by(column, numeric)
            found.append(_Column(name, fresh, keyed, _around(list(map(column.term, limits)))))
        return found

    def _own_rows(self, relation: Relation) -> list[Row]:
        return nsmallest(_OWN_ROWS, self._system.owners[relation.context].stored(relation))

    def _fresh(self, column: _Column, different: int) -> tuple[Term, ...]:
        made = map(self._system.pick, map(column.fresh, range(1, different + len(self._taken) + 1)))
        return tuple(islice(dict.fromkeys(term for term in made if term not in self._taken), different))

    def _rows(self, relation: Relation, columns: Sequence[_Column], fresh: Sequence[Sequence[Term]]) -> list[Fact]:
        """All that the table takes of the rows over its columns' values, which are cut down until those are few."""
        pools = [self._pool(relation, at, column, fresh[at]) for at, column in enumerate(columns)]
        while math.prod(map(len, pools)) > MOST_ROWS:
            at = max(range(len(pools)), key=lambda at: (len(pools[at]), (relation, at) not in self._telling, at))
            pools[at].pop()
        check_time()
        stored = (self._stored(relation, row) for row in product(*pools))
        if rows := [fact for fact in stored if fact]:
            return rows
        raise UndecidedError(f"no row could be made up that {relation.context}:{relation.name} accepts; give it one")

    def _pool(self, relation: Relation, at: int, column: _Column, fresh: Sequence[Term]) -> list[Term]:
        """The values of a column, the most needed first."""
        member, own = self._system.owners[relation.context], self._own_rows(relation)
        linked = reached([(relation, at)], self._links)
        written = [term for place in ((relation, at), *sorted(linked)) for term in self._written.get(place, ())]

        def fitting(terms: Iterable[Term]) -> list[Term]:
            picked = dict.fromkeys(map(self._system.pick, terms))
            fit = [term for term in picked if member.fit(relation.name, at, term) == term]
            changed = ((term, ((*row[:at], term, *row[at + 1 :]) for row in own)) for term in fit)
            return [term for term, rows in changed if not own or any(self._stored(relation, row) for row in rows)]

        made, constants = fitting(fresh), fitting(written)[:_MOST_CONSTANTS]
        known = fitting([*(shown(row[at]) for row in own), *column.limits]) if column.limits or not made else []
        null = fitting([NULL]) if isinstance(member, DatabaseMember) else []
        # With no row to try them in, the constants of a check are the likeliest to pass it.
        first = known[:1] if known and not own else made[:1]
        pool = list(dict.fromkeys([*first, *constants, *made[:2], *null, *known[:_MOST_CONSTANTS], *made]))
        if column.keyed or len(linked) > 1 or (relation, at) in self._telling or (column.limits and not own):
            return pool
        return [term for term in pool if term != NULL][:1] or pool

    def _stored(self, relation: Relation, row: Row) -> Fact | None:
        change = self._system.effect(Update(True, Atom(relation, row)))
        return min(change.add) if change else None

    def _needs(self, rows: Mapping[Relation, Sequence[Fact]]) -> Iterator[tuple[Fact, Sequence[Fact]]]:
        for child, facts in rows.items():
            for parent, reference in references(self._system.owners[child.context], child):
                by_key: dict[Row, list[Fact]] = defaultdict(list)
                for fact in rows.get(parent, ()):
                    by_key[tuple(fact[1][at] for at in reference.parent_columns)].append(fact)
                for fact in facts if parent in rows else ():
                    key = tuple(fact[1][at] for at in reference.columns)
                    if not any(map(is_null, key)):
                        yield fact, by_key[key]

    def _moved(self, facts: Iterable[Fact], context: str) -> list[Fact]:
        return [(relation._replace(context=context), tuple(map(self._system.pick, row))) for relation, row in facts]

    def _interchangeable(self, within: SystemScope, terms: Sequence[Term]) -> bool:
        """An axiom or a filter may tell values apart, and a check may have refused some."""
        tests = [each for body, _ in self._clauses for each in body if isinstance(each, Filter)]
        if (self._splits and is_literal(terms[0])) or not all(_ONLY_EQUALITY.fullmatch(test.text) for test in tests):
            return False
        swaps = [{one: other, other: one} for one, other in pairwise(terms)]
        groups = set(within.facts), within.universe
        return all(within.renamed(fact, swap) in facts for facts in groups for swap in swaps for fact in facts)


def _atoms(body: Body, steps: Sequence[Step]) -> list[Atom]:
    return [*(x for x in body if isinstance(x, Atom)), *(step.atom for step in steps if isinstance(step, Update))]


def _around(terms: Sequence[Term]) -> list[Term]:
    return [*terms, *(other for term in terms if is_literal(term) for other in neighbours(term))]


def _like(example: Term) -> Callable[[int], Term]:
    if is_literal(example):
        return lambda number: made_up(literal_parts(example).datatype, number)
    home = example[: -1 - len(local_name(example))] if is_iri(example) else "<urn:example:"
    return lambda number: f"{home}i{number}>"


def _named_by(column: IriColumn, numeric: bool) -> Callable[[int], Term]:
    return lambda number: column.term(number if numeric else f"i{number}")
