"""The decisions file as text: a preamble, then a *block* for each entry, with the comments above it.

`tomllib` reads each block. Recording only inserts and drops whole blocks, so all else stays byte for byte. A new
block goes in its alphabetical place and not at the end, so that two branches seldom change the same lines.
"""

from __future__ import annotations

import os
import re
import tomllib
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from owl_aic.documents.saving import write_text
from owl_aic.model.errors import InputError, Location, WriteError
from owl_aic.model.spelling import spelled

VERSION = 1
_NEW = f"version = {VERSION}\n"
_HEADER = re.compile(r"^[ \t]*\[\[", re.MULTILINE)
_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_MAYBE_COMMENT = re.compile(r"#(?![^\s<>]*>)")  # which spares the many `#` of IRIs a closer look
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")

Field = str | Sequence[str] | Mapping[str, str]


@dataclass(frozen=True)
class Block:
    """`text` runs from the entry's header, which is at `location`, to the `comments` of the next block."""

    kind: str
    fields: Mapping[str, Any]
    comments: str
    text: str
    location: Location

    @property
    def entry(self) -> str:
        """What tells it from other entries, and gives it its place among them."""
        return self.text.strip()

    def place_of(self, key: str) -> Location:
        found = re.search(rf"^[ \t]*(\[{self.kind}\.)?['\"]?{re.escape(key)}\b", self.text, re.MULTILINE)
        offset = self.text.count("\n", 0, found.start()) if found else 0
        return Location(self.location.file, (self.location.line or 1) + offset)


class DecisionsFile:
    """The text of a decisions file. It never changes: `with_entries` gives another."""

    def __init__(self, text: str = "", path: str | None = None, like: DecisionsFile | None = None) -> None:
        self.path = path
        self.mark: str = like.mark if like else "\ufeff" if text.startswith("\ufeff") else ""
        self.newline: str = like.newline if like else "\r\n" if "\r\n" in text else "\n"
        self.text = text.removeprefix("\ufeff").replace("\r\n", "\n")

    @classmethod
    def read(cls, path: str | os.PathLike[str], missing_ok: bool = False) -> DecisionsFile:
        name = os.fspath(path)
        try:
            file = cls(Path(name).read_bytes().decode(), name)
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            raise InputError("a decisions file must be UTF-8", Location(name, line)) from None
        except OSError as error:
            missing = isinstance(error, FileNotFoundError)
            if missing and missing_ok:
                return cls("", name)
            advice = f"; {spelled('record', True)} creates it" if missing else ""
            raise InputError(f"cannot read the decisions: {error.strerror}{advice}", Location(name)) from None
        if file.is_empty and not missing_ok:  # which a failed copy leaves, and which would undo every decision
            raise InputError(f"the file is empty; with no decisions it has `version = {VERSION}`", Location(name))
        return file

    @property
    def is_empty(self) -> bool:
        return not self.text.strip()

    @cached_property
    def blocks(self) -> list[Block]:
        """Raises InputError, with the line, unless the text is TOML of the right outline."""
        if self.is_empty:
            return []
        preamble, *pieces = self._pieces()
        self._check_preamble(preamble.table)
        blocks = []
        comments = _comments_at_end(preamble.text)
        for piece in pieces:
            location = Location(self.path, piece.line)
            kind, entries = next(iter(piece.table.items()))
            if len(piece.table) > 1 or not isinstance(entries, list):
                raise InputError("an entry is a header such as [[waiver]], and its own keys", location)
            next_comments = "" if piece is pieces[-1] else _comments_at_end(piece.text)
            blocks.append(Block(kind, entries[0], comments, piece.text.removesuffix(next_comments), location))
            comments = next_comments
        return blocks

    @property
    def preamble(self) -> str:
        in_blocks = sum(len(block.comments) + len(block.text) for block in self.blocks)
        return _NEW if self.is_empty else self.text[: len(self.text) - in_blocks]

    def with_entries(self, entries: Iterable[str], without: Collection[str] = ()) -> DecisionsFile:
        """The file with these entries, as `entry_text` writes them. One that is dropped leaves its comments."""
        wanted = set(entries)
        waiting = deque(sorted(wanted.difference(block.entry for block in self.blocks)))
        parts = [self.preamble]

        def insert() -> None:
            parts[-1] = _with_blank_line(parts[-1])
            parts.append(waiting.popleft() + "\n\n")

        for block in self.blocks:
            while waiting and waiting[0] < block.entry:
                insert()
            dropped = block.entry in without and block.entry not in wanted
            if text := block.comments + (comments_in(block.text) if dropped else block.text):
                parts.append(text)
        while waiting:
            insert()
        text = "".join(parts)
        return DecisionsFile(text if text == self.text else text.rstrip("\n") + "\n", self.path, like=self)

    def save(self, path: str | os.PathLike[str], replacing: DecisionsFile) -> None:
        """Write it, provided that the file there is still `replacing`: somebody else's decisions are never lost."""
        present = DecisionsFile.read(path, missing_ok=True).text
        if present and present == self.text:
            return
        if present.strip() and present != replacing.text:
            message = "the file has other content than was read from it, so no decision was saved"
            raise WriteError(message, Location(os.fspath(path)))
        write_text(self.mark + self.text.replace("\n", self.newline), path)

    def _check_toml(self) -> None:
        try:
            tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            found = _POSITION.search(str(error))
            line = int(found[1]) if found and found[1] else self.text.rstrip().count("\n") + 1
            raise InputError(f"this is not TOML: {_POSITION.sub('', str(error))}", Location(self.path, line)) from None
        except (RecursionError, ValueError):
            raise InputError("a value is too long or too deeply nested", Location(self.path)) from None

    def _pieces(self) -> Iterator[_Piece]:
        """What looks like a header is none if it is inside a string, and then the text before it does not parse."""
        start, line = 0, 1
        for end in [*(found.start() for found in _HEADER.finditer(self.text)), len(self.text)]:
            text = self.text[start:end]
            try:
                table = tomllib.loads(text)
            except (RecursionError, ValueError):
                self._check_toml()
                continue
            yield _Piece(text, table, line)
            start, line = end, line + text.count("\n")

    def _check_preamble(self, preamble: Mapping[str, Any]) -> None:
        def place(key: str) -> Location:
            found = re.search(rf"^[ \t]*\[?['\"]?{re.escape(key)}", self.text, re.MULTILINE)
            return Location(self.path, self.text.count("\n", 0, found.start()) + 1 if found else 1)

        version = preamble.get("version")
        if version is None:
            raise InputError(f"a decisions file starts with `version = {VERSION}`", Location(self.path, 1))
        if type(version) is not int or version != VERSION:
            raise InputError(f"this release reads decisions of version {VERSION}, not {version!r}", place("version"))
        for key in preamble:
            if key != "version":
                raise InputError(
                    f"`{key}` cannot stand here: an entry starts with a line such as [[waiver]]", place(key)
                )


@dataclass(frozen=True, eq=False)
class _Piece:
    text: str
    table: dict[str, Any]
    line: int


def _comments_at_end(text: str) -> str:
    """The comment lines that stand right above what follows."""
    lines = text.split("\n")[:-1]
    first = len(lines)
    while first and lines[first - 1].lstrip().startswith("#"):
        first -= 1
    comments = "".join(line + "\n" for line in lines[first:])
    return "" if '"""' in comments or "'''" in comments else comments  # which may be the end of a long string


def comments_in(text: str) -> str:
    """Those of an entry, each on a line. A `#` starts one if the entry says the same without the rest of that line."""
    if not _MAYBE_COMMENT.search(text):
        return ""
    whole, comments, read_to = tomllib.loads(text), "", 0
    for found in re.finditer(r"(?=(#.*))", text):
        start, end = found.span(1)
        try:
            if start >= read_to and tomllib.loads(text[:start] + text[end:]) == whole:
                comments, read_to = comments + found[1] + "\n", end
        except tomllib.TOMLDecodeError:
            continue
    return comments and comments + "\n"


def _with_blank_line(text: str) -> str:
    return text if text.endswith("\n\n") else text.removesuffix("\n") + "\n\n"


def entry_text(kind: str, **fields: Field | None) -> str:
    """An entry in TOML. Fields that are None or empty are left out."""
    return "\n".join([f"[[{kind}]]", *(f"{key} = {_field(value)}" for key, value in fields.items() if value)])


def _field(value: Field) -> str:
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, Mapping):
        pairs = (f"{key if _BARE_KEY.fullmatch(key) else _string(key)} = {_string(value[key])}" for key in value)
        return f"{{ {', '.join(pairs)} }}"
    if len(value) == 1:
        return f"[{_string(value[0])}]"
    return "[\n" + "".join(f"    {_string(item)},\n" for item in value) + "]"


def _string(text: str) -> str:
    return '"' + escaped(text) + '"'


def escaped(text: str) -> str:
    """As the inside of a TOML string. What cannot be seen is spelled out, so that a diff shows it."""
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    code = 0xFFFD if "\ud800" <= character <= "\udfff" else ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
