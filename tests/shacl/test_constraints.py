"""What each family of constraint finds and does, where the comparison with pySHACL does not reach."""

import pytest

import owl_aic
from tests.support.shapes import changes


def about_p(constraints, target="sh:targetClass :A"):
    return f":S {target} ; sh:property [ sh:path :p ; {constraints} ] ."


@pytest.mark.parametrize(
    ("value", "constraint", "new"),
    [
        ('"42"', "sh:datatype xsd:integer", '"42"^^integer'),
        ('" 42.0 "', "sh:datatype xsd:integer", '"42"^^integer'),
        ('"42"^^xsd:int', "sh:datatype xsd:integer", '"42"^^integer'),
        ("1e3", "sh:datatype xsd:decimal", '"1000"^^decimal'),
        ("7", "sh:datatype xsd:string", '"7"'),
        ('"TRUE"', "sh:datatype xsd:boolean", '"true"^^boolean'),
        ('"2020-02-29"', "sh:datatype xsd:date", '"2020-02-29"^^date'),
        (":b", "sh:datatype xsd:anyURI", '"b"^^anyURI'),
        ('"http://example.org/b"', "sh:nodeKind sh:IRI", "b"),
        ('"42"', "sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:integer ] )", '"42"^^integer'),
        ('"42"', "sh:datatype xsd:integer ; sh:minInclusive 0 ; sh:in ( 42 )", '"42"^^integer'),
        ('"42.5"', "sh:datatype xsd:integer", None),
        ('"300"', "sh:datatype xsd:byte", None),
        ('"2021-02-29"', "sh:datatype xsd:date", None),
        ('"P"^^xsd:duration', "sh:datatype xsd:duration", None),
        ('"5"^^:km', "sh:datatype xsd:integer", None),
        ('"5"@en', "sh:datatype xsd:integer", None),
        ("123456789", "sh:datatype xsd:float", None),
        ('"Note:this"', "sh:nodeKind sh:IRI", None),
        ('"-5"', "sh:datatype xsd:integer ; sh:minInclusive 0", None),
    ],
)
def test_a_value_is_respelt_where_that_loses_nothing_and_else_removed(pair, value, constraint, new):
    *added, removed = changes(pair(f":a a :A ; :p {value} .", about_p(constraint)).repair().best)
    assert added == ([f"+a p {new}"] if new else [])
    assert removed.startswith("-a p ")


def test_a_respelt_iri_is_given_its_type_and_not_removed(pair):
    plan = pair(':a a :A ; :p "http://example.org/b" .', about_p("sh:nodeKind sh:IRI ; sh:class :B")).repair()
    assert changes(plan.best) == ["+a p b", "+b a B", '-a p "b"']


@pytest.mark.parametrize(
    ("data", "constraint", "repairs"),
    [
        (":p :b", "sh:class :B", [["+b a B"], ["-a p b"]]),
        (":p :b, :c", "sh:maxCount 1", [["-a p b"], ["-a p c"]]),
        (':p "x"@en, "y"@en, "x"@de', "sh:uniqueLang true", [['-a p "x"@en'], ['-a p "y"@en']]),
        (':p "x"@fr', 'sh:languageIn ( "en" )', [['-a p "x"@fr']]),
        (':p "b" ; :q "a"', "sh:lessThan :q", [['-a p "b"'], ['-a q "a"']]),
        (":q :b", "sh:equals :q", [["+a p b"], ["-a q b"]]),
        (":q :b", "sh:hasValue :c", [["+a p c"]]),
        (":p :b . :b a :B", "sh:not [ sh:class :B ]", [["-b a B"], ["-a p b"]]),
        (":p :b . :b :q :c", "sh:node [ sh:closed true ]", [["-b q c"]]),
        (":p :b", "sh:qualifiedValueShape [ sh:class :B ] ; sh:qualifiedMinCount 1", [["+b a B"]]),
        (":p :b, :c . :b a :B", "sh:qualifiedValueShape [ sh:class :B ] ; sh:qualifiedMaxCount 0", [["-a p b"]]),
        (":p :b . :b a :B, :C", "sh:xone ( [ sh:class :B ] [ sh:class :C ] )", [["-b a B"], ["-b a C"], ["-a p b"]]),
    ],
)
def test_the_default_actions_in_their_order(pair, data, constraint, repairs):
    [conflict] = pair(f":a a :A ; {data} .", about_p(constraint)).repair().conflicts
    assert list(map(changes, conflict.repairs)) == repairs


@pytest.mark.parametrize(
    "constraint",
    [
        "sh:datatype rdf:langString",
        'sh:languageIn ( "en" )',
        "sh:or ( [ sh:datatype rdf:langString ] [ sh:datatype xsd:date ] )",
    ],
)
def test_a_string_without_its_language_is_kept_until_a_person_supplies_it(pair, tmp_path, constraint):
    files = pair(':a a :A ; :p "cat" .', about_p(constraint))
    plan = files.repair()
    assert (plan.status, changes(plan.best)) == ("partial", [])
    decisions = tmp_path / "decisions.toml"
    answer = f"rule = '{plan.remaining[0].rule}'\nbindings = {{ this = ':a' }}\nvalue = '\"cat\"@en'"
    decisions.write_text(f"version = 1\n[[value]]\n{answer}\n")
    assert changes(files.repair(decisions=decisions).best) == ['+a p "cat"@en', '-a p "cat"']


@pytest.mark.parametrize(
    ("data", "shapes"),
    [
        (":a a :A .", about_p("sh:minCount 1")),
        (":a a :A .", ":S sh:targetClass :A ; sh:closed true ."),
        (":a a :B . :B rdfs:subClassOf :A .", ":S sh:targetClass :A ; sh:not [ sh:class :B ] ."),
        (":a a :A, :B .", ":S sh:targetClass :A ; sh:not [ sh:class :B ] . :T sh:targetClass :B ; sh:minLength 1 ."),
        (":a :p :b .", about_p("sh:maxCount 0", "sh:targetSubjectsOf :p")),
        (':a :p "b" .', ":S sh:targetObjectsOf :p ; sh:class :B ."),
        (':A a owl:Class ; rdfs:label "a" .', ":S sh:targetClass owl:Class ; sh:closed true ."),
    ],
)
def test_nothing_is_invented_no_target_escapes_and_the_tbox_stays(pair, data, shapes):
    plan = pair(data, shapes).repair()
    assert (plan.status, changes(plan.best)) == ("partial", [])
    assert "no repair" in str(plan)


def test_a_type_may_go_if_another_keeps_the_node_a_target(pair):
    files = pair(":a a :A, :B . :B rdfs:subClassOf :A .", ":S sh:targetClass :A ; sh:not [ sh:class :B ] .")
    assert changes(files.repair().best) == ["-a a B"]


def test_edited_rules_may_let_a_target_escape(pair):
    files = pair(":a a :A .", about_p("sh:minCount 1"))
    text = owl_aic.derive(files.shapes).text.replace("=> add", "=> del :A(?this) cost 5 | add")
    best = owl_aic.repair(files.data, owl_aic.parse_rules(text)).best
    assert (changes(best), best.cost) == (["-a a A"], 5)


@pytest.mark.parametrize(
    ("constraint", "good", "bad"),
    [
        ("sh:minInclusive 1.5", ["2", '"01.50"^^xsd:decimal', "2e0"], ["1", '"2"', ":b", '"x"^^xsd:integer']),
        ("sh:maxExclusive 100000000000000000000000", ["99999999999999999999999"], ["100000000000000000000000"]),
        ('sh:maxInclusive "2020-01-01"^^xsd:date', ['"2019-12-31"^^xsd:date'], ['"2020-01-02"^^xsd:date']),
        ("sh:minExclusive false", ["true", '"1"^^xsd:boolean'], ["false", "1"]),
        ("sh:in ( 1 )", ["1"], ["01", "1.0", '"1"^^xsd:int']),
        ("sh:maxLength 1", ["1"], ["01", "[]"]),
        (r'sh:pattern "^(?!x)\\p{Lu}[a-z-[aeiou]]$"', ['"Éb"'], ['"Ea"', r'"Eb\n"', '"eb"', "[]"]),
        ('sh:pattern "a. b" ; sh:flags "ixs"', [r'"A\nB"'], ['"ax b"']),
    ],
)
def test_terms_are_compared_as_shacl_has_it(pair, constraint, good, bad):
    data = [f":{kind} a :A ; :p {value} ." for kind, values in (("good", good), ("bad", bad)) for value in values]
    assert [focus for focus, _ in pair(" ".join(data), about_p(constraint)).found()] == ["bad"] * len(bad)


def test_an_inverse_turns_a_sequence_round(pair):
    shapes = ":S sh:targetNode :c ; sh:property [ sh:path [ sh:inversePath ( :p :q ) ] ; sh:hasValue :a ] ."
    assert pair(":a :p :b . :b :q :c .", shapes).found() == []
    assert pair(":a :q :b . :b :p :c .", shapes).found() == [("c", "HasValue")]


def test_a_shape_that_requires_itself_fails_where_a_fault_can_be_reached(pair):
    shapes = """:S sh:targetClass :A ; sh:property [ sh:path :knows ; sh:node :S ],
        [ sh:path :age ; sh:datatype xsd:integer ] ."""
    files = pair(':a a :A ; :knows :b . :b :knows :a, :c . :c :age "4" . :d a :A ; :knows :d .', shapes)
    assert files.found() == [("a", "Node")]
    assert changes(files.repair().best) == ['+c age "4"^^integer', '-c age "4"']


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        ("sh:not :S", "refers to itself"),
        ('sh:minCount "many"', "sh:minCount needs a whole number"),
        ("sh:in :x", "sh:in needs a list"),
        ('sh:pattern "("', "not a regular expression"),
        ("sh:nodeKind sh:URI", "needs one of sh:IRI"),
        ("sh:path :q ; sh:minCount 1", "sh:path has 2 values"),
        ("sh:node [ sh:maxCount 1 ]", "has no sh:path"),
        ('sh:sparql [ sh:select "SELECT $this { $this no:p ?x }" ]', "no:p"),
        ('sh:sparql [ sh:select "SELECT $this { FILTER(:unknown($this)) }" ]', "cannot be run"),
    ],
)
def test_an_ill_formed_shape_is_refused_with_its_line(pair, constraint, message):
    with pytest.raises(owl_aic.InputError, match=message) as caught:
        pair(":a a :A .", about_p(constraint)).check()
    assert (caught.value.file[-10:], caught.value.line) == ("shapes.ttl", 7)
