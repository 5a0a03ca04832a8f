"""A part as a propositional program for clingo. Its answer sets are the coherent, consistent sets of actions."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from owl_aic.logic.circuit import Gate
from owl_aic.logic.formulas import AtLeast, Formula, Negation
from owl_aic.model.facts import Change, Fact
from owl_aic.model.results import Action
from owl_aic.search.actions import action_order
from owl_aic.search.splitting import Part


class GroundRule(NamedTuple):
    """`head :- body`, a constraint if there is no head. With `enough`, so many of the body's literals suffice."""

    head: tuple[int, ...]
    body: tuple[int, ...]
    choice: bool = False
    enough: int | None = None


class Encoding:
    """Literals are signed atom numbers. The atoms 1 to n are the actions, from the best to the worst.

    An atom that only the theory can decide is guessed between its bounds; `corrections` checks the guess.
    """

    def __init__(self, part: Part) -> None:
        self._part = part
        self.actions: list[Action] = sorted(part.offers.values(), key=action_order)
        self.number = {action.change: number for number, action in enumerate(self.actions, 1)}
        self.size = len(self.actions)
        self.rules = [GroundRule(tuple(self.number.values()), (), choice=True)]
        self._inputs: dict[int, list[int]] = defaultdict(list)
        self._true = self._define([()])
        self._combined: dict[tuple[int, tuple[int, ...]], int] = {}
        self.counts: dict[int, AtLeast] = {}  # those that are neither conjunctions nor disjunctions
        self._literal = self._facts()
        self.overruled = self._overruled()
        self._guessed: dict[Fact, int] = {}
        self._derive()
        self.contradictions = [self._literal[goal] for goal in part.circuit.contradictions]
        self.contradictions += [self.encode(AtLeast(len(clash), tuple(sorted(clash)))) for clash in part.clashes]
        self.rules += [GroundRule((), (literal,)) for literal in self.contradictions]

        # Each is an ordered set of conjunctions.
        self.violations: dict[tuple[int, ...], None] = {}
        self.suggestions: dict[int, dict[tuple[int, ...], None]] = defaultdict(dict)
        for instance in part.instances:
            violated = self._conjuncts(instance.formula)
            self.violations[violated] = None
            for outcome, guard in instance.offers:
                if isinstance(outcome, Action):
                    self.suggestions[self.number[outcome.change]][violated + self._conjuncts(guard)] = None

    def actions_behind(self, literals: Iterable[int]) -> set[int]:
        """The actions that the truth of these literals depends on."""
        seen = set(map(abs, literals))
        stack = list(seen)
        while stack:
            new = set(map(abs, self._inputs.get(stack.pop(), ()))) - seen
            seen |= new
            stack += new
        return {atom for atom in seen if atom <= len(self.actions)}

    @property
    def guesses(self) -> list[int]:
        return list(self._guessed.values())

    def corrections(self, chosen: Iterable[int], guessed_true: set[int]) -> list[tuple[int, ...]]:
        """Constraints against each wrong guess. They reach other states too, as beliefs grow with the facts."""
        if not self._guessed:
            return []
        present = self._part.present(Change.union(self.actions[number - 1].change for number in chosen))
        true = self._part.circuit.evaluate(present)
        constraints = []
        for goal, guess in self._guessed.items():
            facts = self._part.circuit.questions[goal].facts
            if goal in true and guess not in guessed_true:
                constraints.append(
                    (-guess, *(self._literal[fact] for fact in self._part.circuit.reason(goal, present)))
                )
            elif goal not in true and guess in guessed_true:
                constraints.append((guess, *(-self._literal[fact] for fact in sorted(facts - present))))
        return constraints

    def _atom(self) -> int:
        self.size += 1
        return self.size

    def _rule(self, head: int, body: Sequence[int], choice: bool = False, enough: int | None = None) -> None:
        self.rules.append(GroundRule((head,), tuple(body), choice, enough))
        self._inputs[head] += body

    def _define(self, bodies: Iterable[Sequence[int]]) -> int:
        head = self._atom()
        for body in bodies:
            self._rule(head, body)
        return head

    def _any(self, literals: Sequence[int]) -> int:
        return literals[0] if len(literals) == 1 else self._define([literal] for literal in literals)

    def _facts(self) -> dict[Fact, int]:
        adders: dict[Fact, list[int]] = defaultdict(list)
        removers: dict[Fact, list[int]] = defaultdict(list)
        for number, action in enumerate(self.actions, 1):
            for doers, facts in zip((adders, removers), action.change, strict=True):
                for fact in facts:
                    doers[fact].append(number)
        for fact in sorted(adders.keys() & removers.keys()):
            self.rules.append(GroundRule((), (self._any(adders[fact]), self._any(removers[fact]))))
        return {
            fact: -self._any(removers[fact]) if fact in self._part.initially else self._any(adders[fact])
            for fact in sorted(self._part.circuit.facts)
        }

    def _overruled(self) -> list[int]:
        """For each trusted fact that can be removed, the literal that says it is."""
        removers: dict[Fact, list[int]] = defaultdict(list)
        for number, action in enumerate(self.actions, 1):
            for fact in action.overruled:
                removers[fact].append(number)
        return [self._any(removers[fact]) for fact in sorted(removers)]

    def _derive(self) -> None:
        circuit = self._part.circuit
        copies = _copies(circuit.gates)
        gates = sorted(gate for gate in circuit.gates if gate.head not in copies)
        atoms = {copies.get(atom, atom) for gate in circuit.gates for atom in (gate.head, *gate.body)}
        derived = sorted(atoms - circuit.facts)
        lower = self._literal | {atom: self._atom() for atom in derived}
        upper = self._literal | {atom: self._atom() for atom in derived if circuit.questions}
        for bound in (lower, upper) if circuit.questions else (lower,):
            bound.update({copy: bound[original] for copy, original in copies.items()})
        for head, body, sure in gates:
            if sure:
                self._rule(lower[head], [lower[atom] for atom in body])
            if circuit.questions:
                self._rule(upper[head], [upper[atom] for atom in body])
        for goal, question in sorted(circuit.questions.items()):
            self._guessed[goal] = guess = self._define([[lower[goal]]])
            self._rule(guess, [upper[goal]], choice=True)
            self._inputs[guess] += [lower[fact] for fact in question.facts]
        self._literal = lower | self._guessed

    def _conjuncts(self, formula: Formula) -> tuple[int, ...]:
        """A conjunction needs no atom of its own, and the solver is much faster without."""
        if isinstance(formula, AtLeast) and formula.count == len(formula.parts):
            return tuple(sorted(map(self.encode, formula.parts)))
        return () if formula is True else (self.encode(formula),)

    def encode(self, formula: Formula) -> int:
        if isinstance(formula, tuple):
            return self._literal[formula]
        if isinstance(formula, Negation):
            return -self.encode(formula.part)
        if isinstance(formula, bool):
            return self._true if formula else -self._true
        key = count, literals = formula.count, tuple(sorted(map(self.encode, formula.parts)))
        if key not in self._combined:
            self._combined[key] = head = self._atom()
            self._rule(head, literals, enough=None if count == len(literals) else count)
            if 1 < count < len(literals):
                self.counts[head] = formula
        return self._combined[key]


def _copies(gates: Sequence[Gate]) -> dict[Fact, Fact]:
    """The atoms that only repeat another, as T's belief repeats A's fact, each with the first of its line."""
    ways = Counter(gate.head for gate in gates)
    source = {head: body[0] for head, body, sure in gates if sure and len(body) == 1 and ways[head] == 1}
    for copy, original in source.items():
        while original in source:
            original = source[original]
        source[copy] = original
    return source
