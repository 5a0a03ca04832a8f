"""Repairs that spare a query which has no actions, and reads what many conflicts change.

Such a query makes one conflict of them all, with too many states to run it in each. But it suggests nothing, so a
repair that is found without it, and that gives it no new violation, is a repair with it too. So the best repairs are
tried all at once, and by halves where the query objects, until the few that it objects to are found.
"""

from __future__ import annotations

from collections.abc import Sequence

from owl_aic.model.facts import Change
from owl_aic.model.graph import GRAPH, TRIPLES
from owl_aic.model.results import Repair
from owl_aic.model.rules import Query, Rule, relations_read
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict
from owl_aic.search.leaving.left import Left, violations_after
from owl_aic.search.spaces import Problem

_FEW_ACTIONS = 10  # among so few, every state can be visited
_MOST_TRIED = 10  # repairs of one conflict


def reads_widely(rule: Rule) -> bool:
    """Whether a query's solutions for one node can depend on triples that do not have that node."""
    queries = [literal for literal in rule.literals() if isinstance(literal, Query)]
    return any(
        not query.variables or any(position is None for _, position in query.uses.get(query.variables[0], ()))
        for query in queries
    )


def sparing(problem: Problem, wide: Sequence[Rule], conflicts: Sequence[Conflict]) -> list[Conflict] | None:
    """`conflicts` are those of the problem without the `wide` rules. None if it is better solved with them."""
    names = None if any(map(problem.needs_consistency, wide)) else _names_read(wide)
    read = [conflict for conflict in conflicts if conflict.repairs and _can_disturb(conflict, names)]
    if not read:
        return list(conflicts)
    if len({action.change for each in read for repair in each.repairs for action in repair.actions}) <= _FEW_ACTIONS:
        return None
    chosen: dict[Conflict, Repair] = {}

    def is_spared(more: Sequence[Repair]) -> bool:
        change = Change.union(repair.change for repair in (*chosen.values(), *more))
        return not violations_after(problem, wide, change)

    def take(some: Sequence[Conflict]) -> None:
        if is_spared([conflict.repairs[0] for conflict in some]):
            chosen.update((conflict, conflict.repairs[0]) for conflict in some)
        elif len(some) > 1:
            take(some[: len(some) // 2])
            take(some[len(some) // 2 :])
        else:
            for repair in some[0].repairs[1:_MOST_TRIED]:
                if is_spared([repair]):
                    chosen[some[0]] = repair
                    break

    take(read)
    disturbing = set(read)
    found = [conflict for conflict in conflicts if conflict not in disturbing]
    found += [Left(conflict.violations, conflict.clashes) for conflict in read if conflict not in chosen]
    return [*found, _joined(chosen, problem, wide)] if chosen else found


def _can_disturb(conflict: Conflict, names: set[str] | None) -> bool:
    if names is None or not conflict.complete:
        return True
    facts = (fact for repair in conflict.repairs for part in repair.change for fact in part)
    return any(relation.arity != 2 or relation.name in names for relation, _ in facts)


def _names_read(rules: Sequence[Rule]) -> set[str] | None:
    """The properties that the rules read, or None if that could be any, as through a definition. Any class counts."""
    literals = [literal for rule in rules for literal in rule.literals()]
    read = relations_read(literals)
    scans = any(isinstance(literal, Query) and GRAPH in literal.scans for literal in literals)
    is_defined = any(not relation.name.endswith(">") and relation.name[0] != "{" for relation in read)
    return None if scans or is_defined or TRIPLES in read else {relation.name for relation in read}


def _joined(chosen: dict[Conflict, Repair], problem: Problem, wide: Sequence[Rule]) -> Conflict:
    """They were spared only all together, so they are one conflict, with one repair."""
    violations = sorted((each for conflict in chosen for each in conflict.violations), key=lambda each: each.key)
    actions = [action for repair in chosen.values() for action in repair.actions]
    joined = Conflict(violations, [clash for conflict in chosen for clash in conflict.clashes])
    joined.repairs = [Actions(problem.system).repair(actions)]
    names = ", ".join(rule.name for rule in wide)
    joined.stop(f"the SPARQL of {names} reads what {len(chosen):,} conflicts change, so only one repair was sought")
    joined.optimal = all(each.optimal and repair.cost == each.repairs[0].cost for each, repair in chosen.items())
    return joined
