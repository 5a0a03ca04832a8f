"""Views of conflicts and repairs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from owl_aic.decisions.questions import RuleQuestion
from owl_aic.model.facts import A, Change, T
from owl_aic.model.results import Action, Repair
from owl_aic.model.rules import Atom, Call, Filter, Update
from owl_aic.model.spelling import spelled
from owl_aic.presenting.questions import open_questions, question_text
from owl_aic.presenting.reasons import Reasons
from owl_aic.presenting.selection import Selection, kind_of
from owl_aic.presenting.viewing import PLAIN, Viewer
from owl_aic.reports.views import UNPLACED, ActionView, AskedView, ConflictView, Detail, PlanView, RepairView, Tally
from owl_aic.reports.wording import KINDS, counted
from owl_aic.search.conflicts import Conflict
from owl_aic.search.instances import Reason
from owl_aic.search.leaving import Left

_SHOWN_WHOLE = 20
_FOR_EACH_RULE = 2
_OF_THE_TAKEN = 20
_OTHER_SEMANTICS = {
    True: "no grounded repair; a well-founded one exists, which {option} selects",
    False: "no grounded repair, nor a well-founded one, so {option} does not help",
    None: "no grounded repair; whether {option} would find one is undecided",
}


def plan_view(viewer: Viewer, selection: Selection, warnings: Sequence[str], detail: Detail) -> PlanView:
    job, conflicts = viewer.job, selection.conflicts
    picked, remaining = selection.picked, selection.remaining
    shown = {*_examples(conflicts, detail), *picked}
    return PlanView(
        path=job.path,
        status=selection.status,
        semantics=job.options.semantics,
        repair_count=selection.count,
        optimal=selection.optimal,
        best=repair_view(viewer, selection.parts, Detail(most=0)),
        tallies=_tallies(conflicts),
        conflicts=[conflict_view(viewer, each, selection.chosen(each), detail) for each in conflicts if each in shown],
        ties=selection.ties,
        followed=len(selection.followed),
        overruled=None if job.options.trust is None else sum(len(part.overruled) for part in selection.parts),
        questions=sum(len(open_questions(viewer, conflict)) for conflict in conflicts),
        picked=len(picked),
        left=sum(bool(each.repairs) for each in selection.unmended),
        remaining=[viewer.violation(violation) for violation in remaining[: detail.most]],
        annotations=viewer.annotations(selection.change.remove),
        warnings=warnings,
        notes=notes(conflicts),
        futile=0 if job.of_system else sum(_futile_rule(each) is not None for each in selection.unmended),
        of_system=job.of_system,
    )


def notes(conflicts: Sequence[Conflict]) -> list[str]:
    """Why some conflicts have no repair. A reason that many share is given once."""
    sharing: dict[str, list[Conflict]] = {}
    for conflict in conflicts:
        if verdict := _verdict(conflict):
            sharing.setdefault(verdict, []).append(conflict)
    found = []
    for verdict, (first, *others) in sharing.items():
        if others:
            subject = f"conflict {first.id} and {counted(len(others), 'other')} {'are' if first.undecided else 'have'}"
        else:
            subject = f"conflict {first.id} {'is' if first.undecided else 'has'}"
        found.append(f"{subject} {verdict}")
    return found


def _futile_rule(conflict: Conflict) -> str | None:
    """A rule that only adds, though its body denies nothing. Within an ontology, more facts keep such a body true."""
    if conflict.repairs or conflict.undecided or (conflict.grounded and conflict.has_well_founded is not False):
        return None
    for rule in dict.fromkeys(violation.rule for violation in conflict.violations):
        steps = [step for option in rule.head for step in option.steps]
        only_adds = bool(steps) and all(isinstance(step, Update) and step.adds for step in steps)
        tests = [literal for literal in rule.body if not isinstance(literal, Filter)]
        if only_adds and all(isinstance(test, Atom) and test.relation.context in (A, T) for test in tests):
            return rule.name
    return None


def _verdict(conflict: Conflict) -> str | None:
    if conflict.repairs:
        return None
    if conflict.undecided:
        return f"undecided: {conflict.cause}"
    if any(violation.rule.questions for violation in conflict.violations):
        return "no repair, unless a value that is asked for gives one"
    is_of_shapes = not conflict.clashes and all(violation.rule.origin for violation in conflict.violations)
    if isinstance(conflict, Left) or (is_of_shapes and not conflict.has_well_founded):
        if not any(violation.rule.head for violation in conflict.violations):
            return "no repair: the constraint has no actions, so it is reported and never made worse"
        return "no repair: each action is barred, or would break something else"
    if rule := _futile_rule(conflict):
        return f"no repair: {rule} only adds facts, and its body denies none. Does it lack a `not` of what it adds?"
    if not conflict.grounded:
        return "no well-founded repair"
    return _OTHER_SEMANTICS[conflict.has_well_founded].format(option=spelled("semantics", "well-founded"))


def _tallies(conflicts: Sequence[Conflict]) -> list[Tally]:
    counts = Counter(map(_group, conflicts))
    return [Tally(*group, counts[group]) for kind in KINDS for group in sorted(counts) if group[0] == kind]


def _examples(conflicts: Sequence[Conflict], detail: Detail) -> Iterator[Conflict]:
    seen: Counter[tuple[str, str]] = Counter()
    for conflict in conflicts:
        group = _group(conflict)
        seen[group] += 1
        if detail.most is None or len(conflicts) <= _SHOWN_WHOLE or seen[group] <= _FOR_EACH_RULE:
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
        islice(reasons.obstacles(), detail.most and 4 * detail.most)
        if reasons and kind == "unrepairable" and conflict.space
        else ()
    )
    rules = sorted({each.rule.name for each in conflict.violations})
    return ConflictView(
        id=conflict.id,
        kind=kind,
        rules=["clash", *rules] if conflict.clashes else rules,
        violations=[viewer.violation(violation, detail) for violation in conflict.violations[: detail.most]],
        clashes=[viewer.clash(clash, detail) for clash in conflict.clashes[: detail.most]],
        clashes_complete=conflict.clashes_complete,
        problem_total=len(conflict.violations) + len(conflict.clashes),
        repairs=repairs,
        repair_total=len(conflict.repairs),
        chosen=chosen,
        cause=conflict.cause,
        optimal=conflict.optimal,
        verdict=_verdict(conflict),
        obstacles=list(obstacles),
        questions=[_question_view(viewer, each) for each in open_questions(viewer, conflict)[: detail.most]],
    )


def _question_view(viewer: Viewer, question: RuleQuestion) -> AskedView:
    violation = question.violation
    return AskedView(
        violation.rule.name, viewer.job.bindings(violation), question.text, question_text(viewer, question)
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
