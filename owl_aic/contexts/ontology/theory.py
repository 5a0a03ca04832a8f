"""The Datalog program of an ontology: its clauses, the bridge from A to T, and equality."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from functools import cache, cached_property, partial
from itertools import product
from typing import TypeVar

from owl_aic.contexts.ontology.assertions import IN_GROUP, TOLD, for_reasoner, groups_of, separated
from owl_aic.contexts.ontology.oracle import Oracle
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.reasoner.clauses import Clauses
from owl_aic.contexts.ontology.selection import selection_for
from owl_aic.contexts.ontology.skolem import SOMETHING, is_named, is_single, is_stand_in, may_differ, passes_to
from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.ontology.translation import (
    ELEMENT,
    EQUAL,
    INDIVIDUAL,
    INTERNAL,
    LOGICAL,
    MUST_EQUAL,
    UNEQUAL,
    UNKNOWN_VALUE,
    UP_TO_EQUALITY,
    Translation,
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
from owl_aic.logic.minimal import hitting_tree, minimal_part
from owl_aic.logic.program import Choice, Implication, Theory, Wanted
from owl_aic.model.facts import A, Fact, Relation, Row, T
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
    is_literal,
    is_variable,
    literal,
)

_Key = TypeVar("_Key")

_not_literal = Initial(lambda initial: initial != '"')
_is_literal = Initial(lambda initial: initial == '"')

_NO_CLAUSES = Clauses((), (), (), (), frozenset(), frozenset())
_DECLARED = atom(Relation(TOLD, THING, 1), X)
_ANY_FACT = contradiction("any fact")
_ALWAYS = auxiliary("always")
_LITERAL = auxiliary("literal", Y)
_LITERAL_IN_T = auxiliary("literal in T", Y)
_PINNED = auxiliary("pinned", Y)
_GROUP_PAIRS = Implication(atom(UNEQUAL, X, Y), (atom(IN_GROUP, X, Z), atom(IN_GROUP, Y, Z), Test(operator.lt, (X, Y))))
_WOULD_EQUAL = auxiliary("would equal", X, Y).relation
_ANYONE = iri(AIC + "anyone")
_EMPTY = frozenset({NOTHING, f"<{OWL}bottomObjectProperty>", f"<{OWL}bottomDataProperty>"})


def believed_relations(split: Split, stored: Iterable[Relation]) -> set[Relation]:
    """The relations in which T may believe something, as `Beliefs.relations` gives them."""
    names = {(name, 1) for name in (*split.signature.classes, THING)}
    names |= {(name, 2) for name in (*split.signature.properties, SAME_AS)}
    names |= {(relation.name, relation.arity) for relation in stored if relation.context == A}
    hidden = {DIFFERENT_FROM, f"<{OWL}topObjectProperty>", f"<{OWL}topDataProperty>", *_EMPTY}
    return {Relation(T, name, arity) for name, arity in names if name not in hidden}


def _kept(make: Callable[[_Key], Iterable[Implication]]) -> Callable[[_Key], list[Implication]]:
    """The bounds tell new implications from old by identity."""
    return cache(lambda key: list(make(key)))


class OntologyTheory(Theory):
    """`defined` are the names of the rules' class expressions.

    A `coarse` theory has no clauses, so that the reasoner settles all that the facts do not state. One is that too if
    HermiT cannot compile the T-Box.
    """

    def __init__(self, split: Split, reasoner: Reasoner, defined: Collection[Term], coarse: bool = False) -> None:
        self._split, self._whole_reasoner, self._defined = split, reasoner, defined
        terminology, self._told = separated(reasoner.tbox)
        self._reasoner = reasoner if not self._told else Reasoner(terminology, reasoner.name)
        self._oracle = Oracle(self._reasoner, split.declared_individuals)
        clauses = None if coarse else self._reasoner.clauses()
        self.is_coarse = clauses is None
        self._clauses = clauses = clauses or _NO_CLAUSES
        self._on_demand = {Relation(T, DIFFERENT_FROM, 2), *(Relation(T, name, 1) for name in defined)}
        self._in_ranges: dict[int, dict[Term, bool | None]] = defaultdict(dict)
        self._selection = selection_for(terminology, clauses)
        self._translation = Translation(clauses, defined, split.spellings.pick, self._in_range)
        self._pins = self._translation.has_unknown_values and clauses.pinned != frozenset()
        self._told_relations = sorted({relation for relation, _ in self._told})
        self._fixed = [
            *self._domain(),
            *_equality(groups_of(self._told)),
            *(rule for told in self._told_relations for rule in _telling(told)),
        ]
        self._fixed += [rule for name in sorted(clauses.data_properties) for rule in self._values(name)]
        self._from_stored, self._for_goal = _kept(self._bridge), _kept(self._goal)
        self._for_equals, self._for_question = _kept(_congruence), _kept(self._asking)
        self._for_joins, self._for_coarse = _kept(_joinable), _kept(_opaque)

    @property
    def given(self) -> Iterator[Fact]:
        pick = self._split.spellings.pick
        yield _ALWAYS.relation, ()
        yield from self._told
        yield from self._translation.given
        yield from ((_DECLARED.relation, (name,)) for name in self._split.declared_individuals)
        if self._pins:
            yield from ((_LITERAL_IN_T.relation, (pick(value),)) for value in self._split.tbox.literals)
            yield from ((_PINNED.relation, (pick(value),)) for value in self._clauses.pinned or ())

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> list[Implication]:
        asserted = [relation for relation in stored if relation.context == A]
        goals = sorted({use.atom.relation for use in wanted if use.atom.relation.context == T})
        names, asked = {r.name for r in (*asserted, *self._told_relations)}, {relation.name for relation in goals}
        clauses = self._selection.clauses(names, asked)
        rules = self._translation.implications(clauses, self._selection.chains(asked))
        if DIFFERENT_FROM in asked or any(part.predicate == DIFFERENT_FROM for c in clauses for part in c.body):
            rules.append(_GROUP_PAIRS)
        rules += self._fixed
        for relation in asserted:
            rules += self._from_stored(relation)
        for relation in goals:
            rules += self._for_goal(relation)
        for use in wanted:
            rules += self._for_question(use) if use.atom.relation in self._on_demand else ()
        for relation in dict.fromkeys(part.relation for rule in rules for part in rule.atoms):
            rules += self._for_joins(relation) if relation.name.startswith(UP_TO_EQUALITY) else ()
        for relation in dict.fromkeys(rule.head.relation for rule in rules):
            rules += self._for_equals(relation) if relation.context in (LOGICAL, INTERNAL) else ()
        if self.is_coarse:
            rules = [rule for rule in rules if rule.sure]
            reasoned = [goal for goal in goals if goal.name not in (THING, *self._split.tbox.annotation_properties)]
            for relation in (*asserted, *self._told_relations, _DECLARED.relation, _ALWAYS.relation, *reasoned):
                rules += self._for_coarse(relation)
        return rules

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return believed_relations(self._split, stored) if context == T else (r for r in stored if r.context == context)

    def is_premise(self, relation: Relation) -> bool:
        return relation.context in (A, LOGICAL, TOLD) or relation == INDIVIDUAL

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        return self._oracle.entails(premises, goal)

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        return self._oracle.consistent(fact_sets)

    def is_plainly_consistent(self, premises: frozenset[Fact]) -> bool:
        return self._oracle.is_plainly_consistent(premises)

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        return self._oracle.entailed(premises, goals)

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        return self._oracle.witness(premises, goal)

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        return self._oracle.faults(premises)

    def background(self, facts: Collection[Fact]) -> frozenset[Fact]:
        names = {term for _, row in facts for term in row} | self._reasoner.tbox.individuals
        if not self._strangers_are_harmless:
            names.update(self._told_about)
        return frozenset(fact for name in names for fact in self._told_about.get(name, ()))

    def possible_rows(self, relation: Relation, premises: frozenset[Fact], facts: frozenset[Fact]) -> Collection[Row]:
        if relation.arity == 1:
            names = {term for _, row in premises | facts for term in row if not is_literal(term)}
            return [(name,) for name in names | self._split.declared_individuals]

        # Pairs are too many to ask about one by one, so they are read off each largest consistent state.
        def clash(present: list[Fact]) -> list[Fact] | None:
            if not (faults := self.faults(premises.union(present))):
                return None
            fixed = faults[0] - facts
            return minimal_part(sorted(faults[0] & facts), lambda some: self.entails(fixed.union(some), None))

        rows: set[Row] = set()
        for mending in hitting_tree(facts, clash).mendings:
            found = self._reasoner.extensions(for_reasoner(premises | (facts - mending)), [relation]) or {}
            rows.update(tuple(map(self._split.spellings.pick, row)) for row in found.get(relation, ()))
        return rows

    def lemma(self, classes: Sequence[Relation], goal: Relation) -> Implication | None:
        def suffice(some: Sequence[Relation]) -> bool:
            return self.entails(frozenset((relation, (_ANYONE,)) for relation in some), (goal, (_ANYONE,)))

        logical = [relation for relation in classes if relation.context == LOGICAL]
        if goal.context != T or goal in self._on_demand or not suffice(logical):
            return None
        needed = minimal_part(logical, suffice) or [INDIVIDUAL]
        return Implication(atom(goal, X), (*(atom(relation, X) for relation in needed), Test(is_named, (X,))))

    def coarser(self) -> Theory | None:
        return None if self.is_coarse else OntologyTheory(self._split, self._whole_reasoner, self._defined, coarse=True)

    @cached_property
    def _told_about(self) -> dict[Term, list[Fact]]:
        """The declarations count too: a key or a rule may need no more than that an individual exists."""
        found: dict[Term, list[Fact]] = {}
        for fact in (*self._told, *((_DECLARED.relation, (name,)) for name in self._split.declared_individuals)):
            found.setdefault(fact[1][0], []).append(fact)
        return found

    @cached_property
    def _strangers_are_harmless(self) -> bool:
        return not self.is_coarse and self._selection.keeps_apart(relation.name for relation in self._told_relations)

    def _domain(self) -> Iterator[Implication]:
        yield Implication(atom(INDIVIDUAL, X), (_DECLARED,))
        yield Implication(atom(ELEMENT, X), (atom(INDIVIDUAL, X),))
        yield Implication(atom(ELEMENT, SOMETHING), (_ALWAYS,), sure=False)
        yield Implication(_LITERAL, (_LITERAL_IN_T,))
        if self._clauses.pinned is None:
            yield Implication(_PINNED, (_LITERAL,))
        for name in sorted(_EMPTY):
            args = (X,) if name == NOTHING else (X, Y)
            yield Implication(contradiction(name, *args), (Atom(Relation(LOGICAL, name, len(args)), args),))

    def _bridge(self, relation: Relation) -> Iterator[Implication]:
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
        if self._split.tbox.logical(relation, _ANYONE):
            yield Implication(atom(INDIVIDUAL, Y), (stated, Test(_not_literal, (Y,))))
        yield Implication(_LITERAL, (stated, Test(_is_literal, (Y,))))

    def _counts(self, relation: Relation) -> Test:
        """Whether the reasoner sees a fact of this property with the value Y."""
        tbox = self._split.tbox
        if tbox.logical(relation, _ANYONE) and not tbox.logical(relation, literal("")):
            return Test(_not_literal, (Y,))
        return Test(partial(tbox.logical, relation), (Y,))

    def _goal(self, relation: Relation) -> Iterator[Implication]:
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
            yield from _closure(goal, relation.name, named)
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

    def _asking(self, use: Wanted) -> Iterator[Implication]:
        """What can only be shown by refutation is tried only for the individuals that a rule can meet."""
        given = [p for p in use.given if p.relation not in self._on_demand and p.relation.context in (A, T)]
        bound = {arg for part in given for arg in part.args}
        given += [atom(INDIVIDUAL, arg) for arg in use.atom.args if not (is_variable(arg) and arg in bound)]
        individuals = [Test(_not_literal, (arg,)) for arg in use.atom.args]
        yield Implication(asked(use.atom.relation.name, *use.atom.args), (*given, *individuals))

    def _values(self, name: Term) -> Iterator[Implication]:
        yield Implication(values_of(name, X, Y), (up_to_equality(name, False, X, Y),))
        if self._pins:
            unknown = edge(name, False, X, Z), Test(is_stand_in, (Z,))
            yield Implication(_forced(name), (*unknown, atom(UNKNOWN_VALUE, X), _PINNED), sure=False)
            yield Implication(atom(_forced(name).relation, Z, Y), (_forced(name), atom(EQUAL, X, Z)))
            yield Implication(values_of(name, X, Y), (_forced(name),))

    def _in_range(self, number: int, value: Term) -> bool | None:
        known = self._in_ranges[number]
        if value not in known and is_named(value):
            # The other values of the same property will be asked about next.
            columns = ({row[-1] for row in rows} for rows in self._split.facts.values())
            batch = sorted(filter(is_literal, {value}.union(*(c for c in columns if value in c)) - known.keys()))
            known.update(zip(batch, self._reasoner.in_range(number, batch), strict=True))
        return known.get(value)


def _telling(relation: Relation) -> Iterator[Implication]:
    if relation != IN_GROUP:
        yield Implication(atom(relation._replace(context=LOGICAL), X), (atom(relation, X),))
        return
    # The members of a group are many, so their pairs are derived only where something reads them.
    joins = auxiliary("equal to another member of", Y, Z)
    yield Implication(joins, (atom(_WOULD_EQUAL, X, Y), atom(IN_GROUP, X, Z), Test(operator.ne, (X, Y))))
    yield Implication(contradiction("equal in one group", Y, Z), (joins, atom(IN_GROUP, Y, Z)))


def _opaque(relation: Relation) -> Iterator[Implication]:
    """With no clauses to tell, a contradiction and each goal may rest on any fact."""
    whole = Wanted.whole(relation).atom
    head, body = (whole, _ANY_FACT) if relation.context == T else (_ANY_FACT, whole)
    yield Implication(head, (body,), sure=False, opaque=True)


def _forced(name: Term) -> Atom:
    return auxiliary(f"forced values of {name}", X, Y)


def _equality(groups: Mapping[Term, Set[Term]]) -> Iterator[Implication]:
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


def _congruence(relation: Relation) -> Iterator[Implication]:
    if relation != EQUAL:
        args = (X, Y)[: relation.arity]
        for arg in args:
            moved = tuple(Z if other == arg else other for other in args)
            only = [Test(is_stand_in, (arg,))] if relation.arity == 2 else []
            yield Implication(Atom(relation, moved), (Atom(relation, args), atom(EQUAL, arg, Z), *only))


def _joinable(relation: Relation) -> Iterator[Implication]:
    return _closure(atom(relation, X, Y), relation.name.removeprefix(UP_TO_EQUALITY))


def _closure(head: Atom, name: Term, tests: Sequence[Test] = ()) -> Iterator[Implication]:
    """The head holds of X and Y if the property links a name of the one to a name of the other."""
    for source, target in product((X, "?source"), (Y, "?target")):
        same = [atom(EQUAL, old, new) for old, new in ((source, X), (target, Y)) if old != new]
        yield Implication(head, (edge(name, False, source, target), *same, *tests))
