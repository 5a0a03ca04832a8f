"""Text with positions, and the scanner that the three readers (rules, Manchester, SPARQL) share.

The readers descend by hand, because what a token is depends on where it stands: keywords can name entities,
single quotes are labels or strings, and `<` opens an IRI or compares.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from owl_aic.model.errors import Location, RuleError

Item = TypeVar("Item")

MAX_DEPTH = 40  # far below what Python's stack and pyoxigraph's can take
LETTER = r"\w\u00b7\u0300-\u036f\u0900-\u0eff"  # \w lacks the combining marks

_SPACE = re.compile(r"(?:\s+|#[^\n]*)*+")
_KEYWORD = re.compile(rf"[A-Za-z]+(?![{LETTER}:-]|[.{LETTER}-]+:)")
_OFFENDER = re.compile(r"[?\w:-]{1,40}|.", re.DOTALL)
_SURROGATE = re.compile("[\ud800-\udfff]")
_EXCERPT = 60  # characters shown on each side of a mistake


class Source(NamedTuple):
    text: str
    file: str | None = None


class Span(NamedTuple):
    """A stretch of a source."""

    source: Source = Source("")
    start: int = 0
    end: int = 0

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def location(self) -> Location:
        text = self.source.text
        column = self.start - text.rfind("\n", 0, self.start)
        return Location(self.source.file, text.count("\n", 0, self.start) + 1, column)

    def error(self, message: str) -> RuleError:
        """An error that shows the line, with carets under this span."""
        text = self.source.text
        before = text[text.rfind("\n", 0, self.start) + 1 : self.start][-_EXCERPT:]
        rest = text[self.start : self.start + _EXCERPT].partition("\n")[0]
        line = "".join(character if character.isprintable() else " " for character in before + rest)
        carets = "^" * max(1, min(self.end - self.start, len(rest)))
        return RuleError(f"{message}\n    {line}\n    {' ' * len(before)}{carets}", self.location)


class Scanner:
    """A position in a text. It always rests on a token: space and comments are skipped after each one."""

    def __init__(self, text: str, file: str | None = None, *, within: Span | None = None) -> None:
        """`within` is the string literal that the text came out of, which then takes the blame for mistakes."""
        self.text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self._source = Source(self.text, file)
        self._within = within
        self._depth = 0
        self._advance(0)
        if broken := _SURROGATE.search(self.text):
            raise self._span(*broken.span()).error("this is not a Unicode character")

    def _advance(self, end: int) -> None:
        self._end = end
        space = _SPACE.match(self.text, end)
        self.position = space.end() if space else end

    def _span(self, start: int, end: int) -> Span:
        return self._within or Span(self._source, start, end)

    def since(self, start: int) -> Span:
        """From a position to the end of the last token taken."""
        return self._span(start, self._end)

    @property
    def at_end(self) -> bool:
        return self.position == len(self.text)

    def sees(self, *symbols: str) -> bool:
        return self.text.startswith(symbols, self.position)

    def accept(self, *symbols: str) -> str | None:
        for symbol in symbols:
            if self.sees(symbol):
                self._advance(self.position + len(symbol))
                return symbol
        return None

    def expect(self, symbol: str, wanted: str | None = None) -> None:
        if not self.accept(symbol):
            raise self.expected(wanted or f"`{symbol}`")

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.position)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := self.peek(pattern):
            self._advance(found.end())
        return found

    def next_word(self) -> str:
        """The coming word if it could be a keyword, else an empty string."""
        found = self.peek(_KEYWORD)
        return found[0] if found else ""

    def keyword(self, *words: str, before: tuple[str, ...] = ("",)) -> str | None:
        """Take one of the words, provided that one of the symbols in `before` follows."""
        word, end = self.next_word(), self._end
        if word in words and self.accept(word):
            if self.sees(*before):
                return word
            self._advance(end)
        return None

    def attempt(self, read: Callable[[], Item]) -> Item | None:
        """What `read` gives, or None with nothing taken if it fails."""
        end = self._end
        try:
            return read()
        except RuleError:
            self._advance(end)
            return None

    def separated(self, read: Callable[[], Item], separator: str) -> tuple[Item, ...]:
        items = [read()]
        while self.accept(separator):
            items.append(read())
        return tuple(items)

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= MAX_DEPTH:
            raise self.error(f"this is nested more than {MAX_DEPTH} deep")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def error(self, message: str) -> RuleError:
        """An error at the coming token."""
        found = self.peek(_OFFENDER)
        return self._span(*(found.span() if found else (self._end, self._end))).error(message)

    def expected(self, wanted: str) -> RuleError:
        found = self.peek(_OFFENDER)
        if not found:
            return self.error(f"expected {wanted}, but the text ends")
        shown = f"`{found[0]}`" if found[0].isprintable() else f"the character U+{ord(found[0][0]):04X}"
        return self.error(f"expected {wanted}, found {shown}")
