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
    from owl_aic.api.batches.batch import check_many
    from owl_aic.api.classify import Classification, classify
    from owl_aic.api.inputs.ontology import Ontology, load
    from owl_aic.api.inputs.operations import Change, operation
    from owl_aic.api.inputs.systems import Database, Program, System
    from owl_aic.api.lint import lint
    from owl_aic.api.pictures import repair_tree
    from owl_aic.api.plan import Conflict, Plan, Repair, repair
    from owl_aic.api.report import Report, Violation, check
    from owl_aic.contexts.custom import Context
    from owl_aic.language import Rules, parse_rules

__all__ = [
    "Change",
    "Classification",
    "Conflict",
    "Context",
    "Database",
    "Error",
    "InconsistentError",
    "InputError",
    "Ontology",
    "OperationError",
    "Plan",
    "Program",
    "Repair",
    "Report",
    "RuleError",
    "Rules",
    "System",
    "UndecidedError",
    "Violation",
    "WriteError",
    "check",
    "check_many",
    "classify",
    "lint",
    "load",
    "operation",
    "parse_rules",
    "repair",
    "repair_tree",
]

# Imported on first use, so that the command line can start Java, or print its help, before it pays for the rest.
_HOMES = {
    "api.batches.batch": ("check_many",),
    "api.classify": ("Classification", "classify"),
    "api.lint": ("lint",),
    "api.pictures": ("repair_tree",),
    "api.inputs.ontology": ("Ontology", "load"),
    "api.inputs.operations": ("Change", "operation"),
    "api.plan": ("Conflict", "Plan", "Repair", "repair"),
    "api.report": ("Report", "Violation", "check"),
    "api.inputs.systems": ("Database", "Program", "System"),
    "contexts.custom": ("Context",),
    "language": ("Rules", "parse_rules"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"owl_aic.{module}"), name)
        raise AttributeError(f"module 'owl_aic' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
