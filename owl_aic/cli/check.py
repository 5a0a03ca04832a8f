"""`owl-aic check`."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from owl_aic.api.failures import as_error
from owl_aic.cli import exits, options
from owl_aic.cli.output import complain, emit, takes_colour
from owl_aic.cli.progress import showing_progress
from owl_aic.model.errors import InputError
from owl_aic.model.limits import progress

if TYPE_CHECKING:
    from owl_aic.reports.views import Detail, ReportView

_FORMATS = ("text", "json", "csv", "sarif", "shacl", "html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, a folder or a pattern such as 'data/*.ttl'")
    options.add_rules(parser)
    options.add_report(parser, _FORMATS)
    workers = parser.add_argument_group("many files").add_mutually_exclusive_group()
    workers.add_argument("--jobs", type=options.count, metavar="N", help="files at a time (default: one for each core)")
    workers.add_argument("--scheduler", metavar="ADDRESS", help="check them on the workers of a Dask scheduler")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    alone = len(args.paths) == 1 and not args.scheduler and _is_one_file(args.paths[0])
    if alone:
        options.start_java(args.paths[0])
    detail = options.detail_from(args)
    reports = [_check_one(args.paths[0], args, detail)] if alone else _check_many(args, detail)
    if not (alone and args.format == "text" and reports[0].status == "error"):
        emit(_rendered(reports, args, alone))
    _complain_of_errors(reports, alone)
    return exits.code_for(report.status for report in reports)


def _complain_of_errors(reports: list[ReportView], alone: bool) -> None:
    """A mistake in the rules comes back from every file, and is told once."""
    from owl_aic.reports import wording

    paths: dict[str, list[str]] = {}
    for report in reports:
        if report.status == "error":
            paths.setdefault(str(report.error), []).append(wording.title(report))
    for error, affected in paths.items():
        complain(f"error: {error if alone else wording.about(error, affected)}")


def _is_one_file(path: str) -> bool:
    return not os.path.isdir(path) if os.path.exists(path) else not set(path) & set("*?[")


def _check_one(path: str, args: argparse.Namespace, detail: Detail) -> ReportView:
    with showing_progress():
        from owl_aic.api.report import check

        try:
            report = check(path, args.rules, **options.options_from(args))
            progress("explaining" if args.explain else "making the report")
            return report._view(detail)
        except Exception as failure:
            return _failed(path, failure, args)


def _check_many(args: argparse.Namespace, detail: Detail) -> list[ReportView]:
    from owl_aic.api.batches import batch

    try:
        files = batch.expand(args.paths, skip=[*(args.rules or ()), *(args.schema or ())])
    except InputError as error:
        return [_failed(error.file, error, args)]
    views: dict[int, ReportView] = {}
    try:
        with showing_progress(after=0.5), ExitStack() as stack:
            progress("checking files", 0, len(files))
            executor = batch.dask_executor(args.scheduler) if args.scheduler else batch.local_executor(args.jobs)
            results = batch.check_each(
                files,
                args.rules,
                executor=stack.enter_context(executor),
                prepare=lambda report: report._keep(detail),
                **options.options_from(args),
            )
            for index, report in stack.enter_context(closing(results)):
                views[index] = report._view(detail)
                progress("checking files", len(views), len(files))
    except Exception as failure:  # such as a mistake in the rules, which keeps every file from being checked
        views |= {index: _failed(path, failure, args) for index, path in enumerate(files) if index not in views}
    return [views[index] for index in sorted(views)]


def _failed(path: str | None, failure: Exception, args: argparse.Namespace) -> ReportView:
    """A failure is a result too, so that whatever reads the output learns of it."""
    from owl_aic.api.report import Report

    if args.traceback:
        raise failure
    return Report._failed(path, as_error(failure))._view(options.detail_from(args))


def _rendered(reports: list[ReportView], args: argparse.Namespace, alone: bool) -> str | bytes:
    from owl_aic.reports import json_format, shacl, tables, text

    match args.format:
        case "json":
            return json_format.dumps(json_format.batch_dict(reports)) + "\n"
        case "csv":
            return tables.report_csv(reports).encode()
        case "shacl":
            return shacl.shacl(reports).encode()
        case "sarif":
            from owl_aic.reports.sarif import sarif

            return sarif(reports)
        case "html":
            from owl_aic.reports.html import report_page

            return report_page(reports).encode()
    lines = text.report_lines(reports[0], args.all) if alone else text.batch_lines(reports, args.all)
    return text.written(lines, takes_colour(sys.stdout)) + "\n"
