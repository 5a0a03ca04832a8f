"""`repair --interactive`. The questions go to stderr, so that the result can still be piped.

The questions come in rounds. A waiver or a value changes what is wrong, so after a round that had one the plan is
made again, and what is open then is the next round.
"""

from __future__ import annotations

import argparse
import sys
from dataclasses import dataclass, replace

import owl_aic
from owl_aic import Group, InputError, Plan, Review
from owl_aic.cli.output import complain, takes_colour
from owl_aic.cli.progress import showing_progress

_HELP = """\
  a number  take that repair, in each conflict of the group
  Enter     take the best repair of each, which has the *
  o         open the group, and answer one by one
  r         answer the rest of the opened group at once
  v         give the value that is asked for
  w         waive: this is no violation
  s         skip: leave it as it is for this run
  b         go back to the question before
  e         explain it
  l         list all of it
  a         take the best repair of this and all the remaining conflicts
  d         done: leave this and all the remaining conflicts as they are
  q         quit, and write no repair"""


@dataclass(frozen=True)
class _Question:
    group: Group
    opened_from: Group | None = None


@dataclass(frozen=True)
class _Place:
    """How far the dialogue has come. Going back is returning to an earlier one."""

    review: Review[Plan]
    waiting: tuple[_Question, ...]
    done: int = 0
    skipped: frozenset[str] = frozenset()  # ids of conflicts
    needs_planning: bool = False


def ask(plan: Plan, args: argparse.Namespace) -> Plan:
    """The plan under the user's answers."""
    review = plan.review()
    if args.decisions:
        review.save()  # so that a file which cannot be written shows now
    _warn_of_writing(plan, args)
    if args.decisions or sys.stdin.isatty():
        waiting = _open_groups(review)
    else:
        waiting = _each_choice(plan, review)
        if len(waiting) > len(_open_groups(review)):
            complain("the answers are piped, so each is for one conflict; with --decisions they are for groups")
    try:
        return _Dialogue(args).run(_Place(review, waiting))
    except KeyboardInterrupt:
        if args.decisions:
            complain(f"no repair was written; your answers so far are in {args.decisions}")
        raise


def _open_groups(review: Review[Plan]) -> tuple[_Question, ...]:
    parts = (group.open for group in review.groups)
    return tuple(_Question(part) for part in parts if part)


def _each_choice(plan: Plan, review: Review[Plan]) -> tuple[_Question, ...]:
    """What a script that pipes its answers can count on: the conflicts with a choice, in the plan's order."""
    alone = {each.conflicts[0].id: each for question in _open_groups(review) for each in question.group.split()}
    choices = (each for each in plan.conflicts if each.repairs and not each.forced and each.id in alone)
    return tuple(_Question(alone[conflict.id]) for conflict in choices)


def _warn_of_writing(plan: Plan, args: argparse.Namespace) -> None:
    if not (args.output or args.in_place or args.format in ("diff", "sparql")):
        kept = f"the answers go to {args.decisions}" if args.decisions else "--decisions FILE would keep the answers"
        complain(f"without -o or --in-place, the repair will not be written; {kept}")
        return
    stuck = sum(not conflict.repairs for conflict in plan.conflicts)
    if stuck and not (args.partial or args.only_forced):
        complain(
            f"as things stand the repair cannot be written, since {stuck:,} of the conflicts cannot be repaired; "
            "waive those or give the values that they ask for, or start again with --partial"
        )
    if args.output or args.in_place:
        try:
            with showing_progress(after=0.5):
                plan.best.save(args.output, in_place=args.in_place, to=args.to, dry_run=True)
        except owl_aic.WriteError as refusal:
            complain(f"as things stand the repair cannot be written: {refusal}")


class _Dialogue:
    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._earlier: list[_Place] = []

    def run(self, place: _Place) -> Plan:
        while True:
            while place.waiting:
                place = self._next(place)
            with showing_progress(after=0.5):
                plan = place.review.plan
            plan = plan.with_choices({each.id: None for each in plan.conflicts if each.id in place.skipped})
            if not place.needs_planning:
                return plan
            review = plan.review()
            place = _Place(review, _open_groups(review), place.done, place.skipped)
            if place.waiting:
                _say("\nAfter your waivers and values, there is more to decide.")

    def _next(self, place: _Place) -> _Place:
        group = place.waiting[0].group
        _say(f"\nChoice {place.done + 1:,} of {place.done + len(place.waiting):,}")
        if self._args.explain or self._args.all:
            self._show_conflicts(group, explain=self._args.explain, everything=self._args.all)
        _say(group.render(colour=takes_colour(sys.stderr)))
        while True:
            answer = self._read(self._prompt(place)).lower()
            try:
                after = self._back() if answer == "b" else self._answer(place, answer)
            except _EndOfInputError:
                raise
            except InputError as mistake:
                _say(mistake.message)
                continue
            if after:
                if answer != "b":
                    self._earlier.append(place)
                return after

    def _answer(self, place: _Place, answer: str) -> _Place | None:
        """Where the answer leads, or None if the question stands."""
        question, *rest = place.waiting
        group = question.group
        ids = {conflict.id for conflict in group.conflicts}
        answered = replace(place, waiting=tuple(rest), done=place.done + 1, skipped=place.skipped - ids)
        if answer.isdecimal() and len(answer) < 10:
            group.choose(int(answer))
        elif not answer and group.conflicts[0].repairs:
            group.choose()
        elif answer in ("", "s"):
            return replace(answered, skipped=place.skipped | ids)
        elif answer in ("o", "v") and len(ids) > 1:
            return replace(place, waiting=(*(_Question(each, group) for each in group.split()), *rest))
        elif answer == "r" and question.opened_from:
            others = [each for each in rest if each.opened_from is not question.opened_from]
            return replace(place, waiting=(_Question(question.opened_from.open or group), *others))
        elif answer == "w":
            if group.conflicts[0].clashes:
                raise InputError("a clash cannot be waived")
            group.waive(self._read("Reason: "))
            return replace(answered, needs_planning=True)
        elif answer == "v" and group.questions:
            group.give(*(self._read(f"Give {each}: ") for each in group.questions))
            return replace(answered, needs_planning=True)
        elif answer in ("a", "d"):
            return self._finish(place, take_best=answer == "a")
        else:
            self._aside(group, answer)
            return None
        return answered

    def _aside(self, group: Group, answer: str) -> None:
        """The answers that decide nothing."""
        if answer == "q":
            raise KeyboardInterrupt
        if answer in ("e", "l"):
            self._show_conflicts(group, explain=answer == "e" or self._args.explain, everything=answer == "l")
        else:
            _say(_HELP)

    def _finish(self, place: _Place, take_best: bool) -> _Place:
        skipped = set(place.skipped)
        for group in (question.group for question in place.waiting):
            if take_best and group.conflicts[0].repairs:
                group.choose()
            else:
                skipped.update(conflict.id for conflict in group.conflicts)
        return replace(place, waiting=(), skipped=frozenset(skipped), needs_planning=False)

    def _back(self) -> _Place:
        if not self._earlier:
            raise InputError("this is the first question")
        place = self._earlier.pop()
        place.waiting[0].group.clear()
        return place

    def _prompt(self, place: _Place) -> str:
        question = place.waiting[0]
        first, *others = question.group.conflicts
        offered = {
            f"repair [1-{len(first.repairs)}]": first.repairs,
            "(v)alue": question.group.questions,
            "(o)pen": others,
            "(r)est at once": question.opened_from,
            "(w)aive": not first.clashes,
            "(s)kip": True,
            "(b)ack": self._earlier,
            "(q)uit": True,
        }
        answers = ", ".join(name for name, applies in offered.items() if applies)
        return f"{answers[0].upper()}{answers[1:]}, (?) help [{'*' if first.repairs else 's'}]: "

    def _show_conflicts(self, group: Group, *, explain: bool, everything: bool) -> None:
        for conflict in group.conflicts if everything else group.conflicts[:1]:
            sys.stderr.write(conflict.render(explain=explain, everything=everything, colour=takes_colour(sys.stderr)))

    def _read(self, prompt: str) -> str:
        print(prompt, end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line:
            print(file=sys.stderr)
            kept = f"; your answers so far are in {self._args.decisions}" if self._args.decisions else ""
            raise _EndOfInputError(f"the input ended before every conflict had an answer, so nothing was written{kept}")
        return line.strip()


class _EndOfInputError(InputError):
    """Unlike a mistaken answer, it ends the dialogue."""


def _say(text: str) -> None:
    print(text, file=sys.stderr)
