"""Triples with the graphs that they are in, and where a new triple belongs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import TypeVar

from owl_aic.model.terms import TYPE, Term, Triple

_Place = TypeVar("_Place", bound=Hashable)

DEFAULT_GRAPH = ""


@dataclass(frozen=True)
class Statements:
    """`graphs` has the graph of each triple, or is empty if all are in the default graph.

    A triple term of RDF 1.2 is a blank node in `triples`, and `quoted` has the triple that it stands for.
    """

    triples: Sequence[Triple]
    graphs: Sequence[Term] = ()
    quoted: Mapping[Term, Triple] = field(default_factory=dict)

    @property
    def has_named_graphs(self) -> bool:
        return any(self.graphs)

    def quads(self) -> Iterator[tuple[Triple, Term]]:
        return zip(self.triples, self.graphs or repeat(DEFAULT_GRAPH), strict=False)

    def by_graph(self) -> dict[Term, list[Triple]]:
        """The default graph comes first, even if it is empty."""
        graphs: dict[Term, list[Triple]] = {DEFAULT_GRAPH: []}
        for triple, graph in self.quads():
            graphs.setdefault(graph, []).append(triple)
        return graphs

    @staticmethod
    def union(parts: Sequence[Statements]) -> Statements:
        if len(parts) == 1:
            return parts[0]
        has_graphs = any(part.has_named_graphs for part in parts)
        return Statements(
            [triple for part in parts for triple in part.triples],
            [graph for part in parts for _, graph in part.quads()] if has_graphs else (),
            {node: triple for part in parts for node, triple in part.quoted.items()},
        )


def homes(new: Collection[Triple], stated: Iterable[tuple[Triple, _Place]], default: _Place) -> dict[Triple, _Place]:
    """The place of each new triple, where a place is a graph or a file.

    A triple goes where its subject is: where that has the same property, or else where most is said of it. A subject
    of which nothing is said goes where it is mentioned, or with the new triple that mentions it, or where its value is.
    What is left goes to the fullest place.
    """
    nodes = {node for subject, _, value in new for node in (subject, value)}
    sizes: Counter[_Place] = Counter()
    described: dict[Term, Counter[_Place]] = defaultdict(Counter)
    mentioned: dict[Term, _Place] = {}
    properties: set[tuple[Term, Term, _Place]] = set()
    for (subject, predicate, value), place in stated:
        sizes[place] += 1
        if subject in nodes:
            described[subject][place] += 1
            properties.add((subject, predicate, place))
        if value in nodes:
            mentioned.setdefault(value, place)
    fullest = max(sizes, key=sizes.__getitem__, default=default)

    found: dict[Triple, _Place] = {}
    waiting: dict[Term, list[Triple]] = defaultdict(list)
    for triple in new:
        subject, predicate, _ = triple
        if counts := described.get(subject):
            found[triple] = max(counts, key=lambda place: ((subject, predicate, place) in properties, counts[place]))
        elif subject in mentioned:
            found[triple] = mentioned[subject]
        else:
            waiting[subject].append(triple)

    def settle(node: Term, place: _Place) -> None:
        pending = [node]
        while pending:
            for triple in waiting.pop(pending.pop(), ()):
                found[triple] = place
                pending.append(triple[2])

    for triple, place in list(found.items()):
        settle(triple[2], place)
    values = {value for triples in waiting.values() for _, _, value in triples}
    for subject in sorted(waiting, key=lambda subject: subject in values):  # those that no other mentions first
        near = [described[o] for _, p, o in waiting.get(subject, ()) if o in described and p != TYPE]
        settle(subject, near[0].most_common(1)[0][0] if near else fullest)
    return found
