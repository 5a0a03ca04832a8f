"""The parts of a rule as they are written, before any name is resolved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from owl_aic.language.lexicon import Argument, Variable
from owl_aic.language.manchester import Expression
from owl_aic.language.source import Span
from owl_aic.language.sparql import syntax as sparql


@dataclass(frozen=True)
class ParsedAtom:
    """In `x:p(...)`, unless x is A or T, x stays the predicate's prefix until the contexts are known."""

    context: str | None
    predicate: Expression
    args: tuple[Argument, ...]
    span: Span


@dataclass(frozen=True)
class ParsedNot:
    body: Body


@dataclass(frozen=True)
class ParsedCount:
    variable: Variable
    body: Body
    comparison: str
    bound: int


@dataclass(frozen=True)
class ParsedFilter:
    expression: sparql.Expression
    span: Span


@dataclass(frozen=True)
class ParsedBind:
    expression: sparql.Expression
    variable: Variable


@dataclass(frozen=True)
class Prebound:
    """`sparql for atom { ... }`: the pattern is solved for each match of the atom, whose values it sees throughout."""

    atom: ParsedAtom
    group: sparql.GroupPattern


Literal = ParsedAtom | ParsedNot | ParsedCount | ParsedFilter | ParsedBind | Prebound | sparql.GroupPattern
Body = tuple[Literal, ...]


@dataclass(frozen=True)
class ParsedStep:
    """`verb` is "add" or "del". Without one the atom calls an operation, or in a bridge's head may mean add."""

    verb: str | None
    atom: ParsedAtom


@dataclass(frozen=True)
class ParsedOption:
    steps: tuple[ParsedStep, ...]
    guard: Body
    cost: int


def bound_variables(body: Body) -> tuple[str, ...]:
    """The variables of the positive literals, in order of first use."""
    names: list[str] = []
    for literal in body:
        if isinstance(literal, ParsedAtom):
            names += sparql.variables_in(literal.args)
        elif isinstance(literal, sparql.GroupPattern):
            names += literal.variables
        elif isinstance(literal, Prebound):
            names += bound_variables((literal.atom, literal.group))
        elif isinstance(literal, ParsedBind):
            names.append(literal.variable.name)
    return tuple(dict.fromkeys(names))


def walk(body: Body) -> Iterator[Literal]:
    for literal in body:
        yield literal
        if isinstance(literal, ParsedNot | ParsedCount):
            yield from walk(literal.body)


def mentioned_variables(body: Body) -> set[str]:
    """The variables, at any depth, that an enclosing body could bind."""
    literals = tuple(walk(body))
    names = set(bound_variables(literals))
    for literal in literals:
        if isinstance(literal, ParsedFilter | ParsedBind):
            names.update(sparql.variables_in(sparql.flatten(literal.expression)))
    return names
