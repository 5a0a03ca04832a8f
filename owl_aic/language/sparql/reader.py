"""Reads SPARQL 1.1 into tokens and groups. pyoxigraph then judges the details, such as those of expressions.

pyoxigraph never sees a user's text, only the tokens read here with every IRI in full. So nothing that this reader
refuses, SERVICE above all, can reach it by being spelt in a way that the two read differently.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from owl_aic.language import lexicon, manchester
from owl_aic.language.lexicon import Constant, Name, NameForm, Variable
from owl_aic.language.source import LETTER, Scanner
from owl_aic.language.sparql.syntax import (
    CLOSE,
    Blank,
    ClassLiteral,
    Element,
    Expression,
    FilterClause,
    Graph,
    GroupPattern,
    Minus,
    Node,
    Other,
    Path,
    Projection,
    Token,
    Triple,
    WholeQuery,
    Word,
    flatten,
    groups_in,
    variables_in,
)
from owl_aic.language.sparql.validation import validate
from owl_aic.model.iris import resolve
from owl_aic.model.terms import AIC, RDF, TYPE

Kept = TypeVar("Kept", bound=Token)

# pyoxigraph cannot be interrupted while it plans a query, and it recurses over what it is given.
MAX_PARTS = 1000  # tokens of an expression, steps of a path, branches of a UNION
MAX_PATTERNS = 100  # in one group: planning takes their fourth power
MAX_RETRIED = 14  # nested calls with an optional argument: each doubles the time to parse

_RETRIED = {Word(name) for name in ("REPLACE", "SUBSTR", "REGEX", "GROUP_CONCAT")}
_FUNCTION = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_BLANK = re.compile(rf"_:([{LETTER}]+(?:[-.]+[{LETTER}]+)*)")
_PATH_MODIFIER = re.compile(rf"\*|\+(?!\.?[0-9])|\?(?![{LETTER}])")
_OPERATORS = ("||", "&&", "!=", "<=", ">=", "=", "<", ">", "!", "+", "-", "*", "/", ",", ";")
_CLASS_TYPES = (Name(NameForm.PREFIXED, "class", "aic"), Name(NameForm.IRI, AIC + "class"))
_UNREPEATABLE = ("RAND", "NOW", "UUID", "STRUUID", "BNODE")
_PATTERN_WORDS = ("OPTIONAL", "MINUS", "GRAPH", "FILTER", "BIND", "VALUES", "SERVICE")


def read_pattern(scanner: Scanner) -> GroupPattern:
    group = _SparqlReader(scanner).group()
    validate("SELECT *", group.tokens, "")
    return group


def read_filter(scanner: Scanner) -> Expression:
    expression = _SparqlReader(scanner).bracket()
    validate("ASK { FILTER", tuple(flatten(expression)), "}")
    return expression


def read_bind(scanner: Scanner) -> tuple[Expression, Variable]:
    """`(EXPRESSION AS ?variable)`: the expression in brackets, and the variable."""
    start = scanner.position
    *expression, word, variable, close = _SparqlReader(scanner).bracket()
    if word != Word("AS") or not isinstance(variable, Variable):
        raise scanner.since(start).error("a `bind` is written bind(EXPRESSION AS ?variable)")
    for token in expression:
        if isinstance(token, GroupPattern):
            raise scanner.since(start).error("a `bind` cannot have an EXISTS; `not` and `filter` can test a pattern")
        if isinstance(token, Word) and token.text in _UNREPEATABLE:
            raise token.span.error(f"a `bind` cannot have {token.text}: the same input must give the same repair")
    validate("ASK { FILTER", tuple(flatten((*expression, close))), "}")
    return (*expression, close), variable


def read_query(text: str, *, validated: bool = True) -> WholeQuery:
    query = _SparqlReader(Scanner(text)).query()
    if validated:
        validate("", query.group.tokens, "")
    return query


class _SparqlReader:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._tokens: list[Token] = []
        self._base: str | None = None
        self._anonymous = 0
        self._retried = 0

    def _keep(self, token: Kept) -> Kept:
        self._tokens.append(token)
        return token

    def _symbol(self, *symbols: str) -> Word | None:
        start = self._scanner.position
        found = self._scanner.accept(*symbols)
        return self._keep(Word(found, self._scanner.since(start))) if found else None

    def _expect(self, symbol: str, wanted: str | None = None) -> Word:
        if not (word := self._symbol(symbol)):
            raise self._scanner.expected(wanted or f"`{symbol}`")
        return word

    def _sees(self, *words: str) -> bool:
        return self._scanner.next_word().upper() in words

    def _keyword(self, *words: str) -> str | None:
        start, word = self._scanner.position, self._scanner.next_word()
        if word.upper() not in words:
            return None
        self._scanner.accept(word)
        return self._keep(Word(word.upper(), self._scanner.since(start))).text

    def _variable(self) -> Variable | None:
        variable = lexicon.read_variable(self._scanner)
        return variable and self._keep(variable)

    def _absolute(self, name: Name) -> Name:
        if name.form is not NameForm.IRI or not self._base:
            return name
        return replace(name, text=resolve(name.text, self._base))

    def _name(self) -> Name | None:
        name = lexicon.read_iri(self._scanner)
        return name and self._keep(self._absolute(name))

    def _constant(self) -> Constant | ClassLiteral | None:
        constant = lexicon.read_constant(self._scanner, '"', "'")
        if constant and constant.datatype in _CLASS_TYPES:
            expression = manchester.read_whole_expression(Scanner(constant.text, within=constant.span))
            return self._keep(ClassLiteral(expression, constant.span))
        if constant and constant.datatype:
            constant = replace(constant, datatype=self._absolute(constant.datatype))
        return constant and self._keep(constant)

    def _limit(self, parts: Sequence[object], most: int = MAX_PARTS) -> None:
        if len(parts) > most:
            raise self._scanner.error(f"this has more than {most} parts; a long list belongs in VALUES")

    # Queries

    def query(self) -> WholeQuery:
        scanner, prefixes = self._scanner, {}
        while word := scanner.take(re.compile("PREFIX|BASE", re.IGNORECASE)):
            if word[0].upper() == "BASE":
                self._base = self._absolute(lexicon.read_namespace(scanner)).text
            else:
                prefix, namespace = lexicon.read_prefix(scanner)
                prefixes[prefix] = self._absolute(namespace).text
        if not (form := self._keyword("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")):
            raise scanner.expected("SELECT, ASK, CONSTRUCT or DESCRIBE")
        if form == "CONSTRUCT" and scanner.sees("{"):
            self.group()  # the template, which reads nothing
        while form == "DESCRIBE" and (self._variable() or self._name() or self._symbol("*")):
            pass
        if form == "DESCRIBE" and not (scanner.sees("{") or self._sees("WHERE", "FROM")):
            element: Projection | Other = Other((), groups_in(self._modifiers()))
        else:
            element = self._select()
        if not scanner.at_end:
            raise scanner.expected("the end of the query")
        return WholeQuery(form, prefixes, element.variables, GroupPattern((element,), tuple(self._tokens)))

    def _select(self) -> Projection | Other:
        """What follows SELECT."""
        self._keyword("DISTINCT", "REDUCED")
        self._symbol("*")
        chosen: list[Token | GroupPattern] = []
        extras: list[Token | GroupPattern] = []
        while self._scanner.sees("(", "?", "$"):
            if variable := self._variable():
                chosen.append(variable)
            else:
                extras += self.bracket()
                chosen.append(extras[-2])
            self._limit(chosen)
        if self._sees("FROM"):
            raise self._scanner.error("FROM is refused: use GRAPH aic:asserted or GRAPH aic:schema")
        self._keyword("WHERE")
        group = self.group()
        extras += self._modifiers()
        values = self._values() if self._keyword("VALUES") else None
        variables = variables_in(chosen) or tuple(dict.fromkeys(group.variables + (values.variables if values else ())))
        if extras or values or not set(variables) <= set(group.variables):
            named = variables_in(after for before, after in pairwise(extras) if before == Word("AS"))
            mixes = values or groups_in(extras) or Word("LIMIT") in extras or Word("OFFSET") in extras
            passes = () if mixes else tuple(name for name in variables if name not in named)
            return Other(variables, (group, *groups_in(extras)), passes)
        return Projection(variables, group)

    def _modifiers(self) -> list[Token | GroupPattern]:
        items: list[Token | GroupPattern] = []
        if self._sees("GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET"):
            while not (self._scanner.at_end or self._scanner.sees("}") or self._sees("VALUES")):
                items += self._operand()
                self._limit(items)
        return items

    # Patterns

    def group(self) -> GroupPattern:
        first = len(self._tokens)
        elements: list[Element] = []
        with self._scanner.nested():
            self._expect("{")
            if self._keyword("SELECT"):
                elements.append(self._select())
            else:
                while not (self._scanner.sees("}") or self._scanner.at_end):
                    self._element(elements)
                    self._symbol(".")
                    self._limit(elements, MAX_PATTERNS)
            self._expect("}")
        return GroupPattern(tuple(elements), tuple(self._tokens[first:]))

    def _element(self, elements: list[Element]) -> None:
        if self._sees("SERVICE"):
            raise self._scanner.error("SERVICE is refused: a query reads the ontology and nothing else")
        match self._keyword(*_PATTERN_WORDS):
            case "OPTIONAL":
                group = self.group()
                elements.append(Other(group.variables, (group,), optional=True))
            case "MINUS":
                elements.append(Minus(self.group()))
            case "GRAPH":
                if not (name := self._variable() or self._name()):
                    raise self._scanner.expected("aic:asserted, aic:schema or a variable")
                elements.append(Graph(name, self.group()))
            case "FILTER":
                elements.append(FilterClause(self._constraint()))
            case "BIND":
                expression = self.bracket()
                elements.append(Other(variables_in(expression[-2:]), groups_in(expression)))
            case "VALUES":
                elements.append(self._values())
            case _ if self._scanner.sees("{"):
                elements.append(self._union())
            case _:
                subject = self._node(elements)
                self._properties(subject, elements)

    def _union(self) -> GroupPattern | Other:
        groups = [self.group()]
        while self._keyword("UNION"):
            groups.append(self.group())
            self._limit(groups)
        variables = GroupPattern(tuple(groups), ()).variables
        return Other(variables, tuple(groups), passes=variables) if groups[1:] else groups[0]

    def _values(self) -> Other:
        first = len(self._tokens)
        while self._variable() or self._symbol("(", ")"):
            pass
        variables = variables_in(self._tokens[first:])
        self._expect("{")
        while self._name() or self._constant() or self._symbol("(", ")") or self._keyword("UNDEF"):
            pass
        self._expect("}", "a value or `}`")
        return Other(variables, ())

    def _properties(self, subject: Node, elements: list[Element]) -> None:
        while not (self._scanner.at_end or self._scanner.sees(".", "{", "}", "]") or self._sees(*_PATTERN_WORDS)):
            predicate = self._variable() or self._path()
            while True:
                at = len(elements)
                elements.insert(at, Triple(subject, predicate, self._node(elements)))
                if not self._symbol(","):
                    break
            if not self._scanner.sees(";"):
                return
            while self._symbol(";"):
                pass

    def _node(self, elements: list[Element]) -> Node:
        scanner = self._scanner
        start = scanner.position
        if found := scanner.take(_BLANK):
            # In hexadecimal, any label is valid and none is that of an anonymous node.
            return self._keep(Blank("b" + found[1].encode().hex(), scanner.since(start)))
        if node := self._variable() or self._name() or self._constant():
            return node
        with scanner.nested():
            if self._symbol("["):
                blank = self._blank()
                self._properties(blank, elements)
                self._expect("]")
                return blank
            if self._symbol("("):
                return self._collection(elements)
        raise scanner.expected("a variable, an IRI, a prefixed name or a literal")

    def _blank(self) -> Blank:
        self._anonymous += 1
        return Blank(f"a{self._anonymous}")

    def _collection(self, elements: list[Element]) -> Node:
        items = []
        while not self._symbol(")"):
            items.append(self._node(elements))
        rest: Node = Name(NameForm.IRI, RDF + "nil")
        span = self._tokens[-1].span
        for item in reversed(items):
            cell = self._blank()
            elements.append(Triple(cell, Name(NameForm.IRI, RDF + "first", span=span), item))
            elements.append(Triple(cell, Name(NameForm.IRI, RDF + "rest", span=span), rest))
            rest = cell
        return rest

    def _path(self) -> Path | Name:
        return self._chain("|", lambda: self._chain("/", self._path_step))

    def _chain(self, operator: str, read: Callable[[], Path | Name]) -> Path | Name:
        parts = [read()]
        while self._symbol(operator):
            parts.append(read())
            self._limit(parts)
        return Path(operator, tuple(parts)) if parts[1:] else parts[0]

    def _path_step(self) -> Path | Name:
        scanner = self._scanner
        start = scanner.position
        step: Path | Name | None
        with scanner.nested():
            if word := self._symbol("^", "!"):
                return Path(word.text, (self._path_step(),))
            if self._symbol("("):
                step = self._path()
                self._expect(")")
            elif scanner.keyword("a"):
                step = self._keep(replace(Name.of(TYPE), span=scanner.since(start)))
            elif not (step := self._name()):
                raise scanner.expected("a property, as an IRI or a prefixed name")
        found = scanner.peek(_PATH_MODIFIER)
        if found and self._symbol(found[0]):
            return Path(found[0], (step,))
        return step

    # Expressions

    def _constraint(self) -> Expression:
        """What follows FILTER: a bracket, a call, or (NOT) EXISTS."""
        items = self._operand()
        if items[-1] != CLOSE and not isinstance(items[-1], GroupPattern):
            items += self._operand() if items[-1] == Word("NOT") else self.bracket()
        return items

    def bracket(self) -> Expression:
        retried = bool(self._tokens) and self._tokens[-1] in _RETRIED
        self._retried += retried
        if self._retried > MAX_RETRIED:
            raise self._scanner.error(f"more than {MAX_RETRIED} calls like this are nested; split them with BIND")
        with self._scanner.nested():
            items: list[Token | GroupPattern] = [self._expect("(")]
            while not (close := self._symbol(")")):
                last = items[-1]
                # After a value, `<` compares. Elsewhere it opens an IRI.
                after_value = not isinstance(last, Word) or last == CLOSE or last.text[-1].isdigit()
                opens_iri = self._scanner.sees("<") and not after_value
                operator = None if opens_iri else self._symbol(*_OPERATORS)
                items += [operator] if operator else self._operand()
                self._limit(items)
        self._retried -= retried
        return (*items, close)

    def _operand(self) -> Expression:
        scanner = self._scanner
        start = scanner.position
        if scanner.sees("("):
            return self.bracket()
        if found := scanner.take(lexicon.NUMBER):
            return (self._keep(Word(found[0], scanner.since(start))),)
        if token := self._variable() or self._name() or self._constant():
            return (token,)
        if not (found := scanner.take(_FUNCTION)):
            raise scanner.expected("a SPARQL expression or `)`")
        text = found[0].upper()
        word = self._keep(Word(text.lower() if text in ("TRUE", "FALSE") else text, scanner.since(start)))
        return (word, self.group()) if word.text == "EXISTS" else (word,)
