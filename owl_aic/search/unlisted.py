"""Repairs of an input whose clashes are not all listed.

The clashes that are known are mended as if they were all. If what is left is inconsistent, it shows further clashes,
and the search goes round again (implicit hitting sets; Davies and Bacchus, CP 2011). Once it is consistent, the
repair is a true one: each deletion breaks a known clash that no other does. And as every repair must break the known
clashes, none is cheaper. Only that one repair is listed, since the others were not tested.

Rules that read the same facts are repaired afterwards, from the consistent state. The two together are grounded if
each deletion still has a clash that nothing else breaks: a subset without it is then inconsistent. If not, rules and
clashes are solved together, which is slower. Neither way proves the cost least.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

from owl_aic.contexts.system import System
from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.clashes import clashes_without
from owl_aic.logic.partition import Partition
from owl_aic.logic.support import SMALL_REGION, Support
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Change, Fact, Relation
from owl_aic.model.limits import progress
from owl_aic.model.results import Action, Clash, ClashList, Repair
from owl_aic.model.rules import Call, Step, Update
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict
from owl_aic.search.enumeration import Enumeration
from owl_aic.search.instances import has_query
from owl_aic.search.spaces import Problem, Shifted
from owl_aic.search.splitting import Part

MOST_ROUNDS = 40

UNLISTED = "its clashes are too many to list, so only one repair was sought"
NEAR_UNLISTED = "the rules read facts that may be in clashes which are not listed"

Solver = Callable[[Problem, Support, ClashList], list[Conflict]]
"""The conflicts of a problem, if the listed clashes were all. Those with a suspect fact need only their best repair."""


class UnlistedClashes:
    def __init__(self, problem: Problem, support: Support, solver: Solver) -> None:
        self._problem, self._support, self._actions, self._solver = (
            problem,
            support,
            Actions(problem.system, problem.trusted),
            solver,
        )
        self._known = problem.system.clashes()
        self._solved: dict[frozenset[Clash], list[Conflict]] = {}

    def conflicts(self) -> list[Conflict]:
        # Clashes alone are far quicker to mend, and leave the rules few rounds to go.
        conflicts = self._until_consistent(self._without_rules) or self._any_repair()
        if self._problem.active_rules:
            with_rules = self._rules_afterwards(conflicts) if self._rules_meet_suspects else None
            with_rules = with_rules or self._until_consistent(
                lambda: self._solver(self._problem, self._support, self._known)
            )
            if with_rules is None:
                raise UndecidedError(f"new clashes were still found after {MOST_ROUNDS} attempts to mend them")
            conflicts = with_rules
        for conflict in conflicts:
            self._qualify(conflict)
        return conflicts

    def _rules_afterwards(self, of_clashes: list[Conflict]) -> list[Conflict] | None:
        """The clashes' conflicts, and those of the state that they lead to. None if the two would not be grounded."""
        removed = frozenset(fact for conflict in of_clashes for fact in self._first_removals(conflict))
        mended: Any = _Without(self._problem.system, removed)
        support = Support(self._support.bounds.without(removed))
        of_rules = self._solver(self._problem._replace(system=mended), support, ClashList([]))

        taken = {fact for conflict in of_rules for repair in conflict.repairs[:1] for fact in _removals(repair)}
        reasons: dict[Fact, Clash] = {}
        for clash in sorted(self._known.listed, key=sorted):
            if len(clash & removed) == 1 and clash.isdisjoint(taken):
                reasons.setdefault(min(clash & removed), clash)
        if any(
            fact not in reasons for conflict in of_clashes for best in conflict.repairs[:1] for fact in _removals(best)
        ):
            return None
        spared = set().union(*reasons.values())
        for conflict in of_rules:
            conflict.repairs = [repair for repair in conflict.repairs if spared.isdisjoint(_removals(repair))]
        if not all(conflict.repairs for conflict in of_rules) and self._support.bounds.size <= SMALL_REGION:
            return None  # another way to mend the clashes may leave the rules one
        for conflict in of_clashes:
            conflict.repairs = conflict.repairs[:1]  # the rules have not seen the states that the others lead to
        return of_clashes + of_rules

    def _until_consistent(self, solve: Callable[[], list[Conflict]]) -> list[Conflict] | None:
        for _ in range(MOST_ROUNDS):
            progress("mending clashes", len(self._known.listed))
            conflicts = solve()
            if not self._learn({fact for conflict in conflicts for fact in self._first_removals(conflict)}):
                return conflicts
        return None

    def _learn(self, removed: Collection[Fact]) -> list[Clash]:
        found = clashes_without(self._support, removed)
        self._known = self._known._replace(listed=[*self._known.listed, *found])
        return found

    def _without_rules(self) -> list[Conflict]:
        groups = _connected(self._known.listed)
        for group in groups:
            if group not in self._solved:
                self._solved[group] = self._solver(
                    self._problem._replace(rules=()), self._support, self._known._replace(listed=[*group])
                )
        return [conflict for group in groups for conflict in self._solved[group]]

    def _first_removals(self, conflict: Conflict) -> Collection[Fact]:
        """What the conflict's best repair can delete first, to break its clashes. With no repair, all their facts."""
        if conflict.repairs and conflict.clashes:
            changes = frozenset(action.change for action in conflict.repairs[0].actions)
            first = _needed(
                [fact for change in changes if _is_deletion(change) for fact in change.remove], conflict.clashes
            )
            if first is not None and self._can_follow(conflict, first, changes):
                return first
            conflict.repairs = []
            conflict.stop(UNLISTED)
        return {fact for clash in conflict.clashes for fact in clash}

    def _can_follow(self, conflict: Conflict, first: Collection[Fact], changes: frozenset[Change]) -> bool:
        """Whether the other actions can be taken one by one from there. Only an addition could keep them from it."""
        if not isinstance(conflict.space, Part) or not conflict.space.contradictions:
            return True
        rest = changes - {Change(remove=frozenset([fact])) for fact in first}
        space = Shifted(conflict.space, Change(remove=frozenset(first)))
        return Enumeration(space, self._actions).build_order(rest) is not None

    def _any_repair(self) -> list[Conflict]:
        """Where the least is out of reach: delete until the rest is consistent, then put back what can be."""
        conflicts = self._without_rules()
        settled = [each for each in conflicts if not each.repairs or not self._is_suspect(each)]
        fixed = {fact for conflict in settled for fact in self._first_removals(conflict)}
        removed = {fact for conflict in conflicts for fact in self._first_removals(conflict)} - fixed
        while found := self._learn(removed | fixed):
            uses = Counter(fact for clash in self._known.listed for fact in clash)
            for clash in found:
                if not (options := sorted(filter(self._problem.system.removable, clash))):
                    fixed |= clash
                elif removed.isdisjoint(clash):
                    removed.add(max(options, key=lambda fact: (fact not in self._problem.trusted, uses[fact])))
        for fact in sorted(removed, key=lambda fact: (fact not in self._problem.trusted, fact)):
            others = (removed | fixed) - {fact}
            if not any(map(others.isdisjoint, self._known.listed)) and not self._learn(others):
                removed.remove(fact)
        conflicts = self._without_rules()
        for conflict in conflicts:
            if conflict.repairs and self._is_suspect(conflict):
                own = {fact for clash in conflict.clashes for fact in clash} & (removed | fixed)
                conflict.repairs = [
                    self._actions.repair(
                        each for each in self._actions.for_clash(frozenset(own)) if isinstance(each, Action)
                    )
                ]
                conflict.optimal = False
        return conflicts

    def _qualify(self, conflict: Conflict) -> None:
        """Claim no more than was proved."""
        conflict.clashes_complete = not self._is_suspect(conflict)
        if conflict.repairs and not conflict.clashes_complete:
            conflict.repairs, conflict.cause, conflict.search_on = conflict.repairs[:1], UNLISTED, None
        # An unlisted clash offers deletions too, which might mend a violation or cause one.
        if self._rules_meet_suspects and (conflict.violations or conflict.repairs):
            conflict.stop(NEAR_UNLISTED)
            conflict.search_on = conflict.has_well_founded = None

    def _is_suspect(self, conflict: Conflict) -> bool:
        return any(self._known.suspects(fact) for clash in conflict.clashes for fact in clash)

    @cached_property
    def _rules_meet_suspects(self) -> bool:
        """Whether a rule reads or changes a relation that an unlisted clash can have facts of."""
        rules = self._problem.active_rules
        steps = [step for rule in rules for option in rule.head for step in option.steps]
        if any(map(has_query, rules)) or any(isinstance(step, Call) for step in steps):
            return True
        met = self._support.bounds.regions.bearing_on(use.atom.relation for rule in rules for use in wanted_by(rule))
        met.update(step.atom.relation for step in steps if isinstance(step, Update))
        return any((each if isinstance(each, Relation) else each[0]) in met for each in self._known.unlisted_among)


class _Without:
    """A system less some of its facts, which no action may put back."""

    def __init__(self, system: System, removed: frozenset[Fact]) -> None:
        self._system, self._removed = system, removed

    def holds(self, fact: Fact) -> bool:
        return fact not in self._removed and self._system.holds(fact)

    def effect(self, step: Step) -> Change | None:
        change = self._system.effect(step)
        return change if change and change.add.isdisjoint(self._removed) else None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._system, name)


def _removals(repair: Repair) -> set[Fact]:
    return {fact for action in repair.actions for fact in action.change.remove}


def _is_deletion(change: Change) -> bool:
    return len(change.remove) == 1 and not change.add


def _needed(facts: Iterable[Fact], clashes: Sequence[Clash]) -> set[Fact] | None:
    """A minimal part of the facts that breaks every clash, if they all do."""
    kept = set(facts)
    if any(map(kept.isdisjoint, clashes)):
        return None
    breaking: dict[Fact, list[Clash]] = defaultdict(list)
    for clash in clashes:
        for fact in clash & kept:
            breaking[fact].append(clash)
    for fact in sorted(kept):
        if all(len(clash & kept) > 1 for clash in breaking[fact]):
            kept.remove(fact)
    return kept


def _connected(clashes: Iterable[Clash]) -> list[frozenset[Clash]]:
    partition = Partition()
    for clash in clashes:
        partition.join(clash, clash)
    groups: dict[Hashable, set[Clash]] = defaultdict(set)
    for clash in clashes:
        groups[partition.find(clash)].add(clash)
    return list(map(frozenset, groups.values()))
