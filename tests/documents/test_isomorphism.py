import random

from owl_aic.documents.isomorphism import difference


def relabelled(triples, seed):
    nodes = sorted({term for triple in triples for term in triple if term[0] == "_"})
    labels = dict(zip(nodes, random.Random(seed).sample(nodes, len(nodes)), strict=True))
    return {tuple(labels.get(term, term) for term in triple) for triple in triples}


def test_trees_match_under_any_labels_but_not_after_a_change():
    for seed in range(100):
        chance = random.Random(seed)
        tree = {(f"_:n{chance.randrange(n)}", chance.choice(["<p>", "<q>"]), f"_:n{n}") for n in range(1, 25)}
        assert difference(tree, relabelled(tree, seed)) is None
        s, p, o = edge = chance.choice(sorted(tree))
        assert difference(tree, tree - {edge} | {(s, "<q>" if p == "<p>" else "<p>", o)})


def test_one_ring_is_not_two():
    def rings(size):
        return {(f"_:n{n}", "<p>", f"_:n{n - n % size + (n + 1) % size}") for n in range(6)}

    assert difference(rings(6), rings(3))


def test_equal_parts_are_counted():
    assert difference({("_:a", "<p>", "<o>"), ("_:b", "<p>", "<o>")}, {("_:a", "<p>", "<o>")})


def test_fixed_nodes_keep_their_labels():
    assert difference({("_:a", "<p>", "<o>")}, {("_:b", "<p>", "<o>")}, fixed={"_:b"})


def test_a_long_list_of_equal_members():
    chain = {(f"_:n{n}", "<rest>", f"_:n{n + 1}") for n in range(3000)}
    assert difference(chain, relabelled(chain, 0)) is None
