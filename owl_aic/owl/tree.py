"""Axioms and expressions as trees, in the shape of OWL's functional syntax.

`SubClassOf(:A ObjectHasSelf(:p))` is `Node("SubClassOf", "<A>", Node("ObjectHasSelf", "<p>"))`. A leaf is a plain
term, and its kind follows from its place: `PARAMETERS` says what each constructor takes. A tree holds no blank label
other than an individual's, and no place in a text, so equal axioms are equal values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, repeat
from typing import Any, NamedTuple

from owl_aic.model.terms import Term
from owl_aic.owl import vocabulary
from owl_aic.owl.vocabulary import ANNOTATION, CLASS, DATA, INDIVIDUAL, OBJECT, RANGE

MAX_DEPTH = 100  # of an expression, as everything that walks one recurses
MAX_DIGITS = 9  # of a cardinality, which the reasoners hold in 32 bits

# The kinds of leaf that are no entity.
VALUE, NUMBER, IRI, VARIABLE = "Literal", "Number", "IRI", "Variable"
# How a leaf can be written where its kind is not said.
NAME, BLANK = "Name", "AnonymousIndividual"


class Node(tuple[Any, ...]):
    """A constructor with its arguments. As a tuple, it hashes fast and fits `case "SubClassOf", narrow, wide`."""

    __slots__ = ()

    def __new__(cls, kind: str, *args: Any) -> Node:
        return tuple.__new__(cls, (kind, *args))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    @property
    def kind(self) -> str:
        kind: str = self[0]
        return kind

    @property
    def args(self) -> tuple[Any, ...]:
        return self[1:]

    @property
    def family(self) -> str:
        """Of a constructor that comes in both: "Object" or "Data"."""
        return "Data" if self.kind.startswith("Data") else "Object"

    @property
    def operator(self) -> str:
        """The kind less its family, such as "UnionOf"."""
        return self.kind.removeprefix(self.family)


Expression = Term | Node


class Axiom(NamedTuple):
    """An axiom as a document has it, with its annotations and its stretch of the text. An annotation is one too."""

    node: Node
    annotations: Sequence[Axiom] = ()
    start: int = 0
    end: int = 0


@dataclass
class AxiomDocument:
    """`names` are the ontology's IRI and version IRI, if it has them. `axioms` include imports and annotations."""

    names: list[Term] = field(default_factory=list)
    axioms: list[Axiom] = field(default_factory=list)
    start: int = 0
    end: int = 0  # where a first axiom would go


class MalformedError(Exception):
    """Something makes no OWL 2 axiom. The argument says why."""


class Sort(NamedTuple):
    """What can stand in one place."""

    noun: str
    kind: str  # of a leaf there
    forms: frozenset[str]  # the constructors, and the ways of writing a leaf


class Parameters(NamedTuple):
    required: tuple[Sort, ...]
    further: Sort | None = None
    repeated: bool = True  # whether `further` can come more than once


def _sort(noun: str, kind: str, *forms: str) -> Sort:
    return Sort(noun, kind, frozenset(forms))


def _entity(noun: str, kind: str, *constructors: str) -> Sort:
    return _sort(noun, kind, NAME, kind, *constructors)


def _takes(*required: Sort, further: Sort | None = None) -> Parameters:
    return Parameters(required, further)


_RESTRICTIONS = [family + name for family in ("Object", "Data") for name in (*vocabulary.FILLED, *vocabulary.COUNTED)]
_OPERATORS = (*vocabulary.LISTED, "ComplementOf")
_CLASS = _entity("a class expression", CLASS, "ObjectHasSelf", *_RESTRICTIONS, *("Object" + n for n in _OPERATORS))
_RANGE = _entity("a data range", RANGE, "DatatypeRestriction", *("Data" + name for name in _OPERATORS))
_DATATYPE = _entity("a datatype", RANGE)
_ROLE = _entity("an object property", OBJECT, "ObjectInverseOf")
_CHAIN = _entity("an object property or a chain", OBJECT, "ObjectInverseOf", "ObjectPropertyChain")
_DATA = _entity("a data property", DATA)
_NOTE = _entity("an annotation property", ANNOTATION)
_INDIVIDUAL = _entity("an individual", INDIVIDUAL, BLANK)
_IRI = _entity("an IRI", IRI)
_RESOURCE = _entity("an IRI or a blank node", IRI, BLANK)
_ANYTHING = _entity("an IRI, a blank node or a literal", IRI, BLANK, VALUE)
_SOMEONE = _entity("an individual or a variable", INDIVIDUAL, BLANK, VARIABLE)
_VALUE = _sort("a literal", VALUE, VALUE)
_SOME_VALUE = _sort("a literal or a variable", VALUE, VALUE, VARIABLE)
_NUMBER = _sort("a cardinality", NUMBER, NUMBER)
_FACET = _sort("a facet", "", "Facet")
_ATOM = _sort("an atom", "", *vocabulary.ATOMS)

AXIOMS = {
    "Declaration": _takes(_sort("an entity such as Class(...)", "", *vocabulary.DECLARATIONS)),
    "SubClassOf": _takes(_CLASS, _CLASS),
    "EquivalentClasses": _takes(_CLASS, further=_CLASS),
    "DisjointClasses": _takes(_CLASS, further=_CLASS),
    "DisjointUnion": _takes(_entity("a class", CLASS), _CLASS, further=_CLASS),
    "HasKey": _takes(_CLASS, _sort("object properties", "", "ObjectKeys"), _sort("data properties", "", "DataKeys")),
    "DatatypeDefinition": _takes(_DATATYPE, _RANGE),
    "SubObjectPropertyOf": _takes(_CHAIN, _ROLE),
    "SubDataPropertyOf": _takes(_DATA, _DATA),
    "SubAnnotationPropertyOf": _takes(_NOTE, _NOTE),
    "InverseObjectProperties": _takes(_ROLE, _ROLE),
    "EquivalentObjectProperties": _takes(_ROLE, further=_ROLE),
    "EquivalentDataProperties": _takes(_DATA, further=_DATA),
    "DisjointObjectProperties": _takes(_ROLE, further=_ROLE),
    "DisjointDataProperties": _takes(_DATA, further=_DATA),
    "ObjectPropertyDomain": _takes(_ROLE, _CLASS),
    "ObjectPropertyRange": _takes(_ROLE, _CLASS),
    "DataPropertyDomain": _takes(_DATA, _CLASS),
    "DataPropertyRange": _takes(_DATA, _RANGE),
    "AnnotationPropertyDomain": _takes(_NOTE, _IRI),
    "AnnotationPropertyRange": _takes(_NOTE, _IRI),
    **{kind: _takes(_DATA if kind.endswith(DATA) else _ROLE) for kind in vocabulary.CHARACTERISTICS},
    "SameIndividual": _takes(_INDIVIDUAL, further=_INDIVIDUAL),
    "DifferentIndividuals": _takes(_INDIVIDUAL, further=_INDIVIDUAL),
    "ClassAssertion": _takes(_CLASS, _INDIVIDUAL),
    "ObjectPropertyAssertion": _takes(_ROLE, _INDIVIDUAL, _INDIVIDUAL),
    "NegativeObjectPropertyAssertion": _takes(_ROLE, _INDIVIDUAL, _INDIVIDUAL),
    "DataPropertyAssertion": _takes(_DATA, _INDIVIDUAL, _VALUE),
    "NegativeDataPropertyAssertion": _takes(_DATA, _INDIVIDUAL, _VALUE),
    "AnnotationAssertion": _takes(_NOTE, _RESOURCE, _ANYTHING),
    "DLSafeRule": _takes(_sort("Body", "", "Body"), _sort("Head", "", "Head")),
    # These two are about the ontology, and stand where axioms do.
    "Import": _takes(_IRI),
    "Annotation": _takes(_NOTE, _ANYTHING),
}
PARAMETERS = {
    **AXIOMS,
    **{kind: _takes(_sort("an IRI", kind, NAME)) for kind in (*vocabulary.DECLARATIONS, VARIABLE)},
    "ObjectInverseOf": _takes(_ROLE),
    "ObjectPropertyChain": _takes(_ROLE, further=_ROLE),
    "ObjectKeys": _takes(further=_ROLE),
    "DataKeys": _takes(further=_DATA),
    "ObjectIntersectionOf": _takes(_CLASS, further=_CLASS),
    "ObjectUnionOf": _takes(_CLASS, further=_CLASS),
    "ObjectComplementOf": _takes(_CLASS),
    "ObjectOneOf": _takes(further=_INDIVIDUAL),
    "ObjectSomeValuesFrom": _takes(_ROLE, _CLASS),
    "ObjectAllValuesFrom": _takes(_ROLE, _CLASS),
    "ObjectHasValue": _takes(_ROLE, _INDIVIDUAL),
    "ObjectHasSelf": _takes(_ROLE),
    "DataSomeValuesFrom": _takes(_DATA, _RANGE),
    "DataAllValuesFrom": _takes(_DATA, _RANGE),
    "DataHasValue": _takes(_DATA, _VALUE),
    **{"Object" + name: Parameters((_NUMBER, _ROLE), _CLASS, repeated=False) for name in vocabulary.COUNTED},
    **{"Data" + name: Parameters((_NUMBER, _DATA), _RANGE, repeated=False) for name in vocabulary.COUNTED},
    "DataIntersectionOf": _takes(_RANGE, further=_RANGE),
    "DataUnionOf": _takes(_RANGE, further=_RANGE),
    "DataComplementOf": _takes(_RANGE),
    "DataOneOf": _takes(further=_VALUE),
    "DatatypeRestriction": _takes(_DATATYPE, _FACET, further=_FACET),
    "Facet": _takes(_IRI, _VALUE),
    "Body": _takes(further=_ATOM),
    "Head": _takes(further=_ATOM),
    "ClassAtom": _takes(_CLASS, _SOMEONE),
    "DataRangeAtom": _takes(_RANGE, _SOME_VALUE),
    "ObjectPropertyAtom": _takes(_ROLE, _SOMEONE, _SOMEONE),
    "DataPropertyAtom": _takes(_DATA, _SOMEONE, _SOME_VALUE),
    "BuiltInAtom": _takes(_IRI, further=_SOME_VALUE),
    "SameIndividualAtom": _takes(_SOMEONE, _SOMEONE),
    "DifferentIndividualsAtom": _takes(_SOMEONE, _SOMEONE),
}
_KINDS = {kind: [sort.kind for sort in (*takes.required, takes.further) if sort] for kind, takes in PARAMETERS.items()}
_LEAF_FORMS = {"<": NAME, "_": BLANK, '"': VALUE}


def arguments(node: Node) -> Iterator[tuple[str, Any]]:
    """Each argument, after the kind that a leaf has in its place."""
    kinds = _KINDS[node.kind]
    return zip(chain(kinds, repeat(kinds[-1])), node.args, strict=False)


def parts(nodes: Iterable[Node]) -> Iterator[Node]:
    """These nodes and all that are nested in them."""
    stack = list(nodes)
    while stack:
        node = stack.pop()
        yield node
        stack += [argument for argument in node if isinstance(argument, Node)]


def leaves(node: Node) -> Iterator[tuple[str, Any]]:
    """Each leaf after its kind, from left to right."""
    for kind, argument in arguments(node):
        if isinstance(argument, Node):
            yield from leaves(argument)
        else:
            yield kind, argument


def terms_by_kind(nodes: Iterable[Node]) -> dict[str, set[Term]]:
    found: dict[str, set[Term]] = defaultdict(set)
    for node in nodes:
        for kind, term in leaves(node):
            found[kind].add(term)
    return found


def inverse(role: Expression) -> Expression:
    return Node("ObjectInverseOf", role) if isinstance(role, str) else property_of(role)


def property_of(role: Expression) -> Term:
    return role if isinstance(role, str) else str(role.args[0])


def form_of(expression: Expression) -> str:
    """Its constructor, or the way in which the leaf is written."""
    return _LEAF_FORMS.get(expression[0], NUMBER) if isinstance(expression, str) else expression.kind


class Misfit(NamedTuple):
    message: str
    place: int | None  # of the argument at fault, if there is one


@lru_cache(4096)
def misfit(kind: str, forms: tuple[str, ...]) -> Misfit | None:
    """Why a constructor cannot take arguments of these forms, or None if it can."""
    required, further, repeated = PARAMETERS[kind]
    if len(forms) < len(required):
        return Misfit(f"{kind} lacks {required[len(forms)].noun}", None)
    for place, form in enumerate(forms):
        if place < len(required):
            sort = required[place]
        elif further and (repeated or place == len(required)):
            sort = further
        else:
            return Misfit(f"{kind} has too many arguments", place)
        if form not in sort.forms:
            found = {NAME: "a name", VALUE: "a literal", NUMBER: "a number", BLANK: "a blank node"}.get(form, form)
            return Misfit(f"{kind} takes {sort.noun} here, not {found}", place)
    return None


def check(tree: Node) -> None:
    """Raise MalformedError unless every constructor has the arguments that it takes."""
    for node in parts([tree]):
        if fault := misfit(node.kind, tuple(map(form_of, node.args))):
            raise MalformedError(fault.message)
