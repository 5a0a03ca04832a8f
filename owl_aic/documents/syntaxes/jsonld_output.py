"""Writing JSON-LD afresh, with each triple in the graph that it was in. `jsonld_editing` edits it in place."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping
from typing import Any

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.jsonld_editing import edit
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch, grouped
from owl_aic.model.errors import WriteError
from owl_aic.model.iris import relative
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import TYPE, XSD, Term, Triple, is_blank, is_literal, literal_parts

__all__ = ["edit", "rewrite", "write", "write_graphs"]


def rewrite(source: Source, parsed: Parsed, patch: Patch, reason: str) -> str:
    """For a change that cannot be made in place, such as one that takes a `@list` apart."""
    if parsed.warnings:
        raise WriteError(
            f"this change cannot be made in place ({reason}), and writing the file afresh would lose the keys that no "
            f"@context defines; define them, or use {spelled('to')}"
        )
    patch.notices.append(
        "this change cannot be made in place, so the JSON-LD is written afresh: "
        "every statement is kept, but not the layout or the @context"
    )
    prefixes = {prefix: iri for prefix, iri in parsed.prefixes.items() if source.relative_iris.reference(iri) == iri}
    writer = _JsonLdWriter(patch.applied_to(parsed.statements).by_graph(), prefixes, source.base)
    return writer.text(escape=not source.unicode).replace("\n", source.newline)


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    return write_graphs({"": triples}, prefixes), triples


def write_graphs(graphs: dict[Term, list[Triple]], prefixes: Mapping[str, str]) -> str:
    return _JsonLdWriter(graphs, prefixes, "").text(escape=False)


class _JsonLdWriter:
    def __init__(self, graphs: dict[Term, list[Triple]], prefixes: Mapping[str, str], base: str) -> None:
        self._graphs, self._base = graphs, base
        # A prefix must end as JSON-LD requires, and must not capture the IRIs of a scheme that has its name.
        terms = {term for triples in graphs.values() for triple in triples for term in triple}
        schemes = {term.rpartition("<")[2].partition(":")[0] for term in terms if term[-1] == ">"}
        usable = usable_prefixes(prefixes).items()
        self._context = {p: iri for p, iri in usable if p and p not in schemes and iri.endswith(("#", "/"))}
        self._names = Names(self._context)
        if any(term.startswith("<#") for term in terms):
            self._context["@vocab"] = ""  # or a property and a type could not be relative

    def text(self, *, escape: bool) -> str:
        nodes = self._nodes(self._graphs[""])
        nodes += [{"@id": self._id(name), "@graph": self._nodes(ts)} for name, ts in self._graphs.items() if name]
        return json.dumps({"@context": self._context, "@graph": nodes}, indent=2, ensure_ascii=escape) + "\n"

    def _name(self, iri: str) -> str:
        return self._names.prefixed(iri) or iri

    def _id(self, term: Term) -> str:
        if is_blank(term):
            return term
        return self._names.prefixed(term[1:-1]) or (relative(term[1:-1], self._base) if self._base else term[1:-1])

    def _nodes(self, triples: list[Triple]) -> list[dict[str, Any]]:
        nodes = []
        for subject, about in grouped(dict.fromkeys(triples)).items():
            values: dict[str, list[Any]] = {"@id": [self._id(subject)]}
            for _, predicate, value in sorted(about, key=lambda triple: triple[1] != TYPE):
                if predicate == TYPE and not is_literal(value):
                    values.setdefault("@type", []).append(self._id(value))
                else:
                    values.setdefault(self._name(predicate[1:-1]), []).append(self._value(value))
            nodes.append({key: items[0] if len(items) == 1 else items for key, items in values.items()})
        return nodes

    def _value(self, term: Term) -> str | dict[str, str]:
        if not is_literal(term):
            return {"@id": self._id(term)}
        text, datatype, language = literal_parts(term)
        if language:
            return {"@value": text, "@language": language}
        return text if datatype == XSD + "string" else {"@value": text, "@type": self._name(datatype)}
