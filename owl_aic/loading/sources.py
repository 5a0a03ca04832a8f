"""Where an ontology comes from, and where a change to it goes back."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection, Sequence
from typing import Any, Protocol

from owl_aic import documents
from owl_aic.loading.options import Options, PathLike
from owl_aic.model.errors import InputError, Location, WriteError
from owl_aic.model.terms import OWL, Triple, is_blank

_IMPORTS = f"<{OWL}imports>"


class Live(Protocol):
    """An ontology that another library holds in memory."""

    prefixes: dict[str, str]

    def triples(self) -> list[Triple]: ...

    def imported(self) -> list[Triple] | None:
        """The triples of its imports, or None if the library has not loaded them."""

    def change(self, add: Collection[Triple], remove: Collection[Triple]) -> None: ...


class OntologySource:
    """The triples of one ontology: its own, which a repair may change, and those of its imports and schemas."""

    def __init__(self, given: object, options: Options) -> None:
        self.given = given
        self.document: documents.Document | None = None
        self._live: Live | None = None
        reading: dict[str, Any] = {
            "schema": options.schema,
            "ignore_imports": options.ignore_imports,
            "allow_network": options.allow_network,
            "encoding": options.encoding,
        }
        self.read_only: list[Triple] = []
        if isinstance(given, str | os.PathLike):
            if is_system_file(given):
                raise InputError("this is a system file, and an ontology is needed here", Location(os.fspath(given)))
            loaded = documents.load(given, **reading)
            self.document, self.others, self.warnings = loaded.main, list(loaded.others), list(loaded.warnings)
            self.triples: Sequence[Triple] = loaded.main.triples
            prefixes = loaded.main.prefixes
        else:
            self._live = _live(given)
            self.triples, prefixes = self._live.triples(), dict(self._live.prefixes)
            imported = self._live.imported()
            self.read_only += imported or ()
            # Where the library has loaded the imports, they are not looked for again.
            own = [triple for triple in self.triples if imported is None or triple[1] != _IMPORTS]
            self.others, self.warnings = documents.load_beside(own, **reading)
        self.prefixes: dict[str, str] = {}
        for other in reversed(self.others):
            self.read_only += other.triples
            self.prefixes.update(other.prefixes)
        self.prefixes.update(prefixes)
        self.foreign_blanks = {term for triple in self.read_only for term in triple[::2] if is_blank(term)}

    @property
    def path(self) -> str | None:
        return os.fspath(self.given) if isinstance(self.given, str | os.PathLike) else None

    def apply(self, add: Collection[Triple], remove: Collection[Triple]) -> None:
        if self._live is None:
            raise WriteError("apply() changes an rdflib or owlready2 object; this ontology is a file, so use save()")
        if set(self._live.triples()) != set(self.triples):
            raise WriteError("the ontology has changed since it was read, so the repair may not fit it: repair it anew")
        self._live.change(add, documents.statements(self.triples, remove))


def is_system_file(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".toml")


def _live(given: object) -> Live:
    # A library that was never imported cannot have made the object, and both are slow to import.
    if (rdflib := sys.modules.get("rdflib")) and isinstance(given, rdflib.Graph):
        from owl_aic.loading.live import LiveGraph

        return LiveGraph(given)
    if (owlready2 := sys.modules.get("owlready2")) and isinstance(given, owlready2.Ontology | owlready2.World):
        from owl_aic.loading.live import LiveOwlready

        return LiveOwlready(given)
    raise InputError(
        f"the source must be a path, an Ontology, an rdflib.Graph, or an owlready2 ontology or world, "
        f"not {type(given).__name__}"
    )
