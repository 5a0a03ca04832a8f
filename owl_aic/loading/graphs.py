"""Read-only rdflib graphs over a context's beliefs, which are worked out one predicate at a time as they are read."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from rdflib import Graph, URIRef
from rdflib.graph import ModificationException
from rdflib.plugins.stores.memory import SimpleMemory
from rdflib.term import Node

from owl_aic.documents.rdflib_terms import from_rdflib, to_rdflib
from owl_aic.logic.tables import Table
from owl_aic.model.facts import Relation, Row, as_triple
from owl_aic.model.terms import DIFFERENT_FROM, TYPE

Fetch = Callable[[Sequence[Relation]], Mapping[Relation, Collection[Row]]]
NodeTriple = tuple[Node, Node, Node]


class _BeliefStore(SimpleMemory):
    """The base class keeps the prefixes, and nothing else."""

    def __init__(self, context: str, relations: Sequence[Relation], fetch: Fetch) -> None:
        super().__init__()
        self._context, self._relations, self._fetch = context, relations, fetch
        self._tables: dict[Relation, Table] = {}
        self._node = cache(to_rdflib)
        self._matches: dict[Any, list[NodeTriple]] = {}
        self.pick: Callable[[str], str] = str

    def matches(self, pattern: tuple[Any, Any, Any]) -> list[NodeTriple]:
        """Kept, since an operation that is called a thousand times tends to ask the same each time."""
        if (found := self._matches.get(pattern)) is None:
            found = self._matches[pattern] = self._match(*(None if n is None else from_rdflib(n) for n in pattern))
        return found

    def _match(self, subject: str | None, predicate: str | None, value: str | None) -> list[NodeTriple]:
        if predicate == TYPE and value:
            relations = [Relation(self._context, value, 1)]
        elif predicate in (None, TYPE):
            relations = [r for r in self._relations if (r.arity == 2 and not predicate) or value in (None, r.name)]
            relations = [r for r in relations if r.arity == 1 or not predicate]
        else:
            relations = [Relation(self._context, predicate, 2)]
        relations = [r for r in relations if len(relations) > 1 or r in self._relations or r.name == DIFFERENT_FROM]
        if missing := [relation for relation in relations if relation not in self._tables]:
            self._tables.update((relation, Table(rows)) for relation, rows in self._fetch(missing).items())
        node = self._node
        found: list[NodeTriple] = []
        for relation in relations:
            key = (subject, value and self.pick(value))[: relation.arity]
            positions = tuple(position for position, term in enumerate(key) if term)
            table = self._tables[relation]
            wanted = key if len(positions) > 1 else key[positions[0]] if positions else None
            for row in sorted(table.index(positions).get(wanted, ()) if positions else table.rows):
                s, p, o = as_triple((relation, row))
                found.append((node(s), node(p), node(o)))
        return found

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        return ((triple, iter(())) for triple in self.matches(tuple(triple_pattern)))

    def __len__(self, context: Any = None) -> int:
        return len(self.matches((None, None, None)))

    def add(self, *args: Any, **kwargs: Any) -> None:
        raise ModificationException

    addN = remove = add


class BeliefGraph(Graph):
    """Answers the commonest lookups from lists, without rdflib's four generators for each triple."""

    def objects(self, subject: Any = None, predicate: Any = None, unique: bool = False) -> Any:
        if type(predicate) is URIRef and isinstance(subject, Node) and isinstance(self.store, _BeliefStore):
            return iter([triple[2] for triple in self.store.matches((subject, predicate, None))])
        return super().objects(subject, predicate, unique)

    def subjects(self, predicate: Any = None, object: Any = None, unique: bool = False) -> Any:
        if type(predicate) is URIRef and isinstance(object, Node) and isinstance(self.store, _BeliefStore):
            return iter([triple[0] for triple in self.store.matches((None, predicate, object))])
        return super().subjects(predicate, object, unique)


def belief_graph(
    context: str, relations: Sequence[Relation], fetch: Fetch, pick: Callable[[str], str], prefixes: Mapping[str, str]
) -> Graph:
    store = _BeliefStore(context, relations, fetch)
    store.pick = pick
    graph = BeliefGraph(store, bind_namespaces="core")
    for prefix, namespace in prefixes.items():
        graph.bind(prefix, namespace)
    return graph
