"""`sh:node` and the qualified value shapes. For `sh:property`, see `checking`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from owl_aic.model.terms import TYPE, Term, is_blank, rdfs
from owl_aic.shacl.checks import Check, ValueNode
from owl_aic.shacl.constraints.cardinality import count
from owl_aic.shacl.faults import Fault, Literals, Remedy
from owl_aic.shacl.graph import FIRST, sh
from owl_aic.shacl.shapes import Parameter, Shape
from owl_aic.shacl.writer import plain

_NOT_DESCRIBED = {TYPE, rdfs("comment"), *map(sh, ("message", "severity", "name", "description"))}


def node(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, shape = check.value(), parameter.as_shape
    complaint = f"does not conform to {name_of(check, shape)}"
    body = (*value.literals, check.fails(shape, value.subject))
    yield Fault(body, complaint, lambda: check.cures(shape, value.subject), value.variable)


def qualified_min_count(check: Check, parameter: Parameter) -> Iterator[Fault]:
    shape = _qualifier(check, parameter)
    if shape is None or not parameter.number:
        return

    def remedies() -> Iterator[Remedy]:
        for wanted in shape.parameters("hasValue") if shape.path is None else ():
            yield from () if is_blank(wanted.value) else check.add(wanted.value)
        value = check.value(reported=False)
        kept = replace(value.subject, link=replace(value.subject.link, removable=False))  # fewer values is no help
        yield from (remedy.where(*value.literals) for remedy in check.cures(shape, kept))
        yield from check.ask()

    counted = check.value(reported=False)
    amount = "no value" if parameter.number == 1 else f"fewer than {parameter.number} values"
    body = (count(counted, _qualifies(check, shape, counted), "<", parameter.number),)
    yield Fault(body, f"has {amount} of {check.path_text} conforming to {name_of(check, shape)}", remedies)


def qualified_max_count(check: Check, parameter: Parameter) -> Iterator[Fault]:
    shape = _qualifier(check, parameter)
    if shape is not None:
        counted = check.value(reported=False)
        yield Fault(
            (count(counted, _qualifies(check, shape, counted), ">", parameter.number),),
            f"has more than {parameter.number} of {check.path_text} conforming to {name_of(check, shape)}",
            lambda: check.remove_any(lambda value: _qualifies(check, shape, value)),
        )


def name_of(check: Check, shape: Shape) -> str:
    """A shape without a name is described by its first few constraints."""
    graph = shape.graph

    def described(node: Term, depth: int) -> str:
        if not is_blank(node) or FIRST in graph.predicates(node) or not depth:
            return "..." if is_blank(node) else graph.show(node)
        stated = sorted(set(graph.predicates(node)) - _NOT_DESCRIBED, key=lambda each: (each != sh("path"), each))
        pairs = [(predicate, value) for predicate in stated for value in graph.values(node, predicate)]
        said = [f"{graph.show(predicate)} {described(value, depth - 1)}" for predicate, value in pairs[:3]]
        return f"[ {'; '.join([*said, '...'] if len(pairs) > 3 else said)} ]"

    return plain(described(shape.node, 2))


def _qualifier(check: Check, parameter: Parameter) -> Shape | None:
    """Without a value shape, a qualified count is no constraint."""
    stated = check.shape.setting("qualifiedValueShape")
    if stated and check.shape.path is None:
        raise parameter.error("is for a property shape, and this shape has no sh:path")
    return stated.as_shape if stated else None


def _qualifies(check: Check, shape: Shape, value: ValueNode) -> Literals:
    siblings: dict[Shape, None] = {}
    if check.shape.is_set("qualifiedValueShapesDisjoint"):
        graph = shape.graph
        for parent in sorted(graph.subjects(sh("property"), check.shape.node), key=graph.description):
            for sibling in Shape(graph, parent).parameters("property"):
                siblings.update((each.as_shape, None) for each in sibling.as_shape.parameters("qualifiedValueShape"))
    others = (check.fails(sibling, value.subject) for sibling in siblings if sibling != shape)
    return (*check.conforms(shape, value.subject), *others)
