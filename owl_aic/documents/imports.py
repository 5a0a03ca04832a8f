"""A file with its schema files and everything that they import."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

from owl_aic.documents import catalog, network
from owl_aic.documents.document import Document, parse, read
from owl_aic.documents.source import PathLike, read_source
from owl_aic.model.errors import NOWHERE, InputError, Location
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import OWL, RDF, RDFS, SWRL, TYPE, XSD, Term, Triple, is_blank, is_iri
from owl_aic.owl.vocabulary import IMPORTS, ONTOLOGY, VERSION_IRI

_SUFFIXES = (
    ".owl",
    ".ttl",
    ".rdf",
    ".xml",
    ".nt",
    ".n3",
    ".trig",
    ".nq",
    ".owx",
    ".ofn",
    ".omn",
    ".obo",
    ".jsonld",
    ".json",
)
_BUILT_IN = frozenset(name.rstrip("#") for name in (OWL, RDF, RDFS, XSD, SWRL, SWRL.replace("swrl#", "swrlb")))


@dataclass(frozen=True)
class Sources:
    """`own` are read as one ontology, and `others` are read-only. `warnings` has those of every document too."""

    own: list[Document]
    others: list[Document]
    warnings: list[str]

    @property
    def main(self) -> Document:
        return self.own[0]


def load(
    *paths: PathLike,
    schema: Iterable[PathLike] = (),
    ignore_imports: bool = False,
    allow_network: bool = False,
    encoding: str | None = None,
) -> Sources:
    """Read the files of one ontology, and what they import. No two documents share the label of a blank node."""
    own: dict[str, Document] = {}
    blanks: set[Term] = set()
    for path in dict.fromkeys(paths):
        document = read(path, encoding=encoding, allow_network=allow_network).apart_from(blanks)
        if own.setdefault(_identity(document), document) is document:
            blanks |= document.blank_nodes
    first = next(iter(own.values()))
    closure = _Closure(_folder(first), blanks, ignore_imports, allow_network, encoding)
    for document in own.values():
        closure.note(document.triples, document)
    closure.complete(schema)
    return Sources(list(own.values()), closure.documents, closure.warnings)


def load_beside(
    triples: Collection[Triple],
    *,
    schema: Iterable[PathLike] = (),
    folder: PathLike | None = None,
    ignore_imports: bool = False,
    allow_network: bool = False,
    encoding: str | None = None,
) -> tuple[list[Document], list[str]]:
    """The read-only documents of a graph in memory, and the warnings. Imports are also looked for in `folder`."""
    blanks = {term for triple in triples for term in triple[::2] if is_blank(term)}
    closure = _Closure(None if folder is None else Path(folder), blanks, ignore_imports, allow_network, encoding)
    closure.note(triples, None)
    closure.complete(schema)
    return closure.documents, closure.warnings


class _Closure:
    def __init__(
        self, folder: Path | None, blanks: set[Term], ignore_imports: bool, allow_network: bool, encoding: str | None
    ) -> None:
        self.documents: list[Document] = []
        self.warnings: list[str] = []
        self._folder, self._blanks = folder, blanks
        self._ignore_imports, self._allow_network, self._encoding = ignore_imports, allow_network, encoding
        self._known = set(_BUILT_IN)  # the IRIs that need no file, or have one
        self._files: set[str] = set()
        self._wanted: list[tuple[Triple, Document | None]] = []
        self._schema: list[Document] = []
        self._dead_entries: dict[str, str] = {}  # by import, what to say of a catalog's entry that leads nowhere

    def note(self, triples: Collection[Triple], document: Document | None) -> None:
        header = _header(triples)
        self._known |= _names(header)
        self._wanted += [(triple, document) for triple in header if triple[1] == IMPORTS and is_iri(triple[2])]
        if document:
            self._files.add(_identity(document))
            self.warnings += document.warnings

    def complete(self, schema: Iterable[PathLike]) -> None:
        self._schema = [self._read(path) for path in schema]
        for document in self._schema:
            self._add(document)
        missing = []
        for triple, importer in self._wanted:  # grows as documents are added
            iri = triple[2][1:-1]
            if _plain(iri) not in self._known:
                if found := self._find(iri, importer):
                    self._known.add(_plain(iri))
                    self._add(found)
                else:
                    missing.append((triple, importer))
        for triple, importer in missing:
            if _plain(triple[2][1:-1]) not in self._known:  # unless a later import turned out to be this one
                self._report(triple, importer)

    def _report(self, triple: Triple, importer: Document | None) -> None:
        self._known.add(_plain(triple[2][1:-1]))
        if self._ignore_imports:
            option = spelled("ignore_imports", True)
            self.warnings.append(f"the import {triple[2]} is ignored ({option}), so its axioms do not count")
            return
        place = Location(importer.source.name, importer.lines([triple]).get(triple)) if importer else NOWHERE
        if entry := self._dead_entries.get(triple[2][1:-1]):
            raise InputError(f"cannot find the import {triple[2]}: {entry}", place)
        download = f"{spelled('allow_network', True)} to download it, " if network.is_web(triple[2][1:]) else ""
        raise InputError(
            f"cannot find the import {triple[2]}. Give its file with {spelled('schema')}, put it beside this one, "
            f"or list it in {catalog.NAME}; or pass {download}"
            f"{spelled('ignore_imports', True)} to go on without it",
            place,
        )

    def _add(self, document: Document) -> None:
        if _identity(document) not in self._files:
            document = document.apart_from(self._blanks)
            self._blanks |= document.blank_nodes
            self.documents.append(document)
            self.note(document.triples, document)

    def _read(self, path: PathLike) -> Document:
        if not os.path.isfile(path):
            return read(path, encoding=self._encoding, allow_network=self._allow_network)
        status = os.stat(path)
        stamp = status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        return _read_once(os.fspath(path), (os.path.abspath(path), stamp), self._encoding, self._allow_network)

    def _find(self, iri: str, importer: Document | None) -> Document | None:
        for document in self._schema:
            if _stem(document.path.name) == _stem(_last_segment(iri)) and document is not importer:
                return self._by_name_alone(document, iri)
        if self._ignore_imports:
            return None
        # A downloaded document has no folder, and may not name files on this machine.
        downloaded = importer is not None and network.is_web(importer.source.name)
        homes = (self._folder, importer and _folder(importer), *map(_folder, self._schema))
        folders = list(dict.fromkeys(folder for folder in homes if folder))
        catalogs = [folder / catalog.NAME for folder in folders]
        listed = self._listed(iri, catalogs)
        file = catalog.local_file(listed or ("" if downloaded else iri))
        if file and os.path.isfile(file):
            return self._read(file)
        if found := self._beside(iri, folders, importer.path.suffix if importer else ""):
            return found
        further = [folder for file in catalogs for folder in catalog.folders_in(file) if folder not in folders]
        if found := self._beside(iri, further, importer.path.suffix if importer else ""):
            return found
        if self._allow_network and network.is_web(listed or iri):
            return parse(network.fetch(listed or iri))
        return None

    def _listed(self, iri: str, catalogs: list[Path]) -> str | None:
        """Where the first catalog that has this import says that it is."""
        for file in catalogs:
            if listed := catalog.look_up(file, iri):
                if (target := catalog.local_file(listed)) and not target.is_file():
                    self._dead_entries[iri] = f"{file} says that it is {target}, and there is no such file"
                return listed
        return None

    def _beside(self, iri: str, folders: list[Path], suffix: str) -> Document | None:
        """A file that says it is this ontology, or else one that is named after it."""
        name = _last_segment(iri)
        files = [file for file in _ontology_files(folders, name) if os.path.realpath(file) not in self._files]
        # Where one ontology is there in several syntaxes, the importer's own comes first.
        files.sort(key=lambda file: (_stem(file.name) != _stem(name), file.suffix != suffix, file.name != name))
        namesake: Path | None = None
        for file in files:
            is_namesake = _stem(file.name) == _stem(name)
            namesake = namesake or (file if is_namesake else None)
            try:
                if is_namesake or _plain(iri).rpartition("/")[2] in read_source(file, self._encoding).text:
                    document = self._read(file)
                    if _plain(iri) in _names(_header(document.triples)):
                        return document
            except InputError:  # a broken neighbour matters only if it turns out to be the one
                continue
        return self._by_name_alone(self._read(namesake), iri) if namesake else None

    def _by_name_alone(self, document: Document, iri: str) -> Document:
        self.warnings.append(
            f"{document.source.name} is taken for the import <{iri}> by its file name: it does not declare that IRI"
        )
        return document


@lru_cache(maxsize=64)
def _read_once(name: str, version: object, encoding: str | None, allow_network: bool) -> Document:
    """Many inputs share their schema. `version` is there to tell the cache when a file has changed."""
    return parse(replace(read_source(name, encoding), allow_network=allow_network))


def _header(triples: Collection[Triple]) -> list[Triple]:
    predicates = {IMPORTS, VERSION_IRI}
    return sorted(t for t in triples if t[1] in predicates or (t[2] == ONTOLOGY and t[1] == TYPE))


def _names(header: list[Triple]) -> set[str]:
    """The IRIs that a document goes by. Old files also type what they import as an ontology."""
    imported = {o for s, p, o in header if p == IMPORTS} - {s for s, p, _ in header if p == IMPORTS}
    names = {o if p == VERSION_IRI else s for s, p, o in header} - imported
    return {_plain(name[1:-1]) for name in names if is_iri(name)}


def _plain(iri: str) -> str:
    return iri.rstrip("#/")


def _last_segment(iri: str) -> str:
    return unquote(_plain(iri).replace(":", "/").rpartition("/")[2])


def _stem(name: str) -> str:
    name = name.lower().removesuffix(".gz")
    return name.rpartition(".")[0] if name.endswith(_SUFFIXES) else name


def _folder(document: Document) -> Path | None:
    return document.path.parent if document.source.file else None


def _identity(document: Document) -> str:
    return os.path.realpath(document.source.file) if document.source.file else document.source.name


def _ontology_files(folders: list[Path], name: str) -> Iterator[Path]:
    for folder in folders:
        for file in sorted(folder.glob("*")):
            if (file.name == name or file.name.lower().removesuffix(".gz").endswith(_SUFFIXES)) and file.is_file():
                yield file
