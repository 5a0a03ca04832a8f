import pytest

from owl_aic.documents import read, serialize
from owl_aic.documents.isomorphism import difference

HEAD = "Prefix: : <http://e/>\nOntology: <http://e/o>\n# kept\n"
PROTEGE = "Individual: :a\n    Types:\n        :A,\n        :B\n    Facts:\n        :p :b\n"


@pytest.mark.parametrize(
    ("before", "add", "remove", "after"),
    [
        ("Individual: a Types: A, B, C\n", "", ":a a :B .", "Individual: a Types: A, C\n"),
        ("Individual: a Types: A, B, C\n", "", ":a a :A, :C .", "Individual: a Types: B\n"),
        ("Individual: a Types: A, B\n", ":a a :C .", ":a a :A .", "Individual: a Types: :C, B\n"),
        ("Individual: a Types: A\n", ":a a :C .", "", "Individual: a Types: A, :C\n"),
        ("Class: A Individuals: a, b\n", "", ":a a :A .", "Class: A Individuals: b\n"),
        ("Class: A\n", ":a a :A .", "", "Class: A\n\nIndividual: :a\n    Types: :A\n"),
        (PROTEGE, "", ":a a :B .", PROTEGE.replace(",\n        :B", "")),
        (PROTEGE, "", ":a :p :b .", PROTEGE.replace("    Facts:\n        :p :b\n", "")),
        (PROTEGE, ":a :p :c .", "", PROTEGE.replace(":p :b", ":p :b,\n        :p :c")),
        (
            PROTEGE,
            ":a owl:sameAs :c .",
            "",
            f"{PROTEGE}    SameAs:\n        <http://e/c>\n".replace("<http://e/c>", ":c"),
        ),
        ("SameIndividual: a, b, c\n", "", ":b owl:sameAs :c .", "SameIndividual: :a, :b\n"),
    ],
    ids=range(11),
)
def test_only_what_changes_is_rewritten(before, add, remove, after, edited):
    assert edited(HEAD + before, add, remove) == HEAD + after


def test_a_merge_renames_frames_and_mentions(edited):
    before = HEAD + "Class: A EquivalentTo: { a,  c }\nIndividual: a Types: A\nIndividual: c Facts: p  a\n"
    after = HEAD + "Class: A EquivalentTo: { :b,  c }\nIndividual: :b Types: A\nIndividual: c Facts: p  :b\n"
    assert edited(before, rename={"a": "b"}) == after


def test_the_members_that_a_class_lists_are_facts(saved, facts):
    assert set(facts(":a a :A . :b a :A .")) < set(read(saved(HEAD + "Class: A Individuals: a, b")).triples)


@pytest.mark.parametrize(
    ("axiom", "same"),
    [
        ("SubObjectPropertyOf(ObjectInverseOf(:p) :q)", "SubObjectPropertyOf(:p ObjectInverseOf(:q))"),
        ("ObjectPropertyDomain(ObjectInverseOf(:p) :A)", "ObjectPropertyRange(:p :A)"),
        ("FunctionalObjectProperty(ObjectInverseOf(:p))", "InverseFunctionalObjectProperty(:p)"),
    ],
)
def test_no_frame_is_about_an_inverse(axiom, same, saved):
    def triples(axiom):
        declared = "Declaration(Class(:A)) Declaration(ObjectProperty(:p)) Declaration(ObjectProperty(:q))"
        return read(saved(f"Prefix(:=<http://e/>) Ontology(:o {declared} {axiom})")).triples

    assert difference(set(read(saved(serialize(triples(axiom), "manchester"))).triples), set(triples(same))) is None
