"""Which relations can bear on which, for the questions whose slices are too large to walk or are not known.

Such a question is put on a *region*: every stored fact of each relation that its slice could reach. That is what
its own relation is derived from, and what the contradictions that could rule out one of its alternatives are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from owl_aic.logic.partition import Partition
from owl_aic.logic.program import CONTRADICTION, Implication
from owl_aic.logic.reaching import reached
from owl_aic.logic.tables import Tables
from owl_aic.model.facts import Fact, Relation


class Region(NamedTuple):
    premises: frozenset[Fact]  # those that every state has
    facts: frozenset[Fact]  # the open ones


class Regions:
    """Good until the upper bound, `possible`, changes. `gather` gives the facts of some relations."""

    def __init__(
        self,
        rules: Collection[Implication],
        suspended: Collection[Implication],
        possible: Tables,
        gather: Callable[[Collection[Relation]], Region],
    ) -> None:
        self._rules, self._suspended, self._possible, self._gather = rules, suspended, possible, gather
        self._around: dict[frozenset[Relation], Region] = {}

    @cached_property
    def unbounded(self) -> set[Relation]:
        """The relations that may have rows which the upper bound lacks."""
        found: set[Relation] = set()
        readers: dict[Relation, list[Implication]] = defaultdict(list)
        for rule in self._rules if self._suspended else ():
            for atom in rule.atoms:
                readers[atom.relation].append(rule)
        pending = list(self._suspended)
        while pending:
            rule = pending.pop()
            if rule.head.relation not in found and self._may_fire(rule, found):
                found.add(rule.head.relation)
                pending += readers[rule.head.relation]
        return found

    @cached_property
    def unbounded_contradictions(self) -> set[Relation]:
        return {relation for relation in self.unbounded if relation.context == CONTRADICTION}

    @cached_property
    def unbounded_disjunctions(self) -> set[Hashable]:
        """Those of which an unbounded contradiction may rule out an alternative."""
        behind = self.upstream(self.unbounded_contradictions)
        return {rule.choice.disjunction for rule in self._live if rule.choice and rule.head.relation in behind}

    @cached_property
    def before_contradictions(self) -> set[Relation]:
        return self.upstream(relation for relation in self._sources if relation.context == CONTRADICTION)

    def upstream(self, relations: Iterable[Relation]) -> set[Relation]:
        """These relations, and all that they are derived from."""
        return reached(relations, self._sources)

    def bearing_on(self, relations: Iterable[Relation]) -> set[Relation]:
        """The stored and given relations in the region of these."""
        behind = self.upstream(relations)
        chosen = (rule.choice for rule in self._live if rule.choice and rule.head.relation in behind)
        families = {self._families.find(choice.disjunction) for choice in chosen}
        rivals = (r for r in self._sources if r.context == CONTRADICTION and self._families.find(r) in families)
        return behind | self.upstream(rivals)

    def around(self, relations: Iterable[Relation]) -> Region:
        key = frozenset(relations)
        if key not in self._around:
            region = self._gather(self.bearing_on(key))
            # Equal regions are one object, which makes the theory's answers about them quick to look up.
            self._around[key] = next((known for known in self._around.values() if known == region), region)
        return self._around[key]

    def _may_fire(self, rule: Implication, unbounded: Collection[Relation]) -> bool:
        return all(atom.relation in unbounded or self._possible[atom.relation].rows for atom in rule.atoms)

    @cached_property
    def _live(self) -> list[Implication]:
        def has_rows(relation: Relation) -> bool:
            return relation in self.unbounded or bool(self._possible[relation].rows)

        return [rule for rule in self._rules if has_rows(rule.head.relation) and self._may_fire(rule, self.unbounded)]

    @cached_property
    def _sources(self) -> dict[Relation, set[Relation]]:
        sources: dict[Relation, set[Relation]] = {}
        for rule in self._live:
            sources.setdefault(rule.head.relation, set()).update(atom.relation for atom in rule.atoms)
        return sources

    @cached_property
    def _families(self) -> Partition:
        """Joins each contradiction with the disjunctions that lead to it."""
        targets: dict[Relation, set[Relation]] = defaultdict(set)
        for head, sources in self._sources.items():
            for source in sources:
                targets[source].add(head)
        after_choices = reached((rule.head.relation for rule in self._live if rule.choice), targets)
        families = Partition()
        for rule in self._live:
            if rule.head.relation in self.before_contradictions:
                families.join(rule.head.relation, after_choices.intersection(atom.relation for atom in rule.atoms))
                if rule.choice:
                    families.join(rule.head.relation, [rule.choice.disjunction])
        return families
