"""Terms as people read them: with prefixes and labels."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from owl_aic.contexts.values import shown as as_shown
from owl_aic.language import write_term
from owl_aic.model.rules import question_of
from owl_aic.model.terms import PREFIXES, Term, is_iri, is_literal, literal, literal_parts, local_name

_LONGEST = 200

Labels = Mapping[Term, Sequence[Term]]


class TermNames:
    """The `spare` prefixes, of the rules or a query, serve where the input has none, as in N-Triples."""

    def __init__(self, own: Mapping[str, str], spare: Mapping[str, str], labels: Callable[[], Labels]) -> None:
        self.prefixes = {**PREFIXES, **{n: space for n, space in spare.items() if space not in own.values()}, **own}
        self._namespaces = tuple(self.prefixes.values())
        self._find_labels = labels
        self._short: dict[Term, str] = {}

    def short(self, term: Term) -> str:
        term = as_shown(term)
        if (text := self._short.get(term)) is None:
            shortens = term.startswith(self._namespaces, 1) if is_iri(term) else is_literal(term)
            text = write_term(term, self.prefixes, bare=False) if shortens else term
            if (question := question_of(term)) is not None:
                text = f"ask {literal(question)}"
            self._short[term] = text = clipped(text) if is_literal(term) else text
        return text

    def labelled(self, term: Term) -> str:
        label = self.label(term)
        return f"{self.short(term)} ({label})" if label else self.short(term)

    def label(self, term: Term) -> str | None:
        """None also where the label only spells out the name."""
        if term not in self._labels:
            return None
        label = literal_parts(min(self._labels[term], key=_preference)).text
        return None if is_iri(term) and _letters(label) == _letters(local_name(term)) else clipped(label)

    @cached_property
    def _labels(self) -> Labels:
        return self._find_labels()


def _preference(label: Term) -> tuple[bool, Term]:
    """English, or no language, before the others."""
    return (literal_parts(label).language or "en").partition("-")[0] != "en", label


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def clipped(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 40]} ... {text[-30:]}"
