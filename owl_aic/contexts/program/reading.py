"""Reading a program: its statements, its predicates, and its Datalog form if it has one."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from clingo import Control, Logger, SymbolType, ast, parse_term
from clingo.ast import AST, ASTType

from owl_aic.contexts.member import Horn
from owl_aic.contexts.program.symbols import Symbols, text_symbol
from owl_aic.logic.conditions import Condition, Test
from owl_aic.logic.program import CONTRADICTION, Implication
from owl_aic.model.errors import InputError, Location
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.rules import Atom, bound_variables

_COMPLAINT = re.compile(r"<string>:(\d+):(\d+)[-:\d]*: (?:error|note): ")
# Comments and strings are matched so that what is in them is passed over.
_DIRECTIVE = re.compile(r'%\*.*?\*%|%[^\n]*|"(?:\\.|[^"\\\n])*"|(#include|#script|[^\x01-\x7f])', re.DOTALL)
_UNEQUAL = ast.ComparisonOperator.NotEqual
# Every atom of an answer set is a belief, whatever the program shows.
_WITHOUT_EFFECT = (ASTType.Comment, ASTType.ShowSignature, ASTType.ShowTerm, ASTType.Defined)


class _Normalizer(ast.Transformer):
    """Makes `"a"` the constant `a`, and notes each predicate."""

    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self.relations: set[Relation] = set()

    def visit_SymbolicTerm(self, node: AST) -> AST:
        return node.update(symbol=text_symbol(node.symbol.string)) if node.symbol.type == SymbolType.String else node

    def visit_SymbolicAtom(self, node: AST) -> AST:
        self._note(node.symbol, positive=True)
        return node.update(**self.visit_children(node))

    def _note(self, term: AST, positive: bool) -> None:
        if term.ast_type == ASTType.UnaryOperation:
            self._note(term.argument, not positive)
        elif term.ast_type == ASTType.Pool:
            for alternative in term.arguments:
                self._note(alternative, positive)
        else:
            self.relations.add(self._symbols.relation(term.name, len(term.arguments), positive))


@contextmanager
def _complaints(file: str | None) -> Iterator[Logger]:
    """A logger for clingo. If clingo then fails, the error is the first thing that it said."""
    messages: list[str] = []
    try:
        yield lambda code, message: messages.append(message)
    except RuntimeError as error:
        message = next((message for message in messages if "error: " in message), str(error))
        place = _COMPLAINT.match(message)
        location = Location(file, int(place[1]), int(place[2])) if place else Location(file)
        raise InputError(" ".join(_COMPLAINT.sub("", message).split()), location) from None


def read_program(text: str, file: str | None, symbols: Symbols) -> tuple[list[AST], set[Relation]]:
    text = re.sub(r"\r\n?", "\n", text)  # to clingo, a comment would run on past a lone CR
    for found in _DIRECTIVE.finditer(text):
        if what := found[1]:
            start = found.start()
            place = Location(file, text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start))
            if what.startswith("#"):
                raise InputError(f"{what} is not allowed: a program is one file, and runs no code", place)
            raise InputError(f"unexpected character {what!r}", place)  # clingo would report half of its bytes
    statements: list[AST] = []
    reader = _Normalizer(symbols)
    with _complaints(file) as logger:
        ast.parse_string(text, lambda statement: statements.append(reader(statement)), logger=logger)
        control = Control(logger=logger)
        load(control, statements)
        control.ground([])  # finds unsafe variables
    return [statement for statement in statements if statement.ast_type not in _WITHOUT_EFFECT], reader.relations


def load(control: Control, statements: Sequence[AST]) -> None:
    with ast.ProgramBuilder(control) as builder:
        for statement in statements:
            builder.add(statement)


class _NotDatalogError(Exception):
    pass


def as_datalog(statements: Sequence[AST], symbols: Symbols, name: str) -> Horn | None:
    """The program, if it has only facts, and rules and constraints over plain positive atoms and `!=`."""
    given: list[Fact] = []
    rules: list[Implication] = []
    fresh = count()

    def argument(term: AST) -> str:
        if term.ast_type == ASTType.Variable:
            return f"?{term.name}" if term.name != "_" else f"?{next(fresh)}"
        try:
            return symbols.term(parse_term(str(term), logger=lambda *_: None))
        except RuntimeError:
            raise _NotDatalogError from None

    def condition(literal: Any) -> Condition:
        if literal.ast_type == ASTType.Literal and literal.sign == ast.Sign.NoSign:
            atom = literal.atom
            if atom.ast_type == ASTType.SymbolicAtom and atom.symbol.ast_type == ASTType.Function:
                args = tuple(map(argument, atom.symbol.arguments))
                return Atom(symbols.relation(atom.symbol.name, len(args)), args)
            if atom.ast_type == ASTType.Comparison and [g.comparison for g in atom.guards] == [_UNEQUAL]:
                return Test(operator.ne, (argument(atom.term), argument(atom.guards[0].term)))
        raise _NotDatalogError

    try:
        for number, statement in enumerate(statements):
            if str(statement) == "#program base.":
                continue
            if statement.ast_type != ASTType.Rule:
                return None
            body = tuple(map(condition, statement.body))
            variables = bound_variables(tuple(part for part in body if isinstance(part, Atom)))
            denial = Atom(Relation(CONTRADICTION, f"{name} {number}", len(variables)), variables)
            head = denial if str(statement.head) == "#false" else condition(statement.head)
            if not isinstance(head, Atom):
                return None
            if not body:
                given.append((head.relation, head.args))
            else:
                rules.append(Implication(head, body))
    except _NotDatalogError:
        return None
    return Horn(given, rules)
