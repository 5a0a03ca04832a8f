"""The examples of Active Integrity Constraints for Multi-Context Systems, by Cruz-Filipe and others."""

import pytest
from rdflib import RDF, Namespace

import owl_aic
from tests.support.cases import EX, repairs, restriction, violations

U = Namespace(EX)
TBOX = f"""
:class a owl:Class . :email a owl:Class . :student a owl:Class . :gradStudent a owl:Class ; rdfs:subClassOf :student .
:hasEmail a owl:ObjectProperty . :enrolled a owl:ObjectProperty .
:webEnrolled a owl:ObjectProperty ; rdfs:subPropertyOf :enrolled .
{restriction(":enrolled", "someValuesFrom", ":student")} rdfs:subClassOf :class .
{restriction(":hasEmail", "someValuesFrom", ":email")} rdfs:subClassOf :student .
{restriction("[ owl:inverseOf :webEnrolled ]", "someValuesFrom", ":class")}
    rdfs:subClassOf {restriction(":hasEmail", "someValuesFrom", "owl:Thing")} .
"""
ONE_OWNER = """rule one_owner A:hasEmail(?x, ?z), A:hasEmail(?y, ?z), not T:sameAs(?x, ?y)
    => del hasEmail(?x, ?z) | add sameAs(?x, ?y) ."""
SHARED = ":ida :hasEmail :box . :joe :hasEmail :box . "


@owl_aic.operation
def redistribute(ontology, closing):
    sizes = {
        c: len(list(ontology.entailed.objects(c, U.enrolled))) for c in ontology.entailed.subjects(RDF.type, U["class"])
    }
    smallest = min((c for c in sizes if sizes[c] >= 10), key=sizes.get)
    leaving = list(ontology.asserted.triples((closing, None, None)))
    return owl_aic.Change(remove=leaving, add=[(smallest, p, s) for _, p, s in leaving if p != RDF.type])


@owl_aic.operation
def unregister(ontology, student):
    online = list(ontology.asserted.triples((None, U.webEnrolled, student)))
    return owl_aic.Change(remove=online, add=[(c, U.enrolled, student) for c, _, _ in online])


@owl_aic.operation
def webEnroll(ontology, course, student):
    return owl_aic.Change(remove=[(course, U.enrolled, student)], add=[(course, U.webEnrolled, student)])


@pytest.fixture(
    params=[{}, {"direct": True}, {"direct": True, "reasoner": "pellet"}], ids=["default", "hermit", "pellet"]
)
def solve(request, files):
    def run(facts, rules, tbox=TBOX):
        paths = files(tbox + facts, rules)
        options = {"operations": [redistribute, unregister, webEnroll], **request.param}
        return violations(owl_aic.check(*paths, **options)), repairs(owl_aic.repair(*paths, **options))

    return run


def test_a_view_needs_both_deletions(solve):
    view = ":p rdfs:subClassOf :r . :q rdfs:subClassOf :r . "
    assert solve(":a a :p, :q .", "rule hide T:r(a) => del p(a) | del q(a) .", view) == (["hide"], ["-p(a) -q(a)"])


def test_functional_dependency(solve):
    assert solve(SHARED, ONE_OWNER) == (
        ["one_owner ida joe box", "one_owner joe ida box"],
        ["+sameAs(ida,joe)", "-hasEmail(ida,box)", "-hasEmail(joe,box)"],
    )


def test_names_that_differ_are_not_made_one(solve):
    _, found = solve(SHARED + ":joe owl:differentFrom :ida .", ONE_OWNER)
    assert found == ["-hasEmail(ida,box)", "-hasEmail(joe,box)"]


def test_property_domain(solve):
    rule = "rule takers T:enrolled(?x, ?y), not T:student(?y) => add student(?y) | del enrolled(?x, ?y) ."
    assert solve(":art :enrolled :ida, :kim ; :webEnrolled :joe . :kim a :gradStudent .", rule) == (
        ["takers art ida", "takers art joe"],
        ["+student(ida) +student(joe)", "+student(joe) -enrolled(art,ida)"],
    )


def test_specific_type(solve):
    rule = "rule specific A:gradStudent(?x), A:student(?x) => del student(?x) ."
    assert solve(":john a :student, :gradStudent . :kim a :gradStudent .", rule) == (
        ["specific john"],
        ["-student(john)"],
    )


def test_min_cardinality(solve):
    def course(name, size):
        return f":{name} a :class ; :enrolled {', '.join(f':{name}{n}' for n in range(size))} . "

    facts = course("law", 11) + course("art", 10) + ":tiny a :class ; :enrolled :ida ; :webEnrolled :joe ."
    assert solve(facts, "rule small T:class(?x), count ?s { T:enrolled(?x, ?s) } < 10 => redistribute(?x) .") == (
        ["small tiny"],
        ["+enrolled(art,ida) +webEnrolled(art,joe) -class(tiny) -enrolled(tiny,ida) -webEnrolled(tiny,joe)"],
    )


def test_min_cardinality_as_printed_is_never_entailed(solve):
    rule = "rule small T:(enrolled max 10 Thing)(?x) => del class(?x) ."
    assert solve(":tiny a :class ; :enrolled :ida .", rule) == ([], [""])


def test_missing_property_value(solve):
    rule = "rule explicit T:(hasEmail some Thing)(?x), not T:hasEmail(?x, ?y) => unregister(?x) ."
    assert solve(":art a :class ; :webEnrolled :ida, :joe . :joe :hasEmail :box .", rule) == (
        ["explicit ida"],
        ["+enrolled(art,ida) -webEnrolled(art,ida)"],
    )


@pytest.mark.parametrize(
    ("has_address", "moved"), [("T:hasEmail(?y, ?z)", ["ida"]), ("T:(hasEmail some Thing)(?y)", ["ida", "joe"])]
)
def test_named_and_unnamed_individuals(solve, has_address, moved):
    facts = ":art :enrolled :ida, :joe, :kim . :ida :hasEmail :box . :law a :class ; :webEnrolled :joe ."
    rule = f"rule online {has_address}, T:enrolled(?x, ?y), not T:webEnrolled(?x, ?y) => webEnroll(?x, ?y) ."
    expected = [f"+webEnrolled(art,{name})" for name in moved] + [f"-enrolled(art,{name})" for name in moved]
    assert solve(facts, rule)[1] == [" ".join(expected)]


def test_a_rule_applies_twice_on_one_branch(solve):
    tbox = ":B1 rdfs:subClassOf :D . [ a owl:Class ; owl:intersectionOf ( :B2 :B3 ) ] rdfs:subClassOf :D . "
    rules = "rule r1 T:D(a) => del B1(a) | del B3(a) . rule r2 not T:B1(a), not T:B2(a) => add B2(a) ."
    assert solve(":a a :B1, :B3 .", rules, tbox) == (["r1"], ["+B2(a) -B1(a) -B3(a)"])
