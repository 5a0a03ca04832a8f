"""Editing Turtle and TriG in place.

Only the statements about a changed node are edited, inner blocks first. An object is erased, replaced or added where it
stands, and its neighbours get the separators that they then need. What is nested in a text that goes, or needs a label,
is *hoisted*: it becomes a statement of its own, just after. Removing the link from `:a` in

    :a :p [ :q 1 ] ; :r 2 .

gives `:a :r 2 .` and then `[ :q 1 ] .`. The invariant: no triple but those of the patch, and no comment, is lost.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import Counter

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.names import Names, bare
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch, grouped
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.documents.syntaxes.turtle import Item, Layout, Reification, TurtleBlock, comments, not_understood
from owl_aic.model.terms import TYPE, Term, Triple
from owl_aic.owl.vocabulary import FIRST

INDENT = "    "
_EXAMPLES = 500  # statements from which the style is learnt


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    editor = _TurtleEditor(source, parsed, patch.by_subject())
    open_ends = [blocks[-1].end for blocks in editor.affected if blocks[-1].lacks_full_stop]
    if open_ends:
        closed = Splices(source)  # a full stop changes no triple, and is needed if anything is to follow
        for end in open_ends:
            closed.insert(end, " .")
        editor = _TurtleEditor(source.with_text(closed.result()), parsed, editor.patch)
    return editor.run()


class _TurtleEditor:
    def __init__(self, source: Source, parsed: Parsed, patch: Patch) -> None:
        self.source, self.text, self.parsed, self.patch = source, source.text, parsed, patch
        self.triples = parsed.triples
        self.splices = Splices(source)
        self.layout = Layout(source.text, parsed)
        self.added = {graph: grouped(triples) for graph, triples in patch.added_by_graph().items()}
        self.additions: dict[Term, list[Triple]] = {}  # those that are left for the current statement's graph
        # A `[ ]` cannot be referred to, so one that a new fact refers to needs a label.
        self.referred = {o for _, _, o in (*patch.add, *patch.changes.values()) if parsed.blanks.is_anonymous(o)}
        self.hoisted: list[str] = []  # statements to put after the current one
        self.names_at: dict[int, Names] = {}
        self.indent = INDENT
        self.uses_commas = self.uses_semicolons = False
        self.space = " "  # before a semicolon or a full stop
        self.comma = " ,"
        self.type_verb: str | None = "a"
        self.bare_literals = not re.search(r'"\^\^(?:xsd:|<[^>]*#)(?:integer|decimal|boolean)\b', source.text)
        self.affected = self._survey()

    def run(self) -> str:
        self.declarations = sorted([*self.layout.prefixes.values(), *self.layout.bases])
        for blocks in self.affected:
            self.names = self._names(blocks[-1].start)
            self.additions = self.added.get(blocks[-1].graph, {})
            self._unfold(blocks[-1])
            self._edit_statement(blocks)
        self.names = self._names(len(self.text))
        for graph, additions in self.added.items():
            statements = [self._statement(triples) for triples in additions.values()]
            if graph and statements:
                newline = self.source.newline
                inside = newline.join(["", *statements]).replace(newline, newline + self.indent)
                statements = [f"{self.names(graph)} {{{inside}{newline}}}"]
            for statement in statements:
                self.splices.append(statement, gap=self.uses_semicolons)
        return self.splices.result()

    def _survey(self) -> list[list[TurtleBlock]]:
        """Find the statements that may change, and learn the file's style from its first ones."""
        patch = self.patch
        nodes = {s for s, _, _ in (*patch.remove, *patch.changes, *patch.add)} | self.referred
        touched = [i for i, (s, _, o) in enumerate(self.triples) if s in nodes or (o in nodes and o[0] == "_")]
        affected, first = [], 0
        indents: Counter[str] = Counter()
        for number, statement in enumerate(self.layout.statements()):
            if (after := bisect_left(touched, statement.indexes.stop)) > first:
                affected.append(self.layout.blocks(statement))
                first = after
            if number < _EXAMPLES:
                self._learn(self.layout.blocks(statement)[-1], indents)
        if self.layout.count != len(self.triples):
            raise not_understood()
        self.indent = indents.most_common(1)[0][0] if indents else INDENT
        return affected

    def _learn(self, statement: TurtleBlock, indents: Counter[str]) -> None:
        for number, item in enumerate(statement.items):
            if item.verb and number:
                self.uses_semicolons = True
                if indent := self.splices.indent(item.verb[0]):
                    indents[indent] += 1
            if item.separator and self.text[item.separator[0]] == ",":
                self.uses_commas, self.comma = True, "," if item.separator[0] == item.end else " ,"
            if item.verb and self.triples[item.index][1] == TYPE:
                self.type_verb = "a" if self.text[slice(*item.verb)] == "a" else None
        self.space = " " if self.text[statement.end - 2].isspace() else ""

    def _names(self, offset: int) -> Names:
        """Names for a place in the text, where only the declarations before it hold."""
        count = bisect_right(self.declarations, offset)
        if count not in self.names_at:
            declared = self.layout.prefixes
            prefixes = {p: iri for p, iri in self.parsed.prefixes.items() if declared.get(p, offset + 1) <= offset}
            base = None if self.layout.bases else self.source.base
            self.names_at[count] = Names(prefixes, base, self.parsed.blanks, ascii_only=not self.source.unicode)
        return self.names_at[count]

    def _verb(self, predicate: Term) -> str:
        return (self.type_verb if predicate == TYPE else None) or self.names(predicate)

    def _object(self, term: Term) -> str:
        return (bare(term) if self.bare_literals else None) or self.names(term)

    def _pair(self, triple: Triple) -> str:
        return f"{self._verb(triple[1])} {self._object(triple[2])}"

    def _statement(self, triples: list[Triple]) -> str:
        subject, newline = self.names(triples[0][0]), self.source.newline
        joint = f";{newline}{self.indent}" if self.uses_semicolons else f".{newline}{subject} "
        return f"{subject} {(self.space + joint).join(map(self._pair, triples))}{self.space}."

    def _unfold(self, statement: TurtleBlock) -> None:
        """Write out, as statements of their own, the reifications that cannot stay as they are."""
        folded, triples, quoted = list(statement.reifications), [], self.parsed.blanks.quoted
        while True:  # unfolding one gives nodes labels, which can call for unfolding another
            chosen = [each for each in folded if self._must_unfold(each, statement)]
            if not chosen:
                break
            for each in chosen:
                folded.remove(each)
                hidden = [self.triples[index] for index in each.indexes]
                triples += [new for triple in hidden for new in self.patch.after(triple)]
                terms = [term for triple in hidden for term in triple]
                for term in terms:  # grows
                    terms += quoted.get(term, ())
                self.referred.update(filter(self.parsed.blanks.is_anonymous, terms))
                self._salvage(self.text[each.start : each.end])
                if each.is_annotation:
                    self.splices.replace(each.start, each.end, "")
                elif each.item is statement.subject or not self._is_touched(each.item.index):
                    self.splices.replace(each.start, each.end, self._apart(each.start, each.end, hidden[-1][0]))
        self.hoisted += map(self._statement, grouped(triples).values())

    def _must_unfold(self, reification: Reification, statement: TurtleBlock) -> bool:
        item = reification.item
        items = statement.items if item is statement.subject else [item]
        indexes = [*reification.indexes, *(each.index for each in items)]
        if any(map(self._is_touched, indexes)):
            return True
        if item.nested and item.nested.closer == ")" and self._is_changed(item.nested):
            return True
        nodes = {node for index in indexes for node in self.triples[index][::2]}
        if not self.referred.isdisjoint(nodes):
            return True
        own = {node for index in reification.indexes for node in self.triples[index][::2]}
        return any(self.parsed.blanks.is_anonymous(node) and node in self.additions for node in own)

    def _is_touched(self, index: int) -> bool:
        return self.triples[index] in self.patch.remove or self.triples[index] in self.patch.changes

    def _edit_statement(self, blocks: list[TurtleBlock]) -> None:
        statement = blocks[-1]
        head, subject = statement.subject, statement.node
        assert head
        sizes: dict[int, int] = {}  # how many items each block is left with
        for block in blocks:
            for item in block.items:
                if item.nested:
                    self._settle(item, item.nested, sizes[id(item.nested)])
            if block.closer == ")":
                sizes[id(block)] = len(block.items)
                self._edit_members(block)
            elif block is statement and not self.uses_semicolons and not head.nested:
                sizes[id(block)] = self._edit_items(block, [])
                if subject in self.additions:
                    self.hoisted.append(self._statement(self.additions.pop(subject)))
            else:
                sizes[id(block)] = self._edit_items(block, self.additions.pop(block.node, []))
        self._finish(statement, head, subject, sizes)

    def _finish(self, statement: TurtleBlock, head: Item, subject: Term, sizes: dict[int, int]) -> None:
        has_items, head_size = sizes[id(statement)], sizes.get(id(head.nested), 0)
        stays = bool(has_items)
        if head.nested:
            is_list = head.nested.closer == ")"
            if subject in self.referred or (is_list and (not has_items or self._is_changed(head.nested))):
                self._hoist(head.nested, head_size, labelled=True)
                if has_items:
                    self._replace_object(head, subject)
            else:
                stays = stays or bool(head_size)
                self._salvage("" if stays else self.splices.take(head.start, head.end))
        if not stays:
            self._erase_item(head)
            self.splices.erase(statement.end - 1, statement.end)
        indent = self.splices.indent(statement.start) or ""
        for text in self.hoisted:
            self.splices.insert_after(statement.end, text, indent, gap=self.uses_semicolons and stays)
        self.hoisted = []

    def _is_changed(self, collection: TurtleBlock) -> bool:
        """Whether a collection can no longer be written with brackets."""
        for item in collection.items:
            first, rest = self.triples[item.index], self.triples[item.rest]
            if first in self.patch.remove or rest in self.patch.remove or rest in self.patch.changes:
                return True
            if first[0] in self.referred or first[0] in self.additions:
                return True
        return False

    def _settle(self, item: Item, block: TurtleBlock, size: int) -> None:
        """Move a nested block out to a statement of its own, if it cannot stay where it is."""
        node, triple = block.node, self.triples[item.index]
        unlinked = triple in self.patch.remove or triple in self.patch.changes
        is_list = block.closer == ")"
        if unlinked or node in self.referred or (is_list and self._is_changed(block)):
            self._hoist(block, size, labelled=node in self.referred)
            if not unlinked:
                self._replace_object(item, node)

    def _replace_object(self, item: Item, term: Term) -> None:
        self.splices.replace(item.start, item.end, self._apart(item.start, item.end, term))

    def _apart(self, start: int, end: int, term: Term) -> str:
        """Brackets and quotes need no space around them, but what takes their place may."""
        before = " " if start and self.text[start - 1] not in " \t\r\n,(" else ""
        after = "" if re.match(r"[\s,;\])]|\.(?:\s|\Z)", self.text[end : end + 2]) else " "
        return before + self._object(term) + after

    def _edit_members(self, collection: TurtleBlock) -> None:
        for item in collection.items:
            if new := self.patch.changes.get(self.triples[item.index]):
                self._replace_object(item, new[2])

    def _hoist(self, block: TurtleBlock, size: int, *, labelled: bool) -> None:
        if block.closer == "]":
            inside = self.splices.take(block.start, block.end)
            if size and labelled:
                gap = "" if inside[1].isspace() else " "
                self.hoisted.append(f"{self.names(block.node)}{gap}{inside[1:-1]}.")
            elif size:
                self.hoisted.append(f"{inside}{self.space}.")
            else:
                self._salvage(inside)
            return
        self._salvage(self.text[block.start : block.items[0].start if block.items else block.end])
        for item, end in zip(block.items, [*(item.start for item in block.items[1:]), block.end], strict=False):
            first, rest = self.triples[item.index], self.triples[item.rest]
            member = self.splices.take(item.start, item.end)
            pairs = [] if first in self.patch.remove else [f"{self.names(FIRST)} {member}"]
            pairs += map(self._pair, [*self.patch.after(rest), *self.additions.pop(first[0], [])])
            if pairs:
                self.hoisted.append(f"{self.names(first[0])} {' ; '.join(pairs)} .")
            self._salvage(self.text[item.end : end])

    def _salvage(self, text: str) -> None:
        """Keep the comments of some text that goes."""
        self.hoisted += [comment + self.source.newline for comment in comments(text)]

    def _erase_item(self, item: Item) -> None:
        self.splices.take(item.start, item.end)
        self.splices.erase(item.start, item.end)

    def _edit_items(self, block: TurtleBlock, new: list[Triple]) -> int:
        """Remove, change and add the objects of a statement or a `[ ]`. Returns how many it then has."""
        groups: list[list[Item]] = []
        for item in block.items:
            if item.verb:
                groups.append([])
            groups[-1].append(item)
            if change := self.patch.changes.get(self.triples[item.index]):
                self._replace_object(item, change[2])
        kept = [[item for item in group if self.triples[item.index] not in self.patch.remove] for group in groups]
        size = sum(map(len, kept)) + len(new)
        if size == len(block.items) and not new:
            return size
        if not block.items:
            self.splices.insert(block.end - 1, f" {' ; '.join(map(self._pair, new))} ")
            return size
        if new and not any(kept):  # the first new fact takes the first old one's place
            first = block.items[0]
            assert first.verb
            self.splices.take(first.start, first.end)
            self.splices.replace(*first.verb, self._verb(new[0][1]))
            self._replace_object(first, new[0][2])
            kept[0], new = [first], new[1:]
            self._punctuate(block, groups, kept, new, join=False)
        else:
            self._punctuate(block, groups, kept, new, join=self.uses_commas)
        return size

    def _punctuate(
        self, block: TurtleBlock, groups: list[list[Item]], kept: list[list[Item]], new: list[Triple], *, join: bool
    ) -> None:
        """Erase what is not kept, add what is new, and give each item the separator that it now needs.

        With `join`, a new value of a property that is there already goes after a comma.
        """
        last = block.items[-1]
        if any(kept) and block.closer == "." and not last.separator and self.splices.margin(block.end - 1) is None:
            last.separator = block.end - 1, block.end  # the full stop moves to whichever item ends up last
        ending = self.text[last.separator[0]] if last.separator else ""
        for group, stay in zip(groups, kept, strict=True):
            if not stay and group[0].verb:
                self.splices.erase(*group[0].verb)
            for item in group if len(stay) < len(group) else ():
                if self.triples[item.index] in self.patch.remove and not (stay and item is stay[0]):
                    self._erase_item(item)
                    if item.separator:
                        self.splices.erase(*item.separator)

        remaining = [stay for stay in kept if stay]
        for stay in remaining:
            predicate = self.triples[stay[0].index][1]
            more = [(",", self._object(t[2])) for t in new if join and t[1] == predicate]
            new = [t for t in new if not (join and t[1] == predicate)]
            is_last = stay is remaining[-1]
            if is_last:
                more += [(";", self._pair(triple)) for triple in new]
            self._continue(block, stay[-1], more, ending if is_last else ";")

    def _spaced(self, separator: str) -> str:
        return self.comma if separator == "," else separator and self.space + separator

    def _continue(self, block: TurtleBlock, item: Item, more: list[tuple[str, str]], ending: str) -> None:
        """Follow an item with more text, each piece after its separator, and then with `ending`."""
        own = more[0][0] if more else ending
        if not item.separator:
            self.splices.insert(item.end, self._spaced(own))
        elif not own:
            self.splices.erase(*item.separator)
        elif self.text[item.separator[0]] != own:
            if self.text[item.end : item.separator[0]] in ("", " "):
                self.splices.replace(item.end, item.separator[1], self._spaced(own))
            else:
                self.splices.replace(*item.separator, own)
        offset = item.separator[1] if item.separator else item.end
        verbs = [other.verb[0] for other in block.items if other.verb] if more else []
        indent = next(filter(None, map(self.splices.indent, reversed(verbs))), None)
        # A block that has several verbs on one line goes on so.
        inline = indent is None and (len(verbs) > 1 or block.closer == "]")
        for (separator, text), following in zip(more, [*(s for s, _ in more[1:]), ending], strict=False):
            text += self._spaced(following)
            margin = (indent or self.indent) if separator == ";" else self.splices.indent(item.start)
            if inline or margin is None:
                self.splices.insert(offset, " " + text)
            else:
                self.splices.insert_after(offset, text, margin)
