"""An ontology as a member of a larger system."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cache

from owl_aic.contexts.member import Between, Horn, Member, as_change
from owl_aic.contexts.ontology.context import OntologyContexts, WithOperations
from owl_aic.contexts.ontology.split import check_fact
from owl_aic.contexts.ontology.theory import OntologyTheory
from owl_aic.contexts.values import Pick, is_null
from owl_aic.model.facts import A, Change, Fact, Relation, Row, T, as_triple, oriented
from owl_aic.model.limits import progress
from owl_aic.model.rules import Atom, Beliefs, Call, Step, Update
from owl_aic.model.terms import Term

Respell = Callable[[Collection[Row]], Collection[Row]]


def _unqualified(relation: Relation) -> Relation:
    return relation._replace(context=relation.context[-1])


def _moved(facts: Iterable[Fact], context: str, pick: Pick) -> frozenset[Fact]:
    return frozenset((relation._replace(context=context), tuple(map(pick, row))) for relation, row in facts)


class _Beliefs:
    """What is bridged into T is believed there, but is no fact of A."""

    def __init__(self, asserted: Beliefs, entailed: Beliefs, respell: Respell) -> None:
        self._by_context, self._respell = {A: asserted, T: entailed}, respell

    def rows(self, relation: Relation) -> Collection[Row]:
        relation = _unqualified(relation)
        return self._respell(self._by_context[relation.context].rows(relation))

    def relations(self, context: str) -> Iterable[Relation]:
        return self._by_context[context].relations(context)


class OntologyMember(Member):
    """One of several has the contexts `name.A` and `name.T`, and gets `shared`, the spelling that they agree on."""

    monotone = True

    def __init__(self, name: str, own: OntologyContexts, managed: WithOperations, shared: Pick | None) -> None:
        super().__init__(name)
        self.contexts = self._a, _ = (f"{name}.{A}", f"{name}.{T}") if shared else (A, T)
        self._own, self._managed, self._shared = own, managed, shared
        self._pick = shared or own.split.spellings.pick
        self._stored = cache(lambda relation: self._respelled(own.split.facts.get(_unqualified(relation), ())))

    def belief_sets(self, change: Change) -> list[Beliefs]:
        found = self._own.equilibria(self.own_change(change))
        return [_Beliefs(self._asserted(change), beliefs, self._respelled) for beliefs in found]

    def constants(self) -> Iterable[Term]:
        split = self._own.split
        yield from split.signature.individuals
        yield from (self._pick(term) for rows in split.facts.values() for row in rows for term in row)

    def stored(self, relation: Relation) -> Collection[Row]:
        return self._stored(relation) if relation.context == self._a else ()

    def premises(self, bridged: Collection[Relation]) -> Iterable[Relation]:
        return (relation._replace(context=self._a) for relation in self._own.split.facts)

    def sources(self, relation: Relation) -> Collection[Relation] | None:
        return [relation] if relation.context == self._a else None

    def stated(self, change: Change) -> Beliefs:
        asserted = self._asserted(change)
        return _Beliefs(asserted, asserted, self._respelled)

    def between(self, least: Change, most: Change) -> Between:
        low, high = self.belief_sets(least), self.belief_sets(most)

        def bounds(relation: Relation) -> tuple[Collection[Row], Collection[Row] | None]:
            if relation.context == self._a:
                return self.stated(least).rows(relation), self.stated(most).rows(relation)
            if not low:  # nor has any state above it a belief set
                return (), ()
            return low[0].rows(relation), high[0].rows(relation) if high else None

        return bounds

    def horn(self, growing: Collection[Relation]) -> Horn | None:
        progress("compiling the T-Box")
        theory = OntologyTheory(self._own.split, self._own.reasoner, defined=())
        return None if theory.is_coarse else Horn((), (), theory)

    def effect(self, step: Step) -> Change | None:
        if any(map(is_null, step.args if isinstance(step, Call) else step.atom.args)):
            return None
        if isinstance(step, Update):
            step = Update(step.adds, Atom(_unqualified(step.atom.relation), step.atom.args))
        change = self._managed.effect(step)
        return change and Change(*(_moved(facts, self._a, self._pick) for facts in change))

    def flaw(self, atom: Atom) -> str | None:
        if any(map(is_null, atom.args)):
            return "an ontology has no NULL"
        return check_fact(self._own.tbox, self._own.split.signature, as_triple(atom))

    def imported(self, step: Step, state: Change) -> Change:
        return super().imported(step, state) if isinstance(step, Call) else as_change(step, oriented(step.atom)[1])

    def removable(self, fact: Fact) -> bool:
        return all(map(self._own.removable, self.own_change(Change(remove=frozenset([fact]))).remove))

    def own_change(self, change: Change) -> Change:
        """The change as the ontology on its own knows it."""
        add, remove = (_moved(facts, A, self._own.split.spellings.pick) for facts in change)
        return Change(add, remove - add)

    def _asserted(self, change: Change) -> Beliefs:
        added = frozenset(fact for fact in change.add if fact[0].context == self._a)
        return self._own.stated(self.own_change(change._replace(add=added)))

    def _respelled(self, rows: Collection[Row]) -> Collection[Row]:
        return {tuple(map(self._shared, row)) for row in rows} if self._shared else rows
