"""Reading N-Quads, which is N-Triples with graphs."""

from __future__ import annotations

from pyoxigraph import RdfFormat

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.ntriples import LineReader
from owl_aic.documents.syntaxes.parsed import Parsed


def parse(source: Source) -> Parsed:
    return LineReader(source, RdfFormat.N_QUADS).read()
