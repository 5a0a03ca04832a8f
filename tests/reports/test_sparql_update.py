import random

import pyoxigraph
import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

from owl_aic import InputError
from owl_aic.model.terms import XSD, literal
from owl_aic.reports.sparql_update import MOST_ENTANGLED, update, update_of_graphs


def text_of(triples):
    return "".join(f"{' '.join(triple)} .\n" for triple in triples)


def graph_of(text):
    return Graph().parse(data=text, format="nt")


def on_oxigraph(before, request):
    store = pyoxigraph.Store()
    store.load(text_of(before), pyoxigraph.RdfFormat.N_TRIPLES)
    store.update(request)
    return graph_of("".join(f"{quad.triple} .\n" for quad in store))


def on_rdflib(before, request):
    graph = graph_of(text_of(before))
    graph.update(request)
    return graph


@pytest.mark.parametrize("apply", [on_oxigraph, on_rdflib])
def test_hostile_literals_stay_values(apply):
    texts = ['" } ; DROP ALL ; #', "\\u0022 } ; DROP ALL #", "\\\\U00000022", "end\\", "a\nb\x1b\x9b\u202e"]
    kept = ("<urn:a>", "<urn:p>", "<urn:b>")
    before, after = ({kept, *((s, "<urn:p>", literal(text)) for text in texts)} for s in ("<urn:old>", "<urn:new>"))
    assert isomorphic(apply(before, update(before, after)), graph_of(text_of(after)))


@pytest.mark.parametrize(("apply", "runs"), [(on_oxigraph, 200), (on_rdflib, 10)])
def test_random_changes_to_blank_nodes(apply, runs):
    chance = random.Random(7)

    def triples(nodes, number):
        terms = [*nodes, "<urn:a>"]
        return {
            (chance.choice(terms), chance.choice(["<urn:p>", "<urn:q>"]), chance.choice(terms)) for _ in range(number)
        }

    for _ in range(runs):
        nodes = ["_:a", "_:b", "_:c"]
        before = triples(nodes, 3)
        before |= {tuple(term.replace("_:", "_:twin") for term in triple) for triple in before}
        nodes += [node.replace("_:", "_:twin") for node in nodes]
        before |= triples(nodes, chance.randrange(3))
        after = {triple for triple in sorted(before) if chance.random() < 0.7} | triples([*nodes, "_:new"], 2)
        request = update(before, after)
        assert isomorphic(apply(before, request), graph_of(text_of(after))), request


def test_twins_that_differ_only_in_a_spelling_are_not_both_changed():
    before = {(node, "<urn:p>", literal(text, XSD + "integer")) for node, text in (("_:a", "1"), ("_:b", "01"))}
    assert len(on_oxigraph(before, update(before, before - {min(before)}))) == 1


def test_nothing_to_do_is_a_valid_request():
    same = {("<urn:a>", "<urn:p>", "_:b")}
    assert len(on_oxigraph(same, update(same, same))) == 1


def test_a_node_that_cannot_be_told_apart_is_refused():
    chain = {(f"_:n{n}", "<urn:p>", f"_:n{n + 1}") for n in range(MOST_ENTANGLED + 1)}
    with pytest.raises(InputError, match="cannot pick out"):
        update(chain, chain - {min(chain)})


@pytest.mark.parametrize("apply", [on_oxigraph, on_rdflib])
@pytest.mark.parametrize("subject", ["<urn:a>", "_:a"])
@pytest.mark.parametrize("missing", [0, 1])
def test_a_store_that_lacks_a_deleted_fact_is_left_alone(apply, subject, missing):
    kept, deleted = (subject, "<urn:is>", "<urn:it>"), [(subject, "<urn:p>", '"1"'), ("<urn:b>", "<urn:p>", '"2"')]
    request = update({kept, *deleted}, {kept, ("<urn:c>", "<urn:p>", '"3"')})
    stale = {kept, deleted[1 - missing]}
    assert isomorphic(apply(stale, request), graph_of(text_of(stale)))


def test_a_fact_is_changed_in_its_graph():
    store, old, new = pyoxigraph.Store(), ("<urn:a>", "<urn:p>", '"1"'), ("<urn:a>", "<urn:p>", '"2"')
    store.load(" ".join(old) + " <urn:g> .", pyoxigraph.RdfFormat.N_QUADS)
    store.update(update_of_graphs([(old, "<urn:g>")], [(new, "<urn:g>")]))
    assert [str(quad) for quad in store] == [" ".join(new) + " <urn:g>"]
