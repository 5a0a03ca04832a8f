"""Checking, and its result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Unpack

from owl_aic.api.findings import Clash, DetachedViolation, Text, Violation, clash_of, no_explanation
from owl_aic.decisions.upkeep import upkeep_of_check
from owl_aic.loading.doubts import judged
from owl_aic.loading.job import Job, is_system, path_of
from owl_aic.loading.ontology import options_for
from owl_aic.loading.options import CheckOptions
from owl_aic.loading.rule_files import RuleSource
from owl_aic.model.errors import Error, InputError, Location, UndecidedError
from owl_aic.model.limits import progress, time_limit
from owl_aic.model.results import Findings
from owl_aic.presenting.empty_classes import EmptyClasses
from owl_aic.presenting.viewing import BRIEF, EXPLAINED, PLAIN, Viewer
from owl_aic.reports import json_format, tables, text, wording
from owl_aic.reports.formats import Rendering
from owl_aic.reports.views import Detail, ReportView
from owl_aic.search.checking import MOST_VIOLATIONS, find_violations

if TYPE_CHECKING:
    from pandas import DataFrame

OnError = Literal["raise", "report"]


def check(
    source: object,
    rules: RuleSource = None,
    *,
    errors: OnError = "raise",
    record: bool | Literal["per file"] = False,
    **options: Unpack[CheckOptions],
) -> Report:
    """Find where an ontology violates the rules, and its clashes if it is inconsistent.

    Args:
        source: A path, an `Ontology`, an `rdflib.Graph`, an owlready2 ontology or world, or a `System`.
        rules: A path, rule text, parsed rules, or a list of those. With none, only consistency counts.
        errors: With "report", input that cannot be used gives a report of status "error", and raises nothing.
        record: First waive every violation, in the file that `decisions` names, which need not exist. From then on
            only new ones fail. With "per file", the waivers name the source, and are for it alone.
        **options: See `Options`.

    Returns:
        The report. If a limit is reached, or something was skipped that could change it, its status is "undecided".

    Raises:
        InputError: A file or an argument cannot be used.
        RuleError: A rule is malformed, or does not fit the ontology.

    Example:
        >>> owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic")
        <Report violated: 3 violations>
    """
    settings, reporting = options_for(source, options, "check"), reports_errors(errors)
    warnings: list[str] = []
    try:
        with time_limit(settings.timeout):
            job = Job(source, rules, settings, bool(record), "check")
            warnings += job.warnings
            findings = find_violations(job.problem)
            recorded: list[str] = []
            if record:
                job = job.under(job.deciding.waive(findings.violations, per_file=record == "per file"))
                recorded = _recorded(job, findings)
                findings = find_violations(job.problem)
            warnings += job.reasoner_warnings()
            report = Report(job, findings, [*warnings, *_left_out(findings)])
            report.warnings += recorded  # only now, since it is no reason for a strict check to fail
            return report
    except Exception as failure:
        if not (reporting or isinstance(failure, UndecidedError)):
            raise
        return failed(path_of(source), failure, warnings, of_system=is_system(source))


def reports_errors(errors: OnError) -> bool:
    if errors not in ("raise", "report"):
        raise InputError(f"errors must be raise or report, not {errors!r}")
    return errors == "report"


def _recorded(job: Job, findings: Findings) -> list[str]:
    notes = [f"recorded {wording.counted(len(findings.violations), 'new waiver')} in {job.deciding.file.path}"]
    return [*notes, "a clash cannot be waived: it must be repaired"] if findings.clashes else notes


def _status(findings: Findings, doubt: str | None, *, fails_on_warnings: bool) -> str:
    if findings.clashes:
        return "inconsistent"
    if not all(violation.rule.warning for violation in findings.violations):
        return "violated"
    if doubt:
        return "undecided"
    return "violated" if fails_on_warnings else "ok"


def _left_out(findings: Findings) -> list[str]:
    warnings = []
    if not findings.clashes_complete:
        warnings.append("the clashes are too many to list: those shown cover every fault, and a repair mends all")
    if findings.skipped:
        names = ", ".join(rule.name for rule in findings.skipped)
        warnings.append(f"the input is inconsistent, so the rules that read entailments were not evaluated: {names}")
    return warnings + [f"only {MOST_VIOLATIONS:,} violations of {rule.name} are listed" for rule in findings.cut_short]


class Report:
    """What `check` found. Printing it gives the counts, and a few examples for each rule.

    Attributes:
        status: "ok", "violated", "inconsistent" or "undecided"; in a batch, also "error".
        error: The cause, if the status is "undecided" or "error".
        warnings: What was ignored or adapted in reading, decisions that no longer apply, and classes that can have
            no member.
        waived: The number of violations that the decisions waive. They are not among `violations`.
        path: The file that was checked, if it was one.
        clashes_complete: False if there may be more clashes than `clashes` has.

    Example:
        >>> report = owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic")
        >>> report.status, [violation.rule for violation in report.violations]
        ('violated', ['only_pets', 'one_home', 'one_home'])
    """

    def __init__(self, job: Job, findings: Findings, warnings: Sequence[str]) -> None:
        self._job, self._findings, self._viewer = job, findings, Viewer(job)
        self.path, self.clashes_complete = job.path, findings.clashes_complete
        upkeep = upkeep_of_check(job.deciding.unsteered, job.deciding.decisions)
        self.waived = upkeep.waived
        doubts, self._empty = judged(job, warnings), EmptyClasses(self._viewer)
        self.warnings = [*doubts.warnings, *self._viewer.faulty_axioms(findings.clashes), *upkeep.stale]
        self.warnings += self._empty.warnings
        self.status = _status(findings, doubts.cause, fails_on_warnings=job.options.strict and bool(self.warnings))
        self.error = doubts.cause if self.status == "undecided" else None

    @property
    def ok(self) -> bool:
        """Whether it is proved that nothing is violated. A `warning` rule does not count."""
        return self.status == "ok"

    @cached_property
    def violations(self) -> list[Violation]:
        """Every violation, those of `warning` rules included, in the order of the rules."""
        return [Violation(self._viewer, violation) for violation in self._findings.violations]

    @cached_property
    def clashes(self) -> list[Clash]:
        """The minimal sets of facts that contradict the T-Box. Each is a set of rdflib triples, and has `explain()`."""
        return [clash_of(self._viewer, clash) for clash in self._findings.clashes]

    def explain(self) -> str:
        """Say why the first few violations of each rule hold.

        Returns:
            The report as text, with the facts and axioms behind each example.

        Raises:
            Error: The report has been parted from its ontology, by `check_many` or by pickling.

        Example:
            >>> report = owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> "not entailed: :Pet(:rex)" in report.explain()
            True
        """
        view = self._view(EXPLAINED)
        if not all(problem.evidence for problem in view.problems):
            raise no_explanation()
        return Text(text.written(text.report_lines(view)))

    def render(
        self, format: str = "text", *, explain: bool = False, everything: bool = False, colour: bool = False
    ) -> str:
        """Write the report as the command line prints it.

        Args:
            format: "text", "json", "csv", "sarif", "junit", "shacl" or "html".
            explain: Add the facts and axioms behind each violation and clash.
            everything: In text, list every violation and not just a few for each rule.
            colour: In text, use a terminal's colours.

        Returns:
            The whole document.

        Raises:
            InputError: There is no such format.

        Example:
            >>> report = owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> report.render("csv").count("one_home")
            2
        """
        rendering = Rendering(format, explain, everything, colour)
        progress("explaining" if explain else "making the report")
        return rendering.reports([self._view(rendering.detail)], as_batch=False)

    @staticmethod
    def render_many(
        reports: Iterable[Report],
        format: str = "text",
        *,
        explain: bool = False,
        everything: bool = False,
        colour: bool = False,
    ) -> str:
        """Write several reports as one document.

        A report from `check_many` has only the lines and explanations that were asked for there.

        Args:
            reports: The reports, in the order in which to show them.
            format: As in `render`.
            explain: As in `render`.
            everything: As in `render`.
            colour: As in `render`.

        Returns:
            The whole document. In text, it ends with a table of the files.

        Raises:
            InputError: There is no such format.

        Example:
            >>> reports = [owl_aic.check(f"ontologies/{name}.ttl") for name in ("pets", "university")]
            >>> owl_aic.Report.render_many(reports).splitlines()[-1]
            '2 files: 2 ok'
        """
        rendering = Rendering(format, explain, everything, colour)
        return rendering.reports([view_of(report, rendering.detail) for report in reports], as_batch=True)

    def to_dict(self) -> dict[str, Any]:
        """Give the report as plain values.

        Returns:
            One entry of `files` in the JSON format.

        Example:
            >>> owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic").to_dict()["violations"][0]["rule"]
            'only_pets'
        """
        return json_format.report_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """Give the report as a table. It needs pandas.

        Returns:
            A row for each violation and clash, and a column for each variable.

        Example:
            >>> len(owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic").to_frame())
            3
        """
        return tables.report_frame(self._view(PLAIN))

    def _view(self, detail: Detail, rest: bool = False) -> ReportView:
        def made() -> ReportView:
            found = self._findings.clashes
            clashes = [self._viewer.clash(clash, detail) for clash in found[: detail.most]]
            clashes += map(self._viewer.clash, found[len(clashes) :] if rest else ())
            rules = list(self._viewer.rules(self._findings, detail, rest))
            warnings = self._empty.explained(self.warnings, detail.most) if detail.explain else self.warnings
            view = ReportView(self.path, self.status, rules, clashes, len(found), warnings, self.error)
            return view._replace(
                clashes_complete=self.clashes_complete,
                of_system=self._job.of_system,
                waived=self.waived,
                graph_only=self._job.rule_set.graph_only,
            )

        return self._viewer.show(made, detail)

    def __reduce__(self) -> tuple[Any, ...]:
        return DetachedReport, (self._view(BRIEF, rest=True),)

    def __str__(self) -> str:
        return text.written(text.report_lines(self._view(BRIEF)))

    def __repr__(self) -> str:
        view = self._view(Detail(most=0))
        return f"<Report {self.status}: {wording.findings(view)}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("report", self._view(BRIEF))


class DetachedReport(Report):
    """A report without its ontology: that could not be read, or is in another process."""

    def __init__(self, view: ReportView) -> None:
        self._whole = view
        self.path, self.status, self.warnings, self.error = view.path, view.status, list(view.warnings), view.error
        self.waived, self.clashes_complete = view.waived, view.clashes_complete

    @cached_property
    def violations(self) -> list[Violation]:
        return list(map(DetachedViolation, self._whole.violations))

    @cached_property
    def clashes(self) -> list[Clash]:
        return list(map(Clash, self._whole.clashes))

    def _view(self, detail: Detail, rest: bool = False) -> ReportView:
        return self._whole if rest else self._whole.trimmed(detail.most)


def view_of(report: Report, detail: Detail, rest: bool = False) -> ReportView:
    """With `rest`, all that is past the examples is listed too, though with no detail."""
    return report._view(detail, rest)


def failed(path: str | None, failure: Exception, warnings: Sequence[str] = (), *, of_system: bool = False) -> Report:
    """A failure is a result too, so that whatever reads the output learns of it."""
    error = Error.of(failure)
    status = "undecided" if isinstance(error, UndecidedError) else "error"
    place = Location(error.file, error.line, error.column)
    view = ReportView(
        path, status, warnings=list(map(str, warnings)), error=str(error), error_place=place, of_system=of_system
    )
    return DetachedReport(view)
