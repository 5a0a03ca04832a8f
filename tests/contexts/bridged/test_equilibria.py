import random
from itertools import chain, combinations, product

import pytest

import owl_aic
from owl_aic.contexts.bridged import cycles
from tests.support.systems import database, equilibria, ontology, program, rules, system, violations

P = "CREATE TABLE p (x); CREATE TABLE q (x); INSERT INTO p VALUES ('a'); INSERT INTO q VALUES ('b');"


def test_a_cycle_may_support_itself():
    loop = system("bridge u:p(a) <= v:q(a) . bridge v:q(?x) <= u:p(?x) .", u=program(), v=program())
    assert equilibria(loop, "u:p", "v:q") == ["", "u:p(a) v:q(a)"]


def test_an_odd_loop_has_no_equilibrium():
    odd = system("bridge v:p(a) <= not v:p(a) .", v=program())
    assert owl_aic.check(odd).status == "inconsistent"
    assert owl_aic.check(odd, satisfaction="weak").status == "inconsistent"
    assert owl_aic.repair(odd).status == "partial"


def test_variables_range_over_the_import_domain(tmp_path):
    contexts = {"db": database(tmp_path, P), "v": program("other(c).")}
    unbound, bound = "bridge v:r(?x) <= not db:p(?x) .", "bridge v:r(?x) <= db:p(?x) . bridge v:r(?x) <= db:q(?x) ."
    assert equilibria(system(unbound, **contexts), "v:r") == ["v:r(b) v:r(c)"]
    assert equilibria(system(unbound, {"v": ["a", "z"]}, **contexts), "v:r") == ["v:r(z)"]
    assert equilibria(system(bound, {"v": ["a", "z"]}, **contexts), "v:r") == ["v:r(a)"]
    assert violations(system(bound, {"v": ["a", "z"]}, **contexts), "rule r v:r(?x) .") == ["r a"]


def test_a_bridge_may_delete_and_adding_wins(tmp_path):
    bridges = "bridge del db:p(?x) <= v:r(?x) . bridge del db:q(?x) <= v:r(?x) . bridge db:q(b) <= v:r(a) ."
    both = system(bridges, db=database(tmp_path, P), v=program("r(a; b)."))
    assert equilibria(both, "db:p", "db:q") == ["db:q(b)"]


def test_a_bridged_row_that_breaks_a_constraint_leaves_no_equilibrium(tmp_path):
    db = database(tmp_path, "CREATE TABLE t (k PRIMARY KEY, v CHECK (v != 'c')); INSERT INTO t VALUES (1, 'a')")
    both = system("bridge db:t(1, ?v) <= v:r(?v) .", db=db, v=program("r(a) ; r(b) ; r(c)."))
    assert equilibria(both, "v:r") == ["v:r(a)"]


def test_a_cycle_that_bounds_settle_needs_no_guess(tmp_path, monkeypatch):
    monkeypatch.setattr(cycles, "MOST_GUESSES", 1)
    rows = ", ".join(f"('n{number}')" for number in range(40))
    db = database(tmp_path, f"CREATE TABLE p (x); CREATE TABLE q (x); INSERT INTO p VALUES {rows}")
    bridges = "bridge v:in(?x) <= db:p(?x) . bridge db:q(?x) <= v:out(?x) ."
    assert len(equilibria(system(bridges, db=db, v=program("out(X) :- in(X), X != n0.")), "db:q")[0].split()) == 39


def test_a_row_with_a_null_is_read_on_a_cycle(tmp_path):
    db = database(tmp_path, "CREATE TABLE p (x, note); CREATE TABLE q (x); INSERT INTO p VALUES ('a', NULL)")
    bridges = "bridge v:r(?x) <= db:p(?x, ?note) . bridge db:q(?x) <= v:r(?x) . bridge v:s(?x) <= not db:q(?x) ."
    assert equilibria(system(bridges, db=db, v=program("c(b).")), "db:q", "v:s") == ["db:q(a) v:s(b)"]


def test_a_cycle_through_the_reasoner():
    graph = ontology(":B rdfs:subClassOf :C . :a a :A . :b a :B .")
    both = system("bridge v:c(?x) <= T:C(?x) . bridge T:B(?x) <= v:c(?x) .", uni=graph, v=program())
    assert equilibria(both, "v:c") == [
        "v:c(http://example.org/a) v:c(http://example.org/b)",
        "v:c(http://example.org/b)",
    ]


def test_a_value_computed_on_a_cycle_is_not_dropped_silently():
    bridges = "bridge v:n(?x) <= v:next(?x) ."
    counter = program("n(1). next(N + 1) :- n(N), N < 5.")
    assert "give v an import domain" in owl_aic.check(system(bridges, v=counter)).error
    assert violations(system(bridges, {"v": range(6)}, v=counter), "rule r v:n(5) .") == ["r"]


def test_too_many_equilibria_or_guesses_are_undecided(monkeypatch):
    report = owl_aic.check(system(v=program("{ p(1..11) }.")), rules("rule r v:p(12) ."))
    assert report.status == "undecided" and "limit of 2,000" in report.error
    monkeypatch.setattr(cycles, "MOST_GUESSES", 20)
    plan = owl_aic.repair(system("bridge v:p(?x) <= v:p(?x) .", {"v": range(9)}, v=program()))
    assert plan.status == "undecided" and "20 guesses" in plan.conflicts[0].cause


CONSTANTS = "ab"
ATOMS = [f"{predicate}({constant})" for predicate in "pq" for constant in CONSTANTS]


def subsets(items):
    items = sorted(items)
    return map(set, chain.from_iterable(combinations(items, size) for size in range(len(items) + 1)))


def answer_sets(clauses, facts):
    for guess in subsets(ATOMS):
        least = set(facts)
        for _ in ATOMS:
            least |= {head for head, yes, no in clauses if yes <= least and not no & guess}
        if least == guess:
            yield guess


def by_definition(rows, programs, bridges):
    """Tries every belief state. A bridge is (verb, context, atom, body), and a literal (holds, context, atom)."""
    ground = [
        (verb, context, atom.replace("?x", c), [(holds, at, a.replace("?x", c)) for holds, at, a in body])
        for verb, context, atom, body in bridges
        for c in CONSTANTS
    ]
    for sets in product(subsets(ATOMS), repeat=1 + len(programs)):
        state = dict(zip(["db", *programs], sets, strict=True))
        heads = [head for *head, body in ground if all((atom in state[at]) == holds for holds, at, atom in body)]
        done = {key: {atom for *at, atom in heads if tuple(at) == key} for key in product(("add", "del"), state)}
        if state["db"] == (rows - done["del", "db"]) | done["add", "db"] and all(
            state[name] in answer_sets(clauses, done["add", name]) for name, clauses in programs.items()
        ):
            yield " ".join(sorted(f"{name}:{atom}" for name in state for atom in state[name]))


@pytest.mark.parametrize("seed", range(40))
def test_random_systems_have_the_equilibria_of_the_definition(tmp_path, seed):
    rng = random.Random(seed)

    def some(most):
        return set(rng.sample(ATOMS, rng.randint(0, most)))

    def atom():
        return f"{rng.choice('pq')}({rng.choice(['a', 'b', '?x', '?x'])})"

    rows = some(3)
    names = ["u", "v"][: 1 + (seed % 4 == 0)]
    programs = {name: [(rng.choice(ATOMS), some(1), some(1)) for _ in range(rng.randint(0, 3))] for name in names}
    bridges = []
    for context in rng.choices(["db", *names], k=rng.randint(2, 4)):
        body = [(rng.random() < 0.7, rng.choice(["db", *names]), atom()) for _ in range(rng.randint(1, 2))]
        head = atom()
        if "?x" not in head + "".join(a for holds, _, a in body if holds):  # or else it would be local to its `not`
            body = [(holds, at, a.replace("?x", "a")) for holds, at, a in body]
        bridges.append((rng.choice(["add", "del"]) if context == "db" else "add", context, head, body))

    sql = "CREATE TABLE p (x); CREATE TABLE q (x);" + "".join(f"INSERT INTO {a[0]} VALUES ('{a[2]}');" for a in rows)
    contexts = {"db": database(tmp_path, sql)}
    for name, clauses in programs.items():
        written = (f"{head} :- {', '.join(['#true', *yes, *('not ' + a for a in no)])}." for head, yes, no in clauses)
        contexts[name] = program(" ".join(written) + " :- p(a), q(b), #false.")
    text = " ".join(
        f"bridge {verb} {context}:{head} <= {', '.join('not ' * (not holds) + f'{at}:{a}' for holds, at, a in body)} ."
        for verb, context, head, body in bridges
    )
    domains = dict.fromkeys(contexts, tuple(CONSTANTS))
    found = equilibria(system(text, domains, **contexts), *(f"{name}:{p}" for name in contexts for p in "pq"))
    assert found == sorted(by_definition(rows, programs, bridges)), text
