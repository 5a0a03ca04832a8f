"""`sh:minCount` and `sh:maxCount`."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.shacl.checks import Check, ValueNode
from owl_aic.shacl.faults import Fault, Literals, none_of
from owl_aic.shacl.shapes import Parameter


def min_count(check: Check, parameter: Parameter) -> Iterator[Fault]:
    least, value = parameter.number, check.value(reported=False)
    if least == 1:
        yield Fault((none_of(value.literals),), f"has no {check.path_text}", check.ask)
    elif least:
        yield Fault((count(value, (), "<", least),), f"has fewer than {least} values of {check.path_text}", check.ask)


def max_count(check: Check, parameter: Parameter) -> Iterator[Fault]:
    most = parameter.number
    amount = {0: "a value", 1: "more than one value"}.get(most, f"more than {most} values")
    body = (count(check.value(reported=False), (), ">", most),)
    yield Fault(body, f"has {amount} of {check.path_text}", check.remove_any)


def count(value: ValueNode, conditions: Literals, comparison: str, bound: int) -> str:
    return f"count {value.variable} {{ {', '.join((*value.literals, *conditions))} }} {comparison} {bound}"
