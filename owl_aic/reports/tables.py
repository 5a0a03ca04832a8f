"""Results as rows: for pandas, and as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING

from owl_aic.model.errors import Error
from owl_aic.model.terms import Term
from owl_aic.reports.escaping import printable
from owl_aic.reports.views import ConflictView, Evidence, PlanView, RepairView, ReportView

if TYPE_CHECKING:
    from pandas import DataFrame

_CSV_COLUMNS = ("path", "status", "severity", "rule", "message", "bindings", "file", "line", "facts", "explanation")


def report_csv(reports: Iterable[ReportView]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_ALL)  # so that a sheet that splits at `;` finds no cell inside one
    writer.writerow(_CSV_COLUMNS)
    for report in reports:
        writer.writerows(map(_cell, (report.path, report.status, *row)) for row in _csv_rows(report))
    return out.getvalue()


def report_frame(report: ReportView) -> DataFrame:
    """A variable's column has its `?` only if the name is taken."""
    columns = ["rule", "severity", "message"]
    rows: list[dict[str, object]] = [{"rule": "clash", "severity": "error", "message": c.text} for c in report.clashes]
    for violation in report.violations:
        bindings = {f"?{name}" if name in columns else name: term for name, term in violation.bindings.items()}
        rows.append({"rule": violation.rule, "severity": violation.severity, "message": violation.text, **bindings})
    names = {term: name for violation in report.violations for term, name in violation.names.items()}
    return frame(rows, list(dict.fromkeys([*columns, *(name for row in rows for name in row)])), names)


def plan_frame(plan: PlanView) -> DataFrame:
    rows = []
    for each in plan.conflicts:
        taken = next((repair for repair in each.repairs if repair.number == each.chosen), None)
        sizes = len(each.violations), len(each.clashes), each.repair_total, each.cause is None
        rows.append(
            (each.id, each.kind, ", ".join(each.rules), *sizes, taken and taken.cost, taken and _actions(taken))
        )
    return frame(rows, ["id", "kind", "rules", "violations", "clashes", "repairs", "complete", "cost", "actions"])


def conflict_frame(conflict: ConflictView) -> DataFrame:
    rows = [(r.number, r.cost, _actions(r), len(r.added), len(r.removed)) for r in conflict.repairs]
    return frame(rows, ["number", "cost", "actions", "added", "removed"])


def repair_frame(repair: RepairView, show: Callable[[Term], str]) -> DataFrame:
    """A fact that is no triple has only its text."""
    rows = [
        (change, fact.text, *(fact.terms if fact.terms[0][0] in "<_" else [None] * 3))
        for change, facts in (("remove", repair.removed), ("add", repair.added))
        for fact in facts
    ]
    names = {term: show(term) for row in rows for term in row[2:] if term}
    return frame(rows, ["change", "fact", "subject", "predicate", "object"], names)


def evidence_text(evidence: Iterable[Evidence]) -> str:
    parts = []
    for each in evidence:
        grounds = "" if each.stated else "; ".join([*(fact.text for fact in each.facts), *each.axioms])
        parts.append(f"{each.claim.removesuffix(':')} [{grounds}]" if grounds else each.claim)
    return "; ".join(parts)


def _csv_rows(report: ReportView) -> Iterator[Sequence[object]]:
    if report.error:
        yield "error", "", report.error, "", *report.error_place[:2], "", ""
    for clash in report.clashes:
        facts = "; ".join(fact.text for fact in clash.facts)
        yield "error", "clash", clash.text, "", *astuple(clash.place), facts, evidence_text(clash.evidence)
    for each in report.violations:
        bindings = "; ".join(f"?{name} = {term}" for name, term in each.bindings.items())
        facts = "; ".join(fact.text for fact in each.facts)
        yield each.severity, each.rule, each.text, bindings, *astuple(each.place), facts, evidence_text(each.evidence)
    for warning in report.warnings:
        yield "note", "", warning, "", "", "", "", ""
    if report.status == "ok" and not report.violations and not report.warnings:
        yield [""] * (len(_CSV_COLUMNS) - 2)  # so that every file has a row


def _cell(value: object) -> str:
    """A spreadsheet runs what starts like a formula, unless an apostrophe comes first."""
    text = printable("" if value is None else str(value))
    return "'" + text if text.lstrip().startswith(tuple("=+-@\uff1d\uff0b\uff0d\uff20")) else text


def _actions(repair: RepairView) -> str:
    return "; ".join(action.text for action in repair.actions)


def frame(rows: Sequence[object], columns: Sequence[str], names: Mapping[Term, str] | None = None) -> DataFrame:
    """`names` are what is displayed in place of some terms."""
    try:
        from owl_aic.reports.frames import TermFrame
    except ImportError:
        raise Error("to_frame() needs pandas: pip install 'owl_aic[pandas]'") from None
    made = TermFrame(rows, columns=columns)
    made.term_names = {term: printable(name) for term, name in (names or {}).items()}
    return made
