"""Checking many files, each as an ontology of its own."""

from __future__ import annotations

import copy
import os
import pickle
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, as_completed
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Unpack, cast

from owl_aic.api.batches.executors import dask_executor, local_executor
from owl_aic.api.batches.isolation import Crew
from owl_aic.api.batches.paths import expand
from owl_aic.api.failures import as_error
from owl_aic.api.inputs.rule_files import RuleSource, read_rules
from owl_aic.api.options import CheckOptions, Options, PathLike, as_tuple
from owl_aic.api.report import Report, check
from owl_aic.language import Rules
from owl_aic.model.errors import InputError, UndecidedError

__all__ = ["check_each", "check_many", "dask_executor", "expand", "local_executor"]

Prepare = Callable[[Report], object]


def check_many(
    paths: PathLike | Iterable[PathLike],
    rules: RuleSource = None,
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    **options: Unpack[CheckOptions],
) -> list[Report]:
    """Check files, folders and patterns in parallel, and return a report for each file, in their order.

    A file that cannot be read, takes too long or crashes its check gets a report that says so.
    The work goes to `executor`, which is left running, or else to `jobs` processes: by default, one for each core.
    The reports come without their ontologies, so `explain()` needs a report from `check`.
    """
    if executor is not None and jobs is not None:
        raise InputError("give an executor or a number of jobs, not both")
    rules, options = _each(rules), _listed(options)
    files = expand(paths, skip=(*rules, *as_tuple(options.get("schema"))))
    with ExitStack() as stack:
        executor = stack.enter_context(local_executor(jobs)) if executor is None else executor
        reports = dict(stack.enter_context(closing(check_each(files, rules, executor=executor, **options))))
    return [reports[index] for index in range(len(files))]


def check_each(
    paths: Sequence[str],
    rules: RuleSource,
    *,
    executor: Executor,
    prepare: Prepare | None = None,
    **options: Unpack[CheckOptions],
) -> Generator[tuple[int, Report], None, None]:
    """Yield each file's place in `paths` and its report, as it finishes. Closing the generator stops the work.

    `prepare` is called on each report in the worker, where the ontology is still at hand.
    """
    options = _listed(options)
    settings = Options().updated(options, CheckOptions)
    rules = [_read_once(item, settings) for item in _each(rules)]
    # A check keeps its own limit. This one is for where it cannot, as in a read that never returns.
    seconds = 1.25 * settings.timeout + 2
    with closing(Crew()) as crew:
        task = partial(_supervised, crew, seconds, _packed(os.getcwd(), rules, options, prepare))
        left = dict(enumerate(paths))
        yield from _run(executor, task, left)
        if left:  # the executor broke down, as a process pool does when one of its processes is killed
            with local_executor() as spare, closing(crew):
                yield from _run(spare, task, left)


def _each(rules: RuleSource) -> tuple[PathLike | Rules, ...]:
    return () if rules is None else (rules,) if isinstance(rules, Rules) else as_tuple(rules)


def _listed(options: CheckOptions) -> CheckOptions:
    """With tuples for iterators, since every file needs them."""
    lists = {name: as_tuple(value) for name in ("schema", "operations") if (value := options.get(name))}
    return cast(CheckOptions, {**options, **lists})


def _read_once(rules: PathLike | Rules, options: Options) -> PathLike | Rules:
    """So a mistake in a rule is one error, not one for each file. Rules derived from axioms depend on the file."""
    in_own_language = isinstance(rules, str | os.PathLike) and os.fspath(rules).endswith(".aic")
    return read_rules(rules, options, None)[0] if in_own_language else rules


def _packed(*request: object) -> bytes:
    import cloudpickle  # unlike pickle, it can send the functions of a script or a notebook

    try:
        return bytes(cloudpickle.dumps(request))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"the operations cannot be sent to a worker ({error}); give the path of their file") from error


def _run(
    executor: Executor, task: Callable[[str], Report], left: dict[int, str]
) -> Generator[tuple[int, Report], None, None]:
    """Takes each file out of `left` as it yields its report."""
    futures: dict[Future[Report], int] = {}
    try:
        with suppress(BrokenExecutor):
            for index, path in left.items():
                futures[executor.submit(task, path)] = index
        for future in as_completed(futures):
            index = futures.pop(future)
            try:
                report = future.result()
            except BrokenExecutor:
                continue
            except CancelledError:
                report = Report._failed(left[index], UndecidedError("the executor cancelled the check"))
            except Exception as error:
                report = Report._failed(left[index], UndecidedError(f"the executor failed: {error!r}"))
            del left[index]
            yield index, report
    finally:
        for future in futures:
            future.cancel()


def _supervised(crew: Crew, seconds: float, request: bytes, path: str) -> Report:
    """Runs in the executor's worker."""
    try:
        report: Report = crew.run(partial(_check, request, path), seconds)
    except UndecidedError as error:
        return Report._failed(path, error)
    return report


def _check(request: bytes, path: str) -> Report:
    """Runs in that worker's helper process."""
    try:
        folder, rules, options, prepare = pickle.loads(request)
        with suppress(OSError):  # a machine that lacks the caller's folder may still have the files
            os.chdir(folder)
        report = check(path, rules, **options)
        if prepare:
            prepare(report)
        return copy.copy(report)  # parts it from its ontology as pickling would, but where a failure can be reported
    except Exception as failure:
        return Report._failed(path, as_error(failure))
