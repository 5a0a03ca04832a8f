"""The least model of a Datalog program, kept up to date as rules and facts come and go.

Only new rows are joined with the rest. Those of one relation wait together, and go through its rules as one array.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping

import numpy as np

from owl_aic.logic.joins import Join
from owl_aic.logic.packed import NO_KEYS, Keys, PackedTable, PackedTables, distinct, merged, within, without
from owl_aic.logic.program import Implication, TooLargeError
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Atom

Delta = dict[Relation, Keys]
"""Some rows of each relation, as sorted and distinct keys."""

_Waiting = dict[Relation, list[Keys]]
_Triggers = Mapping[Relation, list[tuple[Implication, Atom]]]

_ROWS_PER_STEP = 24  # NumPy goes through about so many rows while Python takes one step
_NEW_ROWS_PER_STEP = 3  # those that are kept take memory too
_MANY = 1 << 12  # so many rows are rid of repeats before they wait


class Budget:
    """A limit on work, counted in steps, so that it falls at the same place on every machine."""

    def __init__(self, steps: int) -> None:
        self.steps = self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooLargeError(f"the limit of {self.steps:,} grounding steps was reached")

    def renew(self) -> None:
        self.left = self.steps

    def spend_on_rows(self, rows: int) -> None:
        self.spend(1 + rows // _ROWS_PER_STEP)


class Model:
    """`certain` is what the rules' `Unless` conditions read."""

    def __init__(self, tables: PackedTables, certain: PackedTables, budget: Budget) -> None:
        self.tables = tables
        self._certain, self._budget = certain, budget
        self._by_head: dict[Relation, list[Implication]] = defaultdict(list)
        self._by_body: dict[Relation, list[tuple[Implication, Atom]]] = defaultdict(list)
        self._by_exception: dict[Relation, list[tuple[Implication, Atom]]] = defaultdict(list)
        self._by_disjunction: dict[Hashable, list[Implication]] = defaultdict(list)
        self._to_heads: dict[tuple[Implication, tuple[str, ...], Atom | None], Join] = {}
        self._backward: dict[Implication, Join] = {}
        # The joins of the rules that can fire, by the relation of their heads and of their bodies.
        self._live: dict[Relation, list[tuple[Implication, Join]]] = {}
        self._onward: dict[Relation, list[tuple[Relation, Join]]] = {}

    def register(self, rules: Iterable[Implication]) -> None:
        """Take rules that the tables already satisfy."""
        self._live, self._onward = {}, {}
        for rule in rules:
            if rule.choice:
                self._by_disjunction[rule.choice.disjunction].append(rule)
            self._by_head[rule.head.relation].append(rule)
            for atom in rule.atoms:
                self._by_body[atom.relation].append((rule, atom))
            for atom in rule.exceptions:
                self._by_exception[atom.relation].append((rule, atom))

    def apply(self, rules: Iterable[Implication]) -> Delta:
        """Draw the consequences of newly registered rules. Returns the rows gained."""
        waiting: _Waiting = defaultdict(list)
        for rule in rules:
            atom = min(rule.atoms, key=lambda atom: len(self.tables[atom.relation]))
            self._fire(rule, atom, self.tables[atom.relation], waiting)
        return self._saturate(waiting)

    def insert(self, rows: Delta) -> Delta:
        """Add rows and their consequences. Returns the rows gained."""
        return self._saturate(defaultdict(list, {relation: [keys] for relation, keys in rows.items()}))

    def lift(self, no_longer_certain: Delta) -> Delta:
        """Apply the rules that these rows held back. Returns the rows gained."""
        waiting: _Waiting = defaultdict(list)
        for relation, keys in no_longer_certain.items():
            self._follow(relation, keys, self._by_exception, waiting)
        return self._saturate(waiting)

    def retract(self, rows: Delta) -> Delta:
        """Take away underived rows and what rests on them alone. Returns the rows lost.

        This is delete-and-rederive: all that the rows lead to goes, and what has another derivation comes back.
        """
        doubtful = self.downstream(rows)
        for relation, keys in doubtful.items():
            self.tables[relation].remove(keys)
        waiting: _Waiting = defaultdict(list)
        for relation, keys in doubtful.items():
            for rule in filter(self.can_fire, self._by_head.get(relation, ())):
                if rule.is_copy:
                    waiting[relation].append(within(keys, self.tables[rule.atoms[0].relation].keys))
                else:
                    self._collect(self._join(rule, rule.head.args), self.tables[relation].like(keys), waiting[relation])
        self._saturate(waiting)
        lost = {relation: without(keys, self.tables[relation].keys) for relation, keys in doubtful.items()}
        return {relation: keys for relation, keys in lost.items() if len(keys)}

    def downstream(self, rows: Delta) -> Delta:
        """Those of the rows that the model has, and all that they have a part in deriving."""
        reached: Delta = {}
        waiting: _Waiting = defaultdict(list, {relation: [keys] for relation, keys in rows.items()})
        for relation, keys in _drain(waiting):
            known = reached.get(relation, NO_KEYS)
            new = without(within(keys, self.tables[relation].keys), known)
            if len(new):
                reached[relation] = merged(known, new)
                self._follow(relation, new, self._by_body, waiting)
        return reached

    def derivations(self, fact: Fact) -> Iterator[tuple[Implication, Row]]:
        """Each rule that gives the fact in one step, with the arguments of its atoms and then of its choice."""
        relation, seeds = fact[0], fact[1:]
        if relation not in self._live:
            rules = filter(self.can_fire, self._by_head.get(relation, ()))
            self._live[relation] = [(rule, self._backwards(rule)) for rule in rules]
        for rule, join in self._live[relation]:
            for values in join.loop(seeds):
                yield rule, values

    def consequences(self, fact: Fact) -> Iterator[Fact]:
        """The heads that the fact gives in one step."""
        relation, seeds = fact[0], fact[1:]
        if relation not in self._onward:
            triggers = self._by_body.get(relation, ())
            self._onward[relation] = [(r.head.relation, self._forwards(r, a)) for r, a in triggers if self.can_fire(r)]
        for head, join in self._onward[relation]:
            for row in join.loop(seeds):
                yield head, row

    def alternatives(self, disjunction: Hashable, values: Row) -> Iterator[Fact]:
        """The heads of one instance of a disjunction."""
        for rule in self._by_disjunction[disjunction]:
            assert rule.choice
            for row in self._join(rule, rule.choice.args).loop([values]):
                yield rule.head.relation, row

    def heads_of_readers(self, relations: Iterable[Relation]) -> set[Relation]:
        """The relations whose derivations can change with these."""
        triggers = (side.get(relation, ()) for relation in relations for side in (self._by_body, self._by_exception))
        return {rule.head.relation for found in triggers for rule, _ in found}

    def can_fire(self, rule: Implication) -> bool:
        return all(self.tables[atom.relation] for atom in rule.atoms)

    def _forwards(self, rule: Implication, atom: Atom) -> Join:
        return self._join(rule, atom.args, met=atom)

    def _join(self, rule: Implication, seed: tuple[str, ...], met: Atom | None = None) -> Join:
        """From values for `seed` to the rule's heads. The seeds are known to meet the atom `met`."""
        key = rule, seed, met
        if key not in self._to_heads:
            rest = [condition for condition in rule.body if condition is not met]
            spend = self._budget.spend_on_rows
            self._to_heads[key] = Join(seed, rest, rule.head.args, self.tables, self._certain, spend)
        return self._to_heads[key]

    def _backwards(self, rule: Implication) -> Join:
        if rule not in self._backward:
            output = [arg for atom in rule.atoms for arg in atom.args] + list(rule.choice.args if rule.choice else ())
            self._backward[rule] = Join(rule.head.args, rule.body, output, self.tables, self._certain)
        return self._backward[rule]

    def _saturate(self, waiting: _Waiting) -> Delta:
        gained: _Waiting = defaultdict(list)
        for relation, keys in _drain(waiting):
            new = self.tables[relation].add(keys)
            if len(new):
                self._live, self._onward = {}, {}
                self._budget.spend(len(new) // _NEW_ROWS_PER_STEP)
                gained[relation].append(new)
                self._follow(relation, new, self._by_body, waiting)
        return dict(_drain(gained))

    def _follow(self, relation: Relation, keys: Keys, triggers: _Triggers, waiting: _Waiting) -> None:
        if len(keys) and relation in triggers:
            seeds = self.tables[relation].like(keys)
            for rule, atom in triggers[relation]:
                self._fire(rule, atom, seeds, waiting)

    def _fire(self, rule: Implication, atom: Atom, seeds: PackedTable, waiting: _Waiting) -> None:
        """Find the heads that the rule gives where this atom of its body is one of the seeds."""
        if rule.is_copy:
            waiting[rule.head.relation].append(seeds.keys)
        elif self.can_fire(rule):
            self._collect(self._forwards(rule, atom), seeds, waiting[rule.head.relation])

    def _collect(self, join: Join, seeds: PackedTable, found: list[Keys]) -> None:
        for keys in join.keys(seeds):
            self._budget.spend_on_rows(len(keys))
            found.append(distinct(keys) if len(keys) > _MANY else keys)


def _drain(waiting: _Waiting) -> Iterator[tuple[Relation, Keys]]:
    """Take out the rows of one relation after another, the longest waiting first, until no more come."""
    while waiting:
        check_time()
        relation = next(iter(waiting))
        if parts := waiting.pop(relation):
            yield relation, distinct(parts[0] if len(parts) == 1 else np.concatenate(parts))


def united(*deltas: Delta) -> Delta:
    waiting: _Waiting = defaultdict(list)
    for delta in deltas:
        for relation, keys in delta.items():
            if len(keys):
                waiting[relation].append(keys)
    return dict(_drain(waiting))
