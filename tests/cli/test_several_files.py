import errno
import io
import subprocess
from pathlib import Path

import pyoxigraph
import pytest
import rdflib

import owl_aic

HEAD = "@prefix : <http://e/> .\n"
RULES = "PREFIX : <http://e/>\nrule r A:Gone(?s), A:at(?s, ?q) => del at(?s, ?q) & add left(?q, ?s) ."
ONE, TWO, IDLE = HEAD + ":ship a :Gone .\n:ship :at :quay .\n", HEAD + ":ship :at :quay .\n:quay :left :boat .\n", HEAD
REPAIRED = [HEAD + ":ship a :Gone .\n", HEAD + ":quay :left :boat .\n:quay :left :ship .\n"]
ARGUMENTS = ["a.ttl", "b.ttl", "c.ttl", "--rules", "r.aic"]


@pytest.fixture(autouse=True)
def port(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.ttl": ONE, "b.ttl": TWO, "c.ttl": IDLE, "r.aic": RULES}.items():
        Path(name).write_text(text)


def texts():
    return [Path(name).read_text() for name in ("a.ttl", "b.ttl")]


def test_files_are_checked_as_one(run):
    Path("a.ttl").write_text(REPAIRED[0])
    assert run("check", "--union", *ARGUMENTS).code == 1
    assert run("check", "--union", ".", "--rules", "r.aic").code == 1
    [violation] = owl_aic.check(["a.ttl", Path("b.ttl")], "r.aic").violations
    assert "b.ttl:2" in violation.explain()


def test_each_file_is_repaired_in_place(run):
    untouched = Path("c.ttl").stat().st_ino
    assert run("repair", *ARGUMENTS, "--in-place").code == 0
    assert (texts(), Path("c.ttl").stat().st_ino) == (REPAIRED, untouched)


def test_no_file_is_replaced_if_one_cannot_be(run):
    Path("b.ttl").chmod(0o444)
    assert run("repair", *ARGUMENTS, "--in-place").code == 2
    assert texts() == [ONE, TWO]


def test_one_diff_covers_them_all(run):
    subprocess.run(["git", "apply"], input=run("repair", *ARGUMENTS, "--format", "diff").out, text=True, check=True)
    assert texts() == REPAIRED


def test_a_diff_of_a_file_outside_the_folder_says_how_to_apply_it(run, tmp_path, monkeypatch):
    subprocess.run(["git", "init", "-q"], check=True)
    Path("sub").mkdir()
    monkeypatch.chdir("sub")
    _, patch, said = run("repair", "../a.ttl", "../b.ttl", "--rules", "../r.aic", "--format", "diff")
    assert "`git -C .. apply`" in said
    subprocess.run(["git", "-C", "..", "apply"], input=patch, text=True, check=True)
    assert (tmp_path / "a.ttl").read_text() == REPAIRED[0]


def test_they_can_be_joined_but_not_over_one_of_them(run):
    assert run("repair", *ARGUMENTS, "-o", "all.nt").code == 0
    assert len(rdflib.Graph().parse("all.nt")) == 3
    assert (run("repair", *ARGUMENTS, "-o", "a.ttl").code, texts()) == (2, [ONE, TWO])


def test_standard_input(run, monkeypatch):
    for more, code in ((["-o", "out.ttl"], 0), (["--in-place"], 2)):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO((ONE + ":a :left :b .\n").encode())))
        assert run("repair", "-", "--rules", "r.aic", *more).code == code
    assert ":quay :left :ship" in Path("out.ttl").read_text()
    assert not Path("-").exists()


@pytest.mark.parametrize(("name", "syntax"), [("out.rdf", "xml"), ("out.owl", "turtle"), ("out.jsonld", "json-ld")])
def test_an_ending_that_names_one_syntax_decides(name, syntax, run):
    assert run("repair", "a.ttl", "--schema", "b.ttl", "--rules", "r.aic", "-o", name, "--partial").code in (0, 1)
    assert len(rdflib.Graph().parse(name, format=syntax)) == 2


@pytest.mark.parametrize(
    ("command", "format"),
    [*(("check", each) for each in ("text", "json", "csv", "sarif", "junit", "shacl")), ("repair", "json")],
)
def test_no_report_has_the_path_behind_a_relative_iri(command, format, run):
    Path("a.ttl").write_text(ONE.replace(":ship", "<ships/heron>") + ":a :left :b .")
    printed = run(command, "a.ttl", "--rules", "r.aic", "--format", format, "--explain").out
    assert ("ships/heron" in printed, "file:/" in printed) == (True, False)


def test_a_shacl_report_is_valid_turtle_though_an_iri_has_a_space(run):
    Path("a.ttl").write_text(ONE.replace(":ship", "<http://e/a ship>") + ":a :left :b .")
    printed = run("check", "a.ttl", "--rules", "r.aic", "--format", "shacl").out
    assert "http://e/a%20ship" in {quad.object.value for quad in pyoxigraph.parse(printed, pyoxigraph.RdfFormat.TURTLE)}


def test_what_was_written_is_told_if_the_report_cannot_be(run, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("owl_aic.cli.repair.emit", full)
    code, _, said = run("repair", *ARGUMENTS, "-o", "all.nt")
    assert (code, "wrote all.nt" in said, "No space" in said) == (2, True, True)


def test_a_dataset_is_checked_as_its_union_and_keeps_its_graphs():
    dataset = rdflib.Dataset()
    dataset.parse(
        data=HEAD + ":g { :ship a :Gone ; :at :quay } :h { :ship :at :quay . :quay :left :boat }", format="trig"
    )
    repair = owl_aic.repair(dataset, "r.aic").best
    repair.save("out.trig")
    repair.apply()
    saved = rdflib.Dataset()
    saved.parse("out.trig")
    for each in (dataset, saved):
        assert {(p[-4:], str(g)[-1]) for _, p, _, g in each.quads()} == {("type", "g"), ("left", "h")}
        assert len(list(each.quads())) == 3
