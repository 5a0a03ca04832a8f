"""Tables of integers: each term has a number, and each row is packed into one 64-bit *key*.

A row of two terms is `first << 32 | second`. In a longer row, the terms before the last are folded into one number
first. A table is a sorted array of keys, so the rows that start alike lie side by side and bisection finds them. An
index is the same rows, packed in another order of columns.

An array is never changed, only replaced. So a copy of a table shares its memory, and costs nothing until one changes.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from owl_aic.logic.tables import Index, Table, Tables
from owl_aic.model.facts import Relation, Row
from owl_aic.model.terms import Term

Keys = NDArray[np.int64]
Column = NDArray[np.int64]

NO_KEYS: Keys = np.empty(0, np.int64)
LOW_HALF = (1 << 32) - 1

_DECODED_AT_ONCE = 1 << 16
_REMEMBERED = 1 << 16  # answers about single rows, for each table and index

_Item = TypeVar("_Item")


class _Numbers(dict[_Item, int], Generic[_Item]):
    """Gives an item the next number when it is first looked up with `[]`."""

    def __init__(self) -> None:
        self.in_order: list[_Item] = []

    def __missing__(self, item: _Item) -> int:
        self.in_order.append(item)
        self[item] = number = len(self.in_order) - 1
        return number

    def column(self, items: Iterable[_Item]) -> Column:
        return np.fromiter(map(self.__getitem__, items), np.int64)

    def look_up(self, column: Column) -> list[_Item]:
        return list(map(self.in_order.__getitem__, column.tolist()))


class Numbering:
    """The numbers of terms, and of the pairs that long rows are folded into. Tables that are joined share one."""

    def __init__(self) -> None:
        self.terms: _Numbers[Term] = _Numbers()
        self._pairs: _Numbers[int] = _Numbers()
        self._initials = bytearray()

    def initials(self, column: Column) -> NDArray[np.uint8]:
        """The ASCII code of each term's first character."""
        new = self.terms.in_order[len(self._initials) :]
        self._initials += "".join([term[:1] or "?" for term in new]).encode("ascii", "replace")
        return np.frombuffer(self._initials, np.uint8)[column]

    def pack(self, columns: Sequence[Column], size: int) -> Keys:
        if len(columns) < 2:
            return columns[0] if columns else np.zeros(size, np.int64)
        return self.fold(columns[:-1], size) << 32 | columns[-1]

    def unpack(self, keys: Keys, arity: int) -> list[Column]:
        if arity < 2:
            return [keys] if arity else []
        return [*self.unfold(keys >> 32, arity - 1), keys & LOW_HALF]

    def fold(self, columns: Sequence[Column], size: int) -> Column:
        """One number for each row, which fits in half a key."""
        keys = self.pack(columns, size)
        return keys if len(columns) < 2 else self._pairs.column(keys.tolist())

    def unfold(self, column: Column, arity: int) -> list[Column]:
        return self.unpack(column if arity < 2 else np.array(self._pairs.look_up(column), np.int64), arity)

    def encode(self, rows: Collection[Row], arity: int) -> Keys:
        """The keys of these rows, sorted and distinct."""
        if isinstance(rows, PackedTable) and rows.numbering is self:
            return rows.keys
        flat = self.terms.column(chain.from_iterable(rows))
        return distinct(self.pack([flat[position::arity] for position in range(arity)], len(rows)))

    def decode(self, columns: Sequence[Column], size: int) -> Iterator[Row]:
        return zip(*map(self.terms.look_up, columns), strict=True) if columns else iter([()] * size)

    def key_of(self, row: Row) -> int:
        """The key of one row. It is negative if no table can have the row."""
        number = self.terms.get
        if len(row) == 2:
            return number(row[0], -1) << 32 | number(row[1], -1)
        if len(row) < 2:
            return number(row[0], -1) if row else 0
        return self.folded(row[:-1]) << 32 | number(row[-1], -1)

    def folded(self, row: Row) -> int:
        return self.key_of(row) if len(row) < 2 else self._pairs.get(self.key_of(row), -1)


def distinct(keys: Keys) -> Keys:
    """Sorted, and each once."""
    if len(keys) < 2:
        return keys
    keys = np.sort(keys)
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    return keys[first]


def among(keys: Keys, known: Keys) -> NDArray[np.bool_]:
    """Which of the keys are in the sorted array `known`."""
    if not len(known):
        return np.zeros(len(keys), bool)
    found: NDArray[np.bool_] = known.take(known.searchsorted(keys), mode="clip") == keys
    return found


def within(keys: Keys, known: Keys) -> Keys:
    if len(keys) == 1:
        return keys if _has(known, keys.item()) else NO_KEYS
    return keys[among(keys, known)]


def without(keys: Keys, known: Keys) -> Keys:
    if len(keys) == 1:
        return NO_KEYS if _has(known, keys.item()) else keys
    return keys[~among(keys, known)] if len(known) and len(keys) else keys


def _has(known: Keys, key: int) -> bool:
    """For one key, this takes a fraction of the time that NumPy needs to get going."""
    view = known.data
    place = bisect_left(view, key)
    return place < len(view) and view[place] == key


def merged(one: Keys, other: Keys) -> Keys:
    """Of two sorted arrays that share no key."""
    if not len(one):
        return other
    keys = np.concatenate((one, other))
    keys.sort(kind="stable")  # this kind merges two runs in one pass
    return keys


class PackedIndex:
    """A table's rows by their terms at some positions. A key has those in its high half, and the rest in its low."""

    def __init__(self, table: PackedTable, positions: tuple[int, ...]) -> None:
        self._table, self._numbering, self._positions = table, table.numbering, positions
        self.rest = tuple(position for position in range(table.arity) if position not in positions)
        self._is_own_order = positions == tuple(range(table.arity - 1)) and table.arity > 1
        self._keys: Keys | None = None
        self._found: dict[Hashable, list[Row]] = {}

    @property
    def keys(self) -> Keys:
        if self._is_own_order:
            return self._table.keys
        if self._keys is None:
            self._keys = self._repacked(self._table.keys)
        return self._keys

    def changed(self, added: Keys, removed: Keys) -> None:
        self._found.clear()
        if self._keys is not None and len(added):
            self._keys = merged(self._keys, self._repacked(added))
        if self._keys is not None and len(removed):
            self._keys = without(self._keys, self._repacked(removed))

    def ranges(self, columns: Sequence[Column], size: int) -> tuple[Column, Column]:
        """For each row of terms, where its matches start in `keys`, and how many they are."""
        high, keys = self._numbering.fold(columns, size) << 32, self.keys
        starts = keys.searchsorted(high)
        return starts, keys.searchsorted(high | LOW_HALF, "right") - starts

    def columns_at(self, places: Column) -> list[Column]:
        """The terms at the positions `rest`, of the rows at these places in `keys`."""
        return self._numbering.unfold(self.keys[places] & LOW_HALF, len(self.rest))

    def get(self, key: Any, default: Sequence[Row], /) -> Sequence[Row]:
        found = self._found.get(key)
        if found is None:
            if len(self._found) > _REMEMBERED:
                self._found.clear()
            found = self._found[key] = self._rows_with((key,) if len(self._positions) == 1 else key)
        return found or default

    def _rows_with(self, terms: Row) -> list[Row]:
        keys = self.keys.data  # first, as building the index numbers the pairs
        high = self._numbering.folded(terms) << 32
        start = bisect_left(keys, high)
        if start == len(keys) or keys[start] - high > LOW_HALF:
            return []
        end = bisect_left(keys, high + LOW_HALF, start)
        if self._table.arity == 2 and len(terms) == 1:
            term, names = terms[0], self._numbering.terms.in_order
            if self._is_own_order:
                return [(term, names[key - high]) for key in keys[start:end]]
            return [(names[key - high], term) for key in keys[start:end]]
        columns = dict(zip(self.rest, self.columns_at(np.arange(start, end)), strict=True))
        for position, term in zip(self._positions, terms, strict=True):
            columns[position] = np.full(end - start, self._numbering.terms[term])
        return list(self._numbering.decode([columns[position] for position in sorted(columns)], end - start))

    def _repacked(self, keys: Keys) -> Keys:
        columns, fold = self._numbering.unpack(keys, self._table.arity), self._numbering.fold
        high = fold([columns[position] for position in self._positions], len(keys))
        return np.sort(high << 32 | fold([columns[position] for position in self.rest], len(keys)))


class PackedTable(Table, Set[Row]):
    """It is its own `rows`, so a join that holds on to those sees every change."""

    def __init__(self, numbering: Numbering, arity: int, keys: Keys = NO_KEYS) -> None:
        self.numbering, self.arity, self.keys = numbering, arity, keys
        self._packed_indexes: dict[tuple[int, ...], PackedIndex] = {}
        self._known: dict[Row, bool] = {}  # the same few rows are asked for again and again

    @classmethod
    def of_columns(cls, numbering: Numbering, terms: Sequence[Iterable[Term]]) -> PackedTable:
        columns = list(map(numbering.terms.column, terms))
        return cls(numbering, len(columns), distinct(numbering.pack(columns, len(columns[0]))))

    @property
    def rows(self) -> PackedTable:
        return self

    def __len__(self) -> int:
        return len(self.keys)

    def __contains__(self, row: Any) -> bool:
        found = self._known.get(row)
        if found is None:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            found = self._known[row] = _has(self.keys, self.numbering.key_of(row))
        return found

    def __iter__(self) -> Iterator[Row]:
        keys, numbering = self.keys, self.numbering
        parts = (keys[start : start + _DECODED_AT_ONCE] for start in range(0, len(keys), _DECODED_AT_ONCE))
        return chain.from_iterable(numbering.decode(numbering.unpack(part, self.arity), len(part)) for part in parts)

    @classmethod
    def _from_iterable(cls, rows: Iterable[Any]) -> set[Any]:
        return set(rows)

    def index(self, positions: tuple[int, ...]) -> Index:
        return self.packed_index(positions)

    def packed_index(self, positions: tuple[int, ...]) -> PackedIndex:
        if positions not in self._packed_indexes:
            self._packed_indexes[positions] = PackedIndex(self, positions)
        return self._packed_indexes[positions]

    def like(self, keys: Keys) -> PackedTable:
        """A table of the same kind of rows."""
        return PackedTable(self.numbering, self.arity, keys)

    def add(self, keys: Keys) -> Keys:
        """Add sorted, distinct keys, and return those that were new."""
        new = without(keys, self.keys)
        if len(new):
            self._change(merged(self.keys, new), new, NO_KEYS)
        return new

    def remove(self, keys: Keys) -> None:
        if len(keys) == 1 and _has(self.keys, keys.item()):
            self._change(self.keys[self.keys != keys.item()], NO_KEYS, keys)
        else:
            self._change(without(self.keys, keys), NO_KEYS, keys)

    def _change(self, keys: Keys, added: Keys, removed: Keys) -> None:
        self.keys = keys
        self._known.clear()
        for index in self._packed_indexes.values():
            index.changed(added, removed)


class PackedTables(Tables):
    """A packed table for every relation."""

    def __init__(self, numbering: Numbering, rows: Mapping[Relation, Collection[Row]] | None = None) -> None:
        self.numbering = numbering
        self._waiting = dict(rows or {})  # a relation that is never read needs no numbers
        self._encoded: dict[Relation, Keys] = {}  # shared with the clones, so that none is encoded twice

    def __missing__(self, relation: Relation) -> PackedTable:
        if relation in self._waiting and relation not in self._encoded:
            self._encoded[relation] = self.numbering.encode(self._waiting[relation], relation.arity)
        self[relation] = table = PackedTable(self.numbering, relation.arity, self._encoded.get(relation, NO_KEYS))
        return table

    if TYPE_CHECKING:

        def __getitem__(self, relation: Relation) -> PackedTable: ...

    def encode(self, rows: Mapping[Relation, Collection[Row]]) -> dict[Relation, Keys]:
        return {relation: self.numbering.encode(some, relation.arity) for relation, some in rows.items()}

    def clone(self) -> PackedTables:
        other = PackedTables(self.numbering)
        other._waiting, other._encoded = self._waiting, self._encoded
        for relation in self:
            other[relation] = self[relation].like(self[relation].keys)
        return other
