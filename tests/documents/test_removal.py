from owl_aic.documents import dropped_annotations, statements

AXIOM = "_:n a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :p ; owl:annotatedTarget 01 ; :by :me . "
NESTED = (
    "_:m a owl:Annotation ; owl:annotatedSource _:n ; owl:annotatedProperty :by ; owl:annotatedTarget :me ; :q 2 . "
)


def test_every_spelling_of_the_value_goes_and_no_other_value(facts):
    triples = facts(':a :p 1, "01"^^xsd:int, 1.0, 1e0, "1" . :b :p 1 .')
    assert statements(triples, facts(":a :p +1 .")) == set(triples[:3])


def test_a_symmetric_fact_goes_both_ways_round(facts):
    triples = facts(":a owl:sameAs :b . :b owl:sameAs :a . :b :p :a .")
    assert statements(triples, facts(":b owl:sameAs :a . :a :p :b .")) == set(triples[:2])


def test_annotations_go_with_their_fact(facts):
    triples, (fact,) = facts(f":a :p 1 . {AXIOM}{NESTED} :me a :Person ."), facts(":a :p 1 .")
    assert statements(triples, [fact]) == set(triples[:-1])
    assert dropped_annotations(triples, [fact]) == {fact: [("<http://e/by>", "<http://e/me>")]}


def test_a_block_goes_even_without_its_triple(facts):
    assert statements(facts(AXIOM), facts(":a :p 1 .")) == set(facts(AXIOM))


def test_an_all_different_is_a_fact_only_if_it_has_two_members(facts):
    fact = facts(":b owl:differentFrom :a .")
    pair = facts('[] a owl:AllDifferent ; owl:distinctMembers (:a :b) ; rdfs:comment "twins" .')
    assert statements(pair, fact) == set(pair)
    assert [value for _, value in dropped_annotations(pair, fact)[fact[0]]] == ['"twins"']
    assert statements(facts("[] a owl:AllDifferent ; owl:members (:a :b :c) ."), fact) == set()


def test_a_list_that_another_axiom_shares_stays(facts):
    triples = facts("[] a owl:AllDifferent ; owl:members _:l . :C owl:oneOf _:l . _:l rdf:first :a ; rdf:rest (:b) .")
    assert statements(triples, facts(":a owl:differentFrom :b .")) == set(triples[:2])
