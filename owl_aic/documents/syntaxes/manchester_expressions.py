"""The expressions of Manchester syntax: descriptions, data ranges, literals, annotations and SWRL atoms."""

from __future__ import annotations

import re
from collections.abc import Callable

from owl_aic.documents.axioms.forms import Node, leaf
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.tokens import GAP, STRING, Token, Tokens
from owl_aic.model.terms import RDF, SWRL, XSD, Term, literal, owl, rdf, rdfs

_TOKEN = re.compile(
    rf"{GAP}(?:(?P<iri><(?![=\d+-])[^<>\s]*+>)|(?P<string>{STRING})|(?P<language>@[\w-]+)"
    r"|(?P<number>[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]?(?![\w:-]))"
    r'|(?P<word>(?:(?!->)[^\s()\[\]{},<>"=^@?\\]|\\.)++)|(?P<mark>\^\^|[<>]=|->|.)|(?P<end>\Z))',
    re.DOTALL,
)
RESTRICTIONS = {"some": "SomeValuesFrom", "only": "AllValuesFrom", "value": "HasValue", "Self": "HasSelf"}
RESTRICTIONS |= {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
FACETS = {"<=": "maxInclusive", "<": "maxExclusive", ">=": "minInclusive", ">": "minExclusive"}
FACETS |= {name: name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")}
FACET_TERMS = {word: f"<{XSD}{name}>" for word, name in FACETS.items()} | {"langRange": rdf("langRange")}
_SHORT_DATATYPES = ("integer", "decimal", "float", "string")
_OPERATORS = frozenset({"and", "or", "that", "o", *RESTRICTIONS})
_VARIABLES = "urn:swrl:var#"
_BUILT_INS = (
    SWRL.replace("swrl#", "swrlb#"),
    *(f"http://{host}.stanford.edu/ontologies/built-ins/" for host in ("swrl", "sqwrl")),
)


def reads_as_built_in(name: Term, arguments: int) -> bool:
    """The syntax does not mark built-ins, so they are told by the namespaces of SWRL's and Protégé's libraries."""
    return name.startswith(_BUILT_INS, 1) or arguments > 2


class Expressions(Tokens):
    """The text does not say whether a property is an object or a data property: its frame or its filler does."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, _TOKEN)
        self.data_properties: set[Term] = {owl("topDataProperty"), owl("bottomDataProperty")}
        self.datatypes: set[Term] = {rdfs("Literal"), owl("real"), owl("rational")}

    def at_keyword(self) -> bool:
        return self.token.kind == "word" and self.token.text.endswith(":") and self.token.text[0].isupper()

    def listed(self, read: Callable[[], Node], *separators: str) -> list[Node]:
        nodes = [read()]
        while self.accept(*separators or ","):
            nodes.append(read())
        return nodes

    def entity(self) -> Node:
        if self.at_keyword() or self.token.text in _OPERATORS - {"o", "value"} or self.token.text.startswith("'"):
            raise self.unexpected("a name")
        start = self.token.start
        return leaf(self.name(), start=start)

    def property(self) -> Node:
        start = self.token.start
        if not self.accept("inverse"):
            return self.entity()
        bracketed = self.accept("(")
        node = Node("ObjectInverseOf", [self.entity()], start=start)
        if bracketed:
            self.expect(")")
        return node

    def value(self) -> Node:
        """A literal, an individual or an IRI."""
        token = self.token
        if token.kind == "string":
            return leaf(self.literal(), start=token.start)
        if token.kind == "number":
            text = self.take().text
            kind = (
                "float"
                if text[-1] in "fF"
                else "double"
                if "e" in text.lower()
                else "decimal"
                if "." in text
                else "integer"
            )
            return leaf(literal(text.rstrip("fF"), XSD + kind), start=token.start)
        if self.accept("true", "false"):
            return leaf(literal(token.text, XSD + "boolean"), start=token.start)
        return self.entity()

    def annotations(self, depth: int = 0) -> list[Node]:
        self.check_depth(depth)
        return self.listed(lambda: self.annotation(depth)) if self.accept("Annotations:") else []

    def annotation(self, depth: int = 0) -> Node:
        nested, start = self.annotations(depth + 1), self.token.start
        return Node("Annotation", [self.entity(), self.value()], annotations=nested, start=start)

    def is_data(self, token: Token) -> bool:
        """Whether the expression that starts at a token is a data range or a literal."""
        while token.text in ("(", "{", "not"):
            token = self.at(token.end)
        if token.kind in ("string", "number") or token.text in (*_SHORT_DATATYPES, "true", "false"):
            return True
        if token.kind not in ("iri", "word") or token.text == "inverse" or token.text.endswith(":"):
            return False
        term = self.resolve(token)
        return term in self.datatypes or term.startswith((XSD, RDF + "PlainLiteral", RDF + "XMLLiteral"), 1)

    def description(self, family: str = "Object", depth: int = 0) -> Node:
        """A class expression, or for the family "Data" a data range."""
        self.check_depth(depth)
        start = self.token.start
        alternatives: list[Node] = []
        while not alternatives or self.accept("or"):
            parts = [self._primary(family, depth + 1)]
            while self.accept("and", "that"):
                parts.append(self._primary(family, depth + 1))
            alternatives.append(Node(f"{family}IntersectionOf", parts, start=start) if parts[1:] else parts[0])
        return Node(f"{family}UnionOf", alternatives, start=start) if alternatives[1:] else alternatives[0]

    def _primary(self, family: str, depth: int) -> Node:
        self.check_depth(depth)
        start = self.token.start
        if self.accept("not"):
            return Node(f"{family}ComplementOf", [self._primary(family, depth + 1)], start=start)
        if self.accept("("):
            node = self.description(family, depth)
            self.expect(")")
            return node
        if self.accept("{"):
            members = [] if self.token.text == "}" else self.listed(self.value)
            self.expect("}")
            return Node(f"{family}OneOf", members, start=start)
        if family == "Data":
            return self._datatype()
        if self.token.text == "inverse" or self.at(self.token.end).text in RESTRICTIONS:
            return self._restriction(depth)
        short = self.accept("Thing", "Nothing")
        return leaf(owl(short), start=start) if short else self.entity()

    def _datatype(self) -> Node:
        start, short = self.token.start, self.accept(*_SHORT_DATATYPES)
        datatype = leaf(f"<{XSD}{short}>", start=start) if short else self.entity()
        if not self.accept("["):
            return datatype
        facets = self.listed(self._facet)
        self.expect("]")
        return Node("DatatypeRestriction", [datatype, *facets], start=start)

    def _facet(self) -> Node:
        start, word = self.token.start, self.accept(*FACET_TERMS)
        return Node("FacetRestriction", [leaf(FACET_TERMS[word]) if word else self.entity(), self.value()], start=start)

    def _restriction(self, depth: int) -> Node:
        args = [predicate := self.property()]
        if not (word := self.accept(*RESTRICTIONS)):
            raise self.unexpected(" or ".join(RESTRICTIONS))
        has_filler = word != "Self"
        if word in ("min", "max", "exactly"):
            if not self.token.text.isdigit() or self.token.kind != "number":
                raise self.unexpected("a whole number")
            args.insert(0, Node("Number", term=self.take().text))
            starts_filler = self.token.kind in ("iri", "word") or self.token.text in ("(", "{")
            has_filler = starts_filler and not self.at_keyword() and self.token.text not in _OPERATORS
        is_data = predicate.term in self.data_properties or (has_filler and self.is_data(self.token))
        family = "Data" if is_data and word != "Self" else "Object"
        if has_filler:
            args.append(self.value() if word == "value" else self._primary(family, depth + 1))
        return Node(family + RESTRICTIONS[word], args, start=predicate.start)

    def atom(self) -> Node:
        start = self.token.start
        if word := self.accept("SameAs", "sameAs", "DifferentFrom", "differentFrom"):
            kind = "SameIndividualAtom" if word.lower() == "sameas" else "DifferentIndividualsAtom"
            return Node(kind, self._arguments(), start=start)
        is_range = self.is_data(self.token) and self.at(self.token.end).text not in RESTRICTIONS
        head = self._primary("Data" if is_range else "Object", 0) if self.token.text != "inverse" else self.property()
        args = self._arguments()
        if reads_as_built_in(head.term, len(args)):
            kind = "BuiltInAtom"
        elif len(args) == 1:
            kind = "DataRangeAtom" if is_range else "ClassAtom"
        else:
            is_data = head.term in self.data_properties or args[1].kind == "Literal"
            kind = "DataPropertyAtom" if is_data else "ObjectPropertyAtom"
        return Node(kind, [head, *args], start=start)

    def _arguments(self) -> list[Node]:
        self.expect("(")
        args = self.listed(self._argument)
        self.expect(")")
        return args

    def _argument(self) -> Node:
        start = self.token.start
        if not self.accept("?"):
            return self.value()
        bare = self.token.kind == "word" and self.token.text.isidentifier()
        return leaf(f"<{_VARIABLES}{self.take().text}>" if bare else self.name(), "Variable", start)
