"""A lower and an upper bound on the beliefs of many states at once.

A stored fact is *open* if some states have it and others do not. What is in `certain` is believed in every
consistent state, and what is outside `possible` in none.
"""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterable, Mapping

from owl_aic.logic.datalog import Budget, Model
from owl_aic.logic.program import CONTRADICTION, Implication, Theory, Wanted, relevant
from owl_aic.logic.tables import Rows, Tables, by_relation
from owl_aic.model.facts import Fact, Relation, Row

# The reasoner is soon done with a small input, so one state gets a sixth of this, and a handful of facts little more.
_STEPS = 3_000_000
_STEPS_PER_FACT = 60


class Bounds:
    def __init__(self, theory: Theory, facts: Mapping[Relation, Collection[Row]]) -> None:
        self.theory = theory
        self.stored = set(facts)
        self.open_facts: set[Fact] = set()
        self.size = sum(map(len, facts.values()))
        self._wanted: set[Wanted] = set()
        self._rules: dict[Implication, None] = {}
        self._set_up(Tables.of({**facts, **by_relation(theory.given)}), None, _STEPS // 6)

    def _set_up(self, certain: Tables, possible: Tables | None, steps: int) -> None:
        self.budget = Budget(steps + _STEPS_PER_FACT * self.size)
        self.certain = certain
        self.possible = certain.clone() if possible is None else possible
        self.lower = Model(self.certain, self.certain, self.budget)
        self.upper = Model(self.possible, self.certain, self.budget)
        self.lower.register(rule for rule in self._rules if rule.sure)
        self.upper.register(self._rules)

    def clone(self) -> Bounds:
        """Bounds in which facts can be opened without changing these."""
        other = copy.copy(self)
        other.stored, other.open_facts = set(self.stored), set(self.open_facts)
        other._wanted, other._rules = set(self._wanted), dict(self._rules)
        other._set_up(self.certain.clone(), self.possible.clone(), _STEPS * min(5 + self.size, 30) // 30)
        return other

    def covers(self, wanted: set[Wanted]) -> bool:
        return bool(self._rules) and wanted <= self._wanted

    def require(self, wanted: Iterable[Wanted]) -> Rows:
        """Extend the bounds to these atoms, and to contradictions. Returns the rows that became possible."""
        self._wanted.update(wanted)
        program = self.theory.implications(sorted(self.stored), sorted(self._wanted))
        rules = [r for r in relevant(program, (w.atom.relation for w in self._wanted)) if r not in self._rules]
        sure = [rule for rule in rules if rule.sure]
        self.lower.register(sure)
        gained = self.lower.apply(sure)
        self.upper.register(rules)
        first = not self._rules and not self.open_facts
        self._rules.update(dict.fromkeys(rules))
        if first:  # the bounds were equal, so the sure rules need not be applied twice
            for relation, rows in gained.items():
                self.possible[relation].add(rows)
            return _merged(gained, self.upper.apply([rule for rule in rules if not rule.sure]))
        return self.upper.apply(rules)

    def open(self, facts: Iterable[Fact]) -> Rows:
        """Let these stored facts vary. Returns the rows that stopped being certain or started being possible."""
        new = set(facts) - self.open_facts
        self.open_facts |= new
        rows = by_relation(new)
        gained: Rows = {}
        if not self.stored.issuperset(rows):
            self.stored.update(rows)
            gained = self.require(())
        lost = self.lower.retract(rows)
        return _merged(gained, lost, self.upper.insert(rows), self.upper.lift(lost))

    def relations(self, context: str) -> list[Relation]:
        return sorted(self.theory.relations(context, self.stored))

    def contradictions(self) -> list[Fact]:
        tables = [(r, table) for r, table in self.possible.items() if r.context == CONTRADICTION]
        return sorted((relation, row) for relation, table in tables for row in table.rows)


def _merged(*parts: Rows) -> Rows:
    merged: Rows = {}
    for part in parts:
        for relation, rows in part.items():
            merged[relation] = merged[relation] | rows if relation in merged else rows
    return merged
