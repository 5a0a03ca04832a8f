"""Parsing with pyoxigraph, for N-Triples, Turtle and JSON-LD."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import pyoxigraph

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import LANGUAGE, Blanks, Parsed, checked_iri, checked_language
from owl_aic.model.errors import InputError, Location
from owl_aic.model.iris import ABSOLUTE
from owl_aic.model.terms import ABSOLUTE_IRI, Term, Triple
from owl_aic.owl.gaps import Gap, LostKey

_BATCH = 10_000
_GENERATED = re.compile(r"_:[0-9a-f]{20,32}")
_USUAL_IRI = re.compile(f"<{ABSOLUTE_IRI.pattern}>")
_POSITION = re.compile(r"Parser error (?:at|between) line [^:]*: ")


class _Terms(dict[str, Term]):
    """Checks each distinct term once, and gives one string for all its uses."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self.blanks = Blanks(source.text)

    @cached_property
    def _lookalikes(self) -> set[str]:
        return set(_GENERATED.findall(self.source.text))

    def __missing__(self, text: str) -> Term:
        term = text
        if text[0] == "_":
            # pyoxigraph gives an unlabelled node a random label.
            generated = _GENERATED.fullmatch(text) and text not in self._lookalikes
            term = self.blanks.fresh() if generated else self.blanks.labelled(text[2:])
        elif text[0] == "<":
            if not _USUAL_IRI.fullmatch(text):
                self._check(text)
        elif text[-1] == ">":
            self._check(text[text.rfind('"^^<') + 3 :])
        elif text[-1] != '"':
            tag = text[text.rfind('"') + 2 :]
            if not LANGUAGE.fullmatch(tag):
                checked_language(tag or " ", self.source, self.source.text.find(tag))
        self[text] = term
        return term

    def _check(self, term: str) -> None:
        if term.startswith("<<("):
            raise self.source.error("OWL has no triple terms (RDF 1.2); use owl:Axiom", self.source.text.find("<<"))
        checked_iri(term[1:-1] if term[-1] == ">" else term[1:] + " ", self.source)  # lines are split at spaces
        if not ABSOLUTE.match(term, 1):
            raise self.source.error(f"the IRI {term} is not absolute", self.source.text.find(term[1:-1]))


def parse(source: Source, syntax: pyoxigraph.RdfFormat) -> Parsed:
    """Leniently, since files that other tools read have IRIs with a second `#` or a stray `%`."""
    terms = _Terms(source)
    triples: list[Triple] = []
    graphs: list[Term] = []
    undefined: set[str] = set()

    def merged(quads: Iterator[pyoxigraph.Quad]) -> Iterator[pyoxigraph.Triple]:
        for quad in quads:
            if ABSOLUTE.match(quad.predicate.value):
                is_default = isinstance(quad.graph_name, pyoxigraph.DefaultGraph)
                graphs.append("" if is_default else terms[str(quad.graph_name)])
                yield quad.triple
            else:  # a key that JSON-LD drops in silence, and that only the lenient parser shows
                undefined.add(quad.predicate.value)

    try:
        quads = pyoxigraph.parse(source.text, syntax, base_iri=source.base, lenient=True)
        for lines in _batches(merged(quads) if syntax.supports_datasets else quads):
            triples += [(terms[s], terms[p], terms[o]) for s, p, o in (line.split(" ", 2) for line in lines)]
    except SyntaxError as error:
        raise syntax_error(error, source, syntax) from None
    except (InputError, ValueError, IndexError):
        _refuse_strictly(source, syntax)
        raise
    keys = ", ".join(sorted(undefined)[:10])
    text = f"{source.name}: no @context defines the keys {keys}, so their values are not read"
    warnings: list[str] = [Gap.of(*(LostKey(text, key) for key in sorted(undefined)))] if keys else []
    return Parsed(triples, terms.blanks, dict(quads.prefixes), graphs=graphs, warnings=warnings)


def syntax_error(error: SyntaxError, source: Source, syntax: pyoxigraph.RdfFormat) -> InputError:
    cause = _POSITION.sub("", error.msg)[:300]
    return InputError(f"not valid {syntax.name}: {cause}", Location(source.name, error.lineno, error.offset))


def _refuse_strictly(source: Source, syntax: pyoxigraph.RdfFormat) -> None:
    """Find the place of a bad IRI, which the lenient parser lets through."""
    try:
        for _ in pyoxigraph.parse(source.text, syntax, base_iri=source.base):
            pass
    except SyntaxError as error:
        raise syntax_error(error, source, syntax) from None


def _batches(triples: Iterator[Any]) -> Iterator[list[str]]:
    """Having pyoxigraph print many triples at once is twice as fast as asking each for its terms."""
    while printed := pyoxigraph.serialize(islice(triples, _BATCH), format=pyoxigraph.RdfFormat.N_TRIPLES):
        yield printed.decode().split(" .\n")[:-1]
