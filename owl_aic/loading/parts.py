"""An ontology as a part of a job: its two contexts with their operations, and how its facts are spelled."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cached_property, partial
from typing import NamedTuple

from owl_aic.contexts.ontology.context import Operation, WithOperations
from owl_aic.contexts.system import System
from owl_aic.loading.ontology import LoadedOntology, Ontology
from owl_aic.loading.operations import Function, call
from owl_aic.model.facts import A, Fact, as_fact, as_triple
from owl_aic.model.results import Violation
from owl_aic.model.rules import Atom
from owl_aic.model.terms import Term, Triple, is_literal, is_variable


class Justification(NamedTuple):
    """Stored facts, and axioms in Manchester syntax, that together entail something."""

    facts: list[Fact]
    axioms: list[str]


Ask = Callable[[Collection[Fact]], Justification | None]
"""The reasoner's justification of some goal from facts of A, or None if they are not enough."""


def operations_on(ontology: Ontology, functions: Mapping[str, Function]) -> dict[str, Operation]:
    """The user's functions, each with its first argument given."""
    return {name: partial(call, name, function, ontology) for name, function in functions.items()}


class OntologyPart:
    """The search keeps one spelling of each value, so `"01"` and `"1"` are one term. Files and reports do not."""

    def __init__(self, ontology: LoadedOntology, functions: Mapping[str, Function]) -> None:
        self.ontology, self.source = ontology, ontology.source
        operations = operations_on(Ontology(ontology), functions)
        self.managed = WithOperations(ontology.contexts, operations, self.source.foreign_blanks)
        self.system: System = self.managed

    def reasoner_warnings(self) -> list[str]:
        return self.ontology.contexts.reasoner.warnings()

    @cached_property
    def facts(self) -> frozenset[Fact]:
        return frozenset((relation, row) for relation, rows in self.ontology.split.facts.items() for row in rows)

    def triple(self, fact: Fact) -> Triple:
        """A fact of A, its literal spelled as in the input, or else as in the rule that adds it."""
        return self._respelled.get(fact) or self.managed.spelled.get(fact) or as_triple(fact)

    def bindings(self, violation: Violation) -> dict[str, Term]:
        """With each literal spelled as in the fact that it was matched in."""
        bindings = violation.bindings
        if not (any(map(is_literal, violation.values)) and self._respelled):
            return bindings
        values = {f"?{name}": term for name, term in bindings.items()}
        for atom in violation.rule.body:
            if isinstance(atom, Atom) and atom.args and is_variable(atom.args[-1]) and atom.args[-1] in values:
                row = tuple(values.get(arg, arg) for arg in atom.args)
                if stated := self._respelled.get((atom.relation._replace(context=A), row)):
                    bindings[atom.args[-1].removeprefix("?")] = stated[2]
        return bindings

    @cached_property
    def _respelled(self) -> dict[Fact, Triple]:
        """The facts that are stated only with another spelling than the one that stands for their value."""
        pick = self.ontology.split.spellings.pick
        typed = {
            triple
            for triples in (self.source.triples, self.source.read_only)
            for triple in triples
            if triple[2][0] == '"' and triple[2][-1] == ">"  # a literal with a datatype, found without a call
        }
        others = sorted(((s, p, o) for s, p, o in typed if (s, p, pick(o)) not in typed), reverse=True)
        return {as_fact((s, p, pick(o))): (s, p, o) for s, p, o in others if pick(o) != o}
