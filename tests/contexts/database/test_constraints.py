import pytest

import owl_aic
from tests.support.systems import database, is_fast, repairs, rules, select, system

both = pytest.mark.parametrize("direct", [False, True])


@both
@pytest.mark.parametrize(
    ("column", "value", "allowed"),
    [
        ("v TEXT NOT NULL", "aic:null", False),
        ("v INTEGER CHECK (v > 0)", "0", False),
        ("v INTEGER CHECK (v > 0)", "1", True),
        ("v INTEGER", '"5"', False),  # it would be stored as the number
        ("v INTEGER PRIMARY KEY", "aic:null", False),
        ("v INTEGER", str(2**70 + 1), False),
    ],
)
def test_a_row_that_the_table_would_not_hold_is_not_offered(tmp_path, column, value, allowed, direct):
    db = system(db=database(tmp_path, f"CREATE TABLE t ({column})"))
    assert bool(repairs(db, f"rule r not db:t(?v) => add db:t({value}) .", direct=direct)) == allowed


@both
@pytest.mark.parametrize(
    ("table", "new", "allowed", "fast"),
    [
        ("t (k INTEGER PRIMARY KEY, v)", "1, new", False, True),
        ("t (k, v, PRIMARY KEY (k)) WITHOUT ROWID", "1.0, new", False, True),
        ("t (k, v UNIQUE ON CONFLICT REPLACE)", "2, old", False, True),
        ("t (k, v UNIQUE COLLATE NOCASE)", "2, OLD", False, True),
        ("t (k, v UNIQUE)", "2, OLD", True, True),
        ("t (k, v, UNIQUE (k, v))", "1, new", True, True),
        ("t (k, v); CREATE UNIQUE INDEX i ON t (k) WHERE v != 'new'", "1, new", True, False),
        ("t (k, v); CREATE UNIQUE INDEX i ON t (length(v))", "2, new", False, False),
    ],
)
def test_a_repair_keeps_unique_keys(tmp_path, table, new, allowed, fast, direct):
    db = system(db=database(tmp_path, f"CREATE TABLE {table}; INSERT INTO t VALUES (1, 'old')"))
    text = f"rule r not db:t({new}) => add db:t({new}) ."
    assert (bool(repairs(db, text, direct=direct)), is_fast(db, text)) == (allowed, fast)


@both
def test_two_additions_with_one_key_are_one_conflict(tmp_path, direct):
    sql = "CREATE TABLE wants (who); CREATE TABLE seat (who, seat UNIQUE); INSERT INTO wants VALUES ('a'), ('b')"
    text = "rule r db:wants(?x), not db:seat(?x, ?s) => add db:seat(?x, 1) | add db:seat(?x, aic:null) ."
    assert repairs(system(db=database(tmp_path, sql)), text, direct=direct) == [
        "+db:seat(a,1) +db:seat(b,null)",
        "+db:seat(a,null) +db:seat(b,1)",
        "+db:seat(a,null) +db:seat(b,null)",
    ]


def family(folder, on_delete):
    return database(
        folder,
        f"""CREATE TABLE parent (id PRIMARY KEY, name);
        CREATE TABLE child (id PRIMARY KEY, parent REFERENCES Parent ON DELETE {on_delete});
        CREATE TABLE toy (child REFERENCES child (id) ON DELETE CASCADE);
        INSERT INTO parent VALUES (1, 'x'); INSERT INTO child VALUES ('c', 1), ('d', NULL), ('e', 9);
        INSERT INTO toy VALUES ('c');""",
    )


DELETE = "rule r db:parent(1, x) => del db:parent(1, x) ."


@both
@pytest.mark.parametrize(
    ("on_delete", "expected"),
    [
        ("NO ACTION", []),
        ("CASCADE", ["-db:child(c,1) -db:parent(1,x) -db:toy(c)"]),
        ("SET NULL", ["+db:child(c,null) -db:child(c,1) -db:parent(1,x)"]),
    ],
)
def test_a_repair_keeps_foreign_keys(tmp_path, on_delete, expected, direct):
    assert repairs(system(db=family(tmp_path, on_delete)), DELETE, direct=direct) == expected


def test_a_new_row_needs_its_parent(tmp_path):
    text = "rule r not db:child(f, ?p) => add db:child(f, 1) | add db:child(f, 2) ."
    assert repairs(system(db=family(tmp_path, "CASCADE")), text) == ["+db:child(f,1)"]


def test_a_key_that_is_broken_already_is_a_warning(tmp_path):
    report = owl_aic.check(system(db=family(tmp_path, "CASCADE")), rules(DELETE))
    assert [violation.rule for violation in report.violations] == ["r"]
    assert "1 of the rows of db:child refer to no row of parent" in report.warnings[0]


def test_changing_a_row_does_not_cascade(tmp_path):
    db = family(tmp_path, "CASCADE")
    renamed = rules("rule r db:parent(1, x) => del db:parent(1, x) & add db:parent(1, y) .")
    owl_aic.repair(system(db=db), renamed).best.apply()
    assert select(db.path, "SELECT name, child FROM parent, toy") == [("y", "c")]
