import json
from pathlib import Path

import pytest

from tests.support.cases import HEADER

SCHEMA = ":Loan a owl:Class . :Renewal rdfs:subClassOf :Loan . :borrows owl:inverseOf :borrower ."
DATA = """
    :l1 a :Renewal ; :borrower :ann ; :days 400 . :bob :borrows :l1 . :ann a :Member .
    :l2 :days 7 ; :borrower :ann .
    :l3 a :Renewal .
"""
AXIOMS = [
    ":Loan rdfs:subClassOf [ owl:onProperty :borrower ; owl:cardinality 1 ] .",
    ":borrower rdfs:domain :Loan ; rdfs:range :Member .",
    ":days rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:maxInclusive 90 ]) ] .",
    ":Overdue rdfs:subClassOf :Loan .",
]


@pytest.fixture(autouse=True)
def library(tmp_path):
    for name, text in (("schema", SCHEMA), ("data", DATA), ("axioms", "\n".join(AXIOMS))):
        (tmp_path / f"{name}.ttl").write_text(HEADER + text)


def test_the_printed_rules_give_the_same_results_as_the_axioms(run):
    assert run("derive", "axioms.ttl", "--schema", "schema.ttl", "-o", "rules.aic") == (0, "", "")
    plans = []
    for rules in ("axioms.ttl", "rules.aic"):
        code, out, _ = run("repair", "data.ttl", "--schema", "schema.ttl", "--rules", rules, "--format", "json")
        assert code == 0
        plans.append({**json.loads(out), "warnings": None})
    assert plans[0] == plans[1]
    assert (len(plans[0]["added"]), len(plans[0]["removed"])) == (1, 3)


def test_a_repair_leaves_the_data_clean(run):
    arguments = "--schema", "schema.ttl", "--rules", "axioms.ttl"
    assert run("check", "data.ttl", *arguments).code == 1
    assert run("repair", "data.ttl", *arguments, "-o", "fixed.ttl").code == 0
    assert run("check", "fixed.ttl", *arguments).code == 0


def test_the_text_does_not_depend_on_the_order_of_the_axioms(run):
    Path("reversed.ttl").write_text(HEADER + "\n".join(reversed(AXIOMS)))
    out = run("derive", "axioms.ttl").out
    assert out == run("derive", "reversed.ttl").out
    assert "# borrower Range Member\nrule borrower_range_Member " in out


def test_an_unread_axiom_is_named_in_the_file_and_on_stderr(run):
    Path("odd.ttl").write_text(HEADER + ":p rdfs:range owl:Class .")
    code, out, err = run("derive", "odd.ttl")
    assert code == 0
    assert "# not read as a constraint: p Range owl:Class" in out
    assert "odd.ttl: not read as a constraint: p Range owl:Class" in err


def test_a_rule_file_has_nothing_to_derive(run):
    Path("rules.aic").write_text("rule r A(?x) .")
    code, _, err = run("derive", "rules.aic")
    assert (code, "not an OWL file" in err) == (2, True)
