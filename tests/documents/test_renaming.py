import pytest

from owl_aic.documents import edit, read, serialize
from owl_aic.documents.isomorphism import difference
from owl_aic.documents.renaming import renamed

NAMES = {"<http://e/a>": "<http://e/b>"}
SCENE = """
    <http://e/o> a owl:Ontology . :n a owl:AnnotationProperty . :b a :C, owl:NamedIndividual .
    {0} a :C, owl:NamedIndividual ; :p :c ; rdfs:label "x" . :c :p {0} .
    :C owl:equivalentClass [ a owl:Class ; owl:oneOf ({0} :c) ] .
    :C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:hasValue {0} ] .
    [] a owl:Axiom ; owl:annotatedSource {0} ; owl:annotatedProperty :p ; owl:annotatedTarget :c ; :n {0} .
    [] a owl:NegativePropertyAssertion ; owl:sourceIndividual {0} ; owl:assertionProperty :p ; owl:targetIndividual :d .
"""


@pytest.mark.parametrize("syntax", ["turtle", "ntriples", "rdfxml", "owlxml", "functional", "jsonld"])
def test_every_use_as_an_individual_is_renamed(syntax, facts, saved):
    document = read(saved(serialize(facts(SCENE.format(":a") + ":b owl:sameAs :a ."), syntax)))
    result = read(saved(edit(document, [], [], rename=NAMES).data))
    assert difference(set(result.triples), set(facts(SCENE.format(":b")))) is None
    assert len(result.triples) == len(set(result.triples))


def test_a_punned_class_keeps_its_name_and_its_annotations(facts):
    triples = facts(':a a :Species . :a a owl:Class ; rdfs:label "eagle" . :x a :a . :D owl:unionOf (:a :E) .')
    assert renamed(triples, NAMES) == {triples[0]: facts(":b a :Species .")[0]}


def test_added_facts_are_renamed_too(edited):
    text = "@prefix : <http://e/> .\n:b :p 1 .\n"
    assert edited(text, add=":a :q 2 ; owl:sameAs :b .", rename={"a": "b"}) == text + ":b :q 2 .\n"
