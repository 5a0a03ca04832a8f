"""Splitting ground instances into parts that share no open fact, each a search space of its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from owl_aic.logic.beliefs import Settled, StateBeliefs
from owl_aic.logic.circuit import Circuit
from owl_aic.logic.clashes import holding
from owl_aic.logic.formulas import atoms_of
from owl_aic.logic.partition import Partition
from owl_aic.logic.support import Contradiction, Support
from owl_aic.model.facts import Change, Fact
from owl_aic.model.limits import check_time
from owl_aic.model.results import Action, Clash, Violation
from owl_aic.model.rules import Rule
from owl_aic.search.actions import cheaper
from owl_aic.search.grounding import Grounding
from owl_aic.search.instances import Instance, State, instances_in


class NotOpenError(Exception):
    """A rule with a query suggested actions that the grounding has not taken into account yet."""

    def __init__(self, rule: Rule, changes: set[Change]) -> None:
        self.rule, self.changes = rule, changes


@dataclass(eq=False)
class Part:
    """Instances, the contradictions that their additions could cause, and the rules with queries that see them."""

    grounding: Grounding
    settled: Settled
    instances: list[Instance] = field(default_factory=list)
    contradictions: list[Contradiction] = field(default_factory=list)
    goals: set[Fact] = field(default_factory=set)
    query_rules: list[Rule] = field(default_factory=list)
    inner: list[Part] = field(default_factory=list)  # parts that the queries read, but whose facts they never touch

    @cached_property
    def circuit(self) -> Circuit:
        return Circuit(self.settled.support, self.goals, self.contradictions)

    @cached_property
    def clashes(self) -> list[Clash]:
        return [instance.reason for instance in self.instances if not isinstance(instance.reason, Violation)]

    @cached_property
    def initially(self) -> frozenset[Fact]:
        return frozenset(filter(self.grounding.problem.system.holds, self.circuit.facts))

    @cached_property
    def offers(self) -> dict[Change, Action]:
        """Each action of the instances, at its lowest cost."""
        found: dict[Change, Action] = {}
        for instance in self.instances:
            for outcome, _ in instance.offers:
                if isinstance(outcome, Action):
                    found[outcome.change] = cheaper(found.get(outcome.change, outcome), outcome)
        return found

    def present(self, change: Change) -> frozenset[Fact]:
        return (self.initially - change.remove) | (change.add & self.circuit.facts)

    def evaluate(self, change: Change) -> State:
        true = self.circuit.evaluate(self.present(change))
        state = State(true.isdisjoint(self.circuit.contradictions) and not any(map(true.issuperset, self.clashes)))
        state.enter(self.instances, true)
        for rule in self.query_rules:
            if state.consistent or not self.grounding.problem.needs_consistency(rule):
                state.enter(self._query_instances(rule, true))
        return state

    def absorb(self, other: Part) -> None:
        self.instances += other.instances
        self.contradictions += other.contradictions
        self.goals |= other.goals
        self.query_rules += other.query_rules

    def _query_instances(self, rule: Rule, true: set[Fact]) -> list[Instance]:
        found = list(instances_in(StateBeliefs(self.settled, true), [rule], self.grounding.actions))
        changes = {outcome.change for each in found for outcome, _ in each.offers if isinstance(outcome, Action)}
        if new := changes - self.grounding.query_actions[rule]:
            raise NotOpenError(rule, new)
        return found


def split(grounding: Grounding) -> list[Part]:
    support, settled = grounding.support, Settled(grounding.support)
    links = _Links(support)
    open_facts = grounding.bounds.open_facts

    blocks: dict[Hashable, Part] = defaultdict(lambda: Part(grounding, settled))
    instances = [(instance, _atoms(instance)) for instance in grounding.instances()]
    for number, (instance, atoms) in enumerate(instances):
        links.join(number, atoms)
        links.join(number, _touched((o.change for o, _ in instance.offers if isinstance(o, Action)), open_facts))
    contradictions = _possible_contradictions(grounding)
    for contradiction in contradictions:
        links.join(min(contradiction.question.facts), contradiction.question.facts)
    for rule, changes in grounding.query_actions.items():
        links.join(rule, _touched(changes, open_facts))

    for number, (instance, atoms) in enumerate(instances):
        part = blocks[links.find(number)]
        part.instances.append(instance)
        part.goals.update(atoms)
    for contradiction in contradictions:
        blocks[links.find(min(contradiction.question.facts))].contradictions.append(contradiction)
    for rule in grounding.query_actions:
        part = blocks[links.find(rule)]
        part.query_rules.append(rule)
        part.goals.update(atom for relation in grounding.relations_read(rule) for atom in settled.varying(relation))
    if not grounding.query_actions:
        return list(blocks.values())

    # A query joins all that it reads.
    for key, part in blocks.items():
        if part.query_rules:
            links.join(key, part.goals)
    wholes: dict[Hashable, Part] = defaultdict(lambda: Part(grounding, settled))
    for key, part in blocks.items():
        whole = wholes[links.find(key)]
        whole.absorb(part)
        if not part.query_rules:
            whole.inner.append(part)
    return list(wholes.values())


def _atoms(instance: Instance) -> list[Fact]:
    atoms = list(atoms_of(instance.formula))
    for _, guard in instance.offers:
        if guard is not True:
            atoms += atoms_of(guard)
    return atoms


def _touched(changes: Iterable[Change], open_facts: set[Fact]) -> Iterator[Fact]:
    return (fact for add, remove in changes for facts in (add, remove) for fact in facts if fact in open_facts)


def _possible_contradictions(grounding: Grounding) -> Sequence[Contradiction]:
    """Those that an addition can bring about. The others hold exactly where a clash of the input is present."""
    support, holds = grounding.support, grounding.problem.system.holds
    added = {fact for fact in grounding.bounds.open_facts if not holds(fact)}
    if not added:
        return []
    return holding(support, support.contradictions(involving=added))


class _Links:
    """A partition in which an atom shares its block with the open facts that it depends on."""

    def __init__(self, support: Support) -> None:
        self._partition = Partition()
        self.find = self._partition.find
        self._support = support
        self._followed = set(support.bounds.open_facts)

    def join(self, first: Hashable, others: Iterable[Fact]) -> None:
        atoms = list(others)
        self._partition.join(first, atoms)
        stack = [atom for atom in atoms if atom not in self._followed]
        while stack:
            check_time()
            if (atom := stack.pop()) not in self._followed:
                self._followed.add(atom)
                if question := self._support.question(atom):
                    self._partition.join(atom, question.facts)
                else:
                    parts = {part for each in self._support.derivations(atom) for part in each.uncertain}
                    self._partition.join(atom, parts)
                    stack += parts
