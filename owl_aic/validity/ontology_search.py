"""The variants of an ontology: its T-Box with small A-Boxes."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from owl_aic.logic.program import TooLargeError, Wanted
from owl_aic.logic.support import Support
from owl_aic.model.facts import A, Fact, Relation, Row, T
from owl_aic.model.rules import Atom, Rule
from owl_aic.model.terms import TYPE, is_iri
from owl_aic.search.instances import has_query
from owl_aic.validity import advice, scope
from owl_aic.validity.candidates import Candidates
from owl_aic.validity.request import LintRequest
from owl_aic.validity.results import RuleVerdict
from owl_aic.validity.searching import Search, grounded, why_no_shortcut
from owl_aic.validity.trials import OntologyTrial, Trial

_MOST_DEFAULTS = 2
_UNSEEN = "an operation looks up facts without naming their predicate, so it may depend on ones that were not searched"


class _WiderScopeError(Exception):
    """An operation has read or added something that the search did not know of."""


def search_ontology(request: LintRequest, verdict: RuleVerdict) -> None:
    """Fill in the verdict. The search starts again whenever it learns more of what the rule's operations touch."""
    touched = scope.Touched(set(), scope.added_by(verdict.rule), set())
    while True:
        try:
            return _OntologySearch(request, verdict, touched).run()
        except _WiderScopeError:
            verdict.start_again()


class _OntologySearch(Search):
    """One attempt at a rule. It extends `touched` as it learns what the rule's operations do."""

    noun = "A-Box"

    def __init__(self, request: LintRequest, verdict: RuleVerdict, touched: scope.Touched) -> None:
        self._request, self._verdict, self._touched = request, verdict, touched
        self._rule = rule = verdict.rule
        self._split = replace(request.settings[A].split, tbox=request.settings[A].variant(()).tbox)
        self._support: Support | None = None
        most_facts = request.most_facts or scope.facts_needed(rule)
        super().__init__(verdict, self._first_candidates(), most_facts, bool(request.most_facts))

    def _named(self) -> set[Relation]:
        return scope.named_by(self._rule) | {relation._replace(context=A) for relation in self._touched.read}

    def _predicates(self) -> set[Relation]:
        request, named = self._request, self._named()
        allowed = scope.assertable_by_default(self._split, named) if request.assertable is None else request.assertable
        if not request.support:
            return set(allowed)
        read = scope.reads_of(self._rule, allowed) | set(map(Wanted.whole, self._touched.read))
        bearing = scope.module(request.support.bounds.theory, allowed, read, self._touched.added)
        return bearing | named.intersection(allowed)

    def _first_candidates(self) -> Candidates:
        """Over the whole module if it can be grounded. Otherwise a deep search of a part beats a shallow one of all."""
        request, rule, notes = self._request, self._rule, self._verdict.notes
        individuals = request.individuals or scope.individuals_needed(self._split, rule)
        whole = narrow = self._predicates()
        if request.assertable is None:
            narrow = scope.nearest(self._split, whole, self._named())
        obstacle = why_no_shortcut(rule, request.direct)
        if not (request.support or request.direct):
            obstacle = "the T-Box cannot be compiled"
        for predicates in [narrow] if obstacle or whole == narrow else [whole, narrow]:
            self._scope = within = scope.make_scope(self._split, rule, predicates, self._touched, individuals)
            if predicates != whole:
                notes.append(scope.only_nearest(len(narrow), len(whole)))
            with suppress(TooLargeError):
                if request.support and not obstacle:
                    self._support = grounded(request.support, rule, within)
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
            reason = advice.why_never_violated(rule, can_hold, values, self._request.show)
            if (roomy or reason.startswith(advice.IMPOSSIBLE)) and not (self._own_data and self._own_data.violations()):
                return f"within the bound, {reason}"
        return self._untested

    def _trial(self, rule: Rule, facts: frozenset[Fact]) -> Trial:
        return OntologyTrial(self._request.settings[A], rule, facts)

    def _own_rows(self) -> Mapping[Relation, Collection[Row]]:
        allowed = self._request.assertable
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
