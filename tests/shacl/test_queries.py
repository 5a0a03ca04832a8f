import pytest

import owl_aic
from tests.support.shapes import changes, graph_of, pyshacl_report, results_in

DATA = """:a a :A ; :p 1, "01"^^xsd:int ; :q [ :p 5 ] . :b a :A ; :p 2 ; :next :a . [] a :A ; :p 3, 4 ."""


def select(query, more=""):
    return f':S sh:targetClass :A ; {more} sh:sparql [ sh:select """PREFIX : <http://example.org/> {query}""" ] .'


@pytest.mark.parametrize(
    "query",
    [
        "SELECT $this ?value { $this :p ?value FILTER(?value < 3) }",
        "SELECT $this ?value { { $this :p ?value } UNION { $this :q/:p ?value } FILTER(STR(?value) != '1') }",
        "SELECT $this ?value { $this :next* ?x . ?x :p ?value FILTER(DATATYPE(?value) = xsd:int) }",
        "SELECT $this { { SELECT $this (COUNT(?v) AS ?n) { $this :p ?v } GROUP BY $this } FILTER(?n > 1) }",
        "SELECT $this { OPTIONAL { $this :next ?x } FILTER(!BOUND(?x) && !isBlank($this)) }",
        "SELECT $this (:p AS ?path) (?v + 1 AS ?value) { $this :p ?v FILTER(?v > 1) }",
    ],
)
def test_a_query_finds_what_pyshacl_does(pair, query):
    files = pair(DATA, select("PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> " + query))
    expected = results_in(pyshacl_report(graph_of(files.data.read_text()), graph_of(files.shapes.read_text())))
    assert expected and results_in(graph_of(files.check().render("shacl"))) == expected


def test_a_query_within_another_shape_is_run_for_each_value(pair):
    inner = 'sh:sparql [ sh:select "SELECT $this { $this :next+ $this }" ]'
    shapes = f":S sh:targetClass :A ; sh:property [ sh:path :p ; sh:node [ {inner} ] ] ."
    assert pair(":a a :A ; :p :x . :b a :A ; :p :z . :x :next :y . :y :next :x .", shapes).found() == [("a", "Node")]


def test_a_component_takes_its_parameters_and_fills_in_its_message(pair):
    shapes = """
        :Multiple a sh:ConstraintComponent ; sh:parameter [ sh:path :factor ] ; sh:validator [
            sh:message "{$value} is no multiple of {$factor}"@en ;
            sh:ask "ASK { BIND(FLOOR($value / $factor) AS ?n) FILTER(?n * $factor = $value) }" ] .
        :S sh:targetClass :A ; sh:property [ sh:path :p ; :factor 2 ] ."""
    report = pair(":a a :A ; :p 4, 5 .", shapes).check()
    assert len(report.violations) == 1
    assert '"5 is no multiple of 2"@en' in report.render("shacl")


def test_a_failure_is_no_answer(pair):
    report = pair(":a a :A .", select("SELECT $this (true AS ?failure) { }")).check()
    assert report.status == "undecided" and "?failure" in report.error


@pytest.mark.parametrize("pattern", ["$this :p ?x . ?x a :B", "$this :p+ ?x . ?x a :B"])
def test_a_query_is_never_made_worse_and_holds_nothing_back(pair, pattern):
    shapes = select(f"SELECT $this {{ {pattern} }}", "sh:property [ sh:path :p ; sh:class :B ] ;")
    plan = pair(":a a :A ; :p :x . :b a :A ; :p :y, :z . :y a :B .", shapes).repair()
    assert changes(plan.best) == ["+z a B", "-a p x"]
    assert [str(each.bindings["this"])[-1] for each in plan.remaining] == ["b"]


def test_what_another_action_happens_to_mend_does_not_remain(pair):
    shapes = select("SELECT $this { $this :p+ :x }", "sh:property [ sh:path :p ; sh:in ( :y ) ] ;")
    plan = pair(":a a :A ; :p :x .", shapes).repair()
    assert (plan.status, plan.remaining, changes(plan.best)) == ("repaired", [], ["-a p x"])


def test_a_query_that_reads_the_shapes_cannot_be_run_as_a_derived_rule(pair):
    files = pair(":a a :A .", select("SELECT $this { GRAPH $shapesGraph { $currentShape :weight 3 } }", ":weight 3 ;"))
    assert files.found() == [("a", "SPARQL")]
    with pytest.raises(owl_aic.RuleError, match="graph of the shapes"):
        owl_aic.check(files.data, owl_aic.parse_rules(owl_aic.derive(files.shapes).text))
