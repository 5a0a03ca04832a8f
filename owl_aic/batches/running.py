"""Running one call for each of many files, so that none can hold up or bring down another."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from functools import partial
from typing import Any, TypeVar

from owl_aic.batches.isolation import Crew, OverdueError
from owl_aic.model.errors import Error, InputError, Location, UndecidedError
from owl_aic.model.spelling import current_spelling, spelled, spelling_with

_Result = TypeVar("_Result")


def local_executor(jobs: int | None = None) -> Executor:
    """Takes so many files at a time: by default, one for each core. Each thread only waits for a helper process."""
    if jobs is None:
        jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (isinstance(jobs, int) and jobs > 0):
        raise InputError(f"jobs must be a positive number, not {jobs!r}")
    return ThreadPoolExecutor(jobs, thread_name_prefix="owl_aic")


def run_each(
    work: Callable[[str], _Result], paths: Sequence[str], executor: Executor, timeout: float
) -> Generator[tuple[int, _Result | Error], None, None]:
    """Yield each file's place in `paths` and its result or error, as it finishes. Closing the generator stops the work.

    The work is to keep `timeout` itself. It is stopped somewhat later where it cannot, as in a read that never returns.
    """
    with closing(Crew()) as crew:
        task = partial(_supervised, crew, 1.25 * timeout + 2, _packed(work))
        left = dict(enumerate(paths))
        yield from _run(executor, task, left)
        if left:  # the executor broke down, as a process pool does when one of its processes is killed
            with local_executor() as spare, closing(crew):
                yield from _run(spare, task, left)


def _packed(work: object) -> bytes:
    import cloudpickle  # unlike pickle, it can send the functions of a script or a notebook

    try:
        return bytes(cloudpickle.dumps((work, os.getcwd(), current_spelling())))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"the operations cannot be sent to a worker ({error}); give the path of their file") from error


def _run(
    executor: Executor, task: Callable[[str], Any], left: dict[int, str]
) -> Generator[tuple[int, Any], None, None]:
    """Takes each file out of `left` as it yields its result."""
    futures: dict[Future[Any], int] = {}
    try:
        with suppress(BrokenExecutor):
            for index, path in left.items():
                futures[executor.submit(task, path)] = index
        for future in as_completed(futures):
            index = futures.pop(future)
            try:
                result = future.result()
            except BrokenExecutor:
                continue
            except CancelledError:
                result = UndecidedError("the executor cancelled the check")
            except Exception as error:
                result = UndecidedError(f"the executor failed: {error!r}")
            if isinstance(result, OverdueError):
                result = UndecidedError(f"{result.message} ({spelled('timeout')} raises it)")
            del left[index]
            yield index, result
    finally:
        for future in futures:
            future.cancel()


def _supervised(crew: Crew, seconds: float, request: bytes, path: str) -> object:
    """Runs in the executor's worker."""
    try:
        return crew.run(partial(_in_helper, request, path), seconds)
    except UndecidedError as error:
        return error


def _in_helper(request: bytes, path: str) -> object:
    """Runs in that worker's helper process."""
    try:
        work, folder, spelling = pickle.loads(request)
    except Exception as failure:
        return Error.of(failure)
    with suppress(OSError):  # a machine that lacks the caller's folder may still have the files
        os.chdir(folder)
    with spelling_with(spelling):
        try:
            return work(path)
        except Exception as failure:
            error = Error.of(failure)
            # As one of two plain classes, since a subclass may not survive pickling.
            kind = UndecidedError if isinstance(error, UndecidedError) else Error
            return kind(error.message, Location(error.file, error.line, error.column))
