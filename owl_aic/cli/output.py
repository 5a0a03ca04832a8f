"""Results go to stdout, and everything else to stderr."""

from __future__ import annotations

import os
import re
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_UNUSUAL = re.compile(r"[^\t\n -~]")
_REORDERING = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def emit(result: str | bytes) -> None:
    """Print a result: text in the terminal's encoding, bytes as they are. A reader that has left is no error."""
    stream = sys.stdout
    if not hasattr(stream, "buffer"):  # it has been redirected within Python
        stream.write(result if isinstance(result, str) else result.decode(errors="surrogateescape"))
        return
    if isinstance(result, bytes) and stream.isatty():
        result = harmless(result.decode(errors="backslashreplace").replace("\r\n", "\n"))
    if isinstance(result, str):
        result = result.encode(stream.encoding or "utf-8", "backslashreplace")
    try:
        stream.flush()
        stream.buffer.write(result)
        stream.buffer.flush()
    except OSError as error:
        drop_output()
        if not isinstance(error, BrokenPipeError):
            raise


def complain(message: str) -> None:
    with suppress(OSError):
        print(f"owl-aic: {harmless(message)}", file=sys.stderr)


def harmless(text: str) -> str:
    """The text with an escape for each character that a terminal would obey, and not show."""

    def escaped(found: re.Match[str]) -> str:
        character = found[0]
        is_control = unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        reorders = unicodedata.bidirectional(character) in _REORDERING
        return f"\\u{ord(character):04X}" if is_control or reorders else character

    return _UNUSUAL.sub(escaped, text)


def drop_output() -> None:
    """Otherwise Python tries the broken stdout again as it exits, and prints the failure."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def is_terminal(stream: TextIO) -> bool:
    """Whether the stream takes escape sequences."""
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def takes_colour(stream: TextIO) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")
