"""An ontology as a multi-context system of two contexts."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from functools import cached_property
from typing import TypeVar

from owl_aic.contexts.ontology.beliefs import ReasonedBeliefs
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.split import Split, check_fact
from owl_aic.contexts.ontology.theory import OntologyTheory
from owl_aic.logic.beliefs import Settled
from owl_aic.logic.bounds import Bounds
from owl_aic.logic.clashes import find_clashes
from owl_aic.logic.minimal import minimal_sets
from owl_aic.logic.program import Theory, TooLargeError, Wanted
from owl_aic.logic.support import Support
from owl_aic.model.errors import OperationError
from owl_aic.model.facts import NO_CHANGE, A, Change, Fact, Relation, Row, as_fact, as_triple
from owl_aic.model.limits import progress
from owl_aic.model.results import ClashList
from owl_aic.model.rules import Beliefs, Call, Definition, Step
from owl_aic.model.terms import SAME_AS, Term, Triple, is_blank, is_literal

Operation = Callable[[Row], tuple[Collection[Triple], Collection[Triple]]]
"""From arguments to the triples to add and those to remove."""

_Result = TypeVar("_Result")


class OntologyContexts:
    """With `direct`, there are no bounds: the reasoner gets every question, on the whole of each state."""

    stated_contexts = frozenset({A})

    def __init__(self, split: Split, definitions: Sequence[Definition], reasoner: str, direct: bool) -> None:
        self.split = split
        self.tbox = split.tbox.with_definitions(definitions)
        self.reasoner = Reasoner(self.tbox, reasoner, direct=direct)
        self._input = ReasonedBeliefs(split, self.reasoner, NO_CHANGE)
        self._defined = frozenset(definition.name for definition in definitions)
        self._wanted: set[Wanted] = set()
        self._settled: Settled | None = None
        self._extend: Callable[[Theory], Theory] = lambda theory: theory

    def extended(self, extend: Callable[[Theory], Theory]) -> OntologyContexts:
        """The same contexts, with bounds of their own from a theory that also derives another context's atoms."""
        other = copy.copy(self)
        other._start_anew(extend)
        return other

    def _start_anew(self, extend: Callable[[Theory], Theory]) -> None:
        """Forget the theory and its bounds, which are made again when next needed."""
        self._wanted, self._settled, self._extend = set(), None, extend
        vars(self).pop("_theory", None)

    def stated(self, change: Change) -> Beliefs:
        return ReasonedBeliefs(self.split, self.reasoner, change)

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        if change == NO_CHANGE:
            return [self] if self.consistent else []
        beliefs = ReasonedBeliefs(self.split, self.reasoner, change)
        return [beliefs] if self.reasoner.consistent(beliefs.facts) else []

    def rows(self, relation: Relation) -> Collection[Row]:
        """What the input's contexts believe."""
        if relation.context != A:
            found = self._by_bounds([Wanted.whole(relation)], lambda settled: settled.always(relation))
            if found is not None:
                return found
        return self._input.rows(relation)

    def relations(self, context: str) -> Iterable[Relation]:
        return self._input.relations(context)

    def prepare(self, relations: Collection[Relation]) -> None:
        """Work out many relations of the input at once, which is faster than one by one."""
        if not self.support(map(Wanted.whole, relations)):
            self._input.fetch(relations)

    @cached_property
    def consistent(self) -> bool:
        progress("checking consistency")
        answer = self._by_bounds((), lambda settled: settled.support.is_consistent())
        return self.reasoner.consistent(self._input.facts) if answer is None else answer

    def clashes(self) -> ClashList:
        return self._clashes

    @cached_property
    def _clashes(self) -> ClashList:
        if self.consistent:
            return ClashList([])
        found = self._by_bounds((), lambda settled: find_clashes(settled.support))
        if found is None:
            facts = [(relation, row) for relation, rows in self.split.facts.items() for row in rows]
            found = ClashList(minimal_sets(facts, lambda some: not self.reasoner.consistent(list(some))))
        return found

    def support(self, wanted: Iterable[Wanted]) -> Support | None:
        return self._by_bounds(wanted, lambda settled: settled.support)

    def _by_bounds(self, wanted: Iterable[Wanted], work: Callable[[Settled], _Result]) -> _Result | None:
        """None if there are no bounds. Once they prove too large, coarser ones take over for good."""
        wanted = set(wanted)
        while self._theory:
            try:
                return work(self._covering(self._theory, wanted))
            except TooLargeError:
                self._theory, self._settled = self._theory.coarser(), None
        return None

    def _covering(self, theory: Theory, wanted: set[Wanted]) -> Settled:
        settled = self._settled or Settled(Support(Bounds(theory, self.split.facts)))
        settled.support.bounds.budget.renew()
        self._wanted |= wanted
        if not settled.support.bounds.covers(self._wanted):
            progress("deriving facts")
            self._settled = None  # an interruption leaves the bounds half made
            settled.support.require(self._wanted)
            self._settled = settled = Settled(settled.support)
        return settled

    @cached_property
    def _theory(self) -> Theory | None:
        if self.reasoner.direct:
            return None
        progress("compiling the T-Box")
        return self._extend(OntologyTheory(self.split, self.reasoner, self._defined))

    def holds(self, fact: Fact) -> bool:
        return fact[1] in self.split.facts.get(fact[0], ())

    def removable(self, fact: Fact) -> bool:
        return fact not in self.split.fixed

    def merges_names(self, fact: Fact) -> bool:
        return fact[0].name == SAME_AS

    def mentions(self, term: Term) -> bool:
        return is_literal(term) or term in self.split.signature.individuals


class WithOperations:
    """The two contexts with their management function: `add`, `del` and the user's operations.

    No fact can be added about `foreign_blanks`, the blank nodes of read-only files: another file cannot name them.
    """

    def __init__(
        self, contexts: OntologyContexts, operations: Mapping[str, Operation], foreign_blanks: Set[Term] = frozenset()
    ) -> None:
        self._foreign_blanks = foreign_blanks
        self._split, self._tbox, self._operations = contexts.split, contexts.tbox, operations
        self.spelled: dict[Fact, Triple] = {}  # added facts whose literal a rule or an operation spells its own way
        self.stated_contexts = contexts.stated_contexts
        self.stated, self.equilibria = contexts.stated, contexts.equilibria
        self.clashes, self.support = contexts.clashes, contexts.support
        self.holds, self.removable, self.mentions = contexts.holds, contexts.removable, contexts.mentions
        self.merges_names = contexts.merges_names

    def effect(self, step: Step) -> Change | None:
        change = self._effect(step)
        added = (term for fact in change.add if not self.holds(fact) for term in fact[1]) if change else ()
        return change if not self._foreign_blanks or self._foreign_blanks.isdisjoint(added) else None

    def _effect(self, step: Step) -> Change | None:
        if isinstance(step, Call):
            add, remove = self._operations[step.operation](step.args)
            for triple in (*add, *remove):
                flaw = None if self.holds(self._fact(triple)) else self._flaw(triple)
                if flaw:
                    call = f"{step.operation}({', '.join(step.args)})"
                    raise OperationError(f"{call} returned {' '.join(triple)}, which is not an A-Box fact: {flaw}")
            add = self._with_fixed_labels(step, add)
            return Change(frozenset(map(self._added, add)), frozenset(map(self._fact, remove)))
        triple = as_triple(step.atom)
        if not step.adds:
            return Change(remove=frozenset([self._fact(triple)]))
        return None if self._flaw(triple) else Change(add=frozenset([self._added(triple)]))

    def _with_fixed_labels(self, call: Call, add: Collection[Triple]) -> list[Triple]:
        """rdflib labels a new blank node at random, and the same input must give the same repair."""
        blanks = dict.fromkeys(term for triple in add for term in triple[::2] if is_blank(term))
        invented = [term for term in blanks if not self.mentions(term) and term not in call.args]
        stem = hashlib.sha256(repr(call).encode()).hexdigest()[:12] if invented else ""
        labels = {term: f"_:new{stem}n{number}" for number, term in enumerate(invented)}
        return [(labels.get(s, s), p, labels.get(o, o)) for s, p, o in add]

    def _flaw(self, triple: Triple) -> str | None:
        return check_fact(self._tbox, self._split.signature, triple)

    def _fact(self, triple: Triple) -> Fact:
        return as_fact((triple[0], triple[1], self._split.spellings.pick(triple[2])))

    def _added(self, triple: Triple) -> Fact:
        fact = self._fact(triple)
        if is_literal(triple[2]) and fact[1][1] != triple[2]:
            self.spelled[fact] = min(triple, self.spelled.get(fact, triple))
        return fact
