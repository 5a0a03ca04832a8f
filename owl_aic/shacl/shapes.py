"""A shape, and the values of its parameters."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from owl_aic.model.errors import InputError
from owl_aic.model.terms import Term, Triple, is_iri, is_literal, literal_parts
from owl_aic.shacl.graph import ShapesGraph, sh
from owl_aic.shacl.paths import PropertyPath, read_path

_LARGEST_COUNT = 999_999_999  # no graph that fits in memory has more values


@dataclass(frozen=True)
class Shape:
    graph: ShapesGraph
    node: Term

    @cached_property
    def path(self) -> PropertyPath | None:
        """None for a node shape."""
        stated = self.setting("path")
        return read_path(self.graph, stated.triple) if stated else None

    @property
    def deactivated(self) -> bool:
        return self.is_set("deactivated")

    @property
    def severity(self) -> Term:
        stated = self.setting("severity")
        return stated.iri if stated else sh("Violation")

    @property
    def messages(self) -> tuple[Term, ...]:
        return tuple(filter(is_literal, self.graph.values(self.node, sh("message"))))

    def parameters(self, *names: str) -> Iterator[Parameter]:
        """Each value of these properties of SHACL."""
        for name in names:
            yield from (Parameter(self, sh(name), value) for value in self.graph.values(self.node, sh(name)))

    def setting(self, name: str) -> Parameter | None:
        """The value of a property that may have only one."""
        value = self.graph.value(self.node, sh(name))
        return Parameter(self, sh(name), value) if value else None

    def is_set(self, name: str) -> bool:
        stated = self.setting(name)
        return stated is not None and stated.is_true

    def parts(self, *names: str) -> Iterator[Shape]:
        """The active shapes that these parameters have as values, or list."""
        for parameter in self.parameters(*names):
            is_list = parameter.predicate in (sh("and"), sh("or"), sh("xone"))
            yield from (
                part for part in (parameter.shapes if is_list else [parameter.as_shape]) if not part.deactivated
            )


@dataclass(frozen=True)
class Parameter:
    """One triple about a shape. Each way to read its value raises InputError if the value is not of that kind."""

    shape: Shape
    predicate: Term
    value: Term

    @property
    def triple(self) -> Triple:
        return self.shape.node, self.predicate, self.value

    def error(self, message: str) -> InputError:
        return self.shape.graph.error(self.triple, f"{self.shape.graph.show(self.predicate)} {message}")

    def needs(self, kind: str) -> InputError:
        return self.error(f"needs {kind}, and has {self.shape.graph.show(self.value)}")

    @property
    def iri(self) -> Term:
        if not is_iri(self.value):
            raise self.needs("an IRI")
        return self.value

    @property
    def literal(self) -> Term:
        if not is_literal(self.value):
            raise self.needs("a literal")
        return self.value

    @property
    def text(self) -> str:
        return literal_parts(self.literal).text

    @property
    def number(self) -> int:
        if not (is_literal(self.value) and re.fullmatch(r"\+?[0-9]{1,100}", self.text)):
            raise self.needs("a whole number, zero or more")
        return min(int(self.text), _LARGEST_COUNT)

    @property
    def is_true(self) -> bool:
        """SHACL switches a thing on by the term `true`, and not by another spelling of it."""
        if not is_literal(self.value) or self.text not in ("true", "false", "1", "0"):
            raise self.needs("true or false")
        return self.text == "true"

    @property
    def members(self) -> list[Parameter]:
        return [Parameter(self.shape, self.predicate, item) for item in self.shape.graph.items(self.triple)]

    @property
    def as_shape(self) -> Shape:
        if is_literal(self.value):
            raise self.needs("a shape")
        return Shape(self.shape.graph, self.value)

    @property
    def shapes(self) -> list[Shape]:
        return [member.as_shape for member in self.members]
