"""XML as elements that know where they are in the text. External entities are never read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from xml.parsers import expat

from owl_aic.documents import bounds
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import checked_language
from owl_aic.model.iris import resolve

XML = "http://www.w3.org/XML/1998/namespace"
_REFERENCE = re.compile(r"&([^\s#&;<>]+);")
_PREDEFINED = ("lt", "gt", "amp", "quot", "apos")
_START_TAG = re.compile(r"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_CHUNK = 1 << 20


@dataclass(slots=True, eq=False)
class Scope:
    """What an element inherits. Elements that declare the same things share one, and so its caches."""

    namespaces: dict[str, str]
    base: str
    language: str
    entities: dict[str, str]
    names: dict[str, str] = field(default_factory=dict)
    references: dict[str, str] = field(default_factory=dict)
    inner: dict[tuple[tuple[str, str], ...], Scope] = field(default_factory=dict)  # by their declarations

    def expand(self, name: str) -> str | None:
        prefix, _, local = name.rpartition(":")
        namespace = self.namespaces.get(prefix)
        return namespace + local if namespace else None


class Element:
    """`attributes` leaves out those that go into the scope. `closing` is where the parser met the element's end."""

    __slots__ = ("attributes", "children", "closing", "scope", "start", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], scope: Scope, start: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.scope = scope
        self.start = self.closing = start
        self.children: list[Element] = []
        self.text = ""

    def descendants(self) -> Iterator[Element]:
        """This element and all that are in it, in the order of the text."""
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending += reversed(element.children)

    def spans(self, text: str) -> tuple[int, int, int] | None:
        """Where the content starts and ends, and where the element ends. None if it came out of an entity."""
        tag = _START_TAG.match(text, self.start)
        if not tag:
            return None
        if tag[0].endswith("/>"):
            return tag.end(), tag.end(), tag.end()
        return tag.end(), self.closing, text.index(">", self.closing) + 1


Visitor = Callable[[Element, Element], bool]


def parse_xml(source: Source, visit: Visitor | None = None, max_depth: int = bounds.MAX_DEPTH) -> Element:
    """The root element. `visit` gets it and each of its children when complete, and says whether to keep the child."""
    return _Builder(source, visit, max_depth).build()


class _Builder:
    def __init__(self, source: Source, visit: Visitor | None, max_depth: int) -> None:
        self.source, self.visit, self.max_depth = source, visit, max_depth
        self.parser = expat.ParserCreate("utf-8")  # whatever the declaration says: the text is decoded already
        self.entities: dict[str, str] = {}
        self.document = Element("", {}, Scope({"xml": XML}, source.base, "", self.entities), 0)
        # White space before the XML declaration is a common slip, and harmless.
        self.lead = len(source.text) - len(source.text.lstrip()) if source.text[:1].isspace() else 0
        self.data = source.text[self.lead :].encode()
        self.bytes_seen, self.characters_seen = 0, self.lead
        self.has_external_parts = False

    def offset(self) -> int:
        """The parser's place, in characters. It counts bytes, and only moves forward."""
        index = min(self.parser.CurrentByteIndex, len(self.data))
        if index > self.bytes_seen:
            self.characters_seen += len(self.data[self.bytes_seen : index].decode(errors="ignore"))
            self.bytes_seen = index
        return self.characters_seen

    def build(self) -> Element:
        parser, stack, visit, limit = self.parser, [self.document], self.visit, self.max_depth
        same_offsets = len(self.data) == len(self.source.text) and not self.lead

        def start(tag: str, attributes: dict[str, str]) -> None:
            offset = parser.CurrentByteIndex if same_offsets else self.offset()
            scope = stack[-1].scope
            for name in attributes:
                if name.startswith("xml"):
                    scope = self._scope(scope, attributes, offset)
                    break
            if len(stack) > limit:
                raise self.source.error(f"elements nest deeper than the limit of {limit:,}", offset)
            stack.append(Element(tag, attributes, scope, offset))

        def end(tag: str) -> None:
            element = stack.pop()
            element.closing = parser.CurrentByteIndex if same_offsets else self.offset()
            if len(stack) != 2 or visit is None or visit(stack[1], element):
                stack[-1].children.append(element)

        def characters(text: str) -> None:
            element = stack[-1]
            if not ((element.children or len(stack) == 2) and text.isspace()):  # indentation
                element.text += text

        parser.buffer_text, parser.buffer_size = True, _CHUNK
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
        parser.StartDoctypeDeclHandler, parser.EndDoctypeDeclHandler = self._open_doctype, self._check_entities
        parser.EntityDeclHandler = self._declare
        parser.ExternalEntityRefHandler = self._refuse_external
        try:
            parser.Parse(self.data, True)
        except expat.ExpatError as error:
            raise self.source.error(f"not well-formed XML: {expat.ErrorString(error.code)}", self.offset()) from None
        finally:
            del self.parser, self.data  # the handlers tie them into a cycle, which would keep them alive
        return self.document.children[0]

    def _scope(self, outer: Scope, attributes: dict[str, str], offset: int) -> Scope:
        declared = tuple([(name, attributes.pop(name)) for name in list(attributes) if name.startswith("xml")])
        if declared not in outer.inner:
            outer.inner[declared] = self._new_scope(outer, declared, offset)
        return outer.inner[declared]

    def _new_scope(self, outer: Scope, declared: tuple[tuple[str, str], ...], offset: int) -> Scope:
        namespaces, base, language = outer.namespaces, outer.base, outer.language
        for name, value in declared:
            if name == "xmlns" or name.startswith("xmlns:"):
                namespaces = namespaces | {name[6:]: value}
            elif name == "xml:base":
                base = resolve(value, base)
            elif name == "xml:lang":
                language = checked_language(value, self.source, offset)
        return Scope(
            namespaces, base, language, self.entities, references=outer.references if base == outer.base else {}
        )

    def _open_doctype(self, name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        self.has_external_parts = system is not None

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        self.has_external_parts |= bool(is_parameter)
        if value is not None and not is_parameter:
            self.entities[name] = value
        if len(self.entities) > bounds.MAX_ENTITIES:
            raise self.source.error(f"more entities than the limit of {bounds.MAX_ENTITIES:,}", self.offset())

    def _refuse_external(self, context: str | None, base: str | None, system: str | None, public: str | None) -> int:
        raise self.source.error(f"external entities are never read; put the text of {system} here", self.offset())

    def _check_entities(self) -> None:
        """Work out how far the entities expand, before the parser expands any."""
        if not self.entities and not self.has_external_parts:
            return
        text, here = self.source.text, self.offset()
        uses = {name: _REFERENCE.findall(value) for name, value in self.entities.items()}
        lengths = dict.fromkeys(_PREDEFINED, 1)
        try:
            for name in TopologicalSorter(uses).static_order():
                if name in uses:
                    lengths[name] = len(self.entities[name]) + sum(lengths.get(used, 0) for used in uses[name])
        except CycleError as error:
            raise self.source.error(f"the entity &{error.args[1][0]}; is defined by itself", here) from None
        if max(lengths.values()) > bounds.MAX_ENTITY_LENGTH:
            raise self.source.error(
                f"an entity expands past the limit of {bounds.MAX_ENTITY_LENGTH:,} characters", here
            )
        counts = Counter(_REFERENCE.findall(text))
        growth = sum(lengths.get(name, 0) * count for name, count in counts.items())
        if growth > bounds.MAX_GROWTH * max(len(text), bounds.SMALL):
            raise self.source.error(f"entities expand past the limit of {bounds.MAX_GROWTH} times the file", here)
        # Where a part that it has not read might declare an entity, the parser drops the reference without a word.
        if self.has_external_parts and (unknown := sorted(counts.keys() - lengths.keys())):
            message = f"the entity &{unknown[0]}; is not declared in this file, and external entities are never read"
            raise self.source.error(message, text.find(f"&{unknown[0]};"))
