"""A repair as a patch or an update, for another tool to apply."""

from __future__ import annotations

import os
import shlex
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
        return _update(revision).encode(), []
    from owl_aic.reports.diff import git_diff

    files = {}
    for edit in revision.edits():
        if edit.before.file is None:
            raise InputError(f"{spelled('format', format)} needs an ordinary file to patch", Location(edit.before.name))
        if edit.after is not edit.before:
            files[edit.before.file.resolve()] = edit
    if not files:
        return b"", revision.notices
    top, here = _top(list(files)), Path.cwd().resolve()
    diffs = [git_diff(file.relative_to(top).as_posix(), e.before.encode(), e.data) for file, e in files.items()]
    if not (here.is_relative_to(top) and all(file.is_relative_to(here) for file in files)):
        command = f"git -C {shlex.quote(os.path.relpath(top))} apply"
        revision.notices.append(f"`git apply` passes over files outside the current folder, so use `{command}`")
    return b"".join(diffs), revision.notices


def _top(files: list[Path]) -> Path:
    """Git reads the names in a patch from the top of the repository, or from the current folder if there is none."""
    common = Path(os.path.commonpath([file.parent for file in files]))
    repositories = [folder for folder in (common, *common.parents) if (folder / ".git").exists()]
    return next(top for top in (*repositories, Path.cwd().resolve(), common) if common.is_relative_to(top))


def _update(revision: Revision) -> str:
    from owl_aic.reports.sparql_update import update, update_of_graphs

    source = revision.part.source
    before, after = source.statements, revision.statements()
    old, new = set(before.quads()), set(after.quads())
    for triple, graph in old ^ new:
        for term in filter(None, (*triple, graph)):
            if term in before.quoted:
                raise InputError("SPARQL 1.1 has no triple terms, so it cannot make this change")
            if term[0] == "<" and source.relative_iris.in_text(term) != term:
                raise InputError(
                    f"{source.relative_iris.in_text(term)} is relative, and the file declares no base, so there is "
                    "no telling what a store calls it; declare a base in the file"
                )
    if before.has_named_graphs:
        return update_of_graphs(old - new, new - old)
    return update(set(before.triples), set(after.triples))
