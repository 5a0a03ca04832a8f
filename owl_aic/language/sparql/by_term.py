"""SPARQL that tells literals apart by their spelling, as RDF does.

pyoxigraph holds `"01"^^xsd:int` as the integer 1. So a literal that it would rewrite is given to it *disguised*, under
a datatype that it does not know, and patterns match it as the term that it is. An expression takes the disguise off,
except where it is about the term itself, as `STR`, `DATATYPE` and `sameTerm` are.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import pyoxigraph as ox

from owl_aic.language.lexicon import Constant, Name, Variable
from owl_aic.language.sparql.functions import FUNCTIONS
from owl_aic.language.sparql.query import resolved_text
from owl_aic.language.sparql.store import SPELLING_FUNCTIONS, Node, Speller, to_node
from owl_aic.language.sparql.syntax import Token, Word, join_words
from owl_aic.language.vocabulary import RuleNames
from owl_aic.model.terms import AIC, XSD, Term, is_literal

ARGUMENT = ox.NamedNode(AIC + "argument")

_DISGUISE = f"{AIC}spelling:"
_VALUE = ox.NamedNode(AIC + "value")
_ABOUT_TERMS = {"STR", "DATATYPE", "SAMETERM", "BOUND", "COUNT", "SAMPLE", *FUNCTIONS}
_OPENS_EXPRESSION = ("FILTER", "BIND", "SELECT", "GROUP", "HAVING", "ORDER")


def disguised(term: Term) -> Term:
    if term[-1] != ">" or not is_literal(term) or not _is_rewritten(term):
        return term
    quoted, _, datatype = term.rpartition("^^<")
    return f"{quoted}^^<{_DISGUISE}{datatype}"


def _undisguised(term: Term) -> Term:
    quoted, found, datatype = term.rpartition(f'"^^<{_DISGUISE}')
    return f'{quoted}"^^<{datatype}' if found and '"' not in datatype else term


@lru_cache(1 << 17)
def _is_rewritten(term: Term) -> bool:
    if f'"^^<{XSD}' not in term:
        return False
    store = ox.Store()
    store.add(ox.Quad(_VALUE, _VALUE, to_node(term)))
    return str(next(iter(store)).object) != term


class TermSpeller(Speller):
    """Goes with the text that `term_text` makes."""

    def __init__(self) -> None:
        super().__init__(_undisguised)
        self.functions[_VALUE] = self._value

    def node(self, term: Term) -> Node:
        return to_node(disguised(term))

    def _value(self, node: Node) -> Node:
        is_disguised = isinstance(node, ox.Literal) and node.datatype.value.startswith(_DISGUISE)
        return to_node(self.term(node)) if is_disguised else node


def solutions(
    store: ox.Store, text: str, variables: Sequence[str], given: Iterable[tuple[Term, ...]]
) -> Iterator[tuple[Term | None, ...]]:
    """Run a query once for each row of values for the first of its variables, which are named without the `?`."""
    speller = TermSpeller()
    nodes: list[Node] = []
    speller.functions[ARGUMENT] = lambda index: nodes[int(index.value)]
    for row in given:
        nodes[:] = map(speller.node, row)
        values: Any = dict(zip(map(ox.Variable, variables), nodes, strict=False))
        found: Any = store.query(text, custom_functions=speller.functions, substitutions=values)
        for solution in found:
            rest = (solution[name] for name in variables[len(row) :])
            yield *row, *(None if node is None else speller.term(node) for node in rest)


@dataclass
class _Braces:
    """Where a token stands within one pair of braces: after which keyword, and in the brackets of which calls."""

    keyword: str | None = None
    calls: list[str] = field(default_factory=list)


def term_text(
    tokens: Sequence[Token], names: RuleNames, prebound: Sequence[str] = (), *, in_expression: bool = False
) -> str:
    """The tokens as text for pyoxigraph. An expression gets the value of a `prebound` variable from `ARGUMENT`."""
    texts = [token.text if isinstance(token, Word) else resolved_text([token], names) for token in tokens]
    words = list(texts)
    nesting = [_Braces("SELECT", [""]) if in_expression else _Braces()]
    for index, token in enumerate(tokens):
        here, before = nesting[-1], texts[index - 1] if index else "("
        if isinstance(token, Word):
            _follow(nesting, token.text, before)
            continue
        if isinstance(token, Name) or before == "AS":
            continue
        after = texts[index + 1] if index + 1 < len(texts) else ")"
        is_argument = before in ("(", ",", "DISTINCT") and after in (")", ",", "AS")
        call = here.calls[-1] if here.calls and is_argument else None
        is_evaluated = bool(here.calls) or here.keyword == "ORDER"
        as_term = not is_evaluated or call in _ABOUT_TERMS or (is_argument and after == "AS")
        if call == "DATATYPE":
            words[index - 2] = SPELLING_FUNCTIONS[call]
        if isinstance(token, Constant) and as_term:
            words[index] = disguised(texts[index])
        if isinstance(token, Variable) and is_evaluated:
            if token.name in prebound and call == "BOUND":
                words[index - 2], words[index] = "COALESCE", "true"
            elif token.name in prebound:
                words[index] = f"{ARGUMENT}({prebound.index(token.name)})"
            if not as_term:
                words[index] = f"{_VALUE}({words[index]})"
    return join_words(words)


def _follow(nesting: list[_Braces], word: str, before: str) -> None:
    """Keep track of whether the tokens are those of a pattern or of an expression."""
    here = nesting[-1]
    if word == "{":
        if not here.calls:
            here.keyword = None
        nesting.append(_Braces())
    elif word == "}":
        nesting.pop()
    elif word == "(" and here.keyword:
        here.calls.append(before)
    elif word == ")" and here.calls:
        here.calls.pop()
        if not here.calls and here.keyword in ("FILTER", "BIND"):
            here.keyword = None
    elif not here.calls and word in (*_OPENS_EXPRESSION, "VALUES"):
        here.keyword = None if word == "VALUES" else word
