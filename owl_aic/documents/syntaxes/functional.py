"""Reading OWL's functional-style syntax."""

from __future__ import annotations

import re

from owl_aic.documents.axioms.forms import ENTITIES, Node, checked, leaf
from owl_aic.documents.axioms.to_rdf import Ontology, to_rdf
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.tokens import GAP, STRING, Tokens

_TOKEN = re.compile(
    rf"{GAP}(?:(?P<opening>[A-Za-z]*{GAP}\()|(?P<iri><[^<>\r\n]*>)|(?P<string>{STRING})|(?P<language>@[\w-]+)"
    r'|(?P<word>(?:[^\s()<>"=^@\\]|\\.)++)|(?P<mark>\^\^|.)|(?P<end>\Z))',
    re.DOTALL,
)


def parse(source: Source) -> Parsed:
    return to_rdf(Reader(source).ontology())


class Reader(Tokens):
    def __init__(self, source: Source) -> None:
        super().__init__(source, _TOKEN)
        self.closing = 0  # where the ontology's last bracket is

    def ontology(self) -> Ontology:
        while self._keyword() == "Prefix":
            self.take()
            name = self.take()
            self.expect("=")
            self.declare_prefix(name)
            self.expect(")")
        if self._keyword() != "Ontology":
            raise self.unexpected("Prefix( or Ontology(")
        ontology = Ontology(self.blanks, prefixes=self.prefixes, start=self.take().start)
        while self.token.kind in ("iri", "word") and len(ontology.names) < 2:
            ontology.names.append(self.name())
        while self.token.text != ")":
            ontology.axioms.append(checked(self._node(0), self.source))
        self.closing = self.take().start
        if self.token.kind != "end":
            raise self.unexpected("nothing after the ontology's last bracket")
        return ontology

    def _keyword(self) -> str | None:
        return self.token.text[:-1].partition("#")[0].strip() if self.token.kind == "opening" else None

    def _node(self, depth: int) -> Node:
        token = self.token
        if token.kind == "iri" or (token.kind == "word" and ":" in token.text):
            return Node("AnonymousIndividual" if token.text[:2] == "_:" else "Name", [], self.name(), [], *token[2:])
        if token.kind == "string":
            return leaf(self.literal(), start=token.start, end=self.position)
        if token.text.isascii() and token.text.isdigit():
            return Node("Number", term=self.take().text, start=token.start)
        if (kind := self._keyword()) is None:
            raise self.unexpected("a prefixed name, an <IRI>, a literal or ')'")
        self.check_depth(depth)
        self.take()
        node = Node(kind, start=token.start)
        while not self.accept(")"):
            inner = self._node(depth + 1)
            (node.annotations if inner.kind == "Annotation" and not node.args else node.args).append(inner)
        node.end = self.position
        return _as_in_xml(node)


def _as_in_xml(node: Node) -> Node:
    """Reshape the few constructs whose brackets differ from OWL/XML's elements."""
    args = node.args
    if (node.kind in ENTITIES or node.kind == "Variable") and [arg.kind for arg in args] == ["Name"]:
        return leaf(args[0].term, node.kind, args[0].start, args[0].end)
    if node.kind == "HasKey" and len(args) == 3 and not args[1].kind and not args[2].kind:
        data = [leaf(key.term, "DataProperty") if key.kind == "Name" else key for key in args[2].args]
        node.args = [args[0], *args[1].args, *data]
    elif node.kind == "DatatypeRestriction":
        node.args = args[:1] + [
            Node("FacetRestriction", args[n : n + 2], start=args[n].start) for n in range(1, len(args), 2)
        ]
    elif node.kind in ENTITIES or node.kind in ("Variable", "Name", "Number", "Literal", "IRI", "AnonymousIndividual"):
        node.kind += "(...)"  # not the leaf that it is named after, and so refused wherever it stands
    return node
