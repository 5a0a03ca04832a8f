"""`owl-aic check`."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import ExitStack

import owl_aic
from owl_aic.cli import exits, options
from owl_aic.cli.output import complain, emit_document, takes_colour
from owl_aic.cli.progress import showing_progress

_FORMATS = ("text", "json", "csv", "sarif", "shacl", "html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, a folder or a pattern such as 'data/*.ttl'")
    options.add_rules(parser)
    options.add_report(parser, _FORMATS)
    workers = parser.add_argument_group("many files").add_mutually_exclusive_group()
    workers.add_argument("--jobs", type=options.count, metavar="N", help="files at a time (default: one for each core)")
    workers.add_argument("--scheduler", metavar="ADDRESS", help="check them on the workers of a Dask scheduler")
    options.add_options(parser, "check")


def run(args: argparse.Namespace) -> int:
    keywords = options.options_from(args, "check")
    keywords["errors"] = "raise" if args.traceback else "report"
    rendering, colour = options.rendering_from(args), takes_colour(sys.stdout)
    alone = len(args.paths) == 1 and not args.scheduler and _is_one_file(args.paths[0])
    if alone:
        options.start_java(args.paths[0])
        with showing_progress():
            reports = [owl_aic.check(args.paths[0], args.rules, **keywords)]
            document = reports[0].render(**rendering, colour=colour)
    else:
        with showing_progress(after=0.5), ExitStack() as stack:
            if args.scheduler:
                from owl_aic.cli.scheduler import DaskExecutor

                keywords["executor"] = stack.enter_context(DaskExecutor(args.scheduler))
            reports = owl_aic.check_many(args.paths, args.rules, jobs=args.jobs, **rendering, **keywords)
            document = owl_aic.Report.render_many(reports, **rendering, colour=colour)
    if not (alone and args.format == "text" and reports[0].status == "error"):
        emit_document(document, args.format)
    _complain_of_errors(reports, alone)
    return exits.code_for(report.status for report in reports)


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
