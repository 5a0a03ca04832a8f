"""SPARQL as tokens, with as much structure as it takes to tell what a query reads and which variables it binds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from owl_aic.language import manchester
from owl_aic.language.lexicon import Constant, Name, Variable
from owl_aic.language.source import LETTER, Span


@dataclass(frozen=True)
class Word:
    """A keyword in upper case, a symbol, or a number that is not part of a pattern."""

    text: str
    span: Span = field(default=Span(), compare=False, repr=False)


@dataclass(frozen=True)
class Blank:
    label: str
    span: Span = field(default=Span(), compare=False, repr=False)


@dataclass(frozen=True)
class ClassLiteral:
    """`"..."^^aic:class`"""

    expression: manchester.Expression
    span: Span = field(default=Span(), compare=False, repr=False)


Node = Name | Variable | Constant | Blank | ClassLiteral
Token = Node | Word


@dataclass(frozen=True)
class Path:
    """The operator is one of `/ | ^ ! * + ?`."""

    operator: str
    parts: tuple[Path | Name, ...]


@dataclass(frozen=True)
class Triple:
    subject: Node
    predicate: Path | Name | Variable
    object: Node


@dataclass(frozen=True)
class Graph:
    name: Name | Variable
    group: GroupPattern


@dataclass(frozen=True)
class Minus:
    group: GroupPattern


@dataclass(frozen=True)
class FilterClause:
    expression: Expression


@dataclass(frozen=True)
class Projection:
    """A subquery that only chooses among the variables of its pattern."""

    variables: tuple[str, ...]
    group: GroupPattern


@dataclass(frozen=True)
class Other:
    """OPTIONAL, UNION, BIND, VALUES or a richer subquery: the variables that it may bind, and the groups in it.

    For a variable that it `passes`, its solutions with one value are made from those of its groups with that value.
    """

    variables: tuple[str, ...]
    groups: tuple[GroupPattern, ...]
    passes: tuple[str, ...] = ()
    optional: bool = False


@dataclass(frozen=True)
class GroupPattern:
    elements: tuple[Element, ...]
    tokens: tuple[Token, ...]  # all of them, with the braces

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """Those that a solution may bind, in order of first use."""
        return tuple(dict.fromkeys(name for element in self.elements for name in variables_of(element)))


Element = Triple | GroupPattern | Graph | Minus | FilterClause | Projection | Other
Expression = tuple[Token | GroupPattern, ...]  # a group follows the word EXISTS


@dataclass(frozen=True)
class WholeQuery:
    form: str  # SELECT, ASK, CONSTRUCT or DESCRIBE
    prefixes: dict[str, str]
    variables: tuple[str, ...]
    group: GroupPattern  # its tokens are the query's, less the prologue


def variables_in(items: Iterable[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(item.name for item in items if isinstance(item, Variable)))


def variables_of(element: Element) -> tuple[str, ...]:
    match element:
        case Triple(subject, predicate, value):
            return variables_in((subject, predicate, value))
        case Graph(name, group):
            return variables_in([name]) + group.variables
        case GroupPattern() | Projection() | Other():
            return element.variables
    return ()


def groups_in(items: Iterable[object]) -> tuple[GroupPattern, ...]:
    return tuple(item for item in items if isinstance(item, GroupPattern))


def inner_groups(element: Element) -> Iterator[GroupPattern]:
    match element:
        case GroupPattern():
            yield element
        case Minus(group) | Projection(group=group):
            yield group
        case FilterClause(expression):
            yield from groups_in(expression)
        case Other(groups=groups):
            yield from groups


def flatten(expression: Expression) -> Iterator[Token]:
    for item in expression:
        if isinstance(item, GroupPattern):
            yield from item.tokens
        else:
            yield item


OPEN, CLOSE = Word("("), Word(")")


def spaced(words: Sequence[str]) -> list[bool]:
    """Whether space may precede each word. pyoxigraph allows none before the bracket of CONCAT and a few others."""
    return [not (word == "(" and previous.isalpha()) for previous, word in pairwise(["", *words])]


def join_words(words: Sequence[str], space: str = " ") -> str:
    pieces = (space + word if apart else word for word, apart in zip(words, spaced(words), strict=True))
    return "".join(pieces).removeprefix(space)


def _depths(expression: Expression) -> Iterator[int]:
    """For each item, how many brackets are open after it."""
    depth = 0
    for item in expression:
        if item == OPEN:
            depth += 1
        elif item == CLOSE:
            depth -= 1
        yield depth


def split(expression: Expression, symbol: str) -> list[Expression]:
    """The stretches between the occurrences of a symbol outside all brackets."""
    word = Word(symbol)
    cuts = [index for index, depth in enumerate(_depths(expression)) if depth == 0 and expression[index] == word]
    return [expression[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(expression)], strict=True)]


def is_bracketed(expression: Expression) -> bool:
    return len(expression) > 1 and 0 not in _depths(expression[:-1])


def unbracketed(expression: Expression) -> Expression:
    while is_bracketed(expression):
        expression = expression[1:-1]
    return expression


def negated(expression: Expression) -> Expression | None:
    """The operand, if the expression is just `!` before a bracket, a call or an EXISTS."""
    if expression[0] != Word("!"):
        return None
    operand = expression[1:]
    call = isinstance(operand[0], Word) and operand[0].text.isalpha() and is_bracketed(operand[1:])
    return operand if call or is_bracketed(operand) or existence(operand) else None


def existence(expression: Expression) -> tuple[bool, GroupPattern] | None:
    """If the expression is just EXISTS or NOT EXISTS: whether it is the former, and its group."""
    match expression:
        case (Word("EXISTS"), GroupPattern() as group):
            return True, group
        case (Word("NOT"), Word("EXISTS"), GroupPattern() as group):
            return False, group
    return None


class FreshVariables:
    """Makes variables that a statement's text does not have."""

    def __init__(self, text: str) -> None:
        self._taken = set(re.findall(rf"[?$]([{LETTER}]+)", text))
        self._count = 0

    def __call__(self, like: str) -> str:
        while True:
            self._count += 1
            if (name := f"{like.lstrip('?')}_{self._count}") not in self._taken:
                return f"?{name}"
