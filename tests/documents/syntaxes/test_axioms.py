"""Each construct in functional syntax, in Manchester syntax and as the triples that the W3C mapping gives."""

import pytest

from owl_aic.contexts.ontology.split import split
from owl_aic.documents import read, serialize
from owl_aic.documents.isomorphism import difference
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import TYPE

COUNT = '"2"^^xsd:nonNegativeInteger'
RESTRICTION = "a owl:Restriction ; owl:onProperty"
CASES = [
    (
        "SubClassOf(:A ObjectUnionOf(ObjectIntersectionOf(:B ObjectComplementOf(:C)) ObjectOneOf(:a)))",
        "Class: A SubClassOf: B and not C or {a}",
        ":A rdfs:subClassOf [ a owl:Class ; owl:unionOf ([ a owl:Class ; owl:intersectionOf (:B [ a owl:Class ; "
        "owl:complementOf :C ]) ] [ a owl:Class ; owl:oneOf (:a) ]) ] .",
    ),
    (
        "SubClassOf(ObjectSomeValuesFrom(ObjectInverseOf(:p) :A) ObjectHasSelf(:p))",
        "Class: inverse p some A SubClassOf: p Self",
        f"[ {RESTRICTION} [ owl:inverseOf :p ] ; owl:someValuesFrom :A ] rdfs:subClassOf "
        f"[ {RESTRICTION} :p ; owl:hasSelf true ] .",
    ),
    (
        "EquivalentClasses(:A ObjectMinCardinality(2 :p) DataMaxCardinality(2 :d xsd:integer))",
        "EquivalentClasses: A, p min 2, d max 2 integer",
        f":A owl:equivalentClass _:x . _:x {RESTRICTION} :p ; owl:minCardinality {COUNT} ; owl:equivalentClass "
        f"[ {RESTRICTION} :d ; owl:maxQualifiedCardinality {COUNT} ; owl:onDataRange xsd:integer ] .",
    ),
    (
        'DatatypeDefinition(:t DataUnionOf(DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer) '
        'DataComplementOf(DataOneOf("1.5"^^xsd:float "a"@en))))',
        'Datatype: t EquivalentTo: integer[>= 1] or not {1.5f, "a"@en}',
        ":t owl:equivalentClass [ a rdfs:Datatype ; owl:unionOf ([ a rdfs:Datatype ; owl:onDatatype xsd:integer ; "
        "owl:withRestrictions ([ xsd:minInclusive 1 ]) ] [ a rdfs:Datatype ; owl:datatypeComplementOf "
        '[ a rdfs:Datatype ; owl:oneOf ("1.5"^^xsd:float "a"@en) ] ]) ] .',
    ),
    (
        "DisjointClasses(:A :B) DisjointClasses(:A :B :C) DisjointUnion(:A :B :C) HasKey(:A (:p) (:d))",
        "Class: A DisjointWith: B DisjointUnionOf: B, C HasKey: p d DisjointClasses: A, B, C DataProperty: d",
        ":A owl:disjointWith :B ; owl:disjointUnionOf (:B :C) ; owl:hasKey (:p :d) . "
        "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .",
    ),
    (
        "SubObjectPropertyOf(ObjectPropertyChain(:q :q) :p) InverseObjectProperties(:p :q) "
        "AsymmetricObjectProperty(:p) FunctionalDataProperty(:d) DataPropertyRange(:d xsd:string)",
        "ObjectProperty: p SubPropertyChain: q o q InverseOf: q Characteristics: Asymmetric "
        "DataProperty: d Characteristics: Functional Range: string",
        ":p owl:propertyChainAxiom (:q :q) ; owl:inverseOf :q ; a owl:AsymmetricProperty . "
        ":d a owl:FunctionalProperty ; rdfs:range xsd:string .",
    ),
    (
        'NegativeDataPropertyAssertion(Annotation(rdfs:label "x") :d :a "1.50"^^xsd:decimal) '
        "ObjectPropertyAssertion(:p :a _:b) DifferentIndividuals(:a :b :c)",
        'Individual: a Facts: Annotations: rdfs:label "x" not d 1.50, p _:b DifferentIndividuals: a, b, c',
        "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :a ; owl:assertionProperty :d ; "
        'owl:targetValue 1.50 ; rdfs:label "x" . :a :p [] . [] a owl:AllDifferent ; owl:members (:a :b :c) .',
    ),
    (
        'ClassAssertion(Annotation(Annotation(rdfs:label "y") rdfs:comment "x@en"^^rdf:PlainLiteral) :A :a)',
        'Individual: a Types: Annotations: Annotations: rdfs:label "y" rdfs:comment "x"@en A',
        ":a a :A . _:x a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty rdf:type ; "
        "owl:annotatedTarget :A ; "
        'rdfs:comment "x"@en . [] a owl:Annotation ; owl:annotatedSource _:x ; owl:annotatedProperty rdfs:comment ; '
        'owl:annotatedTarget "x"@en ; rdfs:label "y" .',
    ),
    (
        "DLSafeRule(Body(DataPropertyAtom(:d :a Variable(:x)) BuiltInAtom(<http://www.w3.org/2003/11/swrlb#equal> "
        'Variable(:x) "1"^^xsd:integer)) Head(ClassAtom(:A :a)))',
        "DataProperty: d Rule: d(a, ?:x), <http://www.w3.org/2003/11/swrlb#equal>(?:x, 1) -> A(a)",
        ":x a swrl:Variable . [] a swrl:Imp ; swrl:body [ a swrl:AtomList ; "
        "rdf:first [ a swrl:DatavaluedPropertyAtom ; "
        "swrl:propertyPredicate :d ; swrl:argument1 :a ; swrl:argument2 :x ] ; rdf:rest [ a swrl:AtomList ; rdf:first "
        "[ a swrl:BuiltinAtom ; swrl:builtin <http://www.w3.org/2003/11/swrlb#equal> ; swrl:arguments (:x 1) ] ; "
        "rdf:rest () ] ] ; swrl:head [ a swrl:AtomList ; rdf:rest () ; rdf:first [ a swrl:ClassAtom ; "
        "swrl:classPredicate :A ; swrl:argument1 :a ] ] .",
    ),
]
DECLARATIONS = ("#Class>", "#Datatype>", "#ObjectProperty>", "#DatatypeProperty>", "#NamedIndividual>", "#Ontology>")


def axioms(triples):
    """Less the declarations, which a Manchester frame makes of itself."""
    return {(s, p, o) for s, p, o in triples if not (s[0] == "<" and p == TYPE and o.endswith(DECLARATIONS))}


@pytest.mark.parametrize(("functional", "manchester", "turtle"), CASES, ids=[case[0][:16] for case in CASES])
def test_a_construct_is_read_and_written_in_each_syntax(functional, manchester, turtle, facts, saved):
    expected = facts(":o a owl:Ontology . " + turtle)
    texts = [f"Prefix(:=<http://e/>) Ontology(:o {functional})", f"Prefix: : <http://e/> Ontology: o {manchester}"]
    texts += [serialize(expected, syntax, {"": "http://e/"}) for syntax in ("functional", "owlxml", "manchester")]
    for text in texts:
        assert difference(axioms(read(saved(text)).triples), axioms(expected)) is None, text


def test_properties_that_rdf_would_misread_are_declared(facts, saved):
    text = "Prefix(:=<http://e/>) Ontology(:o AnnotationAssertion(:n :a :b) FunctionalDataProperty(:d))"
    assert set(facts(":n a owl:AnnotationProperty . :d a owl:DatatypeProperty .")) < set(read(saved(text)).triples)


def test_a_list_that_is_no_axiom_survives_conversion(facts, saved):
    triples = facts(":o a owl:Ontology ; rdfs:seeAlso (:a :b) .")
    assert difference(set(read(saved(serialize(triples, "functional"))).triples), set(triples)) is None


@pytest.mark.parametrize(
    "turtle",
    [
        ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .",
        ':A rdfs:subClassOf [ owl:complementOf :B ; rdfs:comment "would be lost" ] .',
        ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
        ":A rdfs:subClassOf 1 .",
    ],
)
def test_what_has_no_axiom_is_refused_and_not_dropped(turtle, facts):
    with pytest.raises(WriteError, match="no form in OWL's own syntaxes"):
        serialize(facts(turtle), "owlxml")


def test_manchester_syntax_keeps_a_built_in_or_says_why_not(saved):
    def query(name):
        head = f"Head(BuiltInAtom(<{name}> Variable(:x) Variable(:x)))"
        return read(saved(f"Prefix(:=<http://e/>) Ontology(:o DLSafeRule(Body(ClassAtom(:A Variable(:x))) {head}))"))

    triples = query("http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select").triples
    assert difference(axioms(read(saved(serialize(triples, "manchester"))).triples), axioms(triples)) is None
    with pytest.raises(WriteError, match="cannot tell the built-in <http://e/own>"):
        serialize(query("http://e/own").triples, "manchester")


@pytest.mark.parametrize("syntax", ["functional", "owlxml", "manchester"])
@pytest.mark.parametrize(
    "turtle",
    [
        ":n a owl:DatatypeProperty . :p rdfs:subPropertyOf :n ; rdfs:domain :A .",
        ":p rdfs:range rdf:JSON .",
        ":p owl:equivalentProperty :n ; a owl:FunctionalProperty . :a :n 1 .",
    ],
    ids=["sub-property", "json", "equivalent"],
)
def test_a_property_is_written_as_of_the_kind_that_the_reasoner_takes_it_for(turtle, syntax, facts, saved):
    text = serialize(facts(turtle), syntax)
    assert "ObjectProperty" not in text
    assert split(read(saved(text)).triples).tbox.axioms == split(facts(turtle)).tbox.axioms
