"""Literals match by value, as in OWL 2, and keep their spelling."""

from __future__ import annotations

import base64
import math
import re
import struct
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from owl_aic.model.terms import OWL, RDF, XSD, Term, literal, literal_parts

INTEGER_BOUNDS: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    **{name: (-(2**bits), 2**bits - 1) for name, bits in (("long", 63), ("int", 31), ("short", 15), ("byte", 7))},
    **{f"unsigned{name}": (0, 2**bits - 1) for name, bits in (("Long", 64), ("Int", 32), ("Short", 16), ("Byte", 8))},
}
STRING_TYPES = ("string", "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN")

_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_YEAR, _MONTH, _DAY = r"(-?[0-9]{4,})", "(0[1-9]|1[0-2])", "([0-3][0-9])"
_TIME = r"([01][0-9]|2[0-3]|24(?=:00:00)):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)"
_ZONE = "(Z|[+-](?:0[0-9]|1[0-3]):[0-5][0-9]|[+-]14:00)"

Reader = Callable[[str], Hashable]


def _match(pattern: str, text: str) -> re.Match[str]:
    if not (found := re.fullmatch(pattern, text)):
        raise ValueError(text)
    return found


def _integer(low: float, high: float) -> Reader:
    def read(text: str) -> Hashable:
        if not low <= (number := int(Decimal(_match("[+-]?[0-9]+", text)[0]))) <= high:
            raise ValueError(text)
        return "real", number

    return read


def _floating(kind: str) -> Reader:
    def read(text: str) -> Hashable:
        number = float(_match(f"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN", text)[0])
        # By bits: in OWL, NaN is identical to itself and the two zeros are not.
        try:
            return kind, struct.pack(">f" if kind == "float" else ">d", number)
        except OverflowError:
            return kind, struct.pack(">f", math.copysign(math.inf, number))

    return read


def _day_number(year: str, month: str, day: str) -> int:
    cycles, rest = divmod(int(year) - 1, 400)  # the calendar repeats, and `date` knows only years 1 to 9999
    return cycles * 146097 + date(rest + 1, int(month), int(day)).toordinal()


def _zone(text: str | None) -> str | None:
    return "Z" if text in ("+00:00", "-00:00") else text


def _instant(zone_pattern: str) -> Reader:
    def read(text: str) -> Hashable:
        year, month, day, hour, minute, second, zone = _match(
            f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{zone_pattern}", text
        ).groups()
        minutes = (_day_number(year, month, day) * 24 + int(hour)) * 60 + int(minute)
        # In OWL 2, one instant in two time zones is two values.
        return "dateTime", minutes, Decimal(second), _zone(zone)

    return read


def _date(text: str) -> Hashable:
    year, month, day, zone = _match(f"{_YEAR}-{_MONTH}-{_DAY}{_ZONE}?", text).groups()
    return "date", _day_number(year, month, day), _zone(zone)


def _calendar(kind: str, pattern: str) -> Reader:
    def read(text: str) -> Hashable:
        *fields, zone = _match(f"{pattern}{_ZONE}?", text).groups()
        return kind, *map(Decimal, fields), _zone(zone)

    return read


_READERS: dict[str, Reader] = {
    **{XSD + name: _integer(*bounds) for name, bounds in INTEGER_BOUNDS.items()},
    XSD + "decimal": lambda text: ("real", Fraction(Decimal(_match(_DECIMAL, text)[0]))),
    OWL + "rational": lambda text: ("real", Fraction(_match("[+-]?[0-9]+/0*[1-9][0-9]*", text)[0])),
    XSD + "float": _floating("float"),
    XSD + "double": _floating("double"),
    XSD + "boolean": lambda text: ("boolean", _match("true|false|1|0", text)[0] in ("true", "1")),
    XSD + "dateTime": _instant(_ZONE + "?"),
    XSD + "dateTimeStamp": _instant(_ZONE),
    XSD + "date": _date,
    XSD + "time": _calendar("time", _TIME),
    XSD + "gYear": _calendar("gYear", _YEAR),
    XSD + "gYearMonth": _calendar("gYearMonth", f"{_YEAR}-{_MONTH}"),
    XSD + "hexBinary": lambda text: ("hexBinary", bytes.fromhex(text)),
    XSD + "base64Binary": lambda text: ("base64Binary", base64.b64decode("".join(text.split()), validate=True)),
}
_CLOCK = r"(?:T(?=.)(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9]+(?:\.[0-9]+)?S)?)?"
# A value of these is told from another by its spelling, which must still be one that the datatype has.
_SPELLINGS = {
    XSD + "duration": f"-?P(?=.)(?:[0-9]+Y)?(?:[0-9]+M)?(?:[0-9]+D)?{_CLOCK}",
    XSD + "dayTimeDuration": f"-?P(?=.)(?:[0-9]+D)?{_CLOCK}",
    XSD + "yearMonthDuration": "-?P(?=.)(?:[0-9]+Y)?(?:[0-9]+M)?",
    XSD + "gMonth": f"--{_MONTH}(?:--)?{_ZONE}?",
    XSD + "gMonthDay": f"--{_MONTH}-{_DAY}{_ZONE}?",
    XSD + "gDay": f"---{_DAY}{_ZONE}?",
}
_STRINGS = frozenset(XSD + name for name in STRING_TYPES)


def value_of(term: Term) -> Hashable | None:
    """A key that literals share exactly if they denote one value, or None for an ill-typed literal.

    The key of a string, and of a literal whose datatype is unknown, is a term.
    """
    if term[-1] != ">":
        return term
    text, datatype, _ = literal_parts(term)
    if datatype in _STRINGS:
        return literal(text)
    if datatype == RDF + "PlainLiteral":
        text, at, language = text.rpartition("@")
        return literal(text, language=language) if at else None
    if datatype in _SPELLINGS:
        return term if re.fullmatch(_SPELLINGS[datatype], text.strip(" \t\r\n")) else None
    try:
        return _READERS[datatype](text.strip(" \t\r\n")) if datatype in _READERS else term
    except ValueError:
        return None


def same_value(one: Term, other: Term) -> bool:
    return one == other or (one[0] == other[0] == '"' and (value_of(one) or one) == (value_of(other) or other))


class Spellings:
    """Picks one spelling for each value, so that terms can be compared as strings."""

    def __init__(self, literals: Iterable[Term] = ()) -> None:
        self._by_value: dict[Hashable, Term] = {}
        self._by_spelling: dict[Term, Term] = {}
        # Sorted, so that the choice does not depend on the order of a file's triples.
        for term in sorted({t for t in literals if t[-1] == ">"}, key=lambda t: (t.rfind('"'), t)):
            self.pick(term)

    def pick(self, term: Term) -> Term:
        """The spelling that stands for this term. Anything but a typed literal stands for itself."""
        if term[0] != '"' or term[-1] != ">":
            return term
        if term not in self._by_spelling:
            value = value_of(term) or term
            self._by_spelling[term] = value if isinstance(value, str) else self._by_value.setdefault(value, term)
        return self._by_spelling[term]
