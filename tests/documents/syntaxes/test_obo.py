import pytest

from owl_aic.documents import edit, load, read
from owl_aic.documents.isomorphism import difference
from owl_aic.model.errors import InputError, WriteError

HEADER = "format-version: 1.4\nontology: x\nidspace: E http://e/\n"
IGNORED = ("oboInOwl#id>", "oboInOwl#hasOBOFormatVersion>")


def said(triples):
    """Less the header, the declarations and the identifiers."""
    declarations = ("#Class>", "#ObjectProperty>", "#AnnotationProperty>", "#NamedIndividual>", "#Ontology>")
    return {t for t in triples if not t[1].endswith(IGNORED) and not (t[0][0] == "<" and t[2].endswith(declarations))}


@pytest.mark.parametrize(
    ("stanza", "functional"),
    [
        ("[Term]\nid: E:a\nis_a: E:b ! why\ndisjoint_from: E:c", "SubClassOf(:a :b) DisjointClasses(:a :c)"),
        ('[Term]\nid: E:a\nrelationship: E:p E:b {source="x ! y"}', "SubClassOf(:a ObjectSomeValuesFrom(:p :b))"),
        ('[Term]\nid: E:a\nrelationship: E:p E:b {cardinality="2"}', "SubClassOf(:a ObjectExactCardinality(2 :p :b))"),
        (
            '[Term]\nid: E:a\nis_a: E:b {gci_relation="E:p", gci_filler="E:c"}',
            "SubClassOf(ObjectIntersectionOf(:a ObjectSomeValuesFrom(:p :c)) :b)",
        ),
        (
            "[Term]\nid: E:a\nintersection_of: E:b\nintersection_of: E:p E:c",
            "EquivalentClasses(:a ObjectIntersectionOf(:b ObjectSomeValuesFrom(:p :c)))",
        ),
        (
            '[Term]\nid: E:a\nname: a\\! {b} c! ! d\nis_obsolete: true\nproperty_value: E:n "1" xsd:integer',
            'AnnotationAssertion(rdfs:label :a "a! {b} c!") AnnotationAssertion(owl:deprecated :a "true"^^xsd:boolean) '
            'AnnotationAssertion(:n :a "1"^^xsd:integer)',
        ),
        (
            "[Typedef]\nid: E:p\nis_inverse_functional: true\ntransitive_over: E:q\nrange: E:a",
            "InverseFunctionalObjectProperty(:p) SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p) "
            "ObjectPropertyRange(:p :a)",
        ),
        (
            "[Instance]\nid: E:i\ninstance_of: E:a\nrelationship: E:p E:j",
            "ClassAssertion(:a :i) ObjectPropertyAssertion(:p :i :j)",
        ),
        ("owl-axioms: Prefix(:=<http://e/>)\\nOntology(SubClassOf(:a owl:Nothing))", "SubClassOf(:a owl:Nothing)"),
    ],
    ids=range(9),
)
def test_a_stanza_is_read_as_its_axioms(stanza, functional, saved):
    found = read(saved(HEADER + stanza)).triples
    expected = read(saved(f"Prefix(:=<http://e/>) Ontology(:o {functional})")).triples
    assert difference(said(found), said(expected)) is None


def test_identifiers_become_the_iris_that_other_tools_give_them(saved):
    text = HEADER + "[Term]\nid: GO:1\nis_a: local\nrelationship: part_of GO:a_b\n[Typedef]\nid: part_of\nxref: BFO:50"
    terms = {term for triple in read(saved(text)).triples for term in triple}
    assert {f"<http://purl.obolibrary.org/obo/{name}>" for name in ("GO_1", "x#local", "BFO_50", "GO#_a_b")} < terms


def test_an_import_is_found_beside_the_file(saved):
    saved(HEADER + "[Term]\nid: E:a", "x.obo")
    loaded = load(saved("format-version: 1.4\nontology: y\nimport: http://purl.obolibrary.org/obo/x.owl", "y.obo"))
    assert [other.path.name for other in loaded.others] == ["x.obo"]
    assert not loaded.warnings


def test_a_misspelt_tag_gets_a_warning(saved):
    (warning,) = read(saved(HEADER + "[Term]\nid: E:a\nis-a: E:b")).warnings
    assert "the tag is-a: of <http://e/a>" in warning


@pytest.mark.parametrize(
    ("stanza", "cause"),
    [
        ("[Trem]", "not \\[Trem\\]"),
        ("[Term]\nname: a", "one id"),
        ("[Term]\nid: E:a\nrelationship: E:p", "needs 2 values"),
        ("[Term]\nid: E:a\nunion_of: E:b", "two lines"),
        ("[Typedef]\nid: E:p\nis_transitive: yes", "true or false"),
    ],
)
def test_a_mistake_is_refused(stanza, cause, saved):
    with pytest.raises(InputError, match=cause):
        read(saved(HEADER + stanza))


def test_a_repair_is_written_in_another_syntax(saved, facts):
    document = read(saved(HEADER + "[Instance]\nid: E:i\ninstance_of: E:a"))
    with pytest.raises(WriteError, match="OBO file cannot be edited"):
        edit(document, facts(":i a :b ."), [])
    assert "E:b" in edit(document, facts(":i a :b ."), [], to="turtle").new_text
