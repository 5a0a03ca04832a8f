"""Violations that are left as they are, and the problem in which they are allowed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from owl_aic.logic.bodies import wanted_by
from owl_aic.model.facts import Change, Row
from owl_aic.model.results import Violation
from owl_aic.model.rules import Rule
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict
from owl_aic.search.instances import instances_in
from owl_aic.search.spaces import Problem
from owl_aic.search.steering import waiving

Key = tuple[str, Row]
"""What tells a violation from others, whichever problem it was found in."""


@dataclass(eq=False)
class Left(Conflict):
    """What no repair sets out to mend. `survives` says whether a change to the input leaves it there."""

    survives: Callable[[Change], bool] = lambda change: True


def keys_of(conflicts: Iterable[Conflict]) -> set[Key]:
    return {violation.key for conflict in conflicts for violation in conflict.violations}


def allowing(problem: Problem, keys: Iterable[Key]) -> Problem:
    allowed: dict[str, set[Row]] = defaultdict(set)
    for name, values in keys:
        allowed[name].add(values)
    rules = [waiving(rule, allowed[rule.name].__contains__) if rule.name in allowed else rule for rule in problem.rules]
    return problem._replace(rules=rules)


def violations_after(problem: Problem, rules: Sequence[Rule], change: Change) -> dict[Key, Violation]:
    """Those of a few rules, over the whole of one state."""
    system = problem.system
    system.support(use for rule in rules for use in wanted_by(rule))  # all at once is faster than one by one
    states = system.equilibria(change) if any(map(problem.needs_consistency, rules)) else [system.stated(change)]
    found = (instance.reason for beliefs in states for instance in instances_in(beliefs, rules, Actions(system)))
    return {reason.key: reason for reason in found if isinstance(reason, Violation)}
