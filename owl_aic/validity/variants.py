"""The `Ontology` that an operation gets during `lint`: the input's T-Box with a small A-Box of the search's making."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from owl_aic.contexts.ontology.context import Operation
from owl_aic.contexts.ontology.split import Split
from owl_aic.loading.ontology import LoadedOntology, Ontology
from owl_aic.loading.operations import Function
from owl_aic.loading.parts import operations_on
from owl_aic.model.facts import A
from owl_aic.validity.trials import Reads

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result


def operations_over(
    original: LoadedOntology, functions: Mapping[str, Function], split: Split, reads: Reads
) -> dict[str, Operation]:
    """They note what they read, since one call then speaks for all the A-Boxes that agree on that."""
    return operations_on(_NotingQueries(_NotingPatterns(original, split, reads), reads), functions)


class _NotingQueries(Ontology):
    def __init__(self, loaded: LoadedOntology, reads: Reads) -> None:
        super().__init__(loaded)
        self._reads = reads

    def query(self, sparql: str) -> Result:
        self._reads.queried = True
        return super().query(sparql)


class _NotingPatterns(LoadedOntology):
    def __init__(self, original: LoadedOntology, split: Split, reads: Reads) -> None:
        super().__init__(original.source, original.options, split)
        self._reads = reads

    def graph(self, context: str) -> Graph:
        from owl_aic.documents.rdflib_terms import from_rdflib

        graph = super().graph(context)
        store: Any = graph.store
        matches, patterns = store.matches, self._reads.asserted if context == A else self._reads.entailed

        def noting(pattern: tuple[Any, Any, Any]) -> Any:
            subject, predicate, value = (None if node is None else from_rdflib(node) for node in pattern)
            patterns.add((subject, predicate, value))
            return matches(pattern)

        store.matches = noting
        return graph
