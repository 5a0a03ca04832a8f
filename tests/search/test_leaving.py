from functools import partial

import pytest

from owl_aic.search.leaving import sifting
from tests.support.shapes import Pair, changes

NUMBERS = ":S sh:targetClass :A ; sh:property [ sh:path :n ; sh:datatype xsd:integer ] ."
BOTH = ":S sh:targetClass :A ; sh:path :p ; sh:hasValue :x, :y ; sh:maxCount 1 ."


@pytest.fixture
def pair(tmp_path):
    return partial(Pair, tmp_path)


def test_of_two_violations_that_cannot_both_be_mended_one_is(pair):
    plan = pair(":a a :A .", BOTH).repair()
    assert (plan.status, changes(plan.best), len(plan.remaining)) == ("partial", ["+a p x"], 1)
    assert "cannot be taken together with the repairs near it" in str(plan)


def test_what_a_limit_kept_from_being_tried_is_undecided(pair, monkeypatch):
    monkeypatch.setattr(sifting, "_FEWEST_SEARCHES", 2)
    monkeypatch.setattr(sifting, "_MOST_WORK", 0)
    plan = pair(":a a :A .", BOTH).repair()
    assert (plan.status, changes(plan.best)) == ("undecided", ["+a p x"])


def test_the_links_to_a_node_that_cannot_get_its_type_go_where_they_may(pair):
    data = " ".join(f":a{n} a :A ; :p :hub ." for n in range(30)) + " :a7 :p :b . :b a :B ; :title 1 ."
    shapes = """:S sh:targetClass :A ; sh:path :p ; sh:class :B ; sh:minCount 1 .
        :T sh:targetClass :B ; sh:path :title ; sh:minCount 1 ."""
    plan = pair(data, shapes).repair()
    assert (changes(plan.best), len(plan.remaining)) == (["-a7 p hub"], 29)


@pytest.mark.parametrize("size", [4, 20])
def test_a_query_that_reads_every_conflict_bars_only_the_repair_that_would_set_it_off(pair, size):
    data = " ".join(f':a{n} a :A ; :n "{n - 1}" ; :p :a{n // 2} .' for n in range(size))
    query = ':S sh:sparql [ sh:select "SELECT $this { $this :p+ ?x . ?x :n ?n FILTER(?n < 0) }" ] .'
    plan = pair(data, NUMBERS + query).repair()
    assert (plan.status, plan.best.cost) == ("partial", size - 1)
    assert [str(each.bindings["value"]) for each in plan.remaining] == ["-1"]
