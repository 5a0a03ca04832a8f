"""Literals and datatypes as the reasoners get them.

Numbers, booleans and strings go in one spelling for each value. Any other datatype is missing or faulty in one of
the reasoners, so it gets a block of very large integers to itself, in the order of its values where they have one.
"""

from __future__ import annotations

import hashlib
import math
import re
import struct
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from owl_aic.contexts.ontology.reasoner.patterns import portable
from owl_aic.model.errors import UndecidedError
from owl_aic.model.terms import Term, iri, literal, literal_parts, owl, rdf, xsd
from owl_aic.model.values import INTEGER_BOUNDS, STRING_TYPES, value_of
from owl_aic.owl.tree import Expression, Node
from owl_aic.owl.vocabulary import LITERAL

Typed = tuple[str, Term]  # a lexical form and its datatype

INTEGER, STRING, PLAIN, DATE_TIME = xsd("integer"), xsd("string"), rdf("PlainLiteral"), xsd("dateTime")
INTEGERS = {xsd(name): bounds for name, bounds in INTEGER_BOUNDS.items()}
REALS = {*INTEGERS, xsd("decimal"), owl("rational"), owl("real")}
FLOATS = {xsd("float"), xsd("double")}
STRINGS = {*map(xsd, STRING_TYPES), PLAIN}
INSTANTS = {DATE_TIME, xsd("dateTimeStamp")}
CALENDAR = {*map(xsd, ("date", "time", "gYear", "gYearMonth"))}
ORDER_FACETS = MIN_IN, MIN_EX, MAX_IN, MAX_EX = tuple(
    map(xsd, ("minInclusive", "minExclusive", "maxInclusive", "maxExclusive"))
)
LENGTH_FACETS = tuple(map(xsd, ("length", "minLength", "maxLength")))
PATTERN, LANG_RANGE = xsd("pattern"), rdf("langRange")

_NATIVE = {*REALS, *FLOATS, *STRINGS, xsd("boolean"), LITERAL}
_MEASURED = {xsd("anyURI"), xsd("hexBinary")}  # native only if T restricts them: HermiT refuses many a real URI
_PELLET_ONLY = {*INSTANTS, *CALENDAR, xsd("duration"), xsd("anyURI")}

_FIRST_BLOCK = 1 << 400
_BLOCK = 1 << 160
_ZONES = 2 * 14 * 60 + 2  # each offset in minutes, and none
_TICKS = 10**18  # in a second
_PLAIN_INTEGER = re.compile(rf'"(0|-?[1-9][0-9]{{0,17}})"\^\^{re.escape(INTEGER)}')
_UNSAFE = re.compile("[^\t\n\r\x20-\ud7ff\uf900-\ufffd]")  # HermiT refuses these, but for the private-use ones


def supports(datatype: Term, facet: Term, bound: Term) -> bool:
    own = iri(literal_parts(bound).datatype)
    if facet in ORDER_FACETS:
        if datatype in FLOATS:
            return own in REALS or own in FLOATS
        return any(datatype in family and own in family for family in (REALS, INSTANTS, CALENDAR & {datatype}))
    if facet in LENGTH_FACETS:
        return own in INTEGERS and (datatype in STRINGS or datatype in _MEASURED)
    if facet == PATTERN:
        textual = datatype in STRINGS or datatype == xsd("anyURI")
        return textual and own == STRING and portable(literal_parts(bound).text) is not None
    return facet == LANG_RANGE and datatype == PLAIN and own == STRING


class Literals:
    """`bases` gives the built-in datatype by which to read the literals of a defined one.

    SWRL built-ins compute with dates and strings, so with `computed` those are left to Pellet as they are.
    """

    def __init__(self, bases: Mapping[Term, Term], restricted: set[Term], computed: bool) -> None:
        self._bases = bases
        self._computed = computed
        self._native = _NATIVE | (_MEASURED & restricted) | (_PELLET_ONLY if computed else set())
        self._keeps_tags = computed or PLAIN in restricted
        self._stand_ins: dict[str, str] = {}

    def typed(self, term: Term) -> Typed:
        """The reasoner's form of a well-typed literal. Literals have the same form if they have the same value."""
        if plain := _PLAIN_INTEGER.fullmatch(term):  # by far the commonest, and in its one spelling already
            return plain[1], INTEGER
        text, name, language = literal_parts(term)
        if language:
            # The tag goes into the text: HermiT refuses rare tags, and Pellet allows a functional value for each.
            return self._safe(f"{text}@{language}" if self._keeps_tags else f"{text} {language}@zz"), PLAIN
        datatype = iri(name)
        if datatype in self._bases:
            based = literal(text, self._bases[datatype][1:-1])
            if value_of(based):
                return self.typed(based)
        value: Any = value_of(term)
        if datatype in STRINGS:
            return (self._safe(text), STRING) if value == term else self.typed(value)
        if datatype not in self._native or (value == term and datatype in (LITERAL, owl("real"))):
            return str(_encode(datatype, value)), INTEGER
        match value:
            case ("real", number):
                return _real(Fraction(number))
            case ("float" | "double" as kind, bits):
                return float_text(struct.unpack(">f" if kind == "float" else ">d", bits)[0]), datatype
            case ("boolean", truth):
                return str(truth).lower(), datatype
            case ("hexBinary", data):
                return data.hex().upper(), datatype
        return text.strip(), datatype

    def range(self, datatype: Term, facets: tuple[Node, ...] = ()) -> Expression:
        """The reasoner's form of a datatype with facets that it `supports`. The bounds in it are `Typed`."""
        if datatype == rdf("langString"):
            return Node("DataIntersectionOf", PLAIN, Node("DataComplementOf", STRING))
        if datatype not in self._native:
            intervals = [_between(low, high) for low, high in _intervals(datatype, facets)]
            return intervals[0] if len(intervals) == 1 else Node("DataUnionOf", *intervals)
        bounds = [Node("Facet", name, self._bound(datatype, name, bound)) for _, name, bound in facets]
        unbounded = datatype in REALS and INTEGERS.get(datatype, (0, math.inf))[1] == math.inf
        if unbounded and not any(name in (MAX_IN, MAX_EX) for _, name, _ in facets):
            bounds.append(Node("Facet", MAX_EX, (str(_FIRST_BLOCK), INTEGER)))
        return Node("DatatypeRestriction", datatype, *bounds) if bounds else datatype

    def _bound(self, datatype: Term, facet: Term, bound: Term) -> Typed:
        if facet == PATTERN:
            return self._safe(portable(literal_parts(bound).text) or ""), STRING
        return (float_text(_number(bound)), datatype) if datatype in FLOATS else self.typed(bound)

    def _safe(self, text: str) -> str:
        """Swap each character that HermiT refuses for a private-use one, which keeps lengths and differences."""
        return text if self._computed else _UNSAFE.sub(self._stand_in, text)

    def _stand_in(self, match: re.Match[str]) -> str:
        character = self._stand_ins.setdefault(match[0], chr(0xE000 + len(self._stand_ins)))
        if character > "\uf8ff":
            raise UndecidedError("the strings use more rare characters than the reasoner can tell apart")
        return character


def _number(term: Term) -> float:
    text = literal_parts(term).text
    return float(Fraction(text) if "/" in text else text)


def float_text(number: float) -> str:
    return {"inf": "INF", "-inf": "-INF", "nan": "NaN"}.get(repr(number), repr(number))


def _real(number: Fraction) -> Typed:
    if number >= _FIRST_BLOCK:
        raise UndecidedError("the reasoner takes no integer or decimal of more than 120 digits")
    if number.denominator == 1:
        return str(number.numerator), INTEGER
    places = number.denominator.bit_length()
    scaled = number * 10**places
    if scaled.denominator == 1:
        return f"{Decimal(f'{scaled.numerator}e-{places}'):f}".rstrip("0"), xsd("decimal")
    return str(number), owl("rational")


def _digest(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=16).digest())


def _block(datatype: Term) -> int:
    return _FIRST_BLOCK + _BLOCK * _digest(DATE_TIME if datatype in INSTANTS else datatype)


def _ticks(minutes: int | Decimal, seconds: Decimal) -> int:
    ticks = (int(minutes) * 60 + Fraction(seconds)) * _TICKS
    if ticks.denominator != 1:
        raise UndecidedError("the reasoner takes no time with more than 18 decimals")
    return ticks.numerator


def _offset(zone: str | None) -> int:
    return 0 if zone is None or zone == "Z" else int(zone[0] + "1") * (int(zone[1:3]) * 60 + int(zone[4:]))


def _position(value: Any) -> int:
    """Where a date or a time lies among those of its datatype."""
    match value:
        case ("dateTime", minutes, seconds, zone):
            position = _ticks(minutes - _offset(zone), seconds)
        case ("time", hours, minutes, seconds, _):
            position = _ticks(hours % 24 * 60 + minutes, seconds)
        case ("gYearMonth", year, month, _):
            position = int(year) * 12 + int(month)
        case _:
            position = int(value[1])
    if abs(position) * _ZONES >= _BLOCK // 8:
        raise UndecidedError("the reasoner takes no year of more than 18 digits")
    return position


def _origin(datatype: Term, zoned: bool) -> int:
    """Instants with and without a time zone are ordered only in part, so each kind has half of the block."""
    return _block(datatype) + _BLOCK // 4 * (2 if datatype in CALENDAR else 3 if zoned else 1)


def _encode(datatype: Term, value: Any) -> int:
    if datatype in INSTANTS or datatype in CALENDAR:
        zone = value[-1]
        slot = _ZONES - 1 if zone is None else _offset(zone) + 14 * 60
        return _origin(datatype, zone is not None) + _position(value) * _ZONES + slot
    if datatype == rdf("XMLLiteral"):
        from xml.etree.ElementTree import ParseError, canonicalize

        with suppress(ParseError):
            value = canonicalize(f"<x>{literal_parts(value).text}</x>")
    return _block(datatype) + _digest(repr(value))


def _intervals(datatype: Term, facets: tuple[Node, ...]) -> list[tuple[int, int]]:
    start = _block(datatype)
    halves = {False: (start, start + _BLOCK // 2 - 1), True: (start + _BLOCK // 2, start + _BLOCK - 1)}
    if datatype == xsd("dateTimeStamp"):
        del halves[False]
    elif datatype != DATE_TIME or not facets:
        halves = {False: (start, start + _BLOCK - 1)}
    intervals = []
    for zoned, (low, high) in halves.items():
        origin = _origin(datatype, zoned)
        for _, name, bound in facets:
            value: Any = value_of(bound)
            margin = int(name in (MIN_EX, MAX_EX))
            if datatype in INSTANTS and zoned != (value[-1] is not None):
                margin = 14 * 3600 * _TICKS + 1  # the missing time zone could be any
            if name in (MIN_IN, MIN_EX):
                low = max(low, origin + (_position(value) + margin) * _ZONES)
            else:
                high = min(high, origin + (_position(value) - margin + 1) * _ZONES - 1)
        intervals.append((low, high))
    return intervals


def _between(low: int, high: int) -> Node:
    if low > high:
        return Node("DataComplementOf", LITERAL)
    return Node(
        "DatatypeRestriction",
        INTEGER,
        Node("Facet", MIN_IN, (str(low), INTEGER)),
        Node("Facet", MAX_IN, (str(high), INTEGER)),
    )
