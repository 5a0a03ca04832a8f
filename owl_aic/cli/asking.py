"""`repair --interactive`. The questions go to stderr, so that the result can still be piped."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Container

from owl_aic import Conflict, InputError, Plan
from owl_aic.cli.output import takes_colour

_HELP = """\
  a number  take that repair (Enter takes the first)
  s         skip: leave this conflict as it is
  e         explain it
  l         list all of it
  a         take the first repair of this and all the remaining conflicts
  d         done: leave this and all the remaining conflicts as they are
  q         quit, and write nothing"""


def ask(plan: Plan, args: argparse.Namespace, settled: Container[str]) -> dict[str, int | None]:
    """The user's choices by conflict id. None leaves a conflict alone."""
    waiting = [each for each in plan.conflicts if each.repairs and not each.forced and each.id not in settled]
    choices: dict[str, int | None] = {}
    for done, conflict in enumerate(waiting):
        print(f"\nChoice {done + 1:,} of {len(waiting):,}", file=sys.stderr)
        answer = _answer(conflict, args)
        if answer in ("a", "d"):
            rest = (each.id for each in waiting[done:])
            return choices | dict.fromkeys(rest, 1 if answer == "a" else None)
        choices[conflict.id] = None if answer == "s" else int(answer)
    return choices


def _answer(conflict: Conflict, args: argparse.Namespace) -> str:
    numbers = [str(number + 1) for number in range(len(conflict.repairs))]
    _show(conflict, explain=args.explain, everything=args.all)
    while True:
        prompt = f"Repair [1-{numbers[-1]}], (s)kip, (e)xplain, (q)uit, (?) help [1]: "
        print(prompt, end="", file=sys.stderr, flush=True)
        if not (line := sys.stdin.readline()):
            print(file=sys.stderr)
            raise InputError("the input ended before every conflict had an answer, so nothing was written")
        answer = line.strip().lower() or "1"
        if answer in (*numbers, "s", "a", "d"):
            return answer
        if answer == "q":
            raise KeyboardInterrupt
        if answer in ("e", "l"):
            _show(conflict, explain=answer == "e" or args.explain, everything=answer == "l")
        else:
            print(_HELP, file=sys.stderr)


def _show(conflict: Conflict, *, explain: bool, everything: bool) -> None:
    sys.stderr.write(conflict.render(explain=explain, everything=everything, colour=takes_colour(sys.stderr)))
