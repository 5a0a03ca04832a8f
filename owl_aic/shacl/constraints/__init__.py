"""SHACL's constraint components, in a module for each of its families.

A component is a function from a check and one value of its parameter to the faults that they allow.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from owl_aic.model.terms import Term, local_name
from owl_aic.shacl.checks import Check
from owl_aic.shacl.constraints import (
    cardinality,
    logical,
    other,
    property_pair,
    shape_based,
    sparql,
    string_based,
    value_range,
    value_type,
)
from owl_aic.shacl.faults import Fault
from owl_aic.shacl.graph import sh
from owl_aic.shacl.shapes import Parameter, Shape

CORE: dict[str, Callable[[Check, Parameter], Iterable[Fault]]] = {
    "class": value_type.class_,
    "datatype": value_type.datatype,
    "nodeKind": value_type.node_kind,
    "minCount": cardinality.min_count,
    "maxCount": cardinality.max_count,
    **dict.fromkeys(value_range.COMPARISONS, value_range.within),
    "minLength": string_based.length,
    "maxLength": string_based.length,
    "pattern": string_based.pattern,
    "languageIn": string_based.language_in,
    "uniqueLang": string_based.unique_lang,
    "equals": property_pair.equals,
    "disjoint": property_pair.disjoint,
    "lessThan": property_pair.less_than,
    "lessThanOrEquals": property_pair.less_than,
    "not": logical.not_,
    "and": logical.and_,
    "or": logical.or_,
    "xone": logical.xone,
    "node": shape_based.node,
    "qualifiedMinCount": shape_based.qualified_min_count,
    "qualifiedMaxCount": shape_based.qualified_max_count,
    "closed": other.closed,
    "hasValue": other.has_value,
    "in": other.in_,
    "sparql": sparql.select,
}
_NEED_A_PATH = ("minCount", "maxCount", "uniqueLang", "lessThan", "lessThanOrEquals")


@dataclass(frozen=True)
class ShapeConstraint:
    """`name` is for the names of rules."""

    name: str
    component: Term
    parameter: Parameter
    faults: Callable[[Check], Iterable[Fault]]


def constraints_of(shape: Shape, custom: Iterable[sparql.Component]) -> Iterator[ShapeConstraint]:
    """All but `sh:property`, which has no results of its own."""
    stated = shape.graph.predicates(shape.node)
    for name, function in CORE.items():
        for parameter in shape.parameters(name) if sh(name) in stated else ():
            if name in _NEED_A_PATH and shape.path is None:
                raise parameter.error("is for a property shape, and this shape has no sh:path")
            component = "SPARQL" if name == "sparql" else name[0].upper() + name[1:]
            yield ShapeConstraint(
                name, sh(f"{component}ConstraintComponent"), parameter, partial(_of, function, parameter)
            )
    for each in custom:
        for arguments in each.uses(shape):
            name = local_name(each.node).removesuffix("ConstraintComponent")
            yield ShapeConstraint(name, each.node, next(iter(arguments.values())), partial(each.faults, arguments))


def _of(function: Callable[[Check, Parameter], Iterable[Fault]], parameter: Parameter, check: Check) -> Iterable[Fault]:
    return function(check, parameter)
