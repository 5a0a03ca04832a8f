"""Editing and writing RDF/XML.

Only the *units*, or top-level elements, that are about a changed node are edited, inner elements first. A triple that a
tag or an attribute states is taken out of that tag. A property element is erased or written again, and whatever else it
states is *hoisted*: it becomes a top-level element, with the namespaces, base and language that it had. Removing the
link from `a` in

    <Cat rdf:about="a"><likes><Dog rdf:about="b"/></likes></Cat>

gives `<Cat rdf:about="a"></Cat>` and then `<Dog rdf:about="b"/>`. The invariant: no triple but those of the patch is
lost, and a node gets an rdf:nodeID only if something must refer to it.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.names import usable_prefixes
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed
from owl_aic.documents.syntaxes.patch import Patch, grouped
from owl_aic.documents.syntaxes.rdfxml import LI, ParsedRdfXml, Reader, Stating, Way
from owl_aic.documents.syntaxes.rdfxml_markup import Markup
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.documents.syntaxes.xml_markup import Tag, declarations, declared_name, namespace_of, quoted, spans_of
from owl_aic.documents.syntaxes.xml_tree import Element, Scope
from owl_aic.model.terms import RDF, Term, Triple
from owl_aic.owl.vocabulary import FIRST

_EXAMPLES = 100  # units that are read in any case, to learn which prefixes the file uses
_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


@dataclass
class _Unit:
    """A top-level element, with what it states and which of its elements describe a subject."""

    element: Element
    places: dict[Element, list[Stating]] = field(default_factory=lambda: defaultdict(list))
    subjects: dict[Element, Term] = field(default_factory=dict)

    @cached_property
    def outer_scopes(self) -> dict[Element, Scope]:
        """For each property element, the scope in which it stands."""
        return {child: parent.scope for parent in self.subjects for child in parent.children}

    def link(self, element: Element) -> Triple | None:
        """The triple of a property element."""
        return next((place.triple for place in self.places.get(element, ()) if place.way is Way.PROPERTY), None)


class _Survey(Reader):
    """Reads the text again, and keeps the units that are about any of some nodes."""

    def __init__(self, source: Source, parsed: ParsedRdfXml, nodes: set[Term]) -> None:
        super().__init__(source.with_text(_only_units_about(nodes, source.text, parsed)))
        self.nodes = nodes
        self.units: list[_Unit] = []
        self.last: Element | None = None
        self._stated: list[tuple[Triple, Way, Element, str]] = []
        self._subjects: dict[Element, Term] = {}

    def state(self, triple: Triple, way: Way, element: Element, attribute: str = "") -> None:
        self._stated.append((triple, way, element, attribute))

    def describes(self, element: Element, subject: Term) -> None:
        self._subjects[element] = subject
        super().describes(element, subject)

    def top_level(self, element: Element) -> None:
        self._stated, self._subjects, self.last = [], {}, element
        super().top_level(element)
        if any(s in self.nodes or (o[0] == "_" and o in self.nodes) for (s, _, o), _, _, _ in self._stated):
            unit = _Unit(element, subjects=self._subjects)
            for place in map(Stating._make, self._stated):
                unit.places[place.element].append(place)
            self.units.append(unit)


def _only_units_about(nodes: set[Term], text: str, parsed: ParsedRdfXml) -> str:
    """The text with spaces in place of the units that need not be read again, so that all offsets stay."""
    starts = parsed.starts
    if any(text[start] != "<" for start in starts):  # one comes out of an entity
        return text
    stating = sorted(parsed.offsets)
    # A unit with a blank node, or with no triple, is read in any case, so that the nodes are numbered as before.
    places = zip(parsed.triples, parsed.offsets, strict=True)
    needed = sorted(offset for (s, _, o), offset in places if s in nodes or s[0] == "_" or o[0] == "_")
    pieces, position = [], 0
    for start, end in pairwise(starts[_EXAMPLES:]):
        has_triples = bisect_left(stating, start) < bisect_left(stating, end)
        if has_triples and bisect_left(needed, start) == bisect_left(needed, end):
            pieces += [text[position:start], " " * (end - start)]
            position = end
    return "".join([*pieces, text[position:]])


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    assert isinstance(parsed, ParsedRdfXml)
    return _RdfXmlEditor(source, parsed, patch.by_subject()).run()


class _RdfXmlEditor:
    def __init__(self, source: Source, parsed: ParsedRdfXml, patch: Patch) -> None:
        blanks = parsed.blanks
        self.source, self.text, self.blanks, self.patch = source, source.text, blanks, patch
        self.splices, self.markup = Splices(source), Markup(source, blanks)
        self.markup.typed_nodes = parsed.has_typed_nodes
        self.additions = grouped(patch.add)
        self.labelled = {o for _, _, o in (*patch.add, *patch.changes.values()) if blanks.is_anonymous(o)}
        self.survey = _Survey(
            source, parsed, {s for s, _, _ in (*patch.remove, *patch.changes, *patch.add)} | self.labelled
        )
        self.root = self.survey.read()
        self.is_wrapped = self.survey.is_wrapper(self.root)
        self.top = self.root.scope if self.is_wrapped else Scope({"rdf": RDF}, source.base, "", {})
        self.hosts: dict[Term, Element] = {}  # where each subject's new facts go
        self.rewritten: set[Element] = set()  # property elements that go, or are written again without content
        self.emptied: set[Element] = set()  # descriptions that are left with nothing to say
        self.hoisted: list[str] = []  # new top-level elements, to follow the current one
        self.indent = ""
        self.gap = False

    def run(self) -> str:
        self._learn_style()
        units = self.survey.units
        for unit in units:
            self._displace_changes(unit)
        # A top-level description is a subject's home; a nested one may be a mere mention.
        for unit in units:
            self.hosts.setdefault(unit.subjects[unit.element], unit.element)
        for unit in units:
            for element, subject in unit.subjects.items():
                if element.children or not unit.link(element):
                    self.hosts.setdefault(subject, element)
        self.labelled |= set(filter(self.blanks.is_anonymous, self.additions.keys() - self.hosts.keys()))
        for unit in units:
            self._choose_rewritten(unit)
            for element in reversed(list(unit.element.descendants())):  # inner ones first, as they may move
                self._edit_element(unit, element)
            if self.is_wrapped:
                self._flush(unit.element)
        for subject, triples in self.additions.items():
            self.hoisted.append(self.markup.node(subject, triples, self.top, self.indent))
        self._flush(self.survey.last)
        return self.splices.result()

    def _learn_style(self) -> None:
        if last := self.survey.last:
            self.indent = self.splices.indent(last.start) or ""
            self.gap = bool(re.search(r"\n[ \t\r]*\n[ \t]*\Z", self.text[max(last.start - 80, 0) : last.start]))
            inner = self.splices.indent(last.children[0].start) if last.children else None
            self.markup.step = (inner or "").removeprefix(self.indent) or self.indent or self.markup.step

    def _flush(self, after: Element | None) -> None:
        new, self.hoisted, newline = self.hoisted, [], self.source.newline
        if not new:
            return
        if not self.is_wrapped:
            self.splices.insert(self.root.start, f'<rdf:RDF xmlns:rdf="{RDF}">{newline}')
            self.splices.insert(spans_of(self.root, self.text)[2], newline.join(["", *new, "</rdf:RDF>"]))
        elif after is None:
            self._fill(self.root, new, self.root.tag)
        else:
            for text in new:
                self.splices.insert_after(spans_of(after, self.text)[2], text, self.indent, gap=self.gap)

    def _displace_changes(self, unit: _Unit) -> None:
        """A changed triple that an attribute or a tag can no longer state becomes a new property element."""
        for element, places in unit.places.items():
            for triple, way, _, _ in places:
                new = self.patch.changes.get(triple)
                if new and (way is Way.ATTRIBUTE or (way is Way.TAG and not self._new_tag(triple, element))):
                    self.additions.setdefault(new[0], []).append(new)

    def _new_tag(self, triple: Triple, element: Element) -> str | None:
        new = self.patch.changes.get(triple)
        return new and self.markup.class_name(new[2], element.scope)

    def _is_touched(self, triple: Triple) -> bool:
        return triple in self.patch.remove or triple in self.patch.changes

    def _choose_rewritten(self, unit: _Unit) -> None:
        """Rewriting an element can call for labels, and a label for rewriting the element that implied its node."""
        while True:
            chosen = [each for each in unit.places if each not in self.rewritten and self._must_rewrite(unit, each)]
            if not chosen:
                return
            for parent in unit.subjects:  # the number of an rdf:li depends on those before it
                members = [child for child in parent.children if child.scope.names.get(child.tag) == LI]
                if not set(members).isdisjoint(chosen):
                    chosen += members
            self.rewritten.update(chosen)
            for triple, way, _, _ in [place for element in chosen for place in unit.places[element]]:
                for subject, _, value in self.patch.after(triple):
                    ends = [value] if way is Way.PROPERTY else [subject, value]
                    self.labelled.update(filter(self.blanks.is_anonymous, ends))

    def _must_rewrite(self, unit: _Unit, element: Element) -> bool:
        if not (link := unit.link(element)):
            return False
        implied = [place.triple for place in unit.places[element] if place.way is Way.IMPLIED]
        in_place = self._replaceable_members(unit, element).values()
        if any(self._is_touched(triple) and triple not in in_place for triple in (link, *implied)):
            return True
        attributes = [place.triple for place in unit.places[element] if place.way is Way.ATTRIBUTE]
        if attributes and all(map(self._is_touched, attributes)) and self.blanks.is_anonymous(link[2]):
            return True  # without them, it would say that its value is the empty string
        # A node that has no element of its own has nowhere to carry a label.
        nameless = {subject for subject, _, _ in implied}
        if element in unit.subjects or not element.children:
            nameless.add(link[2])
        return not nameless.isdisjoint(self.labelled)

    def _replaceable_members(self, unit: _Unit, element: Element) -> dict[Element, Triple]:
        """The members of a collection that change and are bare mentions, with their rdf:first triples."""
        firsts = [p.triple for p in unit.places[element] if p.way is Way.IMPLIED and p.triple[1] == FIRST]
        return {
            child: triple
            for child, triple in zip(element.children, firsts, strict=False)
            if triple in self.patch.changes and self.patch.changes[triple][2][0] != '"' and not child.children
            if all(self._is_touched(place.triple) for place in unit.places.get(child, ()))
            if self.hosts.get(triple[2]) is not child or triple[2] not in self.additions
        }

    def _edit_element(self, unit: _Unit, element: Element) -> None:
        link = unit.link(element)
        if element in unit.subjects:
            self._edit_description(unit, element, is_property=bool(link))
        if link and element in self.rewritten:
            self._rewrite(unit, element, link)
        elif link:
            self._erase_attributes(unit, element)
            for child, triple in self._replaceable_members(unit, element).items():
                mention = self.markup.node(self.patch.changes[triple][2], [], element.scope, "")
                self._replace(child, mention)

    def _replace(self, element: Element, text: str | None) -> None:
        end = spans_of(element, self.text)[2]
        self.splices.take(element.start, end)
        self.splices.replace(element.start, end, text)

    def _attributes(self, element: Element) -> dict[str, tuple[int, int]]:
        spans, position = {}, element.start + 1 + len(element.tag)
        while found := _ATTRIBUTE.match(self.text, position):
            spans[found[1]], position = found.span(), found.end()
        return spans

    def _erase_attributes(self, unit: _Unit, element: Element) -> None:
        places = unit.places.get(element, ())
        gone = {name for triple, way, _, name in places if way is Way.ATTRIBUTE and self._is_touched(triple)}
        for name, span in self._attributes(element).items() if gone else ():
            if name in gone:
                self.splices.replace(*span, "")

    def _edit_description(self, unit: _Unit, element: Element, *, is_property: bool) -> None:
        subject = unit.subjects[element]
        new = self.additions.pop(subject, []) if self.hosts.get(subject) is element else []
        own = [] if is_property else unit.places.get(element, [])
        typed = next((place.triple for place in own if place.way is Way.TAG), None)
        name = element.tag
        keeps_tag = bool(typed)
        if typed and self._is_touched(typed):
            name = self._new_tag(typed, element) or ""
            keeps_tag = bool(name)
        has_attributes = any(way is Way.ATTRIBUTE and not self._is_touched(triple) for triple, way, _, _ in own)
        has_children = any(unit.link(child) not in self.patch.remove for child in element.children)
        if not (new or keeps_tag or has_attributes or has_children):
            self.emptied.add(element)
            if element is unit.element and self.is_wrapped:
                inner, closing, end = spans_of(element, self.text)
                self.splices.erase(element.start, inner)  # the tags alone, so that comments between them stay
                if closing < end:
                    self.splices.erase(closing, end)
                return
        if not is_property:
            self._erase_attributes(unit, element)
            name = self._retag(element, name, subject if subject in self.labelled else None)
        if new:
            self._add_children(unit, element, new, name)

    def _retag(self, element: Element, name: str, label: Term | None) -> str:
        """Give a node element another name, where "" is rdf:Description, and perhaps a label."""
        if name == element.tag and not label:
            return name
        tag = Tag(RDF + "Description", element.scope)
        if label:
            self.markup.refer(tag, "about", label)
        name = name or tag.name
        _, closing, end = spans_of(element, self.text)
        self.splices.replace(element.start + 1, element.start + 1 + len(element.tag), name + tag.attributes)
        if closing < end:
            self.splices.replace(closing + 2, closing + 2 + len(element.tag), name)
        return name

    def _add_children(self, unit: _Unit, element: Element, new: list[Triple], name: str) -> None:
        if not element.children:
            self._fill(element, [self.markup.property(triple, element.scope) for triple in new], name)
            return
        links = {child: unit.link(child) for child in element.children}
        last = {link[1]: child for child, link in links.items() if link}  # by property
        for triple in new:
            sibling = last.get(triple[1], element.children[-1])
            indent = self.splices.indent(sibling.start)
            indent = self.indent + self.markup.step if indent is None else indent
            text = self.markup.property(triple, element.scope)
            self.splices.insert_after(spans_of(sibling, self.text)[2], text, indent)

    def _fill(self, element: Element, children: list[str], name: str) -> None:
        inner, closing, end = spans_of(element, self.text)
        content = self.markup.lines(children, self.splices.indent(element.start) or "")
        if closing == end:
            self.splices.replace(end - 2, end, f">{content}</{name}>")
        else:
            self.splices.insert(inner, content if self.splices.margin(closing) is None else content.rstrip())

    def _rewrite(self, unit: _Unit, element: Element, link: Triple) -> None:
        """Erase a property element, or write it again, after moving out all else that it states."""
        others = [place.triple for place in unit.places[element] if place.way is not Way.PROPERTY]
        displaced = {p.triple for p in unit.places[element] if p.way is Way.ATTRIBUTE and self._is_touched(p.triple)}
        kept = [new for triple in others if triple not in displaced for new in self.patch.after(triple)]
        for subject, triples in grouped(kept).items():
            self.hoisted.append(self.markup.node(subject, triples, self.top, self.indent))
        if element in unit.subjects:
            self._hoist_resource(element, link[2])
        else:
            for child in element.children:
                if child in unit.subjects and child not in self.emptied:
                    self._hoist(child)
        new = self.patch.after(link)
        self._replace(element, self.markup.property(new[0], unit.outer_scopes[element]) if new else None)

    def _hoist_resource(self, element: Element, node: Term) -> None:
        """Move out the content of an rdf:parseType="Resource", as a description of its own."""
        if element not in self.emptied:
            tag = Tag(RDF + "Description", element.scope)
            if node in self.labelled:
                self.markup.refer(tag, "about", node)
            inner, closing, end = spans_of(element, self.text)
            self.splices.replace(element.start, inner, f"<{tag.name}{self._inherited(element, ())}{tag.attributes}>")
            self.splices.replace(closing, end, f"</{tag.name}>")
            self.hoisted.append(self.splices.take(element.start, end))

    def _hoist(self, element: Element) -> None:
        own = self._attributes(element)
        after = max((end for _, end in own.values()), default=element.start + 1 + len(element.tag))
        self.splices.insert(after, self._inherited(element, own))
        self.hoisted.append(self.splices.take(element.start, spans_of(element, self.text)[2]))

    def _inherited(self, element: Element, own: Collection[str]) -> str:
        """The declarations that an element would lose by moving to the top level."""
        scope, top = element.scope, self.top
        needed = declarations(
            {p: iri for p, iri in scope.namespaces.items() if top.namespaces.get(p) != iri and p != "xml"}
        )
        if scope.base != top.base:
            needed.append(f"xml:base={quoted(scope.base)}")
        if scope.language != top.language:
            needed.append(f"xml:lang={quoted(scope.language)}")
        return "".join(" " + attribute for attribute in needed if attribute.partition("=")[0] not in own)


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    namespaces = usable_prefixes(prefixes)
    for predicate in dict.fromkeys(predicate[1:-1] for _, predicate, _ in triples):
        if not declared_name(predicate, namespaces):
            prefix = next(f"ns{n}" for n in range(1, len(namespaces) + 2) if f"ns{n}" not in namespaces)
            namespaces[prefix] = namespace_of(predicate)
    markup, scope = Markup(Source("", "", ""), Blanks("")), Scope(namespaces, "", "", {})
    root = "<rdf:RDF " + "\n         ".join(declarations(namespaces)) + ">"
    nodes = [
        markup.step + markup.node(s, about, scope, markup.step) for s, about in grouped(dict.fromkeys(triples)).items()
    ]
    return '<?xml version="1.0" encoding="utf-8"?>\n' + "\n\n".join([root, *nodes, "</rdf:RDF>\n"]), triples
