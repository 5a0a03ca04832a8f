"""Exact answers about more facts than a tableau should be given at once.

A "no" is looked for in the summaries, which say at least as much as the facts. A "yes" is looked for in the
neighbourhood of the goal, which says no more. Only what both leave open goes to the reasoner with all the facts.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterator
from functools import cached_property
from itertools import compress

from owl_aic.contexts.ontology.assertions import IN_GROUP, TOLD, for_reasoner
from owl_aic.contexts.ontology.hardship import blaming
from owl_aic.contexts.ontology.neighbourhoods import Neighbourhoods
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.summaries import Summary, summaries
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.limits import progress
from owl_aic.model.terms import THING, Term, is_literal

_FEW_GOALS = 8  # are looked for nearby before any model is made
_RADII = (0, 1, 2, 4)
_WIDEST_NEIGHBOURHOOD = 600  # facts

Entails = Callable[[frozenset[Fact], Fact | None], bool]


class LargeState:
    """`entails` answers about other sets of facts, and remembers."""

    def __init__(self, facts: frozenset[Fact], reasoner: Reasoner, entails: Entails, declared: Container[Term]) -> None:
        self._declared = declared
        self._given, self._reasoner, self._entails = facts, reasoner, entails
        self._facts = frozenset(map(self._as_seen, facts))
        self._answers: dict[Fact, bool] = {}
        self._witnesses: dict[Fact, frozenset[Fact] | None] = {}
        self._summaries: list[Summary] = []
        self._consistency: dict[frozenset[Fact], bool] = {}

    @cached_property
    def consistent(self) -> bool:
        return self.has_consistent_summary or self._has_model(self._facts)

    @property
    def has_consistent_summary(self) -> bool:
        return any(self._has_model(summary.facts) for summary in self._every_summary())

    def entailed(self, goals: Collection[Fact]) -> set[Fact]:
        if new := sorted(set(goals) - self._answers.keys()):
            present = [goal for goal in new if all(map(self._has, goal[1]))]
            found = self._settle(present) if len(present) == len(new) or self.consistent else set(new)
            self._answers.update((goal, goal in found) for goal in new)
        return {goal for goal in goals if self._answers[goal]}

    def witness(self, goal: Fact) -> frozenset[Fact]:
        """Facts that are enough for a goal which is entailed."""
        near = self._near_proof(goal)
        return self._given if near is None else self._as_given(near)

    def faults(self) -> list[frozenset[Fact]]:
        """Inconsistent neighbourhoods, as narrow as any is. Failing that, all the facts if they are inconsistent."""
        if self.consistent:
            return []
        kinds: dict[Term, list[Term]] = {}
        finest = list(self._every_summary())[-1:]
        for name in self._graph.individuals:
            kinds.setdefault(finest[0].stand_in[name] if finest else name, []).append(name)
        for radius in _RADII:
            faulty = [name for first in self._faulty(list(kinds), radius) for name in kinds[first]]
            around = {self._graph.around([name], radius) for name in faulty}
            if found := [self._as_given(facts) for facts in around if self._is_inconsistent(facts)]:
                return sorted(found, key=sorted)
        return [self._given]

    def _has(self, term: Term) -> bool:
        graph = self._graph
        return (
            is_literal(term)
            or term in self._declared
            or any(term in side for side in (graph.own, graph.outgoing, graph.incoming))
        )

    def _settle(self, goals: list[Fact]) -> set[Fact]:
        found = {goal for goal in goals if (goal[0].name, goal[1]) in self._stated}
        of_values = [goal for goal in goals if goal not in found and is_literal(goal[1][-1])]
        unsettled = [goal for goal in goals if goal not in found and not is_literal(goal[1][-1])]
        if len(unsettled) <= _FEW_GOALS:
            unsettled = self._not_proved_near(unsettled, found)
        for summary in self._every_summary() if unsettled else ():
            following = self._following(summary.facts, sorted(set(map(summary.image, unsettled))))
            if following is not None:
                unsettled = [goal for goal in unsettled if summary.image(goal) in following]
                if not (unsettled := self._not_proved_near(unsettled, found)):
                    break
        if unsettled := unsettled + of_values:
            following = self._following(self._facts, unsettled)
            found.update(unsettled if following is None else following)
        return found

    def _not_proved_near(self, goals: list[Fact], proved: set[Fact]) -> list[Fact]:
        proved.update(goal for goal in goals if self._near_proof(goal) is not None)
        return [goal for goal in goals if goal not in proved]

    def _following(self, facts: frozenset[Fact], goals: list[Fact]) -> set[Fact] | None:
        """The goals that the facts entail, or None if they are inconsistent. One model settles most of the goals."""
        if self._consistency.get(facts) is False:
            return None
        progress("asking the reasoner")
        reasoner, spelled_out = self._reasoner, for_reasoner(facts)
        with blaming(reasoner.tbox, facts, goals):
            answers = reasoner.by_one_model(spelled_out, goals)
        self._consistency[facts] = answers is not None
        if answers is None:
            return None
        found = set(compress(goals, answers))
        unsettled = [goal for goal, answer in zip(goals, answers, strict=True) if answer is None]
        if facts is self._facts:
            unsettled = self._not_proved_near(unsettled, found)
        with blaming(reasoner.tbox, facts, unsettled):
            return found.union(compress(unsettled, reasoner.entails(spelled_out, unsettled) if unsettled else ()))

    def _near_proof(self, goal: Fact) -> frozenset[Fact] | None:
        if goal not in self._witnesses:
            around = dict.fromkeys(self._graph.around(goal[1], radius) for radius in _RADII)
            small = (facts for facts in around if len(facts) <= min(_WIDEST_NEIGHBOURHOOD, len(self._facts) // 2))
            self._witnesses[goal] = next((facts for facts in small if self._entails(facts, goal)), None)
        return self._witnesses[goal]

    def _faulty(self, names: list[Term], radius: int) -> Iterator[Term]:
        """Those whose neighbourhoods are inconsistent. None is if they are consistent together."""
        if not self._is_inconsistent(self._graph.around(names, radius)):
            return
        if len(names) == 1:
            yield from names
        else:
            yield from self._faulty(names[: len(names) // 2], radius)
            yield from self._faulty(names[len(names) // 2 :], radius)

    def _is_inconsistent(self, facts: frozenset[Fact]) -> bool:
        return not self.consistent if facts == self._facts else self._entails(facts, None)

    def _every_summary(self) -> Iterator[Summary]:
        """Each is made when it is first needed."""
        yield from list(self._summaries)
        for summary in self._further_summaries:
            self._summaries.append(summary)
            yield summary

    @cached_property
    def _further_summaries(self) -> Iterator[Summary]:
        return summaries(self._graph, self._reasoner.tbox, len(self._facts) // 2)

    def _has_model(self, facts: frozenset[Fact]) -> bool:
        if facts not in self._consistency:
            progress("checking consistency")
            with blaming(self._reasoner.tbox, facts):
                self._consistency[facts] = self._reasoner.consistent(for_reasoner(facts))
        return self._consistency[facts]

    @cached_property
    def _graph(self) -> Neighbourhoods:
        return Neighbourhoods(self._facts)

    @cached_property
    def _stated(self) -> set[tuple[Term, tuple[Term, ...]]]:
        """T believes the annotations too, which the reasoner does not see."""
        return {(relation.name, row) for relation, row in self._given}

    def _as_seen(self, fact: Fact) -> Fact:
        """Of an annotation, the reasoner learns only that its subject exists."""
        relation, row = fact
        if relation == IN_GROUP or self._reasoner.tbox.logical(relation, row[-1]):
            return fact
        return Relation(TOLD, THING, 1), row[:1]

    def _as_given(self, facts: frozenset[Fact]) -> frozenset[Fact]:
        unseen = facts - self._given
        return (facts - unseen).union(f for f in self._given if self._as_seen(f) in unseen) if unseen else facts
