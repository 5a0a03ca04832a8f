"""A database believes its rows and those of its views. A state that breaks a unique key has no belief set."""

from __future__ import annotations

import copy
import sqlite3
import weakref
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from owl_aic.contexts.database import schema
from owl_aic.contexts.database.columns import Column, columns_of
from owl_aic.contexts.database.constraints import key_implications
from owl_aic.contexts.database.opening import blamed_on, connect
from owl_aic.contexts.database.schema import SqlTable, Values, quoted
from owl_aic.contexts.database.storage import TableEdit, open_storage, run, trial
from owl_aic.contexts.member import Between, Horn, Lookup, Member, Staged, as_change
from owl_aic.contexts.values import NULL, Pick, is_null, with_own_nulls
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import NO_CHANGE, Change, Fact, Relation, Row
from owl_aic.model.limits import progress
from owl_aic.model.rules import Beliefs, Step, Update
from owl_aic.model.terms import Term


class DatabaseMember(Member):
    """Works on a private copy, so the file is not locked during a search. Only the tables asked for are read."""

    monotone = True  # but for its views, which `sources` tells apart

    def __init__(
        self,
        name: str,
        path: Path,
        iris: Mapping[str, str],
        datatypes: Mapping[str, str],
        pick: Pick,
        encoding: str | None,
    ) -> None:
        super().__init__(name)
        self.path, self._pick = path, pick
        self.storage = open_storage(path, encoding)
        self.connection = self.storage.copy
        self._trials = connect()
        for connection in (self.connection, self._trials):
            weakref.finalize(self, connection.close)
        with blamed_on(path):
            self.tables, self.warnings = schema.read_tables(self.connection)
            self.references = {
                t.name: list(schema.references(self.connection, t, self.tables)) for t in self.tables.values()
            }
        self.columns = columns_of(self.tables, self.references, iris, datatypes)
        self.relations = list(map(self.relation, self.tables))
        self.rows_read: dict[str, dict[Row, list[Values]]] = {}
        self._behind = cache(self._tables_behind)
        self._accepted = cache(self._accepts)

    def relation(self, table: str) -> Relation:
        return Relation(self.name, table, len(self.columns[table]))

    def belief_sets(self, change: Change) -> list[Beliefs]:
        added = self._new(change.add)
        if not all(map(self._accepted, added)):
            return []
        with self._changed(change, {relation.name for relation, _ in added}) as possible:
            return [self.stated(change)] if possible else []

    def constants(self) -> Iterable[Term]:
        return (term for table in self.tables for row in self._rows(table) for term in row)

    def stored(self, relation: Relation) -> Collection[Row]:
        return () if self.tables[relation.name].is_view else self._rows(relation.name).keys()

    def premises(self, bridged: Collection[Relation]) -> Iterable[Relation]:
        return (relation for relation in bridged if relation.context == self.name)

    def sources(self, relation: Relation) -> Collection[Relation]:
        return [self.relation(table) for table in self._behind(relation.name)]

    def stated(self, change: Change) -> Beliefs:
        added, removed = by_relation(change.add), by_relation(change.remove)
        touched = {relation.name for relation in (*added, *removed)}

        def rows(relation: Relation) -> Collection[Row]:
            table, behind = self.tables[relation.name], self._behind(relation.name)
            if touched.isdisjoint(behind):
                return self._rows(table.name).keys()
            if not table.is_view:
                return (self._rows(table.name).keys() - removed[relation]) | added[relation]
            with self._changed(change, behind):
                return set(self._as_rows(table, table.select(self.connection)))

        return Lookup(rows)

    def between(self, least: Change, most: Change) -> Between:
        varying = {relation.name for relation, _ in (most.add - least.add) | (least.remove - most.remove)}

        def bounds(relation: Relation) -> tuple[Collection[Row], Collection[Row] | None]:
            if not self.tables[relation.name].is_view:
                return self.stated(least).rows(relation), self.stated(most).rows(relation)
            if varying.isdisjoint(self._behind(relation.name)):
                for exact in self.belief_sets(least):
                    return exact.rows(relation), exact.rows(relation)
            return (), None

        return bounds

    def horn(self, growing: Collection[Relation]) -> Horn | None:
        rules = []
        for relation in sorted(r for r in growing if r.context == self.name):
            keys = schema.unique_keys(self.connection, self.tables[relation.name])
            if keys is None:
                return None
            rules += [rule for key in keys for rule in key_implications(relation, key, self._values)]
        return Horn((), rules)

    def effect(self, step: Step) -> Change | None:
        change = self.imported(step, NO_CHANGE)
        return change if all(map(self._accepted, self._new(change.add))) else None

    def imported(self, step: Step, state: Change) -> Change:
        assert isinstance(step, Update)  # a database has no other operations
        return as_change(step, with_own_nulls(step.atom.relation, tuple(map(self._pick, step.atom.args))))

    def fit(self, predicate: str, position: int, term: Term) -> Term | None:
        return term if is_null(term) else self.columns[predicate][position].fit(term)

    def refusal(self, head: Update) -> str | None:
        name = head.atom.relation.name
        return (
            None if self.updatable(name) else f"{self.name}:{name} is not an ordinary table, so no bridge can change it"
        )

    def updatable(self, predicate: str) -> bool:
        return self.tables[predicate].writable

    def variant(self, facts: Collection[Fact]) -> DatabaseMember | None:
        """The same tables with these rows in place of their own, or None if a constraint refuses them."""
        if not all(map(self._accepted, facts)):
            return None
        with blamed_on(self.path):
            other = self._over(self._emptied)
            try:
                run(other.connection, other.edits_for(Change(add=frozenset(facts)), self.tables))
            except sqlite3.IntegrityError:
                return None
        other.rows_read.clear()
        return other

    def traits(self, table: str) -> list[schema.Traits]:
        with blamed_on(self.path):
            return schema.traits(self.connection, self.tables[table])

    def staged(self, change: Change, to: Path | None = None) -> Staged:
        """With `to`, the input stays as it is and a changed copy is written there."""
        edits = self.edits_for(change, self.tables)
        watched = {name for loaded in self.rows_read for name in self._behind(loaded)}
        return self.storage.staged(edits, [self.tables[name] for name in sorted(watched)], to)

    @cached_property
    def _emptied(self) -> DatabaseMember:
        """A virtual table keeps its rows, and so the tables named after it in which it stores them."""
        other = self._over(self)
        virtual = tuple(f"{t.name}_" for t in self.tables.values() if not (t.writable or t.is_view))
        for table in self.tables.values():
            if table.writable and not table.name.startswith(virtual):
                other.connection.execute(f"DELETE FROM {quoted(table.name)}")
        other.connection.execute("VACUUM")
        return other

    def _over(self, source: DatabaseMember) -> DatabaseMember:
        """A twin with its own copy of the source's rows."""
        other = copy.copy(self)
        other.connection, other.rows_read = connect(), {}
        weakref.finalize(other, other.connection.close)
        source.connection.backup(other.connection)
        return other

    def _new(self, facts: Iterable[Fact]) -> list[Fact]:
        return [(relation, row) for relation, row in facts if row not in self._rows(relation.name)]

    def _rows(self, name: str) -> dict[Row, list[Values]]:
        """The input's rows, each with the rows of SQLite that it stands for."""
        if name not in self.rows_read:
            progress(f"reading {self.name}:{name}")
            with blamed_on(self.path):
                found = self.tables[name].select(self.connection)
            rows: dict[Row, list[Values]] = {}
            for row, values in zip(self._as_rows(self.tables[name], found), found, strict=True):
                rows.setdefault(row, []).append(values)
            self.rows_read[name] = rows
        return self.rows_read[name]

    def _as_rows(self, table: SqlTable, found: list[Values]) -> Iterable[Row]:
        if not found:
            return ()
        columns = list(map(self._terms, self.columns[table.name], zip(*found, strict=True)))
        rows, relation = zip(*columns, strict=True), self.relation(table.name)
        return (with_own_nulls(relation, row) for row in rows) if any(NULL in c for c in columns) else rows

    def _terms(self, column: Column, values: Collection[Any]) -> list[Term]:
        terms = {value: NULL if value is None else self._pick(column.term(value)) for value in dict.fromkeys(values)}
        return [terms[value] for value in values]

    def _values(self, fact: Fact) -> Values:
        relation, row = fact
        known = self._rows(relation.name).get(row)
        return known[0] if known else self._accepted(fact) or ()

    def _accepts(self, fact: Fact) -> Values | None:
        """What SQLite stores for a new row, unless a constraint refuses it or it would read back as another row."""
        relation, row = fact
        table = self.tables[relation.name]
        values = [None if is_null(t) else c.value(t) for c, t in zip(self.columns[table.name], row, strict=True)]
        with blamed_on(self.path):
            if not self._trials.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table.name]).fetchall():
                self._trials.execute(table.sql)
            self._trials.execute(f"DELETE FROM {quoted(table.name)}")
            try:
                self._trials.execute(table.insert(), values)
            except sqlite3.IntegrityError:
                return None
            stored = table.select(self._trials)
        return stored[0] if list(self._as_rows(table, stored)) == [row] else None

    def _tables_behind(self, name: str) -> list[str]:
        if not self.tables[name].is_view:
            return [name]
        with blamed_on(self.path):
            return [table.name for table in schema.tables_behind(self.connection, self.tables[name], self.tables)]

    def edits_for(self, change: Change, tables: Collection[str]) -> list[TableEdit]:
        added, removed = by_relation(change.add), by_relation(change.remove)
        edits = []
        for relation in sorted(r for r in {*added, *removed} if r.name in tables):
            rows = self._rows(relation.name)
            old = [values for row in sorted(removed[relation]) for values in rows.get(row, ())]
            new = [self._values((relation, row)) for row in sorted(added[relation]) if row not in rows]
            edits.append(TableEdit(self.tables[relation.name], old, new))
        return edits

    @contextmanager
    def _changed(self, change: Change, tables: Collection[str]) -> Iterator[bool]:
        """Changes these tables of the copy for a while. Gives whether their unique keys allow that."""
        edits = self.edits_for(change, tables)
        with blamed_on(self.path), trial(self.connection):
            try:
                run(self.connection, edits)
                possible = True
            except sqlite3.IntegrityError:
                possible = False
            yield possible
