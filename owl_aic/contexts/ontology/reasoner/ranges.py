"""Reduces data ranges to the datatypes and facets whose meaning is known."""

from __future__ import annotations

import re
from collections.abc import Iterable

from owl_aic.contexts.ontology.reasoner.literals import CALENDAR, ORDER_FACETS, supports
from owl_aic.model.errors import UndecidedError
from owl_aic.model.terms import XSD, Term, xsd
from owl_aic.owl.gaps import LostAxioms
from owl_aic.owl.manchester import manchester
from owl_aic.owl.tree import Expression, Node
from owl_aic.owl.vocabulary import LITERAL, is_builtin_datatype

NO_VALUE = Node("DataComplementOf", LITERAL)

_ANY = (xsd("anySimpleType"), xsd("anyAtomicType"), xsd("anyType"))
_READ_AS = {
    **dict.fromkeys(map(xsd, ("dayTimeDuration", "yearMonthDuration")), xsd("duration")),
    **dict.fromkeys(map(xsd, ("ID", "IDREF", "ENTITY")), xsd("NCName")),
}


def combine(name: str, operands: Iterable[Expression], empty: Expression) -> Expression:
    """A union or an intersection, which the OWL API accepts only of two or more."""
    distinct = list(dict.fromkeys(operands))
    return Node(name, *distinct) if len(distinct) > 1 else distinct[0] if distinct else empty


class Ranges:
    """What is not understood is widened where it is concluded and narrowed where it is tested.

    That can lose entailments, with a warning, but adds none.
    """

    def __init__(self, axioms: Iterable[Node]) -> None:
        self.warnings: set[str] = set()
        self._losses: list[LostAxioms] = []
        self._definitions: dict[Term, Expression] = {}
        self._expanding: list[Term] = []
        self._redefined: dict[Term, str] = {}
        for axiom in axioms:
            if axiom.kind == "DatatypeDefinition":
                if is_builtin_datatype(axiom.args[0]) and isinstance(axiom.args[1], str):
                    axiom = Node(axiom.kind, *reversed(axiom.args))
                if (
                    is_builtin_datatype(axiom.args[0])
                    or self._definitions.setdefault(axiom.args[0], axiom.args[1]) != axiom.args[1]
                ):
                    text = f"the reasoner ignores a second definition of a datatype: {manchester(axiom)}"
                    self._redefined[axiom.args[0]] = text
                    self.warnings.add(text)

    def take_losses(self) -> list[LostAxioms]:
        """What was approximated since the last call. Only the caller knows in which axiom."""
        losses, self._losses = self._losses, []
        return losses

    def _lose(self, text: str, if_literal: str | None = None) -> None:
        self._losses.append(LostAxioms(text, (), if_literal))

    def bases(self) -> dict[Term, Term]:
        """For each datatype that is defined by restricting a built-in one, that one."""
        found = dict(_READ_AS)
        for name, meaning in self._definitions.items():
            for _ in range(2 * len(self._definitions)):
                if isinstance(meaning, str):
                    meaning = self._definitions.get(meaning, meaning)
                elif meaning[0] == "DatatypeRestriction":
                    meaning = meaning[1]
            if isinstance(meaning, str) and is_builtin_datatype(meaning):
                found[name] = meaning
        return found

    def adapt(self, expression: Expression, positive: bool) -> Expression:
        match expression:
            case str():
                return self._datatype(expression, positive)
            case ("DataIntersectionOf" | "DataUnionOf" as name, *operands):
                adapted = [self.adapt(operand, positive) for operand in operands]
                return combine(name, adapted, NO_VALUE if name == "DataUnionOf" else LITERAL)
            case ("DataComplementOf", operand):
                return Node("DataComplementOf", self.adapt(operand, not positive))
            case ("DataOneOf",):
                return NO_VALUE
            case ("DatatypeRestriction", base, *facets):
                return self._restriction(self.adapt(base, positive), facets, positive)
        return expression

    def _datatype(self, name: Term, positive: bool) -> Expression:
        if name in self._expanding:
            raise UndecidedError(f"the ontology is not in OWL 2 DL: the datatype {name} is defined by itself")
        if name in self._redefined and not is_builtin_datatype(name):
            self._lose(self._redefined[name])
        if name in self._definitions:
            self._expanding.append(name)
            try:
                return self.adapt(self._definitions[name], positive)
            finally:
                self._expanding.pop()
        if not is_builtin_datatype(name):
            text = f"the datatype {name} has no definition, so no value is rejected for being outside it"
            self.warnings.add(text)
            if not positive:  # where it is only concluded, the ontology itself says no more
                self._lose(text)
            return LITERAL if positive else name
        if name in _READ_AS:
            others = rf"\^\^(?!{re.escape(name)})<{XSD}\w*[dD]uration>$"
            text = f"the reasoner cannot tell {name} from the rest of {_READ_AS[name]}"
            self.warnings.add(text)
            if _READ_AS[name] == xsd("duration") or not positive:  # the others have the same values
                self._lose(text, others if positive else None)
            return _READ_AS[name] if positive else NO_VALUE
        return LITERAL if name in _ANY else name

    def _restriction(self, base: Expression, facets: list[Node], positive: bool) -> Expression:
        if base[0] == "DatatypeRestriction":
            base, facets = base[1], [*base[2:], *facets]
        known = [facet for facet in facets if isinstance(base, str) and supports(base, facet.args[0], facet.args[1])]
        for facet in facets:
            if facet not in known:
                self._lose(f"the reasoner cannot check {manchester(Node('DatatypeRestriction', base, facet))}")
            elif base in CALENDAR and facet.args[0] in ORDER_FACETS:
                zoned = rf'(Z|[+-]\d\d:\d\d)"\^\^{re.escape(str(base))}$'
                self._lose(f"bounds on {base}, which OWL 2 lacks, are compared without regard to time zones", zoned)
        if known != facets and not positive:
            return NO_VALUE
        return Node("DatatypeRestriction", base, *known) if known else base
