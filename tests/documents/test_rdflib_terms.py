import pytest
from rdflib import BNode, Literal, Variable

from owl_aic.documents.rdflib_terms import from_rdflib, to_rdflib
from owl_aic.model.errors import InputError
from owl_aic.model.terms import XSD, literal

SPELLINGS = {
    "integer": "01",
    "boolean": "yes",
    "int": "many",
    "decimal": "0.00000001",
    "double": "1.23456789012345678E0",
    "date": "2001-02-03+01:00",
    "dateTime": "2001-02-03T24:00:00",
    "gYear": "-0044",
    "token": " a  b ",
}
TERMS = [literal(text, f"{XSD}{name}") for name, text in SPELLINGS.items()]


@pytest.mark.parametrize("term", [*TERMS, "<http://e/é>", "_:b1", '"a\\n\\"b"', '"a"@en-gb'])
def test_a_term_comes_back_as_it_was_spelled(term, caplog):
    assert from_rdflib(to_rdflib(term)) == term
    assert not caplog.records


@pytest.mark.parametrize("label", ["N1", "a b", "-1", "hex-00-"])
def test_any_label_comes_back(label):
    term = from_rdflib(BNode(label))
    assert " " not in term
    assert to_rdflib(term) == BNode(label)


def test_literals_have_their_values():
    assert to_rdflib(TERMS[0]).toPython() == 1
    assert from_rdflib(Literal("a", datatype=XSD + "string")) == '"a"'


def test_a_variable_is_no_term():
    with pytest.raises(InputError):
        from_rdflib(Variable("x"))
