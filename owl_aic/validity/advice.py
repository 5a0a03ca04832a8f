"""Warnings about rules that do not say what their author is likely to mean."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from owl_aic.contexts.ontology.vocabulary import owl
from owl_aic.model.facts import T
from owl_aic.model.rules import Atom, Body, Count, Definition, Filter, Literal, Not, Query, Rule, relations_read

_CLOSING = {
    owl("allValuesFrom"): "only",
    **dict.fromkeys(map(owl, ("maxCardinality", "maxQualifiedCardinality")), "max"),
    **dict.fromkeys(map(owl, ("cardinality", "qualifiedCardinality")), "exactly"),
}


def open_world(rule: Rule, definitions: Iterable[Definition]) -> Iterator[str]:
    read = {relation.name for relation in relations_read(rule.literals())}
    for definition in (each for each in definitions if each.name in read):
        if words := sorted({_CLOSING[predicate] for _, predicate, _ in definition.triples if predicate in _CLOSING}):
            instead = "`not { ... }` or `count`" if words == ["only"] else "`count`"
            yield (
                f"`{words[0]}` in ({definition.text}) has its open-world meaning, so it holds only where T rules out "
                f"every other value; to go by the known values, use {instead}"
            )


def why_never_violated(rule: Rule, can_hold: Callable[[Rule], bool], show: Callable[[Atom], str]) -> str:
    """Names the part of the body at fault. `can_hold` is false only if the whole bound was searched in vain."""
    positive = tuple(literal for literal in rule.body if isinstance(literal, Atom | Query))

    def fails(body: Body) -> bool:
        return body == rule.body or not can_hold(replace(rule, body=body, head=()))

    if fails(positive):
        return "the body can never hold: no consistent A-Box makes its positive literals true together"
    for literal in rule.body:
        if literal not in positive and fails((*positive, literal)):
            return _blame(literal, positive, show)
    return "the body can never hold: its literals exclude each other"


def _blame(literal: Literal, positive: Body, show: Callable[[Atom], str]) -> str:
    if isinstance(literal, Count):
        return f"the body can never hold: the count of {literal.variable} is never {literal.comparison} {literal.bound}"
    if isinstance(literal, Filter):
        return "the body can never hold: a filter fails for every value that was tried and that the T-Box allows"
    atoms = [atom for atom in literal.body if isinstance(atom, Atom)] if isinstance(literal, Not) else []
    if not atoms:
        return (
            "the body can never hold: what it negates is true of every value that was tried and that the T-Box allows"
        )
    shown = ", ".join(map(show, atoms))
    stated = {(atom.relation.name, atom.args) for atom in positive if isinstance(atom, Atom)}
    if any(atom.relation.context == T and (atom.relation.name, atom.args) not in stated for atom in atoms):
        return (
            f"the T-Box makes this constraint impossible to violate: it entails {shown} from the rest of the body. "
            "An axiom that is used for inference cannot also be a constraint: take it out of the ontology, or ask A"
        )
    return f"the body can never hold: it both needs and denies {shown}"
