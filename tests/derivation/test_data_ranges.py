import pytest

import owl_aic
from tests.support.cases import short


def restricted(datatype, *facets):
    return f"[ owl:onDatatype {datatype} ; owl:withRestrictions ({' '.join(f'[ {facet} ]' for facet in facets)}) ]"


HUGE = "123456789012345678901234567890"
YEAR_2020 = '"2020-01-01T00:00:00Z"^^xsd:dateTime'

RANGES = [
    ("xsd:integer", ["1", '"2"^^xsd:byte', "3.0", HUGE], ["1.5", "4e0", '"5"', '"x"^^xsd:integer', ":b"]),
    ("xsd:decimal", ["1", "1.5", "0.1234567890123456789012345"], ["1e0", '"1"']),
    ("xsd:positiveInteger", ["1", HUGE], ["0", f"-{HUGE}"]),
    ("xsd:byte", ["-128", "127"], ["128", HUGE]),
    ("xsd:long", [str(-(2**63)), str(2**63 - 1)], [HUGE]),
    ("xsd:unsignedLong", ["0", str(2**63 + 5)], ["-1", HUGE]),
    ("xsd:double", ["1e0", '"INF"^^xsd:double'], ["1", '"1"^^xsd:float']),
    ("xsd:boolean", ["true", '"0"^^xsd:boolean'], ['"yes"^^xsd:boolean', '"true"']),
    ("xsd:string", ['"a"', '"b"^^xsd:token'], ['"a"@en', "1"]),
    ("xsd:token", ['"a b"'], ['" a"', '"a  b"']),
    ("xsd:NCName", ['"é_1"'], ['"1a"', '"a:b"']),
    ("rdf:PlainLiteral", ['"a"', '"a"@en'], ["1"]),
    ("xsd:date", ['"2020-02-29"^^xsd:date'], ['"2021-02-29"^^xsd:date', YEAR_2020]),
    ("xsd:dateTimeStamp", [YEAR_2020], ['"2020-01-01T00:00:00"^^xsd:dateTime']),
    ("xsd:anyURI", ['"urn:a"^^xsd:anyURI'], ['"urn:a"']),
    (restricted("xsd:integer", "xsd:minInclusive 0", "xsd:maxExclusive 10"), ["0", "9"], ["-1", "10", "0.5", '"1"']),
    (restricted("xsd:decimal", "xsd:minExclusive 0.5"), ["0.6", f"{HUGE}.5"], ["0.5", f"-{HUGE}.5"]),
    (restricted("xsd:dateTime", f"xsd:minInclusive {YEAR_2020}"), [YEAR_2020], [YEAR_2020.replace("2020", "2019")]),
    (restricted("xsd:string", "xsd:minLength 2", "xsd:maxLength 3"), ['"ab"', '"abc"'], ['"a"', '"abcd"']),
    (restricted("xsd:string", r'xsd:pattern "\\d{2}|\"x"'), ['"12"', r'"\"x"'], ['"123"', '"a12"']),
    (restricted("rdf:PlainLiteral", 'rdf:langRange "en"'), ['"a"@en-GB'], ['"a"@fr', '"a"']),
    ('[ owl:oneOf ("a" "b") ]', ['"a"'], ['"c"', '"a"@en', "1"]),
    ("[ owl:oneOf (1 2) ]", ['"01"^^xsd:int'], ["3", "2e0"]),
    ("[ owl:unionOf (xsd:boolean xsd:integer) ]", ["true", "1"], ['"a"']),
    ("[ owl:datatypeComplementOf xsd:dateTime ]", ["1", '"a"'], [YEAR_2020, ":b"]),
    (
        ":Small . :Small a rdfs:Datatype ; owl:equivalentClass " + restricted("xsd:int", "xsd:maxInclusive 3"),
        ["3"],
        ["4"],
    ),
]


@pytest.mark.parametrize(("data_range", "inside", "outside"), RANGES)
def test_a_range_goes_by_value(constrained, data_range, inside, outside):
    named = {f"in{n}": value for n, value in enumerate(inside)} | {f"out{n}": value for n, value in enumerate(outside)}
    data = " ".join(f":{name} :p {value} ." for name, value in named.items())
    report = owl_aic.check(*constrained(data, f":p rdfs:range {data_range} ."))
    assert sorted(short(each.bindings["x"]) for each in report.violations) == [f"out{n}" for n in range(len(outside))]


@pytest.mark.parametrize("facet", [r'xsd:pattern "\\i+"', 'xsd:pattern "[a-z-[aeiou]]"', "xsd:minInclusive 1"])
def test_a_facet_that_cannot_be_checked_is_named_and_condemns_no_value(constrained, facet):
    report = owl_aic.check(*constrained(':a :p "b" .', f":p rdfs:range {restricted('xsd:string', facet)} ."))
    assert (report.status, report.violations) == ("undecided", [])
    assert any("not read as a constraint: p Range string[" in warning for warning in report.warnings)


def test_a_message_keeps_the_braces_of_a_pattern(constrained):
    codes = restricted("xsd:string", 'xsd:pattern "[A-Z]{2}[0-9]{1,3}"')
    [violation] = owl_aic.check(*constrained(':a :p "b" .', f":p rdfs:range {codes} .")).violations
    assert "[A-Z]{ 2 }[0-9]{1,3}" in violation.message
