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
        self._support, open_facts = support, support.bounds.open_facts
        self.gates: list[Gate] = []
        self.questions: dict[Fact, Question] = {}
        self.contradictions: list[Fact] = []
        self.facts: set[Fact] = set()
        self._wide: set[Fact] = set()
        seen = set(goals)
        for goal in sorted(seen - open_facts):
            if question := support.question(goal):
                self._ask(goal, question)
        for number, contradiction in enumerate(contradictions):
            goal = Relation("circuit", f"contradiction {number}", 0), ()
            self.contradictions.append(goal)
            self.gates += [Gate(goal, (atom,), True) for atom in contradiction.atoms]
            seen.update(contradiction.atoms)
            if not contradiction.exact:
                self._ask(goal, contradiction.question)
        stack = list(seen - open_facts - self._wide)
        while stack:
            head = stack.pop()
            for sure, body in {(d.sure, tuple(sorted(set(d.uncertain)))) for d in support.derivations(head)}:
                self.gates.append(Gate(head, body, sure))
                new = [atom for atom in body if atom not in seen]
                seen.update(new)
                stack += [atom for atom in new if atom not in open_facts]
        self.facts |= seen & open_facts
        self.watchers: dict[Fact | None, list[Gate]] = defaultdict(list)
        for gate in self.gates:
            for atom in gate.body or (None,):
                self.watchers[atom].append(gate)

    def _ask(self, goal: Fact, question: Question) -> None:
        if question.wide:
            self._wide.add(goal)
            if (supports := self._support.supports(question)) is not None:
                self.gates += [Gate(goal, tuple(sorted(facts)), True) for facts in supports]
                self.facts.update(*supports)
                return
            self.gates.append(Gate(goal, (), False))
        self.questions[goal] = question
        self.facts |= question.facts

    @property
    def costly(self) -> bool:
        """Whether each state takes a model of a large region."""
        return any(question.costly for question in self.questions.values())

    def evaluate(self, present: Collection[Fact]) -> set[Fact]:
        """The open facts that are present, and the goals that hold then (with other atoms that do)."""
        true = self._closure(present, sure_only=True)
        if self.questions.keys() <= true:
            return true
        theory = self._support.bounds.theory
        together: dict[Question, set[Fact]] = defaultdict(set)
        for goal in (self._closure(present, sure_only=False) - true) & self.questions.keys():
            question = self.questions[goal]
            if question.wide and question.goal:
                together[question._replace(goal=None)].add(goal)
            elif theory.entails(question.state(present), question.goal):
                true.add(goal)
        return true.union(*(theory.entailed(shared.state(present), goals) for shared, goals in together.items()))

    def reason(self, goal: Fact, present: Collection[Fact]) -> list[Fact]:
        """Some of the facts that are present, and that make the goal's question hold as all of them do."""
        question = self.questions[goal]
        return (
            self._support.needed(question, present) if question.wide else sorted(question.facts.intersection(present))
        )

    def _closure(self, present: Collection[Fact], sure_only: bool) -> set[Fact]:
        true = set(present)
        stack: list[Fact | None] = [None, *true]
        while stack:
            for head, body, sure in self.watchers.get(stack.pop(), ()):
                if (sure or not sure_only) and head not in true and true.issuperset(body):
                    true.add(head)
                    stack.append(head)
        return true
