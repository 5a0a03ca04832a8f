"""Conjunctive queries over tables.

A join starts from *seeds*: rows that give some of its variables their values. Many seeds over packed tables go through
`bulk` together. A few go through a nested loop, compiled to a generator expression, which starts far sooner. The
generated text holds only numbered names: terms, tables and functions reach it as arguments, never as source.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice
from typing import Any, NamedTuple

from owl_aic.logic.bulk import BulkJoin
from owl_aic.logic.conditions import Condition, Crowded, Initial, Let, Test, Unless, bound_by, in_join_order
from owl_aic.logic.packed import Keys, PackedTable, PackedTables
from owl_aic.logic.tables import Index, Tables
from owl_aic.model.facts import Row
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Atom
from owl_aic.model.terms import is_variable

FEW_SEEDS = 8
_SEEDS_BETWEEN_CHECKS = 2048


Loop = Callable[[Iterable[Row]], Iterator[Row]]


class _Way(NamedTuple):
    """A loop that starts from the rows which `by_term` has for the seed's term at `place`."""

    by_term: Index
    place: int
    loop: Loop


class Join:
    """From rows that match `seed` to the `output` of each way to meet the conditions, perhaps repeated.

    It reads the tables as they are when it runs, so they must not change while its result is being consumed.
    `Unless` conditions read `certain`.
    """

    def __init__(
        self,
        seed: Sequence[str],
        conditions: Sequence[Condition],
        output: Sequence[str],
        tables: Tables,
        certain: Tables,
        spend: Callable[[int], None] = lambda rows: None,
    ) -> None:
        self._seed, self._output, self._tables, self._certain, self._spend = seed, output, tables, certain, spend
        self._conditions = in_join_order(seed, conditions, tables)

    def __call__(self, seeds: Collection[Row]) -> Iterator[Row]:
        if len(seeds) <= FEW_SEEDS:
            return self.loop(seeds)
        if isinstance(seeds, PackedTable) and self._bulk:
            return self._decoded(self._bulk, seeds)
        return self._in_batches(seeds)

    def keys(self, seeds: PackedTable) -> Iterator[Keys]:
        """The results as keys, some at a time. The tables must be packed ones."""
        assert self._bulk
        for frame in self._bulk.frames(self._seed, seeds):
            yield seeds.numbering.pack(self._bulk.columns(frame, self._output), frame.size)

    @cached_property
    def loop(self) -> Loop:
        """The join for a few seeds, with little overhead.

        Where it could start from several atoms, each seed takes the one with the fewest matches: a term that thousands
        link to is a bad place to start, whatever the sizes of the tables.
        """
        known = set(filter(is_variable, self._seed))
        atoms = (condition for condition in self._conditions if isinstance(condition, Atom))
        starts = [
            atom
            for atom in atoms
            if len(atom.args) == 2 and len(known.intersection(atom.args)) == 1 < len(bound_by(atom))
        ]
        if len(starts) < 2:
            return self._compiled(self._conditions)
        ways = []
        for atom in starts:
            position = 0 if atom.args[0] in known else 1
            compiled = self._compiled(in_join_order(self._seed, self._conditions, self._tables, atom))
            ways.append(
                _Way(self._tables[atom.relation].index((position,)), self._seed.index(atom.args[position]), compiled)
            )

        def by_fewest_matches(seeds: Iterable[Row]) -> Iterator[Row]:
            for seed in seeds:
                counts = [len(index.get(seed[place], ())) for index, place, _ in ways]
                yield from ways[counts.index(min(counts))].loop([seed])

        return by_fewest_matches

    def _compiled(self, conditions: Sequence[Condition]) -> Loop:
        writer = _Writer(self._tables, self._certain)
        writer.loop(self._seed, "seeds", matched=())
        for condition in conditions:
            writer.require(condition)
        result = writer.row(self._output)
        parameters = ", ".join(f"c{number}" for number in range(len(writer.constants)))
        source = f"lambda {parameters}: lambda seeds: ({result} {' '.join(writer.clauses)})"
        loop: Loop = _evaluate(source)(*writer.constants)
        return loop

    @cached_property
    def _bulk(self) -> BulkJoin | None:
        if isinstance(self._tables, PackedTables) and isinstance(self._certain, PackedTables):
            return BulkJoin(self._conditions, self._tables, self._certain, self._spend)
        return None

    def _decoded(self, bulk: BulkJoin, seeds: PackedTable) -> Iterator[Row]:
        for frame in bulk.frames(self._seed, seeds):
            yield from seeds.numbering.decode(bulk.columns(frame, self._output), frame.size)

    def _in_batches(self, seeds: Collection[Row]) -> Iterator[Row]:
        rest = iter(seeds)
        while batch := list(islice(rest, _SEEDS_BETWEEN_CHECKS)):
            check_time()
            yield from self.loop(batch)


@cache
def _evaluate(source: str) -> Any:
    return eval(source, {"__builtins__": {"len": len}})


class _Writer:
    def __init__(self, tables: Tables, certain: Tables) -> None:
        self.constants: list[object] = []
        self.clauses: list[str] = []
        self._tables, self._certain = tables, certain
        self._names: dict[str, str] = {}

    def has(self, args: Iterable[str]) -> bool:
        return all(arg in self._names or not is_variable(arg) for arg in args)

    def row(self, args: Iterable[str]) -> str:
        return "(" + "".join(self._value(arg) + "," for arg in args) + ")"

    def loop(self, args: Sequence[str], rows: str, matched: Collection[int]) -> None:
        targets, checks = [], []
        for position, arg in enumerate(args):
            target = f"v{len(self.clauses)}_{position}"
            targets.append(target + ",")
            if not self.has([arg]):
                self._names[arg] = target
            elif position not in matched:
                checks.append(f"if {target} == {self._value(arg)}")
        self.clauses += [f"for ({''.join(targets)}) in {rows}", *checks]

    def require(self, condition: Condition) -> None:
        match condition:
            case Atom() if self.has(condition.args):
                self.clauses.append(f"if {self._is_in(condition, self._tables)}")
            case Atom():
                self.loop(condition.args, self._matches(condition, self._tables), self._bound(condition))
            case Test(Initial() as function, args):
                self.clauses.append(f"if {self._value(args[0])}[0] in {self._constant(function.accepted)}")
            case Test(function, args):
                self.clauses.append(f"if {self._constant(function)}{self.row(args)}")
            case Let(variable, function, args):
                self.loop([variable], f"[({self._constant(function)}{self.row(args)},)]", matched=())
            case Crowded(atom, limit):
                index = self._constant(self._tables[atom.relation].index((0,)))
                self.clauses.append(f"if len({index}.get({self._value(atom.args[0])}, ())) > {self._constant(limit)}")
            case Unless(atom) if self.has(atom.args):
                self.clauses.append(f"if not {self._is_in(atom, self._certain)}")
            case Unless(atom):
                self.clauses.append(f"if not {self._matches(atom, self._certain)}")

    def _bound(self, atom: Atom) -> tuple[int, ...]:
        return tuple(position for position, arg in enumerate(atom.args) if self.has([arg]))

    def _is_in(self, atom: Atom, tables: Tables) -> str:
        return f"{self.row(atom.args)} in {self._constant(tables[atom.relation].rows)}"

    def _matches(self, atom: Atom, tables: Tables) -> str:
        table, positions = tables[atom.relation], self._bound(atom)
        if not positions:
            return self._constant(table.rows)
        args = [atom.args[position] for position in positions]
        key = self.row(args) if len(args) > 1 else self._value(args[0])
        return f"{self._constant(table.index(positions))}.get({key}, ())"

    def _value(self, arg: str) -> str:
        return self._names[arg] if is_variable(arg) else self._constant(arg)

    def _constant(self, value: object) -> str:
        self.constants.append(value)
        return f"c{len(self.constants) - 1}"
