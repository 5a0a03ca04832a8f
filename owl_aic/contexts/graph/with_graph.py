"""An ontology's theory with the graph's on top. A question about the graph becomes questions about T."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from owl_aic.contexts.graph.beliefs import GraphBeliefs
from owl_aic.contexts.graph.ontology_triples import OntologyTriples
from owl_aic.contexts.graph.theory import GraphTheory
from owl_aic.logic.program import Implication, Theory, Wanted
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import A, Fact, Relation, Row, T, as_triple
from owl_aic.model.graph import GRAPH, SPELT, class_of
from owl_aic.model.rules import Beliefs


class WithGraph(Theory):
    """The graph adds nothing to what is consistent."""

    def __init__(self, inner: Theory, graph: GraphTheory, triples: OntologyTriples) -> None:
        self._inner, self._graph, self._triples = inner, graph, triples

    @property
    def given(self) -> Iterator[Fact]:
        yield from self._inner.given
        yield from self._graph.given
        yield from ((SPELT, row) for row in self._triples.spelt)

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> list[Implication]:
        own = self._graph.implications(stored, wanted)
        believed = {atom.relation for rule in own for atom in rule.atoms if atom.relation.context == T}
        others = {use for use in wanted if use.atom.relation.context != GRAPH}.union(map(Wanted.whole, believed))
        return [*self._inner.implications([each for each in stored if each != SPELT], sorted(others)), *own]

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return (self._graph if context == GRAPH else self._inner).relations(context, set(stored) - {SPELT})

    def is_premise(self, relation: Relation) -> bool:
        return relation != SPELT and self._inner.is_premise(relation)

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        meant = without_spellings(premises)
        if goal is None:
            return self._inner.entails(meant, None)
        beliefs = self._beliefs_behind(goal)
        if beliefs is None:
            return bool(self.entailed(premises, [goal]))
        # One at a time, since questions that differ only in names are then asked once.
        return any(self._inner.entails(meant, belief) for belief in beliefs)

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        """A class of the graph is asked about as T's. Any other relation is derived from T's rows."""
        meant = without_spellings(premises)
        beliefs = {goal: self._beliefs_behind(goal) for goal in goals}
        asked = {belief for found in beliefs.values() for belief in found or ()}
        true = self._inner.entailed(meant, asked) if asked else set()

        def rows_of(relation: Relation) -> Collection[Row]:
            possible = [(relation, row) for row in self._inner.possible_rows(relation, meant, frozenset())]
            return [row for _, row in self._inner.entailed(meant, possible)]

        graph = self._graph_of(premises, rows_of)
        return {
            goal
            for goal, found in beliefs.items()
            if (goal[1] in graph.rows(goal[0]) if found is None else not true.isdisjoint(found))
        }

    def possible_rows(self, relation: Relation, premises: frozenset[Fact], facts: frozenset[Fact]) -> Collection[Row]:
        def believed(each: Relation) -> Collection[Row]:
            return self._inner.possible_rows(each, premises, without_spellings(facts))

        if relation.context != GRAPH:
            return believed(relation)
        return self._graph_of(premises | facts, believed).rows(relation)

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        meant = without_spellings(premises)
        belief = next((each for each in self._beliefs_behind(goal) or () if self._inner.entails(meant, each)), None)
        return self._inner.witness(meant, belief) if belief else premises

    def lemma(self, classes: Sequence[Relation], goal: Relation) -> Implication | None:
        return self._inner.lemma(classes, goal)

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return self._inner.consistent(list(map(without_spellings, fact_sets)))

    def is_plainly_consistent(self, premises: frozenset[Fact]) -> bool:
        return self._inner.is_plainly_consistent(without_spellings(premises))

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        return self._inner.faults(without_spellings(premises))

    def background(self, facts: Collection[Fact]) -> frozenset[Fact]:
        return self._inner.background(facts)

    def coarser(self) -> Theory | None:
        inner = self._inner.coarser()
        return inner and WithGraph(inner, self._graph, self._triples)

    def _graph_of(self, facts: frozenset[Fact], believed: Callable[[Relation], Collection[Row]]) -> Beliefs:
        """Of the input's spellings, those are gone that one among the facts has taken the place of."""
        present = {row for relation, row in facts if relation == SPELT}
        chosen = {self._triples.fact(as_triple((SPELT, row))) for row in present}
        usual = (
            row
            for row in self._triples.spelt
            if not chosen or self._triples.fact(as_triple((SPELT, row))) not in chosen
        )
        return GraphBeliefs(
            self._graph, WithSpellings(_Given(without_spellings(facts), believed), present.union(usual))
        )

    def _beliefs_behind(self, goal: Fact) -> list[Fact] | None:
        """Beliefs of T of which one holds exactly if the goal does, or None if it is not that simple."""
        relation, row = goal
        if relation.context != GRAPH:
            return [goal]
        name = class_of(relation)
        if name is not None and row[0][0] != '"':
            named = (below for below in self._triples.hierarchy.below(name) if below[0] == "<")
            return [(Relation(T, below, 1), row) for below in sorted(named)]
        return None


def without_spellings(facts: frozenset[Fact]) -> frozenset[Fact]:
    """The facts that mean something to the ontology. A large set stays the same object, which others remember."""
    spellings = [fact for fact in facts if fact[0] == SPELT]
    return facts.difference(spellings) if spellings else facts


class WithSpellings(NamedTuple):
    beliefs: Beliefs
    spelt: Collection[Row]

    def rows(self, relation: Relation) -> Collection[Row]:
        return self.spelt if relation == SPELT else self.beliefs.rows(relation)

    def relations(self, context: str) -> Iterable[Relation]:
        return self.beliefs.relations(context)


class _Given:
    """Some facts of A, and what T believes on them."""

    def __init__(self, facts: Iterable[Fact], believed: Callable[[Relation], Collection[Row]]) -> None:
        self._facts, self._believed = by_relation(fact for fact in facts if fact[0].context == A), believed

    def rows(self, relation: Relation) -> Collection[Row]:
        return self._believed(relation) if relation.context == T else self._facts.get(relation, ())

    def relations(self, context: str) -> Iterable[Relation]:
        return list(self._facts)
