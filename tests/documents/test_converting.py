import pytest

from owl_aic.documents import SYNTAXES, edit, read
from owl_aic.model.errors import WriteError

RELATIVE = "@prefix : <#> . @prefix e: <http://e/> .\n:a a :C ; :p <pictures/b.png> ; e:q <../c> .\n"


@pytest.mark.parametrize("syntax", sorted(set(SYNTAXES) - {"ntriples", "nquads"}))
def test_relative_iris_stay_relative(syntax, saved):
    document = read(path := saved(RELATIVE))
    path.write_bytes(edit(document, [], [], to=syntax).data)
    assert "file:" not in path.read_text()
    assert set(document.triples) <= set(read(path).triples)


def test_ntriples_would_give_a_local_path_away(saved):
    with pytest.raises(WriteError, match="no relative IRIs"):
        edit(read(saved(RELATIVE)), [], [], to="ntriples")


def test_a_file_iri_that_is_spelled_out_stays_so(saved):
    assert "<file:///data/b>" in edit(read(saved("<file:///data/b> a <http://e/C> .")), [], [], to="ntriples").new_text


def test_a_space_in_an_iri_is_told(saved):
    assert "<http://e/a b>" in edit(read(saved("<http://e/a b> a <http://e/C> .")), [], [], to="ntriples").notices[-1]


def test_triple_terms_need_a_syntax_that_has_them(saved):
    with pytest.raises(WriteError, match="cannot hold the triple terms"):
        edit(read(saved("@prefix : <http://e/> . :a :p :b {| :q 1 |} .")), [], [], to="rdfxml")
