"""An input and its rules, made ready for the search."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, partial
from typing import Protocol

from owl_aic.api.inputs.ontology import Ontology
from owl_aic.api.inputs.operations import arity, call, find_operations
from owl_aic.api.inputs.sources import Source
from owl_aic.api.options import Options
from owl_aic.contexts.ontology.context import Operation, WithOperations
from owl_aic.documents import Document
from owl_aic.language import Rules, Vocabulary, resolve
from owl_aic.model.errors import InputError
from owl_aic.model.facts import A, Fact, as_fact, as_triple
from owl_aic.model.results import Violation
from owl_aic.model.rules import Atom, Definition
from owl_aic.model.terms import Term, Triple, is_literal
from owl_aic.search.spaces import Problem

Justification = tuple[list[Fact], list[str]]
"""Facts, and axioms in Manchester syntax."""

Ask = Callable[[Collection[Fact]], Justification | None]
"""The reasoner's justification of some goal from facts of A, or None if they are not enough."""


class Origin(Protocol):
    """What the reports need of where an input came from."""

    @property
    def path(self) -> str | None: ...

    @property
    def prefixes(self) -> Mapping[str, str]: ...

    @property
    def document(self) -> Document | None: ...

    @property
    def others(self) -> Sequence[Document]: ...

    @property
    def triples(self) -> Sequence[Triple]: ...


class Job(ABC):
    """`ontology` is the one whose contexts are A and T, if there is one."""

    rules: Rules
    options: Options
    vocabulary: Vocabulary
    ontology: Ontology | None
    source: Origin
    problem: Problem
    warnings: list[str]

    @property
    def of_system(self) -> bool:
        return not isinstance(self, OntologyJob)

    @abstractmethod
    def reasoner_warnings(self) -> list[str]: ...

    @abstractmethod
    def triple(self, fact: Fact) -> Triple:
        """A fact of A, its literal spelled as in the input, or else as in the rule that adds it."""

    def terms(self, fact: Fact) -> tuple[Term, ...]:
        """A fact as it is shown: a triple, or `context:predicate` and the arguments."""
        return self.triple(fact)

    def shown(self, term: Term) -> Term:
        """A term as it is shown. Only a NULL is not shown as it is kept."""
        return term

    @abstractmethod
    def bindings(self, violation: Violation) -> dict[str, Term]:
        """With each literal spelled as in the fact that it was matched in."""

    @property
    @abstractmethod
    def facts(self) -> frozenset[Fact]:
        """The stored facts that T's beliefs can rest on."""

    def justify(self, facts: Collection[Fact], ask: Ask) -> Justification | None:
        """A justification from stored facts, which in a system need not be the ontology's own."""
        return ask(facts)

    def _refuse_bridges(self) -> None:
        if self.rules.bridges:
            raise InputError("a bridge rule belongs in the `bridges` file of a system", self.rules.bridges[0].location)


class OntologyJob(Job):
    """`definitions` name the class expressions of a system's rules, where the ontology is a part of one."""

    ontology: Ontology
    source: Source

    def __init__(
        self, ontology: Ontology, rules: Rules, options: Options, definitions: Sequence[Definition] = ()
    ) -> None:
        self.rules, self.options = rules, options
        self._refuse_bridges()
        functions = find_operations(options.operations)
        self.vocabulary = ontology._vocabulary({name: arity(function) for name, function in functions.items()})
        resolved = resolve(rules, self.vocabulary, allow_unknown=options.allow_unknown)
        self.ontology = ontology._with(options, (*definitions, *resolved.definitions))
        self.source = ontology._source
        operations: dict[str, Operation] = {
            name: partial(call, name, function, self.ontology) for name, function in functions.items()
        }
        self.system = WithOperations(self.ontology._contexts, operations, self.source.foreign_blanks)
        self.problem = Problem(self.system, resolved.rules)
        self.warnings = [*self.source.warnings, *ontology._split.warnings, *resolved.warnings]

    def reasoner_warnings(self) -> list[str]:
        return self.ontology._contexts.reasoner.warnings()

    def triple(self, fact: Fact) -> Triple:
        return self._respelled.get(fact) or self.system.spelled.get(fact) or as_triple(fact)

    def bindings(self, violation: Violation) -> dict[str, Term]:
        bindings = violation.bindings
        if any(map(is_literal, violation.values)) and self._respelled:
            for atom in violation.rule.body:
                if isinstance(atom, Atom) and atom.args and atom.args[-1][1:] in bindings:
                    row = tuple(violation.bindings.get(arg[1:], arg) if arg[0] == "?" else arg for arg in atom.args)
                    if stated := self._respelled.get((atom.relation._replace(context=A), row)):
                        bindings[atom.args[-1][1:]] = stated[2]
        return bindings

    @cached_property
    def facts(self) -> frozenset[Fact]:
        return frozenset((relation, row) for relation, rows in self.ontology._split.facts.items() for row in rows)

    @cached_property
    def _respelled(self) -> dict[Fact, Triple]:
        """The facts that are stated only with another spelling than the one that stands for their value."""
        pick = self.ontology._split.spellings.pick
        sources: Sequence[Sequence[Triple]] = (self.source.triples, self.source.read_only)
        typed = {t for triples in sources for t in triples if t[2][0] == '"' and t[2][-1] == ">"}
        others = sorted(((s, p, o) for s, p, o in typed if (s, p, pick(o)) not in typed), reverse=True)
        return {as_fact((s, p, pick(o))): (s, p, o) for s, p, o in others if pick(o) != o}
