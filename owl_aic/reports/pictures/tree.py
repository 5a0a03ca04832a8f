"""A repair tree, from left to right: a notebook has room downwards, and trees are shallow."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from owl_aic.model.results import Action, Violation
from owl_aic.reports.pictures.canvas import AMBER, GREEN, GREY, INK, RED, Box, Canvas, TextLine
from owl_aic.search.instances import Reason
from owl_aic.search.tree import Tree, Verdict

_COLOURS = {
    None: INK,
    Verdict.GROUNDED: GREEN,
    Verdict.NOT_GROUNDED: AMBER,
    Verdict.INCONSISTENT: RED,
    Verdict.DEAD_END: RED,
}
_FORK, _ARROW, _GAP = 22, 14, 10


@dataclass
class _Branch:
    """A node's box, and the label of the edge that leads to it."""

    box: Box
    label: Box | None
    children: list[_Branch]

    @property
    def height(self) -> float:
        return max(self.box.height + _GAP, sum(child.height for child in self.children))


def tree_svg(tree: Tree, action_text: Callable[[Action], str], reason_text: Callable[[Reason], str]) -> str:
    repeated = dict.fromkeys(each.repeats for each in _walk(tree) if each.repeats)
    numbers = {each: number for number, each in enumerate(filter(repeated.__contains__, _walk(tree)), 1)}

    def branch(node: Tree) -> _Branch:
        label = None
        if node.reason is not None:
            name = node.reason.rule.name if isinstance(node.reason, Violation) else "clash"
            label = Box([TextLine(name, GREY)], tip=reason_text(node.reason))
        colour = _COLOURS[node.verdict]
        box = Box(list(_lines(node, numbers, action_text)), GREY if node.repeats else colour, node.repeats is not None)
        return _Branch(box, label, [branch(child) for child in node.children])

    canvas, root = Canvas("repair tree"), branch(tree)
    _draw(canvas, root, 0)
    return canvas.svg()


def _walk(tree: Tree) -> Iterator[Tree]:
    yield tree
    for child in tree.children:
        yield from _walk(child)


def _lines(node: Tree, numbers: dict[Tree, int], text: Callable[[Action], str]) -> Iterator[TextLine]:
    if node.repeats:
        yield from (TextLine(text(node.actions[-1])), TextLine(f"the same set as [{numbers[node.repeats]}]", GREY))
    else:
        if node in numbers:
            yield TextLine(f"[{numbers[node]}]", bold=True)
        yield from (TextLine(text(action), GREY) for action in node.actions[:-1])
        yield TextLine(text(node.actions[-1]) if node.actions else "∅")
    if node.verdict:
        yield TextLine(node.verdict.value, _COLOURS[node.verdict], bold=True)
    if node.unsupported is not None:
        yield TextLine("none of the rest is suggested after", AMBER)
        yield from (TextLine(each, AMBER) for each in [*map(text, node.unsupported)] or ["∅"])


def _draw(canvas: Canvas, branch: _Branch, top: float) -> None:
    """Draw a branch in the band of its height that starts at `top`. Its box has its place from left to right."""
    box = branch.box
    box.y = top + branch.height / 2
    canvas.box(box)
    top = box.y - sum(child.height for child in branch.children) / 2
    widest = max((child.label.width for child in branch.children if child.label), default=0)
    for child in branch.children:
        child.box.x = box.right[0] + _FORK + widest + _ARROW
        _draw(canvas, child, top)
        top += child.height
        if label := child.label:
            label.x, label.y = box.right[0] + _FORK, child.box.y
            canvas.box(label)
            canvas.curve(box.right, label.left)
            canvas.curve(label.right, child.box.left, arrow=True)
