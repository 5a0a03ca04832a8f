"""An input and its rules, made ready for the search.

Every input is a multi-context system. An ontology on its own is the smallest: the contexts A and T, and nothing to
bridge them to. What only a larger system has is in `bridging`, which is slow to import and so is imported on demand.
"""

from __future__ import annotations

import copy
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from owl_aic.contexts.values import shown
from owl_aic.decisions.file import DecisionsFile
from owl_aic.decisions.notation import Notation
from owl_aic.language import Resolved, Rules, resolve
from owl_aic.loading.deciding import Deciding, decisions_file, trusted_facts
from owl_aic.loading.graph_part import GraphPart, PartWithGraph
from owl_aic.loading.ontology import LoadedOntology, already_loaded, open_ontology
from owl_aic.loading.operations import arity, find_operations
from owl_aic.loading.options import Options, PathLike, files_named, paths_among
from owl_aic.loading.parts import Ask, Justification, OntologyPart
from owl_aic.loading.rule_files import Purpose, RuleSet, RuleSource, each_source, read_rules
from owl_aic.loading.selecting import selected
from owl_aic.loading.sources import is_system_file
from owl_aic.loading.systems import System
from owl_aic.model.errors import InputError, Location
from owl_aic.model.facts import A, Fact
from owl_aic.model.results import Violation
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term, Triple
from owl_aic.search.spaces import Problem

if TYPE_CHECKING:
    from owl_aic.loading.bridging import Bridging


class Job:
    """What the later steps know of one call's input.

    Attributes:
        problem: The system and the resolved rules under the decisions, which is all that the search sees.
        deciding: The decisions, and what it takes to read and record others.
        rules: The rules as they were written. `all_rules` has those too that `select` and `ignore` leave out.
        views: What the rules about the RDF graph define.
        parts: Each ontology, by the name of its context A: `A` if there is one ontology, and `name.A` if several.
        ontology: The one whose contexts are plain A and T, if there is one.
        bridging: The other contexts and the bridges, or None for an ontology on its own.
    """

    def __init__(
        self,
        source: object,
        rules: RuleSource | RuleSet,
        options: Options,
        record: bool = False,
        purpose: Purpose = "repair",
    ) -> None:
        self.path, self.options = path_of(source), options
        decisions = decisions_file(options, record)
        self.functions = find_operations(options.operations)
        arities = {name: arity(function) for name, function in self.functions.items()}
        self.bridging: Bridging | None = None
        if is_system(source):
            if options.shapes:
                raise InputError(f"{spelled('shapes')} is for one ontology, not for a system")
            from owl_aic.loading import bridging

            with _in_file(self.path):
                self.bridging = bridging.Bridging(source, options, arities)
            ontologies = list(self.bridging.ontologies.values())
        else:
            may_reason = bool(rules) or options.entailment or not options.shapes
            ontologies = [open_ontology(source, options, may_reason=may_reason)]

        if isinstance(rules, RuleSet):
            self._rule_sources, self.rule_set = each_source(None), rules
        else:
            self._rule_sources = each_source(rules)
            self.rule_set = read_rules(self._rule_sources, options, next(iter(ontologies), None), purpose)
        self.all_rules, graph_only = self.rule_set.rules, self.rule_set.graph_only and not self.bridging
        self.rules, unmatched = selected(self.all_rules, options)
        if self.rules.bridges:
            raise InputError("a bridge rule belongs in the `bridges` file of a system", self.rules.bridges[0].location)
        if self.bridging:
            self.vocabulary = self.bridging.vocabulary
        else:
            self.vocabulary = ontologies[0].graph_vocabulary() if graph_only else ontologies[0].vocabulary(arities)
        bridges = self.bridging.bridges if self.bridging else Rules()
        resolved = resolve(self.rules + bridges, self.vocabulary, allow_unknown=options.allow_unknown)
        if options.strict and purpose != "lint":  # a `warning` rule then fails a run, but it is still never repaired
            failing = (replace(rule, warning=False, head=()) if rule.warning else rule for rule in resolved.rules)
            resolved = resolved._replace(rules=tuple(failing))

        self.views = resolved.views
        self.warnings: list[str] = []
        for each in ontologies:
            self.warnings += [*each.source.warnings, *(() if graph_only else each.split.warnings)]
        self.warnings += [*resolved.warnings, *self.rule_set.warnings, *unmatched]
        if self.bridging:
            self.parts, self.problem = self.bridging.join(resolved, self.functions)
            self.warnings += self.bridging.warnings
        else:
            self.parts = {A: self._part(ontologies[0], resolved)}
            self.problem = Problem(self.parts[A].system, resolved.rules)
        self.ontology = self.parts[A].ontology if A in self.parts else None
        self.deciding = self._deciding(decisions, record)
        self.problem = self.deciding.problem

    def under(self, decisions: DecisionsFile) -> Job:
        """The same job with other decisions. Nothing is read or compiled again."""
        other = copy.copy(self)
        other.deciding = self.deciding.under(decisions)
        other.problem = other.deciding.problem
        return other

    def _part(self, ontology: LoadedOntology, resolved: Resolved) -> OntologyPart:
        if self.rule_set.graph_only:
            return GraphPart(ontology, resolved.views, direct=self.options.direct)
        ontology = ontology.under(self.options, resolved.definitions)
        if any(rule.views is not None for rule in self.rules):
            return PartWithGraph(ontology, self.functions, resolved)
        return OntologyPart(ontology, self.functions)

    def _deciding(self, decisions: DecisionsFile, record: bool) -> Deciding:
        of_rules = {name: space for rule in self.all_rules for name, space in rule.prefixes.items()}
        notation = Notation(self.vocabulary, {**of_rules, **self.prefixes}, lambda: self.facts)
        unused = {rule.name for rule in self.all_rules}.difference(rule.name for rule in self.rules)
        trusted = trusted_facts(self.options, self.vocabulary.pick, has_ontology=bool(self.parts))
        return Deciding(decisions, record, self.problem, notation, self.path, unused, trusted)

    @property
    def of_system(self) -> bool:
        """Whether the caller gave a system, and not just an ontology."""
        return self.bridging is not None

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """Those of the ontologies, and else those of the bridges."""
        of_bridges = self.bridging.prefixes if self.bridging else {}
        return {**of_bridges, **self.vocabulary.prefixes}

    @property
    def read_only_files(self) -> list[PathLike]:
        """The imports, and the files that the rules and the options came from."""
        imports = [other.path for part in self.parts.values() for other in part.source.others]
        return [*imports, *paths_among(self._rule_sources), *files_named(self.options)]

    def reasoner_warnings(self) -> list[str]:
        """What the bridges and the reasoner leave out. Finding out may start the reasoner."""
        found = self.bridging.left_out() if self.bridging else []
        return found + [line for part in self.parts.values() for line in part.reasoner_warnings()]

    def triple(self, fact: Fact) -> Triple:
        """A fact of A as its file spells it."""
        return self.parts[A].triple(fact)

    def terms(self, fact: Fact) -> tuple[Term, ...]:
        """A fact as it is shown: a triple, or `context:predicate` and the arguments."""
        relation, row = fact
        return self.triple(fact) if relation.context == A else (f"{relation.context}:{relation.name}", *map(shown, row))

    def bindings(self, violation: Violation) -> dict[str, Term]:
        """The values of a violation as they are shown."""
        found = self.parts[A].bindings(violation) if A in self.parts else violation.bindings
        return {name: shown(term) for name, term in found.items()} if self.bridging else found

    @cached_property
    def facts(self) -> frozenset[Fact]:
        """The stored facts that T's beliefs can rest on."""
        own = self.parts[A].facts if A in self.parts else frozenset()
        return own | self.bridging.facts_behind if self.bridging else own

    def justify(self, facts: Collection[Fact], ask: Ask) -> Justification | None:
        """A justification from stored facts, which in a system need not be the ontology's own."""
        return self.bridging.justify(facts, ask) if self.bridging else ask(facts)


def is_system(source: object) -> bool:
    return isinstance(source, System) or (isinstance(source, str | os.PathLike) and is_system_file(source))


def path_of(source: object) -> str | None:
    if loaded := already_loaded(source):
        return loaded.source.path
    return os.fspath(source) if isinstance(source, str | os.PathLike) else None


@contextmanager
def _in_file(path: str | None) -> Iterator[None]:
    """An error that names no file is about a setting in the system file."""
    try:
        yield
    except InputError as error:
        if error.file or not path:
            raise
        raise type(error)(error.message, Location(path)) from error
