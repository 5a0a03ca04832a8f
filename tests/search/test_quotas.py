import random

import pytest

import owl_aic
from owl_aic.search import conflicts


def test_the_least_way_to_thin_a_crowd_is_proved(files):
    turtle = "".join(f":bus :carries :p{n} .\n" for n in range(40))
    rule = "rule full A:carries(?b, ?p), count ?q { carries(?b, ?q) } > 20 => del carries(?b, ?p) ."
    plan = owl_aic.repair(*files(turtle, rule))
    assert (plan.best.cost, plan.optimal, plan.count) == (20, True, None)


def test_a_count_that_need_not_turn_proves_nothing(files, monkeypatch):
    monkeypatch.setattr(conflicts, "MOST_LISTED", 1)
    turtle = ":bus a :Small . " + "".join(f":bus :carries :p{n} .\n" for n in range(14))
    rule = """rule full Small(?b), A:carries(?b, ?p), count ?q { carries(?b, ?q) } > 7
        => del carries(?b, ?p) | del Small(?b) cost 3 ."""
    plan = owl_aic.repair(*files(turtle, rule))
    assert (plan.best.cost, plan.optimal) == (3, True)


@pytest.mark.parametrize("seed", range(25))
def test_a_list_that_is_cut_short_has_the_cost_of_a_whole_one(seed, files, monkeypatch):
    rng = random.Random(seed)
    people = [f":p{n}" for n in range(5)]
    turtle = ":Heavy a owl:Class . :bus a :Bus . :van a :Bus . :carries a owl:ObjectProperty ."
    turtle += "".join(f"{p} a :Person{', :Heavy' * (rng.random() < 0.4)} . " for p in people)
    turtle += "".join(f":{bus} :carries {p} . " for bus in ("bus", "van") for p in people if rng.random() < 0.7)
    costs = [rng.randint(0, 4) for _ in range(4)]
    rules = f"""
        rule full A:carries(?b, ?p), count ?q {{ carries(?b, ?q), Person(?q) }} > {rng.choice([1, 2])}
            => del carries(?b, ?p) cost {costs[0]} | del Person(?p) if {{ Heavy(?p) }} cost {costs[1]} .
        rule empty Bus(?b), A:Heavy(?p), count ?q {{ carries(?b, ?q) }} < {rng.choice([0, 2, 3])}
            => add carries(?b, ?p) cost {costs[2]} | del Bus(?b) cost {costs[3]} ."""
    paths = files(turtle, rules)
    monkeypatch.setattr(conflicts, "_FEW_ACTIONS", -1)
    whole = owl_aic.repair(*paths)
    monkeypatch.setattr(conflicts, "MOST_LISTED", 1)
    cut = owl_aic.repair(*paths)
    assert (cut.best.cost, cut.optimal) == (whole.best.cost, whole.optimal)
