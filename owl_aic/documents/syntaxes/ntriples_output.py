"""Editing and writing N-Triples and N-Quads.

An edit first finds the triples whose lines go, change or get a new line after them. Each run of lines (see `lines`)
that holds one is then edited as a small text of its own, and no other run is looked at.
"""

from __future__ import annotations

import operator
import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.lines import EditedLines, Lines, statement_offsets
from owl_aic.documents.syntaxes.parsed import Parsed, spelled_out
from owl_aic.documents.syntaxes.patch import Patch, grouped
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.model.terms import Term, Triple

_TERM = r'<[^>]*>|_:[^\s<"#]*[^\s<"#.]|"(?:[^"\\]|\\.)*+"(?:\s*\^\^\s*<[^>]*>|\s*@[\w-]+)?'
_OBJECT = rf"(?:<<\(\s*(?:{_TERM})\s*(?:{_TERM})\s*)*(?:{_TERM})(?:\s*\)>>)*"  # perhaps a triple term
_STATEMENT = re.compile(
    rf"(?:{_TERM})(?P<first_gap>[ \t]*)(?:{_TERM})(?P<second_gap>[ \t]*)(?P<object>{_OBJECT})"
    rf"(?P<ending>(?:[ \t]*(?:{_TERM}))?[ \t]*\.)"  # with the graph
)


def edit(source: Source, parsed: Parsed, patch: Patch) -> EditedLines:
    assert parsed.lines
    triples = parsed.triples
    is_sorted = not patch.graphs and all(map(operator.le, triples, islice(triples, 1, None)))
    if not is_sorted or patch.changes:
        patch = patch.by_subject()
    subjects = {s for s, _, _ in (*patch.remove, *patch.changes, *patch.add)}
    related = [index for index, triple in enumerate(triples) if triple[0] in subjects]
    touched = [index for index in related if triples[index] in patch.remove or triples[index] in patch.changes]

    following: dict[int, list[Triple]] = {}  # by the index of the triple that they follow; -1 is the start of the text
    at_end: list[str] = []
    quoted = parsed.blanks.quoted
    if is_sorted and triples:  # then it stays so
        for triple in sorted(patch.add):
            following.setdefault(bisect_left(triples, triple) - 1, []).append(triple)
    else:
        last = {(triples[index][0], parsed.graphs[index] if parsed.graphs else ""): index for index in related}
        for graph, added in patch.added_by_graph().items():
            for subject, new in grouped(added).items():
                if (subject, graph) in last:
                    following[last[subject, graph]] = new
                else:
                    at_end += [_line((s, p, spelled_out(o, quoted)), graph) for s, p, o in new]

    cuts = [*touched, *(max(index, 0) for index in following), len(triples) - 1]
    runs = _Runs(replace(parsed.lines, runs=parsed.lines.cut_around(cuts)))
    for index in touched:
        splices, statement = runs.statement(index)
        if triples[index] in patch.remove:
            splices.erase(*statement.span())
        else:
            splices.replace(*statement.span("object"), spelled_out(patch.changes[triples[index]][2], quoted))
    for index, new in following.items():
        runs.insert_after(index, [(s, p, spelled_out(o, quoted)) for s, p, o in new])
    if at_end:
        runs.last().append(source.newline.join(at_end))
    return runs.result()


class _Runs:
    """The changes to a text, run by run."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._splices: dict[int, Splices] = {}
        self._offsets: dict[int, Sequence[int]] = {}

    def _opened(self, position: int) -> Splices:
        if position not in self._splices:
            text = self._lines.text_of(self._lines.runs[position])
            self._splices[position] = Splices(Source("", "", text), self._lines.newline)
            self._offsets[position] = statement_offsets(text)
        return self._splices[position]

    def last(self) -> Splices:
        return self._opened(len(self._lines.runs) - 1)

    def statement(self, index: int) -> tuple[Splices, re.Match[str]]:
        """The changes to the run that has this triple, and the triple's place in that run."""
        position = bisect_right(self._lines.runs, index, key=lambda run: run.stop)
        splices = self._opened(position)
        found = _STATEMENT.match(splices.text, self._offsets[position][index - self._lines.runs[position].start])
        assert found  # it has been parsed
        return splices, found

    def insert_after(self, index: int, new: list[Triple]) -> None:
        """Add lines that are spaced like the one that they follow."""
        splices, model = self.statement(max(index, 0))
        for s, p, o in new:
            line = f"{s}{model['first_gap'] or ' '}{p}{model['second_gap'] or ' '}{o}{model['ending']}"
            if index < 0:
                splices.insert(splices.margin(model.start()) or 0, line + splices.newline)
            else:
                splices.insert_after(model.end(), line, splices.indent(model.start()) or "")

    def result(self) -> EditedLines:
        return EditedLines(self._lines, {position: splices.result() for position, splices in self._splices.items()})


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    return write_graphs({"": triples}, prefixes), triples


def write_graphs(graphs: dict[Term, list[Triple]], prefixes: Mapping[str, str]) -> str:
    return "".join(_line(t, graph) + "\n" for graph, triples in graphs.items() for t in dict.fromkeys(triples))


def _line(triple: Triple, graph: Term) -> str:
    return " ".join((*triple, graph) if graph else triple) + " ."
