"""The graph beside an ontology's two contexts, for shapes that are repaired together with rules and clashes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from owl_aic.contexts.graph.beliefs import GraphBeliefs
from owl_aic.contexts.graph.ontology_triples import OntologyTriples
from owl_aic.contexts.graph.theory import GraphTheory
from owl_aic.contexts.graph.with_graph import WithGraph, WithSpellings, without_spellings
from owl_aic.contexts.ontology.context import OntologyContexts, WithOperations
from owl_aic.logic.program import Wanted
from owl_aic.logic.support import Support
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import Change, Fact, Relation, as_triple
from owl_aic.model.graph import GRAPH, SPELT, View
from owl_aic.model.rules import Beliefs, Step, Update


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
        return self._with_graph(self.managed.stated(Change(*map(without_spellings, change))), change)

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        return [
            self._with_graph(each, change) for each in self.managed.equilibria(Change(*map(without_spellings, change)))
        ]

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
        return GraphBeliefs(self._theory, WithSpellings(beliefs, (self._triples.spelt | added) - removed), self._wanted)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.managed, name)
