"""Rules that ask a person for a value. Whether such an action mends depends on the answer, which lint cannot know."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from owl_aic.model.rules import Rule
from owl_aic.validity.results import Verdict


def lint_unasked(rule: Rule, lint: Callable[[Rule], Verdict]) -> Verdict:
    """Judge a rule by the options that ask nothing. A violation that they cannot mend is left to the answer."""
    places = [place for place, option in enumerate(rule.head) if not option.questions]
    if len(places) == len(rule.head):
        return lint(rule)
    verdict = lint(replace(rule, head=tuple(rule.head[place] for place in places)))
    verdict.idle = [places[option] for option in verdict.idle]
    if verdict.counterexample or not places:
        verdict.rule = replace(rule, head=())
        verdict.counterexample, verdict.bound, verdict.idle = None, None, []
        verdict.notes.append("some violations can be mended only with a value that is asked for, which is not judged")
    return verdict
