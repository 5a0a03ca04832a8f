"""Which kinds of repair a given set of actions is."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.program import TooLargeError
from owl_aic.model.facts import Change
from owl_aic.search.actions import Actions
from owl_aic.search.enumeration import Enumeration, Node
from owl_aic.search.grounding import Grounding
from owl_aic.search.instances import State
from owl_aic.search.spaces import PlainSpace, Problem, Space
from owl_aic.search.splitting import split


class Kinds(NamedTuple):
    """If the set is not grounded, `witness` is a subset that shows it, and `state` is the one that it leads to.

    The witness is the whole set if that is no weak repair. It has no state if its actions are not coherent.
    """

    weak: bool = False
    minimal: bool = False
    founded: bool = False
    well_founded: bool = False
    grounded: bool = False
    witness: Node | None = None
    state: State | None = None


def classify(problem: Problem, node: Node) -> Kinds:
    if not Change.union(node).coherent:
        return Kinds(witness=node)
    actions = Actions(problem.system)
    with suppress(TooLargeError):
        if shares := _shares(problem, actions, node):
            return _of_whole(node, shares, actions)
    return _of_whole(node, [(PlainSpace(problem, actions), node)], actions)


def _shares(problem: Problem, actions: Actions, node: Node) -> list[tuple[Space, Node]]:
    """Each independent part of the problem, with its share of the actions, if the parts account for them all."""
    support = problem.system.support(use for rule in problem.rules if not rule.warning for use in wanted_by(rule))
    if not support or not problem.system.clashes().complete:
        return []
    grounding = Grounding(problem, support.clone(), actions, ())
    if grounding.query_offers:
        return []
    grounding.start(problem.system.clashes().listed)
    shares: list[tuple[Space, Node]] = [(part, node.intersection(part.offers)) for part in split(grounding)]
    return shares if node == frozenset().union(*(share for _, share in shares)) else []


def _of_whole(node: Node, shares: list[tuple[Space, Node]], actions: Actions) -> Kinds:
    searches = [(Enumeration(space, actions), share) for space, share in shares]
    for search, share in searches:
        state = search.state(share)
        if not state.clean:
            return Kinds(witness=node, state=state)
    found = [(_of_weak_repair(search, share), share) for search, share in searches]
    verdicts = [all(flags) for flags in zip(*(kinds[:5] for kinds, _ in found), strict=True)]
    whole = Kinds._make([*verdicts, None, None])
    for kinds, share in found:
        if kinds.witness is not None:
            return whole._replace(witness=(node - share) | kinds.witness, state=kinds.state)
    return whole


def _of_weak_repair(search: Enumeration, node: Node) -> Kinds:
    witness = search.unsupported(node)
    if witness is None and search.build_order(node) is not None:
        return Kinds(True, True, True, True, True)
    witness = _dead_end(search, node) if witness is None else witness
    # As for groundedness, an inconsistent state is not asked to suggest anything.
    without = {action: search.state(node - {action}) for action in node}
    return Kinds(
        weak=True,
        minimal=not any(search.state(subset).clean for subset in _proper_subsets(node)),
        founded=all(action in state.suggestions or not state.consistent for action, state in without.items()),
        well_founded=next(search.minimal_leaves(within=node), None) == node,
        witness=witness,
        state=search.state(witness),
    )


def _dead_end(search: Enumeration, node: Node) -> Node:
    """Where taking suggested actions stops, for a set that cannot be built from them."""
    taken: Node = frozenset()
    while steps := [change for change in search.children(taken) if change in node]:
        taken |= {steps[0]}
    return taken


def _proper_subsets(node: Node) -> Iterator[Node]:
    for size in reversed(range(len(node))):
        yield from map(frozenset, combinations(node, size))
