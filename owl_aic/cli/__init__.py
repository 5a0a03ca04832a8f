"""The command line.

Each command is a module with `add_arguments(parser)` and `run(args)`, which returns the exit code. The commands use
only the public names of `owl_aic`. Those are imported on first use, so `--help` is quick and Java can start first.
"""

from __future__ import annotations

import argparse
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Any

import owl_aic
from owl_aic.cli import ending, exits, options, project
from owl_aic.cli.output import complain, drop_output

_COMMANDS = {
    "check": "find where ontologies violate the rules or are inconsistent",
    "repair": "find the repairs of an ontology, and write one if asked",
    "lint": "look for mistakes in rules, and for cases that their actions do not mend",
    "derive": "print the rules that a file of OWL axioms stands for, read as constraints",
}

_EPILOG = """\
examples:
  owl-aic check data.ttl --rules rules.aic
  owl-aic repair data.ttl --rules rules.aic -o fixed.ttl

exit codes:
  0 nothing is violated, 1 something is, 2 bad input or usage, 3 undecided
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code. Without `argv`, the process is taken to be ours alone."""
    if argv is not None:
        return _run(argv)
    # A run makes millions of tuples and hardly any cycles, so looking for them, now or at exit, is time lost.
    gc.set_threshold(10_000_000, 2, 10)
    # NumPy would start a thread for each core, for linear algebra that is never used.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A stream that the caller has closed is None.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    with ending.promptly():
        code = _run(sys.argv[1:])
    gc.freeze()
    return code


def _run(argv: Sequence[str]) -> int:
    with owl_aic.front_end(spelling=options.as_flag):
        return _run_command(argv)


def _run_command(argv: Sequence[str]) -> int:
    args = argparse.Namespace(traceback=False)
    try:
        _parse(argv, args)
        return int(args.module.run(args))
    except SystemExit as stop:  # argparse's way to end, after the help or a mistake in the arguments
        return exits.OK if not stop.code else exits.BAD_INPUT
    except KeyboardInterrupt:
        return exits.INTERRUPTED
    except BrokenPipeError:
        drop_output()
        return exits.BROKEN_PIPE
    except Exception as failure:
        if args.traceback:
            sys.excepthook(type(failure), failure, failure.__traceback__)
        error = owl_aic.Error.of(failure)
        status = "undecided" if isinstance(error, owl_aic.UndecidedError) else "error"
        complain(f"{status}: {error}")
        return exits.code_for([status])


def _parse(argv: Sequence[str], args: argparse.Namespace) -> None:
    """Put the flags into `args`, and then what the project file adds to them."""
    _, unknown = _parser(argv).parse_known_args(argv, args)
    has_project = args.command in project.COMMANDS
    for path in (*unknown, *args.paths) if has_project else ():
        if path.endswith(".aic") and not path.startswith("-"):
            raise owl_aic.InputError(f"{path} is a rule file, and no ontology: write --rules {path}")
    if unknown:
        args.usage_error(f"unrecognized arguments: {' '.join(unknown)}")
    if has_project:
        args.paths_are_given = bool(args.paths)
        project.fill_in(args, args.command, args.module.FORMATS)
        if not args.paths:
            args.usage_error("name an ontology, here or as `paths` in a project file (owl-aic.toml)")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"owl-aic {version('owl_aic')}")
        parser.exit()


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="owl-aic",
        description="Validate and repair OWL ontologies with active integrity constraints.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        # No abbreviated flags: each would become a promise that a new flag could break.
        command = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        if name in argv:
            module = importlib.import_module(f"owl_aic.cli.{name}")
            module.add_arguments(command)
            if name in project.COMMANDS:
                project.add_arguments(command, name)
            command.set_defaults(command=name, module=module, usage_error=command.error)
    return parser
