import pytest

from owl_aic.contexts.ontology.split import check_fact, split
from tests.contexts.ontology.snippets import all_facts, facts, name, restricted, short, triples


def test_assertions_are_facts_and_the_rest_is_schema():
    asserted = ':a a :C, owl:Thing ; :p :b ; :d 1 ; rdfs:label "A" ; owl:sameAs :b .'
    schema = f""":o a owl:Ontology ; :creator :me . :a a owl:NamedIndividual .
        :C a owl:Class ; rdfs:label "C" ; :note "undeclared" .
        :d rdfs:range {restricted("xsd:int", minInclusive=0)} ."""
    parts = split(triples(asserted + schema))
    assert all_facts(parts) == set(facts(asserted))
    assert len(parts.schema) == len(triples(schema))
    assert parts.signature.individuals == {name("a"), name("b")}
    assert parts.declared_individuals == {name("a")}
    assert parts.signature.object_properties == {name("p")}
    assert parts.signature.data_properties == {name("d")}
    assert {name("note"), name("creator")} <= parts.signature.annotation_properties
    assert parts.signature.declared == {name("C")}
    assert not parts.warnings and not parts.tbox.unread


def test_complex_and_negative_assertions_belong_to_t():
    parts = split(
        triples("""
            :a a [ owl:complementOf :C ] . [] a owl:AllDifferent ; owl:members (:b :c :d) .
            [] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 1 .""")
    )
    assert not parts.facts
    assert len(parts.tbox.axioms) == 3
    assert parts.declared_individuals == parts.tbox.individuals == set(map(name, "abcd"))


@pytest.mark.parametrize("members", ["members", "distinctMembers"])
def test_all_different_of_two_is_a_fact(members):
    stated = triples(f"[] a owl:AllDifferent ; owl:{members} (:b :a) .")
    parts = split([], stated)
    assert all_facts(parts) == parts.fixed == set(facts(":a owl:differentFrom :b ."))
    assert not parts.schema


def test_a_subject_with_only_annotations_is_an_individual():
    parts = split(triples(':a rdfs:label "a" ; rdfs:seeAlso :page . :C rdfs:subClassOf :D . :D rdfs:label "D" .'))
    assert all_facts(parts) == set(facts(':a rdfs:label "a" ; rdfs:seeAlso :page .'))
    assert parts.signature.individuals == {name("a")}


def test_a_class_can_be_an_individual_too():
    asserted = ':Eagle a :Species ; rdfs:label "eagle" . :harry a :Eagle .'
    parts = split(triples(asserted + ":Eagle rdfs:subClassOf :Bird ."))
    assert all_facts(parts) == set(facts(asserted))
    assert name("Eagle") in parts.signature.classes & parts.signature.individuals


def test_an_axiom_block_asserts_nothing():
    parts = split(
        triples("""[] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty rdf:type ;
            owl:annotatedTarget :C ; :source "census" .""")
    )
    assert not parts.facts and not parts.tbox.axioms and not parts.tbox.unread


def test_one_value_is_one_fact_and_fixed_if_a_read_only_file_has_it():
    parts = split(triples(":a :d 1, 2 ."), triples(':a :d "01"^^xsd:int . :C a owl:Class .'))
    assert all_facts(parts) == set(facts(":a :d 1, 2 ."))
    assert parts.fixed == set(facts(":a :d 1 ."))


def test_values_that_the_reasoner_cannot_use_get_one_warning_for_each_problem():
    parts = split(
        triples("""
            :p a owl:ObjectProperty . :d a owl:DatatypeProperty, owl:FunctionalProperty .
            :a :p "x", "y" ; :d :b, "no"^^xsd:integer, "P1D"^^xsd:duration ; :free "P1D"^^xsd:duration .""")
    )
    assert [short(warning).split(": ")[1] for warning in parts.warnings] == [
        'a p "x", and 1 more',
        "a d b",
        'a d "no"^^xsd:integer',
        'a d "P1D"^^xsd:duration',
    ]
    assert len(all_facts(parts)) == 6


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        (":a a :New .", None),
        (":a :new 1 .", None),
        (":a owl:sameAs :b .", None),
        (':a rdfs:label "a" .', None),
        (":a a owl:Class .", "declaration"),
        (":a a [] .", "not a named class"),
        (":C rdfs:subClassOf :D .", "axiom"),
        (":a :p 1 .", "is a literal"),
        (":a :d :b .", "not a literal"),
        (':C rdfs:label "C" .', "not an individual"),
    ],
)
def test_check_fact(statement, reason):
    parts = split(triples(":p a owl:ObjectProperty . :d a owl:DatatypeProperty . :a a :C ."))
    found = check_fact(parts.tbox, parts.signature, triples(statement)[0])
    assert reason in found if reason else found is None
