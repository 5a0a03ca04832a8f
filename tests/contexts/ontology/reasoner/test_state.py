"""The ways of reaching an answer, checked against each other on random ontologies."""

import random
from itertools import compress

import pytest

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.reasoner.requests import MANY_FACTS
from owl_aic.contexts.ontology.reasoner.theory import SMALL_TBOX
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Relation
from owl_aic.owl.tree import Node
from tests.contexts.ontology.reasoner.random_ontologies import (
    CHAINED,
    GOALS,
    RELATIONS,
    SIMPLE,
    Generator,
    as_tree,
    random_ontology,
)


def by_refutation(reasoner, facts):
    return set(compress(GOALS, reasoner.entails(facts, GOALS)))


def by_extension(reasoner, facts):
    found = reasoner.extensions(facts, RELATIONS)
    return set(GOALS) if found is None else {(relation, row) for relation, rows in found.items() for row in rows}


@pytest.mark.parametrize("seed", range(40))
def test_extensions_and_both_reasoners_agree_with_refutation(seed):
    tbox, facts = random_ontology(seed)
    expected = by_refutation(Reasoner(tbox), facts)
    assert by_extension(Reasoner(tbox), facts) == expected
    assert by_extension(Reasoner(tbox, "pellet"), facts) == expected


@pytest.mark.parametrize("seed", range(100, 125))
def test_modules_and_neighbourhoods_change_no_answer(seed):
    tbox, facts = random_ontology(seed)
    padding = tuple(Node("SubClassOf", f"<X{n}>", "<A>") for n in range(SMALL_TBOX))
    padded = TBox(tbox.axioms + padding, {})
    many = facts + [(Relation("A", f"<Y{n}>", 1), ("<a>",)) for n in range(MANY_FACTS)]
    expected = by_refutation(Reasoner(tbox, direct=True), facts)
    assert by_refutation(Reasoner(padded), facts) == expected
    assert by_refutation(Reasoner(padded), many) == expected


@pytest.mark.parametrize("seed", range(20))
def test_unfolded_chains_agree_with_composing_edges(seed):
    generator = Generator(seed)
    inclusions = [
        ([generator.role(SIMPLE), generator.role(SIMPLE)], "<r>"),
        (random.Random(seed).sample([generator.role([*SIMPLE, "<r>"]), "<s>"], 2), "<s>"),
        ([generator.role(["<r>"])], generator.choice(CHAINED)),
        ([generator.role(SIMPLE)], generator.choice(CHAINED)),
        generator.choice([([name, name], name) for name in CHAINED]),
    ]
    names = [f"<i{n}>" for n in range(5)]
    edges = {(generator.choice([*SIMPLE, *CHAINED]), *generator.choices(names, k=2)) for _ in range(6)}
    facts = [(Relation("A", role, 2), tuple(row)) for role, *row in edges]

    def pairs(role):
        return {(s, t) if role == p else (t, s) for p, s, t in edges if role in (p, ("ObjectInverseOf", p))}

    size = 0
    while size < (size := len(edges)):
        for links, implied in inclusions:
            found = pairs(links[0])
            for link in links[1:]:
                found = {(s, u) for s, t in found for t2, u in pairs(link) if t == t2}
            edges |= {(implied, *pair) for pair in found}

    axioms = [("SubObjectPropertyOf", ("ObjectPropertyChain", *links), implied) for links, implied in inclusions]
    reasoner = Reasoner(TBox(tuple(map(as_tree, [*axioms, ("ObjectPropertyDomain", "<s>", "<A>")])), {}))
    goals = [(Relation("T", "<s>", 2), (source, target)) for source in names for target in names]
    assert {row for _, row in compress(goals, reasoner.entails(facts, goals))} == pairs("<s>")
    domain = Relation("T", "<A>", 1)
    rows = reasoner.extensions(facts, [goals[0][0], domain])
    assert rows == {goals[0][0]: pairs("<s>"), domain: {(source,) for source, _ in pairs("<s>")}}
