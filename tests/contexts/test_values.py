import math

import pytest
import rdflib

from owl_aic.contexts.values import NULL, as_term, as_value, is_null, with_own_nulls
from owl_aic.model.facts import Relation

VALUES = ["", 'a "b"\n', "<x>", 0, -(2**70), 0.1, 1e-9, math.inf, True, b"\x00\xff", None]
VALUES += [rdflib.URIRef("urn:a"), rdflib.Literal("a", lang="en"), rdflib.Literal("2020", datatype=rdflib.XSD.gYear)]


@pytest.mark.parametrize("value", VALUES, ids=repr)
def test_a_value_comes_back_as_it_went_in(value):
    back = as_value(as_term(value))
    assert (back, type(back)) == (value, type(value))


def test_what_is_no_value_is_refused():
    with pytest.raises(TypeError, match="is not a string"):
        as_term([1])


def test_nulls_differ_by_cell_but_equal_rows_stay_equal():
    table = Relation("db", "t", 3)
    one, other = (with_own_nulls(table, (key, NULL, NULL)) for key in ('"a"', '"b"'))
    assert len({*one[1:], *other[1:]}) == 4 and all(map(is_null, one[1:]))
    assert with_own_nulls(table, ('"a"', *other[1:])) == one
