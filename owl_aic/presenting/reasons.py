"""Why a repair takes each action, and why a conflict has no repair."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice

from owl_aic.model.errors import Error
from owl_aic.model.facts import NO_CHANGE, Change, Fact
from owl_aic.model.results import Action, Clash, Repair, Violation
from owl_aic.model.rules import Option, Step, Update, args_of, with_args
from owl_aic.model.terms import is_variable
from owl_aic.presenting.viewing import Viewer
from owl_aic.reports.views import Evidence, Obstacle
from owl_aic.search.actions import Actions, action_order
from owl_aic.search.conflicts import Conflict
from owl_aic.search.enumeration import Enumeration, Node
from owl_aic.search.instances import Reason
from owl_aic.search.leaving import Left
from owl_aic.search.queries import NotOpenError

_MOST_STEPS = 50
_MOST_FOR_SUBSETS = 12
_GUARD_FAILS = "its guard { {guard} } does not hold"
_KEEPS_TARGET = "it does not apply, or it would only take the node out of the targets of a shape"
_ROOT: Node = frozenset()


class Reasons:
    """It retraces the search of one conflict. Where a limit stops that, it gives what it has."""

    def __init__(self, viewer: Viewer, conflict: Conflict) -> None:
        self._viewer, self._conflict = viewer, conflict
        self._system = viewer.job.problem.system
        self._actions = Actions(self._system)
        self._texts: dict[Change, str] = {}

    @cached_property
    def _kept(self) -> set[Fact]:
        return {keep.fact for keep in self._viewer.job.deciding.decisions.keeps}

    @cached_property
    def _search(self) -> Enumeration:
        if self._conflict.space is None:
            raise Error("the conflict was not searched")
        return Enumeration(self._conflict.space, self._actions)

    def of(self, repair: Repair, most: int | None) -> dict[Change, Reason]:
        """What called for each action, in an order in which they can be taken. It may stop after `most`."""
        problems: list[Reason] = [*self._conflict.violations, *self._conflict.clashes]
        if len(problems) == len(repair.actions) == 1:
            return {repair.actions[0].change: problems[0]}
        wanted = [action.change for action in repair.actions]
        found: dict[Change, Reason] = {}
        with suppress(Error, NotOpenError):
            # All that a state suggests is taken at once, so a thousand actions need only a few states.
            while len(found) < len(wanted[:most]):
                offered = self._search.state(frozenset(found)).suggestions
                new = {change: offered[change].reason for change in wanted if change in offered and change not in found}
                if not new:
                    order = self._search.build_order(frozenset(wanted)) or []
                    states = (self._search.state(frozenset(order[:n])) for n in range(len(order)))
                    return {c: state.suggestions[c].reason for c, state in zip(order, states, strict=True)} or found
                found |= new
        return found

    def obstacles(self) -> Iterator[Obstacle]:
        """Where each action that the input suggests leads, and why the heads' other actions are not offered."""
        try:
            suggested = self._search.state(_ROOT).suggestions
            for action in sorted((action for action, _ in suggested.values()), key=action_order):
                yield Obstacle(self._text(action), self._dead_end(action))
            others = chain(
                *map(self._not_offered, self._conflict.violations), *map(self._read_only, self._conflict.clashes)
            )
            told: set[Obstacle] = set()
            for obstacle in others:
                if obstacle not in told:
                    told.add(obstacle)
                    yield obstacle
        except (Error, NotOpenError) as limit:
            cause = limit.message if isinstance(limit, Error) else "they lead beyond the states that were searched"
            yield Obstacle("the other actions", Evidence(f"were not followed: {cause}"))

    def _text(self, action: Action) -> str:
        return self._texts.setdefault(action.change, self._viewer.names.action(action.steps))

    def _dead_end(self, first: Action) -> Evidence:
        """Follows the best suggestions. No way leads to a repair, so one way shows what goes wrong."""
        search, path = self._search, [first.change]
        while len(path) < _MOST_STEPS:
            node = frozenset(path)
            steps = search.children(node)
            if not steps:
                break
            action = min((search.state(node).suggestions[step].action for step in steps), key=action_order)
            self._text(action)
            path.append(action.change)
        node = frozenset(path)
        state = search.state(node)
        then = "".join(f"then {self._texts[change]}, " for change in path[1:])
        lead = f"({then.removesuffix(', ')}) " if then else ""
        if state.clean and isinstance(self._conflict, Left):
            return Evidence(f"{lead}mends this, but cannot be taken together with the repairs near it")
        if state.clean:
            return Evidence(lead + self._ungrounded(node))
        if not state.consistent:
            if state.clashes:
                return Evidence(f"{lead}leaves the {self._viewer.problem_text(min(state.clashes, key=sorted))}")
            found = self._viewer.tracer.justify_contradiction(Change.union(node))
            claim = f"{lead}{'makes' if search.state(_ROOT).consistent else 'leaves'} it inconsistent"
            return self._viewer.evidence(claim + ":", found) if found else Evidence(claim)
        violation = min(state.violations, key=lambda violation: violation.key)
        stays = violation in search.state(_ROOT).violations
        if stays and len(path) == 1:
            return Evidence(f"leaves the rule violated: {self._viewer.problem_text(violation)}")
        verb = "does not mend" if stays else "sets off"
        if len(path) == _MOST_STEPS:
            return Evidence(f"sets off more than {_MOST_STEPS} further actions, which end in no repair")
        why = (
            "its actions would undo an earlier one, or are not offered" if violation.rule.head else "it has no actions"
        )
        if violation.rule.questions:
            why = "it asks for a value"
        return Evidence(f"{lead}{verb} {self._viewer.problem_text(violation)}; {why}")

    def _ungrounded(self, node: Node) -> str:
        subset = self._search.unsupported(node) if len(node) <= _MOST_FOR_SUBSETS else None
        if subset is None:
            return "mends everything, but is not grounded"
        taken, rest = (" and ".join(sorted(self._texts[change] for change in part)) for part in (subset, node - subset))
        return f"mends everything, but is not grounded: after {taken} alone, nothing calls for {rest}"

    def _not_offered(self, violation: Violation) -> Iterator[Obstacle]:
        if not violation.rule.head:
            yield Obstacle(violation.rule.name, Evidence("is a plain constraint: it has no actions"))
        values = self._viewer.tracer.values(violation)
        for rank, option in enumerate(violation.rule.head):
            if option.questions:  # the conflict lists those, and an answer makes an action like any other
                continue
            tracer, chosen = self._viewer.tracer, option.chosen_by_guard(values)
            solutions = list(islice(tracer.solutions(violation.rule, option.guard, values), 3)) if chosen else []
            for given in solutions or [values]:
                steps = tuple(
                    with_args(step, tuple(given.get(arg, arg) for arg in args_of(step))) for step in option.steps
                )
                why = _GUARD_FAILS if chosen and not solutions else self._why_not(option, rank, steps)
                if why == _GUARD_FAILS and violation.rule.origin:
                    # A shape's head has an option for every case, so most of them are for other cases than this.
                    why = _KEEPS_TARGET if self._is_barred(violation, option) else None
                if why:
                    guard = self._viewer.names.body(option.guard, given)
                    text = self._viewer.names.action(steps)
                    yield Obstacle(text, Evidence(f"is not offered: {why.replace('{guard}', guard)}"))

    def _is_barred(self, violation: Violation, option: Option) -> bool:
        """Whether a shape's option is a removal, and the only kind of thing that could have been done."""
        only_removes = not any(isinstance(step, Update) and step.adds for step in option.steps)
        return only_removes and not violation.rule.questions and not self._search.state(_ROOT).suggestions

    def _why_not(self, option: Option, rank: int, steps: tuple[Step, ...]) -> str | None:
        if any(is_variable(arg) for step in steps for arg in args_of(step)):
            return "one of its variables has no value"
        if outcome := self._actions.make(steps, option.cost, rank):
            offered = isinstance(outcome, Action) and outcome.change in self._search.state(_ROOT).suggestions
            return None if offered else _GUARD_FAILS
        effects = [self._system.effect(step) for step in steps]
        change = Change.union(effect or NO_CHANGE for effect in effects)
        net = self._actions.net(change)
        if None in effects:
            if not self._viewer.job.of_system:
                return "it would not make a fact of the A-Box"
            return "its context cannot hold the new fact: see the types and constraints of its columns or properties"
        if not change.coherent:
            return "it both adds and removes a fact"
        if self._kept.intersection(net.remove):
            return "it would remove a fact that the decisions keep"
        if any(net):
            of_tbox = ", or a triple of the T-Box" if self._viewer.job.rule_set.graph_only else ""
            return f"it would remove a fact that a read-only file states{of_tbox}"
        return "it changes nothing" + (", as the fact is not asserted" if change.remove and not change.add else "")

    def _read_only(self, clash: Clash) -> Iterator[Obstacle]:
        for fact in sorted(clash):
            if not self._system.removable(fact):
                why = "the decisions keep it" if fact in self._kept else "a read-only file states it"
                yield Obstacle(f"del {self._viewer.names.fact(fact)}", Evidence(f"is not offered: {why}"))
