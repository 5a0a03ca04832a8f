"""Partial repairs against shapes: what cannot be mended is left, and does not hold back what can.

A dataset with no title and a misspelt date fails its catalogue's `sh:node` for both reasons. That violation and the
date's own are one conflict, which has no repair. So the violation that cannot be mended is *left*: it is allowed in
every state, as a waived one is, and the rest is split and solved again. No other violation is allowed, so a repair
still makes nothing worse. Only violations of rules about the graph are ever left.

`sifting` finds the violations of a conflict to leave, and `sparing` keeps a query that reads many conflicts from
making one large search of them.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache, partial

from owl_aic.model.facts import NO_CHANGE, Change
from owl_aic.model.graph import GRAPH
from owl_aic.model.results import Violation
from owl_aic.model.rules import Rule, bound_variables
from owl_aic.search.conflicts import Conflict
from owl_aic.search.instances import contexts_read, has_query
from owl_aic.search.leaving.left import Key, Left, allowing, keys_of, violations_after
from owl_aic.search.leaving.sifting import stuck_in
from owl_aic.search.leaving.sparing import reads_widely, sparing
from owl_aic.search.planning import find_conflicts
from owl_aic.search.spaces import Problem

__all__ = ["Left", "find_conflicts_leaving", "new_warnings"]


def find_conflicts_leaving(problem: Problem, grounded: bool) -> list[Conflict]:
    """As `find_conflicts`, which it is where no rule is about the graph."""
    of_graph = [rule for rule in problem.active_rules if rule.origin or GRAPH in contexts_read(rule)]
    if not of_graph:
        return find_conflicts(problem, grounded)
    leavable = {rule.name for rule in of_graph}
    left = _of_queries(problem, [rule for rule in of_graph if not rule.head])
    problem = allowing(problem, keys_of(left))
    wide = [rule for rule in problem.active_rules if rule.name in leavable and not rule.head and reads_widely(rule)]
    others = problem._replace(rules=[rule for rule in problem.rules if not any(rule is each for each in wide)])
    conflicts = _around_the_stuck(others, leavable, grounded)
    if wide:
        conflicts = sparing(problem, wide, conflicts) or _around_the_stuck(problem, leavable, grounded)
    return conflicts + left


def new_warnings(problem: Problem, change: Change) -> list[Violation]:
    """The violations of the graph's `warning` rules that a change brings. The search takes no notice of those."""
    rules = [replace(rule, head=()) for rule in problem.rules if rule.warning and GRAPH in contexts_read(rule)]
    if not rules or change == NO_CHANGE:
        return []
    before = violations_after(problem, rules, NO_CHANGE)
    return [violation for key, violation in violations_after(problem, rules, change).items() if key not in before]


def _around_the_stuck(problem: Problem, leavable: Collection[str], grounded: bool) -> list[Conflict]:
    conflicts = find_conflicts(problem, grounded)
    stuck = [each for conflict in conflicts for each in stuck_in(problem, conflict, leavable, grounded)]
    return [*find_conflicts(allowing(problem, keys_of(stuck)), grounded), *stuck] if stuck else conflicts


def _of_queries(problem: Problem, headless: Sequence[Rule]) -> list[Conflict]:
    """A query that has no actions is left from the start.

    To find that nothing mends it could take every state. And where it hides variables, one violation has many
    instances, which could fall into different conflicts.
    """
    rules = [rule for rule in headless if has_query(rule) or set(bound_variables(rule.body)) != set(rule.variables)]
    violations = cache(partial(violations_after, problem, rules))

    def survives(key: Key, change: Change) -> bool:
        return key in violations(change)

    found = violations(NO_CHANGE) if rules else {}
    return [Left([violation], [], survives=partial(survives, key)) for key, violation in found.items()]
