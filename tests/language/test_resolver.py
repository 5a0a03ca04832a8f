import pytest

from owl_aic.model.errors import RuleError
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Atom, Call, Count, Not, Option, Update
from owl_aic.model.terms import LABEL, SAME_AS, THING
from tests.language.support import State, body_of, ex, resolved, system, typed, violations, vocabulary


def atom(context, name, *args):
    return Atom(Relation(context, ex(name) if context in "AT" else name, len(args)), args)


def test_a_whole_rule():
    result = resolved(
        'warning w "{x}" knows(?x, ?y), not { A:B(?y), p(?y, ?z) }, count ?s { q(?x, ?s) } >= 2'
        " => del knows(?x, ?y) & add C(fresh) if { p(?x, ?g) } cost 4 | notify(?x, 1) ."
    )
    (rule,) = result.rules
    assert rule.body == (
        atom("T", "knows", "?x", "?y"),
        Not((atom("A", "B", "?y"), atom("T", "p", "?y", "?z"))),
        Count("?s", (atom("T", "q", "?x", "?s"),), ">=", 2, Relation("T", SAME_AS, 2)),
    )
    steps = (Update(False, atom("A", "knows", "?x", "?y")), Update(True, atom("A", "C", ex("fresh"))))
    assert rule.head == (
        Option(steps, (atom("T", "p", "?x", "?g"),), 4),
        Option((Call("A", "notify", ("?x", typed(1))),)),
    )
    assert (rule.variables, rule.warning, rule.message, rule.location.line) == (("?x", "?y"), True, "{x}", 2)
    assert result.warnings == []


def test_built_in_names_beat_the_default_prefix():
    names = [part.relation.name for part in body_of("Thing(?x), sameAs(?x, ?y), rdfs:label(?x, ?z)")]
    assert names == [THING, SAME_AS, LABEL]


def test_without_a_default_prefix_a_bare_name_is_the_only_entity_so_named():
    assert body_of("knows(a, 'it\\'s')", header="") == (atom("T", "knows", ex("a"), ex("a")),)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("-1", typed(-1)),
        ("1.50", typed("1.50", "decimal")),
        ("1e3", typed("1e3", "double")),
        ("true", typed("true", "boolean")),
        ('"a\\tb"@EN-gb', '"a\\tb"@en-gb'),
        ('"""two\nlines"""', '"two\\nlines"'),
        ('"x"^^xsd:string', '"x"'),
        ('"3"^^integer', typed(3)),
    ],
)
def test_literals(text, term):
    assert body_of(f"age(?x, {text})")[0].args[1] == term


def test_a_literal_matches_by_value_in_a_body_and_keeps_its_spelling_in_a_head():
    (rule,) = resolved("rule r age(?x, 7.0) => add age(?x, 7) .").rules
    assert rule.body[0].args[1] == typed("07", "int")
    assert rule.head[0].steps[0].atom.args[1] == typed(7)


def test_rdf_type_with_a_named_class_is_that_class():
    assert body_of("A:rdf:type(?x, B)") == (atom("A", "B", "?x"),)


def test_rdf_type_with_a_variable_finds_the_classes():
    (rule,) = resolved("rule r A:rdf:type(?x, ?c) .").rules
    state = State()
    state.tables[Relation("A", ex("B"), 1)] = state.tables[Relation("T", ex("C"), 1)] = {(ex("a"),)}
    assert violations(rule, state) == {(ex("a"), ex("B"))}


def test_an_operation_may_be_called_add():
    assert resolved("rule r B(?x) => add(?x) .").rules[0].head[0].steps == (Call("A", "add", ("?x",)),)


@pytest.mark.parametrize(
    "body",
    ["Persn(?x)", "(p some Persn)(?x)", "sparql { ?x a :Persn }", "sparql { ?x :p ?y OPTIONAL { ?y a :Persn } }"],
)
def test_an_unknown_name_among_declared_ones_is_an_error_unless_allowed(body):
    with pytest.raises(RuleError, match="never mentions :Persn") as caught:
        body_of(body)
    assert "the nearest is :Person" in caught.value.message
    (warning,) = resolved(f"rule r {body} .", allow_unknown=True).warnings
    assert warning.startswith("2:")
    assert "the nearest is :Person" in warning


def test_an_unknown_name_in_another_namespace_is_a_warning():
    (warning,) = resolved("rule r <http://example.com/Person>(?x), not <http://example.com/Person>(?x) .").warnings
    assert "the nearest is :Person" in warning


def test_an_unknown_individual_is_a_warning():
    assert "never mentions :z as an individual" in resolved("rule r knows(?x, z) .").warnings[0]


def test_the_nearest_name_is_found_among_many():
    names = vocabulary()
    names.signature.classes.update(ex(f"Class{number}") for number in range(5000))
    with pytest.raises(RuleError, match="the nearest is :Person"):
        body_of("Preson(?x)", names)


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("§Person(?x, ?y)", "is a class, so it takes 1 argument, not 2"),
        ("§knows(?x)", "is an object property, so it takes 2 arguments, not 1"),
        ("§ex:new(?x, ?y, ?z)", "a class takes 1 argument and a property 2"),
        ("§(p some B)(?x, ?y)", "takes 1 argument"),
        ("§A:(p some B)(?x)", "only in a T atom"),
        ("§Persn(?x)", "did you mean `Person`"),
        ("§Twice(?x)", "ambiguous"),
        ("§'either'(?x)", "ambiguous"),
        ("§'human beings'(?x)", "did you mean `human being`"),
        ("§owl:sameas(?x, ?y)", "the nearest is owl:sameAs"),
        ("§exx:Person(?x)", "unknown context or prefix `exx`; did you mean `ex`"),
        ("B(§exx:a)", "unknown prefix `exx:`"),
        ("§db:ex:Person(?x)", "unknown context `db`"),
        ("B(§1)", "an individual is needed"),
        ("B(?x) => §T:add C(?x)", "T cannot be changed"),
        ("B(?x) => §add T:C(?x)", "T cannot be changed"),
        ('B(?x) => add knows(?x, §"b")', "is an object property"),
        ("B(?x) => add age(?x, §b)", "is a data property"),
        ('B(?x) => add age(?x, §"x"^^xsd:int)', "not a value of its datatype"),
        ("p(?x, ?c) => add rdf:type(?x, §1)", "the name of a class"),
        ("B(?x) => §notfy(?x)", "unknown operation `notfy`; did you mean `notify`"),
        ("B(?x) => §C(?x)", "starts with `add` or `del`"),
        ("B(?x) => §notify(?x, ?x, ?x)", "takes 1 to 2 arguments, not 3"),
        ("B(?x) => §log()", "takes at least 1 argument, not 0"),
        ("B(?x), filter§(ex:f(?x))", "not supported"),
        ("sparql { GRAPH §aic:assert { ?x ex:p ?y } }", "there is no graph"),
        ('sparql { GRAPH aic:asserted { ?x a §"p some B"^^aic:class } }', "only in the default graph"),
        ('sparql { ?x ex:p §"p some B"^^aic:class }', "can only be matched"),
    ],
)
def test_what_does_not_fit_the_ontology_is_reported_where_it_is(marked, message):
    with pytest.raises(RuleError) as caught:
        body_of(marked.replace("§", ""), header="")
    assert message in caught.value.message
    assert abs(caught.value.column - len("rule r ") - marked.index("§") - 1) <= marked.count("filter")


def test_other_contexts_have_plain_names_and_any_arity():
    text = "rule r db:row(?x, a, pending), not db:flag, lp:any(), db:'odd name'(7), B(?x) => db:del row(?x, 1, b) ."
    (rule,) = resolved(text, system()).rules
    assert rule.body == (
        atom("db", "row", "?x", ex("a"), '"pending"'),
        Not((atom("db", "flag"),)),
        atom("lp", "any"),
        atom("db", "odd name", typed("07", "int")),
        atom("T", "B", "?x"),
    )
    assert rule.head[0].steps == (Update(False, atom("db", "row", "?x", typed(1), ex("b"))),)


@pytest.mark.parametrize(
    ("head", "step"),
    [
        ("db:view(?x)", Update(True, atom("db", "view", "?x"))),
        ("lp:del seen(?x)", Update(False, atom("lp", "seen", "?x"))),
        ("add lp:seen(?x)", Update(True, atom("lp", "seen", "?x"))),
        ("db:purge(?x)", Call("db", "purge", ("?x",))),
        ("Person(?x)", Update(True, atom("A", "Person", "?x"))),
    ],
)
def test_the_head_of_a_bridge(head, step):
    (bridge,) = resolved(f"bridge {head} <= lp:p(?x), not db:flag() .", system()).bridges
    assert (bridge.head, bridge.body) == (step, (atom("lp", "p", "?x"), Not((atom("db", "flag"),))))


def test_a_bridge_variable_with_no_positive_literal_needs_a_domain():
    text = "bridge lp:absent(?x) <= not db:view(?x) ."
    with pytest.raises(RuleError, match=r"unsafe variable \?x"):
        resolved(text, system())
    domain = Relation("system", "constant", 1)
    assert resolved(text, system(domain=domain)).bridges[0].body[0] == Atom(domain, ("?x",))


def test_with_no_ontology_counting_knows_no_equality():
    assert body_of("count ?x { db:view(?x) } > 1", system(ontology=False))[0].same is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("view(?x)", "write the context"),
        ("T:B(?x)", "unknown context `T`"),
        ("db:rows(?x)", "did you mean `row`"),
        ("db:row(?x)", "takes 3 arguments, not 1"),
        ("db:(B or C)(?x)", "only plain names"),
        ("db:view(?x) => db:del view(?x)", "db:view cannot be changed"),
        ("db:view(?x) => db:prge(?x)", "did you mean `purge`"),
        ("sparql { ?x ?p ?y }", "just one ontology"),
    ],
)
def test_what_does_not_fit_a_system(text, message):
    with pytest.raises(RuleError, match=message):
        body_of(text, system(ontology=False))
