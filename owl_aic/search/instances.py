"""Ground instances of rules, and what a state makes of them."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, product
from typing import NamedTuple

from owl_aic.logic.bodies import Matcher, Valuation, substitution, valuation_of
from owl_aic.logic.conditions import Test
from owl_aic.logic.formulas import Formula, conjunction, holds
from owl_aic.logic.program import TooLargeError
from owl_aic.model.errors import Error
from owl_aic.model.facts import Change, Fact, Row
from owl_aic.model.results import Action, Clash, Violation
from owl_aic.model.rules import Beliefs, Query, Rule, args_of, ask, relations_read, with_args
from owl_aic.search.actions import Actions, Outcome, cheaper

MOST_INSTANCES = 300_000

Reason = Violation | Clash


class Instance(NamedTuple):
    """Where `formula` holds, `reason` is a violation or a clash, and suggests each outcome whose guard holds."""

    reason: Reason
    formula: Formula
    offers: tuple[tuple[Outcome, Formula], ...]
    needs_consistency: bool


class Suggestion(NamedTuple):
    action: Action
    reason: Reason


@dataclass
class State:
    consistent: bool
    violations: set[Violation] = field(default_factory=set)
    clashes: set[Clash] = field(default_factory=set)
    suggestions: dict[Change, Suggestion] = field(default_factory=dict)
    failures: list[Error] = field(default_factory=list)

    @property
    def clean(self) -> bool:
        return self.consistent and not self.violations

    def enter(self, instances: Iterable[Instance], true: Container[Fact] = ()) -> None:
        """Take in those of the instances that hold, given the uncertain atoms that do."""
        for reason, formula, offers, needs_consistency in instances:
            if (self.consistent or not needs_consistency) and holds(formula, true):
                if isinstance(reason, Violation):
                    self.violations.add(reason)
                else:
                    self.clashes.add(reason)
                for outcome, guard in offers:
                    if guard is True or holds(guard, true):
                        self._suggest(outcome, reason)

    def _suggest(self, outcome: Outcome, reason: Reason) -> None:
        if isinstance(outcome, Error):
            self.failures.append(outcome)
            return
        known = self.suggestions.get(outcome.change)
        if not known or cheaper(known.action, outcome) is not known.action:
            self.suggestions[outcome.change] = Suggestion(outcome, reason)


def contexts_read(rule: Rule) -> set[str]:
    literals = list(rule.literals())
    scanned = (context for literal in literals if isinstance(literal, Query) for context in literal.scans)
    return {*(relation.context for relation in relations_read(literals)), *scanned}


def has_query(rule: Rule) -> bool:
    return any(isinstance(literal, Query) for literal in rule.literals())


def clash_instance(clash: Clash, actions: Actions) -> Instance:
    return Instance(clash, conjunction(sorted(clash)), tuple((a, True) for a in actions.for_clash(clash)), False)


class Instantiator:
    """Makes the instances of one rule under one valuation."""

    def __init__(self, rule: Rule, valuation: Valuation, actions: Actions, needs_consistency: bool) -> None:
        self.rule = rule
        self.matcher = Matcher(rule.body, (), valuation)
        self._reported = substitution(self.matcher.variables, rule.variables)
        self._needs_consistency = needs_consistency
        self._options = [_offers(rule, rank, self.matcher, valuation, actions) for rank in range(len(rule.head))]
        # Instances that agree on `head_values` offer the same, unless a guard or an answer has a say.
        in_head = {arg for option in rule.head for step in option.steps for arg in args_of(step)}
        is_plain = not any(option.guard or option.questions for option in rule.head)
        variables = self.matcher.variables
        self.head_values = (
            substitution(variables, [name for name in variables if name in in_head]) if is_plain else None
        )

    def instance(self, values: Row) -> Instance | None:
        if (formula := self.matcher.formula(values)) is False:
            return None
        offers = tuple([offer for offers_of in self._options for offer in offers_of(values)])
        return Instance(Violation(self.rule, self._reported(values)), formula, offers, self._needs_consistency)


def _offers(
    rule: Rule, rank: int, body: Matcher, valuation: Valuation, actions: Actions
) -> Callable[[Row], list[tuple[Outcome, Formula]]]:
    """From the values of the body's variables to what an option offers, each with the condition of its guard."""
    option = rule.head[rank]
    guard = Matcher(option.guard, body.variables, valuation)
    if option.chosen_by_guard(body.variables):
        chosen = _outcomes(rule, rank, guard.variables, actions)
        return lambda values: [(outcome, when) for row, when in guard.solutions(values) for outcome in chosen(row)]
    outcomes = _outcomes(rule, rank, body.variables, actions)

    def offers(values: Row) -> list[tuple[Outcome, Formula]]:
        condition = guard.solvable(values) if option.guard else True
        return [] if condition is False else [(outcome, condition) for outcome in outcomes(values)]

    return offers


def _outcomes(rule: Rule, rank: int, variables: Sequence[str], actions: Actions) -> Callable[[Row], list[Outcome]]:
    """From the values of the variables to what an option offers: one outcome, or one for each answer if it asks."""
    option = rule.head[rank]
    questions = option.questions
    args = [arg for step in option.steps for arg in args_of(step)]
    key_of = substitution([*variables, *map(ask, questions)], args)
    reported = substitution(variables, rule.variables)
    made: dict[Row, list[Outcome]] = {}

    def outcomes(values: Row) -> list[Outcome]:
        key = key_of(values)
        if key not in made:
            terms = iter(key)
            steps = tuple(with_args(step, tuple(islice(terms, len(args_of(step))))) for step in option.steps)
            outcome = actions.make(steps, option.cost, rank)
            made[key] = [outcome] if outcome else []
        return made[key]

    def answered(values: Row) -> list[Outcome]:
        answers = [rule.answers(question, reported(values)) for question in questions]
        return [outcome for given in product(*answers) for outcome in outcomes(values + given)]

    return answered if questions else outcomes


def instances_in(
    beliefs: Beliefs, rules: Sequence[Rule], actions: Actions, only: Sequence[Test] = ()
) -> Iterator[Instance]:
    """The instances that are violated under these beliefs, and pass the tests."""
    valuation = valuation_of(beliefs, (body for rule in rules for body in (rule.body, *(o.guard for o in rule.head))))
    for rule in rules:
        instantiator = Instantiator(rule, valuation, actions, needs_consistency=False)
        instantiator.matcher.restrict(only)
        candidates = (row for row in instantiator.matcher.candidates() if instantiator.matcher.formula(row))
        found = sorted(islice(candidates, MOST_INSTANCES))
        if len(found) == MOST_INSTANCES:
            raise TooLargeError(f"{rule.name} reached the limit of {MOST_INSTANCES:,} violations in one state")
        yield from filter(None, map(instantiator.instance, found))
