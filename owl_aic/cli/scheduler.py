"""The executor that `--scheduler` stands for. Use it in a `with` block."""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import closing
from importlib import import_module
from typing import Any

from owl_aic import InputError

_SECONDS_TO_CONNECT = 10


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
