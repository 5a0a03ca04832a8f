"""The fast path gives what the definitions give."""

import random

import pytest

import owl_aic
from tests.support.systems import ID, change, clashes, database, is_fast, ontology, program, rules, system, violations

AXIOMS = [
    ":B rdfs:subClassOf :C .",
    ":B owl:disjointWith :D .",
    ":B rdfs:subClassOf [ owl:unionOf (:C :D) ] . :D rdfs:subClassOf :C .",
    ":B rdfs:subClassOf [ owl:unionOf (:C :D) ] . :C owl:disjointWith :D .",
    ":r rdfs:range :D .",
    ":r a owl:FunctionalProperty .",
    ":C owl:equivalentClass [ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :B ] .",
]
DECLARED = ":B a owl:Class . :C a owl:Class . :D a owl:Class . :r a owl:ObjectProperty . :a a owl:NamedIndividual ."
INTO_ONTOLOGY = [
    "T:B(?x) <= db:p(?x)",
    "T:D(?x) <= v:s(?x)",
    "T:r(?x, ?y) <= db:e(?x, ?y)",
    "T:D(?x) <= db:q(?x), not db:fixed(?x)",
    "A:C(?x) <= db:q(?x), db:p(?x)",
    "T:differentFrom(?y, ?x) <= db:e(?x, ?y), filter(?x != ?y)",
    "v:s(?x) <= A:B(?x)",
]
INTO_PROGRAM = ["v:s(?x) <= db:p(?x)", "v:t(?x) <= db:e(?x, ?y), db:q(?y)", "v:t(?x) <= db:seen(?x)"]
CLAUSES = ["s(X) :- t(X).", "t(X) :- s(X).", ":- s(X), t(Y), X != Y.", 's(iri("http://example.org/b")).']


def random_system(rng, folder, with_ontology):
    sql = """CREATE TABLE p (x); CREATE TABLE q (x); CREATE TABLE e (x PRIMARY KEY, y); CREATE TABLE fixed (x);
        CREATE VIEW seen AS SELECT x FROM fixed; INSERT INTO fixed VALUES ('a');"""
    for name in "ab":
        sql += "".join(f"INSERT INTO {table} VALUES ('{name}');" for table in "pq" if rng.random() < 0.5)
        sql += f"INSERT INTO e VALUES ('{name}', '{rng.choice('ab')}');" * (rng.random() < 0.5)
    contexts = {
        "db": database(folder, sql, iris=dict.fromkeys(["p.x", "q.x", "e.x", "e.y", "fixed.x", "seen.x"], ID)),
        "v": program(" ".join(["t(X) :- s(X), t(X).", *rng.sample(CLAUSES, rng.randint(0, 2))])),
    }
    bridges = rng.sample(INTO_PROGRAM, rng.randint(1, 2))
    stored, believed = ["db:p(?x)", "db:q(?x)", "db:e(?x, :a)", "db:e(?x, :b)"], ["v:s(?x)", "v:t(?x)"]
    if with_ontology:
        facts = rng.sample([":a a :B .", ":b a :D .", ":a :r :a ."], rng.randint(0, 2))
        contexts["uni"] = ontology(" ".join([DECLARED, *rng.sample(AXIOMS, 2), *facts]))
        bridges += rng.sample(INTO_ONTOLOGY, 3)
        stored, believed = [*stored, "A:B(?x)"], ["T:B(?x)", "T:C(?x)", "T:D(?x)", "T:sameAs(?x, :a)"]
    text = ""
    for number in range(rng.randint(1, 2)):
        first, second = rng.sample(believed * 2 + stored, 2)
        head = " | ".join(f"{rng.choice(['add', 'del', 'del'])} {atom}" for atom in rng.sample(stored, 2))
        text += f"rule r{number} {first}, {rng.choice(['', 'not'])} {second} => {head} .\n"
    return system("".join(f"bridge {bridge} .\n" for bridge in bridges), **contexts), text


def answers(source, text, direct):
    plans = [owl_aic.repair(source, rules(text), direct=direct, semantics=s) for s in ("grounded", "well-founded")]
    found = [sorted(map(change, plan.repairs())) for plan in plans]
    return violations(source, text, direct=direct), clashes(source, text, direct=direct), found


@pytest.mark.parametrize(("with_ontology", "seeds"), [(False, 20), (True, 8)])
def test_random_systems_get_the_same_answers_directly(tmp_path, with_ontology, seeds):
    fast = repaired = 0
    for seed in range(seeds):
        source, text = random_system(random.Random(seed), tmp_path, with_ontology)
        found = answers(source, text, direct=False)
        assert found == answers(source, text, direct=True), (seed, text, source)
        fast += is_fast(source, text)
        repaired += any(found[2][0])
    assert fast > seeds / 2 and repaired > seeds / 5


def test_rows_bridged_into_an_ontology_split_into_conflicts(tmp_path):
    rows = ", ".join(f"('s{number}')" for number in range(200))
    db = database(tmp_path, f"CREATE TABLE p (x); INSERT INTO p VALUES {rows}", iris={"p.x": ID})
    both = system("bridge T:B(?x) <= db:p(?x) .", db=db, uni=ontology(DECLARED + AXIOMS[2]))
    plan = owl_aic.repair(both, rules("rule by_cases T:C(?x), not A:D(?x) => del db:p(?x) | add D(?x) ."))
    assert (len(plan.conflicts), plan.count) == (200, 2**200)


def test_several_databases_split_into_conflicts(tmp_path):
    rows = ", ".join(f"({number})" for number in range(100))
    one = database(tmp_path, f"CREATE TABLE t (x); INSERT INTO t VALUES {rows}")
    both = system(one=one, other=database(tmp_path, "CREATE TABLE t (x PRIMARY KEY)"))
    assert (
        owl_aic.repair(both, rules("rule r one:t(?x), not other:t(?x) => del one:t(?x) | add other:t(?x) .")).count
        == 2**100
    )
