from collections import defaultdict
from dataclasses import replace

from owl_aic.contexts.ontology.bearing import Bearing, Interest
from owl_aic.contexts.ontology.empty_classes import empty_classes, member_of
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.split import split
from owl_aic.owl.gaps import LostAxioms
from tests.contexts.ontology.reasoner.random_ontologies import CLASSES, RELATIONS, random_ontology

SEEDS = range(60)


def test_an_axiom_that_is_judged_harmless_changes_no_answer():
    verdicts = []
    for seed in SEEDS:
        tbox, facts = random_ontology(seed)
        read = RELATIONS[seed % 6]
        stored = defaultdict(set)
        for relation, row in facts:
            stored[relation].add(row)
        for axiom in tbox.axioms:
            rest = replace(tbox, axioms=tuple(other for other in tbox.axioms if other != axiom))
            loss, halves = LostAxioms("lost", (axiom,)), replace(split([]), facts=stored, tbox=rest)
            verdicts.append(Bearing(halves, (), [loss], Interest(believed=frozenset([read.name]))).reason(loss))
            if verdicts[-1] is None:
                whole, less = (Reasoner(each).extensions(facts, [read]) for each in (tbox, rest))
                assert whole == less, (seed, axiom)
    assert 20 < verdicts.count(None) < len(verdicts) - 20


def test_the_empty_classes_are_those_that_one_member_makes_inconsistent():
    found = []
    for seed in SEEDS:
        reasoner = Reasoner(random_ontology(seed)[0])
        if reasoner.consistent([]):
            expected = [name for name in CLASSES if not reasoner.consistent([member_of(name)])]
            assert empty_classes(reasoner) == expected, seed
            found += expected
    assert found
