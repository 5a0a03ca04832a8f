"""Reading a system file."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Collection
from typing import Any

from owl_aic.documents import read_text
from owl_aic.language.vocabulary import suggestion
from owl_aic.loading.options import PathLike
from owl_aic.loading.systems import Database, OntologyFile, Program, System
from owl_aic.model.errors import InputError, Location
from owl_aic.model.terms import IRI_CHARACTER

VERSION = 1

_KEYS = {"sqlite": ("iris", "datatypes"), "asp": (), "ontology": ("schema",)}
_PLACE = re.compile(r" \(at line (\d+), column (\d+)\)")
_IRI = re.compile(f"<{IRI_CHARACTER}+>")

Keys = tuple[str, ...]


def read_system(path: PathLike, encoding: str | None) -> System:
    return _SystemFile(os.fspath(path), re.sub(r"\r\n?", "\n", read_text(path, encoding))).system()


class _SystemFile:
    def __init__(self, file: str, text: str) -> None:
        self._file, self._text = file, text

    def system(self) -> System:
        top = self._parsed()
        # The version comes first: a later one may well have keys that are unknown here.
        version = top.get("version", VERSION)
        if version != VERSION or type(version) is not int:
            raise self._error(f"this owl-aic reads system files of version {VERSION}, not {version!r}", ("version",))
        self._check_keys(top, ("version", "bridges", "contexts"), ())
        if not (tables := self._table(top.get("contexts", {}), ("contexts",))):
            raise self._error("a system file needs at least one [contexts.NAME] table", ())
        contexts = {name: self._context(table, ("contexts", name)) for name, table in tables.items()}
        domains = {n: self._domain(t["domain"], ("contexts", n, "domain")) for n, t in tables.items() if "domain" in t}
        bridges = self._paths(top.get("bridges", []), ("bridges",))
        try:
            return System(contexts, bridges=bridges, domains=domains)
        except InputError as error:
            raise self._error(error.message, ()) from None

    def _parsed(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            place = _PLACE.search(str(error))
            location = Location(self._file, int(place[1]), int(place[2])) if place else Location(self._file)
            raise InputError(f"this is not TOML: {_PLACE.sub('', str(error))}", location) from None

    def _context(self, given: object, at: Keys) -> object:
        table = self._table(given, at)
        kinds = ", ".join(f'"{kind}"' for kind in _KEYS)
        if "kind" not in table:
            self._check_keys(table, ("kind", "path", "domain", *(key for keys in _KEYS.values() for key in keys)), at)
            raise self._error(f"the context {at[-1]} needs a kind, one of {kinds}", at)
        if (kind := self._string(table["kind"], (*at, "kind"))) not in _KEYS:
            raise self._error(f"unknown kind {kind!r}; the kinds are {kinds}", (*at, "kind"))
        self._check_keys(table, ("kind", "path", "domain", *_KEYS[kind]), at)
        if "path" not in table:
            raise self._error(f"the context {at[-1]} needs a path", at)
        path = self._path(table["path"], (*at, "path"))
        if kind == "asp":
            return Program(path)
        if kind == "ontology":
            return OntologyFile(path, self._paths(table.get("schema", []), (*at, "schema")))
        iris, datatypes = (self._by_column(table.get(key, {}), (*at, key)) for key in ("iris", "datatypes"))
        return Database(path, iris=iris, datatypes=datatypes)

    def _by_column(self, given: object, at: Keys) -> dict[str, str]:
        """TOML reads `student.id` as a table within a table, and `"student.id"` as one key."""
        found = {}
        for name, value in self._table(given, at).items():
            inner = {f"{name}.{column}": v for column, v in value.items()} if isinstance(value, dict) else {name: value}
            found.update({column: self._string(setting, (*at, column)) for column, setting in inner.items()})
        return found

    def _domain(self, given: object, at: Keys) -> list[object]:
        if not isinstance(given, list) or not all(isinstance(value, str | int | float) for value in given):
            raise self._error(f'{".".join(at)} must be a list of strings, numbers and "<IRIs>"', at)
        return [_as_iri(value[1:-1]) if _IRI.fullmatch(str(value)) else value for value in given]

    def _paths(self, given: object, at: Keys) -> tuple[str, ...]:
        return tuple(self._path(each, at) for each in (given if isinstance(given, list) else [given]))

    def _path(self, given: object, at: Keys) -> str:
        path = os.path.join(os.path.dirname(self._file), self._string(given, at))
        if not os.path.isfile(path):
            raise self._error(f"there is no file {path}", at)
        return path

    def _string(self, given: object, at: Keys) -> str:
        if not isinstance(given, str):
            raise self._error(f"{'.'.join(at)} must be a string, not {given!r}", at)
        return given

    def _table(self, given: object, at: Keys) -> dict[str, Any]:
        if not isinstance(given, dict):
            raise self._error(f"{'.'.join(at)} must be a table, headed [{'.'.join(at)}]", at)
        return given

    def _check_keys(self, table: Collection[str], known: Collection[str], at: Keys) -> None:
        for key in table:
            if key not in known:
                hint = suggestion(key, known) or f"; the keys are {', '.join(known)}"
                if at and key in ("bridges", "version"):
                    hint = "; it belongs at the top of the file, before the first table"
                where = f" in [{'.'.join(at)}]" if at else ""
                raise self._error(f"unknown key `{key}`{where}{hint}", (*at, key))

    def _error(self, message: str, at: Keys) -> InputError:
        """tomllib keeps no positions, so the keys are looked for in the text, each after the one before."""
        offset = None
        for key in at:
            pattern = re.compile(rf"^[^#\n]*?(?<![\w-])({re.escape(key)})[\"']?[ \t]*[=.\]]", re.MULTILINE)
            if found := pattern.search(self._text, self._text.rfind("\n", 0, offset or 0) + 1):
                offset = found.start(1)
        return InputError(
            message, Location(self._file, None if offset is None else self._text.count("\n", 0, offset) + 1)
        )


def _as_iri(text: str) -> object:
    from rdflib import URIRef

    return URIRef(text)
