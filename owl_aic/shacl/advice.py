"""What lint says of shapes: constraints that no value can meet together, and shapes that nothing uses."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.model.terms import TYPE, Triple, is_iri
from owl_aic.shacl.audit import placed_warnings
from owl_aic.shacl.graph import FIRST, ShapesGraph, is_shacl, sh
from owl_aic.shacl.shapes import Shape
from owl_aic.shacl.targets import targeted_shapes

_BOUNDS = (("minCount", "maxCount"), ("minLength", "maxLength"), ("qualifiedMinCount", "qualifiedMaxCount"))
_NOT_LITERALS = (sh("IRI"), sh("BlankNode"), sh("BlankNodeOrIRI"))


def advice(graph: ShapesGraph) -> list[str]:
    return placed_warnings(graph, [*_contradictions(graph), *_unused(graph)])


def _contradictions(graph: ShapesGraph) -> Iterator[tuple[str, Triple]]:
    for low, high in _BOUNDS:
        for node, _, _ in graph.by_predicate.get(sh(low), ()):
            for least in Shape(graph, node).parameters(low):
                if any(least.number > most.number for most in least.shape.parameters(high)):
                    yield f"sh:{low} is greater than sh:{high}, so nothing can meet both", least.triple
    for triple in graph.by_predicate.get(sh("datatype"), ()):
        shape = Shape(graph, triple[0])
        if len(list(shape.parameters("datatype"))) > 1:
            yield "no value can have two datatypes; sh:or allows one of several", triple
        if any(shape.parameters("class")) or any(kind.value in _NOT_LITERALS for kind in shape.parameters("nodeKind")):
            yield "sh:datatype wants a literal, and the same shape's sh:class or sh:nodeKind allows none", triple


def _unused(graph: ShapesGraph) -> Iterator[tuple[str, Triple]]:
    used = {shape.node for shape in targeted_shapes(graph)}
    used.update(value for _, predicate, value in graph.triples if predicate == FIRST or is_shacl(predicate))
    for node in sorted(filter(is_iri, graph.subjects(TYPE, sh("NodeShape")))):
        if node not in used and not Shape(graph, node).deactivated:
            yield (
                f"{graph.show(node)} has no target that is run, and no shape refers to it",
                (node, TYPE, sh("NodeShape")),
            )
