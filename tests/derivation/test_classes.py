"""Random axioms, against the closed-world reading of their expressions as sets."""

import random

import pytest

import owl_aic
from tests.support.cases import change, restriction, short

NAMES = ["a", "b", "c", "d"]


def random_class(rng, facts, depth):
    """An expression in Turtle, with its members."""
    kind = rng.choice(["name", "one of", "value"] + ["and", "or", "not", "some", "only", "count", "count"] * depth)
    if kind == "name":
        name = rng.choice("AB")
        return f":{name}", {x for x in NAMES if (x, "a", name) in facts}
    if kind == "one of":
        members = rng.sample(NAMES, rng.randint(1, 2))
        return f"[ owl:oneOf (:{' :'.join(members)}) ]", set(members)
    role, inverse = rng.choice("pq"), rng.random() < 0.3
    values = {x: {y for y in NAMES if ((y, role, x) if inverse else (x, role, y)) in facts} for x in NAMES}
    on = f"owl:onProperty [ owl:inverseOf :{role} ]" if inverse else f"owl:onProperty :{role}"
    if kind == "value":
        return f"[ {on} ; owl:hasValue :a ]", {x for x in NAMES if "a" in values[x]}
    text, members = random_class(rng, facts, depth - 1)
    if kind == "not":
        return f"[ owl:complementOf {text} ]", set(NAMES) - members
    if kind == "some":
        return f"[ {on} ; owl:someValuesFrom {text} ]", {x for x in NAMES if values[x] & members}
    if kind == "only":
        return f"[ {on} ; owl:allValuesFrom {text} ]", {x for x in NAMES if values[x] <= members}
    if kind == "count":
        number = rng.randint(0, 2)
        word, sizes = rng.choice([("minQ", range(number, 9)), ("maxQ", range(number + 1)), ("q", [number])])
        found = {x for x in NAMES if len(values[x] & members) in sizes}
        return f"[ {on} ; owl:{word}ualifiedCardinality {number} ; owl:onClass {text} ]", found
    other, more = random_class(rng, facts, depth - 1)
    if kind == "and":
        return f"[ owl:intersectionOf ({text} {other}) ]", members & more
    return f"[ owl:unionOf ({text} {other}) ]", members | more


@pytest.mark.parametrize("seed", range(40))
def test_the_violators_are_those_of_the_closed_world(constrained, seed):
    rng = random.Random(seed)
    facts = {(x, "a", name) for x in NAMES for name in "AB" if rng.random() < 0.5}
    facts |= {(x, role, y) for x in NAMES for role in "pq" for y in NAMES if rng.random() < 0.4}
    data = [f":{x} a owl:NamedIndividual ." for x in NAMES]
    data += [f":{s} {p if p == 'a' else ':' + p} :{o} ." for s, p, o in sorted(facts)]
    (narrow, within), (wide, allowed) = random_class(rng, facts, 2), random_class(rng, facts, 2)
    report = owl_aic.check(*constrained("\n".join(data), f"{narrow} rdfs:subClassOf {wide} ."))
    assert not any("not read" in warning for warning in report.warnings)
    assert {short(violation.bindings["x"]) for violation in report.violations} == within - allowed


def test_missing_values_are_asked_for(constrained):
    data = ":Author a owl:Class . :wrote a owl:ObjectProperty . :year a owl:DatatypeProperty . :b a :Book ."
    axioms = f""":Book rdfs:subClassOf {restriction("[ owl:inverseOf :wrote ]", "someValuesFrom", ":Author")},
        {restriction(":year", "minCardinality", 2)} ."""
    plan = owl_aic.repair(*constrained(data, axioms))
    assert plan.questions == ["a value of inverse wrote for :b", "a value of year for :b"]
    review = plan.review()
    review.groups[0].give(":ann", "1999")
    review = review.plan.review()
    review.groups[0].give("", "2004")
    assert change(review.repair) == "+Author(ann) +wrote(ann,b) +year(b,1999) +year(b,2004)"
