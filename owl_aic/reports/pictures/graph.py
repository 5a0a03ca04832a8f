"""Facts as a graph. An individual is a box that lists its classes, and a property is an arrow through its name."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from statistics import fmean
from typing import NamedTuple

from owl_aic.model.facts import Fact
from owl_aic.model.terms import SYMMETRIC, Term, is_literal
from owl_aic.reports.pictures.canvas import GREEN, GREY, INK, RED, Box, Canvas, Point, TextLine

MOST_FACTS = 40
_ACROSS, _DOWN = 40, 14

Name = Callable[[Term], str]


class Mark(Enum):
    """What becomes of a fact. The sign says it without the colour."""

    REMOVED = "removed", "\N{MINUS SIGN} ", RED
    ADDED = "added", "+ ", GREEN
    KEPT = "kept", "", INK
    ENTAILED = "entailed by the input", "⊨ ", GREY

    def __init__(self, meaning: str, sign: str, colour: str) -> None:
        self.meaning, self.sign, self.colour = meaning, sign, colour

    def line(self, text: str) -> TextLine:
        return TextLine(self.sign + text, self.colour)


class _Edge(NamedTuple):
    source: Box
    label: Box
    target: Box
    mark: Mark
    symmetric: bool


def graph_svg(facts: Mapping[Fact, Mark], predicate: Name, name: Name, captions: Sequence[str]) -> str:
    """Where there are too many facts to draw, the first ones are."""
    shown = dict(list(facts.items())[:MOST_FACTS])
    nodes, edges = _boxes(shown, predicate, name)
    columns = _columns(nodes, edges)
    _place(columns, edges)
    canvas = Canvas(captions[0])
    for column in columns:
        for box in column:
            canvas.box(box)
    for source, label, target, mark, _ in edges:
        dashed = mark in (Mark.REMOVED, Mark.ENTAILED)
        canvas.curve(*_between(source, label), mark.colour, dashed=dashed)
        canvas.curve(*_between(label, target), mark.colour, dashed=dashed, arrow=True)
    canvas.skip()
    for number, caption in enumerate(captions):
        canvas.note(TextLine(caption, bold=not number))
    for mark in Mark:
        if mark.sign and mark in shown.values():
            canvas.note(mark.line(mark.meaning))
    if len(facts) > len(shown):
        canvas.note(TextLine(f"only {len(shown)} of the facts are drawn", GREY))
    return canvas.svg()


def _boxes(facts: Mapping[Fact, Mark], predicate: Name, name: Name) -> tuple[list[Box], list[_Edge]]:
    terms = sorted({term for _, row in facts if len(row) <= 2 for term in row})
    lines = {term: [TextLine(name(term), bold=not is_literal(term))] for term in terms}
    nodes = {term: Box(lines[term], GREY if is_literal(term) else INK) for term in terms}
    others, edges = [], []
    for (relation, row), mark in sorted(facts.items(), key=lambda item: item[0]):
        if len(row) == 1:
            lines[row[0]].append(mark.line(predicate(relation.name)))
        elif len(row) == 2:
            label = Box([mark.line(predicate(relation.name))])
            edges.append(_Edge(nodes[row[0]], label, nodes[row[1]], mark, relation.name in SYMMETRIC))
        else:  # a row of a table
            others.append(
                Box([mark.line(predicate(relation.name)), *(TextLine(name(term)) for term in row)], mark.colour)
            )
    return [*nodes.values(), *others], edges


def _columns(nodes: Sequence[Box], edges: Sequence[_Edge]) -> list[list[Box]]:
    """Nodes in every other column, by their distance from the subjects, and labels between. No edge skips a column."""
    neighbours: dict[Box, list[Box]] = defaultdict(list)
    for source, _, target, *_ in edges:
        neighbours[source].append(target)
        neighbours[target].append(source)
    targets = {edge.target for edge in edges if not edge.symmetric}
    place: dict[Box, int] = {}
    for starts in ([node for node in nodes if node not in targets], *([node] for node in nodes)):
        waiting = deque(node for node in starts if node not in place)
        place.update(dict.fromkeys(waiting, 0))
        while waiting:
            node = waiting.popleft()
            for other in neighbours[node]:
                if other not in place:
                    place[other] = place[node] + 2
                    waiting.append(other)
    place.update((edge.label, min(place[edge.source], place[edge.target]) + 1) for edge in edges)
    return [[box for box in place if place[box] == column] for column in range(max(place.values(), default=-1) + 1)]


def _place(columns: list[list[Box]], edges: Sequence[_Edge]) -> None:
    neighbours: dict[Box, list[Box]] = defaultdict(list)
    for source, label, target, *_ in edges:
        for node in (source, target):
            neighbours[node].append(label)
            neighbours[label].append(node)
    x = 0.0
    for column in columns:
        width = max(box.width for box in column)
        for box in column:
            box.x = x + (width - box.width) / 2
        x += width + _ACROSS
        _stack(column)
    for column in columns * 3:  # each box moves towards its neighbours, which undoes most crossings
        column.sort(key=lambda box: fmean(other.y for other in neighbours[box] or [box]))
        _stack(column)
    top = min((column[0].y - column[0].height / 2 for column in columns), default=0)
    for column in columns:
        for box in column:
            box.y -= top


def _stack(column: Sequence[Box]) -> None:
    y = -sum(box.height + _DOWN for box in column) / 2
    for box in column:
        box.y = y + (box.height + _DOWN) / 2
        y += box.height + _DOWN


def _between(one: Box, other: Box) -> tuple[Point, Point]:
    return (one.right, other.left) if one.x < other.x else (one.left, other.right)
