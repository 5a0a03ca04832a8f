"""Files to triples, and edits back to files."""

from owl_aic.documents.document import Document, read
from owl_aic.documents.editing import Edit, edit, serialize
from owl_aic.documents.imports import Sources, load, load_beside
from owl_aic.documents.removal import dropped_annotations, statements
from owl_aic.documents.saving import write, write_in_place, write_text
from owl_aic.documents.source import read_text
from owl_aic.documents.syntaxes import SYNTAXES

__all__ = [
    "SYNTAXES",
    "Document",
    "Edit",
    "Sources",
    "dropped_annotations",
    "edit",
    "load",
    "load_beside",
    "read",
    "read_text",
    "serialize",
    "statements",
    "write",
    "write_in_place",
    "write_text",
]
