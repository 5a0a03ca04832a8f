"""From an axiom to the cases that violate it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from owl_aic.derivation.cases import Atoms, Case, X, one_way_round, two_individuals
from owl_aic.derivation.classes import Classes
from owl_aic.derivation.hierarchy import class_inclusions, role_inclusions
from owl_aic.derivation.writing import UnreadableError
from owl_aic.model.terms import THING
from owl_aic.owl.tree import Expression, Node, inverse, property_of
from owl_aic.owl.vocabulary import LITERAL, TOP_DATA, TOP_OBJECT

Y = "?y"

_ASSERTION = "it is an assertion about individuals"
_NO_READING = {
    "DLSafeRule": "it is a SWRL rule",
    "DifferentIndividuals": _ASSERTION,
    "NegativeObjectPropertyAssertion": _ASSERTION,
    "NegativeDataPropertyAssertion": _ASSERTION,
    "ClassAssertion": _ASSERTION,
}


class Violations:
    def __init__(self, atoms: Atoms, classes: Classes) -> None:
        self._atoms, self._classes = atoms, classes

    def cases(self, axiom: Node) -> Iterator[Case]:
        """None at all for an axiom that nothing can violate. Raises UnreadableError."""
        if axiom.kind in _NO_READING:
            raise UnreadableError(_NO_READING[axiom.kind])
        for narrow, wide in (*class_inclusions(axiom), *_implied_inclusions(axiom)):
            for case in self._classes.extend(self._classes.extend([Case()], narrow, X, True), wide, X, False):
                yield case if X in case.bound else Case((f"Thing({X})",), bound=frozenset([X])) + case
        for narrow, wide in role_inclusions(axiom):
            if property_of(wide) not in (TOP_OBJECT, TOP_DATA):
                yield self._path(_operands_of_chain(narrow), wide)
        edge = self._atoms.edge
        match axiom:
            case "DisjointObjectProperties" | "DisjointDataProperties", *roles:
                yield from (edge(one, X, Y) + edge(other, X, Y) for one, other in combinations(roles, 2))
            case "AsymmetricObjectProperty", role:
                yield edge(role, X, Y) + edge(role, Y, X) + Case((one_way_round(X, Y),))
            case "HasKey", keyed, (_, *roles), (_, *data_properties):
                yield from self._key(keyed, [*roles, *data_properties])

    def _path(self, steps: Sequence[Expression], shortcut: Expression) -> Case:
        case, end = Case(), X
        for step in steps:
            start, end = end, case.fresh()
            case += self._atoms.edge(step, start, end)
        return case + self._atoms.edge(shortcut, X, end, holds=False)

    def _key(self, keyed: Expression, roles: Sequence[Expression]) -> Iterator[Case]:
        shared, values = Case(bound=frozenset([X, Y])), []
        for role in roles:
            value = shared.fresh()
            shared += self._atoms.edge(role, X, value) + self._atoms.edge(role, Y, value)
            values.append(self._atoms.said(value))
        phrase = f"{{x}} and {{y}} share the key {', '.join(values)}"
        if keyed == THING and not roles:
            raise UnreadableError("the key has no properties")
        for case in self._classes.extend(self._classes.extend([shared], keyed, X, True), keyed, Y, True):
            individuals = () if roles else (f"Thing({X})", f"Thing({Y})")
            case = replace(case, removals=shared.removals + case.removals)  # a value goes before a class
            yield (case + Case(individuals) + two_individuals(X, Y)).saying(phrase)


def _operands_of_chain(role: Expression) -> Sequence[Expression]:
    return role.args if isinstance(role, Node) and role.kind == "ObjectPropertyChain" else [role]


def _implied_inclusions(axiom: Node) -> Iterator[tuple[Expression, Expression]]:
    """The axioms that are short for one class being within another."""
    kind, anything = ("Data", LITERAL) if "Data" in axiom.kind else ("Object", THING)
    match axiom:
        case ("DisjointClasses", *classes) | ("DisjointUnion", _, *classes):
            yield from ((one, Node("ObjectComplementOf", other)) for one, other in combinations(classes, 2))
        case "ObjectPropertyDomain" | "DataPropertyDomain", role, domain:
            yield Node(f"{kind}SomeValuesFrom", role, anything), domain
        case "ObjectPropertyRange" | "DataPropertyRange", role, filler:
            yield THING, Node(f"{kind}AllValuesFrom", role, filler)
        case "FunctionalObjectProperty" | "FunctionalDataProperty", role:
            yield THING, Node(f"{kind}MaxCardinality", "1", role, anything)
        case "InverseFunctionalObjectProperty", role:
            yield THING, Node("ObjectMaxCardinality", "1", inverse(role), THING)
        case "ReflexiveObjectProperty", role:
            yield THING, Node("ObjectHasSelf", role)
        case "IrreflexiveObjectProperty", role:
            yield THING, Node("ObjectComplementOf", Node("ObjectHasSelf", role))
