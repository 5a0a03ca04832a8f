"""Opening a database file, or a SQL script that builds a database."""

from __future__ import annotations

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from owl_aic.model.errors import Error, InputError, Location
from owl_aic.model.limits import check_time, time_left

_SECONDS_FOR_A_LOCK = 2.0
_STEPS_BETWEEN_CHECKS = 100_000
_COMMENT = r"--[^\n]*|/\*.*?\*/"
_BLANK = re.compile(rf"\A(?:\s|{_COMMENT})*+", re.DOTALL)
_SEMICOLON = re.compile(rf"""{_COMMENT}|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|;""", re.DOTALL)


def is_script(path: Path) -> bool:
    return path.suffix.lower() == ".sql"


@contextmanager
def blamed_on(path: Path, kind: type[Error] = InputError, line: int | None = None) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
            check_time()
            raise KeyboardInterrupt from None  # the only other cause: sqlite3 swallows it in the progress handler
        raise kind(str(error), Location(str(path), line)) from error


def sqlite_uri(path: PurePath) -> str:
    """SQLite refuses the host of `file://server/share`, and takes a network path as `file:////server/share`."""
    name = path.as_posix()
    return "file://" + quote(os.fsencode(name if name.startswith("/") else "/" + name), safe="/:")


def connect(path: Path | None = None, mode: str = "ro") -> sqlite3.Connection:
    """A file that exists, or with no path a private database that moves to disk if it grows large."""
    target = f"{sqlite_uri(path.resolve())}?mode={mode}" if path else ""
    connection = sqlite3.connect(
        target, timeout=_SECONDS_FOR_A_LOCK, isolation_level=None, check_same_thread=False, uri=True
    )
    connection.set_progress_handler(lambda: time_left() <= 0, _STEPS_BETWEEN_CHECKS)
    # A repair lists every row that it changes, so SQLite must not cascade on its own.
    connection.execute("PRAGMA foreign_keys = OFF")
    return connection


def copy_of(path: Path) -> sqlite3.Connection:
    if not path.is_file():
        raise InputError("there is no such database file", Location(str(path)))
    copy = connect()
    with blamed_on(path), closing(connect(path)) as original:
        # Within a reading transaction, the copy is of one moment and cannot wait for ever on a writer.
        original.execute("BEGIN")
        original.execute("SELECT count(*) FROM sqlite_master").fetchall()
        original.backup(copy)
    return copy


def built_by(script: str, path: Path, kind: type[Error] = InputError) -> sqlite3.Connection:
    if "\0" in script:
        raise kind("this is not SQL text; a database file must not be named .sql", Location(str(path)))
    if "\n" not in script:  # to SQLite, a comment would run on past a lone CR
        script = script.replace("\r", "\n")
    connection = connect()
    # ATTACH, which VACUUM INTO uses too, would let a script write any file.
    connection.set_authorizer(
        lambda action, file, *_: sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_ATTACH and file else sqlite3.SQLITE_OK
    )
    for line, statement in _statements(script):
        check_time()
        with blamed_on(path, kind, line):
            connection.execute(statement).fetchall()
    if connection.in_transaction:
        raise kind("the script begins a transaction that it does not commit", Location(str(path)))
    connection.set_authorizer(None)
    return connection


def _statements(script: str) -> Iterator[tuple[int, str]]:
    """Each statement with its first line, as SQLite's errors have no place."""
    start, line = 0, 1
    for end in (*(found.end() for found in _SEMICOLON.finditer(script) if found[0] == ";"), len(script)):
        statement = script[start:end]
        if end == len(script) or sqlite3.complete_statement(statement):  # a trigger has semicolons within it
            yield line + statement.count("\n") - _BLANK.sub("", statement, 1).count("\n"), statement
            start, line = end, line + statement.count("\n")
