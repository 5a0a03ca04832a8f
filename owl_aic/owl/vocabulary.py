"""The reserved names of RDF, OWL 2 and SWRL, and the constructs that each stands for.

The tables are read in both directions: `to_rdf` looks a construct up, and `reading` a predicate.
"""

from __future__ import annotations

from typing import NamedTuple

from owl_aic.model.terms import DIFFERENT_FROM, OWL, RDF, RDFS, SAME_AS, SWRL, XSD, Term, owl, rdf, rdfs, swrl, xsd
from owl_aic.model.values import INTEGER_BOUNDS, STRING_TYPES

# The kinds of entity, named as functional syntax declares them.
CLASS, RANGE, INDIVIDUAL = "Class", "Datatype", "NamedIndividual"
OBJECT, DATA, ANNOTATION = "ObjectProperty", "DataProperty", "AnnotationProperty"
DECLARATIONS = {
    CLASS: owl("Class"),
    RANGE: rdfs("Datatype"),
    OBJECT: owl("ObjectProperty"),
    DATA: owl("DatatypeProperty"),
    ANNOTATION: owl("AnnotationProperty"),
    INDIVIDUAL: owl("NamedIndividual"),
}

FIRST, REST, NIL = rdf("first"), rdf("rest"), rdf("nil")
SOURCE, PROPERTY, TARGET = owl("annotatedSource"), owl("annotatedProperty"), owl("annotatedTarget")
ALL_DIFFERENT = owl("AllDifferent")
MEMBERS = (owl("members"), owl("distinctMembers"))
ONTOLOGY, VERSION_IRI, IMPORTS = owl("Ontology"), owl("versionIRI"), owl("imports")
LITERAL = rdfs("Literal")
TOP_OBJECT, BOTTOM_OBJECT = owl("topObjectProperty"), owl("bottomObjectProperty")
TOP_DATA, BOTTOM_DATA = owl("topDataProperty"), owl("bottomDataProperty")
SWRL_BUILT_INS = "http://www.w3.org/2003/11/swrlb#"

ANNOTATION_PROPERTIES = frozenset(
    [
        *map(rdfs, ("label", "comment", "seeAlso", "isDefinedBy")),
        *map(owl, ("versionInfo", "deprecated", "priorVersion", "backwardCompatibleWith", "incompatibleWith")),
    ]
)
BUILT_IN_PROPERTIES = {
    **dict.fromkeys(ANNOTATION_PROPERTIES, ANNOTATION),
    **dict.fromkeys((TOP_OBJECT, BOTTOM_OBJECT), OBJECT),
    **dict.fromkeys((TOP_DATA, BOTTOM_DATA), DATA),
}
DATATYPES_BESIDE_XSD = frozenset(
    [LITERAL, owl("real"), owl("rational"), *map(rdf, ("PlainLiteral", "langString", "XMLLiteral", "HTML", "JSON"))]
)
_OTHER_XSD = (
    *("decimal", "float", "double", "boolean", "hexBinary", "base64Binary", "anyURI", "dateTime", "dateTimeStamp"),
    *("date", "time", "gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay"),
    *("duration", "dayTimeDuration", "yearMonthDuration"),
)
XSD_DATATYPES = frozenset(map(xsd, (*INTEGER_BOUNDS, *STRING_TYPES, *_OTHER_XSD)))  # less those that only XML needs
ORDER_FACETS = {
    xsd("maxInclusive"): "<=",
    xsd("maxExclusive"): "<",
    xsd("minInclusive"): ">=",
    xsd("minExclusive"): ">",
}

# Axioms that are one triple from each argument to the next.
LINKS = {
    "SubClassOf": rdfs("subClassOf"),
    "EquivalentClasses": owl("equivalentClass"),
    "DatatypeDefinition": owl("equivalentClass"),
    "InverseObjectProperties": owl("inverseOf"),
    "SameIndividual": SAME_AS,
    **{f"Sub{kind}Of": rdfs("subPropertyOf") for kind in (OBJECT, DATA, ANNOTATION)},
    **{f"{kind}Domain": rdfs("domain") for kind in (OBJECT, DATA, ANNOTATION)},
    **{f"{kind}Range": rdfs("range") for kind in (OBJECT, DATA, ANNOTATION)},
    **dict.fromkeys(("EquivalentObjectProperties", "EquivalentDataProperties"), owl("equivalentProperty")),
}


class Disjointness(NamedTuple):
    of_two: Term  # the predicate between two
    of_more: Term  # the type of the node that lists more


_PROPERTIES_APART = Disjointness(owl("propertyDisjointWith"), owl("AllDisjointProperties"))
DISJOINT = {
    "DisjointClasses": Disjointness(owl("disjointWith"), owl("AllDisjointClasses")),
    "DisjointObjectProperties": _PROPERTIES_APART,
    "DisjointDataProperties": _PROPERTIES_APART,
    "DifferentIndividuals": Disjointness(DIFFERENT_FROM, ALL_DIFFERENT),
}
OBJECT_TRAITS = ("InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive")
CHARACTERISTICS = {
    **{trait + OBJECT: owl(f"{trait}Property") for trait in ("Functional", *OBJECT_TRAITS)},
    "FunctionalDataProperty": owl("FunctionalProperty"),
}


class Counting(NamedTuple):
    plain: Term
    qualified: Term


# Each of these constructors comes as "Object..." and as "Data...".
LISTED = {"IntersectionOf": owl("intersectionOf"), "UnionOf": owl("unionOf"), "OneOf": owl("oneOf")}
FILLED = {"SomeValuesFrom": owl("someValuesFrom"), "AllValuesFrom": owl("allValuesFrom"), "HasValue": owl("hasValue")}
COUNTED = {
    "MinCardinality": Counting(owl("minCardinality"), owl("minQualifiedCardinality")),
    "MaxCardinality": Counting(owl("maxCardinality"), owl("maxQualifiedCardinality")),
    "ExactCardinality": Counting(owl("cardinality"), owl("qualifiedCardinality")),
}


class AtomNames(NamedTuple):
    own_type: Term
    predicate: Term | None  # what links the atom to its class, property, range or built-in


ATOMS = {
    "ClassAtom": AtomNames(swrl("ClassAtom"), swrl("classPredicate")),
    "DataRangeAtom": AtomNames(swrl("DataRangeAtom"), swrl("dataRange")),
    "ObjectPropertyAtom": AtomNames(swrl("IndividualPropertyAtom"), swrl("propertyPredicate")),
    "DataPropertyAtom": AtomNames(swrl("DatavaluedPropertyAtom"), swrl("propertyPredicate")),
    "BuiltInAtom": AtomNames(swrl("BuiltinAtom"), swrl("builtin")),
    "SameIndividualAtom": AtomNames(swrl("SameIndividualAtom"), None),
    "DifferentIndividualsAtom": AtomNames(swrl("DifferentIndividualsAtom"), None),
}

_SCHEMA_NAMESPACES = tuple(f"<{namespace}" for namespace in (OWL, RDFS, SWRL))
_RDF_STRUCTURE = frozenset(map(rdf, ("first", "rest", "List", "Property")))
_IN_FACTS = {*BUILT_IN_PROPERTIES, SAME_AS, DIFFERENT_FROM, owl("Thing"), owl("Nothing"), rdfs("member")}


def is_reserved(term: Term) -> bool:
    return term[0] == "<" and term.startswith((RDF, RDFS, OWL, XSD, SWRL), 1)


def is_builtin_datatype(term: Term) -> bool:
    return term in DATATYPES_BESIDE_XSD or term.startswith(f"<{XSD}")


def is_structural(name: Term) -> bool:
    """Whether a triple with this predicate, or with this class, is part of a declaration or an axiom."""
    return name in _RDF_STRUCTURE or (name.startswith(_SCHEMA_NAMESPACES) and name not in _IN_FACTS)
