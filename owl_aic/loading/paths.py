"""From files, folders and patterns to the files of a batch or of one ontology."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterable, Iterator

from owl_aic.loading.options import PathLike, as_tuple
from owl_aic.model.errors import InputError, Location

_JUNIT = re.compile(rb"(<\?xml[^>]*>)?\s*<testsuites?[\s>]")
_SUFFIXES = (".ttl", ".nt", ".n3", ".trig", ".nq", ".rdf", ".owl", ".xml", ".jsonld", ".owx", ".ofn", ".omn", ".obo")


def expand(paths: PathLike | Iterable[PathLike], *, skip: Iterable[object] = ()) -> list[str]:
    """The files that the paths stand for, in their order. A folder or a pattern that gives none is an error.

    Folders and patterns leave out catalogs, rule files, the paths among `skip`, and what is listed already.
    A plain name is always kept, so a missing file fails on its own turn.
    """
    files: list[str] = []
    skipped = {os.path.realpath(path) for path in skip if isinstance(path, str | os.PathLike)}
    listed: set[str] = set()
    for given in as_tuple(paths):
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"a batch takes paths of files and folders, and patterns, not {type(given).__name__}")
        path = os.fspath(given)
        if (found := _found(path)) is None:
            files.append(path)
            listed.add(os.path.realpath(path))
            continue
        wanted = [file for file in found if os.path.realpath(file) not in skipped]
        if not wanted:
            problem = "is in this folder" if os.path.isdir(path) else "matches this pattern"
            raise InputError(f"no ontology to check {problem}", Location(path))
        for file in wanted:
            real = os.path.realpath(file)
            if real not in listed:
                files.append(file)
                listed.add(real)
    return files


def _found(path: str) -> list[str] | None:
    """None if the path is neither a folder nor a pattern."""
    if os.path.isdir(path):
        files = list(_in_folder(path))
    elif glob.escape(path) != path and not os.path.exists(path):
        matches = sorted(glob.glob(path, recursive=True))
        files = [file for match in matches for file in (_in_folder(match) if os.path.isdir(match) else [match])]
    else:
        return None
    return [file for file in files if not _is_companion(file)]


def _in_folder(folder: str) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise InputError(f"the folder cannot be read: {error.strerror}", Location(error.filename))

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if not name.startswith(".") and name.lower().removesuffix(".gz").endswith(_SUFFIXES):
                yield os.path.join(parent, name)


def _is_companion(path: str) -> bool:
    """Whether the file is one that lies beside ontologies, and serves them or reports on them."""
    name = os.path.basename(path).lower()
    if name.endswith(".xml"):
        return name.startswith(("catalog.", "catalog-")) or _is_junit(path)
    return name.endswith((".aic", ".py")) or name in ("owl-aic.toml", "pyproject.toml")


def _is_junit(path: str) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        return _JUNIT.match(file.read(200)) is not None
