"""What a system needs of each of its members: a database, a program, an ontology or a user's own context."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, NamedTuple

from owl_aic.logic.program import Implication, Theory
from owl_aic.model.errors import WriteError
from owl_aic.model.facts import Change, Fact, Relation, Row
from owl_aic.model.rules import Atom, Beliefs, Step, Update
from owl_aic.model.terms import Term

Between = Callable[[Relation], tuple[Collection[Row], Collection[Row] | None]]
"""For a relation, rows that are surely believed, and rows outside which none is (None if there is no telling)."""

Staged = AbstractContextManager[Callable[[], list[str] | None]]
"""A change that has been made ready. It takes effect if the function is called, and is dropped otherwise.

The function may return notices about the writing.
"""


class Lookup:
    """Beliefs that a function works out, one relation at a time."""

    def __init__(self, rows: Callable[[Relation], Collection[Row]]) -> None:
        self._rows = cache(rows)

    @classmethod
    def of(cls, rows: Mapping[Relation, Collection[Row]]) -> Lookup:
        return cls(lambda relation: rows.get(relation, ()))

    def rows(self, relation: Relation) -> Collection[Row]:
        return self._rows(relation)

    def relations(self, context: str) -> Iterable[Relation]:
        """Only SPARQL asks, and it reads only ontologies."""
        return ()


class Horn(NamedTuple):
    """A Datalog program that gives just what a member believes, and a contradiction where it has no belief set."""

    given: Collection[Fact]
    implications: Collection[Implication]
    ontology: Theory | None = None  # an ontology has no such program, but a theory that bounds it


class Member(ABC):
    """A knowledge base with its logic. Each `change` is relative to the input, and has only this member's facts."""

    monotone = False
    """Whether there is at most one belief set, which more facts can only enlarge or make contradictory."""

    takes_any_predicate = False
    """Whether a bridge can bring in a predicate that is not among `relations`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.contexts: tuple[str, ...] = (name,)
        self.relations: Collection[Relation] = ()  # an ontology has a vocabulary instead
        self.operations: Mapping[str, Callable[..., Any]] = {}

    @abstractmethod
    def belief_sets(self, change: Change) -> Iterable[Beliefs]: ...

    @abstractmethod
    def constants(self) -> Iterable[Term]:
        """The terms that the input mentions."""

    def stored(self, relation: Relation) -> Collection[Row]:
        """The input's facts."""
        return ()

    def premises(self, bridged: Collection[Relation]) -> Iterable[Relation]:
        """The stored relations that can have a part in a contradiction, given those that bridges read or feed."""
        return ()

    def sources(self, relation: Relation) -> Collection[Relation] | None:
        """The stored relations that decide this one without a belief set being needed, if there are such."""
        return None

    def stated(self, change: Change) -> Beliefs:
        """The relations that have `sources`."""
        return Lookup.of({})

    def between(self, least: Change, most: Change) -> Between:
        """Bounds on the belief sets of every state from `least` to `most`. They only save guesses."""
        return lambda relation: ((), None)

    def horn(self, growing: Collection[Relation]) -> Horn | None:
        """A program for the states in which only these stored relations gain rows, if there is one."""
        return None

    @abstractmethod
    def effect(self, step: Step) -> Change | None:
        """As `System.effect`."""

    def fit(self, predicate: str, position: int, term: Term) -> Term | None:
        """The term that a rule's constant stands for at this place, or None if it cannot stand there."""
        return term

    def refusal(self, head: Update) -> str | None:
        """Why no bridge can have this head."""
        return None

    def flaw(self, atom: Atom) -> str | None:
        """Why a bridge cannot bring in this atom."""
        return None

    def imported(self, step: Step, state: Change) -> Change:
        """The change that the head of an applicable bridge makes in a state."""
        return self.effect(step) or Change()

    def updatable(self, predicate: str) -> bool:
        """Whether a repair may add and delete its facts."""
        return False

    def removable(self, fact: Fact) -> bool:
        return self.updatable(fact[0].name)

    def staged(self, change: Change) -> Staged:
        raise WriteError(f"the context {self.name} cannot be written")


def as_change(step: Update, row: Row) -> Change:
    facts = frozenset([(step.atom.relation, row)])
    return Change(add=facts) if step.adds else Change(remove=facts)
