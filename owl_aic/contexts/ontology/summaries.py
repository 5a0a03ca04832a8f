"""Small sets of facts that say at least as much as a large one.

A *summary* takes individuals that look alike for one. That only adds equalities, so a model of the summary is a model
of the facts: if it is consistent then so are they, and what it does not entail they do not (Dolby et al., AAAI 2007).
The first summary compares individuals by their own classes and properties, and each further one by their neighbours
too. Ten copies of a file have the summaries of one.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from owl_aic.contexts.ontology.assertions import IN_GROUP
from owl_aic.contexts.ontology.neighbourhoods import Neighbourhoods
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Fact
from owl_aic.model.limits import check_time
from owl_aic.model.terms import DIFFERENT_FROM, Term, xsd
from owl_aic.owl.tree import Node, terms_by_kind
from owl_aic.owl.vocabulary import DATA, LITERAL

_ROUNDS_TRIED = frozenset({0, 1, 2, 4, 8})
_MOST_ROUNDS = 16


class Summary(NamedTuple):
    facts: frozenset[Fact]
    stand_in: Mapping[Term, Term]  # the individual that is kept for each

    def image(self, fact: Fact) -> Fact:
        return fact[0], tuple([self.stand_in.get(term, term) for term in fact[1]])


def summaries(graph: Neighbourhoods, tbox: TBox, most_facts: int) -> Iterator[Summary]:
    """From the coarsest to the finest that has no more than `most_facts`. None says anything of data values."""
    compared = _compared_properties(tbox)
    own = {name: _own_facts(graph.own.get(name, ()), compared) for name in graph.individuals}
    kinds = _numbered({name: _first_look(name, graph, own[name], tbox) for name in graph.individuals})
    for done in range(_MOST_ROUNDS + 1):
        check_time()
        finer = _numbered({name: _look_around(name, graph, kinds) for name in graph.individuals})
        is_last = done == _MOST_ROUNDS or len(set(finer.values())) == len(set(kinds.values()))
        if is_last or done in _ROUNDS_TRIED:
            summary = _summary(graph, kinds, own)
            if len(summary.facts) > most_facts:
                return
            yield summary
        if is_last:
            return
        kinds = finer


def _summary(graph: Neighbourhoods, kinds: Mapping[Term, int], own: Mapping[Term, Mapping[Hashable, Fact]]) -> Summary:
    first: dict[int, Term] = {}
    stand_in = {name: first.setdefault(kind, name) for name, kind in kinds.items()}
    facts = {fact for name in first.values() for fact in own[name].values()}
    for source, links in graph.outgoing.items():
        facts.update((relation, (stand_in[source], stand_in[row[1]])) for relation, row in links)
    return Summary(frozenset(facts), stand_in)


def _numbered(looks: Mapping[Term, Hashable]) -> dict[Term, int]:
    numbers: dict[Hashable, int] = {}
    return {name: numbers.setdefault(look, len(numbers)) for name, look in looks.items()}


def _own_facts(facts: Collection[Fact], compared: Collection[Term]) -> dict[Hashable, Fact]:
    """One fact for each thing that the T-Box can tell about an individual's classes and values."""
    found: dict[Hashable, Fact] = {}
    for fact in sorted(facts):
        relation, row = fact
        if len(row) == 1:
            found[relation.name] = fact
        elif relation.name in compared or relation == IN_GROUP:
            found[relation.name, row[1]] = fact
        else:
            found[relation.name, row[1].rpartition('"')[2]] = fact  # the datatype or the language
    return found


def _first_look(name: Term, graph: Neighbourhoods, own: Mapping[Hashable, Fact], tbox: TBox) -> Hashable:
    outgoing = frozenset(relation.name for relation, _ in graph.outgoing.get(name, ()))
    incoming = frozenset(relation.name for relation, _ in graph.incoming.get(name, ()))
    is_told_apart = DIFFERENT_FROM in outgoing | incoming or any(fact[0] == IN_GROUP for fact in own.values())
    return name if is_told_apart or name in tbox.individuals else (frozenset(own), outgoing, incoming)


def _look_around(name: Term, graph: Neighbourhoods, kinds: Mapping[Term, int]) -> Hashable:
    outgoing = frozenset([(relation.name, kinds[row[1]]) for relation, row in graph.outgoing.get(name, ())])
    incoming = frozenset([(relation.name, kinds[row[0]]) for relation, row in graph.incoming.get(name, ())])
    return kinds[name], outgoing, incoming


@lru_cache(maxsize=8)
def _compared_properties(tbox: TBox) -> set[Term]:
    """The data properties of which an axiom can tell two values of one datatype apart."""

    def ignores_values(axiom: Node) -> bool:
        if axiom.kind == "DataPropertyDomain":
            return isinstance(axiom.args[1], str)
        return axiom.kind == "DataPropertyRange" and axiom.args[1] in (LITERAL, xsd("string"))

    return terms_by_kind(axiom for axiom in (*tbox.axioms, *tbox.definitions) if not ignores_values(axiom))[DATA]
