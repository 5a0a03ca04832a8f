import owlready2
import pytest
from rdflib import Graph, Literal, Namespace

import owl_aic
from tests.support.cases import EX, HEADER, PREFIX

U = Namespace(EX)


def rules(text):
    return owl_aic.parse_rules(PREFIX + text)


def test_a_graph_loses_every_statement_of_a_fact():
    graph = Graph().parse(
        format="turtle",
        data=HEADER + ':a :tag "x" . [] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :tag ;'
        ' owl:annotatedTarget "x" ; rdfs:comment "why" . [] :tag "x" .',
    )
    graph.add((U.a, U.tag, Literal("x", datatype="http://www.w3.org/2001/XMLSchema#string")))
    owl_aic.repair(graph, rules('rule r A:tag(?x, "x") => del tag(?x, "x") & add tag(?x, "y") .')).best.apply()
    assert [value for _, _, value in graph] == [Literal("y")] * 2


def test_a_graph_that_has_changed_is_refused():
    graph = Graph().parse(format="turtle", data=HEADER + ":a a :P .")
    plan = owl_aic.repair(graph, rules("rule r P(?x) => del P(?x) ."))
    graph.add((U.b, U.p, U.c))
    with pytest.raises(owl_aic.WriteError, match="has changed"):
        plan.best.apply()
    assert len(graph) == 2


def test_a_file_is_saved_and_not_applied(files):
    with pytest.raises(owl_aic.WriteError, match="use save"):
        owl_aic.repair(*files(":a a :P .", "rule r P(?x) => del P(?x) .")).best.apply()


def test_a_graph_is_saved_in_the_syntax_of_the_name(tmp_path):
    graph = Graph().parse(format="turtle", data=HEADER + ":a a :P, :Q .")
    best = owl_aic.repair(graph, rules("rule r P(?x) => del P(?x) .")).best
    for name, syntax in (("out.nt", "nt"), ("out.owl", "xml")):
        best.save(tmp_path / name)
        assert list(Graph().parse(tmp_path / name, format=syntax).objects()) == [U.Q]


@pytest.fixture
def school():
    onto = owlready2.World().get_ontology(EX)
    with onto:

        class Person(owlready2.Thing): ...

        class Pupil(Person): ...

        class teaches(owlready2.ObjectProperty): ...

        class taughtBy(owlready2.ObjectProperty):
            inverse_property = teaches

        class age(owlready2.DataProperty, owlready2.FunctionalProperty): ...

        Person("ida", teaches=[Person("joe", age=700)])
        Person("kim")
    return onto


@pytest.mark.parametrize("whole_world", [False, True])
def test_owlready2_objects_show_the_change(school, whole_world):
    ida, joe, kim = school.ida, school.joe, school.kim
    assert (ida.teaches, joe.taughtBy, kim.taughtBy, joe.age, list(ida.equivalent_to)) == ([joe], [ida], [], 700, [])
    text = """rule old age(?x, ?n), filter(?n > 150)
            => del age(?x, ?n) & add age(?x, 7) & del Person(?x) & add Pupil(?x) .
        rule move A:teaches(ida, joe) => del teaches(ida, joe) & add teaches(ida, kim) & add sameAs(ida, kim) ."""
    source = school.world if whole_world else school
    owl_aic.repair(source, rules(text)).best.apply()
    assert (ida.teaches, joe.taughtBy, kim.taughtBy, joe.age, joe.is_a) == ([kim], [], [ida], 7, [school.Pupil])
    assert isinstance(joe, school.Pupil)
    assert list(ida.equivalent_to) == [kim]
    assert owl_aic.check(source, rules(text)).ok


def test_an_owlready2_import_is_read_only(school):
    own = school.world.get_ontology("http://example.org/own#")
    own.imported_ontologies.append(school)
    with own:
        lea = school.Pupil("lea", namespace=own)
    plan = owl_aic.repair(own, rules("rule r A:Person(?x) => del Person(?x) . rule s A:Pupil(?x) => del Pupil(?x) ."))
    plan.best.apply()
    assert (plan.status, lea.is_a, school.ida.is_a) == ("partial", [owlready2.Thing], [school.Person])
