"""The equilibria of members that feed each other. A belief may support itself there, so no fixpoint finds them all.

The search guesses which heads apply and checks the guess. Bounds on each member's beliefs settle most heads unguessed.

With `a:p <= b:q` and `b:q <= a:p`, there are two equilibria: one that believes both, and one that believes neither.
Guessing that `a:p` applies makes `b:q` sure, and the belief sets then do make both heads apply, so the guess stands.
Guessing that it does not rules `b:q` out. The invariant: each equilibrium agrees with exactly one guess on the stack.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from owl_aic.contexts.bridged.bridges import ALL_CONSTANTS, DOMAINS, Bridge, context_of, managed
from owl_aic.contexts.member import Between, Lookup, Member
from owl_aic.logic.bodies import Valuation, valuation_of
from owl_aic.logic.tables import Table, Tables
from owl_aic.model.errors import RuleError, UndecidedError
from owl_aic.model.facts import Change, Fact, Relation, Row
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Beliefs, Query, Step, args_of, walk

MOST_GUESSES = 10_000
MOST_HEADS = 100_000

_MET = Relation(DOMAINS, "met before the cycle", 1)


class Joined:
    """The beliefs of several contexts."""

    def __init__(self, by_context: Mapping[str, Beliefs]) -> None:
        self.by_context = by_context

    def rows(self, relation: Relation) -> Collection[Row]:
        return self.by_context[relation.context].rows(relation)

    def relations(self, context: str) -> Iterable[Relation]:
        return self.by_context[context].relations(context)

    def joined(self, members: Iterable[Member], beliefs: Iterable[Beliefs]) -> Joined:
        more = {context: each for member, each in zip(members, beliefs, strict=True) for context in member.contexts}
        return Joined({**self.by_context, **more})


def applicable(bridges: Sequence[Bridge], beliefs: Beliefs) -> set[Step]:
    valuation = valuation_of(beliefs, (bridge.body for bridge in bridges))
    return {step for bridge in bridges for step, _ in bridge.instances(valuation)}


class _Guess(NamedTuple):
    """Heads that are taken to apply, and heads that may. No other does."""

    taken: frozenset[Step]
    open: frozenset[Step]
    refused: frozenset[Step] = frozenset()


class _Filled(Tables):
    def __init__(self, rows: Callable[[Relation], Collection[Row]]) -> None:
        self._rows = rows

    def __missing__(self, relation: Relation) -> Table:
        self[relation] = table = Table(self._rows(relation))
        return table


class Cycle:
    """`known` has the beliefs of the members that come before the cycle."""

    def __init__(
        self, members: Sequence[Member], bridges: Sequence[Bridge], known: Joined, states: Mapping[Member, Change]
    ) -> None:
        self._members, self._states, self._outside = members, states, known
        self._owners = {context: member for member in members for context in member.contexts}
        self._written = bridges
        # Guessing needs a finite domain. Bridges that read nothing in the cycle are never guessed.
        self._inner = [bridge for bridge in bridges if not bridge.contexts_read.isdisjoint(self._owners)]
        self._unbounded = [bridge for bridge in self._inner if not _has_domain(bridge)]
        self._bridges = [bridge.within(_MET) if bridge in self._unbounded else bridge for bridge in bridges]
        for bridge in self._inner:
            if _has_query(bridge):
                raise RuleError("a bridge on a cycle can use only SPARQL that atoms could say", bridge.rule.location)
        domains = known.by_context[DOMAINS]
        self._known = Joined(
            {**known.by_context, DOMAINS: Lookup(lambda r: self._met() if r == _MET else domains.rows(r))}
        )
        self._imported = cache(self._import)

    def _import(self, step: Step) -> Change:
        member = self._owners[context_of(step)]
        return member.imported(step, self._states[member])

    def equilibria(self) -> Iterator[Joined]:
        heads = self._heads(self._unfed)
        stack = [_Guess(frozenset(), frozenset(heads))]
        for _ in range(MOST_GUESSES):
            check_time()
            guess = self._narrowed(stack.pop())
            if guess and guess.open:
                step = {min(guess.open, key=repr)}
                rest = guess._replace(open=guess.open - step)
                stack += [rest._replace(taken=guess.taken | step), rest._replace(refused=guess.refused | step)]
            elif guess:
                yield from self._checked(guess.taken)
            if not stack:
                return
        raise self._limit(f"{MOST_GUESSES:,} guesses")

    def _met(self) -> set[Row]:
        """The system's constants, and the other values that the bridges can read before anything is guessed."""
        read = {ALL_CONSTANTS}.union(*(bridge.reads for bridge in self._written))
        rows = (self._owners[r.context].stored(r) if r.context in self._owners else self._outside.rows(r) for r in read)
        return {(term,) for each in rows for row in each for term in row}

    def _narrowed(self, guess: _Guess) -> _Guess | None:
        """Settles the heads whose bodies the bounds decide. None if that goes against the guess."""
        while guess.open:
            heads = self._heads(self._bounds(guess))
            sure = {step for step, surely in heads.items() if surely}
            if not guess.taken <= heads.keys() or not sure.isdisjoint(guess.refused):
                return None
            still_open = guess.open.intersection(heads) - sure
            if still_open == guess.open:
                break
            guess = guess._replace(taken=guess.taken | (sure & guess.open), open=still_open)
        return guess

    def _checked(self, heads: frozenset[Step]) -> Iterator[Joined]:
        choices = [list(islice(m.belief_sets(self._state(m, heads, heads)), MOST_GUESSES + 1)) for m in self._members]
        for tried, beliefs in enumerate(product(*choices)):
            if tried == MOST_GUESSES:
                raise self._limit(f"{MOST_GUESSES:,} guesses")
            if applicable(self._bridges, self._known.joined(self._members, beliefs)) == heads:
                found = self._outside.joined(self._members, beliefs)
                self._check_domain(found, heads)
                yield found

    def _check_domain(self, beliefs: Beliefs, heads: frozenset[Step]) -> None:
        """The default domain stands for all constants, so it must not be what holds a bridge back."""
        for bridge in self._unbounded:
            if missed := applicable([bridge], beliefs) - heads:
                raise UndecidedError(
                    f"the bridge at {bridge.rule.location} would carry ({', '.join(args_of(min(missed, key=repr)))}), "
                    f"by a value that was computed on a cycle: give {bridge.target.name} an import domain"
                )

    def _state(self, member: Member, adding: Iterable[Step], removing: Iterable[Step]) -> Change:
        def own(steps: Iterable[Step]) -> Change:
            return Change.union(self._imported(step) for step in steps if context_of(step) in member.contexts)

        return managed(self._states[member], [Change(own(adding).add, own(removing).remove)])

    def _bounds(self, guess: _Guess) -> Between:
        either = guess.taken | guess.open
        between = cache(lambda m: m.between(self._state(m, guess.taken, either), self._state(m, either, guess.taken)))
        return lambda relation: between(self._owners[relation.context])(relation)

    def _unfed(self, relation: Relation) -> tuple[Collection[Row], Collection[Row] | None]:
        """What is known before any guess: the relations that no bridge can alter."""
        member = self._owners[relation.context]
        if member.sources(relation) != [relation] or any(bridge.feeds(relation) for bridge in self._written):
            return (), None
        rows = member.stated(self._states[member]).rows(relation)
        return rows, rows

    def _heads(self, bounds: Between) -> dict[Step, bool]:
        """The heads that may apply within the bounds, and whether each surely does."""
        valuation = self._valuation(cache(bounds))
        heads: dict[Step, bool] = {}
        for bridge in self._bridges:
            # Only bridges that read nothing on the cycle have queries, and those are solved as usual.
            own = valuation_of(self._known, [bridge.body]) if _has_query(bridge) else valuation
            for step, formula in bridge.instances(own):
                heads[step] = formula is True or heads.get(step, False)
                if len(heads) > MOST_HEADS:
                    raise self._limit(f"{MOST_HEADS:,} heads that may apply")
        return heads

    def _valuation(self, bounds: Between) -> Valuation:
        def certain_rows(relation: Relation) -> Collection[Row]:
            return bounds(relation)[0] if relation.context in self._owners else self._known.rows(relation)

        def possible_rows(relation: Relation) -> Collection[Row]:
            rows = bounds(relation)[1] if relation.context in self._owners else self._known.rows(relation)
            return self._every_row(relation) if rows is None else rows

        certain, possible = _Filled(certain_rows), _Filled(possible_rows)

        def status(fact: Fact) -> bool | None:
            return True if certain.holds(fact) else None if possible.holds(fact) else False

        return Valuation(certain, possible, status)

    def _every_row(self, relation: Relation) -> list[Row]:
        """All that the bridges could ask of a relation about which nothing is known."""
        rows: list[Row] = []
        for bridge in self._bridges:
            domain = {term for r in bridge.reads if r.context == DOMAINS for (term,) in self._known.rows(r)}
            for args in bridge.asks(relation):
                rows += islice(product(*(domain if arg[0] == "?" else [arg] for arg in args)), MOST_HEADS + 1)
        if len(rows) > MOST_HEADS:
            raise self._limit(f"{MOST_HEADS:,} beliefs that may hold in {relation.context}:{relation.name}")
        return rows

    def _limit(self, what: str) -> UndecidedError:
        names = ", ".join(member.name for member in self._members)
        return UndecidedError(
            f"the cycle of bridges through {names} reached the limit of {what}; a smaller import domain may help"
        )


def _has_query(bridge: Bridge) -> bool:
    return any(isinstance(literal, Query) for literal in walk(bridge.body))


def _has_domain(bridge: Bridge) -> bool:
    return any(relation.context == DOMAINS and relation != ALL_CONSTANTS for relation in bridge.reads)
