"""Editing and writing OWL/XML."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from owl_aic.documents.axioms.editor import edit_axioms
from owl_aic.documents.axioms.forms import Node
from owl_aic.documents.axioms.from_rdf import from_rdf
from owl_aic.documents.axioms.to_rdf import Ontology, to_rdf
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.owlxml import Reader
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.documents.syntaxes.xml_markup import References, escaped, quoted, spans_of
from owl_aic.documents.syntaxes.xml_tree import Element, Scope
from owl_aic.model.terms import OWL, XSD, Term, Triple, literal_parts

_LEADING = {"Number": "cardinality", "FacetRestriction": "facet", "BuiltInAtom": "IRI"}


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    reader, splices = Reader(source), Splices(source)
    notation = _Notation(source, reader.ontology, reader.root, splices)
    return edit_axioms(reader.ontology, parsed, patch, splices, notation)


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    ontology, blank = from_rdf(triples, annotations), Source("", "", "")
    ontology.prefixes = usable_prefixes(prefixes)
    notation = _Notation(blank, ontology, Element("Ontology", {}, Scope({}, "", "", {}), 0), Splices(blank))
    names = zip(("ontologyIRI", "versionIRI"), ontology.names, strict=False)
    root = f'<Ontology xmlns="{OWL}"' + "".join(f" {role}={quoted(name[1:-1])}" for role, name in names) + ">"
    children = [f'<Prefix name="{prefix}" IRI={quoted(iri)}/>' for prefix, iri in ontology.prefixes.items()]
    children += [notation.spell(axiom, notation.step) for axiom in ontology.axioms]
    body = f"\n{notation.step}".join([root, *children])
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n</Ontology>\n', to_rdf(ontology).triples


class _Notation:
    def __init__(self, source: Source, ontology: Ontology, root: Element, splices: Splices) -> None:
        self._root, self._splices, self._blanks = root, splices, ontology.blanks
        self._prefix = root.tag.removesuffix("Ontology")
        self._references = References(source.text, source.base)
        used = set(re.findall(r"""bbreviatedIRI(?:=["']|>)([\w.-]*):""", source.text))
        self._names = Names({p: iri for p, iri in ontology.prefixes.items() if p in used or not source.text})
        self.step: str = "    "
        self._inline = False
        if source.text and ontology.axioms:
            last = ontology.axioms[-1]
            inner = splices.indent(last.args[-1].start)
            self._inline = inner is None
            self.step = (inner or "").removeprefix(splices.indent(last.start) or "") or self.step

    def append(self, axioms: list[Node]) -> None:
        _, closing, end = spans_of(self._root, self._splices.text)
        lines = "".join(self.step + self.spell(axiom, self.step) + self._splices.newline for axiom in axioms)
        if closing == end:
            self._splices.replace(end - 2, end, f">{self._splices.newline}{lines}</{self._root.tag}>")
        else:
            self._splices.insert(closing, lines)

    def spell(self, node: Node, indent: str) -> str:
        if node.term:
            return self._leaf(node)
        if node.kind == "Import":
            return self._element("Import", "", escaped(node.args[0].term[1:-1]))
        args, attribute = node.args, ""
        if name := _LEADING.get(node.kind) or (args and args[0].kind == "Number" and _LEADING["Number"]):
            attribute, args = f" {name}={quoted(args[0].term.strip('<>'))}", args[1:]
        children = [self.spell(inner, indent + self.step) for inner in (*node.annotations, *args)]
        if self._inline:
            return self._element(node.kind, attribute, "".join(children))
        margin = self._splices.newline + indent
        return self._element(node.kind, attribute, "".join(margin + self.step + child for child in children) + margin)

    def _element(self, kind: str, attributes: str, content: str | None = None) -> str:
        tag = self._prefix + kind
        return f"<{tag}{attributes}/>" if content is None else f"<{tag}{attributes}>{content}</{tag}>"

    def _leaf(self, node: Node) -> str:
        scope = self._root.scope
        if node.kind == "AnonymousIndividual":
            return self._element(node.kind, f" nodeID={quoted(self._blanks.label(node.term))}")
        if node.kind == "Literal":
            text, datatype, language = literal_parts(node.term)
            plain = datatype == XSD + "string" and not scope.language
            attribute = f' xml:lang="{language}"' if language else f" datatypeIRI={self._references(datatype, scope)}"
            return self._element(node.kind, "" if plain else attribute, escaped(text))
        iri = node.term[1:-1]
        short = self._names.prefixed(iri)
        if node.kind == "IRI":
            text = short or self._references.reference(iri, scope)
            return self._element("AbbreviatedIRI" if short else "IRI", "", escaped(text))
        attribute = f" abbreviatedIRI={quoted(short)}" if short else f" IRI={self._references(iri, scope)}"
        return self._element(node.kind, attribute)
