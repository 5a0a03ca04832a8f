import pytest

from owl_aic.documents import SYNTAXES, edit, read, serialize
from owl_aic.documents.syntaxes import turtle_output
from owl_aic.model.errors import InputError, WriteError

TEXT = "@prefix : <http://e/> .\n:a :p 01 ;\n   :q [ :r 2 ] .\n"


def test_a_change_that_changes_nothing_leaves_the_text(edited):
    assert edited(TEXT, add=':a :p "1"^^xsd:int .', remove=":a :p 2 .") == TEXT


@pytest.mark.parametrize("wrong", [TEXT, TEXT.replace("01", "3").replace("2", "4"), "not Turtle"])
def test_text_that_is_not_the_input_plus_the_change_is_refused(wrong, edited, monkeypatch):
    monkeypatch.setattr(turtle_output, "edit", lambda *_: wrong)
    with pytest.raises(WriteError, match="nothing was written"):
        edited(TEXT, add=":a :p 3 .", remove=":a :p 1 .")


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_annotations_go_and_are_reported(syntax, facts, saved):
    block = "[] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :p ; owl:annotatedTarget :b ; "
    block += 'rdfs:comment "why" .'
    document, (fact,) = read(saved(serialize(facts(":a :p :b, :c . " + block), syntax))), facts(":a :p :b .")
    result = edit(document, [], [fact])
    assert [value for _, value in result.dropped_annotations[fact]] == ['"why"']
    assert "why" not in result.new_text
    assert not result.notices


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_conversion_makes_the_change_too(syntax, facts, saved):
    result = edit(read(saved(TEXT)), facts(":a a :C ."), facts(":a :p 1 ."), to=syntax)
    document = read(saved(result.data, {"trig": "a.trig", "nquads": "a.nq"}.get(syntax, "a.owl")))
    assert document.syntax == syntax
    assert [fact in document.triples for fact in facts(":a a :C ; :p 01 .")] == [True, False]


def test_syntaxes_go_by_their_usual_names():
    assert serialize([], "RDF/XML") == serialize([], "rdfxml")
    with pytest.raises(InputError, match="to= takes rdfxml"):
        serialize([], "csv")


def test_what_rdfxml_cannot_spell(facts):
    assert 'rdf:nodeID="n1-2"' in serialize(facts("_:1 :p 1 ."), "rdfxml")
    with pytest.raises(WriteError, match='to="turtle"'):
        serialize(facts(":a <http://e/123> 1 ."), "rdfxml")


def test_a_literal_cannot_be_a_subject(saved):
    with pytest.raises(WriteError, match="not an RDF triple"):
        edit(read(saved(TEXT)), [('"a"', "<http://e/p>", '"b"')], [])


@pytest.mark.parametrize("syntax", ["rdfxml", "owlxml"])
def test_a_literal_that_xml_cannot_hold_is_named(syntax, facts):
    with pytest.raises(WriteError, match=r'U\+0007 of "ring\\u0007"'):
        serialize(facts(r':a :p "ring\u0007" .'), syntax)
