"""A report that `-o` sends to a file."""

from __future__ import annotations

import argparse
import os
import re

import owl_aic

_FORMATS = {
    ".html": "html",
    ".htm": "html",
    ".json": "json",
    ".csv": "csv",
    ".sarif": "sarif",
    ".xml": "junit",
    ".ttl": "shacl",
    ".diff": "diff",
    ".patch": "diff",
    ".ru": "sparql",
    ".rq": "sparql",
    ".sparql": "sparql",
}
_OF_AN_INPUT = re.compile(
    r"(?i)\.(ttl|n[t3q]|trig|rdfs?|owl|xml|jsonld|owx|ofn|omn|obo|gz|aic|py|toml|db|sql(ite3?)?|lp)$"
)
_OF_A_REPORT = re.compile(rb"<testsuites |a sh:ValidationReport")


def format_named_by(path: str | None) -> str | None:
    """The format of a report that a file's ending stands for."""
    return _FORMATS.get(os.path.splitext(path or "")[1].lower())


def check_target(args: argparse.Namespace) -> None:
    """Before the work. A slip of the hand must not put a report in the place of an ontology, named or imported."""
    if args.output in ("", "-"):
        raise owl_aic.InputError("-o needs the name of a file; without it, the result is printed")
    owl_aic.Repair.check_target(args.output, inputs=[*args.paths, *inputs_beside(args)])
    if _OF_AN_INPUT.search(args.output) and os.path.isfile(args.output):
        with open(args.output, "rb") as file:
            start = file.read(2000)
        if start and not _OF_A_REPORT.search(start):
            raise owl_aic.WriteError(f"{args.output}: this file is no earlier report, so it is not replaced by one")


def inputs_beside(args: argparse.Namespace) -> list[str]:
    """The files that serve the ontology."""
    found = [*(args.rules or ()), *([args.config] if args.config else ())]
    for name, info in owl_aic.Options.taken_by(args.command).items():
        given = getattr(args, name)
        if given and info.kind in ("path", "paths"):
            found += [given] if info.kind == "path" else given
    return found


def write(document: bytes, path: str) -> None:
    try:
        # The file behind /dev/stdout may be somebody's log.
        with open(path, "ab" if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/")) else "wb") as file:
            file.write(document)
    except OSError as error:
        raise owl_aic.WriteError(f"{path}: cannot write the report: {error.strerror}") from None
