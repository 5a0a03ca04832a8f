"""Gives a class expression a fresh name, defined by triples in the RDF mapping of OWL 2."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from owl_aic.language.lexicon import Constant, Name
from owl_aic.language.manchester import (
    FACETS,
    Complement,
    Expression,
    Faceted,
    Junction,
    OneOf,
    Restriction,
    write_expression,
)
from owl_aic.language.vocabulary import Kind, Names
from owl_aic.model.rules import Definition
from owl_aic.model.terms import AIC, OWL, PREFIXES, RDF, RDFS, TYPE, XSD, Term, Triple, iri, literal

_DATATYPE = iri(RDFS + "Datatype")
_DECLARATIONS = {
    Kind.CLASS: iri(OWL + "Class"),
    Kind.OBJECT_PROPERTY: iri(OWL + "ObjectProperty"),
    Kind.DATA_PROPERTY: iri(OWL + "DatatypeProperty"),
    Kind.DATATYPE: _DATATYPE,
    Kind.INDIVIDUAL: iri(OWL + "NamedIndividual"),
}
_VALUES_FROM = {"some": "someValuesFrom", "only": "allValuesFrom"}
_CARDINALITY = {"min": "minCardinality", "max": "maxCardinality", "exactly": "cardinality"}
_QUALIFIED = {"min": "minQualifiedCardinality", "max": "maxQualifiedCardinality", "exactly": "qualifiedCardinality"}


def class_name(expression: Expression, names: Names) -> Term:
    """The class that stands for an expression. Its definition is left in `names.findings`."""
    resolver = _Resolver(names)
    resolved = resolver.resolve(expression, data=False)
    if isinstance(resolved, Name):
        return iri(resolved.text)
    identity = repr((_canonical(resolved), sorted(resolver.data_properties)))
    digest = hashlib.sha256(identity.encode()).hexdigest()[:16]
    name = iri(f"{AIC}class:{digest}")
    if name not in names.findings.definitions:
        mapping = _Mapping(digest, resolver.data_properties)
        axiom = (mapping.node(resolved, data=False), iri(RDFS + "subClassOf"), name)
        triples = ((name, TYPE, _DECLARATIONS[Kind.CLASS]), *resolver.declarations, *mapping.triples, axiom)
        names.findings.definitions[name] = Definition(name, write_expression(resolved, names.prefixes), triples)
    return name


def _canonical(expression: Expression | None) -> str:
    """Text that expressions share if they differ only in the order of operands."""
    match expression:
        case Junction(operator, operands):
            return f"{operator}({' '.join(sorted(set(map(_canonical, operands))))})"
        case Complement(operand):
            return f"not({_canonical(operand)})"
        case OneOf(members):
            return repr(sorted(set(map(repr, members))))
        case Restriction(filler=filler):
            return f"{replace(expression, filler=None)}({_canonical(filler)})"
    return repr(expression)


class _Resolver:
    """Rewrites an expression with full IRIs, checking that each name is of the kind that its place needs."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self.data_properties: set[Term] = set()
        self.declarations: dict[Triple, None] = {}

    def resolve(self, expression: Expression, *, data: bool) -> Expression:
        match expression:
            case Name():
                return self._entity(expression, Kind.DATATYPE if data else Kind.CLASS)
            case Junction(operator, operands):
                return Junction(operator, tuple(self.resolve(operand, data=data) for operand in operands))
            case Complement(operand):
                return Complement(self.resolve(operand, data=data))
            case OneOf(members):
                return OneOf(tuple(self._member(member, data=data) for member in members))
            case Faceted(datatype, facets):
                if not data:
                    raise datatype.span.error("a data range can only follow a data property; a class is needed here")
                values = tuple((facet, Constant.of(self._names.valid_literal(value))) for facet, value in facets)
                return Faceted(self._entity(datatype, Kind.DATATYPE), values)
            case Restriction():
                if data:
                    raise expression.property.span.error("a data property needs a data range, not a restriction")
                return self._restriction(expression)

    def _entity(self, name: Name, kind: Kind) -> Name:
        term = self._names.checked(name, kind)
        standard = term.startswith(tuple(PREFIXES.values()), 1) and self._names.findings.kinds(term)
        signature = self._names.vocabulary.signature
        if not standard and term not in (signature.individuals if kind is Kind.INDIVIDUAL else signature.declared):
            self.declarations[term, TYPE, _DECLARATIONS[kind]] = None
        return Name.of(term)

    def _member(self, member: Name | Constant, *, data: bool) -> Name | Constant:
        if isinstance(member, Constant) != data:
            wanted, found = ("a literal", "an individual") if data else ("an individual", "a literal")
            raise member.span.error(f"{wanted} is needed here, not {found}")
        if isinstance(member, Name):
            return self._entity(member, Kind.INDIVIDUAL)
        return Constant.of(self._names.vocabulary.pick(self._names.valid_literal(member)))

    def _restriction(self, restriction: Restriction) -> Restriction:
        name, filler = restriction.property, restriction.filler
        term = self._names.checked(name, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
        kinds = self._names.findings.kinds(term)
        if (Kind.DATA_PROPERTY in kinds) != (Kind.OBJECT_PROPERTY in kinds):
            data = Kind.DATA_PROPERTY in kinds
        else:
            data = term in self.data_properties or self._is_data_range(filler)
        if term in (iri(OWL + "sameAs"), iri(OWL + "differentFrom")):
            raise name.span.error(f"OWL allows no restriction on {self._names.show(term)}; use it as an atom")
        if data and (restriction.inverse or restriction.quantifier == "Self"):
            raise name.span.error(f"{self._names.show(term)} is a data property, so it has no inverse and no Self")
        if data:
            self.data_properties.add(term)
            # People write `p some Thing` for "has a value", whatever kind of property p is.
            if isinstance(filler, Name) and str(filler) in ("Thing", "owl:Thing"):
                filler = Name.of(iri(RDFS + "Literal"))
        resolved = self._entity(name, Kind.DATA_PROPERTY if data else Kind.OBJECT_PROPERTY)
        return replace(restriction, property=resolved, filler=filler and self.resolve(filler, data=data))

    def _is_data_range(self, expression: Expression | None) -> bool:
        match expression:
            case Name():
                term = self._names.standard_datatype(expression) or self._names.term(expression)
                return Kind.DATATYPE in self._names.findings.kinds(term)
            case Junction(operands=operands):
                return any(map(self._is_data_range, operands))
            case Complement(operand):
                return self._is_data_range(operand)
            case OneOf(members):
                return isinstance(members[0], Constant)
        return isinstance(expression, Faceted)


class _Mapping:
    """The triples of a resolved expression."""

    def __init__(self, label: str, data_properties: set[Term]) -> None:
        self._label = label
        self._data_properties = data_properties
        self.triples: list[Triple] = []

    def _blank(self, *pairs: tuple[Term, Term]) -> Term:
        node = f"_:class{self._label}n{len(self.triples)}"
        self.triples += [(node, predicate, value) for predicate, value in pairs]
        return node

    def _typed(self, kind: Term, **values: Term) -> Term:
        return self._blank((TYPE, kind), *((iri(OWL + key), value) for key, value in values.items()))

    def _list(self, items: Sequence[Term]) -> Term:
        rest = iri(RDF + "nil")
        for item in reversed(items):
            rest = self._blank((iri(RDF + "first"), item), (iri(RDF + "rest"), rest))
        return rest

    def node(self, expression: Expression, *, data: bool) -> Term:
        kind = _DATATYPE if data else _DECLARATIONS[Kind.CLASS]
        match expression:
            case Name():
                return _term(expression)
            case Junction(operator, operands):
                items = self._list([self.node(operand, data=data) for operand in operands])
                return self._typed(kind, **{"intersectionOf" if operator == "and" else "unionOf": items})
            case Complement(operand):
                key = "datatypeComplementOf" if data else "complementOf"
                return self._typed(kind, **{key: self.node(operand, data=data)})
            case OneOf(members):
                return self._typed(kind, oneOf=self._list([*map(_term, members)]))
            case Faceted(datatype, facets):
                items = self._list([self._blank((iri(FACETS[facet]), _term(value))) for facet, value in facets])
                return self._typed(kind, onDatatype=_term(datatype), withRestrictions=items)
            case Restriction():
                return self._restriction(expression)

    def _restriction(self, restriction: Restriction) -> Term:
        role, quantifier, filler = _term(restriction.property), restriction.quantifier, restriction.filler
        data = role in self._data_properties
        number = literal(str(restriction.number), XSD + "nonNegativeInteger")
        if quantifier == "Self":
            values = {"hasSelf": literal("true", XSD + "boolean")}
        elif filler is None:
            values = {_CARDINALITY[quantifier]: number}
        elif quantifier == "value" and isinstance(filler, OneOf):
            values = {"hasValue": _term(filler.members[0])}
        elif quantifier in _VALUES_FROM:
            values = {_VALUES_FROM[quantifier]: self.node(filler, data=data)}
        else:
            values = {
                _QUALIFIED[quantifier]: number,
                "onDataRange" if data else "onClass": self.node(filler, data=data),
            }
        if restriction.inverse:
            role = self._blank((iri(OWL + "inverseOf"), role))
        return self._typed(iri(OWL + "Restriction"), onProperty=role, **values)


def _term(value: Name | Constant) -> Term:
    if isinstance(value, Name):
        return iri(value.text)
    return literal(value.text, value.datatype.text if value.datatype else None, value.language)
