"""Reading Turtle, and the layout of Turtle and TriG.

pyoxigraph says what the triples are, but not where. `Layout` finds where, without working out any term: statements
give their triples in turn, and within one, each subject's triples come in the order of its objects in the text. In

    :a :p 1, [ :q 2 ] .

it counts three objects, so the statement has the next three triples. `1` is the first of those that are about `:a`, and
`[ :q 2 ]` the second, whose object is therefore the node of that block.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from pyoxigraph import RdfFormat

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.model.errors import WriteError
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term, rdf
from owl_aic.owl.vocabulary import FIRST

Span = tuple[int, int]

_GAP = r"(?:[ \t\r\n]++|#[^\r\n]*+)*+"
_STRING = oxigraph.STRING
_IRI = r"<[^>]*+>"
_PLAIN = r"""[^ \t\r\n<>"'()\[\],;#.\\^@{}|~]"""
_NUMBER = r"[+-]?(?:[0-9]+\.[0-9]*[eE][+-]?[0-9]+|(?:[0-9]*\.)?[0-9]+(?:[eE][+-]?[0-9]+)?)"
# A dot belongs to a name if more of the name follows, except that a local part cannot begin with one.
_NAME = rf"(?:{_PLAIN}++|\\.|(?<!:)\.++(?={_PLAIN}|\\))++"
_LABEL = rf"_:(?:(?!:){_PLAIN}|\.++(?!:)(?={_PLAIN}))++"
_TERM = rf"{_IRI}|(?:{_STRING})(?:{_GAP}(?:@[A-Za-z0-9-]++|\^\^{_GAP}(?:{_IRI}|{_NAME})))?|{_NUMBER}|{_LABEL}|{_NAME}"
_TOKEN = re.compile(rf"{_GAP}(?:(\)>>|\{{\||[;,\[\]()~}}]|\.(?![0-9])|<<\(?|>>|\|\}})|({_TERM}))", re.DOTALL)
_REIFIER = re.compile(rf"{_GAP}(?:{_IRI}|{_LABEL}|{_NAME}|\[{_GAP}\])")
_GRAPH_MARK = re.compile(rf"{_GAP}(?:\}}|(?:(?i:graph)(?![\w:.-]))?(?:{_REIFIER.pattern})?{_GAP}\{{)")
_FLAT = rf"""[^<"'#\\\[\]().{{}}~,;]++|<[^<>]*+>|{_STRING}|#[^\r\n]*+|(?<=[0-9])\.(?=[0-9])"""
_FLAT_STATEMENT = re.compile(rf"(?:{_FLAT}|[,;])++\.(?=\s)", re.DOTALL)
_SEPARATOR = re.compile(
    rf"(?:{_FLAT}|;(?={_GAP}[;.](?![0-9])))*+(?:([,;])|\.\Z)", re.DOTALL
)  # one that an object follows
_REIFIES = rdf("reifies")
_DIRECTIVE = re.compile(
    rf"{_GAP}(?i:@prefix|prefix(?=[\s#])){_GAP}(?P<prefix>[^\s:]*):{_GAP}{_IRI}(?:{_GAP}\.)?"
    rf"|{_GAP}(?P<base>(?i:@?base)){_GAP}{_IRI}(?:{_GAP}\.)?"
    rf"|{_GAP}(?i:@?version){_GAP}(?:{_STRING})(?:{_GAP}\.)?"
)


@dataclass(slots=True)
class Item:
    """An object, or a member of a collection. `separator` is the `,` or `;` after it."""

    start: int
    end: int
    index: int  # of its triple
    verb: Span | None  # if one is written just before it
    nested: TurtleBlock | None
    separator: Span | None = None
    rest: int = -1  # in a collection, the index of the cell's rdf:rest


@dataclass(slots=True)
class TurtleBlock:
    """A statement, a `[ ]` or a `( )`, by its `closer`. Only a statement has a `subject`, which may be a block."""

    start: int
    closer: str
    end: int = 0
    items: list[Item] = field(default_factory=list)
    subject: Item | None = None
    node: Term = ""  # what its items are about, if it has any
    verb: Span | None = None  # while it waits for its object
    wants_verb: bool = True
    graph: Term = ""
    lacks_full_stop: bool = False  # as the last statement of a graph may
    reifications: Sequence[Reification] = ()  # of a statement, with those of its inner blocks


@dataclass(slots=True)
class Reification:
    """RDF 1.2's short ways to speak of a triple, which are not taken apart.

    It is the annotation at the end of an item, such as `~ :r {| :source :s |}`, or an item that is `<< :a :p :b >>`.
    """

    item: Item
    start: int
    end: int
    indexes: Sequence[int]  # of the triples that it stands for

    @property
    def is_annotation(self) -> bool:
        return self.start != self.item.start


class Outline(NamedTuple):
    """Where a statement is. `blocks` are there only if it took them to count its triples."""

    position: int
    indexes: range  # of its triples
    blocks: list[TurtleBlock] | None = None


class Layout:
    """The statements of a valid text, and where its prefixes and its base are last declared."""

    def __init__(self, text: str, parsed: Parsed) -> None:
        self._text, self._parsed = text, parsed
        self._has_graphs = bool(parsed.graphs) or not parsed.triples
        self.count = 0  # of the triples of the statements so far
        self.prefixes: dict[str, int] = {}
        self.bases: list[int] = []

    def statements(self) -> Iterator[Outline]:
        """Most statements have no brackets, and their triples are counted without a look at their terms."""
        text, position = self._text, 0
        while True:
            first = self.count
            if directive := _DIRECTIVE.match(text, position):
                position = directive.end()
                if directive["base"]:
                    self.bases.append(position)
                elif directive["prefix"] is not None:
                    self.prefixes[directive["prefix"]] = position
            elif flat := _FLAT_STATEMENT.match(text, position):
                self.count += 1 + len("".join(_SEPARATOR.findall(text, position, flat.end())))
                yield Outline(position, range(first, self.count))
                position = flat.end()
            elif self._has_graphs and (mark := _GRAPH_MARK.match(text, position)):
                position = mark.end()
            elif _TOKEN.match(text, position):
                blocks = self._read(position)
                yield Outline(position, range(first, self.count), blocks)
                position = blocks[-1].end
            else:
                return

    def blocks(self, statement: Outline) -> list[TurtleBlock]:
        """Its blocks, inner ones first and the statement itself last."""
        if statement.blocks:
            return statement.blocks
        count, self.count = self.count, statement.indexes.start
        try:
            return self._read(statement.position)
        finally:
            self.count = count

    def _read(self, position: int) -> list[TurtleBlock]:
        first = self.count
        try:
            blocks = self._statement(position)
            self._match(blocks, first)
        except (ValueError, IndexError):
            raise not_understood() from None
        return blocks

    def _statement(self, position: int, closer: str = ".") -> list[TurtleBlock]:
        """Read up to the end of a statement, or of an annotation."""
        done: list[TurtleBlock] = []
        stack: list[TurtleBlock] = []
        reifications: list[Reification] = []
        block = TurtleBlock(position, closer)
        while token := _TOKEN.match(self._text, position):
            mark, position, nested = token[1], token.end(), None
            start = token.start(2 if mark is None else 1)
            hidden = None
            if mark is None:
                pass
            elif mark in (",", ";"):
                last = block.items[-1]
                last.separator = (last.separator[0] if last.separator else start), position
                block.wants_verb = mark == ";"
                continue
            elif mark in ("[", "("):
                stack.append(block)
                block = TurtleBlock(start, "]" if mark == "[" else ")", wants_verb=mark == "[")
                continue
            elif mark in ("~", "{|"):
                reifications.append(self._annotation(block.items[-1], reifications))
                position = block.items[-1].end
                continue
            elif mark in ("<<", "<<("):
                position, hidden = self._quoted(start, reifications)
            else:
                block.lacks_full_stop = mark == "}"
                block.end = token.start() if block.lacks_full_stop else position
                done.append(block)
                if not stack:
                    break
                nested, start, block = block, block.start, stack.pop()
            if block.closer == "." and block.subject is None:
                block.start, block.subject = start, Item(start, position, -1, None, nested)
            elif block.wants_verb:
                block.verb, block.wants_verb = (start, position), False
            else:
                block.items.append(Item(start, position, self.count, block.verb, nested))
                block.verb = None
                self.count += 2 if block.closer == ")" else 1  # a cell has an rdf:first and an rdf:rest
            if hidden:
                item = block.items[-1] if block.items else block.subject
                assert item
                reifications.append(Reification(item, start, position, hidden))
        block.reifications = reifications
        return done

    def _annotation(self, item: Item, earlier: list[Reification]) -> Reification:
        """Read the reifiers and the `{| |}` that follow an item, and make them part of it."""
        triples, start, count = self._parsed.triples, item.end, self.count
        # The item's own triple comes first, except that after a plain string it may come second.
        [first] = self._next_reifying(1, earlier, count - 1 if self._text[start - 1] in "\"'" else count)
        own = self._parsed.blanks.quoted.get(triples[first][2])
        is_second = own in triples[first + 1 : first + 2] and (first < count or triples[first - 1] != own)
        shift = first - count + (1 if is_second else 0)  # from `count` to an index
        previous = ""
        while (token := _TOKEN.match(self._text, item.end)) and token[1] in ("~", "{|"):
            if token[1] == "~":
                self.count += 1
                item.end = (_REIFIER.match(self._text, token.end()) or token).end()
            else:
                # A block with no reifier before it makes one; after another block, not in every pyoxigraph.
                if not previous or (previous != "~" and triples[self.count + shift][1] == _REIFIES):
                    self.count += 1
                item.end = self._statement(token.end(), "|}")[-1].end
            previous = token[1]
        return Reification(item, start, item.end, [first, *range(count + shift + 1, self.count + shift)])

    def _quoted(self, position: int, earlier: list[Reification]) -> tuple[int, list[int]]:
        """Where a `<< >>` or a triple term ends, and the triples that it stands for: one for each `<<`."""
        depth = count = 0
        while token := _TOKEN.match(self._text, position):
            position = token.end()
            if token[1] == "<<":
                count += 1
            depth += {"<<": 1, "<<(": 1, ">>": -1, ")>>": -1}.get(token[1], 0)
            if not depth:
                break
        indexes = self._next_reifying(count, earlier, self.count)
        self.count += count
        return position, indexes

    def _next_reifying(self, count: int, earlier: list[Reification], start: int) -> list[int]:
        """The indexes of the next rdf:reifies triples. They may come before or after the triple of their item."""
        indexes: list[int] = []
        index = max(start, earlier[-1].indexes[-1] + 1 if earlier else 0)
        while len(indexes) < count:
            if self._parsed.triples[index][1] == _REIFIES:
                indexes.append(index)
            index += 1
        return indexes

    def _match(self, blocks: list[TurtleBlock], first: int) -> None:
        """Give each block its node, and each item its triple."""
        triples, statement = self._parsed.triples, blocks[-1]
        if first == self.count:
            return
        statement.graph = self._parsed.graphs[first] if self._parsed.graphs else ""
        if len(blocks) == 1 and not statement.reifications:
            statement.node = triples[first][0]
            return
        hidden = {index for reification in statement.reifications for index in reification.indexes}
        indexes = [index for index in range(first, self.count) if index not in hidden]
        if not indexes:
            return
        waiting: dict[Term, deque[int]] = defaultdict(deque)
        for index in indexes:
            waiting[triples[index][0]].append(index)
        nested = {triples[index][2] for index in indexes if self._parsed.blanks.is_anonymous(triples[index][2])}
        (statement.node,) = waiting.keys() - nested
        pending = [statement]
        if statement.subject and (head := statement.subject.nested):
            head.node = statement.node
            pending.append(head)
        while pending:
            block = pending.pop()
            node = block.node
            for item in block.items:
                item.index = waiting[node].popleft()
                if block.closer == ")":
                    item.rest = waiting[node].popleft()
                    if triples[item.index][1] != FIRST:
                        item.index, item.rest = item.rest, item.index
                    node = triples[item.rest][2]
                if item.nested:
                    item.nested.node = triples[item.index][2]
                    pending.append(item.nested)


def parse(source: Source) -> Parsed:
    return oxigraph.parse(source, RdfFormat.TURTLE)


def locate(source: Source, parsed: Parsed) -> Callable[[int], int]:
    layout = Layout(source.text, parsed)
    statements: list[Outline] = []
    with suppress(WriteError):  # the rest then has no lines
        for statement in layout.statements():
            statements.append(statement._replace(blocks=None))
    offsets: dict[int, int] = {}

    def offset_of(index: int) -> int:
        number = bisect_right(statements, index, key=lambda statement: statement.indexes.stop)
        if index not in offsets and number < len(statements):
            blocks = layout.blocks(statements[number])
            offsets.update((item.index, item.start) for block in blocks for item in block.items)
            offsets.update((hidden, each.start) for each in blocks[-1].reifications for hidden in each.indexes)
        return offsets.get(index, -1)

    return offset_of


def comments(text: str) -> list[str]:
    return [found[1] for found in re.finditer(rf"{_IRI}|{_STRING}|\\.|(#[^\r\n]*)", text, re.DOTALL) if found[1]]


def not_understood() -> WriteError:
    return WriteError(f"the layout of this file was not understood; {spelled('to', 'nquads')} writes it afresh")
