"""Bytes to text and back: gzip, byte-order marks and encodings."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from owl_aic.documents import bounds
from owl_aic.model.errors import InputError, Location
from owl_aic.model.iris import RelativeIris
from owl_aic.model.spelling import spelled

PathLike = str | os.PathLike[str]
STANDARD_INPUT = "-"

_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ZERO_PATTERNS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_STATEMENT_FIRST = re.compile(rb"(?:\s|#[^\r\n]*+)*+(?:<[^<>\s]*+>|_:\S++)[ \t]*+<[a-z]++:")  # as in N-Triples
_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh91AY": "bzip2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_PIECE = 1 << 20
_BEST_PACKING = 1032  # of any deflate stream
_GZIP = b"\x1f\x8b"


@dataclass(frozen=True, repr=False)
class Source:
    """A file's text, with what it takes to write the same bytes again."""

    name: str
    base: str  # the IRI that relative IRIs resolve against
    content: str | Iterable[str]  # the text, or something that gives it in pieces whenever it is iterated
    encoding: str = "utf-8"
    mark: bytes = b""
    gzipped: bool = False
    original: bytes | None = None  # kept only where encoding the text might give other bytes
    file: Path | None = None  # absolute, and None for what cannot be read twice, such as a pipe
    allow_network: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return self.content if isinstance(self.content, str) else "".join(self.content)

    def joined(self) -> Source:
        """With its text in one string, for a reader that looks at it often."""
        return self if isinstance(self.content, str) else replace(self, content=self.text)

    def opening(self) -> Source:
        """With enough of its text to tell the syntax."""
        return self if isinstance(self.content, str) else self.with_text(next(self.pieces(), ""))

    def with_text(self, content: str | Iterable[str]) -> Source:
        """Another text for the same file."""
        return replace(self, content=content, original=None)

    def pieces(self) -> Iterator[str]:
        """The text, without making a copy of the whole. A piece may end anywhere if the text is one string."""
        content = self.content
        if isinstance(content, str):
            return (content[start : start + _PIECE] for start in range(0, len(content), _PIECE))
        return iter(content)

    @cached_property
    def newline(self) -> str:
        found = re.search(r"\r\n?|\n", self.opening().text)
        return found[0] if found else "\n"

    @cached_property
    def relative_iris(self) -> RelativeIris:
        if not self.base.startswith("file:"):
            return RelativeIris()
        pieces = [self.content] if isinstance(self.content, str) else self.content
        folders = {folder for piece in pieces for folder in re.findall(r"""file:[^\s<>"']*/""", piece)}
        return RelativeIris(self.base, tuple(sorted(folders)))

    @cached_property
    def growth(self) -> Growth:
        return Growth(self)

    @property
    def unicode(self) -> bool:
        return self.encoding.startswith("utf")

    def encode(self) -> bytes:
        """The file's bytes."""
        return b"".join(self.chunks())

    def chunks(self) -> Iterator[bytes]:
        """The file's bytes, a few at a time."""
        if self.original is not None:
            return iter([self.original])
        plain = chain([self.mark], codecs.iterencode(self.pieces(), self.encoding))
        return _zipped(plain) if self.gzipped else plain

    def is_unchanged(self) -> bool:
        """Whether the file still has these bytes. A time stamp would miss a quick edit."""
        if self.file is None:
            return True
        if not self.file.is_file():
            return False
        with self.file.open("rb", buffering=_PIECE) as stream:
            return all(stream.read(len(chunk)) == chunk for chunk in self.chunks()) and not stream.read(1)

    def lines_at(self, offsets: Iterable[int]) -> dict[int, int]:
        lines, line, previous = {}, 1, 0
        for offset in sorted(offsets):
            line += self.text.count(self.newline[-1], previous, offset)
            lines[offset], previous = line, offset
        return lines

    def location(self, offset: int) -> Location:
        column = offset - self.text.rfind(self.newline[-1], 0, offset)
        return Location(self.name, self.lines_at([offset])[offset], column)

    def error(self, message: str, offset: int | None = None) -> InputError:
        """An error at a place in the text. A failed `find`, like None, stands for the whole file."""
        return InputError(message, Location(self.name) if offset is None or offset < 0 else self.location(offset))


class Growth:
    """How much longer a text may still become as its abbreviations are written out."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._left = bounds.MAX_GROWTH * max(len(source.text), bounds.SMALL)
        self._counted: set[int] = set()

    def add(self, characters: int) -> None:
        self._left -= characters
        if self._left < 0:
            message = f"written out, its IRIs would pass the limit of {bounds.MAX_GROWTH} times the file"
            raise InputError(message, Location(self._name))

    def add_once(self, iri: str) -> None:
        if hash(iri) not in self._counted:
            self._counted.add(hash(iri))
            self.add(len(iri))


def relative_iris_of(sources: Sequence[Source]) -> RelativeIris:
    """Those of several files together, relative to the first."""
    local = [source.relative_iris for source in sources if source.relative_iris.base]
    if not local:
        return RelativeIris()
    return RelativeIris(local[0].base, tuple(folder for each in local for folder in each.spelled_out))


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """A file's text, unzipped and decoded, with its line ends as they are.

    `encoding` is for a file that is not UTF-8 and does not say what it is.
    """
    return read_source(path, encoding).text


def read_source(path: PathLike, encoding: str | None = None) -> Source:
    """The string "-" is standard input."""
    if path == STANDARD_INPUT:
        return _read_standard_input(encoding)
    name = os.fspath(path)
    file = Path(os.path.abspath(name))
    try:
        if file.is_dir():
            raise InputError("this is a folder; name a file in it", Location(name))
        _check_size(file.stat().st_size, name)
        with file.open("rb") as stream:
            data = stream.read() if file.is_file() else read_bounded(stream, name)
    except FileNotFoundError:
        raise InputError("there is no such file", Location(name)) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}", Location(name)) from None
    return decode(data, name, file.as_uri(), encoding, file if file.is_file() else None)


def _read_standard_input(encoding: str | None) -> Source:
    name = "standard input"
    try:
        stream = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
        data = read_bounded(stream, name)
    except (OSError, ValueError, AttributeError):
        raise InputError("it is closed, or cannot be read", Location(name)) from None
    return decode(data, name, (Path.cwd() / "stdin").as_uri(), encoding)


def read_bounded(stream: io.BufferedIOBase, name: str, packed_size: int | None = None) -> bytes:
    gathered = io.BytesIO()
    while chunk := stream.read(1 << 24):
        gathered.write(chunk)
        _check_size(gathered.tell(), name)
        if packed_size and gathered.tell() > max(bounds.LARGE, bounds.MAX_PACKING * packed_size):
            message = f"the gzip data grows past the limit of {bounds.MAX_PACKING} times its size; unpack it first"
            raise InputError(message, Location(name))
    return gathered.getvalue()


class _Utf8Pieces:
    """A text that is decoded as it is read, some lines at a time. In one string, an emoji would quadruple it."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        try:
            if not data.isascii():
                for _ in self:
                    pass
        except UnicodeDecodeError:
            data.decode()  # raises it with its place in the whole

    def __iter__(self) -> Iterator[str]:
        start = 0
        while start < len(self._data):
            stop = self._data.find(b"\n", start + _PIECE) + 1 or len(self._data)
            yield self._data[start:stop].decode()
            start = stop


def decode(raw: bytes, name: str, base: str, encoding: str | None = None, file: Path | None = None) -> Source:
    gzipped = raw.startswith(_GZIP)
    data = _unzipped(raw, name) if gzipped else raw
    if data.startswith(b"SQLite format 3\0"):
        problem = (
            "this is an SQLite database, such as owlready2's quadstore; pass its World from Python, or save it as RDF"
        )
        raise InputError(problem, Location(name))
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"this is a {kind} archive; unpack it first (only gzip is read as it is)", Location(name))
    mark, candidates = _encodings(data, name, encoding)
    body = data[len(mark) :]
    for codec in candidates:
        try:
            is_many_lines = codec == "utf-8" and len(body) > _PIECE and _STATEMENT_FIRST.match(body, 0, _PIECE)
            text = _Utf8Pieces(body) if is_many_lines else body.decode(codec)
        except UnicodeDecodeError as error:
            failure = error
            continue
        warnings = (f"{name}: {_MISDECLARED.format(codec)}",) if _looks_like_utf8(body, codec) else ()
        original = raw if gzipped or not codec.startswith("utf") else None
        return Source(name, base, text, codec, mark, gzipped, original, file, warnings=warnings)
    raise _undecodable(body, codec, failure, name, marked=bool(mark))


def _zipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(level=6, wbits=31)  # gzip with no time stamp, so equal texts give equal files
    yield from map(packer.compress, chunks)
    yield packer.flush()


_MISDECLARED = "read as {}, which it declares, but it looks like UTF-8; if it is, correct the XML declaration"


def _check_size(size: int, name: str) -> None:
    if size > bounds.MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {bounds.MAX_BYTES:,} bytes", Location(name))


def _unzipped(data: bytes, name: str) -> bytes:
    # The last bytes give the size, or less than it. In a file that is cut short they are noise.
    declared = int.from_bytes(data[-4:], "little")
    if bounds.MAX_BYTES < declared <= _BEST_PACKING * len(data):
        message = f"the gzip data is damaged, or unpacks to more than the limit of {bounds.MAX_BYTES:,} bytes"
        raise InputError(message, Location(name))
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            return read_bounded(stream, name, len(data))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}", Location(name)) from None


def _codec(encoding: str, name: str) -> str:
    try:
        "a".encode(encoding)  # refuses codecs such as base64, which `lookup` knows
        codec = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or latin-1", Location(name)) from None
    return "utf-8" if codec == "utf-8-sig" else codec


def _encodings(data: bytes, name: str, given: str | None) -> tuple[bytes, list[str]]:
    """The byte-order mark, and the encodings to try in order. What the file says of itself comes first."""
    fallback = [_codec(given, name)] if given else []
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return mark, [codec]
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    if zeros in _ZERO_PATTERNS:
        return b"", [_ZERO_PATTERNS[zeros]]
    if declaration := _DECLARATION.match(data):
        declared = _codec(declaration[1].decode(), name)
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        return b"", ["utf-8" if declared.startswith("utf") else declared, *fallback]
    if fallback and data.isascii() and not fallback[0].startswith("utf"):
        return b"", fallback
    return b"", ["utf-8", *fallback]


def _looks_like_utf8(data: bytes, codec: str) -> bool:
    return not codec.startswith("utf") and not data.isascii() and "\ufffd" not in data.decode("utf-8", "replace")


def _undecodable(data: bytes, codec: str, error: UnicodeDecodeError, name: str, *, marked: bool) -> InputError:
    before = data[: error.start].decode(codec, "replace")
    line = 1 + (before.count("\n") or before.count("\r"))
    problem = f"byte 0x{data[error.start]:02X} is not valid {codec.upper()}"
    if marked:
        return InputError(f"{problem}, which the file's byte-order mark declares", Location(name, line))
    return InputError(
        f"{problem}, so the file's encoding is ambiguous; "
        f"name it with {spelled('encoding')} (such as cp1252 or latin-1), or save the file as UTF-8",
        Location(name, line),
    )
