"""An ontology that has been read: `LoadedOntology` for the steps that follow, and `Ontology` for the caller."""

from __future__ import annotations

import copy
import warnings
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

from owl_aic.contexts.ontology import reasoner
from owl_aic.contexts.ontology.bearing import Bearing, Interest
from owl_aic.contexts.ontology.context import OntologyContexts
from owl_aic.contexts.ontology.schema_facts import SchemaFacts
from owl_aic.contexts.ontology.split import Split, split
from owl_aic.language import Vocabulary, prepare_query
from owl_aic.language.sparql.reader import read_query
from owl_aic.loading.options import Options, read_alike, updated
from owl_aic.loading.sources import OntologySource
from owl_aic.model.errors import InconsistentError
from owl_aic.model.facts import A, Relation, Row, T
from owl_aic.model.limits import interruptions, progress, time_limit
from owl_aic.model.rules import Definition
from owl_aic.model.signature import Signature
from owl_aic.model.terms import LABEL, Term, is_literal, literal_parts
from owl_aic.owl.gaps import losses_in
from owl_aic.reports.term_names import TermNames

if TYPE_CHECKING:
    from rdflib import Graph
    from rdflib.query import Result


class LoadedOntology:
    """An ontology's triples, split into A and T, and what has been compiled from them so far.

    `definitions` give names to the class expressions of some rules. They are compiled along with the T-Box.
    """

    def __init__(self, source: OntologySource, options: Options, halves: Split | None = None) -> None:
        self.source, self.options = source, options
        if halves:
            self.split = halves
        self.definitions: tuple[Definition, ...] = ()
        self._interruptions = interruptions()

    @cached_property
    def split(self) -> Split:
        """A check against shapes alone does without it."""
        return split(self.source.triples, self.source.read_only)

    @cached_property
    def contexts(self) -> OntologyContexts:
        """A and T. They keep the compiled T-Box and the bounds, so each call that shares them is spared that work."""
        return OntologyContexts(self.split, self.definitions, self.options.reasoner, self.options.direct)

    def under(self, options: Options, definitions: Sequence[Definition] = ()) -> LoadedOntology:
        """The same ontology under other options, or with more definitions. It shares `contexts` if it can."""
        self._forget_if_interrupted()
        reasons_alike = (options.reasoner, options.direct) == (self.options.reasoner, self.options.direct)
        other = copy.copy(self)
        other.options = options
        if reasons_alike and set(definitions) <= set(self.definitions):
            other.contexts = self.contexts
        else:
            vars(other).pop("contexts", None)
            other.definitions = tuple(definitions)
        return other

    @cached_property
    def labels(self) -> Mapping[Term, Sequence[Term]]:
        """The `rdfs:label` literals of each entity that has any."""
        found = defaultdict(list)
        for triples in (self.source.triples, self.source.read_only):
            for subject, _, value in [triple for triple in triples if triple[1] == LABEL]:
                if is_literal(value):
                    found[subject].append(value)
        return dict(found)

    def vocabulary(self, operations: Mapping[str, tuple[int, int | None]]) -> Vocabulary:
        """The names that a rule may use, given the arities of the operations."""
        halves, prefixes = self.split, self.source.prefixes
        beside = SchemaFacts(halves)
        return Vocabulary(
            halves.signature,
            prefixes,
            lambda: self._by_label,
            halves.spellings.pick,
            lambda: halves.schema,
            operations,
            schema_facts=cache(beside.of),
            has_facts=beside.has_facts,
        )

    def graph_vocabulary(self) -> Vocabulary:
        """For rules about the RDF graph alone, in which any name will do and each literal is itself."""
        return Vocabulary(Signature(), self.source.prefixes, lambda: self._by_label, str, tuple, {})

    def prepare(self, relations: Collection[Relation]) -> None:
        """Work out the input's beliefs in these relations. Raises InconsistentError if T has none."""
        self._forget_if_interrupted()
        if believed := [relation for relation in relations if relation.context == T]:
            if not self.contexts.consistent:
                raise InconsistentError("the ontology is inconsistent, so it has no entailments; check() shows why")
            self.contexts.prepare(believed)
            self._warn_of_gaps(frozenset(relation.name for relation in believed))

    def _warn_of_gaps(self, names: frozenset[Term]) -> None:
        """A graph or a query has no status in which to say that it may lack something."""
        losses = losses_in([*self.source.warnings, *self.split.warnings, *self.contexts.reasoner.warnings()])
        bearing = Bearing(self.split, self.contexts.tbox.definitions, losses, Interest(believed=names))
        for loss in losses:
            if bearing.reason(loss):
                warnings.warn(f"the entailments may be incomplete: {loss.text}", stacklevel=2)

    def graph(self, context: str) -> Graph:
        """The beliefs of A or T, worked out as they are read."""
        from owl_aic.loading.graphs import belief_graph

        def fetch(relations: Sequence[Relation]) -> dict[Relation, Collection[Row]]:
            with time_limit(self.options.timeout):
                self.prepare(relations)
                return {relation: self.contexts.rows(relation) for relation in relations}

        relations = list(self.contexts.relations(context))
        return belief_graph(context, relations, fetch, self.split.spellings.pick, self.source.prefixes)

    def _forget_if_interrupted(self) -> None:
        """Ctrl-C or the time limit may have left what was compiled half made."""
        if self._interruptions != interruptions():
            self._interruptions = interruptions()
            vars(self).pop("contexts", None)

    @cached_property
    def _by_label(self) -> Mapping[str, Collection[Term]]:
        found = defaultdict(set)
        for entity, labels in self.labels.items():
            for label in labels:
                found[literal_parts(label).text].add(entity)
        return dict(found)


class Ontology:
    """An ontology as it was when `load` read it. An operation gets one as its first argument.

    Pass it to `check` or `repair` in place of a path, and the file is neither read nor compiled again.

    Example:
        >>> pets = owl_aic.load("ontologies/pets.ttl")
        >>> len(pets.asserted) < len(pets.entailed)
        True
    """

    def __init__(self, loaded: LoadedOntology) -> None:
        self._loaded = loaded

    def __repr__(self) -> str:
        facts = sum(map(len, self._loaded.split.facts.values()))
        return f"<Ontology {self._loaded.source.path or 'in memory'}: {facts:,} facts>"

    @cached_property
    def asserted(self) -> Graph:
        """The A-Box, as a read-only rdflib graph."""
        return self._loaded.graph(A)

    @cached_property
    def entailed(self) -> Graph:
        """What T believes about individuals, as a read-only rdflib graph. Reading it may start the reasoner."""
        return self._loaded.graph(T)

    def query(self, sparql: str) -> Result:
        """Run SPARQL. The default graph is `entailed`; `aic:asserted` is A, and `aic:schema` the T-Box's triples.

        Args:
            sparql: A SELECT, ASK or CONSTRUCT query. It may use the ontology's prefixes without declaring them.

        Returns:
            An rdflib result. A notebook shows it as a table, and it has `to_frame()`.

        Raises:
            RuleError: The query is malformed.
            InconsistentError: It reads entailments, and the ontology is inconsistent.
            UndecidedError: A limit was reached.

        Example:
            >>> pets = owl_aic.load("ontologies/pets.ttl")
            >>> sorted(row.pet.fragment for row in pets.query("SELECT ?pet { ?pet a :Pet }"))
            ['kit', 'tom']
        """
        from owl_aic.loading.query_results import QueryResult

        loaded = self._loaded
        with time_limit(loaded.options.timeout):
            prepared = prepare_query(sparql, loaded.vocabulary({}))
            for message in prepared.warnings:
                warnings.warn(message, stacklevel=2)
            loaded = loaded.under(loaded.options, prepared.definitions)
            scanned = (relation for context in prepared.scans for relation in loaded.contexts.relations(context))
            loaded.prepare([*prepared.reads, *scanned])
            names = TermNames(loaded.source.prefixes, read_query(sparql).prefixes, lambda: loaded.labels)
            return QueryResult(prepared.run(loaded.contexts), names.labelled)


def already_loaded(source: object) -> LoadedOntology | None:
    """What has been read of a source, if it is an `Ontology`."""
    if isinstance(source, Ontology):
        return source._loaded
    return source if isinstance(source, LoadedOntology) else None


def options_for(source: object, given: Mapping[str, object], function: str) -> Options:
    """The options of a call. One that is not given is as the source was loaded with."""
    loaded = already_loaded(source)
    return updated(loaded.options if loaded else Options(), given, function)


def open_ontology(source: object, options: Options, *, may_reason: bool = True) -> LoadedOntology:
    """Read a source, unless it has been read in the same way."""
    if loaded := already_loaded(source):
        if read_alike(options, loaded.options):
            return loaded.under(options)
        source = loaded.source.given
    if may_reason:
        reasoner.start()  # Java warms up while the files are read
    progress("reading")
    with time_limit(options.timeout):
        read = OntologySource(source, options)
        return LoadedOntology(read, options, split(read.triples, read.read_only) if may_reason else None)
