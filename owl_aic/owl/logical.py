"""The logical axioms of a graph, checked against OWL 2 DL and in a normal form.

In the normal form, operands whose order means nothing are sorted, every cardinality has a filler, and no inverse is
of an inverse. So two files that say the same have the same axioms, and the rules derived from them the same names.
"""

from __future__ import annotations

import difflib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from owl_aic.model.limits import check_time
from owl_aic.model.terms import THING, TYPE, Term, Triple, is_literal, local_name, owl, rdfs
from owl_aic.model.values import value_of
from owl_aic.owl import vocabulary
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.reading import CONSTRUCTORS, SILENT_PREDICATES, AxiomReader, MeaninglessError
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
_EVERYTHING = {CLASS: THING, RANGE: LITERAL}  # what rdfs:Resource stands for
_TYPES = (*vocabulary.CHARACTERISTICS.values(), *(names.of_more for names in DISJOINT.values()), owl("Nothing"))
_PREDICATES = (
    *(TYPE, *vocabulary.LINKS.values(), *(names.of_two for names in DISJOINT.values())),
    *map(owl, ("propertyChainAxiom", "disjointUnionOf", "hasKey")),
    *sorted(CONSTRUCTORS | vocabulary.ANNOTATION_PROPERTIES),
)


class Unread(NamedTuple):
    """A main triple that makes no axiom of OWL 2 DL."""

    triple: Triple
    reason: str
    node: Node | None = None  # what it says, or was meant to, if that has the shape of an axiom
    meant: Triple | None = None  # the triple that was meant, if that is a fact, or has no meaning in OWL


@dataclass
class Logic:
    axioms: set[Node] = field(default_factory=set)
    unread: list[Unread] = field(default_factory=list)


def logical_axioms(graph: SchemaGraph, kinds: Mapping[Term, str]) -> Logic:
    reader, logic = AxiomReader(graph, kinds), Logic()

    def normal(triple: Triple, faults: list[str]) -> Node | None:
        node = reader.axiom(triple)
        return _Normaliser(graph, kinds, faults).node(node) if node and _is_logical(node, kinds) else None

    def misspelt(triple: Triple, reason: str) -> Unread:
        meant = _respelt(triple)
        with suppress(MalformedError):
            return Unread(triple, reason, normal(meant, []), meant)
        return Unread(triple, reason, meant=triple if meant == triple else None)

    for predicate, pairs in list(graph.pairs.items()):
        check_time()
        if predicate in SILENT_PREDICATES or not (predicate == TYPE or is_structural(predicate)):
            continue
        for subject, value in pairs:
            triple, faults = (subject, predicate, value), list[str]()
            try:
                node = normal(triple, faults)
            except MeaninglessError as error:
                logic.unread.append(misspelt(triple, str(error)))
            except MalformedError as error:
                logic.unread.append(Unread(triple, str(error)))
            else:
                if faults:
                    logic.unread.append(Unread(triple, faults[0], node))
                elif node:
                    logic.axioms.add(node)
    return logic


def _respelt(triple: Triple) -> Triple:
    """With the reserved name that is nearest to its own, such as rdfs:subClassOf for owl:subclassOf, if any is near."""
    subject, predicate, value = triple
    if predicate == TYPE:
        return subject, TYPE, _nearest(value, _TYPES)
    return subject, _nearest(predicate, _PREDICATES), value


@lru_cache(1024)
def _nearest(name: Term, candidates: tuple[Term, ...]) -> Term:
    by_word = {local_name(candidate).lower(): candidate for candidate in candidates}
    found = difflib.get_close_matches(local_name(name).lower()[:100], by_word, 1, cutoff=0.8)
    return by_word[found[0]] if found else name


def _is_logical(axiom: Node, kinds: Mapping[Term, str]) -> bool:
    if axiom.kind in ("SubObjectPropertyOf", "SubDataPropertyOf") and all(isinstance(role, str) for role in axiom.args):
        return kinds.get(axiom.args[1]) != ANNOTATION  # as foaf:name is within rdfs:label
    return ANNOTATION not in axiom.kind and not (axiom.kind in DISJOINT and len(axiom.args) < 2)


class _Normaliser:
    """Adds to `faults` whatever keeps an axiom out of OWL 2 DL."""

    def __init__(self, graph: SchemaGraph, kinds: Mapping[Term, str], faults: list[str]) -> None:
        self._graph, self._kinds, self._faults = graph, kinds, faults

    def node(self, node: Node) -> Node:
        kind = node.kind
        if kind == "BuiltInAtom" and not node.args[0].startswith(f"<{SWRL_BUILT_INS}"):
            self._faults.append(f"{node.args[0]} is not one of SWRL's built-ins")
        args = [self._expression(place, argument) for place, argument in arguments(node)]
        if kind == "Head" and any(atom.kind == "BuiltInAtom" for atom in node.args):
            self._faults.append("a SWRL rule concludes a built-in")
        if kind in _UNORDERED:
            args.sort(key=repr)
        elif kind == "DatatypeRestriction":
            args[1:] = sorted(args[1:])
        elif kind.endswith("Cardinality") and len(args) == 2:
            args.append(LITERAL if node.family == "Data" else THING)
        return Node(kind, *args)

    def _expression(self, kind: str, expression: Expression) -> Expression:
        if isinstance(expression, str):
            if fault := self._fault(kind, expression):
                self._faults.append(fault)
            return _EVERYTHING.get(kind, expression) if expression == rdfs("Resource") else expression
        if expression.kind != "ObjectInverseOf":
            return self.node(expression)
        if kind == DATA:
            self._faults.append("an inverse is not a data property")
        return inverse(self._expression(OBJECT, expression.args[0]))

    def _fault(self, kind: str, term: Term) -> str | None:
        if kind in (OBJECT, DATA) and self._kinds.get(term) != kind:
            return f"{term} is not {'a data' if kind == DATA else 'an object'} property"
        if kind == CLASS and self._graph.is_data_range(term):
            return f"{term} is not a class"
        if kind == NUMBER and len(term) > MAX_DIGITS:
            return f"{term} is too large a cardinality"
        if kind == INDIVIDUAL and is_literal(term):
            return f"{term} is not an individual"
        if kind == VALUE and (not is_literal(term) or value_of(term) is None):
            return f"{term} is not a well-typed literal"
        return None
