"""Checking a repair from scratch, before it is written. The result may have only what the plan said would remain."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

from owl_aic.loading.job import Job
from owl_aic.loading.ontology import LoadedOntology
from owl_aic.model.errors import InputError, UndecidedError, WriteError
from owl_aic.model.facts import A, Change
from owl_aic.model.limits import progress, time_limit
from owl_aic.model.results import Violation
from owl_aic.model.spelling import spelled
from owl_aic.search.actions import Actions
from owl_aic.search.checking import find_violations
from owl_aic.search.conflicts import Conflict
from owl_aic.search.spaces import PlainSpace
from owl_aic.search.steering import steered
from owl_aic.writing.ontology import Revision


def confirm(
    job: Job, change: Change, unmended: Sequence[Conflict], *, merge: bool, direct: bool, always: bool = False
) -> None:
    """Raises WriteError if the result is wrong. With `direct`, the reasoner gets every question.

    Without `direct` or `always`, it is checked only if names are merged, which the search knew nothing of.
    """
    if merge and job.of_system:
        raise InputError(f"{spelled('merge', True)} is for one ontology, not for a system")
    rename = Revision(job.parts[A], change, merge=True).rename if merge else {}
    if not (rename or direct or always):
        return
    progress("checking the result")
    try:
        with time_limit(job.options.timeout):
            violations, clashes = _after(job, change, merge=merge, direct=direct or job.options.direct)
    except UndecidedError as limit:
        raise UndecidedError(f"nothing was written, as the result could not be checked: {limit.message}") from None
    expected = {
        (violation.rule.name, tuple(rename.get(term, term) for term in violation.values))
        for conflict in unmended
        for violation in conflict.violations
    }
    new = [violation for violation in violations if not violation.rule.warning and violation.key not in expected]
    result = f"the {'merged' if rename else 'repaired'} {'system' if job.of_system else 'ontology'}"
    if new:
        first = min(new, key=lambda violation: violation.key)
        values = ", ".join(f"{name} = {term}" for name, term in job.bindings(first).items())
        raise WriteError(f"nothing was written, as {result} would violate {first.rule.name} ({values})")
    if clashes > sum(len(conflict.clashes) for conflict in unmended):
        fault = "have no equilibrium" if job.of_system else "be inconsistent"
        raise WriteError(f"nothing was written, as {result} would {fault}")


def _after(job: Job, change: Change, *, merge: bool, direct: bool) -> tuple[Sequence[Violation], int]:
    """The violations of the result, and a number of clashes that it has at least."""
    # A repair may remove the last use of a name that a rule has.
    options = replace(job.options, direct=direct, allow_unknown=True, decisions=None, trust=None)
    if job.bridging:  # its contexts cannot be read again before they are written, so the change is laid over them
        _, system = job.bridging.assembled(options)
        state = PlainSpace(job.problem._replace(system=system), Actions(system)).evaluate(change)
        return list(state.violations), 0 if state.consistent else 1
    source = copy.copy(job.parts[A].source)
    source.triples = Revision(job.parts[A], change, merge=merge).triples()
    after = Job(LoadedOntology(source, options), job.rule_set, options)
    findings = find_violations(steered(after.problem, job.deciding.decisions))
    return findings.violations, len(findings.clashes)
