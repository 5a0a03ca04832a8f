"""Walks through the derivations of the upper bound, for as long as they stay small.

An atom's *slice* is everything that its derivations use, back to open facts and certain atoms. A *choice* is one
instance of a disjunction. Contradictions whose slices share a choice form a *group*: together they may rule out every
alternative, which none does alone. A group is found from any of its contradictions or choices, by walking back from
the former and forward from the latter, so the rest of the file costs nothing.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeGuard

from owl_aic.logic.bounds import Bounds
from owl_aic.logic.datalog import Budget, Model
from owl_aic.logic.program import CONTRADICTION
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.limits import check_time

_WIDE = 12_000  # steps of one walk, past which a question about the whole region is the cheaper
_WIDE_WALKS = 3  # after so many of them, the other atoms of the relation are taken to be alike
_REPEATS = 5_000  # atoms that groups may walk again, besides a few times each

ChoiceMade = tuple[Hashable, Row]
"""A disjunction, and the values of its variables."""


class Derivation(NamedTuple):
    sure: bool
    uncertain: tuple[Fact, ...]
    certain: tuple[Fact, ...]
    choice: ChoiceMade | None


@dataclass(eq=False)
class Slice:
    """Of a goal, or of a group with its `contradictions`. An `exact` one has only sure rules."""

    facts: set[Fact] = field(default_factory=set)
    certain: set[Fact] = field(default_factory=set)
    choices: set[ChoiceMade] = field(default_factory=set)
    contradictions: set[Fact] = field(default_factory=set)
    exact: bool = True
    wide: bool = False  # the walk was given up
    part_of: Slice | None = None

    def absorb(self, other: Slice) -> None:
        self.facts |= other.facts
        self.certain |= other.certain
        self.contradictions |= other.contradictions
        self.exact &= other.exact

    @property
    def whole(self) -> Slice:
        found = self
        while found.part_of:
            found = found.part_of
        return found


@dataclass
class _Walk:
    """A slice in the making."""

    found: Slice = field(default_factory=Slice)
    behind: set[Fact] = field(default_factory=set)  # the atoms that were reached backwards
    ahead: set[Fact] = field(default_factory=set)
    new_choices: list[ChoiceMade] = field(default_factory=list)
    met: set[Slice] = field(default_factory=set)  # earlier groups, at whose atoms the walk stopped
    steps: int = 0

    def take(self, steps: int, budget: Budget) -> None:
        """An exact slice is never given up, as no question could stand in for it more cheaply."""
        self.steps += steps
        if not self.found.exact and (self.steps > _WIDE or budget.left < budget.steps // 4):
            self.found.wide = True


def derive(model: Model, bounds: Bounds, atom: Fact) -> list[Derivation]:
    """The ways in which one of the bounds gives an atom in one step."""
    check_time()
    found, certain = [], bounds.certain
    for rule, values in model.derivations(atom):
        known: list[Fact] = []
        unknown: list[Fact] = []
        start = 0
        for relation, _ in rule.atoms:
            row = values[start : start + relation.arity]
            start += relation.arity
            (known if row in certain[relation] else unknown).append((relation, row))
        choice = rule.choice and (rule.choice.disjunction, values[start:])
        found.append(Derivation(rule.sure, tuple(unknown), tuple(known), choice))
        if len(found) % 1024 == 0:
            bounds.budget.spend(4096)
    bounds.budget.spend(4 * (len(found) % 1024))
    return found


class Slices:
    """Good until the bounds change. `known` are derivations that still hold from before."""

    def __init__(self, bounds: Bounds, known: Mapping[Relation, dict[Row, list[Derivation]]] | None = None) -> None:
        self._bounds = bounds
        self._derivations: dict[Relation, dict[Row, list[Derivation]]] = defaultdict(dict, known or {})
        self._exact: set[Fact] = set()
        self._groups: dict[Fact | ChoiceMade, Slice] = {}  # by contradiction and by choice
        self._first_walked_by: dict[Fact, Slice] = {}
        self._walked = 0
        self.steps_for_goals: Counter[Relation] = Counter()
        self._wide_walks: Counter[Relation] = Counter()

    def derivations(self, atom: Fact) -> list[Derivation]:
        known, bounds = self._derivations[atom[0]], self._bounds
        found = known.get(atom[1])
        if found is None:
            found = known[atom[1]] = [] if atom in bounds.open_facts else derive(bounds.upper, bounds, atom)
        return found

    def after(self, changed: Collection[Relation]) -> Slices:
        """For the same rules, once these relations have gained or lost rows."""
        stale = self._bounds.upper.heads_of_readers(changed)
        return Slices(self._bounds, {r: known for r, known in self._derivations.items() if r not in stale})

    def is_exact(self, root: Fact) -> bool:
        """Whether only sure rules occur in the atom's slice."""
        if root[0] in self._bounds.unbounded:
            return False
        seen, stack = {root}, [root]
        while stack:
            atom = stack.pop()
            if atom not in self._exact:
                for derivation in self.derivations(atom):
                    if not derivation.sure:
                        return False
                    if not seen.issuperset(derivation.uncertain):
                        stack += set(derivation.uncertain) - seen
                        seen.update(derivation.uncertain)
        self._exact |= seen
        return True

    def of_goal(self, goal: Fact) -> Slice:
        """The atom's slice, with the groups of its choices."""
        if self._is_wide(goal[0]):
            return Slice(exact=False, wide=True)
        walk = _Walk(Slice(exact=False))
        self._walk_back([goal], walk, stops_at_others=False)
        found, before = walk.found, self._bounds.budget.left
        groups = set()
        for choice in sorted(found.choices, key=repr):
            if found.wide:
                break
            groups.add(self._group(choice))
            found.wide = self._group(choice).wide
        for group in {group.whole for group in groups}:
            found.absorb(group)
        self.steps_for_goals[goal[0]] += walk.steps + (before - self._bounds.budget.left) // 4
        if found.wide and walk.steps > _WIDE:
            self._wide_walks[goal[0]] += 1
        return found

    def groups(
        self, contradictions: Mapping[Relation, Iterable[Row]], most_steps: float
    ) -> tuple[list[Slice], set[Relation]]:
        """The groups of these contradictions, and the relations of those whose groups are too wide.

        Past `most_steps` in all, so are the rest.
        """
        last_left = self._bounds.budget.left - 4 * most_steps
        groups: dict[Slice, None] = {}
        wide = set()
        for relation, rows in sorted(contradictions.items()):
            for row in () if relation in self._bounds.unbounded else sorted(rows):
                if self._bounds.budget.left < last_left:
                    wide.add(relation)
                    break
                group = self._group((relation, row))
                if not group.wide:
                    groups[group] = None
                    continue
                wide.add(relation)
                if self._is_wide(relation):
                    break
        return list(dict.fromkeys(group.whole for group in groups)), wide

    def _is_wide(self, relation: Relation) -> bool:
        return relation in self._bounds.unbounded or self._wide_walks[relation] >= _WIDE_WALKS

    def _group(self, start: Fact | ChoiceMade) -> Slice:
        if start not in self._groups:
            walk = _Walk()
            if is_contradiction(start):
                self._take_contradictions([start], walk)
                self._wide_walks[start[0]] += walk.found.wide
            else:
                self._take_choice(start, walk)
            while walk.new_choices and not walk.found.wide:
                self._take_contradictions(self._walk_forward(walk.new_choices.pop(), walk), walk)
            self._finish(walk)
        return self._groups[start].whole

    def _finish(self, walk: _Walk) -> None:
        group = walk.found
        self._bounds.budget.spend(walk.steps // 4)
        self._groups.update(dict.fromkeys([*group.contradictions, *group.choices], group))
        if group.wide:
            return
        self._walked += len(walk.behind)
        for atom in walk.behind - group.facts:
            self._first_walked_by.setdefault(atom, group)
        largest, *others = sorted({group, *(other.whole for other in walk.met)}, key=lambda s: -len(s.contradictions))
        for other in others:
            largest.absorb(other)
            other.part_of = largest

    def _take_contradictions(self, atoms: list[Fact], walk: _Walk) -> None:
        for atom in atoms:
            if atom in self._groups:
                self._meet(self._groups[atom], walk)
        new = [atom for atom in atoms if atom not in self._groups and atom not in walk.found.contradictions]
        walk.found.contradictions.update(new)
        # Under a loose upper bound each slice is most of it. Past a limit, groups that meet are joined instead.
        self._walk_back(new, walk, stops_at_others=self._walked > _REPEATS + 4 * len(self._first_walked_by))

    def _take_choice(self, choice: ChoiceMade, walk: _Walk) -> None:
        if choice not in walk.found.choices:
            walk.found.choices.add(choice)
            walk.new_choices.append(choice)
            walk.found.exact = False
            known = self._groups.get(choice)
            walk.found.wide |= bool(known and known.wide)
            if self._bounds.unbounded:
                walk.found.wide |= choice[0] in self._bounds.regions.unbounded_disjunctions

    def _meet(self, other: Slice, walk: _Walk) -> None:
        walk.met.add(other)
        walk.found.wide |= other.wide

    def _walk_back(self, roots: list[Fact], walk: _Walk, stops_at_others: bool) -> None:
        found, stack, open_facts = walk.found, list(roots), self._bounds.open_facts
        walk.behind.update(roots)
        while stack and not found.wide:
            atom = stack.pop()
            if atom in open_facts:
                found.facts.add(atom)
            elif stops_at_others and atom in self._first_walked_by:
                self._meet(self._first_walked_by[atom], walk)
            else:
                derivations = self.derivations(atom)
                for sure, uncertain, certain, choice in derivations:
                    found.exact &= sure
                    found.certain.update(certain)
                    if choice:
                        self._take_choice(choice, walk)
                    for part in uncertain:
                        if part not in walk.behind:
                            walk.behind.add(part)
                            stack.append(part)
                walk.take(len(derivations), self._bounds.budget)

    def _walk_forward(self, choice: ChoiceMade, walk: _Walk) -> list[Fact]:
        """The contradictions that the alternatives of a choice lead to, less those that the walk had reached."""
        bounds, contradictions = self._bounds, []
        before_contradictions = bounds.regions.before_contradictions
        stack = list(bounds.upper.alternatives(*choice))
        while stack and not walk.found.wide:
            atom = stack.pop()
            if atom[0] in before_contradictions and atom not in walk.ahead:
                walk.ahead.add(atom)
                if is_contradiction(atom):
                    contradictions.append(atom)
                if atom[1] not in bounds.certain[atom[0]]:
                    check_time()
                    following = list(bounds.upper.consequences(atom))
                    stack += following
                    walk.take(len(following) // 2, bounds.budget)
        return contradictions


def is_contradiction(atom: Fact | ChoiceMade) -> TypeGuard[Fact]:
    return isinstance(atom[0], Relation) and atom[0].context == CONTRADICTION
