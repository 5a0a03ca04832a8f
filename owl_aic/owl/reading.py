"""Reads an axiom or a SWRL rule out of triples.

Each axiom has one *main* triple, such as its `rdfs:subClassOf` or a rule's `swrl:head`, and the rest hangs from that
by blank nodes. The tree says what the triples say and no more: `logical` checks and normalises it for reasoning, and
`from_rdf` adds what a file needs.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from owl_aic.model.terms import TYPE, Term, Triple, is_blank, is_iri, is_literal, literal_parts, owl, rdf, rdfs, swrl
from owl_aic.owl import vocabulary
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.tree import MAX_DEPTH, Expression, MalformedError, Node
from owl_aic.owl.vocabulary import ANNOTATION, DATA, FIRST, MEMBERS, REST, is_structural

MAX_SIZE = 200_000  # shared blank nodes can spell an exponentially large expression

_LISTED = {predicate: name for name, predicate in vocabulary.LISTED.items()}
_FILLED = {predicate: name for name, predicate in vocabulary.FILLED.items()}
_COUNTED = {predicate: name for name, predicates in vocabulary.COUNTED.items() for predicate in predicates}
_RESTRICTIONS = {*_FILLED, *_COUNTED, owl("hasSelf")}
_COMPLEMENTS = (owl("complementOf"), owl("datatypeComplementOf"))
CONSTRUCTORS = frozenset({*_RESTRICTIONS, *_LISTED, *_COMPLEMENTS, owl("withRestrictions")})
_TRAITS = {own_type: kind for kind, own_type in vocabulary.CHARACTERISTICS.items() if not kind.startswith("Functional")}
_BETWEEN_PROPERTIES = {
    rdfs("subPropertyOf"): "Sub{}PropertyOf",
    owl("equivalentProperty"): "Equivalent{}Properties",
    owl("propertyDisjointWith"): "Disjoint{}Properties",
}
_ENDS = {rdfs("domain"): "PropertyDomain", rdfs("range"): "PropertyRange"}
_EXPRESSION_TYPES = (owl("Class"), rdfs("Class"), owl("Restriction"), rdfs("Datatype"), owl("DataRange"))
# Read as parts of something else, or with no logical meaning.
SILENT_PREDICATES = frozenset(
    {
        *(FIRST, REST, *MEMBERS, vocabulary.SOURCE, vocabulary.PROPERTY, vocabulary.TARGET),
        *map(owl, ("onProperty", "onClass", "onDataRange", "onDatatype", "imports", "versionIRI")),
        *map(owl, ("sourceIndividual", "targetIndividual", "targetValue")),
        *map(swrl, ("body", "argument1", "argument2", "arguments")),
        *(names.predicate for names in vocabulary.ATOMS.values() if names.predicate),
    }
)
_SILENT_TYPES = {
    *(*vocabulary.DECLARATIONS.values(), *_EXPRESSION_TYPES, rdf("List"), rdf("Property"), rdfs("Resource")),
    *map(owl, ("Ontology", "Axiom", "Annotation", "OntologyProperty")),
    *map(owl, ("DeprecatedClass", "DeprecatedProperty", "NegativePropertyAssertion")),
    *map(swrl, ("Imp", "Variable", "AtomList", "Builtin")),
    *(names.own_type for names in vocabulary.ATOMS.values()),
}


class MeaninglessError(MalformedError):
    """A reserved name that OWL 2 does not have, or not in this place."""

    def __init__(self) -> None:
        super().__init__("OWL 2 gives it no meaning")


class AxiomReader:
    """`used` has the triples, other than main ones, that the axioms read so far were made of."""

    def __init__(self, graph: SchemaGraph, kinds: Mapping[Term, str]) -> None:
        self._graph, self._kinds = graph, kinds
        self._depth = self._size = 0
        self.used: set[Triple] = set()

    def axiom(self, triple: Triple) -> Node | None:
        """The axiom of a main triple, and None for a fact, a declaration or a part. Raises MalformedError."""
        subject, predicate, value = triple
        self._size = 0
        if predicate == TYPE:
            return self._typing(subject, value)
        if predicate in SILENT_PREDICATES or not is_structural(predicate):
            return None
        if predicate in CONSTRUCTORS:
            return None if is_blank(subject) else self._named_expression(subject, predicate, value)
        if predicate == swrl("head"):
            self._use_types(subject, swrl("Imp"))
            body = self._items(self._one(subject, swrl("body")))
            head = self._items(value)
            return Node("DLSafeRule", Node("Body", *map(self._atom, body)), Node("Head", *map(self._atom, head)))
        return self._class_axiom(subject, predicate, value) or self._property_axiom(subject, predicate, value)

    def _one(self, node: Term, predicate: Term) -> Term:
        value = self._graph.one(node, predicate)
        self.used.add((node, predicate, value))
        return value

    def _items(self, head: Term) -> list[Term]:
        items = []
        for cell in self._graph.cells(head):
            items.append(self._one(cell, FIRST))
            self._one(cell, REST)
            self._use_types(cell, rdf("List"), swrl("AtomList"))
        return items

    def _use_types(self, node: Term, *types: Term) -> None:
        self.used.update((node, TYPE, each) for each in self._graph.values(node, TYPE) if each in types)

    def _family(self, role: Term) -> str:
        return "Data" if self._kinds.get(role) == DATA else "Object"

    def _named_expression(self, name: Term, predicate: Term, value: Term) -> Node:
        """OWL 1 let a named class be an expression too."""
        self._use_types(name, owl("Restriction"))
        if self._graph.is_data_range(name):
            return Node("DatatypeDefinition", name, self._built_range(name, predicate, value))
        return Node("EquivalentClasses", name, self._built_class(name, predicate, value))

    def _class_axiom(self, subject: Term, predicate: Term, value: Term) -> Node | None:
        if predicate == rdfs("subClassOf"):
            return Node("SubClassOf", self._class(subject), self._class(value))
        if predicate == owl("disjointWith"):
            return Node("DisjointClasses", self._class(subject), self._class(value))
        if predicate == owl("disjointUnionOf"):
            return Node("DisjointUnion", self._class(subject), *map(self._class, self._items(value)))
        if predicate == owl("hasKey"):
            keys = self._items(value)
            roles = [self._role(key) for key in keys if self._family(key) == "Object"]
            data = [key for key in keys if self._family(key) == "Data"]
            return Node("HasKey", self._class(subject), Node("ObjectKeys", *roles), Node("DataKeys", *data))
        if predicate != owl("equivalentClass"):
            return None
        if self._graph.is_data_range(subject) or self._graph.is_data_range(value):
            name, meaning = (subject, value) if is_iri(subject) else (value, subject)
            return Node("DatatypeDefinition", name, self._range(meaning))
        return Node("EquivalentClasses", self._class(subject), self._class(value))

    def _property_axiom(self, subject: Term, predicate: Term, value: Term) -> Node | None:
        family = self._family(subject)
        if self._kinds.get(subject) == ANNOTATION and predicate in (*_ENDS, rdfs("subPropertyOf")):
            kind = "Annotation" + _ENDS[predicate] if predicate in _ENDS else "SubAnnotationPropertyOf"
            return Node(kind, subject, value)
        if predicate in _ENDS:
            end = self._class(value) if predicate == rdfs("domain") else self._filler(family, value)
            return Node(family + _ENDS[predicate], self._role(subject), end)
        if predicate in _BETWEEN_PROPERTIES:
            return Node(_BETWEEN_PROPERTIES[predicate].format(family), self._role(subject), self._role(value))
        if predicate == owl("inverseOf"):
            return None if is_blank(subject) else Node("InverseObjectProperties", subject, self._role(value))
        if predicate == owl("propertyChainAxiom"):
            links = self._items(value)
            if not links:
                raise MalformedError("the chain is empty")
            chain = Node("ObjectPropertyChain", *map(self._role, links))
            return Node("SubObjectPropertyOf", chain, self._role(subject))
        if predicate == owl("assertionProperty"):
            self._use_types(subject, owl("NegativePropertyAssertion"))
            family = "Data" if self._graph.values(subject, owl("targetValue")) else "Object"
            source = self._one(subject, owl("sourceIndividual"))
            target = self._one(subject, owl("targetValue" if family == "Data" else "targetIndividual"))
            return Node(f"Negative{family}PropertyAssertion", self._role(value), source, target)
        raise MeaninglessError

    def _typing(self, subject: Term, value: Term) -> Node | None:
        if not is_iri(value):
            return Node("ClassAssertion", self._class(value), subject)
        if value in _SILENT_TYPES or not is_structural(value):
            return None
        if value in _TRAITS:
            return Node(_TRAITS[value], self._role(subject))
        if value == owl("FunctionalProperty"):
            return Node(f"Functional{self._family(subject)}Property", self._role(subject))
        if all(value != names.of_more for names in vocabulary.DISJOINT.values()):
            raise MeaninglessError
        head = self._graph.members(subject)
        self.used.update((subject, predicate, head) for predicate in MEMBERS)
        members = self._items(head)
        if value == vocabulary.ALL_DIFFERENT:
            return Node("DifferentIndividuals", *members)
        if value == owl("AllDisjointClasses"):
            return Node("DisjointClasses", *map(self._class, members))
        family = self._family(members[0]) if members else "Object"
        return Node(f"Disjoint{family}Properties", *map(self._role, members))

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._size += 1
        if self._depth >= MAX_DEPTH or self._size > MAX_SIZE:
            raise MalformedError("an expression contains itself, or is too large")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def _role(self, node: Term) -> Expression:
        if not is_blank(node):
            return node
        self._use_types(node, owl("ObjectProperty"))
        with self._nested():
            inner = self._role(self._one(node, owl("inverseOf")))
        return Node("ObjectInverseOf", inner)

    def _constructors(self, node: Term) -> list[Triple]:
        about = self._graph.nodes.get(node, {})
        found = [(node, name, value) for name in about if name in CONSTRUCTORS for value in about[name]]
        self.used.update(found)
        self._use_types(node, *_EXPRESSION_TYPES)
        return found

    def _filler(self, family: str, node: Term) -> Expression:
        return self._range(node) if family == "Data" else self._class(node)

    def _class(self, node: Term) -> Expression:
        if not is_blank(node):
            return node
        if self._graph.is_data_range(node):
            raise MalformedError(f"{node} is not a class")
        with self._nested():
            built = [self._built_class(*triple) for triple in self._constructors(node)]
        if built:
            # OWL 1 files put a least and a greatest cardinality on one node.
            return built[0] if len(built) == 1 else Node("ObjectIntersectionOf", *built)
        if node not in self._graph.classes or self._graph.values(node, owl("onProperty")):
            raise MalformedError("a class expression is incomplete")
        return node

    def _built_class(self, node: Term, predicate: Term, value: Term) -> Node:
        if predicate in _RESTRICTIONS:
            return self._restriction(node, predicate, value)
        if predicate == owl("oneOf"):
            return Node("ObjectOneOf", *self._items(value))
        if predicate in _LISTED:
            return Node("Object" + _LISTED[predicate], *map(self._class, self._items(value)))
        return Node("ObjectComplementOf", self._class(value))

    def _restriction(self, node: Term, predicate: Term, value: Term) -> Node:
        name = self._one(node, owl("onProperty"))
        family, role = self._family(name), self._role(name)
        if predicate == owl("hasValue"):
            return Node(family + "HasValue", role, value)
        if predicate in _FILLED:
            return Node(family + _FILLED[predicate], role, self._filler(family, value))
        text = literal_parts(value).text if is_literal(value) else ""
        if predicate == owl("hasSelf"):
            if text not in ("true", "1"):
                raise MalformedError(f"{predicate} must be true")
            return Node("ObjectHasSelf", role)
        number = text.strip().removeprefix("+")
        if not (number.isascii() and number.isdigit()):
            raise MalformedError(f"{value} is not a cardinality")
        links = [link for link in (owl("onClass"), owl("onDataRange")) for _ in self._graph.values(node, link)]
        if len(links) > 1:
            raise MalformedError("a cardinality has several fillers")
        fillers = [self._filler(family, self._one(node, link)) for link in links]
        return Node(family + _COUNTED[predicate], number.lstrip("0") or "0", role, *fillers)

    def _range(self, node: Term) -> Expression:
        if is_iri(node):
            return node
        constructors = self._constructors(node)
        if len(constructors) != 1:
            raise MalformedError("a data range is incomplete or ambiguous")
        with self._nested():
            return self._built_range(*constructors[0])

    def _built_range(self, node: Term, predicate: Term, value: Term) -> Node:
        if predicate == owl("oneOf"):
            return Node("DataOneOf", *self._items(value))
        if predicate in _LISTED:
            return Node("Data" + _LISTED[predicate], *map(self._range, self._items(value)))
        if predicate in _COMPLEMENTS:
            return Node("DataComplementOf", self._range(value))
        if predicate != owl("withRestrictions"):
            raise MalformedError("a restriction is not a data range")
        facets = []
        for item in self._items(value):
            for facet, bounds in self._graph.nodes.get(item, {}).items():
                if facet != TYPE:
                    self.used.update((item, facet, bound) for bound in bounds)
                    facets += [Node("Facet", facet, bound) for bound in bounds]
        return Node("DatatypeRestriction", self._range(self._one(node, owl("onDatatype"))), *facets)

    def _atom(self, node: Term) -> Node:
        about, typed = self._graph.nodes.get(node, {}), self._graph.typed
        self._use_types(node, *(names.own_type for names in vocabulary.ATOMS.values()))

        def part(name: str) -> Term:
            return self._one(node, swrl(name))

        def argument(term: Term) -> Expression:
            return Node("Variable", term) if term in typed[swrl("Variable")] else term

        if swrl("builtin") in about:
            return Node("BuiltInAtom", part("builtin"), *map(argument, self._items(part("arguments"))))
        first = argument(part("argument1"))
        if swrl("dataRange") in about:
            return Node("DataRangeAtom", self._range(part("dataRange")), first)
        if swrl("classPredicate") in about:
            return Node("ClassAtom", self._class(part("classPredicate")), first)
        for kind in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            if node in typed[swrl(kind)]:
                return Node(kind, first, argument(part("argument2")))
        role = part("propertyPredicate")
        family = self._family(role)
        if self._kinds.get(role) == ANNOTATION and node in typed[swrl("DatavaluedPropertyAtom")]:
            family = "Data"
        return Node(f"{family}PropertyAtom", self._role(role), first, argument(part("argument2")))
