"""Changes to a text, each given by offsets into the original.

The original is never altered, so an offset stays right however many changes come before it, and `result` makes them all
in one pass. In `a, b, c`, erasing 3 to 6 and inserting `, d` at 7 give `a, c, d`, in whichever order they are made. The
invariant: every character that no change covers is kept, but for the white space that an erasure would leave over.
"""

from __future__ import annotations

import re
from bisect import bisect_left, insort
from typing import NamedTuple

from owl_aic.documents.source import Source

_SPACES = re.compile(r"[ \t]*")
_WOULD_JOIN = re.compile(r"[\w:-][^\s,;)\]]")
_ONE_BREAK = re.compile(r"[ \t]*+(?:\r\n?|\n)?[ \t]*")
_LINE_END = re.compile(r"[ \t]*(?:\r\n?|\n|\Z)")
_COMMENT_TO_LINE_END = re.compile(r"[ \t]*(?:#[^\r\n]*|<!--(?:(?!-->).)*-->[ \t]*)?(?=[\r\n]|\Z)")


class _Splice(NamedTuple):
    start: int
    end: int
    order: int
    text: str | None  # None erases, and takes the white space that is left over with it


class Splices:
    def __init__(self, source: Source, newline: str | None = None) -> None:
        self.text = source.text
        self.newline = newline or source.newline
        self._splices: list[_Splice] = []
        self._count = 0
        self._first_line_is_gone = False

    def replace(self, start: int, end: int, text: str | None) -> None:
        self._count += 1
        insort(self._splices, _Splice(start, end, self._count, text))

    def insert(self, offset: int, text: str) -> None:
        self.replace(offset, offset, text)

    def erase(self, start: int, end: int) -> None:
        self.replace(start, end, None)

    def insert_after(self, offset: int, text: str, indent: str, *, gap: bool = False) -> None:
        """Put text on a new line if the line ends at this offset, but for a comment, and else on the same."""
        if rest := _COMMENT_TO_LINE_END.match(self.text, offset):
            self.insert(rest.end(), self.newline + self._blank_line(gap) + indent + text)
        else:
            self.insert(offset, " " + text)

    def append(self, text: str, *, gap: bool = False) -> None:
        """Add lines at the end, which has a line end if it had one."""
        if not self.text or self.text[-1] in "\r\n":
            self.insert(len(self.text), self._blank_line(gap) + text + self.newline)
        else:
            self.insert(len(self.text), self.newline + self._blank_line(gap) + text)

    def _blank_line(self, wanted: bool) -> str:
        return self.newline if wanted else ""

    def take(self, start: int, end: int) -> str:
        """A stretch of the text with the changes inside it made. They are forgotten, so that it can be moved."""
        low, high = bisect_left(self._splices, (start, start + 1)), bisect_left(self._splices, (end,))
        inside = self._splices[low:high]
        del self._splices[low:high]
        return self._apply(inside, start, end)

    def offsets(self) -> list[int]:
        """Where the changes start and end."""
        return [offset for splice in self._splices for offset in (splice.start, splice.end)]

    def result(self) -> str:
        text = self._apply(self._splices, 0, len(self.text))
        # A line that follows an erased first line has nothing before it to end.
        return text.removeprefix(self.newline) if self._first_line_is_gone else text

    def margin(self, offset: int) -> int | None:
        """Where the line begins, if there is only white space between there and the offset."""
        while offset and self.text[offset - 1] in " \t":
            offset -= 1
        return offset if not offset or self.text[offset - 1] in "\r\n" else None

    def indent(self, offset: int) -> str | None:
        """The white space before the offset, if nothing else is before it on its line."""
        margin = self.margin(offset)
        return None if margin is None else self.text[margin:offset]

    def _apply(self, splices: list[_Splice], start: int, end: int) -> str:
        pieces: list[str] = []
        position, index = start, 0
        while index < len(splices):
            low, high, _, text = splices[index]
            index += 1
            if text is None:
                while index < len(splices) and splices[index].text is None and self._touch(high, splices[index].start):
                    high = max(high, splices[index].end)
                    index += 1
                low, high = self._widen(low, high, splices[index].start if index < len(splices) else end, end)
                text = " " if _WOULD_JOIN.fullmatch(self.text[low - 1 : low] + self.text[high : high + 1]) else ""
            pieces += self.text[position : max(low, position)], text
            position = max(high, position)
        pieces.append(self.text[position:end])
        return "".join(pieces)

    def _touch(self, end: int, start: int) -> bool:
        return start <= end or bool(_ONE_BREAK.fullmatch(self.text, end, start))

    def _widen(self, low: int, high: int, following: int, end: int) -> tuple[int, int]:
        """Grow an erasure so that it leaves neither an empty line nor doubled spaces."""
        margin, rest = self.margin(low), _LINE_END.match(self.text, high)
        if not rest:
            spaces = _SPACES.match(self.text, high, following)
            keeps_apart = margin is not None or self.text[low - 1] in " \t"
            return low, spaces.end() if spaces and keeps_apart else high
        if margin is None:
            while self.text[low - 1] in " \t":
                low -= 1
            return low, high
        if rest.end() <= min(following, end) and rest[0].strip(" \t"):
            return margin, rest.end()
        # Something is inserted at the end of this line, or the text ends here: the line end before it goes instead.
        self._first_line_is_gone |= margin == 0
        before = 2 if self.text.endswith("\r\n", 0, margin) else 1
        return max(margin - before, 0), high
