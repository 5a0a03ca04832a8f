"""`owl-aic derive`: print the rules that a file of SHACL shapes or OWL axioms stands for."""

from __future__ import annotations

import argparse

import owl_aic
from owl_aic.cli import exits, options
from owl_aic.cli.output import complain, emit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="SHACL shapes, or an OWL file whose axioms are meant as constraints"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="write the rules to this file, and not to stdout")
    parser.add_argument("--shapes-only", action="store_true", help="leave out the rules of the file's OWL axioms")
    options.add_options(parser, "derive")
    # These have no effect here, but a script may pass the same flags to every command.
    parser.add_argument("--operations", "--satisfaction", help=argparse.SUPPRESS)
    parser.add_argument("--allow-unknown", action="store_true", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> int:
    derived = owl_aic.derive(args.file, shapes_only=args.shapes_only, **options.options_from(args, "derive"))
    for warning in derived.warnings:
        complain(f"warning: {warning}")
    if args.output:
        derived.save(args.output)
    else:
        emit(derived.text.encode())
    return exits.OK
