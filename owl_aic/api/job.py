"""An input and its rules, made ready for the search."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

from owl_aic.api.ontology import Ontology, opened
from owl_aic.api.operations import arity, call, find_operations
from owl_aic.api.options import Options
from owl_aic.api.rule_files import RuleSource, read_rules
from owl_aic.contexts.ontology.context import Operation, WithOperations
from owl_aic.language import Rules, resolve
from owl_aic.model.errors import InputError
from owl_aic.model.facts import A, Fact, as_fact, as_triple
from owl_aic.model.results import Violation
from owl_aic.model.rules import Atom
from owl_aic.model.terms import Term, Triple, is_literal
from owl_aic.search.spaces import Problem


class Job:
    def __init__(self, ontology: Ontology, rules: Rules, options: Options) -> None:
        functions = find_operations(options.operations)
        vocabulary = ontology._vocabulary({name: arity(function) for name, function in functions.items()})
        resolved = resolve(rules, vocabulary, allow_unknown=options.allow_unknown)
        if rules.bridges:
            raise InputError("a bridge rule belongs in the `bridges` file of a system", rules.bridges[0].location)
        self.rules, self.options = rules, options
        self.ontology = ontology._with(options, resolved.definitions)
        self.source = ontology._source
        operations: dict[str, Operation] = {
            name: partial(call, name, function, self.ontology) for name, function in functions.items()
        }
        self.system = WithOperations(self.ontology._contexts, operations)
        self.problem = Problem(self.system, resolved.rules)
        self.warnings = [*self.source.warnings, *ontology._split.warnings, *resolved.warnings]

    def reasoner_warnings(self) -> list[str]:
        return self.ontology._contexts.reasoner.warnings()

    def terms(self, fact: Fact) -> tuple[Term, ...]:
        """A fact as it is shown: a triple, its literal spelled as in the input, or else as in the rule that adds it."""
        return self.triple(fact)

    def triple(self, fact: Fact) -> Triple:
        return self._respelled.get(fact) or self.system.spelled.get(fact) or as_triple(fact)

    def bindings(self, violation: Violation) -> dict[str, Term]:
        """With each literal spelled as in the fact that it was matched in."""
        bindings = violation.bindings
        if any(map(is_literal, violation.values)) and self._respelled:
            for atom in violation.rule.body:
                if isinstance(atom, Atom) and atom.args and atom.args[-1][1:] in bindings:
                    row = tuple(violation.bindings.get(arg[1:], arg) if arg[0] == "?" else arg for arg in atom.args)
                    if stated := self._respelled.get((atom.relation._replace(context=A), row)):
                        bindings[atom.args[-1][1:]] = stated[2]
        return bindings

    @cached_property
    def _respelled(self) -> dict[Fact, Triple]:
        """The facts that are stated only with another spelling than the one that stands for their value."""
        pick = self.ontology._split.spellings.pick
        sources: Sequence[Sequence[Triple]] = (self.source.triples, self.source.read_only)
        typed = {t for triples in sources for t in triples if t[2][0] == '"' and t[2][-1] == ">"}
        others = sorted(((s, p, o) for s, p, o in typed if (s, p, pick(o)) not in typed), reverse=True)
        return {as_fact((s, p, pick(o))): (s, p, o) for s, p, o in others if pick(o) != o}


def job_for(source: object, rules: RuleSource, options: Options) -> Job:
    ontology = opened(source, options)
    parsed, warnings = read_rules(rules, options, ontology)
    job = Job(ontology, parsed, options)
    job.warnings += warnings
    return job
