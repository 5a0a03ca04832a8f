"""The `Ontology` that an operation gets during `lint`: the input's T-Box with a small A-Box of the search's making."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from owl_aic.api.inputs.ontology import Ontology
from owl_aic.api.inputs.operations import Function, call
from owl_aic.contexts.ontology.context import Operation
from owl_aic.contexts.ontology.split import Split
from owl_aic.model.facts import A
from owl_aic.validity import Reads

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result


def operations_over(
    original: Ontology, functions: Mapping[str, Function], split: Split, reads: Reads
) -> dict[str, Operation]:
    variant = _Variant(original, split, reads)
    return {name: partial(call, name, function, variant) for name, function in functions.items()}


class _Variant(Ontology):
    """Notes what is read, since one call of an operation then speaks for all the A-Boxes that agree on that."""

    def __init__(self, original: Ontology, split: Split, reads: Reads) -> None:
        self._source, self._options, self._definitions = original._source, original._options, ()
        self._split, self._reads = split, reads

    def query(self, sparql: str) -> Result:
        self._reads.queried = True
        return super().query(sparql)

    def _graph(self, context: str) -> Graph:
        from owl_aic.documents.rdflib_terms import from_rdflib

        graph = super()._graph(context)
        store: Any = graph.store
        matches, patterns = store.matches, self._reads.asserted if context == A else self._reads.entailed

        def noting(pattern: tuple[Any, Any, Any]) -> Any:
            subject, predicate, value = (None if node is None else from_rdflib(node) for node in pattern)
            patterns.add((subject, predicate, value))
            return matches(pattern)

        store.matches = noting
        return graph
