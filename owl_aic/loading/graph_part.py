"""An ontology as a part of a job that has rules about its graph, such as those of shapes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from owl_aic.contexts.graph.alone import GraphAlone
from owl_aic.contexts.graph.beside import GraphBeside
from owl_aic.contexts.graph.ontology_triples import OntologyTriples
from owl_aic.contexts.ontology.context import WithOperations
from owl_aic.documents.removal import AsSpelt
from owl_aic.language import Resolved
from owl_aic.loading.ontology import LoadedOntology, Ontology
from owl_aic.loading.operations import Function
from owl_aic.loading.parts import OntologyPart, operations_on
from owl_aic.model.facts import Fact, as_triple
from owl_aic.model.graph import SPELT, View
from owl_aic.model.results import Violation
from owl_aic.model.rules import Update
from owl_aic.model.terms import Term, Triple


class GraphPart(OntologyPart):
    """For such rules alone. Each triple is a fact of its own, so there is no spelling to restore."""

    def __init__(self, ontology: LoadedOntology, views: Sequence[View], *, direct: bool) -> None:
        self.ontology, self.source = ontology, ontology.source
        source = self.source
        self._graph = GraphAlone(source.triples, source.read_only, lambda: ontology.split, views, direct=direct)
        self.system = self._graph

    @cached_property
    def facts(self) -> frozenset[Fact]:
        return frozenset((relation, row) for relation, rows in self._graph.facts.items() for row in rows)

    def reasoner_warnings(self) -> list[str]:
        return []

    def triple(self, fact: Fact) -> Triple:
        return AsSpelt(as_triple(fact))

    def bindings(self, violation: Violation) -> dict[str, Term]:
        return violation.bindings


class PartWithGraph(OntologyPart):
    """An ontology with its graph as a third context."""

    def __init__(self, ontology: LoadedOntology, functions: Mapping[str, Function], resolved: Resolved) -> None:
        self.ontology, self.source = ontology, ontology.source
        operations = operations_on(Ontology(ontology), functions)
        stated = [*self.source.triples, *self.source.read_only]
        pairs = (option.steps for rule in resolved.rules for option in rule.head if len(option.steps) == 2)
        respelt = {step.atom.relation.name for step, _ in pairs if isinstance(step, Update) and not step.adds}
        self.system = beside = GraphBeside(
            ontology.contexts,
            lambda contexts: WithOperations(contexts, operations, self.source.foreign_blanks),
            OntologyTriples(stated, ontology.split, respelt, entailed=ontology.options.entailment),
            resolved.views,
        )
        self.managed = beside.managed

    def triple(self, fact: Fact) -> Triple:
        return AsSpelt(as_triple(fact)) if fact[0] == SPELT else super().triple(fact)
