"""What one model tells of a relation: the rows that are surely entailed, and the only others that could be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import product
from typing import NamedTuple

from owl_aic.contexts.ontology.reasoner.backend import Element, TableauModel
from owl_aic.contexts.ontology.reasoner.literals import Typed
from owl_aic.contexts.ontology.reasoner.theory import ReasonerTheory
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Relation, Row
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, Term

MAX_PAIRS = 5_000_000


def all_pairs(sources: Collection[Term], targets: Collection[Term]) -> set[Row]:
    if len(sources) * len(targets) > MAX_PAIRS:
        raise UndecidedError(f"a property has more than {MAX_PAIRS} candidate pairs for the reasoner to go through")
    return set(product(sources, targets))


class RowBounds(NamedTuple):
    sure: set[Row]
    possible: set[Row]  # less the sure ones
    open_ended: bool = False  # any other pair of individuals is possible too

    @property
    def exact(self) -> bool:
        return not self.possible and not self.open_ended


class ModelReader:
    """`literals` has the mentioned literals, by the reasoner's form of each."""

    def __init__(
        self, theory: ReasonerTheory, model: TableauModel, individuals: Collection[Term], literals: Mapping[Typed, Term]
    ):
        self._theory, self._model, self._literals = theory, model, literals
        self._names: dict[Element, list[tuple[Term, bool]]] = defaultdict(list)
        for individual in individuals:
            element, sure = model.element(individual)
            self._names[element].append((individual, sure))

    def bounds(self, relation: Relation) -> RowBounds:
        found = RowBounds(set(), set())
        name = relation.name
        if relation.arity == 1:
            for element, sure in self._model.members(name):
                for individual, surely in self._names.get(element, ()):
                    (found.sure if sure and surely else found.possible).add((individual,))
        elif name == SAME_AS:
            self._add_pairs(found, ((element, element) for element in self._names), True)
            found.sure.update((individual, individual) for names in self._names.values() for individual, _ in names)
        elif name == DIFFERENT_FROM:
            found = found._replace(open_ended=True)
        else:
            found = self._edges(name)
            self._add_values(found, name)
        found.possible.difference_update(found.sure)
        return found

    def _add_pairs(self, found: RowBounds, pairs: Iterable[tuple[Element, Element]], sure: bool) -> None:
        names = self._names
        for source, target in pairs:
            for (one, first), (other, second) in product(names.get(source, ()), names.get(target, ())):
                (found.sure if sure and first and second else found.possible).add((one, other))

    def _edges(self, name: Term) -> RowBounds:
        found, roles = RowBounds(set(), set()), self._theory.roles
        if roles.is_simple(name):
            edges = list(self._model.edges(name))
            self._add_pairs(found, (edge[:2] for edge in edges if edge.sure), True)
            self._add_pairs(found, (edge[:2] for edge in edges if not edge.sure), False)
            return found
        graph = {part: list(self._model.edges(part)) for part in roles.ingredients(name)}
        certain = {part: [edge[:2] for edge in edges if edge.sure] for part, edges in graph.items()}
        self._add_pairs(found, roles.close(name, certain), True)
        if (folded := self._stand_ins) is None:
            return found._replace(open_ended=True)
        # The whole model maps onto this graph, so each of its paths is a path here.
        every = {part: [(folded.get(s, s), folded.get(t, t)) for s, t, _ in edges] for part, edges in graph.items()}
        if every != certain:
            self._add_pairs(found, roles.close(name, every), False)
        return found

    def _add_values(self, found: RowBounds, name: Term) -> None:
        unknown: set[Term] = set()
        for element, typed, sure in self._model.values(name):
            for individual, surely in self._names.get(element, ()):
                if typed and typed in self._literals:
                    (found.sure if sure and surely else found.possible).add((individual, self._literals[typed]))
                else:
                    unknown.add(individual)
        if unknown:
            found.possible.update(all_pairs(unknown, self._forcible))

    @cached_property
    def _stand_ins(self) -> dict[Element, Element] | None:
        return self._model.stand_ins()

    @cached_property
    def _forcible(self) -> list[Term]:
        if self._theory.pinned is None:
            return list(self._literals.values())
        forms = map(self._theory.literals.typed, self._theory.pinned)
        return [self._literals[typed] for typed in forms if typed in self._literals]
