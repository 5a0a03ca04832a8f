"""What the search finds out about a rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from owl_aic.model.facts import Fact
from owl_aic.model.results import Violation
from owl_aic.model.rules import Rule
from owl_aic.model.terms import Term


class Bound(NamedTuple):
    """The A-Boxes of up to so many facts, about so many individuals and the `constants`, over these predicates."""

    facts: int
    individuals: int
    constants: Sequence[Term]
    predicates: Sequence[Term]
    values: Mapping[Term, Sequence[Term]]


class Failure(NamedTuple):
    """Why the option at this place in the head does not mend a violation on its own."""

    option: int
    reason: str


class Counterexample(NamedTuple):
    """A consistent A-Box with a violation that no subset of the head mends."""

    facts: frozenset[Fact]
    violation: Violation
    failures: Sequence[Failure]


@dataclass
class RuleVerdict:
    """Filled in as the search goes, so that it says what was settled if a limit stops it.

    Within `bound` there is no counterexample. `idle` are the options that were never seen to mend a violation alone.
    """

    rule: Rule
    bound: Bound | None = None
    counterexample: Counterexample | None = None
    idle: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was not searched, beyond what the bound says
    cause: str | None = None

    def start_again(self) -> None:
        """Forget what an attempt found, as the next one has a wider scope."""
        self.bound = self.counterexample = None
        self.idle, self.warnings, self.notes = [], [], []
