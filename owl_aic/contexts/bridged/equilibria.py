"""The equilibria of a state: belief sets, one for each member, that are acceptable given the bridges they make apply.

Members are taken in the order in which beliefs flow. Only those that lie on a cycle of bridges need guessing.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice

from owl_aic.contexts.bridged.bridges import ALL_CONSTANTS, DOMAINS, Bridge, by_member, managed
from owl_aic.contexts.bridged.cycles import Cycle, Joined, applicable
from owl_aic.contexts.member import Lookup, Member
from owl_aic.contexts.values import is_null
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Change, Relation, Row
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Beliefs
from owl_aic.model.terms import Term

MOST_EQUILIBRIA = 2_000


def flow_order(sources: Mapping[Member, Collection[Member]]) -> list[tuple[list[Member], bool]]:
    """The strongly connected groups of members, each after those that it reads, and whether it is a cycle."""
    upstream = {member: set(direct) for member, direct in sources.items()}
    for middle in sources:
        for reached in upstream.values():
            if middle in reached:
                reached |= upstream[middle]
    groups: dict[frozenset[Member], list[Member]] = {}
    for member in sorted(sources, key=lambda member: len(upstream[member] | {member})):
        groups.setdefault(frozenset(upstream[member] | {member}), []).append(member)
    return [(group, group[0] in upstream[group[0]]) for group in groups.values()]


class Equilibria:
    """`constants` gives the terms of the default import domain. `domains` has the ones that were given."""

    def __init__(
        self,
        members: Sequence[Member],
        bridges: Sequence[Bridge],
        constants: Callable[[], Iterable[Term]],
        domains: Mapping[Relation, Collection[Row]],
    ) -> None:
        self._owners = owners = {context: member for member in members for context in member.contexts}
        self._domains = domains
        self._constants = cache(lambda: {(term,) for term in constants() if not is_null(term)})
        self._into = into = {member: [bridge for bridge in bridges if bridge.target is member] for member in members}
        sources = {
            member: {owners[context] for bridge in into[member] for context in bridge.contexts_read - {DOMAINS}}
            for member in members
        }
        self._order = flow_order(sources)

    def of(self, change: Change) -> list[Beliefs]:
        def domain(relation: Relation) -> Collection[Row]:
            if relation != ALL_CONSTANTS:
                return self._domains[relation]
            return self._constants() | {(term,) for _, row in change.add for term in row if not is_null(term)}

        states = by_member(change, self._owners)
        found = list(islice(self._extended(Joined({DOMAINS: Lookup(domain)}), 0, states), MOST_EQUILIBRIA + 1))
        if len(found) > MOST_EQUILIBRIA:
            raise UndecidedError(f"the system has more equilibria than the limit of {MOST_EQUILIBRIA:,}")
        return found

    def _extended(self, known: Joined, done: int, states: Mapping[Member, Change]) -> Iterator[Beliefs]:
        check_time()
        if done == len(self._order):
            yield known
            return
        group, cyclic = self._order[done]
        bridges = [bridge for member in group for bridge in self._into[member]]
        if cyclic:
            further = Cycle(group, bridges, known, states).equilibria()
        else:
            [member] = group
            state = states[member]
            imported = (member.imported(step, state) for step in applicable(bridges, known))
            further = (known.joined([member], [beliefs]) for beliefs in member.belief_sets(managed(state, imported)))
        for more in further:
            yield from self._extended(more, done + 1, states)
