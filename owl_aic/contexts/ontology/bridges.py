"""The implications on either side of an ontology's clauses: from A's facts to them, and from them to T's beliefs.

The clauses speak of *logical* relations, whose rows may hold stand-ins for individuals that have no name. The fact
`A:Clerk(ida)` gives the logical `Clerk(ida)`, a clause gives the logical `Paid(ida)`, and since ida is a name, T
believes `Paid(ida)`.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Set
from functools import partial

from owl_aic.contexts.ontology.assertions import TOLD
from owl_aic.contexts.ontology.beliefs import EMPTY
from owl_aic.contexts.ontology.equality import closure
from owl_aic.contexts.ontology.reasoner.clauses import Clauses
from owl_aic.contexts.ontology.skolem import SOMETHING, is_named, is_stand_in, may_differ
from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.ontology.translation import (
    ELEMENT,
    EQUAL,
    INDIVIDUAL,
    LOGICAL,
    MUST_EQUAL,
    UNKNOWN_VALUE,
    X,
    Y,
    Z,
    asked,
    atom,
    auxiliary,
    contradiction,
    edge,
    up_to_equality,
    values_of,
)
from owl_aic.logic.conditions import Initial, Test
from owl_aic.logic.program import Choice, Implication, Wanted
from owl_aic.model.facts import A, Fact, Relation, T
from owl_aic.model.rules import Atom
from owl_aic.model.terms import (
    AIC,
    DIFFERENT_FROM,
    NOTHING,
    OWL,
    SAME_AS,
    SYMMETRIC,
    THING,
    Term,
    iri,
    is_variable,
    literal,
)

_not_literal = Initial(lambda initial: initial != '"')
_is_literal = Initial(lambda initial: initial == '"')

DECLARED = atom(Relation(TOLD, THING, 1), X)
ALWAYS = auxiliary("always")
_LITERAL = auxiliary("literal", Y)
_LITERAL_IN_T = auxiliary("literal in T", Y)
_PINNED = auxiliary("pinned", Y)
ANYONE = iri(AIC + "anyone")


class Bridges:
    """`on_demand` are the relations of T that only a refutation can show."""

    def __init__(self, split: Split, clauses: Clauses, on_demand: Set[Relation], has_unknown_values: bool) -> None:
        self._split, self._clauses, self._on_demand = split, clauses, on_demand
        self._pins = has_unknown_values and clauses.pinned != frozenset()

    def given(self) -> Iterator[Fact]:
        """The declared individuals, and the T-Box's literals where the axioms may force a value."""
        pick = self._split.spellings.pick
        yield from ((DECLARED.relation, (name,)) for name in self._split.declared_individuals)
        if self._pins:
            yield from ((_LITERAL_IN_T.relation, (pick(value),)) for value in self._split.tbox.literals)
            yield from ((_PINNED.relation, (pick(value),)) for value in self._clauses.pinned or ())

    def domain(self) -> Iterator[Implication]:
        yield Implication(atom(INDIVIDUAL, X), (DECLARED,))
        yield Implication(atom(ELEMENT, X), (atom(INDIVIDUAL, X),))
        yield Implication(atom(ELEMENT, SOMETHING), (ALWAYS,), sure=False)
        yield Implication(_LITERAL, (_LITERAL_IN_T,))
        if self._clauses.pinned is None:
            yield Implication(_PINNED, (_LITERAL,))
        for name in sorted(EMPTY):
            args = (X,) if name == NOTHING else (X, Y)
            yield Implication(contradiction(name, *args), (Atom(Relation(LOGICAL, name, len(args)), args),))

    def from_stored(self, relation: Relation) -> Iterator[Implication]:
        """The paper's bridge rules, which port each fact of A, and the individuals and literals that it mentions."""
        args = (X, Y)[: relation.arity]
        stated, logical = Atom(relation, args), Atom(relation._replace(context=LOGICAL), args)
        yield Implication(atom(INDIVIDUAL, X), (stated,))
        if relation.arity == 1:
            yield Implication(logical, (stated,))
            return
        if relation.name in SYMMETRIC:
            yield Implication(atom(relation, Y, X), (stated, Test(operator.lt, (X, Y))))
        counts = self._counts(relation)
        yield Implication(atom(MUST_EQUAL, X, Y) if relation.name == SAME_AS else logical, (stated, counts))
        if self._split.tbox.logical(relation, ANYONE):
            yield Implication(atom(INDIVIDUAL, Y), (stated, Test(_not_literal, (Y,))))
        yield Implication(_LITERAL, (stated, Test(_is_literal, (Y,))))

    def _counts(self, relation: Relation) -> Test:
        """Whether the reasoner sees a fact of this property with the value Y."""
        tbox = self._split.tbox
        if tbox.logical(relation, ANYONE) and not tbox.logical(relation, literal("")):
            return Test(_not_literal, (Y,))
        return Test(partial(tbox.logical, relation), (Y,))

    def to_goal(self, relation: Relation) -> Iterator[Implication]:
        """T's beliefs are what the logical relations say of names."""
        args = (X, Y)[: relation.arity]
        goal, logical = Atom(relation, args), Atom(relation._replace(context=LOGICAL), args)
        if relation.name == THING:
            yield Implication(goal, (atom(INDIVIDUAL, X),))
            return
        # These add no belief, but show in one step that `p(?x, ?y), not sameAs(?y, ?y)` never holds.
        for arg in args if relation.name != SAME_AS else ():
            individual = (Test(_not_literal, (arg,)), self._counts(relation)) if arg == Y else ()
            yield Implication(atom(Relation(T, SAME_AS, 2), arg, arg), (goal, *individual))
        named = [Test(is_named, (arg,)) for arg in args]
        if relation.arity == 1 or relation.name == SAME_AS:
            yield Implication(goal, (logical, *named))
        else:
            yield from closure(goal, relation.name, named)
        if relation.name == SAME_AS:
            yield Implication(atom(relation, X, X), (atom(INDIVIDUAL, X),))
        elif relation.name == DIFFERENT_FROM:
            # Two names differ if making them one is a contradiction.
            question, choice = (asked(DIFFERENT_FROM, X, Y), Test(may_differ, (X, Y))), Choice(DIFFERENT_FROM, (X, Y))
            yield from (Implication(head, question, False, choice) for head in (goal, atom(MUST_EQUAL, X, Y)))
        elif relation.name == f"<{OWL}topObjectProperty>":
            yield Implication(goal, (atom(INDIVIDUAL, X), atom(INDIVIDUAL, Y)))
        elif relation.arity == 2:
            for name in self._split.tbox.annotated_by(relation.name):  # annotations too
                yield Implication(goal, (Atom(Relation(A, name, 2), args),))
            if self._pins and relation.name in self._clauses.data_properties:
                yield Implication(goal, (_forced(relation.name), Test(is_named, (X,)), _LITERAL))

    def asking(self, use: Wanted) -> Iterator[Implication]:
        """What can only be shown by refutation is tried only for the individuals that a rule can meet."""
        given = [p for p in use.given if p.relation not in self._on_demand and p.relation.context in (A, T)]
        bound = {arg for part in given for arg in part.args}
        given += [atom(INDIVIDUAL, arg) for arg in use.atom.args if not (is_variable(arg) and arg in bound)]
        individuals = [Test(_not_literal, (arg,)) for arg in use.atom.args]
        yield Implication(asked(use.atom.relation.name, *use.atom.args), (*given, *individuals))

    def values(self, name: Term) -> Iterator[Implication]:
        yield Implication(values_of(name, X, Y), (up_to_equality(name, False, X, Y),))
        if self._pins:
            unknown = edge(name, False, X, Z), Test(is_stand_in, (Z,))
            yield Implication(_forced(name), (*unknown, atom(UNKNOWN_VALUE, X), _PINNED), sure=False)
            yield Implication(atom(_forced(name).relation, Z, Y), (_forced(name), atom(EQUAL, X, Z)))
            yield Implication(values_of(name, X, Y), (_forced(name),))


def _forced(name: Term) -> Atom:
    return auxiliary(f"forced values of {name}", X, Y)
