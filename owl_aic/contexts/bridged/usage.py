"""What a system's rules and bridges read and change, which decides how it can be searched."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from owl_aic.contexts.bridged.bridges import DOMAINS, Bridge, context_of
from owl_aic.contexts.member import Member
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Call, Query, Rule, Step, Update, relations_read


def steps_of(rules: Iterable[Rule]) -> list[Step]:
    return [step for rule in rules if not rule.warning for option in rule.head for step in option.steps]


def updated(rules: Iterable[Rule], adds: bool) -> set[Relation]:
    """The relations that the rules' heads add to, or else those that they delete from."""
    return {step.atom.relation for step in steps_of(rules) if isinstance(step, Update) and step.adds == adds}


class Usage:
    """`varying` are stored relations that may gain and lose rows though no rule says so."""

    def __init__(
        self,
        owners: Mapping[str, Member],
        bridges: Sequence[Bridge],
        rules: Sequence[Rule],
        varying: Collection[Relation],
    ) -> None:
        self._owners, self._bridges = owners, bridges
        literals = [literal for rule in rules for literal in rule.literals()]
        self._read_by_rules = relations_read(literals)
        self._scanned = {context for literal in literals if isinstance(literal, Query) for context in literal.scans}
        self.read = {r for r in self._read_by_rules.union(*(b.reads for b in bridges)) if r.context != DOMAINS}
        self.growing = updated(rules, adds=True).union(varying)
        self.updated = self.growing | updated(rules, adds=False)
        self._operated = {step.context for step in steps_of(rules) if isinstance(step, Call)}

    def is_stored(self, relation: Relation) -> bool:
        return self._sources(relation) == [relation]

    def is_read(self, relation: Relation) -> bool:
        return relation in self.read or relation.context in self._scanned

    def is_frozen(self, relation: Relation) -> bool:
        """Whether no rule and no bridge can alter it."""
        if relation.context == DOMAINS:
            return bool(relation.name)
        sources = self._sources(relation)
        return sources is not None and not any(
            source in self.updated or source.context in self._operated or self._is_fed(source) for source in sources
        )

    def stated_contexts(self) -> frozenset[str]:
        """The contexts of which the rules read only what stands whether or not there is an equilibrium."""
        unstated = {relation.context for relation in self._read_by_rules if not self._is_stated(relation)}
        fed = {context_of(bridge.head) for bridge in self._bridges}
        unstated |= {c for c in self._scanned if c in fed or not self.is_stored(Relation(c, "", 1))}
        return frozenset(self._owners.keys() - unstated)

    def _is_stated(self, relation: Relation) -> bool:
        sources = self._sources(relation)
        if sources is None or any(map(self._is_fed, sources)):
            return False
        # SQLite cannot work out a view of tables that break a unique key.
        return self.is_stored(relation) or self.growing.isdisjoint(sources)

    def _is_fed(self, relation: Relation) -> bool:
        return any(bridge.feeds(relation) for bridge in self._bridges)

    def _sources(self, relation: Relation) -> Collection[Relation] | None:
        return self._owners[relation.context].sources(relation)
