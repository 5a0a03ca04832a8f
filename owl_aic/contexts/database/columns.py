"""How the values of a column stand as terms: as they are, as IRIs by a template, or with a datatype."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote, unquote

from owl_aic.contexts.database.schema import Reference, SqlTable
from owl_aic.contexts.values import as_term, as_value
from owl_aic.language.vocabulary import suggestion
from owl_aic.model.errors import InputError
from owl_aic.model.terms import ABSOLUTE_IRI, PREFIXES, Term, iri, is_literal, literal, literal_parts

_UNSAFE = re.compile(r"[^\w.~-]")
_INTEGERS = range(-(2**63), 2**63)  # those of SQLite


class Column:
    """`term` is never given NULL. `value` gives a best try, which is checked by reading it back."""

    def term(self, value: Any) -> Term:
        return as_term(value)

    def value(self, term: Term) -> Any:
        value = as_value(term)
        if isinstance(value, int) and value not in _INTEGERS:
            return float(str(value))
        return str(value) if isinstance(value, str) else value

    def fit(self, term: Term) -> Term | None:
        """What a rule's constant means in this column. One that could never match would pass for a clean result."""
        return term if is_literal(term) else None


class IriColumn(Column):
    def __init__(self, template: str) -> None:
        self._before, mark, self._after = template.partition("{}")
        if not mark or not ABSOLUTE_IRI.fullmatch(self._before + self._after):
            raise InputError(f"{template!r} is not an absolute IRI with one {{}}, such as http://example.org/id/{{}}")

    def term(self, value: Any) -> Term:
        return iri(self._before + _UNSAFE.sub(lambda found: quote(found[0], safe=""), _text(value)) + self._after)

    def value(self, term: Term) -> Any:
        return unquote(term[1:-1].removeprefix(self._before).removesuffix(self._after))

    def fit(self, term: Term) -> Term | None:
        if is_literal(term):
            return self.term(literal_parts(term).text)
        return term if self.term(self.value(term)) == term else None


class TypedColumn(Column):
    def __init__(self, datatype: str) -> None:
        prefix, _, local = datatype.partition(":")
        self._datatype = PREFIXES[prefix] + local if prefix in PREFIXES else datatype
        if not ABSOLUTE_IRI.fullmatch(self._datatype):
            raise InputError(f"{datatype!r} is not a datatype: write xsd:date, say, or a whole IRI")

    def term(self, value: Any) -> Term:
        return literal(_text(value), self._datatype)

    def value(self, term: Term) -> Any:
        value = super().value(term)
        return literal_parts(term).text if isinstance(value, str) and is_literal(term) else value

    def fit(self, term: Term) -> Term | None:
        return self.term(literal_parts(term).text) if is_literal(term) else None


def _text(value: Any) -> str:
    return value.hex().upper() if isinstance(value, bytes) else str(value)


def columns_of(
    tables: Mapping[str, SqlTable],
    references: Mapping[str, Sequence[Reference]],
    iris: Mapping[str, str],
    datatypes: Mapping[str, str],
) -> dict[str, list[Column]]:
    """The settings are by `table.column`. A foreign key with none takes that of the column that it refers to."""
    places = {f"{t.name}.{column}": (t.name, at) for t in tables.values() for at, column in enumerate(t.columns)}
    chosen: dict[tuple[str, int], Column] = {}
    for settings, kind in ((iris, IriColumn), (datatypes, TypedColumn)):
        for name, setting in settings.items():
            if name not in places:
                raise InputError(f"the database has no column `{name}`{suggestion(name, places)}")
            if places[name] in chosen:
                raise InputError(f"the column {name} has both an IRI template and a datatype")
            chosen[places[name]] = kind(setting)
    links = [
        ((child, column), (reference.parent, target))
        for child, found in references.items()
        for reference in found
        for column, target in zip(reference.columns, reference.parent_columns, strict=True)
    ]
    while True:  # along chains of foreign keys
        inherited = {child: chosen[parent] for child, parent in links if parent in chosen and child not in chosen}
        if not inherited:
            break
        chosen |= inherited
    return {t.name: [chosen.get((t.name, at), Column()) for at in range(len(t.columns))] for t in tables.values()}
