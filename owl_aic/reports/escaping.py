"""Keeping text from an ontology from being taken for anything but text."""

from __future__ import annotations

import re

# Control codes, line separators, lone surrogates, and the marks that reorder what follows them.
_UNSAFE = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_IN_LINES = re.compile(f"[{_UNSAFE}]")
_IN_LINE = re.compile(f"[\t\n{_UNSAFE}]")


def _escape(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04X}"


def printable(text: str) -> str:
    """One line with no control code. The escapes are those of Turtle and SPARQL, so a term keeps its value."""
    return _IN_LINE.sub(_escape, text)


def printable_lines(text: str) -> str:
    """As `printable`, but for line feeds and tabs."""
    return _IN_LINES.sub(_escape, text)
