from itertools import combinations
from xml.etree import ElementTree

import pytest
from rdflib import Graph

import owl_aic

PREFIXES = """
PREFIX : <http://example.org/>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
SVG = "{http://www.w3.org/2000/svg}"
MINUS = "\N{MINUS SIGN}"
SHARING = "rule unique  A:mail(?x, ?m), A:mail(?y, ?m), not sameAs(?x, ?y)  => del mail(?x, ?m) | add sameAs(?x, ?y) ."


def problem(turtle, rules):
    return Graph().parse(data=PREFIXES + turtle, format="turtle"), owl_aic.parse_rules(PREFIXES + rules)


def conflict(turtle, rules):
    [found] = owl_aic.repair(*problem(turtle, rules)).conflicts
    return found


def boxes(picture):
    """The lines of each box and label, once it is clear that the frames are in view and apart."""
    root = ElementTree.fromstring(picture._repr_svg_())
    frames = [[float(rect.get(name)) for name in ("x", "y", "width", "height")] for rect in root.iter(f"{SVG}rect")]
    left, top, width, height = frames.pop(0)
    assert all(left < x < x + w < left + width and top < y < y + h < top + height for x, y, w, h in frames)
    for (x, y, w, h), (x2, y2, w2, h2) in combinations(frames, 2):
        assert x + w < x2 or x2 + w2 < x or y + h < y2 or y2 + h2 < y
    return [lines for group in root.iter(f"{SVG}g") if (lines := [text.text for text in group.findall(f"{SVG}text")])]


def test_the_tree_of_the_paper():
    turtle = """
        :B1 rdfs:subClassOf :D . [ a owl:Class ; owl:intersectionOf (:B2 :B3) ] rdfs:subClassOf :D .
        :a a :B1, :B3 ."""
    rules = """
        rule r1  D(a)  => del B1(a) | del B3(a) .
        rule r2  not B1(a), not B2(a)  => add B2(a) ."""
    drawn = boxes(owl_aic.repair_tree(*problem(turtle, rules)))
    assert ["del :B1(:a)", "add :B2(:a)", "del :B3(:a)", "grounded"] in [box[-4:] for box in drawn]
    assert ["add :B2(:a)", "the same set as [1]", "grounded"] in drawn
    assert (drawn.count(["r1"]), drawn.count(["r2"])) == (4, 2)


def test_every_kind_of_leaf_is_marked():
    turtle = ":a a :P, :Kept . :Bad owl:disjointWith :Kept . :Q a owl:Class . :Stuck a owl:Class ."
    rules = """
        rule first  A:P(?x), not A:Q(?x), not A:Stuck(?x)  => del P(?x) | add Q(?x) | add Stuck(?x) .
        rule second  A:Q(?x), A:P(?x)  => del P(?x) .
        rule third  A:Stuck(?x), not A:Bad(?x)  => add Bad(?x) ."""
    drawn = boxes(owl_aic.repair_tree(*problem(turtle, rules)))
    assert ["del :P(:a)", "grounded"] in drawn
    assert ["add :Q(:a)", "del :P(:a)", "not grounded", "none of the rest is suggested after", "del :P(:a)"] in drawn
    assert ["add :Stuck(:a)", "add :Bad(:a)", "inconsistent"] in drawn
    assert boxes(owl_aic.repair_tree(*problem(turtle, "rule plain  P(?x) ."))) == [["∅", "dead end"]]


def test_a_tree_leads_out_of_a_clash():
    drawn = boxes(owl_aic.repair_tree(*problem(":P owl:disjointWith :Q . :a a :P, :Q .", "")))
    leaves = [["del :P(:a)", "grounded"], ["del :Q(:a)", "grounded"]]
    assert sorted(drawn) == [["clash"], ["clash"], *leaves, ["∅", "inconsistent"]]


@pytest.mark.parametrize(
    ("turtle", "rules"),
    [
        ("".join(f":p{n} a :P ." for n in range(200)), "rule wide  A:P(?x)  => del P(?x) ."),
        (
            ":p0 a :P ." + "".join(f":p{n} :next :p{n + 1} ." for n in range(11)),
            "rule deep  A:P(?x), A:next(?x, ?y), not A:P(?y)  => add P(?y) .",
        ),
    ],
    ids=["wide", "deep"],
)
def test_a_large_tree_is_refused(turtle, rules):
    with pytest.raises(owl_aic.UndecidedError, match="too large to draw"):
        owl_aic.repair_tree(*problem(turtle, rules))


def test_a_conflict_shows_the_repair_that_is_asked_for():
    found = conflict(':a :mail "m" ; rdfs:label "Ann" . :b :mail "m" .', SHARING)
    first, last = boxes(found.draw()), boxes(found.draw(3))
    assert all(box in first for box in ([":a (Ann)"], [":b"], ['"m"'], [f"{MINUS} :mail"], [":mail"]))
    assert ["+ owl:sameAs"] in last
    assert last.count([":mail"]) == 2
    with pytest.raises(owl_aic.InputError, match="it lists 3"):
        found.draw(4)


def test_a_conflict_with_no_repair_shows_what_is_entailed():
    drawn = boxes(conflict(":Cat rdfs:subClassOf :Pet . :tom a :Cat .", "rule no_pets  Pet(?x) .").draw())
    assert [":tom", ":Cat", "⊨ :Pet"] in drawn
    assert ["no repair"] in drawn


def test_a_chain_of_actions_is_drawn_with_its_links():
    turtle = ":a a :P ; :next :b . :b :next :c . :c :next :d ; :likes :stranger ."
    drawn = boxes(conflict(turtle, "rule spread  A:P(?x), A:next(?x, ?y), not A:P(?y)  => add P(?y) .").draw())
    assert [":d", "+ :P"] in drawn
    assert (drawn.count([":next"]), drawn.count([":likes"])) == (3, 0)


def test_a_large_conflict_is_drawn_in_part():
    turtle = "".join(f":p{n} :in :hub ." for n in range(60))
    drawn = boxes(conflict(turtle, "rule r  A:in(?x, ?h), A:in(?y, ?h)  => del in(?x, ?h) .").draw())
    assert drawn.count([f"{MINUS} :in"]) == 40
    assert ["only 40 of the facts are drawn"] in drawn


def test_text_stays_text(tmp_path):
    value = r'"</text><script>&\u001b\uffff"'
    turtle = f":a :mail {value} ; rdfs:label {value} . :b :mail {value} ."
    for picture in (conflict(turtle, SHARING).draw(), owl_aic.repair_tree(*problem(turtle, SHARING))):
        picture.save(tmp_path / "picture.svg")
        root = ElementTree.parse(tmp_path / "picture.svg").getroot()
        assert {each.tag.removeprefix(SVG) for each in root.iter()} == {"svg", "title", "g", "rect", "path", "text"}
        assert r"</text><script>&\u001B\uFFFF" in "".join(root.itertext())
        with pytest.raises(owl_aic.InputError, match=r"must end in \.svg"):
            picture.save(tmp_path / "picture.png")
