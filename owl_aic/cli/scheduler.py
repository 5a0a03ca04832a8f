"""The executor that `--scheduler` stands for. Use it in a `with` block."""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import closing
from importlib import import_module
from typing import Any

from owl_aic import InputError

_SECONDS_TO_CONNECT = 10


class DaskExecutor(Executor):
    """Checks files on the workers of a running scheduler. Shutting it down leaves the cluster running.

    It connects at the first file, so that a failure to connect is reported like any other that stops a batch.
    """

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None

    def submit(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        if self._client is None:
            self._client = _connect(self._address)
            # Not pure, since a file may have changed since the same call was last made.
            self._executor = self._client.get_executor(pure=False)
        return self._executor.submit(function, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._client is not None:
            with closing(self._client):
                self._executor.shutdown(wait and not cancel_futures)


def _connect(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise InputError("a scheduler needs Dask, which `pip install 'owl_aic[dask]'` installs") from error
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
