"""The ground rules behind some uncertain atoms, which give their truth in any one state."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from owl_aic.logic.support import Contradiction, Question, Support
from owl_aic.model.facts import Fact, Relation


class Gate(NamedTuple):
    head: Fact
    body: tuple[Fact, ...]
    sure: bool


class Circuit:
    """A goal with no question is decided by the sure gates. One with a question lies between those and all gates."""

    def __init__(self, support: Support, goals: Iterable[Fact], contradictions: Iterable[Contradiction] = ()) -> None:
        self._theory = support.bounds.theory
        self.gates: list[Gate] = []
        self.questions: dict[Fact, Question] = {}
        self.contradictions: list[Fact] = []
        seen = set(goals)
        for goal in seen - support.bounds.open_facts:
            if question := support.question(goal):
                self.questions[goal] = question
        for number, contradiction in enumerate(contradictions):
            goal = Relation("circuit", f"contradiction {number}", 0), ()
            self.contradictions.append(goal)
            self.gates += [Gate(goal, (atom,), True) for atom in contradiction.atoms]
            seen.update(contradiction.atoms)
            if not contradiction.exact:
                self.questions[goal] = contradiction.question
        stack = list(seen - support.bounds.open_facts)
        while stack:
            head = stack.pop()
            for sure, body in {(d.sure, tuple(sorted(set(d.uncertain)))) for d in support.derivations(head)}:
                self.gates.append(Gate(head, body, sure))
                new = [atom for atom in body if atom not in seen]
                seen.update(new)
                stack += [atom for atom in new if atom not in support.bounds.open_facts]
        self.facts = seen & support.bounds.open_facts
        self.facts.update(*(question.facts for question in self.questions.values()))
        self.watchers: dict[Fact | None, list[Gate]] = defaultdict(list)
        for gate in self.gates:
            for atom in gate.body or (None,):
                self.watchers[atom].append(gate)

    def evaluate(self, present: Collection[Fact]) -> set[Fact]:
        """The open facts that are present, and the goals that hold then (with other atoms that do)."""
        true = self._closure(present, sure_only=True)
        if not self.questions.keys() <= true:
            for goal in (self._closure(present, sure_only=False) - true) & self.questions.keys():
                question = self.questions[goal]
                if self._theory.entails(question.premises | question.facts.intersection(present), question.goal):
                    true.add(goal)
        return true

    def _closure(self, present: Collection[Fact], sure_only: bool) -> set[Fact]:
        true = set(present)
        stack: list[Fact | None] = [None, *true]
        while stack:
            for head, body, sure in self.watchers.get(stack.pop(), ()):
                if (sure or not sure_only) and head not in true and true.issuperset(body):
                    true.add(head)
                    stack.append(head)
        return true
