"""Conflicts with too many states to visit."""

import random
from itertools import islice

import pytest

import owl_aic
from owl_aic.search import conflicts, planning
from tests.support.cases import change, repairs, restriction

SHARING = "rule shared A:mail(?x, ?m), A:mail(?y, ?m), not T:sameAs(?x, ?y) => del mail(?x, ?m)"


def crowd(size):
    return "".join(f':p{number} :mail "m" .\n' for number in range(size))


def test_all_but_one_must_go(files):
    plan = owl_aic.repair(*files(crowd(40), SHARING + " ."))
    assert (plan.count, plan.best.cost, plan.optimal) == (40, 39, True)


def test_a_long_chain_of_forced_actions(files):
    turtle = ":n0 a :Sick . " + "".join(f":n{number} :meets :n{number + 1} .\n" for number in range(150))
    plan = owl_aic.repair(*files(turtle, "rule spread Sick(?x), meets(?x, ?y), not Sick(?y) => add Sick(?y) ."))
    assert (plan.count, plan.best.cost) == (1, 150)


def test_a_list_that_is_cut_short_still_starts_with_the_best_and_can_be_continued(files, monkeypatch):
    monkeypatch.setattr(conflicts, "MOST_LISTED", 5)
    plan = owl_aic.repair(*files(crowd(5), SHARING + " cost 3 | add sameAs(?x, ?y) cost 2 ."))
    [conflict] = plan.conflicts
    assert (plan.status, plan.count, conflict.complete, len(conflict.repairs)) == ("repaired", None, False, 5)
    assert (plan.best.cost, plan.optimal) == (8, True)
    # For each set of k names that keep the address, Cayley's k^(k-2) trees of merges.
    assert len(set(repairs(plan))) == 5 + 10 + 10 * 3 + 5 * 16 + 125
    assert len(list(islice(plan.repairs(), 7))) == 7


def test_actions_that_only_support_each_other_are_rejected(files):
    rules = """
        rule p_needs_q A:P(?x), not A:Q(?x) => del P(?x) .
        rule q_needs_p A:Q(?x), not A:P(?x) => del Q(?x) .
        rule mark A:P(?x), not A:Marked(?x) => add Marked(?x) .
        rule linked A:Marked(?x), A:next(?x, ?y), A:P(?y), not A:Marked(?y) ."""
    turtle = ":Marked a owl:Class ." + "".join(f":n{n} a :P, :Q ; :next :n{n + 1} .\n" for n in range(30))
    turtle += ":other a :P, :Q ."
    plan = owl_aic.repair(
        *files(turtle, rules + "rule open A:P(?x), A:Q(?x), A:Marked(?x), not A:P(?x) => del Q(?x) .")
    )
    assert (plan.count, plan.best.cost, len(plan.best.removed)) == (1, 31, 0)


@pytest.mark.parametrize("seed", range(25))
def test_clingo_agrees_with_the_plain_search_on_tangled_rules(seed, files, monkeypatch):
    rng = random.Random(seed)
    names = [f"P{number}" for number in range(7)]
    turtle = ":i a owl:NamedIndividual . " + "".join(f":{name} a owl:Class . " for name in names)
    turtle += "".join(f":i a :{name} . " for name in names[2:] if rng.random() < 0.6) + ":P0 owl:disjointWith :P1 ."
    rules = ""
    for number in range(9):
        literals = [(name, rng.random() < 0.5) for name in rng.sample(names, rng.choice([2, 2, 3]))]
        body = ", ".join(f"{'' if sign else 'not '}{rng.choice('AAT')}:{name}(i)" for name, sign in literals)
        head = " | ".join(f"{'del' if sign else 'add'} {name}(i)" for name, sign in literals[: rng.choice([1, 2, 3])])
        rules += f"rule r{number} {body} => {head} .\n"
    paths = files(turtle, rules)
    for semantics in ("grounded", "well-founded"):
        found = []
        for few in (100, -1):
            monkeypatch.setattr(conflicts, "_FEW_ACTIONS", few)
            plan = owl_aic.repair(*paths, semantics=semantics)
            found.append((repairs(plan), change(plan.best), plan.best.cost))
        assert found[0] == found[1]


def test_many_large_conflicts_share_the_effort_of_listing(files, monkeypatch):
    monkeypatch.setattr(planning, "Effort", lambda: conflicts.Effort(listing=100_000))
    turtle = "".join(f":bus{bus} :carries :p{bus}x{n} .\n" for bus in range(6) for n in range(14))
    rule = "rule full A:carries(?b, ?p), count ?q { carries(?b, ?q) } > 7 => del carries(?b, ?p) ."
    plan = owl_aic.repair(*files(turtle, rule))
    listed = sorted(len(conflict.repairs) for conflict in plan.conflicts)
    assert (plan.status, plan.count, plan.best.cost) == ("repaired", None, 6 * 7)
    assert 0 < 4 * listed[0] < listed[-1]


def test_thousands_of_clashes_along_a_ladder_are_mended_at_its_end(files):
    never_end = restriction(":p", "allValuesFrom", "[ owl:complementOf :End ]")
    turtle = f":p a owl:TransitiveProperty . :Start rdfs:subClassOf {never_end} . :n0 a :Start . :n11 a :End ."
    turtle += "".join(f":n{n} :p :a{n}, :b{n} . :a{n} :p :n{n + 1} . :b{n} :p :n{n + 1} .\n" for n in range(11))
    plan = owl_aic.repair(files(turtle)[0])
    assert (len(plan.conflicts[0].clashes), plan.best.cost, plan.optimal) == (2**11, 1, True)
