"""Text with positions, and the scanner that the readers of rules and of SPARQL share."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from owl_aic.model.errors import Location, RuleError
from owl_aic.owl.scanner import TextScanner

MAX_DEPTH = 40  # far below what Python's stack and pyoxigraph's can take
LETTER = r"\w\u00b7\u0300-\u036f\u0900-\u0eff"  # \w lacks the combining marks

_SURROGATE = re.compile("[\ud800-\udfff]")
_EXCERPT = 60  # characters shown on each side of a mistake


class RuleText(NamedTuple):
    text: str
    file: str | None = None


class Span(NamedTuple):
    """A stretch of a source."""

    source: RuleText = RuleText("")
    start: int = 0
    end: int = 0

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def location(self) -> Location:
        starts = _line_starts(self.source.text)
        line = bisect_right(starts, self.start)
        return Location(self.source.file, line, self.start - starts[line - 1] + 1)

    def error(self, message: str) -> RuleError:
        """An error that shows the line, with carets under this span."""
        text = self.source.text
        before = text[text.rfind("\n", 0, self.start) + 1 : self.start][-_EXCERPT:]
        rest = text[self.start : self.start + _EXCERPT].partition("\n")[0]
        line = "".join(character if character.isprintable() else " " for character in before + rest)
        carets = "^" * max(1, min(self.end - self.start, len(rest)))
        return RuleError(f"{message}\n    {line}\n    {' ' * len(before)}{carets}", self.location)


@lru_cache(8)
def _line_starts(text: str) -> list[int]:
    return [0, *(found.end() for found in re.finditer("\n", text))]


class Scanner(TextScanner):
    keyword_pattern = re.compile(rf"[A-Za-z]+(?![{LETTER}:-]|[.{LETTER}-]+:)")
    max_depth = MAX_DEPTH

    def __init__(self, text: str, file: str | None = None, *, within: Span | None = None) -> None:
        """`within` is the string literal that the text came out of, which then takes the blame for mistakes."""
        super().__init__(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
        self._source = RuleText(self.text, file)
        self._within = within
        if broken := _SURROGATE.search(self.text):
            raise self.error_at(*broken.span(), "this is not a Unicode character")

    def _span(self, start: int, end: int) -> Span:
        return self._within or Span(self._source, start, end)

    def since(self, start: int) -> Span:
        """From a position to the end of the last token taken."""
        return self._span(start, self.end)

    def error_at(self, start: int, end: int, message: str) -> RuleError:
        return self._span(start, end).error(message)
