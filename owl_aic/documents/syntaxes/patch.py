"""A change to the triples of a file, exactly as it spells them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field, replace

from owl_aic.documents.graphs import DEFAULT_GRAPH, Statements, homes
from owl_aic.model.terms import Term, Triple, is_blank


@dataclass
class Patch:
    """`changes` are triples to rewrite where they stand. The `redundant` ones would then repeat another triple.

    `graphs` says where each new triple goes, if that is not just the default graph.
    """

    remove: set[Triple]
    add: list[Triple]
    changes: dict[Triple, Triple] = field(default_factory=dict)
    redundant: set[Triple] = field(default_factory=set)
    graphs: dict[Triple, list[Term]] = field(default_factory=dict)
    annotation_properties: frozenset[Term] = frozenset()
    notices: list[str] = field(default_factory=list)  # for an editor to add to

    def __bool__(self) -> bool:
        return bool(self.remove or self.add or self.changes)

    def after(self, triple: Triple) -> list[Triple]:
        """What becomes of a triple: nothing, itself or another."""
        return [] if triple in self.remove else [self.changes.get(triple, triple)]

    def applied(self, triples: Iterable[Triple]) -> list[Triple]:
        kept = [triple for triple in triples if triple not in self.remove]
        return ([self.changes.get(triple, triple) for triple in kept] if self.changes else kept) + self.add

    def applied_to(self, statements: Statements) -> Statements:
        if not (statements.has_named_graphs or self.graphs):
            return Statements(self.applied(statements.triples), (), statements.quoted)
        quads = [(new, graph) for triple, graph in statements.quads() for new in self.after(triple)]
        quads += [(triple, graph) for graph, triples in self.added_by_graph().items() for triple in triples]
        return Statements([triple for triple, _ in quads], [graph for _, graph in quads], statements.quoted)

    def added_by_graph(self) -> dict[Term, list[Triple]]:
        added: dict[Term, list[Triple]] = {}
        for triple in self.add:
            for graph in self.graphs.get(triple, [DEFAULT_GRAPH]):
                added.setdefault(graph, []).append(triple)
        return added

    def among_graphs(self, statements: Statements) -> Patch:
        """The same patch, with a graph for each new triple. A renamed triple stays in the graphs that it was in."""
        moved = {old: new for old, new in self.changes.items() if old[0] != new[0]}
        graphs: dict[Triple, list[Term]] = {}
        for triple, graph in dict.fromkeys(quad for quad in statements.quads() if quad[0] in moved):
            if graph not in graphs.setdefault(moved[triple], []):
                graphs[moved[triple]].append(graph)
        in_place = {old: new for old, new in self.changes.items() if old not in moved}
        patch = replace(self, changes=in_place, redundant=set()).by_subject()
        graphs = {t: [graph] for t, graph in homes(patch.add, statements.quads(), DEFAULT_GRAPH).items()} | graphs
        return replace(patch, remove=patch.remove | moved.keys(), add=list(graphs), graphs=graphs)

    def rename(self, changes: Mapping[Triple, Triple], dropped: Set[Triple], state: Iterable[Triple]) -> None:
        """Extend the patch by changes to the state that it gives, and by the triples dropped from that state."""
        added = set(self.add)
        stated = {triple for triple in state if triple not in changes and triple not in added}
        for old, new in changes.items():
            if old not in added and old not in dropped:
                self.changes[old] = new
                if new in stated:
                    self.redundant.add(old)
                stated.add(new)
        self.remove |= dropped
        self.add = sorted({changes.get(triple, triple) for triple in added - dropped} - stated)

    def by_subject(self) -> Patch:
        """The same patch for a syntax that groups by subject, in which only an object can change in place.

        A new value takes the place of a removed value of the same property.
        """
        if self.graphs:  # it has been through `among_graphs`
            return self
        moved = {old for old, new in self.changes.items() if old[0] != new[0] or old in self.redundant}
        changes = {old: new for old, new in self.changes.items() if old not in moved}
        vacant: dict[tuple[Term, Term], list[Triple]] = defaultdict(list)
        for triple in sorted(self.remove, reverse=True):
            if not is_blank(triple[2]):
                vacant[triple[:2]].append(triple)
        add = []
        for triple in self.add + sorted(self.changes[old] for old in moved - self.redundant):
            if places := vacant.get(triple[:2]):
                changes[places.pop()] = triple
            else:
                add.append(triple)
        return replace(self, remove=(self.remove | moved) - changes.keys(), add=add, changes=changes, redundant=set())


def grouped(triples: Iterable[Triple]) -> dict[Term, list[Triple]]:
    """Triples by subject, both in the order given."""
    groups: dict[Term, list[Triple]] = {}
    for triple in triples:
        groups.setdefault(triple[0], []).append(triple)
    return groups
