import pytest

from owl_aic.documents import SYNTAXES, read, serialize
from owl_aic.model.errors import InputError
from owl_aic.model.terms import RDF, XSD

ROOT = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="http://e/">'
OWLXML = '<Ontology xmlns="http://www.w3.org/2002/07/owl#">'
BROKEN = [
    ("", None, "empty"),
    ("# nothing\n", None, "empty but for comments"),
    ("\n<!DOCTYPE html>\n<html><body>404</body></html>", 2, "HTML page"),
    ('<?xml version="1.0"?><!-- x -->\n<html xmlns="http://www.w3.org/1999/xhtml"/>', 1, "HTML page"),
    ("version https://git-lfs.example/spec/v1\n", 1, "Git LFS"),
    ("format-version: 1.2\n[Term]\nis_a X\n", 3, "tag: value"),
    ("GIF89a\0\0\1", None, "binary"),
    ('<?xml version="1.0"?>\n<feed/>', 2, "neither RDF/XML nor OWL/XML"),
    ("@prefix : <http://e/> .\n:a owl:b :c .", 2, "prefix owl: has not been declared"),
    ("<http://e/a> <http://e/p> <http://e/b> .\n<http://e/a> <http://e/p> <http://e/b|c> .", 2, "%7C"),
    ("<http://e/a> <http://e/p> <http://e/b> .\n<http://e/a> <http://e/p> .", 2, "not valid"),
    ("@prefix : <http://e/> .\n:a :p " + "<<( :a :p " * 30_000, 2, "limit of 100"),
    ("<http://e/a> <http://e/p>\n" + "<<( <http://e/a> <http://e/p> " * 30_000, 2, "limit of 100"),
    ("@prefix : <http://e/> .\n:g { :a :p 1 .\n:b :p }", 3, "not valid TriG"),
    ("@prefix : <http://e/> .\n:a :p " + "[ :p " * 6000, 2, "limit of 5,000"),
    (f"{ROOT}\n<A>\n</B></rdf:RDF>", 3, "mismatched tag"),
    (f"{ROOT}\n<x:A/></rdf:RDF>", 2, "prefix of x:A"),
    (f'{ROOT}\n<A rdf:about="a|b"/></rdf:RDF>', 2, "%7C"),
    (f"{ROOT}<A>\n<p><B/><B/></p></A></rdf:RDF>", 2, "one value"),
    (f"{ROOT}<A>\nwords</A></rdf:RDF>", 2, "not text"),
    (f'{ROOT}<A>\n<p xml:lang="en_US">x</p></A></rdf:RDF>', 2, "language tag"),
    (f"{ROOT}\n" + "<A><p>" * 3000, 2, "limit of 5,000"),
    (f'{OWLXML}\n<ClassAssertion><Class IRI="A"/></ClassAssertion></Ontology>', 2, "lacks an individual"),
    (f"{OWLXML}\n<Subclass/></Ontology>", 2, "expected an axiom"),
    ("Prefix(:=<http://e/>) Ontology(\nClassAssertion(:A 5))", 2, "takes an individual here"),
    ("Ontology(\nClassAssertion(x:A x:a))", 2, "prefix 'x:'"),
    ("Prefix(:=<http://e/>) Ontology(\nClassAssertion(:A :a)\n", 3, "the text ends"),
    ("Ontology(\nSubClassOf(" + "ObjectComplementOf(" * 200, 2, "limit of 100"),
    ("Prefix: : <http://e/>\nOntology:\nClass: A\n Types: B", 4, "expected a frame"),
    ("Prefix: : <http://e/>\nOntology:\nClass: A SubClassOf: " + "(" * 200, 3, "limit of 100"),
    ('{"@id":\n "http://e/a",}', 2, "not valid JSON"),
    ('{"http://e/p":\n{"@value": "x", "@language": "de."}}', 2, "language tag"),
    ('{"name": "package"}', 1, "not JSON-LD"),
    ('{"@graph":\n' + "[" * 200, 2, "limit of 100"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BROKEN, ids=[f"{n}-{case[2]}" for n, case in enumerate(BROKEN)])
def test_an_error_gives_file_line_and_cause(text, line, cause, saved):
    path = saved(text)
    with pytest.raises(InputError, match=cause) as raised:
        read(path)
    assert (raised.value.file, raised.value.line) == (str(path), line)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_the_content_tells_the_syntax_and_facts_have_lines(syntax, facts, saved):
    stated = facts(':a a :C ; :age "01"^^xsd:int ; :born "2001-02-03+01:00"^^xsd:date, "x"@en-GB . :b owl:sameAs :c .')
    text = serialize(stated, syntax, {"e": "http://e/"})
    document = read(saved(text, {"trig": "a.trig", "nquads": "a.nq"}.get(syntax, "a.owl")))  # with no graph to show it
    assert document.syntax == syntax
    assert set(stated) <= set(document.triples)
    assert syntax in ("ntriples", "nquads") or document.prefixes["e"] == "http://e/"

    age, same, absent = facts(":a :age 1 . :c owl:sameAs :b . :a :age 2 .")
    lines = document.lines([age, same, absent])
    assert lines.keys() == {age, same}
    assert "age" in "".join(text.splitlines()[lines[age] - 1 :][: 2 if syntax == "owlxml" else 1])
    assert "same" in text.splitlines()[lines[same] - 1].lower()


def test_turtle_that_begins_like_ntriples(saved):
    line = "<http://e/a> <http://e/p> <http://e/b> .\n"
    assert read(saved(line + "<http://e/a> a <http://e/C> .")).syntax == "turtle"
    assert read(saved(line, "data.ttl")).syntax == "turtle"


def test_blank_nodes_keep_their_labels_and_others_get_steady_ones(saved):
    path = saved("_:anon1 <http://e/p> [], _:0123456789abcdef0123456789abcdef .")
    values = [value for _, _, value in read(path).triples]
    assert values == ["_:anon2", "_:0123456789abcdef0123456789abcdef"]


def test_equal_terms_are_one_string(saved):
    one, other = read(saved(f'<http://e/a> <http://e/p> "1"^^<{XSD}int>, <http://e/a> .')).triples
    assert one[0] is other[0] is other[2]
