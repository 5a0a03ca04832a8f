"""Triples to axioms, for writing OWL's own syntaxes. A triple that belongs to no axiom is an error, never dropped."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from owl_aic.documents.axioms import forms
from owl_aic.documents.axioms.expressions import BOOLEAN, Expressions
from owl_aic.documents.axioms.forms import Node, leaf
from owl_aic.documents.axioms.graph import Graph, inexpressible
from owl_aic.documents.axioms.to_rdf import Ontology
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import Blanks
from owl_aic.documents.vocabulary import (
    FIRST,
    IMPORTS,
    MEMBERS,
    ONTOLOGY,
    PROPERTY,
    SOURCE,
    TARGET,
    VERSION_IRI,
    is_reserved,
)
from owl_aic.model.errors import InputError
from owl_aic.model.terms import TYPE, XSD, Term, Triple, is_blank, is_iri, is_literal, owl, swrl

_KINDS = {term: kind for kind, term in forms.ENTITIES.items()}
_RELATIONS: dict[Term, dict[str, str]] = defaultdict(dict)  # by predicate, the sorts that each kind of axiom takes
for _kind, _form in (*forms.BINARY.items(), *forms.CHAINED.items(), *forms.DISJOINT.items()):
    _RELATIONS[_form[1]][_kind] = _form[0]
_GROUPS = {form[2]: form[1] for form in forms.DISJOINT.values()}
_NEGATIVE, _RULE = owl("NegativePropertyAssertion"), swrl("Imp")
_FAMILIES = {"P": "Object", "Q": "Object", "D": "Data", "A": "Annotation", "C": "Object", "R": "Data", "T": "Data"}
# A blank node with one of these is part of an axiom, and is read when that axiom is.
_PARTS = frozenset(
    {FIRST, SOURCE, owl("onProperty"), owl("onDatatype"), owl("inverseOf"), swrl("argument1"), swrl("builtin")}
    | BOOLEAN
)


def from_rdf(triples: list[Triple], annotation_properties: Collection[Term]) -> Ontology:
    reader = _Reader(triples, annotation_properties)
    ontology = Ontology(Blanks(" ".join({term for triple in triples for term in triple if is_blank(term)})))
    ontology.names = reader.header()
    axioms = reader.axioms(triples)
    first = {"Import": 0, "Annotation": 1, "Declaration": 2}
    ontology.axioms = sorted(axioms, key=lambda axiom: first.get(axiom.kind, len(first)))
    return ontology


def new_axioms(triples: list[Triple], context: list[Triple], annotation_properties: Collection[Term]) -> list[Node]:
    """Axioms for some triples, given the declarations of a document that they will join."""
    terms = {term for triple in triples for term in triple}
    types = [triple for triple in context if triple[1] == TYPE and triple[0] in terms]
    return _Reader([*types, *triples], annotation_properties).axioms(triples)


class _Reader:
    def __init__(self, triples: list[Triple], annotation_properties: Collection[Term]) -> None:
        self.graph = graph = Graph(triples, annotation_properties)
        self.expressions = Expressions(graph)
        self.ontology: Term | None = None
        self.blocks: dict[Triple, list[Term]] = defaultdict(list)
        self.parts = {node for node, about in graph.about.items() if is_blank(node) and self._is_part(about)}
        for node in [node for node, about in graph.about.items() if SOURCE in about]:
            self.parts.add(node)
            graph.take_types(node, owl("Axiom"), owl("Annotation"))
            self.blocks[graph.take(node, SOURCE), graph.take(node, PROPERTY), graph.take(node, TARGET)].append(node)

    @staticmethod
    def _is_part(about: dict[Term, list[Term]]) -> bool:
        return any(predicate in _PARTS or predicate.startswith(XSD, 1) for predicate in about)

    def header(self) -> list[Term]:
        graph = self.graph
        found = [node for node in graph.about if graph.is_a(node, ONTOLOGY)]
        if not found:
            return []
        self.ontology = node = max(found, key=lambda node: len(graph.about[node]))
        graph.take_types(node, ONTOLOGY)
        if is_blank(node):
            return []
        return [node, graph.take(node, VERSION_IRI)] if graph.values(node, VERSION_IRI) else [node]

    def axioms(self, triples: list[Triple]) -> list[Node]:
        graph = self.graph
        groups = {s: o for s, p, o in triples if p == TYPE and (o in _GROUPS or o in (_NEGATIVE, _RULE))}
        axioms = [self._node_axiom(node, kind) for node, kind in groups.items()]
        stated: list[tuple[Triple, Node]] = []
        # An owl:Axiom block states its triple too.
        for triple in dict.fromkeys([*triples, *self.blocks]):
            if triple not in graph.read and self._is_axiom(triple):
                graph.read.add(triple)
                axiom = self._axiom(*triple)
                stated += [(triple, replace(axiom, annotations=each)) for each in self._annotations_of(triple)]
        axioms += self._joined(stated)
        graph.read.update((s, p, o) for s, p, o in triples if p == TYPE and o == swrl("Variable"))
        axioms += self._loose(triples)
        try:
            return [forms.checked(axiom, Source("", "", "")) for axiom in axioms]
        except InputError as error:
            raise inexpressible(f"an axiom that is not well-formed ({error.message})") from None

    def _joined(self, stated: list[tuple[Triple, Node]]) -> list[Node]:
        """Make one axiom of a chain of equivalences that runs through an expression, which is then written once."""
        links = [(triple, axiom) for triple, axiom in stated if axiom.kind in forms.CHAINED]
        onward = {triple[0]: (triple, axiom) for triple, axiom in links if triple[0] in self.parts}
        merged: set[int] = set()
        for triple, axiom in sorted(links, key=lambda link: link[0][0] in self.parts):
            onward.pop(triple[0], None)
            while id(axiom) not in merged and triple[2] in onward:
                triple, following = onward.pop(triple[2])
                if following.annotations != axiom.annotations:
                    break
                axiom.args = [*axiom.args, following.args[1]]
                merged.add(id(following))
        return [axiom for _, axiom in stated if id(axiom) not in merged]

    def _loose(self, triples: list[Triple]) -> list[Node]:
        """Structure that no axiom uses, such as a list of authors, as annotations on anonymous individuals."""
        used = {subject for subject, _, _ in self.graph.read if subject in self.parts}
        axioms = []
        for triple in dict.fromkeys(triple for triple in triples if triple not in self.graph.read):
            if not used.isdisjoint(triple):
                raise inexpressible(f"the triple {' '.join(triple)}")
            axioms.append(Node("AnnotationAssertion", [leaf(triple[1]), leaf(triple[0]), leaf(triple[2])]))
        return axioms

    def _is_axiom(self, triple: Triple) -> bool:
        subject, predicate, value = triple
        if subject in self.parts:  # only an axiom about an expression, such as a general class inclusion
            return (
                (predicate in _RELATIONS and predicate != owl("inverseOf"))
                or predicate == owl("hasKey")
                or (predicate == TYPE and any(value == form[1] for form in forms.CHARACTERISTICS.values()))
            )
        return value != swrl("Variable")

    def _annotations_of(self, triple: Triple, depth: int = 0) -> Iterator[list[Node]]:
        """A triple's annotations, once for each block that is about it."""
        if triple not in self.blocks or depth > 10:
            yield []
        else:
            yield from (self._annotations_on(block, depth + 1) for block in self.blocks[triple])

    def _annotations_on(self, node: Term, depth: int = 0) -> list[Node]:
        about = [(node, p, value) for p, values in self.graph.about[node].items() for value in values if p != TYPE]
        unread = [triple for triple in about if triple not in self.graph.read]
        self.graph.read.update(unread)
        return [
            Node("Annotation", [leaf(triple[1]), leaf(triple[2])], annotations=nested)
            for triple in unread
            for nested in self._annotations_of(triple, depth)
        ]

    def _argument(self, term: Term, sort: str) -> Node:
        if sort in "PQDA":
            return self.expressions.property(term, _FAMILIES[sort])
        return self.expressions.expression(term, _FAMILIES[sort]) if sort in "CRT" else leaf(term)

    def _related(self, predicate: Term, terms: list[Term]) -> Node:
        """The axiom that a predicate stands for between these terms."""
        kinds = _RELATIONS[predicate]
        if "DatatypeDefinition" in kinds:
            kind = (
                "DatatypeDefinition"
                if is_iri(terms[0]) and any(map(self.graph.is_range, terms))
                else "EquivalentClasses"
            )
        else:
            family = self.graph.family(*terms)
            kind = next((kind for kind in kinds if family in kind), next(iter(kinds)))
        sorts = kinds[kind].split()
        return Node(kind, [self._argument(term, sorts[min(n, len(sorts) - 1)]) for n, term in enumerate(terms)])

    def _node_axiom(self, node: Term, kind: Term) -> Node:
        graph = self.graph
        graph.take_types(node, kind)
        if kind == _RULE:
            axiom = Node("DLSafeRule")
            for part in ("Body", "Head"):
                atoms = graph.take_list(graph.take(node, swrl(part.lower())))
                axiom.args.append(Node(part, [self.expressions.atom(atom) for atom in atoms]))
        elif kind == _NEGATIVE:
            family, role = (
                ("Data", "targetValue") if graph.values(node, owl("targetValue")) else ("Object", "targetIndividual")
            )
            predicate = self.expressions.property(graph.take(node, owl("assertionProperty")), family)
            ends = [leaf(graph.take(node, owl(end))) for end in ("sourceIndividual", role)]
            axiom = Node(f"Negative{family}PropertyAssertion", [predicate, *ends])
        else:
            link = MEMBERS[bool(graph.values(node, MEMBERS[1]))]
            axiom = self._related(_GROUPS[kind], graph.take_list(graph.take(node, link)))
        if not graph.is_schema(node):  # what is said of a class that doubles as an axiom stays with the class
            axiom.annotations = self._annotations_on(node)
        if is_iri(node):  # these syntaxes cannot name an axiom
            axiom.annotations.append(Node("Annotation", [leaf("<http://purl.org/dc/terms/identifier>"), leaf(node)]))
        return axiom

    def _axiom(self, subject: Term, predicate: Term, value: Term) -> Node:
        graph, expression, read_property = self.graph, self.expressions.expression, self.expressions.property
        if predicate == TYPE:
            return self._typing(subject, value)
        if predicate in _RELATIONS:
            return self._related(predicate, [subject, value])
        if predicate in BOOLEAN:  # OWL 1 let a named class be an expression too
            family, kind = (
                ("Data", "DatatypeDefinition") if graph.is_range(subject) else ("Object", "EquivalentClasses")
            )
            return Node(kind, [leaf(subject), self.expressions.boolean(predicate, value, family)])
        if predicate in (owl("onDatatype"), owl("withRestrictions")):
            return Node("DatatypeDefinition", [leaf(subject), self.expressions.restricted(subject)])
        if predicate == owl("propertyChainAxiom"):
            chain = Node("ObjectPropertyChain", [read_property(link) for link in graph.take_list(value)])
            return Node("SubObjectPropertyOf", [chain, read_property(subject)])
        if predicate == owl("disjointUnionOf"):
            return Node("DisjointUnion", [expression(term) for term in (subject, *graph.take_list(value))])
        if predicate == owl("hasKey"):
            keys = [
                read_property(key, "Data" if graph.family(key) == "Data" else "Object")
                for key in graph.take_list(value)
            ]
            return Node("HasKey", [expression(subject), *sorted(keys, key=lambda key: key.kind == "DataProperty")])
        if subject == self.ontology:
            return (
                Node("Import", [leaf(value)])
                if predicate == IMPORTS
                else Node("Annotation", [leaf(predicate), leaf(value)])
            )
        declared = graph.declared_family(predicate)
        if declared == "Annotation" or (not declared and is_reserved(predicate)):
            return Node("AnnotationAssertion", [leaf(predicate), leaf(subject), leaf(value)])
        kind = "DataPropertyAssertion" if is_literal(value) else "ObjectPropertyAssertion"
        return Node(kind, [leaf(predicate), leaf(subject), leaf(value)])

    def _typing(self, subject: Term, value: Term) -> Node:
        if value in _KINDS and is_iri(subject):
            return Node("Declaration", [leaf(subject, _KINDS[value])])
        kinds = [kind for kind, form in forms.CHARACTERISTICS.items() if form[1] == value]
        if kinds:
            kind = kinds[-1] if self.graph.family(subject) == "Data" else kinds[0]
            return Node(kind, [self._argument(subject, forms.CHARACTERISTICS[kind][0])])
        return Node("ClassAssertion", [self.expressions.expression(value), leaf(subject)])
