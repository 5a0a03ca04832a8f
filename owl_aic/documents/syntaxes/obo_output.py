"""The OBO format is read, and not written."""

from __future__ import annotations

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.model.errors import WriteError
from owl_aic.model.spelling import spelled


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    raise WriteError(f"an OBO file cannot be edited; {spelled('to', 'turtle')}, or another syntax, writes it afresh")
