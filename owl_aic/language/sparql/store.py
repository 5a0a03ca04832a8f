"""Runs queries on pyoxigraph, over a copy of just the beliefs that they read."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import pyoxigraph as ox

from owl_aic.language.sparql.functions import FUNCTIONS
from owl_aic.language.sparql.remote import RemoteStore
from owl_aic.language.vocabulary import Vocabulary
from owl_aic.model import terms
from owl_aic.model.facts import A, Relation, Row, T
from owl_aic.model.graph import GRAPH
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Beliefs
from owl_aic.model.terms import AIC, TYPE, XSD, Term
from owl_aic.model.values import value_of

ASSERTED = f"<{AIC}asserted>"
SCHEMA = f"<{AIC}schema>"
GRAPHS = {T: "", A: ASSERTED, GRAPH: ""}
# pyoxigraph holds "01"^^xsd:int as 1. These stand in for STR and DATATYPE of a variable, and see the spelling.
SPELLING_FUNCTIONS = {"STR": f"<{AIC}str>", "DATATYPE": f"<{AIC}datatype>"}

Node = ox.NamedNode | ox.BlankNode | ox.Literal


def to_node(term: Term) -> Node:
    if terms.is_literal(term):
        text, datatype, language = terms.literal_parts(term)
        if term[-1] != ">":
            return ox.Literal(text, language=language)
        if datatype.startswith(XSD) and datatype[len(XSD) :].isalnum():
            return ox.Literal(text, datatype=ox.NamedNode(datatype))
    # Only the parser lets through the invalid IRIs that real files have.
    quad: ox.Quad = next(parsed_quads([f"<{AIC}s> <{AIC}p> {term} ."]))
    assert not isinstance(quad.object, ox.Triple)
    return quad.object


def parsed_quads(lines: Iterable[str]) -> ox.QuadParser:
    return ox.parse("\n".join(lines), ox.RdfFormat.N_QUADS, lenient=True)


def _lines(relation: Relation, rows: Iterable[Row]) -> list[str]:
    graph, name = GRAPHS[relation.context], relation.name
    if relation.arity == 1:
        return [f"{row[0]} {TYPE} {name} {graph} ." for row in rows if row[0][0] != '"']
    return [f"{subject} {name} {value} {graph} ." for subject, value in rows if subject[0] != '"']


class Speller:
    """Undoes what pyoxigraph does to literals."""

    def __init__(self, pick: Callable[[Term], Term]) -> None:
        self._pick = pick
        self.rewritten: dict[Term, Term] = {}
        self.functions: dict[ox.NamedNode, Callable[..., Any]] = {
            ox.NamedNode(SPELLING_FUNCTIONS["STR"][1:-1]): self._text,
            ox.NamedNode(SPELLING_FUNCTIONS["DATATYPE"][1:-1]): self._datatype,
            **{ox.NamedNode(name[1:-1]): partial(self._call, function) for name, function in FUNCTIONS.items()},
        }

    def node(self, term: Term) -> Node:
        """A term as an expression is to see it."""
        self.learn(term)
        return to_node(term)

    def learn(self, term: Term) -> None:
        """Note a literal that pyoxigraph rewrites although `pick` knows no value for it, such as a duration."""
        if term[-1] == ">" and term[0] == '"' and value_of(term) == term:
            store = ox.Store()
            store.extend(parsed_quads([f"{SCHEMA} {SCHEMA} {term} ."]))
            if (stored := str(next(iter(store)).object)) != term:
                self.rewritten[stored] = term

    def term(self, node: object) -> Term:
        text = str(node)
        return self.rewritten.get(text) or self._pick(text)

    def _call(self, function: Callable[..., Term | None], *nodes: Node) -> Node | None:
        result = function(*map(self.term, nodes))
        return None if result is None else to_node(result)

    def _text(self, node: Node) -> ox.Literal | None:
        if isinstance(node, ox.BlankNode):
            return None
        return ox.Literal(terms.literal_parts(self.term(node)).text if isinstance(node, ox.Literal) else node.value)

    def _datatype(self, node: Node) -> Node | None:
        if not isinstance(node, ox.Literal):
            return None
        datatype = terms.literal_parts(self.term(node)).datatype
        return to_node(terms.iri(datatype)) if datatype.startswith(XSD) else node.datatype


class Mirror:
    """A store that follows the beliefs from state to state, by applying the difference."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        reads: Collection[Relation],
        scans: Collection[str],
        schema: bool,
        given: Mapping[Relation, frozenset[Row]] = MappingProxyType({}),
    ):
        self._vocabulary, self._given = vocabulary, given
        self._reads, self._scans, self._schema = reads, scans, schema
        self._rows: dict[Relation, frozenset[Row]] = {}
        self._store: RemoteStore | None = None
        self._stale = 0
        self.speller = Speller(vocabulary.pick)

    def follow(self, beliefs: Beliefs) -> tuple[RemoteStore, bool]:
        """The store of these beliefs, and whether it differs from that of the last call."""
        relations = {*self._reads, *(relation for context in self._scans for relation in beliefs.relations(context))}
        believed = {each: self._given.get(each, frozenset()).union(beliefs.rows(each)) for each in sorted(relations)}
        new = {relation: rows for relation, rows in believed.items() if rows}
        if self._store is not None and self._store.is_lost:
            self._store = None
        if self._store is not None and new == self._rows:
            return self._store, False
        store, old = self._store, self._rows
        self._store = None  # an interrupted update must not be built upon
        gone = [line for relation in old for line in _lines(relation, old[relation] - new.get(relation, set()))]
        self._stale += len(gone)
        # A store keeps what was removed from it, and two rewritten literals can be one quad.
        if store is None or (gone and self.speller.rewritten) or self._stale > 1000 + sum(map(len, new.values())):
            store, old, gone = self._empty(), {}, []
        store.remove(gone)
        for relation, rows in new.items():
            check_time()
            # Sorted, so that LIMIT and SAMPLE do not depend on the order of a set.
            added = sorted(rows - old.get(relation, set()))
            for term in {row[-1] for row in added}:
                self.speller.learn(term)
            store.add(_lines(relation, added))
        self._store, self._rows = store, new
        return store, True

    def _empty(self) -> RemoteStore:
        self._stale = 0
        store = RemoteStore(graphs=[ASSERTED[1:-1], SCHEMA[1:-1]])
        if self._schema:
            pick = self._vocabulary.pick
            store.add([f"{s} {p} {pick(o)} {SCHEMA} ." for s, p, o in self._vocabulary.schema()])
        return store
