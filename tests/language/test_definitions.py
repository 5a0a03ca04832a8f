import pyoxigraph as ox
import pytest

from owl_aic.model.errors import RuleError
from owl_aic.model.terms import PREFIXES
from tests.language.support import HEADER, body_of, ex, resolved

TURTLE = HEADER + "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in PREFIXES.items())
ON_P, ON_AGE = "a owl:Restriction; owl:onProperty :p;", "a owl:Restriction; owl:onProperty :age;"
TWO = '"2"^^xsd:nonNegativeInteger'


def graph(turtle):
    dataset = ox.Dataset(ox.parse(turtle, ox.RdfFormat.TURTLE))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


def definition(text):
    (found,) = resolved(f"rule r ({text})(?x) .", allow_unknown=True).definitions
    return found


@pytest.mark.parametrize(
    ("text", "node", "declarations"),
    [
        ("B and not C", "a owl:Class; owl:intersectionOf (:B [a owl:Class; owl:complementOf :C])", ""),
        ("B or New", "a owl:Class; owl:unionOf (:B :New)", ":New a owl:Class."),
        ("{a, z}", "a owl:Class; owl:oneOf (:a :z)", ":z a owl:NamedIndividual."),
        ("p only B", f"{ON_P} owl:allValuesFrom :B", ""),
        ("p Self", f"{ON_P} owl:hasSelf true", ""),
        ("p exactly 2", f"{ON_P} owl:cardinality {TWO}", ""),
        ("p min 2 B", f"{ON_P} owl:minQualifiedCardinality {TWO}; owl:onClass :B", ""),
        (
            "inverse p some Thing",
            "a owl:Restriction; owl:onProperty [owl:inverseOf :p]; owl:someValuesFrom owl:Thing",
            "",
        ),
        ("age value 7", f'{ON_AGE} owl:hasValue "07"^^xsd:int', ""),
        ("age some Thing", f"{ON_AGE} owl:someValuesFrom rdfs:Literal", ""),
        ("age max 2 dateTime", f"{ON_AGE} owl:maxQualifiedCardinality {TWO}; owl:onDataRange xsd:dateTime", ""),
        (
            "age some not {1}",
            f"{ON_AGE} owl:someValuesFrom [a rdfs:Datatype; owl:datatypeComplementOf [a rdfs:Datatype; owl:oneOf (1)]]",
            "",
        ),
        (
            "size some integer[> 1, <= 7]",
            "a owl:Restriction; owl:onProperty :size; owl:someValuesFrom [a rdfs:Datatype; owl:onDatatype xsd:integer;"
            " owl:withRestrictions ([xsd:minExclusive 1] [xsd:maxInclusive 7])]",
            ":size a owl:DatatypeProperty.",
        ),
        ("new some B", "a owl:Restriction; owl:onProperty :new; owl:someValuesFrom :B", ":new a owl:ObjectProperty."),
    ],
)
def test_the_rdf_mapping(text, node, declarations):
    found = definition(text)
    expected = f"{TURTLE} [{node}] rdfs:subClassOf {found.name}. {found.name} a owl:Class. {declarations}"
    assert graph("".join(f"{s} {p} {o} .\n" for s, p, o in found.triples)) == graph(expected)


def test_equal_expressions_have_one_name_and_others_share_nothing():
    one, same, other = map(
        definition, ["p some (B and Person)", "ex:p some ('human being' and :B)", "p some (B or Person)"]
    )
    assert one.name == same.name != other.name
    assert one.text == "p some (B and Person)"
    assert not {triple[0] for triple in one.triples} & {triple[0] for triple in other.triples}


def test_a_named_class_in_brackets_needs_no_definition():
    assert body_of("(B)(?x)")[0].relation.name == ex("B")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("B some C", "is a class, but an object property or a data property is needed"),
        ("p and B", "is an object property, but a class is needed"),
        ("p some integer", "is a datatype, but a class is needed"),
        ("p some integer[> 1]", "only follow a data property"),
        ("p value 1", "an individual is needed"),
        ("age value a", "a literal is needed"),
        ("age some B", "is a class, but a datatype is needed"),
        ("age some (p some B)", "needs a data range"),
        ("inverse age some Thing", "has no inverse"),
        ("sameAs some B", "no restriction"),
    ],
)
def test_kinds_are_checked(text, message):
    with pytest.raises(RuleError, match=message):
        definition(text)
