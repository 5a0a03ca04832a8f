import pytest

import owl_aic
from owl_aic.model.errors import RuleError

PREFIX = "PREFIX : <http://example.org/>\n"


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "data.ttl"
    path.write_text(PREFIX + ':a :name " Ann ", "Bo" ; :age 4 ; :bind :b . :b :name 7 ; :age 8 . :c a :bind .')
    return path


def rules(text):
    return owl_aic.parse_rules(PREFIX + "ALLOW UNKNOWN\n" + text)


def local(triples):
    return sorted(tuple(str(term).rpartition("/")[2] for term in triple) for triple in triples)


def test_a_step_adds_the_value_that_was_computed(data):
    trim = rules("""rule trim A:name(?x, ?n), bind(REPLACE(?n, "^ | $", "") AS ?t), filter(?n != ?t)
                    => del name(?x, ?n) & add name(?x, ?t) .""")
    best = owl_aic.repair(data, trim).best
    assert (local(best.removed), local(best.added)) == ([("a", "name", " Ann ")], [("a", "name", "Ann")])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("bind(?m + 1 AS ?k), bind(?n * 2 AS ?m), A:age(?x, ?n), filter(?k < 10)", ["a"]),
        ("A:age(?x, ?n), bind(?n * 2 AS ?m), A:age(?y, ?m)", ["a"]),
        ('A:name(?x, ?n), not bind(?n + 1 AS ?m), filter(?n != "Bo")', ["a"]),
        ("A:name(?x, ?n), bind(?n + 1 AS ?m)", ["b"]),
    ],
)
def test_a_bind_and_its_query_find_the_same(data, body, expected):
    parsed = rules(f"rule r {body} .")
    found = [violation.bindings["x"] for violation in owl_aic.check(data, parsed).violations]
    assert [str(name)[-1] for name in found] == expected
    assert [row.x for row in owl_aic.load(data).query(parsed[0].sparql)] == found


def test_bind_is_still_a_name_for_a_class_or_a_property(data):
    assert (
        len(owl_aic.check(data, rules("rule r bind( ?x , <http://example.org/b> ) . rule s bind(?x) .")).violations)
        == 2
    )


@pytest.mark.parametrize("direct", [False, True])
def test_a_guard_can_choose_what_the_steps_change(data, direct):
    one = rules("rule one A:age(?x, 4), count ?n { A:name(?x, ?n) } > 1 => del name(?x, ?m) if { A:name(?x, ?m) } .")
    [conflict] = owl_aic.repair(data, one, direct=direct).conflicts
    assert len(conflict.violations) == 1
    assert [local(repair.removed) for repair in conflict.repairs] == [[("a", "name", " Ann ")], [("a", "name", "Bo")]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rule r bind(?a + 1 AS ?b), bind(?b + 1 AS ?a) .", "unsafe variable"),
        ("rule r age(?x, ?n), bind(?n + 1) .", "EXPRESSION AS"),
        ("rule r age(?x, ?n), bind(RAND() AS ?m) .", "same input"),
        ("rule r age(?x, ?n), bind(EXISTS { ?x :p ?y } AS ?m) .", "EXISTS"),
        ("bridge age(?x, ?m) <= db:row(?x, ?n), bind(?n + 1 AS ?m) .", "bridge rule cannot"),
    ],
)
def test_a_bind_that_has_no_meaning_is_refused(text, message):
    with pytest.raises(RuleError, match=message):
        rules(text)
