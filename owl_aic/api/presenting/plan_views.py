"""Views of conflicts and repairs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from owl_aic.api.presenting.reasons import Reasons
from owl_aic.api.presenting.viewing import PLAIN, Viewer
from owl_aic.model.facts import Change
from owl_aic.model.results import Action, Repair
from owl_aic.model.rules import Call
from owl_aic.reports.views import UNPLACED, ActionView, ConflictView, Detail, RepairView, Tally
from owl_aic.reports.wording import KINDS
from owl_aic.search.conflicts import Conflict
from owl_aic.search.instances import Reason

_SHOWN_WHOLE = 20
_FOR_EACH_RULE = 2
_OF_THE_TAKEN = 20
_OTHER_SEMANTICS = {
    True: "no grounded repair; a well-founded one exists, which --semantics well-founded selects",
    False: "no grounded repair, nor a well-founded one, so --semantics well-founded does not help",
    None: "no grounded repair; whether --semantics well-founded would find one is undecided",
}


def kind_of(conflict: Conflict) -> str:
    """A conflict is forced only if it is known to have no second repair."""
    if not conflict.repairs:
        return "unrepairable" if conflict.complete else "undecided"
    return "forced" if conflict.complete and len(conflict.repairs) == 1 else "choice"


def verdict(conflict: Conflict) -> str | None:
    if conflict.repairs:
        return None
    if conflict.undecided:
        return f"undecided: {conflict.cause}"
    return _OTHER_SEMANTICS[conflict.has_well_founded] if conflict.grounded else "no well-founded repair"


def is_tied(conflict: Conflict) -> bool:
    return len(conflict.repairs) > 1 and conflict.repairs[0].cost == conflict.repairs[1].cost


def tallies(conflicts: Sequence[Conflict]) -> list[Tally]:
    counts = Counter(map(_group, conflicts))
    return [Tally(*group, counts[group]) for kind in KINDS for group in sorted(counts) if group[0] == kind]


def examples(conflicts: Sequence[Conflict], detail: Detail) -> Iterator[Conflict]:
    seen: Counter[tuple[str, str]] = Counter()
    for conflict in conflicts:
        seen[group := _group(conflict)] += 1
        if (
            detail.most is None
            or detail.every_conflict
            or len(conflicts) <= _SHOWN_WHOLE
            or seen[group] <= _FOR_EACH_RULE
        ):
            yield conflict


def conflict_view(viewer: Viewer, conflict: Conflict, chosen: int | None, detail: Detail) -> ConflictView:
    reasons = Reasons(viewer, conflict) if detail.lines else None
    listed = range(1, len(conflict.repairs[: detail.most]) + 1)
    repairs = []
    for number in sorted({*listed, *([chosen] if chosen else [])}):
        repair = conflict.repairs[number - 1]
        # The repair that is taken is the one to review, so it gets more room than the alternatives.
        own = detail._replace(most=max(detail.most, _OF_THE_TAKEN)) if detail.most and number == chosen else detail
        repairs.append(repair_view(viewer, [repair], own, number, reasons.of(repair, own.most) if reasons else {}))
    kind = kind_of(conflict)
    obstacles = (
        islice(reasons.obstacles(), detail.most and 4 * detail.most) if reasons and kind == "unrepairable" else ()
    )
    return ConflictView(
        id=conflict.id,
        kind=kind,
        rules=[*["clash"] * bool(conflict.clashes), *sorted({each.rule.name for each in conflict.violations})],
        violations=[viewer.violation(violation, detail) for violation in conflict.violations[: detail.most]],
        clashes=[viewer.clash(clash, detail) for clash in conflict.clashes[: detail.most]],
        problem_total=len(conflict.violations) + len(conflict.clashes),
        repairs=repairs,
        repair_total=len(conflict.repairs),
        chosen=chosen,
        cause=conflict.cause,
        optimal=conflict.optimal,
        verdict=verdict(conflict),
        obstacles=list(obstacles),
    )


def repair_view(
    viewer: Viewer,
    parts: Sequence[Repair],
    detail: Detail = PLAIN,
    number: int = 1,
    reasons: Mapping[Change, Reason] | None = None,
) -> RepairView:
    actions = [action for part in parts for action in part.actions]
    if reasons:
        order = {change: place for place, change in enumerate(reasons)}
        actions.sort(key=lambda action: order.get(action.change, len(order)))
    views = [
        _action_view(viewer, action, detail, (reasons or {}).get(action.change)) for action in actions[: detail.most]
    ]
    change = parts[0].change if len(parts) == 1 else Change.union(part.change for part in parts)
    added, removed = viewer.sorted_facts(change.add), viewer.sorted_facts(change.remove)
    return RepairView(number, sum(part.cost for part in parts), views, len(actions), added, removed)


def _action_view(viewer: Viewer, action: Action, detail: Detail, reason: Reason | None) -> ActionView:
    full, text = viewer.names.action(action.steps, True), viewer.names.action(action.steps)
    if not detail.lines:
        return ActionView(full, text, action.cost)
    holds = viewer.job.problem.system.holds
    removed = viewer.sorted_facts(filter(holds, action.change.remove), lines=True)
    why = viewer.problem_text(reason) if reason is not None else None
    if not any(isinstance(step, Call) for step in action.steps):
        return ActionView(full, text, action.cost, removed[0].place if removed else UNPLACED, why)
    effects = [("-", fact) for fact in removed]
    effects += [("+", fact) for fact in viewer.sorted_facts(f for f in action.change.add if not holds(f))]
    return ActionView(full, text, action.cost, UNPLACED, why, effects)


def _group(conflict: Conflict) -> tuple[str, str]:
    rule = "clash" if conflict.clashes else conflict.violations[0].rule.name if conflict.violations else "all rules"
    return kind_of(conflict), rule
