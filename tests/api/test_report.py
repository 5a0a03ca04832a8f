import pickle

import pytest

import owl_aic
from tests.support import systems
from tests.support.cases import EX

DATA = """:web rdfs:subPropertyOf :takes . :takes rdfs:domain :Person . :Other rdfs:subClassOf :Person .
:ann :web :logic ; :likes :bob . :Student a owl:Class .
"""
RULE = 'rule students "{x} is no student" Person(?x), not Student(?x) .'


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.fixture(autouse=True)
def short_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def check(files):
    return lambda turtle, rules="", **options: owl_aic.check(*(path.name for path in files(turtle, rules)), **options)


@pytest.mark.parametrize("options", [{}, {"direct": True}, {"reasoner": "pellet"}])
def test_an_explanation_has_just_the_facts_and_axioms_needed(check, options):
    [violation] = check(DATA, RULE, **options).violations
    assert lines(violation.explain()) == [
        "students: :ann is no student",
        "entailed: :Person(:ann)",
        "ontology.ttl:7 :web(:ann, :logic)",
        "axiom :takes Domain :Person",
        "axiom :web SubPropertyOf :takes",
        "not entailed: :Student(:ann)",
    ]


def test_reasoning_by_cases_is_explained(check):
    turtle = (
        ":P rdfs:subClassOf [ owl:unionOf (:Q :R) ] . :Q rdfs:subClassOf :S . :R rdfs:subClassOf :S .\n:a a :P, :X ."
    )
    report = check(turtle, "rule r S(?x) .")
    assert "ontology.ttl:7 :P(:a)" in lines(str(report))
    assert lines(report.violations[0].explain())[2:] == [
        "ontology.ttl:7 :P(:a)",
        "axiom :P SubClassOf :Q or :R",
        "axiom :Q SubClassOf :S",
        "axiom :R SubClassOf :S",
    ]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("(takes some Thing)(?x)", "entailed: (takes some Thing)(:ann)"),
        ("A:age(?x, ?n), filter(?n > 150)", "true: filter(200 > 150)"),
        ('A:age(?x, ?n), filter(STR(?n) != "old")', '!= "old")'),
        ("A:age(?x, ?n), not A:takes(?x, ?c)", "not asserted: :takes(:ann, ?c)"),
        ("A:age(?x, ?n), count ?c { takes(?x, ?c) } < 2", "count ?c { :takes(:ann, ?c) } < 2 finds 1 name: :logic"),
        ("A:likes(?x, ?y), count ?n { A:age(?x, ?n) } < 2", "finds 1 value: 200"),
        ("sparql { ?x :takes [] FILTER NOT EXISTS { ?x a :Student } }", "entailed: :takes(:ann, :logic)"),
        ("sparql { SELECT ?x { ?x :takes+ ?c } GROUP BY ?x }", "has the solution ?x = :ann"),
        ("A:age(?x, ?n), sameAs(?x, ?x)", "entailed: owl:sameAs(:ann, :ann), as it always is"),
    ],
)
def test_each_kind_of_literal_is_explained(check, body, expected):
    [violation] = check(DATA + ":ann :age 200 .", f"rule r {body} .").violations
    assert expected in violation.explain()


def test_values_in_axioms_are_written_as_values(check):
    turtle = """:ann :state "open" ; :age 70 .
        [ owl:onProperty :state ; owl:hasValue "open" ; a owl:Restriction ] rdfs:subClassOf :Open .
        [ owl:onProperty :age ; a owl:Restriction ; owl:someValuesFrom [ a rdfs:Datatype ;
          owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 65 ]) ] ] rdfs:subClassOf :Old ."""
    explained = lines(check(turtle, "rule r Open(?x), Old(?x) .").explain())
    assert 'axiom :state value "open" SubClassOf :Open' in explained
    assert "axiom :age some xsd:integer[>= 65] SubClassOf :Old" in explained


def test_a_clash_is_a_set_that_explains_itself(check):
    [clash] = check(":P rdfs:subClassOf :Q . :Q owl:disjointWith :R . :X rdfs:subClassOf :R .\n:a a :P, :R .").clashes
    assert clash == frozenset(clash) == pickle.loads(pickle.dumps(clash))
    assert lines(clash.explain())[2:] == [
        "ontology.ttl:7 :P(:a)",
        "ontology.ttl:7 :R(:a)",
        "axiom :P SubClassOf :Q",
        "axiom :Q DisjointWith :R",
    ]


def test_an_inconsistent_tbox_has_its_axioms_named(check):
    report = check("owl:Thing rdfs:subClassOf :P, [ owl:complementOf :P ] . :Q rdfs:subClassOf :P .")
    assert report.clashes == [frozenset()]
    assert report.warnings[-1].endswith("owl:Thing SubClassOf :P; owl:Thing SubClassOf not :P")


def test_a_limit_cuts_an_explanation_short(check):
    report = check(DATA, RULE)
    object.__setattr__(report._job.options, "timeout", 1e-9)
    assert "the explanation was cut short: the time limit" in report.violations[0].explain()


def test_a_name_that_is_a_code_goes_by_its_label(check):
    turtle = (
        ':RO_0002 a owl:ObjectProperty ; rdfs:label "Teil von"@de, "part of"@en . :a :RO_0002 :b ; rdfs:label "A" .'
    )
    text = str(check(turtle, "rule r 'part of'(?x, ?y) ."))
    assert "x = :a, y = :b" in text
    assert "'part of'(:a, :b)" in text


def test_a_pickled_report_says_the_same(check):
    report = check(DATA + "".join(f":s{n} :web :logic . " for n in range(9)), RULE)
    copy = pickle.loads(pickle.dumps(report))
    assert (copy.to_dict(), str(copy), repr(copy)) == (report.to_dict(), str(report), repr(report))
    assert copy._repr_html_() == report._repr_html_()
    assert [v.bindings for v in copy.violations] == [v.bindings for v in report.violations]
    with pytest.raises(owl_aic.Error, match=r"call owl_aic.check\(report.path"):
        copy.violations[0].explain()


def test_allow_unknown_in_a_rule_file_makes_an_unknown_name_a_warning_in_that_file_only(check, tmp_path):
    rule = "rule r Person(?x), not Studnet(?x) ."
    with pytest.raises(owl_aic.RuleError, match="never mentions :Studnet"):
        check(DATA, rule)
    report = check(DATA, "ALLOW UNKNOWN\n" + rule)
    assert [violation.rule for violation in report.violations] == ["r"]
    assert "the nearest is :Student" in report.warnings[0]
    (tmp_path / "strict.aic").write_text(f"PREFIX : <{EX}> rule other Persno(?x) .")
    with pytest.raises(owl_aic.RuleError, match="never mentions :Persno"):
        owl_aic.check("ontology.ttl", ["rules.aic", "strict.aic"])


@pytest.mark.parametrize("run", [owl_aic.check, owl_aic.repair])
@pytest.mark.parametrize("timeout", [300, 1e-9])
def test_an_input_with_no_file_is_headed_by_what_it_is(run, timeout):
    graph = systems.ontology(DATA)
    assert str(run(graph, timeout=timeout)).startswith("the ontology: ")
    result = run(systems.system(people=graph, view=systems.program("p(a).")), timeout=timeout)
    assert str(result).startswith("the system: ")
    assert "the system: " in result._repr_html_()


def test_a_frame_has_a_column_for_each_variable(check):
    frame = check(DATA, RULE + " warning w A:likes(?x, ?rule) .").to_frame()
    assert list(frame.columns) == ["rule", "severity", "message", "x", "?rule"]
    assert list(frame["x"]) == [f"<{EX}ann>"] * 2
    assert check(DATA).to_frame().empty
