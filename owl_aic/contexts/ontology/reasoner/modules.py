"""Locality modules: the part of a T-Box that can bear on facts over some classes and properties.

Every other axiom holds once the names outside the module are made empty. That keeps the facts true and makes no
goal true, so the module entails the same facts as the whole (Cuenca Grau et al., JAIR 2008).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from owl_aic.contexts.ontology.reasoner.roles import inclusions
from owl_aic.model.terms import NOTHING, THING, Term
from owl_aic.owl.tree import Expression, Node, property_of, terms_by_kind
from owl_aic.owl.vocabulary import CLASS, DATA, OBJECT


class Module:
    """It only grows, so a run of similar questions soon stops changing it."""

    def __init__(self, axioms: Sequence[Node]) -> None:
        self._axioms = axioms
        self._signature: set[Term] = {THING}
        self._chosen: set[int] = set()
        self._names: list[set[Term]] = []
        self._users: dict[Term, list[int]] = defaultdict(list)
        for number, axiom in enumerate(axioms):
            terms = terms_by_kind([axiom])
            self._names.append(terms[CLASS] | terms[OBJECT] | terms[DATA])
            for name in self._names[-1]:
                self._users[name].append(number)
        self._consider(list(range(len(axioms))))

    def __len__(self) -> int:
        return len(self._chosen)

    def axioms(self) -> list[Node]:
        return [self._axioms[number] for number in sorted(self._chosen)]

    def cover(self, names: set[Term]) -> None:
        self._consider(self._admit(names))

    def _admit(self, names: set[Term]) -> list[int]:
        fresh = names - self._signature - {NOTHING}
        self._signature |= fresh
        return [number for name in fresh for number in self._users.get(name, ())]

    def _consider(self, numbers: list[int]) -> None:
        while numbers:
            number = numbers.pop()
            if number not in self._chosen and not self._local(self._axioms[number]):
                self._chosen.add(number)
                numbers += self._admit(self._names[number])

    def _local(self, axiom: Node) -> bool:
        if found := inclusions(axiom):
            return all(any(map(self._unused, links)) for links, _ in found)
        match axiom:
            case ("SubClassOf", sub, sup):
                return self._empty(sub) or self._full(sup)
            case ("EquivalentClasses", *classes):
                return all(map(self._empty, classes)) or all(map(self._full, classes))
            case ("DisjointClasses", *classes):
                return _at_most_one(not self._empty(expression) for expression in classes)
            case ("DisjointUnion", *classes):
                return all(map(self._empty, classes))
            case ("DisjointObjectProperties" | "DisjointDataProperties", *roles):
                return _at_most_one(not self._unused(role) for role in roles)
            case ("EquivalentDataProperties", *roles):
                return all(map(self._unused, roles))
            case ("HasKey", expression, objects, data):
                return self._empty(expression) or any(map(self._unused, objects[1:] + data[1:]))
            case ("DLSafeRule", (_, *body), _):
                return any(map(self._never_matches, body))
            case ("ClassAssertion" | "DifferentIndividuals" | "ReflexiveObjectProperty" | "DatatypeDefinition", *_):
                return False
        return self._unused(axiom.args[0])  # each remaining kind only constrains the edges of its first argument

    def _never_matches(self, atom: Node) -> bool:
        return (
            self._empty(atom.args[0])
            if atom.kind == "ClassAtom"
            else "Property" in atom.kind and self._unused(atom.args[0])
        )

    def _unused(self, role: Expression) -> bool:
        return property_of(role) not in self._signature

    def _empty(self, expression: Expression) -> bool:
        match expression:
            case str():
                return expression not in self._signature
            case ("ObjectIntersectionOf", *operands):
                return any(map(self._empty, operands))
            case ("ObjectUnionOf", *operands):
                return all(map(self._empty, operands))
            case ("ObjectComplementOf", operand):
                return self._full(operand)
            case ("ObjectHasValue" | "DataHasValue" | "ObjectHasSelf" | "DataSomeValuesFrom", role, *_):
                return self._unused(role)
            case ("ObjectSomeValuesFrom", role, filler):
                return self._unused(role) or self._empty(filler)
            case (name, number, _, _) if name.endswith(("MinCardinality", "ExactCardinality")):
                return number != "0" and self._counts_nothing(expression)
        return False

    def _full(self, expression: Expression) -> bool:
        match expression:
            case str():
                return expression == THING
            case ("ObjectIntersectionOf", *operands):
                return all(map(self._full, operands))
            case ("ObjectUnionOf", *operands):
                return any(map(self._full, operands))
            case ("ObjectComplementOf", operand):
                return self._empty(operand)
            case ("ObjectAllValuesFrom" | "DataAllValuesFrom", role, filler):
                return self._unused(role) or self._full(filler)
            case ("ObjectMaxCardinality" | "DataMaxCardinality", *_):
                return self._counts_nothing(expression)
        return False

    def _counts_nothing(self, cardinality: Node) -> bool:
        name, _, role, filler = cardinality
        return self._unused(role) or (name.startswith("Object") and self._empty(filler))


def _at_most_one(flags: Iterable[bool]) -> bool:
    return sum(flags) <= 1
