"""The Datalog program of the graph: its triples, which come from another context, and what is defined over them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Protocol

from owl_aic.logic.bodies import conditions_of
from owl_aic.logic.conditions import Condition
from owl_aic.logic.program import Implication, Theory, Wanted
from owl_aic.logic.reaching import reached
from owl_aic.model.facts import Fact, Relation, as_triple
from owl_aic.model.graph import GRAPH, TRIPLES, TYPINGS, View, class_of
from owl_aic.model.rules import Atom, Filter
from owl_aic.model.terms import Term, Triple, rdfs

X, Y = "?x", "?y"

_ALWAYS = Atom(Relation(GRAPH, "always true", 0), ())


class Hierarchy:
    """What `rdfs:subClassOf` says. It belongs to the T-Box, so no repair changes it."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        self._subclasses: dict[Term, set[Term]] = defaultdict(set)
        subclass_of = rdfs("subClassOf")
        for subclass, predicate, superclass in triples:
            if predicate == subclass_of:
                self._subclasses[superclass].add(subclass)

    def below(self, name: Term) -> set[Term]:
        """The class and its subclasses, at any depth."""
        return reached({name}, self._subclasses)


class Supply(Protocol):
    """Where the graph gets its triples."""

    hierarchy: Hierarchy

    @property
    def given(self) -> Iterable[Fact]:
        """Facts that its implications need, besides the stored ones."""

    def relations(self, stored: Collection[Relation]) -> Collection[Relation]:
        """The graph's classes and properties that may have rows."""

    def implications(self, relation: Relation) -> Iterable[Implication]:
        """Those that fill one of them."""


class GraphTheory(Theory):
    """Every implication is sure, so the bounds decide each atom, and no question is left for a reasoner."""

    def __init__(self, supply: Supply, views: Sequence[View]) -> None:
        self._supply = supply
        self._listed: list[Fact] = [view.head for view in views if not view.body]
        self._defined: dict[Relation, list[Implication]] = defaultdict(list)
        for view in views:
            if view.body:
                self._defined[view.head.relation].append(_implication(view))
        self._made: dict[tuple[Relation, Relation], list[Implication]] = {}

    @property
    def given(self) -> Iterator[Fact]:
        yield _ALWAYS
        yield from self._listed
        yield from self._supply.given

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> list[Implication]:
        """Only those that the wanted atoms depend on: shapes name far more classes than any data has."""
        stated = self._supply.relations(stored)
        pending = sorted({use.atom.relation for use in wanted if use.atom.relation.context == GRAPH})
        seen, rules = set(pending), []
        while pending:
            for rule in self._deriving(pending.pop(), stated):
                rules.append(rule)
                new = {atom.relation for atom in rule.atoms if atom.relation.context == GRAPH} - seen
                seen |= new
                pending += sorted(new)
        return rules

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return self._supply.relations(stored) if context == GRAPH else [r for r in stored if r.context == context]

    def is_premise(self, relation: Relation) -> bool:
        return relation.context != GRAPH

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        raise AssertionError("the bounds of the graph leave nothing open")

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return [True for _ in fact_sets]

    def _deriving(self, relation: Relation, stated: Collection[Relation]) -> Iterator[Implication]:
        name = class_of(relation)
        if name is not None:
            sources = [Relation(GRAPH, below, 1) for below in self._supply.hierarchy.below(name)]
        elif relation in (TYPINGS, TRIPLES):
            sources = [each for each in stated if relation == TRIPLES or each.arity == 1]
        else:
            yield from self._defined.get(relation, ())
            sources = [relation]
        for source in sorted(each for each in sources if each in stated):
            # The bounds tell new implications from old by identity.
            if (relation, source) not in self._made:
                made = self._supply.implications(source) if source == relation else [_gathering(relation, source)]
                self._made[relation, source] = list(made)
            yield from self._made[relation, source]


def _gathering(relation: Relation, source: Relation) -> Implication:
    """The implication that passes the rows of one class or property to a relation that has those of several."""
    atom = Atom(source, (X, Y)[: source.arity])
    subject, predicate, value = as_triple(atom)
    args = {1: (subject,), 2: (subject, value), 3: (subject, predicate, value)}[relation.arity]
    return Implication(Atom(relation, args), (atom,))


def _implication(view: View) -> Implication:
    body: list[Condition] = [literal for literal in view.body if isinstance(literal, Atom)] or [_ALWAYS]
    body += [part for literal in view.body if isinstance(literal, Filter) for part in conditions_of(literal)]
    return Implication(view.head, tuple(body))
