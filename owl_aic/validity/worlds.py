"""Every A-Box of a scope at once, as a propositional program for clingo. Literals are signed atom numbers.

A *world* is the chosen A-Box after one change. Its beliefs lie between the two Datalog bounds, and where those
differ they are guessed. So every A-Box has an answer set that tells the truth about it, and maybe others that do not.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import clingo

from owl_aic.logic.circuit import Gate
from owl_aic.logic.formulas import Formula, Negation
from owl_aic.logic.program import TooLargeError
from owl_aic.logic.reaching import reached
from owl_aic.logic.support import Support
from owl_aic.model.facts import NO_CHANGE, Change, Fact

MOST_GATES = 60_000
CONFLICTS_PER_CALL = 2_000


class _GroundRule(NamedTuple):
    head: Sequence[int]
    body: Sequence[int]
    choice: bool
    enough: int | None  # how many literals of the body must hold, if not all


class GroundProgram:
    def __init__(self) -> None:
        self._control = clingo.Control([f"--solve-limit={CONFLICTS_PER_CALL}", "--warn=none"])
        self._rules: list[_GroundRule] = []
        self._atoms = self._sent = 0
        self.size = 0
        self.true = self.atom()
        self.rule(self.true, ())

    def atom(self) -> int:
        """An atom is closed at the next `solve`: its rules must come before that."""
        self._atoms += 1
        return self._atoms

    def rule(self, head: int | None, body: Sequence[int], *, choice: bool = False, enough: int | None = None) -> None:
        self.size += 1
        self._rules.append(_GroundRule([head] if head else [], body, choice, enough))

    def free(self) -> int:
        atom = self.atom()
        self.rule(atom, (), choice=True)
        return atom

    def at_least(self, count: int, literals: Sequence[int]) -> int:
        atom = self.atom()
        self.rule(atom, literals, enough=None if count == len(literals) else count)
        return atom

    def forbid(self, *literals: int) -> None:
        self.rule(None, literals)

    def solve(self, assumptions: Sequence[int], shown: Iterable[int]) -> set[int] | bool:
        """Those of the shown atoms that hold in an answer set. False if there is none, True if it takes more work."""
        with self._control.backend() as backend:
            for _ in range(self._sent, self._atoms):
                backend.add_atom()
            self._sent = self._atoms
            for head, body, choice, enough in self._rules:
                if enough is None:
                    backend.add_rule(head, body, choice)
                else:
                    backend.add_weight_rule(head, enough, [(literal, 1) for literal in body])
        self._rules.clear()
        with self._control.solve(assumptions, yield_=True) as answers:
            for model in answers:
                return set(filter(model.is_true, shown))
            return not answers.get().unsatisfiable


class Wiring:
    """The ground rules behind some atoms and behind every contradiction."""

    def __init__(self, support: Support, goals: Iterable[Fact]) -> None:
        possible = support.bounds.contradictions()
        self.contradictions = sorted((relation, row) for relation, rows in possible.items() for row in rows)
        self.gates: dict[Fact, list[Gate]] = {}
        self._feeds: dict[Fact, set[Fact]] = defaultdict(set)
        stack, size = [*goals, *self.contradictions], 0
        while stack:
            head = stack.pop()
            if head not in self.gates and head not in support.bounds.open_facts:
                ways = {Gate(head, tuple(sorted(set(way.uncertain))), way.sure) for way in support.derivations(head)}
                self.gates[head] = sorted(ways)
                for part in {part for gate in ways for part in gate.body}:
                    self._feeds[part].add(head)
                    stack.append(part)
                size += len(ways)
                if size > MOST_GATES:
                    raise TooLargeError(f"the limit of {MOST_GATES:,} ground rules was reached")
        self.inexact = self.downstream(h for h, gates in self.gates.items() if not all(gate.sure for gate in gates))

    def downstream(self, atoms: Iterable[Fact]) -> set[Fact]:
        """These atoms, and all that they have a part in."""
        return reached(atoms, self._feeds)


class World:
    """Only the atoms that the change bears on are made anew; the rest are those of the `base` world."""

    def __init__(
        self,
        program: GroundProgram,
        wiring: Wiring,
        facts: dict[Fact, int],
        base: World | None = None,
        change: Change = NO_CHANGE,
    ) -> None:
        self._program, self._wiring = program, wiring
        stated = facts | dict.fromkeys(change.add, program.true) | dict.fromkeys(change.remove, -program.true)
        derived = sorted(wiring.downstream(change.add | change.remove) & wiring.gates.keys() if base else wiring.gates)
        lower = {atom: program.atom() for atom in derived}
        upper = {atom: program.atom() if atom in wiring.inexact else lower[atom] for atom in derived}
        self.lower: dict[Fact, int] = (base.lower if base else {}) | stated | lower
        self.upper: dict[Fact, int] = (base.upper if base else {}) | stated | upper
        self._beliefs: dict[Fact, int] = {}
        for head, body, sure in (gate for atom in derived for gate in wiring.gates[atom]):
            if sure:
                program.rule(lower[head], [self.lower[atom] for atom in body])
            if head in wiring.inexact:
                program.rule(upper[head], [self.upper[atom] for atom in body])
        self.inconsistent = self._inconsistency(change.add) if base else self._any(self.lower, wiring.contradictions)

    def holds(self, formula: Formula) -> int:
        program = self._program
        if isinstance(formula, bool):
            return program.true if formula else -program.true
        if isinstance(formula, Negation):
            return -self.holds(formula.part)
        if not isinstance(formula, tuple):
            return program.at_least(formula.count, [self.holds(part) for part in formula.parts])
        if formula not in self._beliefs:
            self._beliefs[formula] = self._between(self.lower[formula], self.upper[formula])
        return self._beliefs[formula]

    def _between(self, lower: int, upper: int) -> int:
        if lower == upper:
            return lower
        guess = self._program.at_least(1, [lower])
        self._program.rule(guess, [upper], choice=True)
        return guess

    def _any(self, literals: dict[Fact, int], atoms: Iterable[Fact]) -> int:
        return self._program.at_least(1, [literals[atom] for atom in atoms if atom in literals])

    def _inconsistency(self, added: frozenset[Fact]) -> int:
        """The base world is consistent, so a contradiction here must be derived with the help of an added fact."""
        program, wiring = self._program, self._wiring
        derived = sorted(wiring.downstream(added) & wiring.gates.keys())
        clashes = sorted(set(wiring.contradictions).intersection(derived))
        surely = self._any(self.lower, clashes)
        if wiring.inexact.isdisjoint(clashes):
            return surely
        helped = dict.fromkeys(added, program.true) | {atom: program.atom() for atom in derived}
        for head, body, _ in (gate for atom in derived for gate in wiring.gates[atom]):
            for part in filter(helped.__contains__, body):
                program.rule(helped[head], [helped[part], *(self.upper[atom] for atom in body)])
        return self._between(surely, self._any(helped, clashes))
