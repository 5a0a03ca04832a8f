"""Reads class expressions and data ranges in Manchester syntax, for rules and for files.

The text does not say whether `p some (a or b)` is about classes or datatypes: only an ontology can tell. So there are
two steps. `Grammar` reads a *draft*, in which every constructor is of the "Object" family and the leaves are whatever
its subclass makes of names and literals. `Typing` then turns a draft into a proper tree.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from owl_aic.model.terms import Term
from owl_aic.owl.manchester import FACETS, RESTRICTIONS
from owl_aic.owl.scanner import TextScanner
from owl_aic.owl.tree import MAX_DIGITS, Expression, Node
from owl_aic.owl.vocabulary import CLASS, COUNTED, DATA, OBJECT, RANGE

Leaf = TypeVar("Leaf")

_WHOLE_NUMBER = re.compile(r"[0-9]++(?!\.[0-9])")


def read_integer(scanner: TextScanner) -> int:
    found = scanner.take(_WHOLE_NUMBER)
    if not found:
        raise scanner.expected("a whole number, zero or more")
    if len(found[0]) > MAX_DIGITS:
        raise scanner.error_at(found.start(), found.end(), f"this number has more than {MAX_DIGITS} digits")
    return int(found[0])


class Grammar(ABC, Generic[Leaf]):
    def __init__(self, scanner: TextScanner) -> None:
        self._scanner = scanner

    @abstractmethod
    def name(self, wanted: str) -> Leaf:
        """Take a name, or fail for lack of what is `wanted`."""

    @abstractmethod
    def literal(self) -> Leaf | None:
        """Take a literal, if one comes."""

    def at_boundary(self) -> bool:
        """Whether no further operand can start here."""
        scanner = self._scanner
        return scanner.at_end or scanner.sees(")") or scanner.next_word() in ("and", "or", "that")

    def facet_name(self) -> Term:
        word = self._scanner.accept(*FACETS)
        if not word:
            raise self._scanner.expected("a facet: " + " ".join(FACETS))
        return FACETS[word]

    def expression(self) -> Node | Leaf:
        operands = [self._conjunction()]
        while self._scanner.keyword("or"):
            operands.append(self._conjunction())
        return Node("ObjectUnionOf", *operands) if len(operands) > 1 else operands[0]

    def _conjunction(self) -> Node | Leaf:
        operands = [self.primary()]
        while self._scanner.keyword("and", "that"):
            operands.append(self.primary())
        return Node("ObjectIntersectionOf", *operands) if len(operands) > 1 else operands[0]

    def bracketed(self) -> Node | Leaf:
        self._scanner.expect("(")
        expression = self.expression()
        self._scanner.expect(")", "`)` or a Manchester keyword such as `and`, `or` or `some`")
        return expression

    def primary(self) -> Node | Leaf:
        scanner = self._scanner
        with scanner.nested():
            if scanner.keyword("not"):
                return Node("ObjectComplementOf", self.primary())
            if scanner.sees("("):
                return self.bracketed()
            if scanner.accept("{"):
                members = () if scanner.sees("}") else scanner.separated(self.value, ",")
                scanner.expect("}", "`,` or `}`")
                return Node("ObjectOneOf", *members)
            role = self.role("a class expression")
            if isinstance(role, Node) or scanner.next_word() in RESTRICTIONS:
                return self._restriction(role)
            if scanner.accept("["):
                facets = scanner.separated(self._facet, ",")
                scanner.expect("]", "`,` or `]`")
                return Node("DatatypeRestriction", role, *facets)
            return role

    def role(self, wanted: str = "a property") -> Node | Leaf:
        """A name, or the inverse of one. `inverse` is itself a name where no other follows."""
        scanner = self._scanner
        before = scanner.end
        if scanner.keyword("inverse") and not (self.at_boundary() or self._at_quantifier()):
            bracket = scanner.accept("(")
            name = self.name("a property")
            if bracket:
                scanner.expect(")")
            return Node("ObjectInverseOf", name)
        scanner.advance(before)
        return self.name(wanted)

    def _at_quantifier(self) -> bool:
        return self._scanner.sees("[") or self._scanner.next_word() in RESTRICTIONS

    def value(self) -> Leaf:
        return self.literal() or self.name("an individual or a literal")

    def _restriction(self, role: Node | Leaf) -> Node:
        word = self._scanner.keyword(*RESTRICTIONS)
        if word is None:
            raise self._scanner.expected("`some`, `only`, `value`, `Self`, `min`, `max` or `exactly`")
        kind = "Object" + RESTRICTIONS[word]
        if word == "Self":
            return Node(kind, role)
        if RESTRICTIONS[word] not in COUNTED:
            return Node(kind, role, self.value() if word == "value" else self.primary())
        number = str(read_integer(self._scanner))
        return Node(kind, number, role) if self.at_boundary() else Node(kind, number, role, self.primary())

    def _facet(self) -> Node:
        facet, bound = self.facet_name(), self.literal()
        if not bound:
            raise self._scanner.expected("a literal")
        return Node("Facet", facet, bound)


class Typing(ABC, Generic[Leaf]):
    @abstractmethod
    def entity(self, name: Leaf, kind: str) -> Term:
        """The term of a name that stands where one of this kind is needed."""

    @abstractmethod
    def member(self, value: Leaf, *, data: bool) -> Term:
        """The term of an individual or, with `data`, of a literal."""

    @abstractmethod
    def is_data(self, leaf: Leaf) -> bool:
        """Whether this is a literal or a datatype."""

    @abstractmethod
    def takes_values(self, name: Leaf, filler: Node | Leaf | None) -> bool:
        """Whether a property that is restricted to this filler is a data property."""

    @abstractmethod
    def misplaced(self, leaf: Leaf, message: str) -> Exception:
        """An error at this leaf."""

    def bound(self, value: Leaf) -> Term:
        """The term of a facet's literal."""
        return self.member(value, data=True)

    def value_range(self, draft: Node | Leaf) -> Expression:
        """The filler of a data property."""
        return self.typed(draft, data=True)

    def is_range(self, draft: Node | Leaf | None) -> bool:
        """Whether a draft shows itself to be a data range."""
        if not isinstance(draft, Node):
            return draft is not None and self.is_data(draft)
        if draft.operator in RESTRICTIONS.values():
            return False
        return draft.kind == "DatatypeRestriction" or any(map(self.is_range, draft.args))

    def typed(self, draft: Node | Leaf, *, data: bool = False) -> Expression:
        """The class expression of a draft or, with `data`, the data range."""
        if not isinstance(draft, Node):
            return self.entity(draft, RANGE if data else CLASS)
        kind = ("Data" if data else "Object") + draft.operator
        if draft.kind == "DatatypeRestriction":
            datatype, *facets = draft.args
            if not data:
                raise self.misplaced(datatype, "a data range can only follow a data property; a class is needed here")
            bounds = [Node("Facet", facet, self.bound(value)) for _, facet, value in facets]
            return Node(draft.kind, self.entity(datatype, RANGE), *bounds)
        if draft.operator == "OneOf":
            return Node(kind, *(self.member(member, data=data) for member in draft.args))
        if draft.operator in RESTRICTIONS.values():
            return self._typed_restriction(draft, in_range=data)
        return Node(kind, *(self.typed(operand, data=data) for operand in draft.args))

    def object_property(self, draft: Node | Leaf) -> Expression:
        if isinstance(draft, Node):
            return Node("ObjectInverseOf", self.entity(draft.args[0], OBJECT))
        return self.entity(draft, OBJECT)

    def _typed_restriction(self, draft: Node, *, in_range: bool) -> Node:
        rest: list[Any] = list(draft.args)
        number = [rest.pop(0)] if draft.operator in COUNTED else []
        role, filler = rest[0], rest[1] if len(rest) > 1 else None
        name = role.args[0] if isinstance(role, Node) else role
        if in_range:
            raise self.misplaced(name, "a data property needs a data range, not a restriction")
        data = self.takes_values(name, filler)
        if data and (isinstance(role, Node) or draft.operator == "HasSelf"):
            raise self.misplaced(name, f"{name} is a data property, so it has no inverse and no Self")
        args = [*number, self.entity(name, DATA) if data else self.object_property(role)]
        if filler is not None and draft.operator == "HasValue":
            args.append(self.member(filler, data=data))
        elif filler is not None:
            args.append(self.value_range(filler) if data else self.typed(filler))
        return Node(("Data" if data else "Object") + draft.operator, *args)
