"""Repairing, and its result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, Unpack

from owl_aic.api.conflicts import Conflict
from owl_aic.api.findings import Violation
from owl_aic.api.repairs import Repair, parts_of
from owl_aic.api.review import Review
from owl_aic.decisions.choosing import follow
from owl_aic.decisions.file import DecisionsFile
from owl_aic.decisions.upkeep import Upkeep, upkeep_of_plan
from owl_aic.loading.doubts import Doubts, judged
from owl_aic.loading.job import Job, is_system, path_of
from owl_aic.loading.ontology import options_for
from owl_aic.loading.options import RepairOptions
from owl_aic.loading.rule_files import RuleSource
from owl_aic.model.errors import InputError, UndecidedError, WriteError
from owl_aic.model.facts import Change, Fact
from owl_aic.model.limits import progress, time_limit
from owl_aic.model.spelling import spelled
from owl_aic.presenting import plan_views
from owl_aic.presenting.answering import Answering
from owl_aic.presenting.questions import open_questions, question_text
from owl_aic.presenting.reviewing import Reviewing
from owl_aic.presenting.selection import Selection, kind_of
from owl_aic.presenting.viewing import BRIEF, PLAIN, Viewer
from owl_aic.reports import json_format, tables
from owl_aic.reports.formats import Rendering
from owl_aic.reports.views import EXAMPLES, Detail, PlanView
from owl_aic.reports.wording import counted
from owl_aic.search.conflicts import Conflict as Found
from owl_aic.search.leaving import find_conflicts_leaving, new_warnings
from owl_aic.search.planning import every_union

if TYPE_CHECKING:
    from pandas import DataFrame

Choices = Mapping[str, int | Repair | None]


def repair(source: object, rules: RuleSource = None, *, record: bool = False, **options: Unpack[RepairOptions]) -> Plan:
    """Find the repairs of an ontology. Nothing is changed until a repair is saved or applied.

    Args:
        source: A path, an `Ontology`, an `rdflib.Graph`, an owlready2 ontology or world, or a `System`.
        rules: A path, rule text, parsed rules, or a list of those. With none, only inconsistency is repaired.
        record: Have `Plan.review` save each answer at once in the file that `decisions` names, which need not exist.
        **options: See `Options`.

    Returns:
        The plan. If a limit is reached, its status is "undecided".

    Raises:
        InputError: A file or an argument cannot be used.
        RuleError: A rule is malformed, or does not fit the ontology.
        OperationError: An operation that a repair needs has failed.

    Example:
        >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
        <Plan repaired: 2 conflicts, cost 2>
    """
    settings = options_for(source, options, "repair")
    with time_limit(settings.timeout):
        try:
            job = Job(source, rules, settings, record)
        except UndecidedError as limit:
            return _Unread(source, settings.semantics, limit)
        return _searched(job)


def _searched(job: Job) -> Plan:
    warnings = list(job.warnings)
    try:
        warnings += job.reasoner_warnings()
        found = find_conflicts_leaving(job.problem, grounded=job.options.semantics == "grounded")
        warnings, doubt = _judged(job, warnings, found)
    except UndecidedError as limit:
        found, doubt = [], limit.message
    if doubt:
        found = [*found, Found([], [], cause=doubt, optimal=False)]
        warnings = [warning for warning in warnings if warning != doubt]  # the conflict's own note has it
    viewer = Viewer(job)
    warnings += viewer.faulty_axioms([clash for conflict in found for clash in conflict.clashes])
    return _following_choices(viewer, found, [*warnings, *_side_effects(job, found)])


def _side_effects(job: Job, found: Sequence[Found]) -> list[str]:
    try:
        new = Counter(violation.rule.name for violation in new_warnings(job.problem, Selection(found).change))
    except UndecidedError as limit:
        return [f"whether the best repair brings new warnings is not known: {limit.message}"]
    if not new:
        return []
    rules = ", ".join(f"{name} ({number:,})" for name, number in sorted(new.items()))
    advice = f"with {spelled('strict', True)}, a repair brings none"
    return [f"the best repair brings {counted(new.total(), 'new warning')}, of {rules}; {advice}"]


def _judged(job: Job, warnings: Sequence[str], found: Sequence[Found]) -> Doubts:
    """A loss counts if any listed repair could set it off, since any may be chosen. So all must remove its facts."""
    added = Change.union(repair.change for conflict in found for repair in conflict.repairs).add
    removed = frozenset(fact for conflict in found for fact in _always_removed(conflict))
    doubts = judged(job, warnings, Change(added, removed))
    if job.options.strict and warnings and not doubts.cause:
        return doubts._replace(cause=f"a strict run allows no warning, such as: {warnings[0]}")
    return doubts


def _always_removed(conflict: Found) -> frozenset[Fact]:
    removals = [repair.change.remove for repair in conflict.repairs]
    return frozenset.intersection(*removals) if removals else frozenset()


def _following_choices(viewer: Viewer, found: Sequence[Found], warnings: Sequence[str]) -> Plan:
    job = viewer.job
    recorded = follow(job.deciding.decisions.choices, found, job.problem.system.holds)
    return Plan(viewer, Selection(found, recorded=recorded), warnings)


class Plan:
    """The conflicts of an ontology. Its repairs are the unions of one repair from each.

    Attributes:
        path: The file that was read, if it was one.
        semantics: "grounded" or "well-founded".

    Example:
        >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
        >>> plan.status, plan.count, plan.best.cost
        ('repaired', 2, 2)
    """

    def __init__(self, viewer: Viewer, selection: Selection, warnings: Sequence[str], forced: bool = False) -> None:
        self._viewer, self._selection, self._warnings, self._only_forced = viewer, selection, warnings, forced
        self.path, self.semantics = viewer.job.path, viewer.job.options.semantics

    @property
    def warnings(self) -> list[str]:
        """What was ignored or adapted in reading, and a sentence on each conflict that has no repair."""
        return [*self._warnings, *self.stale, *plan_views.notes(self._selection.conflicts)]

    @property
    def waived(self) -> int:
        """The number of the input's violations that the decisions waive."""
        return self._upkeep.waived

    @property
    def stale(self) -> list[str]:
        """A sentence on each decision that no longer applies, with its line. They are among the `warnings` too."""
        return list(self._upkeep.stale)

    @property
    def questions(self) -> list[str]:
        """The values that rules ask for and have not been given. Until then, their actions are not offered."""
        asked = (question for each in self._selection.conflicts for question in open_questions(self._viewer, each))
        return [question_text(self._viewer, question) for question in asked]

    @property
    def ties(self) -> int:
        """The number of conflicts in which `best` takes one of several equally good repairs, with nobody's word."""
        return self._selection.ties

    @cached_property
    def _upkeep(self) -> Upkeep:
        job, selection = self._viewer.job, self._selection
        if not job.deciding.decisions.entries:
            return Upkeep()
        try:
            with time_limit(job.options.timeout):
                unsteered, decisions, show = job.deciding.unsteered, job.deciding.decisions, self._viewer.names.change
                return upkeep_of_plan(unsteered, decisions, selection.conflicts, selection.recorded, show)
        except UndecidedError as limit:
            return Upkeep(stale=[f"what the decisions waive, and which still apply, is not known: {limit.message}"])

    @property
    def status(self) -> str:
        """One of "ok" (nothing to do), "repaired", "partial" (`best` leaves some conflict) and "undecided"."""
        return self._selection.status

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """The groups of violations that can be repaired independently."""
        return [Conflict(self._viewer, each, self._selection.conflicts) for each in self._selection.conflicts]

    @property
    def count(self) -> int | None:
        """The number of repairs of the whole, or None where some conflict's list is not complete."""
        return self._selection.count

    @cached_property
    def best(self) -> Repair:
        """The best repair. Where some conflict has none, the best partial one, which mends the others."""
        return Repair(self._viewer, self._selection.parts, self._selection.unmended)

    @property
    def optimal(self) -> bool:
        """Whether the cost of `best` is proved least."""
        return self._selection.optimal

    @property
    def remaining(self) -> list[Violation]:
        """The violations that `best` leaves."""
        return [Violation(self._viewer, violation) for violation in self._selection.remaining]

    def repairs(self) -> Iterator[Repair]:
        """Go through every repair of the whole, lazily.

        Yields:
            Each repair, the best first.

        Raises:
            UndecidedError: A limit stops the search for the next.

        Example:
            >>> [each.cost for each in owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").repairs()]
            [2, 2]
        """
        unions = every_union(self._selection.conflicts)
        while True:
            with time_limit(self._viewer.job.options.timeout):
                parts = next(unions, None)
            if parts is None:
                return
            yield Repair(self._viewer, parts)

    def choose(self, choices: Choices | None = None, *, only_forced: bool = False) -> Repair:
        """Make some choices, and take the best repair in each other conflict.

        Args:
            choices: By a conflict's id: one of its `repairs`, the number of one as the reports print it (from 1), or
                None to leave the conflict alone.
            only_forced: Leave the other conflicts alone, unless they have a single repair.

        Returns:
            The repair.

        Raises:
            InputError: There is no such conflict, or it has no such repair.

        Example:
            >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> print(plan.choose(only_forced=True))
            add :Pet(:rex)
        """
        return self.with_choices(choices, only_forced=only_forced).best

    def with_choices(self, choices: Choices | None = None, *, only_forced: bool = False) -> Plan:
        """Make some choices, and keep a plan that shows them.

        Args:
            choices: As in `choose`. They add to those that this plan has, or replace them.
            only_forced: As in `choose`.

        Returns:
            A plan of the same conflicts, whose `best`, `status` and `remaining` are those of the choices.

        Raises:
            InputError: There is no such conflict, or it has no such repair.

        Example:
            >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> plan.with_choices(only_forced=True).status
            'partial'
        """
        conflicts, recorded = self._selection.conflicts, self._selection.recorded
        picks: dict[Found, int | None] = {}
        if only_forced:
            picks = {each: None for each in conflicts if kind_of(each) == "choice" and not recorded.settles(each)}
        picks |= self._selection.picks
        by_id = {conflict.id: conflict for conflict in conflicts} if choices else {}  # an id takes a hash to work out
        for key, choice in (choices or {}).items():
            conflict = _conflict(by_id, key)
            picks[conflict] = _number(conflict, choice)
        selection = Selection(conflicts, picks, recorded)
        return Plan(self._viewer, selection, self._warnings, only_forced or self._only_forced)

    def review(self) -> Review[Plan]:
        """Go through the conflicts in groups of one shape: choose, waive and give values. A notebook shows a widget.

        Returns:
            A review, whose first answers are the choices made with `with_choices`.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review()
            <Review: 2 groups, 0 conflicts answered>
        """
        return Review(Answering(self._viewer, self._selection), self._under)

    def _under(self, decisions: DecisionsFile, search: bool) -> Plan:
        """This plan under other decisions. Without `search`, they differ only in their choices."""
        job, selection = self._viewer.job.under(decisions), self._selection
        with time_limit(job.options.timeout):
            plan = _searched(job) if search else _following_choices(Viewer(job), selection.conflicts, self._warnings)
        return plan._leaving({each.id for each in selection.picks if selection.leaves(each)}, self._only_forced)

    def _leaving(self, ids: Set[str], only_forced: bool) -> Plan:
        """Leave these conflicts alone, if they are still there and no choice has been made in them since."""
        unchosen = (each for each in self._selection.conflicts if ids and not self._selection.recorded.settles(each))
        return self.with_choices({each.id: None for each in unchosen if each.id in ids}, only_forced=only_forced)

    def accept(self, *, partial: bool = False) -> Repair:
        """Take the repair, if it is fit to be written.

        It is not fit if some conflict has no repair or is undecided. What you chose to leave alone is no obstacle, and
        `only_forced` accepts whatever remains.

        Args:
            partial: Accept a repair of the other conflicts.

        Returns:
            `best`.

        Raises:
            WriteError: The repair is not fit to be written.

        Example:
            >>> no_cats = owl_aic.parse_rules("rule no_cats Cat(?x) .")
            >>> owl_aic.repair("ontologies/pets.ttl", no_cats).accept()
            Traceback (most recent call last):
            owl_aic.model.errors.WriteError: nothing was written, as something has no repair; ...
        """
        stuck = [conflict for conflict in self._selection.conflicts if not conflict.repairs]
        if stuck and not (partial or self._only_forced):
            why = "is undecided" if any(conflict.undecided for conflict in stuck) else "has no repair"
            raise WriteError(f"nothing was written, as something {why}; {spelled('partial', True)} repairs the rest")
        return self.best

    def render(
        self, format: str = "text", *, explain: bool = False, everything: bool = False, colour: bool = False
    ) -> str:
        """Write the plan as the command line prints it. For a diff or an update, see `Repair.patch`.

        Args:
            format: "text", "json" or "html".
            explain: Add the facts and axioms behind each violation and clash.
            everything: List every conflict and repair, and not just a few.
            colour: In text, use a terminal's colours.

        Returns:
            The whole document.

        Raises:
            InputError: There is no such format.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").render().splitlines()[0]
            'ontologies/pets.ttl: 2 conflicts, 2 grounded repairs'
        """
        if format in ("diff", "sparql"):
            raise InputError(f'that is a format of a repair, not of a plan: use plan.accept().patch("{format}")')
        rendering = Rendering(format, explain, everything, colour)
        progress("explaining" if explain else "making the report")
        return rendering.plan(self._view(rendering.plan_detail))

    def to_dict(self) -> dict[str, Any]:
        """Give the plan as plain values.

        Returns:
            The object of the JSON format.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").to_dict()["cost"]
            2
        """
        return json_format.plan_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """Give the plan as a table. It needs pandas.

        Returns:
            A row for each conflict.

        Example:
            >>> len(owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").to_frame())
            2
        """
        return tables.plan_frame(self._view(PLAIN))

    def _view(self, detail: Detail) -> PlanView:
        viewer, selection, warnings = self._viewer, self._selection, [*self._warnings, *self.stale]
        # Behind a review, the conflicts are listed only for a reader who has no script.
        listed = detail._replace(most=EXAMPLES) if detail.review and detail.most else detail
        view = viewer.show(lambda: plan_views.plan_view(viewer, selection, warnings, listed), listed)
        if detail.review:
            reviewing = Reviewing(viewer, selection)
            view = view._replace(review=reviewing.view(detail, reviewing.first_answers))
        return view._replace(waived=self.waived)

    def __str__(self) -> str:
        return self.render().removesuffix("\n")

    def __repr__(self) -> str:
        return f"<Plan {self.status}: {counted(len(self._selection.conflicts), 'conflict')}, cost {self.best.cost:,}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("plan", self._view(BRIEF))


class _Unread(Plan):
    """The time ran out before the input was read. Whatever needs a repair raises that error."""

    def __init__(self, source: object, semantics: str, limit: UndecidedError) -> None:
        self.path, self.semantics, self._limit = path_of(source), semantics, limit
        self._of_system = is_system(source)
        self._selection, self._warnings = Selection([]), [f"undecided: {limit}"]

    def _give_up(self, *_: object) -> NoReturn:
        raise self._limit

    status = "undecided"
    count = None
    optimal = False
    best = cached_property(_give_up)
    repairs = review = _give_up
    _upkeep = Upkeep()

    def with_choices(self, choices: Choices | None = None, *, only_forced: bool = False) -> Plan:
        return self

    def accept(self, *, partial: bool = False) -> Repair:
        raise WriteError("nothing was written, as something is undecided")

    def _view(self, detail: Detail) -> PlanView:
        error = str(self._limit)
        return PlanView(
            self.path, self.status, self.semantics, notes=self._warnings, error=error, of_system=self._of_system
        )

    def __repr__(self) -> str:
        return f"<Plan undecided: {self._limit}>"


def _conflict(by_id: Mapping[str, Found], key: str) -> Found:
    if isinstance(key, Conflict):
        raise InputError(f"a choice names a conflict by its `id`, here {key.id!r}")
    if key not in by_id:
        hint = f"the ids are {', '.join(by_id)}" if 0 < len(by_id) <= 10 else "an id lasts only while its violations do"
        raise InputError(f"there is no conflict {key}; {hint}")
    return by_id[key]


def _number(conflict: Found, choice: int | Repair | None) -> int | None:
    if isinstance(choice, Repair):
        changes = [repair.change for repair in conflict.repairs]
        wanted = Change.union(part.change for part in parts_of(choice))
        if wanted not in changes:
            raise InputError(f"{choice!r} is not a repair of conflict {conflict.id}")
        return changes.index(wanted) + 1
    if choice is not None and choice not in range(1, len(conflict.repairs) + 1):
        listed = counted(len(conflict.repairs), "repair")
        raise InputError(f"conflict {conflict.id} has no repair {choice!r}: it lists {listed}, numbered from 1")
    return choice
