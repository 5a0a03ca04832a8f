import random

import pytest

from owl_aic.language import prepare_query
from owl_aic.model.rules import Query, walk
from tests.language.support import HEADER, answers, body_of, random_state, resolved, violations, vocabulary


def is_translated(body):
    return not any(isinstance(part, Query) for part in walk(body))


def assert_agrees(body, pattern, seed=0, states=4):
    """The rule has the violations that pyoxigraph finds for the pattern."""
    result = resolved(f"rule r {body} .")
    (rule,) = result.rules
    query = prepare_query(f"{HEADER} SELECT {' '.join(rule.variables) or '*'} {pattern}", vocabulary())
    rng = random.Random(seed)
    for _ in range(states):
        state = random_state(rng, result.definitions)
        assert violations(rule, state) == answers(query, state), pattern
    return rule


def test_a_plain_pattern_is_the_same_rule_in_atoms():
    pattern = "GRAPH aic:asserted { ?x :p ?y ; :age 7 } FILTER NOT EXISTS { ?x owl:sameAs ?y } MINUS { ?y a :B }"
    assert body_of(f"sparql {{ {pattern} }}") == body_of("A:p(?x, ?y), A:age(?x, 7), not sameAs(?x, ?y), not B(?y)")


@pytest.mark.parametrize(
    "pattern",
    [
        "{ ?x :p [ :q ?y ], _:n . _:n a :B }",
        "{ ?x :p/^:q ?y }",
        '{ ?x a "p some B"^^aic:class }',
        "{ ?x a :B MINUS { ?y a :C } }",
        "{ ?x a :B MINUS { ?x :p ?y } ?x :q ?y }",
        "{ MINUS { ?x a :C } ?x a :B }",
        "{ ?x :p ?y MINUS { ?x :q ?z FILTER(?z = ?y) } }",
        "{ ?x :p ?y { ?x a :B FILTER(!BOUND(?y)) } }",
        "{ ?x :p ?y { ?x a :B FILTER NOT EXISTS { ?x :q ?y } } }",
        "{ FILTER NOT EXISTS { ?x :q ?z FILTER(?z != ?y) } ?x :p ?y }",
        "{ ?x :age ?n FILTER(?n > 7 || !EXISTS { ?x :p ?x }) }",
        "{ ?x :age ?n FILTER(!(?n > 7 && EXISTS { ?x :p ?x })) }",
        "{ GRAPH aic:asserted { ?x :p ?y FILTER EXISTS { ?y a :B } } }",
        "{ ?y a :C { SELECT DISTINCT ?x { ?x :p ?y } } }",
        "{ :a :p :b }",
    ],
)
def test_patterns_that_become_atoms(pattern):
    assert is_translated(assert_agrees(f"sparql {pattern}", pattern).body)


@pytest.mark.parametrize(
    "pattern",
    [
        "{ ?x a :B OPTIONAL { ?x :p ?y } }",
        "{ { ?x a :B } UNION { ?y a :C } }",
        "{ ?x :p+ ?y }",
        "{ ?x a ?c }",
        "{ ?x a :B GRAPH aic:schema { ?c rdfs:subClassOf :C } }",
        "{ ?x a :B FILTER EXISTS { ?x :p ?y MINUS { ?x a :C } } }",
        "{ ?x a :B FILTER(!EXISTS { ?x :p ?x } = true) }",
    ],
)
def test_patterns_that_stay_queries(pattern):
    (query,) = assert_agrees(f"sparql {pattern}", pattern).body
    assert isinstance(query, Query)


def test_hidden_variables_are_not_reported_and_do_not_meet_the_rules_own():
    rule = assert_agrees(
        "sparql { ?x :p [] MINUS { ?x :q ?y } }, C(?y), B(?y_1), B(?y_2)",
        "{ { ?x :p [] MINUS { ?x :q ?y } } ?y a :C . ?y_1 a :B . ?y_2 a :B }",
    )
    assert rule.variables == ("?x", "?y", "?y_1", "?y_2")


def test_a_minus_that_removes_nothing_is_pointed_out():
    assert "removes nothing" in resolved("rule r sparql { ?x a :B MINUS { ?y a :C } } .").warnings[0]


@pytest.mark.parametrize(
    ("condition", "translated"),
    [
        ("NOT EXISTS { ?y :q ?z }", True),
        ("?x = ?y || EXISTS { ?y :q ?x }", True),
        ("EXISTS { ?y :q+ ?z FILTER(?z = ?x) }", False),
        ("IF(EXISTS { ?y a :B }, ?x = :a, true)", False),
        ("EXISTS { :a :q+ :a }", False),
    ],
)
def test_a_filter_with_exists(condition, translated):
    rule = assert_agrees(
        f"A:p(?x, ?y), filter({condition})", f"{{ GRAPH aic:asserted {{ ?x :p ?y }} FILTER({condition}) }}"
    )
    assert is_translated(rule.body) == translated


def random_group(rng, depth):
    def term():
        return rng.choice(["?x", "?x", "?y", "?y", "?z", ":a"])

    def triple():
        return rng.choice(
            [f"{term()} a :B .", f"{term()} :p {term()} .", f"{term()} :q {term()} .", f"{term()} :p [] ."]
        )

    def element():
        if depth == 0 or rng.random() < 0.3:
            return rng.choice([triple(), triple(), f"FILTER({term()} != {term()})", "FILTER(!BOUND(?z))"])
        opening = rng.choice(["", "MINUS", "FILTER NOT EXISTS", "FILTER EXISTS", "GRAPH aic:asserted"])
        return f"{opening} {random_group(rng, depth - 1)}"

    elements = [triple(), *(element() for _ in range(rng.randrange(3)))]
    rng.shuffle(elements)
    return f"{{ {' '.join(elements)} }}"


def test_random_patterns_mean_what_they_mean_to_pyoxigraph():
    translated = 0
    for seed in range(150):
        pattern = random_group(random.Random(seed), 2)
        translated += is_translated(assert_agrees(f"sparql {pattern}", pattern, seed, states=2).body)
    assert translated > 120
