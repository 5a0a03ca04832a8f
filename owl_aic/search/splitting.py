"""Splitting ground instances into parts that share no open fact, each a search space of its own.

An instance is linked to the open facts that its atoms depend on, and to those that its actions touch. Facts that can
be inconsistent together, once one of them is added, are linked to each other. A part is all that is connected.

If ida and bob are unpaid clerks, `add Paid(ida)` and `add Paid(bob)` fall into two parts. With a rule that at most one
clerk is paid, an instance reads both facts, and there is one part.

No action of one part changes what another violates or suggests, or whether it is consistent. So the repairs of the
input are the unions of one repair from each part, and the parts' costs of search add up rather than multiply.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from owl_aic.logic.beliefs import Settled
from owl_aic.logic.circuit import Circuit
from owl_aic.logic.formulas import atoms_of
from owl_aic.logic.partition import Partition
from owl_aic.logic.support import Contradiction, Support
from owl_aic.model.facts import NO_CHANGE, Change, Fact
from owl_aic.model.limits import check_time
from owl_aic.model.results import Action, Clash, Violation
from owl_aic.search.actions import cheaper
from owl_aic.search.grounding import Grounding
from owl_aic.search.instances import Instance, State
from owl_aic.search.queries import QueryRule


@dataclass(eq=False)
class Part:
    """Instances, the contradictions that their additions could cause, and the pieces of queries that see them."""

    grounding: Grounding
    instances: list[Instance] = field(default_factory=list)
    contradictions: list[Contradiction] = field(default_factory=list)
    goals: set[Fact] = field(default_factory=set)
    queries: dict[QueryRule, set[str]] = field(default_factory=dict)
    blocks: list[Part] = field(default_factory=list)  # what it would split into, but for what the queries read

    @cached_property
    def circuit(self) -> Circuit:
        goals = self.goals.union(*(query.shared for query in self.queries))
        return Circuit(self.grounding.support, goals, self.contradictions)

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
        return self._root if change == NO_CHANGE and not self.queries else self._state(change)

    @cached_property
    def _root(self) -> State:
        """The search and the report both start from it."""
        return self._state(NO_CHANGE)

    def _state(self, change: Change) -> State:
        true = self.circuit.evaluate(self.present(change))
        state = State(true.isdisjoint(self.circuit.contradictions) and not any(map(true.issuperset, self.clashes)))
        state.enter(self.instances, true)
        for query, pieces in self.queries.items():
            if state.consistent or not self.grounding.problem.needs_consistency(query.rule):
                state.enter(query.instances(pieces, true))
        return state

    def absorb(self, other: Part) -> None:
        self.instances += other.instances
        self.contradictions += other.contradictions
        self.goals |= other.goals
        for query, pieces in other.queries.items():
            self.queries.setdefault(query, set()).update(pieces)
        self.blocks.append(other)

    def outer(self) -> list[Part]:
        """The blocks with queries, as parts that are independent once the other blocks stay as they are."""
        blocks = [block for block in self.blocks if block.queries]
        owner = {
            fact: block for block in blocks for fact in _touched(block.changes(), self.grounding.bounds.open_facts)
        }
        partition, support = Partition(), self.grounding.support

        def owners(atoms: Iterable[Fact]) -> set[Part]:
            return {owner[fact] for fact in Circuit(support, atoms).facts & owner.keys()}

        for block in blocks:
            partition.join(block, owners(block.goals))
        for query in self.queries:
            if read := owners(query.shared):
                partition.join(query, read.union(block for block in blocks if query in block.queries))
        parts = _joined(self.grounding, ((partition.find(block), block) for block in blocks))
        for part in parts:
            part.circuit, part.initially = self.circuit, self.initially  # not to build one for the shared atoms each
        return parts

    def changes(self) -> set[Change]:
        """Those of the instances, and those that the queries are known to suggest."""
        pieces = (query.changes.get(piece, ()) for query, some in self.queries.items() for piece in some)
        return set(self.offers).union(*pieces)


def split(grounding: Grounding) -> list[Part]:
    links, settled = _Links(grounding.support), Settled(grounding.support)
    queries = [QueryRule(rule, grounding, settled) for rule in grounding.query_offers]
    pieces = [(query, piece) for query in queries for piece in query.pieces]
    open_facts = grounding.bounds.open_facts

    blocks: dict[Hashable, Part] = defaultdict(lambda: Part(grounding))
    instances = [(instance, atoms_in(instance)) for instance in grounding.instances()]
    for number, (instance, atoms) in enumerate(instances):
        changes = (outcome.change for outcome, _ in instance.offers if isinstance(outcome, Action))
        links.join(number, {*atoms, *_touched(changes, open_facts)})
    contradictions = _possible_contradictions(grounding)
    for contradiction in contradictions:
        links.join(min(contradiction.question.facts), contradiction.question.facts)
    for query, piece in pieces:
        links.join((query, piece), _touched(query.changes.get(piece, ()), open_facts))

    for number, (instance, atoms) in enumerate(instances):
        part = blocks[links.find(number)]
        part.instances.append(instance)
        part.goals.update(atoms)
    for contradiction in contradictions:
        blocks[links.find(min(contradiction.question.facts))].contradictions.append(contradiction)
    for query, piece in pieces:
        part = blocks[links.find((query, piece))]
        part.queries.setdefault(query, set()).add(piece)
        part.goals.update(query.atoms.get(piece, ()))
    if not queries:
        return list(blocks.values())

    # A piece joins all that it reads.
    for query in queries:
        links.join(query, query.shared)
    for query, piece in pieces:
        links.join((query, piece), [*query.atoms.get(piece, ()), *query.shared[:1]])
    return _joined(grounding, ((links.find(key), block) for key, block in blocks.items()))


def _joined(grounding: Grounding, blocks: Iterable[tuple[Hashable, Part]]) -> list[Part]:
    wholes: dict[Hashable, Part] = defaultdict(lambda: Part(grounding))
    for key, block in blocks:
        wholes[key].absorb(block)
    return list(wholes.values())


def atoms_in(instance: Instance) -> list[Fact]:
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
    found = (
        each for whole in support.holding(support.contradictions(involving=added)) for each in support.apart(whole)
    )
    return [each for each in found if not added.isdisjoint(each.question.facts)]


class _Links:
    """A partition in which an atom shares its block with the open facts that it depends on."""

    def __init__(self, support: Support) -> None:
        self._partition = Partition()
        self.find = self._partition.find
        self._support = support
        self._followed = set(support.bounds.open_facts)

    def join(self, first: Hashable, others: Iterable[Fact]) -> None:
        atoms = set(others)
        self._partition.join(first, atoms)
        stack = list(atoms - self._followed)
        while stack:
            check_time()
            atom = stack.pop()
            if atom not in self._followed:
                self._followed.add(atom)
                if question := self._support.question(atom):
                    self._partition.join(atom, self._support.facts_behind(question))
                else:
                    parts = {part for each in self._support.derivations(atom) for part in each.uncertain}
                    self._partition.join(atom, parts)
                    stack += parts
