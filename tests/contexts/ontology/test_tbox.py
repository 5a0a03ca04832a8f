import pickle

import pytest

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.split import split
from owl_aic.model.errors import RuleError
from owl_aic.model.rules import Definition
from owl_aic.owl.manchester import manchester
from tests.contexts.ontology.snippets import all_facts, facts, name, restricted, rule, short, triples


def tbox_of(turtle):
    return split(triples(turtle)).tbox


def test_files_that_share_a_t_box_have_one_key():
    schema = ":C rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :D ] . :D rdfs:subClassOf :E ."
    one = tbox_of(schema + ':a a :C, owl:NamedIndividual ; :q 1 . :C rdfs:label "C" .')
    other = split(triples(":b :r :c ." + schema)[::-1]).tbox
    assert len({one, other, pickle.loads(pickle.dumps(one))}) == 1
    assert one != tbox_of(schema + ":E rdfs:subClassOf :F .")


@pytest.mark.parametrize(
    ("turtle", "text"),
    [
        (":A owl:unionOf (:C [ owl:complementOf :B ]) .", "A EquivalentTo C or (not B)"),
        (":A owl:disjointUnionOf (:B :C) .", "A DisjointUnionOf B, C"),
        ("[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .", "DisjointClasses: A, B, C"),
        (
            ":A rdfs:subClassOf [ owl:onProperty [ owl:inverseOf :p ] ; owl:hasValue :a ] .",
            "A SubClassOf inverse p value a",
        ),
        (":a a [ owl:onProperty :p ; owl:onClass :B ; owl:qualifiedCardinality 2 ] .", "a Type p exactly 2 B"),
        (":a a [ owl:onProperty :p ; owl:maxCardinality 2 ] ; :p 1 .", "a Type p max 2 rdfs:Literal"),
        (":r owl:propertyChainAxiom (:q :p) .", "q o p SubPropertyOf r"),
        (":A owl:hasKey (:d :p) . :d a owl:DatatypeProperty .", "A HasKey p, d"),
        (
            f":T owl:equivalentClass {restricted('xsd:string', length=2)} .",
            'T EquivalentTo xsd:string[length "2"^^xsd:integer]',
        ),
        (rule([(":A", ":x"), (":p", ":x", ":y")], [(":B", ":y")]), "Rule: A(?x), p(?x, ?y) - B(?y)"),
    ],
)
def test_axioms_are_read_and_written(turtle, text):
    assert [short(manchester(axiom)) for axiom in tbox_of(turtle).axioms] == [text]


@pytest.mark.parametrize(
    "turtle",
    [
        ":A rdfs:subclassOf :B .",
        ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .",
        ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
        ":A owl:unionOf _:x . _:x rdf:first :B ; rdf:rest _:x .",
        ":d a owl:DatatypeProperty ; owl:inverseOf :p .",
        ':A rdfs:subClassOf [ owl:onProperty :d ; owl:hasValue "x"^^xsd:integer ] .',
        rule([(":A", ":x")], [("swrlb:equal", ":x", ":x")]),
    ],
)
def test_what_makes_no_axiom_is_named_in_a_warning(turtle):
    tbox = tbox_of(turtle)
    assert not tbox.axioms
    assert len(tbox.unread) == 1
    assert Reasoner(tbox).warnings() == list(tbox.unread)


def test_which_facts_are_logical():
    tbox = tbox_of(":p a owl:SymmetricProperty . :e rdfs:range xsd:int . :d rdfs:subPropertyOf :e .")
    seen = facts(":a :p :b ; :d 1 ; :new :b, 1 ; a :C .")
    unseen = facts(':a :p 1 ; :d :b, "x"^^xsd:int ; rdfs:label "a" .')
    assert [fact for fact in seen + unseen if tbox.logical(fact[0], fact[1][-1])] == seen


def test_a_definition_names_a_class_expression():
    parts = split(triples(":a :d 1, 2 . :b :d 1 ."))
    meaning = triples("[ owl:onProperty :d ; owl:minCardinality 2 ] rdfs:subClassOf :Q .")
    tbox = parts.tbox.with_definitions([Definition(name("Q"), "d min 2", tuple(meaning))])
    goals = facts(":a a :Q . :b a :Q .")
    assert tbox != parts.tbox
    assert Reasoner(tbox).entails(all_facts(parts), goals) == [True, False]
    assert Reasoner(tbox).justify(all_facts(parts), goals[0]) == (facts(":a :d 1, 2 ."), [])


def test_a_definition_cannot_restrict_an_annotation_property():
    meaning = triples("[ owl:onProperty rdfs:label ; owl:minCardinality 1 ] rdfs:subClassOf :Q .")
    with pytest.raises(RuleError, match="label min 1"):
        tbox_of("").with_definitions([Definition(name("Q"), "label min 1", tuple(meaning))])
