"""Finding clashes: the minimal sets of the input's facts that are inconsistent.

First the faults are *covered*: an inconsistent set is found, from a derivation in the lower bound if there is one,
and its facts are opened, until what is left is consistent. Every clash then has an open fact, so only the
contradictions near those need be looked at. Each of their groups lists all its clashes if they are few. If not, the
list has just those that cover the group, and the search asks for more when a repair needs them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import product
from math import prod

from owl_aic.logic.bounds import contradictions_in
from owl_aic.logic.circuit import Circuit
from owl_aic.logic.minimal import Allowance, TooManySetsError, minimal_part, minimal_sets, without_supersets
from owl_aic.logic.program import Theory
from owl_aic.logic.support import Contradiction, Support
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.limits import check_time, progress
from owl_aic.model.results import Clash, ClashList

# What the list of one group may cost. Each failure halves it for the next group.
_WORK_ON_LIST = 200_000
_WORK_OF_A_TEST = 50  # besides one for each fact
_WIDE_TEST = 4  # times as much, since no gate ever spares the reasoner
_WORK_OF_A_DERIVATION = 10
_IDLE_PROOFS = 20  # so many in a row that show no new fault end a round


def find_clashes(support: Support) -> ClashList:
    """The clashes of the state in which no fact is open."""
    opened = support.clone()
    cover: list[frozenset[Fact]] = []
    while faults := _faults(opened):
        progress("finding clashes", len(cover))
        if not all(faults):
            return ClashList([frozenset()])
        cover += faults
        opened.open(fact for fault in faults for fact in fault)
    found = _Listing(opened, cover).run() if cover else ClashList([])
    # A fault that was shrunk to one clash may have held another.
    while not found.complete:
        more = clashes_without(support, set().union(*found.listed))
        if not more:
            break
        found = found._replace(listed=[*found.listed, *more])
    return found


def clashes_without(support: Support, removed: Collection[Fact]) -> list[Clash]:
    """Some of the clashes that are left once these facts are removed. There are none exactly if that mends all."""
    support = support.clone()
    support.open(removed)
    return _shrunk(support, _faults(support))


def _faults(support: Support) -> list[frozenset[Fact]]:
    """Some inconsistent sets of the stored facts that are not open."""
    if certain := contradictions_in(support.bounds.certain):
        return list(_proofs(support, sorted((relation, row) for relation, rows in certain.items() for row in rows)))
    faults = []
    for question in support.failing():
        for premises in support.bounds.theory.faults(question.premises):
            faults.append(frozenset().union(*(support.proof(premise) or () for premise in premises)))
    return faults


def _proofs(support: Support, contradictions: list[Fact]) -> Iterator[frozenset[Fact]]:
    """One wrong equality makes thousands of contradictions, whose proofs add nothing to the first."""
    seen: set[Fact] = set()
    idle: dict[Relation, int] = defaultdict(int)
    for atom in contradictions:
        if idle[atom[0]] < _IDLE_PROOFS:
            proof = support.proof(atom) or frozenset()
            idle[atom[0]] = 0 if seen.isdisjoint(proof) else idle[atom[0]] + 1
            seen |= proof
            yield proof


def _shrunk(support: Support, faults: Iterable[frozenset[Fact]]) -> list[Clash]:
    clashes: list[Clash] = []
    for fault in sorted(set(faults), key=lambda fault: (len(fault), sorted(fault))):
        if not any(map(fault.issuperset, clashes)):
            clashes.append(_clash_in(fault, support.bounds.theory))
    return clashes


def _clash_in(fault: frozenset[Fact], theory: Theory) -> Clash:
    background = theory.background(fault)
    return frozenset(minimal_part(sorted(fault), lambda some: theory.entails(background.union(some), None)))


class _Listing:
    """Lists the clashes of each group that allows it. `cover` has inconsistent sets, whose facts are open."""

    def __init__(self, support: Support, cover: list[frozenset[Fact]]) -> None:
        self._support, self._cover = support, cover
        self._work = _WORK_ON_LIST
        self._given_up: set[Fact] = set()  # contradictions
        self._suspects: set[Fact | Relation] = set()

    def run(self) -> ClashList:
        groups = self._uncovered_groups()
        found: list[Clash] = []
        for done, group in enumerate(groups):
            progress("listing clashes", done, len(groups))
            try:
                found += self._clashes_of(group)
            except TooManySetsError:
                self._give_up(group, None if group.question.wide else group.question.facts)
        if not self._suspects:
            return ClashList(without_supersets(found))
        # What is minimal for its group may hold a clash of a group that has no list.
        partial = ClashList([], frozenset(self._suspects))
        doubtful = [clash for clash in (*found, *self._cover) if any(map(partial.suspects, clash))]
        sure = [clash for clash in found if not any(map(partial.suspects, clash))]
        return ClashList(without_supersets([*sure, *_shrunk(self._support, doubtful)]), partial.unlisted_among)

    def _uncovered_groups(self) -> list[Contradiction]:
        """The groups that hold. A certain atom hides the facts that give it, so those are opened first."""
        support = self._support
        while True:
            groups, hidden = [], set()
            for group in support.holding(support.contradictions(involving=support.bounds.open_facts)):
                try:
                    if not self._given_up.isdisjoint(group.atoms):
                        raise TooManySetsError("it was given up before")
                    hidden |= support.origins(group.atoms, Allowance(self._work // _WORK_OF_A_DERIVATION))
                    groups.append(group)
                except TooManySetsError:
                    self._give_up(group, None)
            if hidden <= support.bounds.open_facts:
                return groups
            support.open(hidden)

    def _give_up(self, group: Contradiction, facts: Collection[Fact] | None) -> None:
        """`facts` are all that its clashes can have, if that is known."""
        self._work = max(self._work // 2, _WORK_ON_LIST // 100)
        self._given_up.update(group.atoms)
        relations = group.relations.union(relation for relation, _ in group.atoms)
        self._suspects.update(self._support.bounds.regions.bearing_on(relations) if facts is None else facts)

    def _clashes_of(self, group: Contradiction) -> list[Clash]:
        allowance, question, theory = Allowance(self._work), group.question, self._support.bounds.theory
        if question.wide:
            # The whole region is searched, which takes a test for each way to mend the faults that are known.
            facts = {fact for fact in question.state(question.facts) if fact[0] in self._support.bounds.stored}
            background = question.premises - facts
            known = _shrunk(self._support, (fault for fault in self._cover if fault <= facts))
            work_of_a_test = _WIDE_TEST * (len(facts) + _WORK_OF_A_TEST)
            if prod(map(len, known)) * work_of_a_test > self._work:
                raise TooManySetsError("there are too many ways to mend them")
        else:
            circuit = Circuit(self._support, (), [group])
            if group.exact:
                return _horn_supports(circuit, allowance)
            facts, work_of_a_test = circuit.facts, len(circuit.facts) + _WORK_OF_A_TEST

        def inconsistent(some: Collection[Fact]) -> bool:
            allowance.spend(work_of_a_test)
            if question.wide:
                return theory.entails(background.union(some), None)
            return circuit.contradictions[0] in circuit.evaluate(some)

        return minimal_sets(facts, inconsistent)


def _horn_supports(circuit: Circuit, allowance: Allowance) -> list[Clash]:
    """The minimal sets of facts from which the gates give the contradiction, with no question to ask."""
    sets: dict[Fact, set[Clash]] = defaultdict(set, {fact: {frozenset([fact])} for fact in circuit.facts})
    queue: dict[Fact | None, None] = dict.fromkeys([None, *sorted(circuit.facts)])
    while queue:
        check_time()
        changed = next(iter(queue))
        del queue[changed]
        for head, body, _ in sorted(circuit.watchers.get(changed, ())):
            before = sets[head]
            allowance.spend(prod(len(sets[atom]) for atom in body) + len(before) // 8)
            combined = before.union(frozenset().union(*parts) for parts in product(*(sets[atom] for atom in body)))
            if len(combined) > len(before):
                sets[head] = set(without_supersets(combined))
                if sets[head] != before:
                    queue[head] = None
    return list(sets[circuit.contradictions[0]])
