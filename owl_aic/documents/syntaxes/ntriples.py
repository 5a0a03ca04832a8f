"""Reading N-Triples."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence

from pyoxigraph import RdfFormat

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.parsed import Parsed


def parse(source: Source) -> Parsed:
    return oxigraph.parse(source, RdfFormat.N_TRIPLES)


def locate(source: Source, parsed: Parsed) -> Sequence[int]:
    """Each line that is neither blank nor a comment holds the next triple."""
    rest = r"[^\r\n]*+" if "\r" in source.text else r".*+"  # the second is much the faster
    lines = re.finditer(rf"(?:\s++|#{rest})*+(?:([<_]){rest}|\Z)", source.text)
    return array("q", [line.start(1) for line in lines if line.lastindex])
