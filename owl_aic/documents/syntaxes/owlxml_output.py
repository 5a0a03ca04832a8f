"""Editing and writing OWL/XML."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axiom_editing import AxiomEditor
from owl_aic.documents.syntaxes.axioms import Abridged, Mention, expected_triples
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.owlxml import OwlXmlReader, ParsedOwlXml
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.xml_markup import References, escaped, quoted, spans_of
from owl_aic.documents.syntaxes.xml_tree import Element, Scope
from owl_aic.model.terms import OWL, XSD, Term, Triple, is_blank, is_literal, literal_parts
from owl_aic.owl.from_rdf import from_rdf
from owl_aic.owl.tree import BLANK, IRI, VALUE, VARIABLE, Axiom, Expression, Node, arguments
from owl_aic.owl.vocabulary import DECLARATIONS

_LEADING = {"Facet": "facet", "BuiltInAtom": "IRI"}  # the attribute that holds a first argument
_FIRST_CHILD = re.compile(r"<[^>]*>\s*")
_STEP = "    "


def edit(source: Source, parsed: Parsed, patch: Patch) -> Abridged:
    return _OwlXmlEditor(source, parsed, patch).edit()


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    document, declared = from_rdf(triples, annotations), usable_prefixes(prefixes)
    root = Element("Ontology", {}, Scope({}, "", "", {}), 0)
    markup = _OwlMarkup(Source("", "", ""), root, Names(declared), Blanks(""))
    names = zip(("ontologyIRI", "versionIRI"), document.names, strict=False)
    opening = f'<Ontology xmlns="{OWL}"' + "".join(f" {role}={quoted(name[1:-1])}" for role, name in names) + ">"
    children = [f'<Prefix name="{prefix}" IRI={quoted(iri)}/>' for prefix, iri in declared.items()]
    children += [markup.axiom(axiom, _STEP) for axiom in document.axioms]
    body = f"\n{_STEP}".join([opening, *children])
    text = f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n</Ontology>\n'
    return text, expected_triples(document, text)


class _OwlXmlEditor(AxiomEditor):
    def __init__(self, source: Source, parsed: Parsed, patch: Patch) -> None:
        super().__init__(source, parsed, patch)
        assert isinstance(parsed, ParsedOwlXml)
        assert parsed.root
        self._root = parsed.root
        used = set(re.findall(r"""bbreviatedIRI(?:=["']|>)([\w.-]*):""", source.text))
        names = Names({prefix: namespace for prefix, namespace in parsed.prefixes.items() if prefix in used})
        self._markup = _OwlMarkup(source, self._root, names, parsed.blanks)
        # New axioms are laid out like the last one.
        opening = _FIRST_CHILD.match(source.text, self._axioms[-1].start) if self._axioms else None
        if opening:
            outer, inner = self._splices.indent(opening.start()), self._splices.indent(opening.end())
            self._markup.step = None if inner is None else inner.removeprefix(outer or "") or _STEP

    def _spell(self, axiom: Axiom, indent: str) -> str:
        return self._markup.axiom(axiom, indent)

    def _spell_name(self, kind: str, term: Term) -> str:
        return self._markup.leaf(kind, term)

    def _find_mentions(self) -> list[Mention]:
        return sorted(OwlXmlReader(self._source).mentions)

    def _append(self, axioms: list[Axiom]) -> None:
        _, closing, end = spans_of(self._root, self._splices.text)
        lines = "".join(_STEP + self._spell(axiom, _STEP) + self._splices.newline for axiom in axioms)
        if closing == end:
            self._splices.replace(end - 2, end, f">{self._splices.newline}{lines}</{self._root.tag}>")
        else:
            self._splices.insert(closing, lines)


class _OwlMarkup:
    """`step` is how much further a child is indented, or None to keep an axiom on one line."""

    def __init__(self, source: Source, root: Element, names: Names, blanks: Blanks) -> None:
        self._scope, self._names, self._blanks, self._newline = root.scope, names, blanks, source.newline
        self._prefix = root.tag.removesuffix("Ontology")
        self._references = References(source.text, source.base)
        self.step: str | None = _STEP

    def axiom(self, axiom: Axiom, indent: str) -> str:
        if axiom.node.kind == "Import":
            return self._element("Import", "", escaped(axiom.node.args[0][1:-1]))
        inner = indent + (self.step or "")
        return self._node(axiom.node, indent, [self.axiom(annotation, inner) for annotation in axiom.annotations])

    def _node(self, node: Node, indent: str, annotations: list[str]) -> str:
        if node.kind in DECLARATIONS or node.kind == VARIABLE:
            return self.leaf(node.kind, node.args[0])
        args, attribute = list(_flattened(node)), ""
        if name := "cardinality" if node.kind.endswith("Cardinality") else _LEADING.get(node.kind):
            del args[0]
            attribute = f" {name}={quoted(node.args[0].strip('<>'))}"
        inner = indent + (self.step or "")
        children = [self.leaf(kind, arg) if isinstance(arg, str) else self._node(arg, inner, []) for kind, arg in args]
        margin = "" if self.step is None else self._newline + indent
        content = "".join(margin + (self.step or "") + child for child in annotations + children) + margin
        return self._element("FacetRestriction" if node.kind == "Facet" else node.kind, attribute, content)

    def _element(self, kind: str, attributes: str, content: str | None = None) -> str:
        tag = self._prefix + kind
        return f"<{tag}{attributes}/>" if content is None else f"<{tag}{attributes}>{content}</{tag}>"

    def leaf(self, kind: str, term: Term) -> str:
        scope = self._scope
        if is_blank(term):
            return self._element(BLANK, f" nodeID={quoted(self._blanks.label(term))}")
        if is_literal(term):
            text, datatype, language = literal_parts(term)
            plain = datatype == XSD + "string" and not scope.language
            attribute = f' xml:lang="{language}"' if language else f" datatypeIRI={self._references(datatype, scope)}"
            return self._element(VALUE, "" if plain else attribute, escaped(text))
        iri = term[1:-1]
        short = self._names.prefixed(iri)
        if kind == IRI:
            text = short or self._references.reference(iri, scope)
            return self._element("AbbreviatedIRI" if short else IRI, "", escaped(text))
        attribute = f" abbreviatedIRI={quoted(short)}" if short else f" IRI={self._references(iri, scope)}"
        return self._element(kind, attribute)


def _flattened(node: Node) -> Iterator[tuple[str, Expression]]:
    """The arguments, but with the properties of a key in no brackets."""
    for kind, argument in arguments(node):
        if isinstance(argument, Node) and argument.kind.endswith("Keys"):
            yield from arguments(argument)
        else:
            yield kind, argument
