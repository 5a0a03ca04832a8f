"""`owl-aic derive`: print the rules that a file of OWL axioms stands for."""

from __future__ import annotations

import argparse

from owl_aic.api.options import Options
from owl_aic.cli import exits, options
from owl_aic.cli.output import complain, emit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an OWL file whose axioms are meant as constraints")
    parser.add_argument("-o", "--output", metavar="OUT", help="write the rules to this file, and not to stdout")
    options.add_common(parser)


def run(args: argparse.Namespace) -> int:
    from owl_aic.api.inputs.derive import derive_file
    from owl_aic.documents import write_text

    text, warnings = derive_file(args.file, Options(**options.options_from(args)))
    for warning in warnings:
        complain(f"warning: {warning}")
    if args.output:
        write_text(text, args.output)
    else:
        emit(text.encode())
    return exits.OK
