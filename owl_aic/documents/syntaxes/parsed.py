"""What every parser returns, and the bookkeeping of terms that they share."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from owl_aic.documents import bounds
from owl_aic.documents.graphs import Statements
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.lines import Lines
from owl_aic.model.terms import NOT_IN_IRI, Term, Triple

_NOT_IN_LABEL = re.compile(r"^[.-]|[^\w.-]|\.\Z")
LANGUAGE = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")


class Blanks:
    """The blank nodes of one text. Those without a label are numbered in the order in which they are met."""

    def __init__(self, text: str) -> None:
        self.nodes: set[Term] = set()
        self.labels: dict[Term, str] = {}  # as the file spells them
        self.quoted: dict[Term, Triple] = {}  # the nodes that stand for the triple terms of RDF 1.2
        self._text = text
        self._count = 0

    @cached_property
    def _reserved(self) -> set[str]:
        return set(re.findall(r"anon[0-9]+", self._text))

    def labelled(self, label: str) -> Term:
        node = "_:" + _NOT_IN_LABEL.sub(lambda found: f"_x{ord(found[0]):X}_", label.removeprefix("_:") or ".")
        self.nodes.add(node)
        self.labels[node] = label
        return node

    def fresh(self) -> Term:
        self._count += 1
        while f"anon{self._count}" in self._reserved:
            self._count += 1
        self.nodes.add(node := f"_:anon{self._count}")
        return node

    def quoting(self, triple: Triple) -> Term:
        """The node for a triple term, which is the same wherever that term stands."""
        node = "_:triple-" + hashlib.sha256(" ".join(triple).encode()).hexdigest()[:24]
        self.quoted[node] = triple
        return node

    def label(self, node: Term) -> str:
        """How to write a node in this text."""
        return self.labels.get(node, node[2:])

    def is_anonymous(self, term: Term) -> bool:
        return term in self.nodes and term not in self.labels


@dataclass
class Parsed:
    triples: list[Triple]
    blanks: Blanks
    prefixes: dict[str, str] = field(default_factory=dict)
    offsets: Sequence[int] = ()  # where each triple is in the text, if the parser knows
    implied: list[Triple] = field(default_factory=list)  # declarations that the syntax makes needless
    graphs: list[Term] = field(default_factory=list)  # in a syntax with graphs, the name of each triple's graph, or ""
    warnings: list[str] = field(default_factory=list)
    lines: Lines | None = None  # for a syntax with a statement on each line, the text in less memory

    @property
    def statements(self) -> Statements:
        return Statements(self.triples, self.graphs, self.blanks.quoted)


def spelled_out(term: Term, quoted: Mapping[Term, Triple], spell: Callable[[Term], str] = str) -> str:
    """A term's text, which for the node of a triple term is `<<( s p o )>>`."""
    if term not in quoted:
        return spell(term)
    return f"<<( {' '.join(spelled_out(part, quoted, spell) for part in quoted[term])} )>>"


def unused_label(node: Term, used: set[Term]) -> Term:
    """A label like this node's that is not yet used, and from now on is."""
    number = 2
    while (label := f"{node}-{number}") in used:
        number += 1
    used.add(label)
    return label


def checked_iri(iri: str, source: Source, offset: int | None = None) -> Term:
    """The term for an IRI. A space stays, as in Protégé; only what no RDF tool could write again is refused."""
    if len(iri) > bounds.LONG_IRI:
        source.growth.add_once(iri)
    if NOT_IN_IRI.search(iri) and (bad := NOT_IN_IRI.search(iri.replace(" ", "_"))):
        place = source.text.find(iri[max(0, bad.start() - 8) : bad.end() + 8]) if offset is None else offset
        raise source.error(f"an IRI cannot contain {bad[0]!r}: write it as %{ord(bad[0]):02X} in <{iri[:200]}>", place)
    return f"<{iri}>"


def checked_language(tag: str, source: Source, offset: int) -> str:
    if tag and not LANGUAGE.fullmatch(tag):
        raise source.error(f"{tag!r} is not a language tag; one looks like en or en-GB", offset)
    return tag
