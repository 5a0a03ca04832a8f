"""Reading Manchester syntax: frames, their sections, and the entries that stand outside any frame."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import ParsedAxioms, mapped
from owl_aic.documents.syntaxes.manchester_expressions import KEYWORD, ManchesterExpressions, ManchesterScanner
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.tokens import PLAIN_LITERAL, PLAIN_NAME
from owl_aic.model.terms import TYPE, Term, is_iri
from owl_aic.owl.scanner import GAP
from owl_aic.owl.tree import AXIOMS, Axiom, AxiomDocument, Expression, MalformedError, Node, check
from owl_aic.owl.vocabulary import (
    ANNOTATION,
    CHARACTERISTICS,
    CLASS,
    DATA,
    DECLARATIONS,
    DISJOINT,
    INDIVIDUAL,
    OBJECT,
    RANGE,
)

FRAMES = {f"{kind.removeprefix('Named')}:": kind for kind in DECLARATIONS}
_OF_PROPERTIES = {
    "Domain:": "{}PropertyDomain",
    "Range:": "{}PropertyRange",
    "SubPropertyOf:": "Sub{}PropertyOf",
    "EquivalentTo:": "Equivalent{}Properties",
    "DisjointWith:": "Disjoint{}Properties",
    "InverseOf:": "Inverse{}Properties",
}


def _property_sections(family: str) -> dict[str, str]:
    return {section: kind.format(family) for section, kind in _OF_PROPERTIES.items() if kind.format(family) in AXIOMS}


# By frame and section, the axioms that relate the frame's entity to one other thing.
SECTIONS = {
    CLASS: {"SubClassOf:": "SubClassOf", "EquivalentTo:": "EquivalentClasses", "DisjointWith:": "DisjointClasses"},
    RANGE: {"EquivalentTo:": "DatatypeDefinition"},
    INDIVIDUAL: {"SameAs:": "SameIndividual", "DifferentFrom:": "DifferentIndividuals"},
    OBJECT: _property_sections("Object"),
    DATA: _property_sections("Data"),
    ANNOTATION: _property_sections("Annotation"),
}
_OTHER_SECTIONS = {
    CLASS: ("DisjointUnionOf:", "HasKey:", "Individuals:", "SuperClassOf:"),
    OBJECT: ("Characteristics:", "SubPropertyChain:"),
    DATA: ("Characteristics:",),
    INDIVIDUAL: ("Types:", "Facts:"),
}
_KEYWORDS = {kind: ("Annotations:", *SECTIONS[kind], *_OTHER_SECTIONS.get(kind, ())) for kind in SECTIONS}
# The axioms that stand outside any frame.
MISCELLANEOUS = {
    kind: kind.replace("Object", "").replace("Data", "") + ":"
    for kind in (
        "EquivalentClasses",
        "EquivalentObjectProperties",
        "EquivalentDataProperties",
        "SameIndividual",
        *DISJOINT,
    )
}
# Nearly all of a large file is items like these, which are taken at one go. A bare name has no keyword's spelling.
_NAME = rf"{PLAIN_NAME}|(?!(?:not|inverse|true|false|Thing|Nothing)\b)[^\W\d][\w.-]*+(?!:)"
_ITEM_END = rf"(?P<end>){GAP}(?:(?P<comma>,){GAP}|(?={KEYWORD.pattern}|\Z))"
_PLAIN_ITEMS = {
    "Types:": re.compile(rf"((?!_:)(?:{_NAME}))(){_ITEM_END}"),
    "Facts:": re.compile(rf"((?!_:)(?:{_NAME}))\s++({_NAME}|{PLAIN_LITERAL}){_ITEM_END}"),
}
_PLAIN_HEADING = re.compile(r"(Types:|Facts:)\s++")


class Section(NamedTuple):
    keyword: str
    start: int
    items: list[Axiom]


class EntityFrame(NamedTuple):
    kind: str
    subject: Expression
    is_annotated: bool
    opening: int  # where its keyword is
    start: int  # of the subject
    end: int
    sections: list[Section]


@dataclass
class ParsedFrames(ParsedAxioms):
    frames: list[EntityFrame] = field(default_factory=list)


def parse(source: Source) -> Parsed:
    scanner = ManchesterScanner(source)
    reader = ManchesterReader(scanner)
    parsed = mapped(reader.document(), scanner.blanks, scanner.prefixes)
    # No fact can be stated without a frame, so an individual's frame is not a statement of its own.
    parsed.implied += [(term, TYPE, DECLARATIONS[INDIVIDUAL]) for term in reader.individuals]
    return ParsedFrames(**vars(parsed), frames=reader.frames)


class ManchesterReader:
    def __init__(self, scanner: ManchesterScanner) -> None:
        self._scanner = scanner
        self._read = ManchesterExpressions(scanner)
        self._axioms: list[Axiom] = []
        self.individuals: dict[Term, None] = {}
        self.frames: list[EntityFrame] = []

    def document(self) -> AxiomDocument:
        scanner = self._scanner
        while scanner.heading(["Prefix:"]):
            scanner.declare_prefix()
        document = AxiomDocument(axioms=self._axioms, start=scanner.position)
        self._read.find_declarations()
        if scanner.heading(["Ontology:"]):
            while scanner.peek(scanner.name_pattern) and len(document.names) < 2:
                document.names.append(scanner.name())
        while not scanner.at_end:
            self._entry()
        return document

    def _stated(self, node: Node, annotations: Sequence[Axiom], start: int) -> Axiom:
        """The axiom that has just been read."""
        try:
            check(node)
        except MalformedError as error:
            raise self._scanner.source.error(str(error), start) from None
        return Axiom(node, annotations, start, self._scanner.end)

    def _entry(self) -> None:
        scanner, read, start = self._scanner, self._read, self._scanner.position
        if keyword := scanner.heading(FRAMES):
            self._frame(FRAMES[keyword], start)
        elif scanner.heading(["Import:"]):
            self._axioms.append(self._stated(Node("Import", scanner.name()), (), start))
        elif annotations := read.annotations():
            self._axioms += annotations
        elif keyword := scanner.heading(["Rule:", *MISCELLANEOUS.values()]):
            annotations = read.annotations()
            node = read.rule() if keyword == "Rule:" else self._miscellaneous(keyword)
            self._axioms.append(self._stated(node, annotations, start))
        else:
            raise scanner.expected("a frame such as Class:, or a section that the frame before it can have")

    def _miscellaneous(self, keyword: str) -> Node:
        kinds = [kind for kind, word in MISCELLANEOUS.items() if word == keyword]  # of objects first, then of data
        args = self._scanner.separated(self._last_argument(kinds[0]), ",")
        return Node(kinds[0] if self._read.data_properties.isdisjoint(args) else kinds[-1], *args)

    def _last_argument(self, kind: str) -> Callable[[], Expression]:
        """How to read whatever an axiom of this kind takes last."""
        return self._reader_of(AXIOMS[kind].required[-1].kind)

    def _reader_of(self, kind: str) -> Callable[[], Expression]:
        readers = {CLASS: self._read.description, RANGE: self._read.data_range, OBJECT: self._read.role_expression}
        return readers.get(kind, self._scanner.name)

    def _frame(self, kind: str, opening: int) -> None:
        scanner = self._scanner
        declaration, annotations = scanner.position, self._read.annotations()
        start = scanner.position
        # As in Protégé, a frame can be about an expression.
        subject = self._reader_of(kind)() if kind in (CLASS, OBJECT) else scanner.name()
        if isinstance(subject, str) and is_iri(subject):
            if kind == INDIVIDUAL and not annotations:
                self.individuals[subject] = None
            else:
                self._axioms.append(
                    Axiom(Node("Declaration", Node(kind, subject)), annotations, declaration, scanner.end)
                )
        frame = EntityFrame(kind, subject, bool(annotations), opening, start, scanner.end, [])
        self.frames.append(frame)
        while True:
            if kind == INDIVIDUAL and not scanner.recording:
                self._plain_sections(frame)
            start = scanner.position
            keyword = scanner.heading(_KEYWORDS[kind])
            if not keyword:
                return
            items = self._items(frame, keyword)
            frame.sections.append(Section(keyword, start, items))
            self._axioms += items

    def _items(self, frame: EntityFrame, section: str) -> list[Axiom]:
        scanner, items = self._scanner, list[Axiom]()
        while True:
            start, annotations = scanner.position, self._read.annotations()
            items.append(self._stated(self._item(frame, section), annotations, start))
            if not scanner.accept(","):
                return items

    def _plain_sections(self, frame: EntityFrame) -> None:
        """Take the sections that come, for as long as they have only plain items."""
        text, plain, subject = self._scanner.text, self._scanner.plain, frame.subject
        position, end = self._scanner.position, self._scanner.end
        while heading := _PLAIN_HEADING.match(text, position):
            pattern, start, items = _PLAIN_ITEMS[heading[1]], heading.end(), []
            while found := pattern.match(text, start):
                name, value, _, comma = found.groups()
                if value:
                    node = _fact(plain(name, start), subject, plain(value, start))
                else:
                    node = Node("ClassAssertion", plain(name, start), subject)
                items.append(Axiom(node, (), start, found.end("end")))
                start = found.end()
                if not comma:
                    break
            if not found:
                break
            frame.sections.append(Section(heading[1], position, items))
            self._axioms += items
            position, end = start, items[-1].end
        self._scanner.advance(end)

    def _item(self, frame: EntityFrame, section: str) -> Node:
        scanner, read, subject = self._scanner, self._read, frame.subject
        if kind := SECTIONS[frame.kind].get(section):
            return Node(kind, subject, self._last_argument(kind)())
        match section:
            case "Annotations:":
                return Node("AnnotationAssertion", scanner.name(), subject, read.term())
            case "Types:":
                return Node("ClassAssertion", read.description(), subject)
            case "Individuals:":
                return Node("ClassAssertion", subject, scanner.name("an individual"))
            case "SuperClassOf:":
                return Node("SubClassOf", read.description(), subject)
            case "Facts:":
                is_negative = scanner.keyword("not")
                fact = _fact(read.role_expression(), subject, read.term())
                return Node("Negative" + fact.kind, *fact.args) if is_negative else fact
            case "DisjointUnionOf:":
                return Node("DisjointUnion", subject, *scanner.separated(read.description, ","))
            case "SubPropertyChain:":
                links = [read.role_expression()]
                while scanner.keyword("o"):
                    links.append(read.role_expression())
                return Node("SubObjectPropertyOf", Node("ObjectPropertyChain", *links), subject)
            case "HasKey:":
                return self._key(subject)
        kind = scanner.next_word() + frame.kind
        if kind not in CHARACTERISTICS:
            raise scanner.expected("a characteristic such as Functional")
        scanner.take(scanner.keyword_pattern)
        return Node(kind, subject)

    def _key(self, keyed: Expression) -> Node:
        scanner, read = self._scanner, self._read
        keys = [read.role_expression()]
        while scanner.accept(",") or scanner.peek(scanner.name_pattern):
            keys.append(read.role_expression())
        roles = [key for key in keys if key not in read.data_properties]
        data = [key for key in keys if key in read.data_properties]
        return Node("HasKey", keyed, Node("ObjectKeys", *roles), Node("DataKeys", *data))


def _fact(role: Expression, subject: Expression, value: Term) -> Node:
    return Node("DataPropertyAssertion" if value[0] == '"' else "ObjectPropertyAssertion", role, subject, value)
