"""Recorded choices, and trust."""

import pytest
import rdflib

import owl_aic
from tests.support.cases import HEADER, change

RULE = "rule one  A:p(?x, ?y), A:p(?x, ?z), filter(!sameTerm(?y, ?z)) => del p(?x, ?y) ."
both_paths = pytest.mark.parametrize("direct", [False, True])


def removing(*facts):
    return "".join(f"[[choice]]\nremove = ['{fact}']\n" for fact in facts)


@both_paths
def test_a_choice_is_found_by_its_facts_however_the_conflicts_are_split(files, decide, direct):
    paths = files(":a :p :u, :v . :b :p :u, :v . :c :p :u, :v .", RULE)
    plan = owl_aic.repair(*paths, decisions=decide(removing(":a :p :v", ":c :p :v")), direct=direct)
    assert (change(plan.best), plan.stale, plan.ties) == ("-p(a,v) -p(b,u) -p(c,v)", [], 1)


def test_a_conflict_that_has_grown_follows_the_choice_and_is_open_again(files, decide):
    plan = owl_aic.repair(*files(":a :p :u, :v, :w .", RULE), decisions=decide(removing(":a :p :w")))
    assert (change(plan.best), plan.ties) == ("-p(a,u) -p(a,w)", 1)
    assert plan.review().groups[0].open and plan.with_choices(only_forced=True).status == "partial"


def test_choices_that_are_made_or_cannot_be_are_named(files, decide):
    path = decide(removing(":a :p :v", ":a :p :u", ":b :p :v", ":c :p :v", ":b :p :u"))
    plan = owl_aic.repair(*files(":a :p :u, :v . :b :p :u .", RULE), decisions=path)
    assert change(plan.choose(only_forced=True)) == "-p(a,v)"
    assert [note.removeprefix(f"{path}:") for note in plan.stale] == [
        "4: a choice no longer applies: no repair has del :p(:a, :u)",
        "6: a choice no longer applies: its changes have been made, as have those of 1 other choice",
        "10: a choice no longer applies: no repair has del :p(:b, :u)",
    ]


def test_trust_comes_before_cost_and_matches_values_and_blank_nodes(files, tmp_path):
    rules = RULE + "rule two A:P(?x), A:Q(?x) => del P(?x) | del Q(?x) cost 9 ."
    paths = files(':a :p 1, 2 ; a :P, :Q . [] :p "u", "v" .', rules)
    (old := tmp_path / "old.ttl").write_text(HEADER + '[] :p "u" . :a :p "01"^^xsd:int ; a :P .')
    for trust in (old, rdflib.Graph().parse(old), owl_aic.load(old)):
        plan = owl_aic.repair(*paths, trust=trust)
        assert sorted(str(fact[2]).rpartition("/")[2] for fact in plan.best.removed) == ["2", "Q", "v"]
        assert (plan.count, plan.best.cost, plan.optimal, plan.ties) == (8, 11, True, 0)


def test_a_trusted_fact_that_two_actions_remove_counts_once(files, tmp_path):
    rules = """rule r A:R(?x) => del R(?x) & del Old(?x) | del R(?x) & del Older(?x) cost 5 .
        rule s A:S(?x) => del S(?x) & del Old(?x) cost 3 | del S(?x) & del Oldest(?x) ."""
    (old := tmp_path / "old.ttl").write_text(HEADER + ":a a :Old, :Older, :Oldest .")
    plan = owl_aic.repair(*files(":a a :R, :S, :Old, :Older, :Oldest .", rules), trust=old)
    assert (change(plan.best), plan.to_dict()["trusted_removed"]) == ("-Old(a) -R(a) -S(a)", 1)
