"""Rules with a SPARQL query, which cannot be grounded. They are cut into *pieces* by the value of one variable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Set
from typing import NamedTuple

from owl_aic.logic.beliefs import Settled, StateBeliefs
from owl_aic.logic.conditions import Test
from owl_aic.model.facts import Change, Fact, Relation, Row
from owl_aic.model.results import Action, Violation
from owl_aic.model.rules import Atom, Beliefs, Query, Rule, Use, relations_read
from owl_aic.model.terms import Term, is_literal
from owl_aic.search.grounding import Grounding, Offers
from owl_aic.search.instances import Instance, instances_in

_REST = "the rest"
_TYPED = "typed literals"


class NotOpenError(Exception):
    """Rules with queries suggested actions that the grounding has not taken into account yet."""

    def __init__(self, offers: Offers) -> None:
        self.offers = offers


class QueryRule:
    """A piece is the violations in which the *pivot* has one value, or any value that has no piece of its own.

    Of the atoms that vary, a piece depends on its own `atoms` and on the `shared` ones.
    """

    def __init__(self, rule: Rule, grounding: Grounding, settled: Settled) -> None:
        self.rule, self._actions, self._settled = rule, grounding.actions, settled
        varying = {relation: settled.varying(relation) for relation in grounding.relations_read(rule)}
        offers = [(violation.values, change) for violation, change in grounding.query_offers[rule]]
        pins = [_pins(rule, variable, varying) for variable in rule.variables]

        def coarseness(place: int) -> tuple[int, int]:
            shared = sum(len(atoms) for relation, atoms in varying.items() if relation not in pins[place])
            return shared, -len({_key(values[place]) for values, _ in offers})

        self._pivot = min(range(len(pins)), key=coarseness, default=None)
        self._pins = {} if self._pivot is None else pins[self._pivot]
        self.shared = [atom for relation, atoms in varying.items() if relation not in self._pins for atom in atoms]
        self.atoms: dict[str, list[Fact]] = defaultdict(list)
        for relation, positions in self._pins.items():
            for atom in varying[relation]:
                for position in positions:
                    self.atoms[_key(atom[1][position])].append(atom)
        self.changes: dict[str, set[Change]] = defaultdict(set)
        for values, change in offers:
            self.changes[self._key_of(values)].add(change)
        self.pieces = dict.fromkeys(sorted({_REST, *self.atoms, *self.changes}))
        self._always: dict[Relation, dict[str, list[Row]]] = {}

    def instances(self, pieces: Set[str], true: set[Fact]) -> list[Instance]:
        """What these pieces violate in the state in which, of the atoms that they depend on, the `true` ones hold."""
        beliefs: Beliefs = StateBeliefs(self._settled, true)
        if _REST not in pieces:
            beliefs = _Narrowed(beliefs, {relation: self._rows(relation, pieces, true) for relation in self._pins})

        def is_ours(value: Term) -> bool:
            key = _key(value)
            return (key if key in self.pieces else _REST) in pieces

        only = [] if self._pivot is None else [Test(is_ours, (self.rule.variables[self._pivot],))]
        found = list(instances_in(beliefs, [self.rule], self._actions, only))
        new = {
            (reason, outcome.change)
            for reason, _, offers, _ in found
            for outcome, _ in offers
            if isinstance(reason, Violation) and isinstance(outcome, Action)
            if outcome.change not in self.changes.get(self._key_of(reason.values), ())
        }
        if new:
            raise NotOpenError(new)
        return found

    def _key_of(self, values: Row) -> str:
        return _REST if self._pivot is None else _key(values[self._pivot])

    def _rows(self, relation: Relation, pieces: Set[str], true: set[Fact]) -> set[Row]:
        if relation not in self._always:
            self._always[relation] = defaultdict(list)
            for row in self._settled.always(relation):
                for position in self._pins[relation]:
                    self._always[relation][_key(row[position])].append(row)
        rows = {row for key in pieces for row in self._always[relation].get(key, ())}
        atoms = (atom for key in pieces for atom in self.atoms.get(key, ()))
        return rows.union(atom[1] for atom in atoms if atom[0] == relation and atom in true)


class _Narrowed(NamedTuple):
    """Beliefs with few rows of some relations, so that a query has little to do."""

    beliefs: Beliefs
    few: Mapping[Relation, Collection[Row]]

    def rows(self, relation: Relation) -> Collection[Row]:
        return self.few[relation] if relation in self.few else self.beliefs.rows(relation)

    def relations(self, context: str) -> Iterable[Relation]:
        return self.beliefs.relations(context)


def _key(value: Term) -> str:
    """A query can take two typed literals for one, such as P1Y and P12M, so they are not told apart."""
    return _TYPED if value[-1] == ">" and is_literal(value) else value


def _pins(rule: Rule, variable: str, relations: Iterable[Relation]) -> dict[Relation, set[int]]:
    """The relations that the rule reads only in rows that have the variable's value, and the positions of that."""
    uses: set[Use] = set()
    for literal in rule.literals():
        if isinstance(literal, Atom) and variable in literal.args:
            uses.add((literal.relation, literal.args.index(variable)))
        elif isinstance(literal, Query):
            uses.update(literal.uses.get(variable) or ((read, None) for read in literal.reads | literal.scans))
        else:
            uses.update((relation, None) for relation in relations_read([literal]))
    pins: dict[Relation, set[int]] = {}
    for relation in relations:
        positions = [position for read, position in uses if read in (relation, relation.context)]
        if None not in positions:
            pins[relation] = {position for position in positions if position is not None}
    return pins
