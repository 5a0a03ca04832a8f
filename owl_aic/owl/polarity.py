"""Which classes and properties an axiom concludes, and which it tests.

`A SubClassOf p some B` tests A and concludes p and B: any interpretation can be made to satisfy it by letting p and B
hold of everything. `A DisjointWith B` cannot be satisfied by letting more hold, and so it can make a contradiction.
"""

from __future__ import annotations

from collections.abc import Iterable

from owl_aic.model.terms import NOTHING, THING, Term
from owl_aic.owl.tree import Expression, Node, property_of, terms_by_kind
from owl_aic.owl.vocabulary import CLASS, DATA, LITERAL, OBJECT


def predicates_in(nodes: Iterable[Node]) -> set[Term]:
    """The classes and properties, but for `Thing`."""
    terms = terms_by_kind(nodes)
    return (terms[CLASS] | terms[OBJECT] | terms[DATA]) - {THING}


def concluded(axiom: Node) -> set[Term] | None:
    """Names that satisfy the axiom once they hold of everything, or None if it is a constraint that none do."""
    match axiom:
        case ("SubClassOf" | "ObjectPropertyDomain" | "ObjectPropertyRange" | "DataPropertyDomain", _, wide):
            return _filling(wide)
        case "ClassAssertion", wide, _:
            return _filling(wide)
        case "EquivalentClasses", *classes:
            return _all(map(_filling, classes))
        case ("SubObjectPropertyOf" | "SubDataPropertyOf", _, wide):
            return _filling_roles([wide])
        case ("EquivalentObjectProperties" | "EquivalentDataProperties" | "InverseObjectProperties", *roles):
            return _filling_roles(roles)
        case ("TransitiveObjectProperty" | "SymmetricObjectProperty" | "ReflexiveObjectProperty", role):
            return _filling_roles([role])
        case "DLSafeRule", _, ("Head", _, *_) as head:
            return _all(map(_filling, head.args))
        case ("DataPropertyRange", _, data_range) if data_range == LITERAL:
            return set()
        case "DatatypeDefinition", *_:
            return set()
    return None


def tested(axiom: Node) -> set[Term]:
    """The names of which more facts could make the axiom false."""
    match axiom:
        case ("SubClassOf" | "ObjectPropertyDomain" | "ObjectPropertyRange" | "DataPropertyDomain", narrow, wide):
            return _predicates(narrow) | _limiting(wide)
        case ("SubObjectPropertyOf" | "SubDataPropertyOf" | "DLSafeRule", narrow, wide):
            return _predicates(narrow) | (_limiting(wide) if axiom.kind == "DLSafeRule" else set())
    return predicates_in([axiom])


def _predicates(expression: Expression) -> set[Term]:
    return {expression} - {THING} if isinstance(expression, str) else predicates_in([expression])


def _all(found: Iterable[set[Term] | None]) -> set[Term] | None:
    names: set[Term] = set()
    for each in found:
        if each is None:
            return None
        names |= each
    return names


def _filling_roles(roles: Iterable[Expression]) -> set[Term] | None:
    names = set(map(property_of, roles))
    return None if any(name.endswith(("#bottomObjectProperty>", "#bottomDataProperty>")) for name in names) else names


def _filling(expression: Expression) -> set[Term] | None:
    """Names that make a class, or an atom, hold of everything once they do."""
    match expression:
        case str():
            return None if expression == NOTHING else {expression} - {THING}
        case "ObjectIntersectionOf", *operands:
            return _all(map(_filling, operands))
        case "ObjectUnionOf", *operands:
            return next((names for names in map(_filling, operands) if names is not None), None)
        case ("ObjectSomeValuesFrom", role, filler) | ("ObjectMinCardinality", "1", role, filler):
            return _all([_filling_roles([role]), _filling(filler)])
        case ("ObjectAllValuesFrom", _, filler) | ("ClassAtom", filler, _):
            return _filling(filler)
        case ("DataSomeValuesFrom", role, str()) | ("DataMinCardinality", "1", role, str()):
            return _filling_roles([role])
        case ("ObjectHasValue" | "DataHasValue" | "ObjectHasSelf", role, *_):
            return _filling_roles([role])
        case ("ObjectPropertyAtom" | "DataPropertyAtom", role, *_):
            return _filling_roles([role])
        case ("ObjectMinCardinality" | "DataMinCardinality", "0", *_):
            return set()
    return None


def _limiting(expression: Expression) -> set[Term]:
    """The names of which more facts could take an individual out of a class."""
    match expression:
        case str():
            return set()
        case ("ObjectIntersectionOf" | "ObjectUnionOf" | "Head", *operands):
            return set().union(*map(_limiting, operands))
        case ("ObjectSomeValuesFrom", _, filler) | ("ObjectMinCardinality", _, _, filler) | ("ClassAtom", filler, _):
            return _limiting(filler)
        case "ObjectAllValuesFrom", role, filler:
            return {property_of(role)} | _limiting(filler)
        case kind, *_ if kind.endswith(("HasValue", "HasSelf", "SomeValuesFrom", "MinCardinality", "PropertyAtom")):
            return set()
    return _predicates(expression)
