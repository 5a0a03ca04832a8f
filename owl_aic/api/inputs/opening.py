"""Telling a system from an ontology."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, TypeGuard

from owl_aic.api.inputs.job import Job, OntologyJob
from owl_aic.api.inputs.ontology import opened
from owl_aic.api.inputs.rule_files import RuleSource, read_rules
from owl_aic.api.inputs.sources import is_system_file
from owl_aic.api.options import Options

if TYPE_CHECKING:
    from owl_aic.api.inputs.systems import System


def is_system(source: object) -> TypeGuard[System]:
    systems = sys.modules.get("owl_aic.api.inputs.systems")
    return systems is not None and isinstance(source, systems.System)


def job_for(source: object, rules: RuleSource, options: Options) -> Job:
    # The modules of systems are imported only for a system, so that an ontology does not wait for them.
    if isinstance(source, str | os.PathLike) and is_system_file(source):
        from owl_aic.api.inputs.system_files import read_system
        from owl_aic.api.inputs.system_job import SystemJob

        return SystemJob(read_system(source, options.encoding), os.fspath(source), rules, options)
    if is_system(source):
        from owl_aic.api.inputs.system_job import SystemJob

        return SystemJob(source, None, rules, options)
    ontology = opened(source, options)
    parsed, warnings = read_rules(rules, options, ontology)
    job = OntologyJob(ontology, parsed, options)
    job.warnings += warnings
    return job
