"""Propositional formulas over uncertain atoms: what is left of a rule's body once its variables have values."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass

from owl_aic.model.facts import Fact


@dataclass(frozen=True, slots=True)
class Negation:
    part: Formula


@dataclass(frozen=True, slots=True)
class AtLeast:
    """So many of the parts hold. This is a conjunction or a disjunction too."""

    count: int
    parts: tuple[Formula, ...]


Formula = bool | Fact | Negation | AtLeast


def negation(part: Formula) -> Formula:
    if isinstance(part, bool):
        return not part
    return part.part if isinstance(part, Negation) else Negation(part)


def at_least(count: int, parts: Iterable[Formula]) -> Formula:
    """Stops reading the parts as soon as enough are true."""
    undecided: list[Formula] = []
    if count > 0:
        for part in parts:
            if part is True:
                count -= 1
                if not count:
                    break
            elif part is not False:
                undecided.append(part)
    if count <= 0 or count > len(undecided):
        return count <= 0
    return undecided[0] if len(undecided) == 1 else AtLeast(count, tuple(undecided))


def disjunction(parts: Iterable[Formula]) -> Formula:
    return at_least(1, parts)


def conjunction(parts: Iterable[Formula]) -> Formula:
    """Stops reading the parts as soon as one is false."""
    undecided: list[Formula] = []
    for part in parts:
        if part is False:
            return False
        if part is not True:
            undecided.append(part)
    if len(undecided) > 1:
        return AtLeast(len(undecided), tuple(undecided))
    return undecided[0] if undecided else True


def holds(formula: Formula, true: Container[Fact]) -> bool:
    if isinstance(formula, tuple):
        return formula in true
    if isinstance(formula, AtLeast):
        return sum([holds(part, true) for part in formula.parts]) >= formula.count
    return formula if isinstance(formula, bool) else not holds(formula.part, true)


def atoms_of(formula: Formula) -> Iterator[Fact]:
    stack = [formula]
    while stack:
        part = stack.pop()
        if isinstance(part, tuple):
            yield part
        elif isinstance(part, AtLeast):
            stack += part.parts
        elif isinstance(part, Negation):
            stack.append(part.part)
