import pytest
from rdflib import OWL, RDF, RDFS, Literal, Namespace
from rdflib.graph import ModificationException

import owl_aic
from owl_aic.loading.ontology import open_ontology
from owl_aic.model.limits import time_limit
from tests.support.cases import EX, PREFIX, fact, restriction
from tests.support.random_cases import random_case

U = Namespace(EX)
TURTLE = f"""
:Cat rdfs:subClassOf :Pet ; owl:disjointWith :Dog .
:Pet rdfs:subClassOf {restriction(":owner", "someValuesFrom", ":Person")} .
:tom a :Cat ; rdfs:label "Tom" ; owl:sameAs :thomas . :rex a :Dog ; :age 3 .
"""


@pytest.fixture(params=[False, True], ids=["default", "direct"])
def pets(request, files):
    return owl_aic.load(files(TURTLE)[0], direct=request.param)


def test_the_two_graphs(pets):
    stated = {"Cat(tom)", "label(tom,Tom)", "sameAs(tom,thomas)", "sameAs(thomas,tom)", "Dog(rex)", "age(rex,3)"}
    assert set(map(fact, pets.asserted)) == stated
    trivial = {text for name in ("tom", "thomas", "rex") for text in (f"Thing({name})", f"sameAs({name},{name})")}
    assert set(map(fact, pets.entailed)) == stated | trivial | {"Pet(tom)", "Cat(thomas)", "Pet(thomas)"}


def test_lookups(pets):
    entailed = pets.entailed
    assert list(entailed.subjects(RDF.type, U.Pet)) == [U.thomas, U.tom]
    assert set(entailed.objects(U.rex, RDF.type)) == {U.Dog, OWL.Thing}
    assert entailed.value(U.tom, RDFS.label) == Literal("Tom")
    assert list(entailed.subject_predicates(Literal(3))) == [(U.rex, U.age)]
    assert list(entailed.predicates(U.rex, U.Dog)) == [RDF.type]
    assert (U.rex, OWL.differentFrom, U.thomas) in entailed
    assert (U.rex, U.unheardOf, None) not in entailed


def test_the_graphs_are_read_only(pets):
    with pytest.raises(ModificationException):
        pets.asserted.add((U.a, U.b, U.c))
    with pytest.raises(ModificationException):
        pets.entailed.remove((None, None, None))


def test_queries(pets):
    assert [row.x for row in pets.query('SELECT ?x { ?x a "owner some Person"^^aic:class } ORDER BY ?x')] == [
        U.thomas,
        U.tom,
    ]
    assert pets.query("ASK { GRAPH aic:schema { :Cat rdfs:subClassOf :Pet } }").askAnswer
    assert len(pets.query("CONSTRUCT { ?x a :Pet } { GRAPH aic:asserted { ?x a :Cat } }").graph) == 1


def test_an_inconsistent_ontology_has_facts_but_no_entailments(files):
    ontology = owl_aic.load(files(TURTLE + ":thomas a :Dog .")[0])
    assert len(ontology.asserted) == 7
    with pytest.raises(owl_aic.InconsistentError):
        len(ontology.entailed)


def test_an_ontology_can_be_used_again(pets):
    rules = owl_aic.parse_rules(PREFIX + "rule r A:Cat(?x), (owner some Thing)(?x) => del Cat(?x) .")
    assert [owl_aic.repair(pets, rules).best.cost for _ in range(2)] == [1, 1]
    assert (U.tom, RDF.type, U.Pet) in pets.entailed


def test_bad_arguments(files):
    with pytest.raises(owl_aic.InputError, match="must be a path"):
        owl_aic.load(42)
    with pytest.raises(owl_aic.InputError, match="hermit or pellet"):
        owl_aic.load(files(TURTLE)[0], reasoner="fact")
    with pytest.raises(TypeError, match="unknown option 'shema'"):
        owl_aic.load(files(TURTLE)[0], shema="x")
    with pytest.raises(owl_aic.InputError, match="system file"):
        owl_aic.load("system.toml")


@pytest.mark.parametrize("seed", range(500, 560))
def test_the_bounds_give_what_the_reasoner_does(seed, files):
    path, _ = files(random_case(seed, islands=1 + seed % 3).turtle)

    def beliefs(**options):
        entailed = owl_aic.load(path, **options).entailed
        try:
            return {*entailed, *entailed.triples((None, OWL.differentFrom, None))}
        except owl_aic.InconsistentError:
            return None

    assert beliefs() == beliefs(direct=True)


@pytest.mark.parametrize(
    "more", ["", ":Pet owl:hasKey (:owner) .", "owl:Thing rdfs:subClassOf [ owl:oneOf (:tom :rex) ] ."]
)
def test_the_top_property_brings_in_no_individual(more, files):
    everyone = restriction("owl:topObjectProperty", "allValuesFrom", ":Pet")
    path, _ = files(f":Cat rdfs:subClassOf {everyone} . :tom a :Cat ; :owner :rex . {more}")
    entailed = owl_aic.load(path).entailed
    assert set(entailed.subjects(RDF.type, U.Pet)) == {U.tom, U.rex}
    assert set(entailed) == set(owl_aic.load(path, direct=True).entailed)
    assert len(owl_aic.check(path, owl_aic.parse_rules("rule r owl:topObjectProperty(?x, ?y) .")).violations) == 4


def test_a_query_warns_of_a_name_that_the_ontology_lacks(pets):
    with pytest.warns(UserWarning, match="never mentions :Cta.*nearest is :Cat"):
        assert not list(pets.query("SELECT ?x { ?x a :Cta }"))


def test_iris_that_only_lenient_parsers_take(files):
    turtle = f'<{EX}100%> a <{EX}a#b#C> ; :size "x"^^<http://www.w3.org/2001/XMLSchema#a#b> .'
    path, _ = files(turtle)

    def violations(body):
        return owl_aic.check(path, owl_aic.parse_rules(f"rule r {body} .")).violations

    assert len(violations(f"<{EX}a#b#C>(<{EX}100%>)")) == 1
    assert len(violations('size(?x, ?n), filter(strends(str(datatype(?n)), "#a#b"))')) == 1
    assert len(violations('size(?x, ?n), filter(ucase(str(?x)) != "")')) == 1
    with pytest.raises(owl_aic.RuleError, match="SPARQL cannot spell"):
        violations(f"size(?x, ?n), filter(?x = <{EX}100%>)")


def test_what_was_compiled_is_dropped_after_an_interruption(files):
    loaded = open_ontology(files(":a a :A .")[0], owl_aic.Options())
    contexts = loaded.under(loaded.options).contexts
    assert loaded.under(loaded.options).contexts is contexts
    with pytest.raises(KeyboardInterrupt), time_limit(100):
        raise KeyboardInterrupt
    assert loaded.under(loaded.options).contexts is not contexts
