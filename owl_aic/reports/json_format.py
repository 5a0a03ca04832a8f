"""Results as JSON."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from owl_aic.model.rules import ShapeOrigin
from owl_aic.reports.views import (
    ClashView,
    ConflictView,
    Evidence,
    FactView,
    PlanView,
    RepairView,
    ReportView,
    ViolationView,
)

VERSION = 1

Object = dict[str, Any]

# These lists have an item on each line. `indent` would give every term its own, and is many times slower.
_LISTS = {"files", "violations", "clashes", "warnings", "conflicts", "added", "removed", "remaining"}


def dumps(value: Object, depth: int = 0) -> str:
    """ASCII, so no control code reaches a terminal and no encoding matters."""
    margin = "\n" + "  " * (depth + 1)
    members = []
    for key, member in value.items():
        if key in _LISTS and member:
            items = (dumps(item, depth + 2) if key == "files" else json.dumps(item) for item in member)
            members.append(f'"{key}": [{margin}  ' + f",{margin}  ".join(items) + f"{margin}]")
        else:
            members.append(f'"{key}": {json.dumps(member)}')
    return "{" + margin + f",{margin}".join(members) + margin[:-2] + "}"


def reports_json(reports: Sequence[ReportView]) -> str:
    return dumps({"version": VERSION, "files": list(map(report_dict, reports))}) + "\n"


def plan_json(plan: PlanView) -> str:
    return dumps(plan_dict(plan)) + "\n"


def report_dict(report: ReportView) -> Object:
    return {
        "path": report.path,
        "status": report.status,
        "violations": list(map(violation_dict, report.violations)),
        **_clashes(report.clashes, report.clashes_complete),
        "warnings": list(report.warnings),
        "error": report.error,
        **({"waived": report.waived} if report.waived else {}),
    }


def violation_dict(violation: ViolationView) -> Object:
    return {
        "rule": violation.rule,
        "severity": violation.severity,
        "message": violation.message,
        "bindings": dict(violation.bindings),
        **({"explanation": list(map(_evidence, violation.evidence))} if violation.evidence else {}),
        **({"shacl": _result(violation, violation.origin)} if violation.origin else {}),
    }


def _result(violation: ViolationView, origin: ShapeOrigin) -> Object:
    return {
        "focus": violation.bindings["this"],
        "path": origin.path_in(violation.bindings),
        "value": origin.value_in(violation.bindings),
        "shape": origin.shape,
        "component": origin.component,
        "severity": origin.severity,
        "file": violation.place.file,
        "line": violation.place.line,
    }


def repair_dict(repair: RepairView) -> Object:
    reasons = [action.reason for action in repair.actions]
    return {
        "cost": repair.cost,
        "actions": [action.full for action in repair.actions],
        "added": _facts(repair.added),
        "removed": _facts(repair.removed),
        **({"reasons": reasons} if any(reasons) else {}),
    }


def conflict_dict(conflict: ConflictView) -> Object:
    obstacles = [{"action": action, **_evidence(evidence)} for action, evidence in conflict.obstacles]
    return {
        "id": conflict.id,
        "violations": list(map(violation_dict, conflict.violations)),
        **_clashes(conflict.clashes, conflict.clashes_complete),
        "complete": conflict.cause is None,
        "cause": conflict.cause,
        "repairs": list(map(repair_dict, conflict.repairs)),
        "chosen": conflict.chosen,
        **({"verdict": conflict.verdict} if conflict.verdict else {}),
        **({"questions": [question._asdict() for question in conflict.questions]} if conflict.questions else {}),
        **({"obstacles": obstacles} if obstacles else {}),
    }


def plan_dict(plan: PlanView) -> Object:
    annotations = [{"fact": list(each.fact.terms), "annotation": list(each.terms)} for each in plan.annotations]
    return {
        "version": VERSION,
        "path": plan.path,
        "status": plan.status,
        "semantics": plan.semantics,
        # str() of an int stops at 4,300 digits.
        "repair_count": None if plan.repair_count is None else format(Decimal(plan.repair_count), "f"),
        "cost": plan.best.cost,
        "optimal": plan.optimal,
        "added": _facts(plan.best.added),
        "removed": _facts(plan.best.removed),
        "conflicts": list(map(conflict_dict, plan.conflicts)),
        "remaining": list(map(violation_dict, plan.remaining)),
        "warnings": [*plan.warnings, *plan.notes],
        **({"waived": plan.waived} if plan.waived else {}),
        **({} if plan.overruled is None else {"trusted_removed": plan.overruled}),
        **({"removed_annotations": annotations} if annotations else {}),
    }


def _facts(facts: Iterable[FactView]) -> list[list[str]]:
    return [list(fact.terms) for fact in facts]


def _clashes(clashes: Sequence[ClashView], complete: bool) -> Object:
    found: Object = {"clashes": [_facts(clash.facts) for clash in clashes]}
    if clashes:
        found["clashes_complete"] = complete
    if any(clash.evidence for clash in clashes):
        found["clash_explanations"] = [list(map(_evidence, clash.evidence)) for clash in clashes]
    return found


def _evidence(evidence: Evidence) -> Object:
    facts = [{"fact": list(fact.terms), "file": fact.place.file, "line": fact.place.line} for fact in evidence.facts]
    return {"claim": evidence.claim, "facts": facts, "axioms": list(evidence.axioms)}
