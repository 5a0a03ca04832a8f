"""Rows as the joins read them: by membership, and through indexes that are built on first use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from operator import itemgetter
from typing import Protocol

from owl_aic.model.facts import Fact, Relation, Row

Rows = dict[Relation, set[Row]]


class Index(Protocol):
    def get(self, key: Hashable, default: Sequence[Row], /) -> Sequence[Row]: ...


class Table:
    """Rows that do not change. `packed.PackedTable` is the kind that does."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._rows = rows if isinstance(rows, Set) else set(rows)
        self._indexes: dict[tuple[int, ...], dict[Hashable, list[Row]]] = {}

    @property
    def rows(self) -> Set[Row]:
        return self._rows

    def index(self, positions: tuple[int, ...]) -> Index:
        """The rows by their terms at these positions. The key of one position is the bare term."""
        if positions not in self._indexes:
            index, key = defaultdict(list), itemgetter(*positions)
            for row in self._rows:
                index[key(row)].append(row)
            self._indexes[positions] = index
        return self._indexes[positions]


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


def by_relation(facts: Iterable[Fact]) -> Rows:
    rows: Rows = defaultdict(set)
    for relation, row in facts:
        rows[relation].add(row)
    return rows
