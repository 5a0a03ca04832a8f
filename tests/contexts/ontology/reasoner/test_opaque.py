import random

import pytest

import owl_aic
from owl_aic.model.facts import Relation, T
from tests.contexts.ontology.snippets import HEADER, facts, load, name, restricted, rule

AGE, OLD = (":d", ":x", ":y"), ("swrlb:greaterThan", ":y", "2")
NEXT = rule([AGE, ("swrlb:add", ":z", ":y", "1")], [(":e", ":x", ":z")])
DECLARED = ":d a owl:DatatypeProperty . :e a owl:DatatypeProperty . :p a owl:ObjectProperty . :A a owl:Class ."
RULES = [
    rule([AGE, OLD], [(":A", ":x")]),
    rule([(":e", ":x", ":y"), OLD], [(":B", ":x"), (":p", ":x", ":a")]),
    rule([AGE, (":e", ":x", ":z"), ("swrlb:lessThan", ":z", ":y")], [(":C", ":x")]),
    rule([(":p", ":z", ":x"), AGE, OLD], [(":e", ":z", ":y")]),
    rule([(":C", ":x"), AGE, ("swrlb:equal", ":y", "1")], []),
    NEXT,
]
AXIOMS = [
    ":A owl:disjointWith :B .",
    ":e a owl:FunctionalProperty .",
    ":p a owl:FunctionalProperty .",
    ":p rdfs:range :C .",
    ":C rdfs:subClassOf [ owl:onProperty :d ; owl:hasValue 3 ] .",
    "[ owl:onProperty :e ; owl:hasValue 4 ] rdfs:subClassOf :B .",
    "[ owl:onProperty :p ; owl:someValuesFrom :A ] rdfs:subClassOf :B .",
    f":e rdfs:range {restricted('xsd:integer', maxInclusive=4)} .",
]


def beliefs(path, **options):
    try:
        return set(owl_aic.load(path, **options).entailed)
    except owl_aic.InconsistentError:
        return None


@pytest.mark.parametrize("seed", range(40))
def test_the_bounds_give_what_pellet_does(seed, tmp_path):
    pick = random.Random(seed)
    names = (":a", ":b", ":c")
    some = [f"{one} {p} {n} ." for one in names for p in (":d", ":d", ":e") for n in range(1, 5)]
    some += [f"{one} {rest} ." for one in names for rest in ("a :A", "a :B", "a :C", ":p :a", ":p :b")]
    turtle = "\n".join([DECLARED, *pick.sample(RULES, 2), *pick.sample(AXIOMS, 2), *pick.sample(some, 6)])
    (path := tmp_path / "rules.ttl").write_text(HEADER + turtle)
    assert load(turtle)[0].clauses()
    assert beliefs(path) == beliefs(path, direct=True)


def test_a_key_on_a_computed_value_is_left_to_pellet():
    assert load(DECLARED + NEXT + ":A owl:hasKey (:e) .")[0].clauses() is None


def test_a_repair_follows_a_built_in(tmp_path):
    (path := tmp_path / "rules.ttl").write_text(HEADER + DECLARED + RULES[0] + ":a :d 1, 3, 4 . :b :d 2 .")
    plan = owl_aic.repair(path, owl_aic.parse_rules("rule r T::A(?x), A:d(?x, ?n) => del d(?x, ?n) ."))
    assert [sorted(int(value) for _, _, value in repair.removed) for repair in plan.repairs()] == [[3, 4]]


def test_pellet_applies_every_match_after_backtracking():
    ages = "".join(f":p{n} :d 3 ; :p :p{(n + 1) % 12} ." for n in range(12))
    reasoner, given = load(DECLARED + RULES[0] + AXIOMS[6] + ages, direct=True)
    relations = [Relation(T, name(local), 1) for local in "AB"]
    assert [len(rows) for rows in reasoner.extensions(given, relations).values()] == [12, 12]
    assert all(reasoner.entails(given, facts("".join(f":p{n} a :A ." for n in range(12)))))
