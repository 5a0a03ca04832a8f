"""The paper's two conditions of validity, put to one rule at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.program import TooLargeError, Wanted
from owl_aic.logic.support import Support
from owl_aic.model.errors import InconsistentError, UndecidedError
from owl_aic.model.facts import A, Relation, Row, T
from owl_aic.model.rules import Atom, Rule, Update
from owl_aic.model.terms import TYPE, is_iri
from owl_aic.search.instances import has_query
from owl_aic.validity import advice, scope
from owl_aic.validity.candidates import Candidate, Candidates, Question
from owl_aic.validity.results import Verdict
from owl_aic.validity.trials import Setting, Trial

# In states put to the reasoner, and not in seconds, so that the bound falls at the same place on every machine.
EFFORT = 300
_EFFORT_FOR_A_WITNESS = 100
_GROUNDING_STEPS = 400_000
_MOST_DEFAULTS = 2
_MOST_OWN_FACTS = 300
_MOST_OWN_VIOLATIONS = 3

_UNTESTED = "no A-Box within the bound violates the rule, so its head was not put to the test"
_FAILED = "an operation fails on a small A-Box, which would stop a repair"
_UNSEEN = "an operation looks up facts without naming their predicate, so it may depend on ones that were not searched"


class _WiderScopeError(Exception):
    """An operation has read or added something that the search did not know of."""


class Linter:
    """Without `most_facts`, a search goes as far as a fixed effort takes it. With it, it goes all the way."""

    def __init__(
        self,
        setting: Setting,
        show: Callable[[Atom], str],
        assertable: Collection[Relation] | None = None,
        most_facts: int | None = None,
        individuals: int | None = None,
    ) -> None:
        self.setting, self.show = setting, show
        self.assertable, self.most_facts, self.individuals = assertable, most_facts, individuals

    def lint(self, rule: Rule) -> Verdict:
        touched = scope.Touched(set(), scope.added_by(rule), set())
        while True:
            verdict = Verdict(rule, warnings=list(advice.open_world(rule, self.setting.definitions)))
            try:
                with suppress(_WiderScopeError):
                    _Search(self, verdict, touched).run()
                    return verdict
            except UndecidedError as limit:
                verdict.cause = limit.message
                return verdict

    @cached_property
    def support(self) -> Support | None:
        """The bounds of the T-Box alone. They tell which predicates bear on a rule, also where they may not prune."""
        contexts = self.setting._replace(direct=False).variant(())
        if not contexts.consistent:
            raise InconsistentError("the T-Box alone is inconsistent, so no rule can be judged; check shows why")
        return contexts.support(())


class _Search:
    """One attempt at a rule. It extends `touched` as it learns what the rule's operations do."""

    def __init__(self, linter: Linter, verdict: Verdict, touched: scope.Touched) -> None:
        self._linter, self._verdict, self._touched = linter, verdict, touched
        self._rule = rule = verdict.rule
        self._split = replace(linter.setting.split, tbox=linter.setting.variant(()).tbox)
        self._most_facts = linter.most_facts or scope.facts_needed(rule)
        self._support: Support | None = None
        self._candidates = self._first_candidates()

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
                verdict.warnings.append(_UNTESTED)
        if repairs and not verdict.counterexample and not (verdict.bound and verdict.bound.facts > 0):
            raise UndecidedError("the effort ran out among the A-Boxes of one fact (--max-facts lifts this limit)")
        for option in range(len(rule.head) * repairs):
            if not ((found and self._mends_alone(option)) or self._mends_own_data(option)):
                verdict.idle.append(option)

    def _named(self) -> set[Relation]:
        return scope.named_by(self._rule) | {relation._replace(context=A) for relation in self._touched.read}

    def _predicates(self) -> set[Relation]:
        linter, named = self._linter, self._named()
        allowed = scope.assertable_by_default(self._split, named) if linter.assertable is None else linter.assertable
        if not linter.support:
            return set(allowed)
        read = scope.reads_of(self._rule, allowed) | set(map(Wanted.whole, self._touched.read))
        return scope.module(linter.support.bounds.theory, allowed, read, self._touched.added) | named.intersection(
            allowed
        )

    def _first_candidates(self) -> Candidates:
        """Over the whole module if it can be grounded. Otherwise a deep search of a part beats a shallow one of all."""
        linter, rule, notes = self._linter, self._rule, self._verdict.notes
        individuals = linter.individuals or scope.individuals_needed(self._split, rule)
        whole = narrow = self._predicates()
        if linter.assertable is None:
            narrow = scope.nearest(self._split, whole, self._named())
        obstacle = "the rule has SPARQL that atoms cannot say" if has_query(rule) else None
        if linter.setting.direct or not linter.support:
            obstacle = "--direct allows no shortcut" if linter.setting.direct else "the T-Box cannot be compiled"
        for predicates in [whole] * (whole != narrow and not obstacle) + [narrow]:
            within = scope.make_scope(self._split, rule, predicates, self._touched, individuals)
            if predicates != whole:
                notes.append(
                    f"only the {len(narrow)} nearest of the {len(whole):,} predicates that bear on the rule were "
                    "searched; --assertable chooses others"
                )
            with suppress(TooLargeError):
                if not obstacle:
                    self._support = self._grounded(within)
                    return Candidates(rule, within, self._support)
        self._support = None
        notes.append(f"each A-Box had to be tried on its own, as {obstacle or 'the T-Box is too large to ground'}")
        return Candidates(rule, within, None)

    def _grounded(self, within: scope.Scope) -> Support:
        assert self._linter.support
        bounds = self._linter.support.bounds.clone()
        bounds.budget.left = _GROUNDING_STEPS
        bounds.require(wanted_by(self._rule))
        bounds.open(within.universe)
        return Support(bounds)

    def _question(self, candidates: Candidates, effort: int) -> Question:
        return Question(candidates, self._most_facts, math.inf if self._linter.most_facts else effort)

    def _trials(self, rule: Rule, question: Question) -> Iterator[tuple[Candidate, Trial, Row]]:
        """Each candidate that is violated indeed, with each violation that is to be looked at."""
        for candidate in question:
            trial = Trial(self._linter.setting, rule, candidate.facts)
            for violation in trial.violations():
                if candidate.violation in (None, violation):
                    yield candidate, trial, violation
            question.spend(trial.states)

    def _violated(self, candidates: Candidates) -> tuple[bool, int]:
        question = self._question(candidates, EFFORT)
        return any(self._trials(candidates.rule, question)), question.exhausted

    def _never_violated(self, exhausted: int) -> str:
        rule, within = self._rule, self._candidates.scope

        def can_hold(part: Rule) -> bool:
            found, searched = self._violated(Candidates(part, within, self._support))
            return found or searched < exhausted

        # A bound that is too small for the body, or data that does violate the rule, would put the blame wrongly.
        roomy = exhausted >= scope.facts_needed(rule) and not scope.counts_too_far(rule)
        if roomy or (exhausted >= sum(isinstance(literal, Atom) for literal in rule.body) and not has_query(rule)):
            values = {value for values in within.values.values() for value in values}
            reason = advice.why_never_violated(rule, can_hold, values, self._linter.show)
            if (roomy or reason.startswith(advice.IMPOSSIBLE)) and not (self._own_data and self._own_data.violations()):
                return f"within the bound, {reason}"
        return _UNTESTED if rule.head else "no A-Box within the bound violates the rule"

    def _refute(self) -> None:
        """Condition 1: look for a violation that no subset of the head mends."""
        question, head = self._question(self._candidates, EFFORT), self._rule.head
        # Whatever subset of the plain removals mends a violation, all of them together are likely to.
        removals = [
            place
            for place, option in enumerate(head)
            if not option.guard and all(isinstance(step, Update) and not step.adds for step in option.steps)
        ]
        try:
            for candidate, trial, violation in self._trials(self._rule, question):
                taken = trial.mending(violation)
                self._observe(trial)
                if taken is None:
                    self._verdict.counterexample = trial.counterexample(violation)
                    return
                self._warn_of_errors(trial)
                question.learn(candidate, taken, trial.reads, mends=True)
                if len(removals) > 1:
                    together = {option: trial.effect(violation, option) for option in removals}
                    question.learn(candidate, together, trial.reads, mends=True)
        finally:
            self._verdict.bound = self._candidates.scope.bound(question.exhausted) if question.exhausted >= 0 else None

    def _mends_alone(self, option: int) -> bool:
        """Condition 2: look for a violation that this option mends."""
        question = self._question(self._candidates, _EFFORT_FOR_A_WITNESS)
        question.require_guard(option)
        for candidate, trial, violation in self._trials(self._rule, question):
            if trial.offered(violation, option):
                effect = trial.effect(violation, option)
                self._observe(trial)
                if trial.mends(violation, effect):
                    return True
                question.learn(candidate, {option: effect}, trial.reads, mends=False)
        return False

    def _mends_own_data(self, option: int) -> bool:
        """The input is a variant too, and may be the large one that an operation or a count needs."""
        trial = self._own_data
        return trial is not None and any(
            trial.offered(violation, option) and trial.mends(violation, trial.effect(violation, option))
            for violation in trial.violations()[:_MOST_OWN_VIOLATIONS]
        )

    @cached_property
    def _own_data(self) -> Trial | None:
        allowed = self._linter.assertable
        stated = {r: rows for r, rows in self._split.facts.items() if allowed is None or r in allowed}
        if not 0 < sum(map(len, stated.values())) <= _MOST_OWN_FACTS:
            return None
        return Trial(self._linter.setting, self._rule, frozenset((r, row) for r in stated for row in stated[r]))

    def _warn_of_errors(self, trial: Trial) -> None:
        if trial.errors and not any(warning.startswith(_FAILED) for warning in self._verdict.warnings):
            self._verdict.warnings.append(f"{_FAILED}: {next(iter(trial.errors.values())).message}")

    def _observe(self, trial: Trial) -> None:
        """Start again if the operations have touched relations that widen the scope."""
        reads, read = trial.reads, set()
        for context, patterns in ((A, reads.asserted), (T, reads.entailed)):
            for _, predicate, value in patterns:
                if name := value if predicate == TYPE else predicate:
                    read.add(Relation(context, name, 1 if predicate == TYPE else 2))
                elif _UNSEEN not in self._verdict.notes:
                    self._verdict.notes.append(_UNSEEN)
        if reads.queried and _UNSEEN not in self._verdict.notes:
            self._verdict.notes.append(_UNSEEN)
        known, within = self._touched, self._candidates.scope
        added = {relation for relation, _ in trial.added}
        # A default value is worth a place in the scope. Names that are made from the arguments would never end.
        names = {term for _, row in trial.added for term in row if is_iri(term)}
        strangers = sorted(names.difference(within.individuals, within.constants, known.names))[
            : _MOST_DEFAULTS - len(known.names)
        ]
        if strangers or not (read <= known.read and added <= known.added):
            known.read.update(read)
            known.added.update(added)
            known.names.update(strangers)
            if strangers or not (self._predicates() <= within.assertable and added <= within.added):
                raise _WiderScopeError
