"""The graph beside an ontology's two contexts, for shapes that are repaired together with rules and clashes.

What changes is still A, which has one fact for all the spellings of a value, and none for the T-Box. So the graph is
a view: each fact of A gives the triples that state it, and the T-Box's triples are always there. Under entailment,
each belief of T gives a triple too.

Where it matters how a fact is stated, its triples are rows of SPELT. To respell `"4"^^xsd:int` as `4` changes those
and nothing else, so the ontology never hears of it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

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
from owl_aic.model.facts import A, Change, Fact, Relation, Row, T, as_fact, as_triple
from owl_aic.model.graph import GRAPH, SPELT, View, class_of
from owl_aic.model.rules import Atom, Beliefs, Step, Update
from owl_aic.model.terms import SYMMETRIC, Term, Triple

_OF_THE_TBOX = "T-Box triples"


class OntologyTriples:
    """`spelt` are the rows of SPELT in the input, which has some for each fact of a `respelt` property with a literal.

    `added` has the spelling of each fact that an action adds, where that is not the fact's own.
    """

    def __init__(self, triples: Sequence[Triple], split: Split, respelt: Collection[Term], *, entailed: bool) -> None:
        self.hierarchy, self.entailed, self.pick = Hierarchy(split.schema), entailed, split.spellings.pick
        self.added: Mapping[Fact, Triple] = {}
        self._split = split
        self.given: list[Fact] = [(r._replace(context=_OF_THE_TBOX), row) for r, row in map(exact_fact, split.schema)]
        self._of_tbox = {relation for relation, _ in self.given}
        odd = {(s, p) for s, p, o in triples if o[0] == '"' and (p in respelt or (o[-1] == ">" and self.pick(o) != o))}
        listed = [each for each in triples if each[1] in SYMMETRIC or (odd and each[:2] in odd and each[2][0] == '"')]
        self.spelt: set[Row] = set(listed)
        # An `owl:AllDifferent` of two gives a fact that no triple states.
        self.spelt_facts = {(r, row) for r in split.facts if r.name in SYMMETRIC for row in split.facts[r]}
        self.spelt_facts.update(map(self.fact, listed))

    def fact(self, triple: Triple) -> Fact:
        return as_fact((triple[0], triple[1], self.pick(triple[2])))

    def relations(self, stored: Collection[Relation]) -> Collection[Relation]:
        stored = [relation for relation in stored if relation.context == A and relation != SPELT]
        believed = believed_relations(self._split, stored) if self.entailed else ()
        return {relation._replace(context=GRAPH) for relation in (*stored, *self._of_tbox, *believed)}

    def implications(self, relation: Relation) -> Iterator[Implication]:
        args = (X, Y)[: relation.arity]
        head = Atom(relation, args)
        stated, believed = (Atom(relation._replace(context=box), args) for box in (A, T))
        sources = [stated, believed] if self.entailed else [stated]
        yield Implication(head, (Atom(relation._replace(context=_OF_THE_TBOX), args),))
        if relation.arity == 1:
            yield from (Implication(head, (source,)) for source in sources)
            return

        def is_plain(*row: Term) -> bool:
            return (stated.relation, row) not in self.spelt_facts

        def spelling(subject: Term, value: Term) -> Term:
            triple = self.added.get((stated.relation, (subject, value)))
            return triple[2] if triple else value

        head = Atom(relation, (X, "?spelt"))
        spelt = (Atom(SPELT, (X, relation.name, "?spelt")), Test(lambda y, z: self.pick(z) == y, (Y, "?spelt")))
        for source in sources:
            if relation.name in SYMMETRIC and source == believed:
                # T believes these both ways round, and that each name is the same as itself.
                yield Implication(Atom(relation, args), (believed, Test(operator.ne, args)))
            elif relation.name in SYMMETRIC:
                yield Implication(head, (source, *spelt))
                yield Implication(Atom(relation, args), (source, Test(operator.le, args), Test(is_plain, args)))
            else:
                yield Implication(head, (source, *spelt))
                yield Implication(head, (source, Test(is_plain, args), Let("?spelt", spelling, args)))


class WithGraph(Theory):
    """An ontology's theory, and the graph's on top of it. The graph adds nothing to what is consistent."""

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
        if goal is None or goal[0].context != GRAPH:
            return self._inner.entails(_meant(premises), goal)
        return bool(self.entailed(premises, [goal]))

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        """A class or a property of the graph is asked about as T's. What is defined is derived from T's rows."""
        beliefs = {goal: self._beliefs_behind(goal) for goal in goals}
        asked = {belief for found in beliefs.values() for belief in found or ()}
        true = {belief for belief in asked if len(asked) == 1 and self._inner.entails(_meant(premises), belief)}
        true |= self._inner.entailed(_meant(premises), asked) if len(asked) > 1 else set()

        def rows_of(relation: Relation) -> Collection[Row]:
            possible = self._inner.possible_rows(relation, _meant(premises), frozenset())
            return [row for _, row in self._inner.entailed(_meant(premises), [(relation, row) for row in possible])]

        graph = self._graph_of(premises, rows_of)
        return {
            goal
            for goal, found in beliefs.items()
            if (goal[1] in graph.rows(goal[0]) if found is None else not true.isdisjoint(found))
        }

    def possible_rows(self, relation: Relation, premises: frozenset[Fact], facts: frozenset[Fact]) -> Collection[Row]:
        if relation.context != GRAPH:
            return self._inner.possible_rows(relation, premises, _meant(facts))
        graph = self._graph_of(premises | facts, lambda each: self._inner.possible_rows(each, premises, _meant(facts)))
        return graph.rows(relation)

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        true = (belief for belief in self._beliefs_behind(goal) or () if self._inner.entails(_meant(premises), belief))
        belief = next(true, None)
        return self._inner.witness(_meant(premises), belief) if belief else premises

    def lemma(self, classes: Sequence[Relation], goal: Relation) -> Implication | None:
        return self._inner.lemma(classes, goal)

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return self._inner.consistent(list(map(_meant, fact_sets)))

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        return self._inner.faults(_meant(premises))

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
        return GraphBeliefs(self._graph, _WithSpellings(_Given(_meant(facts), believed), present.union(usual)))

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


def _meant(facts: frozenset[Fact]) -> frozenset[Fact]:
    """The facts that mean something to the ontology. A large set stays the same object, which others remember."""
    spellings = [fact for fact in facts if fact[0] == SPELT]
    return facts.difference(spellings) if spellings else facts


class _WithSpellings(NamedTuple):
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
        self._triples = triples
        self._wanted: set[Relation] = set()

    def stated(self, change: Change) -> Beliefs:
        return self._with_graph(self.managed.stated(Change(*map(_meant, change))), change)

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        return [self._with_graph(each, change) for each in self.managed.equilibria(Change(*map(_meant, change)))]

    def holds(self, fact: Fact) -> bool:
        return fact[1] in self._triples.spelt if fact[0] == SPELT else self.managed.holds(fact)

    def removable(self, fact: Fact) -> bool:
        return self.managed.removable(self._triples.fact(as_triple(fact)) if fact[0] == SPELT else fact)

    def respelling(self, steps: Sequence[Step]) -> Change | None:
        """The change, if the steps remove one spelling of a fact and add another."""
        match steps:
            case (Update(False, old), Update(True, new)) if as_triple(old) in self._triples.spelt:
                if old != new and self._triples.fact(as_triple(old)) == self._triples.fact(as_triple(new)):
                    return Change(frozenset([(SPELT, as_triple(new))]), frozenset([(SPELT, as_triple(old))]))
        return None

    def support(self, wanted: Iterable[Wanted]) -> Support | None:
        wanted = set(wanted)
        self._wanted.update(use.atom.relation for use in wanted if use.atom.relation.context == GRAPH)
        return self.managed.support(wanted)

    def _with_graph(self, beliefs: Beliefs, change: Change) -> Beliefs:
        added, removed = (by_relation(facts)[SPELT] for facts in change)
        return GraphBeliefs(
            self._theory, _WithSpellings(beliefs, (self._triples.spelt | added) - removed), self._wanted
        )

    def __getattr__(self, name: str) -> Any:
        return getattr(self.managed, name)
