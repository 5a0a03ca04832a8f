"""Editing and writing OWL's functional-style syntax."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from owl_aic.documents.axioms.editor import edit_axioms
from owl_aic.documents.axioms.forms import Node
from owl_aic.documents.axioms.from_rdf import from_rdf
from owl_aic.documents.axioms.to_rdf import to_rdf
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.functional import Reader
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.documents.syntaxes.tokens import spelled
from owl_aic.model.terms import Term, Triple


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    reader, splices = Reader(source), Splices(source)
    ontology = reader.ontology()
    # Some tools declare prefixes and then use only the standard ones.
    used = set(re.findall(r"[(\s^]([\w.-]*):[^\s=/]", source.text)) if ontology.axioms else ontology.prefixes.keys()
    prefixes = {p: iri for p, iri in ontology.prefixes.items() if p in used or p in ("owl", "rdf", "rdfs", "xsd")}
    names = Names(prefixes, source.base, parsed.blanks, ascii_only=not source.unicode)
    return edit_axioms(ontology, parsed, patch, splices, _Notation(names, splices, reader.closing))


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    ontology, declared = from_rdf(triples, annotations), usable_prefixes(prefixes)
    names = Names(declared)
    lines = [f"Prefix({prefix}:=<{namespace}>)" for prefix, namespace in declared.items()]
    lines += ["", f"Ontology({' '.join(ontology.names)}", *(_spell(axiom, names) for axiom in ontology.axioms), ")\n"]
    return "\n".join(lines), to_rdf(ontology).triples


class _Notation:
    def __init__(self, names: Names, splices: Splices, closing: int) -> None:
        self._names, self._splices, self._closing = names, splices, closing

    def spell(self, node: Node, indent: str) -> str:
        return _spell(node, self._names)

    def append(self, axioms: list[Node]) -> None:
        lines = [""] * (self._splices.margin(self._closing) is None) + [self.spell(axiom, "") for axiom in axioms]
        self._splices.insert(self._closing, self._splices.newline.join([*lines, ""]))


def _spell(node: Node, names: Names) -> str:
    if node.term:
        text = node.term if node.kind == "Number" else spelled(node.term, names)
        return f"Variable({text})" if node.kind == "Variable" else text
    args = [_spell(argument, names) for argument in node.args]
    if node.kind == "FacetRestriction":
        return " ".join(args)
    if node.kind == "Declaration":
        args = [f"{node.args[0].kind}({args[0]})"]
    elif node.kind == "HasKey":
        split = len(args) - sum(key.kind == "DataProperty" for key in node.args)
        args = [args[0], f"({' '.join(args[1:split])})", f"({' '.join(args[split:])})"]
    return f"{node.kind}({' '.join([*(_spell(annotation, names) for annotation in node.annotations), *args])})"
