"""Relative IRIs. `urllib.parse.urljoin` will not do: it drops an empty fragment, and ignores a `urn:` base."""

from __future__ import annotations

import posixpath
import re
from typing import NamedTuple

from owl_aic.model.terms import SCHEME

ABSOLUTE = re.compile(SCHEME)
_LOCAL_TERM = re.compile(r'<(file:[^<>"\n]*)>')
_PARTS = re.compile(rf"({SCHEME})?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.DOTALL)


def resolve(reference: str, base: str) -> str:
    """Resolve a reference as RFC 3986 says. An absolute one is left as it is."""
    if ABSOLUTE.match(reference):
        return reference
    if not reference or reference[0] == "#":
        return base.partition("#")[0] + reference
    _, authority, path, query, fragment = _parts(reference)
    scheme, base_authority, base_path, _, _ = _parts(base)
    if not authority:
        authority = base_authority
        if not path:
            path = base_path
        elif path[0] != "/":
            path = (base_path[: base_path.rfind("/") + 1] or ("/" if authority else "")) + path
    return scheme + authority + _without_dots(path) + query + fragment


def relative(iri: str, base: str) -> str:
    """A reference that resolves to the IRI: relative if it is in the base's document, or both are files."""
    document, sign, fragment = iri.partition("#")
    if document == base.partition("#")[0]:
        return sign + fragment
    if iri.startswith("file:///") and base.startswith("file:///"):
        reference = posixpath.relpath(document[7:], posixpath.dirname(base[7:])) + sign + fragment
        if resolve(reference, base) == iri:
            return reference
    return iri


class RelativeIris(NamedTuple):
    """The IRIs that are paths of this machine only because a file has no base, so that they can be relative again.

    They are the `file:` IRIs outside the folders that the files themselves spell out. With no `base`, there are none.
    """

    base: str = ""
    spelled_out: tuple[str, ...] = ()

    def reference(self, iri: str) -> str:
        is_local = self.base and iri.startswith("file:") and not iri.startswith(self.spelled_out)
        return relative(iri, self.base) if is_local else iri

    def in_text(self, text: str) -> str:
        """A term, or a text with terms in it."""
        return _LOCAL_TERM.sub(lambda found: f"<{self.reference(found[1])}>", text) if self.base else text


NO_RELATIVE_IRIS = RelativeIris()


def _parts(reference: str) -> tuple[str, ...]:
    found = _PARTS.match(reference)
    assert found  # every group is optional
    return found.groups("")


def _without_dots(path: str) -> str:
    segments = path.split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == "..":
            if kept and kept != [""]:
                kept.pop()
        elif segment != ".":
            kept.append(segment)
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)
