"""Editing and writing Manchester syntax."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axiom_editing import AxiomEditor, Stretch, renamings
from owl_aic.documents.syntaxes.axioms import Abridged, Mention, expected_triples
from owl_aic.documents.syntaxes.manchester import (
    FRAMES,
    MISCELLANEOUS,
    SECTIONS,
    EntityFrame,
    ManchesterReader,
    ParsedFrames,
    Section,
)
from owl_aic.documents.syntaxes.manchester_expressions import ManchesterScanner, reads_as_built_in
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.tokens import spelled
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import Term, Triple, is_iri
from owl_aic.owl.from_rdf import from_rdf
from owl_aic.owl.manchester import manchester
from owl_aic.owl.scanner import GAP
from owl_aic.owl.tree import VARIABLE, Axiom, AxiomDocument, Expression, Node, inverse, leaves, parts
from owl_aic.owl.vocabulary import CHARACTERISTICS, CLASS, DATA, DECLARATIONS, INDIVIDUAL, OBJECT, is_reserved

_HEADINGS = {kind: keyword for keyword, kind in FRAMES.items()}
_PLACES = {kind: (frame, section) for frame, kinds in SECTIONS.items() for section, kind in kinds.items()}
_MIRRORED = {
    "ObjectPropertyDomain": "ObjectPropertyRange",
    "ObjectPropertyRange": "ObjectPropertyDomain",
    "FunctionalObjectProperty": "InverseFunctionalObjectProperty",
    "InverseFunctionalObjectProperty": "FunctionalObjectProperty",
}
_COMMA = re.compile(f"{GAP},")
_STEP = "    "


def edit(source: Source, parsed: Parsed, patch: Patch) -> Abridged:
    return _ManchesterEditor(source, parsed, patch).edit()


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    document = from_rdf(triples, annotations)
    document.axioms = [axiom._replace(node=_about_a_name(axiom.node)) for axiom in document.axioms]
    text = _FrameWriter(document, usable_prefixes(prefixes)).text()
    return text, expected_triples(document, text)


def _about_a_name(axiom: Node) -> Node:
    """The same said of a property and not of its inverse, for which other tools read no frame."""
    match axiom:
        case "SubObjectPropertyOf", ("ObjectPropertyChain", *links), ("ObjectInverseOf", name):
            return Node(axiom.kind, Node("ObjectPropertyChain", *map(inverse, reversed(links))), name)
        case "ObjectPropertyDomain" | "ObjectPropertyRange" as kind, ("ObjectInverseOf", name), end:
            return Node(_MIRRORED[kind], name, end)
        case kind, ("ObjectInverseOf", name) if kind in CHARACTERISTICS:
            return Node(_MIRRORED.get(kind, kind), name)
        case "InverseObjectProperties", ("ObjectInverseOf", name), other:
            return Node("EquivalentObjectProperties", name, other)
        case kind, ("ObjectInverseOf", name), other if kind in _PLACES:
            return Node(kind, name, inverse(other))
    return axiom


class _Item(NamedTuple):
    """An axiom as part of a frame."""

    frame: str
    subject: Expression
    section: str
    text: str


class _Speller:
    def __init__(self, names: Names) -> None:
        self._names = names

    def term(self, kind: str, term: Term) -> str:
        # The OWL API reads a variable only as an IRI in full.
        return term if kind == VARIABLE else spelled(term, self._names)

    def joined(self, expressions: Iterable[Expression], separator: str = ", ") -> str:
        return separator.join(manchester(expression, self.term) for expression in expressions)

    def annotation(self, annotation: Axiom) -> str:
        return self.notes(annotation) + self.joined(annotation.node.args, " ")

    def notes(self, axiom: Axiom) -> str:
        return f"Annotations: {', '.join(map(self.annotation, axiom.annotations))} " if axiom.annotations else ""

    def entry(self, axiom: Axiom) -> str:
        """An axiom that stands outside any frame."""
        node = axiom.node
        if node.kind != "DLSafeRule":
            return f"{MISCELLANEOUS[node.kind]} {self.notes(axiom)}{self.joined(node.args)}"
        for atom in parts([node]):
            if atom.kind == "BuiltInAtom" and not reads_as_built_in(atom.args[0], len(atom.args) - 1):
                raise WriteError(
                    f"Manchester syntax cannot tell the built-in {atom.args[0]} from a class or a property"
                )
        return f"Rule: {self.notes(axiom)}{self.joined(node.args, ' -> ')}"

    def item(self, axiom: Axiom) -> _Item:
        item = self._bare_item(axiom.node)
        return item._replace(text=self.notes(axiom) + item.text)

    def _bare_item(self, node: Node) -> _Item:
        match node:
            case "SubObjectPropertyOf", ("ObjectPropertyChain", *links), role:
                return _Item(OBJECT, role, "SubPropertyChain:", self.joined(links, " o "))
            case kind, subject, other if kind in _PLACES:
                frame, section = _PLACES[kind]
                return _Item(frame, subject, section, self.joined([other]))
            case kind, role if kind in CHARACTERISTICS:
                frame = DATA if kind.endswith(DATA) else OBJECT
                return _Item(frame, role, "Characteristics:", kind.removesuffix(frame))
            case "DisjointUnion", whole, *classes:
                return _Item(CLASS, whole, "DisjointUnionOf:", self.joined(classes))
            case "HasKey", keyed, roles, data:
                return _Item(CLASS, keyed, "HasKey:", self.joined(roles.args + data.args))
            case "ClassAssertion", expression, individual:
                return _Item(INDIVIDUAL, individual, "Types:", self.joined([expression]))
        role, subject, value = node.args
        text = self.joined([role, value], " ")
        section = "Annotations:" if node.kind == "AnnotationAssertion" else "Facts:"
        return _Item(INDIVIDUAL, subject, section, f"not {text}" if node.kind.startswith("Negative") else text)


def _safe(prefixes: Mapping[str, str]) -> dict[str, str]:
    """A name whose prefix has a capital could be taken for a keyword."""
    return {prefix: namespace for prefix, namespace in prefixes.items() if not prefix[:1].isupper()}


class _FrameWriter:
    """A frame declares its entity, so the declarations of new frames are added to the document."""

    def __init__(self, document: AxiomDocument, prefixes: Mapping[str, str]) -> None:
        self._document, self._prefixes = document, prefixes
        self._spell = _Speller(Names(_safe(prefixes)))
        self._frames: dict[Node, list[str]] = {}  # by what a declaration of it would have, such as Class(:A)
        self._notes: dict[Node, list[str]] = defaultdict(list)  # those of each annotated declaration
        self._declared: dict[Expression, str] = {}

    def text(self) -> str:
        spell, axioms = self._spell, list(self._document.axioms)
        for axiom in axioms:
            if axiom.node.kind == "Declaration":
                entity = axiom.node.args[0]
                self._declared.setdefault(entity.args[0], entity.kind)
                self._frames[entity] = []
                if axiom.annotations:
                    self._notes[entity].append(spell.notes(axiom))
        for kind, term in _entities(axioms):  # other tools need a frame for each, to tell the kinds apart
            self._frame(kind, term)
        header = [f"Prefix: {prefix}: <{namespace}>" for prefix, namespace in self._prefixes.items()]
        header += ["", f"Ontology: {spell.joined(self._document.names, ' ')}".rstrip()]
        entries = []
        for axiom in axioms:
            if axiom.node.kind == "Import":
                header.append(f"Import: {spell.joined(axiom.node.args)}")
            elif axiom.node.kind == "Annotation":
                header.append(f"Annotations: {spell.annotation(axiom)}")
            elif self._stands_outside(axiom.node):
                entries.append(spell.entry(axiom))
            elif axiom.node.kind != "Declaration":
                self._place(axiom)
        return "\n\n".join(["\n".join(header), *map(self._frame_text, self._frames), *entries]) + "\n"

    def _stands_outside(self, node: Node) -> bool:
        if node.kind not in MISCELLANEOUS:
            return node.kind == "DLSafeRule"
        return len(node.args) != 2 or Node(_PLACES[node.kind][0], node.args[0]) not in self._frames

    def _place(self, axiom: Axiom) -> None:
        frame, subject, section, text = self._spell.item(axiom)
        if section == "Annotations:":
            frame = self._declared.get(subject, frame)
        self._frame(frame, subject).append(f"{section} {text}")

    def _frame(self, kind: str, subject: Expression) -> list[str]:
        entity = Node(kind, subject)
        if entity not in self._frames:
            self._frames[entity] = []
            if isinstance(subject, str) and is_iri(subject):
                self._declared.setdefault(subject, kind)
                self._document.axioms.append(Axiom(Node("Declaration", entity)))
        return self._frames[entity]

    def _frame_text(self, entity: Node) -> str:
        subject = self._spell.joined(entity.args)
        headings = [f"{_HEADINGS[entity.kind]} {notes}{subject}" for notes in self._notes[entity] or [""]]
        return f"\n{_STEP}".join(["\n".join(headings), *self._frames[entity]])


def _entities(axioms: Iterable[Axiom]) -> Iterator[tuple[str, Term]]:
    for axiom in axioms:
        yield from _entities(axiom.annotations)
        for kind, term in leaves(axiom.node):
            if kind in DECLARATIONS and is_iri(term) and not is_reserved(term):
                yield kind, term


class _ManchesterEditor(AxiomEditor):
    """Most axioms are items of a section, where the commas and the keyword depend on which others stay."""

    def __init__(self, source: Source, parsed: Parsed, patch: Patch) -> None:
        super().__init__(source, parsed, patch)
        assert isinstance(parsed, ParsedFrames)
        self._frames = parsed.frames
        self._sections = {item.start: each for frame in self._frames for each in frame.sections for item in each.items}
        self._gone: dict[int, set[int]] = defaultdict(set)  # the items to erase from each section, all by their starts
        names = Names(_safe(parsed.prefixes), source.base, parsed.blanks, ascii_only=not source.unicode)
        self._speller = _Speller(names)

    def _spell(self, axiom: Axiom, indent: str) -> str:
        section = self._sections.get(axiom.start)
        if section and section.keyword == "Individuals:":
            return self._speller.notes(axiom) + self._speller.joined(axiom.node.args[1:])
        return self._speller.item(axiom).text if section else self._speller.entry(axiom)

    def _spell_name(self, kind: str, term: Term) -> str:
        return self._speller.term(kind, term)

    def _find_mentions(self) -> list[Mention]:
        scanner = ManchesterScanner(self._source, recording=True)
        ManchesterReader(scanner).document()
        return scanner.mentions

    def _stretches(self) -> Iterator[Stretch]:
        for frame in self._frames:
            if frame.kind == INDIVIDUAL and frame.sections and not frame.is_annotated:
                items = [item for section in frame.sections for item in section.items]
                yield Stretch(frame.opening, items[-1].end, items)

    def _erase(self, axiom: Axiom) -> None:
        if section := self._sections.get(axiom.start):
            self._gone[section.start].add(axiom.start)
        else:
            super()._erase(axiom)

    def _add(self, new: list[Axiom]) -> None:
        wanted: dict[Expression, list[Axiom]] = defaultdict(list)
        for axiom in new:
            wanted[self._speller.item(axiom).subject].append(axiom)
        names = renamings(self._patch.changes)
        for frame in self._frames:
            is_individual = frame.kind == INDIVIDUAL and isinstance(frame.subject, str)
            subject = names.get(str(frame.subject), frame.subject) if is_individual else frame.subject
            if subject != frame.subject and not frame.is_annotated:  # else it was renamed with its declaration
                self._splices.replace(frame.start, frame.end, self._speller.joined([subject]))
            self._edit_frame(frame, wanted.pop(subject, []) if is_individual else [])
        self._append([axiom for axioms in wanted.values() for axiom in axioms])

    def _by_section(self, axioms: Iterable[Axiom]) -> dict[str, list[str]]:
        texts: dict[str, list[str]] = defaultdict(list)
        for item in map(self._speller.item, axioms):
            texts[item.section].append(item.text)
        return texts

    def _edit_frame(self, frame: EntityFrame, new: list[Axiom]) -> None:
        texts = self._by_section(new) if new else {}
        for section in frame.sections:
            if section.keyword in texts or section.start in self._gone:
                self._edit_section(section, texts.pop(section.keyword, []))
        last = frame.sections[-1] if frame.sections else None
        for keyword, items in texts.items():
            indent = self._splices.indent(last.start) if last else _STEP
            inner = self._splices.indent(last.items[0].start) if last else None
            gap = " " if inner is None else self._splices.newline + inner
            text = keyword + gap + f",{gap}".join(items)
            self._splices.insert_after(last.items[-1].end if last else frame.end, text, indent or _STEP)

    def _edit_section(self, section: Section, texts: list[str]) -> None:
        splices, items = self._splices, section.items
        gone = set(self._gone.get(section.start, ()))
        for item in items:
            if texts and item.start in gone:  # a new item takes the place of one that goes
                gone.remove(item.start)
                splices.replace(item.start, item.end, texts.pop(0))
        if texts:
            indent = splices.indent(items[-1].start)
            if indent is None:
                splices.insert(items[-1].end, ", " + ", ".join(texts))
            else:
                splices.insert(items[-1].end, ",")
                splices.insert_after(items[-1].end, f",{splices.newline}{indent}".join(texts), indent)
        last_kept = max((item.start for item in items if item.start not in gone), default=-1)
        if last_kept < 0:
            splices.erase(section.start, section.start + len(section.keyword))
        for item in items:
            if item.start in gone:
                splices.erase(item.start, item.end)
            comma = _COMMA.match(splices.text, item.end) if item is not items[-1] else None
            if comma and (item.start in gone or item.start == last_kept):
                splices.erase(comma.end() - 1, comma.end())

    def _append(self, axioms: list[Axiom]) -> None:
        by_subject: dict[Expression, list[Axiom]] = defaultdict(list)
        for axiom in axioms:
            by_subject[self._speller.item(axiom).subject].append(axiom)
        for subject, about in by_subject.items():
            sections = [f"{keyword} {', '.join(items)}" for keyword, items in self._by_section(about).items()]
            lines = [f"Individual: {self._speller.joined([subject])}", *sections]
            self._splices.append((self._splices.newline + _STEP).join(lines), gap=True)
