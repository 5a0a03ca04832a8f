import random

import pytest

import owl_aic
from owl_aic.logic.minimal import minimal_sets
from tests.support.cases import HEADER, change, clashes, restriction


@pytest.mark.parametrize("seed", range(10))
def test_minimal_sets_are_all_found(seed):
    rng = random.Random(seed)
    planted = {frozenset(rng.sample(range(9), rng.randint(1, 4))) for _ in range(4)}
    found = minimal_sets(range(9), lambda some: any(clash <= set(some) for clash in planted))
    assert sorted(found, key=sorted) == sorted((c for c in planted if not any(o < c for o in planted)), key=sorted)


def test_each_way_to_one_contradiction_is_a_clash(files):
    turtle = ":in rdfs:range :Place . :Place owl:disjointWith :Person . :hub a :Person ."
    ontology, _ = files(turtle + "".join(f":n{number} :in :hub .\n" for number in range(60)))
    assert len(owl_aic.check(ontology).clashes) == 60
    plan = owl_aic.repair(ontology)
    assert (plan.count, change(plan.best)) == (2, "-Person(hub)")


def test_a_clash_that_a_witness_would_hide(files):
    turtle = f""":P rdfs:subClassOf {restriction(":r", "someValuesFrom", ":Q")} .
        :N rdfs:subClassOf {restriction(":r", "allValuesFrom", "[ owl:complementOf :Q ]")} .
        :a a :P, :N ; :r :b . :b a :Q ."""
    assert clashes(owl_aic.check(files(turtle)[0])) == ["N(a) P(a)", "N(a) Q(b) r(a,b)"]


def test_an_inconsistent_tbox_is_the_empty_clash(files):
    ontology, _ = files("owl:Thing rdfs:subClassOf :P, :Q . :P owl:disjointWith :Q .")
    assert clashes(owl_aic.check(ontology)) == [""]
    assert owl_aic.repair(ontology).status == "partial"


def test_a_clash_among_read_only_facts_spares_the_rest(files, tmp_path):
    (tmp_path / "schema.ttl").write_text(HEADER + ":P owl:disjointWith :Q . :a a :P, :Q .")
    plan = owl_aic.repair(files(":b a :P, :Q .")[0], schema=tmp_path / "schema.ttl")
    assert (plan.status, change(plan.best)) == ("partial", "-P(b)")
