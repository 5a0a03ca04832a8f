"""The class expressions of rules. Until their names are resolved they are drafts, whose leaves are as written."""

from __future__ import annotations

import re
from collections.abc import Mapping

from owl_aic.language.lexicon import Constant, Name, NameForm, read_constant, read_name, write_argument, write_term
from owl_aic.language.source import Scanner
from owl_aic.model.terms import XSD, Term
from owl_aic.owl.manchester import manchester
from owl_aic.owl.manchester_grammar import Grammar
from owl_aic.owl.tree import Node

Expression = Name | Node

_FLOAT = re.compile(r"([+-]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)[fF]\b")


class _RuleGrammar(Grammar[Name | Constant]):
    _scanner: Scanner

    def name(self, wanted: str) -> Name:
        return read_name(self._scanner, wanted)

    def literal(self) -> Constant | None:
        start = self._scanner.position
        if found := self._scanner.take(_FLOAT):
            return Constant(found[1], Name(NameForm.IRI, XSD + "float"), span=self._scanner.since(start))
        return read_constant(self._scanner, '"')


def read_bracketed(scanner: Scanner) -> Expression:
    draft = _RuleGrammar(scanner).bracketed()
    assert not isinstance(draft, Constant)  # a literal is read only inside a construct
    return draft


def read_whole_expression(scanner: Scanner) -> Expression:
    draft = _RuleGrammar(scanner).expression()
    if not scanner.at_end:
        raise scanner.expected("`and`, `or` or the end of the class expression")
    assert not isinstance(draft, Constant)
    return draft


def write_expression(expression: Expression, prefixes: Mapping[str, str]) -> str:
    """Manchester text that reads back as the expression, in a file that declares these prefixes."""

    def spell(kind: str, leaf: Term | Name | Constant) -> str:
        return write_term(leaf, prefixes) if isinstance(leaf, str) else write_argument(leaf, prefixes)

    return manchester(expression, spell)
