"""Reports as JUnit XML, for GitLab and Jenkins. A file is a suite, and its consistency and each rule are tests."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from owl_aic.reports import text, wording
from owl_aic.reports.escaping import printable_lines
from owl_aic.reports.views import ClashView, ReportView, ViolationView

_CONSISTENCY = "(consistency)"  # no rule's name has brackets
_COUNTS = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
_NOT_IN_XML = str.maketrans({"\ufffe": "\\uFFFE", "\uffff": "\\uFFFF"})


def junit(reports: Sequence[ReportView]) -> str:
    root = Element("testsuites", name="owl-aic")
    for report in reports:
        suite = SubElement(root, "testsuite", name=_safe(wording.title(report)))
        suite.extend(list(_cases(report)))
        if report.warnings:
            SubElement(suite, "system-out").text = _safe("\n".join(report.warnings))
    for counted in (root, *root):
        for attribute, tag in _COUNTS.items():
            counted.set(attribute, str(len(counted.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _cases(report: ReportView) -> Iterator[Element]:
    """What was not decided is an error, so that it never shows as passed."""
    case = _case(report, _CONSISTENCY)
    if report.error:
        _add(case, "error", report.status, report.error.partition("\n")[0], report.error)
    elif report.clash_total:
        _add(case, "failure", "clash", wording.counted(report.clash_total, "clash"), _listed(report.clashes))
    elif report.status == "violated" and not report.total("violated"):
        _add(case, "failure", "strict", wording.findings(report), "\n".join(report.warnings))
    elif report.graph_only:
        SubElement(case, "skipped", message="not checked, as shapes alone need no reasoning")
    yield case
    for rule in report.rules:
        case = _case(report, rule.name)
        if rule.outcome == "violated":
            _add(case, "failure", "violation", wording.outcome(rule), _listed(rule.violations))
        elif rule.outcome == "skipped":
            SubElement(case, "skipped", message="not evaluated, as the input is inconsistent")
        elif report.status == "undecided" and not rule.total:
            SubElement(case, "skipped", message="no violation was found, but the file is undecided")
        elif rule.outcome != "passed":
            SubElement(case, "system-out").text = _safe(f"{wording.outcome(rule)}\n{_listed(rule.violations)}".strip())
        yield case


def _case(report: ReportView, name: str) -> Element:
    case = Element("testcase", classname=_safe(wording.title(report)), name=_safe(name))
    if report.path:
        case.set("file", _safe(report.path))
    return case


def _add(case: Element, tag: str, kind: str, message: str, details: str) -> None:
    SubElement(case, tag, type=kind, message=_safe(message)).text = _safe(details)


def _listed(problems: Sequence[ViolationView | ClashView]) -> str:
    return text.written(line for problem in problems for line in text.problem_lines(problem))


def _safe(value: str) -> str:
    """XML cannot hold most control codes, not even as references."""
    return printable_lines(value).translate(_NOT_IN_XML)
