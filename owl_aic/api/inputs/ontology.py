"""A loaded ontology."""

from __future__ import annotations

import copy
import warnings
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

from owl_aic.api.inputs.sources import Source
from owl_aic.api.options import LoadOptions, Options
from owl_aic.contexts.ontology import reasoner
from owl_aic.contexts.ontology.context import OntologyContexts
from owl_aic.contexts.ontology.split import split
from owl_aic.language import Vocabulary, prepare_query
from owl_aic.model.errors import InconsistentError
from owl_aic.model.facts import A, Relation, Row, T
from owl_aic.model.limits import progress, time_limit
from owl_aic.model.rules import Definition
from owl_aic.model.terms import LABEL, Term, is_literal, literal_parts

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result


class Ontology:
    """An ontology as it was when `load` read it."""

    def __init__(self, source: Source, options: Options) -> None:
        self._source, self._options = source, options
        self._split = split(source.triples, source.read_only)
        self._definitions: tuple[Definition, ...] = ()

    def __repr__(self) -> str:
        facts = sum(map(len, self._split.facts.values()))
        return f"<Ontology {self._source.path or 'in memory'}: {facts:,} facts>"

    @cached_property
    def asserted(self) -> Graph:
        """The A-Box, as a read-only graph."""
        return self._graph(A)

    @cached_property
    def entailed(self) -> Graph:
        """What T believes about individuals, as a read-only graph. Reading it may start the reasoner."""
        return self._graph(T)

    def query(self, sparql: str) -> Result:
        """Run SPARQL. The default graph is `entailed`; `aic:asserted` is A, and `aic:schema` the T-Box's triples."""
        from owl_aic.api.inputs.graphs import as_result

        with time_limit(self._options.timeout):
            prepared = prepare_query(sparql, self._vocabulary({}))
            for message in prepared.warnings:
                warnings.warn(message, stacklevel=2)
            view = self._with(self._options, prepared.definitions)
            scanned = (relation for context in prepared.scans for relation in view._contexts.relations(context))
            view._prepare([*prepared.reads, *scanned])
            return as_result(prepared.run(view._contexts))

    @cached_property
    def _contexts(self) -> OntologyContexts:
        return OntologyContexts(self._split, self._definitions, self._options.reasoner, self._options.direct)

    def _with(self, options: Options, definitions: Sequence[Definition]) -> Ontology:
        """The same ontology under other options, or with names for class expressions. It shares what it can."""
        reasons_alike = (options.reasoner, options.direct) == (self._options.reasoner, self._options.direct)
        other = copy.copy(self)
        other._options = options
        for name in ("asserted", "entailed", "_contexts"):
            vars(other).pop(name, None)
        if reasons_alike and set(definitions) <= set(self._definitions):
            other._contexts = self._contexts
        else:
            other._definitions = tuple(definitions)
        return other

    @cached_property
    def _labels(self) -> Mapping[str, Collection[Term]]:
        labels = defaultdict(set)
        for triples in (self._source.triples, self._source.read_only):
            for subject, predicate, value in triples:
                if predicate == LABEL and is_literal(value):
                    labels[literal_parts(value).text].add(subject)
        return dict(labels)

    def _vocabulary(self, operations: Mapping[str, tuple[int, int | None]]) -> Vocabulary:
        parts = self._split
        return Vocabulary(
            parts.signature,
            self._source.prefixes,
            lambda: self._labels,
            parts.spellings.pick,
            lambda: parts.schema,
            operations,
        )

    def _graph(self, context: str) -> Graph:
        from owl_aic.api.inputs.graphs import belief_graph

        def fetch(relations: Sequence[Relation]) -> dict[Relation, Collection[Row]]:
            with time_limit(self._options.timeout):
                self._prepare(relations)
                return {relation: self._contexts.rows(relation) for relation in relations}

        relations = list(self._contexts.relations(context))
        return belief_graph(context, relations, fetch, self._split.spellings.pick, self._source.prefixes)

    def _prepare(self, relations: Collection[Relation]) -> None:
        if believed := [relation for relation in relations if relation.context == T]:
            if not self._contexts.consistent:
                raise InconsistentError("the ontology is inconsistent, so it has no entailments; check() shows why")
            self._contexts.prepare(believed)


def load(source: object, **options: Unpack[LoadOptions]) -> Ontology:
    """Read an ontology from a path, an `rdflib.Graph`, or an owlready2 ontology or world."""
    return opened(source, options_for(source, options, LoadOptions))


def options_for(source: object, given: LoadOptions, allowed: type[LoadOptions]) -> Options:
    """An option that is not given is the one that the source was loaded with."""
    return (source._options if isinstance(source, Ontology) else Options()).updated(given, allowed)


def opened(source: object, options: Options) -> Ontology:
    if isinstance(source, Ontology):
        if options.reads_like(source._options):
            return source._with(options, ())
        source = source._source.given
    reasoner.start()  # Java warms up while the files are read
    progress("reading")
    with time_limit(options.timeout):
        return Ontology(Source(source, options), options)
