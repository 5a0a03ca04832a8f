import json
from pathlib import Path

import pytest

RULES = "rule no_p A:P(?x) => del P(?x) .\nrule no_q A:Q(?x) => del Q(?x) ."
BASE = 'paths = "ontology.ttl"\nrules = ["rules.aic"]\n'
MARKING = (
    "import owl_aic, pathlib\npathlib.Path('ran').touch()\n@owl_aic.operation\ndef idle(ontology):\n    return None\n"
)


@pytest.fixture
def project(case):
    case(":a a :P . :b a :Q .", RULES)
    return lambda text="", name="owl-aic.toml": Path(name).write_text(BASE + text)


def violated(result):
    return [violation["rule"] for violation in json.loads(result.out)["files"][0]["violations"]]


def test_a_bare_command_does_the_job(run, project):
    project('[check]\nformat = "json"\n[repair]\nsemantics = "well-founded"\n[lint]\nmax-facts = 1')
    assert violated(run("check")) == ["no_p", "no_q"]
    assert "1 well-founded repair" in run("repair").out
    assert "up to 1 fact" in run("lint").out


def test_pyproject_is_found_from_below_and_its_paths_hold_from_its_folder(run, project, monkeypatch):
    Path("pyproject.toml").write_text(f"[project]\nname = 'x'\n[tool.owl-aic]\n{BASE}")
    Path("below").mkdir()
    Path("below/pyproject.toml").write_text("this is [not ours")
    monkeypatch.chdir("below")
    assert run("check").out.startswith("../ontology.ttl: 2 violations")


def test_the_search_ends_at_the_top_of_the_repository(run, project, monkeypatch):
    project()
    Path("clone/.git").mkdir(parents=True)
    monkeypatch.chdir("clone")
    assert "name an ontology" in run("check").err


def test_its_paths_can_be_one_ontology(run, project):
    Path("more.ttl").write_text(Path("ontology.ttl").read_text().replace(":a a :P . :b a :Q", ":c a :P"))
    Path("owl-aic.toml").write_text('paths = ["ontology.ttl", "more.ttl"]\nrules = "rules.aic"\nunion = true')
    assert len(violated(run("check", "--format", "json"))) == 3


def test_flags_override_it(run, project):
    project('select = "no_p"\nexplain = true\n[check]\nformat = "csv"')
    result = run("check", "--format", "json", "--select", "no_q")
    assert violated(result) == ["no_q"] and "explanation" in result.out
    assert "explanation" not in run("check", "--format", "json", "--no-explain").out
    assert run("check", "-o", "out.json").code == 1 and Path("out.json").read_text().startswith("{")
    assert run("check", "ontology.ttl", "--no-config").code == 0


@pytest.mark.parametrize("line", ['operations = "ops.py"', "allow-network = true", 'scheduler = "unused"'])
def test_a_file_that_was_found_runs_no_code_and_uses_no_network(run, project, line):
    Path("ops.py").write_text(MARKING)
    project(f"[check]\n{line}")
    code, out, err = run("check")
    assert (code, out) == (2, "")
    assert "owl-aic.toml:4" in err and "--config owl-aic.toml" in err
    assert not Path("ran").exists()


def test_a_file_that_was_named_may(run, project):
    Path("ops.py").write_text(MARKING)
    project('operations = "ops.py"', "ci.toml")
    assert run("check", "--config", "ci.toml").code == 1
    assert Path("ran").exists()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('shema = "a.ttl"', ":3: unknown key `shema`; the nearest is `schema`"),
        ("allow_unknown = true", "the nearest is `allow-unknown`"),
        ("in-place = true", "unknown key `in-place`"),
        ('[repair]\noutput = "x.ttl"', ":4: unknown key `output` for repair"),
        ('timeout = "long"', "must be a positive number"),
        ("timeout = nan", "must be a positive number"),
        ("jobs = true", "must be a positive whole number"),
        ('direct = "no"', "must be true or false"),
        ("schema = [1]", "must be a string or a list"),
        ('reasoner = "elk"', "must be one of hermit, pellet"),
        ('format = "json"', "belongs under [check]"),
        ("union = true\njobs = 2", "give `union` or `jobs`, not both"),
        ("check = 3", "must be a table"),
        ("version = 2\nnew = 1", "of version 1, not 2"),
        ("[check", "this is not TOML"),
    ],
)
def test_a_mistake_is_told_with_its_place(run, project, text, complaint):
    project(text)
    code, out, err = run("check")
    assert (code, out) == (2, "")
    assert err.startswith("owl-aic: error: owl-aic.toml") and complaint in err


@pytest.mark.parametrize("command", ["check", "repair", "lint"])
def test_a_rule_file_among_the_paths_is_pointed_to_its_flag(run, project, command):
    assert run(command, "ontology.ttl", "rules.aic") == (
        2,
        "",
        "owl-aic: error: rules.aic is a rule file, and no ontology: write --rules rules.aic\n",
    )
