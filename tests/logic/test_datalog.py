import random

import pytest

from owl_aic.logic.datalog import Budget, Model
from owl_aic.logic.packed import Numbering, PackedTables
from owl_aic.logic.program import Implication, TooLargeError
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Atom

EDGE, PATH = Relation("c", "edge", 2), Relation("c", "path", 2)
RULES = [
    Implication(Atom(PATH, ("?x", "?y")), (Atom(EDGE, ("?x", "?y")),)),
    Implication(Atom(PATH, ("?x", "?z")), (Atom(PATH, ("?x", "?y")), Atom(PATH, ("?y", "?z")))),
]


def model_of(edges, steps=10**6):
    tables = PackedTables(Numbering(), {EDGE: edges})
    model = Model(tables, tables, Budget(steps))
    model.register(RULES)
    model.apply(RULES)
    return model


def closure(edges):
    paths = set(edges)
    while more := {(a, d) for a, b in paths for c, d in paths if b == c} - paths:
        paths |= more
    return paths


@pytest.mark.parametrize("seed", range(10))
def test_the_model_follows_insertions_and_retractions(seed):
    rng, edges = random.Random(seed), set()
    model = model_of(set())
    for _ in range(40):
        before, edge = closure(edges), (rng.choice("abcde"), rng.choice("abcde"))
        changed = (model.retract if edge in edges else model.insert)(model.tables.encode({EDGE: {edge}}))
        edges ^= {edge}
        paths = model.tables[PATH]
        assert set(paths) == closure(edges)
        assert (set(paths.like(changed[PATH])) if PATH in changed else set()) == before ^ closure(edges)


def test_derivations_give_the_bodies():
    model = model_of({("a", "b"), ("b", "c"), ("a", "c")})
    assert [values for _, values in model.derivations((PATH, ("a", "c")))] == [("a", "c"), ("a", "b", "b", "c")]


def test_consequences_are_one_step_on():
    model = model_of({("a", "b"), ("b", "c"), ("c", "d")})
    assert sorted(row for _, row in model.consequences((PATH, ("b", "c")))) == [("a", "c"), ("b", "d")]


def test_work_is_limited():
    with pytest.raises(TooLargeError, match="limit of 100 "):
        model_of({(str(number), str(number + 1)) for number in range(30)}, steps=100)
