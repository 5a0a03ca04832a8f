"""`owl-aic repair`."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from owl_aic.api.options import SEMANTICS
from owl_aic.cli import exits, options
from owl_aic.cli.output import complain, emit, takes_colour
from owl_aic.cli.progress import showing_progress
from owl_aic.model.errors import InputError
from owl_aic.model.limits import progress
from owl_aic.reports.views import ON_A_PAGE

if TYPE_CHECKING:
    from owl_aic.api.plan import Plan, Repair

_FORMATS = ("text", "json", "html", "diff", "sparql")
_PATCHES = ("diff", "sparql")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an ontology, or a system file")
    options.add_rules(parser)
    writing = parser.add_argument_group("writing (without -o or --in-place, nothing is written)")
    target = writing.add_mutually_exclusive_group()
    target.add_argument("-o", "--output", metavar="OUT", help="write the repaired ontology here")
    target.add_argument("--in-place", action="store_true", help="replace FILE")
    add = writing.add_argument
    add("--partial", action="store_true", help="write even if something stays violated or undecided")
    add("--verify", action="store_true", help="first have a fresh reasoner check the whole result")
    add("--merge", action="store_true", help="rewrite names that the repair makes the same into one")
    add("--to", metavar="SYNTAX", help="convert: rdfxml, turtle, ntriples, owlxml, functional, manchester or jsonld")
    add = parser.add_argument_group("choosing").add_argument
    add("--semantics", choices=SEMANTICS, help=f"which repairs count (default: {SEMANTICS[0]})")
    add("--only-forced", action="store_true", help="repair only the conflicts that have a single repair")
    add("--choose", action="append", type=_choice, metavar="ID=N", help="take repair N of a conflict; may be repeated")
    add("--interactive", action="store_true", help="ask about each conflict that has a choice")
    options.add_report(parser, _FORMATS)
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    options.start_java(args.file)
    with showing_progress():
        from owl_aic.api.plan import repair

        _check_arguments(args)
        plan = repair(args.file, args.rules, **options.options_from(args))
    choices: dict[str, int | None] = dict(args.choose or ())
    selection = plan._choosing(choices, args.only_forced)  # a mistake in --choose shows before any question
    if args.interactive:
        from owl_aic.cli.asking import ask

        selection = plan._choosing(choices | ask(plan, args, settled=choices), args.only_forced)
    # What the user chose to leave needs no --partial, but what cannot be repaired does.
    accepted = plan.status in ("ok", "repaired") or args.partial or args.only_forced
    usable = accepted and (plan.status != "undecided" or bool(plan.conflicts))
    with showing_progress(after=0.5):
        result, notices = _rendered(selection, args, usable)
        if usable:
            notices = list(dict.fromkeys([*notices, *_write(selection.best, args)]))
    emit(result)
    for notice in notices:
        complain(notice)
    if not usable and (args.output or args.in_place or args.format in _PATCHES):
        why = "is undecided" if plan.status == "undecided" else "has no repair"
        complain(f"nothing was written, as something {why}" + "; --partial repairs the rest" * bool(plan.conflicts))
    return exits.code_for([selection.status])


def _choice(text: str) -> tuple[str, int]:
    conflict, _, number = text.partition("=")
    if not (conflict and number.isdecimal()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a conflict's id, `=` and the number of one of its repairs")
    return conflict, int(number)


def _check_arguments(args: argparse.Namespace) -> None:
    """Before the search, which may be long."""
    from owl_aic.api.writing.patches import check_target
    from owl_aic.documents import syntaxes

    if args.output in ("", "-"):
        raise InputError("-o needs the name of a file; --format diff prints the change")
    if args.to:
        syntaxes.named(args.to)
        if not (args.output or args.in_place or args.format == "diff"):
            raise InputError("--to needs -o or --in-place")
    if len(set(args.choose or ())) > len(dict(args.choose or ())):
        raise InputError("--choose names two repairs of one conflict")
    if args.output:
        check_target(args.output, [*(args.rules or ()), *(args.schema or ()), *(args.operations or ())])


def _write(repair: Repair, args: argparse.Namespace) -> list[str]:
    """Do what was asked with the repair, and return what there is to say of it."""
    from owl_aic.api.writing import saving

    job, verified = repair._job, ["a fresh reasoner has checked the result"] * args.verify
    if path := args.output or (args.in_place and job.source.document and args.file):
        return [*verified, *repair.save(path, to=args.to, merge=args.merge, verify=args.verify), f"wrote {path}"]
    if args.in_place and (args.to or args.merge):
        raise InputError("--to and --merge are for an ontology file, not for a system")
    if args.verify or args.merge:
        saving.confirm(job, repair._change, repair._unmended, merge=args.merge, verify=args.verify)
    if args.in_place:
        repair.apply()
        return [*verified, f"changed the contexts of {args.file}"]
    return verified


def _rendered(plan: Plan, args: argparse.Namespace, usable: bool) -> tuple[str | bytes, list[str]]:
    """The result, and what it has no room to say."""
    from owl_aic.api.writing import patches
    from owl_aic.reports import json_format, plan_text, text

    progress("explaining" if args.explain else "making the report")
    if args.format in _PATCHES:
        if not usable:
            return "", plan.warnings
        job, change = plan.best._job, plan.best._change
        notes = [
            *plan.warnings,
            *(f"with {a.fact.text} goes {a.text}" for a in plan._viewer.annotations(change.remove)),
        ]
        if args.format == "sparql":
            return patches.as_update(job, change, merge=args.merge).encode(), notes
        diff, notices = patches.as_diff(job, change, to=args.to, merge=args.merge)
        return diff, notes + notices
    detail = options.detail_from(args)
    if args.format == "html" and not args.all:  # one conflict can have a thousand repairs of a thousand actions
        detail = detail._replace(most=ON_A_PAGE, every_conflict=True)
    view = plan._view(detail._replace(involved=args.format == "html"))
    if args.format == "json":
        return json_format.dumps(json_format.plan_dict(view)) + "\n", []
    if args.format == "html":
        from owl_aic.reports.html import plan_page

        return plan_page(view).encode(), []
    return text.written(plan_text.plan_lines(view, args.all), takes_colour(sys.stdout)) + "\n", []
