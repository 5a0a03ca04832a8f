"""Conflicts, and the choice of a search for each.

A part in which the input has a violation or a clash is a conflict. One unpaid clerk, with the actions `add Paid(ida)`
and `del Clerk(ida)`, has few states, and the plain search visits them. Thirty clerks of whom ten must go have too many,
and go to the solver. SPARQL and operations that fail cannot be put to the solver, so they take the plain search at any
size.

Whichever search runs, what it lists are repairs, and the conflict says what is not known. If a limit cut the list
short, `cause` names it; if the first repair is not proved the cheapest, `optimal` is false. So an empty list means that
there is no repair only if the conflict is `complete`.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import NO_CHANGE, Change
from owl_aic.model.results import Action, Clash, Repair, Violation
from owl_aic.search.actions import Actions, best_first
from owl_aic.search.enumeration import MOST_STATES, Enumeration, Node
from owl_aic.search.instances import State
from owl_aic.search.spaces import Shifted, Space
from owl_aic.search.splitting import Part

MOST_LISTED = 1000
_FEW_ACTIONS = 7
_ACTIONS_TO_VISIT = 12


@dataclass
class Effort:
    """What a large conflict may spend past its first repair. Each limit that is met is halved for the next conflict.

    By then the plan has no count, or no proof of least cost, so a thousand such conflicts need not each try as hard.
    """

    listing: int = 12_000_000  # see `Solving.work`
    proving: int = 8_000  # backtracks


@dataclass(eq=False)
class Conflict:
    """Violations and clashes of the input that are repaired together. `repairs` has the best first.

    `cause` is the limit that kept the list from being complete. `search_on` gives every repair, past the listing
    limit. `has_well_founded` is known only where there is no grounded repair. Without `clashes_complete`, its
    facts may be in clashes that are not listed.
    """

    violations: list[Violation]
    clashes: list[Clash]
    repairs: list[Repair] = field(default_factory=list)
    cause: str | None = None
    optimal: bool = True
    grounded: bool = True
    clashes_complete: bool = True
    has_well_founded: bool | None = None
    space: Space | None = None
    search_on: Callable[[], Iterator[Repair]] | None = None

    @classmethod
    def at(cls, root: State, space: Space) -> Conflict:
        violations = sorted(root.violations, key=lambda violation: violation.key)
        return cls(violations, sorted(root.clashes, key=sorted), space=space)

    @property
    def complete(self) -> bool:
        return self.cause is None

    @property
    def undecided(self) -> bool:
        return not self.repairs and not self.complete

    @cached_property
    def id(self) -> str:
        """Depends on nothing but what is violated, so it is the same in every run."""
        content = [v.key for v in self.violations], [[(*r, *row) for r, row in sorted(c)] for c in self.clashes]
        return hashlib.sha256(repr(content).encode()).hexdigest()[:10]

    def stop(self, cause: str) -> None:
        self.cause, self.optimal = self.cause or cause, False

    def every_repair(self) -> Iterator[Repair]:
        if self.search_on:
            yield from self.search_on()
        else:
            yield from self.repairs
            if self.cause:
                raise UndecidedError(f"not every repair of conflict {self.id} is known: {self.cause}")


def solve(space: Space, actions: Actions, grounded: bool, effort: Effort, root: State | None = None) -> Conflict | None:
    """The conflict of a space, or None if nothing is wrong in it."""
    root = root or space.evaluate(NO_CHANGE)
    if root.clean:
        return None
    conflict = Conflict.at(root, space)
    conflict.grounded = grounded
    if not isinstance(space, Part):
        _visit(conflict, Enumeration(space, actions, root), grounded, dive=True)
    elif space.queries:
        if len(space.changes()) <= _ACTIONS_TO_VISIT or not _in_two_steps(conflict, space, actions, effort):
            _visit(conflict, Enumeration(space, actions, root), grounded, dive=True)
    elif _needs_solver(space, root):
        _with_solver(conflict, space, root, effort)
    else:
        _visit(conflict, Enumeration(space, actions, root), grounded, dive=len(space.offers) > _FEW_ACTIONS)
    if grounded and conflict.complete and not conflict.repairs:
        other = solve(space, actions, False, effort, root)
        conflict.has_well_founded = None if other is None or other.undecided else bool(other.repairs)
    if len(conflict.repairs) > MOST_LISTED:
        if conflict.complete:
            conflict.search_on = conflict.repairs.__iter__
        conflict.cause = conflict.cause or f"only the first {MOST_LISTED:,} repairs are listed"
        conflict.repairs = conflict.repairs[:MOST_LISTED]
    return conflict


def _needs_solver(part: Part, root: State) -> bool:
    """A failing operation, or a cost that depends on the state, counts only if reached: that takes the plain search."""
    if len(part.offers) <= _FEW_ACTIONS and not part.circuit.costly:
        return False
    if any(not isinstance(outcome, Action) for instance in part.instances for outcome, _ in instance.offers):
        return False
    return len(part.offers) > _ACTIONS_TO_VISIT or not _doubtful(part, root, lambda action: (action.cost, action.rank))


def _doubtful(part: Part, root: State, measure: Callable[[Action], object]) -> bool:
    """Whether some action's lowest offer may come from a state that cannot be reached."""
    offered = {change: measure(suggestion.action) for change, suggestion in root.suggestions.items()}
    for instance in part.instances:
        for outcome, _ in instance.offers:
            if isinstance(outcome, Action):
                lowest = measure(part.offers[outcome.change])
                if measure(outcome) != lowest and offered.get(outcome.change) != lowest:
                    return True
    return False


def _visit(conflict: Conflict, search: Enumeration, grounded: bool, dive: bool) -> None:
    found: list[Node] = []
    try:
        # One proved repair first, in case a limit stops the search for all of them.
        leaf = search.first_leaf() if dive else None
        if leaf and 2 ** len(leaf) <= MOST_STATES:
            leaf = next(search.minimal_leaves(within=leaf))
            if not grounded or search.unsupported(leaf) is None:
                found.append(leaf)
        for leaf in search.minimal_leaves():
            if not grounded or search.unsupported(leaf) is None:
                found.append(leaf)
    except UndecidedError as limit:
        conflict.stop(limit.message)
    conflict.repairs = best_first(map(search.repair, found))


def _with_solver(conflict: Conflict, part: Part, root: State, effort: Effort) -> None:
    from owl_aic.search.solving import Solving  # most runs never need clingo, and start sooner without it

    found: list[Repair] = []
    try:
        solving = Solving(part, conflict.grounded)
        for repair in solving.repairs():
            found.append(repair)
            if len(found) > MOST_LISTED or solving.work > effort.listing or part.circuit.costly:
                effort.listing = max(effort.listing // 2, 10_000)
                conflict.cause = f"the list of repairs was cut short at {min(len(found), MOST_LISTED):,}"
                conflict.search_on = lambda: _distinct(Solving(part, conflict.grounded).repairs(), part)
                found += filter(None, [solving.least(best_first(found)[0], effort.proving)])
                break
    except UndecidedError as limit:
        effort.proving = max(effort.proving // 2, 250)
        conflict.stop(limit.message)
    conflict.repairs = best_first(found)
    conflict.optimal &= not _doubtful(part, root, lambda action: action.cost)


def _distinct(repairs: Iterator[Repair], part: Part) -> Iterator[Repair]:
    """Only actions that overlap can give one net change in two ways, and then the cheaper must be waited for."""
    uses = Counter(fact for change in part.offers for fact in part.grounding.actions.touched(change))
    yield from best_first(repairs) if max(uses.values(), default=0) > 1 else repairs


def _in_two_steps(conflict: Conflict, part: Part, actions: Actions, effort: Effort) -> bool:
    """Repair what the queries only read, and then, from there, the rest. Returns whether that gave a repair.

    The union is a repair: a subset that lacks an action of an inner part has that part suggest one.
    """
    if not conflict.grounded:
        return False
    read = [block for block in part.blocks if not block.queries]
    solved = [solve(block, actions, True, effort) for block in read]
    inner = [each for each in solved if each]
    if not inner or not all(each.repairs for each in inner):
        return False
    chosen = [action for each in inner for action in each.repairs[0].actions]
    start = Change.union(action.change for action in chosen)
    for outer in part.outer():
        if rest := solve(Shifted(outer, start), actions, True, effort):
            if not rest.repairs:
                return False
            chosen += rest.repairs[0].actions
    conflict.repairs = [actions.repair(chosen)]
    names = ", ".join(query.rule.name for query in part.queries)
    conflict.stop(f"the SPARQL of {names} reads what {len(inner):,} conflicts change, so only one repair was sought")
    return True
