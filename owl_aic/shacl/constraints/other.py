"""`sh:closed`, `sh:hasValue` and `sh:in`."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.model.terms import is_blank
from owl_aic.shacl.checks import Check
from owl_aic.shacl.faults import Fault, untrue
from owl_aic.shacl.shapes import Parameter


def closed(check: Check, parameter: Parameter) -> Iterator[Fault]:
    if not parameter.is_true:
        return
    paths = (each.as_shape.path for each in check.shape.parameters("property"))
    allowed = {path for path in paths if isinstance(path, str)}
    allowed.update(member.iri for each in check.shape.parameters("ignoredProperties") for member in each.members)
    owner = check.value(reported=False)
    triple = (owner.variable, check.variable("path"), check.variable("value"))
    body = (*owner.literals, check.writer.atom(triple), untrue(check.writer.one_of(triple[1], sorted(allowed))))
    yield Fault(body, "the shape does not allow", lambda: [check.delete(triple)], triple[2], variables=("?path",))


def has_value(check: Check, parameter: Parameter) -> Iterator[Fault]:
    wanted, shown = parameter.value, check.writer.term.phrase(parameter.value)
    body = (untrue(check.has(wanted)),)
    if check.shape.path is None:
        yield Fault(body, f"is not {shown}", lambda: check.discard(check.focus))
    else:
        yield Fault(body, f"lacks the {check.path_text} {shown}", lambda: () if is_blank(wanted) else check.add(wanted))


def in_(check: Check, parameter: Parameter) -> Iterator[Fault]:
    members = [member.value for member in parameter.members]
    complaint = f"is not one of {check.writer.term.phrase(*members) or '()'}"
    yield check.each_value(lambda value: check.writer.one_of(value, members), complaint)
