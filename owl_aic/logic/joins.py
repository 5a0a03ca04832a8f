"""Conjunctive queries over tables, compiled to generator expressions.

A nested loop in generated Python runs several times faster than one that interprets a plan. The generated text
holds only numbered names: terms, tables and functions reach it as arguments, never as source.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from owl_aic.logic.tables import Tables
from owl_aic.model.facts import Row
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Atom
from owl_aic.model.terms import is_variable

Join = Callable[[Iterable[Row]], Iterator[Row]]

_SEEDS_BETWEEN_CHECKS = 2048


class Test(NamedTuple):
    """Holds if the function is true of the arguments."""

    function: Callable[..., bool]
    args: tuple[str, ...]


class Let(NamedTuple):
    """Gives a variable the function's value for the arguments."""

    variable: str
    function: Callable[..., str]
    args: tuple[str, ...]


class Crowded(NamedTuple):
    """Holds if more than `limit` rows of the atom's relation start with its first argument."""

    atom: Atom
    limit: int


class Unless(NamedTuple):
    """Holds unless the atom is certain. Variables that the join does not bind match anything."""

    atom: Atom


Condition = Atom | Test | Let | Crowded | Unless


def compile_join(
    seed: Sequence[str], conditions: Sequence[Condition], output: Sequence[str], tables: Tables, certain: Tables
) -> Join:
    """A function from rows that match `seed` to the `output` of each way to meet the conditions.

    It reads the tables as they are when it runs, so they must not change while its result is being consumed.
    """
    writer = _Writer(tables, certain)
    writer.loop(seed, "seeds", matched=())
    known = set(seed) | {arg for atom in conditions if isinstance(atom, Atom) for arg in atom.args}
    known |= {let.variable for let in conditions if isinstance(let, Let)}
    pending = list(conditions)
    while pending:
        ready = [c for c in pending if not isinstance(c, Atom) and writer.has(known.intersection(_inputs(c)))]
        atoms = [c for c in pending if isinstance(c, Atom)]
        condition = ready[0] if ready else min(atoms, key=writer.fan_out)
        pending.remove(condition)
        writer.require(condition)
    result = writer.row(output)
    parameters = ", ".join(f"c{number}" for number in range(len(writer.constants)))
    source = f"lambda {parameters}: lambda seeds: ({result} {' '.join(writer.clauses)})"
    join: Join = _evaluate(source)(*writer.constants)
    return join


def in_batches(join: Join, seeds: Collection[Row]) -> Iterator[Iterator[Row]]:
    """The join's results for a few seeds at a time, minding the time limit in between."""
    rest = iter(seeds)
    while batch := list(islice(rest, _SEEDS_BETWEEN_CHECKS)):
        check_time()
        yield join(batch)


@cache
def _evaluate(source: str) -> Any:
    return eval(source, {"__builtins__": {"len": len}})


def _inputs(condition: Test | Let | Crowded | Unless) -> tuple[str, ...]:
    if isinstance(condition, Crowded):
        return condition.atom.args[:1]
    return condition.atom.args if isinstance(condition, Unless) else condition.args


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

    def fan_out(self, atom: Atom) -> tuple[bool, bool, int]:
        """Orders atoms: mere checks, then those that share a variable with what is bound, the small first."""
        connected = any(arg in self._names for arg in atom.args)
        return not self.has(atom.args), not connected, len(self._tables[atom.relation].rows)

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
