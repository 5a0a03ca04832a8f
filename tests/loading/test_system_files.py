import subprocess
import sys

import pytest

import owl_aic
from tests.support.cases import HEADER
from tests.support.systems import rules, violations

DB = '[contexts.db]\nkind = "sqlite"\npath = "data.sql"\n'
VIEW = '[contexts.view]\nkind = "asp"\npath = "view.lp"\n'


@pytest.fixture
def written(tmp_path):
    (tmp_path / "data.sql").write_text("CREATE TABLE p (x); INSERT INTO p VALUES ('a'), ('b');")
    (tmp_path / "view.lp").write_text("")
    (tmp_path / "bridges.aic").write_text("bridge view:r(?x) <= db:p(?x) .")
    (tmp_path / "rules.aic").write_text("rule r db:p(?x) .")

    def write(text, encoding="utf-8"):
        (tmp_path / "system.toml").write_bytes(text.encode(encoding))
        return tmp_path / "system.toml"

    return write


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")])
@pytest.mark.parametrize("key", ["p.x", '"p.x"'])
def test_a_system_file_is_read_however_it_was_saved(written, encoding, newline, key):
    text = f'version = 1\nbridges = ["bridges.aic"]\n{DB}iris = {{ {key} = "urn:{{}}" }}\n{VIEW}domain = ["<urn:a>"]\n'
    assert violations(written(text.replace("\n", newline), encoding), "rule r view:r(?x) .") == ["r urn:a"]


def test_an_ontology_may_have_a_schema(written, tmp_path):
    (tmp_path / "data.ttl").write_text(HEADER + ":a a :B .")
    (tmp_path / "schema.ttl").write_text(HEADER + ":B rdfs:subClassOf :C .")
    path = written('[contexts.uni]\nkind = "ontology"\npath = "data.ttl"\nschema = "schema.ttl"')
    assert violations(path, "rule r C(?x) .") == ["r a"]


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("", "at least one", None),
        ("version = 2\nnew = 1", "of version 1, not 2", 1),
        (f'bridge = "bridges.aic"\n{DB}', "unknown key `bridge`; did you mean `bridges`", 1),
        (f'{DB}bridges = "bridges.aic"', "belongs at the top", 4),
        (f"{DB}{VIEW}iris = {{}}", r"unknown key `iris` in \[contexts.view\]", 7),
        (DB + VIEW.replace("asp", "prolog"), "unknown kind 'prolog'", 5),
        (DB.replace("kind", "knd"), "did you mean `kind`", 2),
        ('[contexts.db]\nkind = "sqlite"', "needs a path", 1),
        (DB.replace("data", "date"), "there is no file .*date.sql", 3),
        (DB.replace('"data.sql"', "3"), "contexts.db.path must be a string", 3),
        (f'{DB}domain = "a"', "must be a list", 4),
        (DB.replace(".db", ".T"), "`T` is reserved", None),
        (f'{DB}iris.p.y = "urn:{{}}"', "no column `p.y`", None),
        ("[[contexts]]", "must be a table", 1),
        (f"{DB}kind", "not TOML", None),
        (f"{DB}= 1\n", "not TOML", 4),
    ],
)
def test_a_mistake_is_named_with_its_place(written, text, message, line):
    with pytest.raises(owl_aic.InputError, match=message) as caught:
        owl_aic.check(path := written(text))
    assert (caught.value.file, caught.value.line) == (str(path), line)


def test_rules_and_bridges_keep_to_their_files(written):
    with pytest.raises(owl_aic.InputError, match="have no rules"):
        owl_aic.check(written(f'bridges = "rules.aic"\n{DB}'))
    with pytest.raises(owl_aic.InputError, match="belongs in the `bridges` file"):
        owl_aic.check(written(DB + VIEW), rules("bridge view:r(?x) <= db:p(?x) ."))


def test_a_database_alone_loads_neither_the_reasoner_nor_clingo(written):
    code = f"""if True:
        import sys, psutil, owl_aic
        assert owl_aic.repair({str(written(DB))!r}, owl_aic.parse_rules("rule r db:p(?x) => del db:p(?x) .")).count == 1
        print(psutil.Process().children(), "clingo" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[] False\n"
