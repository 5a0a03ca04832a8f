import re

import pytest

import owl_aic
from tests.support.cases import HEADER, change

DATA = ":a a :P, :Q . :b a :R . :S a owl:Class . :U a owl:Class ."
RULES = """rule either A:P(?x), A:Q(?x) => del P(?x) | del Q(?x) cost 3 .
rule first "{x} is an R" R(?x), not S(?x) => add S(?x) .
rule second "{x} is an S" S(?x), not U(?x) => add U(?x) .
"""


@pytest.fixture
def plan(files):
    return owl_aic.repair(*files(DATA, RULES))


def test_choosing_by_number_by_repair_or_not_at_all(plan):
    choice, forced = plan.conflicts
    assert (choice.forced, forced.forced) == (False, True)
    assert (
        change(plan.choose({choice.id: 2}))
        == change(plan.choose({choice.id: choice.repairs[1]}))
        == "+S(b) +U(b) -Q(a)"
    )
    assert change(plan.choose(only_forced=True)) == change(plan.choose({choice.id: None})) == "+S(b) +U(b)"
    assert change(plan.choose()) == change(plan.best) == "+S(b) +U(b) -P(a)"
    with pytest.raises(owl_aic.InputError, match="not a repair of"):
        plan.choose({choice.id: forced.repairs[0]})


def test_a_dearer_choice_is_not_called_optimal(plan):
    assert plan.optimal
    assert not plan.with_choices({plan.conflicts[0].id: 2}, only_forced=False).optimal


@pytest.mark.parametrize("direct", [False, True])
def test_each_action_names_the_violation_that_called_for_it(files, direct):
    text = " ".join(owl_aic.repair(*files(DATA, RULES), direct=direct).conflicts[-1].explain().split())
    assert 0 < text.find("add :S(:b) for first: :b is an R") < text.find("add :U(:b) for second: :b is an S")


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize(
    ("turtle", "rules", "expected"),
    [
        ("", "rule r A:P(?x) .", "r is a plain constraint"),
        (":P owl:disjointWith :Q .", "rule r P(?x), not Q(?x) => add Q(?x) .", "add :Q(:a) makes it inconsistent:"),
        (
            ":P rdfs:subClassOf :Q .",
            "rule r Q(?x) => del Q(?x) .",
            "is not offered: it changes nothing, as the fact is not",
        ),
        (
            "",
            "rule r P(?x) => del P(?x) if { Q(?x) } .",
            "del :P(:a) is not offered: its guard { :Q(:a) } does not hold",
        ),
        ("", "rule r P(?x), not Fixed(?x) => add Q(?x) .", "add :Q(:a) leaves the rule violated: r: x = :a"),
        ("", "rule r P(?x), not Q(?x) => add Q(?x) . rule s Q(?x) => del Q(?x) .", "add :Q(:a) sets off s: x = :a"),
        ("", "rule r A:Fixed(?x) => del Fixed(?x) .", "remove a fact that a read-only file states"),
    ],
)
def test_a_conflict_with_no_repair_says_what_blocks_it(files, tmp_path, turtle, rules, expected, direct):
    (schema := tmp_path / "schema.ttl").write_text(HEADER + ":z a :Fixed .")
    plan = owl_aic.repair(*files(f":a a :P . :Q a owl:Class . {turtle}", rules), schema=schema, direct=direct)
    assert plan.status == "partial"
    assert expected in str(plan)
    assert "no grounded repair, nor a well-founded one" in plan.warnings[-1]


def test_a_rule_that_lacks_its_not_is_told_so_once(files):
    members = " ".join(f":n{number} a :P ." for number in range(30))
    plan = owl_aic.repair(*files(f":Q a owl:Class . {members}", "rule r P(?x) => add Q(?x) ."))
    text = plan.render(everything=True)
    assert "grounded" not in text and "add :Q(:n7) leaves the rule violated" in text
    assert text.count("lack a `not`") == 1
    [warning] = plan.warnings
    assert "and 29 others have no repair" in warning
    assert all("lack a `not`" in conflict["verdict"] for conflict in plan.to_dict()["conflicts"])


def test_a_long_repair_is_cut_to_its_first_actions(files):
    chain = " ".join(f":n{n} :after :n{n - 1} ; a :Live ." for n in range(1, 36))
    plan = owl_aic.repair(*files(chain, "rule r A:Live(?x), A:after(?x, ?y), not A:Live(?y) => del Live(?x) ."))
    assert re.findall(r"del :Live\(:n(\d+)", str(plan)) == [str(number) for number in range(1, 21)]
    assert "15 more actions" in str(plan)
    assert len(plan.best.actions) == len(plan.to_dict()["conflicts"][0]["repairs"][0]["actions"]) == 35


def test_a_well_founded_repair_is_pointed_to(files):
    rules = """rule r P(?x), not Q(?x), not R(?x) => add Q(?x) .
               rule s Q(?x), not R(?x) => add R(?x) ."""
    text = str(owl_aic.repair(*files(":a a :P . :Q a owl:Class . :R a owl:Class .", rules)))
    assert 'no grounded repair; a well-founded one exists, which semantics="well-founded" selects' in text
    assert "not grounded: after add :R(:a) alone, nothing calls for add :Q(:a)" in text


def test_a_list_that_was_cut_short_says_so(files, monkeypatch):
    monkeypatch.setattr("owl_aic.search.conflicts.MOST_LISTED", 1)
    plan = owl_aic.repair(*files(DATA, RULES))
    assert "not every grounded repair is listed" in str(plan)
    assert "there may be other repairs" in str(plan.conflicts[0])
    assert not plan.conflicts[0].forced


def test_time_running_out_before_anything_is_read(files, monkeypatch):
    def slow(*_):
        raise owl_aic.UndecidedError("out of time")

    monkeypatch.setattr("owl_aic.loading.ontology.split", slow)
    plan = owl_aic.repair(*files(DATA, RULES))
    assert (plan.status, plan.count, plan.to_dict()["warnings"]) == ("undecided", None, ["undecided: out of time"])
    assert owl_aic.check(*files(DATA, RULES)).status == "undecided"
    with pytest.raises(owl_aic.UndecidedError):
        plan.best.save("never.ttl")


def test_frames_and_tables(plan):
    conflict = plan.conflicts[0]
    assert list(plan.to_frame()["kind"]) == ["choice", "forced"]
    assert list(conflict.to_frame()["cost"]) == [1, 3]
    assert list(plan.best.to_frame()["change"]) == ["remove", "add", "add"]
    for shown in (plan, conflict, plan.best):
        assert "<code>del :P(:a)</code>" in shown._repr_html_()
        assert "<script" not in shown._repr_html_()
        assert "del :P(:a)" in str(shown)


def test_the_repair_that_is_taken_gets_more_room_than_the_others(files):
    facts = "".join(f":hub :p :n{number} ; :q :n{number} . " for number in range(8))
    rule = "rule r A:p(?h, ?x), A:q(?h, ?y) => del p(?h, ?x) | del q(?h, ?y) ."
    text = str(owl_aic.repair(*files(facts, rule)))
    assert (text.count("del :p("), text.count("del :q("), text.count("3 more actions")) == (8, 5, 1)


def test_near_misses_say_what_to_call(plan):
    with pytest.raises(owl_aic.InputError, match=f"by its `id`, here '{plan.conflicts[0].id}'$"):
        plan.choose({plan.conflicts[0]: 1})
    with pytest.raises(owl_aic.InputError, match=r'accept\(\).patch\("diff"\)'):
        plan.render("diff")


def test_a_conflict_s_repr_counts_what_it_has(plan, files):
    assert repr(plan.conflicts[1]).endswith(": 1 violation, 1 repair>")
    [clash] = owl_aic.repair(*files(":P owl:disjointWith :Q . :a a :P, :Q .", "")).conflicts
    assert repr(clash).endswith(": 1 clash, 2 repairs>")
