"""Failures that nobody planned for."""

from __future__ import annotations

from owl_aic.model.errors import Error, InputError, Location, UndecidedError


def as_error(failure: Exception) -> Error:
    """Any failure as one that can be shown in a line. A crash must never pass for a verdict on the input."""
    if isinstance(failure, Error):
        return failure
    if isinstance(failure, MemoryError):
        return UndecidedError("the memory ran out")
    if isinstance(failure, OSError) and failure.strerror:
        return InputError(failure.strerror, Location(failure.filename and str(failure.filename)))
    return Error(f"owl_aic failed with {type(failure).__name__}: {failure} (--traceback shows where)")


def status_of(error: Error) -> str:
    return "undecided" if isinstance(error, UndecidedError) else "error"
