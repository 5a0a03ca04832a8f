"""Proposes the A-Boxes that are worth a trial, smallest first, and learns from each trial which others are not.

Each possible fact is a free choice of a propositional program, whose answers are the A-Boxes in which the rule may be
violated. Say a trial finds that `del p(a, b)` mends the violation in one of them. A constraint is then added that
leaves out every A-Box in which the bounds prove that the same action mends it. So an A-Box is dropped only after a
trial, or with a proof that its trial would go the same way, and a size with no answer left has no counterexample.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from itertools import islice, pairwise, permutations, product
from typing import NamedTuple, Protocol

from owl_aic.logic.bodies import Matcher, Valuation, substitution
from owl_aic.logic.formulas import Formula, atoms_of, disjunction
from owl_aic.logic.program import TooLargeError
from owl_aic.logic.support import Support
from owl_aic.model.facts import Change, Fact, Row
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Call, Rule
from owl_aic.model.terms import Term
from owl_aic.validity.results import Bound
from owl_aic.validity.trials import Reads
from owl_aic.validity.worlds import GroundProgram, Wiring, World

_MOST_MATCHES = 50_000
_MOST_RENAMINGS = 24
# Effort is counted in states put to the reasoner. The solver's work is converted at about the same cost in time.
_RULES_PER_STATE = 1000
_STATES_PER_STALL = 10


class VariantScope(Protocol):
    """What the variants of one search are made of."""

    @property
    def facts(self) -> Sequence[Fact]: ...

    @property
    def universe(self) -> Set[Fact]:
        """What a state can hold, before or after an action."""

    @property
    def individuals(self) -> Sequence[Term]:
        """Terms that are interchangeable."""

    @property
    def constants(self) -> Sequence[Term]: ...

    @property
    def needs(self) -> Sequence[tuple[Fact, Sequence[Fact]]]:
        """Facts that a variant has only together with one of some others."""

    def renamed(self, fact: Fact, names: Mapping[Term, Term]) -> Fact: ...

    def bound(self, facts: int) -> Bound: ...


class Candidate(NamedTuple):
    """`violation` is the one to look at, or None for any."""

    facts: frozenset[Fact]
    violation: Row | None


class _Instance(NamedTuple):
    chosen: int
    body: Formula
    guards: list[Formula]


class Candidates:
    """With no `support`, nothing is known of the rule's body, and every A-Box is a candidate."""

    def __init__(self, rule: Rule, scope: VariantScope, support: Support | None) -> None:
        self.rule, self.scope = rule, scope
        self.program = program = GroundProgram()
        self.facts = {fact: program.free() for fact in scope.facts}
        self._stated = dict.fromkeys(scope.universe, -program.true) | self.facts
        strange = [
            atom
            for (_, row), atom in self.facts.items()
            if len(set(row)) < len(row) or not set(row).isdisjoint(scope.constants)
        ]
        self.strange = program.at_least(1, strange)
        mentions = [[atom for (_, row), atom in self.facts.items() if name in row] for name in scope.individuals]
        for earlier, later in pairwise(program.at_least(1, atoms) for atoms in mentions):
            program.forbid(-earlier, later)  # the individuals are interchangeable, so they can be used in order
        for fact, others in scope.needs:
            program.forbid(self.facts[fact], *(-self.facts[other] for other in others))
        self._sizes: dict[int, int] = {}
        self.instances: dict[Row, _Instance] = {}
        self._worlds: dict[Change, World] = {}
        if support:
            self.instances = dict(self._instances(support))
            formulas = (formula for each in self.instances.values() for formula in (each.body, *each.guards))
            self._wiring = Wiring(support, (atom for formula in formulas for atom in atoms_of(formula)))
            self.base = World(program, self._wiring, self._stated)
            program.forbid(self.base.inconsistent)
            program.forbid(*(-instance.chosen for instance in self.instances.values()))
            for instance in self.instances.values():
                program.forbid(instance.chosen, -self.base.holds(instance.body))

    def world(self, change: Change) -> World | None:
        """None for a change that leads out of the scope."""
        if change not in self._worlds and change.add <= self.scope.universe:
            self._worlds[change] = World(self.program, self._wiring, self._stated, self.base, change)
        return self._worlds.get(change)

    def larger_than(self, size: int) -> int:
        if size not in self._sizes:
            self._sizes[size] = self.program.at_least(size + 1, list(self.facts.values()))
        return self._sizes[size]

    def _instances(self, support: Support) -> Iterator[tuple[Row, _Instance]]:
        """The violations that may occur, up to renaming: those that use the individuals in their order."""
        certain, possible = support.bounds.certain, support.bounds.possible
        valuation = Valuation(
            certain, possible, lambda atom: certain.holds(atom) or (None if possible.holds(atom) else False)
        )
        matcher = Matcher(self.rule.body, (), valuation)
        reported = substitution(matcher.variables, self.rule.variables)
        guards = [Matcher(option.guard, matcher.variables, valuation) for option in self.rule.head]
        rows = list(islice(matcher.candidates(), _MOST_MATCHES))
        if len(rows) == _MOST_MATCHES:
            raise TooLargeError(f"the body has more than {_MOST_MATCHES:,} matches")
        matches: dict[Row, list[Row]] = defaultdict(list)
        for row in sorted(rows):
            used = [term for term in dict.fromkeys(reported(row)) if term in self.scope.individuals]
            if used == self.scope.individuals[: len(used)]:
                matches[reported(row)].append(row)
        # Distinct individuals first, as they make the plainest examples.
        for violation in sorted(matches, key=lambda violation: -len(set(violation))):
            body, row = disjunction(map(matcher.formula, matches[violation])), matches[violation][0]
            yield violation, _Instance(self.program.free(), body, [guard.solvable(row) for guard in guards])


class Inquiry:
    """One search among the candidates. `exhausted` is the size up to which none is left."""

    def __init__(self, candidates: Candidates, most_facts: int, effort: float) -> None:
        self._all, self._program = candidates, candidates.program
        self._asked = self._program.free()
        self._most_facts, self._effort = most_facts, effort
        self.exhausted = -1

    def __iter__(self) -> Iterator[Candidate]:
        """Ends when the bound or the effort is used up."""
        facts, instances, program = self._all.facts, self._all.instances, self._program
        for size in range(self._most_facts + 1):
            limit = -self._all.larger_than(size)
            # An example reads best if it names no constant, and relates nothing to itself.
            for strange, violation in product((-self._all.strange, self._all.strange), instances or [None]):
                chosen = [] if violation is None else [instances[violation].chosen]
                while True:
                    answer = program.solve([self._asked, limit, strange, *chosen], facts.values())
                    if answer is False:
                        break
                    check_time()
                    if self._effort <= 0:
                        return
                    if answer is True:
                        self.spend(_STATES_PER_STALL)
                        continue
                    candidate = Candidate(frozenset(fact for fact in facts if facts[fact] in answer), violation)
                    before = program.size
                    yield candidate
                    self._exclude(candidate, chosen)
                    self.spend((program.size - before) / _RULES_PER_STATE)
            self.exhausted = size
            if size >= len(facts):
                self.exhausted = self._most_facts
                return

    def spend(self, states: float) -> None:
        self._effort -= states

    def require_guard(self, option: int) -> None:
        for instance in self._all.instances.values():
            self._program.forbid(self._asked, instance.chosen, -self._all.base.holds(instance.guards[option]))

    def learn(self, candidate: Candidate, taken: Mapping[int, Change], reads: Reads, *, mends: bool) -> None:
        """Leave out every A-Box in which these options do this and mend the violation or, with `mends` off, do not."""
        if candidate.violation is None:
            return
        world = self._all.world(Change.union(taken.values()))
        if world is None:
            return
        instance = self._all.instances[candidate.violation]
        alike = [self._asked, instance.chosen, *(self._all.base.holds(instance.guards[option]) for option in taken)]
        if any(isinstance(step, Call) for option in taken for step in self._all.rule.head[option].steps):
            alike += self._as_in(candidate.facts, [fact for fact in self._all.facts if reads.may_see(fact)])
        violated = world.holds(instance.body)
        if mends:
            self._program.forbid(*alike, -violated, -world.inconsistent)
        else:
            self._program.forbid(*alike, violated)
            self._program.forbid(*alike, world.inconsistent)

    def _as_in(self, present: Collection[Fact], facts: Collection[Fact]) -> list[int]:
        return [self._all.facts[fact] if fact in present else -self._all.facts[fact] for fact in facts]

    def _exclude(self, candidate: Candidate, chosen: list[int]) -> None:
        """The candidate itself, and what differs from it only in the names of individuals outside the violation."""
        spare = [name for name in self._all.scope.individuals if name not in (candidate.violation or ())]
        used = [name for name in spare if any(name in row for _, row in candidate.facts)]
        limit = -self._all.larger_than(len(candidate.facts))
        for names in (used, *islice(permutations(spare, len(used)), _MOST_RENAMINGS)):
            renaming = dict(zip(used, names, strict=True))
            image = {self._all.scope.renamed(fact, renaming) for fact in candidate.facts}
            self._program.forbid(self._asked, limit, *chosen, *self._as_in(image, sorted(image)))
