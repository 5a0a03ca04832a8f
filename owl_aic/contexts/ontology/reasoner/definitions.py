"""The halves of class definitions that cannot bear on a question.

`Parent ≡ Person ⊓ ∃child.Person` says two things. If no fact names `Parent` and nothing else concludes it, then
`Parent ⊑ ∃child.Person` can be left out: in any model of the rest, shrink `Parent` to those who meet the definition.
If nobody asks about `Parent` and nothing else reads it, the other half can: let `Parent` grow to all who meet it.
Neither changes what a fact or a goal says. Leaving out one axiom can free another, so whole families of definitions
go, with the existentials and disjunctions that make a tableau slow.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from owl_aic.model.terms import NOTHING, THING, Term
from owl_aic.owl.tree import Expression, Node, terms_by_kind
from owl_aic.owl.vocabulary import CLASS


class Reduction(NamedTuple):
    """`axioms` are those that are left. None of them reads a class in `unread`, or concludes one in `underived`."""

    axioms: list[Node]
    unread: frozenset[Term]
    underived: frozenset[Term]


class _Uses(NamedTuple):
    """The classes of an axiom. Growing one that it `reads`, or shrinking one that it `concludes`, can break it."""

    reads: frozenset[Term]
    concludes: frozenset[Term]


class Definitions:
    def __init__(self, axioms: Iterable[Node]) -> None:
        self._halves = {axiom: list(_halves(axiom)) for axiom in axioms}
        self._uses = {half: _uses(half) for halves in self._halves.values() for half in halves}

    def reduced(self, asserted: Collection[Term], asked: Collection[Term]) -> Reduction:
        """For facts about the classes `asserted` and goals about those `asked`. More of either leaves more axioms."""
        readers: dict[Term, set[Node]] = defaultdict(set)
        concluders: dict[Term, set[Node]] = defaultdict(set)
        for half, uses in self._uses.items():
            for name in uses.reads:
                readers[name].add(half)
            for name in uses.concludes:
                concluders[name].add(half)
        unread, underived, left_out = set(), set(), set()
        pending = {*readers, *concluders}
        while pending:
            name = pending.pop()
            if name in (THING, NOTHING) or not self._only_defined(name, readers[name], concluders[name]):
                continue
            dropped: set[Node] = set()
            if name not in asserted:
                unread.add(name)
                dropped |= readers[name]
            if name not in asked:
                underived.add(name)
                dropped |= concluders[name]
            left_out |= dropped
            for half in dropped:
                for other in self._uses[half].reads | self._uses[half].concludes:
                    readers[other].discard(half)
                    concluders[other].discard(half)
                    pending.add(other)
        return Reduction(list(self._kept(left_out)), frozenset(unread), frozenset(underived))

    def _only_defined(self, name: Term, readers: set[Node], concluders: set[Node]) -> bool:
        """Whether the class is only ever one whole side of an inclusion, and what implies it says all it implies."""
        if not readers.isdisjoint(concluders):
            return False
        for halves, side in ((readers, 0), (concluders, 1)):
            for half in halves:
                if half.kind != "SubClassOf" or half.args[side] != name or name in _classes(half.args[1 - side]):
                    return False
        necessary = {part for half in readers for part in _conjuncts(half.args[1])} - {THING}
        return all(necessary <= _conjuncts(half.args[0]) for half in concluders)

    def _kept(self, left_out: set[Node]) -> Iterator[Node]:
        for axiom, halves in self._halves.items():
            yield from [axiom] if left_out.isdisjoint(halves) else (half for half in halves if half not in left_out)


def _halves(axiom: Node) -> Iterator[Node]:
    match axiom:
        case ("EquivalentClasses", one, other):
            yield from (Node("SubClassOf", one, other), Node("SubClassOf", other, one))
        case _:
            yield axiom


def _conjuncts(expression: Expression) -> set[Expression]:
    if isinstance(expression, Node) and expression.kind == "ObjectIntersectionOf":
        return {part for operand in expression.args for part in _conjuncts(operand)}
    return {expression}


def _classes(expression: Expression) -> set[Term]:
    return {expression} if isinstance(expression, str) else terms_by_kind([expression])[CLASS]


@lru_cache(1 << 16)
def _uses(axiom: Node) -> _Uses:
    found: dict[bool, set[Term]] = {True: set(), False: set()}

    def enter(expression: Expression, concluded: bool) -> None:
        match expression:
            case str():
                found[concluded].add(expression)
            case ("ObjectIntersectionOf" | "ObjectUnionOf", *operands):
                for operand in operands:
                    enter(operand, concluded)
            case ("ObjectSomeValuesFrom" | "ObjectAllValuesFrom", _, filler) | ("ObjectMinCardinality", _, _, filler):
                enter(filler, concluded)
            case ("ObjectComplementOf", operand) | ("ObjectMaxCardinality", _, _, operand):
                enter(operand, not concluded)
            case _:
                for names in found.values():
                    names |= _classes(expression)

    if axiom.kind == "SubClassOf":
        enter(axiom.args[0], concluded=False)
        enter(axiom.args[1], concluded=True)
    else:
        enter(axiom, concluded=True)
    return _Uses(frozenset(found[False]), frozenset(found[True]))
