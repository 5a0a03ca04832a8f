"""The files that a repair must not replace."""

from __future__ import annotations

import os
from collections.abc import Iterable

from owl_aic.loading.options import PathLike
from owl_aic.model.errors import Location, WriteError


def check_target(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """`inputs` are only to be read. So is a file that nobody may write, though root could."""
    if os.path.isdir(path):
        raise WriteError("this is a folder; name a file in it", Location(os.fspath(path)))
    if os.path.isfile(path):
        if any(os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
            raise WriteError("this file is a read-only input, so it is not replaced", Location(os.fspath(path)))
        if not os.stat(path).st_mode & 0o222:
            raise WriteError("cannot write the file: it is read-only", Location(os.fspath(path)))


def check_folder(path: PathLike) -> None:
    """A file is replaced by a new one beside it, so its folder must take that."""
    folder = os.path.dirname(os.path.realpath(path))
    is_device = os.path.exists(path) and not os.path.isfile(path)
    if not (is_device or (os.path.isdir(folder) and os.access(folder, os.W_OK))):
        raise WriteError("its folder does not exist, or cannot be written", Location(os.fspath(path)))
