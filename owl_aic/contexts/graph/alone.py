"""The graph as a system by itself: what shapes alone are checked against. It has no clashes and needs no reasoner."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain

from owl_aic.contexts.graph.beliefs import GraphBeliefs
from owl_aic.contexts.graph.theory import GraphTheory, Hierarchy, X, Y
from owl_aic.contexts.ontology.split import Split, check_fact
from owl_aic.logic.beliefs import Settled
from owl_aic.logic.bounds import Bounds
from owl_aic.logic.program import Implication, Wanted
from owl_aic.logic.support import Support
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import NO_CHANGE, A, Change, Fact, Relation, Row, as_fact, as_triple
from owl_aic.model.graph import GRAPH, View
from owl_aic.model.limits import progress
from owl_aic.model.results import ClashList
from owl_aic.model.rules import Atom, Beliefs, Step, Update
from owl_aic.model.terms import SAME_AS, TYPE, Term, Triple, is_literal

Facts = Mapping[Relation, Set[Row]]


class GraphAlone:
    """Here A has a fact for each triple, just as it is spelt. Those of the T-Box and of `read_only` cannot be removed.

    Only a repair has to know which those are, so `split` is not called before one asks.
    """

    stated_contexts = frozenset({A, GRAPH})

    def __init__(
        self,
        triples: Sequence[Triple],
        read_only: Sequence[Triple],
        split: Callable[[], Split],
        views: Sequence[View],
        *,
        direct: bool = False,
    ) -> None:
        self.facts = _facts(chain(triples, read_only))
        self._read_only, self._split = set(read_only), split
        self._foreign_blanks = {term for triple in read_only for term in triple[::2] if term[0] == "_"}
        self._theory = GraphTheory(_Stated(Hierarchy(chain(triples, read_only))), views)
        self._direct = direct
        self._support: Support | None = None
        self._wanted: set[Relation] = set()

    def stated(self, change: Change) -> Beliefs:
        if change == NO_CHANGE and not self._direct:
            return self
        return GraphBeliefs(self._theory, _Changed(self.facts, change), self._wanted)

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        return [self.stated(change)]

    def rows(self, relation: Relation) -> Collection[Row]:
        """What the input holds."""
        support = self.support([Wanted.whole(relation)]) if relation.context == GRAPH else None
        return Settled(support).always(relation) if support else self.facts.get(relation, set())

    def relations(self, context: str) -> Iterable[Relation]:
        return self._theory.relations(context, self.facts)

    def clashes(self) -> ClashList:
        return ClashList([])

    def support(self, wanted: Iterable[Wanted]) -> Support | None:
        wanted = set(wanted)
        self._wanted.update(use.atom.relation for use in wanted if use.atom.relation.context == GRAPH)
        if self._direct:
            return None
        progress("deriving facts")
        support, self._support = self._support, None  # an interruption leaves the bounds half made
        support = support or Support(Bounds(self._theory, self.facts))
        support.bounds.budget.renew()
        support.require(wanted)
        self._support = support
        return support

    def holds(self, fact: Fact) -> bool:
        return fact[1] in self.facts.get(fact[0], ())

    def removable(self, fact: Fact) -> bool:
        subject, predicate, value = triple = as_triple(fact)
        relation, row = as_fact((subject, predicate, self._split().spellings.pick(value)))
        return triple not in self._read_only and row in self._split().facts.get(relation, ())

    def merges_names(self, fact: Fact) -> bool:
        return fact[0].name == SAME_AS

    def mentions(self, term: Term) -> bool:
        return is_literal(term) or term in self._split().signature.individuals

    def effect(self, step: Step) -> Change | None:
        assert isinstance(step, Update), "rules that call operations are run on the ontology"
        triple = as_triple(step.atom)
        facts = frozenset([exact_fact(triple)])
        if not step.adds:
            return Change(remove=facts)
        split = self._split()
        is_new = not self.holds(exact_fact(triple))
        if is_new and (check_fact(split.tbox, split.signature, triple) or self._foreign_blanks.intersection(triple)):
            return None
        return Change(add=facts)


def exact_fact(triple: Triple) -> Fact:
    """As `as_fact`, but a `sameAs` stays the way round that it is."""
    subject, predicate, value = triple
    return (Relation(A, value, 1), (subject,)) if predicate == TYPE else (Relation(A, predicate, 2), (subject, value))


def _facts(triples: Iterable[Triple]) -> dict[Relation, set[Row]]:
    pairs: dict[Term, set[Row]] = defaultdict(set)
    for subject, predicate, value in triples:
        pairs[predicate].add((subject, value))
    members: dict[Term, set[Row]] = defaultdict(set)
    for subject, name in pairs.pop(TYPE, ()):
        members[name].add((subject,))
    facts = {Relation(A, name, 1): rows for name, rows in members.items()}
    return facts | {Relation(A, name, 2): rows for name, rows in pairs.items()}


class _Stated:
    """The graph has just the facts of A."""

    given: Iterable[Fact] = ()

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy

    def relations(self, stored: Collection[Relation]) -> Collection[Relation]:
        return {relation._replace(context=GRAPH) for relation in stored if relation.context == A}

    def implications(self, relation: Relation) -> Iterator[Implication]:
        args = (X, Y)[: relation.arity]
        yield Implication(Atom(relation, args), (Atom(relation._replace(context=A), args),))


class _Changed:
    """The facts of A after a change."""

    def __init__(self, facts: Facts, change: Change) -> None:
        self._facts, self._added, self._removed = facts, by_relation(change.add), by_relation(change.remove)

    def rows(self, relation: Relation) -> Collection[Row]:
        return {*self._facts.get(relation, ()), *self._added.get(relation, ())} - self._removed.get(relation, set())

    def relations(self, context: str) -> Iterable[Relation]:
        return {*self._facts, *self._added}
