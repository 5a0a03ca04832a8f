"""A line on the terminal that tells what a long run is doing."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress

import owl_aic
from owl_aic.cli.output import harmless, is_terminal

_TICK_SECONDS = 0.1
_BAR_WIDTH = 20
_ERASE = "\r\x1b[K"


@contextmanager
def showing_progress(after: float = 2.0) -> Iterator[None]:
    """Show how the enclosed work is getting on, once it has taken a while.

    Results are printed afterwards. What an operation prints meanwhile goes to stderr, where it cannot spoil them.
    """
    line = _Line(after)
    line.start()
    try:
        with owl_aic.front_end(progress=line.hear), redirect_stdout(sys.stderr):
            yield
    finally:
        line.finished.set()
        line.join()


class _Line(threading.Thread):
    """A thread, since the main one may wait on Java for minutes."""

    def __init__(self, delay: float) -> None:
        super().__init__(daemon=True)
        self.finished = threading.Event()
        self._delay, self._began = delay, time.monotonic()
        self._latest: tuple[str, int, int | None] = ("starting", 0, None)

    def hear(self, stage: str, done: int, total: int | None) -> None:
        self._latest = stage, done, total

    def run(self) -> None:
        if not is_terminal(sys.stderr) or self.finished.wait(self._delay):
            return
        with suppress(OSError):
            while True:
                columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                print(_ERASE + self._text()[: columns - 1], end="", file=sys.stderr, flush=True)
                if self.finished.wait(_TICK_SECONDS):
                    break
            print(_ERASE, end="", file=sys.stderr, flush=True)

    def _text(self) -> str:
        stage, done, total = self._latest
        text = f"{time.monotonic() - self._began:3.0f} s  {harmless(' '.join(stage.split()))}"
        if total:
            return f"{text} [{'#' * (_BAR_WIDTH * done // total):.<{_BAR_WIDTH}}] {done:,}/{total:,}"
        return f"{text} {done:,}" if done else text
