import itertools
import random

import pytest
from rdflib import Graph

import owl_aic
from tests.support.cases import HEADER, PREFIX, fact, short

WEB = ":webEnrolled rdfs:subPropertyOf :enrolled . :student a owl:Class ."
BODY = "rule r T:enrolled(?c, ?s), not T:student(?s)"


@pytest.fixture
def lint(files):
    """What lint says of one rule."""
    return lambda turtle, rule, **options: owl_aic.lint(*files(turtle, rule), **options).to_dict()["rules"][0]


def example(verdict):
    return verdict["counterexample"] and " ".join(sorted(map(fact, verdict["counterexample"]["facts"])))


@pytest.mark.parametrize("options", [{}, {"direct": True, "max_facts": 1}, {"reasoner": "pellet"}])
def test_a_removal_misses_what_a_subproperty_entails(lint, options):
    assert example(lint(WEB, f"{BODY} => del enrolled(?c, ?s) .", **options)) in (
        "webEnrolled(i1,i2)",
        "webEnrolled(i2,i1)",
    )
    mended = lint(WEB, f"{BODY} => add student(?s) .", **options)
    assert (mended["status"], mended["idle_actions"], mended["warnings"]) == ("no counterexample", [], [])
    assert mended["bound"]["facts"] == options.get("max_facts", 6)


def test_a_subset_of_the_head_may_be_needed(lint):
    assert not example(lint(WEB, f"{BODY} => del enrolled(?c, ?s) | del webEnrolled(?c, ?s) ."))


@pytest.mark.parametrize(
    ("turtle", "rule", "expected"),
    [
        (":p a owl:TransitiveProperty .", "p(?x, ?y), filter(?x != ?y) => del p(?x, ?y)", "p(i1,i3) p(i3,i2)"),
        (":A owl:disjointWith :B .", "A:C(?x), not A(?x) => add A(?x)", "B(i1) C(i1)"),
        (
            ":A rdfs:subClassOf [ owl:unionOf (:B :C) ] . :B rdfs:subClassOf :C .",
            "C(?x) => del C(?x) | del B(?x)",
            "A(i1)",
        ),
        ("", "A:A(?x) => del A(?x) if { not B(?x) }", "A(i1) B(i1)"),
        (":p rdfs:domain :A .", "(A and B)(?x) => del A(?x)", "B(i1) p(i1,i"),
        (":n a owl:DatatypeProperty .", "n(?x, ?v), filter(?v > 150) => del n(?x, 150)", "n(i1,151)"),
        (":A owl:equivalentClass [ owl:onProperty :p ; owl:hasValue :k ] .", "A(?x) => del A(?x)", "p(i1,k)"),
        (WEB, "sparql { { ?c :enrolled ?s } UNION { ?s :enrolled ?c } } => del enrolled(?c, ?s)", "nrolled(i"),
    ],
    ids=["chain", "clash", "by cases", "guard", "expression", "filter", "nominal", "sparql"],
)
def test_a_smallest_counterexample_is_found(lint, turtle, rule, expected):
    found = example(lint(turtle, f"rule r {rule} ."))
    assert expected in found
    assert found.count(" ") == expected.count(" ")


def test_a_count_raises_the_bound(lint):
    rule = "rule r A:p(?x, ?y), count ?z { p(?x, ?z) } > 6 => del q(?x, ?y) ."
    assert example(lint(":p a owl:ObjectProperty . :q a owl:ObjectProperty .", rule)).count("p(i1,") == 7


def test_a_guard_may_come_to_hold(lint):
    rule = "rule r C(?x) => del A(?x) | del C(?x) if { not A(?x) } ."
    assert not example(lint(":A rdfs:subClassOf :C .", rule))


def test_validity_is_relative_to_what_can_be_asserted(lint):
    verdict = lint(WEB, f"{BODY} => del enrolled(?c, ?s) .", assertable=["enrolled", ":student"])
    assert not example(verdict)
    assert list(map(short, verdict["bound"]["predicates"])) == ["enrolled", "student"]


def test_an_action_that_never_mends_is_named(lint):
    verdict = lint(WEB, f"{BODY} => add student(?s) | add student(?c) if {{ not sameAs(?c, ?s) }} | del student(?s) .")
    assert verdict["idle_actions"] == ["add student(?c)", "del student(?s)"]


def test_a_search_that_is_cut_short_states_the_size_that_it_finished(lint):
    rule = "rule r sparql { { ?x :p ?y } UNION { ?x :q ?y } } => del p(?x, ?y) | del q(?x, ?y) ."
    verdict = lint(":p a owl:ObjectProperty . :q a owl:ObjectProperty .", rule)
    assert 2 <= verdict["bound"]["facts"] < 6
    assert "SPARQL" in verdict["notes"][0]


def test_the_input_can_show_that_an_action_helps(lint):
    data = " ".join(f":a :p :b{number} ." for number in range(21))
    verdict = lint(data, "rule r A:p(?x, ?y), count ?z { p(?x, ?z) } > 20 => del p(?x, ?y) .")
    assert verdict["idle_actions"] == []
    assert verdict["warnings"] == ["no A-Box within the bound violates the rule, so its head was not put to the test"]


AXIOMS = [
    ":A rdfs:subClassOf :B .",
    ":A owl:disjointWith :C .",
    ":p rdfs:domain :A .",
    ":p rdfs:range :C .",
    ":p a owl:FunctionalProperty .",
    ":p a owl:SymmetricProperty .",
    ":C rdfs:subClassOf [ owl:unionOf (:A :B) ] .",
    ":B rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :A ] .",
    ":B rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ] .",
    "[ owl:onProperty :p ; owl:someValuesFrom :A ] rdfs:subClassOf :C .",
]
DECLARED = ":A a owl:Class . :B a owl:Class . :C a owl:Class . :p a owl:ObjectProperty ."


def random_case(seed):
    rng = random.Random(seed)
    first, second = (f"{name}(?{rng.choice('xy')})" for name in rng.sample("ABC", 2))
    rest, steps = rng.choice(
        [(f"not {first}", [f"add {first}"]), (f"{first}, not {second}", [f"del {first}", f"add {second}"])]
    )
    steps = rng.sample([*steps, "del p(?x, ?y)"], 2)
    return "\n".join([DECLARED, *rng.sample(AXIOMS, 3)]), f"{rng.choice('AT')}:p(?x, ?y), {rest}", steps


def smallest_unmendable(turtle, body, steps):
    """By trying every A-Box of up to two facts about two individuals, and every subset of the steps, with `check`."""
    rules, known = owl_aic.parse_rules(f"{PREFIX} rule r {body} ."), {}

    def violations(facts):
        if facts not in known:
            text = " ".join(f":{a[2]} a :{a[0]} ." if len(a) == 4 else f":{a[2]} :p :{a[5]} ." for a in facts)
            report = owl_aic.check(Graph().parse(data=HEADER + turtle + text), rules, direct=True)
            found = {(short(v.bindings["x"]), short(v.bindings["y"])) for v in report.violations}
            known[facts] = None if report.clashes else found
        return known[facts]

    def mends(facts, violation, taken):
        ground = [step.replace("?x", violation[0]).replace("?y", violation[1]).split(" ", 1) for step in taken]
        added, removed = ({atom for verb, atom in ground if verb == wanted} for wanted in ("add", "del"))
        after = violations(facts - removed | added)
        return after is not None and violation not in after

    universe = [f"{c}({x})" for c in "ABC" for x in "ab"] + [f"p({x}, {y})" for x in "ab" for y in "ab"]
    for size in range(3):
        for facts in map(frozenset, itertools.combinations(universe, size)):
            for violation in violations(facts) or ():
                if not any(mends(facts, violation, taken) for taken in (steps[:1], steps[1:], steps)):
                    return size
    return None


@pytest.mark.parametrize("seed", range(8))
def test_the_pruned_search_misses_nothing_within_its_bound(lint, seed):
    turtle, body, steps = random_case(seed)
    verdict = lint(turtle, f"rule r {body} => {' | '.join(steps)} .", max_facts=2, max_individuals=2)
    found = verdict["counterexample"]
    assert (found and len(found["facts"])) == smallest_unmendable(turtle, body, steps)
