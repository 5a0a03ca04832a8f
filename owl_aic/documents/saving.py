"""Replacing files so that, whatever happens, each is either wholly old or wholly new.

Every new file is first *staged*: written beside its target under a temporary name, synced, and given the target's
owner, permissions and attributes. Only when all are staged, and no input has changed meanwhile, are they renamed over
their targets. If a rename fails, the earlier ones are undone.

Signals wait meanwhile. One that comes during staging ends it, and takes effect once the temporary files are gone. One
that comes later takes effect after the last rename.
"""

from __future__ import annotations

import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from owl_aic.documents.editing import Edit
from owl_aic.documents.ownership import copy_ownership
from owl_aic.documents.source import PathLike, Source
from owl_aic.model.errors import Location, WriteError

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_BUFFER = 1 << 20
_MOST_LINKS = 40


def write(edit: Edit, path: PathLike) -> list[str]:
    """Write an edit, unless its input has changed since it was read. Returns notices of what could not be kept.

    Written over its input, the file stays gzipped or plain. Any other is gzipped if its name ends in `.gz`.
    """
    source = edit.before
    in_place = source.file is not None and os.path.realpath(source.file) == os.path.realpath(path)
    gzipped = source.gzipped if in_place else _wants_gzip(path)
    after = edit.after if gzipped == source.gzipped else replace(edit.after, gzipped=gzipped, original=None)
    return _write(after, path, [source])


def write_in_place(edits: Sequence[Edit]) -> list[str]:
    """Write edits over their inputs: all of them, or none. A file that does not change is left alone."""
    changed = [edit for edit in edits if edit.after is not edit.before]
    for edit in changed:
        if edit.before.file is None:
            raise WriteError("this input is not an ordinary file, so it cannot be replaced", Location(edit.before.name))
    return _replace({str(edit.before.file): edit.after for edit in changed}, [edit.before for edit in edits])


def write_text(text: str, path: PathLike, inputs: Sequence[Source] = ()) -> list[str]:
    """Write new text as UTF-8, with the same care. `inputs` are the files that it was made from."""
    return _write(Source("", "", text, gzipped=_wants_gzip(path)), path, inputs)


def _wants_gzip(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".gz")


def _write(content: Source, path: PathLike, inputs: Sequence[Source]) -> list[str]:
    with _blamed_on(path):
        descriptor = _descriptor_named(path)
        is_device = os.path.exists(path) and not os.path.isfile(path)  # or a pipe; a rename would destroy either
        if descriptor is None and not is_device:
            return _replace({path: content}, inputs)
        _check_unchanged(inputs)
        with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
            stream.writelines(content.chunks())
    return []


def _descriptor_named(path: PathLike) -> int | None:
    """The open descriptor that a name such as /dev/stdout stands for. The file behind it may be somebody's log."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}(/task/\d+)?/fd", os.path.realpath(folder)):
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


class _Staged(NamedTuple):
    name: PathLike  # as the caller spelled it
    target: Path
    temporary: Path
    notices: list[str]


def _replace(contents: Mapping[PathLike, Source], inputs: Sequence[Source]) -> list[str]:
    with _signals_held() as held, ExitStack() as stack:
        files = [stack.enter_context(_staged(path, content, held)) for path, content in contents.items()]
        _check_unchanged(inputs)  # as late as can be
        _stop_if(held)
        for done, file in enumerate(files):
            try:
                _commit(file)
            except BaseException:
                _undo(files[:done], inputs)
                raise
    for folder in {file.target.parent for file in files}:
        _sync(folder)
    return [f"{os.fspath(file.name)}: {notice}" for file in files for notice in file.notices]


@contextmanager
def _staged(path: PathLike, content: Source, held: Sequence[int] = ()) -> Iterator[_Staged]:
    target = Path(os.path.realpath(path))
    stem = f".{target.name[:50]}."
    temporary = target.with_name(f"{stem}{os.urandom(6).hex()}.tmp")
    with ExitStack() as stack:
        with _blamed_on(path):
            exists = target.exists()
            if exists and not os.access(target, os.W_OK):  # a rename would get round it
                raise PermissionError(0, "it is read-only")
            _clear_abandoned(target.parent, stem)
            stack.callback(_remove, temporary)
            mode = 0o600 if exists else 0o666  # private, until it has the old file's permissions
            with open(temporary, "xb", _BUFFER, opener=lambda name, flags: os.open(name, flags, mode)) as stream:
                if sys.platform != "win32":  # there, an open file can be neither removed nor renamed
                    stack.callback(os.close, os.dup(stream.fileno()))  # which keeps the lock
                    _locks(stream.fileno())
                for chunk in content.chunks():
                    _stop_if(held)
                    stream.write(chunk)
                stream.flush()
                os.fsync(stream.fileno())
            notices = copy_ownership(target, temporary) if exists else []
        yield _Staged(path, target, temporary, notices)


def _commit(file: _Staged) -> None:
    with _blamed_on(file.name):
        file.temporary.replace(file.target)


def _undo(files: Sequence[_Staged], inputs: Sequence[Source]) -> None:
    """Put the old contents back. Several files are only ever written over their own inputs."""
    old = {str(source.file): source for source in inputs}
    for number, file in enumerate(files):
        try:
            with _staged(file.name, old[os.fspath(file.name)]) as restored:
                _commit(restored)
        except WriteError as error:
            repaired = ", ".join(os.fspath(each.name) for each in files[number:])
            raise WriteError(f"writing failed, and could not be undone: only {repaired} are repaired") from error


def _clear_abandoned(folder: Path, stem: str) -> None:
    """Remove the temporary files of runs that were killed. A run that is alive holds a lock on its own."""
    pattern = re.compile(re.escape(stem) + r"[0-9a-f]{12}\.tmp")
    with suppress(OSError):
        for file in [folder / name for name in os.listdir(folder) if pattern.fullmatch(name)]:
            with suppress(OSError):
                if not file.is_file() or file.is_symlink():
                    continue
                with file.open("rb") as stream:
                    is_abandoned = _locks(stream.fileno())
                if is_abandoned:
                    file.unlink()


def _locks(descriptor: int) -> bool:
    """Try for a lock, which the system lifts when the process ends."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _remove(temporary: Path) -> None:
    with suppress(OSError):  # it has been renamed, or was never made
        temporary.unlink()


def _sync(folder: Path) -> None:
    with suppress(OSError):  # not every system can sync a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _signals_held() -> Iterator[list[int]]:
    """Gives the signals that have come so far, and delivers them at the end. Only the main thread can hold any."""
    held: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {number: signal.getsignal(number) for number in _SIGNALS if is_main}
    handlers = {number: handler for number, handler in handlers.items() if handler not in (None, signal.SIG_IGN)}
    for number in handlers:
        signal.signal(number, lambda arrived, _: held.append(arrived))
    try:
        yield held
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in held:
            signal.raise_signal(number)


def _stop_if(held: Sequence[int]) -> None:
    if held:
        raise WriteError(f"{signal.Signals(held[0]).name} came, so nothing was written")


@contextmanager
def _blamed_on(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise WriteError(f"cannot write the file: {error.strerror}", Location(os.fspath(path))) from None


def _check_unchanged(inputs: Sequence[Source]) -> None:
    for source in inputs:
        with _blamed_on(source.name):
            if not source.is_unchanged():
                message = "the file changed after it was read, so nothing was written; run again"
                raise WriteError(message, Location(source.name))
