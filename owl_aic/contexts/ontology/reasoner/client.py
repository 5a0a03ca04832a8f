"""Questions about a T-Box and some facts, put to the worker."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, count
from typing import Any, NamedTuple

from owl_aic.contexts.ontology.reasoner import process
from owl_aic.contexts.ontology.reasoner.clauses import Clauses
from owl_aic.contexts.ontology.reasoner.requests import MANY_FACTS, Missing, Request
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.errors import InputError, UndecidedError
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.terms import Term

REASONERS = ("hermit", "pellet")

Axiom = str  # Manchester syntax, with terms as in N-Triples

_serials = count()


class _Sent(NamedTuple):
    serial: int
    facts: frozenset[Fact]


class Reasoner:
    """Each answer is exact. A limit or a failure raises UndecidedError, and leaves the reasoner usable.

    The context of a relation is ignored, as are the facts that are not `TBox.logical`. With `direct`, each
    question goes to the whole T-Box and all the facts, and not just to those that can bear on it.
    """

    def __init__(self, tbox: TBox, name: str = "hermit", *, direct: bool = False) -> None:
        if name not in REASONERS:
            raise InputError(f"unknown reasoner {name!r}: choose {' or '.join(REASONERS)}")
        self.tbox, self.name, self.direct = tbox, name, direct
        self._sent: dict[bool, _Sent] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.tbox, self.name, self.direct)  # serial numbers mean nothing to another worker

    def warnings(self) -> list[str]:
        """What the reasoner leaves out of the T-Box, or reads in its own way."""
        return [*self.tbox.unread, *self._ask("warnings")]

    def consistent(self, facts: Iterable[Fact]) -> bool:
        return bool(self._ask("consistent", facts=facts))

    def entails(self, facts: Iterable[Fact], goals: Sequence[Fact]) -> list[bool]:
        """Whether each goal follows. All follow from inconsistent facts; otherwise only logical ones can."""
        seen = [self._logical(goal) for goal in goals]
        if not all(seen):
            facts = frozenset(facts)
            if not self.consistent(facts):
                return [True] * len(goals)
        return _spread(self._ask("entails", list(compress(goals, seen)), facts=facts), seen)

    def by_one_model(self, facts: Iterable[Fact], goals: Sequence[Fact]) -> list[bool | None] | None:
        """As `entails`, but None for a goal that one model of the facts leaves open. None if they have no model."""
        seen = [self._logical(goal) for goal in goals]
        answers = self._ask("by_one_model", list(compress(goals, seen)), facts=facts)
        return None if answers is None else _spread(answers, seen)

    def extensions(self, facts: Iterable[Fact], relations: Sequence[Relation]) -> dict[Relation, set[Row]] | None:
        """The entailed rows over what the facts or the T-Box mention, or None if they are inconsistent."""
        rows: dict[Relation, set[Row]] | None = self._ask("extensions", list(relations), facts=facts)
        return rows

    def justify(self, facts: Iterable[Fact], goal: Fact | None) -> tuple[list[Fact], list[Axiom]]:
        """A minimal set of facts and axioms that entails the goal, or that is inconsistent if there is none."""
        goal = goal if goal and self._logical(goal) else None
        found: tuple[list[Fact], list[Axiom]] | None = self._ask("justify", goal, facts=facts)
        if found is None:
            raise ValueError("only what is entailed has a justification")
        return found

    def clauses(self) -> Clauses | None:
        """The T-Box as HermiT compiles it, or None if it cannot."""
        clauses: Clauses | None = self._ask("clauses")
        return clauses

    def in_range(self, range: int, literals: Sequence[Term]) -> list[bool | None]:
        """Whether each literal is in a range that the clauses name, or None where that is not known."""
        return list(self._ask("in_range", range, list(literals)))

    def _logical(self, fact: Fact) -> bool:
        return fact[1][0][0] != '"' and self.tbox.logical(fact[0], fact[1][-1])

    def _ask(self, method: str, *arguments: object, facts: Iterable[Fact] | None = None) -> Any:
        request = Request(self.tbox.key, self.name, self.direct, method, arguments)
        if facts is not None:
            facts = frozenset(facts)
            request = request._replace(many=len(facts) >= MANY_FACTS)
            sent = self._sent.get(request.many)
            if sent and (facts is sent.facts or facts == sent.facts):
                request = request._replace(serial=sent.serial)
            else:
                self._sent[request.many] = sent = _Sent(next(_serials), facts)
                request = request._replace(serial=sent.serial, facts=list(filter(self._logical, facts)))
        # The worker says what it lacks, so nothing here need track its restarts or what it has dropped.
        while isinstance(reply := process.ask(request), Missing):
            if reply is Missing.TBOX:
                request = request._replace(tbox=(self.tbox.axioms, self.tbox.definitions))
            else:
                request = request._replace(facts=list(filter(self._logical, facts or ())))
        if isinstance(reply, UndecidedError):
            raise reply
        return reply


def _spread(answers: list[Any], asked: list[bool]) -> list[Any]:
    """The answers in their places, with False for each goal that was not asked."""
    rest = iter(answers)
    return [was_asked and next(rest) for was_asked in asked]


def _rebuild(tbox: TBox, name: str, direct: bool) -> Reasoner:
    return Reasoner(tbox, name, direct=direct)
