"""Linting the rules of a system, whose variants have its schemas, programs and bridges, and a few stored facts."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from owl_aic.contexts.bridged.system import BridgedSystem
from owl_aic.contexts.bridged.usage import updated
from owl_aic.contexts.custom import CustomMember
from owl_aic.contexts.database.member import DatabaseMember
from owl_aic.contexts.member import Member
from owl_aic.contexts.ontology.context import WithOperations
from owl_aic.contexts.ontology.member import OntologyMember
from owl_aic.contexts.system import System
from owl_aic.logic.program import TooLargeError
from owl_aic.logic.reaching import reached
from owl_aic.logic.support import Support
from owl_aic.model.errors import InconsistentError, InputError, UndecidedError
from owl_aic.model.facts import A, Change, Fact, Relation, Row
from owl_aic.model.rules import Beliefs, Call, Rule
from owl_aic.validity import advice, scope
from owl_aic.validity.candidates import Candidates
from owl_aic.validity.results import Verdict
from owl_aic.validity.searching import Search, grounded, why_no_shortcut
from owl_aic.validity.system_scope import Scopes, as_own, references
from owl_aic.validity.trials import Reads, Setting, Trial

_UNSEEN = "an operation may depend on facts that were not searched"


class SystemLinter:
    """`settings` has each ontology. The other arguments are those of `Linter`."""

    def __init__(
        self,
        system: BridgedSystem,
        settings: Mapping[Member, Setting],
        *,
        direct: bool,
        weak: bool,
        assertable: Collection[Relation] | None = None,
        most_facts: int | None = None,
        individuals: int | None = None,
    ) -> None:
        self.system, self.settings, self.direct, self.weak = system, settings, direct, weak
        self.assertable, self.most_facts, self.individuals = assertable, most_facts, individuals

    def lint(self, rule: Rule) -> Verdict:
        definitions = dict.fromkeys(each for setting in self.settings.values() for each in setting.definitions)
        verdict = Verdict(rule, warnings=list(advice.open_world(rule, definitions)))
        try:
            if not all(setting.variant(()).consistent for setting in self.settings.values()):
                raise InconsistentError("a T-Box alone is inconsistent, so no rule can be judged; check shows why")
            _Search(self, verdict).run()
        except (UndecidedError, InputError) as limit:  # a view or a user's context may fail on made-up values
            verdict.cause = limit.message
        return verdict

    def members(self, facts: Collection[Fact], direct: bool) -> dict[Member, Member] | None:
        """Each member with its share of these facts in place of its own. None if one cannot store them."""
        found: dict[Member, Member] = {}
        for member in self.system.members:
            own = [fact for fact in facts if fact[0].context in member.contexts]
            if isinstance(member, OntologyMember):
                setting = self.settings[member]._replace(direct=direct)
                contexts = setting.variant(member.own_change(Change(add=frozenset(own))).add)
                managed = WithOperations(contexts, setting.operations(contexts.split, Reads()))
                shared = None if A in member.contexts else self.system.pick
                found[member] = OntologyMember(member.name, contexts, managed, shared)
            elif not isinstance(member, DatabaseMember | CustomMember):
                found[member] = member  # a program stores no facts
            elif other := member.variant(own):
                found[member] = other
            else:
                return None
        return found


class _Trial(Trial):
    def __init__(self, linter: SystemLinter, rule: Rule, facts: frozenset[Fact]) -> None:
        super().__init__(rule, facts, linter.weak)
        self.reads.queried = True  # nothing notes what an operation reads
        members = linter.members(facts, direct=True)
        self._variant = linter.system.variant(members) if members else None

    def _system(self) -> System:
        assert self._variant
        return self._variant

    def _equilibria(self, change: Change) -> Sequence[Beliefs]:
        return self._variant.equilibria(change) if self._variant else []


class _Search(Search):
    noun = "variant"

    def __init__(self, linter: SystemLinter, verdict: Verdict) -> None:
        self._linter, self._verdict, self._rule = linter, verdict, verdict.rule
        self._owners = linter.system.owners
        self._splits = {member: replace(s.split, tbox=s.variant(()).tbox) for member, s in linter.settings.items()}
        self._scopes = Scopes(linter.system, self._splits, verdict.rule)
        self._allowed = self._by_default() if linter.assertable is None else set(linter.assertable)
        if any(isinstance(step, Call) for option in verdict.rule.head for step in option.steps):
            verdict.notes.append(_UNSEEN)
        candidates = self._first_candidates()
        referring = {fact[0] for fact, _ in candidates.scope.needs}
        most_facts = linter.most_facts or scope.facts_needed(verdict.rule) + len(referring)
        super().__init__(verdict, candidates, most_facts, bool(linter.most_facts))

    def _by_default(self) -> set[Relation]:
        """Of a database, only the tables that the rule or a bridge leads to: no other can make a difference."""
        found: set[Relation] = set()
        named = {atom.relation for atom in self._scopes.atoms}
        for member in self._linter.system.members:
            if split := self._splits.get(member):
                own = scope.assertable_by_default(split, scope.named_by(self._scopes.own_rule(member)))
                found.update(relation._replace(context=member.contexts[0]) for relation in own)
            else:
                stored = member.relations
                if isinstance(member, DatabaseMember):
                    stored = [table for r in named if r.context == member.name for table in member.sources(r)]
                found.update(relation for relation in stored if member.updatable(relation.name))
        return self._with_parents(found)

    def _with_parents(self, relations: Collection[Relation]) -> set[Relation]:
        """A row needs those that its foreign keys refer to."""
        databases = [member for member in self._linter.system.members if isinstance(member, DatabaseMember)]
        return reached(relations, {r: {p for p, _ in references(m, r)} for m in databases for r in m.relations})

    def _predicates(self, support: Support | None) -> set[Relation]:
        rule, found = self._rule, set(self._allowed)
        if support:
            read = scope.reads_of(rule, found)
            found &= scope.module(support.bounds.theory, found, read, updated([rule], adds=True))
            found = self._with_parents(found | updated([rule], adds=False)) & self._allowed
        for member, split in self._splits.items() if self._linter.assertable is None else ():
            whole = {as_own(relation) for relation in found if relation.context in member.contexts}
            near = scope.nearest(split, whole, scope.named_by(self._scopes.own_rule(member)))
            if near != whole:
                found -= {relation._replace(context=member.contexts[0]) for relation in whole - near}
                self._verdict.notes.append(scope.only_nearest(len(near), len(whole)))
        return found

    def _first_candidates(self) -> Candidates:
        linter, rule = self._linter, self._rule
        obstacle = why_no_shortcut(rule, linter.direct)
        empty = None if obstacle else linter.members((), direct=False)
        support = linter.system.variant(empty, rule, self._allowed).support(()) if empty else None
        obstacle = obstacle or "the system has no Datalog theory"
        predicates = self._predicates(support)
        fewest = linter.individuals or max(2, scope.counted_values(rule))
        if support:
            obstacle = "the system is too large to ground"
            for different in [fewest] if linter.individuals else [fewest + 1, fewest]:
                within = self._scopes.make(predicates, different, symmetric=True)
                with suppress(TooLargeError):
                    return Candidates(rule, within, grounded(support, rule, within))
        self._verdict.notes.append(f"each variant had to be tried on its own, as {obstacle}")
        return Candidates(rule, self._scopes.make(predicates, fewest, symmetric=False), None)

    def _trial(self, rule: Rule, facts: frozenset[Fact]) -> Trial:
        return _Trial(self._linter, rule, facts)

    def _own_rows(self) -> Mapping[Relation, Collection[Row]]:
        return {relation: self._owners[relation.context].stored(relation) for relation in self._allowed}

    def _observe(self, trial: Trial) -> None:
        """The scope stays as it is, and a note says so."""
