"""A repair as a patch or an update, for another tool to apply."""

from __future__ import annotations

from pathlib import Path

from owl_aic.loading.job import Job
from owl_aic.model.errors import InputError, Location
from owl_aic.model.facts import A, Change
from owl_aic.model.spelling import spelled
from owl_aic.writing.ontology import Revision


def patch(job: Job, change: Change, format: str, *, to: str | None, merge: bool) -> tuple[bytes, list[str]]:
    """The patch, and notices about the writing."""
    if format not in ("diff", "sparql"):
        raise InputError(f"a patch is in the format diff or sparql, not {format!r}")
    if job.of_system:
        raise InputError(f"{spelled('format', format)} is for the repair of one ontology file, not of a system")
    revision = Revision(job.parts[A], change, merge=merge, to=to)
    if format == "sparql":
        from owl_aic.reports.sparql_update import update

        return update(set(revision.part.source.triples), set(revision.triples())).encode(), []
    from owl_aic.reports.diff import git_diff

    edit = revision.edit()
    if edit.before.file is None:
        raise InputError(f"{spelled('format', format)} needs an ordinary file to patch", Location(edit.before.name))
    return git_diff(_patched_name(edit.before.file), edit.before.encode(), edit.data), revision.notices


def _patched_name(file: Path) -> str:
    """Git reads the names in a patch from the top of the repository, or from the current folder if there is none."""
    file = file.resolve()
    tops = [*(folder for folder in file.parents if (folder / ".git").exists()), Path.cwd().resolve(), file.parent]
    return next(file.relative_to(top).as_posix() for top in tops if file.is_relative_to(top))
