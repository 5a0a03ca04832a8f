"""Reports as a SARIF 2.1.0 log, for code scanning."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from owl_aic.model.errors import Location
from owl_aic.reports.escaping import printable
from owl_aic.reports.json_format import Object
from owl_aic.reports.tables import evidence_text
from owl_aic.reports.views import ClashView, Place, ReportView, ViolationView

_CLASH = "owl-aic/clash"  # no rule's name has a slash
# In a message, brackets make a link and braces a placeholder.
_MARKUP = str.maketrans({"[": "\\[", "]": "\\]", "\\": "\\\\", "{": "{{", "}": "}}"})


def sarif(reports: Sequence[ReportView]) -> str:
    rules = {rule.name: f"The constraint {rule.name} is violated" for report in reports for rule in report.rules}
    rules[_CLASH] = "Facts are inconsistent with the T-Box"
    index = {name: number for number, name in enumerate(rules)}
    notes = [_note("error", report.error, report.error_place, report) for report in reports if report.error]
    notes += [_note("warning", warning, Location(), report) for report in reports for warning in report.warnings]
    run = {
        "tool": {
            "driver": {
                "name": "owl-aic",
                "version": version("owl_aic"),
                "rules": [{"id": name, "shortDescription": _message(text)} for name, text in rules.items()],
            }
        },
        "invocations": [
            {"executionSuccessful": not any(report.error for report in reports), "toolExecutionNotifications": notes}
        ],
        "results": [_result(r, problem, index) for r in reports for problem in r.problems],
    }
    log = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2) + "\n"


def _result(report: ReportView, problem: ViolationView | ClashView, index: dict[str, int]) -> Object:
    if isinstance(problem, ViolationView):
        rule, level, identity = problem.rule, problem.severity, repr(dict(problem.bindings))
    else:
        rule, level, identity = _CLASH, "error", repr([fact.terms for fact in problem.facts])
    related = [
        {"id": number, **_location(fact.place, report), "message": _message(fact.text)}
        for number, fact in enumerate(problem.facts)
        if fact.place.line
    ]
    return {
        "ruleId": rule,
        "ruleIndex": index[rule],
        "level": level,
        "message": _message(". ".join(filter(None, [problem.text, evidence_text(problem.evidence)]))),
        "locations": [_location(problem.place, report)],
        "relatedLocations": related,
        # It outlasts a move to another line.
        "partialFingerprints": {"owlAic/v1": hashlib.sha256(ascii((rule, identity)).encode()).hexdigest()[:32]},
    }


def _note(level: str, text: str, place: Location, report: ReportView) -> Object:
    return {"level": level, "message": _message(text), "locations": [_location(place, report)]}


def _message(text: str) -> Object:
    return {"text": printable(text).translate(_MARKUP)}


def _location(place: Place | Location, report: ReportView) -> Object:
    path = Path(place.file or report.path or "ontology")
    if path.is_absolute() and path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    region = {"region": {"startLine": place.line}} if place.line else {}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, **region}}
