"""A multi-context system and its rules, made ready for the search."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from owl_aic.api.inputs.job import Ask, Job, Justification, OntologyJob
from owl_aic.api.inputs.members import ontology_names, open_member, open_ontologies, with_members
from owl_aic.api.inputs.operations import find_operations
from owl_aic.api.inputs.rule_files import RuleSource, read_rules
from owl_aic.api.inputs.systems import System
from owl_aic.api.options import Options
from owl_aic.contexts.bridged.bridges import ALL_CONSTANTS, Bridge, context_of, domain_of
from owl_aic.contexts.bridged.nulls import matching_nulls, rule_matching_nulls
from owl_aic.contexts.bridged.origins import Origins
from owl_aic.contexts.bridged.system import BridgedSystem
from owl_aic.contexts.bridged.usage import updated
from owl_aic.contexts.database.constraints import reference_rules
from owl_aic.contexts.database.member import DatabaseMember
from owl_aic.contexts.ontology.member import OntologyMember
from owl_aic.contexts.values import Pick, as_term, shown
from owl_aic.documents import Document
from owl_aic.language import Rules, resolve
from owl_aic.model.errors import InputError, Location, RuleError, UndecidedError
from owl_aic.model.facts import NO_CHANGE, A, Fact, Relation, Row, T, oriented
from owl_aic.model.results import Violation
from owl_aic.model.rules import Atom, Beliefs, Rule, relations_read, walk
from owl_aic.model.terms import Term, Triple
from owl_aic.search.spaces import Problem


class SystemSource(NamedTuple):
    """A system is no one document. `others` are the read-only files of its ontologies."""

    path: str | None
    prefixes: Mapping[str, str]
    others: Sequence[Document]
    document: None = None
    triples: Sequence[Triple] = ()


class SystemJob(Job):
    """`parts` has a job with no rules for each ontology, which knows how to spell its facts and to save it."""

    def __init__(self, system: System, path: str | None, rules: RuleSource, options: Options) -> None:
        self.description, self.options = system, options
        functions = find_operations(options.operations)
        self._functions = tuple(functions.values())
        with _in_file(path):
            self._ontologies = open_ontologies(system, options)
            names = replace(ontology_names(self._ontologies, functions), domain=ALL_CONSTANTS)
            others = {name: given for name, given in system.contexts.items() if name not in self._ontologies}
            self._others = [open_member(name, given, names.pick, options) for name, given in others.items()]
            self._domains = {domain_of(name): self._rows(d, names.pick) for name, d in system.domains.items()}

        self.rules, self.warnings = read_rules(rules, options, next(iter(self._ontologies.values()), None))
        self._refuse_bridges()
        bridges = read_rules(system.bridges, options, None)[0]
        if bridges:
            raise RuleError("the bridges of a system have no rules: give those with --rules", bridges[0].location)
        self.vocabulary = with_members(names, self._others, bridges, options)
        self._resolved = resolve(self.rules + bridges, self.vocabulary, allow_unknown=options.allow_unknown)
        self._rules = [*map(rule_matching_nulls, self._resolved.rules)]
        self._rules += self._foreign_keys()

        self.parts, self.system = self.assembled(options)
        self.problem = Problem(self.system, self._rules, weak=options.satisfaction == "weak")
        self.ontology = self.parts[A].ontology if A in self.parts else None
        self.warnings += [warning for part in self.parts.values() for warning in part.warnings]
        self.warnings += self._resolved.warnings
        prefixes = {name: space for bridge in bridges.bridges for name, space in bridge.prefixes.items()}
        documents = [other for part in self.parts.values() for other in part.source.others]
        self.source = SystemSource(path, {**prefixes, **names.prefixes}, documents)

    def assembled(self, options: Options) -> tuple[dict[str, OntologyJob], BridgedSystem]:
        """The job of each ontology, by the name of its A, and the whole. `options` choose how they reason."""
        options, pick = replace(options, operations=self._functions), self.vocabulary.pick
        parts: dict[str, OntologyJob] = {}
        members = {member.name: member for member in self._others}
        for name, ontology in self._ontologies.items():
            only = len(self._ontologies) == 1
            wanted = {relation.name for relation in self._read() if relation.context == f"{name}.{T}"}
            definitions = [each for each in self._resolved.definitions if only or each.name in wanted]
            part = OntologyJob(ontology, Rules(), options, definitions)
            members[name] = member = OntologyMember(name, part.ontology._contexts, part.system, None if only else pick)
            parts[member.contexts[0]] = part
        owners = {context: member for member in members.values() for context in member.contexts}
        bridges = []
        for rule in self._resolved.bridges:
            target = owners[context_of(rule.head)]
            bridge = Bridge(replace(rule, body=matching_nulls(rule.body, count(1))), target, pick)
            bridges.append(
                bridge.with_domain(domain) if (domain := domain_of(target.name)) in self._domains else bridge
            )
        ordered = [members[name] for name in self.description.contexts]
        return parts, BridgedSystem(ordered, bridges, self._rules, self._domains, pick, options.direct)

    def reasoner_warnings(self) -> list[str]:
        with suppress(UndecidedError):  # the search meets the same limit, and reports it
            self.system.equilibria(NO_CHANGE)  # which shows what the bridges leave out
        left_out = [bridge.left_out for bridge in self.system.bridges if bridge.left_out]
        return [*left_out, *(warning for part in self.parts.values() for warning in part.reasoner_warnings())]

    def terms(self, fact: Fact) -> tuple[Term, ...]:
        relation, row = fact
        return self.triple(fact) if relation.context == A else (f"{relation.context}:{relation.name}", *map(shown, row))

    def triple(self, fact: Fact) -> Triple:
        return self.parts[A].triple(fact)

    def bindings(self, violation: Violation) -> dict[str, Term]:
        found = self.parts[A].bindings(violation) if A in self.parts else violation.bindings
        return {name: shown(term) for name, term in found.items()}

    def shown(self, term: Term) -> Term:
        return shown(term)

    @cached_property
    def facts(self) -> frozenset[Fact]:
        own = self.parts[A].facts if A in self.parts else frozenset()
        return own.union(*(origins.facts for origins in self._origins))

    def justify(self, facts: Collection[Fact], ask: Ask) -> Justification | None:
        """What is bridged into the ontology is traced back to the atoms that brought it."""
        own = {fact for fact in facts if fact[0].context == A}
        for origins in self._origins:
            causes = {oriented((r._replace(context=A), row)): c for (r, row), c in origins.within(facts).items()}
            if found := ask(own | causes.keys()):
                behind = ([fact] if fact in own else causes.get(fact, ()) for fact in found[0])
                return sorted(set().union(*behind)), found[1]
        return None

    @cached_property
    def _origins(self) -> list[Origins]:
        if A not in self.parts:
            return []
        states: Sequence[Beliefs | None] = self.system.equilibria(NO_CHANGE)
        return [Origins(self.system, self.system.owners[A], beliefs) for beliefs in states or [None]]

    def _read(self) -> set[Relation]:
        in_rules = relations_read(literal for rule in self._rules for literal in rule.literals())
        return in_rules.union(*(relations_read(walk(bridge.body)) for bridge in self._resolved.bridges))

    def _foreign_keys(self) -> Iterator[Rule]:
        # A row that a bridge reads may be part of a clash, whose actions would delete it.
        bridged = {x.relation for bridge in self._resolved.bridges for x in bridge.body if isinstance(x, Atom)}
        growing, shrinking = updated(self._rules, adds=True), updated(self._rules, adds=False) | bridged
        for member in self._others:
            if isinstance(member, DatabaseMember):
                references = {member.relation(table): found for table, found in member.references.items()}
                rules, warnings = reference_rules(references, member.stored, growing, shrinking)
                self.warnings += [*(f"{member.path}: {warning}" for warning in member.warnings), *warnings]
                yield from rules

    @staticmethod
    def _rows(values: Iterable[object], pick: Pick) -> set[Row]:
        try:
            return {(pick(as_term(value)),) for value in values}
        except TypeError as error:
            raise InputError(f"in an import domain, {error}") from None


@contextmanager
def _in_file(path: str | None) -> Iterator[None]:
    """An error that names no file is about a setting in the system file."""
    try:
        yield
    except InputError as error:
        if error.file or not path:
            raise
        raise type(error)(error.message, Location(path)) from error
