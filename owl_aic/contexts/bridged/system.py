"""Members and bridges as the `System` that the search needs."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from owl_aic.contexts.bridged.bridges import ALL_CONSTANTS, DOMAINS, Bridge, by_member, context_of
from owl_aic.contexts.bridged.cycles import Joined
from owl_aic.contexts.bridged.equilibria import Equilibria
from owl_aic.contexts.bridged.theory import SystemTheory, is_datalog
from owl_aic.contexts.bridged.usage import Usage, steps_of
from owl_aic.contexts.member import Lookup, Member
from owl_aic.contexts.values import Pick
from owl_aic.logic.beliefs import Settled, StateBeliefs
from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.bounds import Bounds
from owl_aic.logic.clashes import find_clashes
from owl_aic.logic.minimal import minimal_sets
from owl_aic.logic.program import Implication, TooLargeError, Wanted
from owl_aic.logic.support import Support
from owl_aic.model.facts import NO_CHANGE, Change, Fact, Relation, Row
from owl_aic.model.limits import progress
from owl_aic.model.results import ClashList
from owl_aic.model.rules import Atom, Beliefs, Filter, Query, Rule, Step, args_of, walk
from owl_aic.model.terms import SAME_AS, Term, is_literal, is_variable


class BridgedSystem:
    """With `direct`, no theory is made: the equilibria of each state are worked out from the definition."""

    def __init__(
        self,
        members: Sequence[Member],
        bridges: Sequence[Bridge],
        rules: Sequence[Rule],
        domains: Mapping[Relation, Collection[Row]],
        pick: Pick,
        direct: bool,
        varying: Collection[Relation] = (),
    ) -> None:
        self.members, self.bridges = members, bridges
        self.owners = {context: member for member in members for context in member.contexts}
        self._rules, self.domains, self.pick, self._direct = rules, domains, pick, direct
        self._usage = Usage(self.owners, bridges, rules, varying)
        self.stated_contexts = self._usage.stated_contexts()
        self._equilibria = Equilibria(members, bridges, self._constants, domains)

    def variant(
        self, members: Mapping[Member, Member], rule: Rule | None = None, varying: Collection[Relation] = ()
    ) -> BridgedSystem:
        """The same bridges between other members. It has a theory only for a `rule`, good for any `varying` rows."""
        bridges = [Bridge(bridge.rule, members[bridge.target], self.pick) for bridge in self.bridges]
        ordered, rules = [members[member] for member in self.members], [rule] if rule else self._rules
        return BridgedSystem(ordered, bridges, rules, self.domains, self.pick, not rule, varying)

    def stated(self, change: Change) -> Beliefs:
        states = by_member(change, self.owners)
        return Joined({DOMAINS: Lookup.of(self.domains)}).joined(states, (m.stated(states[m]) for m in states))

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        return self._of_input if change == NO_CHANGE else self._equilibria.of(change)

    def clashes(self) -> ClashList:
        return self._clashes

    def support(self, wanted: Iterable[Wanted]) -> Support | None:
        """The bounds cover what the rules read from the start, so `wanted` is never more."""
        return self._support

    def holds(self, fact: Fact) -> bool:
        owner = self.owners.get(fact[0].context)  # explanations ask about the theory's own atoms too
        return owner is not None and fact[1] in owner.stored(fact[0])

    def removable(self, fact: Fact) -> bool:
        return self.owners[fact[0].context].removable(fact)

    def merges_names(self, fact: Fact) -> bool:
        return fact[0].name == SAME_AS

    def mentions(self, term: Term) -> bool:
        return is_literal(term) or term in self._mentioned

    def effect(self, step: Step) -> Change | None:
        return self.owners[context_of(step)].effect(step)

    @cached_property
    def _mentioned(self) -> set[Term]:
        return set(self._constants())

    def _constants(self) -> Iterator[Term]:
        for member in self.members:
            yield from member.constants()
        literals = [literal for rule in self._rules for literal in rule.literals()]
        literals += [literal for bridge in self.bridges for literal in walk(bridge.body)]
        written = [literal.args for literal in literals if isinstance(literal, Atom)]
        written += map(args_of, [*steps_of(self._rules), *(bridge.head for bridge in self.bridges)])
        yield from (self.pick(arg) for args in written for arg in args if not is_variable(arg))

    @cached_property
    def _of_input(self) -> Sequence[Beliefs]:
        progress("checking consistency")
        if not self._support:
            return self._equilibria.of(NO_CHANGE)
        return [StateBeliefs(Settled(self._support))] if self._support.is_consistent() else []

    @cached_property
    def _support(self) -> Support | None:
        if self._direct or not is_datalog(self.members, self.bridges, self._usage):
            return None
        with suppress(TooLargeError):
            if bounds := self._bounds():
                support = Support(bounds)
                # The actions of a clash could change a relation that the theory takes for frozen.
                if self._core is self or support.is_consistent():
                    return support
        return None

    def _bounds(self) -> Bounds | None:
        usage, frozen = self._usage, self.stated(NO_CHANGE)
        stored = {r for r in usage.read | usage.updated if usage.is_stored(r)}
        stored.update(relation for member in self.members for relation in member.premises(()))
        facts = {relation: self.owners[relation.context].stored(relation) for relation in stored}
        views = [r for r in usage.read - stored if self.owners[r.context].sources(r) is not None]
        given = [(relation, row) for relation in (*views, *self.domains) for row in frozen.rows(relation)]
        rules: list[Implication] = []
        ontology = None
        for member in self.members:
            horn = member.horn(usage.growing)
            if horn is None:
                return None
            given += horn.given
            rules += horn.implications
            ontology = ontology or horn.ontology
        progress("deriving facts")
        bounds = Bounds(SystemTheory(given, rules, self.bridges, frozen, ontology), facts)
        queries = [literal for rule in self._rules for literal in rule.literals() if isinstance(literal, Query)]
        scanned = {relation for query in queries for context in query.scans for relation in bounds.relations(context)}
        bounds.require([*(use for rule in self._rules for use in wanted_by(rule)), *map(Wanted.whole, scanned)])
        return bounds

    @cached_property
    def _clashes(self) -> ClashList:
        if self._of_input:
            return ClashList([])
        if self._core is not self:
            # Elsewhere, no set of facts is to blame: more facts may as well bring an equilibrium back.
            return self._core.clashes() if self._core.clashes().listed else ClashList([frozenset()])
        if support := self._support:
            with suppress(TooLargeError):
                return find_clashes(support)
        bridged = {relation for bridge in self.bridges for relation in bridge.reads}
        bridged |= {bridge.adds.relation for bridge in self.bridges if bridge.adds}
        relations = {relation for member in self.members for relation in member.premises(bridged)}
        facts = frozenset((r, row) for r in relations for row in self.owners[r.context].stored(r))
        clashes = minimal_sets(facts, lambda some: not self._equilibria.of(Change(remove=facts.difference(some))))
        return ClashList(clashes)

    @cached_property
    def _core(self) -> BridgedSystem:
        """The part in which more facts never undo a contradiction. Its clashes are clashes of the whole."""
        shrunk = {bridge.target for bridge in self.bridges if not bridge.adds}
        members = [member for member in self.members if member.monotone and member not in shrunk]

        def grows(relation: Relation) -> bool:
            if relation.context == DOMAINS:
                return relation != ALL_CONSTANTS
            owner = self.owners[relation.context]
            return owner in members and owner.sources(relation) in (None, [relation])

        bridges = [
            bridge
            for bridge in self.bridges
            if bridge.target in members
            and all(isinstance(literal, Atom | Filter) for literal in bridge.body)
            and all(map(grows, bridge.reads))
        ]
        views = [r for r in self._usage.read if self.owners[r.context] in members and not grows(r)]
        if not views and (members, bridges) == (list(self.members), list(self.bridges)):
            return self
        return BridgedSystem(members, bridges, (), self.domains, self.pick, self._direct)
