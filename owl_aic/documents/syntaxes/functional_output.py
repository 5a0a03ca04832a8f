"""Editing and writing OWL's functional-style syntax."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import partial

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axiom_editing import AxiomEditor
from owl_aic.documents.syntaxes.axioms import Abridged, Mention, expected_triples
from owl_aic.documents.syntaxes.functional import FunctionalReader
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.tokens import spelled
from owl_aic.model.terms import PREFIXES, Term, Triple
from owl_aic.owl.from_rdf import from_rdf
from owl_aic.owl.functional import functional
from owl_aic.owl.tree import Axiom


def edit(source: Source, parsed: Parsed, patch: Patch) -> Abridged:
    return _FunctionalEditor(source, parsed, patch).edit()


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    document, declared = from_rdf(triples, annotations), usable_prefixes(prefixes)
    spell = partial(spelled, names=Names(declared))
    lines = [f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in declared.items()]
    lines += ["", f"Ontology({' '.join(document.names)}", *(functional(axiom, spell) for axiom in document.axioms)]
    text = "\n".join([*lines, ")\n"])
    return text, expected_triples(document, text)


class _FunctionalEditor(AxiomEditor):
    def __init__(self, source: Source, parsed: Parsed, patch: Patch) -> None:
        super().__init__(source, parsed, patch)
        # Some tools declare prefixes and then use only the standard ones.
        prefixes = {
            prefix: namespace
            for prefix, namespace in parsed.prefixes.items()
            if prefix in PREFIXES
            or not self._axioms
            or re.search(rf"{re.escape(prefix)}:(?<=[(\s^]{re.escape(prefix)}:)[^\s=/]", source.text)
        }
        self._term = partial(spelled, names=Names(prefixes, source.base, parsed.blanks, ascii_only=not source.unicode))

    def _spell(self, axiom: Axiom, indent: str) -> str:
        return functional(axiom, self._term)

    def _spell_name(self, kind: str, term: Term) -> str:
        return self._term(term)

    def _find_mentions(self) -> list[Mention]:
        reader = FunctionalReader(self._source, recording=True)
        reader.document()
        return reader.mentions

    def _append(self, axioms: list[Axiom]) -> None:
        closing, newline = self._parsed.document.end, self._splices.newline
        lines = "".join(self._spell(axiom, "") + newline for axiom in axioms)
        self._splices.insert(closing, newline + lines if self._splices.margin(closing) is None else lines)
