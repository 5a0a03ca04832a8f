"""The executors that `--jobs` and `--scheduler` stand for. Use each in a `with` block."""

from __future__ import annotations

import os
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing
from importlib import import_module
from typing import Any

from owl_aic.model.errors import InputError

_SECONDS_TO_CONNECT = 10


def local_executor(jobs: int | None = None) -> Executor:
    """Checks so many files at a time: by default, one for each core. Each thread only waits for a helper process."""
    if jobs is None:
        jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (isinstance(jobs, int) and jobs > 0):
        raise InputError(f"jobs must be a positive number, not {jobs!r}")
    return ThreadPoolExecutor(jobs, thread_name_prefix="owl_aic")


def dask_executor(address: str) -> Executor:
    """Checks files on the workers of a running Dask scheduler. Shutting it down leaves the cluster running."""
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise InputError("a scheduler needs Dask, which `pip install 'owl_aic[dask]'` installs") from error
    try:
        return _OnDask(distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False))
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error


class _OnDask(Executor):
    """Dask's own executor, which would leave its client connected."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._executor = client.get_executor(pure=False)  # a file may have changed since the same call was last made

    def submit(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        return self._executor.submit(function, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with closing(self._client):
            self._executor.shutdown(wait and not cancel_futures)
