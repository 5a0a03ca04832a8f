"""Writing a repair: into a new file, or into each context where it is.

A repair is cut into one `Share` for each context that it changes; an ontology on its own is one share. Every share is
*staged*, which is where nearly everything that can fail does, before any is committed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from owl_aic import documents
from owl_aic.contexts.member import Member, Staged
from owl_aic.loading.job import Job
from owl_aic.loading.options import PathLike
from owl_aic.model.errors import Error, InputError, WriteError
from owl_aic.model.facts import A, Change
from owl_aic.model.limits import progress
from owl_aic.model.spelling import spelled
from owl_aic.writing.ontology import Revision
from owl_aic.writing.targets import check_folder, check_target

if TYPE_CHECKING:
    from owl_aic.contexts.database.member import DatabaseMember


class Share(NamedTuple):
    """One context's part of a repair."""

    name: str
    staged: Callable[[PathLike | None], Staged]  # given the file to write, or None for the context itself
    changes: bool
    home: PathLike | None = None  # the file that it came from
    revision: Revision | None = None  # for an ontology
    could_change: bool = True  # whether any rule has an action on it
    has_a_file_form: bool = True


def save(job: Job, change: Change, path: PathLike, *, to: str | None, merge: bool, dry_run: bool = False) -> list[str]:
    """Write a repaired copy of the one context that the rules change. Returns notices about the writing."""
    shares = _shares(job, change, to, merge)
    candidates = [share for share in shares if share.changes or share.could_change]
    candidates = candidates or [share for share in shares if share.has_a_file_form]
    if len(candidates) != 1 or not candidates[0].has_a_file_form:
        raise WriteError(
            "a repair goes into one file only if the rules change just one database or ontology; "
            f"{spelled('in_place', True)} changes each context where it is"
        )
    [share] = candidates
    if to and not share.revision:
        raise WriteError(
            f"{spelled('to')} is for an ontology; a database is written as SQL text if the file's name ends in .sql"
        )
    check_target(path, job.read_only_files)
    if job.bridging:
        check_target(path, [*filter(None, [job.path]), *job.bridging.files_beside(share.name)])
    progress("writing")
    with share.staged(path) as commit:
        if dry_run:
            check_folder(path)
        notices = [] if dry_run else commit() or []
    return [*(share.revision.notices if share.revision else ()), *notices]


def has_own_files(job: Job) -> bool:
    """Whether the input is an ontology on its own that was read from one or more files."""
    return not job.of_system and bool(job.parts[A].source.documents)


def replace_files(job: Job, change: Change, *, to: str | None, merge: bool, dry_run: bool = False) -> list[str]:
    """Write the repair over the ontology's own files: all that change, or none. Returns notices about the writing."""
    progress("writing")
    revision = Revision(job.parts[A], change, merge=merge, to=to)
    edits = revision.edits()
    for edit in edits:
        if edit.after is not edit.before and edit.before.file:
            check_target(edit.before.name, job.read_only_files)
            if dry_run:
                check_folder(edit.before.name)
    return [*revision.notices, *([] if dry_run else documents.write_in_place(edits))]


def apply(job: Job, change: Change) -> list[str]:
    """Change each context where it is. The file of an ontology on its own is refused, as `save` is for that."""
    progress("writing")
    shares = _shares(job, change)
    if job.bridging:
        return _commit_together([share for share in shares if share.changes])
    with shares[0].staged(None) as commit:
        return commit() or []


def _commit_together(shares: Sequence[Share]) -> list[str]:
    changed: list[str] = []
    notices: list[str] = []
    try:
        with ExitStack() as stack:
            commits = []
            for share in shares:
                if share.home:
                    check_target(share.home, ())
                commits.append(stack.enter_context(share.staged(share.home if share.revision else None)))
            for share, commit in zip(shares, commits, strict=True):
                notices += commit() or []
                changed.append(share.name)
    except Error as error:
        left = ", ".join(share.name for share in shares if share.name not in changed)
        outcome = f"changed: {', '.join(changed)}; not changed: {left}" if changed else "no context was changed"
        raise WriteError(f"{error} ({outcome})") from error
    return notices


def _shares(job: Job, change: Change, to: str | None = None, merge: bool = False) -> list[Share]:
    """In the order in which to commit them: a user's own context could still fail, and a database hardly can."""

    def of_ontology(name: str, context: str, own: Change) -> Share:
        revision = Revision(job.parts[context], own, merge=merge, to=to)
        return Share(name, revision.staged, any(own), revision.part.source.path, revision)

    if not job.bridging:
        return [of_ontology("the ontology", A, change)]
    if merge:
        raise InputError(f"{spelled('merge', True)} is for one ontology, not for a system")
    from owl_aic.contexts.bridged.bridges import by_member, context_of
    from owl_aic.contexts.bridged.usage import steps_of
    from owl_aic.contexts.database.member import DatabaseMember
    from owl_aic.contexts.ontology.member import OntologyMember

    owners = job.bridging.system.owners
    acted_on = {owners[context_of(step)] for step in steps_of(job.problem.rules)}
    first, ontologies, databases = [], [], []
    for member, own in by_member(change, owners).items():
        if isinstance(member, OntologyMember):
            share = of_ontology(member.name, member.contexts[0], member.own_change(own))
            ontologies.append(share._replace(could_change=member in acted_on))
        elif isinstance(member, DatabaseMember):
            staged = partial(_in_database, member, own)
            databases.append(Share(member.name, staged, any(own), member.path, could_change=member in acted_on))
        else:
            staged = partial(_in_place, member, own)
            first.append(Share(member.name, staged, any(own), could_change=member in acted_on, has_a_file_form=False))
    return [*first, *ontologies, *databases]


def _in_database(member: DatabaseMember, change: Change, path: PathLike | None) -> Staged:
    return member.staged(change, None if path is None else Path(path))


def _in_place(member: Member, change: Change, _: PathLike | None) -> Staged:
    return member.staged(change)
