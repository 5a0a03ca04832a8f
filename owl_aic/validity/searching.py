"""The paper's two conditions of validity, put to one rule over the variants of an ontology or of a system."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.support import Support
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.rules import Rule, Update
from owl_aic.model.spelling import spelled
from owl_aic.search.instances import has_query
from owl_aic.validity.candidates import Candidate, Candidates, Inquiry, VariantScope
from owl_aic.validity.results import RuleVerdict
from owl_aic.validity.trials import Trial

# In states put to the reasoner, and not in seconds, so that the bound falls at the same place on every machine.
EFFORT = 300
_EFFORT_FOR_A_WITNESS = 100
_GROUNDING_STEPS = 400_000
_MOST_OWN_FACTS = 300
_MOST_OWN_VIOLATIONS = 3


def grounded(support: Support, rule: Rule, within: VariantScope) -> Support:
    """From the bounds of the empty variant to those of all the variants of a scope."""
    bounds = support.bounds.clone()
    bounds.budget.left, bounds.may_suspend = _GROUNDING_STEPS, False
    bounds.require(wanted_by(rule))
    bounds.open(within.universe)
    return Support(bounds)


def why_no_shortcut(rule: Rule, direct: bool) -> str | None:
    """What keeps the variants from being grounded all at once, whatever they are variants of."""
    if direct:
        return f"{spelled('direct', True)} allows no shortcut"
    return "the rule has SPARQL that atoms cannot say" if has_query(rule) else None


class Search(ABC):
    """If `unlimited`, it goes all the way to `most_facts`, and otherwise as far as a fixed effort takes it."""

    noun: str

    def __init__(self, verdict: RuleVerdict, candidates: Candidates, most_facts: int, unlimited: bool) -> None:
        self._verdict, self._rule, self._candidates = verdict, verdict.rule, candidates
        self._most_facts, self._unlimited = most_facts, unlimited

    @abstractmethod
    def _trial(self, rule: Rule, facts: frozenset[Fact]) -> Trial: ...

    @abstractmethod
    def _own_rows(self) -> Mapping[Relation, Collection[Row]]:
        """The input's assertable facts."""

    @abstractmethod
    def _observe(self, trial: Trial) -> None:
        """Take note of what the operations of a trial have touched."""

    def _never_violated(self, exhausted: int) -> str:
        return self._untested

    @property
    def _untested(self) -> str:
        warning = f"no {self.noun} within the bound violates the rule"
        return f"{warning}, so its head was not put to the test" if self._rule.head else warning

    @cached_property
    def _own_data(self) -> Trial | None:
        stored = self._own_rows()
        if not 0 < sum(map(len, stored.values())) <= _MOST_OWN_FACTS:
            return None
        return self._trial(self._rule, frozenset((relation, row) for relation in stored for row in stored[relation]))

    def run(self) -> None:
        rule, verdict = self._rule, self._verdict
        repairs = bool(rule.head) and not rule.warning
        found, exhausted = self._violated(self._candidates)
        if not found:
            verdict.bound = self._candidates.scope.bound(exhausted) if exhausted >= 0 else None
            verdict.warnings.append(self._never_violated(exhausted))
        elif repairs:
            self._refute()
            if not verdict.counterexample and verdict.bound and verdict.bound.facts <= exhausted:
                verdict.warnings.append(self._untested)
        if repairs and not verdict.counterexample and not (verdict.bound and verdict.bound.facts > 0):
            raise UndecidedError(
                f"the effort ran out before each {self.noun} of one fact was tried "
                f"({spelled('max_facts')} lifts this limit)"
            )
        for option in range(len(rule.head)) if repairs else ():
            if not ((found and self._mends_alone(option)) or self._mends_own_data(option)):
                verdict.idle.append(option)

    def _inquiry(self, candidates: Candidates, effort: int) -> Inquiry:
        return Inquiry(candidates, self._most_facts, math.inf if self._unlimited else effort)

    def _trials(self, rule: Rule, inquiry: Inquiry) -> Iterator[tuple[Candidate, Trial, Row]]:
        """Each candidate that is violated indeed, with each violation that is to be looked at."""
        for candidate in inquiry:
            trial = self._trial(rule, candidate.facts)
            for violation in trial.violations():
                if candidate.violation in (None, violation):
                    yield candidate, trial, violation
            inquiry.spend(trial.states)

    def _violated(self, candidates: Candidates) -> tuple[bool, int]:
        inquiry = self._inquiry(candidates, EFFORT)
        return any(self._trials(candidates.rule, inquiry)), inquiry.exhausted

    def _refute(self) -> None:
        """Condition 1: look for a violation that no subset of the head mends."""
        inquiry, head = self._inquiry(self._candidates, EFFORT), self._rule.head
        # Whatever subset of the plain removals mends a violation, all of them together are likely to.
        removals = [
            place
            for place, option in enumerate(head)
            if not option.guard and all(isinstance(step, Update) and not step.adds for step in option.steps)
        ]
        try:
            for candidate, trial, violation in self._trials(self._rule, inquiry):
                taken = trial.mending(violation)
                self._observe(trial)
                if taken is None:
                    self._verdict.counterexample = trial.counterexample(violation)
                    return
                self._warn_of_errors(trial)
                inquiry.learn(candidate, taken, trial.reads, mends=True)
                if len(removals) > 1:
                    together = {option: trial.effect(violation, option) for option in removals}
                    inquiry.learn(candidate, together, trial.reads, mends=True)
        finally:
            self._verdict.bound = self._candidates.scope.bound(inquiry.exhausted) if inquiry.exhausted >= 0 else None

    def _mends_alone(self, option: int) -> bool:
        """Condition 2: look for a violation that this option mends."""
        inquiry = self._inquiry(self._candidates, _EFFORT_FOR_A_WITNESS)
        inquiry.require_guard(option)
        for candidate, trial, violation in self._trials(self._rule, inquiry):
            if trial.offered(violation, option):
                effect = trial.effect(violation, option)
                self._observe(trial)
                if trial.mends(violation, effect):
                    return True
                inquiry.learn(candidate, {option: effect}, trial.reads, mends=False)
        return False

    def _mends_own_data(self, option: int) -> bool:
        """The input is a variant too, and may be the large one that an operation or a count needs."""
        trial = self._own_data
        return trial is not None and any(
            trial.offered(violation, option) and trial.mends(violation, trial.effect(violation, option))
            for violation in trial.violations()[:_MOST_OWN_VIOLATIONS]
        )

    def _warn_of_errors(self, trial: Trial) -> None:
        failed = f"an operation fails on a small {self.noun}, which would stop a repair"
        if trial.errors and not any(warning.startswith(failed) for warning in self._verdict.warnings):
            self._verdict.warnings.append(f"{failed}: {next(iter(trial.errors.values())).message}")
