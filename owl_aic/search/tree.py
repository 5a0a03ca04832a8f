"""The repair tree of a small problem, one action a step."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from enum import Enum

from owl_aic.model.errors import UndecidedError
from owl_aic.model.results import Action
from owl_aic.search.actions import Actions, action_order
from owl_aic.search.enumeration import Enumeration, Node
from owl_aic.search.instances import Reason
from owl_aic.search.spaces import PlainSpace, Problem

MOST_NODES = 150
MOST_DEPTH = 10  # whether a leaf is grounded depends on every subset of it


class Verdict(Enum):
    GROUNDED = "grounded"
    NOT_GROUNDED = "not grounded"
    INCONSISTENT = "inconsistent"
    DEAD_END = "dead end"  # something is violated, and no action can be taken


@dataclass(eq=False)
class Tree:
    """A set of actions in the order taken, the `reason` that suggested the last, and the sets that it leads to.

    A set that another order reached first `repeats` that node, and is not followed again.
    `unsupported` is the subset that shows a leaf not to be grounded.
    An inconsistent node can have children, since clashes and rules that read only facts still suggest actions.
    """

    actions: tuple[Action, ...] = ()
    reason: Reason | None = None
    verdict: Verdict | None = None
    unsupported: tuple[Action, ...] | None = None
    repeats: Tree | None = None
    children: list[Tree] = field(default_factory=list)

    @property
    def node(self) -> Node:
        return frozenset(action.change for action in self.actions)


def grow(problem: Problem) -> Tree:
    actions = Actions(problem.system)
    search = Enumeration(PlainSpace(problem, actions), actions)
    first: dict[Node, Tree] = {}
    root = Tree()
    waiting, size = deque([root]), 1
    while waiting:
        tree = waiting.popleft()
        if (earlier := first.setdefault(tree.node, tree)) is not tree:
            tree.repeats, tree.verdict = earlier, earlier.verdict
            continue
        _expand(tree, search)
        waiting += tree.children
        size += len(tree.children)
        if size > MOST_NODES or (tree.children and len(tree.actions) == MOST_DEPTH):
            raise UndecidedError(
                f"the repair tree is too large to draw: the limit is {MOST_NODES} nodes, {MOST_DEPTH} actions deep. "
                "Take fewer rules or facts, or use repair() and draw one of its conflicts"
            )
    return root


def _expand(tree: Tree, search: Enumeration) -> None:
    state = search.state(tree.node)
    steps = sorted(map(state.suggestions.__getitem__, search.children(tree.node)), key=lambda s: action_order(s.action))
    tree.children = [Tree((*tree.actions, action), reason) for action, reason in steps]
    if not state.consistent:
        tree.verdict = Verdict.INCONSISTENT
    elif not state.clean:
        tree.verdict = None if steps else Verdict.DEAD_END
    elif (subset := search.unsupported(tree.node)) is None:
        tree.verdict = Verdict.GROUNDED
    else:
        tree.verdict = Verdict.NOT_GROUNDED
        tree.unsupported = tuple(action for action in tree.actions if action.change in subset)
