"""The generators' answers are the engine's, at small sizes, and the runner can tell a wrong answer."""

import sys
from pathlib import Path

import pytest

import owl_aic
from benchmarks import campus, expressive, hard, registry, run
from benchmarks.answers import Answer
from benchmarks.measure import measure

SMALL = {"departments": 2, "faculty": 3}


def errors(answer, source, rules, **options):
    report, plan = owl_aic.check(source, rules, **options), owl_aic.repair(source, rules, **options)
    return answer.errors_in_report(report.to_dict()) + answer.errors_in_plan(plan.to_dict())


def test_universities_have_just_the_planted_faults(tmp_path):
    made = campus.write(tmp_path, universities=2, faults=3, **SMALL)
    assert (made.answer.cost, made.answer.repairs) == (30, 12**6)
    assert errors(made.answer, made.data, campus.RULES, schema=made.schema) == []


def test_small_courses_are_closed(tmp_path):
    made = campus.write(tmp_path, faults=0, small_courses=5, **SMALL)
    assert errors(made.answer, made.data, campus.CLOSING_RULES, schema=made.schema, operations=campus.OPERATIONS) == []


def test_the_seed_decides_the_data(tmp_path):
    one, again, other = (campus.write(tmp_path, faults=1, seed=n, **SMALL).data.read_text() for n in (1, 1, 2))
    assert one == again != other


@pytest.mark.parametrize("make", hard.FULL_SIZES)
def test_hard_shapes(make, tmp_path):
    shape = make(4)
    assert errors(shape.answer, *shape.write(tmp_path)) == []


@pytest.mark.parametrize("make", expressive.FULL_SIZES)
def test_expressive_inputs(make, tmp_path):
    made = make(30)
    assert made.answer.cost > 0
    assert errors(made.answer, *made.write(tmp_path)) == []


def test_the_database(tmp_path):
    system, rules, answer = registry.write(tmp_path, rows=200, violations=6)
    assert errors(answer, system, rules) == []


def test_a_wrong_answer_is_noticed(tmp_path):
    found = errors(Answer({"recall": 2}, cost=3, repairs=2), *hard.cascade(4).write(tmp_path))
    assert [error.split()[0] for error in found] == ["violations", "cost", "the"]


def test_a_workload_runs_as_a_command():
    result = run.run_once("cascade", scale=0.005, keep=None)
    assert (result.right, result.summary) == (True, "cost 5, proved least")


def test_the_memory_of_children_counts():
    child = "import time; held = b'x' * 100_000_000; time.sleep(0.5)"
    result = measure(
        [sys.executable, "-c", f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"]
    )
    assert result.peak_bytes > 100_000_000


@pytest.mark.parametrize(("limit", "reached"), [("seconds=0.2", "0.2 s"), ("gigabytes=0.2", "0.2 GB")])
def test_a_rival_is_ended_at_a_limit(limit, reached, monkeypatch):
    monkeypatch.chdir(Path(run.__file__).parents[1])
    child = "import time; held = b'x' * 300_000_000; time.sleep(30)"
    rival = (
        f"import subprocess, sys; from benchmarks.rivals import give_up_at_limits; give_up_at_limits({limit});"
        f"subprocess.run([sys.executable, '-c', {child!r}], check=True); print('answered')"
    )
    result = measure([sys.executable, "-c", rival])
    assert (result.status, result.output) == (0, f"no answer in {reached}\n")
