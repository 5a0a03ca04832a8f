"""A lower and an upper bound on the beliefs of many states at once.

A stored fact is *open* if some states have it and others do not. What is in `certain` is believed in every
consistent state, and what is outside `possible` in none. With `Clerk ⊑ Paid`, `Staff ⊑ Clerk ⊔ Teacher` and the open
fact `Staff(ida)`, nothing is certain of ida, and all four classes are possible.

Where the upper bound grows too large, the rules that fed it are *suspended*. The relations that depend on those are
then *unbounded*: their derivations are not known, and the theory itself says which rows of the wanted ones are
possible. Every other relation keeps its bounds.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property

from owl_aic.logic.datalog import Budget, Delta, Model, united
from owl_aic.logic.lemmas import lemmas
from owl_aic.logic.packed import Numbering, PackedTable, PackedTables, without
from owl_aic.logic.program import CONTRADICTION, Implication, Theory, TooLargeError, Wanted, relevant
from owl_aic.logic.regions import Region, Regions
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import Fact, Relation, Row

# The reasoner is soon done with a small input, so one state gets a sixth of this, and a handful of facts little more.
_STEPS = 3_000_000
_STEPS_PER_FACT = 60
_UPPER_SHARE = 0.5  # of the steps, for as long as there are rules to suspend


class Bounds:
    def __init__(self, theory: Theory, facts: Mapping[Relation, Collection[Row]]) -> None:
        self.theory = theory
        self.stored = set(facts)
        self.open_facts: set[Fact] = set()
        self.may_suspend = True
        self.is_horn = True  # whether every rule is sure
        self._facts, self._given = facts, by_relation(theory.given)
        self.size = sum(map(len, facts.values()))
        self._wanted: set[Wanted] = set()
        self._rules: dict[Implication, None] = {}
        self._suspended: set[Implication] = set()
        numberings = (rows.numbering for rows in facts.values() if isinstance(rows, PackedTable))
        certain = PackedTables(next(numberings, Numbering()), {**facts, **self._given})
        self._set_up(certain, certain.clone(), _STEPS // 6)

    def _set_up(self, certain: PackedTables, possible: PackedTables, steps: int) -> None:
        self.budget = Budget(steps + _STEPS_PER_FACT * (self.size + sum(map(len, self._given.values()))))
        self.certain = certain
        self.lower = Model(certain, certain, self.budget)
        self.lower.register(rule for rule in self._rules if rule.sure)
        self._set_up_upper(possible)

    def _set_up_upper(self, possible: PackedTables) -> None:
        self.possible = possible
        self.upper = Model(possible, self.certain, self.budget)
        self.upper.register(self._applied(self._rules))
        self._forget_regions()

    def clone(self) -> Bounds:
        """Bounds in which facts can be opened without changing these."""
        other = copy.copy(self)
        other.stored, other.open_facts = set(self.stored), set(self.open_facts)
        other._wanted, other._rules, other._suspended = set(self._wanted), dict(self._rules), set(self._suspended)
        other._set_up(self.certain.clone(), self.possible.clone(), _STEPS * min(5 + self.size, 30) // 30)
        return other

    def coarser(self) -> Bounds | None:
        """Bounds on the same atoms from a coarser theory, if there is one. No fact is open."""
        if not (theory := self.theory.coarser()):
            return None
        other = Bounds(theory, self._facts)
        other.require(self._wanted)
        return other

    def without(self, facts: Iterable[Fact]) -> Bounds:
        """Bounds on the same atoms for an input that lacks these facts. No fact is open."""
        fewer = {relation: set(self._facts[relation]) - rows for relation, rows in by_relation(facts).items()}
        other = Bounds(self.theory, {**self._facts, **fewer})
        other._suspended = set(self._suspended)
        other.require(self._wanted)
        return other

    def covers(self, wanted: set[Wanted]) -> bool:
        return bool(self._rules) and wanted <= self._wanted

    def require(self, wanted: Iterable[Wanted]) -> None:
        """Extend the bounds to these atoms, and to contradictions."""
        known = {use.atom.relation for use in self._wanted}
        self._wanted.update(wanted)
        rules, gained = self._take_rules()
        self._grow_upper(lambda: self._apply_to_upper(rules, gained))
        for goal in sorted({use.atom.relation for use in self._wanted} - known):
            if goal.arity == 1 and goal not in self.unbounded and not self.open_facts:
                self._learn(list(lemmas(self.theory, goal, self.gap(goal), self.certain)))

    def _learn(self, rules: list[Implication]) -> None:
        """Take sure rules whose heads the upper bound has already."""
        self._rules.update(dict.fromkeys(rules))
        self.upper.register(rules)
        self.lower.register(rules)
        self.lower.apply(rules)
        self._forget_regions()

    def open(self, facts: Iterable[Fact]) -> dict[Relation, PackedTable]:
        """Let these stored facts vary. Returns the rows that stopped being certain or started being possible."""
        new = by_relation(set(facts) - self.open_facts)
        rows = self.certain.encode(dict(sorted(new.items())))
        rules: list[Implication] = []
        gained: Delta = {}
        if not self.stored.issuperset(new):
            self.stored.update(new)
            rules, gained = self._take_rules()
        self.open_facts.update((relation, row) for relation, some in new.items() for row in some)
        lost = self.lower.retract(rows)

        def grow() -> Delta:
            return united(self._apply_to_upper(rules, gained), self.upper.insert(rows), self.upper.lift(lost))

        changed = united(lost, self._grow_upper(grow))
        return {relation: self.possible[relation].like(keys) for relation, keys in changed.items()}

    def relations(self, context: str) -> list[Relation]:
        return sorted(self.theory.relations(context, self.stored))

    def gap(self, relation: Relation) -> PackedTable:
        """The rows that are possible but not certain."""
        return self.possible[relation].like(without(self.possible[relation].keys, self.certain[relation].keys))

    def contradictions(self, after: Collection[Fact] | None = None) -> dict[Relation, PackedTable]:
        """The possible ones, or those that the facts in `after` have a part in."""
        if after is None:
            return contradictions_in(self.possible)
        starts = by_relation(fact for fact in after if fact[0] in self.regions.before_contradictions)
        reached = self.upper.downstream(self.possible.encode(dict(sorted(starts.items()))))
        return {r: self.possible[r].like(keys) for r, keys in reached.items() if r.context == CONTRADICTION}

    @cached_property
    def regions(self) -> Regions:
        return Regions(self._rules, self._suspended, self.possible, self._region)

    def _forget_regions(self) -> None:
        """They are made anew when next read, from the rules and the upper bound of that time."""
        vars(self).pop("regions", None)

    @property
    def program_version(self) -> tuple[int, int]:
        """Changes whenever the rules that are applied do."""
        return len(self._rules), len(self._suspended)

    @property
    def unbounded(self) -> Collection[Relation]:
        return self.regions.unbounded if self._suspended else ()

    def _region(self, relations: Collection[Relation]) -> Region:
        premises = {(r, row) for r in relations for row in self._facts.get(r, ())}
        premises.update((r, row) for r in relations if self.theory.is_premise(r) for row in self._given.get(r, ()))
        facts = frozenset(fact for fact in self.open_facts if fact[0] in relations)
        return Region(frozenset(premises - facts), facts)

    def _take_rules(self) -> tuple[list[Implication], Delta]:
        """Apply to the lower bound the rules that have become relevant. Returns them, and the rows gained."""
        program = self.theory.implications(sorted(self.stored), sorted(self._wanted))
        rules = [r for r in relevant(program, (w.atom.relation for w in self._wanted)) if r not in self._rules]
        self._rules.update(dict.fromkeys(rules))
        self._suspended.update(rule for rule in rules if rule.opaque)
        sure = [rule for rule in rules if rule.sure]
        self.is_horn &= len(sure) == len(rules)
        self.lower.register(sure)
        return rules, self.lower.apply(sure)

    def _applied(self, rules: Iterable[Implication]) -> list[Implication]:
        return [rule for rule in rules if rule not in self._suspended]

    def _apply_to_upper(self, rules: list[Implication], gained_by_lower: Delta) -> Delta:
        self.upper.register(self._applied(rules))
        if len(rules) < len(self._rules) or self.open_facts:
            return self.upper.apply(self._applied(rules))
        # The bounds were equal, so the sure rules need not be applied twice.
        for relation in gained_by_lower:
            self.possible[relation].add(self.certain[relation].keys)
        return united(gained_by_lower, self.upper.apply(rule for rule in self._applied(rules) if not rule.sure))

    def _grow_upper(self, grow: Callable[[], Delta]) -> Delta:
        """Returns at least the rows that became possible."""
        self._forget_regions()
        budget, steps = self.budget, self.budget.left
        while self.may_suspend:
            unsure = [rule for rule in self._applied(self._rules) if not rule.sure]
            if not unsure:
                break
            budget.left = share = min(steps, int(budget.steps * _UPPER_SHARE))
            try:
                gained = grow()
            except TooLargeError:
                # The first time, only the rules behind the largest growth go. After that, all that are unsure.
                self._suspended.update((not self._suspended and self._behind_largest_growth(unsure)) or unsure)
                budget.left, grow = steps, self._start_upper_again
            else:
                budget.left += steps - share
                return united(gained, self._fill_unbounded())
        return united(grow(), self._fill_unbounded())

    def _behind_largest_growth(self, rules: list[Implication]) -> list[Implication]:
        largest = max(sorted(self.possible), key=lambda r: len(self.possible[r]) - len(self.certain[r]))
        behind = Regions(self._rules, (), self.possible, self._region).upstream([largest])
        return [rule for rule in rules if rule.head.relation in behind]

    def _start_upper_again(self) -> Delta:
        self._set_up_upper(self.certain.clone())
        self.upper.insert(self.possible.encode(dict(sorted(by_relation(self.open_facts).items()))))
        self.upper.apply(rule for rule in self._applied(self._rules) if not rule.sure)
        return {relation: self.gap(relation).keys for relation in list(self.possible)}

    def _fill_unbounded(self) -> Delta:
        gained: Delta = {}
        for relation in sorted({use.atom.relation for use in self._wanted}.intersection(self.unbounded)):
            rows = self.theory.possible_rows(relation, *self.regions.around([relation]))
            gained[relation] = self.possible[relation].add(self.possible.numbering.encode(rows, relation.arity))
        return gained


def contradictions_in(tables: PackedTables) -> dict[Relation, PackedTable]:
    return {r: tables[r] for r in tables if r.context == CONTRADICTION and tables[r]}
