import pytest

import owl_aic

HEADER = "PREFIX : <http://example.org/>\n"
DATA = (
    HEADER
    + """PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    :B rdfs:subClassOf :A ; :note "of a class" . :a a :B ; :next :b ; :n 1 . :b :next :c ; :n 01 . :c :next :b ."""
)


@pytest.fixture
def found(tmp_path):
    (tmp_path / "data.ttl").write_text(DATA)

    def run(*texts):
        report = owl_aic.check(tmp_path / "data.ttl", [owl_aic.parse_rules(f"READ GRAPH {HEADER}{t}") for t in texts])
        return "".join(sorted(violation.bindings["x"][-1] for violation in report.violations))

    return run


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("rule r :A(?x) .", "a"),
        ("rule r rdf:type(?x, :A) .", ""),
        ("rule r :note(?x, ?any) .", "B"),
        ("rule r :n(?x, 01) .", "b"),
        ("rule r :n(?x, ?n), filter(?n = 1) .", "ab"),
        ("rule r :n(?x, ?n), filter(UCASE(STR(?n)) = '01') .", "b"),
        ("rule r aic:triple(?x, ?p, :B) .", "a"),
        ("rule r sparql { VALUES ?x { :a :z } }, not :n(?x, ?n) .", "z"),
        ("rule r sparql { ?x :next+ ?x } .", "bc"),
        ("rule r sparql for :A(?x) { ?x :next+ :c } .", "a"),
        (
            "define to(?x, ?y) <= :next(?x, ?y) . define to(?x, ?z) <= to(?x, ?y), to(?y, ?z) . rule r to(?x, ?x) .",
            "bc",
        ),
    ],
)
def test_rules_see_the_triples_term_by_term(found, text, expected):
    assert found(text) == expected


def test_each_file_has_its_own_definitions(found):
    assert found("define d(?x) <= :A(?x) . rule r d(?x) .", "define d(?x) <= :note(?x, ?y) . rule s d(?x) .") == "Ba"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("define near(?x) <= :A(?x) . rule r naer(?x) .", "did you mean `near`"),
        ("define d(?x) <= :A(?x), not :B(?x) . rule r d(?x) .", "only atoms"),
        ("define d(?x, ?y) <= :A(?x) .", "unsafe variable"),
        ("define d(?x) <= :A(?x) . rule r d(?x, ?y) .", "defined with 1"),
        ("define d(?x) <= :A(?x) . rule r d(?x) => del d(?x) .", "only triples"),
        ("rule r T::A(?x) .", "no context"),
        ("rule r :n(?x, ?n), filter(aic:hasDatatype(?n)) .", "takes"),
        ('rule r :n(?x, ?n), filter(aic:matches(?n, "[")) .', "not a regular expression"),
    ],
)
def test_mistakes_are_refused(found, text, message):
    with pytest.raises(owl_aic.RuleError, match=message):
        found(text)


def test_a_definition_needs_read_graph():
    with pytest.raises(owl_aic.RuleError, match="READ GRAPH"):
        owl_aic.parse_rules("define d(?x) <= A(?x) .")
