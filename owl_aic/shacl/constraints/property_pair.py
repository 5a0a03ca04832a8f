"""`sh:equals`, `sh:disjoint`, `sh:lessThan` and `sh:lessThanOrEquals`."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.shacl.checks import Check
from owl_aic.shacl.faults import Fault, Remedy, untrue
from owl_aic.shacl.graph import sh
from owl_aic.shacl.shapes import Parameter


def equals(check: Check, parameter: Parameter) -> Iterator[Fault]:
    """A value can be missing on either side."""
    writer, value, other = check.writer, check.value(), check.variable("value")
    name = writer.term(parameter.iri)
    lacking = (check.focus.variable, parameter.iri, value.variable)
    yield Fault(
        (*value.literals, untrue(writer.atom(lacking))),
        f"is not also a value of {name}",
        lambda: [Remedy(writer.add(lacking)), *check.remove(value.subject)],
        value.variable,
    )
    extra = (check.focus.variable, parameter.iri, other)
    yield Fault(
        (writer.atom(extra), untrue(check.has(other))),
        f"is missing there, though it is a value of {name}",
        lambda: [*check.add(other), check.delete(extra)],
        other,
    )


def disjoint(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value = check.value()
    shared = (check.focus.variable, parameter.iri, value.variable)
    yield Fault(
        (*value.literals, check.writer.atom(shared)),
        f"is also a value of {check.writer.term(parameter.iri)}",
        lambda: [*check.remove(value.subject), check.delete(shared)],
        value.variable,
    )


def less_than(check: Check, parameter: Parameter) -> Iterator[Fault]:
    """There is one result for each pair of values that are not in order, or cannot be compared."""
    comparison = "<" if parameter.predicate == sh("lessThan") else "<="
    value, other = check.value(), check.variable("other")
    greater = (check.focus.variable, parameter.iri, other)
    yield Fault(
        (*value.literals, check.writer.atom(greater), untrue(f"filter({value.variable} {comparison} {other})")),
        f"is not {comparison} its {check.writer.term(parameter.iri)}, {{other}}",
        lambda: [*check.discard(value.subject), *check.discard(check.value_of(parameter.iri, other))],
        value.variable,
    )
