"""Grounding: the instances of the rules that a repair could meet, found without visiting any state.

At first only the facts of clashes are open, so the bounds show little but what the input violates. Each instance
offers actions. The facts that those touch are opened, which widens the bounds and may show more instances, and so on
until nothing new is opened.

Take `Clerk(?x), not Paid(?x) => add Paid(?x)` and `Paid(?x), Retired(?x) => del Retired(?x)`, and ida, a retired clerk.
The first rule opens `Paid(ida)`. Only then has the second an instance for her, which opens `Retired(ida)`. A retired
person who is no clerk gets no instance.

At the end, every fact that an offered action touches is open, and every instance that a state within the bounds
violates is there, with a formula that says in which states. So no search has to match these rules again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

from owl_aic.logic.bodies import Triggers, Valuation
from owl_aic.logic.conditions import Test
from owl_aic.logic.program import TooLargeError, Wanted
from owl_aic.logic.propagation import self_defeating
from owl_aic.logic.support import Support
from owl_aic.model.facts import Change, Fact, Relation, Row
from owl_aic.model.limits import check_time, progress
from owl_aic.model.results import Action, Clash, Violation
from owl_aic.model.rules import Query, Rule, relations_read
from owl_aic.model.terms import Term
from owl_aic.search.actions import Actions
from owl_aic.search.instances import MOST_INSTANCES, Instance, Instantiator, clash_instance, has_query
from owl_aic.search.spaces import Problem

Candidates = dict[Instantiator, set[Row]]
Offers = set[tuple[Violation, Change]]


class Grounding:
    """Instances that mention a `set_aside` term are left out. Rules with SPARQL queries are not grounded."""

    def __init__(self, problem: Problem, support: Support, actions: Actions, set_aside: Collection[Term]) -> None:
        self.problem, self.support, self.actions = problem, support, actions
        self.bounds = support.bounds
        rules = problem.active_rules
        self.query_offers: dict[Rule, Offers] = {rule: set() for rule in rules if has_query(rule)}
        valuation = Valuation(self.bounds.certain, self.bounds.possible, support.status, lambda: support.epoch)
        self._rules = [
            Instantiator(rule, valuation, actions, problem.needs_consistency(rule))
            for rule in rules
            if rule not in self.query_offers
        ]
        if set_aside:
            for matcher in (each.matcher for each in self._rules):
                matcher.restrict(Test(lambda value: value not in set_aside, (name,)) for name in matcher.variables)
        self._triggers = {each: Triggers(each.rule, each.matcher) for each in self._rules}
        self._found: dict[Instantiator, dict[Row, Instance]] = {each: {} for each in self._rules}
        self._provisional: Candidates = {each: set() for each in self._rules}
        self._waiting: Candidates = {each: set() for each in self._rules}
        self._heads: Candidates = {each: set() for each in self._rules}  # the head values of the instances so far
        self._clashes: list[Instance] = []
        self._seen: set[Change] = set()
        self._latest: Collection[Row] = ()

    def start(self, clashes: Sequence[Clash]) -> None:
        self._clashes = [clash_instance(clash, self.actions) for clash in sorted(clashes, key=sorted)]
        # Even a fact that cannot be removed is opened, so that what is certain is consistent.
        self._open(fact for clash in clashes for fact in clash)
        self._settle({each: self._limited(each, each.matcher.candidates()) for each in self._rules})

    def admit(self, offers: Offers) -> None:
        """Open what rules with queries have turned out to suggest."""
        for violation, change in offers:
            self.query_offers[violation.rule].add((violation, change))
        self._settle(self._open(fact for _, change in offers for fact in self.actions.touched(change)), stale=True)

    def instances(self) -> Iterator[Instance]:
        yield from self._clashes
        for found in self._found.values():
            yield from (found[values] for values in sorted(found))

    def relations_read(self, rule: Rule) -> set[Relation]:
        literals = list(rule.literals())
        scanned = {context for literal in literals if isinstance(literal, Query) for context in literal.scans}
        return relations_read(literals).union(*map(self.bounds.relations, scanned))

    def busiest_term(self, at_least: int) -> tuple[Term, int] | None:
        """The term that the most instances mention, and in how many: the likely cause if grounding grew too large."""
        rows = {*self._latest, *(values for found in self._found.values() for values in found)}
        rows.update(*self._waiting.values())
        counts = Counter(term for values in rows for term in set(values))
        crowded = [(term, count) for term, count in counts.items() if count >= at_least]
        return max(crowded, key=lambda item: item[::-1], default=None)

    def _settle(self, candidates: Candidates, stale: bool = False) -> None:
        """Ground the candidates, open what their actions touch, and so on until nothing new is opened."""
        may_wait = True
        while True:
            facts = {fact for each, rows in candidates.items() for fact in self._ground(each, rows, may_wait)}
            progress("grounding", sum(map(len, self._found.values())))
            if facts - self.bounds.open_facts:
                candidates, stale, may_wait = self._open(facts), True, True
            elif stale or any(self._waiting.values()):
                # Provisional instances rest on the facts that were open at the time, and no trigger watches those.
                candidates = {
                    each: rows | self._provisional[each] if stale else rows for each, rows in self._waiting.items()
                }
                self._waiting, stale, may_wait = {each: set() for each in self._rules}, False, False
            else:
                return

    def _open(self, facts: Iterable[Fact]) -> Candidates:
        changed = self.support.open(facts)
        if self.query_offers:
            self.support.require(Wanted.whole(r) for rule in self.query_offers for r in self.relations_read(rule))
        return {each: self._limited(each, triggers.candidates(changed)) for each, triggers in self._triggers.items()}

    def _limited(self, instantiator: Instantiator, rows: Iterator[Row]) -> set[Row]:
        found: set[Row] = set()
        limit = MOST_INSTANCES + self.bounds.size
        while batch := list(islice(rows, 1 << 16)):
            found.update(batch)
            if len(found) > limit:
                self._latest = found
                raise TooLargeError(f"{instantiator.rule.name} went past the limit of {limit:,} ground instances")
        return found

    def _ground(self, instantiator: Instantiator, rows: Collection[Row], may_wait: bool) -> Iterator[Fact]:
        """Make these instances anew. Yields the facts that actions not seen before would touch.

        One that can offer nothing new may wait until all is open, which spares making it in each round.
        """
        self.bounds.budget.spend(2 * len(rows) if may_wait else len(rows))
        waiting, head_of, heads = self._waiting[instantiator], instantiator.head_values, self._heads[instantiator]
        found, support = self._found[instantiator], self.support
        for number, values in enumerate(rows):
            if not number % 1024:
                check_time()
            if may_wait and head_of and head_of(values) in heads:
                waiting.add(values)
                continue
            epoch = support.epoch
            instance = instantiator.instance(values)
            defeated = instance and self_defeating(instance.formula, support)
            if defeated or support.epoch != epoch:
                self._provisional[instantiator].add(values)
            if defeated or not instance:
                found.pop(values, None)
            else:
                found[values] = instance
                if head_of:
                    heads.add(head_of(values))
                for outcome, _ in instance.offers:
                    if isinstance(outcome, Action) and outcome.change not in self._seen:
                        self._seen.add(outcome.change)
                        yield from self.actions.touched(outcome.change)
