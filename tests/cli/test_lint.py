import json

import pytest

WEB = ":webEnrolled rdfs:subPropertyOf :enrolled . :student a owl:Class ."
BODY = "rule r T:enrolled(?c, ?s), not T:student(?s)"


def test_a_counterexample_fails_the_run(run, case):
    code, out, _ = run("lint", *case(WEB, f"{BODY} => del enrolled(?c, ?s) ."))
    assert code == 1
    assert "    :i1 :webEnrolled :i2 .\n" in out
    assert "`del enrolled(?c, ?s)` changes nothing" in out


@pytest.mark.parametrize("kind", ["text", "json"])
def test_warnings_alone_do_not_and_nothing_is_called_valid(run, case, kind):
    code, out, _ = run("lint", *case(WEB, f"{BODY} => add student(?s) | del student(?c) ."), "--format", kind)
    assert code == 0
    assert "del student(?c)" in out
    assert "valid" not in out.lower()


def test_the_flags_set_the_bound(run, case):
    flags = "--assertable", "enrolled, <http://example.org/student>", "--max-facts", 3, "--max-individuals", 2
    code, out, _ = run("lint", *case(WEB, f"{BODY} => del enrolled(?c, ?s) ."), *flags, "--format", "json")
    bound = json.loads(out)["rules"][0]["bound"]
    assert (code, bound["facts"], bound["individuals"], len(bound["predicates"])) == (0, 3, 2, 2)


def test_the_time_limit_is_exit_code_3(run, case):
    arguments = case(WEB, f"{BODY} => add student(?s) .")
    code, out, _ = run("lint", *arguments, "--direct", "--max-facts", 30, "--max-individuals", 6, "--timeout", 0.3)
    assert (code, "r: undecided" in out) == (3, True)


def test_rules_are_needed(run, case):
    assert run("lint", case(WEB)[0]).code == 2
