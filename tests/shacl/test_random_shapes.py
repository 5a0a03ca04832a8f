"""Seeded comparisons with pySHACL, and with repairs found by brute force from its reports."""

import os
import random
from itertools import chain, combinations

import pytest
from rdflib import RDF, SH, XSD, Graph, Literal

import owl_aic
from tests.support.shapes import (
    CLASSES,
    NODES,
    PREFIXES,
    graph_of,
    pyshacl_report,
    random_data,
    random_shapes,
    results_in,
)

MORE = int(os.environ.get("OWL_AIC_SEEDS", "1"))


def second_opinion(data, shapes):
    return results_in(pyshacl_report(graph_of(data.read_text()), graph_of(shapes.read_text())))


@pytest.mark.parametrize("seed", range(60 * MORE))
def test_the_results_are_pyshacls_and_the_derived_rules_find_the_same(pair, seed):
    rng = random.Random(seed)
    files = pair(random_data(rng), random_shapes(rng))
    report = files.check()
    assert results_in(graph_of(report.render("shacl"))) == second_opinion(files.data, files.shapes)
    derived = owl_aic.check(files.data, owl_aic.parse_rules(owl_aic.derive(files.shapes).text), direct=seed % 3 == 0)
    assert [(v.rule, v.bindings) for v in derived.violations] == [(v.rule, v.bindings) for v in report.violations]


@pytest.mark.parametrize("seed", range(30 * MORE))
def test_a_partial_repair_leaves_what_it_says_and_nothing_new(pair, tmp_path, seed):
    rng = random.Random(f"repair {seed}")
    files = pair(random_data(rng, size=6), random_shapes(rng))
    plan = files.repair()
    plan.best.save(tmp_path / "out.ttl")
    after = owl_aic.check(tmp_path / "out.ttl", shapes=files.shapes)
    assert plan.status != "undecided"
    assert sorted(each.message for each in after.violations) == sorted(each.message for each in plan.remaining)
    found = second_opinion(tmp_path / "out.ttl", files.shapes)
    assert found.total() == len(plan.remaining) and found <= second_opinion(files.data, files.shapes)


def simple_pair(rng):
    """Constraints whose actions can be read off a report."""
    constraints = [
        f"sh:path :p ; sh:class {rng.choice(CLASSES)}",
        f"sh:path :p ; sh:in ( {' '.join(rng.sample(NODES, 2))} )",
        f"sh:path :q ; sh:hasValue {rng.choice(NODES)}",
        f"sh:path {rng.choice([':p', ':q'])} ; sh:maxCount 1",
        f"sh:path :p ; sh:{rng.choice(['equals', 'disjoint'])} :q",
        "sh:path :r ; sh:datatype xsd:integer",
    ]
    shapes = (
        f"[] sh:targetClass {rng.choice([':A', ':C'])} ; sh:property [ {each} ] ."
        for each in rng.sample(constraints, 3)
    )
    links = (f"{rng.choice(NODES[:2])} {rng.choice([':p', ':q'])} {rng.choice(NODES[:3])} ." for _ in range(3))
    text = rng.choice(['"7"', '"seven"', "7"])
    return f":a a :A, :C ; :r {text} . {' '.join(links)}", " ".join(shapes)


def suggested(data, shapes):
    """The manual's table of actions, for each of pySHACL's results. An action is a set of signed triples."""
    report = pyshacl_report(data, shapes)
    for result in report.objects(None, SH.result):
        focus, path, value, shape = (
            report.value(result, SH[p]) for p in ("focusNode", "resultPath", "value", "sourceShape")
        )
        removal = {("-", (focus, path, value))}
        other = shapes.value(shape, SH.equals) or shapes.value(shape, SH.disjoint)
        match report.value(result, SH.sourceConstraintComponent).fragment.removesuffix("ConstraintComponent"):
            case "Class":
                yield from ({("+", (value, RDF.type, shapes.value(shape, SH["class"])))}, removal)
            case "HasValue":
                yield {("+", (focus, path, shapes.value(shape, SH.hasValue)))}
            case "MaxCount":
                yield from ({("-", triple)} for triple in data.triples((focus, path, None)))
            case "Equals" | "Disjoint":
                triples = [(focus, path, value), (focus, other, value)]
                yield from ({("-" if triple in data else "+", triple)} for triple in triples)
            case "Datatype" if value.isdigit():
                yield removal | {("+", (focus, path, Literal(str(value), datatype=XSD.integer)))}
            case _:
                yield removal


def grounded_repairs(data, shapes):
    offers = {}

    def offered(actions):
        if actions not in offers:
            steps, state = set().union(*actions), Graph()
            state += (triple for triple in data if ("-", triple) not in steps)
            state += (triple for sign, triple in steps if sign == "+")
            offers[actions] = set(map(frozenset, suggested(state, shapes)))
        return offers[actions]

    def is_grounded(actions):
        subsets = map(frozenset, chain.from_iterable(combinations(actions, size) for size in range(len(actions))))
        return all(offered(subset) & (actions - subset) for subset in subsets)

    leaves, level = set(), {frozenset()}
    while level:
        leaves |= {actions for actions in level if not offered(actions)}
        larger = {actions | {action} for actions in level for action in offered(actions) - actions}
        steps = {actions: set().union(*actions) for actions in larger}
        level = {actions for actions in larger if len({triple for _, triple in steps[actions]}) == len(steps[actions])}
    return {frozenset().union(*actions): len(actions) for actions in leaves if is_grounded(actions)}


@pytest.mark.parametrize("seed", range(20 * MORE))
def test_the_repairs_are_those_that_brute_force_finds(pair, seed):
    data, shapes = simple_pair(random.Random(seed))
    expected = grounded_repairs(graph_of(PREFIXES + data), graph_of(PREFIXES + shapes))
    for direct in (False, True):
        plan = pair(data, shapes).repair(direct=direct)
        found = {
            frozenset([*(("+", t) for t in r.added), *(("-", t) for t in r.removed)]): r.cost for r in plan.repairs()
        }
        assert found == expected
        assert plan.best.cost == min(expected.values()) if expected else plan.status == "partial"
