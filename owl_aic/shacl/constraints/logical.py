"""`sh:not`, `sh:and`, `sh:or` and `sh:xone`."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.model.terms import TYPE
from owl_aic.shacl.checks import Check, ValueNode
from owl_aic.shacl.constraints.shape_based import name_of
from owl_aic.shacl.faults import Fault, Remedy, Subject, none_of
from owl_aic.shacl.shapes import Parameter, Shape


def not_(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, shape = check.value(), parameter.as_shape
    yield Fault(
        (*value.literals, *check.conforms(shape, value.subject)),
        f"conforms to {name_of(check, shape)}, and must not",
        lambda: [*_undoing(check, shape, value.subject), *check.remove(value.subject)],
        value.variable,
    )


def and_(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, shapes = check.value(), parameter.shapes
    every = [literal for shape in shapes for literal in check.conforms(shape, value.subject)]
    complaint = f"does not conform to all of {_names(check, shapes)}"
    yield Fault((*value.literals, none_of(every)), complaint, lambda: _cures(check, shapes, value), value.variable)


def or_(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, shapes = check.value(), parameter.shapes
    body = (*value.literals, *(check.fails(shape, value.subject) for shape in shapes))
    complaint = f"conforms to none of {_names(check, shapes)}"
    yield Fault(body, complaint, lambda: _cures(check, shapes, value), value.variable)


def xone(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, shapes = check.value(), parameter.shapes
    conforming = [check.conforms(shape, value.subject) for shape in shapes]
    failing = [none_of(literals) for literals in conforming]
    alone = [(*conforming[place], *failing[:place], *failing[place + 1 :]) for place in range(len(shapes))]

    def remedies() -> Iterator[Remedy]:
        yield from _cures(check, shapes, value)
        for shape in shapes:
            yield from _undoing(check, shape, value.subject)
        yield from check.remove(value.subject, (none_of(failing),))

    complaint = f"does not conform to exactly one of {_names(check, shapes)}"
    yield Fault((*value.literals, *map(none_of, alone)), complaint, remedies, value.variable)


def _names(check: Check, shapes: list[Shape]) -> str:
    return ", ".join([*(name_of(check, shape) for shape in shapes[:4]), *(["..."] if len(shapes) > 4 else [])]) or "()"


def _cures(check: Check, shapes: list[Shape], value: ValueNode) -> list[Remedy]:
    return [remedy for shape in shapes for remedy in check.cures(shape, value.subject)]


def _undoing(outer: Check, shape: Shape, focus: Subject, within: tuple[Shape, ...] = ()) -> Iterator[Remedy]:
    """What takes away a node's reasons to conform to a shape: the actions of its parts, the other way round."""
    if shape.deactivated or shape in within:
        return
    check = Check(outer.checker, shape, focus)
    if shape.path is not None:
        if any(parameter.number for parameter in shape.parameters("minCount", "qualifiedMinCount")):
            yield from check.remove_any()
        for parameter in shape.parameters("hasValue"):
            wanted = check.value(reported=False)
            is_wanted = f"filter(sameTerm({wanted.variable}, {check.writer.term(parameter.value)}))"
            yield from check.remove(wanted.subject, (*wanted.literals, is_wanted))
    value = check.value(reported=False)
    for parameter in shape.parameters("class"):
        typing = (value.variable, TYPE, check.writer.fresh("class"))
        below = check.writer.subclass(typing[2], parameter.iri)
        yield check.delete(typing, (*value.literals, check.writer.atom(typing), below))
    for part in shape.parts("not"):
        yield from (remedy.where(*value.literals) for remedy in check.cures(part, value.subject))
    for part in shape.parts("node", "property", "and", "or", "xone"):
        yield from (remedy.where(*value.literals) for remedy in _undoing(check, part, value.subject, (*within, shape)))
