import pytest
from rdflib import Graph

import owl_aic
from tests.support.cases import EX, HEADER, PREFIX, violations

AXIOM = ":A rdfs:subClassOf :B ."
DATA = ":A a owl:Class . :a a :A ."


@pytest.mark.parametrize(
    "text",
    [
        *(Graph().parse(data=HEADER + AXIOM).serialize(format=name) for name in ("turtle", "xml", "nt", "json-ld")),
        f"# a rule of thumb\n{PREFIX}PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n{AXIOM}",
        f"Prefix(:=<{EX}>)\nOntology(SubClassOf(:A :B))",
        f"Prefix: : <{EX}>\nOntology:\nClass: B\nClass: A\n  SubClassOf: B\n",
    ],
    ids=["turtle", "rdfxml", "ntriples", "jsonld", "sparql prefixes", "functional", "manchester"],
)
def test_an_owl_file_is_told_by_its_content(files, text):
    ontology, rules = files(DATA)
    rules.write_text(text)
    assert violations(owl_aic.check(ontology, rules)) == ["A_subClassOf_B a"]


@pytest.mark.parametrize("text", ["rul r A(?x) .", "A:A(?x) => del A(?x) ."])
def test_a_broken_rule_file_is_still_a_rule_file(files, text):
    with pytest.raises(owl_aic.RuleError, match="expected `rule`"):
        owl_aic.check(*files(DATA, text))


def test_what_cannot_be_read_is_named(files):
    ontology, rules = files(DATA)
    rules.write_text(f"""{HEADER} {AXIOM}
        <urn:constraints> owl:imports <urn:more> .
        :A rdfs:subClassOf [ owl:onProperty :p ], [ owl:onProperty :p ; owl:hasValue [] ] .
        :p rdfs:range owl:Class .
        :b a :A, [ owl:complementOf :B ] .""")
    report = owl_aic.check(ontology, rules)
    assert violations(report) == ["A_subClassOf_B a"]
    unread = [
        warning.partition("not read as a constraint: ")[2] for warning in report.warnings if "not read" in warning
    ]
    assert ["; that could bear" in line for line in unread] == [True, True, False, False, False, False]
    assert [line.partition("; that could bear")[0] for line in unread] == [
        "A rdfs:subClassOf []: a class expression is incomplete",
        "A SubClassOf p value []: a rule cannot name a blank node",
        "b Type not B: it is an assertion about individuals",
        "p Range owl:Class: owl:Class speaks of the schema, and not of individuals",
        "the import <urn:more>: give that file as rules too, if its axioms are constraints",
        "b rdf:type A: assertions about individuals belong in the data",
    ]


def test_a_file_with_no_constraints_does_not_pass_in_silence(files):
    ontology, _ = files(DATA)
    assert any("no axiom here makes a constraint" in warning for warning in owl_aic.check(ontology, ontology).warnings)


def test_two_files_may_have_axioms_that_read_alike(files, tmp_path):
    ontology, rules = files(DATA)
    rules.write_text(HEADER + AXIOM)
    (other := tmp_path / "other.ttl").write_text(HEADER + ":A rdfs:subClassOf <urn:other:B> .")
    assert violations(owl_aic.check(ontology, [rules, other])) == ["A_subClassOf_B a", "A_subClassOf_B_2 a"]
