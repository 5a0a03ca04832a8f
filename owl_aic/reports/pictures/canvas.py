"""Boxes of text and the curves between them, as SVG."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from owl_aic.reports.escaping import printable

INK, GREY, GREEN, RED, AMBER = "#1f2328", "#656d76", "#1a7f37", "#cf222e", "#9a6700"
_TINTS = {INK: "#f6f8fa", GREY: "#ffffff", GREEN: "#dafbe1", RED: "#ffebe9", AMBER: "#fff8c5"}

# The font is monospaced, so that text can be measured without it.
_FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"
_FONT_SIZE, _LETTER, _LINE = 12, 7.3, 16
_LONGEST = 60
_PADDING, _MARGIN, _ARROW = 6, 12, 7

Point = tuple[float, float]


class TextLine(NamedTuple):
    text: str
    colour: str = INK
    bold: bool = False

    @property
    def whole(self) -> str:
        """With nothing that XML forbids."""
        return printable(self.text).translate({0xFFFE: "\\uFFFE", 0xFFFF: "\\uFFFF"})

    @property
    def shown(self) -> str:
        """Long names tend to differ at their ends, so it is the middle that gives way."""
        text = self.whole
        return text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]}…{text[1 - _LONGEST // 2 :]}"

    @property
    def width(self) -> float:
        return _LETTER * (len(self.shown) + sum(map(_is_wide, self.shown)))


@dataclass(eq=False)
class Box:
    """Lines of text, framed if `frame` is a colour. It is placed by the middle of its left side."""

    lines: Sequence[TextLine]
    frame: str | None = None
    dashed: bool = False
    tip: str = ""
    x: float = 0
    y: float = 0

    @property
    def width(self) -> float:
        return max(line.width for line in self.lines) + 2 * _PADDING

    @property
    def height(self) -> float:
        return _LINE * len(self.lines) + (2 * _PADDING if self.frame else 0)

    @property
    def left(self) -> Point:
        return self.x, self.y

    @property
    def right(self) -> Point:
        return self.x + self.width, self.y


class Canvas:
    """Uses no style sheet and no id, which pictures on one page would share."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._curves, self._boxes = Element("g", fill="none"), Element("g")
        self._width = self._height = 0.0

    def box(self, box: Box) -> None:
        group, top = SubElement(self._boxes, "g"), box.y - box.height / 2
        if box.tip or any(line.shown != line.whole for line in box.lines):
            SubElement(group, "title").text = "\n".join(line.whole for line in (*box.lines, TextLine(box.tip))).strip()
        if box.frame:
            size = {"x": box.x, "y": top, "width": box.width, "height": box.height}
            _add(group, "rect", **size, rx=5, fill=_TINTS[box.frame], **_stroke(box.frame, box.dashed))
        for number, line in enumerate(box.lines):
            y = box.y + _LINE * (number + 0.75 - len(box.lines) / 2)
            weight = "bold" if line.bold else "normal"
            _add(group, "text", x=box.x + _PADDING, y=y, fill=line.colour, font_weight=weight).text = line.shown
        self._width, self._height = max(self._width, box.right[0]), max(self._height, top + box.height)

    def curve(self, start: Point, end: Point, colour: str = GREY, *, dashed: bool = False, arrow: bool = False) -> None:
        """It leaves and arrives level."""
        (x1, y1), (x2, y2) = start, end
        if arrow:
            tip, x2 = x2, x2 - _ARROW if x2 > x1 else x2 + _ARROW
            _add(self._curves, "path", d=f"M{tip:.1f},{y2:.1f} L{x2:.1f},{y2 - 3.5:.1f} v7 z", fill=colour)
        middle = (x1 + x2) / 2
        route = f"M{x1:.1f},{y1:.1f} C{middle:.1f},{y1:.1f} {middle:.1f},{y2:.1f} {x2:.1f},{y2:.1f}"
        _add(self._curves, "path", d=route, **_stroke(colour, dashed))

    def note(self, line: TextLine) -> None:
        """A line of text under all that is drawn so far."""
        self.box(Box([line], x=-_PADDING, y=self._height + _LINE * 0.6))

    def skip(self) -> None:
        self._height += _LINE * 0.6

    def svg(self) -> str:
        width, height = round(self._width + 2 * _MARGIN), round(self._height + 2 * _MARGIN)
        view = f"{-_MARGIN} {-_MARGIN} {width} {height}"
        frame = {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "width": width, "height": height}
        root = _add(Element("document"), "svg", **frame, viewBox=view, font_family=_FONT, font_size=_FONT_SIZE)
        SubElement(root, "title").text = TextLine(self._title).whole
        _add(root, "rect", x=-_MARGIN, y=-_MARGIN, width=width, height=height, fill="#ffffff")  # for dark themes
        root.extend([self._curves, self._boxes])
        return tostring(root, encoding="unicode")


def _is_wide(letter: str) -> bool:
    """A mathematical operator may come from another font, and be as wide as an East Asian letter."""
    return unicodedata.east_asian_width(letter) in ("W", "F") or "\u2200" <= letter <= "\u22ff"


def _stroke(colour: str, dashed: bool) -> dict[str, str]:
    return {"stroke": colour} | ({"stroke_dasharray": "4 3"} if dashed else {})


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    written = {name: f"{value:.1f}" if isinstance(value, float) else str(value) for name, value in attributes.items()}
    return SubElement(parent, tag, {name.replace("_", "-"): value for name, value in written.items()})
