"""The worker process: answers requests one at a time, until its parent's end of the pipe closes."""

from __future__ import annotations

import os
import signal
import sys
import threading
from queue import SimpleQueue

from owl_aic.contexts.ontology.reasoner import jvm
from owl_aic.contexts.ontology.reasoner.messages import receive, send
from owl_aic.contexts.ontology.reasoner.process import OUT_OF_MEMORY
from owl_aic.contexts.ontology.reasoner.requests import Missing, Request
from owl_aic.contexts.ontology.reasoner.state import ReasonerState
from owl_aic.contexts.ontology.reasoner.theory import ReasonerTheory
from owl_aic.model.errors import UndecidedError
from owl_aic.model.terms import THING
from owl_aic.owl.tree import Node

KEPT_TBOXES = 8
_STACK = 64 << 20  # the reasoners recurse along paths of facts


class _Service:
    def __init__(self) -> None:
        self._theories: dict[str, ReasonerTheory] = {}  # the last used is last
        self._states: dict[bool, tuple[int, ReasonerState]] = {}

    def answer(self, request: Request) -> object:
        theory = self._theories.pop(request.key, None) or (ReasonerTheory(*request.tbox) if request.tbox else None)
        if not theory:
            return Missing.TBOX
        self._theories[request.key] = theory
        if len(self._theories) > KEPT_TBOXES:
            del self._theories[next(iter(self._theories))]
        if request.method == "warnings":
            return theory.warnings(request.reasoner)
        if request.serial is None:
            return getattr(theory, request.method)(*request.arguments)
        if request.facts is not None:
            self._states[request.many] = (
                request.serial,
                ReasonerState(theory, request.reasoner, request.direct, request.facts),
            )
        serial, state = self._states.get(request.many, (None, None))
        return getattr(state, request.method)(*request.arguments) if serial == request.serial else Missing.FACTS


def _warm_up(requests: SimpleQueue[Request]) -> None:
    """Load the classes that the first requests need, for as long as there is nothing else to do."""
    theory = ReasonerTheory([Node("SubClassOf", "<a>", Node("ObjectSomeValuesFrom", "<p>", THING))], ())
    for step in (theory.clauses, lambda: ReasonerState(theory, "hermit", True, []).consistent()):
        if requests.empty():
            step()


def _serve(requests: SimpleQueue[Request], replies: int) -> None:
    failure = None
    try:
        jvm.start()
        _warm_up(requests)
    except UndecidedError as error:
        failure = error
    except Exception as error:
        failure = UndecidedError(f"Java could not be started: {error}")
    service = _Service()
    while True:
        request = requests.get()
        try:
            reply = failure or service.answer(request)
        except UndecidedError as error:
            reply = error
        except MemoryError:
            os._exit(OUT_OF_MEMORY)
        except Exception as error:
            service = _Service()  # a reasoner that threw may be in any state
            reply = UndecidedError(f"the reasoner failed: {type(error).__name__}: {str(error)[:300]}")
        send(replies, reply)


def _die_with(lifeline: int) -> None:
    """Have the kernel kill this process when the pipe's other end closes, even if no Python thread can run."""
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def main() -> None:
    replies = os.dup(1)
    _die_with(os.dup(2))
    for stream in (1, 2):  # whatever Java prints goes nowhere
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    requests: SimpleQueue[Request] = SimpleQueue()
    threading.excepthook = lambda _: os._exit(1)
    threading.stack_size(_STACK)
    threading.Thread(target=_serve, args=(requests, replies), daemon=True).start()
    # This thread only listens, so it sees the pipe close even while Java is busy.
    try:
        while True:
            requests.put(receive(0))
    finally:
        os._exit(0)
