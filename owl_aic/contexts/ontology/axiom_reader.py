"""Reads OWL 2 axioms and SWRL rules out of the triples of a T-Box."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from owl_aic.contexts.ontology.axioms import DATA, OBJECT, Expression, Node, inverse
from owl_aic.contexts.ontology.schema_graph import ANNOTATION, MalformedError, SchemaGraph
from owl_aic.contexts.ontology.vocabulary import CHARACTERISTICS, LITERAL, SWRL_BUILT_INS, is_structural
from owl_aic.model.limits import check_time
from owl_aic.model.terms import (
    THING,
    TYPE,
    Term,
    Triple,
    is_blank,
    is_iri,
    is_literal,
    literal_parts,
    local_name,
    owl,
    rdf,
    rdfs,
    swrl,
)
from owl_aic.model.values import value_of

MAX_DEPTH = 100
MAX_SIZE = 200_000  # shared blank nodes can spell an exponentially large expression

_CARDINALITIES = {
    owl(name): bound
    for bound, names in (
        ("Min", ("minCardinality", "minQualifiedCardinality")),
        ("Max", ("maxCardinality", "maxQualifiedCardinality")),
        ("Exact", ("cardinality", "qualifiedCardinality")),
    )
    for name in names
}
_RESTRICTIONS = {*_CARDINALITIES, *map(owl, ("someValuesFrom", "allValuesFrom", "hasValue", "hasSelf"))}
_CONSTRUCTORS = _RESTRICTIONS | {
    *map(owl, ("intersectionOf", "unionOf", "complementOf", "oneOf", "datatypeComplementOf", "withRestrictions"))
}
_AXIOM_PREDICATES = {
    *map(rdfs, ("subClassOf", "subPropertyOf", "domain", "range")),
    *map(owl, ("equivalentClass", "disjointWith", "disjointUnionOf", "hasKey", "assertionProperty")),
    *map(owl, ("equivalentProperty", "propertyDisjointWith", "inverseOf", "propertyChainAxiom")),
    swrl("head"),
}
# Read as parts of something else, or with no logical meaning.
_SILENT_PREDICATES = {
    *map(rdf, ("first", "rest")),
    *map(owl, ("onProperty", "onClass", "onDataRange", "onDatatype", "members", "distinctMembers")),
    *map(owl, ("sourceIndividual", "targetIndividual", "targetValue", "imports", "versionIRI")),
    *map(owl, ("annotatedSource", "annotatedProperty", "annotatedTarget")),
    *map(swrl, ("body", "argument1", "argument2", "arguments", "builtin", "dataRange")),
    *map(swrl, ("classPredicate", "propertyPredicate")),
}
_SILENT_TYPES = {
    *map(rdf, ("List", "Property")),
    *map(rdfs, ("Class", "Datatype", "Resource")),
    *map(owl, ("Class", "Restriction", "DataRange", "NamedIndividual", "Ontology", "Axiom", "Annotation")),
    *map(owl, ("ObjectProperty", "DatatypeProperty", "AnnotationProperty", "OntologyProperty")),
    *map(owl, ("DeprecatedClass", "DeprecatedProperty", "NegativePropertyAssertion")),
    *map(swrl, ("Imp", "Variable", "AtomList", "Builtin", "BuiltinAtom", "ClassAtom", "DataRangeAtom")),
    *map(swrl, ("IndividualPropertyAtom", "DatavaluedPropertyAtom", "SameIndividualAtom", "DifferentIndividualsAtom")),
}
_CHARACTERISTICS = {owl(name + "Property"): name + "ObjectProperty" for name in CHARACTERISTICS}


def _unordered(name: str, operands: Iterable[Expression]) -> Node:
    return (name, *sorted(operands, key=repr))


class AxiomReader:
    """`axioms` are those that the graph states. `unread` has each triple that should have made one, and why not."""

    def __init__(self, graph: SchemaGraph, kinds: Mapping[Term, str]) -> None:
        self._graph = graph
        self._kinds = kinds
        self._depth = self._size = 0
        self.axioms: set[Node] = set()
        self.unread: list[tuple[Triple, str]] = []
        for predicate, pairs in list(graph.pairs.items()):
            check_time()
            if predicate in _SILENT_PREDICATES or not (predicate == TYPE or is_structural(predicate)):
                continue
            for subject, value in pairs:
                self._size = 0
                try:
                    if axiom := self._axiom(subject, predicate, value):
                        self.axioms.add(axiom)
                except MalformedError as error:
                    self.unread.append(((subject, predicate, value), str(error)))

    def _axiom(self, subject: Term, predicate: Term, value: Term) -> Node | None:
        graph = self._graph
        if predicate == TYPE:
            return self._typing(subject, value)
        if predicate in _CONSTRUCTORS:
            if is_blank(subject):
                return None
            if graph.is_data_range(subject):
                return "DatatypeDefinition", subject, self._built_range(subject, predicate, value)
            return "EquivalentClasses", subject, self._built_class(subject, predicate, value)
        match local_name(predicate) if predicate in _AXIOM_PREDICATES else None:
            case "subClassOf":
                return "SubClassOf", self._class(subject), self._class(value)
            case "equivalentClass" if graph.is_data_range(subject) or graph.is_data_range(value):
                name, meaning = (subject, value) if is_iri(subject) else (value, subject)
                return "DatatypeDefinition", name, self._range(meaning)
            case "equivalentClass":
                return _unordered("EquivalentClasses", map(self._class, (subject, value)))
            case "disjointWith":
                return _unordered("DisjointClasses", map(self._class, (subject, value)))
            case "disjointUnionOf":
                return "DisjointUnion", self._class(subject), *map(self._class, graph.items(value))
            case "hasKey":
                keys = graph.items(value)
                objects = (self._role(key) for key in keys if self._kinds.get(key) != DATA)
                data = (key for key in keys if self._kinds.get(key) == DATA)
                return "HasKey", self._class(subject), _unordered("ObjectKeys", objects), _unordered("DataKeys", data)
            case "assertionProperty":
                source = self._individual(graph.one(subject, owl("sourceIndividual")))
                if self._kinds.get(value) == DATA:
                    target = self._literal(graph.one(subject, owl("targetValue")))
                    return "NegativeDataPropertyAssertion", value, source, target
                target = self._individual(graph.one(subject, owl("targetIndividual")))
                return "NegativeObjectPropertyAssertion", self._role(value), source, target
            case "head":
                body = map(self._atom, graph.items(graph.one(subject, swrl("body"))))
                head = list(map(self._atom, graph.items(value)))
                if any(atom[0] == "BuiltInAtom" for atom in head):
                    raise MalformedError("a SWRL rule concludes a built-in")
                return "DLSafeRule", ("Body", *body), ("Head", *head)
            case None:
                raise MalformedError("OWL 2 gives it no meaning")
            case name:
                return self._property_axiom(name, subject, value)

    def _property_axiom(self, name: str, subject: Term, value: Term) -> Node | None:
        if name == "inverseOf":
            return (
                None if is_blank(subject) else _unordered("InverseObjectProperties", map(self._role, (subject, value)))
            )
        if name == "propertyChainAxiom":
            if not (roles := self._graph.items(value)):
                raise MalformedError("the chain is empty")
            return "SubObjectPropertyOf", ("ObjectPropertyChain", *map(self._role, roles)), self._role(subject)
        if self._kinds.get(subject) == ANNOTATION and name in ("domain", "range", "subPropertyOf"):
            return None
        kind, read = self._reader_for(subject)
        match name:
            case "domain":
                return f"{kind}PropertyDomain", read(subject), self._class(value)
            case "range":
                return f"{kind}PropertyRange", read(subject), self._filler(kind, value)
            case "subPropertyOf":
                return f"Sub{kind}PropertyOf", read(subject), read(value)
            case "equivalentProperty":
                return _unordered(f"Equivalent{kind}Properties", map(read, (subject, value)))
            case _:
                return _unordered(f"Disjoint{kind}Properties", map(read, (subject, value)))

    def _typing(self, subject: Term, value: Term) -> Node | None:
        if value in _SILENT_TYPES or (is_iri(value) and not is_structural(value)):
            return None
        if value in _CHARACTERISTICS:
            return _CHARACTERISTICS[value], self._role(subject)
        if value == owl("FunctionalProperty"):
            kind, read = self._reader_for(subject)
            return f"Functional{kind}Property", read(subject)
        if value not in map(owl, ("AllDifferent", "AllDisjointClasses", "AllDisjointProperties")):
            if is_iri(value):
                raise MalformedError("OWL 2 gives it no meaning")
            return "ClassAssertion", self._class(value), subject
        members = self._graph.items(self._graph.members(subject))
        if len(members) < 2:
            return None
        if value == owl("AllDifferent"):
            return _unordered("DifferentIndividuals", map(self._individual, members))
        if value == owl("AllDisjointClasses"):
            return _unordered("DisjointClasses", map(self._class, members))
        kind, read = self._reader_for(members[0])
        return _unordered(f"Disjoint{kind}Properties", map(read, members))

    def _reader_for(self, role: Term) -> tuple[str, Callable[[Term], Expression]]:
        return ("Data", self._data_property) if self._kinds.get(role) == DATA else ("Object", self._role)

    def _role(self, node: Term) -> Expression:
        if is_blank(node):
            with self._nested():
                return inverse(self._role(self._graph.one(node, owl("inverseOf"))))
        if self._kinds.get(node) != OBJECT:
            raise MalformedError(f"{node} is not an object property")
        return node

    def _data_property(self, node: Term) -> Term:
        if self._kinds.get(node) != DATA:
            raise MalformedError(f"{node} is not a data property")
        return node

    def _individual(self, node: Term) -> Term:
        if is_literal(node):
            raise MalformedError(f"{node} is not an individual")
        return node

    def _literal(self, node: Term) -> Term:
        if not is_literal(node) or value_of(node) is None:
            raise MalformedError(f"{node} is not a well-typed literal")
        return node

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

    def _constructors(self, node: Term) -> list[tuple[Term, Term]]:
        about = self._graph.nodes.get(node, {})
        return [(predicate, value) for predicate in about if predicate in _CONSTRUCTORS for value in about[predicate]]

    def _filler(self, kind: str, node: Term) -> Expression:
        return self._range(node) if kind == "Data" else self._class(node)

    def _class(self, node: Term) -> Expression:
        if self._graph.is_data_range(node):
            raise MalformedError(f"{node} is not a class")
        if is_iri(node):
            return THING if node == rdfs("Resource") else node
        with self._nested():
            built = [self._built_class(node, *constructor) for constructor in self._constructors(node)]
        if not built and (node not in self._graph.classes or self._graph.values(node, owl("onProperty"))):
            raise MalformedError("a class expression is incomplete")
        # OWL 1 files put a least and a greatest cardinality on one node.
        return node if not built else built[0] if len(built) == 1 else _unordered("ObjectIntersectionOf", built)

    def _built_class(self, node: Term, predicate: Term, value: Term) -> Node:
        if predicate in _RESTRICTIONS:
            return self._restriction(node, predicate, value)
        match local_name(predicate):
            case "intersectionOf":
                return _unordered("ObjectIntersectionOf", map(self._class, self._graph.items(value)))
            case "unionOf":
                return _unordered("ObjectUnionOf", map(self._class, self._graph.items(value)))
            case "oneOf":
                return _unordered("ObjectOneOf", map(self._individual, self._graph.items(value)))
            case _:
                return "ObjectComplementOf", self._class(value)

    def _restriction(self, node: Term, predicate: Term, value: Term) -> Node:
        name = self._graph.one(node, owl("onProperty"))
        kind, read = self._reader_for(name)
        if predicate in _CARDINALITIES:
            number = literal_parts(self._literal(value)).text.strip().removeprefix("+")
            if not (number.isascii() and number.isdigit() and len(number) < 10):
                raise MalformedError(f"{value} is not a cardinality")
            fillers = self._graph.values(node, owl("onClass")) + self._graph.values(node, owl("onDataRange"))
            if len(fillers) > 1:
                raise MalformedError("a cardinality has several fillers")
            filler = self._filler(kind, fillers[0]) if fillers else LITERAL if kind == "Data" else THING
            return f"{kind}{_CARDINALITIES[predicate]}Cardinality", str(int(number)), read(name), filler
        match local_name(predicate):
            case "someValuesFrom":
                return f"{kind}SomeValuesFrom", read(name), self._filler(kind, value)
            case "allValuesFrom":
                return f"{kind}AllValuesFrom", read(name), self._filler(kind, value)
            case "hasValue":
                return (
                    f"{kind}HasValue",
                    read(name),
                    self._literal(value) if kind == "Data" else self._individual(value),
                )
            case _:
                if literal_parts(self._literal(value)).text not in ("true", "1"):
                    raise MalformedError(f"{predicate} must be true")
                return "ObjectHasSelf", self._role(name)

    def _range(self, node: Term) -> Expression:
        if is_iri(node):
            return LITERAL if node == rdfs("Resource") else node
        constructors = self._constructors(node)
        if len(constructors) != 1:
            raise MalformedError("a data range is incomplete or ambiguous")
        with self._nested():
            return self._built_range(node, *constructors[0])

    def _built_range(self, node: Term, predicate: Term, value: Term) -> Node:
        graph = self._graph
        match local_name(predicate):
            case "intersectionOf":
                return _unordered("DataIntersectionOf", map(self._range, graph.items(value)))
            case "unionOf":
                return _unordered("DataUnionOf", map(self._range, graph.items(value)))
            case "oneOf":
                return _unordered("DataOneOf", map(self._literal, graph.items(value)))
            case "datatypeComplementOf" | "complementOf":
                return "DataComplementOf", self._range(value)
            case "withRestrictions":
                facets = [
                    ("Facet", facet, self._literal(bound))
                    for item in graph.items(value)
                    for facet, bounds in graph.nodes.get(item, {}).items()
                    if facet != TYPE
                    for bound in bounds
                ]
                return "DatatypeRestriction", self._range(graph.one(node, owl("onDatatype"))), *sorted(facets)
        raise MalformedError("a restriction is not a data range")

    def _atom(self, node: Term) -> Node:
        def part(name: str) -> Term:
            return self._graph.one(node, swrl(name))

        def argument(term: Term, read: Callable[[Term], Term] = self._individual) -> Expression:
            return ("Variable", term) if term in self._graph.typed[swrl("Variable")] else read(term)

        about = self._graph.nodes.get(node, {})
        if swrl("builtin") in about:
            if not part("builtin").startswith(f"<{SWRL_BUILT_INS}"):
                raise MalformedError(f"{part('builtin')} is not one of SWRL's built-ins")
            values = self._graph.items(part("arguments"))
            return "BuiltInAtom", part("builtin"), *(argument(value, self._literal) for value in values)
        if swrl("dataRange") in about:
            return "DataRangeAtom", self._range(part("dataRange")), argument(part("argument1"), self._literal)
        first = argument(part("argument1"))
        if swrl("classPredicate") in about:
            return "ClassAtom", self._class(part("classPredicate")), first
        for name in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            if node in self._graph.typed[swrl(name)]:
                return name, first, argument(part("argument2"))
        kind, read = self._reader_for(part("propertyPredicate"))
        second = argument(part("argument2"), self._literal if kind == "Data" else self._individual)
        return f"{kind}PropertyAtom", read(part("propertyPredicate")), first, second
