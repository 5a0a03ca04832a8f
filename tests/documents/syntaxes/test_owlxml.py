import pytest

from owl_aic.documents import read


@pytest.mark.parametrize(
    ("base", "attribute", "expected"),
    [
        ("http://e/o", 'IRI="#A"', "<http://e/o#A>"),
        ("http://e/o#", 'IRI="A"', "<http://e/o#A>"),
        ("http://e/o/", 'IRI="A"', "<http://e/o/A>"),
        ("http://e/o", 'IRI="/A"', "<http://e/o/A>"),
        ("http://e/o", 'abbreviatedIRI=":A"', "<http://e/p#A>"),
    ],
)
def test_names_are_read_as_protege_writes_them(base, attribute, expected, saved):
    text = (
        f'<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="{base}"><Prefix name="" IRI="http://e/p#"/>'
        f"<Declaration><Class {attribute}/></Declaration></Ontology>"
    )
    assert read(saved(text)).triples[-1][0] == expected


FACT = '<ClassAssertion><Class IRI="#A"/><NamedIndividual IRI="#{}"/></ClassAssertion>'
VALUE = '<DataPropertyAssertion><DataProperty IRI="#d"/><NamedIndividual IRI="#a"/>{}</DataPropertyAssertion>'


@pytest.mark.parametrize(
    ("content", "terms"),
    [
        (f"{FACT.format('a')}<!-- {FACT.format('b')} -->{FACT.format('c')}", ["#a>", "#c>"]),
        (VALUE.format(f"<Literal><![CDATA[{FACT.format('b')}]]></Literal>"), ["#a>"]),
    ],
    ids=["comment", "cdata"],
)
def test_what_only_looks_like_a_fact_is_none(content, terms, saved):
    document = read(saved(f'<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="e:o">{content}</Ontology>'))
    assert [subject[4:] for subject, _, _ in document.triples[1:]] == terms


@pytest.mark.parametrize(
    "literal",
    ['<Literal xml:lang="EN">a &amp;lt; é\n</Literal>', '<Literal datatypeIRI="#t">1</Literal>', "<Literal></Literal>"],
)
def test_a_plain_fact_is_read_as_the_xml_parser_reads_it(literal, saved):
    text = f'<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:lang="de">{VALUE.format(literal)}</Ontology>'
    assert read(saved(text)).triples == read(saved(text.replace("<Literal", "<!----><Literal"))).triples
