import csv
import io
import json
from html.parser import HTMLParser
from pathlib import Path

import pytest
from rdflib import RDF, SH, Graph, Literal, URIRef

from tests.support.cases import EX, HEADER

DATA = """:web rdfs:subPropertyOf :takes . :Student a owl:Class . :Tutor a owl:Class .
:ann :web :logic ; rdfs:label "Ann Smith" .
:bob :takes :logic ; a :Student ; :age 200 .
"""
RULES = """rule students "{x} takes {c}" takes(?x, ?c), not Student(?x) => add Student(?x) .
rule enrolled Student(?x), not takes(?x, ?c) .
rule tutors Tutor(?x), not Student(?x) .
warning old A:age(?x, ?n), filter(?n > 150) .
"""
ANN_LINE = HEADER.count("\n") + 2
CLASH = ":P owl:disjointWith :Q .\n:a a :P .\n:a a :Q ."

HOSTILE = '=cmd|x <script>alert(1)</script> "q" \x1b[31m \x9b \u202e \n[x](y)'


@pytest.fixture
def hostile(case):
    text = json.dumps(HOSTILE)
    return case(
        f":a :says {text} ; rdfs:label {text} .", 'rule r "{x}" A:says(?x, ?t) . rule s "=1+1 {t}" A:says(?x, ?t) .'
    )


def test_text_has_counts_labels_and_lines(run, case):
    code, out, err = run("check", *case(DATA, RULES))
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (code, err) == (1, "")
    assert lines[:6] == [
        "ontology.ttl: 1 violation, 1 warning",
        "",
        "students 1 violation",
        "enrolled passed",
        "tutors matched nothing",
        "old 1 warning",
    ]
    assert lines[8:10] == [":ann (Ann Smith) takes :logic", f"ontology.ttl:{ANN_LINE} :web(:ann, :logic)"]


def test_a_warning_fails_nothing(run, case):
    code, out, _ = run("check", *case(DATA, RULES.splitlines()[-1]))
    assert (code, out.splitlines()[0]) == (0, "ontology.ttl: no violations, 1 warning")


def test_ten_thousand_violations_fit_on_a_screen(run, case):
    arguments = case("\n".join(f":x{n} a :P ." for n in range(10_000)), "rule r A:P(?x) .")
    _, out, _ = run("check", *arguments)
    assert len(out.splitlines()) < 24
    assert "9,995 more violations (--all lists them)" in out
    assert run("check", *arguments, "--all").out.count("ontology.ttl:") == 10_001


def test_a_fact_of_a_schema_is_placed_there(run, case):
    Path("schema.ttl").write_text(HEADER + ":a a :P .")
    _, out, _ = run("check", *case(":a a :Q .", "rule r P(?x), Q(?x) ."), "--schema", "schema.ttl")
    assert "schema.ttl:6 :P(:a) ontology.ttl:6 :Q(:a)" in " ".join(out.split())


def test_json(run, case):
    code, out, _ = run("check", *case(DATA, RULES), "--format", "json")
    found = json.loads(out)
    [report] = found.pop("files")
    first, second = report.pop("violations")
    assert (code, found) == (1, {"version": 1})
    assert report == {"path": "ontology.ttl", "status": "violated", "clashes": [], "warnings": [], "error": None}
    assert first == {
        "rule": "students",
        "severity": "error",
        "message": f"<{EX}ann> takes <{EX}logic>",
        "bindings": {"x": f"<{EX}ann>", "c": f"<{EX}logic>"},
    }
    assert second["severity"] == "warning"


def test_json_explains_when_asked(run, case):
    _, out, _ = run("check", *case(DATA, RULES), "--format", "json", "--explain")
    entailed, missing = json.loads(out)["files"][0]["violations"][0]["explanation"]
    assert entailed["axioms"] == [":web SubPropertyOf :takes"]
    assert [fact["line"] for fact in entailed["facts"]] == [ANN_LINE]
    assert missing["claim"] == "not entailed: :Student(:ann)"


def test_a_syntax_error_goes_to_stderr(run, case):
    code, out, err = run("check", *case(":a :p ."))
    assert (code, out) == (2, "")
    assert err.startswith("owl-aic: error: ontology.ttl:6:")


@pytest.mark.parametrize("path", ["missing.ttl", "*.none"])
def test_an_error_is_a_report_in_json(run, path):
    code, out, _ = run("check", path, "--format", "json")
    [report] = json.loads(out)["files"]
    assert (code, report["path"], report["status"], report["violations"]) == (2, path, "error", [])
    assert path in report["error"]


def test_a_time_limit_is_undecided(run, case):
    code, out, _ = run("check", *case(DATA, RULES), "--timeout", "1e-6", "--format", "json")
    [report] = json.loads(out)["files"]
    assert (code, report["status"]) == (3, "undecided")
    assert "time limit" in report["error"]


def test_many_files_get_a_table_and_the_gravest_code(run, case):
    _, *rules = case(DATA, RULES)
    Path("clean.ttl").write_text(HEADER + DATA.replace(":ann :web", ":ann a :Student ; :web"))
    Path("broken.ttl").write_text("@prefix")
    code, out, err = run("check", ".", *rules, "--jobs", "1", "--explain")
    assert code == 2
    assert [line.split() for line in out.splitlines()[-5:-2]] == [
        ["./broken.ttl", "error", "-", "-", "-"],
        ["./clean.ttl", "ok", "0", "0", "1"],
        ["./ontology.ttl", "violated", "1", "0", "1"],
    ]
    assert ":web SubPropertyOf :takes" in out
    assert "broken.ttl:1" in err


def test_a_mistake_in_the_rules_is_each_files_error_and_told_once(run, case):
    path, *rules = case(DATA, "rule r (((")
    code, out, err = run("check", path, path, *rules, "--format", "json")
    assert (code, [report["status"] for report in json.loads(out)["files"]]) == (2, ["error", "error"])
    assert err.count("rules.aic:2:") == 1


def test_csv(run, case):
    _, out, _ = run("check", *case(DATA, RULES), "--format", "csv")
    first, second = csv.DictReader(io.StringIO(out))
    assert (first["rule"], first["file"], first["line"]) == ("students", "ontology.ttl", str(ANN_LINE))
    assert (second["rule"], second["severity"]) == ("old", "warning")


def test_sarif_has_rules_levels_and_lines(run, case):
    log = json.loads(run("check", *case(DATA, RULES), "--format", "sarif").out)
    [found] = log["runs"]
    first, second = found["results"]
    assert log["version"] == "2.1.0"
    assert found["tool"]["driver"]["rules"][second["ruleIndex"]]["id"] == second["ruleId"] == "old"
    assert (first["level"], second["level"]) == ("error", "warning")
    assert first["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "ontology.ttl"},
        "region": {"startLine": ANN_LINE},
    }


def test_sarif_doubles_braces(run, case):
    log = json.loads(run("check", *case(':a :p "{0}" .', "rule r A:p(?x, ?v) ."), "--format", "sarif").out)
    assert '"{{0}}"' in log["runs"][0]["results"][0]["message"]["text"]


def test_sarif_places_a_sparql_violation_and_an_error(run, case):
    arguments = case(DATA, "rule r sparql { SELECT ?x WHERE { ?x :web+ ?c } GROUP BY ?x } .")
    [result] = json.loads(run("check", *arguments, "--format", "sarif").out)["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["region"] == {"startLine": ANN_LINE}
    [failed] = json.loads(run("check", "no such.ttl", "--format", "sarif").out)["runs"][0]["invocations"]
    [note] = failed["toolExecutionNotifications"]
    assert not failed["executionSuccessful"]
    assert note["locations"][0]["physicalLocation"]["artifactLocation"] == {"uri": "no%20such.ttl"}


@pytest.mark.parametrize(
    ("turtle", "rules", "results"),
    [
        (DATA, RULES, {(f"{EX}ann", SH.Violation), (f"{EX}bob", SH.Warning)}),
        (CLASH, "", {(f"{EX}a", SH.Violation)}),
        (DATA, "", set()),
    ],
)
def test_shacl(run, case, turtle, rules, results):
    graph = Graph().parse(data=run("check", *case(turtle, rules), "--format", "shacl").out, format="turtle")
    [report] = graph.subjects(RDF.type, SH.ValidationReport)
    found = {
        (graph.value(r, SH.focusNode), graph.value(r, SH.resultSeverity)) for r in graph.objects(report, SH.result)
    }
    assert found == {(URIRef(node), severity) for node, severity in results}
    assert graph.value(report, SH.conforms) == Literal(not results)


@pytest.mark.parametrize("name", ["text", "json", "csv", "sarif", "shacl", "html"])
def test_every_format_shows_a_clash_and_an_error(run, case, name):
    code, out, _ = run("check", *case(CLASH), "--format", name, "--explain")
    assert code == 1
    assert ":P DisjointWith :Q" in out
    code, out, err = run("check", "missing.ttl", "--format", name)
    assert code == 2
    assert "there is no such file" in (err if name == "text" else out)


@pytest.mark.parametrize("name", ["text", "json", "csv", "sarif", "shacl", "html"])
def test_no_control_code_gets_through(run, hostile, name):
    _, out, _ = run("check", *hostile, "--format", name, "--explain")
    assert "alert(1)" in out
    assert not set(out) & set("\x1b\x9b\u202e")
    assert "\n[x]" not in out or name == "html"


def test_no_csv_cell_is_a_formula(run, hostile):
    rows = list(csv.reader(io.StringIO(run("check", *hostile, "--format", "csv").out)))
    assert rows[2][4].startswith("'=1+1")
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_shacl_keeps_a_hostile_value(run, hostile):
    graph = Graph().parse(data=run("check", *hostile, "--format", "shacl").out, format="turtle")
    assert Literal(HOSTILE) in graph.objects(None, URIRef("urn:owl-aic:value"))


@pytest.mark.parametrize("command", ["check", "repair"])
def test_the_page_has_no_markup_from_the_ontology_and_loads_nothing(run, hostile, command):
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(run(command, *hostile, "--format", "html").out)
    assert [tag for tag, _ in tags].count("script") == 1
    assert any("<script>alert(1)</script>" in text for text in texts)
    assert not [attributes for _, attributes in tags if attributes.keys() & {"src", "href"}]
    assert {attributes["data-rules"] for _, attributes in tags if "data-rules" in attributes} == {"r", "s"}
