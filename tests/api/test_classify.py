import pytest

import owl_aic
from tests.support.systems import database, ontology, rules, system

both = pytest.mark.parametrize("direct", [False, True])

KINDS = ("weak_repair", "minimal", "founded", "well_founded", "grounded")

# Each deletion is called for only once the other has been made.
CIRCULAR = """rule r1 db:a(1), not db:b(1) => del db:a(1) .   rule r2 db:b(1), not db:a(1) => del db:b(1) .
    rule r3 db:a(1), not db:c(1) => add db:c(1) .   rule r4 db:b(1), not db:c(1) => add db:c(1) ."""
# The first action makes the second call for a third, after which the first is needless.
NEEDLESS = """rule r1 not db:c(1), not db:d(1) => add db:c(1) .   rule r2 db:c(1), not db:d(1) => add db:d(1) ."""


@pytest.fixture
def db(tmp_path):
    tables = "".join(f"CREATE TABLE {name} (x CHECK (x = 1));" for name in "abcd")
    return system(db=database(tmp_path, tables + "INSERT INTO a VALUES (1); INSERT INTO b VALUES (1);"))


def kinds(found):
    return " ".join(kind for kind in KINDS if getattr(found, kind))


@both
@pytest.mark.parametrize(
    ("text", "actions", "expected", "witness", "reason"),
    [
        (CIRCULAR, ["add db:c(1)"], " ".join(KINDS), None, None),
        (CIRCULAR, ["del db:a(1)", "del db:b(1)"], "weak_repair minimal founded", (), "in the input, nothing calls"),
        (CIRCULAR, ["add db:c(1)", "add db:d(1)"], "weak_repair", ("add db:c(1)",), "nothing calls for add db:d(1)"),
        (CIRCULAR, ["add db:c(1)", "add db:a(1)"], "weak_repair", ("add db:c(1)",), "nothing calls for add db:a(1)"),
        (CIRCULAR, ["del db:a(1)"], "", ("del db:a(1)",), "the result violates r2"),
        (CIRCULAR, ["add db:c(1)", "del db:c(1)"], "", ("add db:c(1)", "del db:c(1)"), "both add and remove"),
        (NEEDLESS, ["add db:c(1)", "add db:d(1)"], "weak_repair well_founded", ("add db:d(1)",), "after add db:d(1),"),
        (NEEDLESS, "add db:d(1)", "weak_repair minimal", (), "in the input"),
        ("", [], " ".join(KINDS), None, None),
    ],
)
def test_each_kind_is_told_apart(db, text, actions, expected, witness, reason, direct):
    found = owl_aic.classify(db, rules(text), actions, direct=direct)
    assert (kinds(found), found.witness) == (expected, witness)
    assert reason in found.reason if reason else found.reason is None


def test_a_large_repair_is_classified_conflict_by_conflict(tmp_path):
    rows = ", ".join(f"({number})" for number in range(60))
    db = system(db=database(tmp_path, f"CREATE TABLE t (x); CREATE TABLE u (x); INSERT INTO t VALUES {rows}"))
    text = rules("rule r db:t(?x), not db:u(?x) => del db:t(?x) | add db:u(?x) .")
    best = owl_aic.repair(db, text).best
    assert owl_aic.classify(db, text, best).grounded and owl_aic.classify(db, text, best.actions).grounded
    found = owl_aic.classify(db, text, [*best.actions, "add db:u(7)"])
    assert kinds(found) == "weak_repair" and len(found.witness) == 60


@both
def test_it_takes_an_ontology_too(direct):
    graph = ontology(":B owl:disjointWith :C . :a a :B, :C . :D a owl:Class .")
    assert owl_aic.classify(graph, None, ["del B(a)"], direct=direct).grounded
    assert owl_aic.classify(graph, None, [], direct=direct).reason == "the result is inconsistent"
    # Nothing calls for the compound action, though no consistent subset shows that.
    found = owl_aic.classify(graph, None, ["del B(a) & add D(a)"], direct=direct)
    assert (found.weak_repair, found.grounded, found.witness) == (True, False, ())


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("del db:e(1)", "in the action `del db:e.1.`: the context db has no predicate"),
        ("del db:a(?x)", "unsafe variable"),
        ("del db:a(1) | del db:b(1)", "no `|`"),
        ("add db:c(2)", "cannot hold"),
        (("db:a", 1), "an action is a text"),
    ],
)
def test_an_action_that_is_none_is_an_error(db, action, message):
    with pytest.raises(owl_aic.InputError, match=message):
        owl_aic.classify(db, rules(CIRCULAR), [action])
