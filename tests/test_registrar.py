"""The registrar's system, through the command line."""

import json
import shutil
from pathlib import Path

import pytest
import rdflib

from owl_aic.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    shutil.copytree(Path(__file__).parents[1] / "ontologies", tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path / "ontologies" / "registrar")

    def command(name, *flags):
        code = main([name, "system.toml", "--rules", "rules.aic", *flags])
        return code, capfd.readouterr().out

    return command


def test_the_explanation_leads_from_a_row_through_the_axioms(run):
    code, text = run("check", "--explain")
    entailed = text[text.index("entailed: (hasEmail some Thing)(:noor)") : text.index("not entailed")]
    assert code == 1 and 'db:enrolment(:noor, :databases, "web")' in entailed and "SubClassOf :hasEmail" in entailed


@pytest.mark.parametrize("flags", [(), ("--direct", "--reasoner", "pellet")])
def test_the_repair_changes_a_row(run, flags):
    plan = json.loads(run("repair", "--format", "json", *flags)[1])
    noor, databases = (f"<http://example.org/university#{name}>" for name in ("noor", "databases"))
    assert (plan["repair_count"], plan["cost"]) == ("1", 3)
    assert plan["added"] == [["db:enrolment", noor, databases, '"campus"']]


def test_repairing_in_place_leaves_it_clean_and_the_ontology_alone(run):
    before = Path("../university.ttl").read_bytes()
    assert run("repair", "--in-place", "--verify")[0] == 0
    assert run("check")[0] == 0 and Path("../university.ttl").read_bytes() == before


@pytest.mark.parametrize("name", ["csv", "sarif", "shacl", "html"])
def test_every_format_has_the_violations(run, name):
    code, text = run("check", "--format", name)
    assert code == 1 and all(rule in text for rule in ("reachable", "taught", "supervised_by_professor"))
    if name == "shacl":
        assert len(list(rdflib.Graph().parse(data=text, format="turtle").objects(None, rdflib.SH.result))) == 3


@pytest.mark.parametrize("flags", [("--format", "diff"), ("--format", "sparql"), ("--merge", "-o", "out.db")])
def test_what_is_for_one_ontology_is_refused(run, flags):
    assert run("repair", *flags)[0] == 2 and not Path("out.db").exists()
