"""Validate and repair OWL ontologies with active integrity constraints.

The public names are those in `__all__`.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from owl_aic.model.errors import (
    Error,
    InconsistentError,
    InputError,
    OperationError,
    RuleError,
    UndecidedError,
    WriteError,
)

if TYPE_CHECKING:
    from owl_aic.api.batch import check_many
    from owl_aic.api.classify import Classification, classify
    from owl_aic.api.conflicts import Conflict
    from owl_aic.api.findings import Violation
    from owl_aic.api.front_ends import front_end, warm_up
    from owl_aic.api.inputs import derive, load
    from owl_aic.api.lint import lint
    from owl_aic.api.pictures import repair_tree
    from owl_aic.api.plan import Plan, repair
    from owl_aic.api.repairs import Repair
    from owl_aic.api.report import Report, check
    from owl_aic.api.review import Group, Review
    from owl_aic.contexts.custom import Context
    from owl_aic.language import Rules, parse_rules
    from owl_aic.loading.ontology import Ontology
    from owl_aic.loading.operations import Change, operation
    from owl_aic.loading.options import Options
    from owl_aic.loading.systems import Database, Program, System

__all__ = [
    "Change",
    "Classification",
    "Conflict",
    "Context",
    "Database",
    "Error",
    "Group",
    "InconsistentError",
    "InputError",
    "Ontology",
    "OperationError",
    "Options",
    "Plan",
    "Program",
    "Repair",
    "Report",
    "Review",
    "RuleError",
    "Rules",
    "System",
    "UndecidedError",
    "Violation",
    "WriteError",
    "check",
    "check_many",
    "classify",
    "derive",
    "front_end",
    "lint",
    "load",
    "operation",
    "parse_rules",
    "repair",
    "repair_tree",
    "warm_up",
]

# Imported on first use, so that the command line can start Java, or print its help, before it pays for the rest.
_HOMES = {
    "api.batch": ("check_many",),
    "api.classify": ("Classification", "classify"),
    "api.conflicts": ("Conflict",),
    "api.findings": ("Violation",),
    "api.front_ends": ("front_end", "warm_up"),
    "api.inputs": ("derive", "load"),
    "api.lint": ("lint",),
    "api.pictures": ("repair_tree",),
    "api.plan": ("Plan", "repair"),
    "api.repairs": ("Repair",),
    "api.report": ("Report", "check"),
    "api.review": ("Group", "Review"),
    "contexts.custom": ("Context",),
    "language": ("Rules", "parse_rules"),
    "loading.ontology": ("Ontology",),
    "loading.operations": ("Change", "operation"),
    "loading.options": ("Options",),
    "loading.systems": ("Database", "Program", "System"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"owl_aic.{module}"), name)
        raise AttributeError(f"module 'owl_aic' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
