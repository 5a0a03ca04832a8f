"""HermiT, driven at its tableau.

Its OWL API face compiles the T-Box again whenever the facts change, and misses types that follow by cases.
The tableau takes facts with each test, and leaves a model to read.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache

from owl_aic.contexts.ontology.reasoner.backend import Edge, Element
from owl_aic.contexts.ontology.reasoner.jvm import Java, java
from owl_aic.contexts.ontology.reasoner.literals import Literals, Typed
from owl_aic.contexts.ontology.reasoner.syntax import CopyWriter, ShortIris
from owl_aic.model.facts import Fact
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, Term, is_literal
from owl_aic.owl.tree import Node
from owl_aic.owl.vocabulary import CLASS, DATA, INDIVIDUAL, OBJECT

_CACHED = 1 << 16


def hermit(name: str) -> Java:
    return java("org.semanticweb.HermiT." + name)


def compile_ontology(ontology: Java) -> Java:
    return hermit("structural.OWLClausification")(hermit("Configuration")()).preprocessAndClausify(ontology, None)[1]


def constant(typed: Typed) -> Java:
    return hermit("model.Constant").create(typed[0], typed[1][1:-1])


def _java_set(items: Iterable[Java]) -> Java:
    result = java("java.util.LinkedHashSet")()
    add = result.add
    for item in items:
        add(item)
    return result


class Hermit:
    def __init__(self, axioms: Sequence[Node], literals: Literals) -> None:
        self._names, self._literals = ShortIris(), literals
        compiled = compile_ontology(CopyWriter(self._names, literals).ontology(axioms))
        checker = "PairWise" if compiled.hasInverseRoles() else "Single"
        # No cache of blocking signatures: a model must show which element stands in for which.
        blocking = hermit("blocking.AnywhereBlocking")(hermit(f"blocking.{checker}DirectBlockingChecker")(), None)
        strategy = hermit("existentials.CreationOrderStrategy")(blocking)
        never = hermit("tableau.InterruptFlag")(-1)
        self.tableau = hermit("tableau.Tableau")(
            never, None, strategy, True, compiled, None, java("java.util.HashMap")()
        )
        self._guarded = any(axiom[0] in ("HasKey", "DLSafeRule") for axiom in axioms)
        self.term = lru_cache(_CACHED)(self._term)
        self.predicate = cache(self._predicate)
        self.atom = lru_cache(_CACHED)(self._atom)
        self.retrieval = cache(self._retrieval)

    def load(self, facts: Sequence[Fact]) -> _LoadedInHermit:
        return _LoadedInHermit(self, facts)

    def guards(self, facts: Iterable[Fact]) -> list[Java]:
        """The marks without which keys and SWRL rules pass over the individuals of these facts."""
        if not self._guarded:
            return []
        named, create = hermit("model.AtomicConcept").INTERNAL_NAMED, hermit("model.Atom").create
        individuals = dict.fromkeys(term for _, row in facts for term in row if not is_literal(term))
        return [create(named, self.term(individual)) for individual in individuals]

    def _term(self, term: Term) -> Java:
        if is_literal(term):
            return constant(self._literals.typed(term))
        return hermit("model.Individual").create(self._names.iri(INDIVIDUAL, term))

    def _predicate(self, kind: str, name: Term) -> Java:
        if kind == OBJECT and name in (SAME_AS, DIFFERENT_FROM):
            return hermit("model.Equality" if name == SAME_AS else "model.Inequality").INSTANCE
        return hermit("model.AtomicConcept" if kind == CLASS else "model.AtomicRole").create(
            self._names.iri(kind, name)
        )

    def _atom(self, fact: Fact) -> Java:
        relation, row = fact
        kind = CLASS if relation.arity == 1 else DATA if is_literal(row[1]) else OBJECT
        return hermit("model.Atom").create(self.predicate(kind, relation.name), *map(self.term, row))

    def _retrieval(self, *bound: bool) -> Java:
        table = self.tableau.getExtensionManager().getExtensionTable(len(bound))
        return table.createRetrieval(list(bound), hermit("tableau.ExtensionTable$View").TOTAL)


class _LoadedInHermit:
    def __init__(self, backend: Hermit, facts: Sequence[Fact]) -> None:
        self._backend = backend
        self._atoms = _java_set([*map(backend.atom, facts), *backend.guards(facts)])

    def satisfiable(self, asserted: Sequence[Fact] = (), denied: Sequence[Fact] = ()) -> bool:
        return self._run(asserted, denied, java("java.util.HashMap")())

    def model(self) -> _HermitModel | None:
        nodes = java("java.util.HashMap")()
        return _HermitModel(self._backend, nodes) if self._run((), (), nodes) else None

    def _run(self, asserted: Sequence[Fact], denied: Sequence[Fact], nodes: Java) -> bool:
        backend, positive = self._backend, self._atoms
        if extra := [*map(backend.atom, asserted), *backend.guards([*asserted, *denied])]:
            positive = java("java.util.LinkedHashSet")(positive)
            positive.addAll(_java_set(extra))
        negative = _java_set(map(backend.atom, denied)) if denied else None
        return bool(backend.tableau.isSatisfiable(True, False, positive, negative, None, None, nodes, None, None))


class _HermitModel:
    def __init__(self, backend: Hermit, nodes: Java) -> None:
        self._backend, self._nodes = backend, nodes

    def element(self, individual: Term) -> tuple[Element, bool]:
        node = self._nodes.get(self._backend.term(individual))
        if node is None:  # nothing that was loaded mentions it
            return individual, True
        if not node.isMerged():
            return node.getNodeID(), True
        return node.getCanonicalNode().getNodeID(), bool(node.getCanonicalNodeDependencySet().isEmpty())

    def members(self, name: Term) -> Iterator[tuple[Element, bool]]:
        for row, sure in self._tuples(self._backend.predicate(CLASS, name), None):
            yield row[1].getNodeID(), sure

    def edges(self, name: Term) -> Iterator[Edge]:
        for row, sure in self._tuples(self._backend.predicate(OBJECT, name), None, None):
            yield Edge(row[1].getNodeID(), row[2].getNodeID(), sure)

    def values(self, name: Term) -> Iterator[tuple[Element, Typed | None, bool]]:
        for row, sure in self._tuples(self._backend.predicate(DATA, name), None, None):
            options, certain = self._enumerated.get(row[2].getNodeID(), ([None], False))
            for option in options:
                yield row[1].getNodeID(), option, sure and certain and len(options) == 1

    def stand_ins(self) -> dict[Element, Element]:
        found: dict[Element, Element] = {}
        node = self._backend.tableau.getFirstTableauNode()
        while node is not None:
            if node.isActive() and node.isDirectlyBlocked():
                found[node.getNodeID()] = node.getBlocker().getNodeID()
            node = node.getNextTableauNode()
        return found

    @cached_property
    def _enumerated(self) -> dict[Element, tuple[Sequence[Typed | None], bool]]:
        """For each data value that must be one of some literals, the fewest such, and whether it surely must."""
        found: dict[Element, tuple[Sequence[Typed | None], bool]] = {}
        enumeration = hermit("model.ConstantEnumeration")
        for row, sure in self._tuples(None, None):
            values = row[0]
            if isinstance(values, enumeration):
                constants = map(values.getConstant, range(values.getNumberOfConstants()))
                options = [(c.getLexicalForm(), f"<{c.getDatatypeURI()}>") for c in constants]
                node = row[1].getNodeID()
                if node not in found or (len(options), not sure) < (len(found[node][0]), not found[node][1]):
                    found[node] = options, sure
        return found

    def _tuples(self, *pattern: Java) -> Iterator[tuple[Java, bool]]:
        retrieval = self._backend.retrieval(*(part is not None for part in pattern))
        retrieval.getBindingsBuffer()[0] = pattern[0]
        row = retrieval.getTupleBuffer()
        retrieval.open()
        after_last, dependencies, advance = retrieval.afterLast, retrieval.getDependencySet, retrieval.next
        while not after_last():
            yield row, bool(dependencies().isEmpty())
            advance()
