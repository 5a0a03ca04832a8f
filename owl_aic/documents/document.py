"""A file, read."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from owl_aic.documents import syntaxes
from owl_aic.documents.graphs import Statements
from owl_aic.documents.removal import occurrences
from owl_aic.documents.source import PathLike, Source, read_source
from owl_aic.documents.syntaxes.parsed import Parsed, unused_label
from owl_aic.model.terms import Term, Triple


@dataclass(frozen=True, eq=False)
class Document:
    """The triples of one file. `aliases` relabels the blank nodes whose labels another document has taken."""

    source: Source = field(repr=False)
    syntax: str
    parsed: Parsed = field(repr=False)
    aliases: Mapping[Term, Term] = field(default_factory=dict, repr=False)

    @property
    def path(self) -> Path:
        return Path(self.source.name)

    @property
    def prefixes(self) -> dict[str, str]:
        return self.parsed.prefixes

    @property
    def warnings(self) -> list[str]:
        return [*self.source.warnings, *self.parsed.warnings]

    @cached_property
    def triples(self) -> list[Triple]:
        """Every triple as the file spells it, once for each time that it is stated."""
        triples = self.parsed.triples + self.parsed.implied if self.parsed.implied else self.parsed.triples
        alias = self.aliases.get
        return [(alias(s, s), p, alias(o, o)) for s, p, o in triples] if self.aliases else triples

    @property
    def statements(self) -> Statements:
        """`triples` with their graphs."""
        alias, parsed = self.aliases.get, self.parsed
        graphs = [alias(graph, graph) for graph in parsed.graphs] if self.aliases else parsed.graphs
        quoted = {node: (alias(s, s), p, alias(o, o)) for node, (s, p, o) in parsed.blanks.quoted.items()}
        return Statements(self.triples, graphs, quoted)

    @property
    def blank_nodes(self) -> set[Term]:
        return {self.aliases.get(node, node) for node in self.parsed.blanks.nodes}

    def apart_from(self, taken: Set[Term]) -> Document:
        """This document, with other labels for the blank nodes in `taken`."""
        nodes = self.parsed.blanks.nodes
        used = {*taken, *nodes}
        return replace(self, aliases={node: unused_label(node, used) for node in sorted(nodes & taken)})

    def lines(self, facts: Iterable[Triple]) -> dict[Triple, int]:
        """The first line on which each fact is stated, in any spelling. One that is not stated is left out."""
        stating = {fact: found.stating for fact, found in occurrences(self.triples, facts).items() if found.stating}
        wanted = {triple for triples in stating.values() for triple in triples}
        if not wanted:
            return {}
        indexes = [index for index, triple in enumerate(self.triples) if triple in wanted]
        first: dict[Triple, int] = {}
        for index, line in sorted(self._line_numbers(indexes).items()):
            first.setdefault(self.triples[index], line)
        found = {fact: [first[t] for t in triples if t in first] for fact, triples in stating.items()}
        return {fact: min(numbers) for fact, numbers in found.items() if numbers}

    def _line_numbers(self, indexes: list[int]) -> dict[int, int]:
        """The lines of the triples at these indexes. One that is only implied has none."""
        if self.parsed.lines:
            return self.parsed.lines.numbers(indexes)
        with collector_paused():
            offsets = {index: self._offset_of(index) for index in indexes if index < len(self.parsed.triples)}
        lines = self.source.lines_at(offset for offset in offsets.values() if offset >= 0)
        return {index: lines[offset] for index, offset in offsets.items() if offset >= 0}

    @cached_property
    def _offset_of(self) -> Callable[[int], int]:
        if self.parsed.offsets:
            return self.parsed.offsets.__getitem__
        return syntaxes.locator(self.syntax)(self.source, self.parsed)


def read(path: PathLike, *, encoding: str | None = None, allow_network: bool = False) -> Document:
    """Read one file, whatever its syntax, without its imports."""
    return parse(replace(read_source(path, encoding), allow_network=allow_network))


def parse(source: Source, syntax: str | None = None) -> Document:
    with collector_paused():
        if syntax is None:
            syntax, parsed = syntaxes.parse_any(source)
        else:
            parsed = syntaxes.parser(syntax)(source)
    return Document(replace(source, content=parsed.lines) if parsed.lines else source.joined(), syntax, parsed)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Parsers make millions of objects and no garbage in cycles; looking for some would double their time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
