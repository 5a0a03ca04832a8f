"""From a problem to its conflicts, each with its repairs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.bounds import Bounds
from owl_aic.logic.program import NoTheory, TooLargeError
from owl_aic.logic.support import Support
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import NO_CHANGE
from owl_aic.model.limits import progress, time_left, time_limit
from owl_aic.model.results import ClashList, Repair, Violation
from owl_aic.model.terms import Term
from owl_aic.search.actions import Actions
from owl_aic.search.checking import violations_with
from owl_aic.search.conflicts import Conflict, Effort, solve
from owl_aic.search.grounding import Grounding, Offers
from owl_aic.search.queries import NotOpenError
from owl_aic.search.spaces import PlainSpace, Problem
from owl_aic.search.splitting import Part, split
from owl_aic.search.unlisted import UnlistedClashes

_MOST_SET_ASIDE = 8
_CROWD = 100


def find_conflicts(problem: Problem, grounded: bool) -> list[Conflict]:
    """Raises UndecidedError if not even the conflicts could be told apart."""
    wanted = [use for rule in problem.active_rules for use in wanted_by(rule)]
    problem.system.support(wanted)  # all at once is faster than the clashes' part first
    clashes = problem.system.clashes()
    support, conflicts = problem.system.support(wanted), None
    while support and conflicts is None:
        try:
            solver = partial(_by_parts, grounded=grounded or not clashes.complete)
            if clashes.complete:
                conflicts = solver(problem, support, clashes)
            else:
                conflicts = UnlistedClashes(problem, support, solver).conflicts()
                if not grounded:
                    _doubt_well_founded(conflicts)
        except TooLargeError:
            coarser = support.bounds.coarser()
            support = Support(coarser) if coarser else None
    if conflicts is None:
        progress("searching")
        actions = Actions(problem.system, problem.trusted)
        whole = solve(PlainSpace(problem, actions), actions, grounded, Effort())
        conflicts = [whole] if whole else []
    return sorted(conflicts, key=lambda c: ([v.key for v in c.violations[:1]], [sorted(k) for k in c.clashes[:1]]))


def _doubt_well_founded(conflicts: Sequence[Conflict]) -> None:
    """These were searched for grounded repairs. Where a rule takes part, more may be well-founded."""
    for conflict in conflicts:
        part = conflict.space
        if not isinstance(part, Part) or part.queries or len(part.instances) > len(part.clashes):
            conflict.stop("only grounded repairs were sought, as the input has too many clashes to list")
            conflict.search_on = conflict.has_well_founded = None


def every_union(conflicts: Sequence[Conflict]) -> Iterator[list[Repair]]:
    """Each way to take one repair from each conflict. Unlike `itertools.product`, it reads no further than it must."""
    if any(conflict.complete and not conflict.repairs for conflict in conflicts):
        return
    rests = [conflict.every_repair() for conflict in conflicts]
    seen = [[next(rest)] for rest in rests]
    places = [0] * len(conflicts)
    while True:
        yield [repairs[place] for repairs, place in zip(seen, places, strict=True)]
        for wheel in reversed(range(len(conflicts))):
            places[wheel] += 1
            if places[wheel] == len(seen[wheel]):
                seen[wheel] += islice(rests[wheel], 1)
            if places[wheel] < len(seen[wheel]):
                break
            places[wheel] = 0
        else:
            return


def _by_parts(problem: Problem, support: Support, clashes: ClashList, grounded: bool) -> list[Conflict]:
    """Where the grounding grows too large, give up as little as will make it fit, or else raise TooLargeError.

    Merges go first, since equality multiplies everything: a repair among fewer actions is a repair among all.
    Next go the instances around the term that most of them mention.
    """
    actions = Actions(problem.system, problem.trusted)
    if not problem.active_rules:
        support = Support(Bounds(NoTheory(), {}))  # clashes read nothing but their own facts
    set_aside: dict[Term, str] = {}
    doubt = None
    while True:
        grounding = Grounding(problem, support.clone(), actions, frozenset(set_aside))
        try:
            grounding.start(clashes.listed)
            conflicts = _solve_all(grounding, grounded, clashes)
        except TooLargeError as limit:
            if actions.merges and actions.has_offered_merge:
                actions.merges, doubt = False, f"repairs that make two names one were not sought, as {limit.message}"
                continue
            busiest = grounding.busiest_term(_CROWD) if len(set_aside) < _MOST_SET_ASIDE else None
            if not busiest:
                raise
            term, count = busiest
            set_aside[term] = f"at least {count:,} instances of rules mention {term}, and {limit.message}"
            doubt = doubt or "it was solved without regard to a conflict that is too large"
        else:
            if doubt:
                for conflict in conflicts:
                    conflict.stop(doubt)
                    conflict.search_on = conflict.has_well_founded = None
            return conflicts + list(_too_large(problem, set_aside))


def _solve_all(grounding: Grounding, grounded: bool, clashes: ClashList) -> list[Conflict]:
    while True:
        progress("splitting into conflicts")
        # Queries go first, since what they suggest can change the split. Then the small, lest a large one use up
        # the time.
        parts = sorted(split(grounding), key=lambda part: (not part.queries, len(part.instances)))
        try:
            return list(_solve_each(parts, grounding.actions, grounded, clashes))
        except NotOpenError as more:
            grounding.admit(more.offers)


def _solve_each(parts: Sequence[Part], actions: Actions, grounded: bool, clashes: ClashList) -> Iterator[Conflict]:
    effort = Effort()
    unopened: Offers = set()  # of all the parts at once, since each new split costs as much as the first
    for done, part in enumerate(parts):
        if unopened and not part.queries:
            break
        progress("solving conflicts", done, len(parts))
        conflict: Conflict | None = None
        with time_limit(time_left() / (1 if done + 1 == len(parts) else 2)):
            try:
                suspect = not clashes.complete and any(clashes.suspects(f) for clash in part.clashes for f in clash)
                conflict = solve(
                    part, actions, grounded, Effort(listing=0) if suspect else effort, part.evaluate(NO_CHANGE)
                )
            except NotOpenError as more:
                unopened |= more.offers
            except TooLargeError:
                raise
            except UndecidedError as limit:
                # Not even the input could be evaluated, so only the violations that are beyond doubt are listed.
                sure = [i.reason for i in part.instances if i.formula is True and isinstance(i.reason, Violation)]
                conflict = Conflict(sure, part.clashes)
                conflict.stop(limit.message)
        if conflict:
            yield conflict
    if unopened:
        raise NotOpenError(unopened)


def _too_large(problem: Problem, set_aside: dict[Term, str]) -> Iterator[Conflict]:
    for term, cause in set_aside.items():
        conflict = Conflict(violations_with(problem, term), [])
        conflict.stop(cause)
        yield conflict
