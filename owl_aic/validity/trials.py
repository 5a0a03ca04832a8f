"""One small variant, judged exactly: the reasoner gets every question."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from owl_aic.contexts.ontology.beliefs import ReasonedBeliefs
from owl_aic.contexts.ontology.context import OntologyContexts, Operation, WithOperations
from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.system import System
from owl_aic.logic.bodies import Matcher, Valuation, substitution, valuation_of
from owl_aic.logic.tables import by_relation
from owl_aic.model.errors import Error, InconsistentError, UndecidedError
from owl_aic.model.facts import NO_CHANGE, Change, Fact, Row, T, as_triple
from owl_aic.model.limits import check_time
from owl_aic.model.results import Violation
from owl_aic.model.rules import Beliefs, Definition, Option, Rule, Update, relations_read
from owl_aic.model.terms import SYMMETRIC, Term, is_literal
from owl_aic.search.actions import Actions
from owl_aic.search.instances import Instantiator
from owl_aic.validity.results import Counterexample, Failure

Pattern = tuple[Term | None, Term | None, Term | None]
_State = dict[Row, list[tuple[Valuation, Row]]]
"""For each violation, the equilibria that have it, each with a match of the body."""


@dataclass
class Reads:
    """The triple patterns that operations looked up. In any A-Box that agrees on them, they would do the same."""

    asserted: set[Pattern] = field(default_factory=set)
    entailed: set[Pattern] = field(default_factory=set)
    queried: bool = False

    def may_see(self, fact: Fact) -> bool:
        if self.entailed or self.queried:
            return True
        subject, predicate, value = triple = as_triple(fact)
        spellings = [triple, (value, predicate, subject)] if predicate in SYMMETRIC else [triple]
        return any(
            # A literal is looked up by its value, whatever its spelling.
            all(
                wanted in (None, term) or is_literal(wanted or term) for wanted, term in zip(pattern, each, strict=True)
            )
            for pattern in self.asserted
            for each in spellings
        )


class Setting(NamedTuple):
    """`operations` gives the user's operations over a variant of the ontology, and has them note what they read."""

    split: Split
    definitions: Sequence[Definition]
    reasoner: str
    direct: bool
    operations: Callable[[Split, Reads], Mapping[str, Operation]]

    def variant(self, facts: Collection[Fact]) -> OntologyContexts:
        """The ontology with these facts in place of its own."""
        declared = set(self.split.tbox.individuals)
        individuals = declared | {term for _, row in facts for term in row if not is_literal(term)}
        signature = replace(self.split.signature, individuals=individuals)
        split = replace(
            self.split, facts=dict(by_relation(facts)), fixed=set(), signature=signature, declared_individuals=declared
        )
        return OntologyContexts(split, self.definitions, self.reasoner, self.direct)


class _WholeActions(Actions):
    """Keeps an action that changes nothing here, since what it does in other A-Boxes is worth knowing."""

    def net(self, change: Change) -> Change:
        return change


class Trial(ABC):
    """A violation is given by the values that it reports. If `weak`, it counts only if every equilibrium has it."""

    def __init__(self, rule: Rule, facts: frozenset[Fact], weak: bool = False) -> None:
        self.facts, self.reads = facts, Reads()
        self.errors: dict[int, Error] = {}  # of the operations, by option
        self.added: set[Fact] = set()  # by any effect that was asked for
        self._rule, self._weak = rule, weak
        self._states: dict[Change, _State | None] = {}

    @abstractmethod
    def _system(self) -> System:
        """The variant, as the input that actions are evaluated against."""

    @abstractmethod
    def _equilibria(self, change: Change) -> Sequence[Beliefs]: ...

    @property
    def states(self) -> int:
        """How many states the reasoner was asked about."""
        return len(self._states)

    def violations(self) -> list[Row]:
        """None in an inconsistent A-Box, which is no variant to judge a rule by."""
        return sorted(self._state(NO_CHANGE) or ())

    def mends(self, violation: Row, change: Change) -> bool:
        state = self._state(change)
        return state is not None and violation not in state

    def offered(self, violation: Row, option: int, after: Change = NO_CHANGE) -> bool:
        """Whether the violation is still there after a change, and the option's guard holds."""
        for valuation, match in (self._state(after) or {}).get(violation, ()):
            variables = Matcher(self._rule.body, (), valuation).variables
            if Matcher(self._rule.head[option].guard, variables, valuation).solvable(match) is True:
                return True
        return False

    def effect(self, violation: Row, option: int) -> Change:
        """No change, if the option gives no action."""
        state = self._state(NO_CHANGE)
        assert state is not None
        valuation, match = state[violation][0]
        alone = replace(self._rule, head=(Option(self._rule.head[option].steps),))
        instance = Instantiator(alone, valuation, self._actions, needs_consistency=False).instance(match)
        for outcome, _ in instance.offers if instance else ():
            if isinstance(outcome, UndecidedError):
                raise outcome
            if not isinstance(outcome, Error):
                self.added |= outcome.change.add
                return outcome.change
            self.errors[option] = outcome
        return NO_CHANGE

    def mending(self, violation: Row) -> dict[int, Change] | None:
        """A smallest set of options that mends the violation. A guard may hold at the start, or come to hold."""
        options = range(len(self._rule.head))
        level: Iterable[dict[int, Change]] = [{}]
        while level:
            following: dict[frozenset[int], dict[int, Change]] = {}
            for taken in level:
                so_far = Change.union(taken.values())
                for option in options:
                    if option not in taken and any(self.offered(violation, option, c) for c in {NO_CHANGE, so_far}):
                        effect = self.effect(violation, option)
                        total = Change.union((so_far, effect))
                        if total.coherent and self._net(total) != self._net(so_far):
                            following[frozenset([*taken, option])] = {**taken, option: effect}
            # Removals first: they keep any A-Box consistent, so what they show reaches further.
            level = sorted(following.values(), key=lambda taken: any(change.add for change in taken.values()))
            for taken in level:
                if self.mends(violation, Change.union(taken.values())):
                    return taken
        return None

    def counterexample(self, violation: Row) -> Counterexample:
        failures = [Failure(option, self._failure(violation, option)) for option in range(len(self._rule.head))]
        return Counterexample(self.facts, Violation(self._rule, violation), failures)

    def _failure(self, violation: Row, option: int) -> str:
        if not self.offered(violation, option):
            return "is not offered, as its guard fails"
        effect = self.effect(violation, option)
        if option in self.errors:
            return f"fails: {self.errors[option].message}"
        if effect == NO_CHANGE and all(isinstance(step, Update) for step in self._rule.head[option].steps):
            return "is not offered, as what it adds cannot be stored, or is removed too"
        if self._net(effect) == NO_CHANGE:
            return "changes nothing"
        return "makes it inconsistent" if self._state(effect) is None else "leaves the violation"

    @cached_property
    def _actions(self) -> Actions:
        return _WholeActions(self._system())

    def _net(self, change: Change) -> Change:
        return Change(change.add - self.facts, change.remove & self.facts)

    def _state(self, change: Change) -> _State | None:
        """None if the state is inconsistent."""
        change = self._net(change)
        if change not in self._states:
            check_time()
            self._states[change] = self._evaluate(change)
        return self._states[change]

    def _evaluate(self, change: Change) -> _State | None:
        rule, equilibria = self._rule, self._equilibria(change)
        state: _State = {}
        for beliefs in equilibria:
            valuation = valuation_of(beliefs, (rule.body, *(option.guard for option in rule.head)))
            matcher = Matcher(rule.body, (), valuation)
            reported = substitution(matcher.variables, rule.variables)
            matches = {reported(row): row for row in sorted(matcher.candidates()) if matcher.formula(row)}
            for violation, match in matches.items():
                state.setdefault(violation, []).append((valuation, match))
        if self._weak:
            state = {violation: found for violation, found in state.items() if len(found) == len(equilibria)}
        return state if equilibria else None


class OntologyTrial(Trial):
    def __init__(self, setting: Setting, rule: Rule, facts: frozenset[Fact]) -> None:
        super().__init__(rule, facts)
        self._setting, self._contexts = setting, setting.variant(facts)

    def _system(self) -> System:
        return WithOperations(self._contexts, self._setting.operations(self._contexts.split, self.reads))

    def _equilibria(self, change: Change) -> Sequence[Beliefs]:
        reasoner = self._contexts.reasoner
        beliefs = ReasonedBeliefs(self._contexts.split, reasoner, change)
        believed = [relation for relation in relations_read(self._rule.literals()) if relation.context == T]
        if believed:
            try:
                beliefs.fetch(believed)
            except InconsistentError:
                return []
        elif (change.add or change == NO_CHANGE) and not reasoner.consistent(beliefs.facts):
            return []
        return [beliefs]
