"""The sentences that the text and the HTML reports share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Protocol

from owl_aic.model.spelling import spelled
from owl_aic.reports.views import ClashView, ConflictView, PlanView, ReportView, RuleView, ViolationView

KINDS = {
    "forced": "Forced changes",
    "choice": "Choices",
    "unrepairable": "No repair",
    "undecided": "Undecided",
}
_OUTCOMES = {
    "passed": "passed",
    "unmatched": "matched nothing",
    "skipped": "not evaluated",
}
_MOST_DIGITS = 15


def counted(number: int, noun: str) -> str:
    size = f"{number:,}" if number < 10**_MOST_DIGITS else f"about {Decimal(number):.1e}".replace("e+", "e")
    return f"{size} {noun}" + ("" if number == 1 else "es" if noun.endswith("sh") else "s")


class Titled(Protocol):
    @property
    def path(self) -> str | None: ...

    @property
    def of_system(self) -> bool: ...


def title(view: Titled) -> str:
    return view.path or ("the system" if view.of_system else "the ontology")


def about(message: str, paths: Sequence[str]) -> str:
    """A message that some files share, with their names unless it has them already."""
    if len(paths) > 1:
        return f"{paths[0]} and {counted(len(paths) - 1, 'other file')}: {message}"
    return message if message.startswith(paths[0]) else f"{paths[0]}: {message}"


def noun(rule: RuleView) -> str:
    return "warning" if rule.outcome == "warning" else "violation"


def outcome(rule: RuleView) -> str:
    return _OUTCOMES.get(rule.outcome) or counted(rule.total, noun(rule))


def problem(view: ViolationView | ClashView) -> str:
    return f"{view.rule}: {view.text}"


def obvious_reason(conflict: ConflictView) -> str | None:
    """The reason for an action that goes without saying, as nothing else is wrong. An explanation says it anyway."""
    alone = conflict.problem_total == 1 and not conflict.problems[0].evidence
    return problem(conflict.problems[0]) if alone else None


def findings(report: ReportView) -> str:
    if report.error:
        return report.error
    numbers = {"clash": report.clash_total, "violation": report.total("violated"), "warning": report.total("warning")}
    parts = [counted(number, noun) for noun, number in numbers.items() if number]
    if not report.clashes_complete:
        parts[0] = f"at least {parts[0]}"
    if report.status == "ok":
        parts.insert(0, "no violations" if report.rules or report.graph_only else "consistent, and no rules were given")
    elif report.status == "violated" and not report.total("violated"):
        parts.insert(0, f"{counted(len(report.warnings), 'note')}, which a strict check does not allow")
    if report.waived:
        parts.append(f"{report.waived:,} waived")
    return ", ".join(parts)


def headline(plan: PlanView) -> str:
    if plan.error:
        return f"undecided: {plan.error}"
    if plan.status == "ok":
        return "nothing to repair"
    conflicts = counted(plan.total(), "conflict")
    if stuck := plan.total("unrepairable"):
        if stuck == plan.futile:
            return f"{conflicts}, {stuck:,} in which the action leaves the rule violated"
        return f"{conflicts}, {stuck:,} with no {plan.semantics} repair"
    if undecided := plan.total("undecided"):
        return f"{conflicts}, {undecided:,} undecided"
    if plan.repair_count is None:
        return f"{conflicts}; not every {plan.semantics} repair is listed"
    return f"{conflicts}, {counted(plan.repair_count, plan.semantics + ' repair')}"


def summary(plan: PlanView) -> list[str]:
    """What the plan does, and which decisions went into it."""
    sentences = _what_is_taken(plan) if plan.total("forced", "choice") else []
    if plan.waived:
        sentences.append(f"The decisions waive {counted(plan.waived, 'violation')}.")
    if plan.questions:
        ways = f"{spelled('interactive', True)}, or a [[value]] in {spelled('decisions')}"
        sentences.append(f"The rules ask for {counted(plan.questions, 'value')}, which you can give with {ways}.")
    return sentences


def _what_is_taken(plan: PlanView) -> list[str]:
    best, own = plan.best, plan.picked or plan.left or plan.followed
    kind = "selection" if own else "best repair" if plan.status == "repaired" else "best partial repair"
    proof = "" if own else " (proved least)" if plan.optimal else " (not proved least)"
    facts = f"adds {counted(len(best.added), 'fact')} and removes {len(best.removed):,}"
    sentences = [f"The {kind} costs {best.cost:,}{proof}, {facts}."]
    if plan.overruled is not None:
        sentences.append(
            f"It removes {counted(plan.overruled, 'trusted fact')}" + ("." if own else ", which counts before cost.")
        )
    if plan.followed:
        sentences.append(f"It follows your decisions in {counted(plan.followed, 'conflict')}.")
    if plan.picked:
        sentences.append(f"You made {counted(plan.picked, 'choice')}.")
    if plan.ties:
        sentences.append(f"It makes {counted(plan.ties, 'choice')} among equally cheap repairs.")
    if plan.left:
        sentences.append(f"It leaves {counted(plan.left, 'conflict')} with a choice still open.")
    return sentences


def by_caveats(conflicts: Sequence[ConflictView]) -> dict[tuple[str, ...], list[ConflictView]]:
    """The conflicts by the caveats that several of them share, which are then said once. The rest come first."""
    uses = Counter(tuple(caveats(conflict)) for conflict in conflicts)
    groups: dict[tuple[str, ...], list[ConflictView]] = {(): []}
    for conflict in conflicts:
        own = tuple(caveats(conflict))
        groups.setdefault(own if uses[own] > 1 else (), []).append(conflict)
    return groups


def caveats(conflict: ConflictView) -> list[str]:
    """What is not known about a conflict, or why it has no repair."""
    if conflict.verdict:
        return [conflict.verdict]
    notes = ["left as it is"] if conflict.chosen is None else []
    notes += [f"there may be other repairs: {conflict.cause}"] if conflict.cause else []
    return notes + ([] if conflict.optimal else ["the first repair is not proved to be the cheapest"])
