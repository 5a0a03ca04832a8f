"""Active integrity constraints, with every name resolved. An argument is a term or a `?variable`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from owl_aic.model.errors import NOWHERE, Location
from owl_aic.model.facts import Relation, Row
from owl_aic.model.terms import Term, Triple, is_iri, is_variable


class Beliefs(Protocol):
    """What the contexts of a system believe in one equilibrium. Symmetric facts stand both ways round."""

    def rows(self, relation: Relation) -> Collection[Row]: ...

    def relations(self, context: str) -> Iterable[Relation]:
        """The context's relations that may have rows, less T's `differentFrom` and the rules' class expressions."""


class Atom(NamedTuple):
    relation: Relation
    args: tuple[str, ...]


@dataclass(frozen=True)
class Not:
    """Holds if the body has no solution. Variables that no enclosing body binds are local to it."""

    body: Body


@dataclass(frozen=True)
class Count:
    """Compares the number of values of a variable with a bound. Values that `same` relates count as one."""

    variable: str
    body: Body
    comparison: str
    bound: int
    same: Relation | None


@dataclass(frozen=True)
class Filter:
    """A SPARQL expression. `test` takes the values of `variables`, and an evaluation error is false."""

    text: str
    variables: tuple[str, ...]
    test: Callable[..., bool] = field(compare=False)


@dataclass(frozen=True)
class Bind(Filter):
    """A filter that gives its last variable a value: that of `compute` for the others, or UNBOUND after an error."""

    compute: Callable[..., Term] = field(compare=False)


Use = tuple[Relation | str, int | None]
"""A relation, or a context for all of its relations, and which rows matter for one value of a variable: those that
have the value at this position, or with None, all of them."""


@dataclass(frozen=True)
class Query:
    """SPARQL that atoms cannot say. It is solved on its own, then joined with the rest of its body.

    `solve` gives distinct rows for `variables`, with UNBOUND where a solution has no value. It reads only the
    relations in `reads`, and any relation of the contexts in `scans`. `uses` says which of their rows, by variable.
    """

    text: str
    variables: tuple[str, ...]
    reads: frozenset[Relation]
    scans: frozenset[str]
    solve: Callable[[Beliefs], Collection[Row]] = field(compare=False)
    uses: Mapping[str, frozenset[Use]] = field(default_factory=dict, compare=False)


UNBOUND = "-"

Literal = Atom | Not | Count | Filter | Query
Body = tuple[Literal, ...]


class Update(NamedTuple):
    """The step `add atom` or `del atom`."""

    adds: bool
    atom: Atom


class Call(NamedTuple):
    """A step that names an operation of a context."""

    context: str
    operation: str
    args: tuple[str, ...]


Step = Update | Call

_ASK = "?ask "  # no rule can spell a variable that has a space


def ask(question: str) -> str:
    """The argument `ask "question"` of a step: a variable to which a person gives the value.

    The question may have placeholders such as `{x}`. The same question twice in one option is one value.
    """
    return _ASK + question


def question_of(argument: str) -> str | None:
    """The question, if the argument is an `ask`."""
    return argument.removeprefix(_ASK) if argument.startswith(_ASK) else None


def args_of(step: Step) -> tuple[str, ...]:
    return step.args if isinstance(step, Call) else step.atom.args


def with_args(step: Step, args: tuple[str, ...]) -> Step:
    return step._replace(args=args) if isinstance(step, Call) else Update(step.adds, Atom(step.atom.relation, args))


def _no_answers(question: str, values: Row) -> Sequence[Term]:
    return ()


@dataclass(frozen=True)
class Option:
    """One alternative of a rule's head. Where the steps have variables of the guard, each solution makes an action."""

    steps: tuple[Step, ...]
    guard: Body = ()
    cost: int = 1

    @property
    def questions(self) -> tuple[str, ...]:
        """What its steps ask a person for. It is not offered until each has an answer."""
        asked = (question_of(arg) for step in self.steps for arg in args_of(step))
        return tuple(dict.fromkeys(question for question in asked if question is not None))

    def chosen_by_guard(self, bound: Collection[str]) -> bool:
        """Whether the guard gives a value to a variable of the steps, where the rule's body binds those in `bound`."""
        own = set(bound_variables(self.guard)).difference(bound)
        return any(arg in own for step in self.steps for arg in args_of(step))


class Definition(NamedTuple):
    """A fresh class name for a class expression of a rule. The triples say: expression subClassOf name."""

    name: Term
    text: str
    triples: tuple[Triple, ...]


@dataclass(frozen=True)
class ShapeOrigin:
    """The constraint of a SHACL shape that a rule stands for: what a validation report says of each violation.

    The focus node is the value of `?this`. `value` names the variable that has the result's value, if it has one.
    `path` is in Turtle, and gives way to the value of `?path`. `constraint` is the node of a `sh:sparql`.
    """

    shape: Term
    component: Term
    severity: Term
    path: str | None
    value: str | None
    messages: tuple[Term, ...]
    constraint: Term | None = None
    location: Location = NOWHERE

    def path_in(self, bindings: Mapping[str, Term]) -> str | None:
        return bindings["path"] if "path" in bindings and is_iri(bindings["path"]) else self.path

    def value_in(self, bindings: Mapping[str, Term]) -> Term | None:
        """The value of a result. Where a node shape's query gives none, it is the focus node."""
        if self.value is None:
            return None
        return bindings.get(self.value) or (None if self.path else bindings["this"])


@dataclass(frozen=True)
class Rule:
    """`variables` are those that a violation reports: the positive literals', less any that SPARQL hides.

    `answers` gives the values that a person has supplied for a question, in the violation with these values.
    """

    name: str
    body: Body
    head: tuple[Option, ...]
    variables: tuple[str, ...]
    warning: bool = False
    message: str | None = None
    location: Location = NOWHERE
    answers: Callable[[str, Row], Sequence[Term]] = field(default=_no_answers, compare=False, repr=False)
    origin: ShapeOrigin | None = field(default=None, compare=False, repr=False)

    def __hash__(self) -> int:
        return hash(self.name)  # violations are hashed by the thousand

    @property
    def questions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(question for option in self.head for question in option.questions))

    def literals(self) -> Iterator[Literal]:
        """Every literal of the body and the guards, at any depth."""
        for body in (self.body, *(option.guard for option in self.head)):
            yield from walk(body)


@dataclass(frozen=True)
class BridgeRule:
    head: Step
    body: Body
    location: Location = NOWHERE


def walk(body: Body) -> Iterator[Literal]:
    for literal in body:
        yield literal
        if isinstance(literal, Not | Count):
            yield from walk(literal.body)


def bound_variables(body: Body) -> tuple[str, ...]:
    """The variables of the positive literals, in order of first use."""
    names: list[str] = []
    for literal in body:
        if isinstance(literal, Atom):
            names += filter(is_variable, literal.args)
        elif isinstance(literal, Query):
            names += literal.variables
        elif isinstance(literal, Bind):
            names.append(literal.variables[-1])
    return tuple(dict.fromkeys(names))


def relations_read(literals: Iterable[Literal]) -> set[Relation]:
    """The relations that these literals name themselves, not counting the bodies nested in them."""
    found: set[Relation] = set()
    for literal in literals:
        if isinstance(literal, Atom):
            found.add(literal.relation)
        elif isinstance(literal, Query):
            found |= literal.reads
        elif isinstance(literal, Count) and literal.same:
            found.add(literal.same)
    return found
