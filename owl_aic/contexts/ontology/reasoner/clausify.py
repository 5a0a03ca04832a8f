"""Has HermiT compile adapted axioms, and reads its clauses back from their printed form in one piece."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from owl_aic.contexts.ontology.reasoner.adapt import HUB
from owl_aic.contexts.ontology.reasoner.clauses import (
    NAMED,
    AtLeastSuccessors,
    AtLeastValues,
    AtMostSuccessors,
    Clause,
    ClauseAtom,
    Clauses,
    InRange,
    Predicate,
    Role,
)
from owl_aic.contexts.ontology.reasoner.hermit import compile_ontology
from owl_aic.contexts.ontology.reasoner.jvm import Java
from owl_aic.contexts.ontology.reasoner.literals import Literals
from owl_aic.contexts.ontology.reasoner.roles import Roles
from owl_aic.contexts.ontology.reasoner.syntax import CopyWriter, ShortIris
from owl_aic.model.terms import DIFFERENT_FROM, NOTHING, SAME_AS, THING, Term
from owl_aic.owl.tree import Expression, Node, property_of, terms_by_kind
from owl_aic.owl.vocabulary import DATA, LITERAL

# HermiT passes datatypes of this name through unexamined. Range 2n is the nth of them, and 2n + 1 its complement.
_PLACEHOLDER = "internal:unknown-datatype#"

_COMPARISON = re.compile(r"(\S+) ([=!<]=) (\S+)")
_AT_MOST = re.compile(r"\[(\S+) == (\S+)\]@atMost\((\d+) (\S+) (\S+)\)\((\S+)\)")
_AT_LEAST = re.compile(r"atLeast\((\d+) (\S+) (\S+)\)")
_ATOM = re.compile(r"(.+)\(([^()]+)\)")
_ORDERING = ("NodeIDsAscendingOrEqual", "<=")


class UnknownFormError(Exception):
    """HermiT printed something that is not understood here."""


class Clausifier:
    def __init__(
        self, axioms: Sequence[Node], roles: Roles, literals: Literals, pinned: frozenset[Term] | None
    ) -> None:
        self._names = ShortIris()
        self._numbers: dict[Expression, int] = {LITERAL: 0}
        self._atoms: dict[str, ClauseAtom] = {}
        compiled = compile_ontology(CopyWriter(self._names, literals, self._placeholder).ontology(axioms))
        self.ranges = [form for known in self._numbers for form in (known, Node("DataComplementOf", known))]
        clauses = (self._clause(text) for text in _printed_clauses(compiled.getDLClauses()))
        self.clauses = Clauses(
            clauses=tuple(sorted({clause for clause in clauses if clause}, key=repr)),
            facts=self._facts(compiled.getPositiveFacts()),
            negative_facts=self._facts(compiled.getNegativeFacts()),
            chains=tuple((tuple(map(_role, c.links)), _role(c.implied)) for c in roles.stated_chains),
            data_properties=frozenset(terms_by_kind(axioms)[DATA]),
            pinned=pinned,
        )

    def _placeholder(self, expression: Expression) -> Term:
        if expression[0] == "DataComplementOf":
            return f"DataComplementOf({self._placeholder(expression[1])})"
        number = self._numbers.setdefault(expression, len(self._numbers))
        return f"<{_PLACEHOLDER}{number}>" if number else LITERAL

    def _facts(self, atoms: Java) -> tuple[ClauseAtom, ...]:
        facts = map(self._atom, _split(atoms.toString()[1:-1], ", "))
        return tuple(sorted((fact for fact in facts if fact != (NAMED, (HUB,))), key=repr))

    def _clause(self, text: str) -> Clause | None:
        heads, bodies = text.split(" :- ")
        body = [self._atom(atom) for atom in _split(bodies, ", ") if not any(mark in atom for mark in _ORDERING)]
        head: list[ClauseAtom] = []
        counted: set[str] = set()
        for atom in _split(heads, " v "):
            if not (found := _AT_MOST.fullmatch(atom)):
                head.append(self._atom(atom))
            elif found[3] == "1":
                head.append(ClauseAtom(SAME_AS, (self._term(found[1]), self._term(found[2]))))
            else:
                counted |= {self._term(found[1]), self._term(found[2])}
                at_most = AtMostSuccessors(int(found[3]), *self._role(found[4]), *self._filler(found[5]))
                head.append(ClauseAtom(at_most, (self._term(found[6]),)))
        head += [ClauseAtom(InRange(p.range ^ 1), args) for p, args in body if isinstance(p, InRange)]
        body = [atom for atom in body if counted.isdisjoint(atom.args) and not isinstance(atom.predicate, InRange)]
        head = [atom for atom in head if counted.isdisjoint(atom.args) and atom.predicate not in (NOTHING, InRange(1))]
        if any(atom.predicate in (THING, InRange(0)) for atom in head):
            return None
        bound = {argument for atom in body for argument in atom.args}
        for predicate, args in head:
            for variable in args:
                if variable not in bound:
                    if isinstance(predicate, InRange):
                        raise UnknownFormError(text)
                    bound.add(variable)
                    body.append(ClauseAtom(THING, (variable,)))
        return Clause(tuple(dict.fromkeys(body)) or (ClauseAtom(THING, ("?X",)),), tuple(dict.fromkeys(head)))

    def _atom(self, text: str) -> ClauseAtom:
        if text not in self._atoms:
            if found := _COMPARISON.fullmatch(text):
                predicate: Predicate = SAME_AS if found[2] == "==" else DIFFERENT_FROM
                args = [found[1], found[3]]
            elif found := _ATOM.fullmatch(text):
                predicate, args = self._predicate(found[1]), found[2].split(",")
            else:
                raise UnknownFormError(text)
            self._atoms[text] = ClauseAtom(predicate, tuple(map(self._term, args)))
        return self._atoms[text]

    def _predicate(self, text: str) -> Predicate:
        if found := _AT_LEAST.fullmatch(text):
            if (number := _range_number(found[3])) is None:
                return AtLeastSuccessors(int(found[1]), *self._role(found[2]), *self._filler(found[3]))
            values = self.ranges[number]
            value = values[1] if values[0] == "DataOneOf" and len(values) == 2 else None
            return AtLeastValues(int(found[1]), self._name(found[2]), number, value)
        number = _range_number(text)
        return self._name(text) if number is None else InRange(number)

    def _role(self, text: str) -> Role:
        name, inverted = _unwrap("inv", text)
        return self._name(name), inverted

    def _filler(self, text: str) -> tuple[str, bool]:
        name, negated = _unwrap("not", text)
        return self._name(name), negated

    def _name(self, text: str) -> str:
        if text in ("owl:Thing", "owl:Nothing"):
            return THING if text == "owl:Thing" else NOTHING
        name = text[1:-1]
        if name in self._names.terms:
            return self._names.terms[name]
        if not name.startswith("internal:"):
            raise UnknownFormError(text)
        if name.startswith("internal:nom#"):
            return "internal:nom#" + self._names.terms[name.removeprefix("internal:nom#")]
        return NAMED if name == "internal:nam#Named" else name

    def _term(self, text: str) -> str:
        if text[0] == "<":
            return self._name(text)
        if not re.fullmatch(r"[XYZ]\d*|(urn:Variable|internal:swrl)#\w+", text):
            raise UnknownFormError(text)
        return "?" + text.replace("urn:Variable#n", "V").replace("internal:swrl#", "W")


def _split(text: str, separator: str) -> list[str]:
    return text.split(separator) if text else []


def _printed_clauses(clauses: Java) -> Iterable[str]:
    return (clause.toString() for clause in clauses.toArray())


def _unwrap(function: str, text: str) -> tuple[str, bool]:
    wrapped = text.startswith(function + "(")
    return text[len(function) + 1 : -1] if wrapped else text, wrapped


def _range_number(text: str) -> int | None:
    name, negated = _unwrap("not", text)
    if name == "rdfs:Literal":
        return int(negated)
    return 2 * int(name[len(_PLACEHOLDER) + 1 : -1]) + negated if name.startswith("<" + _PLACEHOLDER) else None


def _role(role: Expression) -> Role:
    return property_of(role), not isinstance(role, str)
