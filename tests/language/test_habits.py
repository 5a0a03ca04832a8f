import pytest

import owl_aic


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("rule r A(?x) ^ B(?x) .", "`A(?x), B(?x)`"),
        ("rule r A(?x), not { B(?x) ^ C(?x) } .", "`A(?x), B(?x)`"),
        ("A(?x) -> B(?x)", "not B(?x) => add B(?x)"),
        ("rule r A(?x) -> B(?x) .", "the arrow is `=>`"),
        ("rule r p(?x, ?y), ?x != ?y .", "`not sameAs(?x, ?y)`"),
        ("rule r p(?x, ?n), ?n < 3 .", "`filter(?n > 17)`"),
        ("rule r p(?x, ?y), FILTER(?x != ?y) .", "in lower case"),
        ("rule r p(?x, ?y) FILTER(?x != ?y) .", "after a comma"),
        ("rule r A(?x), FILTER NOT EXISTS { ?x a :B } .", "`not B(?x)`"),
        ("rule r A(?x), NOT B(?x) .", "`not B(?x)`"),
        ("rule r ?x a :A .", "`sparql { ... }`"),
        ("SELECT ?x { ?x a :A }", "`rule NAME sparql { ... } .`"),
    ],
)
def test_an_error_shows_our_spelling(text, spelling):
    with pytest.raises(owl_aic.RuleError) as raised:
        owl_aic.parse_rules(text)
    assert spelling in raised.value.message.splitlines()[-1]
    assert raised.value.line == 1


def test_a_mistake_within_sparql_gets_no_such_hint():
    with pytest.raises(owl_aic.RuleError) as raised:
        owl_aic.parse_rules("rule r sparql { ?x :p ?y FILTER(?x != ) } .")
    assert raised.value.message.endswith("^")


def test_a_built_in_is_pointed_to_its_filter(files):
    rule = "rule r p(?x, ?n), swrlb:greaterThan(?n, 3) ."
    with pytest.raises(owl_aic.RuleError, match=r"`filter\(\?a > \?b\)`"):
        owl_aic.check(*files(":a :p 4 .", rule))
    declared = owl_aic.check(*files(":a :p 4 .", f"PREFIX swrlb: <http://www.w3.org/2003/11/swrlb#> {rule}"))
    assert "`filter(?a > ?b)`" in declared.warnings[0]
