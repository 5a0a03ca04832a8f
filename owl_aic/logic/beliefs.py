"""Beliefs read off the bounds."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from owl_aic.logic.support import Support
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import Fact, Relation, Row


class Settled:
    """The rows of relations that the bounds cover, apart into those that always hold and those that vary."""

    def __init__(self, support: Support) -> None:
        self.support = support
        self._split: dict[Relation, tuple[set[Row], list[Row]]] = {}

    def always(self, relation: Relation) -> set[Row]:
        return self._settle(relation)[0]

    def varying(self, relation: Relation) -> list[Fact]:
        return [(relation, row) for row in self._settle(relation)[1]]

    def _settle(self, relation: Relation) -> tuple[set[Row], list[Row]]:
        if relation not in self._split:
            gap = {row: self.support.status((relation, row)) for row in sorted(self.support.bounds.gap(relation))}
            always = {*self.support.bounds.certain[relation], *(row for row, status in gap.items() if status)}
            self._split[relation] = always, [row for row in gap if gap[row] is None]
        return self._split[relation]


class StateBeliefs:
    """The beliefs of the state in which, of the atoms that vary, these hold."""

    def __init__(self, settled: Settled, true: Iterable[Fact] = ()) -> None:
        self._settled, self._true = settled, by_relation(true)

    def rows(self, relation: Relation) -> Collection[Row]:
        always = self._settled.always(relation)
        return always | self._true[relation] if relation in self._true else always

    def relations(self, context: str) -> Iterable[Relation]:
        return self._settled.support.bounds.relations(context)
