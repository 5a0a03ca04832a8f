"""The logical axioms of a graph, checked against OWL 2 DL and in a normal form.

In the normal form, operands whose order means nothing are sorted, every cardinality has a filler, and no inverse is
of an inverse. So two files that say the same have the same axioms, and the rules derived from them the same names.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from owl_aic.model.limits import check_time
from owl_aic.model.terms import THING, TYPE, Term, Triple, is_literal, rdfs
from owl_aic.model.values import value_of
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.reading import SILENT_PREDICATES, AxiomReader
from owl_aic.owl.tree import MAX_DIGITS, NUMBER, VALUE, Expression, MalformedError, Node, arguments, inverse
from owl_aic.owl.vocabulary import (
    ANNOTATION,
    CLASS,
    DATA,
    DISJOINT,
    INDIVIDUAL,
    LITERAL,
    OBJECT,
    RANGE,
    SWRL_BUILT_INS,
    is_structural,
)

_UNORDERED = {
    *DISJOINT,
    *("EquivalentClasses", "EquivalentObjectProperties", "EquivalentDataProperties", "InverseObjectProperties"),
    *(family + name for family in ("Object", "Data") for name in ("IntersectionOf", "UnionOf", "OneOf", "Keys")),
}
_RESOURCE = rdfs("Resource")


class Unread(NamedTuple):
    """A main triple that makes no axiom of OWL 2 DL."""

    triple: Triple
    reason: str
    node: Node | None  # what it says, if it has the shape of an axiom


@dataclass
class Logic:
    axioms: set[Node] = field(default_factory=set)
    unread: list[Unread] = field(default_factory=list)


def logical_axioms(graph: SchemaGraph, kinds: Mapping[Term, str]) -> Logic:
    reader, normaliser, logic = AxiomReader(graph, kinds), _Normaliser(graph, kinds), Logic()
    for predicate, pairs in list(graph.pairs.items()):
        check_time()
        if predicate in SILENT_PREDICATES or not (predicate == TYPE or is_structural(predicate)):
            continue
        for subject, value in pairs:
            node = None
            try:
                node = reader.axiom((subject, predicate, value))
                if node and _is_logical(node):
                    logic.axioms.add(normaliser.node(node))
            except MalformedError as error:
                logic.unread.append(Unread((subject, predicate, value), str(error), node))
    return logic


def _is_logical(axiom: Node) -> bool:
    return ANNOTATION not in axiom.kind and not (axiom.kind in DISJOINT and len(axiom.args) < 2)


class _Normaliser:
    def __init__(self, graph: SchemaGraph, kinds: Mapping[Term, str]) -> None:
        self._graph, self._kinds = graph, kinds

    def node(self, node: Node) -> Node:
        kind = node.kind
        if kind == "BuiltInAtom" and not node.args[0].startswith(f"<{SWRL_BUILT_INS}"):
            raise MalformedError(f"{node.args[0]} is not one of SWRL's built-ins")
        args = [self._expression(place, argument) for place, argument in arguments(node)]
        if kind == "Head" and any(atom.kind == "BuiltInAtom" for atom in node.args):
            raise MalformedError("a SWRL rule concludes a built-in")
        if kind in _UNORDERED:
            args.sort(key=repr)
        elif kind == "DatatypeRestriction":
            args[1:] = sorted(args[1:])
        elif kind.endswith("Cardinality") and len(args) == 2:
            args.append(LITERAL if node.family == "Data" else THING)
        return Node(kind, *args)

    def _expression(self, kind: str, expression: Expression) -> Expression:
        if isinstance(expression, str):
            return self._leaf(kind, expression)
        if expression.kind != "ObjectInverseOf":
            return self.node(expression)
        if kind == DATA:
            raise MalformedError("an inverse is not a data property")
        return inverse(self._expression(OBJECT, expression.args[0]))

    def _leaf(self, kind: str, term: Term) -> Term:
        if kind in (OBJECT, DATA) and self._kinds.get(term) != kind:
            raise MalformedError(f"{term} is not {'a data' if kind == DATA else 'an object'} property")
        if kind == CLASS and self._graph.is_data_range(term):
            raise MalformedError(f"{term} is not a class")
        if kind == NUMBER and len(term) > MAX_DIGITS:
            raise MalformedError(f"{term} is too large a cardinality")
        if kind == INDIVIDUAL and is_literal(term):
            raise MalformedError(f"{term} is not an individual")
        if kind == VALUE and (not is_literal(term) or value_of(term) is None):
            raise MalformedError(f"{term} is not a well-typed literal")
        if term == _RESOURCE and kind in (CLASS, RANGE):
            return THING if kind == CLASS else LITERAL
        return term
