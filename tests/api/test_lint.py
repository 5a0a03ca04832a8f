from pathlib import Path

import pytest
from rdflib import RDF, Graph, Namespace

import owl_aic
from tests.support.cases import EX, HEADER, fact

E = Namespace(EX)
ONTOLOGIES = Path(__file__).parents[2] / "ontologies"
WEB = ":webEnrolled rdfs:subPropertyOf :enrolled . :student a owl:Class . :staff a owl:Class ."
BODY = "rule r T:enrolled(?c, ?s), not T:student(?s)"


def test_a_counterexample_is_turtle_that_cannot_be_repaired(files):
    ontology, rules = files(WEB, f"{BODY} => del enrolled(?c, ?s) .")
    report = owl_aic.lint(ontology, rules)
    assert (report.status, report.ok) == ("counterexample", False)
    variant = Graph().parse(data=HEADER + WEB).parse(data=report.counterexamples["r"])
    assert owl_aic.repair(variant, rules).to_dict()["status"] == "partial"


def test_an_operation_is_run_on_each_a_box_and_widens_the_search_to_what_it_reads(files):
    def admit(ontology, person):
        exempt = (person, RDF.type, E.staff) in ontology.asserted
        return owl_aic.Change(add=[] if exempt else [(person, RDF.type, E.student)])

    [verdict] = owl_aic.lint(*files(WEB, f"{BODY} => admit(?s) ."), operations=[admit]).to_dict()["rules"]
    assert "staff(i2)" in map(fact, verdict["counterexample"]["facts"])
    assert verdict["counterexample"]["actions"] == [{"action": "admit(?s)", "outcome": "changes nothing"}]
    assert verdict["idle_actions"] == []


def test_an_operation_that_raises_mends_nothing(files):
    def broken(ontology, person):
        return owl_aic.Change(add=[(person, RDF.type, min(ontology.asserted.subjects(RDF.type, E.staff)))])

    assert "raised ValueError" in str(owl_aic.lint(*files(WEB, f"{BODY} => broken(?s) ."), operations=[broken]))
    report = owl_aic.lint(*files(WEB, f"{BODY} => broken(?s) | add student(?s) ."), operations=[broken], max_facts=1)
    assert report.ok
    assert any("an operation fails" in warning for warning in report.warnings)


def test_an_operation_that_queries_is_said_to_reach_beyond_the_search(files):
    def admit(ontology, person):
        assert ontology.query("ASK { ?s ?p ?o }").askAnswer
        return owl_aic.Change(add=[(person, RDF.type, E.student)])

    report = owl_aic.lint(*files(WEB, f"{BODY} => admit(?s) ."), operations=[admit], max_facts=1)
    assert report.ok
    assert "without naming their predicate" in str(report)


def test_the_time_limit_gives_undecided(files):
    rule = "rule r sparql { { ?x :p ?y } UNION { ?x :q ?y } } => del p(?x, ?y) | del q(?x, ?y) ."
    report = owl_aic.lint(*files(":a :p :b ; :q :b .", rule), max_facts=30, max_individuals=6, timeout=0.5)
    assert (report.status, report.ok) == ("undecided", False)
    assert "time limit" in report.to_dict()["rules"][0]["error"]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"assertable": "enroled"}, "did you mean `enrolled`"), ({"max_facts": 0}, "max_facts must be a positive")],
)
def test_bad_options_are_refused(files, options, message):
    with pytest.raises(owl_aic.InputError, match=message):
        owl_aic.lint(*files(WEB, f"{BODY} ."), **options)


def test_an_inconsistent_t_box_is_refused(files):
    with pytest.raises(owl_aic.InconsistentError):
        owl_aic.lint(*files("owl:Thing rdfs:subClassOf owl:Nothing . " + WEB, f"{BODY} ."))


def test_the_university_rules():
    paths = ONTOLOGIES / "university.ttl", ONTOLOGIES / "university.aic"
    report = owl_aic.lint(*paths, operations=ONTOLOGIES / "operations.py")
    assert (report.status, report.warnings) == ("no counterexample", [])
    assert all(rule["bound"]["facts"] >= 2 for rule in report.to_dict()["rules"])
    assert "with the values 1, 2" in " ".join(str(report).split())
