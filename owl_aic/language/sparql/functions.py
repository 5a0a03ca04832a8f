"""The functions that rules have besides SPARQL's own. Each takes terms, and gives a term or None for an error."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import lru_cache

from owl_aic.language.lexicon import Constant, Name
from owl_aic.language.sparql import datatypes, patterns
from owl_aic.language.sparql.syntax import CLOSE, OPEN, Token, split
from owl_aic.language.vocabulary import RuleNames
from owl_aic.model.terms import AIC, XSD, Term, is_blank, is_iri, literal, literal_parts

TRUE, FALSE = literal("true", XSD + "boolean"), literal("false", XSD + "boolean")
_MATCHES = f"<{AIC}matches>"


@lru_cache(1 << 16)
def _has_datatype(term: Term, datatype: Term) -> Term:
    return TRUE if datatypes.has_datatype(term, datatype) else FALSE


def _respelled(term: Term, datatype: Term, *others: Term) -> Term | None:
    """In the first of the datatypes that it can be respelt in, unless it has one of them."""
    wanted = (datatype, *others)
    if any(datatypes.has_datatype(term, each) for each in wanted):
        return None
    return next(filter(None, (datatypes.respelled(term, each) for each in wanted)), None)


def _matches(term: Term, pattern: Term, flags: Term = '""') -> Term | None:
    if is_blank(term):
        return FALSE
    try:
        return TRUE if patterns.found_in(_text(term), _text(pattern), _text(flags)) else FALSE
    except ValueError:
        return None


def _text(term: Term) -> str:
    return term[1:-1] if is_iri(term) else literal_parts(term).text


FUNCTIONS: dict[Term, Callable[..., Term | None]] = {
    f"<{AIC}hasDatatype>": _has_datatype,
    f"<{AIC}respelled>": _respelled,
    f"<{AIC}asIRI>": datatypes.as_iri,
    f"<{AIC}asText>": datatypes.as_text,
    _MATCHES: _matches,
}


def check_calls(tokens: Sequence[Token], names: RuleNames) -> None:
    """Refuse a call of one of these functions that could only fail."""
    for index, token in enumerate(tokens[:-1]):
        if isinstance(token, Name) and tokens[index + 1] == OPEN and names.term(token) in FUNCTIONS:
            arguments = split(_inside(tokens[index + 1 :]), ",")
            signature = _signature(names.term(token))
            try:
                signature.bind(*filter(None, arguments))
            except TypeError:
                raise token.span.error(f"{token} takes ({', '.join(signature.parameters)})") from None
            texts = [each[0].text for each in arguments[1:] if len(each) == 1 and isinstance(each[0], Constant)]
            if names.term(token) == _MATCHES and len(texts) == len(arguments) - 1:
                try:
                    patterns.compiled(*texts)
                except ValueError as flaw:
                    raise token.span.error(str(flaw)) from None


@lru_cache
def _signature(name: Term) -> inspect.Signature:
    return inspect.signature(FUNCTIONS[name])


def _inside(tokens: Sequence[Token]) -> tuple[Token, ...]:
    """What the first bracket encloses."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token == OPEN) - (token == CLOSE)
        if not depth:
            return tuple(tokens[1:index])
    return ()
