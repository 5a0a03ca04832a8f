"""The time limit and the progress listener of the call under way.

Both are ambient, so that a loop at any depth can honour them without every caller passing them down.

The limit holds in two ways. Code that calls `check_time` stops at once, at a place of its own choosing, and so can go
on with something else. All other code is interrupted by `watchdog` half a second later. Only the outermost limit does
that, since an interruption can leave any structure half made, and nothing may be worked out from those afterwards.
Whatever outlives a call is rebuilt if `interruptions` has changed.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial

from owl_aic.model.errors import NOWHERE, Location, UndecidedError
from owl_aic.model.spelling import spelled
from owl_aic.model.watchdog import Watchdog

DEFAULT_TIMEOUT = 300.0
_SECONDS_TO_FINISH = 0.5

Listener = Callable[[str, int, int | None], None]

_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_last_resort: ContextVar[Callable[[TimeLimitError], None] | None] = ContextVar("last resort", default=None)
_common_start: ContextVar[float] = ContextVar("common start", default=math.inf)
_interruptions = 0


class TimeLimitError(UndecidedError):
    """The time limit has passed."""

    def __init__(self, message: str = "", location: Location = NOWHERE) -> None:
        super().__init__(message or out_of_time().message, location)  # the watchdog can only name the class


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Give the enclosed work so many seconds. An enclosing limit that ends sooner still holds."""
    enclosing = _deadline.get()
    deadline = time.monotonic() + seconds
    is_outermost = enclosing[0] == math.inf and deadline < math.inf
    if is_outermost:
        deadline = min(deadline, _common_start.get() + seconds + _SECONDS_TO_FINISH)
    token = _deadline.set(min(enclosing, (deadline, seconds)))
    try:
        with _watched(deadline) if is_outermost else nullcontext():
            yield
    finally:
        _deadline.reset(token)


@contextmanager
def _watched(deadline: float) -> Iterator[None]:
    global _interruptions
    last_resort, error = _last_resort.get(), out_of_time()
    watchdog = Watchdog(deadline, TimeLimitError, partial(last_resort, error) if last_resort else None)
    try:
        watchdog.start()
        yield
    except KeyboardInterrupt:
        _interruptions += 1
        raise
    finally:
        watchdog.stop()
        if watchdog.has_interrupted:
            _interruptions += 1


def interruptions() -> int:
    """How often work has been cut off at an arbitrary line, by the watchdog or by Ctrl-C."""
    return _interruptions


@contextmanager
def as_last_resort(action: Callable[[TimeLimitError], None]) -> Iterator[None]:
    """Have another thread call this if work goes on although it was interrupted, as native code does."""
    token = _last_resort.set(action)
    try:
        yield
    finally:
        _last_resort.reset(token)


@contextmanager
def on_one_clock() -> Iterator[None]:
    """Count the limit of each enclosed call from now, and leave a moment more to present what one has found."""
    token = _common_start.set(time.monotonic())
    try:
        yield
    finally:
        _common_start.reset(token)


def time_left() -> float:
    """Seconds until the limit: infinite if there is none, negative once it has passed."""
    return _deadline.get()[0] - time.monotonic()


def out_of_time() -> TimeLimitError:
    return TimeLimitError(f"the time limit of {_deadline.get()[1]:.3g} s was reached ({spelled('timeout')} raises it)")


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
