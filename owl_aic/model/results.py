"""What checking and repairing find."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from owl_aic.model.facts import Change, Fact, Relation, Row
from owl_aic.model.rules import UNBOUND, Rule, Step
from owl_aic.model.terms import Term

Clash = frozenset[Fact]


class ClashList(NamedTuple):
    """The clashes that are known. Removing all their facts restores consistency.

    If some are not listed, `unlisted_among` has every fact that those can have, or else the fact's relation.
    """

    listed: Sequence[Clash]
    unlisted_among: frozenset[Fact | Relation] = frozenset()

    @property
    def complete(self) -> bool:
        return not self.unlisted_among

    def suspects(self, fact: Fact) -> bool:
        """Whether the fact may be in a clash that is not listed."""
        return fact in self.unlisted_among or fact[0] in self.unlisted_among


class Violation(NamedTuple):
    rule: Rule
    values: Row

    @property
    def bindings(self) -> dict[str, Term]:
        """The values by variable, named without the `?`."""
        return {name[1:]: v for name, v in zip(self.rule.variables, self.values, strict=True) if v != UNBOUND}

    @property
    def key(self) -> tuple[str, Row]:
        return self.rule.name, self.values


class Findings(NamedTuple):
    """What is wrong with the input. `unmatched` are the rules whose positive literals matched nothing."""

    violations: Sequence[Violation]
    clashes: Sequence[Clash]
    unmatched: Sequence[Rule] = ()
    skipped: Sequence[Rule] = ()  # not evaluated, since they read beliefs that an inconsistent input lacks
    cut_short: Sequence[Rule] = ()  # violated more often than is listed
    clashes_complete: bool = True


class Action(NamedTuple):
    """A change as a head offers it. `rank` is its place in that head, and `steps` have no variables.

    `overruled` are the trusted facts that it removes.
    """

    cost: int
    rank: int
    steps: tuple[Step, ...]
    change: Change
    overruled: frozenset[Fact] = frozenset()


@dataclass(frozen=True)
class Repair:
    """A set of actions. `change` is their net effect: it leaves out what the input already has, or lacks."""

    actions: tuple[Action, ...]
    change: Change

    @property
    def cost(self) -> int:
        return sum(action.cost for action in self.actions)

    @property
    def overruled(self) -> frozenset[Fact]:
        """The trusted facts that it removes."""
        return frozenset().union(*(action.overruled for action in self.actions))
