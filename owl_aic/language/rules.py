"""Parsed rules: what `parse_rules` gives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import overload

from owl_aic.language.source import Span
from owl_aic.language.sparql.export import export
from owl_aic.language.syntax import Body, ParsedAtom, ParsedOption, ParsedStep
from owl_aic.model.errors import Location
from owl_aic.model.rules import ShapeOrigin
from owl_aic.model.terms import Triple


@dataclass(frozen=True)
class Statement:
    body: Body
    span: Span
    prefixes: Mapping[str, str] = field(hash=False)  # those that its file has declared by then
    allow_unknown: bool

    @property
    def text(self) -> str:
        """The statement as it stands in its file."""
        return self.span.text

    @property
    def location(self) -> Location:
        return self.span.location


@dataclass(frozen=True, repr=False)
class ParsedView(Statement):
    head: ParsedAtom


Views = Mapping[str, Sequence[ParsedView]]
"""The `define` statements of a file, by the name that they define."""


@dataclass(frozen=True, repr=False)
class ParsedRule(Statement):
    """`views` is None unless the rule comes after `READ GRAPH`, and `origin` unless it was made of a shape.

    `shapes` are the triples that its SPARQL sees in the graph `aic:shapes`.
    """

    name: str
    head: tuple[ParsedOption, ...]
    warning: bool
    message: str | None
    views: Views | None = field(default=None, hash=False)
    origin: ShapeOrigin | None = None
    shapes: Sequence[Triple] | None = field(default=None, compare=False)

    @property
    def sparql(self) -> str:
        """A SELECT query that gives this rule's violations on `Ontology.query`."""
        if self.views is not None:
            raise self.span.error("a rule after READ GRAPH has no SPARQL form: `Ontology.query` reads other graphs")
        return export(self.body, self.prefixes, self.text)

    def __repr__(self) -> str:
        return f"<{'warning' if self.warning else 'rule'} {self.name}>"


@dataclass(frozen=True, repr=False)
class ParsedBridge(Statement):
    head: ParsedStep

    def __repr__(self) -> str:
        return f"<bridge {self.head.atom.span.text}>"


class Rules(Sequence[ParsedRule]):
    """An immutable sequence of rules. `+` joins two, and one is found by its position or its name.

    Example:
        >>> rules = owl_aic.parse_rules("rule a Cat(?x) .") + owl_aic.parse_rules("rule b Dog(?x) .")
        >>> rules["b"].text
        'rule b Dog(?x) .'
    """

    def __init__(self, rules: Iterable[ParsedRule] = (), bridges: Iterable[ParsedBridge] = ()) -> None:
        self._by_name: dict[str, ParsedRule] = {}
        for rule in rules:
            if first := self._by_name.get(rule.name):
                file, line, _ = first.location
                where = f"line {line} of {file}" if file else f"line {line}"
                raise rule.span.error(f"there is already a rule named {rule.name}, on {where}")
            self._by_name[rule.name] = rule
        self._rules = tuple(self._by_name.values())
        self._bridges = tuple(bridges)

    @property
    def bridges(self) -> tuple[ParsedBridge, ...]:
        """The bridge rules of the same files."""
        return self._bridges

    @overload
    def __getitem__(self, key: int | str) -> ParsedRule: ...

    @overload
    def __getitem__(self, key: slice) -> Rules: ...

    def __getitem__(self, key: int | str | slice) -> ParsedRule | Rules:
        """A rule by position or by name, or a slice of the rules with all the bridges."""
        if isinstance(key, slice):
            return Rules(self._rules[key], self._bridges)
        return self._by_name[key] if isinstance(key, str) else self._rules[key]

    def __len__(self) -> int:
        return len(self._rules)

    def __add__(self, other: Rules) -> Rules:
        if not isinstance(other, Rules):
            return NotImplemented
        return Rules(self._rules + other._rules, self._bridges + other._bridges)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rules) and (self._rules, self._bridges) == (other._rules, other._bridges)

    def __hash__(self) -> int:
        return hash((self._rules, self._bridges))

    def __repr__(self) -> str:
        return f"Rules({', '.join([*self._by_name, *map(repr, self._bridges)])})"
