"""HermiT and Pellet, in a worker process. Importing this is quick, so that `start` can come before all else."""

from __future__ import annotations

from typing import TYPE_CHECKING

from owl_aic.contexts.ontology.reasoner.process import start, stop

if TYPE_CHECKING:
    from owl_aic.contexts.ontology.reasoner.client import Reasoner

__all__ = ["Reasoner", "start", "stop"]


def __getattr__(name: str) -> type[Reasoner]:
    if name != "Reasoner":
        raise AttributeError(name)
    from owl_aic.contexts.ontology.reasoner.client import Reasoner

    return Reasoner
