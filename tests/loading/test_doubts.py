"""Each kind of loss, once where it could change the result and once where it could not."""

import owlready2
import pytest

import owl_aic
from tests.contexts.ontology.snippets import restricted, rule

PREFIXES = """
@prefix : <http://e/ns#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .
@prefix swrlb: <http://www.w3.org/2003/11/swrlb#> .
:A a owl:Class . :B a owl:Class . :C a owl:Class . :d a owl:DatatypeProperty . :p a owl:ObjectProperty .
"""
FOREIGN = rule([(":A", ":x"), ("swrlb:equal", ":x", ":x")], [(":B", ":x")]).replace("swrlb:equal", ":odd")
DURATIONS = rule([(":d", ":x", ":y"), ("swrlb:lessThan", ":y", '"P1D"^^xsd:duration')], [(":B", ":x")])
NON_DL = ":p a owl:TransitiveProperty . :A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] ."
NO_B = "rule r B(?x) ."


@pytest.fixture
def file(tmp_path):
    def write(text, name="data.ttl"):
        (tmp_path / name).write_text(PREFIXES + text if name.endswith(".ttl") else text)
        return tmp_path / name

    return write


def parsed(text, namespace="http://e/ns#"):
    return owl_aic.parse_rules(f"PREFIX : <{namespace}> {text}")


CASES = {
    "ill-typed, with a range": (':d rdfs:range xsd:date . :a :d "x"^^xsd:date .', "", "undecided"),
    "ill-typed, and read": (':a :d "1e-5"^^xsd:decimal .', "rule r A:d(?x, ?v), filter(?v < 1) .", "undecided"),
    "ill-typed, with a domain that is read": (':d rdfs:domain :B . :a :d "x"^^xsd:int .', NO_B, "undecided"),
    "ill-typed, and not read": (':d rdfs:domain :A . :a :d "x"^^xsd:int .', NO_B, "ok"),
    "ill-typed duration": (':d rdfs:range xsd:duration . :a :d "1 day"^^xsd:duration .', "", "undecided"),
    "misspelt datatype, read": (':a :d "0"^^xsd:Integer .', "rule r d(?x, ?v), filter(?v < 1) .", "undecided"),
    "misspelt datatype, not read": (':a :d "0"^^<https://www.w3.org/2001/XMLSchema#int> .', NO_B, "ok"),
    "whatever is said of a class": (':A rdfs:label "a" .', "rule r sparql { :A ?p ?o } .", "undecided"),
    "wrong kind, with a range": (":d rdfs:range xsd:string . :a :d :b .", "", "undecided"),
    "wrong kind, and read as it is": (':a a :A ; :p "x" .', "rule r A(?x), not p(?x, ?y) .", "ok"),
    "dropped rule, read": (FOREIGN + ":a a :A . :B rdfs:subClassOf :C .", "rule r C(?x) .", "undecided"),
    "dropped rule, toward a clash": (FOREIGN + ":a a :A, :C . :B owl:disjointWith :C .", "", "undecided"),
    "dropped rule, not set off": (FOREIGN + ":a a :C . :B owl:disjointWith :C .", NO_B, "ok"),
    "dropped rule, leading nowhere": (FOREIGN + ":a a :A .", "rule r C(?x) .", "ok"),
    "durations compared": (DURATIONS + ':a :d "PT1H"^^xsd:duration .', NO_B, "undecided"),
    "durations absent": (DURATIONS + ":a a :A .", NO_B, "ok"),
    "misspelt axiom, read": (":A rdfs:subclassOf :B . :a a :A .", NO_B, "undecided"),
    "misspelt axiom, not read": (":A rdfs:subclassOf :C . :a a :A .", NO_B, "ok"),
    "misspelt type": (":a rdfs:type :B .", NO_B, "undecided"),
    "misspelt label": (':a a :A ; rdfs:Label "a" .', NO_B, "ok"),
    "malformed, with members": (":A rdfs:subClassOf [ owl:onProperty :p ] . :a a :A .", "", "undecided"),
    "malformed, without": (":A rdfs:subClassOf [ owl:onProperty :p ] . :a a :C ; :p :b .", "", "ok"),
    "outside DL, with members": (NON_DL + ":a a :A ; :p :b .", "", "undecided"),
    "outside DL, without": (NON_DL + ":a a :C ; :p :b .", NO_B, "ok"),
    "unchecked facet, with values": (
        f":d rdfs:range {restricted('xsd:decimal', totalDigits=2)} . :a :d 123 .",
        "",
        "undecided",
    ),
    "unchecked facet, without": (f":d rdfs:range {restricted('xsd:decimal', totalDigits=2)} . :a a :A .", "", "ok"),
    "undefined datatype": (':T a rdfs:Datatype . :d rdfs:range :T . :a :d "x"^^:T .', "", "ok"),
    "a duration of the wrong kind": (
        ':d rdfs:range xsd:dayTimeDuration . :a :d "P1Y"^^xsd:duration .',
        "",
        "undecided",
    ),
    "a duration of the right kind": (
        ':d rdfs:range xsd:dayTimeDuration . :a :d "P1D"^^xsd:dayTimeDuration .',
        "",
        "ok",
    ),
    "spellings in a key": (':A owl:hasKey (:d) . :a a :A ; :d "P1D"^^xsd:duration .', "", "undecided"),
    "spellings that are counted": (':d a owl:FunctionalProperty . :a :d "P1D"^^xsd:duration .', "", "ok"),
    "a punned property": (":p a owl:DatatypeProperty . :a :p :b .", "", "ok"),
    "a rule about the schema": (
        ":A rdfs:subClassOf :B .",
        "ALLOW UNKNOWN rule r rdfs:subClassOf(?x, ?y) .",
        "undecided",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_loss_is_a_warning_and_no_pass_if_it_could_bear(case, file):
    data, rules, status = CASES[case]
    report = owl_aic.check(file(data), parsed(rules))
    assert report.status == status
    assert report.error if status == "undecided" else report.warnings


@pytest.mark.parametrize("namespace", ["http://e/ns/", "https://e/ns#", "http://e/ns", "http://e/nss#", "http://E/NS#"])
def test_a_namespace_that_is_a_near_miss_does_not_pass(namespace, file):
    report = owl_aic.check(file(":a a :B ."), parsed(NO_B, namespace), allow_unknown=True)
    assert report.status == "undecided"
    assert "<http://e/ns#>" in report.error


def test_another_vocabulary_has_nothing_to_match(file):
    assert owl_aic.check(file(":a a :B ."), parsed(NO_B, "http://schema.example/")).ok


def test_violations_are_still_listed(file):
    report = owl_aic.check(file(':a a :B ; :d "x"^^xsd:int . :d rdfs:range xsd:int .'), parsed(NO_B))
    assert (report.status, len(report.violations)) == ("violated", 1)
    assert report.warnings[0].endswith("could bear on consistency")


def test_a_key_with_no_context_bears_on_the_rules_about_it(file):
    data = file('{"@context": {"A": "http://e/ns#A"}, "@id": "http://e/ns#a", "@type": "A", "d": 1}', "data.jsonld")
    assert owl_aic.check(data, parsed("rule r d(?x, ?y) ."), allow_unknown=True).status == "undecided"
    assert owl_aic.check(data, parsed("rule r p(?x, ?y) ."), allow_unknown=True).ok


def test_a_constraint_that_gave_no_rule_bears_where_it_applies(file):
    constraints = file(rule([(":A", ":x")], [(":B", ":x")]) + ":C rdfs:subClassOf :B .", "constraints.ttl")
    assert owl_aic.check(file(":a a :A ."), constraints).status == "undecided"
    assert owl_aic.check(file(":a a :B ."), constraints).ok


def test_a_repair_is_judged_by_the_state_that_it_gives(file):
    plan = owl_aic.repair(file(NON_DL + ":a a :C ; :p :b ."), parsed("rule r C(?x), not A(?x) => add A(?x) ."))
    assert plan.status == "undecided"
    with pytest.raises(owl_aic.WriteError):
        plan.accept()
    ill_typed = file(':d rdfs:range xsd:int . :a :d "x"^^xsd:int, 1 .')
    mending = parsed("rule r A:d(?x, ?v), not filter(?v > 0) => del d(?x, ?v) .")
    assert owl_aic.repair(ill_typed, mending).status == "repaired"


DOSES = ':a a :A ; :d "1e-5"^^xsd:decimal .'
WEAK = "rule weak d(?x, ?v), filter(?v < 1) ."


def test_a_skipped_value_bears_if_a_repair_that_can_be_chosen_keeps_it(file):
    rules = parsed("rule r A:A(?x), A:d(?x, ?v) => del d(?x, ?v) | del A(?x) cost 2 ." + WEAK)
    plan = owl_aic.repair(file(DOSES), rules)
    keeping = plan.with_choices({plan.conflicts[0].id: 2})
    kept = file("", "kept.ttl")
    keeping.best.save(kept)
    assert owl_aic.check(kept, rules).status == "undecided"
    assert (plan.status, plan.count, keeping.status) == ("undecided", None, "undecided")
    with pytest.raises(owl_aic.WriteError):
        keeping.accept()


def test_a_skipped_value_is_harmless_if_each_repair_removes_it(file):
    mended = "rule r A:d(?x, ?v), not filter(?v > 0) => del d(?x, ?v) & add B(?x) | del d(?x, ?v) & add C(?x) ."
    plan = owl_aic.repair(file(DOSES), parsed(mended + WEAK))
    assert (plan.status, plan.count) == ("repaired", 2)


def test_keeping_the_other_fact_settles_the_doubt(file):
    rules = parsed("rule r A:A(?x), A:d(?x, ?v) => del d(?x, ?v) | del A(?x) ." + WEAK)
    decisions = file('version = 1\n[[keep]]\nfact = ":a a :A"\n', "decisions.toml")
    assert owl_aic.repair(file(DOSES), rules, decisions=decisions).status == "repaired"


def test_entailments_warn_of_what_they_may_lack(file):
    with pytest.warns(UserWarning, match="may be incomplete"):
        owl_aic.load(file(FOREIGN + ":a a :A .")).query("SELECT ?x { ?x a :B }")


def test_an_owlready2_ontology_must_have_been_loaded():
    with pytest.raises(owl_aic.InputError, match="call load"):
        owl_aic.check(owlready2.World().get_ontology("http://e/never.owl"))


@pytest.mark.parametrize(("data", "rules"), [(":a a :B .", "warning w B(?x) ."), (':a rdfs:Label "a" .', NO_B)])
def test_strict_fails_on_any_warning(data, rules, file):
    assert owl_aic.check(file(data), parsed(rules)).ok
    assert owl_aic.check(file(data), parsed(rules), strict=True).status == "violated"
    assert owl_aic.repair(file(data), parsed(rules), strict=True).status in ("partial", "undecided")
    assert owl_aic.check(file(":a a :A ."), parsed(rules), strict=True).ok


def test_a_batch_counts_each_file_s_warnings(file):
    report = owl_aic.check(file(':a a :B ; rdfs:Label "a" .'), parsed("warning w B(?x) ."))
    assert owl_aic.Report.render_many([report]).splitlines()[-3].split()[1:] == ["ok", "0", "0", "2"]


def test_the_classes_that_can_have_no_member_are_named_and_explained(file):
    data = file(":A owl:disjointWith :B . :C rdfs:subClassOf :A, :B . :D rdfs:subClassOf :C . :E rdfs:subClassOf :A .")
    report = owl_aic.check(data, strict=True)
    assert report.warnings == ["the class :C can have no member", "the class :D can have no member"]
    assert "axiom  :A DisjointWith :B" in report.render(explain=True)
    assert owl_aic.check(data).ok


def test_a_search_for_them_that_runs_out_of_time_says_so(file, monkeypatch):
    monkeypatch.setattr("owl_aic.presenting.empty_classes._SECONDS", 0)
    report = owl_aic.check(file(":A owl:disjointWith :Unheard ."))
    assert report.ok
    assert "were not sought" in report.warnings[0]


@pytest.mark.parametrize(("facts", "status"), [(":a :d 7 .", "ok"), (":a a :A .", "undecided")])
def test_pellet_s_fault_bears_only_on_values_that_are_not_known(facts, status, file):
    between = restricted("xsd:integer", minInclusive=1, maxInclusive=9)
    schema = f":A owl:equivalentClass [ owl:onProperty :d ; owl:someValuesFrom {between} ] ."
    schema += rule([(":d", ":x", ":y"), ("swrlb:lessThan", ":y", "0")], [(":B", ":x")])
    assert owl_aic.check(file(schema + facts), parsed(NO_B)).status == status


@pytest.mark.parametrize("direct", [False, True])
def test_an_annotation_is_believed_under_the_properties_above_its_own(direct, file):
    schema = (
        ":title rdfs:subPropertyOf :name . :name rdfs:subPropertyOf rdfs:label . :d rdfs:subPropertyOf rdfs:label ."
    )
    data = file(schema + ':a a :A ; :title "a" . :b a :A ; :d "b" . :c a :A .')
    report = owl_aic.check(data, parsed("rule r A(?x), not rdfs:label(?x, ?l) ."), direct=direct)
    assert [violation.bindings["x"].fragment for violation in report.violations] == ["c"]
    assert not report.warnings
    labelled = owl_aic.check(data, parsed("rule r rdfs:label(?x, ?l) ."), direct=direct)
    assert (':title(:a, "a")' if not direct else 'believed: rdfs:label(:a, "a")') in labelled.explain()
    plan = owl_aic.repair(
        data, parsed("rule r A(?x), rdfs:label(?x, ?l) => del title(?x, ?l) | del d(?x, ?l) ."), direct=direct
    )
    assert plan.best.cost == 2


def shapes_for(namespace):
    return f"""@prefix sh: <http://www.w3.org/ns/shacl#> .
        :S sh:targetClass <{namespace}B> ; sh:property [ sh:path :d ; sh:maxCount 1 ] ."""


@pytest.mark.parametrize(("namespace", "status"), [("http://e/ns/", "undecided"), ("http://schema.example/", "ok")])
def test_shapes_whose_targets_are_a_near_miss_do_not_pass(namespace, status, file):
    assert owl_aic.check(file(":a a :B ."), shapes=file(shapes_for(namespace), "shapes.ttl")).status == status


def test_shapes_see_an_ill_typed_literal_and_alone_seek_no_empty_class(file):
    data = file(':a a :B ; :d "x"^^xsd:int . :C rdfs:subClassOf owl:Nothing .')
    shapes = file(shapes_for("http://e/ns#"), "shapes.ttl")
    assert owl_aic.check(data, shapes=shapes).warnings == []
    assert owl_aic.check(data, parsed("rule r A(?x) ."), shapes=shapes).ok
