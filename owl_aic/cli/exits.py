"""Exit codes, and what a failure counts as."""

from __future__ import annotations

from collections.abc import Iterable

from owl_aic.model.errors import Error, InputError, Location, UndecidedError

OK, VIOLATED, BAD_INPUT, UNDECIDED = range(4)
INTERRUPTED, BROKEN_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE

_CODES = {
    "error": BAD_INPUT,
    "undecided": UNDECIDED,
    "inconsistent": VIOLATED,
    "violated": VIOLATED,
    "partial": VIOLATED,
}


def code_for(statuses: Iterable[str]) -> int:
    """The code of the gravest status."""
    present = set(statuses)
    return next((code for status, code in _CODES.items() if status in present), OK)


def status_of(error: Error) -> str:
    return "undecided" if isinstance(error, UndecidedError) else "error"


def as_error(failure: Exception) -> Error:
    """Any failure as one that can be shown in a line. A crash must never pass for a verdict on the input."""
    if isinstance(failure, Error):
        return failure
    if isinstance(failure, MemoryError):
        return UndecidedError("the memory ran out")
    if isinstance(failure, OSError) and failure.strerror:
        return InputError(failure.strerror, Location(failure.filename and str(failure.filename)))
    return Error(f"owl-aic failed with {type(failure).__name__}: {failure} (--traceback shows where; please report it)")
