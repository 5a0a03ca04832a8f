"""Questions to the reasoner, each *shape* asked once: names that T does not mention are interchangeable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Container, Hashable, Sequence
from functools import lru_cache

from owl_aic.contexts.ontology.assertions import for_reasoner
from owl_aic.contexts.ontology.hardship import blaming
from owl_aic.contexts.ontology.large_states import LargeState
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Fact
from owl_aic.model.terms import Term, is_literal

_LARGE = 200  # facts
_LARGE_STATES_KEPT = 6
_ASKED_TOGETHER = 8
_MOST_REMEMBERED = 200_000


@lru_cache(maxsize=8)
def _answers(tbox: TBox, reasoner: str) -> dict[Hashable, bool]:
    """Files that share a T-Box share its answers."""
    return {}


class Oracle:
    def __init__(self, reasoner: Reasoner, declared: Container[Term]) -> None:
        """The individuals that are `declared` exist whatever the facts."""
        self._declared = declared
        self._reasoner, self._rigid = reasoner, reasoner.tbox.individuals
        self._known = _answers(reasoner.tbox, reasoner.name)
        self._large = lru_cache(_LARGE_STATES_KEPT)(lambda facts: LargeState(facts, reasoner, self.entails, declared))

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        if len(premises) > _LARGE:
            return bool(self._large(premises).entailed([goal])) if goal else not self._large(premises).consistent
        if goal and any(self._is_absent(term, premises) for term in goal[1]):
            return self.entails(premises, None)
        if goal and not self._reasoner.tbox.logical(goal[0], goal[1][-1]):
            is_stated = any((relation.name, row) == (goal[0].name, goal[1]) for relation, row in premises)
            return is_stated or self.entails(premises, None)  # T believes the annotations
        return self._by_shape(self._shape(premises, goal), premises, goal)

    def is_plainly_consistent(self, premises: frozenset[Fact]) -> bool:
        return (
            self._large(premises).has_consistent_summary if len(premises) > _LARGE else not self.entails(premises, None)
        )

    def entailed(self, premises: frozenset[Fact], goals: Collection[Fact]) -> set[Fact]:
        if len(premises) > _LARGE or len(goals) > _ASKED_TOGETHER:
            return self._large(premises).entailed(goals)
        return {goal for goal in goals if self.entails(premises, goal)}

    def witness(self, premises: frozenset[Fact], goal: Fact) -> frozenset[Fact]:
        return self._large(premises).witness(goal) if len(premises) > _LARGE else premises

    def faults(self, premises: frozenset[Fact]) -> list[frozenset[Fact]]:
        if len(premises) > _LARGE:
            return self._large(premises).faults()
        return [premises] if self.entails(premises, None) else []

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        shapes = [facts if len(facts) > _LARGE else self._shape(facts, None) for facts in fact_sets]
        of_shape = dict(zip(shapes, fact_sets, strict=True))
        answers = {shape: not self._known[shape] for shape in of_shape if shape in self._known}
        # Most sets are consistent, and all are if their union is.
        groups = [[shape for shape in of_shape if shape not in answers]]
        while groups:
            group = groups.pop()
            if len(group) <= _ASKED_TOGETHER:
                answers.update((shape, not self.entails(of_shape[shape], None)) for shape in group)
            elif self.entails(frozenset().union(*(of_shape[shape] for shape in group)), None):
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
            else:
                answers.update(dict.fromkeys(group, True))
                self._known.update((shape, False) for shape in group if len(of_shape[shape]) <= _LARGE)
        return [answers[shape] for shape in shapes]

    def _is_absent(self, term: Term, premises: frozenset[Fact]) -> bool:
        """T believes nothing of an individual that a state does not have."""
        return not (is_literal(term) or term in self._declared or any(term in row for _, row in premises))

    def _by_shape(self, shape: Hashable, premises: frozenset[Fact], goal: Fact | None) -> bool:
        if shape not in self._known:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            reasoner, facts = self._reasoner, for_reasoner(premises)
            with blaming(reasoner.tbox, premises, [goal] if goal else ()):
                self._known[shape] = reasoner.entails(facts, [goal])[0] if goal else not reasoner.consistent(facts)
        return self._known[shape]

    def _shape(self, premises: frozenset[Fact], goal: Fact | None) -> Hashable:
        """The question with its names numbered. Alike questions mostly get one numbering, and unlike ones never."""
        roles: dict[Term, list[tuple[str, int]]] = defaultdict(list)
        for name, row in [*((relation.name, row) for relation, row in premises), ("", goal[1] if goal else ())]:
            for position, term in enumerate(row):
                if not is_literal(term) and term not in self._rigid:
                    roles[term].append((name, position))
        order = sorted((sorted(found), term) for term, found in roles.items())
        number = {term: place for place, (_, term) in enumerate(order)}

        def numbered(fact: Fact) -> Hashable:
            return fact[0].name, *[number.get(term, term) for term in fact[1]]

        return frozenset(map(numbered, premises)), goal and numbered(goal)
