import random

import pytest

import owl_aic
from owl_aic.search import conflicts
from tests.support.cases import change, repairs
from tests.support.random_cases import ROLES, random_case
from tests.support.random_sparql import random_pattern

HEADS = ["del B(?x)", "del B(?x) | add C(?x)", "del B(?x) | del C(?x)", "add C(?x)", "del B(?x) & add r(?x, ?x)"]


def random_files(seed, files):
    rng, case = random.Random(seed), random_case(seed, islands=2)
    members = "".join(f":{name} a :B .\n" for name in rng.sample(["a0", "b0", "a1", "b1"], 2))
    pattern = f"{{ GRAPH aic:asserted {{ ?x a :B }} {random_pattern(rng, ROLES)[1:-1]} BIND(1 AS ?rich) }}"
    rules = case._replace(rules=case.rules[:1]).text + f"rule q sparql {pattern} => {rng.choice(HEADS)} ."
    return files(case.turtle + members, rules)


@pytest.mark.parametrize("seed", range(30))
def test_pieces_agree_with_the_direct_search(seed, files, monkeypatch):
    paths = random_files(seed, files)
    expected = repairs(owl_aic.repair(*paths, direct=True))
    assert repairs(owl_aic.repair(*paths)) == expected
    monkeypatch.setattr(conflicts, "_ACTIONS_TO_VISIT", -1)  # in two steps wherever that can be done
    plan = owl_aic.repair(*paths)
    assert change(plan.best) in expected if expected else plan.status == "partial"


def test_each_group_of_an_aggregate_is_a_conflict(files):
    turtle = "".join(f":reader{n} :has :book{n}a, :book{n}b .\n" for n in range(50))
    rule = """rule hoarder sparql { SELECT ?x { ?x :has ?b } GROUP BY ?x HAVING(COUNT(?b) > 1) }, A:has(?x, ?book)
        => del has(?x, ?book) ."""
    plan = owl_aic.repair(*files(turtle, rule))
    assert (len(plan.conflicts), plan.count, plan.best.cost, plan.optimal) == (50, 2**50, 50, True)


def test_a_count_over_everything_is_not_split(files):
    rule = "rule few sparql { SELECT (COUNT(?x) AS ?n) { ?x a :B } }, filter(?n > 2), A:B(?x) => del B(?x) ."
    plan = owl_aic.repair(*files(":a a :B . :b a :B . :c a :B .", rule))
    assert (len(plan.conflicts), repairs(plan)) == (1, ["-B(a)", "-B(b)", "-B(c)"])


def test_pieces_that_all_read_other_conflicts_get_one_proved_repair(files):
    turtle = "".join(f":p{n} a :Member ; :in :club{n} . :club{n} a :Open, :Closed .\n" for n in range(30))
    rules = """rule closed A:Open(?c), A:Closed(?c) => del Open(?c) .
        rule homeless sparql { ?x a :Member OPTIONAL { ?x :in ?c . ?c a :Open } FILTER(!BOUND(?c)) }
            => del Member(?x) ."""
    plan = owl_aic.repair(*files(turtle, rules))
    assert (plan.status, plan.best.cost, plan.optimal, plan.count) == ("repaired", 60, False, None)
