"""The facts near some individuals. What those entail, all the facts do, and a reasoner is quick about them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from owl_aic.model.facts import Fact
from owl_aic.model.terms import Term, is_literal

_HUB = 30  # a neighbour with more links than this on one side is not followed along them


class Neighbourhoods:
    def __init__(self, facts: Iterable[Fact]) -> None:
        self.own: dict[Term, list[Fact]] = defaultdict(list)  # classes and values
        self.outgoing: dict[Term, list[Fact]] = defaultdict(list)
        self.incoming: dict[Term, list[Fact]] = defaultdict(list)
        for fact in facts:
            row = fact[1]
            if len(row) == 1 or is_literal(row[1]):
                self.own[row[0]].append(fact)
            else:
                self.outgoing[row[0]].append(fact)
                self.incoming[row[1]].append(fact)
        self.individuals = sorted({*self.own, *self.outgoing, *self.incoming})

    def around(self, centres: Iterable[Term], radius: int) -> frozenset[Fact]:
        """The links within so many steps of the centres, and the classes and values of all that they reach."""
        reached = {term for term in centres if not is_literal(term)}
        frontier, found = set(reached), set()
        for step in range(radius):
            sides = (side.get(term, ()) for term in frontier for side in (self.outgoing, self.incoming))
            links = [fact for facts in sides if len(facts) <= _HUB or (not step and radius > 1) for fact in facts]
            found.update(links)
            frontier = {term for _, row in links for term in row} - reached
            reached |= frontier
        return frozenset(found.union(*(self.own.get(term, ()) for term in reached)))
