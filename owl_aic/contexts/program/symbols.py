"""Terms as clingo's symbols."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cache

from clingo import Function, Number, String, Symbol, SymbolType, parse_term

from owl_aic.contexts.values import Pick, as_term
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.terms import AIC, Term, iri, is_iri, literal, literal_parts
from owl_aic.model.values import value_of

_IDENTIFIER = re.compile(r"(?!not$)_*[a-z][A-Za-z0-9_']*")
_COMPOUND = AIC + "term"
_LARGEST_NUMBER = 2**31 - 1


def text_symbol(text: str) -> Symbol:
    """`a` and `"a"` are one value, which is a constant wherever it can be."""
    return Function(text) if _IDENTIFIER.fullmatch(text) else String(text)


class Symbols:
    def __init__(self, context: str, pick: Pick) -> None:
        self._context = context
        self.term = cache(lambda symbol: pick(_term(symbol)))
        self._symbol = cache(_symbol)

    def relation(self, name: str, arity: int, positive: bool = True) -> Relation:
        return Relation(self._context, name if positive else "-" + name, arity)

    def fact(self, atom: Symbol) -> Fact:
        row = tuple(map(self.term, atom.arguments))
        return self.relation(atom.name, len(row), atom.positive), row

    def atom(self, fact: Fact) -> Symbol:
        relation, row = fact
        positive = not relation.name.startswith("-")
        return Function(relation.name.removeprefix("-"), [self._symbol(term) for term in row], positive)


def _symbol(term: Term) -> Symbol:
    if is_iri(term):
        return Function("iri", [text_symbol(term[1:-1])])
    if term[-1] == '"' and "\0" not in literal_parts(term).text:
        return text_symbol(literal_parts(term).text)
    if term.endswith(f"^^<{_COMPOUND}>"):
        return parse_term(literal_parts(term).text)
    match value_of(term) if term[0] == '"' else None:
        case ("real", int() | Fraction() as number) if number.denominator == 1 and abs(int(number)) <= _LARGEST_NUMBER:
            return Number(int(number))
    return Function("rdf", [String(term)])  # clingo has no such value, but can pass it on


def _term(symbol: Symbol) -> Term:
    if symbol.type == SymbolType.Number:
        return as_term(symbol.number)
    if symbol.type == SymbolType.String:
        return literal(symbol.string)
    if symbol.type == SymbolType.Function and symbol.positive and symbol.name:
        arguments = symbol.arguments
        if not arguments:
            return literal(symbol.name)
        if len(arguments) == 1 and arguments[0].type == SymbolType.String:
            text = arguments[0].string
            if symbol.name == "iri" and text:
                return iri(text)
            if symbol.name == "rdf" and text.startswith(('"', "_:")):
                return text
    return literal(str(symbol), _COMPOUND)
