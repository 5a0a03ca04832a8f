"""Which repair a plan takes in each conflict."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from owl_aic.model.facts import Change
from owl_aic.model.results import Repair, Violation
from owl_aic.search.conflicts import Conflict


def kind_of(conflict: Conflict) -> str:
    """A conflict is forced only if it is known to have no second repair."""
    if not conflict.repairs:
        return "unrepairable" if conflict.complete else "undecided"
    return "forced" if conflict.complete and len(conflict.repairs) == 1 else "choice"


class Selection:
    """`picks` are a person's: the number of a repair, from 1, or None to leave the conflict alone.

    Every other conflict gets its best repair, if it has any.
    """

    def __init__(self, conflicts: Sequence[Conflict], picks: Mapping[Conflict, int | None] | None = None) -> None:
        self.conflicts, self.picks = conflicts, picks or {}

    def chosen(self, conflict: Conflict) -> int | None:
        """The number of the repair that is taken."""
        return self.picks.get(conflict, 1) if conflict.repairs else None

    @cached_property
    def parts(self) -> list[Repair]:
        numbers = map(self.chosen, self.conflicts)
        return [each.repairs[number - 1] for each, number in zip(self.conflicts, numbers, strict=True) if number]

    @cached_property
    def change(self) -> Change:
        return Change.union(part.change for part in self.parts)

    @cached_property
    def unmended(self) -> list[Conflict]:
        return [conflict for conflict in self.conflicts if not self.chosen(conflict)]

    @property
    def remaining(self) -> list[Violation]:
        return [violation for conflict in self.unmended for violation in conflict.violations]

    @property
    def picked(self) -> list[Conflict]:
        """The conflicts in which a person took a repair."""
        return [conflict for conflict, number in self.picks.items() if number]

    @property
    def untouched(self) -> list[Conflict]:
        return [conflict for conflict in self.conflicts if conflict not in self.picks]

    @property
    def status(self) -> str:
        if self.unmended:
            return "undecided" if any(conflict.undecided for conflict in self.unmended) else "partial"
        return "repaired" if self.conflicts else "ok"

    @property
    def count(self) -> int | None:
        """The number of repairs of the whole, or None where some conflict's list is not complete."""
        complete = all(conflict.complete for conflict in self.conflicts)
        return math.prod(len(conflict.repairs) for conflict in self.conflicts) if complete else None

    @property
    def optimal(self) -> bool:
        """Whether no other way to mend the same conflicts is cheaper, and that is proved."""
        least = sum(conflict.repairs[0].cost for conflict in self.conflicts if self.chosen(conflict))
        return all(conflict.optimal for conflict in self.conflicts) and sum(part.cost for part in self.parts) == least
