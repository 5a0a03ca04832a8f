"""Which violations of a conflict that has no repair must be left, so that the others have one.

Each is first tried alone, on just the instances that its actions can set off, which is quick however large the
conflict is. Those that pass are then taken all at once if that works, and else by halves.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from owl_aic.logic.circuit import Circuit
from owl_aic.model.facts import Change, Fact
from owl_aic.model.results import Action, Violation
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict, Effort, solve
from owl_aic.search.instances import Instance
from owl_aic.search.leaving.left import Key, Left, allowing, keys_of
from owl_aic.search.spaces import PlainSpace, Problem, Space
from owl_aic.search.splitting import Part, atoms_in

_MOST_AROUND_ONE = 300  # instances
_MOST_WORK = 300_000  # instances, summed over the searches by halves
_FEWEST_SEARCHES = 40


def stuck_in(problem: Problem, conflict: Conflict, leavable: Collection[str], grounded: bool) -> Iterator[Left]:
    """The violations to leave, of the rules named `leavable`. None if that would gain nothing."""
    whole = conflict.space
    if conflict.repairs or conflict.undecided or whole is None or len(conflict.violations) + len(conflict.clashes) < 2:
        return
    sifting = _Sifting(problem, whole, keys_of([conflict]), grounded)
    sifting.mended += [violation.key for violation in conflict.violations if violation.rule.name not in leavable]
    if (sifting.mended or conflict.clashes) and not sifting.has_repair(sifting.with_only(sifting.mended)):
        return
    candidates = [violation for violation in conflict.violations if violation.rule.name in leavable]
    sifting.take([violation.key for violation in candidates if sifting.may_be_mended(violation)])
    evaluate, mended = cache(whole.evaluate), set(sifting.mended)

    def survives(violation: Violation, change: Change) -> bool:
        return violation in evaluate(change).violations

    for violation in candidates if mended or conflict.clashes or sifting.untried else ():
        if violation.key not in mended:
            left = Left([violation], [], space=sifting.around(violation), survives=partial(survives, violation))
            if violation.key in sifting.untried:
                left.stop("the limit on searches was reached before it was tried together with the others near it")
            yield left


class _Sifting:
    """`keys` are those of all the conflict's violations, and `mended` of those that have a repair together."""

    def __init__(self, problem: Problem, whole: Space, keys: set[Key], grounded: bool) -> None:
        self._problem, self._whole, self._keys, self._grounded = problem, whole, keys, grounded
        self._actions = Actions(problem.system)
        self.mended: list[Key] = []
        self.untried: set[Key] = set()
        instances = whole.instances if isinstance(whole, Part) else []
        self._searches = _FEWEST_SEARCHES + _MOST_WORK // (len(instances) + 100)
        self._of_violation: dict[Key, list[Instance]] = defaultdict(list)
        self._set_off_by: dict[Fact, list[Instance]] = defaultdict(list)
        for instance in instances:
            if isinstance(instance.reason, Violation) and instance.reason.key in keys:
                self._of_violation[instance.reason.key].append(instance)
            elif isinstance(whole, Part):
                for fact in Circuit(whole.grounding.support, atoms_in(instance)).facts:
                    self._set_off_by[fact].append(instance)

    def take(self, candidates: Sequence[Key]) -> None:
        self._searches -= 1
        if self._searches < 0:
            self.untried.update(candidates)
        elif not candidates or self.has_repair(self.with_only([*self.mended, *candidates])):
            self.mended += candidates
        elif len(candidates) > 1:
            self.take(candidates[: len(candidates) // 2])
            self.take(candidates[len(candidates) // 2 :])

    def may_be_mended(self, violation: Violation) -> bool:
        own = self._of_violation.get(violation.key)
        if not (any(instance.offers for instance in own) if own else violation.rule.head):
            return False
        near = self._near(violation)
        return near is None or self.has_repair(near)

    def has_repair(self, space: Space) -> bool:
        found = solve(space, self._actions, self._grounded, Effort(listing=0, proving=0))
        return found is None or bool(found.repairs)

    def around(self, violation: Violation) -> Space:
        """The space in which this is the only violation to mend."""
        return self._near(violation) or self.with_only([violation.key])

    def with_only(self, wanted: Collection[Key]) -> Space:
        whole, allowed = self._whole, self._keys.difference(wanted)
        if not isinstance(whole, Part) or any(query.rule.head for query in whole.queries):
            return PlainSpace(allowing(self._problem, allowed), self._actions)
        kept = [i for i in whole.instances if not (isinstance(i.reason, Violation) and i.reason.key in allowed)]
        part = replace(whole, instances=kept, blocks=[])
        part.circuit, part.initially = whole.circuit, whole.initially
        return part

    def _near(self, violation: Violation) -> Part | None:
        """The violation with all that its actions can set off, if that is little, and is all in the instances."""
        whole = self._whole
        if not isinstance(whole, Part) or whole.queries or whole.clashes:
            return None
        found = list(self._of_violation[violation.key])
        seen: set[int] = set()
        facts: set[Fact] = set()
        for instance in found:  # which grows meanwhile
            changes = (outcome.change for outcome, _ in instance.offers if isinstance(outcome, Action))
            touched = {fact for change in changes for fact in self._actions.touched(change)} - facts
            facts |= touched
            new = {
                id(each): each for fact in sorted(touched) for each in self._set_off_by[fact] if id(each) not in seen
            }
            seen.update(new)
            found += new.values()
            if len(found) > _MOST_AROUND_ONE:
                return None
        contradictions = [each for each in whole.contradictions if not facts.isdisjoint(each.question.facts)]
        return Part(whole.grounding, found, contradictions, {atom for each in found for atom in atoms_in(each)})
