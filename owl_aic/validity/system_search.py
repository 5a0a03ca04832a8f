"""The variants of a system: its schemas, programs and bridges, and a few stored facts."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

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
from owl_aic.model.errors import InconsistentError, InputError
from owl_aic.model.facts import A, Change, Fact, Relation, Row
from owl_aic.model.rules import Beliefs, Call, Rule
from owl_aic.validity import scope
from owl_aic.validity.candidates import Candidates
from owl_aic.validity.request import LintRequest
from owl_aic.validity.results import RuleVerdict
from owl_aic.validity.searching import Search, grounded, why_no_shortcut
from owl_aic.validity.system_scope import Scopes, as_own, references
from owl_aic.validity.trials import Reads, Trial

_UNSEEN = "an operation may depend on facts that were not searched"


def search_system(request: LintRequest, verdict: RuleVerdict) -> None:
    """Fill in the verdict."""
    if not all(setting.variant(()).consistent for setting in request.settings.values()):
        raise InconsistentError("a T-Box alone is inconsistent, so no rule can be judged; check shows why")
    try:
        _SystemSearch(request, verdict).run()
    except InputError as error:  # a view or a user's context may fail on made-up values
        verdict.cause = error.message


class _Variants:
    """Makes systems that are like the input, but for their stored facts."""

    def __init__(self, request: LintRequest) -> None:
        assert request.job.bridging
        self.system, self.weak = request.job.bridging.system, request.job.problem.weak
        self.settings = {self.system.owners[context]: setting for context, setting in request.settings.items()}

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
    def __init__(self, variants: _Variants, rule: Rule, facts: frozenset[Fact]) -> None:
        super().__init__(rule, facts, variants.weak)
        self.reads.queried = True  # nothing notes what an operation reads
        members = variants.members(facts, direct=True)
        self._variant = variants.system.variant(members) if members else None

    def _system(self) -> System:
        assert self._variant
        return self._variant

    def _equilibria(self, change: Change) -> Sequence[Beliefs]:
        return self._variant.equilibria(change) if self._variant else []


class _SystemSearch(Search):
    noun = "variant"

    def __init__(self, request: LintRequest, verdict: RuleVerdict) -> None:
        self._request, self._verdict, self._rule = request, verdict, verdict.rule
        self._variants = _Variants(request)
        self._owners = self._variants.system.owners
        self._splits = {
            member: replace(s.split, tbox=s.variant(()).tbox) for member, s in self._variants.settings.items()
        }
        self._scopes = Scopes(self._variants.system, self._splits, verdict.rule)
        self._allowed = self._by_default() if request.assertable is None else set(request.assertable)
        if any(isinstance(step, Call) for option in verdict.rule.head for step in option.steps):
            verdict.notes.append(_UNSEEN)
        candidates = self._first_candidates()
        referring = {fact[0] for fact, _ in candidates.scope.needs}
        most_facts = request.most_facts or scope.facts_needed(verdict.rule) + len(referring)
        super().__init__(verdict, candidates, most_facts, bool(request.most_facts))

    def _by_default(self) -> set[Relation]:
        """Of a database, only the tables that the rule or a bridge leads to: no other can make a difference."""
        found: set[Relation] = set()
        named = {atom.relation for atom in self._scopes.atoms}
        for member in self._variants.system.members:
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
        databases = [member for member in self._variants.system.members if isinstance(member, DatabaseMember)]
        return reached(relations, {r: {p for p, _ in references(m, r)} for m in databases for r in m.relations})

    def _predicates(self, support: Support | None) -> set[Relation]:
        rule, found = self._rule, set(self._allowed)
        if support:
            read = scope.reads_of(rule, found)
            found &= scope.module(support.bounds.theory, found, read, updated([rule], adds=True))
            found = self._with_parents(found | updated([rule], adds=False)) & self._allowed
        for member, split in self._splits.items() if self._request.assertable is None else ():
            whole = {as_own(relation) for relation in found if relation.context in member.contexts}
            near = scope.nearest(split, whole, scope.named_by(self._scopes.own_rule(member)))
            if near != whole:
                found -= {relation._replace(context=member.contexts[0]) for relation in whole - near}
                self._verdict.notes.append(scope.only_nearest(len(near), len(whole)))
        return found

    def _first_candidates(self) -> Candidates:
        request, rule = self._request, self._rule
        obstacle = why_no_shortcut(rule, request.direct)
        empty = None if obstacle else self._variants.members((), direct=False)
        support = self._variants.system.variant(empty, rule, self._allowed).support(()) if empty else None
        obstacle = obstacle or "the system has no Datalog theory"
        predicates = self._predicates(support)
        fewest = request.individuals or max(2, scope.counted_values(rule))
        if support:
            obstacle = "the system is too large to ground"
            for different in [fewest] if request.individuals else [fewest + 1, fewest]:
                within = self._scopes.make(predicates, different, symmetric=True)
                with suppress(TooLargeError):
                    return Candidates(rule, within, grounded(support, rule, within))
        self._verdict.notes.append(f"each variant had to be tried on its own, as {obstacle}")
        return Candidates(rule, self._scopes.make(predicates, fewest, symmetric=False), None)

    def _trial(self, rule: Rule, facts: frozenset[Fact]) -> Trial:
        return _Trial(self._variants, rule, facts)

    def _own_rows(self) -> Mapping[Relation, Collection[Row]]:
        return {relation: self._owners[relation.context].stored(relation) for relation in self._allowed}

    def _observe(self, trial: Trial) -> None:
        """The scope stays as it is, and a note says so."""
