"""Python values as terms, for the contexts that hold no RDF.

NULL is a blank node of its own in each cell, so that, as in SQL, two NULLs never join.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from owl_aic.model.facts import Relation, Row
from owl_aic.model.terms import AIC, XSD, Term, iri, literal, literal_parts
from owl_aic.model.values import value_of

Pick = Callable[[Term], Term]
"""From a term to the one spelling that stands for its value throughout a system."""

NULL = iri(AIC + "null")
"""How rules write NULL, and how results show it."""

_CELL = "_:aic-null-"


def is_null(term: Term) -> bool:
    return term.startswith(_CELL) or term == NULL


def shown(term: Term) -> Term:
    return NULL if is_null(term) else term


def with_own_nulls(relation: Relation, row: Row) -> Row:
    """The row with each NULL named after its cell, so that equal rows stay equal."""
    if not any(map(is_null, row)):
        return row
    digest = hashlib.blake2b(repr((*relation, *map(shown, row))).encode(), digest_size=10).hexdigest()
    return tuple(f"{_CELL}{digest}-{column}" if is_null(term) else term for column, term in enumerate(row))


def as_term(value: object) -> Term:
    """Raises TypeError for a value that has no term."""
    if type(value) is str:  # rdflib's terms are strings too
        return literal(value)
    if value is None:
        return NULL
    if isinstance(value, bool):
        return literal(str(value).lower(), XSD + "boolean")
    if isinstance(value, int):
        return f'"{value:d}"^^<{XSD}integer>'
    if isinstance(value, float):
        return _real(value)
    if isinstance(value, bytes):
        return literal(value.hex().upper(), XSD + "hexBinary")
    from rdflib import BNode, Literal, URIRef

    from owl_aic.documents.rdflib_terms import from_rdflib

    if not isinstance(value, URIRef | BNode | Literal):
        raise TypeError(f"{value!r} is not a string, a number, a boolean, bytes, None or an rdflib term")
    return from_rdflib(value)


def as_value(term: Term) -> Any:
    """The plain Python value that `as_term` would give this term for, or else an rdflib term."""
    if is_null(term):
        return None
    if term[-1] == '"':
        return literal_parts(term).text
    match value_of(term) if term[0] == '"' else None:
        case ("real", int() | Fraction() as number) if number.denominator == 1:
            return int(number)
        case ("real", Fraction() as number) if _survives_as_a_float(number):
            return float(number)
        case ("boolean" | "hexBinary", value):
            return value
        case ("double", _) if not math.isfinite(float(literal_parts(term).text)):
            return float(literal_parts(term).text)
    from owl_aic.documents.rdflib_terms import to_rdflib

    return to_rdflib(term)


def _survives_as_a_float(number: Fraction) -> bool:
    return abs(number) < 1e300 and value_of(_real(float(number))) == ("real", number)


def _real(number: float) -> Term:
    """A decimal, since that is what `1.5` is in a rule, and so that 2.0 is 2."""
    if math.isfinite(number):
        return literal(format(Decimal(repr(number)), "f"), XSD + "decimal")
    return literal("NaN" if math.isnan(number) else "INF" if number > 0 else "-INF", XSD + "double")
