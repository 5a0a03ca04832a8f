"""The Datalog program that bounds a system's beliefs, and what a system must supply to have one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from owl_aic.logic.conditions import Condition, Unless
from owl_aic.logic.reaching import reached
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.rules import Atom
from owl_aic.model.terms import is_variable

CONTRADICTION = "contradiction"
"""The context of the relations that have no rows in a consistent state."""


class TooLargeError(UndecidedError):
    """A step of the analysis went past its limit of work."""


class Choice(NamedTuple):
    """Marks the implications that stand for the alternatives of one disjunction, which `args` instantiate."""

    disjunction: Hashable
    args: tuple[str, ...]
    alternatives: tuple[Relation, ...] = ()


@dataclass(frozen=True, eq=False)
class Implication:
    """A Datalog rule. A `sure` one belongs to both bounds, any other to the upper bound alone.

    An `opaque` one is never applied. It only says that its head's relation depends on those of its body.
    """

    head: Atom
    body: tuple[Condition, ...]
    sure: bool = True
    choice: Choice | None = None
    opaque: bool = False

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        return tuple(condition for condition in self.body if isinstance(condition, Atom))

    @cached_property
    def exceptions(self) -> tuple[Atom, ...]:
        return tuple(condition.atom for condition in self.body if isinstance(condition, Unless))

    @cached_property
    def is_copy(self) -> bool:
        """Most rules of a class hierarchy pass rows on as they are, which needs no join."""
        args = self.head.args
        return len(self.body) == 1 and self.atoms[0].args == args and len(set(filter(is_variable, args))) == len(args)


class Wanted(NamedTuple):
    """An atom that a rule asks about, and the atoms that must hold for the answer to matter."""

    atom: Atom
    given: tuple[Atom, ...] = ()

    @classmethod
    def whole(cls, relation: Relation) -> Wanted:
        return cls(Atom(relation, tuple(f"?{position}" for position in range(relation.arity))))


class Theory(Protocol):
    """What follows from a system's stored facts.

    In a consistent state, the sure implications derive only beliefs, and all the implications together derive every
    belief. They derive a contradiction in every inconsistent state. Beliefs grow with the facts.
    """

    @property
    def given(self) -> Iterable[Fact]:
        """Facts that the implications start from in every state."""

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> Iterable[Implication]:
        """The program for these relations. A call for more repeats the same objects. No stored fact is derived."""

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        """As `Beliefs.relations`."""

    def is_premise(self, relation: Relation) -> bool:
        """Whether `entails` takes facts of this relation. It takes all the stored ones."""

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        """The exact answer, for what the bounds leave open. The goal None asks for a contradiction."""

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        """Whether each set is free of contradiction."""

    # A theory that can answer about very many premises in a better way than this overrides the rest.

    def is_plainly_consistent(self, premises: frozenset[Fact]) -> bool:
        """True only if they are consistent. It may be False for any that would take long to tell."""
        return False

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        return {goal for goal in goals if self.entails(premises, goal)}

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        """Some of the premises, and few if that is easy, that are enough for a goal which they entail."""
        return premises

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        """Some inconsistent subsets, small if that is easy. There are none exactly if the premises are consistent."""
        return [premises] if self.entails(premises, None) else []

    def background(self, facts: Collection[Fact]) -> frozenset[Fact]:
        """The given premises that can bear on whether these stored facts are consistent."""
        return frozenset(fact for fact in self.given if self.is_premise(fact[0]))

    def possible_rows(self, relation: Relation, premises: frozenset[Fact], facts: frozenset[Fact]) -> Collection[Row]:
        """At least the rows that the premises entail together with any consistent choice of the facts."""
        raise TooLargeError("the upper bound is too large")

    def lemma(self, classes: Sequence[Relation], goal: Relation) -> Implication | None:
        """A sure rule from some of these premises to the goal, if whatever has them all is in it."""
        return None

    def coarser(self) -> Theory | None:
        """The same theory with fewer implications, for when even the sure ones derive too much."""
        return None


class NoTheory(Theory):
    """Nothing follows from the facts."""

    @property
    def given(self) -> Iterable[Fact]:
        return ()

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> Iterable[Implication]:
        return ()

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return [relation for relation in stored if relation.context == context]

    def is_premise(self, relation: Relation) -> bool:
        return True

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        return goal in premises

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return [True for _ in fact_sets]


def relevant(implications: Iterable[Implication], goals: Iterable[Relation]) -> list[Implication]:
    """The implications that the goals or a contradiction depend on."""
    rules = kept = list(implications)
    roots = {*goals, *(rule.head.relation for rule in rules if rule.head.relation.context == CONTRADICTION)}
    while True:
        needed = _needed(kept, roots)
        used = [rule for rule in kept if rule.head.relation in needed]
        # A disjunction with an alternative that nothing depends on can always be met by that one.
        kept = [rule for rule in used if not rule.choice or needed.issuperset(rule.choice.alternatives)]
        if len(kept) == len(used):
            break
    sure = [rule for rule in rules if rule.sure]
    needed = _needed(sure, {atom.relation for rule in kept for atom in rule.exceptions})
    return list(dict.fromkeys(kept + [rule for rule in sure if rule.head.relation in needed]))


def _needed(rules: Iterable[Implication], roots: set[Relation]) -> set[Relation]:
    sources: dict[Relation, set[Relation]] = defaultdict(set)
    for rule in rules:
        sources[rule.head.relation].update(atom.relation for atom in rule.atoms)
    return reached(roots, sources)
