"""Repairing, and its result."""

from __future__ import annotations

import copy
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Unpack

from owl_aic.api.findings import Violation
from owl_aic.api.inputs.job import Job
from owl_aic.api.inputs.ontology import options_for
from owl_aic.api.inputs.opening import is_system, job_for
from owl_aic.api.inputs.rule_files import RuleSource
from owl_aic.api.options import RepairOptions
from owl_aic.api.presenting import plan_views
from owl_aic.api.presenting.viewing import BRIEF, PLAIN, Viewer
from owl_aic.api.repairs import Conflict, Repair
from owl_aic.api.report import path_of
from owl_aic.model.errors import InputError, UndecidedError
from owl_aic.model.limits import time_limit
from owl_aic.reports import json_format, plan_text, tables, text
from owl_aic.reports.views import Detail, PlanView
from owl_aic.reports.wording import counted
from owl_aic.search.conflicts import Conflict as Found
from owl_aic.search.planning import every_union, find_conflicts

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Conflict", "Plan", "Repair", "repair"]


class Plan:
    """The conflicts of an ontology. Its repairs are the unions of one repair from each."""

    def __init__(self, job: Job, found: Sequence[Found], warnings: Iterable[str]) -> None:
        self._job, self._conflicts, self._viewer = job, found, Viewer(job)
        self._warnings = [*warnings, *self._viewer.faulty_axioms([clash for each in found for clash in each.clashes])]
        self._picks: Mapping[str, int | None] = {}  # the user's, by conflict; None leaves it alone
        self.path = job.source.path
        self.semantics = job.options.semantics

    @property
    def warnings(self) -> list[str]:
        return [*self._warnings, *self._notes]

    @property
    def status(self) -> str:
        if unmended := self._unmended:
            return "undecided" if any(conflict.undecided for conflict in unmended) else "partial"
        return "repaired" if self._conflicts else "ok"

    @cached_property
    def conflicts(self) -> list[Conflict]:
        return [Conflict(self._viewer, conflict, self._conflicts) for conflict in self._conflicts]

    @property
    def count(self) -> int | None:
        """The number of repairs of the whole, or None where some conflict's list is not complete."""
        complete = all(conflict.complete for conflict in self._conflicts)
        return math.prod(len(conflict.repairs) for conflict in self._conflicts) if complete else None

    @cached_property
    def best(self) -> Repair:
        """The best repair. Where some conflict has none, the best partial one, which mends the others."""
        parts = [each.repairs[number - 1] for each in self._conflicts if (number := self._chosen(each))]
        return Repair(self._viewer, parts, self._unmended)

    @property
    def optimal(self) -> bool:
        """Whether the cost of `best` is proved least."""
        least = sum(each.repairs[0].cost for each in self._conflicts if self._chosen(each))
        return all(conflict.optimal for conflict in self._conflicts) and self.best.cost == least

    @property
    def remaining(self) -> list[Violation]:
        """The violations that `best` leaves."""
        return [Violation(self._viewer, violation) for each in self._unmended for violation in each.violations]

    def repairs(self) -> Iterator[Repair]:
        """Every repair of the whole, lazily. Raises UndecidedError if a limit stops the search for the next."""
        unions = every_union(self._conflicts)
        while True:
            with time_limit(self._job.options.timeout):
                parts = next(unions, None)
            if parts is None:
                return
            yield Repair(self._viewer, parts)

    def choose(self, choices: Mapping[str, int | Repair | None] | None = None, *, only_forced: bool = False) -> Repair:
        """The repair that makes these choices, by conflict id, and takes the best in each other conflict.

        A choice is one of the conflict's `repairs`, its number as the reports print it (from 1), or None to leave
        the conflict alone. With `only_forced`, the other conflicts are left alone unless they have a single repair.
        """
        return self._choosing(choices or {}, only_forced).best

    def to_dict(self) -> dict[str, Any]:
        return json_format.plan_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """A row for each conflict. It needs pandas."""
        return tables.plan_frame(self._view(PLAIN))

    def _choosing(self, choices: Mapping[str, int | Repair | None], only_forced: bool) -> Plan:
        """This plan, with `best` standing for the selection."""
        by_id = {conflict.id: conflict for conflict in self._conflicts}
        picks: dict[str, int | None] = {}
        if only_forced:
            picks = {each.id: None for each in self._conflicts if plan_views.kind_of(each) == "choice"}
        picks |= {key: _number(_conflict(by_id, key), choice) for key, choice in choices.items()}
        other = copy.copy(self)
        other._picks = picks
        vars(other).pop("best", None)
        return other

    def _chosen(self, conflict: Found) -> int | None:
        if not conflict.repairs:
            return None
        return self._picks.get(conflict.id, 1) if self._picks else 1  # an id takes a hash to work out

    @property
    def _unmended(self) -> list[Found]:
        return [conflict for conflict in self._conflicts if not self._chosen(conflict)]

    @property
    def _notes(self) -> list[str]:
        verdicts = ((each, plan_views.verdict(each)) for each in self._conflicts)
        return [f"conflict {each.id} {'is' if each.undecided else 'has'} {text}" for each, text in verdicts if text]

    def _view(self, detail: Detail) -> PlanView:
        viewer, found = self._viewer, self._conflicts
        untouched = [each for each in found if not self._picks or each.id not in self._picks]
        picked = [each for each in found if self._picks and self._picks.get(each.id)]
        shown = {*plan_views.examples(found, detail), *picked}

        def made() -> PlanView:
            return PlanView(
                path=self.path,
                status=self.status,
                semantics=self.semantics,
                repair_count=self.count,
                optimal=self.optimal,
                best=plan_views.repair_view(viewer, self.best._parts, Detail(most=0)),
                tallies=plan_views.tallies(found),
                conflicts=[plan_views.conflict_view(viewer, c, self._chosen(c), detail) for c in found if c in shown],
                ties=sum(map(plan_views.is_tied, untouched)),
                picked=len(picked),
                left=sum(bool(each.repairs) for each in self._unmended),
                remaining=[violation._plain for violation in self.remaining[: detail.most]],
                annotations=viewer.annotations(self.best._change.remove),
                warnings=self._warnings,
                notes=self._notes,
                of_system=viewer.job.of_system,
            )

        return viewer.show(made, detail)

    def __str__(self) -> str:
        return text.written(plan_text.plan_lines(self._view(BRIEF._replace(involved=False))))

    def __repr__(self) -> str:
        return f"<Plan {self.status}: {counted(len(self._conflicts), 'conflict')}, cost {self.best.cost:,}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("plan", self._view(BRIEF))


class _Unread(Plan):
    """The time ran out before the input was read. Whatever needs a repair raises that error."""

    def __init__(self, source: object, semantics: str, limit: UndecidedError) -> None:
        self.path, self.semantics, self._limit = path_of(source), semantics, limit
        self._of_system = is_system(source)
        self._conflicts, self._warnings, self._picks = [], [f"undecided: {limit}"], {}

    def _give_up(self, *_: object) -> NoReturn:
        raise self._limit

    status = "undecided"
    count = None
    optimal = False
    best = cached_property(_give_up)
    repairs = _give_up

    def _choosing(self, choices: Mapping[str, int | Repair | None], only_forced: bool) -> Plan:
        return self

    def _view(self, detail: Detail) -> PlanView:
        return PlanView(
            self.path,
            self.status,
            self.semantics,
            notes=self._warnings,
            error=str(self._limit),
            of_system=self._of_system,
        )

    def __repr__(self) -> str:
        return f"<Plan undecided: {self._limit}>"


def _conflict(by_id: Mapping[str, Found], key: str) -> Found:
    if key not in by_id:
        raise InputError(f"there is no conflict {key}{_some_of(by_id)}")
    return by_id[key]


def _some_of(ids: Collection[str]) -> str:
    return f"; the ids are {', '.join(ids)}" if 0 < len(ids) <= 10 else "; an id lasts only while its violations do"


def _number(conflict: Found, choice: int | Repair | None) -> int | None:
    if isinstance(choice, Repair):
        changes = [repair.change for repair in conflict.repairs]
        if choice._change not in changes:
            raise InputError(f"{choice!r} is not a repair of conflict {conflict.id}")
        return changes.index(choice._change) + 1
    if choice is not None and choice not in range(1, len(conflict.repairs) + 1):
        listed = counted(len(conflict.repairs), "repair")
        raise InputError(f"conflict {conflict.id} has no repair {choice!r}: it lists {listed}, numbered from 1")
    return choice


def repair(source: object, rules: RuleSource = None, **options: Unpack[RepairOptions]) -> Plan:
    """Find the repairs of an ontology. Nothing is changed until a repair is saved or applied."""
    settings = options_for(source, options, RepairOptions)
    with time_limit(settings.timeout):
        try:
            job = job_for(source, rules, settings)
        except UndecidedError as limit:
            return _Unread(source, settings.semantics, limit)
        warnings = list(job.warnings)
        try:
            warnings += job.reasoner_warnings()
            found = find_conflicts(job.problem, grounded=settings.semantics == "grounded")
        except UndecidedError as limit:
            found = [Found([], [], cause=limit.message, optimal=False)]
        return Plan(job, found, warnings)
