import pytest

from owl_aic.documents import edit, read
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import RDF

HEAD = f'<!DOCTYPE r [<!ENTITY e "http://e/">]>\n<rdf:RDF xmlns:rdf="{RDF}" xmlns="http://e/">\n'
ANN = '  <C rdf:about="&e;ann">\n    <p>é</p> <!-- why -->\n    <q rdf:resource="&e;bob"/>\n  </C>\n'
NESTED = '  <C rdf:about="&e;ann">\n    <q xml:lang="en"><D rdf:about="&e;bob"/></q>\n  </C>\n'
CASES = {
    "a property": (ANN, "", ":ann :q :bob .", ANN.replace('    <q rdf:resource="&e;bob"/>\n', "")),
    "a further value": (ANN, ':ann :p "<" .', "", ANN.replace("-->\n", "-->\n    <p>&lt;</p>\n")),
    "a value in place": (ANN, ":ann :q :cat .", ":ann :q :bob .", ANN.replace("bob", "cat")),
    "the type in the tag": (ANN, "", ":ann a :C .", ANN.replace("C", "rdf:Description")),
    "another type": (ANN, ":ann a :D .", ":ann a :C .", ANN.replace("C", "D")),
    "a new subject": (ANN, ":cat a :D .", "", ANN + '  <D rdf:about="&e;cat"/>\n'),
    "everything": (ANN, "", ':ann a :C ; :p "é" ; :q :bob .', "  <!-- why -->\n"),
    "an empty element": (
        '  <C rdf:about="&e;a"/>\n',
        ':a :p "x" .',
        "",
        '  <C rdf:about="&e;a">\n    <p>x</p>\n  </C>\n',
    ),
    "the holder of a typed node": (
        NESTED,
        "",
        ":ann :q :bob .",
        '  <C rdf:about="&e;ann">\n  </C>\n  <D rdf:about="&e;bob" xml:lang="en"/>\n',
    ),
}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(("before", "add", "remove", "after"), CASES.values(), ids=CASES)
def test_only_the_statements_change(before, add, remove, after, newline, edited):
    before, after = ((HEAD + body + "</rdf:RDF>\n").replace("\n", newline) for body in (before, after))
    assert edited(before, add, remove) == after


def test_a_member_of_a_collection_is_renamed_in_place(edited):
    text = HEAD + '<C><p rdf:parseType="Collection"><rdf:Description rdf:about="&e;ann"/></p></C></rdf:RDF>'
    assert edited(text, rename={"ann": "bob"}) == text.replace("ann", "bob")


@pytest.mark.parametrize("root", ['<C {} rdf:about="http://e/a"/>', "<rdf:RDF {}/>"])
def test_a_bare_root_makes_room(root, edited, saved, facts):
    text = edited(root.format(f'xmlns:rdf="{RDF}" xmlns="http://e/"'), add=":b :p 1 .")
    assert facts(":b :p 1 .")[0] in read(saved(text)).triples


def test_markup_from_an_entity_cannot_be_edited(edited):
    text = HEAD.replace("]", '<!ENTITY p "<p>x</p>">]') + '<C rdf:about="&e;a">&p;</C></rdf:RDF>'
    with pytest.raises(WriteError, match="comes out of an entity"):
        edited(text, remove=':a :p "x" .')


def test_deep_nesting_needs_no_recursion(saved):
    document = read(saved(HEAD + "<C><p>" * 1500 + "x" + "</p></C>" * 1500 + "</rdf:RDF>"))
    assert ">x<" not in edit(document, [], document.triples[-1:]).new_text
