"""The plain search: visit the states that can be reached, one suggested action at a time."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Change
from owl_aic.model.limits import check_time
from owl_aic.model.results import Action, Repair
from owl_aic.search.actions import Actions, action_order, cheaper, terms_of
from owl_aic.search.instances import State
from owl_aic.search.spaces import Space

MOST_STATES = 50_000

Node = frozenset[Change]


class DeadEnd(NamedTuple):
    """No set of actions can be built that has all of `unreachable` and none of `exits`."""

    unreachable: Node
    exits: Node


class Enumeration:
    def __init__(self, space: Space, actions: Actions, root: State | None = None) -> None:
        self._space, self._actions = space, actions
        self._states: dict[Node, State] = {frozenset(): root} if root else {}
        self._cheapest: dict[Change, Action] = {}

    def state(self, node: Node) -> State:
        if node not in self._states:
            check_time()
            if len(self._states) >= MOST_STATES:
                raise _too_many_states()
            self._states[node] = self._space.evaluate(Change.union(node))
        return self._states[node]

    def children(self, node: Node) -> list[Change]:
        """The actions that can be taken next from a state that was reached."""
        state = self.state(node)
        if state.failures:
            raise min(state.failures, key=str)
        so_far = Change.union(node)
        found = []
        for change, (action, _) in state.suggestions.items():
            self._cheapest[change] = cheaper(self._cheapest.get(change, action), action)
            if change not in node and change.add.isdisjoint(so_far.remove) and change.remove.isdisjoint(so_far.add):
                found.append(change)
        return found

    def minimal_leaves(self, within: Node | None = None) -> Iterator[Node]:
        """The leaves that contain no other leaf, smallest first."""
        leaves: list[Node] = []
        level: Collection[Node] = [frozenset()]
        while level:
            found = [node for node in level if self.state(node).clean]
            leaves += found
            yield from found
            following: dict[Node, None] = {}
            for node in level:
                steps = [change for change in self.children(node) if within is None or change in within]
                following.update(dict.fromkeys(node | {change} for change in steps))
                if len(following) > MOST_STATES:
                    raise _too_many_states()
            level = [node for node in following if not any(map(node.issuperset, leaves))]

    def first_leaf(self) -> Node | None:
        """The leaf that always taking the best suggestion leads to, if it leads to one."""
        node: Node = frozenset()
        while not self.state(node).clean:
            steps = sorted(self.children(node), key=lambda change: action_order(self._cheapest[change]))
            if not steps:
                return None
            node |= {next((step for step in steps if self.state(node | {step}).consistent), steps[0])}
        return node

    def unsupported(self, node: Node) -> Node | None:
        """A proper subset with a consistent state that suggests none of the rest. A grounded repair has none."""
        ordered = sorted(node, key=terms_of)
        for size in reversed(range(len(ordered))):
            for subset in map(frozenset, combinations(ordered, size)):
                state = self.state(subset)
                if state.consistent and state.suggestions.keys().isdisjoint(node - subset):
                    return subset
        return None

    def build_order(self, node: Node) -> list[Change] | None:
        """An order in which each action is suggested by the state before it, if there is one."""
        return self._build(node, set())

    def dead_end(self, node: Node) -> DeadEnd | None:
        """Why the actions cannot be taken one by one, if they cannot."""
        reached: set[Node] = set()
        if self._build(node, reached) is not None:
            return None
        never = node.difference(*reached)
        exits = frozenset(change for each in reached for change in self.children(each)) - node
        return DeadEnd(frozenset([min(never, key=terms_of)]) if never else node, exits)

    def _build(self, node: Node, dead: set[Node]) -> list[Change] | None:
        """If there is no order, `dead` ends up with every state that can be reached within the node."""
        path: list[Change] = []
        while len(path) < len(node):
            here = frozenset(path)
            steps = [change for change in self.children(here) if change in node and here | {change} not in dead]
            if steps:
                path.append(steps[0])
                continue
            dead.add(here)
            if not path:
                return None
            path.pop()
        return path

    def repair(self, node: Node) -> Repair:
        """A leaf, with each action at the lowest cost that any state visited so far offers."""
        return self._actions.repair(self._cheapest[change] for change in node)


def _too_many_states() -> UndecidedError:
    return UndecidedError(f"the limit of {MOST_STATES:,} search states was reached")
