from typing import ClassVar

import pytest

import owl_aic
from tests.support.cases import HEADER
from tests.support.systems import database, execute, rules, select, system

TABLE = "CREATE TABLE t (x); INSERT INTO t VALUES (1);"
EVERYWHERE = rules("rule a one:t(1) => del one:t(1) . rule b two:t(1) => del two:t(1) . rule c A:B(?x) => del B(?x) .")


@pytest.fixture
def contexts(tmp_path):
    (tmp_path / "data.ttl").write_text(HEADER + ":B a owl:Class .\n:a a :B . # kept\n")
    return {"one": database(tmp_path, TABLE), "two": database(tmp_path, TABLE), "uni": tmp_path / "data.ttl"}


def changed(contexts):
    databases = [name for name in ("one", "two") if (1,) not in select(contexts[name].path, "SELECT * FROM t")]
    return databases + ["uni"] * (":a a :B" not in contexts["uni"].read_text())


def test_every_context_is_changed_where_it_is(contexts):
    owl_aic.repair(system(**contexts), EVERYWHERE).best.apply()
    assert changed(contexts) == ["one", "two", "uni"] and owl_aic.check(system(**contexts), EVERYWHERE).ok


@pytest.mark.parametrize("spoiled", ["one", "two", "uni"])
def test_if_one_context_cannot_be_written_none_is(contexts, spoiled):
    plan = owl_aic.repair(system(**contexts), EVERYWHERE)
    if spoiled == "uni":
        contexts["uni"].write_text(contexts["uni"].read_text() + ":b a :B .")
    else:
        execute(contexts[spoiled].path, "INSERT INTO t VALUES (2)")
    with pytest.raises(owl_aic.WriteError, match="no context was changed"):
        plan.best.apply()
    assert changed(contexts) == []


class Flag(owl_aic.Context):
    predicates: ClassVar = {"up": 0}

    def facts(self):
        return [("up",)]

    def belief_sets(self, facts):
        return [facts]


class Lowered(Flag):
    def apply(self, add, remove):
        self.removed = remove


def test_the_message_says_what_was_changed_if_that_cannot_be_undone(contexts):
    flag, text = Lowered(), EVERYWHERE + rules("rule d flag:up => del flag:up .")
    plan = owl_aic.repair(system(flag=flag, **contexts), text)
    contexts["uni"].write_text(contexts["uni"].read_text() + ":b a :B .")
    with pytest.raises(owl_aic.WriteError, match="changed: flag; not changed: uni, one, two"):
        plan.best.apply()
    assert flag.removed == {("up",)} and changed(contexts) == []
    with pytest.raises(owl_aic.WriteError, match=r"has no apply\(\) method \(no context was changed"):
        owl_aic.repair(system(flag=Flag(), **contexts), text).best.apply()


def test_one_file_holds_the_repair_of_one_context(contexts, tmp_path):
    whole = system(**contexts)
    owl_aic.repair(whole, EVERYWHERE[2:]).best.save(tmp_path / "out.ttl")
    assert "# kept" in (text := (tmp_path / "out.ttl").read_text()) and ":a a :B" not in text
    with pytest.raises(owl_aic.WriteError, match="just one database or ontology"):
        owl_aic.repair(whole, EVERYWHERE).best.save(tmp_path / "out.db")
    with pytest.raises(owl_aic.WriteError, match="read-only input"):
        owl_aic.repair(whole, EVERYWHERE[:1]).best.save(contexts["two"].path)
    assert changed(contexts) == []


def test_verifying_refuses_a_change_that_leaves_a_violation(contexts, tmp_path):
    best = owl_aic.repair(system(**contexts), EVERYWHERE[:1]).best
    best._change = best._change._replace(remove=frozenset())
    with pytest.raises(owl_aic.WriteError, match="would violate a"):
        best.save(tmp_path / "out.db", verify=True)
    assert not (tmp_path / "out.db").exists()
