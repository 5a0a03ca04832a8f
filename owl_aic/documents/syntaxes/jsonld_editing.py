"""Editing JSON-LD in place.

A removed triple takes with it each value that states it, and then each key that is left with no value. A new triple
goes into its subject's object, in the shortest spelling that the context there gives the right meaning: `"cost": 5` if
that is it, and else `"ex:price": {"@value": "5", "@type": ...}`. `jsonld_meaning` says what a value states.

A node object that is nested in a removed value moves out, so no other triple is lost.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.json_tree import JsonPrinter, JsonValue
from owl_aic.documents.syntaxes.jsonld_meaning import Meaning, NodeObject
from owl_aic.documents.syntaxes.names import Names
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch, grouped
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import TYPE, XSD, Term, Triple, is_blank, is_literal, literal_parts, local_name

_NATIVE = re.compile(r"true|false|-?(?:0|[1-9][0-9]{0,14})")


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    return _JsonLdEditor(source, parsed, patch.by_subject()).run()


class _JsonLdEditor:
    def __init__(self, source: Source, parsed: Parsed, patch: Patch) -> None:
        self._source, self._blanks, self._patch = source, parsed.blanks, patch
        triples = [*patch.remove, *patch.changes, *patch.changes.values(), *patch.add]
        has_blanks = any(is_blank(term) for triple in triples for term in triple)  # finding one takes the whole text
        self._meaning = Meaning(source, parsed, None if has_blanks else {subject for subject, _, _ in triples})
        self._names = Names({prefix: iri for prefix, iri in parsed.prefixes.items() if prefix})
        self._about: dict[Term, list[NodeObject]] = defaultdict(list)
        self._last_at_top: dict[Term, NodeObject] = {}  # by graph
        for node in self._meaning.nodes.values():
            self._about[node.term].append(node)
            if self._is_at_top(node):
                self._last_at_top[node.graph] = node
        self._terms: dict[str, list[str]] = defaultdict(list)  # the contexts' terms, by the local name of their IRI
        for term, definition in self._meaning.definitions.items():
            self._terms[local_name(f"<{definition.get('@id') or term}>")].append(term)
        self._unlinked: list[NodeObject] = []
        self._emptied: list[tuple[NodeObject, JsonValue]] = []

    def run(self) -> str:
        patch = self._patch
        added = patch.added_by_graph()
        ends = {term for triple in (*patch.remove, *patch.changes) for term in triple[::2]}
        for node in [node for term in sorted(ends) for node in self._about.get(term, ())]:
            self._edit_slots(node, added)
        for graph, triples in added.items():
            for subject, new in grouped(dict.fromkeys(triples)).items():
                node = self._host(subject, graph)
                for triple in new:
                    self._add(node, triple)
        for node, holder in self._emptied:
            self._prune(node, holder)
        for node in self._unlinked:
            self._move_out(node)
        for term in sorted({value for triples in added.values() for _, _, value in triples}):
            self._label(term)
        return JsonPrinter(self._source.text, ascii_only=not self._source.unicode).whole(self._meaning.root)

    def _edit_slots(self, node: NodeObject, added: dict[Term, list[Triple]]) -> None:
        for slot in node.slots:
            stated = self._meaning.stated_by(node, slot)
            if len(stated) != 1 or self._patch.after(stated[0]) == stated:
                continue
            assert slot.parent
            new = self._patch.after(stated[0])
            inner = self._meaning.nodes.get(slot)
            is_plain = not inner or not inner.slots
            can_stay = new and is_plain and not is_blank(new[0][2])
            text = self._spelling(node, slot.parent, slot.key, new[0]) if can_stay else None
            if text:
                slot.replace(text)
                continue
            added.setdefault(node.graph, []).extend(new)
            slot.remove()
            self._emptied.append((node, slot.parent))
            if inner:
                self._unlinked.append(inner)

    def _prune(self, node: NodeObject, holder: JsonValue) -> None:
        """Remove the arrays and maps that are left empty, and then the node's object if it says nothing."""
        while holder is not node.value and holder.parent and not holder.current:
            holder.remove()
            holder = holder.parent
        outer = node.value.parent
        if self._is_at_top(node) and self._is_bare(node) and outer and outer.bracket == "[":
            node.value.remove()

    def _is_bare(self, node: NodeObject) -> bool:
        return all(self._meaning.keyword(member.key) in ("@id", "@context") for member in node.value.current)

    def _is_at_top(self, node: NodeObject) -> bool:
        """Whether it stands directly in a graph."""
        outer = node.value.parent
        holder = outer if outer and outer.bracket == "[" else node.value
        return holder.parent is None or self._meaning.keyword(holder.key) == "@graph"

    def _move_out(self, node: NodeObject) -> None:
        if node.owner and not self._is_bare(node):
            self._put_beside(node.owner, node.value)

    def _put_beside(self, neighbour: NodeObject, value: JsonValue) -> JsonValue:
        """Put a node object where the neighbour's graph and context hold. Returns its new parent."""
        while neighbour.owner and not neighbour.value.member("@context"):
            neighbour = neighbour.owner
        outer = neighbour.value.parent
        if self._is_at_top(neighbour) and outer and outer.bracket == "[" and not neighbour.value.member("@context"):
            outer.append(value)
            return outer
        neighbour.value.is_removed = neighbour.value.is_removed and not self._is_at_top(neighbour)
        key = self._key_for("@included")
        neighbour.value.put(key, value)
        return JsonValue("[", neighbour.value, key)

    def _host(self, subject: Term, graph: Term) -> NodeObject:
        """The object that takes a subject's new triples, which is a new one if it is only mentioned."""
        nodes = [node for node in self._about.get(subject, ()) if node.graph == graph and node.value.text is None]
        for node in sorted(nodes, key=lambda node: not self._is_at_top(node)):
            if node.slots or self._is_at_top(node) or self._blanks.is_anonymous(subject):
                return node
        self._label(subject)
        value = JsonValue("{")
        if graph in self._last_at_top:
            value.parent = self._put_beside(self._last_at_top[graph], value)
        else:
            root = self._meaning.root
            value.parent = root.member(self._key_for("@graph")) or root
            if graph or value.parent.bracket != "[":
                raise WriteError("there is no place for a new node object")
            value.parent.append(value)
        value.put(self._key_for("@id"), self._new(self._identifiers(subject)[0]))
        node = self._meaning.nodes[value] = NodeObject(value, None, subject, graph)
        return node

    def _label(self, term: Term) -> None:
        if self._blanks.is_anonymous(term):
            for node in self._about.get(term, ()):
                if not node.value.member(self._key_for("@id")):
                    node.value.put(self._key_for("@id"), self._new(term))

    def _add(self, node: NodeObject, triple: Triple) -> None:
        for key in sorted(self._keys(triple[1]), key=lambda key: not node.value.member(key)):
            member = node.value.member(key)
            if member and member.bracket == "{" and member not in node.slots:  # a map or a set
                continue
            if text := self._spelling(node, node.value, key, triple):
                node.value.put(key, JsonValue("", text=text))
                return
        raise WriteError(f"its context cannot spell {' '.join(triple)}")

    def _spelling(self, node: NodeObject, holder: JsonValue, key: str | None, triple: Triple) -> str | None:
        for data in self._values(triple):
            if self._meaning.would_state(node, holder, key, data) == [triple]:
                return self._new(data).text
        return None

    def _keys(self, predicate: Term) -> list[str]:
        if predicate == TYPE:
            return [self._key_for("@type"), "@type", TYPE[1:-1]]
        return [*self._short_names(predicate), *self._identifiers(predicate)]

    def _values(self, triple: Triple) -> Iterator[Any]:
        """Ways to write the triple's value, the shortest first."""
        _, predicate, value = triple
        if not is_literal(value):
            yield from self._short_names(value) if predicate == TYPE else ()
            yield from self._identifiers(value)
            yield from ({self._key_for("@id"): name} for name in self._identifiers(value))
            return
        text, datatype, language = literal_parts(value)
        if datatype != XSD + "string" and _NATIVE.fullmatch(text):
            yield json.loads(text)
        yield text
        if language:
            yield {"@value": text, "@language": language}
        elif datatype == XSD + "string":
            yield {"@value": text}
        else:
            yield from ({"@value": text, "@type": name} for name in self._identifiers(f"<{datatype}>"))

    def _short_names(self, term: Term) -> list[str]:
        return [] if is_blank(term) else [*self._terms.get(local_name(term), ()), local_name(term)]

    def _identifiers(self, term: Term) -> list[str]:
        if is_blank(term):
            return ["_:" + self._blanks.label(term)]
        iri = term[1:-1]
        spellings = [self._names.prefixed(iri), self._source.relative_iris.reference(iri), iri]
        return list(dict.fromkeys(filter(None, spellings)))

    def _key_for(self, keyword: str) -> str:
        return next(iter(self._terms.get(keyword, ())), keyword)

    def _new(self, data: Any) -> JsonValue:
        return JsonValue("", text=json.dumps(data, ensure_ascii=not self._source.unicode))
