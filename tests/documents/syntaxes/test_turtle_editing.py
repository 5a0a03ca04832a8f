import pytest

from owl_aic.documents import edit, read
from owl_aic.model.terms import OWL

HEAD = "@prefix : <http://e/> .\n"
ANN = ":ann a :C ;  # first\n  :p 1 ,\n     2 ;\n  :q 3 .  # last\n"
CASES = {
    "a middle line": (ANN, "", ":ann :p 1, 2 .", ":ann a :C ;  # first\n  :q 3 .  # last\n"),
    "the last line": (ANN, "", ":ann :q 3 .", ":ann a :C ;  # first\n  :p 1 ,\n     2 .\n  # last\n"),
    "one of two values": (ANN, "", ":ann :p 2 .", ANN.replace(" ,\n     2", "")),
    "a new value in place": (ANN, ":ann :q 4 .", ":ann :q 3 .", ANN.replace("3", "4")),
    "a further value": (ANN, ":ann :p 5 .", "", ANN.replace("2 ;", "2 ,\n     5 ;")),
    "a new property": (ANN, ':ann :r "x" .', "", ANN.replace("3 .", "3 ;") + '  :r "x" .\n'),
    "commas without a space": (":a :p 1, 2 ;\n  :q 3 .\n", ":a :q 4 .", ":a :p 2 .", ":a :p 1 ;\n  :q 3, 4 .\n"),
    "a new subject": (ANN, ":bob a :C ; :p 1 .", "", ANN + "\n:bob :p 1 ;\n  a :C .\n"),
    "a line for each fact": (":a :p 1 .\n:b :p 2 .\n", ":a :q 3 .", ":b :p 2 .", ":a :p 1 .\n:a :q 3 .\n"),
    "a full stop on its own line": (
        ":a\n  :p 1 ;\n  :q 2 ;\n.\n",
        ":a :r 3 .",
        ":a :q 2 .",
        ":a\n  :p 1 ;\n  :r 3 ;\n.\n",
    ),
    "a prefix that comes later": (
        ":a :p 1 .\n@prefix x: <http://x/> .\n",
        ":a :p <http://x/y> .",
        "",
        ":a :p 1 .\n:a :p <http://x/y> .\n@prefix x: <http://x/> .\n",
    ),
    "an all-different": (
        f":a :p 1 .\n[] a <{OWL}AllDifferent> ;\n <{OWL}members> (:a\n :b) .\n",
        "",
        ":a owl:differentFrom :b .",
        ":a :p 1 .\n",
    ),
}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(("before", "add", "remove", "after"), CASES.values(), ids=CASES)
def test_only_the_statements_change(before, add, remove, after, newline, edited):
    assert edited((HEAD + before).replace("\n", newline), add, remove) == (HEAD + after).replace("\n", newline)


def test_a_nested_node_outlives_the_fact_that_held_it(saved):
    document = read(saved(HEAD + ":a :p [ a :C ] ;\n  :q 1 .\n"))
    link = next(triple for triple in document.triples if triple[1] == "<http://e/p>")
    assert edit(document, [], [link]).new_text == HEAD + ":a\n  :q 1 .\n\n[ a :C ] .\n"


def test_a_nested_node_gets_a_label_only_to_be_referred_to(saved):
    document = read(saved(HEAD + ":a :p [ a :C ] .\n"))
    node = document.triples[0][0]
    assert edit(document, [(node, "<http://e/q>", '"x"')], []).new_text == HEAD + ':a :p [ a :C ; :q "x" ] .\n'
    referred = edit(document, [("<http://e/b>", "<http://e/p>", node)], []).new_text
    assert referred == HEAD + ":a :p _:anon1 .\n_:anon1 a :C .\n:b :p _:anon1 .\n"


def test_relative_iris_stay_relative(saved):
    document = read(saved("<#a> <#p> <other.ttl#b> .\n"))
    subject, predicate, value = document.triples[0]
    assert edit(document, [(value, predicate, subject)], []).new_text.endswith("\n<other.ttl#b> <#p> <#a> .\n")


def test_deep_nesting_needs_no_recursion(saved):
    document = read(saved(HEAD + ":a :p " + "[ :p " * 3000 + "1" + " ]" * 3000 + " ."))
    innermost = document.triples[0]
    assert " :p 1" not in edit(document, [], [innermost]).new_text
