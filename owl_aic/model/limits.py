"""The time limit and the progress listener of the call under way.

Both are ambient, so that a loop at any depth can honour them without every caller passing them down.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from owl_aic.model.errors import UndecidedError

DEFAULT_TIMEOUT = 300.0

Listener = Callable[[str, int, int | None], None]

_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


class TimeLimitError(UndecidedError):
    """The time limit has passed."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Give the enclosed work so many seconds. An enclosing limit that ends sooner still holds."""
    token = _deadline.set(min(_deadline.get(), (time.monotonic() + seconds, seconds)))
    try:
        yield
    finally:
        _deadline.reset(token)


def time_left() -> float:
    """Seconds until the limit: infinite if there is none, negative once it has passed."""
    return _deadline.get()[0] - time.monotonic()


def out_of_time() -> TimeLimitError:
    return TimeLimitError(f"the time limit of {_deadline.get()[1]:.3g} s was reached (--timeout raises it)")


def check_time() -> None:
    if time_left() <= 0:
        raise out_of_time()


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def progress(stage: str, done: int = 0, total: int | None = None) -> None:
    """Say what is being worked on, and how far it has come."""
    if listener := _listener.get():
        listener(stage, done, total)
