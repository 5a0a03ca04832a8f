"""Parsing with pyoxigraph, for Turtle, TriG, N-Triples, N-Quads and JSON-LD.

Having pyoxigraph print many statements at once, and splitting its lines, is twice as fast as asking each statement for
its terms. It parses leniently, since files that other tools read have IRIs with a space, a second `#` or a stray `%`.
So each distinct term is checked here.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import pyoxigraph
from pyoxigraph import RdfFormat

from owl_aic.documents import bounds
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.long_literals import LongLiterals
from owl_aic.documents.syntaxes.parsed import LANGUAGE, Blanks, Parsed, checked_iri, checked_language
from owl_aic.model.errors import InputError, Location
from owl_aic.model.iris import ABSOLUTE
from owl_aic.model.terms import ABSOLUTE_IRI, Term, Triple
from owl_aic.owl.gaps import Gap, LostKey

STRING = (  # of Turtle
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?:[^"\\]++|\\.)*+"|'
    r"'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?:[^'\\]++|\\.)*+'"
)

_BATCH = 5_000
_GENERATED = re.compile(r"_:[0-9a-f]{20,32}")
_USUAL_IRI = re.compile(f"<{ABSOLUTE_IRI.pattern}>")
_POSITION = re.compile(r"Parser error (?:at|between) line [^:]*: ")
_PRINTED = re.compile(r'<<\(|\)>>|"(?:[^"\\]++|\\.)*+"(?:\^\^<[^>]*+>|\S*+)|<[^>]*+>\S*+|\S++')
_BRACKET = re.compile(rf"""(?:[^<>"'#\\\[\]()]++|<[^<>]*+>|{STRING}|#[^\r\n]*+|\\.)*+(<<|>>|.|\Z)""", re.DOTALL)


class _IrregularError(ValueError):
    """A line cannot be cut into terms at its spaces."""


class _Terms(dict[str, Term]):
    """Checks each distinct term once, and gives one string for all its uses."""

    def __init__(self, source: Source, long_literals: LongLiterals | None) -> None:
        super().__init__()
        self.source, self._long_literals = source, long_literals
        self.blanks = Blanks(source.text)

    @cached_property
    def _lookalikes(self) -> set[str]:
        return set(_GENERATED.findall(self.source.text))

    def __missing__(self, text: str) -> Term:
        term = self._long_literals.restored(text) if self._long_literals else text
        if text[0] == "_":
            if " " in text:
                raise _IrregularError
            # pyoxigraph gives an unlabelled node a random label.
            generated = _GENERATED.fullmatch(text) and text not in self._lookalikes
            term = self.blanks.fresh() if generated else self.blanks.labelled(text[2:])
        elif text[0] != '"':
            if not _USUAL_IRI.fullmatch(text):
                self._check(text)
        elif text[-1] == ">":
            self._check(text[text.rfind('"^^<') + 3 :])
        elif text[-1] != '"':
            tag = text[text.rfind('"') + 2 :]
            if not LANGUAGE.fullmatch(tag):
                checked_language(tag or " ", self.source, self.source.text.find(tag))
        self[text] = term
        return term

    def _check(self, term: str) -> None:
        if term[0] != "<" or term[-1] != ">" or term.startswith("<<("):
            raise _IrregularError
        checked_iri(term[1:-1], self.source)
        if not ABSOLUTE.match(term, 1):
            raise self.source.error(f"the IRI {term} is not absolute", self.source.text.find(term[1:-1]))


def parse(source: Source, syntax: RdfFormat) -> Parsed:
    if syntax != RdfFormat.JSON_LD:
        _check_nesting(source)
    try:
        return _QuadReader(source, syntax, None).read()
    except MemoryError as error:
        if not _is_full_buffer(error):
            raise
    long_literals = LongLiterals(source, None if syntax == RdfFormat.JSON_LD else STRING)
    try:
        return _QuadReader(source.with_text(long_literals.text), syntax, long_literals).read()
    except MemoryError as error:
        raise (long_literals.too_long() if _is_full_buffer(error) else error) from None


def _is_full_buffer(error: MemoryError) -> bool:
    return "buffer" in str(error)


class _QuadReader:
    def __init__(self, source: Source, syntax: RdfFormat, long_literals: LongLiterals | None) -> None:
        self._source, self._syntax = source, syntax
        self._terms = _Terms(source, long_literals)
        self._parsed = Parsed([], self._terms.blanks)
        self._undefined_keys: set[str] = set()

    def read(self) -> Parsed:
        source, parsed = self._source, self._parsed
        try:
            quads = pyoxigraph.parse(source.text, self._syntax, base_iri=source.base, lenient=True)
            for lines in self._printed(quads):
                try:
                    self._split(lines)
                except (InputError, ValueError, IndexError):
                    self._scan(lines)
        except SyntaxError as error:
            raise self._syntax_error(error) from None
        except (ValueError, IndexError):
            self._refuse_strictly()
            raise source.error(f"not valid {self._syntax.name}: a name has a character that it cannot have") from None
        parsed.prefixes = dict(quads.prefixes)
        if keys := sorted(self._undefined_keys):
            text = f"{source.name}: no @context defines the keys {', '.join(keys[:10])}, so their values are not read"
            parsed.warnings.append(Gap.of(*(LostKey(text, key) for key in keys)))
        return parsed

    def _printed(self, quads: Iterator[Any]) -> Iterator[list[str]]:
        while True:
            output = _BoundedOutput(self._source)
            pyoxigraph.serialize(islice(quads, _BATCH), output, RdfFormat.N_QUADS)
            if not output.tell():
                return
            yield output.getvalue().decode().split(" .\n")[:-1]

    def _split(self, lines: list[str]) -> None:
        """The quick way, for lines whose only spaces are between terms and in literals."""
        terms = self._terms
        rows = [line.split(" ", 2) for line in lines]
        if not self._syntax.supports_datasets:
            self._parsed.triples += [(terms[s], terms[p], terms[o]) for s, p, o in rows]
            return
        triples: list[Triple] = []
        graphs: list[Term] = []
        for subject, predicate, rest in rows:
            value, _, graph = rest.rpartition(" ")
            if not value or '"' in graph:
                value, graph = rest, ""
            triples.append((terms[subject], terms[predicate], terms[value]))
            graphs.append(graph and terms[graph])
        self._parsed.triples += triples
        self._parsed.graphs += graphs

    def _scan(self, lines: list[str]) -> None:
        for line in lines:
            words = _PRINTED.findall(line)
            if self._syntax == RdfFormat.JSON_LD and words[1][0] == "<" and not ABSOLUTE.match(words[1], 1):
                self._undefined_keys.add(words[1][1:-1])  # JSON-LD drops it in silence; the lenient parser does not
                continue
            subject, predicate, value, *graph = self._terms_of(words)
            if len(graph) > self._syntax.supports_datasets:
                raise _IrregularError
            self._parsed.triples.append((subject, predicate, value))
            if self._syntax.supports_datasets:
                self._parsed.graphs.append(graph[0] if graph else "")

    def _terms_of(self, words: list[str]) -> list[Term]:
        found: list[Term] = []
        for word in words:
            if word == ")>>":
                subject, predicate, value = found[-3:]
                found[-3:] = [self._parsed.blanks.quoting((subject, predicate, value))]
            elif word != "<<(":
                found.append(self._terms[word])
        return found

    def _syntax_error(self, error: SyntaxError) -> InputError:
        cause = _POSITION.sub("", error.msg)[:300]
        place = Location(self._source.name, error.lineno, error.offset)
        return InputError(f"not valid {self._syntax.name}: {cause}", place)

    def _refuse_strictly(self) -> None:
        """Find the place of a bad name, which the lenient parser lets through."""
        try:
            for _ in pyoxigraph.parse(self._source.text, self._syntax, base_iri=self._source.base):
                pass
        except SyntaxError as error:
            raise self._syntax_error(error) from None


class _BoundedOutput(io.BytesIO):
    """Takes a batch of lines, unless a long prefix or subject makes them far longer than the file."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > _BATCH * bounds.LONG_IRI:
            self._source.growth.add(len(data))
        return super().write(data)


def _check_nesting(source: Source) -> None:
    """pyoxigraph recurses on triple terms, and the process dies if they are too deep."""
    text = source.text
    if text.count("[") + text.count("(") <= bounds.MAX_DEPTH and text.count("<<") <= bounds.MAX_TERM_DEPTH:
        return
    brackets = triple_terms = 0
    for found in _BRACKET.finditer(text):
        mark = found[1]
        if mark in ("", '"', "'"):  # the end, or a mistake that the parser will explain
            return
        brackets += {"[": 1, "(": 1, "]": -1, ")": -1}.get(mark, 0)
        triple_terms = max(triple_terms + {"<<": 1, ">>": -1}.get(mark, 0), 0)
        if brackets > bounds.MAX_DEPTH:
            raise source.error(f"brackets nest deeper than the limit of {bounds.MAX_DEPTH:,}", found.start(1))
        if triple_terms > bounds.MAX_TERM_DEPTH:
            raise source.error(f"triple terms nest deeper than the limit of {bounds.MAX_TERM_DEPTH}", found.start(1))
