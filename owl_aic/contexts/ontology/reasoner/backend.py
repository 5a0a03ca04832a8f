"""What is needed of a reasoner: a satisfiability test, and a look at the model that it found."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, Protocol

from owl_aic.contexts.ontology.reasoner.literals import Typed
from owl_aic.model.facts import Fact
from owl_aic.model.terms import Term

Element = Hashable  # of a model


class Edge(NamedTuple):
    source: Element
    target: Element
    sure: bool  # it rests on no choice, so every model has it


class TableauModel(Protocol):
    """Valid until its backend's next test. What it lacks is not entailed."""

    def element(self, individual: Term) -> tuple[Element, bool]:
        """What the name stands for, and whether it surely does."""

    def members(self, name: Term) -> Iterable[tuple[Element, bool]]: ...

    def edges(self, name: Term) -> Iterable[Edge]:
        """Those of an object property, less the ones that only a chain implies."""

    def values(self, name: Term) -> Iterable[tuple[Element, Typed | None, bool]]:
        """The candidate values of a data property. None is a value that the reasoner left open."""

    def stand_ins(self) -> dict[Element, Element] | None:
        """For each unnamed element that was not expanded, one like it that was. None if that is not known."""


class Loaded(Protocol):
    """A compiled T-Box with facts."""

    def satisfiable(self, asserted: Sequence[Fact] = (), denied: Sequence[Fact] = ()) -> bool:
        """Whether some model also has the asserted facts and lacks the denied ones. These imply no chain."""

    def model(self) -> TableauModel | None: ...


class Backend(Protocol):
    def load(self, facts: Sequence[Fact]) -> Loaded: ...
