"""Hints for those who write a rule as they would in SWRL, SPARQL or Prolog.

A hint is only ever added to an error or a warning, so none can change what a valid file means.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from owl_aic.language.source import Scanner
from owl_aic.model.errors import Location, RuleError

SWRL_BUILT_INS = "http://www.w3.org/2003/11/swrlb#"

_IMPLICATION = "what SWRL writes as `A(?x) -> B(?x)` is `rule NAME A(?x), not B(?x) => add B(?x) .`"
_FILTER = "a filter is a literal like any other, in lower case and after a comma: `age(?x, ?n), filter(?n > 17)`"
_NEGATION = "negation is `not`, in lower case: `not B(?x)`, or `not { p(?x, ?y), B(?y) }`"
_NOT_EXISTS = r"(?i:(filter\s*\(?\s*)?not\s+exists|minus\s*\{)"
_TERM = r'([?$]\w+|"[^"\n]*"|[\w:.]+)'

# By what the text starts with, at a place of each kind.
AT_A_STATEMENT = {
    r"[^\n]*\)\s*(->|→|:-)": _IMPLICATION,
    r"(?i:select|ask|construct)\b": "a query goes into a rule: `rule NAME sparql { ... } .`",
}
AT_A_LITERAL = {
    _NOT_EXISTS: _NEGATION,
    r"NOT\b|Not\s|!|\\\+|¬": _NEGATION,
    r"(FILTER|Filter)\b": _FILTER,
    rf"{_TERM}\s*(!=|<>|≠)": (
        "write `not sameAs(?x, ?y)` for individuals that are not known to be the same, "
        "and `filter(?x != ?y)` for values or names"
    ),
    rf"{_TERM}\s*(<=?\s*[?$\d\"]|[>=])": "a comparison goes into a filter: `filter(?n > 17)`",
    r"[?$]\w+\s+[\w:<]": "write a triple as an atom, `C(?x)` or `p(?x, ?y)`, or put SPARQL into `sparql { ... }`",
}
AFTER_A_LITERAL = {
    r"\^|∧|&|(?i:and)\b": "literals are joined by commas: `A(?x), B(?x)`",
    r"->|→|:-": f"the arrow is `=>`, and actions follow it; {_IMPLICATION}",
    _NOT_EXISTS: _NEGATION,
    r"(?i:filter)\b": _FILTER,
}

_COMPARISONS = {
    "equal": "=",
    "notEqual": "!=",
    "lessThan": "<",
    "lessThanOrEqual": "<=",
    "greaterThan": ">",
    "greaterThanOrEqual": ">=",
}
_ARITHMETIC = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}


@contextmanager
def hinting(scanner: Scanner, hints: Mapping[str, str]) -> Iterator[None]:
    """If reading fails, add the first hint whose pattern fits the text at which it began."""
    start = scanner.position
    try:
        yield
    except RuleError as error:
        for pattern, hint in hints.items():
            if re.compile(pattern).match(scanner.text, start):
                place = Location(error.file, error.line, error.column)
                raise RuleError(f"{error.message}\n  {hint}", place) from None
        raise


def for_built_in(name: str) -> str:
    """What to write in place of one of SWRL's built-ins."""
    if name in _ARITHMETIC:
        instead = f"`bind(?b {_ARITHMETIC[name]} ?c AS ?a)`"
    elif name in _COMPARISONS:
        instead = f"`filter(?a {_COMPARISONS[name]} ?b)`"
    else:
        instead = "a SPARQL expression, such as `filter(CONTAINS(?a, ?b))`"
    return f"; rules have no SWRL built-ins, so write {instead}"
