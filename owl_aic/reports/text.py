"""Reports for a terminal: counts first, then examples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from owl_aic.model.spelling import spelled
from owl_aic.reports import wording
from owl_aic.reports.escaping import printable
from owl_aic.reports.views import ClashView, Evidence, FactView, Place, ReportView, ViolationView
from owl_aic.reports.wording import counted

BOLD, DIM, RED, GREEN, YELLOW = "1", "2", "31", "32", "33"

_STYLES = {"ok": GREEN, "passed": GREEN, "violated": RED, "inconsistent": RED, "error": RED}
_MOST_WARNINGS = 20


class Line(NamedTuple):
    text: str = ""
    depth: int = 0
    style: str = ""


def written(lines: Iterable[Line], colour: bool = False) -> str:
    """Every line passes through here, so none can carry a control code from the ontology."""
    texts = []
    for text, depth, style in lines:
        safe = printable(text.rstrip())
        texts.append("  " * depth + (f"\x1b[{style}m{safe}\x1b[0m" if colour and style else safe))
    return "\n".join(texts)


def indented(lines: Iterable[Line], by: int = 1) -> Iterator[Line]:
    return (Line(text, depth + by, style) for text, depth, style in lines)


def table(rows: Sequence[Sequence[str]], numeric: Sequence[int] = ()) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.rjust(widths[n]) if n in numeric else cell.ljust(widths[n]) for n, cell in enumerate(row))
        for row in rows
    ]


def more(number: int, noun: str) -> list[Line]:
    if number <= 0:
        return []
    return [Line(f"... and {counted(number, 'more ' + noun)} ({spelled('everything', True)} lists them)", 0, DIM)]


def warning_lines(warnings: Sequence[str], everything: bool) -> Iterator[Line]:
    shown = warnings if everything else warnings[:_MOST_WARNINGS]
    if shown:
        yield Line()
    for warning in shown:
        first, *rest = warning.split("\n")
        yield Line(f"note: {first}", 0, YELLOW)
        yield from (Line(line, 3, YELLOW) for line in rest)
    yield from more(len(warnings) - len(shown), "note")


def placed(text: str, place: Place) -> str:
    return f"{text}  ({place})" if place.line else text


def fact_lines(facts: Sequence[FactView]) -> Iterator[Line]:
    rows = [(str(fact.place), fact.text) for fact in facts]
    return (Line(row.lstrip()) for row in table(rows))


def evidence_lines(evidence: Iterable[Evidence]) -> Iterator[Line]:
    for each in evidence:
        if each.stated:
            yield Line(placed(each.claim, each.stated.place))
        else:
            yield Line(each.claim)
            rows = [(str(fact.place) or "fact", fact.text) for fact in each.facts]
            yield from (Line(row, 1) for row in table(rows + [("axiom", axiom) for axiom in each.axioms]))


def grounds(problem: ViolationView | ClashView) -> Iterator[Line]:
    """The explanation if there is one, or else the facts involved."""
    if problem.evidence:
        yield from evidence_lines(problem.evidence)
    elif problem.facts:
        yield from fact_lines(problem.facts)
    elif problem.place.line:
        yield Line(f"see {problem.place}")


def problem_lines(problem: ViolationView | ClashView) -> Iterator[Line]:
    yield Line(wording.problem(problem))
    yield from indented(grounds(problem))


def report_lines(report: ReportView, everything: bool = False) -> Iterator[Line]:
    verdict = wording.findings(report)
    if report.status not in ("ok", "violated"):
        verdict = f"{report.status}: {verdict}"
    first, *rest = verdict.split("\n")
    yield Line(f"{wording.title(report)}: {first}", 0, f"{BOLD};{_STYLES.get(report.status, YELLOW)}")
    yield from (Line(line, 1) for line in rest)
    if report.rules:
        yield Line()
        # Shapes make hundreds of rules, of which one file meets most without a word.
        listed = [rule for rule in report.rules if everything or not rule.is_quiet]
        for rule, row in zip(listed, table([(rule.name, wording.outcome(rule)) for rule in listed]), strict=True):
            yield Line(row, 1, _STYLES.get(rule.outcome, YELLOW))
        if quiet := len(report.rules) - len(listed):
            yield Line(f"{counted(quiet, 'other constraint' if listed else 'constraint')} of the shapes passed", 1, DIM)
    if report.clashes:
        where = "" if any(clash.of_system for clash in report.clashes) else " with the T-Box"
        at_least = "" if report.clashes_complete else "At least "
        yield from _section(at_least + counted(report.clash_total, "clash") + where, report.clashes)
        yield from indented(more(report.clash_total - len(report.clashes), "clash"))
    for rule in report.rules:
        if rule.violations:
            yield from _section(
                rule.name + (f" ({rule.place._replace(column=None)})" if rule.place.file else ""), rule.violations
            )
            yield from indented(more(rule.total - len(rule.violations), wording.noun(rule)))
    yield from warning_lines([warning for warning in report.warnings if warning != report.error], everything)


def batch_lines(reports: Sequence[ReportView], everything: bool = False) -> Iterator[Line]:
    """The files with findings, then the notes, each said once, and a table of all the files."""
    noted: dict[str, list[str]] = {}
    for report in reports:
        for warning in report.warnings:
            noted.setdefault(warning, []).append(wording.title(report))
        if report.problems or report.status == "undecided":
            yield from report_lines(report._replace(warnings=()), everything)
            yield Line()
    if noted:
        yield from list(warning_lines([wording.about(*pair) for pair in noted.items()], everything))[1:]
        yield Line()
    rows = [("file", "status", "violations", "clashes", "warnings")]
    for report in reports:
        numbers = report.total("violated"), report.clash_total, report.total("warning") + len(report.warnings)
        violations, clashes, warnings = ("-" if report.error and not number else f"{number:,}" for number in numbers)
        rows.append((wording.title(report), report.status, violations, clashes, warnings))
    styles = [BOLD, *(_STYLES.get(report.status, YELLOW) for report in reports)]
    yield from (Line(row, 0, style) for row, style in zip(table(rows, numeric=(2, 3, 4)), styles, strict=True))
    statuses = Counter(report.status for report in reports)
    yield Line()
    yield Line(
        f"{counted(len(reports), 'file')}: {', '.join(f'{n:,} {s}' for s, n in statuses.most_common())}", 0, BOLD
    )


def _section(heading: str, problems: Sequence[ViolationView | ClashView]) -> Iterator[Line]:
    yield Line()
    yield Line(heading, 0, BOLD)
    for problem in problems:
        yield Line(problem.text, 1)
        yield from (Line(text, depth + 2, "" if problem.evidence else DIM) for text, depth, _ in grounds(problem))
