"""The violations and clashes of the input."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from owl_aic.logic.bodies import Matcher, Valuation, substitution, valuation_of, wanted_by
from owl_aic.logic.program import TooLargeError
from owl_aic.model.facts import NO_CHANGE, Row
from owl_aic.model.limits import check_time, progress
from owl_aic.model.results import Findings, Violation
from owl_aic.model.rules import Atom, Query, Rule
from owl_aic.model.terms import Term
from owl_aic.search.instances import has_query
from owl_aic.search.spaces import Problem

MOST_VIOLATIONS = 500_000
_MOST_EXAMPLES = 1000


def find_violations(problem: Problem) -> Findings:
    try:
        return _findings(problem, use_bounds=True)
    except TooLargeError:
        return _findings(problem, use_bounds=False)


def violations_with(problem: Problem, term: Term) -> list[Violation]:
    """Some of the violations that mention a term, where there are too many to list them all."""
    found: set[Violation] = set()
    rules = [rule for rule in problem.rules if not rule.warning and not has_query(rule)]
    for valuation in _valuations(problem, _readable(problem, rules), use_bounds=True):
        for rule, matcher in ((rule, Matcher(rule.body, (), view)) for rule, view in valuation.items()):
            rows = chain.from_iterable(matcher.join([name])([(term,)]) for name in matcher.variables)
            found.update(islice(_violations(rule, matcher, rows), _MOST_EXAMPLES))
    return sorted(found, key=lambda violation: violation.key)


def _findings(problem: Problem, use_bounds: bool) -> Findings:
    rules = _readable(problem, problem.rules)
    violations: set[Violation] = set()
    matched, cut_short = set(), set()
    satisfied = False
    for valuation in _valuations(problem, rules, use_bounds):
        here: set[Violation] = set()
        for done, (rule, view) in enumerate(valuation.items()):
            progress("checking rules", done, len(rules))
            matcher = Matcher(rule.body, (), view)
            found = list(islice(_violations(rule, matcher, matcher.candidates()), MOST_VIOLATIONS + 1))
            here.update(found[:MOST_VIOLATIONS])
            if len(found) > MOST_VIOLATIONS:
                cut_short.add(rule)
            if found or _matches(rule, view):
                matched.add(rule)
        satisfied |= problem.weak and all(violation.rule.warning for violation in here)
        violations |= here
    place = {rule: number for number, rule in enumerate(problem.rules)}
    evaluated = set(rules)
    return Findings(
        sorted((v for v in violations if v.rule.warning or not satisfied), key=lambda v: (place[v.rule], v.values)),
        sorted(problem.system.clashes().listed, key=sorted),
        unmatched=[rule for rule in rules if rule not in matched],
        skipped=[rule for rule in problem.rules if rule not in evaluated],
        cut_short=[rule for rule in rules if rule in cut_short],
        clashes_complete=problem.system.clashes().complete,
    )


def _readable(problem: Problem, rules: Sequence[Rule]) -> Sequence[Rule]:
    problem.system.support(use for rule in rules for use in wanted_by(rule))  # all at once is faster than one by one
    return [rule for rule in rules if not problem.needs_consistency(rule)] if problem.system.clashes().listed else rules


def _valuations(problem: Problem, rules: Sequence[Rule], use_bounds: bool) -> Iterator[dict[Rule, Valuation]]:
    """For each equilibrium of the input, how to evaluate each rule there."""
    system = problem.system
    for beliefs in system.equilibria(NO_CHANGE) or [system.stated(NO_CHANGE)]:
        views = dict.fromkeys(rules, valuation_of(beliefs, (rule.body for rule in rules)))
        # Over the bounds, an atom between them is settled only if a candidate needs it.
        if use_bounds and (support := system.support(())):
            lazy = Valuation(support.bounds.certain, support.bounds.possible, support.status)
            views.update((rule, lazy) for rule in rules if not has_query(rule))
        yield views


def _violations(rule: Rule, matcher: Matcher, candidates: Iterable[Row]) -> Iterator[Violation]:
    reported = substitution(matcher.variables, rule.variables)
    for number, values in enumerate(candidates):
        if not number % 1024:
            check_time()
        if matcher.formula(values):
            yield Violation(rule, reported(values))


def _matches(rule: Rule, valuation: Valuation) -> bool:
    """A query cannot be taken apart into positive and negative literals, so it is given the benefit of the doubt."""
    if any(isinstance(literal, Query) for literal in rule.body):
        return True
    positive = Matcher(tuple(literal for literal in rule.body if isinstance(literal, Atom)), (), valuation)
    return any(map(positive.formula, positive.candidates()))
