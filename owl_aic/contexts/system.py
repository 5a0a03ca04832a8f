"""What the search needs of a multi-context system."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol

from owl_aic.logic.program import Wanted
from owl_aic.logic.support import Support
from owl_aic.model.facts import Change, Fact
from owl_aic.model.results import ClashList
from owl_aic.model.rules import Beliefs, Step
from owl_aic.model.terms import Term


class System(Protocol):
    """An input M, and the states that changes make of it."""

    @property
    def stated_contexts(self) -> frozenset[str]:
        """The contexts that believe just their facts, so that rules can read them in an inconsistent state too."""

    def stated(self, change: Change) -> Beliefs:
        """The beliefs of the stated contexts after a change."""

    def equilibria(self, change: Change) -> Sequence[Beliefs]:
        """Every equilibrium after a change: none if the state is inconsistent."""

    def clashes(self) -> ClashList: ...

    def support(self, wanted: Iterable[Wanted]) -> Support | None:
        """Bounds on the input's beliefs about these atoms, if it has a theory that gives any. No fact is open."""

    def holds(self, fact: Fact) -> bool:
        """Whether the input has the fact."""

    def removable(self, fact: Fact) -> bool: ...

    def merges_names(self, fact: Fact) -> bool:
        """Whether the fact makes two names one. The search gives up adding those first, if it grows too large."""

    def mentions(self, term: Term) -> bool:
        """Whether the term is no invention: the input knows it, or it is a literal."""

    def effect(self, step: Step) -> Change | None:
        """The change that a step without variables stands for, or None if it would not make a fact.

        An operation is evaluated against the input. It may raise OperationError.
        """
