"""Reading Turtle.

pyoxigraph says what the triples are, but not where. `Layout` finds where, without working out any term: the n-th
object that it completes is that of the n-th triple.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pyoxigraph import RdfFormat

from owl_aic.documents import bounds
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.parsed import Parsed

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
_TERM = rf"{_IRI}|(?:{_STRING})(?:{_GAP}(?:@[A-Za-z0-9-]++|\^\^{_GAP}(?:{_IRI}|{_NAME})))?|{_NUMBER}|{_NAME}"
_TOKEN = re.compile(rf"{_GAP}(?:([;,.\[\]()])|({_TERM}))", re.DOTALL)
_DIRECTIVE = re.compile(
    rf"{_GAP}(?i:@?prefix(?=[\s#:])(?<=@prefix){_GAP}|prefix(?=[\s#]){_GAP})(?P<prefix>[^\s:]*):{_GAP}{_IRI}(?:{_GAP}\.)?"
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


@dataclass(slots=True)
class Block:
    """A statement, a `[ ]` or a `( )`, by its `closer`. Only a statement has a `subject`, which may be a block."""

    start: int
    closer: str
    end: int = 0
    items: list[Item] = field(default_factory=list)
    subject: Item | None = None
    verb: Span | None = None  # while it waits for its object
    wants_verb: bool = True


class Layout:
    """The statements of a valid text, and where its prefixes and its base are last declared."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.prefixes: dict[str, int] = {}
        self.bases: list[int] = []

    def statements(self) -> Iterator[list[Block]]:
        """For each statement its blocks, inner ones first and the statement itself last."""
        position = index = 0
        while True:
            if directive := _DIRECTIVE.match(self._text, position):
                position = directive.end()
                if directive["base"]:
                    self.bases.append(position)
                elif directive["prefix"] is not None:
                    self.prefixes[directive["prefix"]] = position
            elif _TOKEN.match(self._text, position):
                blocks, index = self.statement(position, index)
                position = blocks[-1].end
                yield blocks
            else:
                return

    def statement(self, position: int, index: int) -> tuple[list[Block], int]:
        """The blocks of the statement here, given the index of its first triple, and the index after its last."""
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
        return done, index


def parse(source: Source) -> Parsed:
    _check_brackets(source)
    return oxigraph.parse(source, RdfFormat.TURTLE)


def locate(source: Source, parsed: Parsed) -> Sequence[int]:
    offsets = array("q", [-1]) * len(parsed.triples)
    for blocks in Layout(source.text).statements():
        for block in blocks:
            for item in block.items:
                offsets[item.index] = item.start
    return offsets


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
