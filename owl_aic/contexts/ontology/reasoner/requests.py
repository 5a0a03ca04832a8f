"""What the worker is sent, and how it asks for more."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from owl_aic.model.facts import Fact
from owl_aic.owl.tree import Node

MANY_FACTS = 100  # from here on, facts are worth keeping loaded, and a test on all of them is worth avoiding


class Request(NamedTuple):
    """The T-Box and the facts may be left out, if the worker is likely to have them from before."""

    key: str
    reasoner: str
    direct: bool
    method: str
    arguments: tuple[object, ...]
    tbox: tuple[tuple[Node, ...], tuple[Node, ...]] | None = None  # axioms and definitions
    serial: int | None = None  # names the facts, if the method takes any
    many: bool = False  # the last large set of facts is kept apart from the last small one
    facts: list[Fact] | None = None


class Missing(Enum):
    TBOX = 1
    FACTS = 2
