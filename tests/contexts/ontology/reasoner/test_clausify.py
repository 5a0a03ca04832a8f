import pickle

import pytest

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.reasoner.clauses import (
    NAMED,
    AtLeastSuccessors,
    AtLeastValues,
    AtMostSuccessors,
    Clause,
    ClauseAtom,
    InRange,
)
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, THING
from tests.contexts.ontology.reasoner.random_ontologies import random_ontology
from tests.contexts.ontology.snippets import load, name, restricted, rule, triples

A, B, P, D = map(name, "ABpd")
X = ("?X",)


def compiled(turtle):
    return load(turtle)[0].clauses()


def only_clause(turtle):
    [clause] = [clause for clause in compiled(turtle).clauses if "bottom" not in repr(clause)]
    return clause


def literals(turtle):
    return [value for _, _, value in triples(f":a :d {turtle} .")]


@pytest.mark.parametrize(
    ("restriction", "predicate"),
    [
        ("owl:onProperty :p ; owl:someValuesFrom :B", AtLeastSuccessors(1, P, False, B, False)),
        ("owl:onProperty [ owl:inverseOf :p ] ; owl:minCardinality 2", AtLeastSuccessors(2, P, True, THING, False)),
        ("owl:onProperty :p ; owl:maxQualifiedCardinality 3 ; owl:onClass :B", AtMostSuccessors(3, P, False, B, False)),
        (
            "owl:onProperty :p ; owl:maxQualifiedCardinality 2 ; owl:onClass [ owl:complementOf :B ]",
            AtMostSuccessors(2, P, False, B, True),
        ),
    ],
)
def test_a_count_is_one_atom(restriction, predicate):
    expected = Clause((ClauseAtom(A, X),), (ClauseAtom(predicate, X),))
    assert only_clause(f":A rdfs:subClassOf [ {restriction} ] .") == expected


def test_at_least_differs_from_at_most():
    assert AtLeastSuccessors(2, P, False, B, False) != AtMostSuccessors(2, P, False, B, False)


def test_a_functional_property_gives_a_plain_equality():
    body, head = only_clause(":p a owl:FunctionalProperty .")
    assert [atom.predicate for atom in body] == [P, P]
    assert head == (ClauseAtom(SAME_AS, (body[0].args[1], body[1].args[1])),)


def test_a_key_is_guarded():
    body, head = only_clause(":A owl:hasKey (:d) . :d a owl:DatatypeProperty .")
    assert {atom.predicate for atom in body} == {NAMED, A, D}
    assert {atom.predicate for atom in head} == {SAME_AS, DIFFERENT_FROM}


def test_values_keep_their_spelling():
    [value] = literals('"2020-01-01+00:00"^^xsd:date')
    [atom] = only_clause(f":A rdfs:subClassOf [ owl:onProperty :d ; owl:hasValue {value} ] .").head
    assert atom.predicate == AtLeastValues(1, D, atom.predicate.range, value)


def test_a_tested_range_is_negated_in_the_head():
    turtle = f"[ owl:onProperty :d ; owl:someValuesFrom {restricted('xsd:int', minInclusive=18)} ] rdfs:subClassOf :A ."
    [number] = [p.range for p, _ in only_clause(turtle).head if isinstance(p, InRange)]
    assert load(turtle)[0].in_range(number, literals("17, 18")) == [True, False]


def test_chains_and_the_facts_of_t():
    clauses = compiled(":p owl:propertyChainAxiom (:p [ owl:inverseOf :q ]) . _:a a [ owl:complementOf :A ] .")
    assert clauses.chains == ((((P, False), (name("q"), True)), (P, False)),)
    assert clauses.negative_facts == (ClauseAtom(A, ("_:a",)),)
    assert pickle.loads(pickle.dumps(clauses)) == clauses


@pytest.mark.parametrize(
    ("data_range", "forcible"),
    [
        ('[ owl:oneOf ("a" "b") ]', '"a", "b"'),
        (restricted("xsd:integer", minExclusive=1, maxExclusive=3), "2"),
        ("xsd:boolean", "true, false"),
        (restricted("xsd:integer", minInclusive=1, maxInclusive=9) + " ; owl:propertyDisjointWith :e", "5"),
    ],
)
def test_pinned_literals(data_range, forcible):
    assert compiled(f":d rdfs:range {data_range} .").pinned >= set(literals(forcible))


def test_a_plain_datatype_pins_nothing_and_a_pattern_anything():
    assert compiled(":d rdfs:range xsd:string .").pinned == frozenset()
    assert compiled(f":d rdfs:range {restricted('xsd:string', pattern=repr('a'))} .").pinned is None


def test_a_built_in_is_a_range_of_which_nothing_is_known():
    turtle = rule([(":d", ":x", ":y"), ("swrlb:lessThan", ":y", "1")], [(":A", ":x")]) + ":d a owl:DatatypeProperty ."
    [number] = [p.range for p, _ in only_clause(turtle).head if isinstance(p, InRange)]
    assert load(turtle)[0].in_range(number, literals("0, 1")) == [None, None]


def test_random_ontologies_give_safe_clauses():
    for seed in range(100):
        for body, head in Reasoner(random_ontology(seed)[0]).clauses().clauses:
            assert all(isinstance(atom.predicate, str) for atom in body)
            assert {arg for atom in head for arg in atom.args} <= {arg for atom in body for arg in atom.args}
