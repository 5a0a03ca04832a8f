"""`repair --interactive`. The questions go to stderr, so that the result can still be piped."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Container, Iterable

from owl_aic.api.plan import Conflict, Plan
from owl_aic.api.presenting.viewing import BRIEF, EXPLAINED
from owl_aic.cli.output import takes_colour
from owl_aic.model.errors import InputError
from owl_aic.reports import plan_text, text
from owl_aic.reports.views import Detail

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
        _say([text.Line(), text.Line(f"Choice {done + 1:,} of {len(waiting):,}")])
        answer = _answer(conflict, Detail(None if args.all else BRIEF.most, lines=True, explain=args.explain))
        if answer in ("a", "d"):
            rest = (each.id for each in waiting[done:])
            return choices | dict.fromkeys(rest, 1 if answer == "a" else None)
        choices[conflict.id] = None if answer == "s" else int(answer)
    return choices


def _answer(conflict: Conflict, detail: Detail) -> str:
    numbers = [str(number + 1) for number in range(len(conflict.repairs))]
    _show(conflict, detail)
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
            _show(conflict, EXPLAINED if answer == "e" else detail._replace(most=None))
        else:
            print(_HELP, file=sys.stderr)


def _show(conflict: Conflict, detail: Detail) -> None:
    _say(plan_text.conflict_lines(conflict._view(detail), everything=detail.most is None))


def _say(lines: Iterable[text.Line]) -> None:
    print(text.written(lines, takes_colour(sys.stderr)), file=sys.stderr)
