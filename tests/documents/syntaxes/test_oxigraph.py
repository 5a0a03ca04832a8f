import json

import pytest

from owl_aic.documents import edit, read
from owl_aic.model.errors import InputError
from owl_aic.model.terms import OWL, RDF, TYPE

LONG = "http://e/" + "x" * 200_000
USES = range(20_000)
SPACED = {
    "turtle": "@prefix : <http://e/> .\n<http://e/a b> :p <http://e/c d> .\n",
    "ntriples": "<http://e/a b> <http://e/p> <http://e/c d> .\n",
    "nquads": "<http://e/a b> <http://e/p> <http://e/c d> <http://e/g h> .\n",
    "jsonld": '{"@id": "http://e/a b", "http://e/p": {"@id": "http://e/c d"}}',
    "rdfxml": f'<r:RDF xmlns:r="{RDF}" xmlns="http://e/"><r:Description r:about="http://e/a b">'
    '<p r:resource="http://e/c d"/></r:Description></r:RDF>',
    "functional": "Ontology(ObjectPropertyAssertion(<http://e/p> <http://e/a b> <http://e/c d>))",
    "manchester": "Ontology:\nObjectProperty: <http://e/p>\n"
    "Individual: <http://e/a b> Facts: <http://e/p> <http://e/c d>",
    "owlxml": f'<Ontology xmlns="{OWL}"><ObjectPropertyAssertion><ObjectProperty IRI="http://e/p"/>'
    '<NamedIndividual IRI="http://e/a b"/><NamedIndividual IRI="http://e/c d"/></ObjectPropertyAssertion></Ontology>',
}
BOMBS = {
    "prefix": lambda: f"@prefix : <{LONG}> ." + "".join(f":a{n} a :C ." for n in USES),
    "subject": lambda: f"<{LONG}> a " + ",".join(map(str, USES)) + " .",
    "jsonld": lambda: json.dumps({"@context": {"e": LONG + "/"}, "@graph": [{"@type": f"e:{n}"} for n in USES]}),
    "rdfxml": lambda: f'<r:RDF xmlns:r="{RDF}" xmlns="{LONG}">' + "".join(f"<C{n}/>" for n in USES) + "</r:RDF>",
    "functional": lambda: f"Prefix(:=<{LONG}>) Ontology(" + "".join(f"ClassAssertion(:C :a{n})" for n in USES) + ")",
}


@pytest.mark.parametrize("syntax", SPACED)
def test_a_space_in_an_iri_stays_as_it_is(syntax, saved):
    document = read(saved(SPACED[syntax]))
    new = ("<http://e/c d>", TYPE, "<http://e/C>")
    result = read(saved(edit(document, [new], []).data))
    assert result.syntax == syntax
    assert {("<http://e/a b>", "<http://e/p>", "<http://e/c d>"), new} <= set(result.triples)


@pytest.mark.parametrize(
    "template",
    [
        '@prefix : <http://e/> . :a :p """{}"""@EN .',
        '{{"@id": "http://e/a", "http://e/p": {{"@value": "{}", "@language": "en"}}}}',
    ],
    ids=["turtle", "jsonld"],
)
def test_a_literal_of_more_than_16_mb(template, saved):
    text = "x" * 17_000_000 + r"\n"
    assert read(saved(template.format(text))).triples == [("<http://e/a>", "<http://e/p>", f'"{text}"@en')]


@pytest.mark.parametrize("kind", BOMBS)
def test_a_long_abbreviation_that_is_used_often_is_refused(kind, saved):
    with pytest.raises(InputError, match="limit of 20 times the file"):
        read(saved(BOMBS[kind]()))


def test_a_long_chain_of_jsonld_terms_is_refused(saved):
    context = {f"t{n}": f"t{n + 1}:a/" for n in range(5000)} | {"t5000": "http://e/"}
    with pytest.raises(InputError, match="limit of 100"):
        read(saved(json.dumps({"@context": context, "t0": 1})))


def test_the_annotation_of_a_removed_fact_asserts_nothing(edited):
    text = '@prefix : <http://e/> .\n:a :p :b {| :by "x" |} ;\n   :q :c {| :by "y" |} .\n'
    after = edited(text, remove=":a :q :c .")
    assert ':a :p :b {| :by "x" |} .\n' in after
    assert '<<( :a :q :c )>> ;\n   :by "y" .' in after
