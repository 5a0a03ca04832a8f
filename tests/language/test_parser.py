import pickle

import pytest

from owl_aic.language import parse_rules, resolve
from owl_aic.model.errors import RuleError
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Atom, Count, question_of
from tests.language.support import body_of, ex, resolved, vocabulary

TEXT = """\
PREFIX : <http://example.org/>  # a comment
rule first "{x} knows {?y}"
    A:knows(?x, ?y), not Person(?y)
    => add Person(?y) if { not B(?y) } cost 3 | del knows(?x, ?y) & add B(?x).
warning second  age(?x, ?n), filter(?n<0) .
bridge lp:seen(?x) <= Person(?x) .
"""


def test_rules_are_a_sequence_with_names_and_sources():
    rules = parse_rules(TEXT, file="mine.aic")
    assert [rule.name for rule in rules] == ["first", "second"]
    assert rules["second"] is rules[1] is rules[-1:][0]
    assert rules[1].text == "warning second  age(?x, ?n), filter(?n<0) ."
    assert rules[0].message == "{x} knows {y}"
    assert rules[0].location == ("mine.aic", 2, 1)
    assert repr(rules) == "Rules(first, second, <bridge lp:seen(?x)>)"
    assert repr(rules[1]) == "<warning second>"


def test_rules_survive_pickling():
    rules = parse_rules(TEXT + 'rule third sparql { ?x a "p some B"^^aic:class ; ?p [] } .')
    copy = pickle.loads(pickle.dumps(rules))
    assert copy == rules
    assert hash(copy) == hash(rules)
    assert copy[2].sparql == rules[2].sparql


def test_a_byte_order_mark_and_windows_line_ends_change_nothing():
    assert parse_rules("\ufeff" + TEXT.replace("\n", "\r\n")) == parse_rules(TEXT)


def test_a_file_may_be_empty():
    assert len(parse_rules("# nothing yet")) == 0


def test_joined_rules_keep_their_own_prefixes():
    one = parse_rules("PREFIX : <http://example.org/> rule one Twice(?x) .")
    two = parse_rules("@prefix : <http://other.org/> . rule two Twice(?x) .")
    names = [rule.body[0].relation.name for rule in resolve(one + two, vocabulary()).rules]
    assert names == [ex("Twice"), "<http://other.org/Twice>"]


def test_a_name_may_not_repeat_across_files():
    with pytest.raises(RuleError, match=r"two\.aic:2:1: there is already a rule named r, on line 1 of one\.aic"):
        parse_rules("rule r B(?x) .", file="one.aic") + parse_rules("\nrule r C(?x) .", file="two.aic")


def test_keywords_can_name_things():
    rule = resolved("rule rule class(?x), count(?x, ?y), count ?z { cost(?x, ?z) } > 1 => add cost(?x, ?y) cost 2.")
    first, second, third = rule.rules[0].body
    assert (first.relation.name, second.relation.name) == (ex("class"), ex("count"))
    assert isinstance(third, Count)
    assert rule.rules[0].head[0].cost == 2


@pytest.mark.parametrize(
    "name", ["Person", ":Person", "ex:Person", "<http://example.org/Person>", "'human being'", " Person"]
)
def test_every_form_of_name_can_follow_a_context(name):
    assert body_of(f"A:{name}(?x)") == (Atom(Relation("A", ex("Person"), 1), ("?x",)),)


def test_an_error_shows_the_line_with_carets():
    with pytest.raises(RuleError) as caught:
        parse_rules("rule r\n  B(?x) => del B(?other) .", file="f.aic")
    assert str(caught.value).splitlines() == [
        "f.aic:2:18: unsafe variable ?other: no positive literal of the body gives it a value",
        "      B(?x) => del B(?other) .",
        "                     ^^^^^^",
    ]


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("§Rule r B(?x) .", "expected `rule`"),
        ("rule §A:B(?x) .", "a name for the rule"),
        ("rule r B(?x)§", "the text ends"),
        ("rule r B(?x) §C(?x) .", "expected `,`, `=>` or the final `.`, found `C`"),
        ("rule r B(?x §?y) .", "expected `,` or `)`"),
        ("rule r B(?x) => §.", "expected `add`, `del` or an operation"),
        ("rule r B(?x) => §remove B(?x) .", "expected `add`, `del` or an operation"),
        ("rule r B(?x) => del B(?x) cost §-1 .", "a whole number"),
        ("rule r B(?x) => del B(?x) cost §1.5 .", "a whole number"),
        ("rule r B(?x) => del B(?x) cost §12345678901 .", "more than 9 digits"),
        ("rule r B(?x) => §add (p some B)(?x) .", "class expression"),
        ("rule r B(?x) => §A:add T:B(?x) .", "two contexts"),
        ('rule r §"open\n B(?x) .', "not closed"),
        ('rule r name(?x, §"a\\qb") .', "not an escape"),
        ('rule r name(?x, §"\\ud800") .', "not an escape"),
        ("rule r §\u201cquoted\u201d B(?x) .", "expected an atom"),
        ("PREFIX : §<relative>", "not an absolute IRI"),
        ('rule r "is §{y}" B(?x), not p(?x, ?y) .', "the message has {y}"),
        ("rule r B(?x), filter(§?n > 1) .", "unsafe variable ?n"),
        ("rule r B(?x), not p(?x, ?y) => add B(§?y) .", "unsafe variable ?y"),
        ("rule r B(?x) => add B(§?y) if { not p(?x, ?y) } .", "unsafe variable ?y"),
        ("rule r sparql { ?x :p ?z MINUS { ?x :p ?y } } => add B(§?y) .", "unsafe variable ?y"),
        ("rule r B(?x), count §?y { not p(?x, ?y) } > 1 .", "unsafe variable ?y"),
        ("rule r B(?x), count §?x { C(?x) } > 1 .", "has a value outside"),
        ("rule r B(?x), count ?y { p(?x, ?y) } §=> del B(?x) .", "a comparison"),
        ("rule r (p some §)(?x) .", "a class expression"),
        ("rule r (p §sum B)(?x) .", "Manchester keyword"),
        ('rule r sparql { ?x a §"p some"^^aic:class } .', "a class expression"),
        ("rule r sparql { ?x §knows ?y } .", "a property"),
        ("rule r sparql { ?x :p ?y §?z :p ?y } .", "invalid SPARQL"),
        ("rule r B(?x), filter(?x = §foo(1)) .", "invalid SPARQL"),
        ("rule r B(?x), filter(CONCAT(?x) §?x) .", "invalid SPARQL"),
    ],
)
def test_mistakes_are_reported_where_they_are(marked, message):
    with pytest.raises(RuleError) as caught:
        parse_rules(marked.replace("§", ""))
    assert message in caught.value.message
    assert (caught.value.line, caught.value.column) == (1, marked.index("§") + 1)


def test_the_order_of_literals_does_not_matter_to_scope():
    assert len(body_of("filter(?n > 1), not B(?x), age(?x, ?n)")) == 3


def test_ask_is_a_keyword_only_before_a_string():
    rule = parse_rules('rule r P(?x) => add p(?x, ask "the address of {?x}") | add p(?x, ask) .')[0]
    asked, named = (option.steps[0].atom.args[1] for option in rule.head)
    assert (question_of(asked.name), str(named)) == ("the address of {x}", "ask")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('rule r p(?x, ask "what") .', "only in a step"),
        ('rule r P(?x) => del P(?x) if { p(?x, ask "what") } .', "only in a step"),
        ('bridge db:p(ask "what") <= P(?x) .', "only in a step"),
        ('rule r P(?x) => add p(?x, ask "what of {y}") .', "no positive literal gives \\?y"),
    ],
)
def test_misplaced_questions(text, message):
    with pytest.raises(RuleError, match=message):
        parse_rules(text)
