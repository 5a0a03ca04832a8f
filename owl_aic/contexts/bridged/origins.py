"""What is behind the facts that bridges bring into a member, for explanations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from owl_aic.contexts.bridged.bridges import DOMAINS, Bridge
from owl_aic.contexts.bridged.system import BridgedSystem
from owl_aic.contexts.member import Member
from owl_aic.logic.bodies import Matcher, substitution, valuation_of
from owl_aic.model.facts import NO_CHANGE, Fact
from owl_aic.model.rules import Atom, Beliefs

Causes = dict[Fact, tuple[Fact, ...]]
"""Facts that are brought in, each with the positive atoms of a bridge that does so."""


class Origins:
    """For one equilibrium of the input. With none, only the bridges that read stored facts and views are followed."""

    def __init__(self, system: BridgedSystem, member: Member, equilibrium: Beliefs | None) -> None:
        self._holds = system.holds
        self._by_fact: dict[Fact | None, list[tuple[Fact, tuple[Fact, ...]]]] = defaultdict(list)
        beliefs = equilibrium or system.stated(NO_CHANGE)
        for bridge in system.bridges:
            reads = (relation for relation in bridge.reads if relation.context != DOMAINS)
            stated = not bridge.scans and all(system.owners[each.context].sources(each) is not None for each in reads)
            if bridge.target is member and bridge.adds and (equilibrium or stated):
                self._follow(bridge, bridge.adds, beliefs)

    def _follow(self, bridge: Bridge, head: Atom, beliefs: Beliefs) -> None:
        """File each fact that the bridge brings in under the first stored fact among its causes."""
        matcher = Matcher(bridge.body, (), valuation_of(beliefs, [bridge.body]))
        atoms = [atom for atom in bridge.body if isinstance(atom, Atom) and atom.relation.context != DOMAINS]
        makers = [(atom.relation, substitution(matcher.variables, atom.args)) for atom in atoms]
        head_of = substitution(matcher.variables, head.args)
        for values in sorted(filter(matcher.formula, matcher.candidates())):
            row = head_of(values)
            if bridge.admits(*row):
                causes = tuple((relation, row_of(values)) for relation, row_of in makers)
                first_stored = next(filter(self._holds, causes), None)
                self._by_fact[first_stored].append(((head.relation, row), causes))

    def within(self, facts: Collection[Fact]) -> Causes:
        """What is brought in with no other stored facts than these."""
        given, found = set(facts), Causes()
        for key in (*sorted(given), None):
            for fact, causes in self._by_fact.get(key, ()):
                if all(cause in given or not self._holds(cause) for cause in causes):
                    found.setdefault(fact, causes)
        return found

    @property
    def facts(self) -> set[Fact]:
        """The stored facts that bridges read."""
        return {c for entries in self._by_fact.values() for _, causes in entries for c in filter(self._holds, causes)}
