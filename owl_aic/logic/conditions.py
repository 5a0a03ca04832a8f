"""What a join can require besides atoms, and the order in which it goes through its conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from owl_aic.logic.tables import Tables
from owl_aic.model.rules import Atom
from owl_aic.model.terms import is_variable


class Test(NamedTuple):
    """Holds if the function is true of the arguments."""

    function: Callable[..., bool]
    args: tuple[str, ...]


class Initial:
    """A function for a `Test` that looks only at a term's first character, which a bulk join can do in one go."""

    def __init__(self, accepts: Callable[[str], bool]) -> None:
        self.accepted = frozenset(filter(accepts, map(chr, range(128))))
        self.by_code = [chr(code) in self.accepted for code in range(128)]

    def __call__(self, term: str) -> bool:
        return term[0] in self.accepted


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


def in_join_order(
    seed: Sequence[str], conditions: Sequence[Condition], tables: Tables, first: Atom | None = None
) -> list[Condition]:
    """Each condition as soon as its variables have values. Atoms that only check go before those that add rows.

    Of the latter, `first` is the first.
    """
    bound = set(filter(is_variable, seed))
    bindable = bound.union(*map(bound_by, conditions))

    def fan_out(atom: Atom) -> tuple[bool, bool, bool, int]:
        variables = bound_by(atom)
        return not variables <= bound, atom != first, variables.isdisjoint(bound), len(tables[atom.relation].rows)

    ordered, pending = [], list(conditions)
    while pending:
        ready = [c for c in pending if not isinstance(c, Atom) and bindable.intersection(_inputs(c)) <= bound]
        atoms = [c for c in pending if isinstance(c, Atom)]
        condition = ready[0] if ready else min(atoms, key=fan_out)
        pending.remove(condition)
        ordered.append(condition)
        bound |= bound_by(condition)
    return ordered


def bound_by(condition: Condition) -> set[str]:
    """The variables that have values once the condition is met."""
    if isinstance(condition, Atom):
        return set(filter(is_variable, condition.args))
    return {condition.variable} if isinstance(condition, Let) else set()


def _inputs(condition: Test | Let | Crowded | Unless) -> Iterable[str]:
    if isinstance(condition, Crowded):
        return condition.atom.args[:1]
    return condition.atom.args if isinstance(condition, Unless) else condition.args
