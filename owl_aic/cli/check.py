"""`owl-aic check`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import owl_aic
from owl_aic.cli import exits, options, report_files
from owl_aic.cli.output import complain, emit, takes_colour
from owl_aic.cli.progress import showing_progress

FORMATS = ("text", "json", "csv", "sarif", "junit", "shacl", "html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser, "PATH", "a file, a folder or a pattern such as 'data/*.ttl'; - is standard input")
    options.add_rules(parser)
    options.add_report(parser, FORMATS)
    options.topic(parser, "reporting").add_argument(
        "-o", "--output", metavar="OUT", help="write the report here, by default in the format of the name's ending"
    )
    options.topic(parser, "choosing").add_argument(
        "--record", action="store_true", help="waive every present violation, in the file of --decisions"
    )
    workers = parser.add_argument_group("many files").add_mutually_exclusive_group()
    workers.add_argument("--union", action="store_true", help="read the files as one ontology")
    workers.add_argument("--jobs", type=options.count, metavar="N", help="files at a time (default: one for each core)")
    workers.add_argument("--scheduler", metavar="ADDRESS", help="check them on the workers of a Dask scheduler")
    options.add_options(parser, "check")


def run(args: argparse.Namespace) -> int:
    args.format = args.format or report_files.format_named_by(args.output) or "text"
    keywords = options.options_from(args, "check")
    keywords["errors"] = "raise" if args.traceback else "report"
    keywords["record"] = args.record
    rendering = options.rendering_from(args)
    is_one = len(args.paths) == 1 and _is_one_file(args.paths[0])
    alone = args.union or (is_one and not args.scheduler)
    if "-" in args.paths and not alone:
        raise owl_aic.InputError("standard input is checked alone, or with --union")
    if alone:
        options.start_java(args.paths[0], args)
    if args.output is not None:
        report_files.check_target(args)
    if alone:
        with options.one_clock(), showing_progress():
            reports = [owl_aic.check(args.paths[0] if is_one else args.paths, args.rules, **keywords)]
            printed = _deliver(reports[0].render, args)
    else:
        with showing_progress(after=0.5), ExitStack() as stack:
            if args.scheduler:
                from owl_aic.cli.scheduler import DaskExecutor

                keywords["executor"] = stack.enter_context(DaskExecutor(args.scheduler))
            reports = owl_aic.check_many(args.paths, args.rules, jobs=args.jobs, **rendering, **keywords)
            printed = _deliver(partial(owl_aic.Report.render_many, reports), args)
    if not (alone and isinstance(printed, str) and reports[0].status == "error"):
        emit(printed)
    _complain_of_errors(reports, alone)
    if args.output:
        complain(f"wrote the report to {args.output}")
    return exits.code_for(report.status for report in reports)


def _deliver(render: Callable[..., str], args: argparse.Namespace) -> str | bytes:
    """Write the report if that is asked for, and return what to print. Beside a file, that is the text, for the log."""
    rendering = options.rendering_from(args)
    if args.output:
        report_files.write(render(**rendering).encode(errors="backslashreplace"), args.output)
    elif args.format != "text":
        return render(**rendering).encode()
    return render(**rendering | {"format": "text"}, colour=takes_colour(sys.stdout))


def _complain_of_errors(reports: list[owl_aic.Report], alone: bool) -> None:
    """A mistake in the rules comes back from every file, and is told once."""
    paths: dict[str, list[str]] = {}
    for report in reports:
        if report.status == "error":
            paths.setdefault(str(report.error), []).append(report.path or "")
    for error, (first, *others) in paths.items():
        if others:
            complain(f"error: {first} and {len(others):,} other {'files' if len(others) > 1 else 'file'}: {error}")
        else:
            complain(f"error: {error}" if alone or error.startswith(first) else f"error: {first}: {error}")


def _is_one_file(path: str) -> bool:
    return not os.path.isdir(path) if os.path.exists(path) else not set(path) & set("*?[")
