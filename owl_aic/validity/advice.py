"""Warnings about rules that do not say what their author is likely to mean."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

from owl_aic.model.facts import T
from owl_aic.model.rules import Atom, Body, Count, Definition, Filter, Literal, Not, Query, Rule, relations_read
from owl_aic.model.terms import Term, owl

_NEVER = "the body can never hold"
IMPOSSIBLE = "the T-Box makes this constraint impossible to violate"
_ONE_OR_THE_OTHER = "An axiom that is meant as a constraint must be taken out of the ontology"
_CLOSING = {
    owl("allValuesFrom"): "only",
    **dict.fromkeys(map(owl, ("maxCardinality", "maxQualifiedCardinality")), "max"),
    **dict.fromkeys(map(owl, ("cardinality", "qualifiedCardinality")), "exactly"),
}


def open_world(rule: Rule, definitions: Iterable[Definition]) -> Iterator[str]:
    read = {relation.name for relation in relations_read(rule.literals())}
    for definition in (each for each in definitions if each.name in read):
        words = sorted({_CLOSING[predicate] for _, predicate, _ in definition.triples if predicate in _CLOSING})
        if words:
            instead = "`not { ... }` or `count`" if words == ["only"] else "`count`"
            yield (
                f"`{words[0]}` in ({definition.text}) has its open-world meaning, so it holds only where T rules out "
                f"every other value; to go by the known values, use {instead}"
            )


def why_never_violated(
    rule: Rule, can_hold: Callable[[Rule], bool], values: Collection[Term], show: Callable[[Atom], str]
) -> str:
    """Names the part of the body at fault. `can_hold` is false only if the whole bound was searched in vain."""
    positive = tuple(literal for literal in rule.body if isinstance(literal, Atom | Query))

    def fails(body: Body) -> bool:
        return body == rule.body or not can_hold(replace(rule, body=body, head=()))

    if fails(positive):
        return f"{_NEVER}: no consistent A-Box makes its positive literals true together"
    for literal in rule.body:
        if literal not in positive and fails((*positive, literal)):
            return _blame(literal, positive, values, show)
    return f"{_NEVER}: its literals exclude each other"


def _blame(literal: Literal, positive: Body, values: Collection[Term], show: Callable[[Atom], str]) -> str:
    if isinstance(literal, Count):
        return f"{_NEVER}: the count of {literal.variable} is never {literal.comparison} {literal.bound}"
    negated = isinstance(literal, Not)
    inner = literal.body if isinstance(literal, Not) else (literal,)
    if len(inner) == 1 and isinstance(inner[0], Filter):
        test = inner[0]
        if len(test.variables) == 1 and any(test.test(value) != negated for value in values):
            return f"{IMPOSSIBLE}: it rules out each value of {test.variables[0]} that would. {_ONE_OR_THE_OTHER}"
        return f"{_NEVER}, as far as the values tried can show: a filter {'passes' if negated else 'fails'} for all"
    atoms = [atom for atom in inner if isinstance(atom, Atom)]
    shown = ", ".join(map(show, atoms)) or "what the body negates"
    stated = {(atom.relation.name, atom.args) for atom in positive if isinstance(atom, Atom)}
    if any(atom.relation.context == T and (atom.relation.name, atom.args) not in stated for atom in atoms):
        return f"{IMPOSSIBLE}: it entails {shown} from the rest of the body. {_ONE_OR_THE_OTHER}"
    return f"{_NEVER}: it both needs and denies {shown}"
