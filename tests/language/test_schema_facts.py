import pytest

import owl_aic

PREFIXES = """
@prefix : <http://e/ns#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:A a owl:Class . :B a owl:Class . :p a owl:ObjectProperty .
"""
SCHEMA_FACTS = """
:A owl:deprecated true ; rdfs:label "class" . :a a :A, :B ; :p (:b :c) ; :title "a" . :b a :B ; rdfs:label "b" .
:title rdfs:subPropertyOf rdfs:label . :C owl:unionOf (:A :B) .
"""


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data.ttl").write_text(PREFIXES + SCHEMA_FACTS)
    return tmp_path / "data.ttl"


def parsed(text):
    return owl_aic.parse_rules(f"PREFIX : <http://e/ns#> {text}")


@pytest.mark.parametrize(
    ("body", "found"),
    [
        ("owl:deprecated(?x, true)", "A"),
        ("rdfs:label(?x, ?l)", "A a b"),
        ("B(?x), rdfs:label(?x, ?l)", "a b"),
        ("B(?x), A:rdfs:label(?x, ?l)", "b"),
        ("A:rdf:type(:a, ?x), not rdfs:label(?x, ?l)", "B"),
        ("sparql { ?x owl:deprecated ?v OPTIONAL { ?x rdfs:label ?l } }", "A"),
        ("rdf:first(?cell, ?x)", "b c"),
        ("sparql { :a :p/rdf:rest*/rdf:first ?x }, not B(?x)", "c"),
    ],
)
def test_a_rule_meets_annotations_of_classes_and_cells_of_lists(body, found, data):
    report = owl_aic.check(data, parsed(f"rule r {body} ."))
    assert sorted(violation.bindings["x"].fragment for violation in report.violations) == found.split()
    assert report.explain()


@pytest.mark.parametrize("direct", [False, True])
def test_a_step_can_have_a_variable_class(direct, data):
    rules = parsed("rule r A:rdf:type(?x, ?c), owl:deprecated(?c, true) => del rdf:type(?x, ?c) .")
    assert str(owl_aic.repair(data, rules, direct=direct).best).split("  (")[0] == "del :A(:a)"


def test_a_rule_that_changes_an_annotation_reads_it_of_individuals(data):
    plan = owl_aic.repair(data, parsed("rule r A:rdfs:label(?x, ?l) => del rdfs:label(?x, ?l) ."))
    assert (plan.status, plan.best.cost) == ("repaired", 1)
    assert "individuals only" in plan.warnings[0]
