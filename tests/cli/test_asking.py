import io
import os
import tomllib
from pathlib import Path

import pytest
from rdflib import Graph

from tests.support import school
from tests.support.cases import fact

SAVED = ("--decisions", "decisions.toml")


def changes():
    before, after = (set(Graph().parse(name)) for name in ("ontology.ttl", "out.ttl"))
    return " ".join(sorted([*("+" + fact(t) for t in after - before), *("-" + fact(t) for t in before - after)]))


def entries():
    return {
        kind: len(found)
        for kind, found in tomllib.loads(Path("decisions.toml").read_text()).items()
        if kind != "version"
    }


@pytest.fixture
def answer(run, case, monkeypatch):
    def answering(lines, *flags):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
        return run("repair", *case(school.DATA, school.RULES), "--interactive", *flags)

    return answering


def test_groups_going_back_and_values_and_then_a_second_run_asks_nothing(answer):
    first = answer(["1", "b", "o", "1", "r", "2", "v", "v", "t1@example.org", "w", "retired"], *SAVED, "-o", "out.ttl")
    assert (first.code, entries()) == (0, {"choice": 4, "value": 1, "waiver": 1})
    assert (
        changes()
        == f"+Student(v1) +mail(t1,t1@example.org) {school.FORCED} -takes(v2,art) -takes(v2,logic) -takes(v3,art)"
    )
    assert school.SHOWN in first.err and "\x1b" not in first.err
    second = answer([], *SAVED, "-o", "again.ttl")
    assert (second.code, second.err) == (0, "owl-aic: wrote again.ttl\n")
    assert Path("again.ttl").read_bytes() == Path("out.ttl").read_bytes()


@pytest.mark.parametrize(("last", "code"), [(["q"], 130), ([], 2)])
def test_quitting_loses_no_answer(answer, last, code):
    done = answer(["2", *last], *SAVED, "-o", "out.ttl")
    assert (done.code, entries(), os.path.exists("out.ttl")) == (code, {"choice": 3}, False)
    assert "your answers so far are in decisions.toml" in done.err
    assert "Choice 1 of 1" in answer(["q"], *SAVED).err


def test_a_value_that_breaks_a_rule_is_asked_for_again(answer):
    done = answer(
        ["", "o", "v", "t3@example.org", "v", "t2@example.org", "v", "t1@example.org"], *SAVED, "-o", "out.ttl"
    )
    assert done.code == 0 and 'the address of :t1 (so far: "t3@example.org")' in done.err
    assert "+mail(t1,t1@example.org) +mail(t2,t2@example.org)" in changes()


def test_going_back_into_an_earlier_round_takes_its_answer_back(answer):
    done = answer(["s", "o", "w", "", "v", "t3@example.org", "b", "s"], *SAVED, "-o", "out.ttl", "--partial")
    assert (done.code, entries(), changes()) == (1, {"waiver": 1}, school.FORCED)


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ([], "the repair will not be written"),
        (["-o", "out.ttl"], "2 of the conflicts cannot be repaired"),
        (["-o", "missing/out.ttl", "--partial"], "its folder does not exist"),
    ],
)
def test_what_would_keep_the_result_from_being_written_is_said_first(answer, flags, warning):
    before, _, _ = answer(["q"], *flags).err.partition("Choice 1")
    assert warning in before


def test_decisions_that_cannot_be_saved_stop_it_before_the_first_question(answer):
    done = answer(["1"], "--decisions", "missing/decisions.toml")
    assert done.code == 2 and "Choice" not in done.err


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_groups_where_a_pipe_gets_each_conflict(answer, run, case, monkeypatch):
    assert "Choice 3 of 3" in answer(["1", "2", "1"]).err
    keyboard, terminal = os.openpty()
    with open(keyboard, "w") as keys, open(terminal) as stdin:
        print("2\nw\nretired", file=keys, flush=True)
        monkeypatch.setattr("sys.stdin", stdin)
        assert run("repair", *case(school.DATA, school.RULES), "--interactive", "-o", "out.ttl").code == 0
    assert changes() == f"{school.FORCED} -takes(v1,logic) -takes(v2,art) -takes(v2,logic) -takes(v3,art)"


def test_ties_are_owned_up_to_until_they_are_recorded(run, case):
    arguments = case(":a a :P, :Q .", "rule r A:P(?x), A:Q(?x) => del P(?x) | del Q(?x) .")
    plan = run("repair", *arguments).out
    assert "Nothing was written" in plan and "settles a tie" in run("repair", *arguments, "-o", "out.ttl").err
    assert "settles a tie" in run("repair", *arguments, "--format", "diff").err
    conflict = plan.split("conflict ")[1].split()[0]
    assert run("repair", *arguments, "--choose", f"{conflict}=2", *SAVED, "--record").code == 0
    assert (run("repair", *arguments, *SAVED, "-o", "out.ttl").err, changes()) == ("owl-aic: wrote out.ttl\n", "-Q(a)")
