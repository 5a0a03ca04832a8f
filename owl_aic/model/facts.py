"""Facts, and changes to them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from owl_aic.model.terms import SYMMETRIC, TYPE, Term, Triple

A = "A"
T = "T"


class Relation(NamedTuple):
    """A predicate of one context. In an ontology the name is an IRI term: a class has arity 1, a property 2."""

    context: str
    name: str
    arity: int


Row = tuple[Term, ...]
Fact = tuple[Relation, Row]


class Change(NamedTuple):
    """Facts to add and facts to remove. Two actions with the same change are one action."""

    add: frozenset[Fact] = frozenset()
    remove: frozenset[Fact] = frozenset()

    @property
    def coherent(self) -> bool:
        return self.add.isdisjoint(self.remove)

    @staticmethod
    def union(changes: Iterable[Change]) -> Change:
        add: set[Fact] = set()
        remove: set[Fact] = set()
        for change in changes:
            add |= change.add
            remove |= change.remove
        return Change(frozenset(add), frozenset(remove))


NO_CHANGE = Change()


def oriented(fact: Fact) -> Fact:
    """The one way round in which a `sameAs` or `differentFrom` is kept: the lesser term first."""
    relation, row = fact
    return (relation, row[::-1]) if relation.name in SYMMETRIC and row[0] > row[1] else fact


def as_fact(triple: Triple, context: str = A) -> Fact:
    subject, predicate, value = triple
    if predicate == TYPE:
        return Relation(context, value, 1), (subject,)
    return oriented((Relation(context, predicate, 2), (subject, value)))


def as_triple(fact: Fact) -> Triple:
    relation, row = fact
    if relation.arity == 3:  # a step of a rule about the graph can have a variable for the predicate
        return row[0], row[1], row[2]
    return (row[0], TYPE, relation.name) if relation.arity == 1 else (row[0], relation.name, row[1])
