"""The statements that read like facts, and are in T since they are not about individuals.

They are the annotations of classes, properties and the ontology, and the cells of the data's lists.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from owl_aic.contexts.ontology.split import Split
from owl_aic.model.facts import A, Relation
from owl_aic.model.terms import Term, Triple
from owl_aic.owl.vocabulary import FIRST, REST, is_structural


class SchemaFacts:
    def __init__(self, split: Split) -> None:
        self._split = split

    def has_facts(self, name: Term) -> bool:
        """Whether some individual has this property."""
        return any(self._split.facts.get(Relation(A, each, 2)) for each in self._split.tbox.annotated_by(name))

    def of(self, name: Term) -> list[Triple]:
        """Those with this predicate, or with one below it."""
        if name in (FIRST, REST):
            return [triple for triple in self._by_predicate[name] if triple[0] in self._cells]
        if is_structural(name):
            return []
        stating = self._split.tbox.annotated_by(name)
        found = [(subject, name, value) for each in stating for subject, _, value in self._by_predicate[each]]
        if found and self.has_facts(name):  # a property of the data, which the header happens to use too
            signature = self._split.signature
            entities = signature.classes | signature.properties | signature.datatypes
            return [triple for triple in found if triple[0] in entities]
        return found

    @cached_property
    def _by_predicate(self) -> dict[Term, list[Triple]]:
        found = defaultdict(list)
        for triple in self._split.schema:
            found[triple[1]].append(triple)
        return found

    @cached_property
    def _cells(self) -> set[Term]:
        """Those of the lists that are no part of an axiom."""
        links: dict[Term, list[Term]] = defaultdict(list)
        for cell, _, value in self._by_predicate[FIRST] + self._by_predicate[REST]:
            links[cell].append(value)
        cells = set(links)
        pending = [value for _, name, value in self._split.schema if is_structural(name) and name not in (FIRST, REST)]
        while pending:
            cell = pending.pop()
            if cell in cells:
                cells.remove(cell)
                pending += links[cell]
        return cells
