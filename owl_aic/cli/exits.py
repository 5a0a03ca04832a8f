"""Exit codes."""

from __future__ import annotations

from collections.abc import Iterable

OK, VIOLATED, BAD_INPUT, UNDECIDED = range(4)
INTERRUPTED, BROKEN_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE

_CODES = {
    "error": BAD_INPUT,
    "undecided": UNDECIDED,
    "inconsistent": VIOLATED,
    "violated": VIOLATED,
    "partial": VIOLATED,
    "counterexample": VIOLATED,
}


def code_for(statuses: Iterable[str]) -> int:
    """The code of the gravest status."""
    present = set(statuses)
    return next((code for status, code in _CODES.items() if status in present), OK)
