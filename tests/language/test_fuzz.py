"""Whatever the text, the outcome is rules or a RuleError with a position."""

import random
import re

import pytest

from owl_aic.language import parse_rules, prepare_query, resolve
from owl_aic.model.errors import RuleError
from tests.language.support import HEADER, random_state, system, violations

RULES = [
    'rule a "{x}" A:p(?x, ?y), not { T:B(?y), q(?y, b) }'
    " => del p(?x, ?y) & add age(?x, 1.5) if { C(?x) } cost 2 | log(?x) .",
    "warning b 'human being'(?x), count ?y { ex:p(?x, ?y), filter(?y != ?x && !isBlank(?y)) } >= 2 .",
    'rule c (inverse p some (B or not {a}) and age max 1 integer[>= 3] and name value "x"@en)(?x), rdf:type(?x, ?c) .',
    'rule d sparql { ?x :p/^:q* [ :age 7, ?n ] ; a "p Self"^^aic:class'
    ' MINUS { _:k !(:q|a) ?x } FILTER(STR(?n) < "8") } .',
    "rule e sparql { SELECT ?x (COUNT(*) AS ?n) { { ?x :p ?y } UNION { GRAPH ?g { ?x ?r (1) } }"
    " VALUES ?y { :a UNDEF } } GROUP BY ?x HAVING (SUM(1) > 0) LIMIT 5 } => notify(?n) .",
    "rule f B(?x), filter(IF(NOT EXISTS { ?x :p ?y OPTIONAL { ?y :q ?z } BIND(-1 AS ?w) }, true, ?x IN (:a))) .",
    'bridge db:del row(?x, k, "1"^^xsd:int) <= lp:p(?x), not db:flag .',
]
QUERIES = [
    "BASE <http://example.org/> PREFIX z: <> CONSTRUCT { ?x z:q [] } WHERE { ?x <p>+ ?y } ORDER BY DESC(?x) OFFSET 1",
    "DESCRIBE ?x ex:a { ?x ex:age ?n FILTER regex(str(?n), '''^7''') } VALUES (?x) { (ex:b) }",
    "SELECT DISTINCT * { GRAPH aic:schema { ?c ?p ?d } FILTER NOT EXISTS { ?x a ?c } }",
]
TOKEN = re.compile(r"\s+|[?\w:]+|.")
PIECES = [
    *sorted({token for text in RULES + QUERIES for token in TOKEN.findall(text)}),
    *[
        "\\",
        "\0",
        "\ud800",
        "\n",
        "#",
        "µ",
        "?²",
        "<>",
        "<a:%>",
        "@x-toolongsubtag",
        "9" * 30,
        "\\U99999999",
        "SERVICE",
    ],
]


def mutated(rng, text):
    tokens = TOKEN.findall(text)
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.choice([0, 1, 1, 2])] = rng.choices(PIECES, k=rng.choice([0, 1, 1]))
    return "".join(tokens)


def use_rules(text, state):
    rules = parse_rules(HEADER + text)
    for parsed, rule in zip(rules, resolve(rules, system(), allow_unknown=True).rules, strict=True):
        violations(rule, state)
        prepare_query(parsed.sparql, system())


def use_query(text, state):
    prepare_query(text, system()).run(state)


@pytest.mark.parametrize(("use", "text"), [*((use_rules, t) for t in RULES), *((use_query, t) for t in QUERIES)])
def test_mutations(use, text):
    rng = random.Random(text)
    state = random_state(rng)
    use(text, state)
    places = []
    for _ in range(250):
        try:
            use(mutated(rng, text), state)
        except RuleError as error:
            places.append((error.line, error.column))
    assert places
    assert all(line and column for line, column in places)


@pytest.mark.parametrize(
    "body",
    [
        "not " * 5000 + "B(?x)",
        "count ?x { " * 5000,
        "(" * 5000,
        "(" + "p some " * 5000,
        "B(?x), filter" + "(" * 5000,
        "B(?x), filter(" + "1 + " * 5000 + "1)",
        "B(?x), filter(" + "SUBSTR(" * 30 + "?x" + ", 1)" * 30 + ")",
        "sparql " + "{" * 5000,
        "sparql { ?x :p " + "[ :p " * 5000,
        "sparql { ?x " + "^" * 5000,
        "sparql { " + "OPTIONAL { ?x :p ?y } " * 5000 + "}",
    ],
    ids=lambda body: body[:24],
)
def test_text_too_deep_or_too_long_is_refused(body):
    with pytest.raises(RuleError, match="more than"):
        parse_rules(f"rule r {body} .")


def test_the_deepest_text_allowed_goes_all_the_way():
    deep = "not { B(?x), " * 12 + "sparql " + "{ ?x :p ?x FILTER EXISTS " * 24 + "{}" + "}" * 36
    rules = parse_rules(f"{HEADER} rule r B(?x), ({'p some ' * 38} B)(?x), {deep} .")
    assert len(resolve(rules, system()).definitions) == 1
    assert rules[0].sparql.count("EXISTS") == 36
