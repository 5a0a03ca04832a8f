import pytest

from owl_aic.language.manchester import read_whole_expression, write_expression
from owl_aic.language.source import Scanner
from owl_aic.owl.tree import parts


def parse_expression(text):
    return read_whole_expression(Scanner(text))


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("B or C and not D", "B or (C and (not D))"),
        ("p some B and C", "(p some B) and C"),
        ("B that p only not C", "B and (p only (not C))"),
        ("p some q min 2 or C", "(p some (q min 2)) or C"),
        ("inverse(p) exactly 1 {a, ex:b}", "inverse p exactly 1 {a, ex:b}"),
        ("inverse some inverse", "inverse some inverse"),
        ("inverse inverse Self", "inverse inverse Self"),
        ("'has age' value 1.5f", "'has age' value \"1.5\"^^xsd:float"),
        ('age some integer[>=0,<5] or name only string[minLength 1, pattern "a.*"]', None),
        ("((<http://www.w3.org/2002/07/owl#Thing>))", "Thing"),
    ],
)
def test_precedence_and_writing(text, written):
    expression = parse_expression(text)
    text = write_expression(expression, {})
    assert text == (written or '(age some integer[>= 0, < 5]) or (name only string[minLength 1, pattern "a.*"])')
    assert write_expression(parse_expression(text), {}) == text


def test_parts_reach_every_depth():
    kinds = [part.operator for part in parts([parse_expression("B and not (p some (q max 1))")])]
    assert kinds == ["IntersectionOf", "ComplementOf", "SomeValuesFrom", "MaxCardinality"]
