"""`catalog-v001.xml`, in which Protégé and ROBOT say which file stands for an import."""

from __future__ import annotations

from pathlib import Path
from urllib.parse import unquote, urlsplit

from owl_aic.documents.source import read_source
from owl_aic.model.iris import resolve

NAME = "catalog-v001.xml"


def local_file(iri: str) -> Path | None:
    """The path that a `file:` IRI names."""
    if not iri.startswith("file:"):
        return None
    path = unquote(urlsplit(iri).path, errors="surrogateescape")
    return Path(path[1:] if path[2:3] == ":" else path)  # /C:/folder


def look_up(catalog: Path, iri: str, seen: frozenset[Path] = frozenset()) -> str | None:
    """Where a catalog, or one that it leads to, says that an IRI is. There need be no such catalog."""
    if catalog in seen or not catalog.is_file():
        return None
    from owl_aic.documents.syntaxes.xml_tree import parse_xml

    rewritten, further = [], []
    for entry in parse_xml(read_source(catalog)).descendants():
        kind, value, base = entry.tag.rpartition(":")[2], entry.attributes.get, entry.scope.base
        if kind in ("uri", "system") and value("name", value("systemId", "")).rstrip("#/") == iri.rstrip("#/"):
            return resolve(value("uri", ""), base)
        if kind == "rewriteURI" and (start := value("uriStartString")) and iri.startswith(start):
            rewritten.append((len(start), resolve(value("rewritePrefix", ""), base) + iri[len(start) :]))
        if kind == "nextCatalog" and (file := local_file(resolve(value("catalog", ""), base))):
            further.append(file)
    if rewritten:
        return max(rewritten)[1]
    return next(filter(None, (look_up(file, iri, seen | {catalog}) for file in further)), None)
