import random
import sys
import tomllib

import pytest

import owl_aic
from tests.support import school
from tests.support.cases import HEADER, change


@pytest.fixture
def paths(files):
    return files(school.DATA, school.RULES)


def test_conflicts_of_one_shape_are_one_question(paths):
    enrolled, unreachable, outdated = owl_aic.repair(*paths).review().groups
    assert str(enrolled).splitlines() == [
        "3 conflicts of one shape",
        "  enrolled: ?x takes ?c, and is no student",
        f"    such as :v1 ({school.SHOWN}) takes :logic, and is no student",
        "    such as :v2 takes :art, and is no student",
        "    such as :v3 takes :art, and is no student",
        "  * 1. cost 1: add :Student(?x)",
        "    2. cost 1 to 2: del :takes(?x, ?c)",
    ]
    assert "v. give the address of ?x" in str(unreachable) and unreachable.questions == ["the address of :t1"]
    assert (len(outdated.conflicts), outdated.open) == (2, None)


def test_an_option_means_the_same_in_each_conflict_whatever_its_number_there(files, tmp_path):
    paths = files(":Cat owl:disjointWith :Dog . :a a :Cat, :Dog . :b a :Cat, :Dog . :c a :Cat, :Dog .")
    (trusted := tmp_path / "old.ttl").write_text(HEADER + ":b a :Cat .")
    review = owl_aic.repair(*paths, trust=trusted).review()
    [group] = review.groups
    assert "* 2. cost 1: del :Dog(?x)  (best for 1)" in str(group)
    group.choose(2)
    assert change(review.repair) == "-Dog(a) -Dog(b) -Dog(c)"
    group.choose()
    assert change(review.repair) == "-Cat(a) -Cat(c) -Dog(b)"
    with pytest.raises(owl_aic.InputError, match="clash cannot be waived"):
        group.waive()


def test_answers_outlast_a_new_order_and_an_unrelated_fact(paths, files, tmp_path):
    review = owl_aic.repair(*paths).review()
    enrolled, unreachable, _ = review.groups
    enrolled.choose(2)
    enrolled.split()[2].waive(school.LABEL)
    for each, address in zip(unreachable.split(), [school.LABEL, "+45 007"], strict=True):
        each.give(address)
    review.save(path := tmp_path / "decisions.toml")
    assert {str(fact[2]) for fact in review.repair.added} == {school.LABEL, "+45 007"}
    assert tomllib.loads(path.read_text())["waiver"][0]["reason"] == school.LABEL

    lines = [*school.DATA.split("\n"), ":someone :likes :art ."]
    random.Random(1).shuffle(lines)
    again = owl_aic.repair(*files("\n".join(lines), school.RULES), decisions=path)
    assert (again.best.added, again.best.removed) == (review.repair.added, review.repair.removed)
    assert (again.status, again.stale, [group.open for group in again.review().groups]) == ("repaired", [], [None] * 3)


def test_a_new_answer_replaces_the_recorded_one_at_once(paths, tmp_path):
    (path := tmp_path / "decisions.toml").write_text("version = 1\n\n# hers\n[[choice]]\nadd = [':v1 a :Student']\n")
    first = owl_aic.repair(*paths, decisions=path, record=True).review().groups[0].split()[0]
    first.choose(2)
    [choice] = tomllib.loads(path.read_text())["choice"]
    assert list(choice) == ["remove"] and "# hers" in path.read_text()
    first.clear()
    assert tomllib.loads(path.read_text())["choice"] == [{"add": [":v1 a :Student"]}]


def test_a_refused_answer_changes_nothing(paths, tmp_path):
    review = owl_aic.repair(*paths).review()
    enrolled, unreachable, _ = review.groups
    mistakes = {
        "no repair 3": lambda: enrolled.choose(3),
        "no repair 0": lambda: enrolled.choose(0),
        "asks for 0 values": lambda: enrolled.give("x"),
        "asks for a literal": lambda: unreachable.give("<mailto:t@example.org>"),
        "no value": lambda: unreachable.give(" "),
        "name a file": review.save,
    }
    for message, mistake in mistakes.items():
        with pytest.raises(owl_aic.InputError, match=message):
            mistake()
    assert repr(review) == "<Review: 3 groups, 0 conflicts answered>"
    before = paths[0].read_bytes()
    with pytest.raises(owl_aic.WriteError, match="other content"):
        review.save(paths[0])
    assert paths[0].read_bytes() == before


def test_the_widget_and_python_share_their_answers(paths):
    review = owl_aic.repair(*paths).review()
    data, _ = review._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in data and data["text/plain"] == str(review)
    widget, (enrolled, unreachable, _) = review.widget, review.groups
    enrolled.choose(1)
    assert list(widget.answers.values()) == [{"repair": 1}] * 3
    teacher = unreachable.conflicts[0].id
    widget.answers = {teacher: {"values": ["t3@example.org"]}}
    assert 'no repair has add :mail(:t1, "t3@example.org")' in widget.outcome and enrolled.open
    widget.answers = {teacher: {"values": ["<mailto:t1@example.org>"]}}
    assert widget.outcome.startswith("That answer was not taken") and widget.answers[teacher] == {
        "values": ["t3@example.org"]
    }


def test_without_anywidget_a_notebook_shows_the_groups(paths, monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    monkeypatch.delitem(sys.modules, "owl_aic.reports.widget", raising=False)
    assert "3 conflicts of one shape" in owl_aic.repair(*paths).review()._repr_mimebundle_()["text/plain"]
