"""A whole system as one Datalog theory, where it has one. Its input then splits into independent conflicts.

That takes members whose beliefs grow with their facts, and bridges that only add, form no cycle and do not read T.
A view, and what a bridge negates or counts, must be frozen: such relations are constants of the theory.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from owl_aic.contexts.bridged.bridges import DOMAINS, Bridge
from owl_aic.contexts.bridged.equilibria import flow_order
from owl_aic.contexts.bridged.usage import Usage
from owl_aic.contexts.member import Member
from owl_aic.logic.bodies import Matcher, valuation_of
from owl_aic.logic.bounds import contradictions_in
from owl_aic.logic.conditions import Condition, Test
from owl_aic.logic.datalog import Budget, Model
from owl_aic.logic.packed import Numbering, PackedTables
from owl_aic.logic.program import Implication, Theory, Wanted
from owl_aic.logic.tables import by_relation
from owl_aic.model.facts import A, Fact, Relation, T, oriented
from owl_aic.model.rules import Atom, Beliefs, Count, Filter, Not, Query, bound_variables, relations_read, walk
from owl_aic.model.terms import SYMMETRIC

_BRIDGED = "bridged in"  # the context of what bridges bring into the ontology
_GIVEN = "given facts"
_ALWAYS = Atom(Relation(_GIVEN, "", 0), ())


def is_datalog(members: Sequence[Member], bridges: Sequence[Bridge], usage: Usage) -> bool:
    owners = {context: member for member in members for context in member.contexts}
    if not all(member.monotone and (len(member.contexts) == 1 or A in member.contexts) for member in members):
        return False
    views = [r for r in usage.read if owners[r.context].sources(r) is not None and not usage.is_stored(r)]
    if not all(map(usage.is_frozen, views)) or not all(_is_implication(bridge, usage) for bridge in bridges):
        return False
    # As nothing reads what is bridged into the ontology, only programs can lie on a cycle.
    sources: dict[Member, set[Member]] = {member: set() for member in members}
    for bridge in bridges:
        sources[bridge.target].update(owners[context] for context in bridge.contexts_read - {A, DOMAINS})
    return not any(cyclic for _, cyclic in flow_order(sources))


def _is_implication(bridge: Bridge, usage: Usage) -> bool:
    head = bridge.adds
    if not head or T in bridge.contexts_read:
        return False
    # A stored relation cannot be derived too. But a fact of A that nothing reads there might as well be in T.
    if usage.is_stored(head.relation) and (head.relation.context != A or usage.is_read(head.relation)):
        return False
    if any(isinstance(literal, Query) for literal in walk(bridge.body)):
        return False
    inner = relations_read(walk(tuple(literal for literal in bridge.body if isinstance(literal, Not | Count))))
    fixed = inner | {relation for relation in bridge.reads if relation.context == DOMAINS}
    return all(map(usage.is_frozen, fixed)) and all(relation.name not in SYMMETRIC for relation in bridge.reads)


class SystemTheory(Theory):
    """`frozen` gives the rows of the relations that never change."""

    def __init__(
        self,
        given: Iterable[Fact],
        rules: Iterable[Implication],
        bridges: Sequence[Bridge],
        frozen: Beliefs,
        ontology: Theory | None,
    ) -> None:
        self._ontology = ontology
        self._given: list[Fact] = [(_ALWAYS.relation, ())]
        self._rules = [*map(_with_an_atom, rules), *(_implication(bridge, frozen) for bridge in bridges)]
        # What is given must not be derived too, so it has relations of its own.
        for relation, rows in by_relation(given).items():
            source = _whole(Relation(_GIVEN, f"{relation.context}:{relation.name}", relation.arity))
            self._given += [(source.relation, row) for row in rows]
            self._rules.append(Implication(_whole(relation), (source,)))
        self._bridged = sorted({rule.head.relation for rule in self._rules if rule.head.relation.context == _BRIDGED})
        self._rules += [
            Implication(Atom(relation, ("?y", "?x")), (Atom(relation, ("?x", "?y")),))
            for relation in self._bridged
            if relation.name in SYMMETRIC
        ]
        self._contexts = {atom.relation.context for rule in self._rules for atom in (rule.head, *rule.atoms)}
        self._twin = cache(self._for_bridged)
        self._told = lru_cache(maxsize=4096)(self._in_ontology)

    @property
    def given(self) -> Iterable[Fact]:
        return [*self._given, *(self._ontology.given if self._ontology else ())]

    def implications(self, stored: Collection[Relation], wanted: Collection[Wanted]) -> Iterator[Implication]:
        yield from self._rules
        for rule in self._ontology.implications(self._asserted(stored), wanted) if self._ontology else ():
            yield rule
            yield from self._twin(rule)

    def relations(self, context: str, stored: Collection[Relation]) -> Iterable[Relation]:
        return self._ontology.relations(context, self._asserted(stored)) if self._ontology else ()

    def is_premise(self, relation: Relation) -> bool:
        return relation.context in self._contexts or not self._ontology or self._ontology.is_premise(relation)

    def entails(self, premises: frozenset[Fact], goal: Fact | None) -> bool:
        """Only the ontology leaves anything open, so every goal is one of its atoms."""
        told = self._told(premises)
        return told is None or bool(self._ontology and self._ontology.entails(told, goal))

    def consistent(self, fact_sets: Sequence[frozenset[Fact]]) -> list[bool]:
        told = list(map(self._told, fact_sets))
        sound = [facts for facts in told if facts is not None]
        answers = iter(self._ontology.consistent(sound) if self._ontology else [True] * len(sound))
        return [facts is not None and next(answers) for facts in told]

    def _asserted(self, stored: Collection[Relation]) -> list[Relation]:
        return sorted({*stored, *(relation._replace(context=A) for relation in self._bridged)})

    def _for_bridged(self, rule: Implication) -> list[Implication]:
        """What the ontology makes of a fact of A, it makes of a bridged fact too."""
        moved = {relation._replace(context=A): relation for relation in self._bridged}
        if rule.head.relation.context == A or moved.keys().isdisjoint(atom.relation for atom in rule.atoms):
            return []
        body = (Atom(moved.get(c.relation, c.relation), c.args) if isinstance(c, Atom) else c for c in rule.body)
        return [replace(rule, body=tuple(body))]

    def _in_ontology(self, premises: frozenset[Fact]) -> frozenset[Fact] | None:
        """The ontology's facts among the premises, and those bridged from the rest. None for a contradiction."""
        tables = PackedTables(Numbering())
        model = Model(tables, tables, Budget(1 << 62))
        model.register(self._rules)
        model.insert(tables.encode(by_relation(fact for fact in premises if fact[0].context in self._contexts)))
        if contradictions_in(tables):
            return None
        bridged = (oriented((r._replace(context=A), row)) for r in self._bridged for row in tables[r].rows)
        own = (fact for fact in premises if self._ontology and self._ontology.is_premise(fact[0]))
        return frozenset((*own, *bridged))


def _whole(relation: Relation) -> Atom:
    return Wanted.whole(relation).atom


def _with_an_atom(rule: Implication) -> Implication:
    return rule if rule.atoms else replace(rule, body=(_ALWAYS, *rule.body))


def _implication(bridge: Bridge, frozen: Beliefs) -> Implication:
    head, variables = bridge.adds, bound_variables(bridge.body)
    assert head
    body: list[Condition] = [literal for literal in bridge.body if isinstance(literal, Atom)]
    body += [Test(literal.test, literal.variables) for literal in bridge.body if isinstance(literal, Filter)]
    inner = tuple(literal for literal in bridge.body if isinstance(literal, Not | Count))
    if inner:
        matcher = Matcher(inner, variables, valuation_of(frozen, ()))
        body.append(Test(lambda *values: matcher.formula(values) is True, variables))
    if head.relation.context in (A, T):
        body.append(Test(bridge.admits, head.args))
        head = Atom(head.relation._replace(context=_BRIDGED), head.args)
    return _with_an_atom(Implication(head, tuple(body)))
