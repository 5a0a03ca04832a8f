"""A whole graph as axioms, for writing OWL's own syntaxes. A triple that fits none is an error, never dropped."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from owl_aic.model.errors import WriteError
from owl_aic.model.terms import (
    DIFFERENT_FROM,
    SAME_AS,
    TYPE,
    XSD,
    Term,
    Triple,
    is_blank,
    is_iri,
    is_literal,
    owl,
    rdf,
    rdfs,
    swrl,
)
from owl_aic.owl import vocabulary
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.kinds import property_kinds
from owl_aic.owl.reading import CONSTRUCTORS, AxiomReader, MeaninglessError
from owl_aic.owl.tree import Axiom, AxiomDocument, Expression, MalformedError, Node, check
from owl_aic.owl.vocabulary import ANNOTATION, DECLARATIONS, INDIVIDUAL, ONTOLOGY, SOURCE, VERSION_IRI

_DECLARED = {own_type: kind for kind, own_type in DECLARATIONS.items()}
_NOT_INDIVIDUALS = {*_DECLARED, ONTOLOGY, rdfs("Class"), rdf("Property")} - {DECLARATIONS[INDIVIDUAL]}
_GROUPS = {names.of_more for names in vocabulary.DISJOINT.values()}
_BETWEEN_INDIVIDUALS = {SAME_AS: "SameIndividual", DIFFERENT_FROM: "DifferentIndividuals"}
# A blank node with one of these is part of an axiom, and is read when that axiom is.
_PARTS = {vocabulary.FIRST, owl("onProperty"), owl("onDatatype"), owl("inverseOf"), swrl("argument1"), swrl("builtin")}
_PARTS |= CONSTRUCTORS
_ORDER = {"Import": 0, "Annotation": 1, "Declaration": 2}
_IDENTIFIER = "<http://purl.org/dc/terms/identifier>"
_MAX_NESTING = 10  # of annotations on annotations


def from_rdf(triples: list[Triple], annotation_properties: Collection[Term]) -> AxiomDocument:
    """`annotation_properties` are those that other documents declare. Raises WriteError."""
    with _refusing():
        reader = _GraphReader(triples, annotation_properties)
        names = reader.header()
        axioms = reader.axioms(triples)
    return AxiomDocument(names, sorted(axioms, key=lambda axiom: _ORDER.get(axiom.node.kind, len(_ORDER))))


def new_axioms(triples: list[Triple], context: list[Triple], annotation_properties: Collection[Term]) -> list[Axiom]:
    """Axioms for some triples, given the declarations of a document that they will join."""
    terms = {term for triple in triples for term in triple}
    types = [triple for triple in context if triple[1] == TYPE and triple[0] in terms]
    with _refusing():
        return _GraphReader([*types, *triples], annotation_properties).axioms(triples)


@contextmanager
def _refusing(what: str = "an axiom") -> Iterator[None]:
    try:
        yield
    except MalformedError as error:
        raise WriteError(
            f"{what} has no form in OWL's own syntaxes ({error}); Turtle, RDF/XML, N-Triples and JSON-LD can hold it"
        ) from None


def _is_a_node(triple: Triple) -> bool:
    """Whether the axiom of this main triple is a node of its own, which then carries the annotations."""
    _, predicate, value = triple
    return predicate in (swrl("head"), owl("assertionProperty")) or (predicate == TYPE and value in _GROUPS)


def _without_lone_operands(expression: Expression) -> Expression:
    """OWL 2 wants two operands or more."""
    if isinstance(expression, str):
        return expression
    args = [_without_lone_operands(argument) for argument in expression.args]
    if len(args) == 1 and expression.operator in ("IntersectionOf", "UnionOf"):
        return args[0]
    return Node(expression.kind, *args)


class _GraphReader:
    def __init__(self, triples: list[Triple], annotation_properties: Collection[Term]) -> None:
        self._graph = graph = SchemaGraph(triples)
        with_literals = {predicate for _, predicate, value in triples if is_literal(value)}
        self._kinds = property_kinds(graph, dict.fromkeys(annotation_properties, ANNOTATION), with_literals)
        self._reader = AxiomReader(graph, self._kinds)
        self._used = self._reader.used
        self._used.update((variable, TYPE, swrl("Variable")) for variable in graph.typed[swrl("Variable")])
        self._ontology: Term | None = None
        self._parts = {node for node, about in graph.nodes.items() if is_blank(node) and self._is_part(about)}
        self._blocks: dict[Triple, list[Term]] = defaultdict(list)  # the owl:Axiom nodes about each triple
        for node, source in graph.pairs[SOURCE]:
            predicate, target = graph.one(node, vocabulary.PROPERTY), graph.one(node, vocabulary.TARGET)
            self._parts.add(node)
            self._blocks[source, predicate, target].append(node)
            self._used.update((node, TYPE, own_type) for own_type in (owl("Axiom"), owl("Annotation")))
            self._used.add((node, SOURCE, graph.one(node, SOURCE)))
            self._used.update([(node, vocabulary.PROPERTY, predicate), (node, vocabulary.TARGET, target)])

    @staticmethod
    def _is_part(about: dict[Term, list[Term]]) -> bool:
        return any(predicate in _PARTS or predicate.startswith(XSD, 1) for predicate in about)

    def header(self) -> list[Term]:
        graph = self._graph
        found = [node for node, own_type in graph.pairs[TYPE] if own_type == ONTOLOGY]
        if not found:
            return []
        self._ontology = node = max(found, key=lambda node: len(graph.nodes[node]))
        self._used.add((node, TYPE, ONTOLOGY))
        if is_blank(node):
            return []
        if not graph.values(node, VERSION_IRI):
            return [node]
        version = graph.one(node, VERSION_IRI)
        self._used.add((node, VERSION_IRI, version))
        return [node, version]

    def axioms(self, triples: list[Triple]) -> list[Axiom]:
        stated = dict.fromkeys([*triples, *self._blocks])  # an owl:Axiom block states its triple too
        # The axioms of the schema come first, since only then is it known which triples are their parts.
        schema = {triple: self._schema_axiom(triple) for triple in stated}
        axioms = [self._as_node(triple, node) for triple, node in schema.items() if node and _is_a_node(triple)]
        found: list[tuple[Triple, Axiom]] = []
        for triple, node in schema.items():
            if node is None and triple not in self._used and triple[0] not in self._parts:
                node = self._plain_axiom(*triple)
            elif node is None or _is_a_node(triple):
                continue
            self._used.add(triple)
            found += [(triple, Axiom(node, annotations)) for annotations in self._annotations_of(triple)]
        axioms += self._joined(found) + self._loose(triples)
        for axiom in axioms:
            check(axiom.node)
        return axioms

    def _schema_axiom(self, triple: Triple) -> Node | None:
        with _refusing(" ".join(triple)), suppress(MeaninglessError):  # such a triple can be kept as an annotation
            if node := self._reader.axiom(triple):
                node = Node(node.kind, *map(_without_lone_operands, node.args))
                check(node)
                return node
        return None

    def _as_node(self, triple: Triple, node: Node) -> Axiom:
        subject = triple[0]
        self._used.add(triple)
        # What is said of a class that doubles as an axiom stays with the class.
        is_entity = not _NOT_INDIVIDUALS.isdisjoint(self._graph.values(subject, TYPE))
        annotations = [] if is_entity else self._annotations_on(subject)
        if is_iri(subject):  # these syntaxes cannot name an axiom
            annotations.append(Axiom(Node("Annotation", _IDENTIFIER, subject)))
        return Axiom(node, annotations)

    def _plain_axiom(self, subject: Term, predicate: Term, value: Term) -> Node:
        if predicate == TYPE:
            if value in _DECLARED and is_iri(subject):
                return Node("Declaration", Node(_DECLARED[value], subject))
            return Node("ClassAssertion", value, subject)
        if predicate in _BETWEEN_INDIVIDUALS:
            return Node(_BETWEEN_INDIVIDUALS[predicate], subject, value)
        if subject == self._ontology:
            return Node("Import", value) if predicate == vocabulary.IMPORTS else Node("Annotation", predicate, value)
        kind = self._kinds.get(predicate)
        if kind == ANNOTATION or (kind is None and vocabulary.is_reserved(predicate)):
            return Node("AnnotationAssertion", predicate, subject, value)
        family = "Data" if is_literal(value) else "Object"
        return Node(f"{family}PropertyAssertion", predicate, subject, value)

    def _joined(self, found: list[tuple[Triple, Axiom]]) -> list[Axiom]:
        """Make one axiom of a chain of equivalences that runs through an expression, which is then written once."""
        links = [number for number, (_, axiom) in enumerate(found) if axiom.node.kind.startswith("Equivalent")]
        subjects = {number: found[number][0][0] for number in links}
        onward = {subject: number for number, subject in subjects.items() if subject in self._parts}
        axioms = {number: axiom for number, (_, axiom) in enumerate(found)}
        for number in sorted(links, key=lambda number: subjects[number] in self._parts):
            (subject, _, last), axiom = found[number]
            onward.pop(subject, None)
            while number in axioms and last in onward:
                following = onward.pop(last)
                (_, _, last), link = found[following]
                if link.annotations != axiom.annotations:
                    break
                axioms[number] = axiom = Axiom(Node(*axiom.node, link.node.args[1]), axiom.annotations)
                del axioms[following]
        return list(axioms.values())

    def _loose(self, triples: list[Triple]) -> list[Axiom]:
        """Structure that no axiom uses, such as a list of authors, as annotations on anonymous individuals."""
        in_axioms = {subject for subject, _, _ in self._used if subject in self._parts}
        axioms = []
        for triple in dict.fromkeys(triple for triple in triples if triple not in self._used):
            subject, predicate, value = triple
            with _refusing(" ".join(triple)):
                if not in_axioms.isdisjoint(triple):
                    raise MalformedError("it is about a part of an axiom")
            axioms.append(Axiom(Node("AnnotationAssertion", predicate, subject, value)))
        return axioms

    def _annotations_of(self, triple: Triple, depth: int = 0) -> Iterator[list[Axiom]]:
        """A triple's annotations, once for each block that is about it."""
        if triple not in self._blocks or depth > _MAX_NESTING:
            yield []
        else:
            yield from (self._annotations_on(block, depth + 1) for block in self._blocks[triple])

    def _annotations_on(self, node: Term, depth: int = 0) -> list[Axiom]:
        annotations = []
        for predicate, values in self._graph.nodes[node].items():
            for value in values:
                triple = node, predicate, value
                if predicate != TYPE and triple not in self._used:
                    self._used.add(triple)
                    annotation = Node("Annotation", predicate, value)
                    annotations += [Axiom(annotation, nested) for nested in self._annotations_of(triple, depth)]
        return annotations
