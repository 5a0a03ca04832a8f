"""The logical part of context T, as a reasoner needs it."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from owl_aic.model.errors import RuleError
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Definition
from owl_aic.model.terms import SYMMETRIC, Term
from owl_aic.model.values import value_of
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.kinds import property_kinds
from owl_aic.owl.logical import logical_axioms
from owl_aic.owl.tree import VALUE, Node, terms_by_kind
from owl_aic.owl.vocabulary import ANNOTATION, DATA, INDIVIDUAL, OBJECT


@dataclass(frozen=True, eq=False)
class TBox:
    """Two T-Boxes are equal if they have the same axioms and give their properties the same kinds."""

    axioms: tuple[Node, ...]
    kinds: dict[Term, str]  # of the properties that T declares or has axioms about
    definitions: tuple[Node, ...] = ()
    unread: tuple[str, ...] = ()  # warnings about the triples that make no axiom
    used_with_literals: frozenset[Term] = field(default=frozenset(), repr=False)
    annotation_inclusions: tuple[tuple[Term, Term], ...] = ()  # each property below an annotation property, and that

    @cached_property
    def key(self) -> str:
        content = repr((self.axioms, self.definitions, sorted(self.kinds.items())))
        return hashlib.blake2b(content.encode(errors="backslashreplace"), digest_size=16).hexdigest()

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TBox) and self.key == other.key

    @cached_property
    def terms(self) -> dict[str, set[Term]]:
        """What the axioms and definitions mention, by kind."""
        return terms_by_kind(self.axioms + self.definitions)

    @cached_property
    def individuals(self) -> frozenset[Term]:
        return frozenset(self.terms[INDIVIDUAL])

    @cached_property
    def literals(self) -> frozenset[Term]:
        """In T's own spelling."""
        return frozenset(self.terms[VALUE])

    @cached_property
    def annotation_properties(self) -> frozenset[Term]:
        return frozenset(name for name, kind in self.kinds.items() if kind == ANNOTATION)

    def annotated_by(self, name: Term) -> list[Term]:
        """The properties whose stated facts T believes of this one: itself, and those below an annotation property."""
        return [name, *(narrow for narrow, wide in self.annotation_inclusions if wide == name)]

    def logical(self, relation: Relation, value: Term) -> bool:
        """Whether the reasoner sees a fact of this relation whose last term is `value`."""
        if relation.arity == 1 or relation.name in SYMMETRIC:
            return value[0] != '"'
        if value[0] != '"':
            return self.kinds.get(relation.name, OBJECT) == OBJECT
        return self.kinds.get(relation.name, DATA) == DATA and value_of(value) is not None

    def with_definitions(self, definitions: Iterable[Definition]) -> TBox:
        kinds, axioms = self.kinds, set(self.definitions)
        for definition in definitions:
            graph = SchemaGraph(definition.triples)
            kinds = property_kinds(graph, kinds, self.used_with_literals) | kinds
            logic = logical_axioms(graph, kinds)
            if logic.unread:
                raise RuleError(f"the class expression ({definition.text}) cannot be used: {logic.unread[0].reason}")
            axioms |= logic.axioms
        return replace(self, kinds=kinds, definitions=in_order(axioms))


def in_order(axioms: Iterable[Node]) -> tuple[Node, ...]:
    return tuple(sorted(axioms, key=repr))
