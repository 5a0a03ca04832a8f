import pytest

from owl_aic.documents import edit, editing, read, serialize
from owl_aic.documents.editing import confirm
from owl_aic.documents.syntaxes.splices import Splices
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


@pytest.mark.parametrize("syntax", ["functional", "owlxml", "manchester"])
def test_an_excerpt_of_a_long_file_confirms_an_edit_and_catches_a_wrong_one(syntax, saved, facts, monkeypatch):
    many = facts("".join(f":i{n} a :C ; :p :i{n + 1} ." for n in range(100)))
    document, add, remove = read(saved(serialize(many, syntax))), facts(":i20 :p :i0 ."), facts(":i70 a :C .")
    read_back = []
    monkeypatch.setattr(editing, "confirm", lambda after, *rest: (read_back.append(after.text), confirm(after, *rest)))
    result = edit(document, add, remove)
    assert set(read(saved(result.data)).triples) == {*document.triples, *add} - set(remove)
    assert [len(text) < len(result.new_text) / 2 for text in read_back] == [True]
    monkeypatch.setattr(Splices, "erase", lambda *_: None)
    with pytest.raises(WriteError, match="not exactly the input plus the change"):
        edit(document, add, remove)
