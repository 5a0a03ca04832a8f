"""The literals to which a T-Box's data ranges could narrow a value that is only known to exist."""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from owl_aic.contexts.ontology.reasoner.literals import FLOATS, INTEGERS, ORDER_FACETS, REALS, float_text
from owl_aic.model.terms import XSD, Term, literal, xsd
from owl_aic.model.values import value_of
from owl_aic.owl.tree import VALUE, Node, parts, terms_by_kind
from owl_aic.owl.vocabulary import RANGE

_LISTED_GAP = 1000
_ENDLESS_GAP = 10**8  # ruling out all but one of so many integers takes more facts than fit in memory


def pinned_literals(axioms: Sequence[Node]) -> frozenset[Term] | None:
    """None if it could be any literal. The axioms are adapted ones."""
    nodes = list(parts(axioms))
    terms = terms_by_kind(axioms)
    restrictions = [node for node in nodes if node.kind == "DatatypeRestriction"]
    if any(facet.args[0] not in ORDER_FACETS for node in restrictions for facet in node.args[1:]):
        return None
    if any(node.kind == "BuiltInAtom" for node in nodes):
        return None
    # Unless values can be made to differ from each other, only the T-Box's own literals can rule any out.
    crowded = any(map(_makes_values_differ, nodes))
    if any(node.args[0] not in REALS and (crowded or node.args[0] not in FLOATS) for node in restrictions):
        return None

    pinned = set(terms[VALUE])
    if xsd("boolean") in terms[RANGE]:
        pinned |= {literal(text, XSD + "boolean") for text in ("true", "false")}
    values: list[Any] = [value_of(term) for term in terms[VALUE]]
    for datatype in FLOATS & {node.args[0] for node in restrictions}:
        pinned |= _float_neighbours(datatype, values)
    if integer_types := terms[RANGE] & INTEGERS.keys():
        marks = [value[1] for value in values if value[0] == "real"]
        marks += [bound for name in integer_types for bound in INTEGERS[name] if abs(bound) != math.inf]
        integers = {near for mark in marks for near in (math.ceil(mark) - 1, math.floor(mark), math.floor(mark) + 1)}
        for low, high in pairwise(sorted(integers) if crowded else ()):
            if _LISTED_GAP < high - low < _ENDLESS_GAP:
                return None
            integers.update(range(low, high) if high - low <= _LISTED_GAP else ())
        pinned |= {literal(str(number), XSD + "integer") for number in integers}
    return frozenset(pinned)


def _makes_values_differ(node: Node) -> bool:
    if node.kind in ("DataMinCardinality", "DataMaxCardinality"):  # under a negation, a maximum is a minimum
        return True
    return node.kind in ("DisjointDataProperties", "DataPropertyAtom") or (node.kind == "DataKeys" and len(node) > 1)


def _float_neighbours(datatype: Term, values: list[Any]) -> set[Term]:
    """Floating-point numbers are discrete, so two exclusive bounds can leave just one between them."""
    code, size = (">f", 4) if datatype == xsd("float") else (">d", 8)
    numbers = [0.0, -0.0, math.inf, -math.inf]
    numbers += [float(Fraction(value[1])) for value in values if value[0] == "real" and abs(value[1]) < 1e38]
    patterns = [struct.pack(code, number) for number in numbers]
    patterns += [value[1] for value in values if value[0] in ("float", "double") and len(value[1]) == size]
    near = {(int.from_bytes(bits) + step) % (1 << 8 * size) for bits in patterns for step in (-1, 0, 1)}
    return {literal(float_text(struct.unpack(code, bits.to_bytes(size))[0]), datatype[1:-1]) for bits in near}
