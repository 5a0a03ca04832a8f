"""Terms to rdflib's nodes and back, with the spelling of literals kept."""

from __future__ import annotations

import re

from rdflib import BNode, Literal, URIRef
from rdflib.term import Node, XSDToPython

from owl_aic.model.errors import InputError
from owl_aic.model.terms import XSD, Term, iri, is_blank, is_iri, literal, literal_parts
from owl_aic.model.values import value_of

# An rdflib label is any string. One that N-Triples cannot spell travels as hexadecimal.
_LABEL = re.compile(r"\w(?:[\w.-]*[\w-])?")
_PACKED = re.compile(r"hex-((?:[0-9a-f]{2})*)-")


def to_rdflib(term: Term) -> URIRef | BNode | Literal:
    if is_iri(term):
        return URIRef(term[1:-1])
    if is_blank(term):
        packed = _PACKED.fullmatch(term, 2)
        return BNode(bytes.fromhex(packed[1]).decode(errors="replace") if packed else term[2:])
    text, datatype, language = literal_parts(term)
    if language or datatype == XSD + "string":
        return Literal(text, lang=language)
    well_typed = value_of(term) is not None
    if well_typed and _has_python_value(text, datatype):
        node = Literal(text, datatype=URIRef(datatype), normalize=False)
        if str(node) == text:
            return node
    # Go round the constructor, which trims an xsd:token, and logs a stack trace for a value that it cannot read.
    node = Literal(text)
    node._datatype, node._value, node._ill_typed = URIRef(datatype), None, not well_typed
    return node


def from_rdflib(node: Node) -> Term:
    if isinstance(node, URIRef):
        return iri(str(node))
    if isinstance(node, Literal):
        return literal(str(node), str(node.datatype) if node.datatype else None, node.language)
    if isinstance(node, BNode):
        plain = _LABEL.fullmatch(node) and not _PACKED.fullmatch(node)
        return f"_:{node}" if plain else f"_:hex-{node.encode().hex()}-"
    raise InputError(f"{node!r} is not an IRI, a blank node or a literal")


def _has_python_value(text: str, datatype: str) -> bool:
    try:
        if convert := XSDToPython.get(URIRef(datatype)):
            convert(text)
    except Exception:  # each converter fails in its own way
        return False
    return True
