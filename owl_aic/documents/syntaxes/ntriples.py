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
from owl_aic.model.terms import ABSOLUTE_IRI, XSD, Term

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
    return LineReader(source, RdfFormat.N_TRIPLES).read()


class LineReader:
    def __init__(self, source: Source, syntax: RdfFormat) -> None:
        self._source, self._syntax = source, syntax
        self._parsed = Parsed([], Blanks(""))  # every node of these syntaxes has a label
        self._terms = _PlainTerms(_PLAIN_TERM, self._parsed.blanks)
        self._predicates = _PlainTerms(_PLAIN_IRI, self._parsed.blanks)
        self._lines = Lines(self._parsed.triples, self._parsed.graphs, [], source.newline)

    def read(self) -> Parsed:
        triples = self._parsed.triples
        for text in self._texts():
            start = len(triples)
            is_plain = self._split(text)
            if not is_plain:
                self._parse(text)
            self._lines.runs.append(Run(start, len(triples), None if is_plain else text))
        self._parsed.lines = self._lines
        return self._parsed

    def _texts(self) -> Iterator[str]:
        content = self._source.content
        for text in [content] if isinstance(content, str) else content:  # pieces end with a line end
            start = 0
            while start < len(text):
                stop = text.find(self._source.newline[-1], start + RUN_LENGTH) + 1 or len(text)
                yield text[start:stop]
                start = stop

    def _split(self, text: str) -> bool:
        """Take the statements of these lines, if they are all plain."""
        *lines, rest = text.split(" ." + self._source.newline)
        if rest or min(lines).startswith('"'):  # a literal as a subject would sort first
            return False
        terms, predicates = self._terms, self._predicates
        rows = [line.split(" ", 2) for line in lines]
        try:
            graphs = self._cut_graphs(rows) if self._syntax.supports_datasets else []
            self._parsed.triples += [(terms[s], predicates[p], terms[o]) for s, p, o in rows]
        except (LookupError, ValueError):
            return False
        self._parsed.graphs += graphs
        return True

    def _cut_graphs(self, rows: list[list[str]]) -> list[Term]:
        """Take the graph, if there is one, off the last part of each row."""
        graphs = []
        for row in rows:
            value, _, graph = row[2].rpartition(" ")
            if value and '"' not in graph:
                row[2] = value
                graphs.append(self._terms[graph])
            else:
                graphs.append("")
        return graphs

    def _parse(self, text: str) -> None:
        try:
            part = oxigraph.parse(self._source.with_text(text), self._syntax)
        except InputError as error:
            before = sum(earlier.count(self._source.newline[-1]) for earlier in self._lines)
            line = error.line and before + error.line
            raise InputError(error.message, Location(error.file, line, error.column)) from None
        self._parsed.blanks.nodes |= part.blanks.nodes
        self._parsed.blanks.labels |= part.blanks.labels
        self._parsed.blanks.quoted |= part.blanks.quoted
        term, predicate = self._terms.setdefault, self._predicates.setdefault
        self._parsed.triples += [(term(s, s), predicate(p, p), term(o, o)) for s, p, o in part.triples]
        self._parsed.graphs += [graph and term(graph, graph) for graph in part.graphs]
