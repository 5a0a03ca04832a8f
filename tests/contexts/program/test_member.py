import pytest

import owl_aic
from owl_aic.contexts.program import member
from tests.support.systems import ID, database, equilibria, is_fast, program, repairs, system, violations


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(a) ; p(b).", ["v:p(a)", "v:p(b)"]),
        ("p(a) :- not p(a).", []),
        ("% an old line end\rp(a).", ["v:p(a)"]),
        ("p(a). q(b). #show q/1. #show p(c).", ["v:p(a)"]),
        ("1 { p(a; b; c) } 1. #minimize { 1 : p(a) }.", ["v:p(b)", "v:p(c)"]),
    ],
)
def test_its_belief_sets_are_its_answer_sets(text, expected):
    assert equilibria(system(v=program(text)), "v:p") == expected


@pytest.mark.parametrize("direct", [False, True])
def test_every_value_passes_through_unchanged(tmp_path, direct):
    values = "('a'), ('A b'), ('not'), (''), (7), (1e12), (0.5), (x'00'), (NULL), ('é\"'), ('a' || char(0))"
    db = database(tmp_path, f"CREATE TABLE t (v); INSERT INTO t VALUES {values}")
    both = system("bridge v:p(?x) <= db:t(?x) .", db=db, v=program("q(X) :- p(X)."))
    assert violations(both, "rule lost db:t(?x), not v:q(?x) . rule new v:q(?x), not db:t(?x) .", direct=direct) == []


@pytest.mark.parametrize("direct", [False, True])
def test_a_program_names_strings_numbers_and_iris(tmp_path, direct):
    db = database(tmp_path, "CREATE TABLE t (a, b, c, d); INSERT INTO t VALUES ('x', 'x', 3, 'i')", iris={"t.d": ID})
    text = 'found :- t(x, "x", 3, iri("http://example.org/i")).'
    both = system("bridge v:t(?a, ?b, ?c, ?d) <= db:t(?a, ?b, ?c, ?d) .", db=db, v=program(text))
    assert violations(both, "rule r v:found .", direct=direct) == ["r"]


def test_computed_values_and_classical_negation_reach_the_rules():
    text = "n(1..3). total(S) :- S = #sum { N : n(N) }. -even(f(1))."
    found = violations(system(v=program(text)), "rule a v:total(?n) . rule b v:'-even'(?x) .")
    assert found == ["a 6", "b f(1)"]


@pytest.mark.parametrize(
    ("text", "fast"),
    [
        ("path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z). % comment", True),
        ("path(X, Y) :- edge(X, Y), X != Y. path(X, Z) :- path(X, Y), edge(Y, Z), edge(_, _).", True),
        ("path(X, Y) :- edge(X, Y), not no. path(X, Z) :- path(X, Y), edge(Y, Z).", False),
        ("#const c = 9. path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z).", False),
    ],
)
def test_a_datalog_program_is_fast(tmp_path, text, fast):
    db = database(tmp_path, "CREATE TABLE edge (a, b); INSERT INTO edge VALUES (1, 2), (2, 1), (2, 3)")
    both = system("bridge v:edge(?a, ?b) <= db:edge(?a, ?b) .", db=db, v=program(text))
    rule = "rule loop db:edge(?a, ?b), v:path(?b, ?a) => del db:edge(?a, ?b) ."
    assert (repairs(both, rule), is_fast(both, rule)) == (["-db:edge(1,2)", "-db:edge(2,1)"], fast)


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("p(a).\np(b) q.", "syntax error", 2),
        ("\n\np(X) :- not q(X).", "unsafe", 3),
        ('% é\np("é").\np(é).', "unexpected character 'é'", 3),
        ('p("#include").\n#include "other.lp".', "#include is not allowed", 2),
        ("#script (python)\nprint(1)\n#end.", "#script is not allowed", 1),
    ],
)
def test_a_mistake_has_its_place(tmp_path, text, message, line):
    (tmp_path / "view.lp").write_text(text, encoding="utf-8")
    with pytest.raises(owl_aic.InputError, match=message) as caught:
        owl_aic.check(system(v=owl_aic.Program(tmp_path / "view.lp")))
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "view.lp"), line)


def test_only_a_bridge_changes_a_program_and_only_by_adding():
    with pytest.raises(owl_aic.RuleError, match="v:p cannot be changed"):
        violations(system(v=program("p(a).")), "rule r v:p(a) => del v:p(a) .")
    with pytest.raises(owl_aic.RuleError, match="a bridge can only add"):
        owl_aic.check(system("bridge del v:p(a) <= v:q .", v=program("p(a). q.")))


def test_grounding_that_never_ends_is_undecided(monkeypatch):
    monkeypatch.setattr(member, "MOST_GROUND_RULES", 1000)
    report = owl_aic.check(system(v=program("n(0). n(X + 1) :- n(X).")))
    assert report.status == "undecided" and "1,000 ground rules" in report.error


def test_a_search_that_takes_too_long_is_undecided():
    pigeons = "1 { in(P, 1..14) } 1 :- P = 1..15. :- in(P, H), in(Q, H), P < Q."
    assert owl_aic.check(system(v=program(pigeons)), timeout=0.3).status == "undecided"
