"""Checking, and its result."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from owl_aic.api.failures import status_of
from owl_aic.api.findings import Clash, DetachedViolation, Text, Violation, no_explanation
from owl_aic.api.inputs.job import Job
from owl_aic.api.inputs.ontology import Ontology, options_for
from owl_aic.api.inputs.opening import is_system, job_for
from owl_aic.api.inputs.rule_files import RuleSource
from owl_aic.api.options import CheckOptions
from owl_aic.api.presenting.viewing import BRIEF, EXPLAINED, PLAIN, Viewer
from owl_aic.model.errors import Error, Location, UndecidedError
from owl_aic.model.limits import time_limit
from owl_aic.model.results import Findings
from owl_aic.reports import json_format, tables, text, wording
from owl_aic.reports.views import Detail, ReportView
from owl_aic.search.checking import MOST_VIOLATIONS, find_violations

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Report", "Violation", "check", "path_of", "report_on"]


class Report:
    """What `check` found. If `status` is "undecided" or "error", `error` has the cause."""

    def __init__(self, job: Job, findings: Findings, warnings: Sequence[str]) -> None:
        self._job, self._findings, self._viewer = job, findings, Viewer(job)
        self._kept: ReportView | None = None
        self.path = job.source.path
        self.warnings = [*warnings, *self._viewer.faulty_axioms(findings.clashes)]
        self.error: str | None = None
        violated = not all(violation.rule.warning for violation in findings.violations)
        self.status = "inconsistent" if findings.clashes else "violated" if violated else "ok"

    @staticmethod
    def _failed(path: str | None, error: Error, warnings: Sequence[str] = (), *, of_system: bool = False) -> Report:
        place = Location(error.file, error.line, error.column)
        view = ReportView(path, status_of(error), warnings=warnings, error=str(error), error_place=place)
        return _Detached(view._replace(of_system=of_system))

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @cached_property
    def violations(self) -> list[Violation]:
        return [Violation(self._viewer, violation) for violation in self._findings.violations]

    @cached_property
    def clashes(self) -> list[Clash]:
        """Each is a set of rdflib triples, and has `explain()`."""
        return [Clash.of(self._viewer, clash) for clash in self._findings.clashes]

    def explain(self) -> str:
        """The report as text, with the facts and axioms behind the first few violations of each rule."""
        view = self._view(EXPLAINED)
        if not all(problem.evidence for problem in view.problems):
            raise no_explanation()
        return Text(text.written(text.report_lines(view)))

    def to_dict(self) -> dict[str, Any]:
        return json_format.report_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """A row for each violation and clash, and a column for each variable. It needs pandas."""
        return tables.report_frame(self._view(PLAIN))

    def _view(self, detail: Detail, rest: bool = False) -> ReportView:
        """With `rest`, all that is past the examples is listed too, though with no detail."""

        def made() -> ReportView:
            found = self._findings.clashes
            clashes = [self._viewer.clash(clash, detail) for clash in found[: detail.most]]
            clashes += map(self._viewer.clash, found[len(clashes) :] if rest else ())
            rules = list(self._viewer.rules(self._findings, detail, rest))
            return ReportView(
                self.path, self.status, rules, clashes, len(found), self.warnings, of_system=self._job.of_system
            )

        return self._viewer.show(made, detail)

    def _keep(self, detail: Detail) -> None:
        """Work out now what a pickled copy of the report will be asked for."""
        self._kept = self._view(detail, rest=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Detached, (self._kept or self._view(BRIEF, rest=True),)

    def __str__(self) -> str:
        return text.written(text.report_lines(self._view(BRIEF)))

    def __repr__(self) -> str:
        view = self._view(Detail(most=0))
        return f"<Report {self.status}: {wording.findings(view)}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("report", self._view(BRIEF))


class _Detached(Report):
    """A report without its ontology: that could not be read, or is in another process."""

    def __init__(self, view: ReportView) -> None:
        self._kept = self._whole = view
        self.path, self.status, self.warnings, self.error = view.path, view.status, list(view.warnings), view.error

    @cached_property
    def violations(self) -> list[Violation]:
        return list(map(DetachedViolation, self._whole.violations))

    @cached_property
    def clashes(self) -> list[Clash]:
        return list(map(Clash.detached, self._whole.clashes))

    def _view(self, detail: Detail, rest: bool = False) -> ReportView:
        return self._whole if rest else self._whole.trimmed(detail.most)


def check(source: object, rules: RuleSource = None, **options: Unpack[CheckOptions]) -> Report:
    """Find where an ontology violates the rules, and its clashes if it is inconsistent."""
    settings = options_for(source, options, CheckOptions)
    with time_limit(settings.timeout):
        try:
            job = job_for(source, rules, settings)
        except UndecidedError as limit:
            return Report._failed(path_of(source), limit, of_system=is_system(source))
        return report_on(job)


def path_of(source: object) -> str | None:
    if isinstance(source, Ontology):
        return source._source.path
    return os.fspath(source) if isinstance(source, str | os.PathLike) else None


def report_on(job: Job) -> Report:
    warnings = list(job.warnings)
    try:
        findings = find_violations(job.problem)
        warnings += job.reasoner_warnings()
    except UndecidedError as limit:
        return Report._failed(job.source.path, limit, warnings, of_system=job.of_system)
    if findings.skipped:
        names = ", ".join(rule.name for rule in findings.skipped)
        warnings.append(f"the input is inconsistent, so the rules that read entailments were not evaluated: {names}")
    warnings += (f"only {MOST_VIOLATIONS:,} violations of {rule.name} are listed" for rule in findings.cut_short)
    return Report(job, findings, warnings)
