"""Running calls in helper processes, so that one that hangs or crashes takes nothing else with it.

An executor cannot promise that: threads cannot be killed and share one reasoner, and a process pool breaks as a whole.
"""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from queue import SimpleQueue
from typing import Any

from owl_aic.contexts.ontology.reasoner.messages import receive, send
from owl_aic.model.errors import UndecidedError

_MAIN = "import sys; sys.path[:] = sys.argv[1:]; from owl_aic.batches.isolation import serve; serve()"


class OverdueError(UndecidedError):
    """A call took too long, and its helper was killed."""


class Crew:
    """As many helpers as there are calls at one time. Each is kept, with its Java, for the next call."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Helper] = []
        self._busy: set[_Helper] = set()
        self._closed = False

    def __reduce__(self) -> tuple[Any, ...]:
        return _resident_crew, ()  # in an executor's worker process, it is that process's own crew

    def run(self, call: Callable[[], Any], seconds: float) -> Any:
        """The result of a picklable call. Raises UndecidedError if its process dies or takes too long."""
        helper = self._take()
        try:
            result = helper.run(call, seconds)
        except BaseException:
            self._release(helper, usable=False)
            raise
        self._release(helper, usable=True)
        return result

    def close(self) -> None:
        """End the helpers, and so the calls under way."""
        with self._lock:
            self._closed = True
            for helper in self._busy:
                helper.process.kill()  # the thread that waits for it clears up
            while self._idle:
                self._idle.pop().end()

    def _take(self) -> _Helper:
        with self._lock:
            if self._closed:
                raise UndecidedError("the batch was stopped")
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().end()  # it died between calls, which cost no result
            helper = self._idle.pop() if self._idle else _Helper()
            self._busy.add(helper)
            return helper

    def _release(self, helper: _Helper, usable: bool) -> None:
        with self._lock:
            self._busy.remove(helper)
            if usable and not self._closed:
                self._idle.append(helper)
            else:
                helper.end()


@cache
def _resident_crew() -> Crew:
    """It needs no closing: a helper ends when its parent does."""
    return Crew()


class _Helper:
    def __init__(self) -> None:
        # In a session of its own, since Ctrl-C is for the parent to handle.
        command = [sys.executable, "-c", _MAIN, *map(os.path.abspath, sys.path)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        assert self.process.stdin and self.process.stdout
        self._calls, self._results = self.process.stdin.fileno(), self.process.stdout.fileno()
        self._ready = self._overdue = False

    def run(self, call: Callable[[], Any], seconds: float) -> Any:
        alarm = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._give_up)
        alarm.daemon = True
        try:
            self._ready = self._ready or receive(self._results)  # the time to start is not the call's
            alarm.start()
            send(self._calls, call)
            return receive(self._results)
        except (EOFError, OSError):
            status = self.process.wait()
            if self._overdue:
                raise OverdueError("the check ran past its time limit, and was stopped") from None
            fate = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise UndecidedError(f"the process that was checking it {fate}") from None
        finally:
            alarm.cancel()

    def _give_up(self) -> None:
        self._overdue = True
        self.process.kill()

    def end(self) -> None:
        with self.process:  # closes the pipes, and waits
            self.process.kill()


def serve() -> None:
    """The helper's main function."""
    calls, results = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what an operation prints must not mix with the results
    sys.stdout = sys.stderr
    waiting: SimpleQueue[Callable[[], Any]] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls, waiting), daemon=True).start()
    with suppress(BrokenPipeError):
        send(results, True)
        while True:
            send(results, waiting.get()())


def _listen(calls: int, waiting: SimpleQueue[Callable[[], Any]]) -> None:
    """In a thread of its own, to see the parent's end of the pipe close even while a call is stuck."""
    try:
        while True:
            waiting.put(receive(calls))
    finally:
        os._exit(1)
