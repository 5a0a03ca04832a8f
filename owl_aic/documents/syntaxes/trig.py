"""Reading TriG, which is Turtle with graphs."""

from __future__ import annotations

from pyoxigraph import RdfFormat

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.turtle import locate

__all__ = ["locate", "parse"]


def parse(source: Source) -> Parsed:
    return oxigraph.parse(source, RdfFormat.TRIG)
