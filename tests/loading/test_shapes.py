"""Shapes through the API and the command line: alone, with rules, and with entailment."""

import json
import random
import re
import subprocess
import sys
from functools import partial

import pytest
from rdflib import SH, Graph

import owl_aic
from owl_aic.cli import main
from tests.support.shapes import PREFIXES, Pair, changes, graph_of

AGE = """:S sh:targetClass :A ;
    sh:property [ sh:path :age ; sh:datatype xsd:integer ; sh:message "an age is a number" ] ."""
RULES = "PREFIX : <http://example.org/>\n"


@pytest.fixture
def pair(tmp_path):
    return partial(Pair, tmp_path)


def test_shapes_alone_start_no_java_and_seek_no_clashes(pair):
    files = pair(':A owl:disjointWith :B . :a a :A, :B ; :age "4" .', AGE)
    script = """if True:
        import sys, psutil
        from owl_aic.cli import main
        code = main(["repair", sys.argv[1], "--shapes", sys.argv[2], "--in-place", "--verify"])
        sys.exit(code or 10 * len(psutil.Process().children()))"""
    assert subprocess.run([sys.executable, "-c", script, files.data, files.shapes], capture_output=True).returncode == 0
    assert files.data.read_text() == PREFIXES + ":A owl:disjointWith :B . :a a :A, :B ; :age 4 ."


@pytest.mark.parametrize("format", ["text", "json", "csv", "sarif", "junit", "shacl", "html"])
def test_each_format_has_the_place_the_message_and_the_shape(pair, format):
    files = pair(':a a :A ;\n\n\n\n\n\n\n :age "4" .', AGE)
    text = files.check().render(format)
    assert all(part in text for part in ("data.ttl", "14", "an age is a number", "S.age.datatype"))


def test_the_report_is_shacls(pair):
    report = graph_of(
        pair(':a a :A ; :age "4" .', AGE.replace("sh:message", "sh:severity sh:Info ; sh:message"))
        .check()
        .render("shacl")
    )
    [result] = report.objects(None, SH.result)
    fields = (SH.focusNode, SH.resultPath, SH.value, SH.resultSeverity, SH.resultMessage)
    assert [str(report.value(result, field))[-4:] for field in fields] == ["rg/a", "/age", "4", "Info", "mber"]


def test_a_warning_fails_nothing_unless_the_run_is_strict_and_is_never_repaired(pair):
    files = pair(':a a :A ; :age "4" .', AGE.replace("sh:message", "sh:severity sh:Warning ; sh:message"))
    assert files.check().ok and files.repair().status == "ok"
    assert not files.check(strict=True).ok and changes(files.repair(strict=True).best) == []


def test_a_plan_tells_of_the_warnings_that_it_would_bring(pair):
    shapes = """:S sh:targetClass :A ; sh:class :B .
        :T sh:targetClass :B ; sh:property [ sh:path :p ; sh:minCount 1 ; sh:severity sh:Warning ] ."""
    files = pair(":a a :A .", shapes)
    assert any("1 new warning" in line and "T.p.minCount" in line for line in files.repair().warnings)
    assert changes(files.repair(strict=True).best) == []


def test_shapes_and_data_may_be_graphs_in_memory():
    data, shapes = graph_of(PREFIXES + ':a a :A ; :age "4"^^xsd:int .'), Graph().parse(data=PREFIXES + AGE)
    owl_aic.repair(data, shapes=shapes).best.apply()
    assert len(data) == 2 and owl_aic.check(data, shapes=[shapes]).ok


def test_only_the_spelling_that_is_wrong_leaves_the_files(pair, tmp_path):
    shapes = """:S sh:targetClass :A ; sh:property [ sh:path :p ; sh:in ( 1 ) ], [ sh:path :q ; sh:hasValue 2 ],
        [ sh:path owl:sameAs ; sh:maxCount 0 ] ."""
    files = pair(":a a :A ; :p 1, 01 ; owl:sameAs :b . :b owl:sameAs :a .", shapes)
    other = tmp_path / "more.ttl"
    other.write_text(PREFIXES + ":a :q 02 ; :p 001 .")
    assert main(["repair", str(files.data), str(other), "--shapes", str(files.shapes), "--in-place"]) == 0
    text = files.data.read_text() + other.read_text()
    assert sorted(re.findall(r" ([0-9]+)\b", text)) == ["02", "1", "2"]
    assert re.findall(r"(\S+) owl:sameAs", text) == [":b"]


def test_a_schema_counts_and_is_not_changed(pair, tmp_path):
    schema = tmp_path / "schema.ttl"
    schema.write_text(PREFIXES + ':B rdfs:subClassOf :A . :b a :A ; :age "5" .')
    plan = pair(':a a :B ; :age "4" .', AGE).repair(schema=schema)
    assert (changes(plan.best), len(plan.remaining)) == (['+a age "4"^^integer', '-a age "4"'], 1)


def test_an_import_of_the_shapes_is_found_or_refused(pair, tmp_path):
    files = pair(':a a :A ; :age "4" .', "<urn:main> owl:imports <http://example.org/ages> .")
    with pytest.raises(owl_aic.InputError, match="cannot find the import"):
        files.check()
    (tmp_path / "ages.ttl").write_text(f"{PREFIXES}<http://example.org/ages> a owl:Ontology . {AGE}")
    assert files.found() == [("a", "Datatype")]


def test_a_class_that_is_a_shape_targets_its_instances(pair):
    assert pair(":a a :A .", ":A a owl:Class, sh:NodeShape ; sh:class :B .").found() == [("a", "Class")]


@pytest.mark.parametrize("direct", [False, True])
def test_one_missing_title_holds_back_no_other_repair(pair, direct):
    shapes = (
        AGE + ":S sh:property [ sh:path :title ; sh:minCount 1 ] . :T sh:targetNode :c ; sh:path :has ; sh:node :S ."
    )
    plan = pair(':a a :A ; :age "4" . :c :has :a .', shapes).repair(direct=direct)
    assert changes(plan.best) == ['+a age "4"^^integer', '-a age "4"']
    assert sorted(each.rule for each in plan.remaining) == ["S.title.minCount", "T.has.node"]


def test_shapes_rules_and_clashes_are_repaired_together(pair):
    data = ":B owl:disjointWith :C . :a a :A ; :p :x, :y . :x a :C . :z a :B, :C ."
    files = pair(data, ":S sh:targetClass :A ; sh:property [ sh:path :p ; sh:class :B ] .")
    plan = files.repair(
        owl_aic.parse_rules(RULES + "ALLOW UNKNOWN rule r p(a, ?b), B(?b), not D(?b) => add D(?b) cost 0 .")
    )
    assert changes(plan.best) == ["+y a B", "+y a D", "-a p x", "-z a B"]


@pytest.mark.parametrize("options", [{}, {"direct": True}, {"entailment": True}])
def test_beside_rules_shapes_still_see_each_triple_as_it_is_spelt(pair, tmp_path, options):
    data = ':A a owl:Class . :a a :A ; :age "4"^^xsd:int . :b a :A ; :age 4 .'
    data += ':c a :A ; :age "5", 6, 06 . :d a :A ; :age "04" .'
    files = pair(
        data,
        AGE + ":T sh:targetClass :A ; sh:path :age ; sh:maxCount 2 . :U sh:targetClass owl:Class ; sh:minLength 99 .",
    )
    rules = owl_aic.parse_rules(RULES + "warning w age(?x, 4) .")
    found = sorted(
        (v.rule, str(v.bindings.get("this"))[-1]) for v in files.check(rules, **options).violations if v.rule != "w"
    )
    assert found == [*(("S.age.datatype", node) for node in "acd"), ("T.age.maxCount", "c"), ("U.minLength", "A")]
    plan = files.repair(rules, **options)
    plan.best.save(tmp_path / "out.ttl")
    assert [each.rule for each in owl_aic.check(tmp_path / "out.ttl", shapes=files.shapes).violations] == [
        "U.minLength"
    ]
    assert ":a a :A ; :age 4 ." in (text := (tmp_path / "out.ttl").read_text()) and ":d a :A ; :age 04 ." in text


@pytest.mark.parametrize("direct", [False, True])
def test_with_entailment_shapes_see_what_follows_by_cases(pair, direct):
    data = """:U owl:equivalentClass [ owl:unionOf ( :X :Y ) ] . :X rdfs:subClassOf :A . :Y rdfs:subClassOf :A .
        :child owl:inverseOf :parent . :a a :U . :b a :U . :m :child :a, :b . :n :child :a ."""
    path = "( :parent [ sh:zeroOrOnePath :q ] )"
    files = pair(data, f":S sh:targetClass :A ; sh:targetNode :z ; sh:path {path} ; sh:maxCount 1 ; sh:class :P .")
    assert files.found() == []
    assert files.found(entailment=True, direct=direct) == [("a", "Class")] * 2 + [("a", "MaxCount"), ("b", "Class")]
    files = pair(data, ":S sh:targetClass :A ; sh:path [ sh:inversePath :child ] ; sh:maxCount 1 .")
    assert changes(files.repair(entailment=True, direct=direct).best) == ["-m child a"]


def test_entailment_needs_a_consistent_ontology(pair):
    report = pair(':A owl:disjointWith :B . :a a :A, :B ; :age "4" .', AGE).check(entailment=True)
    assert (report.status, report.violations) == ("inconsistent", [])


def test_a_rules_file_may_hold_shapes_and_axioms(pair):
    files = pair(':a a :A ; :age "4" .', AGE + ":A a owl:Class ; rdfs:subClassOf :B .")
    for rules in (files.shapes, owl_aic.parse_rules(owl_aic.derive(files.shapes).text)):
        report = owl_aic.check(files.data, rules)
        assert [each.rule for each in report.violations] == ["A_subClassOf_B", "S.age.datatype"]
        assert not any("not read" in warning for warning in report.warnings)
    derived = owl_aic.derive(files.shapes, shapes_only=True)
    assert [rule.name for rule in owl_aic.parse_rules(derived.text)] == ["S.age.datatype"]
    assert "shapes_only=True" in owl_aic.derive(files.shapes).warnings[0]


def test_what_is_not_run_is_named(pair):
    shapes = """:S sh:targetClass :A ; sh:dataType xsd:integer ; sh:shape :T ; sh:severity: sh:Info ;
        sh:rule [ a sh:TripleRule ; sh:subject sh:this ] ; sh:target [] ; sh:qualifiedMinCount 1 ;
        sh:severity sh:Warn ; <https://www.w3.org/ns/shacl#class> :B ."""
    text = "\n".join(pair(":a a :A .", shapes).check().warnings)
    for name, meant in [("dataType", "datatype"), ("shape", "node"), ("severity:", "severity"), ("Warn", "Warning")]:
        assert any(f"sh:{name} is not" in line and line.endswith(f"sh:{meant}") for line in text.splitlines())
    assert all(part in text for part in ("shapes.ttl:8: sh:rule", "sh:target:", "checks nothing", "SHACL's namespace"))
    assert len(text.splitlines()) == 8


def test_lint_reads_the_shapes_that_the_data_has_no_use_for(pair):
    files = pair("", ":S sh:targetClass :A ; sh:path :p ; sh:minCount 2 ; sh:maxCount 1 . :T a sh:NodeShape .")
    report = owl_aic.lint(files.data, shapes=files.shapes)
    assert "2 rules of shapes read" in str(report)
    assert ["no target" in report.warnings[0], "nothing can meet both" in report.warnings[1]] == [True, True]
    assert "nothing that these shapes target" in str(files.check()) and "consistent" not in str(files.check())


def test_a_file_without_shapes_passes_nothing(pair):
    report = pair(":a a :A .", ":a a :A .").check()
    assert report.status == "undecided" and "there are no shapes here" in report.error


def test_a_batch_takes_shapes(pair, tmp_path, capsys):
    files = pair(':a a :A ; :age "4" .', AGE)
    (tmp_path / "good.ttl").write_text(PREFIXES + ":a a :A ; :age 4 .")
    assert main(["check", str(tmp_path), "--shapes", str(files.shapes), "--format", "json", "--jobs", "1"]) == 1
    assert [each["status"] for each in json.loads(capsys.readouterr().out)["files"]] == ["violated", "ok"]


def test_the_rules_do_not_depend_on_the_order_of_the_triples(pair):
    shapes = AGE + ":S sh:property [ sh:path :age ; sh:datatype xsd:int ], [ sh:path :age ; sh:datatype xsd:byte ] ."
    files = pair("", shapes)
    lines = Graph().parse(files.shapes).serialize(format="nt").splitlines()
    texts = set()
    for seed in range(3):
        random.Random(seed).shuffle(lines)
        files.shapes.write_text(PREFIXES + "\n".join(lines))
        texts.add(owl_aic.derive(files.shapes).text)
    assert len(texts) == 1
