"""What a workload must give."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any


@dataclass(frozen=True)
class Answer:
    """`repairs` is None where there are too many to list. The best must then be proved `least` only if that is set."""

    violations: Mapping[str, int]
    cost: int
    repairs: int | None
    least: bool = False

    def errors_in_report(self, report: Mapping[str, Any]) -> list[str]:
        found = Counter(violation["rule"] for violation in report["violations"])
        return _differences(error=(report["error"], None), violations=(dict(found), dict(+Counter(self.violations))))

    def errors_in_plan(self, plan: Mapping[str, Any]) -> list[str]:
        errors = _differences(status=(plan["status"], "repaired"), cost=(plan["cost"], self.cost))
        if self.least or self.repairs is not None:
            errors += _differences(optimal=(plan["optimal"], True))
        if self.repairs is not None and Decimal(plan["repair_count"] or -1) != self.repairs:
            errors.append("the number of repairs is wrong")
        return errors


def _differences(**pairs: tuple[object, object]) -> list[str]:
    return [f"{name} is {found}, not {due}" for name, (found, due) in pairs.items() if found != due]
