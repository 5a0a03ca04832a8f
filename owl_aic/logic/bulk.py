"""A join over many rows at once, column by column, in NumPy.

The matches so far are a `Frame`: a column of term numbers for each variable. A condition either drops some of its
rows, or repeats each row once for every way to extend it. A frame that grows large goes on in pieces, so memory stays
small and the time limit is minded however many matches there are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from owl_aic.logic.conditions import Condition, Crowded, Initial, Let, Test, Unless
from owl_aic.logic.packed import Column, PackedTable, PackedTables, among, distinct
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Atom
from owl_aic.model.terms import is_variable

PIECE = 1 << 18
_ROWS_PER_CALL = 6  # a call of a Python function takes as long as so many rows
_WORTH_SORTING = 64  # from so many rows on, a function is called only once for equal terms

Mask = NDArray[np.bool_]


class Frame(NamedTuple):
    columns: dict[str, Column]
    size: int

    def where(self, mask: Mask) -> Frame:
        size = int(np.count_nonzero(mask))
        return self if size == self.size else Frame({name: c[mask] for name, c in self.columns.items()}, size)


class BulkJoin:
    """`conditions` are in the order to meet them. `spend` hears how many rows each step went through."""

    def __init__(
        self,
        conditions: Sequence[Condition],
        tables: PackedTables,
        certain: PackedTables,
        spend: Callable[[int], None],
    ) -> None:
        self._conditions, self._tables, self._certain, self._spend = conditions, tables, certain, spend
        self._numbering = tables.numbering

    def frames(self, seed: Sequence[str], seeds: PackedTable) -> Iterator[Frame]:
        """Each way to meet the conditions, starting from the rows of `seeds` that match `seed`."""
        for start in range(0, len(seeds), PIECE):
            keys = seeds.keys[start : start + PIECE]
            frame = self._bind(Frame({}, len(keys)), seed, self._numbering.unpack(keys, seeds.arity))
            yield from self._meet(frame, 0)

    def columns(self, frame: Frame, args: Sequence[str]) -> list[Column]:
        terms = self._numbering.terms
        return [frame.columns[arg] if is_variable(arg) else np.full(frame.size, terms[arg]) for arg in args]

    def _meet(self, frame: Frame, first: int) -> Iterator[Frame]:
        for place in range(first, len(self._conditions)):
            if not frame.size:
                return
            condition = self._conditions[place]
            if isinstance(condition, Atom) and len(self._given(frame, condition)) < len(condition.args):
                for piece in self._extend(frame, condition):
                    yield from self._meet(piece, place + 1)
                return
            frame = self._check(frame, condition)
        if frame.size:
            yield frame

    def _check(self, frame: Frame, condition: Condition) -> Frame:
        match condition:
            case Atom():
                return frame.where(self._matched(frame, condition, self._tables))
            case Unless(atom):
                return frame.where(~self._matched(frame, atom, self._certain))
            case Test(Initial() as function, args):
                return frame.where(np.array(function.by_code)[self._numbering.initials(self.columns(frame, args)[0])])
            case Test(function, args):
                return frame.where(self._call(frame, function, args, _as_mask))
            case Let(variable, function, args):
                return self._bind(frame, [variable], [self._call(frame, function, args, self._numbering.terms.column)])
            case Crowded(atom, limit):
                index = self._tables[atom.relation].packed_index((0,))
                _, counts = index.ranges(self.columns(frame, atom.args[:1]), frame.size)
                return frame.where(counts > limit)

    def _given(self, frame: Frame, atom: Atom) -> tuple[int, ...]:
        """The positions of the atom whose terms are known."""
        return tuple(place for place, arg in enumerate(atom.args) if arg in frame.columns or not is_variable(arg))

    def _matched(self, frame: Frame, atom: Atom, tables: PackedTables) -> Mask:
        table, given = tables[atom.relation], self._given(frame, atom)
        columns = self.columns(frame, [atom.args[place] for place in given])
        if len(given) == len(atom.args):
            return among(self._numbering.pack(columns, frame.size), table.keys)
        if not given:
            return np.full(frame.size, bool(table))
        return table.packed_index(given).ranges(columns, frame.size)[1] > 0

    def _extend(self, frame: Frame, atom: Atom) -> Iterator[Frame]:
        table, given = self._tables[atom.relation], self._given(frame, atom)
        index = table.packed_index(given)
        starts, counts = index.ranges(self.columns(frame, [atom.args[place] for place in given]), frame.size)
        ends = counts.cumsum()
        offsets = starts - ends + counts  # from the number of a match to its place in the index
        total = int(ends[-1])
        for first in range(0, total, PIECE):
            check_time()
            matches = np.arange(first, min(first + PIECE, total))
            self._spend(len(matches))
            sources = np.arange(frame.size).repeat(counts) if total <= PIECE else ends.searchsorted(matches, "right")
            piece = Frame({name: column[sources] for name, column in frame.columns.items()}, len(matches))
            found = index.columns_at(offsets[sources] + matches)
            yield self._bind(piece, [atom.args[place] for place in index.rest], found)

    def _bind(self, frame: Frame, args: Sequence[str], columns: Sequence[Column]) -> Frame:
        """Give the new variables these columns, and keep the rows in which the other arguments agree with theirs."""
        extended, agree = Frame(dict(frame.columns), frame.size), None
        for arg, column in zip(args, columns, strict=True):
            if is_variable(arg) and arg not in extended.columns:
                extended.columns[arg] = column
            else:
                same = self.columns(extended, [arg])[0] == column
                agree = same if agree is None else agree & same
        return extended if agree is None else extended.where(agree)

    def _call(
        self, frame: Frame, function: Callable[..., Any], args: Sequence[str], collect: Callable[[Any], NDArray[Any]]
    ) -> NDArray[Any]:
        """A function of terms, for each row."""
        check_time()
        columns, look_up = self.columns(frame, args), self._numbering.terms.look_up
        if not columns:
            return collect([function()]).repeat(frame.size)
        if len(columns) == 1 and frame.size >= _WORTH_SORTING:
            values = distinct(columns[0])
            return collect(map(function, look_up(values)))[values.searchsorted(columns[0])]
        self._spend(_ROWS_PER_CALL * frame.size)
        return collect(map(function, *map(look_up, columns)))


def _as_mask(answers: Any) -> Mask:
    return np.fromiter(answers, bool)
