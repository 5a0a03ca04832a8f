"""Data ranges as SPARQL conditions. They go by value, as OWL does: `"5"^^xsd:int` and `5.0` are integers."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyoxigraph

from owl_aic.derivation.writing import RuleSpeller, UnreadableError
from owl_aic.model.terms import Term, literal, literal_parts, local_name, owl, rdf, xsd
from owl_aic.model.values import INTEGER_BOUNDS
from owl_aic.owl.tree import Expression, Node
from owl_aic.owl.vocabulary import LITERAL, ORDER_FACETS


class _Comparison(NamedTuple):
    sign: str
    bound: str


_LENGTHS = {xsd("length"): "=", xsd("minLength"): ">=", xsd("maxLength"): "<="}
_NUMBERS = {xsd(name): name for name in (*INTEGER_BOUNDS, "decimal")} | {owl("real"): "real", owl("rational"): "real"}
_NAME = r"[\p{L}_%s][\p{L}\p{M}\p{N}._%s-]*"
_STRINGS = {
    xsd("normalizedString"): r"[^\t\n\r]*",
    xsd("token"): r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    xsd("language"): "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    xsd("Name"): _NAME % (":", ":"),
    xsd("NCName"): _NAME % ("", ""),
    xsd("NMTOKEN"): r"[\p{L}\p{M}\p{N}._:-]+",
}
_BINARY = {
    xsd("hexBinary"): "([0-9a-fA-F]{2})*",
    xsd("base64Binary"): r"\s*(([A-Za-z0-9+/]\s*){4})*(([A-Za-z0-9+/]\s*){2}[A-Za-z0-9+/=]\s*=\s*)?",
}
_DURATIONS = ("duration", "dayTimeDuration", "yearMonthDuration")
_CALENDAR = ("dateTime", "date", "time", "gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay")
_ORDERED = {*map(xsd, ("float", "double", "dateTimeStamp", *_CALENDAR, *_DURATIONS))}
_CAST = _ORDERED - {xsd("dateTimeStamp")} | {xsd("boolean")}  # a cast from the text fails for an ill-typed literal
_WIDEST = 2**63  # SPARQL engines hold integers in 64 bits


class DataRanges:
    def __init__(self, writer: RuleSpeller, definitions: Mapping[Term, Expression]) -> None:
        self._writer, self._definitions = writer, definitions

    def condition(self, data_range: Expression, value: str, within: tuple[Term, ...] = ()) -> str:
        """True of a value in the range. Of any other it is false or an error, which a filter takes alike."""
        if isinstance(data_range, str):
            return self._restricted(data_range, (), value, within)
        kind, *operands = data_range
        if kind == "DatatypeRestriction":
            return self._restricted(operands[0], operands[1:], value, within)
        if kind == "DataOneOf":
            members = [self._writer.term(member, bare=False) for member in operands]
            if all(member[-1] != ">" for member in operands):
                return f"{value} IN ({', '.join(members)})"
            return f"({' || '.join(f'sameTerm({value}, {member})' for member in members)})"
        parts = [self.condition(operand, value, within) for operand in operands]
        if kind == "DataComplementOf":
            return f"isLiteral({value}) && !COALESCE({parts[0]}, false)"
        if kind == "DataUnionOf":
            return f"({' || '.join(parts) or 'false'})"
        return " && ".join(parts) or f"isLiteral({value})"

    def _restricted(self, base: Expression, facets: Sequence[Node], value: str, within: tuple[Term, ...]) -> str:
        if not isinstance(base, str):
            if base.kind == "DatatypeRestriction":
                datatype, *inherited = base.args
                return self._restricted(datatype, (*inherited, *facets), value, within)
            if facets:
                raise UnreadableError("facets can only restrict a datatype")
            return self.condition(base, value, within)
        if base in within:
            raise UnreadableError(f"the datatype {self._writer.show(base)} is defined by itself")
        if base in self._definitions:
            return self._restricted(self._definitions[base], facets, value, (*within, base))
        limits = [
            _Comparison(ORDER_FACETS[f], self._writer.term(v, bare=False)) for _, f, v in facets if f in ORDER_FACETS
        ]
        if base in _NUMBERS:
            parts = [_number(_NUMBERS[base], limits, value)]
        elif base in _ORDERED or not limits:
            parts = [self._datatype(base, value), *(f"{value} {sign} {limit}" for sign, limit in limits)]
        else:
            raise UnreadableError(f"the values of {self._writer.show(base)} have no order")
        parts += [self._facet(base, facet, bound, value) for _, facet, bound in facets if facet not in ORDER_FACETS]
        return " && ".join(parts)

    def _datatype(self, name: Term, value: str) -> str:
        datatype = f"DATATYPE({value})"
        if name == LITERAL:
            return f"isLiteral({value})"
        if name == rdf("PlainLiteral"):
            return f"{datatype} IN (xsd:string, rdf:langString)"
        if name in _STRINGS:  # a fact holds `"a"^^xsd:token` as the string that it stands for
            return f"{datatype} = xsd:string && {_matches(value, _STRINGS[name])}"
        if name in (xsd("dateTime"), xsd("dateTimeStamp")):
            zoned = f' && TZ({value}) != ""' if name == xsd("dateTimeStamp") else ""
            return f"{datatype} IN (xsd:dateTime, xsd:dateTimeStamp) && isLiteral(xsd:dateTime(STR({value}))){zoned}"
        written = self._writer.term(name, bare=False)
        family = ", ".join(f"xsd:{each}" for each in _DURATIONS)
        test = f"{datatype} IN ({family})" if name == xsd("duration") else f"{datatype} = {written}"
        if name in _BINARY:
            return f"{test} && {_matches(value, _BINARY[name])}"
        return f"{test} && isLiteral({written}(STR({value})))" if name in _CAST else test

    def _facet(self, base: Term, facet: Term, bound: Term, value: str) -> str:
        text = literal_parts(bound).text
        if facet == xsd("pattern"):
            return _matches(value, text)
        if facet == rdf("langRange"):
            return f"langMatches(LANG({value}), {literal(text)})"
        if facet in _LENGTHS and text.isascii() and text.isdigit() and base != xsd("base64Binary"):
            return f"STRLEN(STR({value})) {_LENGTHS[facet]} {int(text) * (2 if base in _BINARY else 1)}"
        raise UnreadableError(f"the facet {local_name(facet)} {text} cannot be checked on {self._writer.show(base)}")


def _number(kind: str, limits: Sequence[_Comparison], value: str) -> str:
    """SPARQL does not take a number of some twenty digits for one, so that is told by its text."""
    low, high = INTEGER_BOUNDS.get(kind, (-math.inf, math.inf))
    limits = [
        *(_Comparison(sign, str(end)) for sign, end in ((">=", low), ("<=", high)) if abs(end) < math.inf),
        *limits,
    ]
    whole = kind in INTEGER_BOUNDS
    ordinary = [f"{value} = FLOOR({value})"] if whole else []
    ordinary += [f"{value} {sign} {limit}" for sign, limit in limits if not _always_met(sign, limit)]
    exact = f"DATATYPE({value}) NOT IN (xsd:float, xsd:double)"
    if whole and {sign[0] for sign, limit in limits if not _always_met(sign, limit)} == {"<", ">"}:
        return " && ".join([f"isNumeric({value})", exact, *ordinary])
    datatypes = f"DATATYPE({value}) IN (xsd:{kind}, xsd:integer)" if kind not in ("integer", "real") else None
    long = [datatypes or f"DATATYPE({value}) IN (xsd:decimal, xsd:integer)"]
    long.append(_matches(value, "[+-]?[0-9]+" if whole else "[+-]?[0-9]*[.]?[0-9]+"))
    long += [f"xsd:double(STR({value})) {sign} {_as_double(limit)}" for sign, limit in limits]
    test = f"IF(isNumeric({value}), {' && '.join([exact, *ordinary])}, {' && '.join(long)})"
    return f"({test} || DATATYPE({value}) = owl:rational)" if kind == "real" and not limits else test


def _always_met(sign: str, limit: str) -> bool:
    """Whether the limit is beyond every integer that SPARQL can hold."""
    return _is_huge(limit) and (operator.gt if sign[0] == "<" else operator.lt)(int(limit), 0)


def _is_huge(limit: str) -> bool:
    return bool(re.fullmatch("[+-]?[0-9]+", limit)) and abs(int(limit)) >= _WIDEST


def _as_double(limit: str) -> str:
    return f"{limit}e0" if _is_huge(limit) else limit


def _matches(value: str, pattern: str) -> str:
    """A pattern of XML Schema matches the whole text."""
    anchored = literal(f"^({pattern})$")
    # SPARQL takes a bad pattern for one that nothing matches, and XML Schema's subtraction for a union.
    usable = pyoxigraph.Store().query(f'ASK {{ BIND(REGEX("", {anchored}) AS ?found) FILTER(BOUND(?found)) }}')
    if not usable or re.search(r"(?<!\\)-\[.*\]\]", pattern):
        raise UnreadableError(f"the pattern {literal(pattern)} is beyond SPARQL's regular expressions")
    return f"REGEX(STR({value}), {anchored})"
