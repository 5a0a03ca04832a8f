"""Data frames that hold terms in full, and show them by their short names. Importing this needs pandas."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import pandas

from owl_aic.model.terms import Term

_UNCUT = ("display.max_colwidth", None)  # IRIs differ at their ends, which is where pandas cuts


class _WithNames:
    """pandas makes each selection, column and grouping through the `_constructor`s, so those have the names too."""

    _metadata: ClassVar = ["_name", "term_names"]  # what a pickle keeps; `_name` is a series' own
    term_names: Mapping[Term, str] | None = None

    def _making(self, kind: type[Any]) -> Callable[..., Any]:
        return partial(_made, kind, self.term_names)

    def _named(self, value: object) -> object:
        return self.term_names.get(value, value) if self.term_names and isinstance(value, str) else value


def _made(kind: type[Any], names: Mapping[Term, str] | None, *args: Any, **keywords: Any) -> Any:
    made = kind(*args, **keywords)
    made.term_names = names
    return made


class TermSeries(_WithNames, pandas.Series):  # type: ignore[misc]
    @property
    def _constructor(self) -> Callable[..., Any]:
        return self._making(TermSeries)

    @property
    def _constructor_expanddim(self) -> Callable[..., Any]:
        return self._making(TermFrame)

    def __repr__(self) -> str:
        with pandas.option_context(*_UNCUT):
            return repr(pandas.Series(self).map(self._named).rename(index=self._named))


class TermFrame(_WithNames, pandas.DataFrame):  # type: ignore[misc]
    _metadata: ClassVar = ["term_names"]

    @property
    def _constructor(self) -> Callable[..., Any]:
        return self._making(TermFrame)

    @property
    def _constructor_sliced(self) -> Callable[..., Any]:
        return self._making(TermSeries)

    def _as_shown(self) -> Any:
        return pandas.DataFrame(self).map(self._named).rename(index=self._named, columns=self._named)

    def __repr__(self) -> str:
        with pandas.option_context(*_UNCUT):
            return repr(self._as_shown())

    def _repr_html_(self) -> Any:
        with pandas.option_context(*_UNCUT):
            return self._as_shown()._repr_html_()
