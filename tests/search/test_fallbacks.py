"""Each way of coping with what is too large, forced on small inputs by shrinking its budget, against brute force."""

import os
from contextlib import suppress
from functools import cache

import pytest

import owl_aic
from owl_aic.contexts.ontology import assertions, oracle
from owl_aic.logic import bounds, clashes, lemmas, slices, support
from owl_aic.search import conflicts, unlisted
from tests.support import cases
from tests.support.brute_force import BruteForce, TooManyStatesError, written
from tests.support.random_cases import random_case, tangled_case

FIRST, LAST = map(int, os.environ.get("OWL_AIC_SEEDS", "0-12").split("-"))
SEEDS = range(FIRST, LAST)

WIDE = {(slices, "_WIDE"): -1}
SUSPENDED = {(bounds, "_UPPER_SHARE"): 0}
SUMMARIES = {(oracle, "_LARGE"): 2, (assertions, "_MOST_IN_PAIRS"): 1}
NO_LISTS = {(clashes, "_WORK_ON_LIST"): 0}

# None of these may change an answer.
EXACT = {
    "as it is": {(lemmas, "WORTH_A_QUESTION"): 1},
    "wide": WIDE | {(support, "_MANY_CONTRADICTIONS"): -9},
    "suspended, with no probes": SUSPENDED | {(support, "_STATES_TO_PROBE"): 0, (conflicts, "_FEW_ACTIONS"): -1},
    "suspended, in summaries": SUSPENDED | SUMMARIES,
}
# These may shorten the lists.
PARTIAL = {
    "narrow": NO_LISTS,
    "wide": NO_LISTS | WIDE | SUMMARIES,
    "one round": NO_LISTS | {(unlisted, "MOST_ROUNDS"): 1},
}


@cache
def solved(make, seed):
    """The first case of a seed's series that brute force can finish, with its reference."""
    for attempt in range(20):
        case = make(3000 * attempt + seed)
        try:
            reference = BruteForce(case, most_states=200)
            return case, reference, reference.repairs("grounded")
        except TooManyStatesError:
            continue
    raise AssertionError("the generator makes only large cases")


@pytest.fixture
def shrink(monkeypatch):
    def apply(budgets):
        for (module, name), value in budgets.items():
            monkeypatch.setattr(module, name, value)
        assertions.separated.cache_clear()

    yield apply
    assertions.separated.cache_clear()


def listed(plan):
    """The repairs that a plan gives before it says that it knows no more."""
    with suppress(owl_aic.UndecidedError):
        yield from plan.repairs()


def clash_texts(reference):
    return sorted(" ".join(sorted(map(written, clash))) for clash in reference.clashes)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("make", [random_case, tangled_case], ids=["random", "tangled"])
@pytest.mark.parametrize("path", EXACT)
def test_a_fallback_changes_no_answer(path, make, seed, files, shrink):
    case, reference, repairs = solved(make, seed)
    shrink(EXACT[path])
    paths = files(case.turtle, case.text)
    report = owl_aic.check(*paths)
    assert (cases.violations(report), cases.clashes(report)) == (
        reference.state(reference.input)[0],
        clash_texts(reference),
    )
    assert cases.repairs(owl_aic.repair(*paths)) == repairs


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("path", PARTIAL)
def test_a_repair_from_a_partial_list_of_clashes_is_a_true_one(path, seed, files, shrink):
    case, reference, repairs = solved(tangled_case, seed)
    paths = files(case.turtle, case.text)
    least = owl_aic.repair(*paths)
    shrink(PARTIAL[path])
    report, plan = owl_aic.check(*paths), owl_aic.repair(*paths)

    assert set(cases.clashes(report)) <= set(clash_texts(reference))
    assert not report.clashes_complete or cases.clashes(report) == clash_texts(reference)
    covered = {fact for clash in cases.clashes(report) for fact in clash.split()}
    assert all(not covered.isdisjoint(clash.split()) or not clash for clash in clash_texts(reference))

    if plan.status == "repaired":
        assert cases.change(plan.best) in repairs
        assert {cases.change(each) for each in listed(plan)} <= set(repairs)
        assert not plan.optimal or plan.best.cost == least.best.cost
        assert plan.count in (None, len(repairs))
    else:
        assert (plan.status == "undecided" and case.rules) or (plan.status == least.status == "partial")
    if repairs and not case.rules and path != "one round":
        assert (plan.optimal, cases.change(plan.best)) == (True, cases.change(least.best))


def ladder(rungs=22):
    """Each way up it is a clash, and those are too many to list."""
    axioms = f""":p a owl:TransitiveProperty, owl:ObjectProperty . :Above owl:disjointWith :Top .
        :Foot rdfs:subClassOf {cases.restriction(":p", "allValuesFrom", ":Above")} . :l0 a :Foot . :l{rungs} a :Top ."""
    return axioms + "".join(f" :l{i} :p :m{i}, :n{i} . :m{i} :p :l{i + 1} . :n{i} :p :l{i + 1} ." for i in range(rungs))


def test_unlisted_clashes_do_not_deny_a_well_founded_repair_elsewhere(files):
    turtle = ":a a :D . :P a owl:Class . :Q a owl:Class . :R a owl:Class . "
    rules = """rule first D(?x), not P(?x), not Q(?x) => add P(?x) . rule then D(?x), P(?x), not Q(?x) => add Q(?x) .
        rule astray D(?x), Q(?x), not P(?x), not R(?x) => add R(?x) ."""
    assert cases.repairs(owl_aic.repair(*files(turtle, rules), semantics="well-founded")) == ["+P(a) +Q(a)"]

    plan = owl_aic.repair(*files(turtle + ladder(), rules), semantics="well-founded")
    [of_rules] = [conflict for conflict in plan.conflicts if conflict.violations]
    assert plan.status == "undecided"
    assert "only grounded repairs" in of_rules.cause


def test_rules_that_were_repaired_after_the_clashes_leave_those_no_other_repair(files):
    turtle = ladder() + " :P owl:disjointWith :Q . :z a :P, :Q, :Z . :G a owl:Class ."
    rules = "rule r Z(?x), not Q(?x) => add G(?x) & del Z(?x) . rule near Foot(?x), G(?x) => del Foot(?x) ."
    plan = owl_aic.repair(*files(turtle, rules))
    assert not all(conflict.clashes_complete for conflict in plan.conflicts)
    for conflict in plan.conflicts:
        for repair in conflict.repairs:
            plan.choose({conflict.id: repair}).verify()
