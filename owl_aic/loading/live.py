"""Reading and changing the ontologies that rdflib and owlready2 hold in memory."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from rdflib import ConjunctiveGraph, Graph

from owl_aic.documents.graphs import DEFAULT_GRAPH, Statements, homes
from owl_aic.documents.rdflib_terms import from_rdflib, to_rdflib
from owl_aic.model.errors import InputError
from owl_aic.model.terms import SAME_AS, TYPE, XSD, Term, Triple, iri, is_blank, is_literal, literal, literal_parts
from owl_aic.model.values import INTEGER_BOUNDS

_ANONYMOUS = "http://anonymous/"  # the ontology that every world has

Stored = tuple[int, int, Any, Any]


class LiveGraph:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.prefixes = {prefix: str(namespace) for prefix, namespace in graph.namespaces()}

    def _graphs(self) -> dict[Term, Graph]:
        """Each graph of a dataset by its name. A plain graph is the default one."""
        if not isinstance(self._graph, ConjunctiveGraph):
            return {DEFAULT_GRAPH: self._graph}
        store = self._graph.store
        default = self._graph.default_graph if hasattr(self._graph, "default_graph") else self._graph.default_context
        names = sorted({each.identifier for each in store.contexts()} - {default.identifier})
        return {DEFAULT_GRAPH: default} | {from_rdflib(name): Graph(store, name) for name in names}

    def statements(self) -> Statements:
        quads = dict.fromkeys((_triple(nodes), name) for name, graph in self._graphs().items() for nodes in graph)
        return Statements([triple for triple, _ in quads], [name for _, name in quads])

    def imported(self) -> None:
        return None

    def change(self, add: Collection[Triple], remove: Collection[Triple]) -> None:
        graphs = self._graphs()
        places = homes(add, self.statements().quads(), DEFAULT_GRAPH)
        for graph in graphs.values():
            # By the graph's own nodes, since rdflib tells "a" from "a"^^xsd:string.
            for nodes in [nodes for nodes in graph if _triple(nodes) in remove]:
                graph.remove(nodes)
        for (subject, predicate, value), name in places.items():
            graphs[name].add((to_rdflib(subject), to_rdflib(predicate), to_rdflib(value)))


def _triple(nodes: Any) -> Triple:
    return from_rdflib(nodes[0]), from_rdflib(nodes[1]), from_rdflib(nodes[2])


class LiveOwlready:
    """Works on the quadstore, as owlready2's rdflib view invents inverse triples and leaves its objects stale."""

    def __init__(self, source: Any) -> None:
        self._world = source.world
        self._invented: dict[Term, int] = {}
        if source is self._world:
            self._own, self._imports = list(dict.fromkeys(source.ontologies.values())), []
        else:
            self._own = [source]
            self._imports = [other for other in source.indirectly_imported_ontologies() if other is not source]
        self._require_loaded()
        self.prefixes = {ontology.name: ontology.base_iri for ontology in self._own if ontology.name.isidentifier()}
        self.prefixes.update({"": source.base_iri} if source is not self._world else {})

    def _require_loaded(self) -> None:
        """`get_ontology` alone gives an ontology with nothing in it, which would pass any check."""
        named = [each for each in self._own + self._imports if each.base_iri != _ANONYMOUS]
        unloaded = [each for each in named if not each.loaded and len(each.graph) <= 1]
        if len(self._own) > 1 and len(unloaded) < len(named):  # a world can have some that serve only as namespaces
            unloaded = [each for each in unloaded if each.base_iri.startswith("file:") or "://" not in each.base_iri]
        if unloaded:
            raise InputError(
                f"the owlready2 ontology {unloaded[0].base_iri} is empty, as it was never loaded: call load()"
            )

    def statements(self) -> Statements:
        return Statements(list(dict.fromkeys(triple for triple, _, _ in self._stated(self._own))))

    def imported(self) -> list[Triple]:
        return [triple for triple, _, _ in self._stated(self._imports)]

    def change(self, add: Collection[Triple], remove: Collection[Triple]) -> None:
        stated = list(self._stated(self._own))
        homes = {triple[0]: ontology for triple, _, ontology in stated}
        fullest = max(self._own, key=lambda ontology: len(ontology.graph))
        changed = [(triple, row) for triple, row, _ in stated if triple in remove]
        for triple, (s, p, o, d), ontology in stated:
            if triple in remove and d is None:
                ontology._del_obj_triple_raw_spo(s, p, o)
            elif triple in remove:
                ontology._del_data_triple_raw_spod(s, p, o, d)
        for triple in add:
            s, p, o, d = row = self._row(triple)
            home = homes.get(triple[0], fullest)
            if d is None:
                home._add_obj_triple_raw_spo(s, p, o)
            else:
                home._add_data_triple_raw_spod(s, p, o, d)
            changed.append((triple, row))
        for triple, row in changed:
            self._refresh(triple[1], row)

    def _stated(self, ontologies: list[Any]) -> Iterator[tuple[Triple, Stored, Any]]:
        for ontology in ontologies:
            for s, p, o, d in ontology.graph._iter_triples().fetchall():
                value = self._term(o) if d is None else self._literal(o, d)
                yield (self._term(s), self._term(p), value), (s, p, o, d), ontology

    def _term(self, storid: int) -> Term:
        return f"_:n{-storid}" if storid < 0 else iri(self._world._unabbreviate(storid))

    def _literal(self, value: Any, kind: Any) -> Term:
        if not kind or isinstance(kind, str):
            return literal(str(value), language=kind[1:] if kind else None)
        datatype = self._world._unabbreviate(kind)
        if isinstance(value, float) and not math.isfinite(value):
            value = "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"
        elif isinstance(value, float) and datatype == XSD + "decimal":
            value = format(Decimal(repr(value)), "f")  # a decimal has no exponent
        return literal(str(value), datatype)

    def _row(self, triple: Triple) -> Stored:
        s, p = self._storid(triple[0]), self._storid(triple[1])
        if not is_literal(triple[2]):
            return s, p, self._storid(triple[2]), None
        text, datatype, language = literal_parts(triple[2])
        if language:
            return s, p, text, "@" + language
        name = datatype.removeprefix(XSD)
        value = int(text) if name in INTEGER_BOUNDS else float(text) if name in ("decimal", "double", "float") else text
        return s, p, value, self._world._abbreviate(datatype)

    def _storid(self, term: Term) -> int:
        if not is_blank(term):
            return int(self._world._abbreviate(term[1:-1]))
        if not (term.startswith("_:n") and term[3:].isdigit()):
            return self._invented.setdefault(term, self._world.new_blank_node())
        return -int(term[3:])

    def _refresh(self, predicate: Term, row: Stored) -> None:
        """Make the Python objects that are already loaded forget what they cached."""
        from owlready2 import LOADING, Thing, owl_named_individual

        world = self._world
        s, p, o, d = row
        loaded = map(world._entities.get, (s, o) if d is None else (s,))
        individuals = [entity for entity in loaded if entity is not None and not isinstance(entity, type)]
        if predicate == TYPE:
            for individual in (entity for entity in individuals if entity.storid == s):
                kinds = (
                    world._to_python(kind) for kind in world._get_obj_triples_sp_o(s, p) if kind != owl_named_individual
                )
                with LOADING:  # the quadstore is right already, so only the object is to change
                    individual.is_a = [kind for kind in kinds if hasattr(kind, "storid")] or [Thing]
        elif predicate == SAME_AS:
            for individual in individuals:
                for other in (individual, *individual.equivalent_to.indirect()):
                    other.__dict__["_equivalent_to"] = None
        elif (prop := world._entities.get(p)) is not None:
            inverse = getattr(prop, "inverse_property", None)
            names = [each.python_name for each in (prop, inverse) if each is not None]
            for individual in individuals:
                for name in names:
                    individual.__dict__.pop(name, None)
                    individual.__dict__.pop("INVERSE_" + name, None)
