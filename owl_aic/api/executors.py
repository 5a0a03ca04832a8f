"""The executors that `--jobs` and `--scheduler` stand for. Use each in a `with` block."""

from __future__ import annotations

import os
from concurrent.futures import Executor, ThreadPoolExecutor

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
        from distributed import Client
        from distributed.cfexecutor import ClientExecutor
    except ImportError as error:
        raise InputError("a scheduler needs Dask, which `pip install 'owl_aic[dask]'` installs") from error

    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error

    class Disconnecting(ClientExecutor):
        def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
            try:
                super().shutdown(wait and not cancel_futures)
            finally:
                client.close()

    return Disconnecting(client, pure=False)  # a file may have changed since Dask last saw the same call
