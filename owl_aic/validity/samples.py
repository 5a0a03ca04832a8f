"""A few literals for each data property: those on which the rule or the T-Box could turn."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice

from owl_aic.contexts.ontology.split import Split
from owl_aic.model.facts import A, Relation
from owl_aic.model.rules import Atom, Filter, Query, Rule, Update
from owl_aic.model.terms import RDF, XSD, Term, is_literal, literal, literal_parts
from owl_aic.model.values import INTEGER_BOUNDS, value_of
from owl_aic.owl.tree import VALUE, terms_by_kind
from owl_aic.owl.vocabulary import DATA, RANGE

MOST_TURNING_POINTS = 9

_OF_ANOTHER_KIND = [literal("v1"), literal("1", XSD + "integer")]  # whatever datatype a filter asks for, one is not it
# IRIs and variables are matched only so that the digits in them are not.
_IN_SPARQL = re.compile(
    r'(?P<literal>"(?:[^"\\]|\\.)*"(?:\^\^<[^>]*>|@[\w-]+)?)|<[^<>\s]*>|[?A-Za-z_]\w*'
    r"|(?P<number>(?:- ?)?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)|(?P<truth>\b(?:true|false)\b)"
)
_NUMBERS = {XSD + name for name in (*INTEGER_BOUNDS, "decimal", "float", "double")}
_YEAR = re.compile(r"[0-9]{4}(?=$|[-Z+])")
_FORMS = {
    XSD + "dateTime": "{:04}-01-01T00:00:00Z",
    XSD + "dateTimeStamp": "{:04}-01-01T00:00:00Z",
    XSD + "date": "{:04}-01-01",
    XSD + "gYear": "{:04}",
    XSD + "gYearMonth": "{:04}-01",
}


def samples(
    split: Split, rule: Rule, properties: Iterable[Term], named: Collection[Term], different: int
) -> dict[Term, list[Term]]:
    """At least `different` values for each property. Those that the rule names share theirs, so that they can join."""

    def distinct(terms: Iterable[Term]) -> list[Term]:
        return list(dict.fromkeys(split.spellings.pick(term) for term in terms if value_of(term) is not None))

    found = {name: distinct(_own_values(split, name, different)) for name in properties}
    exact, compared = constants_of(rule)
    points = distinct(chain(compared, *map(neighbours, compared)))[:MOST_TURNING_POINTS]
    if any(isinstance(each, Filter | Query) for each in rule.literals()):
        points += _OF_ANOTHER_KIND
    shared = distinct(chain(exact, points, *(values for name, values in found.items() if name in named)))
    return {name: shared if name in named else values for name, values in found.items()}


def constants_of(rule: Rule) -> tuple[list[Term], list[Term]]:
    """The literals of the rule's atoms, and those of its SPARQL."""
    literals = list(rule.literals())
    atoms = [literal for literal in literals if isinstance(literal, Atom)]
    atoms += [step.atom for option in rule.head for step in option.steps if isinstance(step, Update)]
    compared = []
    for text in (each.text for each in literals if isinstance(each, Filter | Query)):
        for found in _IN_SPARQL.finditer(text):
            if number := (found["number"] or "").replace(" ", ""):
                kind = "double" if "e" in number.lower() else "decimal" if "." in number else "integer"
                compared.append(literal(number, XSD + kind))
            elif found["literal"]:
                compared.append(found["literal"])
            elif found[0].lower() in ("true", "false"):
                compared.append(literal(found[0].lower(), XSD + "boolean"))
    return [arg for atom in atoms for arg in atom.args if is_literal(arg)], compared


def _own_values(split: Split, name: Term, different: int) -> Iterator[Term]:
    axioms = split.tbox.axioms + split.tbox.definitions
    about = [axiom for axiom in axioms if name in terms_by_kind([axiom])[DATA]]
    datatypes = terms_by_kind(about)[RANGE]
    mentioned = terms_by_kind(
        [*about, *(a for a in axioms if a.kind == "DatatypeDefinition" and a.args[0] in datatypes)]
    )
    limits = sorted(mentioned[VALUE])
    yield from islice(chain(limits, *map(neighbours, limits)), MOST_TURNING_POINTS)
    in_data = min((row[1] for row in split.facts.get(Relation(A, name, 2), ()) if is_literal(row[1])), default=None)
    kinds = [kind[1:-1] for kind in sorted(mentioned[RANGE]) if kind.startswith((XSD, RDF + "langString"), 1)]
    for kind in kinds[:2] or [literal_parts(in_data).datatype if in_data else XSD + "string"]:
        tried = (made_up(kind, number) for number in range(1, different + 1))
        made = [term for term in tried if value_of(term) is not None]
        yield from made or filter(None, [in_data])


def made_up(datatype: str, number: int) -> Term:
    if datatype in _NUMBERS:
        _, largest = INTEGER_BOUNDS.get(datatype.removeprefix(XSD), (0, 1))
        return literal(str(number if largest > 0 else -number), datatype)
    if datatype in _FORMS:
        return literal(_FORMS[datatype].format(2000 + number), datatype)
    if datatype == XSD + "boolean":
        return literal("true" if number % 2 else "false", datatype)
    if datatype == RDF + "langString":
        return literal(f"v{number}", language="en")
    return literal(
        {XSD + "time": f"{number:02}:00:00", XSD + "hexBinary": f"{number:02}"}.get(datatype, f"v{number}"), datatype
    )


def neighbours(term: Term) -> list[Term]:
    """A value on each side, for what has an order."""
    text, datatype, _ = literal_parts(term)
    if datatype in _NUMBERS and re.fullmatch(r"[+-]?[0-9.]+([eE][+-]?[0-9]{1,2})?", text) and value_of(term):
        kind = XSD + "integer" if datatype[len(XSD) :] in INTEGER_BOUNDS else datatype
        return [literal(f"{Decimal(text) + step:f}", kind) for step in (1, -1)]
    year = _YEAR.match(text)
    if year and datatype in _FORMS:
        return [literal(_FORMS[datatype].format(int(year[0]) + step), datatype) for step in (1, -1)]
    return []
