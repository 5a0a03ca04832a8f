"""What the decisions did in one run: how much was waived, and which entries no longer apply."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from owl_aic.decisions.choosing import Chosen
from owl_aic.model.decisions import AboutViolations, Coverage, Decision, Decisions, Waiver
from owl_aic.model.facts import Change
from owl_aic.reports.wording import counted
from owl_aic.search.checking import find_violations
from owl_aic.search.conflicts import Conflict
from owl_aic.search.spaces import Problem


class Upkeep(NamedTuple):
    """`waived` counts violations of the input. `stale` has a sentence on each entry that no longer applies."""

    waived: int = 0
    stale: Sequence[str] = ()


def upkeep_of_check(unsteered: Problem, decisions: Decisions) -> Upkeep:
    """Values and choices bear only on repairs, so they are not judged."""
    waived, idle = _matched(unsteered, decisions.waivers)
    return Upkeep(waived, _in_order(_stale(unsteered, decisions, idle)))


def upkeep_of_plan(
    unsteered: Problem,
    decisions: Decisions,
    conflicts: Sequence[Conflict],
    chosen: Chosen,
    show: Callable[[Change], str],
) -> Upkeep:
    waived, idle = _matched(unsteered, [*decisions.waivers, *decisions.values])
    if idle.intersection(decisions.values):  # a value may answer what another action sets off
        added = {term for each in conflicts for r in each.repairs for _, row in r.change.add for term in row}
        idle.difference_update(entry for entry in decisions.values if entry.value in added)
    stale = _stale(unsteered, decisions, idle)
    listed = "" if all(conflict.complete for conflict in conflicts) else "listed "
    for choice in chosen.unmet:
        stale[choice] = f"a choice no longer applies: no {listed}repair has {show(choice.change)}"
    if chosen.done:  # after a repair in place that is all of them, so they are named together
        first, *others = chosen.done
        also = f", as have those of {counted(len(others), 'other choice')}" if others else ""
        stale[first] = f"a choice no longer applies: its changes have been made{also}"
    return Upkeep(waived, _in_order(stale))


def _stale(unsteered: Problem, decisions: Decisions, idle: set[AboutViolations]) -> dict[Decision, str]:
    stale: dict[Decision, str] = {}
    for entry in idle:
        kind = "waiver" if isinstance(entry, Waiver) else "value"
        stale[entry] = f"a {kind} no longer applies: the input has no such violation of {entry.rule}"
    for keep in decisions.keeps:
        if not unsteered.system.holds(keep.fact):
            stale[keep] = "a keep no longer applies: the input does not state the fact"
    return stale


def _in_order(stale: dict[Decision, str]) -> list[str]:
    entries = sorted(stale, key=lambda entry: entry.location.line or 0)
    return [f"{entry.location}: {stale[entry]}" if entry.location.file else stale[entry] for entry in entries]


def _matched(problem: Problem, entries: Sequence[AboutViolations]) -> tuple[int, set[AboutViolations]]:
    """The number of waived violations, and the entries that are known to cover none."""
    names = {entry.rule for entry in entries}
    if not names:
        return 0, set()
    rules = [rule for rule in problem.rules if rule.name in names]
    findings = find_violations(problem._replace(rules=rules, weak=False))
    unknown = {rule.name for rule in (*findings.skipped, *findings.cut_short)}
    coverage = {rule.name: Coverage(rule, entries) for rule in rules}
    idle = {entry for entry in entries if entry.rule not in unknown}
    waived = 0
    for violation in findings.violations:
        covering = list(coverage[violation.rule.name].of(violation.values))
        idle.difference_update(covering)
        waived += any(isinstance(entry, Waiver) for entry in covering)
    return waived, idle
