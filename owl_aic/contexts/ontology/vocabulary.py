"""The reserved names with which RDF writes an OWL ontology."""

from __future__ import annotations

from owl_aic.model.terms import OWL, RDFS, SWRL, XSD, Term, owl, rdf, rdfs

SWRL_BUILT_INS = "http://www.w3.org/2003/11/swrlb#"


LITERAL = rdfs("Literal")
TOP_OBJECT, BOTTOM_OBJECT = owl("topObjectProperty"), owl("bottomObjectProperty")
TOP_DATA, BOTTOM_DATA = owl("topDataProperty"), owl("bottomDataProperty")

ANNOTATION_PROPERTIES = frozenset(
    [
        *map(rdfs, ("label", "comment", "seeAlso", "isDefinedBy")),
        *map(owl, ("versionInfo", "deprecated", "priorVersion", "backwardCompatibleWith", "incompatibleWith")),
    ]
)
CHARACTERISTICS = ("InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive")

_DATATYPES = frozenset(
    [LITERAL, owl("real"), owl("rational"), *map(rdf, ("PlainLiteral", "langString", "XMLLiteral", "HTML", "JSON"))]
)
_NAMESPACES = tuple(f"<{namespace}" for namespace in (OWL, RDFS, SWRL))
_RDF_STRUCTURE = frozenset(map(rdf, ("first", "rest", "List", "Property")))
_IN_FACTS = ANNOTATION_PROPERTIES | {
    *map(owl, ("Thing", "Nothing", "sameAs", "differentFrom")),
    *(TOP_OBJECT, BOTTOM_OBJECT, TOP_DATA, BOTTOM_DATA, rdfs("member")),
}


def is_builtin_datatype(term: Term) -> bool:
    return term in _DATATYPES or term.startswith(f"<{XSD}")


def is_structural(name: Term) -> bool:
    """Whether a triple with this predicate, or with this class, is part of a declaration or an axiom."""
    return name in _RDF_STRUCTURE or (name.startswith(_NAMESPACES) and name not in _IN_FACTS)
