"""Data frames that hold terms in full, and show them by their short names. Importing this needs pandas."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import pandas

from owl_aic.model.terms import Term

_UNCUT = ("display.max_colwidth", None)  # IRIs differ at their ends, which is where pandas cuts


class TermFrame(pandas.DataFrame):  # type: ignore[misc]
    """What is selected, sorted or grouped from it has its `term_names` too."""

    _metadata: ClassVar = ["term_names"]
    term_names: Mapping[Term, str] | None = None

    @property
    def _constructor(self) -> Callable[..., TermFrame]:
        def like_this(*args: Any, **keywords: Any) -> TermFrame:
            frame = TermFrame(*args, **keywords)
            frame.term_names = self.term_names
            return frame

        return like_this

    def _as_shown(self) -> Any:
        names = self.term_names or {}

        def name(value: object) -> object:
            return names.get(value, value) if isinstance(value, str) else value

        return pandas.DataFrame(self).map(name).rename(index=name, columns=name)

    def __repr__(self) -> str:
        with pandas.option_context(*_UNCUT):
            return repr(self._as_shown())

    def _repr_html_(self) -> Any:
        with pandas.option_context(*_UNCUT):
            return self._as_shown()._repr_html_()
