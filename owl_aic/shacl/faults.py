"""The pieces of a rule while it is being put together. Literals and steps are text of the rule language."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from owl_aic.model.terms import Term, Triple

Literals = tuple[str, ...]

NEVER = "filter(false)"

# Each remedy of an inner fault repeats that fault as its guard, so the text could grow as a power of the nesting.
_LONGEST_GUARD = 1500


class _Opposite(str):
    """`not` before a literal that binds nothing, so that a second `not` can just take it off."""


def untrue(test: str) -> str:
    """The literal that holds where this one does not. All its variables must have values already."""
    return _Opposite(f"not {test}")


def none_of(literals: Sequence[str]) -> str:
    """The literal that holds where these have no solution."""
    if len(literals) != 1:
        return f"not {{ {', '.join(literals)} }}" if literals else NEVER
    return literals[0].removeprefix("not ") if isinstance(literals[0], _Opposite) else f"not {literals[0]}"


def any_of(alternatives: Sequence[Sequence[str]]) -> Literals:
    """Literals that hold where one of the alternatives has a solution. Each must have variables of its own."""
    if len(alternatives) == 1:
        return tuple(alternatives[0])
    return (none_of([none_of(alternative) for alternative in alternatives]),)


@dataclass(frozen=True)
class GuardedTriple:
    """A triple that is on the way to a node wherever the guard holds."""

    triple: Triple
    guard: Literals = ()


@dataclass(frozen=True)
class Link:
    """The triples that make a node a value, and what the shapes would have that value be.

    `respellings` are expressions, with `{}` for the value, that give it a spelling which some constraint wants.
    """

    edges: Callable[[], Sequence[GuardedTriple]]
    respellings: tuple[str, ...] = ()
    wants_language: bool = False
    removable: bool = True


NO_LINK = Link(tuple)


@dataclass(frozen=True)
class Subject:
    """A node that is checked: a focus node or a value node.

    `scope` are positive literals that give `variable` each value that it can have. `phrase` names it in a question.
    """

    variable: str
    scope: Literals
    phrase: str
    link: Link = NO_LINK


@dataclass(frozen=True)
class Remedy:
    """An option of a head. Those that lose something come after those that do not."""

    steps: str
    guard: Literals = ()
    cost: int = 1
    loses: bool = False

    def where(self, *literals: str) -> Remedy:
        return replace(self, guard=tuple(dict.fromkeys((*literals, *self.guard))))


@dataclass(frozen=True)
class Fault:
    """A way to violate a constraint. Each solution of `body`, for a focus node, is one result of SHACL's.

    `value` is the variable of the result's value, if it has one. `complaint` ends a sentence about that, or else about
    the focus node. `remedies` are made only when they are needed, as most faults of an inner shape are merely tested.
    """

    body: Literals
    complaint: str
    remedies: Callable[[], Iterable[Remedy]] = tuple
    value: str | None = None
    messages: tuple[Term, ...] = ()
    variables: tuple[str, ...] = ()  # those of a query, which its messages may name

    def cures(self) -> list[Remedy]:
        """Its remedies, for a rule whose body does not have this fault's own."""
        if sum(map(len, self.body)) > _LONGEST_GUARD:
            return []
        return [remedy.where(*self.body) for remedy in self.remedies()]
