import owl_aic
from tests.support.cases import change, repairs, restriction

CYCLES = "rule cycle sparql { GRAPH aic:asserted { ?x :next ?y . ?y :next+ ?x } } => del next(?x, ?y) ."
DROP = "rule drop A:Old(?x), A:New(?x) => del Old(?x) | del New(?x) ."
BOTH = "".join(f":n{number} a :Old, :New .\n" for number in range(20))


def sizes(plan):
    return sorted(len(conflict.repairs) for conflict in plan.conflicts)


def test_a_query_leaves_alone_what_it_cannot_read(files):
    plan = owl_aic.repair(*files(BOTH + ":n0 :next :n1 . :n1 :next :n2 . :n2 :next :n0 .", CYCLES + DROP))
    assert (sizes(plan), plan.count) == ([2] * 20 + [3], 3 * 2**20)


def test_what_a_query_suggests_reaches_the_other_rules(files):
    rules = CYCLES + "rule end A:Stop(?x), not A:next(?x, ?y) => del Stop(?x) ."
    paths = files(":a :next :b ; a :Stop . :b :next :a .", rules)
    expected = ["-Stop(a) -next(a,b)", "-next(b,a)"]
    assert repairs(owl_aic.repair(*paths)) == repairs(owl_aic.repair(*paths, direct=True)) == expected


def test_a_query_that_reads_many_conflicts_still_gets_a_repair(files):
    few = "rule few sparql { SELECT (COUNT(?x) AS ?n) { ?x a :New } HAVING (COUNT(?x) < 3) } ."
    plan = owl_aic.repair(*files(BOTH, few + DROP))
    assert (plan.status, plan.count, plan.optimal) == ("repaired", None, False)
    assert change(plan.best).count("-Old") == 20


def test_a_union_does_not_join_those_it_applies_to(files):
    turtle = """:Member rdfs:subClassOf [ owl:unionOf ( :Junior :Senior ) ] . :Junior owl:disjointWith :Senior .
        :Junior rdfs:subClassOf :Payer . :Senior rdfs:subClassOf :Payer ."""
    turtle += "".join(f":m{number} a :Member, :Guest ; :in :club .\n" for number in range(30))
    plan = owl_aic.repair(*files(turtle, "rule free A:Guest(?x), Payer(?x) => del Guest(?x) | del Member(?x) ."))
    assert sizes(plan) == [2] * 30


def test_an_existential_does_not_join_those_who_share_its_value(files):
    turtle = f":in a owl:FunctionalProperty . :Member rdfs:subClassOf {restriction(':in', 'someValuesFrom', ':Club')} ."
    turtle += ":club a :Club ." + "".join(f":m{number} a :Member, :Guest ; :in :club .\n" for number in range(30))
    rule = "rule free A:Guest(?x), (in some Club)(?x) => del Guest(?x) | del Member(?x) & del in(?x, club) ."
    assert sizes(owl_aic.repair(*files(turtle, rule))) == [2] * 30


def test_a_possible_merge_does_not_join_everyone_who_uses_either_name(files):
    turtle = ":x :by :a, :b . " + "".join(f":d{n} :by :{'ab'[n % 2]} ; a :Draft .\n" for n in range(20))
    rules = """rule one by(?x, ?y), by(?x, ?z), not sameAs(?y, ?z) => del by(?x, ?y) | add sameAs(?y, ?z) .
        rule draft A:Draft(?x), A:by(?x, ?y) => del Draft(?x) | del by(?x, ?y) ."""
    assert sizes(owl_aic.repair(*files(turtle, rules))) == [2] * 20 + [3]
