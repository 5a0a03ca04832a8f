"""Axioms to triples, by "OWL 2 Mapping to RDF Graphs" and SWRL's RDF syntax."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from owl_aic.model.terms import TYPE, XSD, Term, Triple, literal, owl, rdfs, swrl
from owl_aic.owl import vocabulary
from owl_aic.owl.tree import VARIABLE, Axiom, Expression, Node, arguments
from owl_aic.owl.vocabulary import ANNOTATION, DATA, DECLARATIONS, DISJOINT, FIRST, NIL, REST

Pair = tuple[Term, Term]  # a predicate and its value

_ASSERTIONS = ("ObjectPropertyAssertion", "DataPropertyAssertion", "AnnotationAssertion")


class Mapper:
    """Adds to `triples`. `fresh` gives a new blank node at each call.

    `properties` has the kind of each property whose triples do not show it, so that RDF would need a declaration.
    """

    def __init__(self, fresh: Callable[[], Term]) -> None:
        self._fresh = fresh
        self._ontology = ""
        self.triples: list[Triple] = []
        self.properties: dict[Term, str] = {}

    def header(self, names: Sequence[Term]) -> None:
        self._ontology = names[0] if names else self._fresh()
        self.triples.append((self._ontology, TYPE, vocabulary.ONTOLOGY))
        self.triples += [(self._ontology, vocabulary.VERSION_IRI, version) for version in names[1:]]

    def axiom(self, axiom: Axiom) -> None:
        node, annotations = axiom.node, axiom.annotations
        for triple in self._main_triples(node, annotations):
            self.triples.append(triple)
            if annotations:
                self._annotate(triple, annotations, "Annotation" if node.kind == "Annotation" else "Axiom")

    def _annotate(self, triple: Triple, annotations: Sequence[Axiom], block: str) -> None:
        roles = (vocabulary.SOURCE, vocabulary.PROPERTY, vocabulary.TARGET)
        self._blank(owl(block), zip(roles, triple, strict=True), annotations)

    def _blank(self, own_type: Term | None, pairs: Iterable[Pair], annotations: Sequence[Axiom] = ()) -> Term:
        node = self._fresh()
        if own_type:
            self.triples.append((node, TYPE, own_type))
        self.triples += [(node, predicate, value) for predicate, value in pairs]
        for annotation in annotations:
            predicate, value = self._terms(annotation.node)
            self.triples.append((node, predicate, value))
            if annotation.annotations:
                self._annotate((node, predicate, value), annotation.annotations, "Annotation")
        return node

    def _list(self, members: Sequence[Term], own_type: Term | None = None) -> Term:
        head = NIL
        for member in reversed(members):
            head = self._blank(own_type, [(FIRST, member), (REST, head)])
        return head

    def _main_triples(self, node: Node, annotations: Sequence[Axiom]) -> list[Triple]:
        """The triples that annotations would be about. An axiom that is a node of its own carries them itself."""
        match node:
            case kind, predicate, subject, value if kind in _ASSERTIONS:
                while not isinstance(predicate, str):  # an inverse
                    predicate, subject, value = predicate.args[0], value, subject
                if kind == "AnnotationAssertion":
                    self.properties[predicate] = ANNOTATION
                return [(subject, predicate, value)]
            case "ClassAssertion", expression, individual:
                return [(individual, TYPE, expression if isinstance(expression, str) else self._expression(expression))]
            case "Declaration", (kind, name):
                return [(name, TYPE, DECLARATIONS[kind])]
            case "SubObjectPropertyOf", ("ObjectPropertyChain", *_) as chain, role:
                return [(self._term(role), owl("propertyChainAxiom"), self._list(self._terms(chain)))]
            case "HasKey", keyed, roles, data:
                return [(self._term(keyed), owl("hasKey"), self._list(self._terms(roles) + self._terms(data)))]
            case "DLSafeRule", body, head:
                lists = [self._list(self._terms(atoms), swrl("AtomList")) for atoms in (body, head)]
                self._blank(swrl("Imp"), zip((swrl("body"), swrl("head")), lists, strict=True), annotations)
                return []
        return self._between_terms(node.kind, self._terms(node), annotations)

    def _between_terms(self, kind: str, terms: list[Term], annotations: Sequence[Axiom]) -> list[Triple]:
        if kind in vocabulary.LINKS:
            return [(one, vocabulary.LINKS[kind], other) for one, other in pairwise(terms)]
        if kind in vocabulary.CHARACTERISTICS:
            return [(terms[0], TYPE, vocabulary.CHARACTERISTICS[kind])]
        if kind == "DisjointUnion":
            return [(terms[0], owl("disjointUnionOf"), self._list(terms[1:]))]
        if kind in ("Import", "Annotation"):
            return [(self._ontology, vocabulary.IMPORTS if kind == "Import" else terms[0], terms[-1])]
        if kind in DISJOINT and len(terms) == 2:
            return [(terms[0], DISJOINT[kind].of_two, terms[1])]
        if kind in DISJOINT:
            self._blank(DISJOINT[kind].of_more, [(owl("members"), self._list(terms))], annotations)
        else:
            target = "targetValue" if kind == "NegativeDataPropertyAssertion" else "targetIndividual"
            roles = map(owl, ("assertionProperty", "sourceIndividual", target))
            self._blank(owl("NegativePropertyAssertion"), zip(roles, terms, strict=True), annotations)
        return []

    def _terms(self, node: Node) -> list[Term]:
        """The term for each argument."""
        terms = []
        for kind, argument in arguments(node):
            if kind in (DATA, ANNOTATION):
                self.properties[argument] = kind
            terms.append(self._term(argument))
        return terms

    def _term(self, expression: Expression) -> Term:
        return expression if isinstance(expression, str) else self._expression(expression)

    def _expression(self, node: Node) -> Term:
        kind, terms = node.kind, self._terms(node)
        if kind == VARIABLE:
            self.triples.append((terms[0], TYPE, swrl("Variable")))
            return terms[0]
        if kind in vocabulary.ATOMS:
            return self._atom(kind, terms)
        if kind == "ObjectInverseOf":
            return self._blank(None, [(owl("inverseOf"), terms[0])])
        if kind == "Facet":
            return self._blank(None, [(terms[0], terms[1])])
        if kind == "DatatypeRestriction":
            facets = self._list(terms[1:])
            return self._blank(rdfs("Datatype"), [(owl("onDatatype"), terms[0]), (owl("withRestrictions"), facets)])
        is_data = node.family == "Data"
        own_type = rdfs("Datatype") if is_data else owl("Class")
        if node.operator in vocabulary.LISTED:
            return self._blank(own_type, [(vocabulary.LISTED[node.operator], self._list(terms))])
        if node.operator == "ComplementOf":
            return self._blank(own_type, [(owl("datatypeComplementOf" if is_data else "complementOf"), terms[0])])
        return self._blank(owl("Restriction"), _restriction(node, terms))

    def _atom(self, kind: str, terms: list[Term]) -> Term:
        own_type, predicate = vocabulary.ATOMS[kind]
        pairs = [(predicate, terms.pop(0))] if predicate else []
        if kind == "BuiltInAtom":
            pairs.append((swrl("arguments"), self._list(terms)))
        else:
            pairs += [(swrl(f"argument{number}"), term) for number, term in enumerate(terms, 1)]
        return self._blank(own_type, pairs)


def _restriction(node: Node, terms: list[Term]) -> list[Pair]:
    if node.operator in vocabulary.FILLED:
        return [(owl("onProperty"), terms[0]), (vocabulary.FILLED[node.operator], terms[1])]
    if node.operator == "HasSelf":
        return [(owl("onProperty"), terms[0]), (owl("hasSelf"), literal("true", XSD + "boolean"))]
    number, role, *filler = terms
    counting, bound = vocabulary.COUNTED[node.operator], literal(number, XSD + "nonNegativeInteger")
    if not filler:
        return [(owl("onProperty"), role), (counting.plain, bound)]
    link = owl("onDataRange" if node.family == "Data" else "onClass")
    return [(owl("onProperty"), role), (counting.qualified, bound), (link, filler[0])]
