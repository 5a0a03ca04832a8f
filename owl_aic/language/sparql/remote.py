"""Stores that live in a child process, since nothing can interrupt pyoxigraph while it counts or sorts.

The child (`server`) ends itself when a query's time is up, and is killed at Ctrl-C. Its stores are lost with it, and
the next one that is made starts another child.
"""

from __future__ import annotations

import atexit
import itertools
import os
import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from owl_aic.model.errors import UndecidedError
from owl_aic.model.limits import check_time, out_of_time, time_left
from owl_aic.model.terms import Term

_MAIN = "import sys; sys.path[:] = sys.argv[1:]; from owl_aic.language.sparql.server import serve; serve()"


class QueryRequest(NamedTuple):
    """Bring a store up to date, making it if it is new, and run a query on it. Quads are lines of N-Quads.

    With `given`, the query was made by `by_term`. It is run for each row of values for the first of the `variables`.
    """

    store: int
    graphs: Sequence[str]
    remove: list[str]
    add: list[str]
    query: str
    variables: Sequence[str]
    seconds: float
    unused_stores: list[int]
    given: Sequence[tuple[Term, ...]] | None


class Reply(NamedTuple):
    """`kind` is as in `Answer`. Literals are in pyoxigraph's own spelling."""

    kind: str
    rows: list[tuple[Term | None, ...]]


class _Child:
    def __init__(self) -> None:
        command = [sys.executable, "-c", _MAIN, *map(str, sys.path)]
        pipe = subprocess.PIPE
        try:
            # In a session of its own, since Ctrl-C is for the parent to handle.
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, start_new_session=True
            )
        except OSError as error:
            raise UndecidedError(f"the process that runs SPARQL could not be started: {error}") from error
        self.lock = threading.Lock()
        self.unused_stores: list[int] = []
        self._parent = os.getpid()
        atexit.register(self.end)

    @property
    def is_usable(self) -> bool:
        return self._parent == os.getpid() and self._process.poll() is None  # a fork must not share it

    def exchange(self, request: QueryRequest, spell: Callable[[Term], Term]) -> Reply:
        """Before its reply, the child may ask how the ontology spells some literals."""
        assert self._process.stdin and self._process.stdout
        message: QueryRequest | Term = request
        try:
            while True:
                pickle.dump(message, self._process.stdin)
                self._process.stdin.flush()
                received = pickle.load(self._process.stdout)
                if not isinstance(received, str):
                    break
                message = spell(received)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.end()
            check_time()
            raise UndecidedError("the process that runs SPARQL ran out of memory, or was killed") from None
        except BaseException:
            self.end()
            raise
        if not isinstance(received, Reply):
            raise received
        return received

    def end(self) -> None:
        atexit.unregister(self.end)
        if self._parent == os.getpid():
            with suppress(OSError), self._process:  # closes the pipes, and waits
                self._process.kill()


# Each thread starts its own child, so that one's slow query neither delays another's nor takes its stores along.
_own = threading.local()
_numbers = itertools.count()


def _child() -> _Child:
    child: _Child | None = getattr(_own, "child", None)
    if child is None or not child.is_usable:
        child = _own.child = _Child()
        weakref.finalize(threading.current_thread(), child.end)
    return child


class RemoteStore:
    """Changes are sent with the next query. Between two queries, all removals come before all additions."""

    def __init__(self, graphs: Sequence[str]) -> None:
        self._child, self._number, self._graphs = _child(), next(_numbers), graphs
        self._remove: list[str] = []
        self._add: list[str] = []
        self._is_in_step = True
        weakref.finalize(self, self._child.unused_stores.append, self._number)

    @property
    def is_lost(self) -> bool:
        """Whether it must be replaced: its child has ended, or has not had the last changes."""
        return not (self._is_in_step and self._child.is_usable)

    def remove(self, quads: list[str]) -> None:
        self._remove += quads
        self._is_in_step = False

    def add(self, quads: list[str]) -> None:
        self._add += quads
        self._is_in_step = False

    def query(
        self,
        text: str,
        variables: Sequence[str],
        spell: Callable[[Term], Term],
        given: Sequence[tuple[Term, ...]] | None = None,
    ) -> Reply:
        check_time()
        child = self._child
        if not child.lock.acquire(timeout=min(max(time_left(), 0), threading.TIMEOUT_MAX)):
            raise out_of_time()
        try:
            unused = [child.unused_stores.pop() for _ in range(len(child.unused_stores))]
            request = QueryRequest(
                self._number, self._graphs, self._remove, self._add, text, variables, time_left(), unused, given
            )
            reply = child.exchange(request, spell)
        finally:
            child.lock.release()
        self._remove, self._add, self._is_in_step = [], [], True
        return reply
