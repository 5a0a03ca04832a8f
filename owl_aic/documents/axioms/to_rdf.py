"""Axioms to triples, by "OWL 2 Mapping to RDF Graphs" and SWRL's RDF syntax."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from owl_aic.documents.axioms import forms
from owl_aic.documents.axioms.forms import Node
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed
from owl_aic.documents.vocabulary import (
    FIRST,
    IMPORTS,
    NIL,
    ONTOLOGY,
    PROPERTY,
    REST,
    SOURCE,
    TARGET,
    VERSION_IRI,
    is_reserved,
)
from owl_aic.model.terms import TYPE, XSD, Term, Triple, literal, owl, rdfs, swrl


@dataclass
class Ontology:
    """`names` are its IRI and its version IRI, if it has them. `axioms` include its imports and annotations."""

    blanks: Blanks
    names: list[Term] = field(default_factory=list)
    axioms: list[Node] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    start: int = 0


def to_rdf(ontology: Ontology) -> Parsed:
    mapper = Mapper(ontology)
    offsets = array("q", [ontology.start]) * len(mapper.triples)
    for axiom in ontology.axioms:
        offsets.extend([axiom.start] * len(mapper.axiom(axiom)))
    # RDF has only declarations to tell these from object properties, and without one would misread them.
    stated = {triple for triple in mapper.triples if triple[1] == TYPE and triple[0] in mapper.properties}
    declarations = [(name, TYPE, forms.ENTITIES[kind]) for name, kind in mapper.properties.items()]
    implied = [triple for triple in declarations if triple not in stated and not is_reserved(triple[0])]
    return Parsed(mapper.triples, ontology.blanks, ontology.prefixes, offsets, implied)


class Mapper:
    def __init__(self, ontology: Ontology) -> None:
        self._fresh = ontology.blanks.fresh
        self._ontology = ontology.names[0] if ontology.names else self._fresh()
        self.triples: list[Triple] = [(self._ontology, TYPE, ONTOLOGY)]
        self.triples += [(self._ontology, VERSION_IRI, version) for version in ontology.names[1:]]
        self.properties: dict[Term, str] = {}  # the kinds of those whose triples do not show their kind

    def axiom(self, node: Node) -> list[Triple]:
        """Map an axiom, and return its triples."""
        first = len(self.triples)
        for triple in self._main_triples(node):
            self._annotated(triple, node.annotations, owl("Annotation" if node.kind == "Annotation" else "Axiom"))
        return self.triples[first:]

    def _annotated(self, triple: Triple, annotations: list[Node], kind: Term) -> None:
        self.triples.append(triple)
        if annotations:
            self._node(kind, zip((SOURCE, PROPERTY, TARGET), triple, strict=True), annotations)

    def _node(self, kind: Term | None, pairs: Iterable[tuple[Term, Term]], annotations: Sequence[Node] = ()) -> Term:
        node = self._fresh()
        self.triples += [(node, TYPE, kind)] if kind else []
        self.triples += [(node, predicate, value) for predicate, value in pairs]
        for annotation in annotations:
            predicate, value = map(self._term, annotation.args)
            self._annotated((node, predicate, value), annotation.annotations, owl("Annotation"))
        return node

    def _list(self, nodes: Sequence[Node], kind: Term | None = None) -> Term:
        head = NIL
        for member in reversed([self._term(node) for node in nodes]):
            head = self._node(kind, [(FIRST, member), (REST, head)])
        return head

    def _main_triples(self, node: Node) -> list[Triple]:
        """The triples that annotations would be about. An axiom that is a node of its own carries them itself."""
        kind, args, term = node.kind, node.args, self._term
        if kind == "DataPropertyAssertion":
            return [(args[1].term, args[0].term, args[2].term)]
        if kind in ("ObjectPropertyAssertion", "AnnotationAssertion"):
            predicate, subject, value = args
            while predicate.kind == "ObjectInverseOf":
                predicate, subject, value = predicate.args[0], value, subject
            return [(subject.term, term(predicate), value.term)]
        if kind == "ClassAssertion":
            return [(args[1].term, TYPE, term(args[0]))]
        if kind == "Declaration":
            return [(args[0].term, TYPE, forms.ENTITIES[args[0].kind])]
        if args[0].kind == "ObjectPropertyChain":
            return [(term(args[1]), owl("propertyChainAxiom"), self._list(args[0].args))]
        if kind in forms.BINARY:
            return [(term(args[0]), forms.BINARY[kind][1], term(args[1]))]
        if kind in forms.CHAINED:
            return [(one, forms.CHAINED[kind][1], other) for one, other in pairwise(map(term, args))]
        if kind in forms.CHARACTERISTICS:
            return [(term(args[0]), TYPE, forms.CHARACTERISTICS[kind][1])]
        if kind in forms.DISJOINT and len(args) == 2:
            return [(term(args[0]), forms.DISJOINT[kind][1], term(args[1]))]
        if kind in ("DisjointUnion", "HasKey"):
            return [(term(args[0]), owl("hasKey" if kind == "HasKey" else "disjointUnionOf"), self._list(args[1:]))]
        if kind in ("Import", "Annotation"):
            return [(self._ontology, IMPORTS if kind == "Import" else term(args[0]), args[-1].term)]
        self._node(*self._axiom_node(node), node.annotations)
        return []

    def _axiom_node(self, node: Node) -> tuple[Term, list[tuple[Term, Term]]]:
        if node.kind in forms.DISJOINT:
            return forms.DISJOINT[node.kind][2], [(owl("members"), self._list(node.args))]
        if node.kind == "DLSafeRule":
            lists = [(swrl(part.kind.lower()), self._list(part.args, swrl("AtomList"))) for part in node.args]
            return swrl("Imp"), lists
        target = "targetValue" if node.kind == "NegativeDataPropertyAssertion" else "targetIndividual"
        roles = map(owl, ("assertionProperty", "sourceIndividual", target))
        return owl("NegativePropertyAssertion"), list(zip(roles, map(self._term, node.args), strict=True))

    def _term(self, node: Node) -> Term:
        kind, args = node.kind, node.args
        if node.term:
            if kind in ("DataProperty", "AnnotationProperty"):
                self.properties[node.term] = kind
            elif kind == "Variable":
                self.triples.append((node.term, TYPE, swrl("Variable")))
            return node.term
        if kind in forms.ATOMS:
            return self._atom(node)
        if kind == "ObjectInverseOf":
            return self._node(None, [(owl("inverseOf"), self._term(args[0]))])
        if kind == "FacetRestriction":
            return self._node(None, [(args[0].term, args[1].term)])
        if kind == "DatatypeRestriction":
            facets = self._list(args[1:])
            return self._node(rdfs("Datatype"), [(owl("onDatatype"), args[0].term), (owl("withRestrictions"), facets)])
        is_data = kind.startswith("Data")
        name = kind.removeprefix("Data").removeprefix("Object")
        own_type = rdfs("Datatype") if is_data else owl("Class")
        if name in forms.LISTED:
            return self._node(own_type, [(forms.LISTED[name], self._list(args))])
        if name == "ComplementOf":
            return self._node(
                own_type, [(owl("datatypeComplementOf" if is_data else "complementOf"), self._term(args[0]))]
            )
        return self._node(owl("Restriction"), self._restriction(name, args, is_data=is_data))

    def _restriction(self, name: str, args: list[Node], *, is_data: bool) -> list[tuple[Term, Term]]:
        terms = [self._term(argument) for argument in args]
        if name in forms.FILLED:
            return [(owl("onProperty"), terms[0]), (forms.FILLED[name], terms[1])]
        if name == "HasSelf":
            return [(owl("onProperty"), terms[0]), (owl("hasSelf"), literal("true", XSD + "boolean"))]
        number, predicate, *filler = terms
        pairs = [(owl("onProperty"), predicate)]
        pairs += [(forms.COUNTED[name][bool(filler)], literal(number, XSD + "nonNegativeInteger"))]
        return pairs + [(owl("onDataRange" if is_data else "onClass"), term) for term in filler]

    def _atom(self, node: Node) -> Term:
        _, kind, role = forms.ATOMS[node.kind]
        pairs = [(swrl(role), self._term(node.args[0]))] if role else []
        arguments = node.args[len(pairs) :]
        if node.kind == "BuiltInAtom":
            pairs.append((swrl("arguments"), self._list(arguments)))
        else:
            pairs += [(swrl(f"argument{n}"), self._term(argument)) for n, argument in enumerate(arguments, 1)]
        return self._node(swrl(kind), pairs)
