"""Bounds without a Datalog program, for a system whose beliefs grow with its facts.

The state with no open fact gives the lower bound, and the largest consistent states give the upper one. An atom
between them is derived by each minimal set of open facts that makes it believed. Every probe evaluates a whole
state, so this is slow, but a conflict costs a few probes where the plain search doubles its states.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from owl_aic.contexts.system import System
from owl_aic.logic.bounds import Bounds
from owl_aic.logic.clashes import hitting_tree, minimal_sets
from owl_aic.logic.program import CONTRADICTION, Implication, Wanted
from owl_aic.logic.support import Derivation, Support
from owl_aic.logic.tables import Rows
from owl_aic.model.facts import NO_CHANGE, Change, Fact, Relation, Row
from owl_aic.model.limits import progress
from owl_aic.model.rules import Beliefs


class _States:
    """A theory with no implications. Its premises are the open facts that are present."""

    given: Sequence[Fact] = ()

    def __init__(self, system: System) -> None:
        self._system = system
        self.open_facts: set[Fact] = set()
        self._equilibria: dict[Change, Sequence[Beliefs]] = {}

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> Iterable[Implication]:
        return ()

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return self._system.stated(self._change(self.open_facts)).relations(context)

    def is_premise(self, relation: Relation) -> bool:
        return False

    def entails(self, premises: Collection[Fact], goal: Fact | None) -> bool:
        if goal is None:
            return not self._beliefs(premises)
        return (rows := self.rows(premises, goal[0])) is None or goal[1] in rows

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return [not self.entails(facts, None) for facts in fact_sets]

    def is_stated(self, relation: Relation) -> bool:
        return relation.context in self._system.stated_contexts

    def rows(self, present: Collection[Fact], relation: Relation) -> Collection[Row] | None:
        """None if the relation has no meaning there, as the state is inconsistent."""
        if self.is_stated(relation):
            return self._system.stated(self._change(present)).rows(relation)
        return next((beliefs.rows(relation) for beliefs in self._beliefs(present)), None)

    def _beliefs(self, present: Collection[Fact]) -> Sequence[Beliefs]:
        if (change := self._change(present)) not in self._equilibria:
            progress("probing the reasoner", len(self._equilibria))
            self._equilibria[change] = self._system.equilibria(change)
        return self._equilibria[change]

    def _change(self, present: Collection[Fact]) -> Change:
        stated = frozenset(filter(self._system.holds, self.open_facts))
        return Change(frozenset(present) - stated, stated.difference(present)) if self.open_facts else NO_CHANGE


class Probing(Support):
    def __init__(self, system: System, wanted: Iterable[Wanted]) -> None:
        self._system, self._states = system, _States(system)
        super().__init__(Bounds(self._states, {}))
        self._states.open_facts = self.bounds.open_facts
        self._relations = {use.atom.relation for use in wanted}
        self._largest: list[frozenset[Fact]] = []
        self._inconsistent: dict[Fact, frozenset[Fact]] = {}

    def clone(self) -> Probing:
        return Probing(self._system, map(Wanted.whole, self._relations))

    def require(self, wanted: Iterable[Wanted]) -> None:
        new = {use.atom.relation for use in wanted} - self._relations
        self._relations |= new
        self._update(new)

    def open(self, facts: Iterable[Fact]) -> Rows:
        everything = self.bounds.open_facts
        everything.update(facts)
        self._forget()
        self._contradictory.clear()
        clashes, mendings = hitting_tree(everything, lambda some: self._states.entails(some, None))
        self._largest = [frozenset(everything - mending) for mending in mendings]
        relation = Relation(CONTRADICTION, "probed", 1)
        self._inconsistent = {(relation, (str(number),)): clash for number, clash in enumerate(clashes)}
        self.bounds.possible[relation].rows = {row for _, row in self._inconsistent}
        return self._update(self._relations)

    def derivations(self, atom: Fact) -> list[Derivation]:
        if atom not in self._derivations:
            self._derivations[atom] = [Derivation(True, tuple(sorted(s)), (), None) for s in self._supports(atom)]
        return self._derivations[atom]

    def _supports(self, atom: Fact) -> Collection[frozenset[Fact]]:
        if atom in self._inconsistent:
            return [self._inconsistent[atom]]
        if atom in self.bounds.open_facts:
            return []
        found: set[frozenset[Fact]] = set()
        for facts in self._tops(atom[0]):
            found.update(minimal_sets(facts, lambda some: self._states.entails(some, atom)))
        return sorted(found, key=sorted)

    def _tops(self, relation: Relation) -> Sequence[Collection[Fact]]:
        return [self.bounds.open_facts] if self._states.is_stated(relation) else self._largest

    def _update(self, relations: Iterable[Relation]) -> Rows:
        changed: Rows = {}
        for relation in sorted(relations):
            certain, possible = self.bounds.certain[relation], self.bounds.possible[relation]
            lower = set(self._states.rows((), relation) or ())
            upper = lower.union(*(self._states.rows(facts, relation) or () for facts in self._tops(relation)))
            changed[relation] = (certain.rows - lower) | (upper - possible.rows)
            certain.remove(certain.rows - lower)
            certain.add(lower - certain.rows)
            possible.add(upper - possible.rows)
        return changed
