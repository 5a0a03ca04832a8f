"""The example in ontologies/ does what its comments and its README say."""

import re
from pathlib import Path

import pytest
from rdflib import OWL, RDF, RDFS, Graph, Literal, Namespace, URIRef

import owl_aic

FOLDER = Path(__file__).parents[1] / "ontologies"
ONTOLOGY, RULES, OPERATIONS = (FOLDER / name for name in ("university.ttl", "university.aic", "operations.py"))
U = Namespace("http://example.org/university#")
ADDRESS = URIRef("mailto:moreau@example.org")

# For each fault, its repairs, best first, as (added, removed).
REPAIRS = {
    "unique_email": [
        (set(), {(U.c_moreau, U.hasEmail, ADDRESS)}),
        (set(), {(U.moreau, U.hasEmail, ADDRESS)}),
        ({(U.c_moreau, OWL.sameAs, U.moreau)}, set()),
    ],
    "one_advisor": [(set(), {(U.dana, U.hasAdvisor, U.okafor)}), (set(), {(U.dana, U.hasAdvisor, U.varga)})],
    "only_students": [({(U.emil, RDF.type, U.Student)}, set())],
    "specific_type": [(set(), {(U.farah, RDF.type, U.Student)})],
    "course_size": [
        (
            {(U.lena, U.enrolledIn, U.logic)},
            {
                (U.lena, U.enrolledIn, U.rhetoric),
                (U.rhetoric, RDF.type, U.Course),
                (U.rhetoric, RDFS.label, Literal("Rhetoric")),
            },
        )
    ],
    "takes_a_course": [({(U.goran, U.enrolledIn, U.logic)}, set())],
    "known_email": [({(U.hana, U.enrolledIn, U.databases)}, {(U.hana, U.webEnrolledIn, U.databases)})],
    "paperless": [({(U.ivan, U.webEnrolledIn, U.databases)}, {(U.ivan, U.enrolledIn, U.databases)})],
}


def repairs_by_rule(source):
    plan = owl_aic.repair(source, RULES, operations=OPERATIONS)
    return {
        " ".join(sorted({violation.rule for violation in conflict.violations})): [
            (repair.added, repair.removed) for repair in conflict.repairs
        ]
        for conflict in plan.conflicts
    }


def university_with(*facts):
    graph = Graph().parse(ONTOLOGY)
    for fact in facts:
        graph.add(fact)
    return graph


@pytest.mark.parametrize("options", [{}, {"direct": True}, {"direct": True, "reasoner": "pellet"}])
def test_the_marked_faults_are_the_violated_rules(options):
    report = owl_aic.check(ONTOLOGY, RULES, operations=OPERATIONS, **options)
    marked = re.findall(r"FAULT \((\w+)\)", ONTOLOGY.read_text())
    assert {violation.rule for violation in report.violations} == set(marked) == set(REPAIRS)
    assert not report.warnings


def test_each_fault_is_a_conflict_of_its_own():
    assert repairs_by_rule(ONTOLOGY) == REPAIRS


def test_every_repair_leaves_the_file_clean(tmp_path):
    repairs = list(owl_aic.repair(ONTOLOGY, RULES, operations=OPERATIONS).repairs())
    assert [repair.cost for repair in repairs] == [8] * 6
    for number, repair in enumerate(repairs):
        repair.save(path := tmp_path / f"{number}.ttl")
        assert owl_aic.check(path, RULES, operations=OPERATIONS).ok


def test_the_key_rule_finds_two_courses_with_one_number():
    number = (U.courseNumber, Literal(200))
    facts = [(course, *fact) for course in (U.ethics, U.morals) for fact in (number, (U.offeredBy, U.philosophy))]
    assert repairs_by_rule(university_with(*facts))["course_key"] == [
        (set(), {(U.ethics, *number)}),
        (set(), {(U.morals, *number)}),
        ({(U.ethics, OWL.sameAs, U.morals)}, set()),
    ]


def test_the_range_rule_finds_an_advisor_who_is_no_professor():
    advice = (U.alice, U.hasAdvisor, U.bruno)
    found = repairs_by_rule(university_with(advice))
    assert found["professors_advise"] == [(set(), {advice}), ({(U.bruno, RDF.type, U.Professor)}, set())]


def test_operations_keep_people_with_an_address_on_the_web():
    graph = university_with(
        (U.chen, U.webEnrolledIn, U.rhetoric), (U.goran, U.hasEmail, URIRef("mailto:goran@example.org"))
    )
    graph.remove((U.chen, U.webEnrolledIn, U.logic))
    added = owl_aic.repair(graph, RULES, operations=OPERATIONS).best.added
    assert {(U.chen, U.webEnrolledIn, U.logic), (U.goran, U.webEnrolledIn, U.logic)} <= added


def test_a_class_expression_would_reach_the_unnamed_address_too():
    text = RULES.read_text().replace("T:hasEmail(?student, ?address)", "T:(hasEmail some Thing)(?student)")
    report = owl_aic.check(ONTOLOGY, owl_aic.parse_rules(text), operations=OPERATIONS)
    assert {v.bindings["student"] for v in report.violations if v.rule == "paperless"} == {U.hana, U.ivan}
