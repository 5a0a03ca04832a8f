import random

import pytest

from owl_aic.model.rules import UNBOUND, Query
from tests.language.support import State, body_of, ex, random_state
from tests.support.cases import short
from tests.support.random_sparql import random_pattern


def pinned(query, variable):
    uses = query.uses[variable]
    return {relation for relation, _ in uses if (relation, None) not in uses}


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("{ { ?x a :B } UNION { ?y :p ?x } ?y :q ?z }", "B p"),
        ("{ ?x a :B OPTIONAL { ?x :p ?y } }", "B p"),
        ("{ ?y a :B OPTIONAL { ?x :p ?y } ?x a :C }", "C"),
        ("{ { ?x a :B } UNION { ?y a :C } MINUS { ?x :p ?y } }", "B"),
        ("{ ?x :p+ ?y FILTER NOT EXISTS { ?x a :B } }", "B"),
        ("{ SELECT ?x (COUNT(?y) AS ?n) { ?x :p ?y } GROUP BY ?x }", "p"),
        ("{ ?x a :B { SELECT (COUNT(?x) AS ?n) { ?x :p ?y } } }", "B"),
        ("{ SELECT ?x { ?x :p ?y } LIMIT 1 }", ""),
        ("{ ?x :p ?y OPTIONAL { ?y :p ?z } }", ""),
    ],
)
def test_what_a_variable_pins(pattern, names):
    (query,) = body_of(f"sparql {pattern}")
    assert sorted(short(relation.name) for relation in pinned(query, "?x")) == names.split()


@pytest.mark.parametrize("seed", range(20))
def test_other_rows_of_a_pinned_relation_do_not_matter(seed):
    rng, compared = random.Random(seed), 0
    while compared < 15:
        body = body_of(f"sparql {random_pattern(rng, 'pq')}")
        if len(body) != 1 or not isinstance(query := body[0], Query) or "?x" not in query.variables:
            continue
        state, narrowed, place = random_state(rng), State(), query.variables.index("?x")
        for read, position in query.uses["?x"]:
            for relation in state.relations(read) if isinstance(read, str) else [read]:
                rows = state.rows(relation)
                narrowed.tables[relation] |= {row for row in rows if position is None or row[position] == ex("a")}
        whole, part = ({r for r in query.solve(each) if r[place] in (ex("a"), UNBOUND)} for each in (state, narrowed))
        assert whole == part, query.text
        compared += bool(pinned(query, "?x"))
