"""Linting the rules of an ontology, whose variants are its T-Box with small A-Boxes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from owl_aic.logic.program import TooLargeError, Wanted
from owl_aic.logic.support import Support
from owl_aic.model.errors import InconsistentError, UndecidedError
from owl_aic.model.facts import A, Fact, Relation, Row, T
from owl_aic.model.rules import Atom, Rule
from owl_aic.model.terms import TYPE, is_iri
from owl_aic.search.instances import has_query
from owl_aic.validity import advice, scope
from owl_aic.validity.candidates import Candidates
from owl_aic.validity.results import Verdict
from owl_aic.validity.searching import Search, grounded, why_no_shortcut
from owl_aic.validity.trials import OntologyTrial, Setting, Trial

_MOST_DEFAULTS = 2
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
        support = contexts.support(())
        return support if support and not support.bounds.unbounded else None


class _Search(Search):
    """One attempt at a rule. It extends `touched` as it learns what the rule's operations do."""

    noun = "A-Box"

    def __init__(self, linter: Linter, verdict: Verdict, touched: scope.Touched) -> None:
        self._linter, self._verdict, self._touched = linter, verdict, touched
        self._rule = rule = verdict.rule
        self._split = replace(linter.setting.split, tbox=linter.setting.variant(()).tbox)
        self._support: Support | None = None
        most_facts = linter.most_facts or scope.facts_needed(rule)
        super().__init__(verdict, self._first_candidates(), most_facts, bool(linter.most_facts))

    def _named(self) -> set[Relation]:
        return scope.named_by(self._rule) | {relation._replace(context=A) for relation in self._touched.read}

    def _predicates(self) -> set[Relation]:
        linter, named = self._linter, self._named()
        allowed = scope.assertable_by_default(self._split, named) if linter.assertable is None else linter.assertable
        if not linter.support:
            return set(allowed)
        read = scope.reads_of(self._rule, allowed) | set(map(Wanted.whole, self._touched.read))
        bearing = scope.module(linter.support.bounds.theory, allowed, read, self._touched.added)
        return bearing | named.intersection(allowed)

    def _first_candidates(self) -> Candidates:
        """Over the whole module if it can be grounded. Otherwise a deep search of a part beats a shallow one of all."""
        linter, rule, notes = self._linter, self._rule, self._verdict.notes
        individuals = linter.individuals or scope.individuals_needed(self._split, rule)
        whole = narrow = self._predicates()
        if linter.assertable is None:
            narrow = scope.nearest(self._split, whole, self._named())
        obstacle = why_no_shortcut(rule, linter.setting.direct)
        if not (linter.support or linter.setting.direct):
            obstacle = "the T-Box cannot be compiled"
        for predicates in [narrow] if obstacle or whole == narrow else [whole, narrow]:
            self._scope = within = scope.make_scope(self._split, rule, predicates, self._touched, individuals)
            if predicates != whole:
                notes.append(scope.only_nearest(len(narrow), len(whole)))
            with suppress(TooLargeError):
                if linter.support and not obstacle:
                    self._support = grounded(linter.support, rule, within)
                    return Candidates(rule, within, self._support)
        self._support = None
        notes.append(f"each A-Box had to be tried on its own, as {obstacle or 'the T-Box is too large to ground'}")
        return Candidates(rule, within, None)

    def _never_violated(self, exhausted: int) -> str:
        rule, within = self._rule, self._scope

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
        return self._untested

    def _trial(self, rule: Rule, facts: frozenset[Fact]) -> Trial:
        return OntologyTrial(self._linter.setting, rule, facts)

    def _own_rows(self) -> Mapping[Relation, Collection[Row]]:
        allowed = self._linter.assertable
        return {r: rows for r, rows in self._split.facts.items() if allowed is None or r in allowed}

    def _observe(self, trial: Trial) -> None:
        """Start again if the operations have touched relations that widen the scope."""
        reads, read = trial.reads, set()
        for context, patterns in ((A, reads.asserted), (T, reads.entailed)):
            for _, predicate, value in patterns:
                name = value if predicate == TYPE else predicate
                if name:
                    read.add(Relation(context, name, 1 if predicate == TYPE else 2))
                elif _UNSEEN not in self._verdict.notes:
                    self._verdict.notes.append(_UNSEEN)
        if reads.queried and _UNSEEN not in self._verdict.notes:
            self._verdict.notes.append(_UNSEEN)
        known, within = self._touched, self._scope
        added = {relation for relation, _ in trial.added}
        # A default value is worth a place in the scope. Names that are made from the arguments would never end.
        names = {term for _, row in trial.added for term in row if is_iri(term)}
        room = _MOST_DEFAULTS - len(known.names)
        strangers = sorted(names.difference(within.individuals, within.constants, known.names))[:room]
        if strangers or not (read <= known.read and added <= known.added):
            known.read.update(read)
            known.added.update(added)
            known.names.update(strangers)
            if strangers or not (self._predicates() <= within.assertable and added <= within.added):
                raise _WiderScopeError
