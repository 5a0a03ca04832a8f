"""SPARQL expressions as Python tests. Common forms are decided in Python, and pyoxigraph decides the rest."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

import pyoxigraph as ox

from owl_aic.language.lexicon import NUMBER, Constant, Name, Variable, read_constant
from owl_aic.language.source import Scanner
from owl_aic.language.sparql.by_term import ARGUMENT, TermSpeller, term_text
from owl_aic.language.sparql.functions import FALSE, FUNCTIONS, TRUE, check_calls
from owl_aic.language.sparql.query import check_runs, resolved_text
from owl_aic.language.sparql.store import Speller
from owl_aic.language.sparql.syntax import (
    Expression,
    Token,
    Word,
    flatten,
    is_bracketed,
    negated,
    split,
    unbracketed,
    variables_in,
)
from owl_aic.language.vocabulary import RuleNames
from owl_aic.model import terms
from owl_aic.model.facts import Row
from owl_aic.model.rules import UNBOUND, Bind, Filter
from owl_aic.model.terms import XSD, Term
from owl_aic.model.values import INTEGER_BOUNDS, value_of

# Both give None where they are not sure, which includes every SPARQL error.
Test = Callable[[Row], bool | None]
Value = Callable[[Row], Term | None]

_CACHED = 1 << 17
_RESULT = "?the_value_of_the_expression"
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_VERDICTS = {TRUE: True, FALSE: False}
_FIRST_CHARACTER = {"ISIRI": "<", "ISURI": "<", "ISBLANK": "_", "ISLITERAL": '"'}
# Short enough for pyoxigraph's 64-bit integers and 18 decimal places.
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_NUMBER_FORMS = {
    **{XSD + name: _INTEGER for name in INTEGER_BOUNDS},
    XSD + "decimal": re.compile(r"[+-]?[0-9]{1,18}(?:\.[0-9]{1,18})?"),
    XSD + "double": NUMBER,
}
_EXACT_IN_A_DOUBLE = 2**53
# Regular expressions with no groups and no class escapes, which Python and pyoxigraph read alike.
_PLAIN_REGEX = re.compile(
    r"\^?(?:(?:[\w @:/,.-]|\\[.+*?()$-]|\[\^?(?:a-z|A-Z|0-9|[\w @:/,.+%])++-?\])(?:[*+?]|\{[0-9]{1,2}\})?)*+\$?",
    re.ASCII,
)
_SHORT_TEXT, _FEW_REPEATS = 100, 3  # Python backtracks, so its work is bounded by the one to the power of the other


def make_filter(expression: Expression, scope: Mapping[str, str], names: RuleNames) -> Filter:
    """A filter with no EXISTS. `scope` gives the rule's name for each variable in sight; any other is unbound."""
    tokens = tuple(flatten(expression))
    variables = [name for name in variables_in(tokens) if name in scope]
    text = resolved_text(tokens, names)
    exact = _exact_test(*_runnable(tokens, names), variables)
    quick = QuickTests(variables, names).test(expression)

    def test(*row: Term) -> bool:
        verdict = quick(row)
        return exact(row) if verdict is None else verdict

    return Filter(text, tuple(scope[name] for name in variables), test)


def make_bind(expression: Expression, variable: str, names: RuleNames) -> Bind:
    """The literal `bind(expression AS variable)`."""
    tokens = tuple(flatten(expression))
    variables = variables_in(tokens)
    text, speller = _runnable(tokens, names)
    run = _runner(f"SELECT {_RESULT}", f"BIND({text} AS {_RESULT})", variables, speller)
    quick = QuickTests(variables, names).result(expression)

    @lru_cache(_CACHED)
    def compute(*row: Term) -> Term:
        value = quick(row)
        if value is None:
            [[node]] = run(row)
            value = UNBOUND if node is None else speller.term(node)
        return names.vocabulary.pick(value)

    def test(*row: Term) -> bool:
        return row[-1] != UNBOUND and compute(*row[:-1]) == row[-1]

    shown = resolved_text(tuple(flatten(unbracketed(expression))), names)
    return Bind(f"{shown} AS {variable}", (*variables, variable), test, compute)


def exact_test(text: str, variables: Sequence[str], pick: Callable[[Term], Term]) -> Callable[[Row], bool]:
    return _exact_test(text, Speller(pick), variables)


def _exact_test(text: str, speller: Speller, variables: Sequence[str]) -> Callable[[Row], bool]:
    run = _runner("ASK", f"FILTER({text})", variables, speller)
    return lru_cache(_CACHED)(lambda row: bool(run(row)))


def _runnable(tokens: Sequence[Token], names: RuleNames) -> tuple[str, Speller]:
    """An expression as pyoxigraph is to get it, and what turns terms into its values and back."""
    check_calls(tokens, names)
    text = term_text(tokens, names, in_expression=True) if names.by_term else resolved_text(tokens, names)
    speller = TermSpeller() if names.by_term else Speller(names.vocabulary.pick)
    check_runs(f"ASK {{ FILTER({text}) }}", next(token.span for token in tokens if token.span.text), speller)
    return text, speller


def _runner(form: str, clause: str, variables: Sequence[str], speller: Speller) -> Callable[[Row], Any]:
    """From the values of the variables to the result of a query that has this one clause."""
    store = ox.Store()
    # The values arrive through a function. With `substitutions`, the optimiser takes the variables to be unbound.
    bindings = " ".join(f"BIND({ARGUMENT}({index}) AS {name})" for index, name in enumerate(variables))
    query = f"{form} {{ {bindings} {clause} }}"

    def run(row: Row) -> Any:
        nodes = [None if term == UNBOUND else speller.node(term) for term in row]
        functions = speller.functions.copy()
        functions[ARGUMENT] = lambda index: nodes[int(index.value)]
        return store.query(query, custom_functions=functions)

    return run


@lru_cache(_CACHED)
def _comparable(term: Term) -> str | int | Decimal | float | None:
    """The value of a plain string or an ordinary number."""
    if not terms.is_literal(term):
        return None
    text, datatype, _ = terms.literal_parts(term)
    if datatype == XSD + "string":
        return text
    if datatype not in _NUMBER_FORMS or not _NUMBER_FORMS[datatype].fullmatch(text):
        return None
    return float(text) if datatype == XSD + "double" else Decimal(text) if "." in text else int(text)


def _compare(symbol: str, left: Term, right: Term) -> bool | None:
    compare = _COMPARISONS[symbol]
    if left[0] != '"' or right[0] != '"':
        return compare(left, right) if symbol in ("=", "!=") else None
    one, other = _comparable(left), _comparable(right)
    if one is None or other is None or isinstance(one, str) != isinstance(other, str):
        return None
    if isinstance(one, float) != isinstance(other, float):
        # SPARQL rounds the other number to a double, where Python compares exactly.
        exact = other if isinstance(one, float) else one
        if not isinstance(exact, int) or abs(exact) > _EXACT_IN_A_DOUBLE:
            return None
    return compare(one, other)


def _compare_any_size(symbol: str, left: Term, right: Term) -> bool | None:
    """A shape's bound may be any integer or decimal, such as the greatest xsd:unsignedLong. Or a date or a boolean."""
    verdict = _compare(symbol, left, right)
    if verdict is not None:
        return verdict
    match value_of(left), value_of(right):
        case (("real", one), ("real", other)) | (("boolean", one), ("boolean", other)):
            return _COMPARISONS[symbol](one, other)
        case ("dateTime" | "date" as kind, *one, zone), (other_kind, *other, other_zone):
            return _COMPARISONS[symbol](one, other) if (kind, zone) == (other_kind, other_zone) else None
    return None


def _same_term(left: Term, right: Term) -> bool | None:
    both_typed = left[0] == right[0] == '"' and left[-1] == right[-1] == ">"
    return None if both_typed and left != right else left == right  # pyoxigraph may rewrite the two to one


@lru_cache(256)
def _plain_regex(pattern: str) -> re.Pattern[str] | None:
    plain = _PLAIN_REGEX.fullmatch(pattern) and sum(map(pattern.count, "*+?")) <= _FEW_REPEATS
    return re.compile(pattern) if plain else None


def _search(text: str, pattern: str) -> bool | None:
    regex = _plain_regex(pattern)
    return bool(regex.search(text)) if regex and len(text) <= _SHORT_TEXT and text.isprintable() else None


def _language_matches(tag: str, wanted: str) -> bool:
    return bool(tag) if wanted == "*" else f"{tag.lower()}-".startswith(f"{wanted.lower()}-")


_STRING_TESTS: dict[str, Callable[[str, str], bool | None]] = {
    "STRSTARTS": str.startswith,
    "STRENDS": str.endswith,
    "CONTAINS": operator.contains,
    "REGEX": _search,
    "LANGMATCHES": _language_matches,
}


def _on_strings(function: str, left: Term, right: Term) -> bool | None:
    one, other = _comparable(left), _comparable(right)
    return _STRING_TESTS[function](one, other) if isinstance(one, str) and isinstance(other, str) else None


def _text(term: Term) -> Term | None:
    if terms.is_iri(term):
        return terms.literal(term[1:-1])
    return term if term[-1] == '"' else None


def _spelling(term: Term) -> Term | None:
    return term[: term.rindex('"') + 1] if terms.is_literal(term) else _text(term)


def _language(term: Term) -> Term | None:
    return terms.literal(terms.literal_parts(term).language or "") if terms.is_literal(term) else None


def _length(term: Term) -> Term | None:
    return terms.literal(str(len(terms.literal_parts(term).text)), XSD + "integer") if term[-1] == '"' else None


def _unsure(row: Row) -> None:
    return None


class QuickTests:
    """Compiles an expression to closures over a row of values."""

    def __init__(self, variables: Sequence[str], names: RuleNames) -> None:
        self._positions = {name: index for index, name in enumerate(variables)}
        self._names = names

    def test(self, expression: Expression) -> Test:
        expression = unbracketed(expression)
        for symbol, decisive in (("||", True), ("&&", False)):
            if len(parts := split(expression, symbol)) > 1:
                return self._junction([self.test(part) for part in parts], decisive)
        for symbol in _COMPARISONS:
            if len(parts := split(expression, symbol)) == 2:
                return self._binary(partial(_compare_any_size if self._names.by_term else _compare, symbol), *parts)
        if operand := negated(expression):
            inner = self.test(operand)
            return lambda row: None if (verdict := inner(row)) is None else not verdict
        if own := self._own_function(expression):
            return lambda row: _VERDICTS.get(own(row) or UNBOUND)
        match _call(expression):
            case "SAMETERM", [left, right]:
                return self._binary(operator.eq if self._names.by_term else _same_term, left, right)
            case function, [left, right] if function in _STRING_TESTS:
                return self._binary(partial(_on_strings, function), left, right)
            case function, [argument] if function in _FIRST_CHARACTER:
                value, first = self._value(argument), _FIRST_CHARACTER[function]
                return lambda row: None if (term := value(row)) is None else term[0] == first
        return _unsure

    def result(self, expression: Expression) -> Value:
        """The value of a whole expression, which is UNBOUND where it is sure to be an error."""
        return self._own_function(unbracketed(expression)) or self._value(expression)

    def _own_function(self, expression: Expression) -> Value | None:
        if not (isinstance(expression[0], Name) and is_bracketed(expression[1:])):
            return None
        function = FUNCTIONS.get(self._names.term(expression[0]))
        if function is None:
            return None
        arguments = [self._value(argument) for argument in split(expression[2:-1], ",")]

        def value(row: Row) -> Term | None:
            values = [argument(row) for argument in arguments]
            return None if None in values else function(*values) or UNBOUND

        return value

    def _junction(self, tests: list[Test], decisive: bool) -> Test:
        def test(row: Row) -> bool | None:
            result: bool | None = not decisive
            for part in tests:
                if (verdict := part(row)) is decisive:
                    return decisive
                if verdict is None:
                    result = None
            return result

        return test

    def _binary(self, decide: Callable[[Term, Term], bool | None], left: Expression, right: Expression) -> Test:
        first, second = self._value(left), self._value(right)

        def test(row: Row) -> bool | None:
            one, other = first(row), second(row)
            return None if one is None or other is None else decide(one, other)

        return test

    def _value(self, expression: Expression) -> Value:
        match unbracketed(expression):
            case (Variable(name),) if name in self._positions:
                index = self._positions[name]
                return lambda row: None if row[index] == UNBOUND else row[index]
            case (Name() | Constant() as token,):
                term = resolved_text([token], self._names)
                return lambda row: term
            case (Word(text),) | (Word("-"), Word(text)) as words if number := read_constant(Scanner(text), '"'):
                term = self._names.literal(replace(number, text="-" * (len(words) - 1) + text))
                return lambda row: term
        match _call(expression):
            case "STR" | "LANG" | "STRLEN" as name, [argument]:
                function = {"STR": _spelling if self._names.by_term else _text, "LANG": _language, "STRLEN": _length}[
                    name
                ]
                inner = self._value(argument)
                return lambda row: (term := inner(row)) and function(term)
        return _unsure


def _call(expression: Expression) -> tuple[str, list[Expression]] | None:
    if expression and isinstance(expression[0], Word) and is_bracketed(expression[1:]):
        return expression[0].text, split(expression[2:-1], ",")
    return None
