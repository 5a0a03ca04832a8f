"""The constructs of OWL 2 and SWRL: what each takes, and which RDF names stand for it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from owl_aic.documents.source import Source
from owl_aic.documents.vocabulary import ALL_DIFFERENT
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, Term, is_blank, is_literal, owl, rdfs


@dataclass(slots=True)
class Node:
    """A construct with arguments, or a leaf with a term. Kinds are named as the elements of OWL/XML."""

    kind: str
    args: list[Node] = field(default_factory=list)
    term: Term = ""
    annotations: list[Node] = field(default_factory=list)
    start: int = 0
    end: int = 0

    def walk(self) -> Iterator[Node]:
        yield self
        for inner in (*self.annotations, *self.args):
            yield from inner.walk()


def leaf(term: Term, kind: str = "Name", start: int = 0, end: int = 0) -> Node:
    """A "Name" is an IRI whose kind is yet to be told from its place."""
    kind = "Literal" if is_literal(term) else "AnonymousIndividual" if is_blank(term) else kind
    return Node(kind, term=term, start=start, end=end)


ENTITIES = {
    "Class": owl("Class"),
    "Datatype": rdfs("Datatype"),
    "ObjectProperty": owl("ObjectProperty"),
    "DataProperty": owl("DatatypeProperty"),
    "AnnotationProperty": owl("AnnotationProperty"),
    "NamedIndividual": owl("NamedIndividual"),
}
# Axioms that are one triple from their first argument to their second.
BINARY = {
    "SubClassOf": ("C C", rdfs("subClassOf")),
    "DatatypeDefinition": ("T R", owl("equivalentClass")),
    "InverseObjectProperties": ("P P", owl("inverseOf")),
    "SubObjectPropertyOf": ("Q P", rdfs("subPropertyOf")),
    "SubDataPropertyOf": ("D D", rdfs("subPropertyOf")),
    "SubAnnotationPropertyOf": ("A A", rdfs("subPropertyOf")),
    "ObjectPropertyDomain": ("P C", rdfs("domain")),
    "DataPropertyDomain": ("D C", rdfs("domain")),
    "AnnotationPropertyDomain": ("A u", rdfs("domain")),
    "ObjectPropertyRange": ("P C", rdfs("range")),
    "DataPropertyRange": ("D R", rdfs("range")),
    "AnnotationPropertyRange": ("A u", rdfs("range")),
}
# Axioms that link each argument to the next.
CHAINED = {
    "EquivalentClasses": ("C", owl("equivalentClass")),
    "EquivalentObjectProperties": ("P", owl("equivalentProperty")),
    "EquivalentDataProperties": ("D", owl("equivalentProperty")),
    "SameIndividual": ("i", SAME_AS),
}
# Axioms that are one triple for two arguments, and a node of some type for more.
DISJOINT = {
    "DisjointClasses": ("C", owl("disjointWith"), owl("AllDisjointClasses")),
    "DisjointObjectProperties": ("P", owl("propertyDisjointWith"), owl("AllDisjointProperties")),
    "DisjointDataProperties": ("D", owl("propertyDisjointWith"), owl("AllDisjointProperties")),
    "DifferentIndividuals": ("i", DIFFERENT_FROM, ALL_DIFFERENT),
}
TRAITS = ("Functional", "InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive")
CHARACTERISTICS = {f"{trait}ObjectProperty": ("P", owl(f"{trait}Property")) for trait in TRAITS} | {
    "FunctionalDataProperty": ("D", owl("FunctionalProperty"))
}
# Expressions whose arguments are a list. These and the restrictions each come as "Object..." and "Data...".
LISTED = {"IntersectionOf": owl("intersectionOf"), "UnionOf": owl("unionOf"), "OneOf": owl("oneOf")}
FILLED = {"SomeValuesFrom": owl("someValuesFrom"), "AllValuesFrom": owl("allValuesFrom"), "HasValue": owl("hasValue")}
COUNTED = {  # without a filler, and with one
    "MinCardinality": (owl("minCardinality"), owl("minQualifiedCardinality")),
    "MaxCardinality": (owl("maxCardinality"), owl("maxQualifiedCardinality")),
    "ExactCardinality": (owl("cardinality"), owl("qualifiedCardinality")),
}
ATOMS = {  # the sorts of the arguments, and SWRL's names for the atom's type and its predicate
    "ClassAtom": ("C x", "ClassAtom", "classPredicate"),
    "DataRangeAtom": ("R y", "DataRangeAtom", "dataRange"),
    "ObjectPropertyAtom": ("P x x", "IndividualPropertyAtom", "propertyPredicate"),
    "DataPropertyAtom": ("D x y", "DatavaluedPropertyAtom", "propertyPredicate"),
    "BuiltInAtom": ("u y*", "BuiltinAtom", "builtin"),
    "SameIndividualAtom": ("x x", "SameIndividualAtom", ""),
    "DifferentIndividualsAtom": ("x x", "DifferentIndividualsAtom", ""),
}

_CLASSES = {
    "ObjectIntersectionOf": "C C*",
    "ObjectUnionOf": "C C*",
    "ObjectComplementOf": "C",
    "ObjectOneOf": "i*",
    "ObjectSomeValuesFrom": "P C",
    "ObjectAllValuesFrom": "P C",
    "ObjectHasValue": "P i",
    "ObjectHasSelf": "P",
    "DataSomeValuesFrom": "D R",
    "DataAllValuesFrom": "D R",
    "DataHasValue": "D l",
    **{f"Object{name}": "n P C?" for name in COUNTED},
    **{f"Data{name}": "n D R?" for name in COUNTED},
}
_RANGES = {
    "DataIntersectionOf": "R R*",
    "DataUnionOf": "R R*",
    "DataComplementOf": "R",
    "DataOneOf": "l*",
    "DatatypeRestriction": "T f f*",
}
AXIOMS = {
    **{kind: form[0] for kind, form in (BINARY | CHARACTERISTICS).items()},
    **{kind: f"{form[0]} {form[0]}*" for kind, form in (*CHAINED.items(), *DISJOINT.items())},
    "Declaration": "E",
    "DisjointUnion": "N C C*",
    "HasKey": "C K*",
    "ClassAssertion": "C i",
    "ObjectPropertyAssertion": "P i i",
    "NegativeObjectPropertyAssertion": "P i i",
    "DataPropertyAssertion": "D i l",
    "NegativeDataPropertyAssertion": "D i l",
    "AnnotationAssertion": "A s v",
    "DLSafeRule": "b h",
    "Import": "u",
    "Annotation": "A v",  # these two are about the ontology, and stand where axioms do
}
_FORMS = {
    **AXIOMS,
    **_CLASSES,
    **_RANGES,
    **{kind: form[0] for kind, form in ATOMS.items()},
    "ObjectInverseOf": "P",
    "ObjectPropertyChain": "P P*",
    "FacetRestriction": "u l",
    "Body": "a*",
    "Head": "a*",
}
_SIGNATURES = {kind: form.split() for kind, form in _FORMS.items()}
_INDIVIDUALS = ("NamedIndividual", "AnonymousIndividual")
# For each sort: how to speak of it, and its kinds. The first is what a bare IRI is there.
_SORTS: dict[str, tuple[str, tuple[str, ...]]] = {
    "C": ("a class expression", ("Class", *_CLASSES)),
    "N": ("a class", ("Class",)),
    "R": ("a data range", ("Datatype", *_RANGES)),
    "T": ("a datatype", ("Datatype",)),
    "P": ("an object property", ("ObjectProperty", "ObjectInverseOf")),
    "Q": ("an object property or a chain", ("ObjectProperty", "ObjectInverseOf", "ObjectPropertyChain")),
    "K": ("a property", ("ObjectProperty", "ObjectInverseOf", "DataProperty")),
    "D": ("a data property", ("DataProperty",)),
    "A": ("an annotation property", ("AnnotationProperty",)),
    "i": ("an individual", _INDIVIDUALS),
    "u": ("an IRI", ("IRI",)),
    "s": ("an IRI or a blank node", ("IRI", "AnonymousIndividual")),
    "v": ("an IRI, a blank node or a literal", ("IRI", "AnonymousIndividual", "Literal")),
    "x": ("an individual or a variable", (*_INDIVIDUALS, "Variable")),
    "y": ("a literal or a variable", ("", "Literal", "Variable")),
    "E": ("an entity such as Class(...)", ("", *ENTITIES)),
    "l": ("a literal", ("", "Literal")),
    "n": ("a cardinality", ("", "Number")),
    "f": ("a facet", ("", "FacetRestriction")),
    "a": ("an atom", ("", *ATOMS)),
    "b": ("Body", ("", "Body")),
    "h": ("Head", ("", "Head")),
}


def checked(axiom: Node, source: Source) -> Node:
    """Check that every construct has the arguments that it takes, and give each bare IRI its kind."""
    if axiom.kind not in AXIOMS:
        raise source.error(f"expected an axiom, but found {axiom.term or axiom.kind or '('}", axiom.start)
    _check(axiom, source)
    return axiom


def _check(node: Node, source: Source) -> None:
    if node.annotations and node.kind not in AXIOMS:
        raise source.error(f"{node.kind} cannot be annotated", node.start)
    for annotation in node.annotations:
        _check(annotation, source)
    signature = _SIGNATURES[node.kind]
    last = signature[-1][1:]
    if len(node.args) < len(signature) - bool(last):
        raise source.error(f"{node.kind} lacks {_SORTS[signature[len(node.args)][0]][0]}", node.start)
    if len(node.args) > len(signature) and last != "*":
        raise source.error(f"{node.kind} has too many arguments", node.args[len(signature)].start)
    for position, argument in enumerate(node.args):
        description, kinds = _SORTS[signature[min(position, len(signature) - 1)][0]]
        if argument.kind == "Name" and kinds[0]:
            argument.kind = kinds[0]
        elif not argument.kind or argument.kind not in kinds:
            found = argument.term or argument.kind or "("
            raise source.error(f"{node.kind} takes {description} here, not {found}", argument.start)
        if not argument.term:
            _check(argument, source)
