"""The flags that the commands share."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any

from owl_aic.api.options import REASONERS, SATISFACTIONS, RepairOptions
from owl_aic.model.limits import DEFAULT_TIMEOUT
from owl_aic.reports.views import EXAMPLES, Detail


def add_common(parser: argparse.ArgumentParser) -> None:
    """The flags that stand for keyword options of the API, and `--traceback`. A command adds `--rules` itself."""
    add = parser.add_argument_group("reading").add_argument
    add("--schema", action="append", metavar="FILE", help="a read-only ontology to reason with; may be repeated")
    add("--operations", action="append", metavar="FILE.py", help="Python file with the operations that rules call")
    add("--ignore-imports", action="store_true", help="go on without the imports that cannot be found")
    add("--allow-network", action="store_true", help="download imports and JSON-LD contexts")
    add("--encoding", metavar="NAME", help="the encoding of files that do not declare theirs")
    add("--allow-unknown", action="store_true", help="let rules use names that the ontology never mentions")
    add = parser.add_argument_group("reasoning").add_argument
    add("--reasoner", choices=REASONERS, help=f"default: {REASONERS[0]}")
    add("--direct", action="store_true", help="put every question to the reasoner: slower, with the same answers")
    add("--timeout", type=seconds, metavar="SECONDS", help=f"time limit for one file (default: {DEFAULT_TIMEOUT:g})")
    add("--satisfaction", choices=SATISFACTIONS, help="must the rules hold in every equilibrium (default), or in one")
    add("--traceback", action="store_true", help="show the Python stack of an error")


def add_rules(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rules",
        action="append",
        metavar="FILE",
        help="a rule file, or an OWL file whose axioms are read as constraints; may be repeated",
    )


def add_report(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    add = parser.add_argument_group("reporting").add_argument
    add("--format", choices=formats, default=formats[0], help=f"default: {formats[0]}")
    add("--explain", action="store_true", help="show the facts and axioms behind each violation and clash")
    add("--all", action="store_true", help="list everything, not just a few examples for each rule")


def options_from(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword options that were given as flags."""
    given = {name: getattr(args, name, None) for name in RepairOptions.__annotations__}
    return {name: value for name, value in given.items() if value}


def detail_from(args: argparse.Namespace) -> Detail:
    """Only text keeps to examples, and only JSON does without lines, unless it explains."""
    examples = args.format == "text" and not args.all
    return Detail(EXAMPLES if examples else None, args.format != "json" or args.explain, args.explain)


def start_java(path: str) -> None:
    """Have Java warm up while the API is imported. A system file may not need it at all."""
    if not path.endswith(".toml"):
        from owl_aic.contexts.ontology import reasoner

        reasoner.start()


def seconds(text: str) -> float:
    if not (value := float(text)) > 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value


def count(text: str) -> int:
    if (value := int(text)) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value
