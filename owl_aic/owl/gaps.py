"""What was skipped, dropped or approximated on the way in.

A warning is a string. One that tells of something lost is a `Gap`, which also says what the loss touches, so that
`contexts.ontology.bearing` can decide whether it could change the result. If it could, the result is not "ok".
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from owl_aic.model.terms import Term, Triple
from owl_aic.owl.tree import Node


@dataclass(frozen=True)
class LostAxioms:
    """The reasoner has these in a weaker form, or not at all.

    With `if_literal`, that matters only if some literal of the ontology matches this pattern. With `if_member`, it
    matters only if something else can put an individual into one of these classes.
    """

    text: str
    axioms: tuple[Node, ...]
    if_literal: str | None = None
    if_member: frozenset[Term] | None = None


@dataclass(frozen=True)
class LostFacts:
    """The reasoner misses facts of this class or property. Once the `triples` are removed, nothing is missed.

    `seen` says that rules which read the name itself do get the facts, just as they are.
    """

    text: str
    name: Term
    triples: frozenset[Triple] = frozenset()
    seen: bool = False


@dataclass(frozen=True)
class LostKey:
    """Facts were skipped of a property that is known only by the last part of its name."""

    text: str
    key: str


@dataclass(frozen=True)
class LostMeaning:
    """Something was meant about these classes and properties, and it is not known what. None stands for any."""

    text: str
    names: frozenset[Term] | None = None


Loss = LostAxioms | LostFacts | LostKey | LostMeaning


class Gap(str):
    """A warning, with the losses that it tells of."""

    losses: tuple[Loss, ...]

    def __new__(cls, text: str, losses: Iterable[Loss]) -> Gap:
        gap = super().__new__(cls, text)
        gap.losses = tuple(losses)
        return gap

    def __reduce__(self) -> tuple[Any, ...]:
        return Gap, (str(self), self.losses)

    @staticmethod
    def of(*losses: Loss) -> Gap:
        """One warning for losses of a kind, in the words of the first."""
        texts = sorted({loss.text for loss in losses})
        return Gap(texts[0] + (f", and {len(texts) - 1} more" if len(texts) > 1 else ""), losses)


def losses_in(warnings: Iterable[str]) -> list[Loss]:
    return [loss for warning in warnings if isinstance(warning, Gap) for loss in warning.losses]


def placed(place: object, warning: str) -> str:
    """A warning after the place that it is about. A gap stays one."""
    text = f"{place}: {warning}"
    return Gap(text, warning.losses) if isinstance(warning, Gap) else text
