"""The asserted facts that lead to an entailed one through an ontology's class and property hierarchies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import permutations

from owl_aic.model.terms import NOTHING, THING, is_iri
from owl_aic.owl.tree import Expression, Node, form_of, inverse
from owl_aic.owl.vocabulary import is_structural


class ToldHierarchy:
    def __init__(self, axioms: Iterable[Node]) -> None:
        self._classes: dict[Expression, set[Expression]] = defaultdict(set)
        self._roles: dict[Expression, set[Expression]] = defaultdict(set)
        for axiom in axioms:
            for narrow, wide in class_inclusions(axiom):
                for parent in _operands(wide, "ObjectIntersectionOf"):
                    self._classes[parent].update(_operands(narrow, "ObjectUnionOf"))
            for narrow, wide in role_inclusions(axiom):
                if form_of(narrow) != "ObjectPropertyChain":
                    self._roles[wide].add(narrow)
                    self._roles[inverse(wide)].add(inverse(narrow))

    def subclasses(self, name: str) -> list[str]:
        """The class, then those below it, nearest first."""
        below = [each for each in _below(name, self._classes)[1:] if isinstance(each, str) and is_iri(each)]
        return [name, *(each for each in below if each not in (THING, NOTHING) and not is_structural(each))]

    def subroles(self, role: Expression) -> list[Expression]:
        """The property or inverse, then those below it, nearest first."""
        return _below(role, self._roles)


def class_inclusions(axiom: Node) -> Iterator[tuple[Expression, Expression]]:
    match axiom:
        case "SubClassOf", narrow, wide:
            yield narrow, wide
        case "EquivalentClasses", *classes:
            yield from permutations(classes, 2)
        case "DisjointUnion", whole, *parts:
            yield from permutations((whole, Node("ObjectUnionOf", *parts)), 2)


def role_inclusions(axiom: Node) -> Iterator[tuple[Expression, Expression]]:
    match axiom:
        case "SubObjectPropertyOf" | "SubDataPropertyOf", narrow, wide:
            yield narrow, wide
        case "EquivalentObjectProperties" | "EquivalentDataProperties", *roles:
            yield from permutations(roles, 2)
        case "InverseObjectProperties", one, other:
            yield from dict.fromkeys([(one, inverse(other)), (other, inverse(one))])
        case "SymmetricObjectProperty", role:
            yield role, inverse(role)
        case "TransitiveObjectProperty", role:
            yield Node("ObjectPropertyChain", role, role), role


def _operands(expression: Expression, junction: str) -> Iterator[Expression]:
    if isinstance(expression, Node) and expression.kind == junction:
        for operand in expression.args:
            yield from _operands(operand, junction)
    else:
        yield expression


def _below(top: Expression, children: dict[Expression, set[Expression]]) -> list[Expression]:
    found, seen = [top], {top}
    for parent in found:
        found += sorted(children.get(parent, set()) - seen, key=repr)
        seen.update(children.get(parent, ()))
    return found
