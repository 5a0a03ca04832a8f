"""A repair as a patch or an update for another tool to apply, and the files that a repair must not replace."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from owl_aic.api.inputs.job import Job
from owl_aic.api.options import PathLike
from owl_aic.api.writing import saving
from owl_aic.model.errors import InputError, Location, WriteError
from owl_aic.model.facts import A, Change


def check_target(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """`inputs` are only to be read. So is a file that nobody may write, though root could."""
    if os.path.isdir(path):
        raise WriteError("this is a folder; name a file in it", Location(os.fspath(path)))
    if os.path.isfile(path):
        if any(os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
            raise WriteError("this file is a read-only input, so it is not replaced", Location(os.fspath(path)))
        if not os.stat(path).st_mode & 0o222:
            raise WriteError("cannot write the file: it is read-only", Location(os.fspath(path)))


def as_diff(job: Job, change: Change, *, to: str | None, merge: bool) -> tuple[bytes, list[str]]:
    """The patch, and notices about the writing."""
    from owl_aic.reports.diff import git_diff

    _only_triples(job, change, "diff")
    edit = saving.edit(job, change, to=to, merge=merge)
    if edit.before.file is None:
        raise InputError("--format diff needs an ordinary file to patch", Location(edit.before.name))
    return git_diff(_patched_name(edit.before.file), edit.before.encode(), edit.data), list(edit.notices)


def as_update(job: Job, change: Change, *, merge: bool) -> str:
    from owl_aic.reports.sparql_update import update

    _only_triples(job, change, "sparql")
    return update(set(job.source.triples), set(saving.result(job, change, merge=merge)))


def _only_triples(job: Job, change: Change, name: str) -> None:
    if job.source.document is None or any(fact[0].context != A for facts in change for fact in facts):
        raise InputError(f"--format {name} is for the repair of one ontology file, not of a system")


def _patched_name(file: Path) -> str:
    """Git reads the names in a patch from the top of the repository, or from the current folder if there is none."""
    file = file.resolve()
    tops = [*(folder for folder in file.parents if (folder / ".git").exists()), Path.cwd().resolve(), file.parent]
    return next(file.relative_to(top).as_posix() for top in tops if file.is_relative_to(top))
