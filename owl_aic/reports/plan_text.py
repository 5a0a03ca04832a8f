"""A plan for a terminal, with the forced changes apart from the choices."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.model.spelling import spelled
from owl_aic.reports import wording
from owl_aic.reports.text import (
    BOLD,
    DIM,
    GREEN,
    RED,
    YELLOW,
    Line,
    evidence_lines,
    indented,
    more,
    placed,
    problem_lines,
    table,
    warning_lines,
)
from owl_aic.reports.views import ConflictView, PlanView, RepairView

_MOST_FACTS = 12
_STYLES = {"ok": GREEN, "repaired": GREEN, "partial": RED}


def plan_lines(plan: PlanView, everything: bool = False) -> Iterator[Line]:
    yield Line(f"{wording.title(plan)}: {wording.headline(plan)}", 0, f"{BOLD};{_STYLES.get(plan.status, YELLOW)}")
    yield from map(Line, wording.summary(plan))
    if len(plan.conflicts) < plan.total():
        yield Line()
        rows = [(tally.rule, f"{tally.total:,}", tally.kind) for tally in plan.tallies]
        yield from (Line(row, 1) for row in table(rows, numeric=[1]))
    headings = {**wording.KINDS, "choice": f"Choices (* is taken; {spelled('choose', 'ID=N')} takes another)"}
    for kind, heading in headings.items():
        if shown := [conflict for conflict in plan.conflicts if conflict.kind == kind]:
            yield Line()
            yield Line(heading, 0, BOLD)
            for shared, conflicts in wording.by_caveats(shown).items():
                if shared:
                    yield Line(f"each of the next {len(conflicts):,}: {'; '.join(shared)}", 1, YELLOW)
                for conflict in conflicts:
                    yield from indented(conflict_lines(conflict, everything, caveats=not shared))
            yield from indented(more(plan.total(kind) - len(shown), "conflict"))
    if plan.annotations:
        annotations = plan.annotations if everything else plan.annotations[:_MOST_FACTS]
        yield Line()
        yield Line("Annotations that go with the removed facts", 0, BOLD)
        yield from (Line(f"{each.fact.text}: {each.text}", 1) for each in annotations)
        yield from indented(more(len(plan.annotations) - len(annotations), "annotation"))
    yield from warning_lines(plan.warnings, everything)


def conflict_lines(conflict: ConflictView, everything: bool = False, caveats: bool = True) -> Iterator[Line]:
    problems = conflict.problems
    lines = []
    for problem in problems:
        first, *grounds = problem_lines(problem)
        lines += [first, *(grounds if problem.evidence else ())]
    lines += more(conflict.problem_total - len(problems), "violation" if conflict.violations else "clash")
    yield Line(f"conflict {conflict.id}", 0, BOLD)
    yield from indented(lines)
    for repair in conflict.repairs:
        yield from indented(_numbered(conflict, repair, everything))
    yield from indented(more(conflict.repair_total - len(conflict.repairs), "repair"))
    yield from (Line(f"asks for {question.text}", 1, YELLOW) for question in conflict.questions)
    if caveats:
        yield from (Line(caveat, 1, YELLOW) for caveat in wording.caveats(conflict))
    yield from indented(evidence_lines(obstacle.sentence for obstacle in conflict.obstacles), 2)


def action_lines(repair: RepairView, everything: bool = False, obvious: str | None = None) -> list[Line]:
    """`obvious` is a reason that has just been given."""
    most = None if everything else _MOST_FACTS
    lines = []
    for action in repair.actions:
        lines.append(Line(placed(action.text, action.place)))
        lines += (Line(placed(f"{sign} {fact.text}", fact.place), 1, DIM) for sign, fact in action.effects[:most])
        lines += indented(more(len(action.effects) - len(action.effects[:most]), "fact"))
        if action.reason and action.reason != obvious:
            lines.append(Line(f"for {action.reason}", 1, DIM))
    return lines + more(repair.action_total - len(repair.actions), "action")


def _numbered(conflict: ConflictView, repair: RepairView, everything: bool) -> Iterator[Line]:
    taken = repair.number == conflict.chosen
    label = "=>" if conflict.kind == "forced" else f"{'*' if taken else ' '} {repair.number}. cost {repair.cost}:"
    lines = action_lines(repair, everything, wording.obvious_reason(conflict))
    for number, (text, depth, style) in enumerate(lines):
        yield Line(f"{'' if number else label:{len(label)}} {'  ' * depth}{text}", 0, style or (GREEN if taken else ""))
