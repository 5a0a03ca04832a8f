import gzip
import io
import json
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pyoxigraph
import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

from tests.support.cases import EX, HEADER

DATA = """:a a :Both, :Extra .
:b :p :c ; :q :c .
:d :p :e ; :q :e .
"""
RULES = """rule forced A:Both(?x), A:Extra(?x) => del Extra(?x) .
rule either A:p(?x, ?y), A:q(?x, ?y) => del p(?x, ?y) | del q(?x, ?y) .
"""
STUCK = "rule stuck A:Both(?x) ."
ANNOTATED = """[] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty rdf:type ; owl:annotatedTarget :Extra ;
    rdfs:comment "from the 2019 import" .
"""


def has(path, turtle):
    return isomorphic(Graph().parse(path, format="turtle"), Graph().parse(data=HEADER + turtle, format="turtle"))


def choice_ids(run, arguments):
    conflicts = json.loads(run("repair", *arguments, "--format", "json").out)["conflicts"]
    return [conflict["id"] for conflict in conflicts if len(conflict["repairs"]) > 1]


def test_the_plan_sets_forced_changes_apart_and_writes_nothing(run, case):
    code, out, err = run("repair", *case(DATA, RULES))
    summary, forced, choices = out.split("\n\n")
    assert (code, err) == (0, "")
    assert summary.splitlines() == [
        "ontology.ttl: 3 conflicts, 4 grounded repairs",
        "The best repair costs 3 (proved least), adds 0 facts and removes 3.",
        "It makes 2 choices among equally cheap repairs.",
    ]
    assert "=> del :Extra(:a)  (ontology.ttl:6)" in forced
    assert "* 1. cost 1: del :p(:b, :c)" in choices
    assert has("ontology.ttl", DATA)


def test_many_conflicts_are_counted_with_a_few_examples(run, case):
    arguments = case("\n".join(f":x{n} a :Both, :Extra ; :p :c ; :q :c ." for n in range(300)), RULES)
    out = run("repair", *arguments).out
    assert "600 conflicts, about 2.0e90 grounded repairs" in out
    assert len(out.splitlines()) < 40
    assert run("repair", *arguments, "--all").out.count("  conflict ") == 600


def test_json(run, case):
    plan = json.loads(run("repair", *case(DATA, RULES), "--format", "json").out)
    assert (plan["status"], plan["repair_count"], plan["cost"], plan["optimal"]) == ("repaired", "4", 3, True)
    assert plan["conflicts"][0]["repairs"][1] == {
        "cost": 1,
        "actions": [f"del <{EX}q>(<{EX}b>, <{EX}c>)"],
        "added": [],
        "removed": [[f"<{EX}b>", f"<{EX}q>", f"<{EX}c>"]],
    }


@pytest.mark.parametrize("target", [["-o", "out.ttl"], ["-o", "ontology.ttl"], ["--in-place", "--verify"]])
def test_writing(run, case, target):
    code, _, err = run("repair", *case(DATA, RULES), *target)
    path = "out.ttl" if "out.ttl" in target else "ontology.ttl"
    assert code == 0
    assert err.endswith(f"owl-aic: wrote {path}\n")
    assert has(path, ":a a :Both . :b :q :c . :d :q :e .")


def test_what_an_operation_prints_stays_out_of_the_result(run, case):
    Path("ops.py").write_text(
        "import owl_aic\n@owl_aic.operation\ndef drop(ontology, x):\n    print('dropping')\n"
        "    return owl_aic.Change(remove=ontology.asserted.triples((x, None, None)))\n"
    )
    arguments = case(DATA, "rule r A:Extra(?x) => drop(?x) .")
    _, out, err = run("repair", *arguments, "--operations", "ops.py", "--format", "json")
    assert (len(json.loads(out)["removed"]), err) == (2, "dropping\n")


def test_verify_works_without_writing(run, case):
    code, _, err = run("repair", *case(DATA, RULES), "--verify")
    assert (code, err) == (0, "owl-aic: a fresh reasoner has checked the result\n")


def test_converting_and_merging(run, case):
    arguments = case(
        ":a :p :c . :b :p :c ; :q :d .", "rule r p(?x, ?z), p(?y, ?z), not sameAs(?x, ?y) => add sameAs(?x, ?y) ."
    )
    assert run("repair", *arguments, "--merge", "--to", "ntriples", "-o", "out.nt").code == 0
    assert sorted(Path("out.nt").read_text().splitlines()) == [
        f"<{EX}a> <{EX}p> <{EX}c> .",
        f"<{EX}a> <{EX}q> <{EX}d> .",
    ]


@pytest.mark.parametrize("target", ["schema.ttl", "link.ttl", "imported.ttl", "rules.aic", "locked.ttl", "."])
def test_what_is_only_read_is_never_replaced(run, case, target):
    arguments = case(f"<urn:main> a owl:Ontology ; owl:imports <urn:imported> .\n{DATA}", RULES)
    Path("imported.ttl").write_text(HEADER + "<urn:imported> a owl:Ontology .")
    Path("schema.ttl").write_text(HEADER + ":S a owl:Class .")
    Path("link.ttl").symlink_to("schema.ttl")
    Path("locked.ttl").write_text("# locked")
    Path("locked.ttl").chmod(0o444)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, _, err = run("repair", *arguments, "--schema", "schema.ttl", "-o", target)
    assert code == 2
    assert "read-only" in err or "folder" in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_partial_repair_is_written_only_when_asked(run, case):
    arguments = case(DATA + ":z a :Odd .", RULES + STUCK.replace("Both", "Odd"))
    code, out, err = run("repair", *arguments, "-o", "out.ttl")
    assert code == 1
    assert "1 with no grounded repair" in out
    assert "--partial" in err
    assert not Path("out.ttl").exists()
    assert run("repair", *arguments, "--format", "diff")[:2] == (1, "")
    assert run("repair", *arguments, "-o", "out.ttl", "--partial", "--verify").code == 1
    assert has("out.ttl", ":a a :Both . :b :q :c . :d :q :e . :z a :Odd .")


@pytest.mark.parametrize("name", ["text", "json", "html", "diff", "sparql"])
def test_a_time_limit_is_undecided(run, case, name):
    code, out, err = run("repair", *case(DATA, RULES), "--timeout", "1e-6", "-o", "out.ttl", "--format", name)
    assert code == 3
    assert "time limit" in out + err
    assert not Path("out.ttl").exists()


def test_a_search_that_meets_a_limit_names_it(run, case, monkeypatch):
    monkeypatch.setattr("owl_aic.search.enumeration.MOST_STATES", 1)
    code, out, err = run("repair", *case(DATA, RULES), "--in-place")
    assert code == 3
    assert "3 conflicts, 3 undecided" in out
    assert "undecided: the limit of 1 search states was reached" in out
    assert "nothing was written" in err
    assert has("ontology.ttl", DATA)


def test_only_forced_needs_no_partial(run, case):
    code, out, _ = run("repair", *case(DATA, RULES), "--only-forced", "--in-place", "--verify", "--format", "json")
    plan = json.loads(out)
    assert (code, plan["status"], plan["cost"], len(plan["remaining"])) == (1, "partial", 1, 2)
    assert has("ontology.ttl", DATA.replace(", :Extra", ""))


def test_choose_takes_an_id_that_outlasts_other_changes(run, case):
    first, _ = choice_ids(run, case(DATA, RULES))
    arguments = case(":b :q :c ; :p :c . :a a :Both, :Extra .", RULES)
    assert run("repair", *arguments, "--choose", f"{first}=2", "--in-place").code == 0
    assert has("ontology.ttl", ":a a :Both . :b :p :c .")


def test_a_wrong_choice_writes_nothing(run, case):
    first, _ = choice_ids(run, arguments := case(DATA, RULES))
    for choices, complaint in (
        (["nope=1"], f"the ids are {first}"),
        ([f"{first}=3"], "lists 2 repairs"),
        ([f"{first}=0"], "numbered from 1"),
        ([f"{first}=1", f"{first}=2"], "two repairs"),
    ):
        code, _, err = run("repair", *arguments, *(f"--choose={choice}" for choice in choices), "--in-place")
        assert code == 2
        assert complaint in err
    assert has("ontology.ttl", DATA)


@pytest.mark.parametrize(
    ("answers", "code", "result"),
    [
        ("2\n\n", 0, ":a a :Both . :b :p :c . :d :q :e ."),
        ("7\ne\nl\ns\n2\n", 1, ":a a :Both . :b :p :c ; :q :c . :d :p :e ."),
        ("a\n", 0, ":a a :Both . :b :q :c . :d :q :e ."),
        ("2\nd\n", 1, ":a a :Both . :b :p :c . :d :p :e ; :q :e ."),
        ("2\nq\n", 130, DATA),
        ("2\n", 2, DATA),
    ],
)
def test_interactive(run, case, monkeypatch, answers, code, result):
    monkeypatch.setattr("sys.stdin", io.StringIO(answers))
    done = run("repair", *case(DATA, RULES), "--interactive", "--in-place")
    assert done.code == code
    assert "Choice 1 of 2" in done.err
    assert has("ontology.ttl", result)


@pytest.mark.parametrize("name", ["text", "json", "html", "diff", "sparql"])
def test_annotations_that_go_are_shown(run, case, name):
    _, out, err = run("repair", *case(DATA + ANNOTATED, RULES), "--format", name)
    assert "from the 2019 import" in (err if name in ("diff", "sparql") else out)


@pytest.mark.parametrize(
    ("name", "encode"),
    [
        ("plain.ttl", str.encode),
        ('sub folder/caf\u00e9 "x".ttl', lambda text: text.replace("\n", "\r\n").encode()),
        ("no-newline.ttl", lambda text: text.rstrip().encode("utf-8-sig")),
        ("wide.ttl", lambda text: text.encode("utf-16")),
        ("packed.ttl.gz", lambda text: gzip.compress(text.encode())),
    ],
)
def test_git_applies_the_diff(run, case, name, encode):
    _, *rules = case(DATA, RULES)
    path = Path(name).absolute()
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(encode(HEADER + DATA))
    patch = run("repair", path, *rules, "--format", "diff").out.encode(errors="surrogateescape")
    run("repair", path, *rules, "-o", f"expected{path.suffix}")
    subprocess.run(["git", "apply"], input=patch, check=True, capture_output=True)
    assert path.read_bytes() == Path(f"expected{path.suffix}").read_bytes() != encode(HEADER + DATA)


def test_the_diff_applies_from_a_folder_of_a_repository(run, case, monkeypatch):
    case(DATA, RULES)
    subprocess.run(["git", "init", "-q"], check=True)
    Path("data").mkdir()
    Path("ontology.ttl").rename("data/ontology.ttl")
    monkeypatch.chdir("data")
    patch = run("repair", "ontology.ttl", "--rules", "../rules.aic", "--format", "diff").out
    subprocess.run(["git", "apply"], input=patch, text=True, check=True)
    assert has("ontology.ttl", ":a a :Both . :b :q :c . :d :q :e .")


@pytest.mark.parametrize("more", [[], ["--merge"]])
def test_the_update_does_to_a_store_what_the_repair_does_to_the_file(run, case, more):
    turtle = DATA + ANNOTATED + '[] :p :c ; :q :c . [] :p :c . :m :id "1" . :n :id "1" ; :q :m .'
    arguments = case(turtle, RULES + "rule key A:id(?x, ?i), A:id(?y, ?i), not sameAs(?x, ?y) => add sameAs(?x, ?y) .")
    store = pyoxigraph.Store()
    store.load(path="ontology.ttl")
    store.update(run("repair", *arguments, *more, "--format", "sparql", "-o", "out.ttl").out)
    assert has("out.ttl", "".join(f"{quad.triple} .\n" for quad in store))


def test_a_system_is_checked_and_changed_in_place(run):
    with closing(sqlite3.connect("data.db")) as database:
        database.executescript("CREATE TABLE marks (who, mark); INSERT INTO marks VALUES ('ann', 120), (NULL, 70);")
        Path("system.toml").write_text('[contexts.db]\nkind = "sqlite"\npath = "data.db"\n')
        Path("rules.aic").write_text("rule r db:marks(?who, ?n), filter(?n > 100) => del db:marks(?who, ?n) .")
        arguments = "system.toml", "--rules", "rules.aic"
        for name in ("text", "json", "csv", "sarif", "shacl", "html"):
            code, out, _ = run("check", *arguments, "--format", name, "--explain")
            assert (code, "db:marks(" in out) == (1, True)
        assert run("repair", *arguments, "--format", "diff").code == 2
        code, out, _ = run("repair", *arguments, "--in-place", "--verify")
        assert (code, '=> del db:marks("ann", 120)' in out) == (0, True)
        assert database.execute("SELECT * FROM marks").fetchall() == [(None, 70)]
