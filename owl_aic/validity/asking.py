"""Rules that ask a person for a value. Whether such an action mends depends on the answer, which lint cannot know.

An option whose steps take their values from its guard is left out in the same way.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from owl_aic.model.rules import Rule, bound_variables
from owl_aic.validity.results import RuleVerdict


def lint_unasked(rule: Rule, lint: Callable[[Rule], RuleVerdict]) -> RuleVerdict:
    """Judge a rule by the options that ask nothing. A violation that they cannot mend is left to the answer."""
    bound = bound_variables(rule.body)
    places = [n for n, option in enumerate(rule.head) if not option.questions and not option.chosen_by_guard(bound)]
    if len(places) == len(rule.head):
        return lint(rule)
    verdict = lint(replace(rule, head=tuple(rule.head[place] for place in places)))
    verdict.idle = [places[option] for option in verdict.idle]
    if verdict.counterexample or not places:
        verdict.rule = replace(rule, head=())
        verdict.counterexample, verdict.bound, verdict.idle = None, None, []
        source = "is asked for" if rule.questions else "a guard finds"
        verdict.notes.append(f"some violations can be mended only with a value that {source}, which is not judged")
    return verdict
