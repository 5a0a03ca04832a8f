"""Bridge rules, and the import domains that their variables range over."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from owl_aic.contexts.member import Member
from owl_aic.contexts.values import Pick, is_null
from owl_aic.logic.bodies import Matcher, Valuation, substitution
from owl_aic.logic.formulas import Formula
from owl_aic.model.facts import Change, Fact, Relation
from owl_aic.model.limits import check_time
from owl_aic.model.rules import (
    UNBOUND,
    Atom,
    Body,
    BridgeRule,
    Call,
    Count,
    Not,
    Query,
    Step,
    Update,
    args_of,
    bound_variables,
    relations_read,
    walk,
    with_args,
)
from owl_aic.owl.gaps import Gap, LostFacts

DOMAINS = "import domain"
ALL_CONSTANTS = Relation(DOMAINS, "", 1)


def domain_of(member: str) -> Relation:
    """The import domain that was given for a member."""
    return Relation(DOMAINS, member, 1)


def context_of(step: Step) -> str:
    return step.context if isinstance(step, Call) else step.atom.relation.context


def within(body: Body, domain: Relation, outer: tuple[str, ...] = ()) -> Body:
    """The body with every variable, at any depth, kept to a domain."""
    own = tuple(name for name in bound_variables(body) if name not in outer)
    kept = (
        replace(literal, body=within(literal.body, domain, outer + own))
        if isinstance(literal, Not | Count)
        else literal
        for literal in body
    )
    return (*kept, *(Atom(domain, (name,)) for name in own))


class Bridge:
    """`left_out` tells of the first head that was no fact of its context."""

    def __init__(self, rule: BridgeRule, target: Member, pick: Pick) -> None:
        self.rule, self.target, self._pick = rule, target, pick
        self.head, self.body = rule.head, rule.body
        self.reads = relations_read(walk(rule.body))
        self.scans = {context for literal in walk(rule.body) if isinstance(literal, Query) for context in literal.scans}
        self.contexts_read = self.scans | {relation.context for relation in self.reads}
        self.left_out: str | None = None

    @property
    def adds(self) -> Atom | None:
        """The head's atom, if the head is a plain `add`."""
        return Atom(self.head.atom.relation, self._args) if isinstance(self.head, Update) and self.head.adds else None

    @property
    def _args(self) -> tuple[str, ...]:
        return tuple(map(self._pick, args_of(self.head)))

    def feeds(self, relation: Relation) -> bool:
        """An operation may change any relation of its context."""
        head = self.head
        return head.context == relation.context if isinstance(head, Call) else head.atom.relation == relation

    def asks(self, relation: Relation) -> Iterator[tuple[str, ...]]:
        """The arguments with which the body reads a relation."""
        for literal in walk(self.body):
            if isinstance(literal, Atom) and literal.relation == relation:
                yield literal.args
            elif isinstance(literal, Count) and literal.same == relation:
                yield "?one", "?other"

    def with_domain(self, domain: Relation) -> Bridge:
        """With an import domain in place of all constants."""
        body = tuple(x for x in self.body if not (isinstance(x, Atom) and x.relation == ALL_CONSTANTS))
        free = tuple(Atom(domain, (name,)) for name in bound_variables(self.body) if name not in bound_variables(body))
        return self._with(within(body + free, domain))

    def within(self, domain: Relation) -> Bridge:
        return self._with(within(self.body, domain))

    def _with(self, body: Body) -> Bridge:
        return Bridge(replace(self.rule, body=body), self.target, self._pick)

    def instances(self, valuation: Valuation) -> Iterator[tuple[Step, Formula]]:
        """Each head that may apply, with a condition under which it does."""
        matcher = Matcher(self.body, (), valuation)
        head, row_of = self.head, substitution(matcher.variables, self._args)
        for number, values in enumerate(matcher.candidates()):
            if not number % 1024:
                check_time()
            formula = matcher.formula(values)
            if formula is not False:
                row = row_of(values)
                if self.admits(*row):
                    yield with_args(head, row), formula

    def admits(self, *row: str) -> bool:
        """Whether these values make a head."""
        if UNBOUND in row:
            return False
        if isinstance(self.head, Call):
            return True
        flaw = self.target.flaw(Atom(self.head.atom.relation, row))
        # A NULL is no value to bring in, and neither is every constant that a domain has.
        if flaw and not self.left_out and not any(map(is_null, row)) and ALL_CONSTANTS not in self.reads:
            text = (
                f"{self.rule.location}: this bridge leaves out {self.head.atom.relation.name}({', '.join(row)}) "
                f"and the like: {flaw}"
            )
            self.left_out = Gap.of(LostFacts(text, self.head.atom.relation.name))
        return not flaw


def managed(state: Change, imported: Iterable[Change]) -> Change:
    """The management function: on top of a state, the bridges' deletions and then their additions."""
    add, remove = Change.union(imported)
    return Change((state.add - remove) | add, (state.remove | remove) - add)


def by_member(change: Change, owners: dict[str, Member]) -> dict[Member, Change]:
    """Each member's share of a change, which may be empty."""

    def own(member: Member, facts: frozenset[Fact]) -> frozenset[Fact]:
        return frozenset((relation, row) for relation, row in facts if relation.context in member.contexts)

    members = dict.fromkeys(owners.values())
    return {member: Change(own(member, change.add), own(member, change.remove)) for member in members}
