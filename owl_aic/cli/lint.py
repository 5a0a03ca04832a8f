"""`owl-aic lint`: search small A-Boxes for evidence that a rule is wrong."""

from __future__ import annotations

import argparse
import re
import sys

import owl_aic
from owl_aic.cli import exits, options
from owl_aic.cli.output import emit, takes_colour
from owl_aic.cli.progress import showing_progress

FORMATS = ("text", "json")
_NAME = re.compile(r"(?:<[^>]*>|'[^']*'|[^,])+")  # a comma may stand inside an IRI or a label


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser, "FILE", "the ontology or the system file that the rules are for")
    options.add_rules(parser)
    parser.add_argument("--format", choices=FORMATS, help="default: text")
    add = parser.add_argument_group("the A-Boxes to search").add_argument
    add(
        "--assertable", action="append", metavar="NAME,...", help="the classes, properties and tables that data may use"
    )
    add(
        "--max-facts",
        type=options.count,
        metavar="N",
        help="search all A-Boxes of up to N facts, however long it takes",
    )
    add("--max-individuals", type=options.count, metavar="N", help="default: one more than the rule needs")
    options.add_options(parser, "lint")


def run(args: argparse.Namespace) -> int:
    if not (args.rules or args.shapes):
        raise owl_aic.InputError("lint needs rules: name their file with --rules, or with --shapes")
    file = options.one_file(args)
    options.start_java(file, args)
    with showing_progress():
        report = owl_aic.lint(
            file,
            args.rules,
            assertable=args.assertable and [name.strip() for names in args.assertable for name in _NAME.findall(names)],
            max_facts=args.max_facts,
            max_individuals=args.max_individuals,
            **options.options_from(args, "lint"),
        )
    emit(report.render(args.format or "text", colour=takes_colour(sys.stdout)))
    return exits.code_for([report.status]) or (exits.OK if report.ok else exits.VIOLATED)
