import pytest

from owl_aic.documents import read
from owl_aic.documents.isomorphism import difference
from owl_aic.model.errors import InputError
from owl_aic.model.terms import RDF


def document(body, doctype=""):
    return f'{doctype}<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="http://e/" xml:base="http://e/">{body}</rdf:RDF>'


CASES = {
    '<e:C rdf:ID="a" e:p="x" xml:lang="EN"><e:q xml:lang="">y</e:q></e:C>': '<http://e/#a> a :C ; :p "x"@en ; :q "y" .',
    '<e:C about="a"><e:p>a<!-- c -->b<![CDATA[<]]>\r\n</e:p><e:q> </e:q><e:r/></e:C>': (
        ':a a :C ; :p "ab<\\n" ; :q " " ; :r "" .'
    ),
    '<e:C><e:p rdf:parseType="Resource"><e:q e:r="x"/></e:p></e:C>': '[] a :C ; :p [ :q [ :r "x" ] ] .',
    '<e:C><e:p rdf:parseType="Collection"><e:D rdf:about="a"/><rdf:Description rdf:nodeID="x"/></e:p></e:C>': (
        "[] a :C ; :p (:a _:x) . :a a :D ."
    ),
    '<rdf:Seq><rdf:li rdf:resource="a"/><rdf:li rdf:datatype="t">1</rdf:li></rdf:Seq>': (
        '[] a rdf:Seq ; rdf:_1 :a ; rdf:_2 "1"^^:t .'
    ),
    '<rdf:Description rdf:about="a"><e:p rdf:ID="s">x</e:p></rdf:Description>': (
        ':a :p "x" . <http://e/#s> a rdf:Statement ; rdf:subject :a ; rdf:predicate :p ; rdf:object "x" .'
    ),
    "<e:C><e:p rdf:parseType=\"Literal\">é <e:b z='1' a='2'/></e:p></e:C>": (
        """[] a :C ; :p 'é <e:b xmlns:e="http://e/" a="2" z="1"></e:b>'^^rdf:XMLLiteral ."""
    ),
}


@pytest.mark.parametrize(("body", "expected"), CASES.items())
def test_each_form_of_the_grammar(body, expected, saved, facts):
    assert difference(set(read(saved(document(body))).triples), set(facts(expected))) is None


def test_entities(saved, facts):
    doctype = "<!DOCTYPE rdf:RDF [<!ENTITY root 'http://e'> <!ENTITY e \"&root;/\">]>"
    assert read(saved(document('<e:C rdf:about="&e;a"/>', doctype))).triples == facts(":a a :C .")


@pytest.mark.parametrize(
    ("doctype", "body"),
    [
        ('<!DOCTYPE r [<!ENTITY x SYSTEM "part.txt">]>', "<e:C><e:p>&x;</e:p></e:C>"),
        ('<!DOCTYPE r SYSTEM "part.dtd">', '<e:C rdf:about="&x;a"/>'),
        ('<!DOCTYPE r [<!ENTITY % part SYSTEM "part.dtd"> %part;]>', '<e:C rdf:about="&x;a"/>'),
    ],
)
def test_external_entities_are_never_read(doctype, body, saved):
    saved("text", "part.txt")
    saved('<!ENTITY x "http://e/">', "part.dtd")
    with pytest.raises(InputError, match="external entities are never read"):
        read(saved(document(body, doctype)))


@pytest.mark.parametrize(
    ("entities", "uses", "message"),
    [
        ('<!ENTITY x9 "x">' + "".join(f'<!ENTITY x{n} "{f"&x{n + 1};" * 10}">' for n in range(9)), 1, "100,000"),
        (f'<!ENTITY x0 "{"x" * 90_000}">', 1000, "20 times"),
        ('<!ENTITY x0 "&x1;"><!ENTITY x1 "&x0;">', 1, "defined by itself"),
        ("".join(f'<!ENTITY x{n} "x">' for n in range(1001)), 1, "limit of 1,000"),
    ],
    ids=["nested", "repeated", "circular", "many"],
)
def test_entity_expansion_is_limited(entities, uses, message, saved):
    with pytest.raises(InputError, match=message):
        read(saved(document(f"<e:C><e:p>{'&x0;' * uses}</e:p></e:C>", f"<!DOCTYPE r [{entities}]>")))
