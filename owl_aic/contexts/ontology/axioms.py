"""Axioms as nested tuples, in the shape of OWL's functional syntax: `("SubClassOf", "<A>", ("ObjectHasSelf", "<p>"))`.

They hold no blank labels other than those of individuals, so equal axioms are equal tuples.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import Any

from owl_aic.contexts.ontology.vocabulary import CHARACTERISTICS
from owl_aic.model.terms import Term

Node = tuple[Any, ...]
Expression = Term | Node

CLASS, OBJECT, DATA, RANGE, INDIVIDUAL, VALUE, OTHER = "CODRIV-"

# The kind of each argument of each constructor. The last kind repeats.
_SHAPES = {
    "ObjectInverseOf": "O",
    "ObjectPropertyChain": "O",
    "ObjectOneOf": "I",
    "DataOneOf": "V",
    "ObjectHasValue": "OI",
    "DataHasValue": "DV",
    "ObjectHasSelf": "O",
    "DatatypeRestriction": "R-",
    "Facet": "-V",
    **{f"Object{name}Of": "C" for name in ("Intersection", "Union", "Complement")},
    **{f"Data{name}Of": "R" for name in ("Intersection", "Union", "Complement")},
    **{f"Object{name}ValuesFrom": "OC" for name in ("Some", "All")},
    **{f"Data{name}ValuesFrom": "DR" for name in ("Some", "All")},
    **{f"Object{name}Cardinality": "-OC" for name in ("Min", "Max", "Exact")},
    **{f"Data{name}Cardinality": "-DR" for name in ("Min", "Max", "Exact")},
    **dict.fromkeys(("SubClassOf", "EquivalentClasses", "DisjointClasses", "DisjointUnion"), "C"),
    **{f"{name}ObjectProperties": "O" for name in ("Equivalent", "Disjoint", "Inverse")},
    **{f"{name}DataProperties": "D" for name in ("Equivalent", "Disjoint")},
    **{f"{name}ObjectProperty": "O" for name in ("Functional", *CHARACTERISTICS)},
    "FunctionalDataProperty": "D",
    "SubObjectPropertyOf": "O",
    "SubDataPropertyOf": "D",
    "ObjectPropertyDomain": "OC",
    "ObjectPropertyRange": "OC",
    "DataPropertyDomain": "DC",
    "DataPropertyRange": "DR",
    "DatatypeDefinition": "R",
    "HasKey": "C-",
    "ObjectKeys": "O",
    "DataKeys": "D",
    "ClassAssertion": "CI",
    "DifferentIndividuals": "I",
    "NegativeObjectPropertyAssertion": "OI",
    "NegativeDataPropertyAssertion": "DIV",
    **dict.fromkeys(("DLSafeRule", "Body", "Head", "Variable"), "-"),
    "ClassAtom": "CI",
    "DataRangeAtom": "RV",
    "ObjectPropertyAtom": "OI",
    "DataPropertyAtom": "DIV",
    "SameIndividualAtom": "I",
    "DifferentIndividualsAtom": "I",
    "BuiltInAtom": "-V",
}


def arguments(node: Node) -> Iterator[tuple[str, Expression]]:
    """Each argument with its kind."""
    shape = _SHAPES[node[0]]
    return zip(chain(shape, repeat(shape[-1])), node[1:], strict=False)


def parts(nodes: Iterable[Node]) -> Iterator[Node]:
    """These nodes and all that are nested in them."""
    stack = list(nodes)
    while stack:
        node = stack.pop()
        yield node
        stack += [argument for argument in node if isinstance(argument, tuple)]


def terms_by_kind(nodes: Iterable[Node]) -> dict[str, set[Term]]:
    found: dict[str, set[Term]] = {kind: set() for kind in (CLASS, OBJECT, DATA, RANGE, INDIVIDUAL, VALUE, OTHER)}
    for node in parts(nodes):
        for kind, argument in arguments(node):
            if isinstance(argument, str):
                found[kind].add(argument)
    return found


def inverse(role: Expression) -> Expression:
    return ("ObjectInverseOf", role) if isinstance(role, str) else role[1]


def property_of(role: Expression) -> Term:
    return role if isinstance(role, str) else str(role[1])
