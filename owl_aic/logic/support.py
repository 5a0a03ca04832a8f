"""What an atom between the bounds depends on, and the questions that settle it.

If only sure rules occur in the atom's slice, Datalog decides it in each state. If not, the theory is asked, on the
slice and on the groups of contradictions that share a choice with it: those are what can rule an alternative out.
Where that is too much to walk, the question is *wide*, and is put on the atom's whole region.

So with `Staff ⊑ Clerk ⊔ Teacher`, both below `Paid`, the question for `Paid(ida)` has the one fact `Staff(ida)`,
however large the file is.
"""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from owl_aic.logic.bounds import Bounds, contradictions_in
from owl_aic.logic.minimal import Allowance, TooManySetsError, hitting_tree, minimal_part
from owl_aic.logic.program import Wanted
from owl_aic.logic.regions import Region
from owl_aic.logic.slices import Derivation, Slice, Slices, derive
from owl_aic.model.facts import Fact, Relation, Row

SMALL_REGION = 200  # facts
_MANY_CONTRADICTIONS = 500  # with one more for every eight facts; past that, their region is tried at once
_STEPS_ONE_BY_ONE = 30_000  # and a few more for each fact; past that, one question about the region is the cheaper
_STATES_TO_PROBE = 3000  # of a small region; a large one counts as `_LARGE_STATE` of them
_LARGE_STATE = 100


class Question(NamedTuple):
    """In a state, the goal holds if it follows from the premises and those of the open facts that are present.

    The slice of a `wide` one is not known.
    """

    goal: Fact | None
    premises: frozenset[Fact]
    facts: frozenset[Fact]
    wide: bool = False

    def state(self, present: Iterable[Fact]) -> frozenset[Fact]:
        facts = self.facts.intersection(present)
        return _united(self.premises, facts) if self.wide else self.premises | facts

    @property
    def costly(self) -> bool:
        return self.wide and len(self.premises) > SMALL_REGION


_united = lru_cache(maxsize=4)(frozenset.union)  # many goals share one large state


class Contradiction(NamedTuple):
    """Contradictory atoms of the upper bound that stand or fall together. `question` has no goal.

    A wide one stands for all the atoms of `relations` whose groups were not walked.
    """

    atoms: tuple[Fact, ...]
    question: Question
    exact: bool
    relations: frozenset[Relation] = frozenset()


class Support:
    """Change the bounds only through `require` and `open` here, which drop what they make stale."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds
        self.epoch = 0  # moves on when the bounds change, and when `status` needs the theory
        self._probes = Allowance(_STATES_TO_PROBE)
        self._forget()

    def _forget(self, slices: Slices | None = None) -> None:
        self.epoch += 1
        self._slices = slices or Slices(self.bounds)
        self.derivations = self._slices.derivations
        self._varying: set[Fact] = set()  # those that Datalog decides
        self._questions: dict[Fact, Question] = {}
        self._premises: dict[Fact, frozenset[Fact]] = {}
        self._settled_in_bulk: dict[Relation, dict[Fact, bool | None]] = {}
        self._supports: dict[Question, list[frozenset[Fact]] | None] = {}

    def clone(self) -> Support:
        """A support in which facts can be opened without changing this one."""
        return Support(self.bounds.clone())

    def require(self, wanted: Iterable[Wanted]) -> None:
        wanted = set(wanted)
        if not self.bounds.covers(wanted):
            self._forget()
            self.bounds.require(wanted)

    def open(self, facts: Iterable[Fact]) -> Mapping[Relation, Collection[Row]]:
        """As `Bounds.open`."""
        slices, program = self._slices, self.bounds.program_version
        self._forget()
        changed = self.bounds.open(facts)
        if self.bounds.program_version == program:
            self._forget(slices.after(changed))
        return changed

    def status(self, atom: Fact) -> bool | None:
        """Whether the atom holds in every consistent state or in none; None if that depends on the open facts."""
        if atom in self._varying:
            return None
        relation, row = atom
        if row not in self.bounds.possible[relation]:
            return False
        if row in self.bounds.certain[relation]:
            return True
        if relation in self.bounds.stored or self.bounds.is_horn:
            self._varying.add(atom)
            return None
        if self._slices.steps_for_goals[relation] > _STEPS_ONE_BY_ONE + 2 * self.bounds.size:
            self.epoch += 1
            return self._statuses(relation)[atom]
        if not (question := self.question(atom)):
            self._varying.add(atom)
            return None
        self.epoch += 1
        if question.wide:
            return self._statuses(relation)[atom]
        entails = self.bounds.theory.entails
        if entails(question.premises, atom):
            return True
        return None if question.facts and entails(question.premises | question.facts, atom) else False

    def question(self, atom: Fact) -> Question | None:
        """What to ask the theory about an uncertain atom, or None if Datalog decides it."""
        if atom not in self._questions:
            if self.bounds.is_horn or self._slices.is_exact(atom):
                return None
            found = self._slices.of_goal(atom)
            region = self.bounds.regions.around([atom[0]]) if found.wide else self._region_of(found)
            self._questions[atom] = Question(atom, *region, found.wide)
        return self._questions[atom]

    def supports(self, question: Question) -> list[frozenset[Fact]] | None:
        """The minimal sets of open facts that make a wide question hold, if a few states are enough to find them."""
        if question not in self._supports:

            def find(present: Collection[Fact]) -> list[Fact] | None:
                self._probes.spend(_LARGE_STATE if question.costly else 1)
                holds = self.bounds.theory.entails(question.state(present), question.goal)
                return self.needed(question, present) if holds else None

            try:
                self._supports[question] = hitting_tree(question.facts, find).minimal
            except TooManySetsError:
                self._supports[question] = None
        return self._supports[question]

    def facts_behind(self, question: Question) -> Collection[Fact]:
        """The open facts that the answer can depend on."""
        supports = self.supports(question) if question.wide else None
        return question.facts if supports is None else frozenset().union(*supports)

    def apart(self, contradiction: Contradiction) -> list[Contradiction]:
        """A wide contradiction as one for each of its supports, if those can be found."""
        supports = self.supports(contradiction.question) if contradiction.question.wide else None
        if supports is None:
            return [contradiction]
        questions = [contradiction.question._replace(facts=facts) for facts in supports]
        self._supports.update((question, [question.facts]) for question in questions)
        return [contradiction._replace(question=question) for question in questions]

    def needed(self, question: Question, present: Collection[Fact]) -> list[Fact]:
        """A few of the open facts that are enough for a wide question, given that it holds with those present."""
        theory, state = self.bounds.theory, question.state(present)
        witness = theory.witness(state, question.goal) if question.goal else min(theory.faults(state), key=_by_size)
        premises = witness - question.facts
        return minimal_part(
            sorted(witness & question.facts), lambda some: theory.entails(premises.union(some), question.goal)
        )

    def contradictions(self, involving: set[Fact] | None = None, most_steps: float = math.inf) -> list[Contradiction]:
        """A state is inconsistent exactly if one of them holds in it. `involving` picks those with these open facts."""
        groups, wide = self._slices.groups(self.bounds.contradictions(involving), most_steps)
        found = [
            Contradiction(tuple(sorted(group.contradictions)), Question(None, *self._region_of(group)), group.exact)
            for group in groups
        ]
        found += self._wide_contradictions(wide)
        return [each for each in found if involving is None or not involving.isdisjoint(each.question.facts)]

    def holding(self, contradictions: list[Contradiction]) -> list[Contradiction]:
        """Those that hold when every open fact is present."""
        certain = self.bounds.certain
        sure: list[Contradiction] = []
        doubtful: list[Contradiction] = []
        for each in contradictions:
            (sure if each.exact or any(map(certain.holds, each.atoms)) else doubtful).append(each)
        answers = self.bounds.theory.consistent([c.question.state(c.question.facts) for c in doubtful])
        return sure + [contradiction for contradiction, fine in zip(doubtful, answers, strict=True) if not fine]

    def failing(self) -> list[Question]:
        """The questions that find a contradiction when no open fact is present, though the lower bound has none."""
        possible = self.bounds.contradictions()
        if possible and sum(map(len, possible.values())) > _MANY_CONTRADICTIONS + self.bounds.size // 8:
            [whole] = self._wide_contradictions(set(possible))
            if self.bounds.theory.is_plainly_consistent(whole.question.premises):
                return []
        doubtful = [
            each for each in self.contradictions(most_steps=_STEPS_ONE_BY_ONE + 4 * self.bounds.size) if not each.exact
        ]
        answers = self.bounds.theory.consistent([each.question.premises for each in doubtful])
        return [each.question for each, fine in zip(doubtful, answers, strict=True) if not fine]

    def is_consistent(self) -> bool:
        """Whether the state with no open fact is."""
        return not contradictions_in(self.bounds.certain) and not self.failing()

    def origins(self, atoms: Iterable[Fact], allowance: Allowance | None = None) -> set[Fact]:
        """The stored facts that any derivation of these atoms starts from."""
        seen = set(atoms)
        stack = list(seen)
        while stack:
            derivations = self.derivations(stack.pop())
            if allowance:
                allowance.spend(len(derivations))
            for derivation in derivations:
                new = {*derivation.certain, *derivation.uncertain} - seen
                seen |= new
                stack += new
        return {atom for atom in seen if atom[0] in self.bounds.stored and not self.derivations(atom)}

    def proof(self, goal: Fact, most_atoms: float = math.inf) -> frozenset[Fact] | None:
        """The stored facts of one short derivation of a certain atom, unless the search meets too many atoms first."""
        proofs: dict[Fact, frozenset[Fact]] = {}
        waiting: dict[Fact, list[tuple[Fact, tuple[Fact, ...]]]] = defaultdict(list)
        seen, queue = {goal}, deque([goal])
        while queue and goal not in proofs and len(seen) < most_atoms:
            atom = queue.popleft()
            ready = [(atom, body) for body in sorted(each.certain for each in self._in_lower(atom))]
            for step in ready:
                for part in step[1]:
                    waiting[part].append(step)
                    if part not in seen:
                        seen.add(part)
                        queue.append(part)
            if not ready:
                proofs[atom] = frozenset([atom] if atom[0] in self.bounds.stored else ())
                ready += waiting[atom]
            for head, body in ready:  # which grows meanwhile
                if head not in proofs and all(part in proofs for part in body):
                    proofs[head] = frozenset().union(*(proofs[part] for part in body))
                    ready += waiting[head]
        return proofs.get(goal)

    def _in_lower(self, atom: Fact) -> list[Derivation]:
        return derive(self.bounds.lower, self.bounds, atom)

    def _wide_contradictions(self, relations: set[Relation]) -> list[Contradiction]:
        if self.bounds.unbounded:
            relations = relations | self.bounds.regions.unbounded_contradictions
        if not relations:
            return []
        question = Question(None, *self.bounds.regions.around(relations), wide=True)
        return [Contradiction((), question, exact=False, relations=frozenset(relations))]

    def _statuses(self, relation: Relation) -> dict[Fact, bool | None]:
        """Of every uncertain atom of the relation, since one model of the region rules out most of them."""
        if relation not in self._settled_in_bulk:
            entailed, question = (
                self.bounds.theory.entailed,
                Question(None, *self.bounds.regions.around([relation]), wide=True),
            )
            atoms = {(relation, row) for row in self.bounds.gap(relation)}
            always = entailed(question.premises, atoms)
            sometimes = entailed(question.state(question.facts), atoms - always) if question.facts else set()
            self._settled_in_bulk[relation] = {atom: None if atom in sometimes else atom in always for atom in atoms}
        return self._settled_in_bulk[relation]

    def _region_of(self, found: Slice) -> Region:
        self.bounds.budget.spend((len(found.certain) + len(found.facts)) // 4)
        return Region(frozenset().union(*map(self._premises_of, found.certain)), frozenset(found.facts))

    def _premises_of(self, atom: Fact) -> frozenset[Fact]:
        """Certain atoms that the theory can be told, and that give this one."""
        is_premise = self.bounds.theory.is_premise
        if atom not in self._premises:
            seen, stack = {atom}, [atom]
            while stack:
                current = stack.pop()
                if not is_premise(current[0]):
                    bodies = [derivation.certain for derivation in self._in_lower(current)]
                    # One derivation is enough, if it cannot lead in a circle.
                    plain = [body for body in bodies if all(is_premise(part[0]) for part in body)]
                    new = set().union(*([min(plain)] if plain else bodies)) - seen
                    seen |= new
                    stack += new
            self._premises[atom] = frozenset(part for part in seen if is_premise(part[0]))
        return self._premises[atom]


def _by_size(facts: frozenset[Fact]) -> tuple[int, list[Fact]]:
    return len(facts), sorted(facts)
