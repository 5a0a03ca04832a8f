"""Sets of rows, with indexes that are built on first use and kept up to date."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from operator import itemgetter

from owl_aic.model.facts import Fact, Relation, Row

Index = dict[Hashable, list[Row]]
Rows = dict[Relation, set[Row]]


class Table:
    __slots__ = ("_indexes", "rows")

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.rows = set(rows)
        self._indexes: dict[tuple[int, ...], Index] = {}

    def index(self, positions: tuple[int, ...]) -> Index:
        """The rows by their terms at these positions. The key of one position is the bare term."""
        if positions not in self._indexes:
            index: Index = defaultdict(list)
            _enter(index, positions, self.rows)
            self._indexes[positions] = index
        return self._indexes[positions]

    def add(self, new: set[Row]) -> None:
        self.rows |= new
        for positions, index in self._indexes.items():
            _enter(index, positions, new)

    def remove(self, old: set[Row]) -> None:
        self.rows -= old
        for positions, index in self._indexes.items():
            for key in set(map(itemgetter(*positions), old)):
                index[key] = [row for row in index[key] if row not in old]


def _enter(index: Index, positions: tuple[int, ...], rows: Iterable[Row]) -> None:
    key = itemgetter(*positions)
    for row in rows:
        index[key(row)].append(row)


class Tables(dict[Relation, Table]):
    """A table for every relation; one that was never filled is empty."""

    @classmethod
    def of(cls, rows: Mapping[Relation, Iterable[Row]]) -> Tables:
        return cls((relation, Table(found)) for relation, found in rows.items())

    def __missing__(self, relation: Relation) -> Table:
        self[relation] = table = Table()
        return table

    def holds(self, fact: Fact) -> bool:
        return fact[1] in self[fact[0]].rows

    def clone(self) -> Tables:
        return Tables.of({relation: table.rows for relation, table in self.items()})


def by_relation(facts: Iterable[Fact]) -> Rows:
    rows: Rows = defaultdict(set)
    for relation, row in facts:
        rows[relation].add(row)
    return rows
