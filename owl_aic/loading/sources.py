"""Where an ontology comes from, and where a change to it goes back."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, Protocol

from owl_aic import documents
from owl_aic.documents import Document, Statements
from owl_aic.documents.source import relative_iris_of
from owl_aic.loading.options import Options, PathLike
from owl_aic.loading.paths import expand
from owl_aic.model.errors import InputError, Location, WriteError
from owl_aic.model.iris import RelativeIris
from owl_aic.model.terms import OWL, Triple, is_blank

_IMPORTS = f"<{OWL}imports>"


class Live(Protocol):
    """An ontology that another library holds in memory."""

    prefixes: dict[str, str]

    def statements(self) -> Statements: ...

    def imported(self) -> list[Triple] | None:
        """The triples of its imports, or None if the library has not loaded them."""

    def change(self, add: Collection[Triple], remove: Collection[Triple]) -> None: ...


class OntologySource:
    """The triples of one ontology: its own, which a repair may change, and those of its imports and schemas."""

    def __init__(self, given: object, options: Options) -> None:
        self.given = given
        self.documents: list[Document] = []  # its own files
        self._live: Live | None = None
        reading: dict[str, Any] = {
            "schema": options.schema,
            "ignore_imports": options.ignore_imports,
            "allow_network": options.allow_network,
            "encoding": options.encoding,
        }
        self.read_only: list[Triple] = []
        if paths := _paths(given, options):
            loaded = documents.load(*paths, **reading)
            self.documents, self.others, self.warnings = loaded.own, list(loaded.others), list(loaded.warnings)
            self.statements = Statements.union([document.statements for document in loaded.own])
            prefixes = {p: iri for document in reversed(loaded.own) for p, iri in document.prefixes.items()}
        else:
            self._live = _live(given)
            self.statements, prefixes = self._live.statements(), dict(self._live.prefixes)
            imported = self._live.imported()
            self.read_only += imported or ()
            # Where the library has loaded the imports, they are not looked for again.
            own = [triple for triple in self.statements.triples if imported is None or triple[1] != _IMPORTS]
            self.others, self.warnings = documents.load_beside(own, **reading)
        self.triples: Sequence[Triple] = self.statements.triples
        self.prefixes: dict[str, str] = {}
        for other in reversed(self.others):
            self.read_only += other.triples
            self.prefixes.update(other.prefixes)
        self.prefixes.update(prefixes)
        self.foreign_blanks = {term for triple in self.read_only for term in triple[::2] if is_blank(term)}

    @property
    def path(self) -> str | None:
        """None for an ontology in memory, and for one of several files."""
        return os.fspath(self.given) if isinstance(self.given, str | os.PathLike) else None

    @cached_property
    def relative_iris(self) -> RelativeIris:
        """For showing terms with no path of this machine."""
        files = [*self.documents, *self.others]
        # A large file is searched only if another can have such IRIs, which a line-based one cannot.
        triples = (triple for file in files if not file.parsed.lines for triple in file.triples)
        if any(term.startswith("<file:") for term in set(chain.from_iterable(triples))):
            return relative_iris_of([file.source for file in files])
        return RelativeIris()

    def apply(self, add: Collection[Triple], remove: Collection[Triple]) -> None:
        if self._live is None:
            raise WriteError("apply() changes an rdflib or owlready2 object; this ontology is a file, so use save()")
        if set(self._live.statements().quads()) != set(self.statements.quads()):
            raise WriteError("the ontology has changed since it was read, so the repair may not fit it: repair it anew")
        self._live.change(add, documents.statements(self.triples, remove))


def is_system_file(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".toml")


def _paths(given: object, options: Options) -> Sequence[PathLike]:
    """The files that a source names. It names none if it is in memory."""
    if isinstance(given, list | tuple):
        if not given or not all(isinstance(path, str | os.PathLike) for path in given):
            raise InputError("a list that is given as the source must hold the paths of one or more files")
        paths: Sequence[PathLike] = expand(given, skip=options.schema)
    else:
        paths = [given] if isinstance(given, str | os.PathLike) else []
    for path in filter(is_system_file, paths):
        raise InputError("this is a system file, and an ontology is needed here", Location(os.fspath(path)))
    return paths


def _live(given: object) -> Live:
    # A library that was never imported cannot have made the object, and both are slow to import.
    if (rdflib := sys.modules.get("rdflib")) and isinstance(given, rdflib.Graph):
        from owl_aic.loading.live import LiveGraph

        return LiveGraph(given)
    if (owlready2 := sys.modules.get("owlready2")) and isinstance(given, owlready2.Ontology | owlready2.World):
        from owl_aic.loading.live import LiveOwlready

        return LiveOwlready(given)
    raise InputError(
        f"the source must be a path, a list of paths, an Ontology, an rdflib.Graph, or an owlready2 ontology or world, "
        f"not {type(given).__name__}"
    )
