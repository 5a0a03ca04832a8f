"""Triples indexed for reading axioms out of them, with a record of which have been read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from owl_aic.documents.axioms.forms import ENTITIES, FILLED
from owl_aic.documents.vocabulary import BUILT_IN_ANNOTATIONS, FIRST, NIL, ONTOLOGY, REST
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import RDF, TYPE, XSD, Term, Triple, is_literal, owl, rdf, rdfs, swrl

_DATATYPES = frozenset({rdfs("Literal"), owl("real"), owl("rational")}) | {
    f"<{RDF}{name}>" for name in ("PlainLiteral", "XMLLiteral", "langString", "HTML")
}
_NOT_INDIVIDUALS = frozenset({*ENTITIES.values(), ONTOLOGY, rdfs("Class"), rdf("Property")}) - {owl("NamedIndividual")}


def inexpressible(what: str) -> WriteError:
    return WriteError(f"{what} has no form in OWL's own syntaxes; Turtle, RDF/XML, N-Triples and JSON-LD can hold it")


class Graph:
    def __init__(self, triples: Iterable[Triple], annotation_properties: Collection[Term]) -> None:
        self.about: dict[Term, dict[Term, list[Term]]] = defaultdict(dict)
        self.read: set[Triple] = set()
        unique = dict.fromkeys(triples)
        for subject, predicate, value in unique:
            self.about[subject].setdefault(predicate, []).append(value)
        self._annotations = BUILT_IN_ANNOTATIONS | set(annotation_properties)
        self._data = {p for _, p, o in unique if is_literal(o)} | {owl("topDataProperty"), owl("bottomDataProperty")}
        for subject, predicate, value in unique:
            if predicate == rdfs("range") and self.is_range(value):
                self._data.add(subject)
            elif predicate == owl("onDataRange") or (predicate in FILLED.values() and self.is_range(value)):
                self._data.update(self.values(subject, owl("onProperty")))

    def values(self, subject: Term, predicate: Term) -> list[Term]:
        return self.about.get(subject, {}).get(predicate, [])

    def is_a(self, subject: Term, kind: Term) -> bool:
        return kind in self.values(subject, TYPE)

    def take(self, subject: Term, predicate: Term) -> Term:
        """The one value of a predicate, which then counts as read."""
        if len(values := self.values(subject, predicate)) != 1:
            raise inexpressible(f"{subject}, with {len(values)} values of {predicate},")
        self.read.add((subject, predicate, values[0]))
        return values[0]

    def take_types(self, subject: Term, *kinds: Term) -> None:
        self.read.update((subject, TYPE, kind) for kind in kinds)

    def take_list(self, cell: Term) -> list[Term]:
        members: dict[Term, Term] = {}
        while cell != NIL:
            if cell in members:
                raise inexpressible(f"the circular list {cell}")
            members[cell] = self.take(cell, FIRST)
            self.take_types(cell, rdf("List"), swrl("AtomList"))
            cell = self.take(cell, REST)
        return list(members.values())

    def is_range(self, term: Term) -> bool:
        """Whether a term is on the side of data: a literal, a datatype or a data range."""
        if is_literal(term) or term in _DATATYPES or term.startswith(XSD, 1):
            return True
        return self.is_a(term, rdfs("Datatype")) or self.is_a(term, owl("DataRange"))

    def is_schema(self, term: Term) -> bool:
        return not _NOT_INDIVIDUALS.isdisjoint(self.values(term, TYPE))

    def declared_family(self, term: Term) -> str | None:
        for family in ("Object", "Data", "Annotation"):
            if self.is_a(term, ENTITIES[f"{family}Property"]):
                return family
        return "Annotation" if term in self._annotations else None

    def family(self, *properties: Term) -> str:
        """Whether these are "Object", "Data" or "Annotation" properties: as declared, or else as used."""
        declared = next(filter(None, map(self.declared_family, properties)), None)
        return declared or ("Object" if self._data.isdisjoint(properties) else "Data")
