"""What each part of a JSON-LD text states.

What a key or a value means depends on every context around it, and only pyoxigraph works that out. So it is asked.

- To learn what the node objects are about, each gets a numbered key, and the whole text is parsed once more.
- To learn what one value states, a *probe* is parsed: a document with that value alone, inside the keys, contexts and
  types that enclose it. For `{"@context": C, "id": "ex:desk", "cost": -5}` and the value -5, the probe is
  `{"@context": C, "@id": PROBE, "cost": -5}`, which gives `PROBE ex:price -5`.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any

import pyoxigraph

from owl_aic.documents.graphs import Statements
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import jsonld
from owl_aic.documents.syntaxes.json_tree import JsonValue, parse_json
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.model.errors import InputError, WriteError
from owl_aic.model.terms import AIC, Term, Triple, is_blank, literal_parts

_NUMBER, _PROBE, _OTHER = (AIC + name for name in ("number", "probe", "other"))
_MAPS = {"@index", "@language", "@id", "@type"}


@dataclass(eq=False)
class NodeObject:
    """`slots` are the values that each state something of it. A node object that is one has an `owner`."""

    value: JsonValue
    owner: NodeObject | None = None
    term: Term = ""
    graph: Term = ""
    slots: list[JsonValue] = field(default_factory=list)


class Meaning:
    """It knows at least the node objects that describe the `subjects`."""

    def __init__(self, source: Source, parsed: Parsed, subjects: Set[Term] | None) -> None:
        self._source, self._text = source, source.text
        self.nodes: dict[JsonValue, NodeObject] = {}
        self.definitions: dict[str, dict[str, Any]] = {}  # of all the contexts, whatever their scope
        self._contexts: dict[JsonValue, Any] = {}
        self._loader = jsonld.Contexts(source.with_text(source.content))  # with an allowance for growth of its own
        is_wanted = None if subjects is None else self._describing(subjects)
        self.root = parse_json(self._text, is_wanted)
        self._visit(self.root, None)
        self._identify(parsed, is_whole=is_wanted is None)

    def _describing(self, subjects: Set[Term]) -> Callable[[Any], bool] | None:
        """A quick test of whether some data describes a subject. There is none unless an id means the same anywhere."""
        data = json.loads(self._text)
        if not (isinstance(data, dict) and "@graph" in data and data.keys() <= {"@context", "@graph"}):
            return None
        context = self._loader.resolved(data.get("@context", {}), self._source)
        definitions = dict(_definitions(context))
        if self._text.count('"@context"') > 1 or self._text.count('"@graph"') > 1 or "@reverse" in self._text:
            return None
        for definition in definitions.values():
            is_unusual = {"@context", "@reverse"} & definition.keys() or definition.get("@id") in ("@graph", "@reverse")
            if is_unusual or re.search("@id|@type|@graph|@index", str(definition.get("@container"))):
                return None
        keys = ["@id", *(term for term, definition in definitions.items() if definition.get("@id") == "@id")]
        names = sorted(set(_described(data["@graph"], keys)))
        numbered = [{"@id": name, _NUMBER: {"@value": str(number)}} for number, name in enumerate(names)]
        found = self._parsed({"@context": context, "@graph": numbered})
        wanted = {names[int(number[1:-1])] for subject, _, number in found if subject in subjects}
        return lambda node: not wanted.isdisjoint(_described(node, keys))

    def keyword(self, key: str | None) -> str:
        """The keyword that a key stands for, or else anything that is no keyword."""
        return str(self.definitions.get(key or "", {}).get("@id") or key or "")

    def is_map(self, member: JsonValue) -> bool:
        container = self.definitions.get(member.key or "", {}).get("@container")
        return member.bracket == "{" and not _MAPS.isdisjoint(container if isinstance(container, list) else [container])

    def stated_by(self, node: NodeObject, slot: JsonValue) -> list[Triple]:
        assert slot.parent
        inner = self.nodes.get(slot)
        data = {"@id": _OTHER} if inner else json.loads(self._text[slot.start : slot.end])
        return self.would_state(node, slot.parent, slot.key, data, inner.term if inner else "")

    def would_state(
        self, node: NodeObject, holder: JsonValue, key: str | None, data: Any, other: Term = ""
    ) -> list[Triple]:
        """What a value would state of a node, as an item or a member of `holder`, which is in the node's object."""
        probe = f"<{_PROBE}>"
        real = {probe: node.term, f"<{_OTHER}>": other}.get
        found = self._parsed(self._probe(node, holder, key, data)) - self._parsed(self._probe(node, holder, key, []))
        return [(real(s, s), p, real(o, o)) for s, p, o in found if probe in (s, o)]

    def _probe(self, node: NodeObject, holder: JsonValue, key: str | None, data: Any) -> Any:
        outer: JsonValue | None = holder
        while outer:
            if outer.bracket == "[":
                data = data if data == [] else [data]
            else:
                members = {"@context": self._contexts[outer]} if outer in self._contexts else {}
                if outer in self.nodes:
                    # An outer node without an id would get another label in each probe.
                    members["@id"] = _PROBE if outer is node.value else f"{_PROBE}-outer"
                    types = [child for child in outer.children if self.keyword(child.key) == "@type"]
                    members |= {child.key or "": json.loads(self._text[child.start : child.end]) for child in types}
                data = members | {key: data}
            key, outer = outer.key, outer.parent
        return data

    def _parsed(self, data: Any) -> set[Triple]:
        try:
            quads = pyoxigraph.parse(
                json.dumps(data), pyoxigraph.RdfFormat.JSON_LD, base_iri=self._source.base, lenient=True
            )
            return {(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads}
        except (SyntaxError, MemoryError):
            return set()

    def _visit(self, value: JsonValue, owner: NodeObject | None) -> None:
        """Find the node objects in a value. With an `owner`, the value is that of one of its properties."""
        if value.bracket == "[":
            for item in value.children:
                self._visit(item, owner)
            return
        if context := value.member("@context"):
            self._learn(value, context)
        keywords = {self.keyword(member.key): member for member in value.children}
        if "@set" in keywords:
            self._visit(keywords["@set"], owner)
            return
        if owner:
            owner.slots.append(value)
        if "@list" in keywords:
            self._visit(keywords["@list"], None)
        elif value is self.root and "@graph" in keywords and keywords.keys() <= {"@context", "@graph"}:
            self._visit(keywords["@graph"], None)
        elif value.bracket and "@value" not in keywords:
            node = self.nodes[value] = NodeObject(value, owner)
            self._visit_members(value, node)

    def _visit_members(self, value: JsonValue, node: NodeObject) -> None:
        for member in value.children:
            keyword = self.keyword(member.key)
            if keyword in ("@graph", "@included"):
                self._visit(member, None)
            elif keyword in ("@reverse", "@nest"):
                for inner in member.children if member.bracket == "[" else [member]:
                    self._visit_members(inner, node)
            elif self.definitions.get(member.key or "", {}).get("@type") == "@json":
                node.slots.append(member)
            elif self.is_map(member):
                for entry in member.children:
                    self._visit(entry, node)
            elif keyword not in ("@context", "@id", "@index"):
                self._visit(member, node)

    def _learn(self, value: JsonValue, member: JsonValue) -> None:
        self._contexts[value] = self._loader.resolved(json.loads(self._text[member.start : member.end]), self._source)
        self.definitions.update(_definitions(self._contexts[value]))

    def _identify(self, parsed: Parsed, *, is_whole: bool) -> None:
        """Find each node object's term and graph. Unlabelled nodes are matched by the order of the triples."""
        nodes = sorted(self.nodes.values(), key=lambda node: node.value.end)
        splices = Splices(self._source)
        for number, node in enumerate(nodes):
            comma = "," if node.value.children else ""
            splices.insert(node.value.end - 1, f'{comma}"{_NUMBER}": {{"@value": "{number}"}}')
        for closed in [item for member in self.root.children for item in member.children if not item.bracket]:
            if self._text[closed.start] == "{":
                splices.replace(closed.start, closed.end, "{}")
        try:
            numbered = jsonld.parse(self._source.with_text(splices.result())).statements
        except InputError:
            raise WriteError("its node objects were not understood") from None
        original = _matched(numbered, parsed.statements) if is_whole else {}
        for (subject, predicate, value), graph in numbered.quads():
            if predicate == f"<{_NUMBER}>":
                node = nodes[int(literal_parts(value).text)]
                node.term = original.get(subject, "" if is_blank(subject) else subject)
                node.graph = original.get(graph, graph)


def _matched(numbered: Statements, unnumbered: Statements) -> dict[Term, Term]:
    """Each term of the text with numbers, and the one that it is without them."""
    others = [(triple, graph) for triple, graph in numbered.quads() if triple[1] != f"<{_NUMBER}>"]
    if [triple[1] for triple, _ in others] != [triple[1] for triple in unnumbered.triples]:
        raise WriteError("its node objects were not understood")
    original: dict[Term, Term] = {}
    for (triple, graph), (old, old_graph) in zip(others, unnumbered.quads(), strict=True):
        original.update({triple[0]: old[0], triple[2]: old[2], graph: old_graph})
    return original


def _described(data: Any, keys: list[str]) -> list[str]:
    """The ids of the objects in some data that have more than an id."""
    found, pending = [], [data]
    for each in pending:  # grows
        if isinstance(each, list):
            pending += each
        elif isinstance(each, dict) and (len(each) > 1 or each.keys().isdisjoint(keys)):
            found += [each[key] for key in keys if isinstance(each.get(key), str)]
            pending += each.values()
    return found


def _definitions(contexts: list[Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    for context in filter(None, contexts):
        for term, definition in context.items():
            if not term.startswith("@"):
                yield term, definition if isinstance(definition, dict) else {"@id": definition}
            if isinstance(definition, dict):
                yield from _definitions(definition.get("@context", []))
