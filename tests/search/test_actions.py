import pytest
from rdflib import RDF, BNode, Literal, Namespace, URIRef

import owl_aic
from tests.support.cases import EX, HEADER, change, repairs

U = Namespace(EX)
both_paths = pytest.mark.parametrize("direct", [False, True])


@both_paths
def test_cost_comes_first_and_then_the_place_in_the_head(files, direct):
    def best(head):
        return change(owl_aic.repair(*files(":a a :P, :Q .", f"rule r P(?x), Q(?x) => {head} ."), direct=direct).best)

    assert best("del Q(?x) | del P(?x)") == "-Q(a)"
    assert best("del P(?x) | del Q(?x)") == "-P(a)"
    assert best("del P(?x) cost 2 | del Q(?x)") == "-Q(a)"


@both_paths
def test_an_action_costs_the_least_that_a_reachable_state_offers(files, direct):
    rules = """rule dear P(?x) => del P(?x) cost 9 . rule cheap P(?x), Q(?x) => del P(?x) cost 4 .
        rule never A:Q(?x), not A:P(?x), A:P(?x) => del P(?x) cost 0 ."""
    assert owl_aic.repair(*files(":a a :P, :Q .", rules), direct=direct).best.cost == 4


@both_paths
def test_a_fact_of_a_schema_file_stays(files, tmp_path, direct):
    (tmp_path / "schema.ttl").write_text(HEADER + ":a a :P . [] a :P .")
    rules = "rule r P(?x), not Done(?x) => del P(?x) | add Done(?x) ."
    plan = owl_aic.repair(*files(":Done a owl:Class . :a a :P .", rules), schema=tmp_path / "schema.ttl", direct=direct)
    assert plan.status == "partial"  # nothing in this file can name the schema's blank node
    assert change(plan.best) == ("" if direct else "+Done(a)")


@both_paths
def test_literals_match_by_value_and_keep_their_spelling(files, direct):
    turtle = ':size a owl:DatatypeProperty . :a :size "01"^^xsd:int . :b :size 1.0 . :c :size 2 .'
    plan = owl_aic.repair(
        *files(turtle, "rule r A:size(?x, 1) => del size(?x, 1) & add size(?x, 002) ."), direct=direct
    )
    assert change(plan.best) == "+size(a,002) +size(b,002) -size(a,01) -size(b,1.0)"


@both_paths
def test_a_failure_counts_only_where_it_is_reached(files, direct):
    def explode(ontology, individual):
        raise ValueError("no luck")

    rules = "rule r A:P(?x) => del P(?x) & add Q(?x) . rule s A:P(?x), A:Q(?x) => explode(?x) ."
    options = {"operations": explode, "direct": direct}
    assert repairs(owl_aic.repair(*files(":Q a owl:Class . :a a :P .", rules), **options)) == ["+Q(a) -P(a)"]
    with pytest.raises(owl_aic.OperationError, match=r"explode\(<http://example.org/a>\) raised ValueError: no luck"):
        owl_aic.repair(*files(":a a :P, :Q .", rules), **options)


@pytest.mark.parametrize(
    ("result", "complaint"),
    [
        (None, "owl_aic.Change is needed"),
        (owl_aic.Change(add=[("a", "b", "c")]), "not a triple of rdflib terms"),
        (owl_aic.Change(add=[(U.P, URIRef("http://www.w3.org/2000/01/rdf-schema#subClassOf"), U.Q)]), "not an A-Box"),
        (owl_aic.Change(add=[(Literal(1), RDF.type, U.P)]), "not an A-Box"),
    ],
)
def test_an_operation_must_return_facts(files, result, complaint):
    def odd(ontology, individual):
        return result

    with pytest.raises(owl_aic.OperationError, match=rf"odd\(<http://example.org/a>\) returned .*{complaint}"):
        owl_aic.repair(*files(":a a :P .", "rule r P(?x) => odd(?x) ."), operations=odd)


def test_invented_individuals_have_fixed_names_and_a_limit(files):
    def adopt(ontology, child):
        return owl_aic.Change(add=[(child, U.parent, BNode())])

    turtle = ":parent a owl:ObjectProperty ; rdfs:range :Person . :a a :Child, :Person ."
    once = files(turtle, "rule r Child(?x), not parent(?x, ?y) => adopt(?x) .")
    assert (
        owl_aic.repair(*once, operations=adopt).best.added
        == owl_aic.repair(*once, operations=adopt).best.added
        != set()
    )
    plan = owl_aic.repair(*files(turtle, "rule r Person(?x), not parent(?x, ?y) => adopt(?x) ."), operations=adopt)
    assert plan.status == "undecided"
    assert "100 generations" in plan.conflicts[0].cause
