import json
from pathlib import Path
from xml.etree import ElementTree

import pytest


@pytest.fixture
def arguments(case):
    return case(":a a :P .", "rule r A:P(?x) => del P(?x) .")


def test_the_report_goes_to_the_file_and_the_text_to_the_log(run, arguments):
    code, out, _ = run("check", *arguments, "-o", "out.json")
    assert code == 1 and out.startswith("ontology.ttl: 1 violation")
    assert json.loads(Path("out.json").read_text())["files"][0]["status"] == "violated"


def test_an_earlier_report_is_replaced_and_is_not_checked(run, arguments):
    Path("junit.xml").write_text('<?xml version="1.0"?>\n<testsuites name="owl-aic" />')
    assert run("check", ".", *arguments[1:], "-o", "junit.xml").code == 1
    assert [suite.get("name") for suite in ElementTree.parse("junit.xml").getroot()] == ["./ontology.ttl"]


@pytest.mark.parametrize("target", ["ontology.ttl", "rules.aic", "imported.owl", "."])
def test_a_report_never_replaces_an_ontology_or_a_rule_file(run, arguments, target):
    Path("imported.owl").write_text("<urn:a> a <urn:B> .")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert run("check", *arguments, "-o", target)[:2] == (2, "")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_report_that_cannot_be_written_is_an_error(run, arguments):
    code, _, err = run("check", *arguments, "-o", "missing/out.csv")
    assert code == 2 and "cannot write the report" in err


@pytest.mark.parametrize(
    ("flags", "start"),
    [
        (["--format", "html", "-o", "out.html"], "<!doctype html>"),
        (["-o", "out.html"], "<!doctype html>"),
        (["--format", "json", "-o", "out.json"], "{"),
        (["--format", "diff", "-o", "out.patch"], "diff --git"),
    ],
)
def test_a_name_that_ends_as_the_format_does_gets_the_plan(run, arguments, flags, start):
    code, out, err = run("repair", *arguments, *flags)
    assert (code, out) == (0, "") and "ontology.ttl is as it was" in err
    assert Path(flags[-1]).read_text().lower().startswith(start)


def test_any_other_name_gets_the_ontology(run, arguments):
    assert "<html" in run("repair", *arguments, "--format", "html", "-o", "out.ttl").out
    assert run("check", "out.ttl", *arguments[1:], "--allow-unknown").code == 0
    assert run("repair", *arguments, "--format", "json", "-o", "out.html").code == 2
    assert not Path("out.html").exists()
