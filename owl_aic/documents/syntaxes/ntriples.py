"""Reading N-Triples, a run of lines at a time. Plain lines (see `lines`) are split; pyoxigraph reads the others."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pyoxigraph import RdfFormat

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.lines import Lines, Run
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed
from owl_aic.model.errors import InputError, Location
from owl_aic.model.terms import ABSOLUTE_IRI, XSD, Term, Triple

RUN_LENGTH = 1 << 15  # characters: short enough to edit as a whole, and to stay in the processor's cache

# Terms as `model.terms` spells them. This may refuse a valid term, which only costs time, but takes no invalid one.
_IRI = f"<{ABSOLUTE_IRI.pattern}+>"
_STRING = r'"(?:[^"\\\x00-\x1f\x7f\ufffe\uffff]++|\\[btnfr"\\])*+"'
_LITERAL = rf"{_STRING}(?:@[a-z]+(?:-[a-z0-9]+)*|\^\^(?!<{re.escape(XSD)}string>){_IRI})?"
_PLAIN_TERM = re.compile(rf"{_IRI}|{_LITERAL}|_:[A-Za-z0-9_]+")
_PLAIN_IRI = re.compile(_IRI)


class _PlainTerms(dict[str, Term]):
    """Gives one string for all uses of a term, and raises KeyError for a text that is not a plain term."""

    def __init__(self, pattern: re.Pattern[str], blanks: Blanks) -> None:
        super().__init__()
        self._is_plain, self._blanks = pattern.fullmatch, blanks

    def __missing__(self, text: str) -> Term:
        if not self._is_plain(text):
            raise KeyError(text)
        if text[0] == "_":
            self._blanks.labelled(text[2:])
        self[text] = text
        return text


def parse(source: Source) -> Parsed:
    return Reader(source, RdfFormat.N_TRIPLES).read()


class Reader:
    def __init__(self, source: Source, syntax: RdfFormat) -> None:
        self._source, self._syntax = source, syntax
        self._parsed = Parsed([], Blanks(""))  # every node of these syntaxes has a label
        self._terms = _PlainTerms(_PLAIN_TERM, self._parsed.blanks)
        self._predicates = _PlainTerms(_PLAIN_IRI, self._parsed.blanks)
        self._lines = Lines(self._parsed.triples, [], source.newline)

    def read(self) -> Parsed:
        triples = self._parsed.triples
        for text in self._texts():
            start = len(triples)
            plain = self._split(text)
            triples += self._parse(text) if plain is None else plain
            self._lines.runs.append(Run(start, len(triples), text if plain is None else None))
        self._parsed.lines = self._lines
        return self._parsed

    def _texts(self) -> Iterator[str]:
        text, start = self._source.text, 0
        while start < len(text):
            stop = text.find(self._source.newline[-1], start + RUN_LENGTH) + 1 or len(text)
            yield text[start:stop]
            start = stop

    def _split(self, text: str) -> list[Triple] | None:
        """The triples of these lines, or None unless they are all plain."""
        *lines, rest = text.split(" ." + self._source.newline)
        if rest:
            return None
        terms, predicates = self._terms, self._predicates
        try:
            triples = [(terms[s], predicates[p], terms[o]) for s, p, o in [line.split(" ", 2) for line in lines]]
        except (KeyError, ValueError):
            return None
        has_literal_subject = min(lines)[0] == '"'  # a quote sorts before `<` and `_`
        return None if has_literal_subject else triples

    def _parse(self, text: str) -> list[Triple]:
        try:
            part = oxigraph.parse(self._source.with_text(text), self._syntax)
        except InputError as error:
            before = sum(earlier.count(self._source.newline[-1]) for earlier in self._lines)
            line = error.line and before + error.line
            raise InputError(error.message, Location(error.file, line, error.column)) from None
        self._parsed.blanks.nodes |= part.blanks.nodes
        self._parsed.blanks.labels |= part.blanks.labels
        term, predicate = self._terms.setdefault, self._predicates.setdefault
        return [(term(s, s), predicate(p, p), term(o, o)) for s, p, o in part.triples]
