"""The least model of a Datalog program, kept up to date as rules and facts come and go."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice

from owl_aic.logic.joins import Join, compile_join, in_batches
from owl_aic.logic.program import Implication, TooLargeError
from owl_aic.logic.tables import Rows, Tables
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.rules import Atom


class Budget:
    """A limit on work, counted in steps, so that it falls at the same place on every machine."""

    def __init__(self, steps: int) -> None:
        self.steps = self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooLargeError(f"the limit of {self.steps:,} grounding steps was reached")

    def run(self, join: Join, seeds: Collection[Row]) -> set[Row]:
        found: set[Row] = set()
        for results in in_batches(join, seeds):
            while batch := list(islice(results, 1 << 16)):
                self.spend(len(batch))
                found.update(batch)
        return found


class Model:
    """`certain` is what the rules' `Unless` conditions read."""

    def __init__(self, tables: Tables, certain: Tables, budget: Budget) -> None:
        self.tables = tables
        self._certain, self._budget = certain, budget
        self._by_head: dict[Relation, list[Implication]] = defaultdict(list)
        self._by_body: dict[Relation, list[tuple[Implication, Atom]]] = defaultdict(list)
        self._by_exception: dict[Relation, list[tuple[Implication, Atom]]] = defaultdict(list)
        self._forward: dict[tuple[Implication, Atom], Join] = {}
        self._backward: dict[Implication, Join] = {}
        self.on_derived: Callable[[Rows], None] | None = None  # hears of every derivation, of old rows too
        self._live: dict[Relation, list[tuple[Implication, Join]]] = {}

    def register(self, rules: Iterable[Implication]) -> None:
        """Take rules that the tables already satisfy."""
        self._live.clear()
        for rule in rules:
            self._by_head[rule.head.relation].append(rule)
            for atom in rule.atoms:
                self._by_body[atom.relation].append((rule, atom))
            for atom in rule.exceptions:
                self._by_exception[atom.relation].append((rule, atom))

    def apply(self, rules: Iterable[Implication]) -> Rows:
        """Draw the consequences of newly registered rules. Returns the rows gained."""
        found: Rows = defaultdict(set)
        for rule in rules:
            atom = min(rule.atoms, key=lambda atom: len(self.tables[atom.relation].rows))
            found[rule.head.relation] |= self._fire(rule, atom, self.tables[atom.relation].rows)
        return self.insert(found)

    def insert(self, rows: Rows) -> Rows:
        """Add rows and their consequences. Returns the rows gained."""
        gained: Rows = defaultdict(set)
        while rows:
            if self.on_derived:
                self.on_derived(rows)
            rows = {r: new for r, found in rows.items() if (new := found - self.tables[r].rows)}
            for relation, new in rows.items():
                self._live.clear()
                self.tables[relation].add(new)
                gained[relation] |= new
            rows = self._consequences(rows, self._by_body)
        return gained

    def lift(self, no_longer_certain: Rows) -> Rows:
        """Apply the rules that these rows held back. Returns the rows gained."""
        return self.insert(self._consequences(no_longer_certain, self._by_exception))

    def retract(self, rows: Rows) -> Rows:
        """Take away underived rows and what rests on them alone. Returns the rows lost.

        This is delete-and-rederive: all that the rows lead to goes, and what has another derivation comes back.
        """
        doubtful: Rows = defaultdict(set)
        while rows := {r: new for r, old in rows.items() if (new := (old & self.tables[r].rows) - doubtful[r])}:
            for relation, new in rows.items():
                doubtful[relation] |= new
            rows = self._consequences(rows, self._by_body)
        for relation, old in doubtful.items():
            self.tables[relation].remove(old)
        self.insert({r: {row for row in old if any(self.derivations((r, row)))} for r, old in doubtful.items()})
        return {r: lost for r, old in doubtful.items() if (lost := old - self.tables[r].rows)}

    def derivations(self, fact: Fact) -> Iterator[tuple[Implication, Row]]:
        """Each rule that gives the fact in one step, with the arguments of its atoms and then of its choice."""
        relation, seeds = fact[0], fact[1:]
        if relation not in self._live:
            self._live[relation] = [(r, self._backwards(r)) for r in self._by_head[relation] if self._can_fire(r)]
        for rule, join in self._live[relation]:
            for values in join(seeds):
                yield rule, values

    def _backwards(self, rule: Implication) -> Join:
        if rule not in self._backward:
            output = [arg for atom in rule.atoms for arg in atom.args] + list(rule.choice.args if rule.choice else ())
            self._backward[rule] = compile_join(rule.head.args, rule.body, output, self.tables, self._certain)
        return self._backward[rule]

    def _consequences(self, rows: Rows, triggers: dict[Relation, list[tuple[Implication, Atom]]]) -> Rows:
        found: Rows = defaultdict(set)
        for relation, seeds in rows.items():
            for rule, atom in triggers.get(relation, ()):
                if heads := self._fire(rule, atom, seeds):
                    found[rule.head.relation] |= heads
        return found

    def _can_fire(self, rule: Implication) -> bool:
        return all(self.tables[atom.relation].rows for atom in rule.atoms)

    def _fire(self, rule: Implication, atom: Atom, seeds: set[Row]) -> set[Row]:
        if not self._can_fire(rule):
            return set()
        if _is_copy(rule):
            return seeds
        if (rule, atom) not in self._forward:
            rest = [condition for condition in rule.body if condition is not atom]
            self._forward[rule, atom] = compile_join(atom.args, rest, rule.head.args, self.tables, self._certain)
        return self._budget.run(self._forward[rule, atom], seeds)


def _is_copy(rule: Implication) -> bool:
    """Most rules of a class hierarchy pass rows on as they are, which needs no loop and no new tuples."""
    args = rule.head.args
    return len(rule.body) == 1 and rule.atoms[0].args == args and len({a for a in args if a[0] == "?"}) == len(args)
