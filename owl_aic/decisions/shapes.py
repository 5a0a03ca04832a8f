"""Conflicts of one shape are one question.

A *shape* is what is left of a conflict when its individuals and values are replaced by their roles: the rules that
are violated, and for each repair the facts that it changes. A role is at first just the variable that the term is a
value of, so that dropping two enrolments has the shape of dropping one. Where that would make two repairs of one
conflict look alike, each term gets a role of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from owl_aic.model.facts import Change, Fact, oriented
from owl_aic.model.rules import args_of
from owl_aic.model.terms import Term
from owl_aic.search.conflicts import Conflict

MOST_REPAIRS = 12  # a conflict with more is a question of its own

_LETTERS = "xyzuvw"


class ConflictShape(NamedTuple):
    """Its facts have variables in place of terms."""

    rules: tuple[str, ...]
    clashes: frozenset[frozenset[Fact]]
    repairs: frozenset[Change]


@dataclass
class Alike:
    """Conflicts of one shape, or one conflict with none.

    `options` are the shape's repairs, in the order of the first conflict's. `numbers` has for each conflict the number
    of its own repair for each option.
    """

    shape: ConflictShape | None
    options: Sequence[Change]
    numbers: dict[Conflict, list[int]] = field(default_factory=dict)

    @property
    def first(self) -> Conflict:
        return next(iter(self.numbers))

    def part(self, conflicts: Sequence[Conflict]) -> Alike:
        """The group of some of its conflicts."""
        if len(conflicts) == 1:
            return _alone(conflicts[0])
        return Alike(self.shape, self.options, {conflict: self.numbers[conflict] for conflict in conflicts})


def _alone(conflict: Conflict) -> Alike:
    return Alike(None, (), {conflict: list(range(1, len(conflict.repairs) + 1))})


def group_by_shape(conflicts: Iterable[Conflict], apart_by: Callable[[Conflict], Hashable]) -> list[Alike]:
    """Conflicts that `apart_by` tells apart are in different groups, whatever their shape."""
    groups: dict[Hashable, Alike] = {}
    for conflict in conflicts:
        if not conflict.complete or len(conflict.repairs) > MOST_REPAIRS:
            groups[conflict] = _alone(conflict)
            continue
        shape, patterns = _shape(conflict, shared_roles=True)
        if len(shape.repairs) < len(patterns):
            shape, patterns = _shape(conflict, shared_roles=False)
        group = groups.setdefault((shape, apart_by(conflict)), Alike(shape, patterns))
        group.numbers[conflict] = [patterns.index(option) + 1 for option in group.options]
    return list(groups.values())


def _shape(conflict: Conflict, shared_roles: bool) -> tuple[ConflictShape, list[Change]]:
    """The shape, and its repairs in the conflict's own order."""
    roles = _Roles()
    for violation in conflict.violations:
        for variable, term in zip(violation.rule.variables, violation.values, strict=True):
            roles.give(term, variable, shared_roles)
    clashes = frozenset(roles.pattern(clash) for clash in conflict.clashes)
    for rule in {violation.rule for violation in conflict.violations}:
        roles.constants.update(arg for option in rule.head for step in option.steps for arg in args_of(step))
    patterns = [Change(roles.pattern(each.change.add), roles.pattern(each.change.remove)) for each in conflict.repairs]
    rules = tuple(sorted({violation.rule.name for violation in conflict.violations}))
    return ConflictShape(rules, clashes, frozenset(patterns)), patterns


class _Roles:
    """A term that no violation has gets a letter when it is first met, unless it is one of the `constants`."""

    def __init__(self) -> None:
        self.constants: set[Term] = set()
        self._of: dict[Term, str] = {}
        self._taken: set[str] = set()

    def give(self, term: Term, variable: str, shared: bool) -> None:
        if term not in self._of:
            names = (variable + (str(number) if number > 1 else "") for number in count(1))
            self._of[term] = variable if shared else next(name for name in names if name not in self._taken)
            self._taken.add(self._of[term])

    def pattern(self, facts: Iterable[Fact]) -> frozenset[Fact]:
        return frozenset(oriented((relation, tuple(map(self._role, row)))) for relation, row in sorted(facts))

    def _role(self, term: Term) -> str:
        if term not in self._of and term not in self.constants:
            free = (letter for letter in _LETTERS if f"?{letter}" not in self._taken)
            self.give(term, "?" + next(free, f"x{len(self._of)}"), shared=False)
        return self._of.get(term, term)
