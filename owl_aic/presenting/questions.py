"""The values that a conflict waits for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from owl_aic.decisions.questions import RuleQuestion
from owl_aic.model.errors import Error
from owl_aic.model.results import Violation
from owl_aic.model.terms import Term
from owl_aic.presenting.viewing import Viewer, filled_in
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict
from owl_aic.search.enumeration import Enumeration, Node
from owl_aic.search.queries import NotOpenError

_MOST_STATES = 30


def questions_of(viewer: Viewer, conflict: Conflict) -> list[RuleQuestion]:
    """Those of its violations, answered or not. If it has no repair, also those that its actions lead to."""
    found = [question for violation in conflict.violations for question in _asked_now(viewer, violation)]
    if not conflict.repairs and any(rule.questions for rule in viewer.job.problem.rules):
        later = _set_off(viewer, conflict).difference(conflict.violations)
        for violation in sorted(later, key=lambda violation: violation.key):
            found += [RuleQuestion(violation, text) for text in violation.rule.questions]
    return found


def open_questions(viewer: Viewer, conflict: Conflict) -> list[RuleQuestion]:
    """Those with no answer. While there is no repair, the answers so far are not enough, so all are open."""
    return [each for each in questions_of(viewer, conflict) if not (conflict.repairs and answers_to(each))]


def answers_to(question: RuleQuestion) -> Sequence[Term]:
    return question.violation.rule.answers(question.text, question.violation.values)


def question_text(viewer: Viewer, question: RuleQuestion) -> str:
    return filled_in(question.text, viewer.job.bindings(question.violation), viewer.names.labelled)


def _asked_now(viewer: Viewer, violation: Violation) -> Iterator[RuleQuestion]:
    rule, tracer = violation.rule, viewer.tracer
    if not rule.questions:
        return
    asked: dict[str, None] = {}
    for option in rule.head:
        with suppress(Error):  # a guard that cannot be evaluated gives the question the benefit of the doubt
            guarded = option.questions and option.guard
            if guarded and next(tracer.solutions(rule, option.guard, tracer.values(violation)), None) is None:
                continue
        asked.update(dict.fromkeys(option.questions))
    yield from (RuleQuestion(violation, text) for text in asked)


def _set_off(viewer: Viewer, conflict: Conflict) -> set[Violation]:
    """The violations of the first few states that the conflict's actions reach."""
    found: set[Violation] = set()
    if conflict.space is None:
        return found
    search = Enumeration(conflict.space, Actions(viewer.job.problem.system))
    nodes: list[Node] = [frozenset()]
    with suppress(Error, NotOpenError):
        for node in nodes:  # which grows
            found |= search.state(node).violations
            following = (node | {change} for change in search.children(node))
            nodes += [each for each in following if each not in nodes][: _MOST_STATES - len(nodes)]
    return found
