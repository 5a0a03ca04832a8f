"""Partial repairs against shapes: what cannot be mended is left, and does not hold back what can.

A dataset with no title and a misspelt date fails its catalogue's `sh:node` for both reasons. That violation and the
date's own are one conflict, which has no repair. So the violation that cannot be mended is *left*: it is allowed in
every state, as a waived one is, and the rest is split and solved again. No other violation is allowed, so a repair
still makes nothing worse. Only violations of rules about the graph are ever left.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from owl_aic.logic.bodies import wanted_by
from owl_aic.model.facts import NO_CHANGE, Change, Row
from owl_aic.model.graph import GRAPH
from owl_aic.model.results import Violation
from owl_aic.model.rules import Rule, bound_variables
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict, Effort, solve
from owl_aic.search.instances import contexts_read, has_query, instances_in
from owl_aic.search.planning import find_conflicts
from owl_aic.search.spaces import PlainSpace, Problem, Space
from owl_aic.search.splitting import Part
from owl_aic.search.steering import waiving

Key = tuple[str, Row]


@dataclass(eq=False)
class Left(Conflict):
    """One violation that no repair sets out to mend. `survives` says whether a change to the input leaves it there."""

    survives: Callable[[Change], bool] = lambda change: True


def find_conflicts_leaving(problem: Problem, grounded: bool) -> list[Conflict]:
    """As `find_conflicts`, which it is where no rule is about the graph."""
    leavable = {rule.name for rule in problem.rules if not rule.warning and GRAPH in contexts_read(rule)}
    leavable |= {rule.name for rule in problem.rules if not rule.warning and rule.origin}
    if not leavable:
        return find_conflicts(problem, grounded)
    left = list(_of_queries(problem, [rule for rule in problem.rules if rule.name in leavable]))
    problem = _allowing(problem, _keys(left))
    conflicts = find_conflicts(problem, grounded)
    stuck = [each for conflict in conflicts for each in _stuck(problem, conflict, leavable, grounded)]
    if stuck:
        conflicts = find_conflicts(_allowing(problem, _keys(stuck)), grounded)
    return conflicts + left + stuck


def new_warnings(problem: Problem, change: Change) -> list[Violation]:
    """The violations of the graph's `warning` rules that a change brings. The search takes no notice of those."""
    rules = [replace(rule, head=()) for rule in problem.rules if rule.warning and GRAPH in contexts_read(rule)]
    if not rules or change == NO_CHANGE:
        return []
    before = _violations(problem, rules, NO_CHANGE)
    return [violation for key, violation in _violations(problem, rules, change).items() if key not in before]


def _violations(problem: Problem, rules: Sequence[Rule], change: Change) -> dict[Key, Violation]:
    system = problem.system
    system.support(use for rule in rules for use in wanted_by(rule))  # all at once is faster than one by one
    states = system.equilibria(change) if any(map(problem.needs_consistency, rules)) else [system.stated(change)]
    found = (instance.reason for beliefs in states for instance in instances_in(beliefs, rules, Actions(system)))
    return {reason.key: reason for reason in found if isinstance(reason, Violation)}


def _keys(conflicts: Iterable[Conflict]) -> set[Key]:
    return {violation.key for conflict in conflicts for violation in conflict.violations}


def _allowing(problem: Problem, keys: Iterable[Key]) -> Problem:
    allowed: dict[str, set[Row]] = defaultdict(set)
    for name, values in keys:
        allowed[name].add(values)
    rules = [waiving(rule, allowed[rule.name].__contains__) if rule.name in allowed else rule for rule in problem.rules]
    return problem._replace(rules=rules)


def _of_queries(problem: Problem, rules: Sequence[Rule]) -> Iterator[Left]:
    """A query that has no actions is left from the start.

    To find that nothing mends it could take every state. And where it hides variables, one violation has many
    instances, which could fall into different conflicts.
    """
    headless = (rule for rule in rules if not rule.head)
    rules = [rule for rule in headless if has_query(rule) or set(bound_variables(rule.body)) != set(rule.variables)]
    violations = cache(partial(_violations, problem, rules))

    def survives(key: Key, change: Change) -> bool:
        return key in violations(change)

    for key, violation in violations(NO_CHANGE).items() if rules else ():
        yield Left([violation], [], survives=partial(survives, key))


def _stuck(problem: Problem, conflict: Conflict, leavable: Collection[str], grounded: bool) -> Iterator[Left]:
    """The violations to leave, so that the others have a repair. None if that would gain nothing."""
    whole = conflict.space
    if conflict.repairs or conflict.undecided or whole is None or len(conflict.violations) + len(conflict.clashes) < 2:
        return
    actions, keys = Actions(problem.system), _keys([conflict])

    def with_only(wanted: Collection[Key]) -> Space:
        allowed = keys.difference(wanted)
        if isinstance(whole, Part) and not any(query.rule.head for query in whole.queries):
            kept = [i for i in whole.instances if not (isinstance(i.reason, Violation) and i.reason.key in allowed)]
            part = replace(whole, instances=kept, blocks=[])
            part.circuit, part.initially = whole.circuit, whole.initially
            return part
        return PlainSpace(_allowing(problem, allowed), actions)

    def has_repair(wanted: Collection[Key]) -> bool:
        found = solve(with_only(wanted), actions, grounded, Effort(listing=0, proving=0))
        return found is None or bool(found.repairs)

    def take(candidates: Sequence[Key]) -> None:
        """All at once if that works, and else by halves, so that a few bad ones among many cost a few searches."""
        if has_repair([*mended, *candidates]):
            mended.extend(candidates)
        elif len(candidates) > 1:
            take(candidates[: len(candidates) // 2])
            take(candidates[len(candidates) // 2 :])

    mended = [violation.key for violation in conflict.violations if violation.rule.name not in leavable]
    if (mended or conflict.clashes) and not has_repair(mended):
        return
    hopeful = [each.key for each in _with_actions(whole, conflict.violations) if each.rule.name in leavable]
    if hopeful:
        take(hopeful)
    evaluate = cache(whole.evaluate)

    def survives(violation: Violation, change: Change) -> bool:
        return violation in evaluate(change).violations

    for violation in conflict.violations if mended or conflict.clashes else ():
        if violation.key not in mended:
            yield Left([violation], [], space=with_only([violation.key]), survives=partial(survives, violation))


def _with_actions(space: Space, violations: Sequence[Violation]) -> list[Violation]:
    if not isinstance(space, Part):
        return [violation for violation in violations if violation.rule.head]
    offering = {instance.reason for instance in space.instances if instance.offers}
    return [violation for violation in violations if violation in offering]
