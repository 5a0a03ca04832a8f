"""Reading Turtle.

pyoxigraph says what the triples are, but not where. `Layout` finds where, without working out any term: statements
give their triples in turn, and within one, each subject's triples come in the order of its objects in the text.
"""

from __future__ import annotations

import re
from array import array
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pyoxigraph import RdfFormat

from owl_aic.documents import bounds
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.model.terms import Term
from owl_aic.owl.vocabulary import FIRST

Span = tuple[int, int]

_GAP = r"(?:[ \t\r\n]++|#[^\r\n]*+)*+"
_STRING = (
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?:[^"\\]++|\\.)*+"|'
    r"'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?:[^'\\]++|\\.)*+'"
)
_IRI = r"<[^>]*+>"
_PLAIN = r"""[^ \t\r\n<>"'()\[\],;#.\\^@]"""
_NUMBER = r"[+-]?(?:[0-9]+\.[0-9]*[eE][+-]?[0-9]+|(?:[0-9]*\.)?[0-9]+(?:[eE][+-]?[0-9]+)?)"
# A dot belongs to a name if more of the name follows, except that a local part cannot begin with one.
_NAME = rf"(?:{_PLAIN}++|\\.|(?<!:)\.++(?={_PLAIN}|\\))++"
_LABEL = rf"_:(?:(?!:){_PLAIN}|\.++(?!:)(?={_PLAIN}))++"
_TERM = rf"{_IRI}|(?:{_STRING})(?:{_GAP}(?:@[A-Za-z0-9-]++|\^\^{_GAP}(?:{_IRI}|{_NAME})))?|{_NUMBER}|{_LABEL}|{_NAME}"
_TOKEN = re.compile(rf"{_GAP}(?:([;,\[\]()]|\.(?![0-9]))|({_TERM}))", re.DOTALL)
_DIRECTIVE = re.compile(
    rf"{_GAP}(?i:@prefix|prefix(?=[\s#])){_GAP}(?P<prefix>[^\s:]*):{_GAP}{_IRI}(?:{_GAP}\.)?"
    rf"|{_GAP}(?P<base>(?i:@?base)){_GAP}{_IRI}(?:{_GAP}\.)?"
    rf"|{_GAP}(?i:@?version){_GAP}(?:{_STRING})(?:{_GAP}\.)?"
)
_BRACKET = re.compile(rf"""(?:[^<"'#\\\[\]()~{{]++|<[^<>]*+>|{_STRING}|#[^\r\n]*+|\\.)*+(.|\Z)""", re.DOTALL)


@dataclass(slots=True)
class Item:
    """An object, or a member of a collection. `separator` is the `,` or `;` after it."""

    start: int
    end: int
    index: int  # of its triple
    verb: Span | None  # if one is written just before it
    nested: Block | None
    separator: Span | None = None
    rest: int = -1  # in a collection, the index of the cell's rdf:rest


@dataclass(slots=True)
class Block:
    """A statement, a `[ ]` or a `( )`, by its `closer`. Only a statement has a `subject`, which may be a block."""

    start: int
    closer: str
    end: int = 0
    items: list[Item] = field(default_factory=list)
    subject: Item | None = None
    node: Term = ""  # what its items are about, if it has any
    verb: Span | None = None  # while it waits for its object
    wants_verb: bool = True


class Layout:
    """The statements of a valid text, and where its prefixes and its base are last declared."""

    def __init__(self, text: str, parsed: Parsed) -> None:
        self._text, self._parsed = text, parsed
        self.count = 0  # of the triples of the statements so far
        self.prefixes: dict[str, int] = {}
        self.bases: list[int] = []

    def statements(self) -> Iterator[list[Block]]:
        """For each statement its blocks, inner ones first and the statement itself last."""
        position = 0
        while True:
            if directive := _DIRECTIVE.match(self._text, position):
                position = directive.end()
                if directive["base"]:
                    self.bases.append(position)
                elif directive["prefix"] is not None:
                    self.prefixes[directive["prefix"]] = position
            elif _TOKEN.match(self._text, position):
                first = self.count
                blocks = self._statement(position)
                self._match(blocks, first)
                position = blocks[-1].end
                yield blocks
            else:
                return

    def _statement(self, position: int) -> list[Block]:
        index = self.count
        done: list[Block] = []
        stack: list[Block] = []
        block = Block(position, ".")
        while token := _TOKEN.match(self._text, position):
            mark, position, nested = token[1], token.end(), None
            start = token.start(2) if mark is None else position - 1
            if mark is None:
                pass
            elif mark in ",;":
                last = block.items[-1]
                last.separator = (last.separator[0] if last.separator else start), position
                block.wants_verb = mark == ";"
                continue
            elif mark in "[(":
                stack.append(block)
                block = Block(start, "]" if mark == "[" else ")", wants_verb=mark == "[")
                continue
            else:
                block.end = position
                done.append(block)
                if not stack:
                    break
                nested, start, block = block, block.start, stack.pop()
            if block.closer == "." and block.subject is None:
                block.start, block.subject = start, Item(start, position, -1, None, nested)
            elif block.wants_verb:
                block.verb, block.wants_verb = (start, position), False
            else:
                block.items.append(Item(start, position, index, block.verb, nested))
                block.verb = None
                index += 2 if block.closer == ")" else 1  # a cell has an rdf:first and an rdf:rest
        self.count = index
        return done

    def _match(self, blocks: list[Block], first: int) -> None:
        """Give each block its node, and each item its triple."""
        triples, statement = self._parsed.triples, blocks[-1]
        if first == self.count:
            return
        if len(blocks) == 1:
            statement.node = triples[first][0]
            return
        waiting: dict[Term, deque[int]] = defaultdict(deque)
        for index in range(first, self.count):
            waiting[triples[index][0]].append(index)
        nested = {value for _, _, value in triples[first : self.count] if self._parsed.blanks.is_anonymous(value)}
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
    _check_brackets(source)
    return oxigraph.parse(source, RdfFormat.TURTLE)


def locate(source: Source, parsed: Parsed) -> Sequence[int]:
    offsets = array("q", [-1]) * len(parsed.triples)
    for blocks in Layout(source.text, parsed).statements():
        for block in blocks:
            for item in block.items:
                offsets[item.index] = item.start
    return offsets


def comments(text: str) -> list[str]:
    return [found[1] for found in re.finditer(rf"{_IRI}|{_STRING}|\\.|(#[^\r\n]*)", text, re.DOTALL) if found[1]]


def _check_brackets(source: Source) -> None:
    text = source.text
    if text.count("[") + text.count("(") <= bounds.MAX_DEPTH and not any(mark in text for mark in ("<<", "{|", "~")):
        return
    depth = 0
    for found in _BRACKET.finditer(text):
        if text.startswith(("<<", "{|", "~"), found.start(1)):
            raise source.error("OWL has no triple terms (RDF 1.2); annotate a fact with owl:Axiom", found.start(1))
        if found[1] in ("", "<", '"', "'"):  # the end, or a mistake that the parser will explain
            return
        depth += 1 if found[1] in "[(" else -1
        if depth > bounds.MAX_DEPTH:
            raise source.error(f"brackets nest deeper than the limit of {bounds.MAX_DEPTH:,}", found.start(1))
