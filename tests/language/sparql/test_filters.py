import random
from itertools import product

import pytest

from owl_aic.language.sparql import filters
from owl_aic.model.rules import UNBOUND
from owl_aic.model.terms import literal
from owl_aic.model.values import Spellings
from tests.language.support import body_of, ex, typed, vocabulary

TERMS = [
    *[
        ex("a"),
        ex("b"),
        "_:n",
        UNBOUND,
        '""',
        '"a"',
        '"Z"',
        '"é"',
        '"\\n"',
        '"\U0001f600"',
        '"\uffee"',
        '"a"@en',
        '"7"',
    ],
    *(typed(text) for text in ["0", "-3", "+07", "x", "1.5", 2**53 + 1, 10**19]),
    *(typed(text, "decimal") for text in ["7.0", "0.1", "0.1000000000000000001", "1e1"]),
    *(typed(text, "double") for text in ["0.1", "-0", "7e0", "NaN", "INF", "1e999", 2**53]),
    *[typed("0.1", "float"), typed(300, "byte"), typed("true", "boolean"), typed("a", "token"), '"a"^^<urn:x:t>'],
    typed("2020-01-01T00:00:00Z", "dateTime"),
]


def filter_of(text, names=None):
    return body_of(f"p(?x, ?y), filter({text})", names)[1]


@pytest.mark.parametrize(
    "text",
    [
        *(f"?x {symbol} ?y" for symbol in ("=", "!=", "<", "<=", ">", ">=")),
        "!(?x < ?y)",
        "!(?x = ?y)",
        "!sameTerm(?x, ?y)",
        "STR(?x) < str(?y)",
        "!isIRI(?x) && (isLiteral(?y) || isBlank(?y))",
        "!(?x > -3 || ?y <= 0.1)",
        "!(?x >= 1e0 && ?y != :a)",
        '?x = "a" || ?x + 1 > ?y',
        "!?x = ?y",
        "!(STRSTARTS(?x, ?y) || STRENDS(STR(?x), ?y)) || CONTAINS(?y, ?x)",
        "?x -1 < ?y",
    ],
)
def test_python_and_pyoxigraph_agree(text, monkeypatch):
    assert_agree(text, product(TERMS, TERMS), monkeypatch)


def test_they_agree_on_regular_expressions(monkeypatch):
    rng = random.Random(0)
    pieces = [
        "a",
        "b",
        ".",
        "@",
        "-",
        " ",
        "\\.",
        "\\-",
        "[a-z]",
        "[^@ ]",
        "[0-9.-]",
        "*",
        "+",
        "?",
        "{2}",
        "^",
        "$",
        "\\w",
    ]
    patterns = [literal("".join(rng.choices(pieces, k=rng.randrange(5)))) for _ in range(300)]
    texts = map(literal, ["", "a", "aab", "a\n", "a@b.a", "é-1", "B ."])
    assert_agree("!regex(?x, ?y)", product(texts, patterns), monkeypatch)


def assert_agree(text, rows, monkeypatch):
    names = vocabulary(pick=str)
    quick = filter_of(text, names).test
    monkeypatch.setattr(filters.QuickTests, "test", lambda self, expression: lambda row: None)
    exact = filter_of(text, names).test
    assert [row for row in rows if quick(*row) != exact(*row)] == []


def test_common_forms_need_no_query(monkeypatch):
    monkeypatch.setattr(filters, "exact_test", lambda *args: None)
    assert filter_of("?x > 150 && ?x <= 2e2 && !isBlank(?y)").test(typed(151, "int"), ex("a"))
    assert not filter_of("STR(?x) < STR(?y) || sameTerm(?x, ?y)").test(ex("b"), ex("a"))


@pytest.mark.parametrize(
    ("text", "value", "expected"),
    [
        ('regex(?x, "^A", "i")', '"abc"', True),
        ("?x > 1", '"abc"', False),
        ("!(?x > 1)", '"abc"', False),
        ("?x<2&&?x>0", typed(1), True),
        ("?x IN (1, 2) && TRUE", typed(2), True),
        ("BOUND(?x)", ex("a"), True),
        ("BOUND(?x)", UNBOUND, False),
        ("?x + 0 = 1.0", typed(1), True),
        ("COALESCE(?x, 1) = 1", UNBOUND, True),
        ('?x < "2021-01-01"^^xsd:date', typed("2020-02-29", "date"), True),
        ("isIRI(?x) && STRLEN(STR(?x)) > 1", "<not an iri>", True),
        ('DATATYPE(?x) = xsd:int && STR(?x) = "07"', typed("07", "int"), True),
        ('STR(?x) = "P12M"', typed("P12M", "duration"), True),
        ("DATATYPE(?x) = rdf:langString", '"a"@en', True),
    ],
)
def test_results(text, value, expected):
    assert filter_of(text, vocabulary(pick=Spellings([typed("07", "int")]).pick)).test(value) is expected
