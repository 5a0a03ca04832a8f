"""From the steps of a head to actions."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable
from typing import NamedTuple

from owl_aic.contexts.system import System
from owl_aic.model.errors import Error, OperationError, UndecidedError
from owl_aic.model.facts import Change, Fact
from owl_aic.model.results import Action, Clash, Repair
from owl_aic.model.rules import UNBOUND, Atom, Call, Step, Update
from owl_aic.model.terms import Term

MOST_GENERATIONS = 100

Outcome = Action | Error
"""An option's action, or the failure to raise if a state that the search reaches suggests it."""


class Actions:
    def __init__(self, system: System, trusted: Container[Fact] = frozenset()) -> None:
        self._system, self._trusted = system, trusted
        self._respelling = getattr(system, "respelling", None)  # only a system with a graph tells spellings apart
        self.merges = True  # whether actions that make two names one are offered
        self.has_offered_merge = False
        self._effects: dict[Step, Change | Error | None] = {}
        self._deletions: dict[Fact, Outcome | None] = {}  # a fact may be in thousands of clashes
        self._generation: dict[Term, int] = {}

    def make(self, steps: tuple[Step, ...], cost: int, rank: int) -> Outcome | None:
        """None for what is never part of a repair: an action that is incoherent, not allowed, or changes nothing."""
        changes = []
        for step in steps:
            if step not in self._effects:
                self._effects[step] = self._effect(step)
            effect = self._effects[step]
            if not isinstance(effect, Change):
                return effect
            changes.append(effect)
        change = changes[0] if len(changes) == 1 else Change.union(changes)
        if not change.coherent and self._respelling:
            change = self._respelling(steps) or change
        net = self.net(change)
        if any(map(self._system.merges_names, net.add)):
            self.has_offered_merge = True
            if not self.merges:
                return None
        if change.coherent and any(net) and all(map(self._system.removable, net.remove)):
            return Action(cost, rank, steps, change, frozenset(f for f in net.remove if f in self._trusted))
        return None

    def for_clash(self, clash: Clash) -> list[Outcome]:
        for fact in clash.difference(self._deletions):
            self._deletions[fact] = self.make((Update(False, Atom(*fact)),), cost=1, rank=0)
        return [action for action in map(self._deletions.__getitem__, sorted(clash)) if action]

    def net(self, change: Change) -> Change:
        """The part of a change that makes a difference to the input."""
        holds = self._system.holds
        return Change(frozenset(f for f in change.add if not holds(f)), frozenset(filter(holds, change.remove)))

    def touched(self, change: Change) -> frozenset[Fact]:
        add, remove = self.net(change)
        return add | remove

    def repair(self, actions: Iterable[Action]) -> Repair:
        ordered = tuple(sorted(actions, key=lambda action: terms_of(action.change)))
        return Repair(ordered, self.net(Change.union(action.change for action in ordered)))

    def _effect(self, step: Step) -> Change | Error | None:
        if UNBOUND in (step.args if isinstance(step, Call) else step.atom.args):
            return None
        try:
            change = self._system.effect(step)
        except OperationError as failure:
            return failure
        if change and isinstance(step, Call):
            generation = 1 + max((self._generation.get(arg, 0) for arg in step.args), default=0)
            for term in {term for _, row in change.add for term in row}.difference(step.args):
                if not self._system.mentions(term) and self._generation.setdefault(term, generation) > MOST_GENERATIONS:
                    return UndecidedError(
                        f"{step.operation} keeps inventing individuals for invented ones, "
                        f"and reached the limit of {MOST_GENERATIONS} generations"
                    )
        return change


def terms_of(change: Change) -> tuple[list[Fact], list[Fact]]:
    return sorted(change.remove), sorted(change.add)


def action_order(action: Action) -> tuple[int, int, int, tuple[list[Fact], list[Fact]]]:
    return len(action.overruled), action.cost, action.rank, terms_of(action.change)


def cheaper(one: Action, other: Action) -> Action:
    """Of two offers of one change, the one that counts."""
    if one is other or one == other:
        return one
    return min(one, other, key=lambda action: (action.cost, action.rank, repr(action.steps)))


class Weight(NamedTuple):
    """What makes one repair better than another, the most important first."""

    overruled: int  # trusted facts that are removed; one that two actions remove counts once
    cost: int
    rank: int


def weight(actions: Collection[Action]) -> Weight:
    overruled = {fact for action in actions for fact in action.overruled}
    return Weight(len(overruled), sum(action.cost for action in actions), sum(action.rank for action in actions))


def best_first(repairs: Iterable[Repair]) -> list[Repair]:
    """One repair for each net change, by weight, then by the order of terms."""

    def order(repair: Repair) -> tuple[object, ...]:
        # With a greatest end mark, joining the same actions to two repairs never swaps them.
        terms = [*((0, terms_of(action.change)) for action in repair.actions), (1,)]
        return weight(repair.actions), terms

    by_change: dict[Change, Repair] = {}
    for repair in sorted(repairs, key=order):
        by_change.setdefault(repair.change, repair)
    return list(by_change.values())
