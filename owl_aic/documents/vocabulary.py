"""The reserved names that this layer looks for, as terms."""

from owl_aic.model.terms import OWL, RDF, RDFS, SWRL, XSD, Term, owl, rdf, rdfs


def is_reserved(term: Term) -> bool:
    return term[0] == "<" and term.startswith((RDF, RDFS, OWL, XSD, SWRL), 1)


FIRST, REST, NIL = rdf("first"), rdf("rest"), rdf("nil")
SOURCE, PROPERTY, TARGET = owl("annotatedSource"), owl("annotatedProperty"), owl("annotatedTarget")
ALL_DIFFERENT = owl("AllDifferent")
MEMBERS = (owl("members"), owl("distinctMembers"))
ONTOLOGY, VERSION_IRI, IMPORTS = owl("Ontology"), owl("versionIRI"), owl("imports")
ANNOTATION_PROPERTY = owl("AnnotationProperty")
BUILT_IN_ANNOTATIONS = frozenset(
    [rdfs(name) for name in ("label", "comment", "seeAlso", "isDefinedBy")]
    + [owl(name) for name in ("deprecated", "versionInfo", "priorVersion", "backwardCompatibleWith")]
    + [owl("incompatibleWith")]
)
