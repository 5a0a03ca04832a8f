"""Which repairs the recorded choices stand for.

A choice names facts, not a conflict, so it outlasts a change in how the conflicts are split or numbered. A conflict
takes its best repair that makes all the changes of the choices about it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from owl_aic.model.decisions import RepairChoice
from owl_aic.model.facts import Change, Fact
from owl_aic.search.conflicts import Conflict


@dataclass
class Followed:
    """A conflict under its `choices`. `numbers` are those of the repairs that agree with them, the best first."""

    numbers: list[int]
    choices: list[RepairChoice] = field(default_factory=list)
    change: Change = field(default_factory=Change)


@dataclass
class Chosen:
    """`done` are the choices that the input has carried out, and `unmet` those that no listed repair agrees with."""

    followed: dict[Conflict, Followed] = field(default_factory=dict)
    done: list[RepairChoice] = field(default_factory=list)
    unmet: list[RepairChoice] = field(default_factory=list)

    def number(self, conflict: Conflict) -> int | None:
        """The repair that the choices lead to, if there are any about this conflict."""
        return self.followed[conflict].numbers[0] if conflict in self.followed else None

    def settles(self, conflict: Conflict) -> bool:
        """Whether nothing is left to choose. A conflict that has grown since may have more."""
        if conflict not in self.followed:
            return False
        followed = self.followed[conflict]
        return len(followed.numbers) == 1 or conflict.repairs[followed.numbers[0] - 1].change == followed.change


def follow(choices: Sequence[RepairChoice], conflicts: Sequence[Conflict], holds: Callable[[Fact], bool]) -> Chosen:
    """Of two choices that no repair can both agree with, the first counts."""
    chosen = Chosen()
    owners = _owners(conflicts) if choices else {}
    for choice in choices:
        add, remove = choice.change
        net = Change(frozenset(fact for fact in add if not holds(fact)), frozenset(filter(holds, remove)))
        if not any(net):
            chosen.done.append(choice)
            continue
        narrowed = _narrowed(net, owners, chosen)
        if narrowed is None:
            chosen.unmet.append(choice)
            continue
        for conflict, followed in narrowed.items():
            followed.choices.append(choice)
            chosen.followed[conflict] = followed
    for conflict, followed in chosen.followed.items():
        # One repair's change can hold another's, and then the very one that was chosen goes first.
        followed.numbers.sort(key=lambda number: conflict.repairs[number - 1].change != followed.change)
    return chosen


def _owners(conflicts: Sequence[Conflict]) -> dict[Fact, Conflict]:
    """Conflicts are independent, so no two change the same fact."""
    owners = {}
    for conflict in conflicts:
        for repair in conflict.repairs:
            owners.update(dict.fromkeys(repair.change.add | repair.change.remove, conflict))
    return owners


def _narrowed(change: Change, owners: dict[Fact, Conflict], chosen: Chosen) -> dict[Conflict, Followed] | None:
    """What one more choice makes of each conflict that it is about, or None if some repair cannot follow it."""
    shares: dict[Conflict, set[Fact]] = defaultdict(set)
    for fact in change.add | change.remove:
        if fact not in owners:
            return None
        shares[owners[fact]].add(fact)
    narrowed = {}
    for conflict, facts in shares.items():
        before = chosen.followed.get(conflict) or Followed(list(range(1, len(conflict.repairs) + 1)))
        wanted = Change.union([before.change, Change(change.add & facts, change.remove & facts)])
        numbers = [number for number in before.numbers if _includes(conflict.repairs[number - 1].change, wanted)]
        if not numbers:
            return None
        narrowed[conflict] = Followed(numbers, list(before.choices), wanted)
    return narrowed


def _includes(change: Change, part: Change) -> bool:
    return part.add <= change.add and part.remove <= change.remove
