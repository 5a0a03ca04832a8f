"""Axioms as text in OWL's functional-style syntax, for files and for the reasoners."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl_aic.model.terms import Term
from owl_aic.owl.tree import NUMBER, Axiom, Expression, Node, arguments

_WITHOUT_KEYWORD = {"Facet": "{}", "ObjectKeys": "({})", "DataKeys": "({})"}


def functional(axiom: Axiom, spell: Callable[[Term], str]) -> str:
    """The text of an axiom, in which `spell` writes each term."""

    def text(kind: str, expression: Expression) -> str:
        if isinstance(expression, str):
            return expression if kind == NUMBER else spell(expression)
        return construct(expression, text)

    return construct(axiom.node, text, [functional(annotation, spell) for annotation in axiom.annotations])


def construct(node: Node, text: Callable[[str, Expression], str], annotations: Iterable[str] = ()) -> str:
    """One constructor around its arguments. `text` writes each of those, given the kind of its place."""
    inner = " ".join([*annotations, *(text(kind, argument) for kind, argument in arguments(node))])
    return _WITHOUT_KEYWORD[node.kind].format(inner) if node.kind in _WITHOUT_KEYWORD else f"{node.kind}({inner})"


def quoted(text: str) -> str:
    """A string in functional or Manchester syntax, which have only two escapes."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
