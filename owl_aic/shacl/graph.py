"""The triples of the shapes, from all their files."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from owl_aic.documents import Document
from owl_aic.language import write_term
from owl_aic.logic.reaching import reached
from owl_aic.model.errors import NOWHERE, InputError, Location
from owl_aic.model.terms import AIC, PREFIXES, TYPE, Term, Triple, iri, is_blank, rdf, rdfs

SH = "http://www.w3.org/ns/shacl#"
FIRST, REST, NIL = rdf("first"), rdf("rest"), rdf("nil")

_DEEPEST_DESCRIPTION = 8


def sh(name: str) -> Term:
    return iri(SH + name)


def is_shacl(term: Term) -> bool:
    return term.startswith(SH, 1) and term[0] == "<"


def has_shapes(triples: Iterable[Triple]) -> bool:
    return any(is_shacl(predicate) for _, predicate, _ in triples)


def without_shapes(triples: Sequence[Triple]) -> list[Triple]:
    """What a file says besides its shapes, such as OWL axioms."""
    parts: dict[Term, set[Term]] = defaultdict(set)
    for subject, _, value in triples:
        if is_blank(value):
            parts[subject].add(value)
    of_shapes = {triple for triple in triples if is_shacl(triple[1]) or (triple[1] == TYPE and is_shacl(triple[2]))}
    nodes = reached({term for triple in of_shapes for term in triple[::2] if is_blank(term)}, parts)
    return [triple for triple in triples if triple not in of_shapes and triple[0] not in nodes]


class ShapesGraph:
    """`documents` are those of the triples that come from files. They tell the line of a triple."""

    def __init__(
        self, triples: Iterable[Triple], prefixes: Mapping[str, str], documents: Sequence[Document] = ()
    ) -> None:
        self.triples = list(dict.fromkeys(triples))
        self.prefixes = {"sh": SH, **PREFIXES, **prefixes}
        self._documents = documents
        self._about: dict[Term, dict[Term, list[Term]]] = defaultdict(dict)
        self.by_predicate: dict[Term, list[Triple]] = defaultdict(list)
        for triple in self.triples:
            subject, predicate, value = triple
            self._about[subject].setdefault(predicate, []).append(value)
            self.by_predicate[predicate].append(triple)
        self._descriptions: dict[tuple[Term, int], str] = {}

    def predicates(self, node: Term) -> Collection[Term]:
        return self._about.get(node, {}).keys()

    def values(self, node: Term, predicate: Term) -> list[Term]:
        """In an order that does not depend on that of the file."""
        found = self._about.get(node, {}).get(predicate, [])
        return sorted(found, key=self.description) if len(found) > 1 else found

    def value(self, node: Term, predicate: Term) -> Term | None:
        """The value of a property that may have only one."""
        found = self.values(node, predicate)
        if len(found) > 1:
            raise self.error(
                (node, predicate, found[1]), f"{self.show(predicate)} has {len(found)} values, and takes one"
            )
        return found[0] if found else None

    def subjects(self, predicate: Term, value: Term) -> list[Term]:
        return self._by_value.get((predicate, value), [])

    def instances(self, name: Term) -> set[Term]:
        below = reached({name}, self._subclasses)
        return {node for each in below for node in self.subjects(TYPE, each)}

    def items(self, triple: Triple) -> list[Term]:
        """The members of the list that is the triple's value."""
        items: dict[Term, Term] = {}
        cell = triple[2]
        while cell != NIL:
            first, rest = self.values(cell, FIRST), self.values(cell, REST)
            if cell in items or len(first) != 1 or len(rest) != 1:
                raise self.error(triple, f"{self.show(triple[1])} needs a list, such as ( a b ), and this is none")
            items[cell], cell = first[0], rest[0]
        return list(items.values())

    def description(self, term: Term, depth: int = _DEEPEST_DESCRIPTION) -> str:
        """A term, or for a blank node a digest of what is said of it, since its label depends on its place."""
        if not is_blank(term):
            return term
        if (term, depth) not in self._descriptions:
            about = self._about.get(term, {}) if depth else {}
            said = sorted((p, self.description(value, depth - 1)) for p, values in about.items() for value in values)
            path = "".join(value for predicate, value in said if predicate == sh("path"))
            self._descriptions[term, depth] = f"_{path}{hashlib.sha256(ascii(said).encode()).hexdigest()}"
        return self._descriptions[term, depth]

    def named(self, term: Term) -> Term:
        """A rule cannot name a blank node, so one of the shapes gets an IRI, which no node of the data has."""
        return iri(f"{AIC}shape:{term[2:]}") if is_blank(term) else term

    def show(self, term: Term) -> str:
        return "[]" if is_blank(term) else write_term(term, self.prefixes, bare=False)

    def locations(self, triples: Collection[Triple]) -> dict[Triple, Location]:
        found: dict[Triple, Location] = {}
        for document in reversed(self._documents):
            lines = document.lines(triples)
            found.update((triple, Location(document.source.name, line)) for triple, line in lines.items())
        return found

    def error(self, triple: Triple, message: str) -> InputError:
        """An error at the place where the triple is stated."""
        where = "" if is_blank(triple[0]) else f"in {self.show(triple[0])}, "
        return InputError(where + message, self.locations([triple]).get(triple, NOWHERE))

    @cached_property
    def _by_value(self) -> dict[tuple[Term, Term], list[Term]]:
        found = defaultdict(list)
        for predicate in (TYPE, sh("property")):
            for subject, _, value in self.by_predicate.get(predicate, ()):
                found[predicate, value].append(subject)
        return found

    @cached_property
    def _subclasses(self) -> dict[Term, set[Term]]:
        found = defaultdict(set)
        for subclass, _, superclass in self.by_predicate.get(rdfs("subClassOf"), ()):
            found[superclass].add(subclass)
        return found
