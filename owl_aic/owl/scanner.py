"""The base of the readers of rules, SPARQL, Manchester syntax and functional syntax.

They descend by hand and have no list of tokens, because what a token is depends on where it stands: keywords can name
entities, single quotes are labels or strings, and `<` opens an IRI or compares.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from owl_aic.model.errors import InputError

Item = TypeVar("Item")

GAP = r"\s*+(?:#[^\r\n]*+\s*+)*+"  # white space and comments
_GAP = re.compile(GAP)
_OFFENDER = re.compile(r"[?\w:-]{1,40}|.", re.DOTALL)


class TextScanner(ABC):
    """A position in a text. It always rests on a token, and `end` is where the token before that ends."""

    keyword_pattern: re.Pattern[str]  # a word that could be a keyword
    max_depth: int

    def __init__(self, text: str) -> None:
        self.text = text
        self._depth = 0
        self.advance(0)

    @abstractmethod
    def error_at(self, start: int, end: int, message: str) -> InputError:
        """An error that blames this stretch of the text."""

    def advance(self, end: int) -> None:
        """Go on as if a token had ended here."""
        self.end = end
        gap = _GAP.match(self.text, end)
        self.position = gap.end() if gap else end

    @property
    def at_end(self) -> bool:
        return self.position == len(self.text)

    def sees(self, *symbols: str) -> bool:
        return self.text.startswith(symbols, self.position)

    def accept(self, *symbols: str) -> str | None:
        for symbol in symbols:
            if self.text.startswith(symbol, self.position):
                self.advance(self.position + len(symbol))
                return symbol
        return None

    def expect(self, symbol: str, wanted: str | None = None) -> None:
        if not self.accept(symbol):
            raise self.expected(wanted or f"`{symbol}`")

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.position)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.position):
            self.advance(found.end())
        return found

    def next_word(self) -> str:
        """The coming word if it could be a keyword, else an empty string."""
        found = self.peek(self.keyword_pattern)
        return found[0] if found else ""

    def keyword(self, *words: str, before: tuple[str, ...] = ("",)) -> str | None:
        """Take one of the words, provided that one of the symbols in `before` follows."""
        word, end = self.next_word(), self.end
        if word in words and self.accept(word):
            if self.sees(*before):
                return word
            self.advance(end)
        return None

    def attempt(self, read: Callable[[], Item]) -> Item | None:
        """What `read` gives, or None with nothing taken if it fails."""
        end = self.end
        try:
            return read()
        except InputError:
            self.advance(end)
            return None

    def separated(self, read: Callable[[], Item], separator: str) -> tuple[Item, ...]:
        items = [read()]
        while self.accept(separator):
            items.append(read())
        return tuple(items)

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth >= self.max_depth:
            raise self.error(f"this is nested more than the limit of {self.max_depth} deep")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def error(self, message: str) -> InputError:
        """An error at the coming token."""
        found = self.peek(_OFFENDER)
        start, end = found.span() if found else (self.end, self.end)
        return self.error_at(start, end, message)

    def expected(self, wanted: str) -> InputError:
        found = self.peek(_OFFENDER)
        if not found:
            return self.error(f"expected {wanted}, but the text ends")
        shown = f"`{found[0]}`" if found[0].isprintable() else f"the character U+{ord(found[0][0]):04X}"
        return self.error(f"expected {wanted}, found {shown}")
