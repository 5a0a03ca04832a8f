import random

import pytest

from owl_aic.language import prepare_query
from owl_aic.model.errors import RuleError, UndecidedError
from owl_aic.model.facts import Relation
from owl_aic.model.limits import time_limit
from owl_aic.model.terms import DIFFERENT_FROM, TYPE, local_name
from tests.language.support import HEADER, State, answers, ask, ex, random_state, typed, vocabulary

a, b, p, age = map(ex, ["a", "b", "p", "age"])
STATE = State(
    asserted=[(a, p, b), (a, p, "_:x1"), (a, age, typed("07", "int")), (b, age, typed("P12M", "duration"))],
    entailed=[(a, TYPE, ex("B")), (a, DIFFERENT_FROM, b)],
)


def test_select_keeps_order_repeats_and_gaps():
    answer = ask("SELECT ?y ?x ?none { ?x :p ?z, ?y } ORDER BY DESC(?y)", STATE)
    assert answer == ("select", ("y", "x", "none"), [(b, a, None)] * 2 + [("_:x1", a, None)] * 2)


def test_ask_construct_and_describe():
    assert ask("ASK { :a a :B }", STATE) == ("ask", (), [()])
    assert ask("ask { GRAPH aic:asserted { :a a :B } }", STATE).rows == []
    assert ask("CONSTRUCT { ?x :q ?n } { ?x :age 7, ?n }", STATE) == (
        "construct",
        (),
        [(a, ex("q"), typed("07", "int"))],
    )
    assert ask("CONSTRUCT WHERE { ?x a :B }", STATE).rows == [(a, TYPE, ex("B"))]
    assert ask("DESCRIBE :b", STATE).rows == [(b, age, typed("P12M", "duration"))]


def test_literals_come_back_as_the_ontology_spells_them():
    assert set(ask("SELECT ?n { ?x :age ?n }", STATE).rows) == {(typed("07", "int"),), (typed("P12M", "duration"),)}
    assert ask("SELECT ?x { ?x :age ?n FILTER(DATATYPE(?n) = xsd:int) }", STATE).rows == [(a,)]


def test_the_schema_is_a_graph():
    assert ask("SELECT ?c { ?x a ?b GRAPH aic:schema { ?b rdfs:subClassOf+ ?c } }", STATE).rows == [(ex("C"),)]


def test_a_base_resolves_relative_iris():
    assert ask("BASE <http://example.org/x/> PREFIX e: <../> ASK { <../a> e:p e:b }", STATE).rows == [()]


def test_different_from_shows_only_when_named():
    assert DIFFERENT_FROM not in {row[0] for row in ask("SELECT ?p { :a ?p ?y }", STATE).rows}
    assert ask("SELECT ?y { :a owl:differentFrom ?y }", STATE).rows == [(b,)]


def test_the_name_of_a_class_expression_is_not_among_the_types():
    query = prepare_query('SELECT ?c { ?x a "p some Thing"^^aic:class, ?c }', vocabulary())
    state = State(entailed=[(a, TYPE, ex("B")), (a, TYPE, query.definitions[0].name)])
    assert query.run(state).rows == [(ex("B"),)]


def test_an_unknown_name_is_a_warning():
    assert "the nearest is ex:Person" in prepare_query("ASK { ?x a ex:Persn }", vocabulary()).warnings[0]


@pytest.mark.parametrize(
    ("pattern", "reads", "scans"),
    [
        ("?x a :B OPTIONAL { GRAPH aic:asserted { ?x :p|^:q ?y } }", "A:p A:q T:B", ""),
        ("BIND(EXISTS { ?x :p+ ?y } AS ?e) { SELECT ?x { ?x a :B } ORDER BY (EXISTS { ?x a :C }) }", "T:B T:C T:p", ""),
        ("?x :p/:q* ?y", "T:p T:q", ""),
        ("?x a :B ; :p* ?y", "T:B T:p", ""),
        ("?x :p* ?y", "T:p", "T"),
        (":a :p?|:q ?y", "T:p T:q", "T"),
        ("?x !:p ?y", "T:p", "T"),
        ("GRAPH aic:asserted { ?x a ?c }", "", "A"),
        ("GRAPH ?g { ?x ?p ?y }", "", "A"),
        ("GRAPH aic:schema { ?x ?p ?y }", "", ""),
    ],
)
def test_a_query_reads_no_more_and_no_less_than_it_needs(pattern, reads, scans):
    query = prepare_query(f"{HEADER} SELECT * {{ {pattern} }}", vocabulary())
    assert " ".join(sorted(f"{relation.context}:{local_name(relation.name)}" for relation in query.reads)) == reads
    assert "".join(query.scans) == scans
    everything = "FILTER(true || EXISTS { ?s1 ?p1 ?o1 GRAPH ?g1 { ?s2 ?p2 ?o2 } })"
    greedy = prepare_query(f"{HEADER} SELECT * {{ {pattern} {everything} }}", vocabulary())
    state = random_state(random.Random(1))
    found = answers(query, state)
    assert all(relation in query.reads or relation.context in scans for relation in state.asked)
    assert found == answers(greedy, state)


def test_a_query_follows_changing_beliefs():
    text = f"{HEADER} SELECT * {{ ?x :p* ?y . GRAPH aic:asserted {{ ?y :age ?n }} }}"
    query, rng = prepare_query(text, vocabulary()), random.Random(2)
    for _ in range(60):
        state = random_state(rng)
        if rng.random() < 0.3:
            del state.tables[Relation("T", p, 2)]
        assert answers(query, state) == answers(query, state) == answers(prepare_query(text, vocabulary()), state)


def test_a_time_limit_stops_a_query_and_the_next_run_works():
    query = prepare_query("SELECT ?y { ex:a ex:p ?y }", vocabulary())
    with time_limit(0), pytest.raises(UndecidedError):
        query.run(STATE)
    assert len(query.run(STATE).rows) == 2


# The service is a URN, so there is nowhere to connect to even if one of these were let through.
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ASK { SERVICE <urn:x:s> { ?s ?p ?o } }", "SERVICE is refused"),
        ("ASK { ?s ?p ?o FILTER EXISTS { service silent <urn:x:s> {} } }", "SERVICE is refused"),
        ("ASK { ?s ?p 1SERVICE<urn:x:s>{} }", "SERVICE is refused"),
        ("ASK { SERVICESILENT<urn:x:s>{} }", "expected a variable"),
        ("PREFIX : <urn:x:> ASK { FILTER(1<2)SERVICE:s#>\n{} }", "invalid SPARQL"),
        ("SELECT * FROM <urn:x:g> { ?s ?p ?o }", "FROM is refused"),
        ("LOAD <urn:x:g>", "expected SELECT"),
        ("SELECT ?x { ?x ?p ?y } GROUP BY ?y", "contains a variable that is unbound"),
        ("SELECT ?x { ?x no:p ?y }", "unknown prefix"),
        ("SELECT ?x { ?x <p> ?y }", "not an absolute IRI"),
    ],
)
def test_what_is_refused(text, message):
    with pytest.raises(RuleError, match=message) as caught:
        prepare_query(text, vocabulary())
    assert caught.value.column


def test_the_word_service_is_harmless_elsewhere():
    assert ask('ASK { BIND("SERVICE <urn:x:s> {}" AS ?service) } # SERVICE', STATE).rows == [()]
