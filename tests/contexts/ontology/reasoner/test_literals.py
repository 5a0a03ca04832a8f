import pytest

from owl_aic.contexts.ontology.reasoner.clauses import InRange
from tests.contexts.ontology.snippets import facts, load, restricted, triples

both = pytest.mark.parametrize("which", ["hermit", "pellet"])

NOON = '"2020-01-01T12:00:00Z"^^xsd:dateTime'


@both
@pytest.mark.parametrize(
    ("one", "same", "different"),
    [
        ("1", '"01"^^xsd:byte', '"1"^^xsd:double'),
        ("1", "1.0", "1000"),
        ('"a"@en', '"a"@EN', '"a"@fr'),
        ("0.5", '"1/2"^^owl:rational', "0.50000000000000000001"),
        ('"INF"^^xsd:float', '"+INF"^^xsd:float', '"1e30"^^xsd:float'),
        ("true", '"1"^^xsd:boolean', "1"),
        ('"2020-01-01Z"^^xsd:date', '"2020-01-01+00:00"^^xsd:date', '"2020-01-01"^^xsd:date'),
        ('"2020"^^xsd:gYear', '" 2020"^^xsd:gYear', "2020"),
        (
            '"2020-01-01T12:00:00.000001"^^xsd:dateTime',
            '"2020-01-01T12:00:00.0000010"^^xsd:dateTime',
            '"2020-01-01T12:00:00.000002"^^xsd:dateTime',
        ),
        ('"x"^^:code', '"x"^^:code', '"x"^^:other'),
        ('"a b"^^xsd:anyURI', '"a b"^^xsd:anyURI', '"a b"'),
        ('"AA=="^^xsd:base64Binary', '"AA =="^^xsd:base64Binary', '"00"^^xsd:hexBinary'),
        ('"🦉\\u0001"', '"🦉\\u0001"^^xsd:token', '"🦆\\u0001"'),
        ('"a@b"@x-private', '"a@b"@X-Private', '"a@b"@zh-Hans-CN'),
        ('"\\\\u0041 \\"\\n"', '"\\\\u0041 \\"\\n"', '"A \\"\\n"'),
    ],
)
def test_values_are_equal_exactly_if_they_are_the_same(one, same, different, which):
    reasoner, _ = load(
        f":d a owl:FunctionalProperty . [ owl:onProperty :d ; owl:hasValue {one} ] rdfs:subClassOf :A .", which
    )
    assert reasoner.consistent(facts(f":a :d {one}, {same} ."))
    assert not reasoner.consistent(facts(f":a :d {one}, {different} ."))
    assert reasoner.entails(facts(f":a :d {same} . :b :d {different} ."), facts(":a a :A . :b a :A .")) == [True, False]


@both
@pytest.mark.parametrize(
    ("data_range", "inside", "outside"),
    [
        ("xsd:date", '"2020-01-01"^^xsd:date', f'"2020-01-01", 1, {NOON}'),
        ("xsd:decimal", "1, 1.5", '"2020-01-01"^^xsd:date, 1e0'),
        ("xsd:string", '"a", "🦉"', '"a"@en, "x"^^:code'),
        ("rdf:langString", '"a"@en', '"a"'),
        ("xsd:duration", '"P1D"^^xsd:dayTimeDuration', '"P1D"'),
        ("xsd:dateTimeStamp", NOON, '"2020-01-01T12:00:00"^^xsd:dateTime'),
        (restricted("xsd:integer", minExclusive=17), "18, 18.0", '17, 18.5, "2020"^^xsd:gYear'),
        (restricted("xsd:double", maxInclusive=1), "1e0, -1e9", "1.1e0, 1"),
        (restricted("xsd:gYear", maxExclusive='"2000"^^xsd:gYear'), '"-0044"^^xsd:gYear', '"2000"^^xsd:gYear, 1'),
        (
            restricted("xsd:date", minInclusive='"2020-02-01"^^xsd:date'),
            '"2020-02-01"^^xsd:date',
            '"2020-01-31"^^xsd:date',
        ),
        (
            restricted("xsd:dateTime", minExclusive=NOON),
            '"2020-01-01T12:00:00.000001Z"^^xsd:dateTime, "2020-01-03T00:00:00"^^xsd:dateTime',
            '"2020-01-01T13:00:00+01:00"^^xsd:dateTime, "2020-01-01T13:00:00"^^xsd:dateTime',
        ),
        (restricted("xsd:string", pattern='"[a-z]+@\\\\d{2}-[^\\\\s$]"'), '"a@12-x"', '"w@dd-x", "a12-x", "a@12-$"'),
        (restricted("xsd:string", maxLength=1), '"🦉"', '"ab"'),
        ("[ owl:unionOf (xsd:boolean [ owl:oneOf (1 2) ]) ]", "true, 2.0", '3, "1"'),
    ],
)
def test_ranges(data_range, inside, outside, which):
    reasoner, _ = load(f":d rdfs:range {data_range} .", which)
    assert reasoner.consistent(facts(f":a :d {inside} ."))
    assert not any(reasoner.consistent([fact]) for fact in facts(f":a :d {outside} ."))

    [number] = [p.range for clause in reasoner.clauses().clauses for p, _ in clause.head if isinstance(p, InRange)]
    for values, expected in ((inside, True), (outside, False), ('"x"^^xsd:int', None)):
        assert set(reasoner.in_range(number, [value for _, _, value in triples(f":a :d {values} .")])) == {expected}


@both
def test_a_defined_datatype_reads_its_literals_by_its_base(which):
    definition = restricted("xsd:integer", minInclusive=0)
    reasoner, _ = load(f":Age a rdfs:Datatype ; owl:equivalentClass {definition} . :d rdfs:range :Age .", which)
    assert reasoner.entails(facts(':a :d "05"^^:Age .'), facts(":a :d 5, 6 .")) == [True, False]
    assert not reasoner.consistent(facts(":a :d -1 ."))
    assert reasoner.warnings() == []


@pytest.mark.parametrize(
    ("data_range", "warning"),
    [(":Code . :Code a rdfs:Datatype", "no definition"), (restricted("xsd:integer", totalDigits=1), "cannot check")],
)
def test_a_range_that_is_not_understood_rejects_and_proves_nothing(data_range, warning):
    reasoner, given = load(
        f":d rdfs:range {data_range} . _:r rdfs:subClassOf :A ; owl:onProperty :d ; owl:someValuesFrom {data_range} . "
        ":a :d 12 ."
    )
    assert reasoner.entails(given, facts(":a a :A .")) == [False]
    assert [warning in text for text in reasoner.warnings()] == [True]
