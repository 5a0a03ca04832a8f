"""`catalog-v001.xml`, in which Protégé and ROBOT say which file stands for an import."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from owl_aic.documents.source import read_source
from owl_aic.model.iris import resolve

NAME = "catalog-v001.xml"
_FOLDER_GROUP = re.compile(r"Folder Repository, directory=(?P<folder>.*?), recursive=(?P<recursive>true|false)")


def local_file(iri: str) -> Path | None:
    """The path that a `file:` IRI names. One with a host is a network path, as Windows has them."""
    if not iri.startswith("file:"):
        return None
    parts = urlsplit(iri)
    path = unquote(parts.path, errors="surrogateescape")
    if re.fullmatch("[A-Za-z]:", parts.netloc):  # file://C:/folder
        return Path(parts.netloc + path)
    if parts.netloc.lower() not in ("", "localhost"):
        return Path(f"//{unquote(parts.netloc)}{path}")
    return Path(path[1:] if path[2:3] == ":" else path)  # /C:/folder


def folders_in(catalog: Path) -> list[Path]:
    """The folders in which a catalog of Protégé's says to look for a file that declares an import."""
    if not catalog.is_file():
        return []
    from owl_aic.documents.syntaxes.xml_tree import parse_xml

    folders = []
    for entry in parse_xml(read_source(catalog)).descendants():
        if group := _FOLDER_GROUP.match(entry.attributes.get("id", "")):
            top = local_file(group["folder"]) or catalog.parent / unquote(group["folder"])
            folders.append(top)
            if group["recursive"] == "true":
                folders += _folders_under(top)
    return folders


def _folders_under(top: Path) -> Iterator[Path]:
    for folder, inner, _ in os.walk(top):
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        yield from (Path(folder, name) for name in inner)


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
