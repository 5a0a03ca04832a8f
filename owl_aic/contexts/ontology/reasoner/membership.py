"""Which literals are in a data range, by HermiT's datatype code."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache

from owl_aic.contexts.ontology.reasoner.hermit import constant, hermit
from owl_aic.contexts.ontology.reasoner.literals import (
    INTEGER,
    INTEGERS,
    MAX_EX,
    MAX_IN,
    MIN_EX,
    MIN_IN,
    REALS,
    Literals,
    Typed,
)
from owl_aic.model.errors import UndecidedError
from owl_aic.model.terms import Term
from owl_aic.model.values import value_of
from owl_aic.owl.tree import Expression
from owl_aic.owl.vocabulary import LITERAL

Test = Callable[[Typed], bool]


def in_range(literals: Literals, expression: Expression, terms: Sequence[Term]) -> list[bool | None]:
    test = _test(expression, literals)
    malformed = hermit("datatypes.MalformedLiteralException")

    def answer(term: Term) -> bool | None:
        try:
            return test(literals.typed(term)) if term[0] == '"' and value_of(term) else None
        except (UndecidedError, malformed):
            return None

    answers = {term: answer(term) for term in set(terms)}
    return [answers[term] for term in terms]


def _test(expression: Expression, literals: Literals | None) -> Test:
    """Without `literals`, the expression is in the reasoner's form already."""
    match expression:
        case ("DataOneOf", *values) if literals:
            return set(map(literals.typed, values)).__contains__
        case ("DataComplementOf", operand):
            inner = _test(operand, literals)
            return lambda typed: not inner(typed)
        case ("DataIntersectionOf" | "DataUnionOf" as name, *operands):
            tests = [_test(operand, literals) for operand in operands]
            join = any if name == "DataUnionOf" else all
            return lambda typed: join(test(typed) for test in tests)
    datatype, *facets = (expression,) if isinstance(expression, str) else expression[1:]
    if literals:
        return _test(literals.range(datatype, tuple(facets)), None)
    return (lambda _: True) if datatype == LITERAL else _restriction(datatype, [facet[1:] for facet in facets])


def _integers(datatype: Term, facets: list[tuple[Term, Typed]]) -> tuple[float, float]:
    """The least and the greatest integer in a restriction."""
    if datatype not in REALS:
        return 1, 0
    low, high = INTEGERS.get(datatype, (-math.inf, math.inf))
    for name, (text, _) in facets:
        floor, ceiling = math.floor(Fraction(text)), math.ceil(Fraction(text))
        low = max(low, {MIN_IN: ceiling, MIN_EX: floor + 1}.get(name, low))
        high = min(high, {MAX_IN: floor, MAX_EX: ceiling - 1}.get(name, high))
    return low, high


def _restriction(datatype: Term, facets: list[tuple[Term, Typed]]) -> Test:
    registry = hermit("datatypes.DatatypeRegistry")
    names, bounds = [name[1:-1] for name, _ in facets], [constant(bound) for _, bound in facets]
    values = registry.createValueSpaceSubset(hermit("model.DatatypeRestriction").create(datatype[1:-1], names, bounds))
    contains, parse = values.containsDataValue, registry.parseLiteral

    @cache
    def disjoint(other: Term) -> bool:
        return bool(registry.isDisjointWith(datatype[1:-1], other[1:-1]))

    low, high = _integers(datatype, facets)

    def test(typed: Typed) -> bool:
        if typed[1] == INTEGER:  # dates and the like are integers too, and a call into Java takes ten times as long
            return low <= int(typed[0]) <= high
        if typed[1] == datatype and not facets:
            return True
        return not disjoint(typed[1]) and bool(contains(parse(typed[0], typed[1][1:-1])))

    return test
