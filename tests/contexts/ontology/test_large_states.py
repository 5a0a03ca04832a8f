"""Summaries and neighbourhoods against the reasoner on all the facts."""

import random
from itertools import compress

import pytest

from owl_aic.contexts.ontology import large_states
from owl_aic.contexts.ontology.large_states import LargeState
from owl_aic.contexts.ontology.neighbourhoods import Neighbourhoods
from owl_aic.contexts.ontology.oracle import Oracle
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.summaries import summaries
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Relation
from owl_aic.owl.tree import Node
from tests.contexts.ontology.reasoner.random_ontologies import GOALS, INDIVIDUALS, random_ontology

COPIES = 5


def copied(fact, number, shared):
    relation, row = fact
    return relation, tuple(
        f"<{term[-2:].strip('>:')}{number}>" if term in set(INDIVIDUALS) - shared else term for term in row
    )


def large(tbox, facts):
    reasoner = Reasoner(tbox)
    return LargeState(frozenset(facts), reasoner, Oracle(reasoner, tbox.individuals).entails, tbox.individuals)


@pytest.mark.parametrize("seed", range(30))
def test_copies_that_differ_a_little_get_the_reasoners_answers(seed, monkeypatch):
    monkeypatch.setattr(large_states, "_FEW_GOALS", 0)
    rng, (tbox, original) = random.Random(seed), random_ontology(200 + seed)
    facts = {copied(fact, number, tbox.individuals) for fact in original for number in range(COPIES)}
    facts.discard(copied(rng.choice(original[3:]), 0, tbox.individuals))
    goals = sorted({copied(goal, number, tbox.individuals) for goal in GOALS for number in (0, 1)})
    direct, state = Reasoner(tbox, direct=True), large(tbox, facts)

    entailed = set(compress(goals, direct.entails(facts, goals)))
    assert (state.consistent, state.entailed(goals)) == (direct.consistent(facts), entailed)
    assert bool(state.faults()) != state.consistent
    assert not any(direct.consistent(fault) or not fault <= facts for fault in state.faults())
    for goal in sorted(entailed)[:5]:
        assert state.witness(goal) <= facts and direct.entails(state.witness(goal), [goal]) == [True]


def ring(size, name):
    return {(Relation("A", "<next>", 2), (f"<{name}{n}>", f"<{name}{(n + 1) % size}>")) for n in range(size)}


def test_a_summary_that_says_too_much_decides_nothing():
    tbox, facts = TBox((Node("IrreflexiveObjectProperty", "<next>"),), {}), ring(30, "n")
    [summary] = summaries(Neighbourhoods(facts), tbox, most_facts=10)
    assert not Reasoner(tbox).consistent(summary.facts)
    assert large(tbox, facts).consistent


def test_a_fault_is_found_where_it_is():
    loop = ring(1, "alone")
    assert large(TBox((Node("IrreflexiveObjectProperty", "<next>"),), {}), ring(30, "n") | loop).faults() == [loop]
