"""The implications that say what it means for two names to be one individual.

Equal names are not merged: each gets the classes of the other. From `sameAs(ida, i7)` and `Clerk(ida)` follows
`Clerk(i7)`. An edge stays with the names that it was derived for, and `closure` reads it under all their other names.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import product

from owl_aic.contexts.ontology.assertions import IN_GROUP
from owl_aic.contexts.ontology.skolem import is_named, is_single, is_stand_in, passes_to
from owl_aic.contexts.ontology.translation import (
    EQUAL,
    MUST_EQUAL,
    UNEQUAL,
    UP_TO_EQUALITY,
    X,
    Y,
    Z,
    atom,
    auxiliary,
    contradiction,
    edge,
)
from owl_aic.logic.conditions import Test
from owl_aic.logic.program import Implication
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Atom
from owl_aic.model.terms import Term

GROUP_PAIRS = Implication(atom(UNEQUAL, X, Y), (atom(IN_GROUP, X, Z), atom(IN_GROUP, Y, Z), Test(operator.lt, (X, Y))))
_WOULD_EQUAL = auxiliary("would equal", X, Y).relation


def equality(groups: Mapping[Term, Set[Term]]) -> Iterator[Implication]:
    """`groups` are the `AllDifferent`s that each individual is in.

    Two of one group are never taken to be equal. That they would be is a contradiction, and nothing more need follow.
    """

    def may_be_one(one: Term, other: Term) -> bool:
        return one not in groups or other not in groups or groups[one].isdisjoint(groups[other])

    found = _WOULD_EQUAL if groups else EQUAL
    for source, target in ((X, Y), (Y, X)):
        yield Implication(atom(found, source, target), (atom(MUST_EQUAL, X, Y), Test(passes_to, (source, target))))
    yield Implication(atom(found, Y, Z), (atom(EQUAL, X, Y), atom(EQUAL, X, Z), Test(passes_to, (Y, Z))))
    if groups:
        yield Implication(atom(EQUAL, X, Y), (atom(found, X, Y), Test(may_be_one, (X, Y))))
    yield Implication(atom(EQUAL, Y, X), (atom(EQUAL, X, Y), Test(is_named, (X,))))
    yield Implication(atom(UNEQUAL, Y, X), (atom(UNEQUAL, X, Y),))
    yield Implication(contradiction("equal and unequal", X, Y), (atom(UNEQUAL, X, Y), atom(EQUAL, X, Y)))
    single = Test(is_single, (X,))
    yield Implication(contradiction("unequal to itself", X), (atom(UNEQUAL, X, X), single))


def group_contradictions() -> Iterator[Implication]:
    """No two members of an `AllDifferent` are equal."""
    # The members of a group are many, so their pairs are derived only where something reads them.
    joins = auxiliary("equal to another member of", Y, Z)
    yield Implication(joins, (atom(_WOULD_EQUAL, X, Y), atom(IN_GROUP, X, Z), Test(operator.ne, (X, Y))))
    yield Implication(contradiction("equal in one group", Y, Z), (joins, atom(IN_GROUP, Y, Z)))


def congruence(relation: Relation) -> Iterator[Implication]:
    """Equal individuals share their classes, and a stand-in passes on its edges too."""
    if relation != EQUAL:
        args = (X, Y)[: relation.arity]
        for arg in args:
            moved = tuple(Z if other == arg else other for other in args)
            only = [Test(is_stand_in, (arg,))] if relation.arity == 2 else []
            yield Implication(Atom(relation, moved), (Atom(relation, args), atom(EQUAL, arg, Z), *only))


def joinable(relation: Relation) -> Iterator[Implication]:
    """Fills a relation that a clause reads up to equality."""
    return closure(atom(relation, X, Y), relation.name.removeprefix(UP_TO_EQUALITY))


def closure(head: Atom, name: Term, tests: Sequence[Test] = ()) -> Iterator[Implication]:
    """The head holds of X and Y if the property links a name of the one to a name of the other."""
    for source, target in product((X, "?source"), (Y, "?target")):
        same = [atom(EQUAL, old, new) for old, new in ((source, X), (target, Y)) if old != new]
        yield Implication(head, (edge(name, False, source, target), *same, *tests))
