"""Interrupts a thread that runs past a deadline, wherever it is.

Work that looks at the clock stops by itself, and keeps what it has found. This is for all other work: parsers,
libraries and the user's own functions. They get an exception at whatever line they have reached, as with Ctrl-C.

The main thread gets it from the system's alarm, which also ends a sleep, a blocked read or a regular expression. Any
other thread gets it when it next runs Python code, and so does the main thread on Windows or if the alarm is in use.
"""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType

GRACE = 0.5  # seconds in which the work can stop by itself, and between one interruption and the next
LAST_RESORT = 1.0  # seconds after the deadline

_LONGEST_WAIT = 1e6  # seconds; timers overflow


class Watchdog:
    """Watches the thread that makes it, from `start` to `stop`."""

    def __init__(self, deadline: float, error: type[Exception], last_resort: Callable[[], None] | None) -> None:
        self.has_interrupted = False
        self._deadline, self._error, self._last_resort = deadline, error, last_resort
        self._watched = threading.current_thread()
        self._has_alarm = False
        self._stopped = threading.Event()
        self._is_over = False  # set before anything else in `stop`, so that no interruption follows it

    def start(self) -> None:
        if sys.platform != "win32" and self._watched is threading.main_thread() and _alarm_is_free():
            self._has_alarm = True
            signal.signal(signal.SIGALRM, self._on_alarm)
            signal.setitimer(signal.ITIMER_REAL, self._first_pause(), GRACE)
        if self._last_resort or not self._has_alarm:
            threading.Thread(target=self._watch, name="owl_aic time limit", daemon=True).start()

    def stop(self) -> None:
        self._is_over = True
        self._stopped.set()
        if self._has_alarm:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, signal.SIG_DFL)

    def _first_pause(self) -> float:
        return min(max(self._deadline - time.monotonic(), 0) + GRACE, _LONGEST_WAIT)

    def _on_alarm(self, number: int, frame: FrameType | None) -> None:
        if not self._is_over and time.monotonic() > self._deadline:
            self.has_interrupted = True
            raise self._error

    def _watch(self) -> None:
        pause = self._first_pause()
        while not self._stopped.wait(pause):
            overdue = time.monotonic() - self._deadline
            if self._last_resort and overdue >= LAST_RESORT and pause == GRACE and not self._is_over:
                self._last_resort()
            if overdue > 0 and not self._has_alarm:
                self._raise_in_thread()
            pause = GRACE  # the exception may be caught by code that then goes on

    def _raise_in_thread(self) -> None:
        import ctypes

        thread, error = ctypes.c_ulong(self._watched.ident or 0), ctypes.py_object(self._error)
        raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
        if not self._is_over:
            self.has_interrupted = True
            raise_in(thread, error)


def _alarm_is_free() -> bool:
    return signal.getsignal(signal.SIGALRM) == signal.SIG_DFL and not any(signal.getitimer(signal.ITIMER_REAL))
