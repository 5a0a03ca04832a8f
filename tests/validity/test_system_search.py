from pathlib import Path

import pytest

import owl_aic
from tests.support.systems import ID, database, ontology, program, rules, select, system

REGISTRAR = Path(__file__).parents[2] / "ontologies" / "registrar"
VIEW = "bridge view:r(?x) <= db:p(?x) . bridge view:r(?x) <= db:q(?x) ."
SCHOOL = """
    CREATE TABLE student (id INTEGER PRIMARY KEY, name TEXT NOT NULL, year INTEGER CHECK (year BETWEEN 2000 AND 2100));
    CREATE TABLE takes (
        student INTEGER NOT NULL REFERENCES student, course TEXT NOT NULL,
        "how" TEXT NOT NULL CHECK ("how" IN ('web', 'campus')), PRIMARY KEY (student, course));
"""


def lint(source, text, **options):
    """The lines of the counterexample to the one rule, and the rest of what is said of it."""
    report = owl_aic.lint(source, rules(text), **options)
    [verdict] = report.to_dict()["rules"]
    assert not verdict["error"]
    return [line for found in report.counterexamples.values() for line in found.splitlines()], verdict


@pytest.mark.parametrize("direct", [False, True])
def test_a_view_needs_a_deletion_for_each_of_its_sources(tmp_path, direct):
    db = database(tmp_path, "CREATE TABLE p (x); CREATE TABLE q (x); INSERT INTO p VALUES ('own');")
    source = system(VIEW, db=db, view=program())
    assert lint(source, "rule r view:r(a) => del db:p(a) .", direct=direct)[0] == ['db:q("a")']
    found, verdict = lint(source, "rule r view:r(?x) => del db:p(?x) | del db:q(?x) .", direct=direct)
    assert (found, verdict["idle_actions"], verdict["bound"]["facts"]) == ([], [], 6)
    assert not lint(source, "rule r view:r(a) => del db:p(a) .", direct=direct, assertable="db:p")[0]
    assert select(db.path, "SELECT * FROM p") == [("own",)]


def test_a_view_in_sql_is_followed_to_its_tables_and_constants(tmp_path):
    sql = "CREATE TABLE p (x INT); CREATE TABLE q (x INT); CREATE VIEW r AS SELECT x FROM p UNION SELECT x FROM q "
    source = system(db=database(tmp_path, sql + "WHERE x > 70;"))
    assert lint(source, "rule r db:r(?x) => del db:p(?x) .")[0] == ["db:q(71)"]


def test_a_variant_keeps_the_checks_and_foreign_keys_of_an_empty_database(tmp_path):
    source = system(db=database(tmp_path, SCHOOL))
    found, verdict = lint(source, 'rule r db:takes(?s, ?c, "web") => add db:takes(?s, ?c, "campus") .')
    assert [line.partition(",")[0] for line in found] == ["db:student(1", "db:takes(1"]
    assert verdict["counterexample"]["actions"][0]["outcome"] == "makes it inconsistent"
    change = 'rule r db:takes(?s, ?c, "web") => del db:takes(?s, ?c, "web") & add db:takes(?s, ?c, "{}") .'
    assert not lint(source, change.format("campus"))[0]
    assert "cannot be stored" in lint(source, change.format("post"))[1]["counterexample"]["actions"][0]["outcome"]


def test_a_null_can_be_the_counterexample(tmp_path):
    source = system(db=database(tmp_path, "CREATE TABLE draft (x TEXT); CREATE TABLE final (x TEXT NOT NULL);"))
    assert lint(source, "rule r db:draft(?x), not db:final(?x) => add db:final(?x) .")[0] == ["db:draft(aic:null)"]


def test_a_rule_that_a_key_makes_needless_is_said_to_be_untested(tmp_path):
    rule = "rule r db:student(?s, ?a, ?y), db:student(?s, ?b, ?z), filter(?a != ?b) => del db:student(?s, ?a, ?y) ."
    verdict = lint(system(db=database(tmp_path, SCHOOL)), rule)[1]
    assert "no variant within the bound violates the rule" in verdict["warnings"][0]


def test_a_fact_of_the_ontology_can_undo_the_deletion_of_a_row(tmp_path):
    db = database(tmp_path, "CREATE TABLE staff (id TEXT);", iris={"staff.id": ID})
    classes = ":Staff a owl:Class . :Dean rdfs:subClassOf :Staff . :Paid a owl:Class ."
    source = system("bridge T:Staff(?x) <= db:staff(?x) .", db=db, people=ontology(classes))
    rule = "rule r T:Staff(?x), not T:Paid(?x) => del db:staff(?x)"
    assert lint(source, rule + " | del Staff(?x) .")[0] == [":Dean(:i1)"]
    assert not lint(source, rule + " .", assertable=["db:staff", "Paid"])[0]
    assert lint(source, rule + " | add Paid(?x) | add Dean(?x) .")[1]["idle_actions"] == ["add Dean(?x)"]


def test_two_ontologies():
    one, other = ontology(":B rdfs:subClassOf :C ."), ontology(":D a owl:Class .")
    source = system("bridge two.T:D(?x) <= one.T:C(?x) .", one=one, two=other)
    [fact] = lint(source, "rule r two.T:D(?x) => one.A:del C(?x) | two.A:del D(?x) .")[0]
    assert fact.startswith("one.A::B(")


def test_weak_satisfaction_asks_for_one_equilibrium(tmp_path):
    choice = program("day(X) :- r(X), not night(X). night(X) :- r(X), not day(X).")
    source = system(VIEW, db=database(tmp_path, "CREATE TABLE p (x); CREATE TABLE q (x);"), view=choice)
    rule = "rule r view:night(?x) => del db:p(?x) ."
    assert lint(source, rule)[0]
    assert not lint(source, rule, satisfaction="weak")[0]


class Rooms(owl_aic.Context):
    def __init__(self):
        self.predicates = {"room": 1}
        self.operations = {"renumber": lambda facts, n: owl_aic.Change(remove=[("room", n)] * (len(facts) == 1))}

    def facts(self):
        return [("room", 13)]

    def belief_sets(self, facts):
        return [facts]


def test_an_operation_of_a_context_sees_the_variant():
    found, verdict = lint(system(inn=Rooms()), "rule r inn:room(13) => inn:renumber(13) .")
    assert len(found) == 2
    assert verdict["idle_actions"] == []


def test_a_table_for_which_no_row_can_be_made_up_is_undecided(tmp_path):
    source = system(db=database(tmp_path, "CREATE TABLE p (x TEXT NOT NULL CHECK (length(x) = 11));"))
    report = owl_aic.lint(source, rules("rule r db:p(?x) => del db:p(?x) ."))
    assert report.status == "undecided"
    assert str(report).startswith("the system: ")


def test_an_unknown_table_cannot_be_assertable(tmp_path):
    with pytest.raises(owl_aic.InputError, match="did you mean `db:takes`"):
        lint(system(db=database(tmp_path, SCHOOL)), "rule r db:takes(?s, ?c, ?h) .", assertable="db:take")


def test_the_registrar_rules():
    report = owl_aic.lint(REGISTRAR / "system.toml", REGISTRAR / "rules.aic")
    assert (report.status, report.warnings) == ("no counterexample", [])
    assert [rule["bound"]["facts"] >= 6 for rule in report.to_dict()["rules"]] == [True] * 3
