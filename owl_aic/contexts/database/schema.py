"""The tables and views of a database, with their keys."""

from __future__ import annotations

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Values = tuple[Any, ...]
"""A row as SQLite gives it."""

_TOKEN = re.compile(
    r"""--[^\n]*|/\*.*?\*/|'(?:[^']|'')*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|-?\d+(?:\.\d+)?|\w+|[()]""", re.DOTALL
)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def named(name: str, among: Iterable[str]) -> str | None:
    """SQLite's names ignore case."""
    return next((other for other in among if other.lower() == name.lower()), None)


class Reference(NamedTuple):
    """A foreign key, by the positions of its columns."""

    columns: tuple[int, ...]
    parent: str
    parent_columns: tuple[int, ...]
    on_delete: str


Key = tuple[tuple[int, str], ...]
"""The columns of a unique key, each with its collation."""


@dataclass(frozen=True)
class SqlTable:
    """A table or a view. Generated columns are left out, as they can be neither added nor deleted."""

    name: str
    sql: str
    is_view: bool
    columns: tuple[str, ...]
    primary_key: tuple[int, ...]

    @property
    def writable(self) -> bool:
        return not self.is_view and not self.sql.upper().startswith("CREATE VIRTUAL")

    def select(self, connection: sqlite3.Connection, first: Sequence[str] = ()) -> list[Values]:
        return connection.execute(f"SELECT {self._listed(first)} FROM {quoted(self.name)}").fetchall()

    def insert(self, values: Sequence[str] = ()) -> str:
        """OR ABORT, lest the table's own ON CONFLICT clause replace or skip a row."""
        return (
            f"INSERT OR ABORT INTO {quoted(self.name)} ({self._listed()}) "
            f"VALUES ({', '.join(values or '?' * len(self.columns))})"
        )

    def _listed(self, first: Sequence[str] = ()) -> str:
        return ", ".join(map(quoted, (*first, *self.columns)))


def read_tables(connection: sqlite3.Connection) -> tuple[dict[str, SqlTable], list[str]]:
    """The tables and views, and a warning for each that cannot be read."""
    tables, warnings = {}, []
    listed = "SELECT name, sql, type FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*'"
    for name, sql, kind in connection.execute(listed).fetchall():
        try:
            columns = connection.execute("SELECT name, pk FROM pragma_table_info(?)", [name]).fetchall()
        except sqlite3.OperationalError as error:
            warnings.append(f"the {kind} {name} cannot be read: {error}")
            continue
        key = sorted((place, position) for position, (_, place) in enumerate(columns) if place)
        names = tuple(column for column, _ in columns)
        tables[name] = SqlTable(name, sql, kind == "view", names, tuple(position for _, position in key))
    return tables, warnings


def tables_behind(connection: sqlite3.Connection, view: SqlTable, tables: dict[str, SqlTable]) -> list[SqlTable]:
    """The tables that a view reads, at any depth."""
    names = set()

    def note(action: int, table: str | None, *_: object) -> int:
        if action == sqlite3.SQLITE_READ and table:
            names.add(named(table, tables))
        return sqlite3.SQLITE_OK

    connection.set_authorizer(note)
    try:
        connection.execute(f"EXPLAIN SELECT * FROM {quoted(view.name)}").fetchall()
    finally:
        connection.set_authorizer(None)
    return [table for table in tables.values() if table.name in names and not table.is_view]


def unique_keys(connection: sqlite3.Connection, table: SqlTable) -> list[Key] | None:
    """None if some key is partial, or is on an expression or a generated column."""
    keys = []
    indexes = connection.execute('SELECT name, partial, origin FROM pragma_index_list(?) WHERE "unique"', [table.name])
    origins = set()
    for index, partial, origin in indexes.fetchall():
        origins.add(origin)
        parts = connection.execute("SELECT name, upper(coll) FROM pragma_index_xinfo(?) WHERE key", [index]).fetchall()
        if partial or any(column not in table.columns for column, _ in parts):
            return None
        keys.append(tuple((table.columns.index(column), collation) for column, collation in parts))
    if table.primary_key and "pk" not in origins:  # an INTEGER PRIMARY KEY has no index
        keys.append(((table.primary_key[0], "BINARY"),))
    return keys


def references(connection: sqlite3.Connection, table: SqlTable, tables: dict[str, SqlTable]) -> Iterator[Reference]:
    """The foreign keys whose columns are all there."""
    parts = defaultdict(list)
    listed = 'SELECT id, "table", on_delete, "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id, seq'
    for number, parent_name, on_delete, *pair in connection.execute(listed, [table.name]).fetchall():
        parts[number, named(parent_name, tables), on_delete].append(pair)
    for (_, parent_name, on_delete), pairs in parts.items():
        if parent_name:
            parent, (sources, targets) = tables[parent_name], zip(*pairs, strict=True)
            columns = _positions(table, sources)
            parent_columns = parent.primary_key if None in targets else _positions(parent, targets)
            if len(columns) == len(parent_columns) == len(pairs):
                yield Reference(columns, parent_name, parent_columns, on_delete)


class Traits(NamedTuple):
    """What the schema says of a column's values. `limits` are the constants of the checks that name it."""

    numeric: bool
    keyed: bool
    limits: list[Any]


def traits(connection: sqlite3.Connection, table: SqlTable) -> list[Traits]:
    types = connection.execute("SELECT upper(type) FROM pragma_table_info(?)", [table.name]).fetchall()
    keys = unique_keys(connection, table)
    keyed = range(len(types)) if keys is None else {position for key in keys for position, _ in key}
    checks = list(_checks(table.sql))
    found = []
    for position, (name, (kind,)) in enumerate(zip(table.columns, types, strict=True)):
        about = [" ".join(check) for check in checks if named(name, (word.strip('"`[]') for word in check))]
        numeric = bool(re.search("INT|REAL|FLOA|DOUB|NUM|DEC|BOOL", kind))
        found.append(Traits(numeric, position in keyed, constants_in(" ".join(about))))
    return found


def constants_in(sql: str) -> list[Any]:
    found: list[Any] = []
    for token in _TOKEN.findall(sql):
        if token[0] == "'":
            found.append(token[1:-1].replace("''", "'"))
        elif re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", token):
            found.append(float(token) if "." in token else int(token))
    return found


def _checks(sql: str) -> Iterator[list[str]]:
    tokens = (token for token in _TOKEN.findall(sql) if not token.startswith(("--", "/*")))
    for word in tokens:
        if word.upper() == "CHECK":
            check, depth = [], 0
            for token in tokens:
                check.append(token)
                depth += {"(": 1, ")": -1}.get(token, 0)
                if depth == 0:
                    break
            yield check


def row_handles(connection: sqlite3.Connection, table: SqlTable) -> Sequence[str]:
    """Columns by which SQLite finds one row without a scan."""
    alias = next((name for name in ("_rowid_", "rowid", "oid") if not named(name, table.columns)), None)
    if alias:
        try:
            connection.execute(f"SELECT {alias} FROM {quoted(table.name)} LIMIT 0")
        except sqlite3.OperationalError:  # WITHOUT ROWID
            alias = None
    return [alias] if alias else [table.columns[position] for position in table.primary_key] or table.columns


def _positions(table: SqlTable, names: Iterable[str]) -> tuple[int, ...]:
    columns = (named(name, table.columns) for name in names)
    return tuple(table.columns.index(column) for column in columns if column)
