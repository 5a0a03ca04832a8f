"""Class expressions and data ranges in Manchester syntax: their tree, its reader and its writer.

Both share one tree, since only an ontology can tell `p some (a or b)` of classes from the same of datatypes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from owl_aic.language.lexicon import Constant, Form, Name, read_constant, read_integer, read_name, write_argument
from owl_aic.language.source import Scanner
from owl_aic.model.terms import RDF, XSD

CARDINALITIES = ("min", "max", "exactly")
QUANTIFIERS = ("some", "only", "value", "Self", *CARDINALITIES)
FACETS = {
    "<=": XSD + "maxInclusive",
    "<": XSD + "maxExclusive",
    ">=": XSD + "minInclusive",
    ">": XSD + "minExclusive",
    "langRange": RDF + "langRange",
    **{name: XSD + name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")},
}
_FLOAT = re.compile(r"([+-]?(?:[0-9]++(?:\.[0-9]++)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)[fF]\b")


@dataclass(frozen=True)
class Junction:
    operator: str  # "and" or "or"
    operands: tuple[Expression, ...]


@dataclass(frozen=True)
class Complement:
    operand: Expression


@dataclass(frozen=True)
class OneOf:
    members: tuple[Name | Constant, ...]


@dataclass(frozen=True)
class Restriction:
    """The filler of `value` is a one-of with one member. `Self` and unqualified cardinalities have none."""

    property: Name
    quantifier: str
    filler: Expression | None = None
    number: int | None = None
    inverse: bool = False


@dataclass(frozen=True)
class Faceted:
    datatype: Name
    facets: tuple[tuple[str, Constant], ...]  # keys of FACETS, with their values


Expression = Name | Junction | Complement | OneOf | Restriction | Faceted


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """The expression and all those inside it."""
    yield expression
    match expression:
        case Junction(operands=operands):
            for operand in operands:
                yield from subexpressions(operand)
        case Complement(operand=inner) | Restriction(filler=inner) if inner is not None:
            yield from subexpressions(inner)


def parse_expression(text: str) -> Expression:
    return read_whole_expression(Scanner(text))


def read_whole_expression(scanner: Scanner) -> Expression:
    expression = read_expression(scanner)
    if not scanner.at_end:
        raise scanner.expected("`and`, `or` or the end of the class expression")
    return expression


def read_expression(scanner: Scanner) -> Expression:
    operands = [_read_conjunction(scanner)]
    while scanner.keyword("or"):
        operands.append(_read_conjunction(scanner))
    return Junction("or", tuple(operands)) if operands[1:] else operands[0]


def _read_conjunction(scanner: Scanner) -> Expression:
    operands = [_read_primary(scanner)]
    while scanner.keyword("and", "that"):
        operands.append(_read_primary(scanner))
    return Junction("and", tuple(operands)) if operands[1:] else operands[0]


def read_bracketed(scanner: Scanner) -> Expression:
    scanner.expect("(")
    expression = read_expression(scanner)
    scanner.expect(")", "`)` or a Manchester keyword such as `and`, `or` or `some`")
    return expression


def _read_primary(scanner: Scanner) -> Expression:
    with scanner.nested():
        if scanner.keyword("not"):
            return Complement(_read_primary(scanner))
        if scanner.sees("("):
            return read_bracketed(scanner)
        if scanner.accept("{"):
            members = scanner.separated(lambda: _read_value(scanner), ",")
            scanner.expect("}", "`,` or `}`")
            return OneOf(members)
        name = read_name(scanner, "a class expression")
        if scanner.accept("["):
            facets = scanner.separated(lambda: _read_facet(scanner), ",")
            scanner.expect("]", "`,` or `]`")
            return Faceted(name, facets)
        if scanner.next_word() in QUANTIFIERS:
            return _read_restriction(scanner, name, inverse=False)
        if name == Name(Form.BARE, "inverse") and not _at_boundary(scanner):
            bracket = scanner.accept("(")
            name = read_name(scanner, "a property")
            if bracket:
                scanner.expect(")")
            return _read_restriction(scanner, name, inverse=True)
        return name


def _at_boundary(scanner: Scanner) -> bool:
    return scanner.at_end or scanner.sees(")") or scanner.next_word() in ("and", "or", "that")


def _read_restriction(scanner: Scanner, name: Name, *, inverse: bool) -> Restriction:
    quantifier = scanner.keyword(*QUANTIFIERS)
    if quantifier is None:
        raise scanner.expected("`some`, `only`, `value`, `Self`, `min`, `max` or `exactly`")
    if quantifier == "Self":
        return Restriction(name, quantifier, inverse=inverse)
    if quantifier == "value":
        return Restriction(name, quantifier, OneOf((_read_value(scanner),)), inverse=inverse)
    number = read_integer(scanner) if quantifier in CARDINALITIES else None
    filler = None if number is not None and _at_boundary(scanner) else _read_primary(scanner)
    return Restriction(name, quantifier, filler, number, inverse)


def _read_literal(scanner: Scanner) -> Constant | None:
    start = scanner.position
    if found := scanner.take(_FLOAT):
        return Constant(found[1], Name(Form.IRI, XSD + "float"), span=scanner.since(start))
    return read_constant(scanner, '"')


def _read_value(scanner: Scanner) -> Name | Constant:
    return _read_literal(scanner) or read_name(scanner, "an individual or a literal")


def _read_facet(scanner: Scanner) -> tuple[str, Constant]:
    if not (facet := scanner.accept(*FACETS)):
        raise scanner.expected("a facet: " + " ".join(FACETS))
    if not (value := _read_literal(scanner)):
        raise scanner.expected("a literal")
    return facet, value


def write_expression(expression: Expression, prefixes: Mapping[str, str]) -> str:
    """Manchester text that reads back as the expression, in a file that declares these prefixes."""

    def operand(inner: Expression) -> str:
        text = write_expression(inner, prefixes)
        return f"({text})" if isinstance(inner, Junction | Restriction | Complement) else text

    match expression:
        case Name():
            return write_argument(expression, prefixes)
        case Junction(operator, operands):
            return f" {operator} ".join(map(operand, operands))
        case Complement(inner):
            return f"not {operand(inner)}"
        case OneOf(members):
            return "{" + ", ".join(write_argument(member, prefixes) for member in members) + "}"
        case Faceted(datatype, facets):
            limits = ", ".join(f"{facet} {write_argument(value, prefixes)}" for facet, value in facets)
            return f"{write_argument(datatype, prefixes)}[{limits}]"
        case Restriction(name, quantifier, filler, number, inverse):
            words = [*["inverse"] * inverse, write_argument(name, prefixes), quantifier]
            if number is not None:
                words.append(str(number))
            if quantifier == "value" and isinstance(filler, OneOf):
                words.append(write_argument(filler.members[0], prefixes))
            elif filler is not None:
                words.append(operand(filler))
            return " ".join(words)
