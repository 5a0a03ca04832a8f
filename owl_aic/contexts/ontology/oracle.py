"""Questions to the reasoner, each *shape* asked once: names that T does not mention are interchangeable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Fact
from owl_aic.model.terms import Term, is_literal

_LARGE = 200
_ASKED_TOGETHER = 8
_MOST_REMEMBERED = 200_000


@lru_cache(maxsize=8)
def _answers(tbox: TBox, reasoner: str) -> dict[Hashable, bool]:
    """Files that share a T-Box share its answers."""
    return {}


class Oracle:
    def __init__(self, reasoner: Reasoner) -> None:
        self._reasoner, self._rigid = reasoner, reasoner.tbox.individuals
        self._known = _answers(reasoner.tbox, reasoner.name)
        self._large: dict[Hashable, bool] = {}

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        known, key = self._entry(premises, goal)
        if key not in known:
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            reasoner = self._reasoner
            known[key] = reasoner.entails(premises, [goal])[0] if goal else not reasoner.consistent(premises)
        return known[key]

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        entries = [self._entry(facts, None) for facts in fact_sets]
        new = {key: (known, facts) for (known, key), facts in zip(entries, fact_sets, strict=True) if key not in known}
        # Most sets are consistent, and all are if their union is.
        groups = [list(new)]
        while groups:
            if len(keys := groups.pop()) <= _ASKED_TOGETHER:
                for key in keys:
                    new[key][0][key] = not self._reasoner.consistent(new[key][1])
            elif self._reasoner.consistent(frozenset().union(*(new[key][1] for key in keys))):
                for key in keys:
                    new[key][0][key] = False
            else:
                groups += [keys[: len(keys) // 2], keys[len(keys) // 2 :]]
        return [not known[key] for known, key in entries]

    def _entry(self, premises: frozenset[Fact], goal: Fact | None) -> tuple[dict[Hashable, bool], Hashable]:
        if len(premises) > _LARGE:
            return self._large, (premises, goal)
        return self._known, self._shape(premises, goal)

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
