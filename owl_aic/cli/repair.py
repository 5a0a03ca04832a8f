"""`owl-aic repair`."""

from __future__ import annotations

import argparse
import sys

import owl_aic
from owl_aic.cli import exits, options, report_files
from owl_aic.cli.output import complain, emit, takes_colour
from owl_aic.cli.progress import showing_progress

FORMATS = ("text", "json", "html", "diff", "sparql")
_SYNTAXES = "rdfxml, turtle, ntriples, trig, nquads, jsonld, owlxml, functional or manchester"
_PATCHES = ("diff", "sparql")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(
        parser, "FILE", "an ontology, which may be several files or - for standard input; or a system file"
    )
    options.add_rules(parser)
    writing = parser.add_argument_group("writing (without -o or --in-place, nothing is written)")
    target = writing.add_mutually_exclusive_group()
    target.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="write the repaired ontology here (a report, if OUT ends as --format does)",
    )
    target.add_argument("--in-place", action="store_true", help="replace each FILE that changes")
    add = writing.add_argument
    add("--partial", action="store_true", help="write even if something stays violated or undecided")
    add("--verify", action="store_true", help="first have a fresh reasoner check the whole result")
    add("--merge", action="store_true", help="rewrite names that the repair makes the same into one")
    add("--to", metavar="SYNTAX", help=f"convert: {_SYNTAXES}")
    add = options.topic(parser, "choosing").add_argument
    add("--only-forced", action="store_true", help="repair only the conflicts that have a single repair")
    add("--choose", action="append", type=_choice, metavar="ID=N", help="take repair N of a conflict; may be repeated")
    add("--interactive", action="store_true", help="ask about the conflicts, a group of the same shape at a time")
    add("--record", action="store_true", help="write this run's choices into the file of --decisions")
    options.add_report(parser, FORMATS)
    options.add_options(parser, "repair")


def run(args: argparse.Namespace) -> int:
    with options.one_clock(not (args.interactive or args.partial)):  # those two go on after the time is used up
        return _run(args)


def _run(args: argparse.Namespace) -> int:
    # The paths of a project file are ontologies of their own.
    source = args.paths if args.paths_are_given and len(args.paths) > 1 else options.one_file(args)
    args.file = source if isinstance(source, str) else f"{source[0]} and {len(source) - 1:,} more"
    options.start_java(args.file, args)
    with showing_progress():
        report_file = _take_report_file(args)
        _check_arguments(args)
        record = args.record or (args.interactive and args.decisions is not None)
        plan = owl_aic.repair(source, args.rules, record=record, **options.options_from(args, "repair"))
    plan = _decided(plan, args)
    as_patch = args.format in _PATCHES
    document: str | bytes = b""
    notices = plan.warnings if as_patch else []
    with showing_progress(after=0.5):
        # The report comes first, as it takes its lines from the file that may be replaced.
        if not as_patch:
            text = plan.render(**options.rendering_from(args), colour=takes_colour(sys.stdout))
            if args.format == "text" and plan.conflicts and not (args.output or args.in_place):
                text += "Nothing was written: -o OUT or --in-place writes a repair.\n"
            document = text if args.format == "text" else text.encode()
        try:
            repair = plan.accept(partial=args.partial)
        except owl_aic.WriteError as refusal:
            if args.output or args.in_place or as_patch:
                notices.append(str(refusal))
        else:
            if as_patch:
                made = repair.patch(args.format, to=args.to, merge=args.merge)
                document, notices = made.data, notices + made.notices
            if args.output or args.in_place or as_patch:
                notices += _ties(plan)
            notices += _write(repair, args)
    try:
        if report_file and isinstance(document, bytes):
            report_files.write(document, report_file)
            notices.append(f"wrote the report to {report_file}; {args.file} is as it was")
        else:
            emit(document)
    finally:  # what has been written must be told, even if the report cannot be
        for notice in dict.fromkeys(notices):
            complain(notice)
    return exits.code_for([plan.status])


def _decided(plan: owl_aic.Plan, args: argparse.Namespace) -> owl_aic.Plan:
    """The plan with the choices of the flags and the answers to the questions, which are recorded if that is asked."""
    plan = plan.with_choices(dict(args.choose or ()))  # a mistake here shows before any question
    if args.interactive and plan.conflicts:
        from owl_aic.cli.asking import ask

        plan = ask(plan, args)
    elif args.record and (plan.conflicts or plan.status == "ok"):
        plan.review().save()
        if args.choose:
            complain(f"recorded the choices in {args.decisions}")
        else:
            complain(f"{args.decisions} has no new entry: it takes what you choose with --choose or --interactive")
    return plan.with_choices(only_forced=args.only_forced)


def _ties(plan: owl_aic.Plan) -> list[str]:
    if not plan.ties:
        return []
    ties = f"{plan.ties:,} ties" if plan.ties > 1 else "a tie"
    return [
        f"this settles {ties} between equally cheap repairs arbitrarily. To have your say, use --interactive, "
        "--format html or --choose, and --decisions FILE --record to keep it; or --trust an earlier version"
    ]


def _choice(text: str) -> tuple[str, int]:
    conflict, _, number = text.partition("=")
    if not (conflict and number.isdecimal()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a conflict's id, `=` and the number of one of its repairs")
    return conflict, int(number)


def _take_report_file(args: argparse.Namespace) -> str | None:
    """Take `-o` for the report, if its ending is that of the format. Otherwise it is for the ontology."""
    named = report_files.format_named_by(args.output)
    args.format = args.format or ("html" if named == "html" else "text")
    as_json_ld = named == "json" and (args.to or args.file.lower().endswith((".json", ".jsonld")))
    if named != args.format or as_json_ld:
        if named == "html":
            raise owl_aic.InputError(f"{args.output} is no name for an ontology; --format html writes a page there")
        return None
    report_files.check_target(args)
    path, args.output = args.output, None
    return str(path)


def _check_arguments(args: argparse.Namespace) -> None:
    """Before the search, which may be long."""
    if args.output in ("", "-"):
        raise owl_aic.InputError("-o needs the name of a file; --format diff prints the change")
    owl_aic.Repair.check_target(args.output, to=args.to, inputs=report_files.inputs_beside(args))
    if args.in_place and "-" in args.paths:
        raise owl_aic.InputError("--in-place cannot replace standard input; use -o")
    if args.to and not (args.output or args.in_place or args.format == "diff"):
        raise owl_aic.InputError("--to needs -o or --in-place")
    if len(set(args.choose or ())) > len(dict(args.choose or ())):
        raise owl_aic.InputError("--choose names two repairs of one conflict")


def _write(repair: owl_aic.Repair, args: argparse.Namespace) -> list[str]:
    """Do what was asked with the repair, and return what there is to say of it."""
    notices = ["a fresh reasoner has checked the result"] if args.verify else []
    if args.output or args.in_place:
        notices += repair.save(args.output, in_place=args.in_place, to=args.to, merge=args.merge, verify=args.verify)
        of_system = args.in_place and args.file.lower().endswith(".toml")
        written = args.output or (args.file if len(args.paths) == 1 else "each file that changes")
        notices.append(f"changed the contexts of {args.file}" if of_system else f"wrote {written}")
    elif args.verify or (args.merge and args.format not in _PATCHES):
        repair.verify(merge=args.merge, direct=args.verify)
    return notices
