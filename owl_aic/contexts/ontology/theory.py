"""An ontology as the bounds see it: a Datalog program, and a reasoner for what that leaves open.

The program is put together for the facts and goals at hand, from `translation`, `bridges` and `equality`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import TypeVar

from owl_aic.contexts.ontology.assertions import IN_GROUP, TOLD, for_reasoner, groups_of, separated
from owl_aic.contexts.ontology.beliefs import believed_relations
from owl_aic.contexts.ontology.bridges import ALWAYS, ANYONE, DECLARED, Bridges
from owl_aic.contexts.ontology.equality import GROUP_PAIRS, congruence, equality, group_contradictions, joinable
from owl_aic.contexts.ontology.oracle import Oracle
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.reasoner.clauses import Clauses
from owl_aic.contexts.ontology.selection import selection_for
from owl_aic.contexts.ontology.skolem import is_named
from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.ontology.translation import (
    INDIVIDUAL,
    INTERNAL,
    LOGICAL,
    UP_TO_EQUALITY,
    Translation,
    X,
    atom,
    contradiction,
)
from owl_aic.logic.conditions import Test
from owl_aic.logic.minimal import hitting_tree, minimal_part
from owl_aic.logic.program import Implication, Theory, Wanted
from owl_aic.model.facts import A, Fact, Relation, Row, T
from owl_aic.model.terms import DIFFERENT_FROM, THING, Term, is_literal

_Key = TypeVar("_Key")

_NO_CLAUSES = Clauses((), (), (), (), frozenset(), frozenset())
_ANY_FACT = contradiction("any fact")


def _kept(make: Callable[[_Key], Iterable[Implication]]) -> Callable[[_Key], list[Implication]]:
    """The bounds tell new implications from old by identity."""
    return cache(lambda key: list(make(key)))


class OntologyTheory(Theory):
    """`defined` are the names of the rules' class expressions.

    A `coarse` theory has no clauses, so that the reasoner settles all that the facts do not state. One is that too if
    HermiT cannot compile the T-Box.
    """

    def __init__(self, split: Split, reasoner: Reasoner, defined: Collection[Term], coarse: bool = False) -> None:
        self._split, self._whole_reasoner, self._defined = split, reasoner, defined
        terminology, self._told = separated(reasoner.tbox)
        self._reasoner = reasoner if not self._told else Reasoner(terminology, reasoner.name)
        self._oracle = Oracle(self._reasoner, split.declared_individuals)
        clauses = None if coarse else self._reasoner.clauses()
        self.is_coarse = clauses is None
        clauses = clauses or _NO_CLAUSES
        self._on_demand = {Relation(T, DIFFERENT_FROM, 2), *(Relation(T, name, 1) for name in defined)}
        self._in_ranges: dict[int, dict[Term, bool | None]] = defaultdict(dict)
        self._selection = selection_for(terminology, clauses)
        self._translation = Translation(clauses, defined, split.spellings.pick, self._in_range)
        self._bridges = bridges = Bridges(split, clauses, self._on_demand, self._translation.has_unknown_values)
        self._told_relations = sorted({relation for relation, _ in self._told})
        self._fixed = [
            *bridges.domain(),
            *equality(groups_of(self._told)),
            *(rule for told in self._told_relations for rule in _telling(told)),
        ]
        self._fixed += [rule for name in sorted(clauses.data_properties) for rule in bridges.values(name)]
        self._from_stored, self._for_goal = _kept(bridges.from_stored), _kept(bridges.to_goal)
        self._for_equals, self._for_question = _kept(congruence), _kept(bridges.asking)
        self._for_joins, self._for_coarse = _kept(joinable), _kept(_opaque)

    @property
    def given(self) -> Iterator[Fact]:
        yield ALWAYS.relation, ()
        yield from self._told
        yield from self._translation.given
        yield from self._bridges.given()

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> list[Implication]:
        asserted = [relation for relation in stored if relation.context == A]
        goals = sorted({use.atom.relation for use in wanted if use.atom.relation.context == T})
        names, asked = {r.name for r in (*asserted, *self._told_relations)}, {relation.name for relation in goals}
        clauses = self._selection.clauses(names, asked)
        rules = self._translation.implications(clauses, self._selection.chains(asked))
        if DIFFERENT_FROM in asked or any(part.predicate == DIFFERENT_FROM for c in clauses for part in c.body):
            rules.append(GROUP_PAIRS)
        rules += self._fixed
        for relation in asserted:
            rules += self._from_stored(relation)
        for relation in goals:
            rules += self._for_goal(relation)
        for use in wanted:
            rules += self._for_question(use) if use.atom.relation in self._on_demand else ()
        for relation in dict.fromkeys(part.relation for rule in rules for part in rule.atoms):
            rules += self._for_joins(relation) if relation.name.startswith(UP_TO_EQUALITY) else ()
        for relation in dict.fromkeys(rule.head.relation for rule in rules):
            rules += self._for_equals(relation) if relation.context in (LOGICAL, INTERNAL) else ()
        if self.is_coarse:
            rules = [rule for rule in rules if rule.sure]
            reasoned = [goal for goal in goals if goal.name not in (THING, *self._split.tbox.annotation_properties)]
            for relation in (*asserted, *self._told_relations, DECLARED.relation, ALWAYS.relation, *reasoned):
                rules += self._for_coarse(relation)
        return rules

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return believed_relations(self._split, stored) if context == T else (r for r in stored if r.context == context)

    def is_premise(self, relation: Relation) -> bool:
        return relation.context in (A, LOGICAL, TOLD) or relation == INDIVIDUAL

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        return self._oracle.entails(premises, goal)

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return self._oracle.consistent(fact_sets)

    def is_plainly_consistent(self, premises: frozenset[Fact]) -> bool:
        return self._oracle.is_plainly_consistent(premises)

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        return self._oracle.entailed(premises, goals)

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        return self._oracle.witness(premises, goal)

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        return self._oracle.faults(premises)

    def background(self, facts: Collection[Fact]) -> frozenset[Fact]:
        names = {term for _, row in facts for term in row} | self._reasoner.tbox.individuals
        if not self._strangers_are_harmless:
            names.update(self._told_about)
        return frozenset(fact for name in names for fact in self._told_about.get(name, ()))

    def possible_rows(self, relation: Relation, premises: frozenset[Fact], facts: frozenset[Fact]) -> Collection[Row]:
        if relation.arity == 1:
            names = {term for _, row in premises | facts for term in row if not is_literal(term)}
            return [(name,) for name in names | self._split.declared_individuals]

        # Pairs are too many to ask about one by one, so they are read off each largest consistent state.
        def clash(present: list[Fact]) -> list[Fact] | None:
            if not (faults := self.faults(premises.union(present))):
                return None
            fixed = faults[0] - facts
            return minimal_part(sorted(faults[0] & facts), lambda some: self.entails(fixed.union(some), None))

        rows: set[Row] = set()
        for mending in hitting_tree(facts, clash).mendings:
            found = self._reasoner.extensions(for_reasoner(premises | (facts - mending)), [relation]) or {}
            rows.update(tuple(map(self._split.spellings.pick, row)) for row in found.get(relation, ()))
        return rows

    def lemma(self, classes: Sequence[Relation], goal: Relation) -> Implication | None:
        def suffice(some: Sequence[Relation]) -> bool:
            return self.entails(frozenset((relation, (ANYONE,)) for relation in some), (goal, (ANYONE,)))

        logical = [relation for relation in classes if relation.context == LOGICAL]
        if goal.context != T or goal in self._on_demand or not suffice(logical):
            return None
        needed = minimal_part(logical, suffice) or [INDIVIDUAL]
        return Implication(atom(goal, X), (*(atom(relation, X) for relation in needed), Test(is_named, (X,))))

    def coarser(self) -> Theory | None:
        return None if self.is_coarse else OntologyTheory(self._split, self._whole_reasoner, self._defined, coarse=True)

    @cached_property
    def _told_about(self) -> dict[Term, list[Fact]]:
        """The declarations count too: a key or a rule may need no more than that an individual exists."""
        found: dict[Term, list[Fact]] = {}
        for fact in (*self._told, *((DECLARED.relation, (name,)) for name in self._split.declared_individuals)):
            found.setdefault(fact[1][0], []).append(fact)
        return found

    @cached_property
    def _strangers_are_harmless(self) -> bool:
        return not self.is_coarse and self._selection.keeps_apart(relation.name for relation in self._told_relations)

    def _in_range(self, number: int, value: Term) -> bool | None:
        known = self._in_ranges[number]
        if value not in known and is_named(value):
            # The other values of the same property will be asked about next.
            columns = ({row[-1] for row in rows} for rows in self._split.facts.values())
            batch = sorted(filter(is_literal, {value}.union(*(c for c in columns if value in c)) - known.keys()))
            known.update(zip(batch, self._reasoner.in_range(number, batch), strict=True))
        return known.get(value)


def _telling(relation: Relation) -> Iterable[Implication]:
    if relation == IN_GROUP:
        return group_contradictions()
    return [Implication(atom(relation._replace(context=LOGICAL), X), (atom(relation, X),))]


def _opaque(relation: Relation) -> Iterator[Implication]:
    """With no clauses to tell, a contradiction and each goal may rest on any fact."""
    whole = Wanted.whole(relation).atom
    head, body = (whole, _ANY_FACT) if relation.context == T else (_ANY_FACT, whole)
    yield Implication(head, (body,), sure=False, opaque=True)
