"""Writing the repair of a system into its contexts."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from owl_aic import documents
from owl_aic.api.inputs.job import Job
from owl_aic.api.inputs.system_job import SystemJob
from owl_aic.api.options import PathLike, as_tuple
from owl_aic.api.writing import ontology_saving
from owl_aic.api.writing.patches import check_target
from owl_aic.contexts.bridged.bridges import by_member, context_of
from owl_aic.contexts.bridged.usage import steps_of
from owl_aic.contexts.custom import CustomMember
from owl_aic.contexts.database.member import DatabaseMember
from owl_aic.contexts.member import Member
from owl_aic.contexts.ontology.member import OntologyMember
from owl_aic.model.errors import Error, UndecidedError, WriteError
from owl_aic.model.facts import Change
from owl_aic.model.limits import progress
from owl_aic.search.actions import Actions
from owl_aic.search.conflicts import Conflict
from owl_aic.search.spaces import PlainSpace


def apply(job: Job, change: Change) -> None:
    """Every change is made ready before any takes effect, and those that could still fail go first."""
    assert isinstance(job, SystemJob)
    progress("writing")
    changes = {member: own for member, own in by_member(change, job.system.owners).items() if any(own)}
    order = sorted(
        changes, key=lambda member: (not isinstance(member, CustomMember), isinstance(member, DatabaseMember))
    )
    changed: list[str] = []
    try:
        with ExitStack() as stack:
            commits = [stack.enter_context(_staged(job, member, changes[member])) for member in order]
            for member, commit in zip(order, commits, strict=True):
                commit()
                changed.append(member.name)
    except Error as error:
        left = ", ".join(member.name for member in order if member.name not in changed)
        outcome = f"changed: {', '.join(changed)}; not changed: {left}" if changed else "no context was changed"
        raise WriteError(f"{error} ({outcome})") from error


def save(job: Job, change: Change, path: PathLike, *, to: str | None) -> list[str]:
    """Write a repaired copy of the one context that the rules change."""
    assert isinstance(job, SystemJob)
    owners = job.system.owners
    changes = by_member(change, owners)
    targets = {owners[context_of(step)] for step in steps_of(job.problem.rules)}
    targets |= {member for member, own in changes.items() if any(own)}
    targets = targets or {member for member in changes if isinstance(member, DatabaseMember | OntologyMember)}
    if len(targets) != 1 or not isinstance(member := targets.pop(), DatabaseMember | OntologyMember):
        raise WriteError(
            "a repair goes into one file only if the rules change just one database or ontology; "
            "--in-place, or apply(), changes each context where it is"
        )
    check_target(path, _other_files(job, member))
    if isinstance(member, OntologyMember):
        part = job.parts[member.contexts[0]]
        return ontology_saving.save(part, member.own_change(changes[member]), path, to=to, merge=False)
    if to:
        raise WriteError("--to is for an ontology; a database is written as SQL text if the file's name ends in .sql")
    with member.staged(changes[member], Path(path)) as commit:
        commit()
    return []


def verify(job: Job, change: Change, unmended: Sequence[Conflict]) -> None:
    """Work out the equilibria of the result from the definition. It may have only what the plan said would remain."""
    assert isinstance(job, SystemJob)
    progress("checking the result")
    system = job.assembled(replace(job.options, direct=True))[1]
    try:
        state = PlainSpace(job.problem._replace(system=system), Actions(system)).evaluate(change)
    except UndecidedError as limit:
        raise UndecidedError(f"nothing was written, as the result could not be checked: {limit.message}") from None
    if new := state.violations.difference(*(conflict.violations for conflict in unmended)):
        raise WriteError(f"nothing was written, as the repaired system would violate {min(v.rule.name for v in new)}")
    if not state.consistent and not any(conflict.clashes for conflict in unmended):
        raise WriteError("nothing was written, as the repaired system would have no equilibrium")


@contextmanager
def _staged(job: SystemJob, member: Member, change: Change) -> Iterator[Callable[[], None]]:
    if isinstance(member, DatabaseMember):
        check_target(member.path, ())
    if not isinstance(member, OntologyMember):
        with member.staged(change) as commit:
            yield commit
        return
    part, own = job.parts[member.contexts[0]], member.own_change(change)
    if path := part.source.path:
        check_target(path, ())
        edit = ontology_saving.edit(part, own)
        yield lambda: documents.write(edit, path)
    else:
        yield lambda: ontology_saving.apply(part, own)


def _other_files(job: SystemJob, member: Member) -> list[PathLike]:
    others = [given for name, given in job.description.contexts.items() if name != member.name]
    paths = [job.source.path, *as_tuple(job.description.bridges), *(getattr(each, "path", each) for each in others)]
    return [path for path in paths if isinstance(path, str | os.PathLike)]
