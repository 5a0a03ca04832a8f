import random

import pytest

from owl_aic.language import parse_rules, prepare_query, resolve
from owl_aic.model.errors import RuleError
from tests.language.support import HEADER, answers, random_state, violations, vocabulary


def assert_same_violations(text, seed=0, states=4):
    rules = parse_rules(text)
    result = resolve(rules, vocabulary())
    query = prepare_query(rules[0].sparql, vocabulary())
    assert query.definitions == result.definitions
    rng, found = random.Random(seed), 0
    for _ in range(states):
        state = random_state(rng, result.definitions)
        expected = violations(result.rules[0], state)
        assert answers(query, state) == expected, f"{text}\n{rules[0].sparql}"
        assert tuple(f"?{name}" for name in query.run(state).variables) == result.rules[0].variables
        found += len(expected)
    return found


def test_the_query_is_readable():
    (rule,) = parse_rules(HEADER + "rule r A:knows(?x, ?y), not (p some B)(?y), filter(?x != ?y) .")
    assert rule.sparql.splitlines() == [
        "PREFIX aic: <urn:owl-aic:>",
        "PREFIX : <http://example.org/>",
        "SELECT DISTINCT ?x ?y WHERE {",
        "  GRAPH aic:asserted { ?x :knows ?y }",
        '  FILTER NOT EXISTS { ?y a "p some B"^^aic:class . }',
        "  FILTER (?x != ?y)",
        "}",
    ]


@pytest.mark.parametrize("header", [HEADER, "", "PREFIX owl: <http://example.org/> PREFIX aic: <http://other.org/>"])
@pytest.mark.parametrize(
    "body",
    [
        "p(?x, 'it\\'s'), not A:ex:B(?x), Thing(?x), not sameAs(?x, b)",
        'age(?x, 7.0), not age(?x, "8"^^integer)',
        "('human being' or age some dateTime or p value 'it\\'s')(?x)",
        "B(?x), count ?y { p(?x, ?y) } < 2",
    ],
)
def test_names_that_need_the_ontology(header, body):
    assert assert_same_violations(f"{header} rule r {body} .")


@pytest.mark.parametrize(
    "body",
    [
        "B(a)",
        "count ?x { B(?x) } > 1",
        "count ?x { Person(?x) } = 0",
        "B(?x), count ?n { age(?x, ?n) } = 0",
        "p(?x, ?z), count ?y { q(?x, ?y), filter(?y != ?z) } = 1",
        "B(?x), not { p(?x, ?y), count ?z { q(?y, ?z), not p(?x, ?z) } >= 1 }",
        "rdf:type(?x, ?c), (p some B)(?x)",
        "p(?x, ?y), not sparql { ?x :q ?z FILTER(!BOUND(?y)) }",
        "B(?x), not sparql { ?x :p ?x MINUS { ?z a :B } }",
        "p(?x, ?y), not sparql { ?x a :B OPTIONAL { ?x :q ?y } }",
        "sparql { ?x a :B OPTIONAL { ?x :p ?y } }, not C(?y)",
        "sparql { ?x a :B OPTIONAL { ?x :p ?y } }, C(?y)",
        "sparql { ?x a :B OPTIONAL { ?x :p ?y } }, filter(!BOUND(?y))",
        "sparql { ?x :p _:n }, sparql { _:n :q ?x }, count ?y { q(?x, ?y) } < 3",
        'sparql { ?x :age ?n  # a comment }\n    FILTER(CONCAT(STR(?n), """\n  """) = "old\\n  ") }',
        "sparql { SELECT ?x (COUNT(*) AS ?n) { ?x :p ?y } GROUP BY ?x }, filter(?n > 1)",
    ],
)
def test_bodies(body):
    assert assert_same_violations(f"{HEADER} rule r {body} .")


def random_body(rng, depth, outer):
    def term():
        return rng.choice(["?x", "?y", "?z", f"?v{depth}", "a"])

    def atom():
        return rng.choice(["A:", "T:"]) + rng.choice(
            [f"B({term()})", f"p({term()}, {term()})", f"q({term()}, {term()})"]
        )

    parts = [atom() for _ in range(rng.choice([0, 1, 1, 2]))]
    bound = sorted({*outer, *(name for name in ("?x", "?y", "?z") if name in "".join(parts))})
    if len(bound) > 1 and rng.random() < 0.4:
        parts.append("filter({} != {})".format(*rng.sample(bound, 2)))
    if depth and rng.random() < 0.6:
        parts.append(f"not {{ {random_body(rng, depth - 1, bound)} }}")
    if depth and rng.random() < 0.5:
        counted = f"?c{depth}"
        inner = f"p({term()}, {counted}), {random_body(rng, depth - 1, [*bound, counted])}"
        parts.append(f"count {counted} {{ {inner} }} {rng.choice(['<', '=', '!=', '>='])} {rng.randrange(3)}")
    rng.shuffle(parts)
    return ", ".join(parts) or atom()


def test_random_bodies():
    texts = [f"{HEADER} rule r {random_body(random.Random(seed), 2, [])} ." for seed in range(100)]
    assert sum(bool(assert_same_violations(text, seed, states=2)) for seed, text in enumerate(texts)) > 40


def test_an_atom_of_a_database_has_no_sparql_form():
    with pytest.raises(RuleError, match="no SPARQL form"):
        _ = parse_rules("rule r db:row(?x, ?y, ?z) .")[0].sparql
