"""The flags that the commands share."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import owl_aic

_FLAGS = {"everything": "all"}  # where the flag is not named as the keyword is


def add_options(parser: argparse.ArgumentParser, function: str) -> None:
    """A flag for each keyword option of a public function, and `--traceback`."""
    for name, info in owl_aic.Options.taken_by(function).items():
        how: dict[str, Any] = {"help": info.help}
        if info.kind == "switch":
            how["action"] = "store_true"
        else:
            how |= {"metavar": info.metavar, "choices": info.choices or None}
        if info.kind in ("paths", "texts"):
            how |= {"action": "append", "help": f"{info.help}; may be repeated"}
        elif default := getattr(owl_aic.Options, name):
            shown = f"{default:g}" if info.kind == "seconds" else default
            how["help"] = f"{info.help} (default: {shown})"
        if info.kind == "seconds":
            how["type"] = seconds
        topic(parser, info.topic).add_argument(as_flag(name, None), **how)
    parser.add_argument("--traceback", action="store_true", help="show the Python stack of an error")


@cache
def topic(parser: argparse.ArgumentParser, title: str) -> Any:
    """The group of flags under this heading."""
    return parser.add_argument_group(title)


def as_flag(name: str, value: str | bool | None) -> str:
    """How messages spell an option here."""
    flag = "--" + _FLAGS.get(name, name).replace("_", "-")
    return f"{flag} {value}" if isinstance(value, str) else flag


def add_paths(parser: argparse.ArgumentParser, metavar: str, help: str) -> None:
    parser.add_argument("paths", nargs="*", metavar=metavar, help=f"{help} (default: the project file's paths)")


def one_file(args: argparse.Namespace) -> str:
    if len(args.paths) > 1:
        args.usage_error(f"{args.command} takes one FILE, so name one of {', '.join(args.paths)}")
    return str(args.paths[0])


def one_clock(wanted: bool = True) -> AbstractContextManager[None]:
    """`--timeout` is for the whole command, and not for each call that it makes."""
    return owl_aic.front_end(one_clock=wanted)


def add_rules(parser: argparse.ArgumentParser) -> None:
    topic(parser, "rules").add_argument(
        "--rules",
        action="append",
        metavar="FILE",
        help="a rule file, or an OWL file whose axioms and shapes are read as constraints; may be repeated",
    )


def add_report(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    add = topic(parser, "reporting").add_argument
    add("--format", choices=formats, help=f"default: {formats[0]}")
    add("--explain", action="store_true", help="show the facts and axioms behind each violation and clash")
    add("--all", action="store_true", help="list everything, not just a few examples for each rule")


def options_from(args: argparse.Namespace, function: str) -> dict[str, Any]:
    """The keyword options that were given as flags."""
    given = {name: getattr(args, name) for name in owl_aic.Options.taken_by(function)}
    return {name: value for name, value in given.items() if value}


def rendering_from(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `render`."""
    return {"format": args.format or "text", "explain": args.explain, "everything": args.all}


def start_java(path: str, args: argparse.Namespace) -> None:
    """Have Java warm up while the API is imported. A system file may not need it at all, and shapes alone do not."""
    is_shapes_alone = args.shapes and not (args.rules or args.entailment)
    if not path.endswith(".toml") and not is_shapes_alone:
        owl_aic.warm_up()


def seconds(text: str) -> float:
    if not (value := float(text)) > 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value


def count(text: str) -> int:
    if (value := int(text)) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value
