"""A change to one ontology, as triples and as text."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from owl_aic import documents
from owl_aic.documents import syntaxes
from owl_aic.loading.options import PathLike
from owl_aic.loading.parts import OntologyPart
from owl_aic.logic.partition import Partition
from owl_aic.model.errors import WriteError
from owl_aic.model.facts import Change
from owl_aic.model.limits import time_limit
from owl_aic.model.terms import SAME_AS, Term, Triple, is_blank
from owl_aic.writing.targets import check_target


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

    def statements(self) -> documents.Statements:
        """The same with their graphs."""
        return documents.changed(self._source.statements, self._add, self._remove, self.rename)

    def edits(self, to: str | None = None) -> list[documents.Edit]:
        """The edit of each file's text. Nothing is written."""
        if not self._source.documents:
            raise WriteError("this ontology came from no file, so there is no text to edit")
        with time_limit(self.part.ontology.options.timeout):
            edits = documents.edit_together(
                self._source.documents,
                self._add,
                self._remove,
                rename=self.rename,
                to=self._to or to,
                annotation_properties=self.part.ontology.split.signature.annotation_properties,
            )
        self.notices = list(dict.fromkeys(notice for edit in edits for notice in edit.notices))
        return edits

    @contextmanager
    def staged(self, path: PathLike | None) -> Iterator[Callable[[], list[str] | None]]:
        """Make it ready, and give the function that writes it to `path`, or else into the object in memory."""
        files = self._source.documents
        if path is None:
            yield lambda: self._source.apply(self._add, self._remove)
        elif len(files) == 1:
            [edit] = self.edits(_syntax_named_by(path, files[0]))
            yield lambda: documents.write(edit, path)
        else:
            check_target(path, [document.path for document in files])  # the others' facts would be there twice
            text = self._in_one_text(path)
            yield lambda: documents.write_text(text, path, [document.source for document in files])

    def _in_one_text(self, path: PathLike) -> str:
        """An ontology in memory, or one of several files, has no text to keep."""
        source = self._source
        with time_limit(self.part.ontology.options.timeout):
            statements = self.statements()
            usual = "trig" if statements.has_named_graphs else "rdfxml"
            kept = [document.syntax for document in source.documents if document.syntax in documents.SYNTAXES]
            syntax = self._to or syntaxes.named_by_ending(path) or (kept[0] if len(set(kept)) == 1 else usual)
            text, self.notices = documents.written(
                statements,
                syntaxes.named(syntax),
                source.prefixes,
                self.part.ontology.split.signature.annotation_properties if source.documents else (),
                [document.source for document in source.documents],
            )
        if source.documents:
            self.notices.append("the files are joined: every statement is kept, but not the comments or the layout")
        return text


def _syntax_named_by(path: PathLike, document: documents.Document) -> str | None:
    """The ending of the output decides, if it is not that of the input and names one syntax."""
    is_same = syntaxes.ending_of(path) == syntaxes.ending_of(document.path)
    return None if is_same else syntaxes.named_by_ending(path)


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
