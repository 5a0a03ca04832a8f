import pytest

import owl_aic

DECLARED = ":A a owl:Class . :B a owl:Class . :p a owl:ObjectProperty . :n a owl:DatatypeProperty ."


@pytest.mark.parametrize(
    ("turtle", "body", "expected"),
    [
        ("", "A(?x), not Bee(?x)", "never mentions :Bee as a class; the nearest is :B"),
        (":A owl:disjointWith :B .", "A(?x), B(?x)", "the body can never hold: no consistent A-Box"),
        ("", "A(?x), not A(?x)", "the body can never hold: it both needs and denies :A(?x)"),
        ("", "n(?x, ?v), filter(?v > 5 && ?v < 3)", "as far as the values tried can show: a filter fails"),
        ("", "p(?x, ?y), count ?z { p(?x, ?z) } < 1", "the body can never hold: the count of ?z is never < 1"),
        (":p rdfs:range :B .", "p(?x, ?y), not B(?y)", "impossible to violate: it entails :B(?y)"),
        (":n rdfs:domain :B .", "n(?x, ?y), not B(?x)", "impossible to violate: it entails :B(?x)"),
        (":n rdfs:range xsd:integer .", "n(?x, ?v), not filter(isNumeric(?v))", "impossible to violate: it rules out"),
        (":p a owl:FunctionalProperty .", "p(?x, ?y), p(?x, ?z), not sameAs(?y, ?z)", "impossible to violate"),
        ("", "(p max 2 Thing)(?x)", "`max` in (p max 2 Thing) has its open-world meaning"),
        ("", "A(?x), not (p only B)(?x)", "`only` in (p only B) has its open-world meaning"),
    ],
)
def test_a_doubtful_body_is_warned_of(files, turtle, body, expected):
    report = owl_aic.lint(*files(DECLARED + turtle, f"rule r {body} ."))
    assert report.ok
    assert any(expected in warning for warning in report.warnings), report.warnings


@pytest.mark.parametrize(
    "body",
    [
        "A:p(?x, ?y), not A:B(?y)",
        "Thing(?x), not A(?x)",
        "A(?x), filter(?x = :somebody)",
        "(p some B)(?x), not A(?x)",
        'n(?x, ?v), filter(?v < "1900-01-01T00:00:00Z"^^xsd:dateTime)',
        "n(?x, ?v), filter(?v < -3.5)",
        "n(?x, ?v), not filter(DATATYPE(?v) = xsd:string)",
        "A(?x), count ?v { n(?x, ?v) } > 3",
        "A(?x), not rdfs:label(?x, ?v)",
        "differentFrom(?x, ?y), A(?x)",
    ],
)
def test_a_body_that_can_hold_is_not(files, body):
    assert owl_aic.lint(*files(DECLARED + ":p rdfs:range :B .", f"rule r {body} .")).warnings == []
