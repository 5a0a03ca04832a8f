"""The names, literals, annotations and SWRL rules of a Manchester file. Its expressions have the grammar of rules'."""

from __future__ import annotations

import re
from collections.abc import Collection

from owl_aic.documents.syntaxes.tokens import TermScanner
from owl_aic.model.errors import InputError
from owl_aic.model.terms import XSD, Term, is_literal, literal, owl, xsd
from owl_aic.owl.manchester import FACETS, RESTRICTIONS
from owl_aic.owl.manchester_grammar import Grammar, Typing
from owl_aic.owl.scanner import GAP
from owl_aic.owl.tree import Axiom, Expression, Node
from owl_aic.owl.vocabulary import BOTTOM_DATA, CLASS, RANGE, SWRL_BUILT_INS, TOP_DATA, is_builtin_datatype

_CHARACTER = r"""(?:(?!->)[^\s()\[\]{},<>"=^@?\\]|\\.)"""
KEYWORD = re.compile(rf"[A-Z][A-Za-z]*+:(?!{_CHARACTER})")
_IRI = r"<(?![=\d+-])[^<>\s]*+>|<[A-Za-z]++:[^<>\r\n]*+>"  # with a space only if it cannot be a facet
_RESERVED = "|".join({"and", "or", "that", *RESTRICTIONS} - {"value"})
_NAME = rf"{_IRI}|(?!{KEYWORD.pattern}|(?:{_RESERVED})(?!{_CHARACTER})|'){_CHARACTER}++"
_NUMBER = re.compile(r"([+-]?(?:[0-9]+(\.[0-9]+)?|(\.[0-9]+))([eE][+-]?[0-9]+)?)([fF])?(?![\w:-])")
# Strings, IRIs and comments are matched only to be passed over.
_DECLARATION = re.compile(
    rf'"(?:[^"\\]++|\\.)*+"|{_IRI}|#[^\r\n]*+|Data(Property|type):(?<!\wDataProperty:){GAP}({_NAME})', re.DOTALL
)
# What these bare words stand for depends on their place.
_SHORT = {
    CLASS: {name: owl(name) for name in ("Thing", "Nothing")},
    RANGE: {name: xsd(name) for name in ("integer", "decimal", "float", "string")},
}
_VARIABLES = "urn:swrl:var#"
_BUILT_INS = (SWRL_BUILT_INS, *(f"http://{host}.stanford.edu/ontologies/built-ins/" for host in ("swrl", "sqwrl")))


def reads_as_built_in(name: Expression, arguments: int) -> bool:
    """The syntax does not mark built-ins, so they are told by the namespaces of SWRL's and Protégé's libraries."""
    return isinstance(name, str) and (name.startswith(_BUILT_INS, 1) or arguments > 2)


class ManchesterScanner(TermScanner):
    name_pattern = re.compile(_NAME, re.DOTALL)
    keyword_pattern = re.compile(rf"[A-Za-z]++(?!{_CHARACTER})")

    def heading(self, keywords: Collection[str]) -> str | None:
        """Take one of these keywords of frames and sections."""
        found = KEYWORD.match(self.text, self.position)
        if not found or found[0] not in keywords:
            return None
        self.advance(found.end())
        return found[0]


class ManchesterExpressions(Grammar[Term], Typing[Term]):
    """The text does not say whether a property is an object or a data property: its frame or its filler does."""

    _scanner: ManchesterScanner

    def __init__(self, scanner: ManchesterScanner) -> None:
        super().__init__(scanner)
        self.data_properties = {TOP_DATA, BOTTOM_DATA}
        self._datatypes = set(_SHORT[RANGE])

    def find_declarations(self) -> None:
        scanner = self._scanner
        last = max(scanner.text.rfind("DataProperty:"), scanner.text.rfind("Datatype:"))
        for found in _DECLARATION.finditer(scanner.text, scanner.position):
            if found.start() > last:
                break
            if found[1]:
                declared = self._datatypes if found[1] == "type" else self.data_properties
                declared.add(scanner.resolve(found[2], found.start(2)))

    def name(self, wanted: str) -> Term:
        word = self._scanner.next_word()
        if word in _SHORT[CLASS] or word in _SHORT[RANGE]:
            self._scanner.accept(word)
            return word
        return self._scanner.name(wanted)

    def literal(self) -> Term | None:
        scanner = self._scanner
        if found := scanner.take(_NUMBER):
            text, fraction, only_fraction, exponent, is_float = found.groups()
            exact = "decimal" if fraction or only_fraction else "integer"
            inexact = "float" if is_float else "double"
            return literal(text, XSD + (inexact if is_float or exponent else exact))
        if word := scanner.keyword("true", "false"):
            return literal(word, XSD + "boolean")
        return scanner.string()

    def at_boundary(self) -> bool:
        scanner = self._scanner
        return not (scanner.sees("(", "{") or scanner.peek(scanner.name_pattern)) or scanner.next_word() == "o"

    def facet_name(self) -> Term:
        scanner = self._scanner
        is_name = scanner.peek(scanner.name_pattern) and scanner.next_word() not in FACETS
        return scanner.name() if is_name else super().facet_name()

    def entity(self, name: Term, kind: str) -> Term:
        if not name.isalpha():
            return name
        return _SHORT.get(kind, {}).get(name) or self._scanner.resolve(name, self._scanner.end)

    def member(self, value: Term, *, data: bool) -> Term:
        return self.entity(value, "")

    def is_data(self, leaf: Term) -> bool:
        return is_literal(leaf) or leaf in self._datatypes or is_builtin_datatype(leaf)

    def takes_values(self, name: Term, filler: Node | Term | None) -> bool:
        return self.entity(name, "") in self.data_properties or self.is_range(filler)

    def misplaced(self, leaf: Term, message: str) -> InputError:
        return self._scanner.source.error(message, self._scanner.end)

    def description(self) -> Expression:
        return self.typed(self.expression())

    def data_range(self) -> Expression:
        return self.typed(self.expression(), data=True)

    def role_expression(self) -> Expression:
        return self.object_property(self.role())

    def term(self) -> Term:
        """A literal, an individual or an IRI."""
        return self.literal() or self._scanner.name("an individual or a literal")

    def annotations(self) -> list[Axiom]:
        if not self._scanner.heading(["Annotations:"]):
            return []
        with self._scanner.nested():
            return list(self._scanner.separated(self._annotation, ","))

    def _annotation(self) -> Axiom:
        scanner = self._scanner
        start, nested = scanner.position, self.annotations()
        return Axiom(Node("Annotation", scanner.name(), self.term()), nested, start, scanner.end)

    def rule(self) -> Node:
        scanner = self._scanner
        body = () if scanner.sees("->") else scanner.separated(self._atom, ",")
        scanner.expect("->")
        head = () if scanner.at_end or scanner.peek(KEYWORD) else scanner.separated(self._atom, ",")
        return Node("DLSafeRule", Node("Body", *body), Node("Head", *head))

    def _atom(self) -> Node:
        scanner = self._scanner
        if word := scanner.keyword("SameAs", "sameAs", "DifferentFrom", "differentFrom"):
            kind = "SameIndividualAtom" if word.lower() == "sameas" else "DifferentIndividualsAtom"
            return Node(kind, *self._arguments())
        head = self.role() if scanner.next_word() == "inverse" else self.primary()
        args = self._arguments()
        if reads_as_built_in(head, len(args)):
            return Node("BuiltInAtom", head, *args)
        if isinstance(head, Node) and (head.kind == "ObjectInverseOf") != (len(args) == 2):
            raise self.misplaced("", "a property takes two arguments, and a class or a data range one")
        if len(args) == 1:
            is_range = self.is_range(head)
            return Node("DataRangeAtom" if is_range else "ClassAtom", self.typed(head, data=is_range), *args)
        role = self.object_property(head)
        is_data = role in self.data_properties or (isinstance(args[1], str) and is_literal(args[1]))
        return Node("DataPropertyAtom" if is_data else "ObjectPropertyAtom", role, *args)

    def _arguments(self) -> tuple[Expression, ...]:
        self._scanner.expect("(")
        args = self._scanner.separated(self._argument, ",")
        self._scanner.expect(")")
        return args

    def _argument(self) -> Expression:
        scanner = self._scanner
        if not scanner.accept("?"):
            return self.term()
        found = scanner.peek(scanner.name_pattern)
        if found and found[0].isidentifier():
            scanner.advance(found.end())
            return Node("Variable", f"<{_VARIABLES}{found[0]}>")
        return Node("Variable", scanner.name())
