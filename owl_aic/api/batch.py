"""Checking many files, each as an ontology of its own."""

from __future__ import annotations

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from owl_aic.api.report import DetachedReport, OnError, Report, check, failed, reports_errors, view_of
from owl_aic.batches.running import local_executor, run_each
from owl_aic.language import Rules
from owl_aic.loading.options import CheckOptions, Options, PathLike, files_named, updated
from owl_aic.loading.paths import expand
from owl_aic.loading.rule_files import RuleSource, each_source, read_rules
from owl_aic.model.errors import Error, InputError
from owl_aic.model.limits import progress
from owl_aic.model.spelling import spelled
from owl_aic.reports.formats import Rendering
from owl_aic.reports.views import Detail, ReportView


def check_many(
    paths: PathLike | Iterable[PathLike],
    rules: RuleSource = None,
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    errors: OnError = "raise",
    record: bool = False,
    format: str = "text",
    explain: bool = False,
    everything: bool = False,
    **options: Unpack[CheckOptions],
) -> list[Report]:
    """Check files in parallel, each as an ontology of its own.

    A file that cannot be read, takes too long or crashes its check gets a report that says so. The reports come back
    without their ontologies, so what is to be shown of them is worked out beforehand: give the same `format`, `explain`
    and `everything` here as to `Report.render_many`.

    Args:
        paths: Files, folders, and patterns such as "data/*.ttl".
        rules: As in `check`.
        executor: Where to run the checks. It is left running.
        jobs: Without an executor, the number of files to check at a time. The default is one for each core.
        errors: With "report", what keeps every file from being checked, such as a mistake in the rules, is given in
            reports of status "error" and not raised.
        record: As in `check`, with waivers that name their file. The files are then checked one at a time.
        format: The format in which the reports will be rendered.
        explain: Work out the explanations.
        everything: Find the lines of every violation, also for the text format.
        **options: See `Options`.

    Returns:
        A report for each file, in the order of `paths`.

    Raises:
        InputError: An argument cannot be used, or a folder or a pattern has no ontology.
        RuleError: A rule is malformed.

    Example:
        >>> owl_aic.check_many(["ontologies/pets.ttl", "missing.ttl"], "ontologies/pets.aic", jobs=1)
        [<Report violated: 3 violations>, <Report error: missing.ttl: ...>]
    """
    if executor is not None and jobs is not None:
        raise InputError("give an executor or a number of jobs, not both")
    if record and executor is not None:
        raise InputError(f"with {spelled('record', True)} the files are checked here, one at a time, and on no workers")
    if record:
        jobs = 1
    settings, reporting = updated(Options(), options, "check"), reports_errors(errors)
    given = {name: getattr(settings, name) for name in options}  # with tuples for iterators, which every file needs
    given["record"] = "per file" if record else False
    rules = each_source(rules)
    files: list[str] = []
    reports: dict[int, Report] = {}
    try:
        files = expand(paths, skip=(*rules, *files_named(settings)))
        progress("checking files", 0, len(files))
        rules = [_read_once(item, settings) for item in rules]
        work = partial(_check, rules, given, Rendering(format, explain, everything).detail)
        with ExitStack() as stack:
            executor = stack.enter_context(local_executor(jobs)) if executor is None else executor
            for index, found in stack.enter_context(closing(run_each(work, files, executor, settings.timeout))):
                reports[index] = failed(files[index], found) if isinstance(found, Error) else DetachedReport(found)
                progress("checking files", len(reports), len(files))
    except Exception as failure:
        if not reporting:
            raise
        if not files:
            return [failed(Error.of(failure).file, failure)]
        reports = {index: reports.get(index) or failed(path, failure) for index, path in enumerate(files)}
    return [reports[index] for index in range(len(files))]


def _read_once(rules: PathLike | Rules, options: Options) -> PathLike | Rules:
    """So a mistake in a rule is one error, not one for each file. Rules derived from axioms depend on the file."""
    if isinstance(rules, str | os.PathLike) and os.fspath(rules).endswith(".aic"):
        return read_rules(rules, replace(options, shapes=()), None).rules
    return rules


def _check(rules: RuleSource, options: dict[str, Any], detail: Detail, path: str) -> ReportView:
    """Runs in a helper process, where the ontology is still at hand."""
    return view_of(check(path, rules, **options), detail, rest=True)
