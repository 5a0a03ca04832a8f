"""Reading OWL's functional-style syntax."""

from __future__ import annotations

import re
from typing import NamedTuple

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import mapped
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.tokens import PLAIN_LITERAL, PLAIN_NAME, TermScanner
from owl_aic.owl.scanner import GAP
from owl_aic.owl.tree import AXIOMS, PARAMETERS, Axiom, AxiomDocument, Expression, Node, form_of, misfit

_OPENING = re.compile(rf"([A-Za-z]*+){GAP}\(")
_NUMBER = re.compile(r'[0-9]++(?![^\s()<>"#])')
# Nearly all of a large file is facts like these, which are taken at one go.
_NAMED = f"(?!_:)(?:{PLAIN_NAME})"
_PLAIN = {
    "ClassAssertion": (_NAMED, PLAIN_NAME),
    "ObjectPropertyAssertion": (_NAMED, PLAIN_NAME, PLAIN_NAME),
    "DataPropertyAssertion": (_NAMED, PLAIN_NAME, PLAIN_LITERAL),
    "AnnotationAssertion": (_NAMED, PLAIN_NAME, f"{PLAIN_NAME}|{PLAIN_LITERAL}"),
}
_FACTS = [rf"({kind})\(" + r"\s++".join(f"({token})" for token in tokens) for kind, tokens in _PLAIN.items()]
_FACT = re.compile(rf"(?:{'|'.join(_FACTS)}|(Declaration)\(NamedIndividual\(({_NAMED})\))\)(?P<end>){GAP}")


class _Argument(NamedTuple):
    expression: Expression
    start: int


def parse(source: Source) -> Parsed:
    reader = FunctionalReader(source)
    return mapped(reader.document(), reader.blanks, reader.prefixes)


class FunctionalReader(TermScanner):
    name_pattern = re.compile(r'<[^<>\r\n]*>|(?=[^\s()<>"=^@]*:)(?:[^\s()<>"=^@\\]|\\.)++', re.DOTALL)

    def document(self) -> AxiomDocument:
        while self._opening("Prefix"):
            self.declare_prefix("=")
            self.expect(")")
        document = AxiomDocument(start=self.position)
        if not self._opening("Ontology"):
            raise self.expected("Prefix( or Ontology(")
        while self.peek(self.name_pattern) and len(document.names) < 2:
            document.names.append(self.name())
        while True:
            if not self.recording:
                self._plain_facts(document.axioms)
            if self.sees(")"):
                break
            document.axioms.append(self._axiom())
        document.end = self.position
        self.expect(")")
        if not self.at_end:
            raise self.expected("nothing after the ontology's last bracket")
        return document

    def _plain_facts(self, axioms: list[Axiom]) -> None:
        start, known, plain = self.position, self._terms.get, self.plain
        while found := _FACT.match(self.text, start):
            kind, *tokens = filter(None, found.groups())
            terms = [known(token) or plain(token, start) for token in tokens]
            node = Node(kind, Node("NamedIndividual", *terms)) if kind == "Declaration" else Node(kind, *terms)
            axioms.append(Axiom(node, (), start, found.end("end")))
            start = found.end()
        self.advance(start)

    def _opening(self, keyword: str) -> bool:
        found = self.peek(_OPENING)
        return bool(found and found[1] == keyword and self.take(_OPENING))

    def _axiom(self) -> Axiom:
        start, found = self.position, self.peek(_OPENING)
        if not found or found[1] not in AXIOMS:
            raise self.expected("an axiom")
        with self.nested():
            self.take(_OPENING)
            annotations = []
            while (inner := self.peek(_OPENING)) and inner[1] == "Annotation":
                annotations.append(self._axiom())
            return Axiom(self._construct(found[1], start), annotations, start, self.end)

    def _construct(self, kind: str, start: int) -> Node:
        """What follows a constructor's opening bracket."""
        args: list[_Argument] = []
        while not self.accept(")"):
            place = self.position
            if kind == "HasKey" and len(args) in (1, 2) and self.accept("("):
                argument: Expression = self._construct("ObjectKeys" if len(args) == 1 else "DataKeys", place)
            elif kind == "DatatypeRestriction" and args:
                argument = self._checked("Facet", [_Argument(self._argument(), place) for _ in range(2)], place)
            else:
                argument = self._argument()
            args.append(_Argument(argument, place))
        return self._checked(kind, args, start)

    def _checked(self, kind: str, args: list[_Argument], start: int) -> Node:
        node = Node(kind, *(argument.expression for argument in args))
        if fault := misfit(kind, tuple(map(form_of, node.args))):
            raise self.source.error(fault.message, start if fault.place is None else args[fault.place].start)
        return node

    def _argument(self) -> Expression:
        start = self.position
        if found := self.peek(_OPENING):
            if found[1] not in PARAMETERS or found[1] in AXIOMS:
                raise self.error(f"{found[1]}( cannot stand here")
            with self.nested():
                self.take(_OPENING)
                return self._construct(found[1], start)
        if found := self.take(_NUMBER):
            return found[0]
        return self.string() or self.name("a prefixed name, an <IRI>, a literal or `)`")
