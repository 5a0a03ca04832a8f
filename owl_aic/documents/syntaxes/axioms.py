"""What the readers of OWL's own syntaxes return: the triples, beside the axioms that they came from."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

from owl_aic.documents.syntaxes.parsed import Blanks, Parsed
from owl_aic.model.terms import TYPE, Term, Triple
from owl_aic.owl.to_rdf import Mapper
from owl_aic.owl.tree import AxiomDocument
from owl_aic.owl.vocabulary import DECLARATIONS, is_reserved


class Mention(NamedTuple):
    """A name, where the text has it."""

    start: int
    end: int
    term: Term


class Abridged(NamedTuple):
    """An edited text, and an `excerpt` of it that has every change. `triples` are what the excerpt said before them."""

    text: str
    excerpt: str
    triples: list[Triple]


@dataclass
class ParsedAxioms(Parsed):
    """The offset of a triple is the start of its axiom."""

    document: AxiomDocument = field(default_factory=AxiomDocument)


def mapped(document: AxiomDocument, blanks: Blanks, prefixes: dict[str, str]) -> ParsedAxioms:
    mapper = Mapper(blanks.fresh)
    mapper.header(document.names)
    triples = mapper.triples
    offsets = array("q", [document.start] * len(triples))
    for axiom in document.axioms:
        mapper.axiom(axiom)
        while len(offsets) < len(triples):
            offsets.append(axiom.start)
    # RDF has only declarations to tell these from object properties, and without one would misread them.
    stated = {triple for triple in triples if triple[1] == TYPE and triple[0] in mapper.properties}
    declarations = [(name, TYPE, DECLARATIONS[kind]) for name, kind in mapper.properties.items()]
    implied = [triple for triple in declarations if triple not in stated and not is_reserved(triple[0])]
    return ParsedAxioms(triples, blanks, prefixes, offsets, implied, document=document)


def expected_triples(document: AxiomDocument, text: str) -> list[Triple]:
    """What a text that was written from this document should be read as."""
    return mapped(document, Blanks(text), {}).triples
