"""The graph beside an ontology's two contexts, for shapes that are repaired together with rules and clashes.

What changes is still A, which has one fact for all the spellings of a value, and none for the T-Box. So the graph is
a view: each fact of A gives the triples that state it, and the T-Box's triples are always there. Under entailment,
each belief of T gives a triple too.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from owl_aic.contexts.graph.alone import exact_fact
from owl_aic.contexts.graph.beliefs import GraphBeliefs
from owl_aic.contexts.graph.theory import GraphTheory, Hierarchy, X, Y
from owl_aic.contexts.ontology.context import OntologyContexts, WithOperations
from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.ontology.theory import believed_relations
from owl_aic.logic.conditions import Let, Test
from owl_aic.logic.program import Implication, Theory, Wanted
from owl_aic.logic.support import Support
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import A, Change, Fact, Relation, Row, T, as_fact
from owl_aic.model.graph import GRAPH, View, class_of
from owl_aic.model.rules import Atom, Beliefs
from owl_aic.model.terms import SAME_AS, SYMMETRIC, Term, Triple

_OF_THE_TBOX = "T-Box triples"
_SPELLINGS = "spellings"


class OntologyTriples:
    """`added` has the spelling of each fact that an action adds, where that is not the fact's own."""

    def __init__(self, triples: Sequence[Triple], split: Split, *, entailed: bool) -> None:
        self.hierarchy, self.entailed, self.pick = Hierarchy(split.schema), entailed, split.spellings.pick
        self.added: Mapping[Fact, Triple] = {}
        self._split = split
        self._stated_as = _spellings(triples, split)
        self.given: list[Fact] = [(r._replace(context=_OF_THE_TBOX), row) for r, row in map(exact_fact, split.schema)]
        self._of_tbox = {relation for relation, _ in self.given}
        for (relation, row), rows in self._stated_as.items():
            self.given += [(Relation(_SPELLINGS, relation.name, 4), (*row, *spelling)) for spelling in rows]

    def relations(self, stored: Collection[Relation]) -> Collection[Relation]:
        sources = {*(relation for relation in stored if relation.context == A), *self._of_tbox}
        sources.update(believed_relations(self._split, stored) if self.entailed else ())
        return {relation._replace(context=GRAPH) for relation in sources}

    def implications(self, relation: Relation) -> Iterator[Implication]:
        args = (X, Y)[: relation.arity]
        head, stated = Atom(relation, args), Atom(relation._replace(context=A), args)
        yield Implication(head, (Atom(relation._replace(context=_OF_THE_TBOX), args),))
        believed = Atom(relation._replace(context=T), args)
        if relation.arity == 1:
            yield from (Implication(head, (source,)) for source in ([stated, believed] if self.entailed else [stated]))
            return
        spelt = Atom(Relation(_SPELLINGS, relation.name, 4), (X, Y, "?subject", "?value"))
        yield Implication(Atom(relation, spelt.args[2:]), (stated, spelt))

        def is_plain(*row: Term) -> bool:
            return (stated.relation, row) not in self._stated_as

        def spelling(subject: Term, value: Term) -> Term:
            triple = self.added.get((stated.relation, (subject, value)))
            return triple[2] if triple else value

        # A believes a symmetric fact both ways round, and T that each name is the same as itself.
        one_way = [Test(operator.le, args)] if relation.name in SYMMETRIC else []
        respelt = Atom(relation, (X, "?value"))
        plain = (Test(is_plain, args), Let("?value", spelling, args))
        yield Implication(respelt, (stated, *one_way, *plain))
        if self.entailed:
            different = [Test(operator.ne, args)] if relation.name == SAME_AS else []
            yield Implication(respelt, (believed, *different, *plain))


def _spellings(triples: Sequence[Triple], split: Split) -> dict[Fact, set[Row]]:
    """The subjects and values with which a fact of A is stated, where those are not just its own."""
    pick = split.spellings.pick
    odd = {(s, p) for s, p, o in triples if o[-1] == ">" and o[0] == '"' and pick(o) != o}
    # An `owl:AllDifferent` of two gives a fact that no triple states.
    found: dict[Fact, set[Row]] = {
        (r, row): set() for r in split.facts if r.name in SYMMETRIC for row in split.facts[r]
    }
    for subject, predicate, value in [each for each in triples if each[1] in SYMMETRIC or (odd and each[:2] in odd)]:
        found.setdefault(as_fact((subject, predicate, pick(value))), set()).add((subject, value))
    return {fact: rows for fact, rows in found.items() if rows != {fact[1]}}


class WithGraph(Theory):
    """An ontology's theory, and the graph's on top of it. The graph adds nothing to what is consistent."""

    def __init__(self, inner: Theory, graph: GraphTheory, triples: OntologyTriples) -> None:
        self._inner, self._graph, self._triples = inner, graph, triples

    @property
    def given(self) -> Iterator[Fact]:
        yield from self._inner.given
        yield from self._graph.given

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> list[Implication]:
        own = self._graph.implications(stored, wanted)
        believed = {atom.relation for rule in own for atom in rule.atoms if atom.relation.context == T}
        others = {use for use in wanted if use.atom.relation.context != GRAPH}.union(map(Wanted.whole, believed))
        return [*self._inner.implications(stored, sorted(others)), *own]

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return (self._graph if context == GRAPH else self._inner).relations(context, stored)

    def is_premise(self, relation: Relation) -> bool:
        return self._inner.is_premise(relation)

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        if goal is None or goal[0].context != GRAPH:
            return self._inner.entails(premises, goal)
        return bool(self.entailed(premises, [goal]))

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        """A class or a property of the graph is asked about as T's. What is defined is derived from T's rows."""
        beliefs = {goal: self._beliefs_behind(goal) for goal in goals}
        asked = {belief for found in beliefs.values() for belief in found or ()}
        true = {belief for belief in asked if len(asked) == 1 and self._inner.entails(premises, belief)}
        true |= self._inner.entailed(premises, asked) if len(asked) > 1 else set()

        def rows_of(relation: Relation) -> Collection[Row]:
            possible = self._inner.possible_rows(relation, premises, frozenset())
            return [row for _, row in self._inner.entailed(premises, [(relation, row) for row in possible])]

        graph = GraphBeliefs(self._graph, _Given(premises, rows_of))
        return {
            goal
            for goal, found in beliefs.items()
            if (goal[1] in graph.rows(goal[0]) if found is None else not true.isdisjoint(found))
        }

    def possible_rows(self, relation: Relation, premises: frozenset[Fact], facts: frozenset[Fact]) -> Collection[Row]:
        if relation.context != GRAPH:
            return self._inner.possible_rows(relation, premises, facts)
        others = _Given(premises | facts, lambda each: self._inner.possible_rows(each, premises, facts))
        return GraphBeliefs(self._graph, others).rows(relation)

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        true = (belief for belief in self._beliefs_behind(goal) or () if self._inner.entails(premises, belief))
        belief = next(true, None)
        return self._inner.witness(premises, belief) if belief else premises

    def lemma(self, classes: Sequence[Relation], goal: Relation) -> Implication | None:
        return self._inner.lemma(classes, goal)

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return self._inner.consistent(fact_sets)

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        return self._inner.faults(premises)

    def background(self, facts: Collection[Fact]) -> frozenset[Fact]:
        return self._inner.background(facts)

    def coarser(self) -> Theory | None:
        inner = self._inner.coarser()
        return inner and WithGraph(inner, self._graph, self._triples)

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


class _Given:
    """Some facts of A, and what T believes on them."""

    def __init__(self, facts: Iterable[Fact], believed: Callable[[Relation], Collection[Row]]) -> None:
        self._facts, self._believed = by_relation(fact for fact in facts if fact[0].context == A), believed

    def rows(self, relation: Relation) -> Collection[Row]:
        return self._believed(relation) if relation.context == T else self._facts.get(relation, ())

    def relations(self, context: str) -> Iterable[Relation]:
        return list(self._facts)


class GraphBeside:
    """The ontology's system with one more context. `managed` makes that system of some contexts."""

    def __init__(
        self,
        contexts: OntologyContexts,
        managed: Callable[[OntologyContexts], WithOperations],
        triples: OntologyTriples,
        views: Sequence[View],
    ) -> None:
        self._theory = GraphTheory(triples, views)
        self.managed = managed(contexts.extended(lambda inner: WithGraph(inner, self._theory, triples)))
        triples.added = self.managed.spelled
        self.stated_contexts = self.managed.stated_contexts | (frozenset() if triples.entailed else {GRAPH})
        self.holds = self.managed.holds  # called too often to go through __getattr__
        self._wanted: set[Relation] = set()

    def stated(self, change: Change) -> Beliefs:
        return GraphBeliefs(self._theory, self.managed.stated(change), self._wanted)

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        return [GraphBeliefs(self._theory, beliefs, self._wanted) for beliefs in self.managed.equilibria(change)]

    def support(self, wanted: Iterable[Wanted]) -> Support | None:
        wanted = set(wanted)
        self._wanted.update(use.atom.relation for use in wanted if use.atom.relation.context == GRAPH)
        return self.managed.support(wanted)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.managed, name)
