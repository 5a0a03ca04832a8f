import pytest

import owl_aic

RULES = "rule key_a A:P(?x) => del P(?x) . rule key_b A:Q(?x) => del Q(?x) . rule other A:R(?x) => del R(?x) ."


@pytest.fixture
def paths(files):
    return files(":a a :P, :Q, :R .", RULES)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"select": "key_*"}, ["key_a", "key_b"]),
        ({"select": "other, key_b"}, ["key_b", "other"]),
        ({"select": ["key_?"], "ignore": "*_a"}, ["key_b"]),
        ({"ignore": ["key_a", "other"]}, ["key_b"]),
    ],
)
def test_rules_are_picked_by_name_or_pattern(paths, options, expected):
    assert [violation.rule for violation in owl_aic.check(*paths, **options).violations] == expected
    best = owl_aic.repair(*paths, **options).best
    best.verify(direct=False)
    assert best.cost == len(expected)


def test_a_slip_never_passes_in_silence(paths):
    with pytest.raises(owl_aic.InputError, match=r"`othr` in select= matches no rule.*other"):
        owl_aic.check(*paths, select="key_a,othr")
    assert "matches no rule" in owl_aic.check(*paths, ignore="othr").warnings[0]
    assert "leaves no rule" in owl_aic.check(*paths, ignore="*").warnings[0]


def test_a_rule_that_is_left_out_need_not_fit(files):
    assert owl_aic.check(
        *files(":a a :P .", "rule fine A:P(a), not P(a) . rule r A:P(?x) => missing(?x) ."), ignore="r"
    ).ok
