"""JSON as values that know their place in the text, and that are written again with only their changes."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_VALUE = rf"[\[{{]|{_STRING}|[^\s,\]}}]++"
_COMMA = re.compile(r"\s*,")
_NEXT = re.compile(rf"[\s,]*+(?:[\]}}]|(?P<lead>)(?:(?P<key>{_STRING})\s*+:\s*+)?(?P<value>{_VALUE}))")


@dataclass(eq=False, slots=True)
class JsonValue:
    """A member of an object has a `key`, which begins at `lead`. A new value has no place in the text."""

    bracket: str  # "{", "[" or ""
    parent: JsonValue | None = None
    key: str | None = None
    lead: int = -1
    start: int = -1
    end: int = -1
    children: list[JsonValue] = field(default_factory=list)
    text: str | None = None  # in place of what the file has
    is_removed: bool = False
    is_changed: bool = False  # it, or something in it
    added: list[JsonValue] = field(default_factory=list)  # more members or items
    more: list[JsonValue] = field(default_factory=list)  # values that make an array of it, together with itself

    @property
    def current(self) -> list[JsonValue]:
        return [child for child in self.children if not child.is_removed] + self.added

    def member(self, key: str) -> JsonValue | None:
        return next((child for child in self.current if child.key == key), None)

    def touch(self) -> None:
        value: JsonValue | None = self
        while value and not value.is_changed:
            value.is_changed, value = True, value.parent

    def remove(self) -> None:
        self.is_removed = True
        self.touch()

    def replace(self, text: str) -> None:
        self.text = text
        self.touch()

    def append(self, new: JsonValue) -> None:
        """Add an item to an array, or else make one of this value and the new one."""
        (self.added if self.bracket == "[" else self.more).append(new)
        self.touch()

    def put(self, key: str, new: JsonValue) -> None:
        """Give an object one more value for a key."""
        if member := self.member(key):
            member.append(new)
        else:
            self.added.append(JsonValue("", self, key, more=[new]))
            self.touch()


def parse_json(text: str, is_wanted: Callable[[Any], bool] | None = None) -> JsonValue:
    """The text must be valid.

    `is_wanted` is asked about the data of each object in an array at the top, or just under it. One that is not wanted
    stays *closed*: it is a value with no bracket and no children, which costs far less.
    """
    outer = top = JsonValue("[")
    position, decode = 0, json.JSONDecoder().raw_decode
    while found := _NEXT.match(text, position):
        position = found.end()
        if found["value"] is None:
            assert outer.parent
            outer.end, outer = position, outer.parent
            continue
        is_at_top = outer.bracket == "[" and outer.parent and top in (outer.parent, outer.parent.parent)
        if is_wanted and is_at_top and found["value"] == "{":
            data, end = decode(text, found.start("value"))
            is_last = not _COMMA.match(text, end)  # what is added follows it, and is spaced like it
            if not (is_last or is_wanted(data)):
                outer.children.append(JsonValue("", outer, None, found.start("value"), found.start("value"), end))
                position = end
                continue
        key = found["key"] and (json.loads(found["key"]) if "\\" in found["key"] else found["key"][1:-1])
        bracket = found["value"] if found["value"] in ("[", "{") else ""
        value = JsonValue(bracket, outer, key, found.start("lead"), *found.span("value"))
        outer.children.append(value)
        if bracket:
            outer = value
    top.children[0].parent = None
    return top.children[0]


class JsonPrinter:
    """Spaces what is new like its neighbours."""

    def __init__(self, text: str, *, ascii_only: bool) -> None:
        self._text, self._ascii_only = text, ascii_only

    def whole(self, root: JsonValue) -> str:
        return self._text[: root.start] + self._own(root) + self._text[root.end :]

    def _with_more(self, value: JsonValue) -> str:
        """The value and those that have joined it."""
        texts = [self._own(value)] if value.start >= 0 else []
        texts += map(self._own, value.more)
        return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"

    def _own(self, value: JsonValue, model: JsonValue | None = None) -> str:
        if value.text is not None:
            return value.text
        if value.start >= 0 and not (value.bracket and value.is_changed):
            return self._text[value.start : value.end]
        pattern = value if value.children or not model else model
        opening, between, closing = self._spacing(pattern)
        pieces: list[str] = []
        for child in value.current:
            is_old = child.parent is value and child.lead >= 0
            if pieces:
                pieces.append(self._separator(child) if is_old else "," + between)
            if is_old:
                pieces += self._text[child.lead : child.start], self._with_more(child)
            elif value.bracket == "{":
                pieces += json.dumps(child.key, ensure_ascii=self._ascii_only), ": ", self._with_more(child)
            else:
                pieces.append(self._own(child, value.children[-1] if value.children else None))
        inside = opening + "".join(pieces) + closing if pieces else ""
        return value.bracket + inside + {"[": "]", "{": "}"}[value.bracket]

    def _spacing(self, value: JsonValue) -> tuple[str, str, str]:
        """The white space after the opening bracket, after a comma, and before the closing bracket."""
        if not value.children:
            return "", " ", ""
        first, last = value.children[0], value.children[-1]
        opening = self._text[value.start + 1 : first.lead]
        between = self._separator(last).partition(",")[2] if last is not first else opening or " "
        return opening, between, self._text[last.end : value.end - 1]

    def _separator(self, child: JsonValue) -> str:
        start = child.lead
        while self._text[start - 1] in ", \t\r\n":
            start -= 1
        return self._text[start : child.lead]
