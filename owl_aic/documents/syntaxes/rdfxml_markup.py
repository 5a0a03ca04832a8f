"""Triples as new RDF/XML elements."""

from __future__ import annotations

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import Blanks
from owl_aic.documents.syntaxes.xml_markup import References, Tag, declared_name, escaped, quoted
from owl_aic.documents.syntaxes.xml_tree import Scope
from owl_aic.model.terms import RDF, TYPE, XSD, Term, Triple, is_blank, is_iri, is_literal, literal_parts


class Markup:
    def __init__(self, source: Source, blanks: Blanks) -> None:
        self._newline = source.newline
        self._blanks = blanks
        self._references = References(source.text, source.base)
        self.step = "    "  # one level of indentation
        self.typed_nodes = True

    def refer(self, tag: Tag, attribute: str, term: Term) -> None:
        if is_blank(term):
            tag.add("nodeID", quoted(self._blanks.label(term)))
        else:
            tag.add(attribute, self._references(term[1:-1], tag.scope))

    def class_name(self, term: Term, scope: Scope) -> str | None:
        """The name of a typed node element for a class, if it needs no new namespace."""
        return declared_name(term[1:-1], scope.namespaces) if is_iri(term) and not term.startswith(RDF, 1) else None

    def property(self, triple: Triple, scope: Scope) -> str:
        _, predicate, value = triple
        tag = Tag(predicate[1:-1], scope)
        if not is_literal(value):
            self.refer(tag, "resource", value)
            return tag.around(None)
        text, datatype, language = literal_parts(value)
        if not language and datatype != XSD + "string":
            tag.add("datatype", self._references(datatype, scope))
        elif (language or "") != scope.language.lower():
            tag.add("xml:lang", quoted(language or ""))
        return tag.around(escaped(text))

    def node(self, subject: Term, triples: list[Triple], scope: Scope, indent: str) -> str:
        types = [t for t in triples if t[1] == TYPE and self.typed_nodes and self.class_name(t[2], scope)][:1]
        tag = Tag(types[0][2][1:-1] if types else RDF + "Description", scope)
        self.refer(tag, "about", subject)
        children = [self.property(triple, scope) for triple in triples if triple not in types]
        return tag.around(self.lines(children, indent) if children else None)

    def lines(self, children: list[str], indent: str) -> str:
        """The content of an element at this indentation, with a line for each child."""
        return "".join(self._newline + indent + self.step + child for child in children) + self._newline + indent
