"""Gives a class expression a fresh name, defined by triples in the RDF mapping of OWL 2."""

from __future__ import annotations

import hashlib
from itertools import count

from owl_aic.language.lexicon import Constant, Name
from owl_aic.language.manchester import Expression, write_expression
from owl_aic.language.vocabulary import Kind, RuleNames
from owl_aic.model.errors import RuleError
from owl_aic.model.rules import Definition
from owl_aic.model.terms import AIC, PREFIXES, SYMMETRIC, TYPE, Term, Triple, iri
from owl_aic.owl.manchester_grammar import Typing
from owl_aic.owl.to_rdf import Mapper
from owl_aic.owl.tree import Axiom, Node
from owl_aic.owl.vocabulary import CLASS, DATA, DECLARATIONS, INDIVIDUAL, LITERAL, OBJECT, RANGE

Written = Name | Constant

_KINDS = {
    CLASS: Kind.CLASS,
    OBJECT: Kind.OBJECT_PROPERTY,
    DATA: Kind.DATA_PROPERTY,
    RANGE: Kind.DATATYPE,
    INDIVIDUAL: Kind.INDIVIDUAL,
}


def class_name(expression: Expression, names: RuleNames) -> Term:
    """The class that stands for an expression. Its definition is left in `names.resolution`."""
    typing = _RuleTyping(names)
    resolved = typing.typed(expression)
    if isinstance(resolved, str):
        return resolved
    digest = hashlib.sha256(_canonical(resolved).encode()).hexdigest()[:16]
    name = iri(f"{AIC}class:{digest}")
    if name not in names.resolution.definitions:
        numbers = count()
        mapper = Mapper(lambda: f"_:class{digest}n{next(numbers)}")
        mapper.axiom(Axiom(Node("SubClassOf", resolved, name)))
        triples = ((name, TYPE, DECLARATIONS[CLASS]), *typing.declarations, *mapper.triples)
        names.resolution.definitions[name] = Definition(name, write_expression(resolved, names.prefixes), triples)
    return name


def _canonical(expression: Term | Node) -> str:
    """Text that expressions share if they differ only in the order of operands."""
    if isinstance(expression, str):
        return expression
    texts = [_canonical(argument) for argument in expression.args]
    if expression.operator in ("IntersectionOf", "UnionOf", "OneOf"):
        texts = sorted(set(texts))
    return f"{expression.kind}({' '.join(texts)})"


class _RuleTyping(Typing[Written]):
    """Checks that each name is of the kind that its place needs. `declarations` are for those that are new."""

    def __init__(self, names: RuleNames) -> None:
        self._names = names
        self._data_properties: set[Term] = set()
        self.declarations: dict[Triple, None] = {}

    def misplaced(self, leaf: Written, message: str) -> RuleError:
        return leaf.span.error(message)

    def entity(self, name: Written, kind: str) -> Term:
        if isinstance(name, Constant):
            raise name.span.error("an individual is needed here, not a literal")
        term = self._names.checked(name, _KINDS[kind])
        is_standard = term.startswith(tuple(PREFIXES.values()), 1) and self._names.resolution.kinds(term)
        signature = self._names.vocabulary.signature
        if not is_standard and term not in (signature.individuals if kind == INDIVIDUAL else signature.declared):
            self.declarations[term, TYPE, DECLARATIONS[kind]] = None
        return term

    def member(self, value: Written, *, data: bool) -> Term:
        return self._names.vocabulary.pick(self.bound(value)) if data else self.entity(value, INDIVIDUAL)

    def bound(self, value: Written) -> Term:
        if isinstance(value, Name):
            raise value.span.error("a literal is needed here, not an individual")
        return self._names.valid_literal(value)

    def is_data(self, leaf: Written) -> bool:
        if isinstance(leaf, Constant):
            return True
        term = self._names.standard_datatype(leaf) or self._names.term(leaf)
        return Kind.DATATYPE in self._names.resolution.kinds(term)

    def takes_values(self, name: Written, filler: Node | Written | None) -> bool:
        assert isinstance(name, Name)
        term = self._names.checked(name, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
        if term in SYMMETRIC:
            raise name.span.error(f"OWL allows no restriction on {self._names.show(term)}; use it as an atom")
        kinds = self._names.resolution.kinds(term)
        if (Kind.DATA_PROPERTY in kinds) != (Kind.OBJECT_PROPERTY in kinds):
            return Kind.DATA_PROPERTY in kinds
        if self.is_range(filler):
            self._data_properties.add(term)
        return term in self._data_properties

    def value_range(self, draft: Node | Written) -> Term | Node:
        # People write `p some Thing` for "has a value", whatever kind of property p is.
        if isinstance(draft, Name) and str(draft) in ("Thing", "owl:Thing"):
            return LITERAL
        return super().value_range(draft)
