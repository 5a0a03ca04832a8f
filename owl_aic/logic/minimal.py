"""The minimal sets with a property that supersets inherit, such as being inconsistent or entailing a goal."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, TypeVar

from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Fact
from owl_aic.model.limits import check_time

MOST_CANDIDATES = 200_000

_Item = TypeVar("_Item")


class TooManySetsError(UndecidedError):
    """There are too many minimal sets, or too many ways to break them all, for a whole list."""


class HittingTree(NamedTuple):
    minimal: list[frozenset[Fact]]
    mendings: list[frozenset[Fact]]  # the minimal subsets whose removal leaves none of those


def minimal_part(items: Sequence[_Item], suffices: Callable[[list[_Item]], bool]) -> list[_Item]:
    """A minimal sublist that suffices, given that the whole does. This is Junker's QuickXplain."""

    def needed(kept: list[_Item], rest: Sequence[_Item], grown: bool) -> list[_Item]:
        if not rest or (grown and suffices(kept)):
            return []
        if len(rest) == 1:
            return list(rest)
        first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        of_second = needed([*kept, *first], second, True)
        return needed([*kept, *of_second], first, bool(of_second)) + of_second

    return needed([], items, True)


def minimal_sets(facts: Collection[Fact], suffices: Callable[[Collection[Fact]], bool]) -> list[frozenset[Fact]]:
    """Every minimal subset that suffices."""
    return hitting_tree(facts, lambda some: minimal_part(some, suffices) if suffices(some) else None).minimal


def hitting_tree(facts: Collection[Fact], find: Callable[[list[Fact]], Iterable[Fact] | None]) -> HittingTree:
    """Reiter's search. `find` gives one minimal set among some of the facts, or None if there is none."""
    ordered = sorted(facts)
    tree = HittingTree([], [])
    queue: deque[frozenset[Fact]] = deque([frozenset()])
    seen = set(queue)
    while queue:
        check_time()
        removed = queue.popleft()
        unbroken = next((known for known in tree.minimal if known.isdisjoint(removed)), None)
        if unbroken is None:
            if any(map(removed.issuperset, tree.mendings)):
                continue
            found = find([fact for fact in ordered if fact not in removed])
            if found is None:
                tree.mendings.append(removed)
                continue
            unbroken = frozenset(found)
            tree.minimal.append(unbroken)
        children = [removed | {fact} for fact in sorted(unbroken)]
        queue += [child for child in children if child not in seen]
        seen.update(children)
        if len(seen) > MOST_CANDIDATES:
            raise TooManySetsError(
                f"listing the minimal sets of {len(ordered):,} entangled facts "
                f"reached the limit of {MOST_CANDIDATES:,} candidates"
            )
    return tree


def without_supersets(sets: Iterable[frozenset[Fact]]) -> list[frozenset[Fact]]:
    distinct = sorted(set(sets), key=len)
    if distinct and not distinct[0]:
        return distinct[:1]
    if not distinct or len(distinct[0]) == len(distinct[-1]):
        return distinct
    kept: list[frozenset[Fact]] = []
    by_member: dict[Fact, list[frozenset[Fact]]] = defaultdict(list)
    for candidate in distinct:
        if not any(smaller <= candidate for fact in candidate for smaller in by_member[fact]):
            kept.append(candidate)
            by_member[min(candidate, key=lambda fact: len(by_member[fact]))].append(candidate)
    return kept


class Allowance:
    """Work that a search for all minimal sets may do before it is given up."""

    def __init__(self, units: int) -> None:
        self.left = units

    def spend(self, units: int) -> None:
        self.left -= units
        if self.left < 0:
            raise TooManySetsError("there are too many minimal sets to list")
