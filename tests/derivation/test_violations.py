"""Each kind of axiom, on data that violates it once: the repairs, best first."""

import pytest

import owl_aic
from tests.support.cases import change


def restricted(text):
    return f":A rdfs:subClassOf [ owl:onProperty :p ; {text} ] ."


CASES = {
    "subclass": (":A rdfs:subClassOf :B .", ":a a :A .", ["+B(a)", "-A(a)"]),
    "equivalence, backwards": (":A owl:equivalentClass :B .", ":a a :B .", ["+A(a)", "-B(a)"]),
    "and": ("[ owl:intersectionOf (:A :B) ] rdfs:subClassOf :C .", ":a a :A, :B .", ["+C(a)", "-B(a)", "-A(a)"]),
    "or": (":A rdfs:subClassOf [ owl:unionOf (:B :C) ] .", ":a a :A .", ["+B(a)", "+C(a)", "-A(a)"]),
    "not, on the left": ("[ owl:complementOf :A ] rdfs:subClassOf :B .", ":a a :C .", ["+A(a)", "+B(a)"]),
    "some, with no value": (restricted("owl:someValuesFrom :B"), ":a a :A .", ["-A(a)"]),
    "some, with a value": (restricted("owl:someValuesFrom :B"), ":a a :A ; :p :b .", ["+B(b)", "-A(a)"]),
    "only": (restricted("owl:allValuesFrom :B"), ":a a :A ; :p :b .", ["+B(b)", "-p(a,b)", "-A(a)"]),
    "value": (restricted("owl:hasValue :b"), ":a a :A .", ["+p(a,b)", "-A(a)"]),
    "data value": (restricted("owl:hasValue 5"), ":a a :A ; :p 4 .", ["+p(a,5)", "-A(a)"]),
    "one of": (":A rdfs:subClassOf [ owl:oneOf (:b) ] .", ":a a :A . :b a :A .", ["-A(a)", "+sameAs(a,b)"]),
    "min": (restricted("owl:minCardinality 2"), ":a a :A ; :p :b .", ["-A(a)"]),
    "min, of one thing": (restricted("owl:minCardinality 2"), ":a a :A ; :p :b, :c . :b owl:sameAs :c .", ["-A(a)"]),
    "qualified min": (
        restricted("owl:minQualifiedCardinality 2 ; owl:onClass :B"),
        ":a a :A ; :p :b, :c . :b a :B .",
        ["+B(c)", "-A(a)"],
    ),
    "max 0": (restricted("owl:maxCardinality 0"), ":a a :A ; :p :b .", ["-p(a,b)", "-A(a)"]),
    "max": (
        restricted("owl:maxCardinality 1"),
        ":a a :A ; :p :b, :c .",
        ["-p(a,b)", "-p(a,c)", "-A(a)", "+sameAs(b,c)"],
    ),
    "qualified max of data": (
        restricted("owl:maxQualifiedCardinality 2 ; owl:onDataRange xsd:integer"),
        ':a a :A ; :p 1, 2, 3, "x" .',
        ["-p(a,1)", "-p(a,2)", "-p(a,3)", "-A(a)"],
    ),
    "exactly": (restricted("owl:cardinality 1"), ":a a :A ; :p 1, 2 .", ["-p(a,1)", "-p(a,2)", "-A(a)"]),
    "domain": (":p rdfs:domain :A .", ":a :p 1 .", ["+A(a)", "-p(a,1)"]),
    "range": (":p rdfs:range :A .", ":a :p :b .", ["+A(b)", "-p(a,b)"]),
    "disjoint": (":A owl:disjointWith :B .", ":a a :A, :B .", ["-B(a)", "-A(a)"]),
    "all disjoint": ("[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .", ":a a :A, :C .", ["-C(a)", "-A(a)"]),
    "disjoint union": (":A owl:disjointUnionOf (:B :C) .", ":a a :A, :B, :C .", ["-C(a)", "-B(a)"]),
    "disjoint properties": (":p owl:propertyDisjointWith :q .", ":a :p :b ; :q :b .", ["-q(a,b)", "-p(a,b)"]),
    "functional": (":p a owl:FunctionalProperty .", ":a :p :b, :c .", ["-p(a,b)", "-p(a,c)", "+sameAs(b,c)"]),
    "functional data": (":p a owl:FunctionalProperty .", ':a :p 1, "01"^^xsd:int, "x" .', ["-p(a,1)", "-p(a,x)"]),
    "inverse functional": (
        ":p a owl:InverseFunctionalProperty .",
        ":a :p :c . :b :p :c .",
        ["-p(a,c)", "-p(b,c)", "+sameAs(a,b)"],
    ),
    "key": (
        ":A owl:hasKey (:p) .",
        ":a a :A ; :p 1 . :b a :A ; :p 1 . :c :p 1 .",
        ["-p(b,1)", "-p(a,1)", "-A(b)", "-A(a)", "+sameAs(a,b)"],
    ),
    "subproperty": (":p rdfs:subPropertyOf :q .", ":a :p :b .", ["+q(a,b)", "-p(a,b)"]),
    "equivalent properties": (":p owl:equivalentProperty :q .", ":a :q :b .", ["+p(a,b)", "-q(a,b)"]),
    "inverse": (":p owl:inverseOf :q .", ":a :q :b .", ["+p(b,a)", "-q(a,b)"]),
    "chain": (":r owl:propertyChainAxiom (:p :q) .", ":a :p :b . :b :q :c .", ["+r(a,c)", "-q(b,c)", "-p(a,b)"]),
    "symmetric": (":p a owl:SymmetricProperty .", ":a :p :b .", ["+p(b,a)", "-p(a,b)"]),
    "asymmetric": (":p a owl:AsymmetricProperty .", ":a :p :b . :b :p :a .", ["-p(b,a)", "-p(a,b)"]),
    "transitive": (":p a owl:TransitiveProperty .", ":a :p :b . :b :p :c .", ["+p(a,c)", "-p(b,c)", "-p(a,b)"]),
    "irreflexive": (":p a owl:IrreflexiveProperty .", ":a :p :a, :b .", ["-p(a,a)"]),
    "reflexive": (":p a owl:ReflexiveProperty .", ":a a :A .", ["+p(a,a)"]),
    "a label": (
        ":A rdfs:subClassOf [ owl:onProperty rdfs:label ; owl:minCardinality 1 ] .",
        ':a a :A . :b a :A ; rdfs:label "b" .',
        ["-A(a)"],
    ),
}


@pytest.mark.parametrize(("axioms", "data", "expected"), CASES.values(), ids=CASES)
def test_the_natural_repairs(constrained, axioms, data, expected):
    plan = owl_aic.repair(*constrained(data, axioms))
    assert [change(repair) for repair in plan.repairs()] == expected


def test_the_axioms_are_not_used_for_inference(constrained):
    report = owl_aic.check(*constrained(":a a :A .", ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C ."))
    assert [violation.rule for violation in report.violations] == ["A_subClassOf_B"]


def test_a_value_that_merely_must_exist_does_not_count(constrained):
    axiom = restricted("owl:someValuesFrom owl:Thing")
    assert not owl_aic.check(*constrained(f"{axiom} :a a :A .", axiom)).ok


def test_blank_nodes_are_values_too(constrained):
    assert not owl_aic.check(*constrained(":a :p [ a :B ], [ a :C ] .", ":p a owl:FunctionalProperty .")).ok


def test_two_names_are_not_merged_to_save_many_removals(constrained):
    data = " ".join(f":s{number} :p :ann, :bob ." for number in range(8))
    best = owl_aic.repair(*constrained(data, ":p a owl:FunctionalProperty .")).best
    assert (len(best.added), len(best.removed)) == (0, 8)
