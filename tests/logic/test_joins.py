import random

import pytest

from owl_aic.logic import bulk, conditions
from owl_aic.logic.conditions import Crowded, Let, Unless
from owl_aic.logic.joins import Join
from owl_aic.logic.packed import Numbering, PackedTables
from owl_aic.logic.tables import Tables
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Atom

P, Q = Relation("c", "p", 2), Relation("c", "q", 1)
TABLES = Tables.of({P: {("a", "a"), ("a", "b"), ("b", "c")}, Q: {("b",)}})


def run(body, output):
    return sorted(Join((), body, output, TABLES, TABLES)([()]))


def test_repeated_variables_and_constants():
    assert run([Atom(P, ("?x", "?x"))], ["?x", "k"]) == [("a", "k")]
    assert run([Atom(P, ("a", "?y")), Atom(P, ("?y", "?z"))], ["?z"]) == [("a",), ("b",), ("c",)]


def test_conditions_wait_for_their_variables():
    assert run([Unless(Atom(P, ("?y", "?any"))), Atom(P, ("?x", "?y"))], ["?y"]) == [("c",)]
    assert run([conditions.Test("b".__eq__, ("?y",)), Let("?y", str.lower, ("B",))], ["?y"]) == [("b",)]
    assert run([Crowded(Atom(P, ("?x", "?y")), 1), Atom(P, ("?x", "?x"))], ["?x"]) == [("a",)]


def test_terms_never_become_code():
    term = '"); raise SystemExit #'
    assert run([Unless(Atom(Q, (term,)))], [term]) == [(term,)]


@pytest.mark.parametrize("seed", range(60))
def test_packed_tables_give_what_sets_give_in_bulk_and_row_by_row(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(bulk, "PIECE", rng.choice([7, 1000]))
    relations = [Relation("c", f"r{arity}", arity) for arity in range(5)]
    rows = {r: {tuple(rng.choices("abcde", k=r.arity)) for _ in range(1 + 5 * r.arity**2)} for r in relations}

    def some_atom(relation, variables):
        return Atom(relation, tuple(rng.choices([*variables, *variables, "a"], k=relation.arity)))

    seed_atom, *atoms = (some_atom(rng.choice(relations), ["?x", "?y", "?z", "?w"]) for _ in range(3))
    bound = sorted({arg for atom in (seed_atom, *atoms) for arg in atom.args})
    extras = [
        Unless(Atom(relations[3], (*rng.choices([*bound, "b"], k=2), "?free"))),
        conditions.Test(str.__le__, tuple(rng.choices([*bound, "c"], k=2))),
        Crowded(Atom(relations[2], (rng.choice([*bound, "a"]), "?any")), 2),
    ]
    body = [*atoms, *rng.sample(extras, rng.randrange(3)), Let("?new", str.upper, (rng.choice([*bound, "e"]),))]
    sets, packed = Tables.of(rows), PackedTables(Numbering(), rows)
    expected = sorted(Join(seed_atom.args, body, [*bound, "?new"], sets, sets)(rows[seed_atom.relation]))
    join, seeds = Join(seed_atom.args, body, [*bound, "?new"], packed, packed), packed[seed_atom.relation]
    assert sorted(join.loop(seeds)) == expected
    in_bulk = (packed[Relation("c", "out", len(bound) + 1)].like(keys) for keys in join.keys(seeds))
    assert sorted(row for table in in_bulk for row in table) == expected
