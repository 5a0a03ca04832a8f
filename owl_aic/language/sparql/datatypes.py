"""Whether a term is of a datatype, and how to spell it so that it is, where that loses nothing."""

from __future__ import annotations

import re
from decimal import Decimal

from owl_aic.language.lexicon import NUMBER, iri_flaw
from owl_aic.model.terms import RDF, XSD, Term, iri, is_blank, is_iri, is_literal, literal, literal_parts
from owl_aic.model.values import INTEGER_BOUNDS, value_of

_ZONE = "(?:Z|[+-](?:0[0-9]|1[0-3]):[0-5][0-9]|[+-]14:00)?"
_MONTH, _DAY = "(?:0[1-9]|1[0-2])", "(?:0[1-9]|[12][0-9]|3[01])"
_YEARS_MONTHS = "(?:[0-9]+Y)?(?:[0-9]+M)?"
_DAYS_TIME = r"(?:[0-9]+D)?(?:T(?=[0-9])(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9]+(?:\.[0-9]+)?S)?)?"
_IN_NAME = r"\w.\-\u00b7\u0300-\u036f"
# The forms of the datatypes whose values `value_of` does not check.
_FORMS = {
    XSD + "duration": f"-?P(?=.){_YEARS_MONTHS}{_DAYS_TIME}",
    XSD + "yearMonthDuration": f"-?P(?=.){_YEARS_MONTHS}",
    XSD + "dayTimeDuration": f"-?P(?=.){_DAYS_TIME}",
    XSD + "gMonth": f"--{_MONTH}{_ZONE}",
    XSD + "gDay": f"---{_DAY}{_ZONE}",
    XSD + "gMonthDay": f"--(?!02-3|0[469]-31|11-31){_MONTH}-{_DAY}{_ZONE}",
    XSD + "normalizedString": r"[^\t\r\n]*",
    XSD + "token": r"(?:[^ \t\r\n]++(?: [^ \t\r\n]++)*+)?",
    XSD + "language": "[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*",
    XSD + "Name": rf"(?:[^\W\d]|:)[{_IN_NAME}:]*",
    XSD + "NCName": rf"[^\W\d][{_IN_NAME}]*",
    XSD + "NMTOKEN": f"[{_IN_NAME}:]+",
}
_STRING, _ANY_URI, _LANGUAGE_STRING = XSD + "string", XSD + "anyURI", RDF + "langString"
_INTEGERS = frozenset(XSD + name for name in INTEGER_BOUNDS)
_FLOATING = {XSD + "float": (Decimal("3.4e38"), 7), XSD + "double": (Decimal("1.7e308"), 15)}  # range, and digits
_NUMBERS = {*_INTEGERS, *_FLOATING, XSD + "decimal"}
# "Note:x" and "ex:thing" are IRIs to a parser, but hardly to their authors.
_MEANT_AS_IRI = re.compile(r"(?i)[a-z][a-z0-9+.-]*://|(?:urn|mailto|tel|doi|tag|geo|info|did):")
_SPACE = " \t\r\n"
_MOST_DIGITS = 400


def has_datatype(term: Term, datatype: Term) -> bool:
    """Whether the term is a literal of just this datatype, in a form that the datatype allows."""
    if not is_literal(term):
        return False
    text, own, language = literal_parts(term)
    if own != datatype[1:-1]:
        return False
    if own == _LANGUAGE_STRING:
        return language is not None
    return bool(re.fullmatch(_FORMS[own], text)) if own in _FORMS else value_of(term) is not None


def respelled(term: Term, datatype: Term) -> Term | None:
    """The same thing as a literal of the datatype. None if it is one already, or if something would be lost."""
    target = datatype[1:-1]
    if is_blank(term) or not is_iri(datatype) or has_datatype(term, datatype):
        return None
    if is_iri(term):
        return literal(term[1:-1], target) if target in (_STRING, _ANY_URI) else None
    text, own, language = literal_parts(term)
    # A language tag says more than the text does, and so does a datatype of somebody's own on a number: it is a unit.
    is_a_word = target == _STRING and not language and not NUMBER.match(text.strip(_SPACE))
    if not own.startswith(XSD) and not is_a_word:
        return None
    spellings = (literal(spelling, target) for spelling in _spellings(text, target))
    return next((spelling for spelling in spellings if has_datatype(spelling, datatype)), None)


def as_iri(term: Term) -> Term | None:
    """The IRI that a text spells, if it plainly is one."""
    if not is_literal(term):
        return None
    text, own, _ = literal_parts(term)
    text = text.strip(_SPACE)
    return iri(text) if own in (_STRING, _ANY_URI) and _MEANT_AS_IRI.match(text) and not iri_flaw(text) else None


def as_text(term: Term) -> Term | None:
    """The text of an IRI."""
    return literal(term[1:-1]) if is_iri(term) else None


def _spellings(text: str, target: str) -> list[str]:
    """The texts that say what this one does, the nearest first."""
    trimmed = text.strip(_SPACE)
    if target == XSD + "boolean":
        return [trimmed.lower()]
    if target not in _NUMBERS:
        is_text = value_of(literal(" ", target)) is not None and target not in _FORMS
        return [text] if is_text else [trimmed]
    if not NUMBER.fullmatch(trimmed) or len(trimmed.lower().partition("e")[2]) > 4:
        return [trimmed]
    number = Decimal(trimmed)
    if target in _FLOATING:
        # Measurements are rounded by nature, but a whole number may be an identifier, which must keep its digits.
        greatest, digits = _FLOATING[target]
        loses_digits = trimmed.lstrip("+-").isdigit() and len(trimmed.strip("+-0")) > digits
        return [] if loses_digits or abs(number) > greatest else [trimmed]
    if abs(number.adjusted()) > _MOST_DIGITS:
        return [trimmed]
    plain = format(number, "f")
    whole, _, fraction = plain.partition(".")
    return [trimmed, plain if fraction.strip("0") else whole]
