"""Tells a name that the data has yet to use from one that no data can match.

A rule about the first has nothing to find, and passes. A rule about the second was never checked.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher

from owl_aic.model.terms import Term, is_iri, local_name
from owl_aic.owl.vocabulary import SWRL_BUILT_INS, is_structural

_ALIKE = 0.9


def namespace_of(term: Term) -> str:
    return term[1 : -1 - len(local_name(term))]


def local_names(entities: Iterable[Term]) -> dict[str, set[str]]:
    """By namespace."""
    found: dict[str, set[str]] = {}
    for entity in filter(is_iri, entities):
        found.setdefault(namespace_of(entity), set()).add(local_name(entity))
    return found


def why_unmatchable(term: Term, by_namespace: Mapping[str, Collection[str]]) -> str | None:
    """Why a name that is not among the ontology's `local_names` cannot be meant as it stands, or None if it can."""
    own = namespace_of(term)
    if own == SWRL_BUILT_INS:
        return "a built-in of SWRL is no fact, so the rule cannot match"
    if is_structural(term):
        return "it belongs to the schema, which a rule reads with `sparql { GRAPH aic:schema { ... } }`"
    if own in by_namespace:
        return None
    for namespace, names in sorted(by_namespace.items()):
        rest = term[1:-1].removeprefix(namespace[:-1])  # what follows a prefix that lacks its last character
        has_the_name = local_name(term) in names and SequenceMatcher(None, own, namespace).ratio() >= _ALIKE
        if _letters(own) == _letters(namespace) or rest in names or has_the_name:
            return f"its namespace is nearly the ontology's <{namespace}>, so the prefix looks mistaken"
    return None


def _letters(namespace: str) -> str:
    """What is left without the differences that people overlook."""
    return re.sub(r"^https?://(www\.)?|\.(owl|ttl|rdf)\b|\W", "", namespace.lower())
