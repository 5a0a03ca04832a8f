"""What an atom between the bounds depends on, and the questions that settle it.

An atom's *slice* is everything that its derivations in the upper bound use, back to open facts and certain atoms.
If only sure rules occur in it, Datalog decides the atom in each state. If not, the theory is asked, on the slice and
on the contradictions that share a disjunction with it: those are what can rule an alternative out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from owl_aic.logic.bounds import Bounds
from owl_aic.logic.datalog import Model
from owl_aic.logic.partition import Partition
from owl_aic.logic.program import Wanted
from owl_aic.logic.tables import Rows
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.limits import check_time

_REPEATS = 5_000  # atoms that slices may walk again, besides a few times each


class Derivation(NamedTuple):
    sure: bool
    uncertain: tuple[Fact, ...]
    certain: tuple[Fact, ...]
    choice: Hashable | None


@dataclass(eq=False)
class Slice:
    atoms: set[Fact] = field(default_factory=set)
    facts: set[Fact] = field(default_factory=set)
    certain: set[Fact] = field(default_factory=set)
    choices: set[Hashable] = field(default_factory=set)
    exact: bool = True

    def absorb(self, other: Slice) -> None:
        self.facts |= other.facts
        self.certain |= other.certain
        self.exact &= other.exact


class Question(NamedTuple):
    """In a state, the goal holds if it follows from the premises and those of the open facts that are present."""

    goal: Fact | None
    premises: frozenset[Fact]
    facts: frozenset[Fact]


class Contradiction(NamedTuple):
    """Contradictory atoms of the upper bound that stand or fall together. `question` has no goal."""

    atoms: tuple[Fact, ...]
    question: Question
    exact: bool


class Support:
    """Change the bounds only through `require` and `open` here, which drop what they make stale."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds
        self.epoch = 0  # moves on when the bounds change, and when `status` needs the theory
        # There can be a contradiction for every individual, and opening a fact disturbs few of them.
        self._contradictory: dict[Fact, Slice] = {}
        self._disturbed: set[Fact] = set()
        self._forget()

    def _forget(self) -> None:
        self.epoch += 1
        self._derivations: dict[Fact, list[Derivation]] = {}
        self._questions: dict[Fact, Question] = {}
        self._exact: set[Fact] = set()
        self._premises: dict[Fact, frozenset[Fact]] = {}
        vars(self).pop("_groups", None)

    def clone(self) -> Support:
        """A support in which facts can be opened without changing this one."""
        other = Support(self.bounds.clone())
        other._contradictory, other._disturbed = dict(self._contradictory), set(self._disturbed)
        return other

    def require(self, wanted: Iterable[Wanted]) -> None:
        if not self.bounds.covers(wanted := set(wanted)):
            with self._changing():
                self.bounds.require(wanted)

    def open(self, facts: Iterable[Fact]) -> Rows:
        """As `Bounds.open`."""
        with self._changing():
            self._disturb(changed := self.bounds.open(facts))
        return changed

    @contextmanager
    def _changing(self) -> Iterator[None]:
        self._forget()
        self.bounds.upper.on_derived = self._disturb
        try:
            yield
        finally:
            self.bounds.upper.on_derived = None

    def _disturb(self, rows: Rows) -> None:
        if self._contradictory:
            self._disturbed.update((relation, row) for relation, some in rows.items() for row in some)

    def status(self, atom: Fact) -> bool | None:
        """Whether the atom holds in every consistent state or in none; None if that depends on the open facts."""
        relation, row = atom
        if row in self.bounds.certain[relation].rows:
            return True
        if row not in self.bounds.possible[relation].rows:
            return False
        if relation in self.bounds.stored or not (question := self.question(atom)):
            return None
        self.epoch += 1
        entails = self.bounds.theory.entails
        if entails(question.premises, atom):
            return True
        return None if question.facts and entails(question.premises | question.facts, atom) else False

    def gap(self, relation: Relation) -> set[Row]:
        return self.bounds.possible[relation].rows - self.bounds.certain[relation].rows

    def question(self, atom: Fact) -> Question | None:
        """What to ask the theory about an uncertain atom, or None if Datalog decides it."""
        if atom not in self._questions:
            if self._is_exact(atom):
                return None
            found = self._slice(atom)
            by_choice = self._groups[1] if found.choices else {}
            for group in {by_choice[choice] for choice in found.choices if choice in by_choice}:
                found.absorb(group)
            self._questions[atom] = self._as_question(atom, found)
        return self._questions[atom]

    def contradictions(self, involving: set[Fact] | None = None) -> list[Contradiction]:
        """A state is inconsistent exactly if one of them holds in it. `involving` picks those with these open facts."""
        groups = (group for group in self._groups[0] if involving is None or not involving.isdisjoint(group.facts))
        return [Contradiction(tuple(group.atoms), self._as_question(None, group), group.exact) for group in groups]

    def derivations(self, atom: Fact) -> list[Derivation]:
        if atom not in self._derivations:
            self._derivations[atom] = self._derive(self.bounds.upper, atom)
        return self._derivations[atom]

    def origins(self, atoms: Iterable[Fact]) -> set[Fact]:
        """The stored facts that any derivation of these atoms starts from."""
        seen = set(atoms)
        stack = list(seen)
        while stack:
            for derivation in self.derivations(stack.pop()):
                new = {*derivation.certain, *derivation.uncertain} - seen
                seen |= new
                stack += new
        return {atom for atom in seen if atom[0] in self.bounds.stored and not self.derivations(atom)}

    def _derive(self, model: Model, atom: Fact) -> list[Derivation]:
        check_time()
        found, certain, spend = [], self.bounds.certain, self.bounds.budget.spend
        for rule, values in model.derivations(atom):
            spend(4)
            parts: tuple[list[Fact], list[Fact]] = [], []
            start = 0
            for relation, _ in rule.atoms:
                row = values[start : start + relation.arity]
                start += relation.arity
                parts[row in certain[relation].rows].append((relation, row))
            choice = rule.choice and (rule.choice.disjunction, values[start:])
            found.append(Derivation(rule.sure, tuple(parts[False]), tuple(parts[True]), choice))
        return found

    def _is_exact(self, root: Fact) -> bool:
        seen, stack = {root}, [root]
        while stack:
            if (atom := stack.pop()) not in self._exact:
                for derivation in self.derivations(atom):
                    if not derivation.sure:
                        return False
                    if not seen.issuperset(derivation.uncertain):
                        stack += set(derivation.uncertain) - seen
                        seen.update(derivation.uncertain)
        self._exact |= seen
        return True

    def _slice(self, root: Fact, elsewhere: Container[Fact] = ()) -> Slice:
        """The walk ends at the atoms that are `elsewhere`."""
        found, stack, steps = Slice({root}), [root], 0
        while stack:
            atom = stack.pop()
            if atom in self.bounds.open_facts:
                found.facts.add(atom)
                continue
            for sure, uncertain, certain, choice in () if atom in elsewhere else self.derivations(atom):
                steps += 1
                found.exact &= sure
                found.certain.update(certain)
                if choice:
                    found.choices.add(choice)
                for part in uncertain:
                    if part not in found.atoms:
                        found.atoms.add(part)
                        stack.append(part)
        self.bounds.budget.spend(steps // 4)
        return found

    @cached_property
    def _groups(self) -> tuple[list[Slice], dict[Hashable, Slice]]:
        """The contradictions, joined where they share a choice. A group's `atoms` are its contradictory ones."""
        partition = Partition()
        slices = dict(self._contradictory_slices(partition))
        for atom, found in slices.items():
            partition.join(atom, found.choices)
        groups: dict[Hashable, Slice] = defaultdict(Slice)
        by_choice: dict[Hashable, Slice] = {}
        for atom, found in slices.items():
            group = groups[partition.find(atom)]
            group.atoms.add(atom)
            group.absorb(found)
            by_choice.update(dict.fromkeys(found.choices, group))
        return list(groups.values()), by_choice

    def _contradictory_slices(self, partition: Partition) -> Iterator[tuple[Fact, Slice]]:
        """Under a loose upper bound each slice is most of it. Past a limit, those that meet are joined instead."""
        calm = self._disturbed.isdisjoint
        kept = {atom: old for atom, old in self._contradictory.items() if calm(old.atoms) and calm(old.certain)}
        self._contradictory, self._disturbed = kept, set()
        distinct: set[Fact] = set()
        total = 0
        walked: dict[Fact, Fact] = {}
        for atom in self.bounds.contradictions():
            if atom not in kept and total <= _REPEATS + 4 * len(distinct):
                kept[atom] = self._slice(atom)
                distinct |= kept[atom].atoms
                total += len(kept[atom].atoms)
            if not (found := kept.get(atom)):
                found = self._slice(atom, walked)
                partition.join(atom, {walked.setdefault(part, atom) for part in found.atoms - found.facts})
            yield atom, found

    def _as_question(self, goal: Fact | None, found: Slice) -> Question:
        self.bounds.budget.spend((len(found.certain) + len(found.facts)) // 4)
        return Question(goal, frozenset().union(*map(self._premises_of, found.certain)), frozenset(found.facts))

    def _premises_of(self, atom: Fact) -> frozenset[Fact]:
        """Certain atoms that the theory can be told, and that give this one."""
        is_premise = self.bounds.theory.is_premise
        if atom not in self._premises:
            seen, stack = {atom}, [atom]
            while stack:
                if not is_premise((current := stack.pop())[0]):
                    bodies = [derivation.certain for derivation in self._derive(self.bounds.lower, current)]
                    # One derivation is enough, if it cannot lead in a circle.
                    plain = [body for body in bodies if all(is_premise(part[0]) for part in body)]
                    new = set().union(*([min(plain)] if plain else bodies)) - seen
                    seen |= new
                    stack += new
            self._premises[atom] = frozenset(part for part in seen if is_premise(part[0]))
        return self._premises[atom]
