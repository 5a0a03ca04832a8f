"""Reading OWL/XML.

Nearly all of a large file is plain facts, of four elements each, and building those elements would take most of the
time. So runs of such facts are first found by a pattern, and the XML parser gets a short stand-in for each run. If
every stand-in turns up as a child of the root, the runs were real, and not in a comment, say. If not, or if anything
is wrong, the text is read again as it is.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple
from xml.sax.saxutils import unescape

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import Mention, ParsedAxioms, mapped
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed, checked_iri, checked_language
from owl_aic.documents.syntaxes.tokens import typed_literal
from owl_aic.documents.syntaxes.xml_tree import Element, parse_xml
from owl_aic.model.errors import InputError
from owl_aic.model.iris import ABSOLUTE, resolve
from owl_aic.model.terms import PREFIXES, RDF, Term, literal
from owl_aic.owl import tree
from owl_aic.owl.tree import BLANK, IRI, NUMBER, VALUE, VARIABLE, Axiom, AxiomDocument, Expression, Node
from owl_aic.owl.vocabulary import DATA, DECLARATIONS

_TEXT = r"[^<>&\r\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_NAME = r'[^<>&"\x00-\x20\ufffe\uffff]++'
_SPACE = r"[ \t\r\n]*+"


def _entity(kind: str) -> str:
    return rf'{_SPACE}<{kind} ((?:abbreviatedIRI|IRI)="{_NAME}") ?/>'


_INDIVIDUAL = _entity("NamedIndividual")
_LITERAL = rf'{_SPACE}<Literal((?: (?:datatypeIRI|xml:lang)="{_NAME}")?>(?:{_TEXT}++|&(?:lt|gt|amp);)*+)</Literal>'
_PLAIN = {
    "ClassAssertion": _entity("Class") + _INDIVIDUAL,
    "ObjectPropertyAssertion": _entity("ObjectProperty") + _INDIVIDUAL + _INDIVIDUAL,
    "DataPropertyAssertion": _entity("DataProperty") + _INDIVIDUAL + _LITERAL,
    "Declaration": _INDIVIDUAL,
}
_FACT = re.compile("|".join(f"<({kind})>{inner}{_SPACE}</{kind}>" for kind, inner in _PLAIN.items()))
_STAND_IN = "plain-facts"


class _Operand(NamedTuple):
    form: str
    expression: Expression
    start: int


@dataclass
class ParsedOwlXml(ParsedAxioms):
    root: Element | None = None


def parse(source: Source) -> Parsed:
    reader = None
    with suppress(InputError):
        reader = _skimmed(source)
    reader = reader or OwlXmlReader(source)
    return ParsedOwlXml(**vars(mapped(reader.document, reader.blanks, reader.prefixes)), root=reader.root)


def _skimmed(source: Source) -> OwlXmlReader | None:
    text = source.text
    if "<!ATTLIST" in text or _STAND_IN in text:  # the first can give any element attributes that it does not show
        return None
    runs: list[list[re.Match[str]]] = []
    end = 0
    for found in _FACT.finditer(text):
        if not runs or text[end : found.start()].strip(" \t\r\n"):
            runs.append([])
        runs[-1].append(found)
        end = found.end()
    pieces: list[str] = []
    position = 0
    for run in runs:
        # Padded, so that every offset stays true.
        pieces += text[position : run[0].start()], f"<{_STAND_IN}/>".ljust(run[-1].end() - run[0].start())
        position = run[-1].end()
    waiting = {run[0].start(): run for run in runs}
    reader = OwlXmlReader(source.with_text("".join([*pieces, text[position:]])), waiting, Blanks(text))
    return None if waiting else reader


class OwlXmlReader:
    """Takes each run of `plain` facts out as it meets its stand-in. `mentions` has the names outside them."""

    def __init__(
        self, source: Source, plain: dict[int, list[re.Match[str]]] | None = None, blanks: Blanks | None = None
    ) -> None:
        self._source, self._plain = source, plain or {}
        self._terms: dict[Term, Term] = {}
        self._tokens: dict[str, Term] = {}
        self.document, self.blanks = AxiomDocument(), blanks or Blanks(source.text)
        self.prefixes: dict[str, str] = {}
        self.mentions: list[Mention] = []
        self.root = root = parse_xml(source, self._visit, tree.MAX_DEPTH)
        if root.text.strip():
            raise source.error("there is text between the axioms", source.text.find(root.text.split()[0], root.start))
        names = [root.attributes[name] for name in ("ontologyIRI", "versionIRI") if name in root.attributes]
        self.document.names, self.document.start = [self._iri(name, root) for name in names], root.start

    def _visit(self, root: Element, element: Element) -> bool:
        if element.start in self._plain:
            self._plain_facts(element)
        elif _kind(element) == "Prefix":
            namespace = self._iri(self._attribute(element, "IRI"), element)
            self.prefixes[self._attribute(element, "name").removesuffix(":")] = namespace[1:-1]
            self._tokens.clear()
        else:
            self.document.axioms.append(self._axiom(element))
        return False

    def _plain_facts(self, stand_in: Element) -> None:
        known, axioms = self._tokens.get, self.document.axioms
        for found in self._plain.pop(stand_in.start):
            kind, *tokens = filter(None, found.groups())
            terms = [known(token) or self._plain_term(token, stand_in) for token in tokens]
            node = Node(kind, Node("NamedIndividual", *terms)) if kind == "Declaration" else Node(kind, *terms)
            axioms.append(Axiom(node, (), *found.span()))

    def _plain_term(self, token: str, stand_in: Element) -> Term:
        """A token is the attribute of an entity, or what follows `<Literal`."""
        if token[0] == ">" and "&" not in token and not stand_in.scope.language:
            return literal(token[1:])
        attribute, is_literal, text = token.partition(">")
        name, _, value = attribute.strip().partition("=")
        if not is_literal:
            term = (self._iri if name == "IRI" else self._abbreviated)(value[1:-1], stand_in)
            self._tokens[token] = term
            return term
        language = checked_language(value[1:-1], self._source, 0) if name == "xml:lang" else stand_in.scope.language
        return self._literal(unescape(text), value[1:-1] if name == "datatypeIRI" else None, language, stand_in)

    def _attribute(self, element: Element, name: str) -> str:
        if name not in element.attributes:
            raise self._source.error(f"<{element.tag}> lacks the attribute {name}", element.start)
        return element.attributes[name]

    def _iri(self, reference: str, element: Element) -> Term:
        known = element.scope.references
        if reference not in known:
            base, text = element.scope.base, reference.strip()
            # The OWL API cuts the base off an IRI wherever it ends, and means the two to be joined again.
            after_hash = base.endswith("#") and not ABSOLUTE.match(text) and not text.startswith("#")
            joined = after_hash or (text.startswith("/") and base != self._source.base and not base.endswith("/"))
            known[reference] = self._shared(base + text if joined else resolve(text, base), element)
        return known[reference]

    def _shared(self, iri: str, element: Element) -> Term:
        term = checked_iri(iri, self._source, element.start)
        return self._terms.setdefault(term, term)

    def _abbreviated(self, name: str, element: Element) -> Term:
        prefix, local = name.split(":", 1) if ":" in name else ("", name)
        namespace = self.prefixes.get(prefix, PREFIXES.get(prefix))
        if namespace is None:
            raise self._source.error(f"the prefix '{prefix}:' of {name} is not declared", element.start)
        return self._shared(namespace + local, element)

    def _named(self, element: Element) -> Term:
        if "abbreviatedIRI" in element.attributes:
            return self._abbreviated(element.attributes["abbreviatedIRI"].strip(), element)
        return self._iri(self._attribute(element, "IRI"), element)

    def _literal(self, text: str, reference: str | None, language: str, element: Element) -> Term:
        datatype = RDF + "PlainLiteral" if reference is None else self._iri(reference, element)[1:-1]
        if datatype in (RDF + "PlainLiteral", RDF + "langString"):
            return literal(text, language=language)
        return typed_literal(text, datatype, self._source, element.start)

    def _end(self, element: Element) -> int:
        spans = element.spans(self._source.text)
        return spans[2] if spans else element.start

    def _leaf(self, kind: str, element: Element) -> Term | None:
        if kind in DECLARATIONS or kind == VARIABLE:
            return self._named(element)
        if kind == BLANK:
            return self.blanks.labelled(self._attribute(element, "nodeID"))
        if kind == VALUE:
            return self._literal(element.text, element.attributes.get("datatypeIRI"), element.scope.language, element)
        if kind in (IRI, "AbbreviatedIRI"):
            return (self._iri if kind == IRI else self._abbreviated)(element.text.strip(), element)
        return None

    def _axiom(self, element: Element) -> Axiom:
        if _kind(element) not in tree.AXIOMS:
            raise self._source.error(f"expected an axiom, but found {_kind(element)}", element.start)
        annotations = [self._axiom(child) for child in element.children if _kind(child) == "Annotation"]
        inner = [self._child(child) for child in element.children if _kind(child) != "Annotation"]
        return Axiom(self._construct(element, inner), annotations, element.start, self._end(element))

    def _child(self, element: Element) -> _Operand:
        kind, start = _kind(element), element.start
        if term := self._leaf(kind, element):
            if element.children:
                problem = "holds text; escape its markup" if kind == VALUE else "cannot hold elements"
                raise self._source.error(f"<{element.tag}> {problem}", start)
            self.mentions.append(Mention(start, self._end(element), term))
            return _Operand(kind.removeprefix("Abbreviated"), Node(kind, term) if kind == VARIABLE else term, start)
        if kind not in tree.PARAMETERS or kind in tree.AXIOMS:
            raise self._source.error(f"<{element.tag}> cannot stand here", start)
        return _Operand(kind, self._construct(element, [self._child(child) for child in element.children]), start)

    def _construct(self, element: Element, children: list[_Operand]) -> Node:
        kind, start = _kind(element), element.start
        children = self._leading(kind, element) + children
        if kind == "Declaration":
            children = [child._replace(expression=Node(child.form, child.expression)) for child in children]
        elif kind == "HasKey" and children:
            roles = self._checked("ObjectKeys", [key for key in children[1:] if key.form != DATA], start)
            data = self._checked("DataKeys", [key for key in children[1:] if key.form == DATA], start)
            children[1:] = [_Operand(keys.kind, keys, start) for keys in (roles, data)]
        return self._checked(kind, children, start)

    def _checked(self, kind: str, children: list[_Operand], start: int) -> Node:
        if fault := tree.misfit(kind, tuple(child.form for child in children)):
            raise self._source.error(fault.message, start if fault.place is None else children[fault.place].start)
        return Node(kind, *(child.expression for child in children))

    def _leading(self, kind: str, element: Element) -> list[_Operand]:
        """What functional syntax gives as a first argument, these give in an attribute or as text."""
        start = element.start
        if kind == "Import":
            return [_Operand(IRI, self._iri(element.text, element), start)]
        if element.text.strip():
            raise self._source.error(f"<{element.tag}> holds elements and not text", start)
        if kind == "Facet":
            return [_Operand(IRI, self._iri(self._attribute(element, "facet"), element), start)]
        if kind == "BuiltInAtom":
            return [_Operand(IRI, self._named(element), start)]
        if not kind.endswith("Cardinality"):
            return []
        number = self._attribute(element, "cardinality").strip()
        if not (number.isascii() and number.isdigit()):
            raise self._source.error(f"a cardinality is a whole number, not {number!r}", start)
        return [_Operand(NUMBER, number, start)]


def _kind(element: Element) -> str:
    return element.tag.rpartition(":")[2].replace("FacetRestriction", "Facet")
