"""What a system has that an ontology on its own lacks: further contexts, and the bridges between them all."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count

from owl_aic.contexts.bridged.bridges import ALL_CONSTANTS, Bridge, context_of, domain_of
from owl_aic.contexts.bridged.nulls import matching_nulls, rule_matching_nulls
from owl_aic.contexts.bridged.origins import Origins
from owl_aic.contexts.bridged.system import BridgedSystem
from owl_aic.contexts.bridged.usage import updated
from owl_aic.contexts.database.constraints import reference_rules
from owl_aic.contexts.database.member import DatabaseMember
from owl_aic.contexts.ontology.member import OntologyMember
from owl_aic.contexts.values import Pick, as_term
from owl_aic.language import Resolved
from owl_aic.language.vocabulary import Arity
from owl_aic.loading.members import ontology_names, open_member, open_ontologies, with_members
from owl_aic.loading.operations import Function
from owl_aic.loading.options import Options, PathLike, paths_among
from owl_aic.loading.parts import Ask, Justification, OntologyPart
from owl_aic.loading.rule_files import each_source, read_rules
from owl_aic.loading.system_files import read_system
from owl_aic.loading.systems import System
from owl_aic.model.errors import InputError, RuleError, UndecidedError
from owl_aic.model.facts import NO_CHANGE, A, Fact, Relation, Row, T, oriented
from owl_aic.model.rules import Atom, Beliefs, Rule, relations_read, walk
from owl_aic.model.spelling import spelled
from owl_aic.search.spaces import Problem


class Bridging:
    """It opens the contexts and offers their `vocabulary`. Once the rules are resolved, `join` makes one `system`."""

    system: BridgedSystem

    def __init__(self, source: object, options: Options, operations: Mapping[str, Arity]) -> None:
        description = read_system(source, options.encoding) if isinstance(source, str | os.PathLike) else source
        assert isinstance(description, System)
        self._description, self._options = description, options
        self.warnings: list[str] = []
        self.ontologies = open_ontologies(description, options)
        names = replace(ontology_names(self.ontologies, operations), domain=ALL_CONSTANTS)
        self._others = [
            open_member(name, given, names.pick, options)
            for name, given in description.contexts.items()
            if name not in self.ontologies
        ]
        self._domains = {domain_of(name): _rows(values, names.pick) for name, values in description.domains.items()}
        self.bridges = read_rules(description.bridges, options, None).rules
        if self.bridges:
            problem = f"the bridges of a system have no rules: give those with {spelled('rules')}"
            raise RuleError(problem, self.bridges[0].location)
        self.prefixes = {name: space for bridge in self.bridges.bridges for name, space in bridge.prefixes.items()}
        self.vocabulary = with_members(names, self._others, self.bridges, options)

    def join(self, resolved: Resolved, functions: Mapping[str, Function]) -> tuple[dict[str, OntologyPart], Problem]:
        """The ontologies, by the names of their A, and the whole with its rules. Foreign keys count as rules."""
        self._resolved, self._functions = resolved, functions
        self._rules = [rule_matching_nulls(rule) for rule in resolved.rules]
        self._rules += self._foreign_keys()
        parts, self.system = self.assembled(self._options)
        return parts, Problem(self.system, self._rules, weak=self._options.satisfaction == "weak")

    def assembled(self, options: Options) -> tuple[dict[str, OntologyPart], BridgedSystem]:
        """The joined contexts, made afresh. `options` choose how they reason."""
        pick, only_one = self.vocabulary.pick, len(self.ontologies) == 1
        parts: dict[str, OntologyPart] = {}
        members = {member.name: member for member in self._others}
        for name, ontology in self.ontologies.items():
            wanted = {relation.name for relation in self._read() if relation.context == f"{name}.{T}"}
            definitions = [each for each in self._resolved.definitions if only_one or each.name in wanted]
            part = OntologyPart(ontology.under(options, definitions), self._functions)
            members[name] = OntologyMember(name, part.ontology.contexts, part.managed, None if only_one else pick)
            parts[members[name].contexts[0]] = part
        owners = {context: member for member in members.values() for context in member.contexts}
        bridges = []
        for rule in self._resolved.bridges:
            target = owners[context_of(rule.head)]
            bridge = Bridge(replace(rule, body=matching_nulls(rule.body, count(1))), target, pick)
            domain = domain_of(target.name)
            bridges.append(bridge.with_domain(domain) if domain in self._domains else bridge)
        ordered = [members[name] for name in self._description.contexts]
        return parts, BridgedSystem(ordered, bridges, self._rules, self._domains, pick, options.direct)

    def files_beside(self, name: str) -> list[PathLike]:
        """The files of the bridges, and those of every context but this one."""
        others = [given for other, given in self._description.contexts.items() if other != name]
        return paths_among([*each_source(self._description.bridges), *(getattr(each, "path", each) for each in others)])

    def left_out(self) -> list[str]:
        """A warning for each bridge that had to leave out something that its target cannot hold."""
        with suppress(UndecidedError):  # the search meets the same limit, and reports it
            self.system.equilibria(NO_CHANGE)
        return [bridge.left_out for bridge in self.system.bridges if bridge.left_out]

    @property
    def facts_behind(self) -> frozenset[Fact]:
        """The stored facts behind what is bridged into the ontology."""
        return frozenset().union(*(origins.facts for origins in self._origins))

    def justify(self, facts: Collection[Fact], ask: Ask) -> Justification | None:
        """What is bridged into the ontology is traced back to the atoms that brought it."""
        own = {fact for fact in facts if fact[0].context == A}
        for origins in self._origins:
            causes = {
                oriented((relation._replace(context=A), row)): cause
                for (relation, row), cause in origins.within(facts).items()
            }
            if found := ask(own | causes.keys()):
                behind = ([fact] if fact in own else causes.get(fact, ()) for fact in found.facts)
                return Justification(sorted(set().union(*behind)), found.axioms)
        return None

    @cached_property
    def _origins(self) -> list[Origins]:
        if A not in self.system.owners:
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


def _rows(values: Iterable[object], pick: Pick) -> set[Row]:
    try:
        return {(pick(as_term(value)),) for value in values}
    except TypeError as error:
        raise InputError(f"in an import domain, {error}") from None
