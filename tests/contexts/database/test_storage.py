import sqlite3
from contextlib import closing

import pytest

import owl_aic
from owl_aic.contexts.database import opening
from tests.support.systems import database, execute, rules, select, system

TABLES = "CREATE TABLE t (x); CREATE TABLE u (x); CREATE TABLE log (x); INSERT INTO t VALUES (1), (1), (2);"
MOVE = rules("rule r db:t(1) => del db:t(1) & add db:u(1) .")


def plan_for(db, text=MOVE):
    return owl_aic.repair(system(db=db), text)


def contents(path):
    return select(path, "SELECT 't', x FROM t UNION ALL SELECT 'u', x FROM u")


def script(folder, sql):
    (folder / "data.sql").write_text(sql, encoding="utf-8")
    return owl_aic.Database(folder / "data.sql")


def test_every_copy_of_a_row_goes(tmp_path):
    plan_for(db := database(tmp_path, TABLES)).best.apply()
    assert contents(db.path) == [("t", 2), ("u", 1)]


@pytest.mark.parametrize("make", [database, script])
@pytest.mark.parametrize("ending", ["", ', PRIMARY KEY (rowid, "a""b")) WITHOUT ROWID --'])
def test_names_and_values_are_never_taken_for_sql(tmp_path, make, ending):
    sql = f'''CREATE TABLE "order; --""" (rowid, "a""b" COLLATE NOCASE{ending})\n;
        INSERT INTO "order; --""" VALUES (1, 'x''); DROP TABLE t; --'), (2, 'X''); DROP TABLE t; --');'''
    text = """rule r db:'order; --"'(1, ?v) => del db:'order; --"'(1, ?v) & add db:'order; --"'(3, ?v) ."""
    plan_for(db := make(tmp_path, sql), rules(text)).best.apply()
    found = owl_aic.check(system(db=db), rules("""rule r db:'order; --"'(?k, ?v) .""")).violations
    assert [(int(v.bindings["k"]), str(v.bindings["v"])[:4]) for v in found] == [(2, "X');"), (3, "x');")]


@pytest.mark.parametrize("meanwhile", ["INSERT INTO t VALUES (3)", "INSERT INTO u VALUES (5)", "ALTER TABLE t ADD y"])
def test_it_refuses_if_the_rows_changed_meanwhile(tmp_path, meanwhile):
    plan = plan_for(db := database(tmp_path, TABLES))
    execute(db.path, meanwhile)
    before = contents(db.path)
    with pytest.raises(owl_aic.WriteError, match=r"has changed since it was read.*no context was changed"):
        plan.best.apply()
    assert contents(db.path) == before


def test_tables_that_the_repair_does_not_rest_on_may_change(tmp_path):
    audited = TABLES + "CREATE TRIGGER audit AFTER INSERT ON u BEGIN INSERT INTO log VALUES (new.x); END;"
    plan = plan_for(db := database(tmp_path, audited))
    execute(db.path, "INSERT INTO log VALUES (0)")
    plan.best.apply()
    assert select(db.path, "SELECT * FROM log") == [(0,), (1,)]


@pytest.mark.parametrize(
    ("action", "message"), [("DELETE FROM t", "a trigger would leave"), ("SELECT raise(FAIL, 'closed')", "closed")]
)
def test_it_is_one_transaction(tmp_path, action, message):
    db = database(tmp_path, f"{TABLES} CREATE TRIGGER meddle AFTER INSERT ON u BEGIN {action}; END;")
    with pytest.raises(owl_aic.WriteError, match=message):
        plan_for(db).best.apply()
    assert contents(db.path) == [("t", 1), ("t", 1), ("t", 2)]


def test_a_database_in_use_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "_SECONDS_FOR_A_LOCK", 0.01)
    plan = plan_for(db := database(tmp_path, TABLES))
    with closing(sqlite3.connect(db.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(owl_aic.WriteError, match=r"database is locked .no context was changed"):
            plan.best.apply()
        with pytest.raises(owl_aic.InputError, match="database is locked"):
            plan_for(db)


def test_rows_still_in_the_write_ahead_log_are_read(tmp_path):
    with closing(sqlite3.connect(tmp_path / "wal.db")) as writer:
        writer.executescript("PRAGMA journal_mode = WAL;" + TABLES)
        plan_for(owl_aic.Database(tmp_path / "wal.db")).best.apply()
        assert writer.execute("SELECT * FROM u").fetchall() == [(1,)]


def test_a_script_keeps_its_text(tmp_path):
    text = "\ufeffPRAGMA foreign_keys = ON;\r\n" + TABLES.removesuffix(";") + " -- no semicolon"
    (tmp_path / "data.sql").write_bytes(text.encode())
    db = owl_aic.Database(tmp_path / "data.sql")
    plan = plan_for(db)
    plan.best.apply()
    after = db.path.read_bytes()
    assert after.startswith(text.encode()) and after.count(b"\n") == after.count(b"\r\n")
    assert plan_for(db).status == "ok"
    with pytest.raises(owl_aic.WriteError, match="has changed since it was read"):
        plan.best.apply()


@pytest.mark.parametrize("make", [database, script])
@pytest.mark.parametrize("name", ["out.db", "out.sql"])
def test_a_copy_is_a_database_or_a_script_by_its_name(tmp_path, make, name):
    db = make(tmp_path, TABLES)
    before = db.path.read_bytes()
    plan_for(db).best.save(tmp_path / name, verify=True)
    assert db.path.read_bytes() == before
    assert plan_for(owl_aic.Database(tmp_path / name), rules("rule a db:t(1) . rule b not db:u(1) .")).status == "ok"
