import pytest

import owl_aic
from tests.support.cases import repairs


@pytest.mark.parametrize(
    ("ontology", "expected"),
    [
        (":C rdfs:subClassOf :B . :B rdfs:subClassOf :A . :a a :C .", "-C(a)"),
        (":B rdfs:subClassOf :A . :a a :A, :B .", "-A(a) -B(a)"),
        (":A owl:equivalentClass :B . :a a :B .", "-B(a)"),
        (":A owl:equivalentClass [ owl:unionOf (:B :C) ] . :a a :C .", "-C(a)"),
        (":B rdfs:subClassOf [ owl:intersectionOf (:A :C) ] . :a a :B .", "-B(a)"),
    ],
)
def test_an_entailed_class_is_removed_where_it_is_asserted(constrained, ontology, expected):
    assert repairs(owl_aic.repair(*constrained(ontology, ":A rdfs:subClassOf owl:Nothing ."))) == [expected]


@pytest.mark.parametrize(
    ("ontology", "expected"),
    [
        (":r rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p . :a :r :b .", "-r(a,b)"),
        (":p owl:equivalentProperty :q . :a :p :b ; :q :b .", "-p(a,b) -q(a,b)"),
        (":p owl:inverseOf :q . :r rdfs:subPropertyOf :q . :b :r :a .", "-r(b,a)"),
        (":p a owl:SymmetricProperty . :b :p :a .", "-p(b,a)"),
    ],
)
def test_an_entailed_edge_is_removed_where_it_is_asserted(constrained, ontology, expected):
    assert repairs(owl_aic.repair(*constrained(ontology, ":p rdfs:domain owl:Nothing ."))) == [expected]
