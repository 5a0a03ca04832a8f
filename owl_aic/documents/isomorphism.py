"""Whether two sets of triples are the same but for the labels of blank nodes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Set

from owl_aic.model.terms import Term, Triple

_Edges = dict[Term, list[Triple]]
_Shape = frozenset[tuple[Term | int, Term, Term | int]]


def difference(expected: Set[Triple], actual: Set[Triple], fixed: Container[Term] = ()) -> Triple | None:
    """A triple that one side has and the other lacks, or None. Blank nodes in `fixed` must keep their labels.

    None is a proof: equal shapes give a one-to-one map of nodes. Labels are chosen greedily, which could fail to
    match two highly regular graphs, but nodes without a label in a file form trees, and on those it is exact.
    """
    if expected == actual:
        return None
    sides = _shapes(expected, fixed), _shapes(actual, fixed)
    for mine, theirs in (sides, sides[::-1]):
        for shape, examples in mine.items():
            if len(examples) > len(theirs.get(shape, ())):
                return min(examples)
    return None


def _shapes(triples: Set[Triple], fixed: Container[Term]) -> dict[_Shape | Triple, list[Triple]]:
    """Each triple without a free node, and the shape of each group of linked free nodes, with a triple for each."""
    shapes: dict[_Shape | Triple, list[Triple]] = {}
    edges: _Edges = defaultdict(list)
    for triple in triples:
        free = [term for term in triple[::2] if term[0] == "_" and term not in fixed]
        for node in free:
            edges[node].append(triple)
        if not free:
            shapes[triple] = [triple]
    for nodes in _groups(edges):
        colours = _colours(nodes, edges)
        group = {triple for node in nodes for triple in edges[node]}
        shape = frozenset((colours.get(s, s), p, colours.get(o, o)) for s, p, o in group)
        shapes.setdefault(shape, []).append(min(group))
    return shapes


def _groups(edges: _Edges) -> Iterator[list[Term]]:
    seen: set[Term] = set()
    for start in edges:
        if start not in seen:
            seen.add(start)
            group = [start]
            for node in group:
                linked = {term for triple in edges[node] for term in triple[::2] if term in edges} - seen
                seen |= linked
                group += linked
            yield group


def _colours(nodes: list[Term], edges: _Edges) -> dict[Term, int]:
    """A different number for each node, which depends on its surroundings and not on its label."""
    colours = dict.fromkeys(nodes, 0)
    classes: dict[int, set[Term]] = {0: set(nodes)}

    def recolour(members: list[Term]) -> None:
        classes[colours[members[0]]].difference_update(members)
        colours.update(dict.fromkeys(members, len(classes)))
        classes[len(classes)] = set(members)

    def surroundings(node: Term) -> int:
        edge_counts = Counter((colours.get(s, s), p, colours.get(o, o), s == node) for s, p, o in edges[node])
        return hash(frozenset(edge_counts.items()))

    tied = 0
    stale = set(nodes)
    while len(classes) < len(nodes):
        # Only the neighbours of recoloured nodes are looked at again, so a long list costs linear time.
        parts: dict[tuple[int, int], list[Term]] = defaultdict(list)
        for node in stale:
            parts[colours[node], surroundings(node)].append(node)
        changed: list[Term] = []
        for (colour, _), members in sorted(parts.items(), key=lambda part: (len(part[1]), part[0])):
            if len(members) < len(classes[colour]):
                recolour(members)
                changed += members
        if not changed:
            while len(classes[tied]) == 1:
                tied += 1
            changed = [classes[tied].pop()]
            recolour(changed)
        stale = {term for node in changed for triple in edges[node] for term in triple[::2] if term in colours}
    return colours
