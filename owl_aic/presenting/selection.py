"""Which repair a plan takes in each conflict."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

from owl_aic.decisions.choosing import Chosen
from owl_aic.model.facts import Change
from owl_aic.model.results import Repair, Violation
from owl_aic.search.conflicts import Conflict
from owl_aic.search.leaving import Left


def kind_of(conflict: Conflict) -> str:
    """A conflict is forced only if it is known to have no second repair."""
    if not conflict.repairs:
        return "unrepairable" if conflict.complete else "undecided"
    return "forced" if conflict.complete and len(conflict.repairs) == 1 else "choice"


class Selection:
    """`picks` are a person's: the number of a repair, from 1, or None to leave the conflict alone.

    Every other conflict gets the repair that the `recorded` choices lead to, or else its best, if it has any.
    """

    def __init__(
        self,
        conflicts: Sequence[Conflict],
        picks: Mapping[Conflict, int | None] | None = None,
        recorded: Chosen | None = None,
    ) -> None:
        self.conflicts, self.picks, self.recorded = conflicts, picks or {}, recorded or Chosen()

    def chosen(self, conflict: Conflict) -> int | None:
        """The number of the repair that is taken."""
        return self.picks.get(conflict, self.recorded.number(conflict) or 1) if conflict.repairs else None

    def leaves(self, conflict: Conflict) -> bool:
        """Whether a person chose to leave the conflict alone."""
        return conflict in self.picks and self.picks[conflict] is None

    @cached_property
    def parts(self) -> list[Repair]:
        numbers = map(self.chosen, self.conflicts)
        return [each.repairs[number - 1] for each, number in zip(self.conflicts, numbers, strict=True) if number]

    @cached_property
    def change(self) -> Change:
        return Change.union(part.change for part in self.parts)

    @cached_property
    def unmended(self) -> list[Conflict]:
        unchosen = (conflict for conflict in self.conflicts if not self.chosen(conflict))
        return [each for each in unchosen if not isinstance(each, Left) or each.survives(self.change)]

    @property
    def remaining(self) -> list[Violation]:
        return [violation for conflict in self.unmended for violation in conflict.violations]

    @property
    def picked(self) -> list[Conflict]:
        """The conflicts in which a person took a repair."""
        return [conflict for conflict, number in self.picks.items() if number]

    @property
    def followed(self) -> list[Conflict]:
        """The conflicts in which a recorded choice decides."""
        return [conflict for conflict in self.recorded.followed if conflict not in self.picks]

    @property
    def ties(self) -> int:
        """The number of conflicts in which another repair is as good as the one taken, and nobody has chosen."""
        open_to_choice = (each for each in self.conflicts if each not in self.picks and not self.recorded.settles(each))
        return sum(map(self._is_tied, open_to_choice))

    def _is_tied(self, conflict: Conflict) -> bool:
        followed = self.recorded.followed.get(conflict)
        best = [conflict.repairs[number - 1] for number in followed.numbers[:2]] if followed else conflict.repairs[:2]
        return len(best) == 2 and _price(best[0]) == _price(best[1])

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
        least = [conflict.repairs[0] for conflict in self.conflicts if self.chosen(conflict)]
        proved = all(conflict.optimal for conflict in self.conflicts)
        return proved and all(a is b or _price(a) == _price(b) for a, b in zip(self.parts, least, strict=True))


def _price(repair: Repair) -> tuple[int, int]:
    """Trust comes before cost."""
    return len(repair.overruled), repair.cost
