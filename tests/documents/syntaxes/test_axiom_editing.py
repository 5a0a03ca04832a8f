import pytest

from owl_aic.documents import edit, read
from owl_aic.model.errors import WriteError


def functional(*axioms):
    return "Prefix(:=<http://e/>)\nOntology(\n" + "".join(f"  {axiom}\n" for axiom in axioms) + ")\n"


def owlxml(*axioms):
    head = '<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://e/o">\n'
    return head + "".join(f"  {axiom}\n" for axiom in axioms) + "</Ontology>\n"


def typed(name, individual):
    return (
        f'<ClassAssertion>\n    <Class IRI="#{name}"/>\n    <NamedIndividual IRI="#{individual}"/>\n  </ClassAssertion>'
    )


def test_a_new_axiom_follows_its_subject(edited):
    before = functional("ClassAssertion(:C :a) # why", "ClassAssertion(:C :b)", "ClassAssertion(:C :c)")
    after = before.replace("why", 'why\n  DataPropertyAssertion(:p :a "x")').replace("  ClassAssertion(:C :b)\n", "")
    assert edited(before, ':a :p "x" .', ":b a :C .") == after


def test_owlxml_keeps_its_indentation_and_its_relative_iris(edited):
    before, after = owlxml(typed("C", "a"), typed("C", "b")), owlxml(typed("C", "a"), typed("D", "a"))
    assert edited(before, "<http://e/o#a> a <http://e/o#D> .", "<http://e/o#b> a <http://e/o#C> .") == after


def test_a_same_individual_keeps_its_other_facts_and_their_annotations(edited):
    note = 'Annotation(:n "x")'
    after = functional(f"SameIndividual({note} :a :b)", f"SameIndividual({note} :c :d)")
    assert edited(functional(f"SameIndividual({note} :a :b :c :d)"), remove=":c owl:sameAs :b .") == after


def test_an_inverse_assertion_is_the_same_fact(edited):
    assert edited(functional("ObjectPropertyAssertion(ObjectInverseOf(:p) :b :a)"), remove=":a :p :b .") == functional()


def test_a_new_fact_is_an_annotation_if_its_property_is_one(saved, facts):
    document = read(saved(functional("AnnotationAssertion(:used :a :b)")))
    new = facts(":a :used :c ; :imported :c ; :other :c .")
    text = edit(document, new, [], annotation_properties=["<http://e/imported>"]).new_text
    for axiom in (
        "AnnotationAssertion(:used :a :c)",
        "AnnotationAssertion(:imported",
        "ObjectPropertyAssertion(:other",
    ):
        assert axiom in text


def test_a_fact_about_a_punned_class_is_no_annotation(edited):
    assert "ObjectPropertyAssertion(:p :C :b)" in edited(functional("Declaration(Class(:C))"), add=":C :p :b .")


def test_half_an_axiom_cannot_be_removed(edited):
    with pytest.raises(WriteError, match="only part"):
        edited(functional("EquivalentClasses(:A :B :C)"), remove=":A owl:equivalentClass :B .")
