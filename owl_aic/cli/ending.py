"""Ending the process when native code runs on after the time limit or Ctrl-C, as clingo does while it grounds.

Python acts on a signal only between two of its own steps. Another thread still runs, and can end the process.
"""

from __future__ import annotations

import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from os import _exit as exit_at_once

import owl_aic
from owl_aic.cli import exits
from owl_aic.cli.output import complain

_PATIENCE = 1.0  # seconds after Ctrl-C


@contextmanager
def promptly() -> Iterator[None]:
    """For the main thread of a process that is ours alone."""
    listening, ringing = socket.socketpair()
    ringing.setblocking(False)
    threading.Thread(target=_await_ctrl_c, args=(listening,), daemon=True).start()
    before = signal.set_wakeup_fd(ringing.fileno(), warn_on_full_buffer=False)
    try:
        with owl_aic.front_end(stuck=_give_up):
            yield
    finally:
        signal.set_wakeup_fd(before)
        ringing.close()


def _await_ctrl_c(listening: socket.socket) -> None:
    with listening:
        while numbers := listening.recv(100):
            if signal.SIGINT in numbers:
                time.sleep(_PATIENCE)
                # A handler of its own means that files are being replaced, which must be finished or undone.
                while signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
                    time.sleep(_PATIENCE)
                exit_at_once(exits.INTERRUPTED)


def _give_up(error: Exception) -> None:
    complain(f"undecided: {error}")
    exit_at_once(exits.code_for(["undecided"]))
