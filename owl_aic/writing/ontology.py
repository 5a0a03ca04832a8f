"""A change to one ontology, as triples and as text."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from owl_aic import documents
from owl_aic.loading.options import PathLike
from owl_aic.loading.parts import OntologyPart
from owl_aic.logic.partition import Partition
from owl_aic.model.errors import WriteError
from owl_aic.model.facts import Change
from owl_aic.model.terms import SAME_AS, Term, Triple, is_blank


class Revision:
    """An ontology and a change to it. With `merge`, `rename` rewrites the names that the change makes the same."""

    def __init__(self, part: OntologyPart, change: Change, *, merge: bool = False, to: str | None = None) -> None:
        self.part, self._source, self._to = part, part.source, to
        self._add, self._remove = sorted(map(part.triple, change.add)), sorted(map(part.triple, change.remove))
        self.rename = _merged_names(self._add, part.source.read_only) if merge else {}
        self.notices: list[str] = []  # about the writing, once the text has been edited

    def triples(self) -> list[Triple]:
        """The ontology's own triples afterwards."""
        gone, rename = documents.statements(self._source.triples, self._remove), self.rename
        kept = [*(triple for triple in self._source.triples if triple not in gone), *self._add]
        renamed = [(rename.get(s, s), p, rename.get(o, o)) for s, p, o in kept]
        return [(s, p, o) for s, p, o in renamed if p != SAME_AS or s != o or s not in rename.values()]

    def edit(self) -> documents.Edit:
        """The edit of the file's text. Nothing is written."""
        if self._source.document is None:
            raise WriteError("this ontology came from no file, so there is no text to edit")
        edited = documents.edit(
            self._source.document,
            self._add,
            self._remove,
            rename=self.rename,
            to=self._to,
            annotation_properties=self.part.ontology.split.signature.annotation_properties,
        )
        self.notices = list(edited.notices)
        return edited

    @contextmanager
    def staged(self, path: PathLike | None) -> Iterator[Callable[[], None]]:
        """Make it ready, and give the function that writes it to `path`, or else into the object in memory."""
        if path is None:
            yield lambda: self._source.apply(self._add, self._remove)
        elif self._source.document is None:
            text = documents.serialize(self.triples(), self._to or _syntax_for(path), self._source.prefixes)
            yield lambda: documents.write_text(text, path)
        else:
            edited = self.edit()
            yield lambda: documents.write(edited, path)


def _syntax_for(path: PathLike) -> str:
    """An ontology in memory has no syntax to keep, so the file's name decides."""
    suffix = os.fspath(path).lower().removesuffix(".gz").rpartition(".")[2]
    return suffix if suffix in ("ttl", "nt", "owx", "ofn", "omn", "jsonld") else "rdfxml"


def _merged_names(add: Collection[Triple], read_only: Collection[Triple]) -> dict[Term, Term]:
    """For each name that the repair makes the same as another, the one to keep. A read-only file keeps its names."""
    pairs = [(one, other) for one, predicate, other in add if predicate == SAME_AS]
    same = Partition()
    for one, other in pairs:
        same.join(one, [other])
    fixed = {term for triple in read_only for term in triple}
    kept: dict[object, Term] = {}
    names = sorted({name for pair in pairs for name in pair}, key=lambda n: (n not in fixed, is_blank(n), n))
    targets = {name: kept.setdefault(same.find(name), name) for name in names}
    return {name: target for name, target in targets.items() if name != target and name not in fixed}
