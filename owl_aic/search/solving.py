"""Repairs of a part with too many states to visit, by clingo.

One solver, the *proposer*, gives inclusion-minimal sets of actions that leave nothing violated. A second, the
*checker*, looks for a proper subset whose state is consistent and suggests none of the rest. A grounded repair has no
such subset, and this proves it without visiting them. The actions must also have an order in which each is suggested
in its turn; the plain search looks for one where that is in doubt.

Take `P(a), Q(a) => del P(a)` and `Q(a), not P(a) => del Q(a)`, and an input with both facts. `del Q(a)` alone leaves
nothing violated, so it is proposed. But the input, which is the state of the empty subset, does not suggest it, and
the checker rejects it.

A proposal that is rejected becomes a constraint that rules out it and others like it, but never a repair. So once the
proposer has no answer left, every repair has been given. A limit raises UndecidedError, and never ends the list.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import clingo

from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Change
from owl_aic.model.limits import check_time
from owl_aic.model.results import Repair
from owl_aic.search.actions import weight
from owl_aic.search.encoding import Encoding, GroundRule
from owl_aic.search.enumeration import Enumeration
from owl_aic.search.quotas import quotas
from owl_aic.search.splitting import Part

MOST_CONFLICTS = 300_000
_FEW_CONFLICTS = 100
_FEW_CHOSEN = 10
_MOST_REJECTED = 5_000
_WORK_ON_MINIMIZING = 10**9

Chosen = frozenset[int]


class _Solver:
    """A clingo control over the encoding, whose answers have had their guesses checked."""

    def __init__(self, encoding: Encoding, lemmas: list[tuple[int, ...]], options: list[str], conflicts: int) -> None:
        self._encoding, self._lemmas, self._known = encoding, lemmas, 0
        self._conflicts = conflicts
        self.calls = 0
        self._minimizing = False
        self.control = clingo.Control([f"--solve-limit={_FEW_CONFLICTS}", "--warn=none", *options])
        self.atoms(encoding.size)
        self.add(encoding.rules)

    def atoms(self, count: int) -> list[int]:
        with self.control.backend() as backend:
            return [backend.add_atom() for _ in range(count)]

    def add(self, rules: Iterable[GroundRule]) -> None:
        with self.control.backend() as backend:
            for head, body, choice, enough in rules:
                if enough is None:
                    backend.add_rule(head, body, choice)
                else:
                    backend.add_weight_rule(head, enough, [(literal, 1) for literal in body])

    def forbid(self, bodies: Iterable[Sequence[int]]) -> None:
        self.add(GroundRule((), tuple(body)) for body in bodies)

    def prefer(self, taken: bool) -> None:
        """Decide the actions before all else, the worst first. The answer is then minimal, or maximal if `taken`."""
        sign = clingo.HeuristicType.True_ if taken else clingo.HeuristicType.False_
        count = len(self._encoding.actions)
        with self.control.backend() as backend:
            for number in range(1, count + 1):
                backend.add_heuristic(number, sign, 1 + number * min(count, 30_000) // count, 0, [])

    def minimize(self, levels: Sequence[Sequence[tuple[int, int]]]) -> None:
        """Each level gives weights to atoms, and matters more than the next."""
        self._minimizing = True
        with self.control.backend() as backend:
            for priority, weights in enumerate(reversed(levels)):
                backend.add_minimize(priority, weights)

    def solve(self, assumptions: Sequence[int] = ()) -> Chosen | None:
        while True:
            if self._known < len(self._lemmas):
                self.forbid(self._lemmas[self._known :])
                self._known = len(self._lemmas)
            if (true := self._answer(assumptions)) is None:
                return None
            chosen = frozenset(atom for atom in true if atom <= len(self._encoding.actions))
            if not (corrections := self._encoding.corrections(chosen, true)):
                return chosen
            self._lemmas += corrections

    def _answer(self, assumptions: Sequence[int]) -> set[int] | None:
        self.calls += 1
        shown = [*self._encoding.number.values(), *self._encoding.guesses]
        answers: list[tuple[set[int], bool]] = []

        def read(model: clingo.Model) -> None:
            answers[:] = [(set(filter(model.is_true, shown)), bool(model.cost))]

        def is_final(result: clingo.SolveResult) -> bool:
            return result.exhausted or bool(answers and not answers[0][1])

        check_time()
        # Most calls are over sooner than a thread is started, which only a long one needs in order to be stopped.
        # Minimizing can be long without a single conflict.
        if self._minimizing or not is_final(self.control.solve(assumptions=assumptions, on_model=read)):
            with self._patient(), self.control.solve(assumptions=assumptions, on_model=read, async_=True) as handle:
                while not handle.wait(0.05):
                    check_time()
                if not is_final(handle.get()):
                    raise UndecidedError(f"the solver's limit of {self._conflicts:,} backtracks was reached")
        return answers[0][0] if answers else None

    @contextmanager
    def _patient(self) -> Iterator[None]:
        settings: Any = self.control.configuration.solve
        settings.solve_limit = str(self._conflicts)
        try:
            yield
        finally:
            settings.solve_limit = str(_FEW_CONFLICTS)


class Solving:
    def __init__(self, part: Part, grounded: bool) -> None:
        self._part, self._grounded = part, grounded
        self._encoding = Encoding(part)
        self._corrections: list[tuple[int, ...]] = []
        self._rejected: list[tuple[int, ...]] = []
        self._states = 0
        self._listing_solvers: list[_Solver] = []  # the proposer and the checker, once they are made

    @property
    def work(self) -> int:
        """The effort so far, in passes over a ground rule."""
        calls = sum(solver.calls for solver in self._listing_solvers)
        return (calls + 20 * self._states) * self._size

    @cached_property
    def _size(self) -> int:
        suggestions = sum(len(clash) ** 2 for clash in self._part.clashes) // 10  # each fact's has the whole clash
        return len(self._encoding.rules) + len(self._encoding.violations) + suggestions + 1000

    def repairs(self) -> Iterator[Repair]:
        """Every repair, in no useful order."""
        while (chosen := self._proposer.solve()) is not None:
            if rejection := self._rejection(chosen):
                self._proposer.forbid([rejection])
            else:
                self._proposer.forbid([sorted(chosen)])
                yield self._repair(chosen)

    def least(self, best: Repair, conflicts: int) -> Repair | None:
        """A repair of the least weight. `best` is the best so far."""
        found = list(quotas(self._part, self._encoding))
        enough = weight([action for quota in found for action in quota.actions]) >= weight(best.actions)
        # Quotas add up the weights of actions, which overcounts a trusted fact that two of them remove.
        additive = len(self._encoding.overruled) == sum(len(action.overruled) for action in self._encoding.actions)
        if enough and additive and all(self._proposer.solve([quota.literal]) is None for quota in found):
            return best
        if len(best.actions) * len(self._encoding.rules) > _WORK_ON_MINIMIZING:  # the bound rises one action a pass
            raise UndecidedError("the conflict is too large to seek the least cost")
        solver = self._weak_repairs(["--opt-strategy=usc", "--models=0"], conflicts)
        solver.forbid(self._rejected)
        numbered = list(enumerate(self._encoding.actions, 1))
        costs = [(number, action.cost) for number, action in numbered]
        ranks = [(number, action.rank) for number, action in numbered]
        overruled = [(literal, 1) for literal in self._encoding.overruled]
        solver.minimize([overruled, costs, ranks, [(number, 1) for number, action in numbered if not action.cost]])
        while (chosen := solver.solve()) is not None:
            if not (rejection := self._rejection(chosen)):
                return self._repair(chosen)
            solver.forbid([rejection])
        return None

    def _weak_repairs(self, options: list[str], conflicts: int) -> _Solver:
        solver = _Solver(self._encoding, self._corrections, options, conflicts)
        solver.forbid(self._encoding.violations)
        return solver

    @cached_property
    def _proposer(self) -> _Solver:
        solver = self._weak_repairs(["--heuristic=Domain"], MOST_CONFLICTS)
        solver.prefer(taken=False)
        self._listing_solvers.append(solver)
        return solver

    @cached_property
    def _checker(self) -> _Solver:
        """Finds an unsupported subset of the actions whose atoms in `_members` are assumed."""
        solver = _Solver(self._encoding, self._corrections, ["--heuristic=Domain"], MOST_CONFLICTS)
        proper, *self._members = solver.atoms(1 + len(self._encoding.actions))
        rules = [GroundRule(tuple(self._members), (), choice=True), GroundRule((), (-proper,))]
        for action, member in enumerate(self._members, 1):
            rules += [GroundRule((), (action, -member)), GroundRule((proper,), (member, -action))]
            rules += [GroundRule((), (member, -action, *when)) for when in self._encoding.suggestions[action]]
        solver.add(rules)
        solver.prefer(taken=True)
        self._listing_solvers.append(solver)
        return solver

    def _rejection(self, chosen: Chosen) -> tuple[int, ...] | None:
        """If a minimal proposal is no repair, a constraint against it that spares every repair."""
        checker = self._checker
        subset = checker.solve(sorted(m if a in chosen else -m for a, m in enumerate(self._members, 1)))
        if subset is not None and self._grounded:
            # A small set is often one that no order builds, and saying so rules out far more.
            dead_end = self._dead_end(chosen) if self._rejected and len(chosen) <= _FEW_CHOSEN else None
            rejection = dead_end or self._against(chosen - subset, chosen)
        elif subset is None and self._stays_consistent(chosen):
            return None
        else:
            rejection = self._dead_end(chosen) or ()
            if not rejection:
                return None
        self._rejected.append(rejection)
        if len(self._rejected) > _MOST_REJECTED:
            raise UndecidedError(f"the limit of {_MOST_REJECTED:,} rejected candidate repairs was reached")
        return rejection

    def _against(self, unsupported: Chosen, chosen: Chosen) -> tuple[int, ...]:
        """These actions lack support wherever the actions that could give it, or that bear on consistency, agree."""
        encoding = self._encoding
        around = encoding.actions_behind(x for a in unsupported for when in encoding.suggestions[a] for x in when)
        around = around.union(unsupported, *(each for each in self._behind_contradictions if each & unsupported))
        return tuple(action if action in chosen else -action for action in sorted(around))

    @cached_property
    def _behind_contradictions(self) -> list[set[int]]:
        return [self._encoding.actions_behind([literal]) for literal in self._encoding.contradictions]

    def _changes(self, chosen: Chosen) -> frozenset[Change]:
        return frozenset(self._encoding.actions[number - 1].change for number in chosen)

    def _stays_consistent(self, chosen: Chosen) -> bool:
        """Whether the clashes' own actions lead to a consistent state that none of the rest can spoil.

        From there, a set with no unsupported subset can be built in any order of suggestions.
        """
        part, changes = self._part, self._changes(chosen)
        deleted = {fact for add, remove in changes if not add and len(remove) == 1 for fact in remove}
        if any(map(deleted.isdisjoint, part.clashes)):
            return False
        most = part.present(Change(add=Change.union(changes).add))
        return not part.contradictions or part.circuit.evaluate(most).isdisjoint(part.circuit.contradictions)

    def _dead_end(self, chosen: Chosen) -> tuple[int, ...] | None:
        """If no order builds the set, a constraint against it and against others that none builds."""
        self._states += len(chosen)
        found = Enumeration(self._part, self._part.grounding.actions).dead_end(self._changes(chosen))
        number = self._encoding.number
        return found and (*sorted(map(number.__getitem__, found.unreachable)), *sorted(-number[c] for c in found.exits))

    def _repair(self, chosen: Chosen) -> Repair:
        return self._part.grounding.actions.repair(self._encoding.actions[number - 1] for number in chosen)
