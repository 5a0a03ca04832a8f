"""The states that sets of actions lead to, read straight from the definitions."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import NamedTuple, Protocol

from owl_aic.contexts.system import System
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Change, Fact
from owl_aic.model.rules import Rule
from owl_aic.search.actions import Actions
from owl_aic.search.instances import State, clash_instance, contexts_read, instances_in


class Space(Protocol):
    def evaluate(self, change: Change) -> State:
        """The state that a coherent change makes of the input."""


class Problem(NamedTuple):
    """A system and its constraints. Under weak satisfaction, one equilibrium without violations is enough.

    The best repair removes as few `trusted` facts as it can.
    """

    system: System
    rules: Sequence[Rule]
    weak: bool = False
    trusted: Container[Fact] = frozenset()

    @property
    def active_rules(self) -> list[Rule]:
        """Those that a repair must satisfy."""
        return [rule for rule in self.rules if not rule.warning]

    def needs_consistency(self, rule: Rule) -> bool:
        return not contexts_read(rule) <= self.system.stated_contexts


class PlainSpace:
    """Asks the system for the equilibria of every state."""

    def __init__(self, problem: Problem, actions: Actions) -> None:
        self._problem, self._actions = problem, actions
        self._rules = problem.active_rules
        self._stated_rules = [rule for rule in self._rules if not problem.needs_consistency(rule)]

    def evaluate(self, change: Change) -> State:
        system = self._problem.system
        equilibria = system.equilibria(change)
        state = State(consistent=bool(equilibria))
        if not equilibria:
            if not system.clashes().complete:
                raise UndecidedError("the plain search needs every clash, and they are too many to list")
            present = [clash for clash in system.clashes().listed if clash.isdisjoint(change.remove)]
            state.enter((clash_instance(clash, self._actions) for clash in present), set().union(*present))
            state.enter(instances_in(system.stated(change), self._stated_rules, self._actions))
        for beliefs in equilibria:
            violated = list(instances_in(beliefs, self._rules, self._actions))
            if self._problem.weak and not violated:
                return State(consistent=True)
            state.enter(violated)
        return state


class Shifted(NamedTuple):
    """A space seen from the state that `start` leads to."""

    space: Space
    start: Change

    def evaluate(self, change: Change) -> State:
        return self.space.evaluate(Change.union((self.start, change)))
