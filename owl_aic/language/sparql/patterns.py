"""Regular expressions as `sh:pattern` has them: XPath's, and the look-arounds that published shapes use besides."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING

from owl_aic.model.errors import UndecidedError

if TYPE_CHECKING:
    from regex import Pattern

_SECONDS_FOR_A_MATCH = 10
_PIECE = re.compile(r"\\[pP]\{[^}]*\}|\\.|-\[|.", re.DOTALL)
_NAME_START, _NAME = r"\p{L}_:", r"\p{L}\p{N}\p{M}_:.\-\u00b7"
_ESCAPES = {r"\i": f"[{_NAME_START}]", r"\I": f"[^{_NAME_START}]", r"\c": f"[{_NAME}]", r"\C": f"[^{_NAME}]"}


def found_in(text: str, pattern: str, flags: str = "") -> bool:
    try:
        return compiled(pattern, flags).search(text, timeout=_SECONDS_FOR_A_MATCH) is not None
    except TimeoutError:
        raise UndecidedError(f"the pattern {pattern!r} took more than {_SECONDS_FOR_A_MATCH} s on one value") from None


@lru_cache(1024)
def compiled(pattern: str, flags: str = "") -> Pattern[str]:
    """Raises ValueError, with the reason, if this is no regular expression."""
    import regex  # most runs have no pattern, and start sooner without it

    if not set(flags) <= set("imsxq"):
        raise ValueError(f"{flags!r} are not flags of a regular expression, which are i, m, s, x and q")
    text = regex.escape(pattern) if "q" in flags else _translated(pattern, flags)
    modes = "".join(flag for flag in "ims" if flag in flags)
    try:
        return regex.compile(f"(?V1)(?{modes}-f){text}")
    except (regex.error, RecursionError) as error:
        raise ValueError(f"{pattern!r} is not a regular expression: {getattr(error, 'msg', error)}") from None


def _translated(pattern: str, flags: str) -> str:
    """The pattern in the dialect of the `regex` library."""
    pieces, depth = [], 0
    for piece in _PIECE.findall(pattern):
        if piece == "-[" or (piece == "[" and not depth):
            pieces.append("--[" if depth else piece)  # within a class, this subtracts another
            depth += 1
        elif piece == "]" and depth:
            pieces.append(piece)
            depth -= 1
        elif depth and piece in ("[", "&", "|", "~"):
            pieces.append("\\" + piece)
        elif not depth and piece == "$" and "m" not in flags:
            pieces.append(r"\Z")  # Python's `$` would let a last line break pass
        elif depth or "x" not in flags or not piece.isspace():
            pieces.append(_ESCAPES.get(piece, piece).replace("{Is", "{In"))
    return "".join(pieces)
