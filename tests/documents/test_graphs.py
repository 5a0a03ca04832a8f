import pyoxigraph
import pytest

from owl_aic.documents import edit, edit_together, load, read
from owl_aic.documents.graphs import homes
from owl_aic.documents.syntaxes import turtle_output
from owl_aic.model.errors import WriteError

HEAD = "@prefix : <http://e/> .\n"
TRIG = HEAD + ":c :p 1 .\n:g {\n  :a :p :b .  # seen\n  :a :q 2\n}\nGRAPH :h { :a :p :b . :b :p 3, 4, 5 }\n"
FORMATS = {"trig": pyoxigraph.RdfFormat.TRIG, "nquads": pyoxigraph.RdfFormat.N_QUADS}
FORMATS["jsonld"] = pyoxigraph.RdfFormat.JSON_LD


def quads(text, syntax):
    """Each as the last character of each term's value, and then its graph's."""
    found = pyoxigraph.parse(text, FORMATS[syntax])
    return {"".join(getattr(term, "value", "")[-1:] for term in quad) for quad in found}


@pytest.mark.parametrize("syntax", FORMATS)
def test_a_fact_leaves_each_graph_and_a_new_one_goes_where_its_subject_is(syntax, saved, facts):
    document = read(saved(edit(read(saved(TRIG)), [], [], to=syntax).data))
    assert document.syntax == syntax
    result = edit(document, facts(":a :q 6 . :b :r 7 . :c :r 8 . :d :r 9 ."), facts(":a :p :b ."))
    assert quads(result.new_text, syntax) == {"cp1", "aq2g", "bp3h", "bp4h", "bp5h", "aq6g", "br7h", "cr8", "dr9h"}
    assert not result.notices


@pytest.mark.parametrize("syntax", FORMATS)
def test_a_renamed_fact_stays_in_its_graphs(syntax, saved):
    document = read(saved(edit(read(saved(TRIG)), [], [], to=syntax).data))
    result = edit(document, [], [], rename={"<http://e/a>": "<http://e/c>"})
    assert quads(result.new_text, syntax) == {"cp1", "cpbg", "cq2g", "cpbh", "bp3h", "bp4h", "bp5h"}


def test_trig_is_edited_in_place(edited):
    assert edited(TRIG, remove=":b :p 4 .") == TRIG.replace("3, 4, 5", "3, 5 .")


def test_a_fact_that_lands_in_another_graph_is_refused(edited, monkeypatch):
    monkeypatch.setattr(turtle_output, "edit", lambda *_: TRIG.replace("3, 4, 5", "3") + ":b :p 5 .")
    with pytest.raises(WriteError, match="nothing was written"):
        edited(TRIG, remove=":b :p 4 .")


def test_merging_graphs_is_told(saved):
    assert "no named graphs" in edit(read(saved(TRIG)), [], [], to="turtle").notices[-1]


def test_homes(facts):
    stated = [(triple, "one") for triple in facts(":a :p :m .")] + [(t, "two") for t in facts(":a :q 1, 2 . :b :q 3 .")]
    new = facts(":a :p _:n . _:n :r 1 . :a :r 1 . :m :r 1 . :z :r 1 .")
    assert [homes(new, stated, "none")[triple] for triple in new] == ["one", "one", "two", "one", "two"]


def test_files_keep_their_own_blank_nodes(saved, facts):
    one, two = load(saved(HEAD + "_:x :p 1 .\n", "one.ttl"), saved(HEAD + "_:x :p 1 .\n", "two.ttl")).own
    (first,), (second,) = one.triples, two.triples
    edits = edit_together([one, two], [(second[0], *facts(":a :q 2 .")[0][1:])], [first])
    assert [each.new_text for each in edits] == [HEAD, HEAD + "_:x :p 1 .\n_:x :q 2 .\n"]
    with pytest.raises(WriteError, match="blank nodes of two files"):
        edit_together([one, two], [(first[0], "<http://e/p>", second[0])], [])
