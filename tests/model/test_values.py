import pytest

from owl_aic.model.terms import XSD, literal, literal_parts
from owl_aic.model.values import Spellings, same_value, value_of


def typed(text):
    spelling, _, datatype = text.rpartition(" ")
    return literal(spelling, XSD + datatype)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("01 int", "1.0 decimal", True),
        ("1 boolean", "true boolean", True),
        ("1 double", "1 integer", False),
        ("1 double", "1 float", False),
        ("NaN double", "NaN double", True),
        ("0 double", "-0 double", False),
        ("a token", "a string", True),
        ("2020-01-01T24:00:00Z dateTime", "2020-01-02T00:00:00.0+00:00 dateTimeStamp", True),
        ("2020-01-01T01:00:00+01:00 dateTime", "2020-01-01T00:00:00Z dateTime", False),
        ("0a hexBinary", "0A hexBinary", True),
    ],
)
def test_values(one, other, same):
    assert same_value(typed(one), typed(other)) == same


@pytest.mark.parametrize("text", ["yes boolean", "300 byte", "1e3 decimal", "2021-02-29 date", "1_0 integer"])
def test_ill_typed(text):
    assert value_of(typed(text)) is None


def test_the_spelling_that_is_picked_does_not_depend_on_order():
    spellings = [typed("007 integer"), typed("7 integer"), typed("7.0 decimal")]
    assert {Spellings(order).pick(typed("+7 int")) for order in (spellings, spellings[::-1])} == {typed("7 integer")}


def test_text_survives_being_a_term():
    text = 'a "b"\\\n\x01é'
    assert literal_parts(literal(text, language="EN"))[::2] == (text, "en")
