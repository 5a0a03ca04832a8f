"""Triples, indexed for reading axioms out of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from owl_aic.model.terms import RDF, TYPE, Term, Triple, is_literal, owl, rdfs
from owl_aic.owl.tree import MalformedError
from owl_aic.owl.vocabulary import FIRST, REST, is_builtin_datatype


class SchemaGraph:
    """Triples by subject (`nodes`) and by predicate (`pairs`), and subjects by their type (`typed`)."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        self.nodes: dict[Term, dict[Term, list[Term]]] = {}
        self.pairs: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        self.typed: dict[Term, set[Term]] = defaultdict(set)
        for subject, predicate, value in dict.fromkeys(triples):
            self.nodes.setdefault(subject, {}).setdefault(predicate, []).append(value)
            self.pairs[predicate].append((subject, value))
            if predicate == TYPE:
                self.typed[value].add(subject)
        self.datatypes = self.typed[rdfs("Datatype")] | self.typed[owl("DataRange")]
        self.classes = self.typed[owl("Class")] | self.typed[rdfs("Class")] | self.typed[owl("DeprecatedClass")]

    def values(self, node: Term, predicate: Term) -> list[Term]:
        return self.nodes.get(node, {}).get(predicate, [])

    def one(self, node: Term, predicate: Term) -> Term:
        values = self.values(node, predicate)
        if len(values) != 1:
            raise MalformedError(f"it needs one {predicate} and has {len(values)}")
        return values[0]

    def cells(self, head: Term) -> list[Term]:
        """The nodes of an RDF list."""
        found: dict[Term, None] = {}
        while not head.startswith(f"<{RDF}"):  # rdf:nil, which published files also misspell
            if head in found:
                raise MalformedError("a list runs in a circle")
            found[head] = None
            head = self.one(head, REST)
        return list(found)

    def items(self, head: Term) -> list[Term]:
        return [self.one(cell, FIRST) for cell in self.cells(head)]

    def members(self, node: Term) -> Term:
        """The list of an n-ary axiom."""
        distinct = owl("distinctMembers")
        return self.one(node, distinct if self.values(node, distinct) else owl("members"))

    def is_data_range(self, node: Term) -> bool:
        seen = set()
        while node not in seen:  # a union or an intersection is of the kind of its first member
            seen.add(node)
            about = self.nodes.get(node, {})
            if is_literal(node) or is_builtin_datatype(node) or node in self.datatypes:
                return True
            if owl("onDatatype") in about or owl("datatypeComplementOf") in about:
                return True
            for name in ("oneOf", "unionOf", "intersectionOf"):
                for head in about.get(owl(name), ()):
                    node = next(iter(self.values(head, FIRST)), node)
        return False
