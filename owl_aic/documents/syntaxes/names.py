"""Writing terms as a file does: with its prefixes, and relative to its base."""

from __future__ import annotations

import re
from collections.abc import Mapping

from owl_aic.documents.syntaxes.parsed import Blanks, spelled_out
from owl_aic.model.iris import relative
from owl_aic.model.terms import NOT_IN_IRI, PREFIXES, XSD, Term, is_blank, is_literal

LETTER = r"A-Za-z_\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u3001-\uD7FF"
XML_NAME = rf"[{LETTER}][{LETTER}0-9.-]*"
_LOCAL = re.compile(rf"[{LETTER}0-9][{LETTER}0-9.-]*(?<!\.)")
_PREFIX = re.compile(rf"(?:(?!_){XML_NAME}(?<!\.))?")
_BARE = re.compile(
    rf'"([+-]?[0-9]+)"\^\^<{XSD}integer>|"([+-]?[0-9]*\.[0-9]+)"\^\^<{XSD}decimal>|"(true|false)"\^\^<{XSD}boolean>'
)


def bare(term: Term) -> str | None:
    """A number or a boolean as Turtle writes it without quotes, if that spells the same literal."""
    found = _BARE.fullmatch(term)
    return found[found.lastindex or 0] if found else None


def usable_prefixes(prefixes: Mapping[str, str]) -> dict[str, str]:
    """For a new file: the standard prefixes, and those of these that every syntax can declare."""
    standard = {prefix: PREFIXES[prefix] for prefix in ("owl", "rdf", "rdfs", "xsd")}
    return standard | {
        prefix: namespace
        for prefix, namespace in prefixes.items()
        if _PREFIX.fullmatch(prefix) and not prefix.lower().startswith("xml") and prefix not in standard
        if ":" in namespace and namespace.count("#") < 2 and not NOT_IN_IRI.search(namespace)
    }


class Names:
    """Spells terms in the way that Turtle and OWL's text syntaxes have in common."""

    def __init__(
        self,
        prefixes: Mapping[str, str],
        base: str | None = None,
        blanks: Blanks | None = None,
        *,
        ascii_only: bool = False,
    ) -> None:
        usable = [(prefix, namespace) for prefix, namespace in prefixes.items() if _PREFIX.fullmatch(prefix)]
        self._prefixes = sorted(usable, key=lambda item: (-len(item[1]), len(item[0])))
        self._base, self._blanks, self._ascii_only = base, blanks, ascii_only
        self._spelled: dict[Term, str] = {}

    def prefixed(self, iri: str) -> str | None:
        for prefix, namespace in self._prefixes:
            if iri.startswith(namespace) and _LOCAL.fullmatch(iri, len(namespace)):
                name = f"{prefix}:{iri[len(namespace) :]}"
                if name.isascii() or not self._ascii_only:  # a prefixed name cannot hold an escape
                    return name
        return None

    def reference(self, iri: str) -> str:
        return relative(iri, self._base) if self._base else iri

    def label(self, node: Term) -> str:
        return self._blanks.label(node) if self._blanks else node[2:]

    def __call__(self, term: Term) -> str:
        if term not in self._spelled:
            self._spelled[term] = self._spell(term)
        return self._spelled[term]

    def _spell(self, term: Term) -> str:
        if self._blanks and term in self._blanks.quoted:
            return spelled_out(term, self._blanks.quoted, self)
        if is_blank(term):
            return "_:" + self.label(term).removeprefix("_:")
        if is_literal(term):
            quoted, _, datatype = term.rpartition('"^^') if term[-1] == ">" else ("", "", "")
            return f'{quoted}"^^{self(datatype)}' if datatype else term
        return self.prefixed(term[1:-1]) or f"<{self.reference(term[1:-1])}>"
