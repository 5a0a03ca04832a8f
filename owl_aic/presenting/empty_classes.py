"""Warnings about the classes that can have no member."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from owl_aic.contexts.ontology.empty_classes import empty_classes, member_of
from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.model.errors import UndecidedError
from owl_aic.model.limits import TimeLimitError, progress, time_left, time_limit
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term
from owl_aic.presenting.viewing import Viewer

_SECONDS = 1.5
_KEPT_TBOXES = 8

# By the key of a T-Box, which the files of a batch share. None says that the short search ran out of time.
_found: dict[str, list[Term] | None] = {}


class _Empty(NamedTuple):
    name: Term
    reasoner: Reasoner


class EmptyClasses:
    """A check does not need them, so they get only a moment, unless it is strict."""

    def __init__(self, viewer: Viewer) -> None:
        self._viewer = viewer
        self._classes: dict[str, _Empty] = {}  # by the warning about each
        self.warnings: list[str] = []
        for part in () if viewer.job.rule_set.graph_only else viewer.job.parts.values():  # shapes alone need no Java
            self.warnings += self._sought(part.ontology.contexts.reasoner)

    def _sought(self, reasoner: Reasoner) -> Iterator[str]:
        try:
            names = _search(reasoner, thorough=self._viewer.job.options.strict)
        except UndecidedError as error:
            yield f"the classes that can have no member were not sought: {error.message}"
            return
        if names is None:
            hint = f"{spelled('strict', True)} takes the time"
            yield f"the classes that can have no member were not sought, as that takes over {_SECONDS:g} s; {hint}"
        for name in names or ():
            warning = f"the class {self._viewer.names.labelled(name)} can have no member"
            self._classes[warning] = _Empty(name, reasoner)
            yield warning

    def explained(self, warnings: Sequence[str], most: int | None) -> list[str]:
        """The same warnings, with the axioms at fault below those about the first few classes."""
        reasons = {}
        for warning, (name, reasoner) in list(self._classes.items())[:most]:
            try:
                _, axioms = reasoner.justify([member_of(name)], None)
                reasons[warning] = "".join(f"\naxiom  {self._viewer.names.axiom(axiom)}" for axiom in axioms)
            except UndecidedError as error:
                reasons[warning] = f"\nnot explained: {error.message}"
        return [warning + reasons.get(warning, "") for warning in warnings]


def _search(reasoner: Reasoner, *, thorough: bool) -> list[Term] | None:
    key = reasoner.tbox.key
    if key in _found and (_found[key] is not None or not thorough):
        return _found[key]
    progress("looking for empty classes")
    names = None
    if thorough:
        names = empty_classes(reasoner)
    else:
        try:
            with time_limit(min(_SECONDS, time_left() / 2)):
                names = empty_classes(reasoner)
        except TimeLimitError:
            if time_left() < _SECONDS:
                raise
    if len(_found) >= _KEPT_TBOXES:
        _found.clear()
    _found[key] = names
    return names
