import pytest

import owl_aic
from tests.support.systems import ID, database, is_fast, ontology, repairs, rules, select, system, violations

PEOPLE = """CREATE TABLE person (id INTEGER PRIMARY KEY, email TEXT);
    INSERT INTO person VALUES (1, NULL), (2, NULL), (3, 'x'), (4, 'x');"""


def test_nulls_never_join(tmp_path):
    shared = "rule shared db:person(?a, ?e), db:person(?b, ?e), filter(?a < ?b) ."
    assert violations(system(db=database(tmp_path, PEOPLE)), shared) == ["shared 3 x 4"]


@pytest.mark.parametrize("direct", [False, True])
def test_nulls_can_be_matched_copied_and_written(tmp_path, direct):
    db = database(tmp_path, PEOPLE)
    text = """rule gone db:person(1, aic:null) => del db:person(1, aic:null) .
        rule moved db:person(2, ?e), filter(isBlank(?e)) => del db:person(2, ?e) & add db:person(7, ?e) .
        rule cleared db:person(3, "x") => del db:person(3, "x") & add db:person(3, aic:null) ."""
    assert violations(system(db=db), text, direct=direct) == ["cleared", "gone", "moved null"]
    owl_aic.repair(system(db=db), rules(text), direct=direct).best.apply()
    assert select(db.path, "SELECT * FROM person") == [(3, None), (4, "x"), (7, None)]


def test_values_match_as_rules_write_them(tmp_path):
    db = database(tmp_path, "CREATE TABLE t (v); INSERT INTO t VALUES (2.0), (1.5), ('2'), (x'0aff'), (-3)")
    for term in ("2", "1.50", '"2"', '"0AFF"^^xsd:hexBinary', "-3"):
        assert len(repairs(system(db=db), f"rule r db:t({term}) => del db:t({term}) .")[0].split()) == 1
    assert violations(system(db=db), "rule r db:t(1) .") == []


def test_templates_reach_foreign_keys_and_map_both_ways(tmp_path):
    sql = """CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE b (a INTEGER REFERENCES a); CREATE TABLE c (n TEXT);
        INSERT INTO a VALUES (7); INSERT INTO c VALUES ('é /1%');"""
    db = database(tmp_path, sql, iris={"a.id": ID, "c.n": ID})
    assert violations(system(db=db), "rule r db:c(?x) .") == ["r é%20%2F1%25"]
    owl_aic.repair(system(db=db), rules("rule r db:a(?x), not db:b(?x) => add db:b(?x) .")).best.apply()
    assert select(db.path, "SELECT * FROM b") == [(7,)]
    assert repairs(system(db=db), "rule r db:c(?x), not db:a(?x) => add db:a(?x) .") == []


def test_a_constant_is_read_as_its_column_needs(tmp_path):
    sql = "CREATE TABLE t (id, kind, day); INSERT INTO t VALUES ('new', 'B', '2020-01-02')"
    db = database(tmp_path, sql, iris={"t.id": ID}, datatypes={"t.day": "xsd:date"})
    both = system(db=db, uni=ontology(":B a owl:Class ."))
    assert violations(both, 'rule r db:t(new, B, "2020-01-02") . rule s db:t(:new, "B", ?day) .') == [
        "r",
        "s 2020-01-02",
    ]
    for args in ("<urn:new>, B", "new, :B"):
        with pytest.raises(owl_aic.RuleError, match="no IRI template there that fits"):
            violations(both, f"rule r db:t({args}, ?day) .")


def test_a_column_can_have_a_datatype(tmp_path):
    sql = "CREATE TABLE t (day TEXT, open INTEGER); INSERT INTO t VALUES ('2020-01-02', 1), ('2031-01-02', 1)"
    db = database(tmp_path, sql, datatypes={"t.day": "xsd:date", "t.open": "xsd:boolean"})
    text = """rule past db:t(?day, true), filter(?day < "2030-01-01"^^xsd:date)
        => del db:t(?day, true) & add db:t(?day, false) ."""
    owl_aic.repair(system(db=db), rules(text)).best.apply()
    assert select(db.path, "SELECT * FROM t") == [("2020-01-02", 0), ("2031-01-02", 1)]


VIEWS = """CREATE TABLE p (x); CREATE TABLE q (x); CREATE TABLE log (x);
    CREATE VIEW either AS SELECT x FROM p UNION SELECT x FROM q;
    CREATE VIEW r AS SELECT * FROM either;
    CREATE VIEW size AS SELECT count(*) FROM p;
    INSERT INTO p VALUES ('a'), ('b'); INSERT INTO q VALUES ('a');"""


def test_a_view_follows_its_tables(tmp_path):
    db = system(db=database(tmp_path, VIEWS))
    text = "rule r db:r(a) => del db:p(a) | del db:q(a) ."
    assert repairs(db, text) == ["-db:p(a) -db:q(a)"] and not is_fast(db, text)
    assert repairs(db, "rule r db:size(2), db:p(?x) => del db:p(?x) .") == ["-db:p(a)", "-db:p(b)"]


def test_a_view_of_tables_that_stay_as_they_are_is_fast(tmp_path):
    db, text = system(db=database(tmp_path, VIEWS)), "rule r db:r(?x), not db:log(?x) => add db:log(?x) ."
    assert repairs(db, text) == ["+db:log(a) +db:log(b)"] and is_fast(db, text)


@pytest.mark.parametrize(
    ("settings", "bridges", "text", "message"),
    [
        ({}, "", "rule r db:r(?x) => del db:r(?x) .", "db:r cannot be changed"),
        ({}, "bridge db:r(?x) <= db:log(?x) .", "", "no bridge can change it"),
        ({}, "", "rule r db:p(?x, ?y) .", "db:p takes 1 argument, not 2"),
        ({}, "", "rule r p(?x) .", "write the context"),
        ({"iris": {"p.y": ID}}, "", "", "no column `p.y`; did you mean `p.x`"),
        ({"iris": {"p.x": "http://example.org/"}}, "", "", "with one {}"),
        ({"datatypes": {"p.x": "date"}}, "", "", "not a datatype"),
    ],
)
def test_mistakes_are_errors(tmp_path, settings, bridges, text, message):
    with pytest.raises(owl_aic.InputError, match=message):
        violations(system(bridges, db=database(tmp_path, VIEWS, **settings)), text)


def test_a_file_that_is_no_database_is_an_error_and_none_is_made(tmp_path):
    (tmp_path / "text.db").write_text("CREATE TABLE t (x); -- " + "x" * 200)
    for name, message in (("text.db", "not a database"), ("missing.db", "no such database file")):
        with pytest.raises(owl_aic.InputError, match=message):
            owl_aic.check(system(db=owl_aic.Database(tmp_path / name)))
    assert not (tmp_path / "missing.db").exists()


@pytest.mark.parametrize("statement", ["ATTACH '{}' AS other; CREATE TABLE other.t (x);", "VACUUM INTO '{}';"])
def test_a_script_cannot_write_other_files(tmp_path, statement):
    (tmp_path / "a.sql").write_text(statement.format(tmp_path / "other.db"))
    with pytest.raises(owl_aic.InputError, match="authoriz"):
        owl_aic.check(system(db=owl_aic.Database(tmp_path / "a.sql")))
    assert not (tmp_path / "other.db").exists()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_mistake_in_a_script_has_its_line(tmp_path, newline):
    lines = [
        "CREATE TABLE t (x CHECK (x != 2)); -- it's; a table",
        "CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT ';'; END;",
        "/* and now */",
        "INSERT INTO t VALUES (2);",
    ]
    (tmp_path / "a.sql").write_bytes(newline.join(lines).encode())
    with pytest.raises(owl_aic.InputError, match="CHECK constraint failed") as caught:
        owl_aic.check(system(db=owl_aic.Database(tmp_path / "a.sql")))
    assert caught.value.line == 4


def test_a_script_that_never_ends_is_undecided(tmp_path):
    (tmp_path / "a.sql").write_text("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n;")
    assert owl_aic.check(system(db=owl_aic.Database(tmp_path / "a.sql")), timeout=0.2).status == "undecided"
