import pytest

import owl_aic
from tests.support.systems import ID, clashes, database, ontology, program, repairs, rules, system, violations

both = pytest.mark.parametrize("direct", [False, True])

P = "CREATE TABLE p (x); CREATE TABLE q (x); INSERT INTO p VALUES ('a'); INSERT INTO q VALUES ('a');"
IRIS = {"p.x": ID, "q.x": ID}


@both
def test_the_papers_view_needs_both_deletions(tmp_path, direct):
    view = system("bridge I:r(?x) <= E:p(?x) . bridge I:r(?x) <= E:q(?x) .", E=database(tmp_path, P), I=program())
    assert repairs(view, "rule no_a I:r(a) => E:del p(a) | E:del q(a) .", direct=direct) == ["-E:p(a) -E:q(a)"]


def test_two_equilibria_hold_weakly_and_fail_strongly(tmp_path):
    choice = system("bridge v:p(?x) <= db:p(?x) .", db=database(tmp_path, P), v=program("in(X) ; out(X) :- p(X)."))
    text = "rule never_out v:out(?x) => del db:p(?x) ."
    assert owl_aic.check(choice, rules(text), satisfaction="weak").ok
    assert violations(choice, text) == ["never_out a"]
    assert (repairs(choice, text, satisfaction="weak"), repairs(choice, text)) == ([""], ["-db:p(a)"])


def test_weak_satisfaction_can_fail_with_no_rule_violated_in_every_equilibrium(tmp_path):
    bridges = "bridge v:p <= db:p(a) . bridge v:q <= db:q(a) ."
    choice = system(bridges, db=database(tmp_path, P), v=program("left ; right. x :- left, p. y :- right, q."))
    text = "rule no_x v:x => del db:p(a) . rule no_y v:y => del db:q(a) ."
    assert violations(choice, text, satisfaction="weak") == ["no_x", "no_y"]
    assert repairs(choice, text, satisfaction="weak") == ["-db:p(a)", "-db:q(a)"]
    assert repairs(choice, text) == ["-db:p(a) -db:q(a)"]


def test_a_repair_must_leave_an_equilibrium(tmp_path):
    needy = system("bridge v:p <= db:p(a) .", db=database(tmp_path, P), v=program(":- not p."))
    assert repairs(needy, "rule r db:p(?x), db:q(?x) => del db:p(?x) | del db:q(?x) .") == ["-db:q(a)"]


def test_rules_on_tables_still_repair_a_system_with_no_equilibrium(tmp_path):
    odd = system("bridge v:p <= db:p(a) .", db=database(tmp_path, P), v=program("x :- p, not x."))
    assert clashes(odd) == [[]] and repairs(odd, "") == []
    assert "the system has no equilibrium" in (text := str(owl_aic.check(odd))) and "T-Box" not in text
    assert repairs(odd, "rule r db:p(?x) => del db:p(?x) .") == ["-db:p(a)"]


@both
@pytest.mark.parametrize("beside", ["", "x ; y."])
def test_a_clash_has_the_rows_behind_it(tmp_path, beside, direct):
    graph = ontology(":B owl:disjointWith :C . :a a :C .")
    whole = system("bridge T:B(?x) <= db:p(?x) .", db=database(tmp_path, P, iris=IRIS), uni=graph, v=program(beside))
    assert clashes(whole, direct=direct) == [["C(a)", "db:p(a)"]]
    assert repairs(whole, "", direct=direct) == ["-C(a)", "-db:p(a)"]


@both
def test_what_is_bridged_into_t_is_not_asserted(tmp_path, direct):
    graph = ontology(":B rdfs:subClassOf :D . :C rdfs:subClassOf :D .")
    whole = system(
        "bridge T:B(?x) <= db:p(?x) . bridge C(?x) <= db:q(?x) .", db=database(tmp_path, P, iris=IRIS), uni=graph
    )
    text = "rule b A:B(?x) . rule c uni.A:C(?x) . rule d uni.T:D(?x), B(?x) ."
    assert violations(whole, text, direct=direct) == ["c a", "d a"]


@both
def test_a_bridge_skips_nulls_and_warns_of_what_is_no_fact(tmp_path, direct):
    db = database(tmp_path, P + "INSERT INTO p VALUES (NULL);", iris={"p.x": ID})
    whole = system(
        "bridge T:B(?x) <= db:p(?x) .\nbridge T:B(?x) <= db:q(?x) .", db=db, uni=ontology(":B a owl:Class .")
    )
    for result in (run(whole, rules("rule r T:B(?x) ."), direct=direct) for run in (owl_aic.check, owl_aic.repair)):
        (warning,) = [warning for warning in result.warnings if "leaves out" in warning]
        assert '("a")' in warning and "its subject is a literal" in warning
    assert violations(whole, "rule r T:B(?x) .", direct=direct) == ["r a"]


@both
def test_values_match_across_contexts_and_sparql_sees_what_is_bridged(tmp_path, direct):
    db = database(tmp_path, "CREATE TABLE t (x, n); INSERT INTO t VALUES ('a', 7), ('b', 8)", iris={"t.x": ID})
    graph = ontology(':a :age "07"^^xsd:int . :size a owl:DatatypeProperty .')
    whole = system("bridge T:size(?x, ?n) <= db:t(?x, ?n) .", db=db, uni=graph)
    assert violations(whole, "rule r db:t(?x, ?n), not A:age(?x, ?n) .", direct=direct) == ["r b 8"]
    text = "rule r sparql { SELECT (COUNT(?p) AS ?n) { :b ?p 8 } }, filter(?n > 0) => del db:t(:b, 8) ."
    assert repairs(whole, text, direct=direct) == ["-db:t(b,8)"]


def test_two_ontologies_are_told_apart_by_name():
    one = ontology(':B rdfs:subClassOf :C . :a a :B ; :age "07"^^xsd:int .')
    other = ontology(
        ":D rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :B ] . :b :age 7 ."
    )
    whole = system("bridge two.T:D(?x) <= one.T:C(?x) .", one=one, two=other)
    text = """rule r two.T:(r some B)(?x), one.A:age(?x, ?n), two.A:age(?y, ?n)
        => del one.A:B(?x) & del two.A:age(?y, ?n) ."""
    assert violations(whole, "rule r two.T:C(?x) .") == []
    assert len(repairs(whole, text)) == 1
    owl_aic.repair(whole, rules(text)).best.apply()
    assert violations(whole, "rule one one.A:B(?x) . rule two two.A:age(?x, ?n) .", allow_unknown=True) == []
    with pytest.raises(owl_aic.RuleError, match=r"one of: one\.A, one\.T, two\.A, two\.T"):
        violations(whole, "rule r C(?x) .")
