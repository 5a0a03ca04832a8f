"""The problem that a person's decisions make of another.

The search itself knows nothing of decisions. A waiver becomes a condition of its rule, a value becomes one of the
rule's answers, and a kept fact becomes one that the system cannot remove. Choices only pick among what is found.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Set
from dataclasses import replace
from typing import Any

from owl_aic.contexts.system import System
from owl_aic.model.decisions import Coverage, Decisions
from owl_aic.model.facts import Fact, Row
from owl_aic.model.rules import Body, Filter, Rule
from owl_aic.model.terms import Term
from owl_aic.search.spaces import Problem

_NOT_WAIVED = "not waived"


def steered(problem: Problem, decisions: Decisions, trusted: Container[Fact] = frozenset()) -> Problem:
    kept = {keep.fact for keep in decisions.keeps}
    return problem._replace(
        system=_Keeping(problem.system, kept) if kept else problem.system,
        rules=[_with_answers(_with_waivers(rule, decisions), decisions) for rule in problem.rules],
        trusted=trusted,
    )


def waiving(rule: Rule, is_waived: Callable[[Row], bool]) -> Rule:
    """The rule, less the violations whose values pass the test."""
    condition = Filter(_NOT_WAIVED, rule.variables, lambda *values: not is_waived(values))
    return replace(rule, body=(*rule.body, condition))


def without_waivers(rule: Rule) -> Body:
    """The body as it was written."""
    return tuple(each for each in rule.body if not (isinstance(each, Filter) and each.text == _NOT_WAIVED))


def _with_waivers(rule: Rule, decisions: Decisions) -> Rule:
    waivers = Coverage(rule, decisions.waivers)
    return waiving(rule, lambda values: any(waivers.of(values))) if waivers else rule


def _with_answers(rule: Rule, decisions: Decisions) -> Rule:
    given = Coverage(rule, decisions.values)
    if not given:
        return rule

    def answers(question: str, values: Row) -> list[Term]:
        return sorted({entry.value for entry in given.of(values) if entry.question in (None, question)})

    return replace(rule, answers=answers)


class _Keeping:
    """A system that differs from another only in what can be removed."""

    def __init__(self, system: System, kept: Set[Fact]) -> None:
        self._system, self._kept = system, kept
        self.holds = system.holds  # called too often to go through __getattr__

    def removable(self, fact: Fact) -> bool:
        return fact not in self._kept and self._system.removable(fact)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._system, name)
