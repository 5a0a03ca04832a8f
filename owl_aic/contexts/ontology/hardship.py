"""Says what the reasoner was at when it was stopped, so that the user knows which part of the ontology is hard."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from owl_aic.contexts.ontology.reasoner.definitions import Definitions
from owl_aic.contexts.ontology.reasoner.modules import Module
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Fact
from owl_aic.model.limits import TimeLimitError
from owl_aic.model.terms import is_literal
from owl_aic.owl.manchester import manchester
from owl_aic.owl.tree import Node, parts

_NAMED = 3
_LONGEST_AXIOM = 400  # characters

# What makes a tableau branch or merge, and roughly how badly.
_HARDNESS = {
    "ObjectMaxCardinality": 3,
    "ObjectExactCardinality": 3,
    "ObjectMinCardinality": 2,
    "ObjectOneOf": 2,
    "ObjectUnionOf": 2,
    "DisjointUnion": 2,
    "ObjectPropertyChain": 2,
    "HasKey": 2,
    "DLSafeRule": 2,
    "ObjectComplementOf": 1,
    "ObjectAllValuesFrom": 1,
    "FunctionalObjectProperty": 1,
    "InverseFunctionalObjectProperty": 1,
}


@contextmanager
def blaming(tbox: TBox, facts: Collection[Fact], goals: Sequence[Fact] = ()) -> Iterator[None]:
    """Add the enclosed question to the message of a time-out."""
    try:
        yield
    except TimeLimitError as limit:
        raise TimeLimitError(f"{limit.message}, while {_question(facts, goals)}{_axioms(tbox, facts, goals)}") from None


def _question(facts: Collection[Fact], goals: Sequence[Fact]) -> str:
    uses = Counter(term for _, row in facts for term in row if not is_literal(term))
    busiest = sorted(uses, key=lambda term: (-uses[term], term))
    subject = f"{len(facts):,} facts about {_some(busiest)}" if facts else "the axioms alone"
    if not goals:
        return f"the reasoner was testing {subject} for consistency"
    asked = [f"{relation.name}({', '.join(row)})" for relation, row in goals]
    return f"the reasoner was asked whether {_some(asked)} follows from {subject}"


def _axioms(tbox: TBox, facts: Collection[Fact], goals: Sequence[Fact]) -> str:
    names = {relation.name for relation, _ in facts}
    module = Module([*tbox.axioms, *tbox.definitions])
    module.cover(names)
    bearing = Definitions(module.axioms()).reduced(names, {relation.name for relation, _ in goals}).axioms
    hardest = sorted(filter(_hardness, bearing), key=_hardness, reverse=True)
    shown = [manchester(axiom)[:_LONGEST_AXIOM] for axiom in hardest[:_NAMED]]
    return f". Of the axioms that bear on that, these are likely the hardest: {'; '.join(shown)}" if shown else ""


def _hardness(axiom: Node) -> int:
    return sum(_HARDNESS.get(node.kind, 0) for node in parts([axiom]))


def _some(items: Sequence[str]) -> str:
    more = f" and {len(items) - _NAMED:,} more" if len(items) > _NAMED else ""
    return ", ".join(items[:_NAMED]) + more
