"""The text of a file that has one statement on each line, kept in little memory and edited in few places.

Most such files are written by programs, and spell the triple `(s, p, o)` as exactly `s p o .`. A run of such *plain*
lines needs no copy of its text, since its triples spell it. Any other run keeps its text. Of

    <a> <p> <b> .
    <a> <p> <c> .
    # checked in May
    <b> <p> <c> .

the first two lines can be the run "triples 0 to 2", and the others the run "triple 2, with this text".

The invariant: the runs' texts, one after another, are the file's text; each run but the last ends with a line end; and
a run states exactly its own triples, in order. A line means the same whatever stands around it, so an edit has to
rewrite, and to check, only the runs that it touches.
"""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from owl_aic.model.terms import Term, Triple


class Run(NamedTuple):
    """Whole lines, which state the triples from `start` up to `stop`. Plain lines have no `text`."""

    start: int
    stop: int
    text: str | None = None


@dataclass(frozen=True)
class Lines:
    """A text as runs. Iterating gives the text of each."""

    triples: Sequence[Triple]
    graphs: Sequence[Term]  # in N-Quads, where a plain line is `s p o g .`, the graph of each triple
    runs: list[Run]
    newline: str

    def __iter__(self) -> Iterator[str]:
        return map(self.text_of, self.runs)

    def text_of(self, run: Run) -> str:
        if run.text is not None:
            return run.text
        ending = " ." + self.newline
        lines: Iterable[str] = map(" ".join, self.triples[run.start : run.stop])
        if graphs := self.graphs[run.start : run.stop]:
            lines = (f"{line} {graph}" if graph else line for line, graph in zip(lines, graphs, strict=True))
        return ending.join(lines) + ending

    def numbers(self, indexes: Iterable[int]) -> dict[int, int]:
        """For each of these triples, the number of its line."""
        wanted = sorted(indexes, reverse=True)
        numbers: dict[int, int] = {}
        line = 1
        for run in self.runs:
            offsets: Sequence[int] = ()
            while wanted and wanted[-1] < run.stop:
                index = wanted.pop()
                if run.text is None:
                    numbers[index] = line + index - run.start
                else:
                    offsets = offsets or statement_offsets(run.text)
                    numbers[index] = line + run.text.count(self.newline[-1], 0, offsets[index - run.start])
            line += run.stop - run.start if run.text is None else run.text.count(self.newline[-1])
        return numbers

    def cut_around(self, indexes: Iterable[int]) -> list[Run]:
        """The same text, in runs such that each of these triples is alone in its run if its line is plain."""
        cuts = sorted({cut for index in indexes for cut in (index, index + 1)})
        runs: list[Run] = []
        for run in self.runs:
            inside = cuts[bisect_right(cuts, run.start) : bisect_right(cuts, run.stop - 1)]
            if inside and run.text is None:
                runs += map(Run, [run.start, *inside], [*inside, run.stop])
            else:
                runs.append(run)
        return runs


class EditedLines(NamedTuple):
    """An old text, and a new text for some of its runs, by their positions."""

    lines: Lines
    texts: dict[int, str]


def statement_offsets(text: str) -> Sequence[int]:
    """Where each statement begins. Each line of a valid text that is neither blank nor a comment holds one."""
    lines = re.finditer(r"(?:\s++|#[^\r\n]*+)*+(?:([<_])[^\r\n]*+|\Z)", text)
    return array("q", [line.start(1) for line in lines if line.lastindex])
