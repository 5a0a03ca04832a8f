"""Reading RDF/XML.

pyoxigraph's reader of this syntax gives no line for an error, and refuses or misreads valid XML: a comment or CDATA
in a literal, CRLF, single-quoted entities. This one also says which element states each triple, for the editor.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed, checked_iri
from owl_aic.documents.syntaxes.xml_tree import Element, parse_xml
from owl_aic.model.iris import ABSOLUTE, resolve
from owl_aic.model.terms import RDF, TYPE, Term, Triple, literal, rdf
from owl_aic.owl.vocabulary import FIRST, NIL, REST

ROOT, DESCRIPTION, LI = rdf("RDF"), rdf("Description"), rdf("li")
_KEYWORDS = ("about", "ID", "nodeID", "resource", "datatype", "parseType")
_ABOUT, _ID, _NODE_ID, _RESOURCE, _DATATYPE, _PARSE_TYPE = _SYNTAX = tuple(map(rdf, _KEYWORDS))
_UNPREFIXED = {name: rdf(name) for name in (*_KEYWORDS, "type")}  # as old files write them
_NEVER_A_NAME = frozenset({*_SYNTAX, ROOT, rdf("aboutEach"), rdf("aboutEachPrefix"), rdf("bagID")})


class Way(Enum):
    """How an element states a triple."""

    TAG = auto()  # a node's type, by its name
    ATTRIBUTE = auto()
    PROPERTY = auto()  # a property element
    IMPLIED = auto()  # the cells of a collection and the reification of rdf:ID, by their property element


class Stating(NamedTuple):
    """A triple, and how and where the text states it."""

    triple: Triple
    way: Way
    element: Element
    attribute: str = ""


@dataclass
class ParsedRdfXml(Parsed):
    starts: Sequence[int] = ()  # of the top-level elements
    has_typed_nodes: bool = False  # among them


def parse(source: Source) -> Parsed:
    reader = Reader(source)
    root = reader.read()
    prefixes = {prefix: iri for prefix, iri in root.scope.namespaces.items() if prefix != "xml" and iri}
    return ParsedRdfXml(
        reader.triples, reader.blanks, prefixes, reader.offsets, starts=reader.starts, has_typed_nodes=reader.is_typed
    )


class Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.triples: list[Triple] = []
        self.offsets = array("q")
        self.starts = array("q")
        self.is_typed = False
        self.blanks = Blanks(source.text)
        self._terms: dict[Term, Term] = {}
        self._pending: list[tuple[Element, Term]] = []  # a stack in place of recursion, since lists nest deep

    def read(self) -> Element:
        root = parse_xml(self.source, self._visit)
        if not self.is_wrapper(root):
            self.top_level(root)
        elif root.text.strip():
            raise self.source.error("there is text between the elements of rdf:RDF", self._find(root.text, root))
        return root

    def is_wrapper(self, root: Element) -> bool:
        """Whether the root is `rdf:RDF`. A document with one node may do without it."""
        if root.scope.expand(root.tag) == ROOT[1:-1]:
            return True
        if RDF not in root.scope.namespaces.values():
            message = f"this is XML, but neither RDF/XML nor OWL/XML: its root <{root.tag}> declares no RDF namespace"
            raise self.source.error(message, root.start)
        return False

    def _visit(self, root: Element, element: Element) -> bool:
        if root.scope.names.get(root.tag) != ROOT:
            if not self.is_wrapper(root):
                return True
            self.name(root.tag, root)
        self.top_level(element)
        return False

    def top_level(self, element: Element) -> None:
        self.starts.append(element.start)
        self.is_typed = self.is_typed or self.name(element.tag, element) != DESCRIPTION
        self._node(element)
        while self._pending:
            self._properties(*self._pending.pop())

    def state(self, triple: Triple, way: Way, element: Element, attribute: str = "") -> None:
        self.triples.append(triple)
        self.offsets.append(element.start)

    def describes(self, element: Element, subject: Term) -> None:
        """Hears of each element whose children are the properties of a subject."""
        self._pending.append((element, subject))

    def name(self, name: str, element: Element) -> Term:
        scope = element.scope
        if name not in scope.names:
            if (iri := scope.expand(name)) is None:
                problem = f"the prefix of {name} is not declared" if ":" in name else f"{name} has no namespace"
                raise self.source.error(problem, element.start)
            scope.names[name] = self._iri(iri if ABSOLUTE.match(iri) else resolve(iri, scope.base), element)
        return scope.names[name]

    def _iri(self, iri: str, element: Element) -> Term:
        term = checked_iri(iri, self.source, element.start)
        return self._terms.setdefault(term, term)

    def _reference(self, text: str, element: Element) -> Term:
        known = element.scope.references
        if text not in known:
            known[text] = self._iri(resolve(text.strip(), element.scope.base), element)
        return known[text]

    def _literal(self, text: str, datatype: str | None, element: Element) -> Term:
        term = literal(text, datatype) if datatype else literal(text, language=element.scope.language)
        return self._terms.setdefault(term, term)

    def _find(self, text: str, element: Element) -> int:
        return max(self.source.text.find(text.split()[0], element.start), element.start)

    def _attributes(self, element: Element) -> tuple[dict[Term, str], list[tuple[str, Term]]]:
        """The values of RDF's own attributes, and the names of those that are properties."""
        own, properties = {}, []
        for name, value in element.attributes.items():
            if ":" in name:
                term = element.scope.names.get(name) or self.name(name, element)
            elif (term := _UNPREFIXED.get(name, "")) == "":
                raise self.source.error(f"the attribute {name} needs a prefix", element.start)
            if term in _NEVER_A_NAME:
                own[term] = value
            else:
                properties.append((name, term))
        return own, properties

    def _check_used(self, own: dict[Term, str], element: Element) -> None:
        for term in own:
            raise self.source.error(
                f"rdf:{term[len(RDF) + 1 : -1]} cannot be used on <{element.tag}> here", element.start
            )

    def _blank(self, label: str) -> Term:
        node = self.blanks.labelled(label)
        return self._terms.setdefault(node, node)

    def _node(self, element: Element) -> Term:
        kind = self.name(element.tag, element)
        if kind in _NEVER_A_NAME or kind == LI:
            raise self.source.error(f"<{element.tag}> cannot describe a resource", element.start)
        own, properties = self._attributes(element)
        if _ABOUT in own:
            subject = self._reference(own.pop(_ABOUT), element)
        elif _ID in own:
            subject = self._reference("#" + own.pop(_ID), element)
        else:
            subject = self._blank(own.pop(_NODE_ID)) if _NODE_ID in own else self.blanks.fresh()
        self._check_used(own, element)
        if kind != DESCRIPTION:
            self.state((subject, TYPE, kind), Way.TAG, element)
        self._state_attributes(subject, properties, element)
        self.describes(element, subject)
        return subject

    def _state_attributes(self, subject: Term, properties: list[tuple[str, Term]], element: Element) -> None:
        for name, predicate in properties:
            text = element.attributes[name]
            value = self._reference(text, element) if predicate == TYPE else self._literal(text, None, element)
            self.state((subject, predicate, value), Way.ATTRIBUTE, element, name)

    def _properties(self, parent: Element, subject: Term) -> None:
        if parent.text.strip():
            message = f"<{parent.tag}> describes a resource, so it holds property elements and not text"
            raise self.source.error(message, self._find(parent.text, parent))
        members = 0
        for element in parent.children:
            predicate = element.scope.names.get(element.tag) or self.name(element.tag, element)
            if predicate == LI:
                members += 1
                predicate = self._iri(f"{RDF}_{members}", element)
            elif predicate in _NEVER_A_NAME or predicate == DESCRIPTION:
                raise self.source.error(f"<{element.tag}> cannot be a property", element.start)
            own, properties = self._attributes(element)
            statement = own.pop(_ID, None)
            triple = subject, predicate, self._value(element, own, properties)
            if own:
                self._check_used(own, element)
            self.state(triple, Way.PROPERTY, element)
            if statement is not None:
                node = self._reference("#" + statement, element)
                self.state((node, TYPE, rdf("Statement")), Way.IMPLIED, element)
                for role, term in zip(("subject", "predicate", "object"), triple, strict=True):
                    self.state((node, rdf(role), term), Way.IMPLIED, element)

    def _value(self, element: Element, own: dict[Term, str], properties: list[tuple[str, Term]]) -> Term:
        """The object of a property element. The attributes that it uses are taken out of `own`."""
        children = element.children
        if _PARSE_TYPE in own and not properties:
            return self._parsed_value(element, own.pop(_PARSE_TYPE))
        if not (children or properties or _RESOURCE in own or _NODE_ID in own):
            datatype = self._reference(own.pop(_DATATYPE), element)[1:-1] if _DATATYPE in own else None
            return self._literal(element.text, datatype, element)
        if element.text.strip() or len(children) > 1 or (children and properties):
            hint = 'for markup, add rdf:parseType="Literal"'
            message = f"<{element.tag}> must hold one value: text, one element or rdf:resource ({hint})"
            raise self.source.error(message, element.start)
        if children:
            return self._node(children[0])
        if _RESOURCE in own:
            value = self._reference(own.pop(_RESOURCE), element)
        else:
            value = self._blank(own.pop(_NODE_ID)) if _NODE_ID in own else self.blanks.fresh()
        if properties:
            self._state_attributes(value, properties, element)
        return value

    def _parsed_value(self, element: Element, parse_type: str) -> Term:
        if parse_type == "Resource":
            self.describes(element, node := self.blanks.fresh())
            return node
        if parse_type != "Collection":
            return self._literal(self._markup(element), RDF + "XMLLiteral", element)
        if element.text.strip():
            raise self.source.error("a collection holds elements and not text", self._find(element.text, element))
        cells = [*(self.blanks.fresh() for _ in element.children), NIL]
        for cell, child, rest in zip(cells, element.children, cells[1:], strict=False):
            self.state((cell, FIRST, self._node(child)), Way.IMPLIED, element)
            self.state((cell, REST, rest), Way.IMPLIED, element)
        return cells[0]

    def _markup(self, element: Element) -> str:
        """An element's content as canonical XML, which declares the namespaces that it uses."""
        from xml.etree.ElementTree import ParseError, canonicalize
        from xml.sax.saxutils import quoteattr

        if not (spans := element.spans(self.source.text)):
            raise self.source.error("an XML literal cannot come out of an entity", element.start)
        scope = element.scope
        entities = "".join(
            f"<!ENTITY {name} {quoteattr(value).replace('&amp;', '&')}>" for name, value in scope.entities.items()
        )
        attributes = {f"xmlns:{prefix}" if prefix else "xmlns": iri for prefix, iri in scope.namespaces.items()}
        namespaces = "".join(f" {name}={quoteattr(iri)}" for name, iri in attributes.items())
        content = self.source.text[spans[0] : spans[1]]
        wrapped = f'<!DOCTYPE _ [{entities}]><_:_ xmlns:_="urn:owl-aic:wrapper"{namespaces}>{content}</_:_>'
        try:
            canonical = canonicalize(wrapped, with_comments=True)
        except (ParseError, ValueError) as error:
            raise self.source.error(f"this XML literal is not well-formed: {error}", element.start) from None
        return canonical[canonical.index(">") + 1 : canonical.rindex("<")]
