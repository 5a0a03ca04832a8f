"""The triples of a T-Box, indexed, and what they say of each name's kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress

from owl_aic.contexts.ontology.axioms import DATA, OBJECT
from owl_aic.contexts.ontology.vocabulary import (
    ANNOTATION_PROPERTIES,
    BOTTOM_DATA,
    BOTTOM_OBJECT,
    CHARACTERISTICS,
    TOP_DATA,
    TOP_OBJECT,
    is_builtin_datatype,
)
from owl_aic.model.terms import RDF, THING, TYPE, Term, Triple, is_blank, is_iri, is_literal, owl, rdf, rdfs, swrl

ANNOTATION = "annotation"

_FIRST, _REST = rdf("first"), rdf("rest")
_BUILT_IN = {
    **dict.fromkeys(ANNOTATION_PROPERTIES, ANNOTATION),
    TOP_OBJECT: OBJECT,
    BOTTOM_OBJECT: OBJECT,
    TOP_DATA: DATA,
    BOTTOM_DATA: DATA,
}


class MalformedError(Exception):
    """Triples that make no OWL 2 axiom. The argument says why."""


class SchemaGraph:
    def __init__(self, triples: Iterable[Triple]) -> None:
        self.nodes: dict[Term, dict[Term, list[Term]]] = {}
        self.pairs: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        self.typed: dict[Term, set[Term]] = defaultdict(set)
        for subject, predicate, value in dict.fromkeys(triples):
            self.nodes.setdefault(subject, {}).setdefault(predicate, []).append(value)
            self.pairs[predicate].append((subject, value))
            if predicate == TYPE:
                self.typed[value].add(subject)
        self.datatypes = self.typed[rdfs("Datatype")] | self.typed[owl("DataRange")]
        self.classes = self.typed[owl("Class")] | self.typed[rdfs("Class")] | self.typed[owl("DeprecatedClass")]

    def values(self, node: Term, predicate: Term) -> list[Term]:
        return self.nodes.get(node, {}).get(predicate, [])

    def one(self, node: Term, predicate: Term) -> Term:
        values = self.values(node, predicate)
        if len(values) != 1:
            raise MalformedError(f"it needs one {predicate} and has {len(values)}")
        return values[0]

    def cells(self, head: Term) -> list[Term]:
        """The nodes of an RDF list."""
        found: dict[Term, None] = {}
        while not head.startswith(f"<{RDF}"):  # rdf:nil, which published files also misspell
            if head in found:
                raise MalformedError("a list runs in a circle")
            found[head] = None
            head = self.one(head, _REST)
        return list(found)

    def items(self, head: Term) -> list[Term]:
        return [self.one(cell, _FIRST) for cell in self.cells(head)]

    def members(self, node: Term) -> Term:
        """The list of an n-ary axiom."""
        distinct = owl("distinctMembers")
        return self.one(node, distinct if self.values(node, distinct) else owl("members"))

    def is_data_range(self, node: Term) -> bool:
        seen = set()
        while node not in seen:  # a union or an intersection is of the kind of its first member
            seen.add(node)
            about = self.nodes.get(node, {})
            if is_literal(node) or is_builtin_datatype(node) or node in self.datatypes:
                return True
            if owl("onDatatype") in about or owl("datatypeComplementOf") in about:
                return True
            for name in ("oneOf", "unionOf", "intersectionOf"):
                for head in about.get(owl(name), ()):
                    node = next(iter(self.values(head, _FIRST)), node)
        return False

    def property_kinds(self, known: Mapping[Term, str], used_with_literals: Collection[Term]) -> dict[Term, str]:
        """The kind of each property: by its declaration, else by the axioms it is in, else by the facts."""
        kinds = _BUILT_IN | dict(known)
        for name, kind in (
            ("Annotation", ANNOTATION),
            ("Ontology", ANNOTATION),
            ("Datatype", DATA),
            ("Object", OBJECT),
        ):
            kinds.update(dict.fromkeys(self.typed[owl(name + "Property")], kind))
        links: dict[Term, list[Term]] = defaultdict(list)
        for one, other in self._linked_properties():
            links[one].append(other)
            links[other].append(one)

        def spread(clues: Iterable[tuple[Term, str]]) -> None:
            for start, kind in sorted(clues):  # sorted, so that the order of triples decides nothing
                stack = [start] if kinds.setdefault(start, kind) == kind != ANNOTATION else []
                while stack:
                    fresh = {other for other in links[stack.pop()] if other not in kinds}
                    kinds.update(dict.fromkeys(fresh, kind))
                    stack += fresh

        spread(kinds.items())
        spread(self._clues())
        mentioned = {*links, *self._other_properties()}
        spread((name, DATA) for name in mentioned if name in used_with_literals)
        spread((name, OBJECT) for name in mentioned)
        return {name: kind for name, kind in kinds.items() if is_iri(name)}

    def _lists(self, heads: Iterable[Term]) -> Iterator[list[Term]]:
        for head in heads:
            with suppress(MalformedError):  # reported when the axiom is read
                yield self.items(head)

    def _linked_properties(self) -> Iterator[tuple[Term, Term]]:
        for predicate in (rdfs("subPropertyOf"), owl("equivalentProperty"), owl("propertyDisjointWith")):
            yield from self.pairs[predicate]
        nodes = self.typed[owl("AllDisjointProperties")]
        for members in self._lists(head for node in nodes for head in self.values(node, owl("members"))):
            yield from ((members[0], member) for member in members)

    def _other_properties(self) -> Iterator[Term]:
        yield from self.typed[owl("FunctionalProperty")]
        for predicate in (rdfs("domain"), rdfs("range")):
            yield from (subject for subject, _ in self.pairs[predicate])
        yield from (value for _, value in self.pairs[owl("onProperty")])
        for keys in self._lists(head for _, head in self.pairs[owl("hasKey")]):
            yield from keys

    def _clues(self) -> Iterator[tuple[Term, str]]:
        for name in CHARACTERISTICS:
            yield from ((subject, OBJECT) for subject in self.typed[owl(name + "Property")])
        for pair in self.pairs[owl("inverseOf")]:
            yield from ((role, OBJECT) for role in pair)
        for subject, head in self.pairs[owl("propertyChainAxiom")]:
            yield from ((role, OBJECT) for roles in self._lists([head]) for role in (subject, *roles))
        for node, role in self.pairs[owl("assertionProperty")]:
            yield role, DATA if self.values(node, owl("targetValue")) else OBJECT
        for node, role in self.pairs[swrl("propertyPredicate")]:
            yield role, DATA if node in self.typed[swrl("DatavaluedPropertyAtom")] else OBJECT

        fillers = list(self.pairs[rdfs("range")])
        for node, role in self.pairs[owl("onProperty")]:
            about = self.nodes[node]
            yield from ((role, DATA if is_literal(value) else OBJECT) for value in about.get(owl("hasValue"), ()))
            if owl("onClass") in about or owl("hasSelf") in about:
                yield role, OBJECT
            if owl("onDataRange") in about:
                yield role, DATA
            fillers += [(role, v) for name in ("someValuesFrom", "allValuesFrom") for v in about.get(owl(name), ())]
        classes = self.classes | {THING} | {name for pair in self.pairs[rdfs("subClassOf")] for name in pair}
        for role, filler in fillers:
            if self.is_data_range(filler):
                yield role, DATA
            elif is_blank(filler) or filler in classes:
                yield role, OBJECT
