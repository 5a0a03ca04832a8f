"""The time and the memory of one command."""

from __future__ import annotations

import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

SECONDS_BETWEEN_SAMPLES = 0.05


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    status: int
    output: str
    errors: str


def measure(command: Sequence[str | Path]) -> Run:
    """Wall time from start to exit, and the highest sampled sum of resident memory over all its processes."""
    samples = [0]
    finished = threading.Event()
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8") as process:

        def sample() -> None:
            with suppress(psutil.NoSuchProcess):
                root = psutil.Process(process.pid)
                while not finished.wait(SECONDS_BETWEEN_SAMPLES):
                    samples.append(resident_bytes(root))

        threading.Thread(target=sample, daemon=True).start()
        try:
            output, errors = process.communicate()
        finally:
            finished.set()
    return Run(time.perf_counter() - started, max(samples), process.returncode, output, errors)


def resident_bytes(root: psutil.Process) -> int:
    """The resident memory of a process and of all its descendants."""
    return sum(map(_resident, (root, *root.children(recursive=True))))


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.NoSuchProcess):
        return int(process.memory_info().rss)
    return 0
