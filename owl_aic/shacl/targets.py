"""The nodes that a shape is about, and the guard that keeps a repair from making a node no longer one of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from owl_aic.model.terms import TYPE, Term, Triple, is_blank, is_iri, is_variable, owl, rdfs
from owl_aic.shacl.faults import NEVER, GuardedTriple, Literals, any_of, none_of
from owl_aic.shacl.graph import ShapesGraph, is_shacl, sh
from owl_aic.shacl.paths import Hop
from owl_aic.shacl.shapes import Shape
from owl_aic.shacl.writer import ShapeWriter

_DECLARATIONS = ("targetNode", "targetClass", "targetSubjectsOf", "targetObjectsOf")
_NOT_PARAMETERS = {sh(name) for name in ("rule", "name", "description", "order", "group", "declare")}


@dataclass(frozen=True)
class Targets:
    """`hops` lead away from a target: forwards from the subjects of a property, backwards from its objects."""

    nodes: tuple[Term, ...]
    classes: tuple[Term, ...]
    hops: tuple[Hop, ...]

    def literals(self, variable: str, writer: ShapeWriter) -> Literals:
        """Literals that have one solution for each target."""
        if not self.hops and len(self.classes) + bool(self.nodes) == 1:
            return next(self._cases(variable, "?other", writer))
        name = writer.define(
            "targets", self, lambda _: ((["?this"], c) for c in self._cases("?this", "?other", writer))
        )
        return (f"{name}({variable})",)

    def incoming(self, variable: str, writer: ShapeWriter) -> list[GuardedTriple]:
        """The triples whose value is a target because it is their value."""
        triples = [hop.triple(variable, writer.fresh("subject")) for hop in self.hops if hop.backwards]
        return [GuardedTriple(triple, (writer.atom(triple),)) for triple in triples]

    def survives(self, variable: str, removed: Triple, writer: ShapeWriter) -> Literals:
        """The guard that the target `variable` is still one without this triple, if that is what makes it one."""

        def may_be(triple: Triple) -> bool:
            at_same_end = any(one == other == variable for one, other in zip(triple, removed, strict=True))
            return at_same_end and (triple[1] == removed[1] or is_variable(removed[1]))

        if not any(may_be(hop.triple(variable, "?other")) for hop in self.hops):
            return ()

        def other_than_removed(triple: Triple) -> Literals:
            if not may_be(triple):
                return (writer.atom(triple),)
            pairs = [map(writer.term, pair) for pair in zip(triple, removed, strict=True) if pair[0] != pair[1]]
            differences = " || ".join(f"!sameTerm({one}, {other})" for one, other in pairs)
            return writer.atom(triple), f"filter({differences})" if differences else NEVER

        reasons: list[Literals] = [(writer.one_of(variable, self.nodes),)] if self.nodes else []
        reasons += [other_than_removed(hop.triple(variable, writer.fresh("other"))) for hop in self.hops]
        reasons += [(f"{writer.term(name)}({variable})",) for name in self.classes]
        return any_of(reasons)

    def _cases(self, variable: str, other: str, writer: ShapeWriter) -> Iterator[Literals]:
        if self.nodes:
            yield (writer.one_of(variable, self.nodes),)
        yield from ((f"{writer.term(name)}({variable})",) for name in self.classes)
        yield from ((writer.atom(hop.triple(variable, other)),) for hop in self.hops)


class TargetClasses:
    """The classes that any shape targets. A type can bring a node under shapes that know nothing of each other."""

    def __init__(self, targets: Iterable[Targets]) -> None:
        self._classes = sorted({name for each in targets for name in each.classes})
        self.definitions: list[str] = []

    def kept(self, removed: Triple, writer: ShapeWriter) -> Literals:
        """The guard that the triple's subject stays an instance of each of them without it."""
        node, predicate, name = removed
        if not self._classes or not (predicate == TYPE or is_variable(predicate)):
            return ()
        self.definitions = self.definitions or [
            "# Each class that a shape targets, and the classes below it. No repair takes a node out of one.",
            f"define targeted(?class, ?class) <= {writer.one_of('?class', self._classes)} .",
            "define targeted(?class, ?below) <= targeted(?class, ?above), rdfs:subClassOf(?below, ?above) .",
        ]
        target, other, name = writer.fresh("target"), writer.fresh("class"), writer.term(name)
        by_another = (writer.atom((node, TYPE, other)), f"filter({other} != {name})", f"targeted({target}, {other})")
        is_typing = [f"filter({predicate} = rdf:type)"] if is_variable(predicate) else []
        return (none_of([*is_typing, f"targeted({target}, {name})", none_of(by_another)]),)


def targeted_shapes(graph: ShapesGraph) -> dict[Shape, Targets]:
    """The active shapes that have targets, in a fixed order."""
    classes = graph.instances(rdfs("Class")) | graph.instances(owl("Class"))
    declared = graph.instances(sh("NodeShape")) | graph.instances(sh("PropertyShape"))
    own_targets = {
        node
        for node in filter(is_iri, classes)
        if node in declared or any(map(is_shacl, set(graph.predicates(node)) - _NOT_PARAMETERS))
    }
    nodes = own_targets.union(*({t[0] for t in graph.by_predicate.get(sh(name), ())} for name in _DECLARATIONS))
    shapes = (Shape(graph, node) for node in sorted(nodes, key=graph.description))
    return {shape: _targets(shape, shape.node in own_targets) for shape in shapes if not shape.deactivated}


def _targets(shape: Shape, is_class: bool) -> Targets:
    for parameter in shape.parameters("targetNode"):
        if is_blank(parameter.value):
            raise parameter.needs("an IRI or a literal")
    classes = [shape.node] if is_class else []
    classes += [parameter.iri for parameter in shape.parameters("targetClass")]
    hops = [Hop(parameter.iri) for parameter in shape.parameters("targetSubjectsOf")]
    hops += [Hop(parameter.iri, backwards=True) for parameter in shape.parameters("targetObjectsOf")]
    nodes = tuple(parameter.value for parameter in shape.parameters("targetNode"))
    return Targets(nodes, tuple(dict.fromkeys(classes)), tuple(hops))
