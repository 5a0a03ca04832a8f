"""Replacing a file so that, whatever happens, it is either wholly old or wholly new."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from owl_aic.documents.editing import Edit
from owl_aic.documents.source import PathLike, Source
from owl_aic.model.errors import Location, WriteError


def write(edit: Edit, path: PathLike) -> None:
    """Write an edit, unless its input has changed since it was read.

    Written over its input, the file stays gzipped or plain. Any other is gzipped if its name ends in `.gz`.
    """
    source = edit.before
    in_place = source.file is not None and os.path.realpath(source.file) == os.path.realpath(path)
    gzipped = source.gzipped if in_place else _wants_gzip(path)
    after = edit.after if gzipped == source.gzipped else replace(edit.after, gzipped=gzipped, original=None)
    _replace(path, after.chunks(), source)


def write_text(text: str, path: PathLike) -> None:
    """Write text that came from no file, as UTF-8 and with the same care."""
    _replace(path, Source("", "", text, gzipped=_wants_gzip(path)).chunks(), None)


def _wants_gzip(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".gz")


def _replace(path: PathLike, data: Iterable[bytes], source: Source | None) -> None:
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device, which a rename would destroy
            _check_unchanged(source)
            with open(path, "wb") as stream:
                stream.writelines(data)
        else:
            _swap(Path(os.path.realpath(path)), data, source)
    except OSError as error:
        raise WriteError(f"cannot write the file: {error.strerror}", Location(os.fspath(path))) from None


def _swap(target: Path, data: Iterable[bytes], source: Source | None) -> None:
    old = target.stat() if target.exists() else None
    if old and not os.access(target, os.W_OK):  # a rename would get round it
        raise PermissionError(0, "it is read-only")
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.tmp")
    mode = 0o600 if old else 0o666
    try:
        with open(temporary, "xb", 1 << 20, opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.writelines(data)
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            with suppress(OSError, AttributeError):  # only root can give a file away, and Windows has no owners
                os.chown(temporary, old.st_uid, old.st_gid)
            temporary.chmod(stat.S_IMODE(old.st_mode))
        _check_unchanged(source)  # as late as can be
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
    with suppress(OSError):  # not every system can sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _check_unchanged(source: Source | None) -> None:
    if source and not source.is_unchanged():
        raise WriteError("the file changed after it was read, so nothing was written; run again", Location(source.name))
