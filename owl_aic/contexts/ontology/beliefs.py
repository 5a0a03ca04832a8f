"""What A and T believe in one state, straight from the facts and the reasoner."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cached_property

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.split import Split
from owl_aic.logic.tables import by_relation
from owl_aic.model.errors import InconsistentError
from owl_aic.model.facts import A, Change, Fact, Relation, Row, T
from owl_aic.model.terms import DIFFERENT_FROM, NOTHING, OWL, SAME_AS, SYMMETRIC, THING, is_literal

EMPTY = frozenset({NOTHING, f"<{OWL}bottomObjectProperty>", f"<{OWL}bottomDataProperty>"})


def believed_relations(split: Split, stored: Iterable[Relation]) -> set[Relation]:
    """The relations in which T may believe something, as `Beliefs.relations` gives them."""
    names = {(name, 1) for name in (*split.signature.classes, THING)}
    names |= {(name, 2) for name in (*split.signature.properties, SAME_AS)}
    names |= {(relation.name, relation.arity) for relation in stored if relation.context == A}
    hidden = {DIFFERENT_FROM, f"<{OWL}topObjectProperty>", f"<{OWL}topDataProperty>", *EMPTY}
    return {Relation(T, name, arity) for name, arity in names if name not in hidden}


class ReasonedBeliefs:
    def __init__(self, split: Split, reasoner: Reasoner, change: Change) -> None:
        self._split, self._reasoner = split, reasoner
        self._stated = dict(split.facts)
        added, removed = by_relation(change.add), by_relation(change.remove)
        for relation in added.keys() | removed.keys():
            self._stated[relation] = (self._stated.get(relation, set()) - removed[relation]) | added[relation]
        self._entailed: dict[Relation, set[Row]] = {}

    @cached_property
    def facts(self) -> list[Fact]:
        """The state's facts, and one for each individual that the reasoner would not otherwise hear of."""
        facts = [(relation, row) for relation, rows in self._stated.items() for row in rows]
        logical = self._split.tbox.logical
        unheard = self._split.declared_individuals | {row[0] for _, row in facts}
        unheard -= {term for r, row in facts if r.arity == 1 or logical(r, row[1]) for term in row}
        return facts + [(Relation(A, THING, 1), (name,)) for name in unheard if not is_literal(name)]

    def rows(self, relation: Relation) -> Collection[Row]:
        stated = self._stated.get(relation._replace(context=A), set())
        if relation.context == A:
            return stated | {row[::-1] for row in stated} if relation.name in SYMMETRIC else stated
        self.fetch([relation])
        names = self._split.tbox.annotated_by(relation.name)  # T believes A's annotations too
        return self._entailed[relation].union(*(self._stated.get(Relation(A, n, relation.arity), ()) for n in names))

    def fetch(self, relations: Iterable[Relation]) -> None:
        if missing := sorted({r for r in relations if r.context == T} - self._entailed.keys()):
            if (found := self._reasoner.extensions(self.facts, missing)) is None:
                raise InconsistentError("the ontology is inconsistent, so it has no entailments to give")
            pick = self._split.spellings.pick
            self._entailed.update((r, {tuple(map(pick, row)) for row in found.get(r, ())}) for r in missing)

    def relations(self, context: str) -> Iterable[Relation]:
        return sorted(believed_relations(self._split, self._stated) if context == T else self._stated)
