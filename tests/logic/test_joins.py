from owl_aic.logic import joins
from owl_aic.logic.tables import Tables
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Atom

P, Q = Relation("c", "p", 2), Relation("c", "q", 1)
TABLES = Tables.of({P: {("a", "a"), ("a", "b"), ("b", "c")}, Q: {("b",)}})


def run(conditions, output):
    return sorted(joins.compile_join((), conditions, output, TABLES, TABLES)([()]))


def test_repeated_variables_and_constants():
    assert run([Atom(P, ("?x", "?x"))], ["?x", "k"]) == [("a", "k")]
    assert run([Atom(P, ("a", "?y")), Atom(P, ("?y", "?z"))], ["?z"]) == [("a",), ("b",), ("c",)]


def test_conditions_wait_for_their_variables():
    assert run([joins.Unless(Atom(P, ("?y", "?any"))), Atom(P, ("?x", "?y"))], ["?y"]) == [("c",)]
    assert run([joins.Test("b".__eq__, ("?y",)), joins.Let("?y", str.lower, ("B",))], ["?y"]) == [("b",)]
    assert run([joins.Crowded(Atom(P, ("?x", "?y")), 1), Atom(P, ("?x", "?x"))], ["?x"]) == [("a",)]


def test_terms_never_become_code():
    term = '"); raise SystemExit #'
    assert run([joins.Unless(Atom(Q, (term,)))], [term]) == [(term,)]
