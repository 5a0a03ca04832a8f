"""Files to triples, and edits back to files."""

from owl_aic.documents.converting import serialize, written
from owl_aic.documents.document import Document, read
from owl_aic.documents.editing import Edit, changed, edit, edit_together
from owl_aic.documents.graphs import Statements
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
    "Statements",
    "changed",
    "dropped_annotations",
    "edit",
    "edit_together",
    "load",
    "load_beside",
    "read",
    "read_text",
    "serialize",
    "statements",
    "write",
    "write_in_place",
    "write_text",
    "written",
]
