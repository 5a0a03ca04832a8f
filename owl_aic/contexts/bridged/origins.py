"""What is behind the facts that bridges bring into a member, for explanations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection

from owl_aic.contexts.bridged.bridges import DOMAINS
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
            stated = all(r.context == DOMAINS or system.owners[r.context].sources(r) is not None for r in bridge.reads)
            if bridge.target is member and (head := bridge.adds) and (equilibrium or (stated and not bridge.scans)):
                matcher = Matcher(bridge.body, (), valuation_of(beliefs, [bridge.body]))
                atoms = [head, *(a for a in bridge.body if isinstance(a, Atom) and a.relation.context != DOMAINS)]
                makers = [(atom.relation, substitution(matcher.variables, atom.args)) for atom in atoms]
                for values in sorted(filter(matcher.formula, matcher.candidates())):
                    fact, *causes = ((relation, row_of(values)) for relation, row_of in makers)
                    if bridge.admits(*fact[1]):
                        stored = [cause for cause in causes if self._holds(cause)]
                        self._by_fact[stored[0] if stored else None].append((fact, tuple(causes)))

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
