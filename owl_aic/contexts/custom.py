"""Contexts that users write."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any

from owl_aic.contexts.member import Lookup, Member, as_change
from owl_aic.contexts.values import Pick, as_term, as_value, shown, with_own_nulls
from owl_aic.logic.tables import by_relation
from owl_aic.model.errors import Error, InputError, OperationError, UndecidedError, WriteError
from owl_aic.model.facts import NO_CHANGE, Change, Fact, Relation, Row
from owl_aic.model.rules import Beliefs, Step, Update
from owl_aic.model.terms import Term

Statement = tuple[Any, ...]


class Context(ABC):
    """A knowledge base with a logic of your own. A fact or a belief is a tuple: a predicate, then its arguments.

    An argument is a string, a number, a boolean, bytes, None or an rdflib term.

    Example:
        >>> class Guests(owl_aic.Context):
        ...     predicates = {"guest": 1}
        ...     stored = {("guest", "ann"), ("guest", "eve")}
        ...
        ...     def facts(self):
        ...         return self.stored
        ...
        ...     def belief_sets(self, facts):
        ...         return [facts]
        ...
        ...     def apply(self, add, remove):
        ...         self.stored = (self.stored - remove) | add
        >>> guests = Guests()
        >>> party = owl_aic.System({"list": guests})
        >>> owl_aic.repair(party, owl_aic.parse_rules("rule r list:guest(eve) => del list:guest(eve) .")).best.apply()
        >>> guests.stored
        {('guest', 'ann')}
    """

    predicates: Mapping[str, int]
    """The arity of every predicate that a fact or a belief can have."""

    read_only: Collection[str] = ()
    """The predicates that a repair must not add or delete."""

    operations: Mapping[str, Callable[..., Any]] = MappingProxyType({})
    """What heads can name besides `add` and `del`. Each gets the facts, then its arguments, and returns a `Change`."""

    @abstractmethod
    def facts(self) -> Iterable[Statement]:
        """Read the knowledge base.

        Returns:
            Its facts as they are now.
        """

    @abstractmethod
    def belief_sets(self, facts: frozenset[Statement]) -> Iterable[Iterable[Statement]]:
        """Apply your logic to a knowledge base. It is called for many states, and must change nothing.

        Args:
            facts: The knowledge base in one state.

        Returns:
            Every acceptable belief set, or none if the state is inconsistent.
        """

    def apply(self, add: frozenset[Statement], remove: frozenset[Statement]) -> None:
        """Change the knowledge base for good. Without this method, repairs can be found but not applied.

        Args:
            add: The facts to add.
            remove: The facts to remove.

        Raises:
            NotImplementedError: Unless you override it.
        """
        raise NotImplementedError


class CustomMember(Member):
    def __init__(self, name: str, context: Context, pick: Pick) -> None:
        super().__init__(name)
        self.context, self._pick = context, pick
        if not isinstance(getattr(context, "predicates", None), Mapping):
            raise InputError(f"the context {name} needs `predicates`, a dict of each predicate's arity")
        self.relations = [Relation(name, predicate, arity) for predicate, arity in context.predicates.items()]
        self.operations = context.operations
        with self._blamed("facts()", InputError):
            self.hold(self._read())

    def hold(self, facts: dict[Fact, Statement]) -> None:
        """Take these as the input: each fact, with the user's own tuple for it."""
        self._input, self._rows = facts, by_relation(facts)

    def belief_sets(self, change: Change) -> Iterator[Beliefs]:
        with self._blamed("belief_sets()", InputError):
            for beliefs in self.context.belief_sets(self._after(change)):
                yield Lookup.of(by_relation(map(self._fact, beliefs)))

    def constants(self) -> Iterable[Term]:
        return (term for _, row in self._input for term in row)

    def stored(self, relation: Relation) -> Collection[Row]:
        return self._rows.get(relation, ())

    def effect(self, step: Step) -> Change:
        return self.imported(step, NO_CHANGE)

    def imported(self, step: Step, state: Change) -> Change:
        if isinstance(step, Update):
            return as_change(step, with_own_nulls(step.atom.relation, tuple(map(self._pick, step.atom.args))))
        with self._blamed(f"{step.operation}({', '.join(map(shown, step.args))})", OperationError):
            change = self.operations[step.operation](self._after(state), *map(as_value, step.args))
            if not (hasattr(change, "add") and hasattr(change, "remove")) or callable(change.add):
                raise TypeError(f"it returned {change!r}, where an owl_aic.Change is needed")
            return Change(frozenset(map(self._fact, change.add)), frozenset(map(self._fact, change.remove)))

    def updatable(self, predicate: str) -> bool:
        return predicate not in self.context.read_only

    def variant(self, facts: Collection[Fact]) -> CustomMember:
        """With these facts in place of those that a repair could change."""
        other = copy.copy(self)
        kept = [fact for fact in self._input if not self.updatable(fact[0].name)]
        other.hold({fact: self._statement(fact) for fact in (*kept, *facts)})
        return other

    @contextmanager
    def staged(self, change: Change) -> Iterator[Callable[[], None]]:
        if type(self.context).apply is Context.apply:
            raise WriteError(f"the context {self.name} has no apply() method")
        with self._blamed("facts()", WriteError):
            if self._read().keys() != self._input.keys():
                raise WriteError(f"the facts of {self.name} have changed since they were read: repair it anew")

        def commit() -> None:
            with self._blamed("apply(), which may have made part of its change,", WriteError):
                self.context.apply(*(frozenset(map(self._statement, facts)) for facts in change))

        yield commit

    def _read(self) -> dict[Fact, Statement]:
        return {self._fact(statement): statement for statement in self.context.facts()}

    def _after(self, change: Change) -> frozenset[Statement]:
        return frozenset(map(self._statement, (self._input.keys() - change.remove) | change.add))

    def _statement(self, fact: Fact) -> Statement:
        return self._input.get(fact) or (fact[0].name, *map(as_value, fact[1]))

    def _fact(self, statement: Statement) -> Fact:
        if not (isinstance(statement, tuple) and statement):
            raise TypeError(f"{statement!r} is not a tuple of a predicate and its arguments")
        name, *values = statement
        if self.context.predicates.get(name) != len(values):
            raise TypeError(f"{statement!r} does not fit `predicates`")
        relation = Relation(self.name, name, len(values))
        return relation, with_own_nulls(relation, tuple(self._pick(as_term(value)) for value in values))

    @contextmanager
    def _blamed(self, call: str, kind: type[Error]) -> Iterator[None]:
        try:
            yield
        except (kind, UndecidedError):
            raise
        except Exception as error:
            raise kind(f"in the context {self.name}, {call} failed: {type(error).__name__}: {error}") from error
