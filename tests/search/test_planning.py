"""Whole runs: every path against a brute-force reading of the definitions, and what happens at the limits."""

import random
import re
from itertools import islice

import pytest

import owl_aic
from owl_aic.logic import bounds, slices
from owl_aic.search import conflicts, grounding
from tests.support.brute_force import BruteForce, TooManyStatesError, written
from tests.support.cases import HEADER, change, clashes, repairs, restriction, violations
from tests.support.random_cases import CLASSES, random_case

SEMANTICS = ("grounded", "well-founded")
SHARING = "rule shared A:mail(?x, ?m), A:mail(?y, ?m), not T:sameAs(?x, ?y) => del mail(?x, ?m) | add sameAs(?x, ?y) ."


def answers(paths, **options):
    report = owl_aic.check(*paths, **options)
    found = [repairs(owl_aic.repair(*paths, semantics=semantics, **options)) for semantics in SEMANTICS]
    return violations(report), clashes(report), found


def small_case(seed):
    """The first case of a seed's series that brute force can finish, and its answers."""
    for attempt in range(20):
        case = random_case(1000 * attempt + seed, islands=1 + seed % 3)
        try:
            reference = BruteForce(case, most_states=60)
            found = [reference.repairs(semantics) for semantics in SEMANTICS]
        except TooManyStatesError:
            continue
        listed = sorted(" ".join(sorted(map(written, clash))) for clash in reference.clashes)
        return case, (reference.state(reference.input)[0], listed, found)
    raise AssertionError("the generator makes only large cases")


@pytest.mark.parametrize("seed", range(90))
def test_every_path_agrees_with_brute_force(seed, files, monkeypatch):
    case, expected = small_case(seed)
    paths = files(case.turtle, case.text)
    assert answers(paths) == expected
    assert answers(paths, direct=True, reasoner="pellet" if seed % 5 == 0 else "hermit") == expected
    with monkeypatch.context() as patch:
        patch.setattr(conflicts, "_FEW_ACTIONS", -1)  # clingo, even for the smallest
        patch.setattr(slices, "_REPEATS", -1)  # contradictions that meet are joined
        assert answers(paths) == expected
    monkeypatch.setattr(bounds, "_STEPS", -(10**9))  # no Datalog bounds fit, so the reasoner is probed
    assert answers(paths) == expected


def class_expression(rng, depth=2):
    if not depth:
        return rng.choice(CLASSES)
    one, other = (class_expression(rng, rng.randrange(depth)) for _ in range(2))
    role = rng.choice(["r", "s", "t", "inverse r"])
    forms = [f"{one} or {other}", f"{one} and {other}", f"not {one}", f"{role} some {one}", f"{role} only {one}"]
    forms += [f"r min 2 {one}", f"s max 1 {one}", f"{role} some Thing", "v some integer[> 3]", "v value 5", "r Self"]
    return f"({rng.choice(forms)})"


@pytest.mark.parametrize("seed", range(30))
def test_class_expressions_and_read_only_facts_agree_with_the_direct_search(seed, files, tmp_path):
    rng, case = random.Random(seed), random_case(seed, islands=1 + seed % 2)
    fixed = [fact for fact in case.facts if rng.random() < 0.2]
    (schema := tmp_path / "schema.ttl").write_text(HEADER + case._replace(facts=fixed).turtle)
    own = case._replace(axioms="", facts=[fact for fact in case.facts if fact not in fixed])
    rules = re.sub(r"T:[B-E](?=\()", lambda _: class_expression(rng), case._replace(rules=case.rules[:1]).text)
    name, sign = rng.choice([fact[0] for fact in case.facts if len(fact) == 2] or "B"), rng.choice(["", "not"])
    rules += f"rule e A:{name}(?x), {sign} {class_expression(rng)}(?x) => del {name}(?x) | add {rng.choice('BC')}(?x) ."
    paths = files(own.turtle, rules)
    assert answers(paths, schema=schema) == answers(paths, schema=schema, direct=True)


def crowd(size, address="shared"):
    return "".join(f':{address}{number} :mail "{address}" .\n' for number in range(size))


def test_independent_choices_are_counted_and_not_listed(files):
    plan = owl_aic.repair(*files("".join(crowd(2, f"box{number}x") for number in range(100)), SHARING))
    assert (len(plan.conflicts), plan.count, plan.best.cost, plan.optimal) == (100, 3**100, 100, True)
    assert len({change(repair) for repair in islice(plan.repairs(), 10)}) == 10


def test_the_order_of_triples_does_not_matter(files):
    lines = (crowd(4) + crowd(2, "other")).splitlines(keepends=True)
    plans = []
    for seed in range(3):
        random.Random(seed).shuffle(lines)
        plans.append(owl_aic.repair(*files("".join(lines), SHARING)).to_dict())
    assert plans[0] == plans[1] == plans[2]


def test_conflicts_that_touch_only_through_the_tbox_are_one(files):
    turtle = f"""
        :Chair rdfs:subClassOf {restriction(":leads", "hasValue", ":board")} .
        :leads a owl:InverseFunctionalProperty . :Young owl:disjointWith :Old .
        :ida a :Young, :Elected . :joe a :Old, :Elected . :kim a :Guest ."""
    rules = """rule seat A:Elected(?x), not Chair(?x) => add Chair(?x) | del Elected(?x) .
        rule guest A:Guest(?x) => del Guest(?x) ."""
    plan = owl_aic.repair(*files(turtle, rules))
    assert sorted(len(conflict.repairs) for conflict in plan.conflicts) == [1, 3]


def test_a_clash_hides_but_does_not_join(files):
    turtle = ":P owl:disjointWith :Q . :R rdfs:subClassOf :S . :a a :P, :Q . :b a :R . :c a :R ."
    paths = files(turtle, "rule hidden T:S(?x) => del R(?x) .")
    assert violations(owl_aic.check(*paths)) == []
    assert sorted(len(conflict.repairs) for conflict in owl_aic.repair(*paths).conflicts) == [1, 1, 2]


def test_a_partial_repair_mends_the_rest(files):
    plan = owl_aic.repair(*files(":a a :Bad . :b a :Worse .", "rule r Bad(?x) => del Bad(?x) . rule s Worse(?x) ."))
    assert (plan.status, plan.count, repairs(plan), change(plan.best)) == ("partial", 0, [], "-Bad(a)")
    assert [violation.rule for violation in plan.remaining] == ["s"]


def test_a_crowd_is_set_aside_and_the_rest_is_repaired(files, monkeypatch):
    monkeypatch.setattr(grounding, "MOST_INSTANCES", 500)
    plan = owl_aic.repair(*files(crowd(40) + crowd(2, "pair"), SHARING))
    assert (plan.status, plan.count, plan.optimal, change(plan.best)) == ("undecided", None, False, "-mail(pair0,pair)")
    [large] = [conflict for conflict in plan.conflicts if not conflict.repairs]
    assert "1,560 instances" in large.cause
    assert "limit of 542" in large.cause
    assert plan.remaining
    with pytest.raises(owl_aic.UndecidedError):
        list(plan.repairs())


def test_merges_are_dropped_before_a_conflict_is_given_up(files, monkeypatch):
    monkeypatch.setattr(bounds, "_STEPS", 5000)
    plan = owl_aic.repair(*files(crowd(20), SHARING))
    assert (plan.status, plan.count, plan.optimal, plan.best.cost) == ("repaired", None, False, 19)
    assert "make two names one" in plan.conflicts[0].cause


def test_a_time_out_is_no_answer(files):
    paths = files(crowd(2), SHARING)
    assert owl_aic.check(*paths, timeout=1e-9).status == "undecided"
    plan = owl_aic.repair(*paths, timeout=1e-9)
    assert (plan.status, plan.count, plan.optimal) == ("undecided", None, False)
    assert owl_aic.repair(*paths).count == 3
