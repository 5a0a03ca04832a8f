"""Reading OWL/XML."""

from __future__ import annotations

from owl_aic.documents import bounds
from owl_aic.documents.axioms.forms import ENTITIES, Node, checked, leaf
from owl_aic.documents.axioms.to_rdf import Ontology, to_rdf
from owl_aic.documents.iris import ABSOLUTE, resolve
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed, checked_iri
from owl_aic.documents.syntaxes.tokens import typed_literal
from owl_aic.documents.syntaxes.xml_tree import Element, parse_xml
from owl_aic.model.terms import PREFIXES, RDF, XSD, Term, literal


def parse(source: Source) -> Parsed:
    return to_rdf(Reader(source).ontology)


class Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._terms: dict[Term, Term] = {}
        self.ontology = ontology = Ontology(Blanks(source.text))
        self.root = root = parse_xml(source, self._visit, bounds.MAX_EXPRESSION_DEPTH)
        if root.text.strip():
            raise source.error("there is text between the axioms", source.text.find(root.text.split()[0], root.start))
        names = [root.attributes[name] for name in ("ontologyIRI", "versionIRI") if name in root.attributes]
        ontology.names, ontology.start = [self._iri(name, root) for name in names], root.start

    def _visit(self, root: Element, element: Element) -> bool:
        if element.tag.rpartition(":")[2] == "Prefix":
            namespace = self._iri(self._attribute(element, "IRI"), element)
            self.ontology.prefixes[self._attribute(element, "name").removesuffix(":")] = namespace[1:-1]
        else:
            self.ontology.axioms.append(checked(self._node(element), self._source))
        return False

    def _attribute(self, element: Element, name: str) -> str:
        if name not in element.attributes:
            raise self._source.error(f"<{element.tag}> lacks the attribute {name}", element.start)
        return element.attributes[name]

    def _iri(self, reference: str, element: Element) -> Term:
        known = element.scope.references
        if reference not in known:
            base, text = element.scope.base, reference.strip()
            # The OWL API cuts the base off an IRI wherever it ends, and means the two to be joined again.
            after_hash = base.endswith("#") and not ABSOLUTE.match(text) and not text.startswith("#")
            joined = after_hash or (text.startswith("/") and base != self._source.base and not base.endswith("/"))
            known[reference] = self._shared(base + text if joined else resolve(text, base), element)
        return known[reference]

    def _shared(self, iri: str, element: Element) -> Term:
        term = checked_iri(iri, self._source, element.start)
        return self._terms.setdefault(term, term)

    def _abbreviated(self, name: str, element: Element) -> Term:
        prefix, local = name.split(":", 1) if ":" in name else ("", name)
        if (namespace := self.ontology.prefixes.get(prefix, PREFIXES.get(prefix))) is None:
            raise self._source.error(f"the prefix '{prefix}:' of {name} is not declared", element.start)
        return self._shared(namespace + local, element)

    def _named(self, element: Element) -> Term:
        if "abbreviatedIRI" in element.attributes:
            return self._abbreviated(element.attributes["abbreviatedIRI"].strip(), element)
        return self._iri(self._attribute(element, "IRI"), element)

    def _literal(self, element: Element) -> Term:
        datatype = self._iri(element.attributes.get("datatypeIRI", RDF + "PlainLiteral"), element)[1:-1]
        if datatype in (RDF + "PlainLiteral", RDF + "langString"):
            return literal(element.text, language=element.scope.language)
        if datatype == XSD + "string" or not element.children:
            return typed_literal(element.text, datatype, self._source, element.start)
        raise self._source.error("a literal holds text; escape its markup", element.start)

    def _leaf(self, kind: str, element: Element) -> tuple[Term, str] | None:
        if kind in ENTITIES or kind == "Variable":
            return self._named(element), kind
        if kind == "AnonymousIndividual":
            return self.ontology.blanks.labelled(self._attribute(element, "nodeID")), kind
        if kind == "Literal":
            return self._literal(element), kind
        if kind in ("IRI", "AbbreviatedIRI"):
            return (self._iri if kind == "IRI" else self._abbreviated)(element.text.strip(), element), "IRI"
        return None

    def _node(self, element: Element) -> Node:
        kind, start = element.tag.rpartition(":")[2], element.start
        end = spans[2] if (spans := element.spans(self._source.text)) else start
        if found := self._leaf(kind, element):
            if element.children:
                raise self._source.error(f"<{element.tag}> cannot hold elements", start)
            return leaf(*found, start, end)
        node = Node(f"<{kind}>" if kind in ("Name", "Number") else kind, start=start, end=end)
        # What functional syntax gives as a first argument, these give in an attribute or as text.
        if kind == "Import":
            node.args.append(leaf(self._iri(element.text, element), start=start))
        elif element.text.strip():
            raise self._source.error(f"<{element.tag}> holds elements and not text", start)
        elif kind == "FacetRestriction":
            node.args.append(leaf(self._iri(self._attribute(element, "facet"), element), start=start))
        elif kind == "BuiltInAtom":
            node.args.append(leaf(self._named(element), start=start))
        elif kind.endswith("Cardinality"):
            number = self._attribute(element, "cardinality").strip()
            if not (number.isascii() and number.isdigit()):
                raise self._source.error(f"a cardinality is a whole number, not {number!r}", start)
            node.args.append(Node("Number", term=number, start=start))
        for inner in map(self._node, element.children):
            (node.annotations if inner.kind == "Annotation" else node.args).append(inner)
        return node
