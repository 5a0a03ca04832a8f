import pytest

from owl_aic.documents import read


@pytest.mark.parametrize(
    ("base", "attribute", "expected"),
    [
        ("http://e/o", 'IRI="#A"', "<http://e/o#A>"),
        ("http://e/o#", 'IRI="A"', "<http://e/o#A>"),
        ("http://e/o/", 'IRI="A"', "<http://e/o/A>"),
        ("http://e/o", 'IRI="/A"', "<http://e/o/A>"),
        ("http://e/o", 'abbreviatedIRI=":A"', "<http://e/p#A>"),
    ],
)
def test_names_are_read_as_protege_writes_them(base, attribute, expected, saved):
    text = (
        f'<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="{base}"><Prefix name="" IRI="http://e/p#"/>'
        f"<Declaration><Class {attribute}/></Declaration></Ontology>"
    )
    assert read(saved(text)).triples[-1][0] == expected
