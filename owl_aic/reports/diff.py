"""A patch that `git apply` takes."""

from __future__ import annotations

import base64
import difflib
import hashlib
import io
import os
import string
import zlib
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence

_CONTEXT = 3
_MOST_PAIRS = 4_000_000
_LENGTHS = (string.ascii_uppercase + string.ascii_lowercase).encode()

Lines = Sequence[bytes]
Gap = tuple[int, int, int, int]  # old[a:b] becomes new[c:d]


def git_diff(name: str, before: bytes, after: bytes) -> bytes:
    """Empty if nothing changes. A gzipped or UTF-16 file gets a binary patch."""
    if before == after:
        return b""
    old_name, new_name = (_quoted(f"{side}/{name}") for side in "ab")
    header = b"diff --git %s %s\n" % (old_name, new_name)
    if b"\0" in before or b"\0" in after:
        index = b"index %s..%s\nGIT binary patch\n" % (_blob_id(before), _blob_id(after))
        return header + index + _literal(after) + _literal(before)
    old, new = (io.BytesIO(data).readlines() for data in (before, after))  # only a line feed ends a line
    return header + b"--- %s\n+++ %s\n" % (old_name, new_name) + b"".join(_hunks(old, new))


def _hunks(old: Lines, new: Lines) -> Iterator[bytes]:
    groups: list[list[Gap]] = []
    for gap in _gaps(old, new):
        if not groups or gap[0] - groups[-1][-1][1] > 2 * _CONTEXT:
            groups.append([])
        groups[-1].append(gap)
    for group in groups:
        (start, _, new_start, _), (_, end, _, new_end) = group[0], group[-1]
        lead, tail = min(_CONTEXT, start), min(_CONTEXT, len(old) - end)
        yield b"@@ -%s +%s @@\n" % (_range(start - lead, end + tail), _range(new_start - lead, new_end + tail))
        done = start - lead
        for a, b, c, d in group:
            for sign, lines in ((b" ", old[done:a]), (b"-", old[a:b]), (b"+", new[c:d])):
                yield from _signed(sign, lines)
            done = b
        yield from _signed(b" ", old[done : end + tail])


def _gaps(old: Lines, new: Lines) -> Iterator[Gap]:
    """difflib takes quadratic time, so it gets only what lies between the lines that are unique in both."""
    a = c = 0
    for b, d in [*_anchors(old, new), (len(old), len(new))]:
        if old[a:b] != new[c:d]:
            if (b - a) * (d - c) > _MOST_PAIRS:
                yield a, b, c, d
            else:
                steps = difflib.SequenceMatcher(None, old[a:b], new[c:d], autojunk=False).get_opcodes()
                yield from ((a + i, a + j, c + k, c + m) for tag, i, j, k, m in steps if tag != "equal")
        a, c = b + 1, d + 1


def _anchors(old: Lines, new: Lines) -> list[tuple[int, int]]:
    """The longest chain of unique lines that keep their order, as in patience diff."""
    in_old, in_new = Counter(old), Counter(new)
    place = {line: number for number, line in enumerate(new) if in_new[line] == 1 == in_old[line]}
    ends: list[int] = []
    previous: dict[int, int] = {}
    for number in (place[line] for line in old if line in place):
        length = bisect_left(ends, number)
        previous[number] = ends[length - 1] if length else -1
        ends[length : length + 1] = [number]
    origin = {place[line]: number for number, line in enumerate(old) if line in place}
    chain, number = [], ends[-1] if ends else -1
    while number >= 0:
        chain.append((origin[number], number))
        number = previous[number]
    return chain[::-1]


def _range(start: int, end: int) -> bytes:
    return b"%d,%d" % (start + (end > start), end - start)


def _signed(sign: bytes, lines: Lines) -> Iterator[bytes]:
    return (sign + line + (b"" if line.endswith(b"\n") else b"\n\\ No newline at end of file\n") for line in lines)


def _quoted(name: str) -> bytes:
    raw = os.fsencode(name)
    safe = b"".join(bytes([byte]) if 32 <= byte < 127 and byte not in b'"\\' else b"\\%03o" % byte for byte in raw)
    return raw if safe == raw and b" " not in raw else b'"%s"' % safe


def _blob_id(data: bytes) -> bytes:
    return hashlib.sha1(b"blob %d\0" % len(data) + data, usedforsecurity=False).hexdigest().encode()


def _literal(data: bytes) -> bytes:
    packed, size = zlib.compress(data), len(_LENGTHS)
    chunks = (packed[start : start + size] for start in range(0, len(packed), size))
    lines = (b"%c%s\n" % (_LENGTHS[len(chunk) - 1], base64.b85encode(chunk, pad=True)) for chunk in chunks)
    return b"literal %d\n%s\n" % (len(data), b"".join(lines))
