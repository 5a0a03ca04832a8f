"""Changing a database: its private copy for a while, and its file or script for good."""

from __future__ import annotations

import sqlite3
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from owl_aic import documents
from owl_aic.contexts.database.opening import blamed_on, built_by, connect, copy_of, is_script
from owl_aic.contexts.database.schema import SqlTable, Values, quoted, read_tables, row_handles
from owl_aic.contexts.member import Staged
from owl_aic.documents.source import read_source
from owl_aic.model.errors import Location, WriteError


class TableEdit(NamedTuple):
    table: SqlTable
    remove: Sequence[Values]
    add: Sequence[Values]


def run(connection: sqlite3.Connection, edits: Sequence[TableEdit]) -> None:
    """Deletes before it inserts, so that a changed row can keep its key."""
    for table, remove, _ in edits:
        if gone := set(remove):
            handles = row_handles(connection, table)
            found = [row[: len(handles)] for row in table.select(connection, handles) if row[len(handles) :] in gone]
            where = " AND ".join(f"{quoted(handle)} IS ?" for handle in handles)
            connection.executemany(f"DELETE FROM {quoted(table.name)} WHERE {where}", found)
    for table, _, add in edits:
        if add:
            connection.executemany(table.insert(), add)


@contextmanager
def trial(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN")
    try:
        yield
    finally:
        connection.rollback()


class Storage(ABC):
    """`copy` is the database as it was read, less its triggers: a state is just what its changes say."""

    def __init__(self, path: Path, copy: sqlite3.Connection) -> None:
        self.path, self.copy = path, copy
        with blamed_on(path):
            copy.execute("PRAGMA foreign_keys = OFF")  # a script may have turned them on
            for (trigger,) in copy.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
                copy.execute(f"DROP TRIGGER {quoted(trigger)}")

    @abstractmethod
    def staged(self, edits: Sequence[TableEdit], watched: Sequence[SqlTable], to: Path | None) -> Staged:
        """`watched` are the tables that the repair rests on."""

    def _check_result(
        self, result: sqlite3.Connection, edits: Sequence[TableEdit], watched: Sequence[SqlTable]
    ) -> None:
        broken = _dangling(self.copy)
        with trial(self.copy):
            run(self.copy, edits)
            if table := self._differing(result, watched):
                raise self._refusal(f"a trigger would leave the table {table} other than the repair says")
        for child, parent, _ in _dangling(result) - broken:
            raise self._refusal(f"a row of {child} would refer to no row of {parent}")

    def _differing(self, other: sqlite3.Connection, watched: Sequence[SqlTable]) -> str | None:
        tables = read_tables(other)[0]
        for table in watched:
            if tables.get(table.name) != table or Counter(table.select(other)) != Counter(table.select(self.copy)):
                return table.name
        return None

    def _refusal(self, reason: str) -> WriteError:
        return WriteError(reason, Location(str(self.path)))


class _File(Storage):
    @contextmanager
    def staged(
        self, edits: Sequence[TableEdit], watched: Sequence[SqlTable], to: Path | None
    ) -> Iterator[Callable[[], None]]:
        def commit() -> None:
            with blamed_on(self.path, WriteError):
                live.commit()
            if to:
                _export(live, to)

        if to and to.exists() and to.samefile(self.path):
            to = None
        with blamed_on(self.path, WriteError):
            live = copy_of(self.path) if to else connect(self.path, "rw")
        with closing(live):  # which rolls back what was not committed
            with blamed_on(self.path, WriteError):
                live.execute("BEGIN EXCLUSIVE")  # so that no reader can make the commit fail
                if table := self._differing(live, watched):
                    raise self._refusal(f"the table {table} has changed since it was read: repair it anew")
                run(live, edits)
                self._check_result(live, edits, watched)
            yield commit


class _Script(Storage):
    """A script is changed by adding statements to its end, which keeps all its text."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._source, self._encoding = read_source(path, encoding), encoding
        copy = built_by(self._source.text, path)
        self._enforcing = bool(copy.execute("PRAGMA foreign_keys").fetchone()[0])
        super().__init__(path, copy)

    @contextmanager
    def staged(
        self, edits: Sequence[TableEdit], watched: Sequence[SqlTable], to: Path | None
    ) -> Iterator[Callable[[], list[str] | None]]:
        before, text = self._source, self._source.text
        if documents.read_text(self.path, self._encoding) != text:
            raise self._refusal("the script has changed since it was read: repair it anew")
        if edits:
            lines = ["BEGIN;", *self._statements(edits), "COMMIT;"]
            if self._enforcing:
                lines = ["PRAGMA foreign_keys = OFF;", *lines, "PRAGMA foreign_keys = ON;"]
            text += "" if sqlite3.complete_statement(text) else before.newline + ";"
            text += before.newline.join(["", "-- Repaired by owl-aic", *lines, ""])
        after = before.with_text(text)
        try:
            after.encode()
        except UnicodeEncodeError:
            raise self._refusal(f"a new row cannot be written in the script's encoding, {before.encoding}") from None
        with closing(built_by(text, self.path, WriteError)) as result:
            with blamed_on(self.path, WriteError):
                self._check_result(result, edits, watched)
            if to and not is_script(to):
                yield lambda: _export(result, to)
            else:
                yield lambda: documents.write(documents.Edit(before, after, [], {}), to or self.path)

    def _statements(self, edits: Sequence[TableEdit]) -> Iterator[str]:
        for table, remove, _ in edits:
            exactly = " COLLATE BINARY" if "COLLATE" in table.sql.upper() else ""
            for row in dict.fromkeys(remove):
                tests = (f"{quoted(c)} IS {self._literal(v)}{exactly}" for c, v in zip(table.columns, row, strict=True))
                yield f"DELETE FROM {quoted(table.name)} WHERE {' AND '.join(tests)};"
        for table, _, add in edits:
            yield from (table.insert([self._literal(value) for value in row]) + ";" for row in add)

    def _literal(self, value: Any) -> str:
        return str(self.copy.execute("SELECT quote(?)", [value]).fetchone()[0])


def open_storage(path: Path, encoding: str | None) -> Storage:
    return _Script(path, encoding) if is_script(path) else _File(path, copy_of(path))


def _export(database: sqlite3.Connection, path: Path) -> None:
    with blamed_on(path, WriteError):
        if is_script(path):
            documents.write_text("".join(line + "\n" for line in database.iterdump()), path)
            return
        with closing(connect(path, "rwc")) as target:
            target.execute("BEGIN EXCLUSIVE")  # fails if the file is in use, where a backup would wait for ever
            target.rollback()
            database.backup(target)


def _dangling(connection: sqlite3.Connection) -> Counter[tuple[str, str, int]]:
    """How many rows break each foreign key."""
    found: Counter[tuple[str, str, int]] = Counter()
    for name in read_tables(connection)[0]:
        with suppress(sqlite3.OperationalError):  # SQLite cannot check a key that refers to no unique columns
            rows = connection.execute(f"PRAGMA foreign_key_check({quoted(name)})")
            found.update((child, parent, key) for child, _, parent, key in rows)
    return found
