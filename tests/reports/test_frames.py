import pickle

import owl_aic
from tests.support.cases import EX

DATA = """:ann a :Person ; rdfs:label "Ann <b>Lee</b>" .
<http://elsewhere.example.org/a/rather/long/path/to/the/people/of/this/world/bob> a :Person .
"""
RULE = "rule no_people  A:Person(?x) => del Person(?x) ."


def test_a_frame_holds_full_terms_and_shows_short_ones_uncut(files):
    paths = files(DATA, RULE)
    frame = owl_aic.check(*paths).to_frame()
    assert f"<{EX}ann>" in list(frame["x"])
    selected, counted = frame[["x"]].sort_values("x"), frame.groupby("x").size().to_frame()
    assert ":ann (Ann" in repr(frame["x"]) and pickle.loads(pickle.dumps(frame["x"])).name == "x"
    changes = owl_aic.repair(*paths).best.to_frame()[["subject"]]
    for each in (selected, counted, changes, pickle.loads(pickle.dumps(selected))):
        assert ":ann (Ann <b>Lee</b>)" in repr(each) and "world/bob>" in repr(each)
        assert ":ann (Ann &lt;b&gt;Lee&lt;/b&gt;)" in each._repr_html_()


def test_a_query_result_is_a_table(files):
    ontology = owl_aic.load(files(DATA)[0])
    people = "PREFIX far: <http://elsewhere.example.org/a/rather/long/path/to/the/people/of/this/world/>"
    result = ontology.query(people + " SELECT ?who ?name { ?who a :Person OPTIONAL { ?who rdfs:label ?name } }")
    assert "<td>far:bob</td><td></td>" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert f"<{EX}ann>" in list(result.to_frame()["who"]) and "far:bob" in repr(result.to_frame())
    assert "<td>true</td>" in ontology.query("ASK { :ann a :Person }")._repr_html_()
    assert "<td>rdf:type</td>" in ontology.query("CONSTRUCT WHERE { :ann a :Person }")._repr_html_()


def test_each_violation_has_its_file_and_line(files):
    ontology, _ = files("".join(f":p{number:02} a :Person .\n" for number in range(20)))
    violations = owl_aic.check(ontology, RULE).violations
    assert [(each.file, each.line) for each in violations] == [(str(ontology), line) for line in range(6, 26)]
    assert pickle.loads(pickle.dumps(violations[3])).line == 9
