"""`sh:minExclusive`, `sh:minInclusive`, `sh:maxExclusive` and `sh:maxInclusive`."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.model.terms import local_name
from owl_aic.shacl.checks import Check
from owl_aic.shacl.faults import Fault
from owl_aic.shacl.shapes import Parameter
from owl_aic.shacl.writer import plain

COMPARISONS = {"minExclusive": ">", "minInclusive": ">=", "maxExclusive": "<", "maxInclusive": "<="}


def within(check: Check, parameter: Parameter) -> Iterator[Fault]:
    """A value that cannot be compared with the bound is not within it."""
    condition = f"{COMPARISONS[local_name(parameter.predicate)]} {check.writer.term(parameter.literal)}"
    yield check.each_value(lambda value: f"filter({value} {condition})", f"is not {plain(condition)}")
