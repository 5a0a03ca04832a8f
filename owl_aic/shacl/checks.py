"""What a constraint has to work with: a shape, a focus node, its values, and the usual ways to change those."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from owl_aic.model.terms import TYPE, Term, Triple, literal, xsd
from owl_aic.shacl.faults import Fault, GuardedTriple, Link, Literals, Remedy, Subject, none_of, untrue
from owl_aic.shacl.paths import Form, Hop, PropertyPath, Walk, as_sparql, as_walk, endings
from owl_aic.shacl.shapes import Shape
from owl_aic.shacl.writer import ShapeWriter

# Where a value could be respelt, removing it must cost more than respelling it and then adding its type.
_COST_OF_NEEDLESS_LOSS = 3


class Checker(Protocol):
    """The part that knows every constraint, and the shape with targets that all this is for."""

    writer: ShapeWriter

    def faults(self, shape: Shape, focus: Subject) -> list[Fault]:
        """Every way in which the node can fail to conform to an inner shape."""

    def link(self, path: PropertyPath, edges: Callable[[], list[GuardedTriple]]) -> Link:
        """The link to a value of the path."""

    def keeps_target(self, removed: Triple) -> Literals:
        """The guard that the target stays one without this triple."""


@dataclass(frozen=True)
class ValueNode:
    """A value node, with the literals that give its variable each value for the focus node."""

    subject: Subject
    literals: Literals

    @property
    def variable(self) -> str:
        return self.subject.variable


@dataclass(frozen=True)
class Check:
    """One shape at one focus node. The faults of an `outermost` check are results, and so have SHACL's variables."""

    checker: Checker
    shape: Shape
    focus: Subject
    outermost: bool = False

    @property
    def writer(self) -> ShapeWriter:
        return self.checker.writer

    @property
    def path_text(self) -> str:
        return as_sparql(self.shape.path, self.writer.term) if self.shape.path else ""

    def variable(self, word: str) -> str:
        """A variable for a fault's body."""
        return f"?{word}" if self.outermost else self.writer.fresh(word)

    def value(self, *, reported: bool = True) -> ValueNode:
        """A value node. One that is not `reported` has a variable of its own, for a `count`, a `not` or a guard."""
        if self.shape.path is None:
            return ValueNode(self.focus, ())
        return self.value_called(self.variable("value") if reported else self.writer.fresh("value"))

    def value_called(self, variable: str) -> ValueNode:
        if self.shape.path is None:
            return ValueNode(self.focus, ())
        literals = (self.has(variable),)
        phrase = "{value}" if variable == "?value" else f"the {self.path_text} of {self.focus.phrase}"
        link = self.checker.link(self.shape.path, cache(lambda: self._edges(variable, existing=True)))
        return ValueNode(Subject(variable, (*self.focus.scope, *literals), phrase, link), literals)

    def value_of(self, predicate: Term, variable: str) -> Subject:
        """A value that the focus node has for another property than the shape's."""
        triple = (self.focus.variable, predicate, variable)
        scope = (*self.focus.scope, self.writer.atom(triple))
        return Subject(variable, scope, "{other}", self.checker.link(predicate, lambda: [GuardedTriple(triple)]))

    def has(self, value: str) -> str:
        """The literal which says that a term or a variable is one of the value nodes."""
        if self.shape.path is None:
            return f"filter(sameTerm({self.focus.variable}, {self.writer.term(value)}))"
        return self.writer.reaches(self.focus, as_walk(self.shape.path), value)

    def each_value(self, test: Callable[[str], str], complaint: str) -> Fault:
        """The fault that a value fails a test, for which all that can be done is to remove it."""
        value = self.value()
        body = (*value.literals, untrue(test(value.variable)))
        return Fault(body, complaint, lambda: self.discard(value.subject), value.variable)

    def conforms(self, shape: Shape, subject: Subject) -> Literals:
        return tuple(none_of(fault.body) for fault in self.checker.faults(shape, subject))

    def fails(self, shape: Shape, subject: Subject) -> str:
        return none_of(self.conforms(shape, subject))

    def cures(self, shape: Shape, subject: Subject) -> list[Remedy]:
        """What brings a node closer to conforming to a shape."""
        return [remedy for fault in self.checker.faults(shape, subject) for remedy in fault.cures()]

    def add(self, value: str) -> Iterator[Remedy]:
        """Make a term, a variable's value or a person's answer one of the value nodes."""
        for edge in self._edges(value, existing=False):
            yield Remedy(self.writer.add(edge.triple), edge.guard)

    def ask(self) -> Iterator[Remedy]:
        return self.add(f"ask {literal(f'the {self.path_text} of {self.focus.phrase}')}")

    def delete(self, triple: Triple, guard: Iterable[str] = (), cost: int = 1) -> Remedy:
        return Remedy(f"del {self.writer.atom(triple)}", (*guard, *self.checker.keeps_target(triple)), cost, loses=True)

    def remove(self, subject: Subject, guard: Literals = (), cost: int = 1) -> Iterator[Remedy]:
        """Make the node no longer a value."""
        for edge in subject.link.edges() if subject.link.removable else ():
            yield self.delete(edge.triple, (*guard, *edge.guard), cost)

    def remove_any(self, guard: Callable[[ValueNode], Literals] = lambda value: ()) -> Iterator[Remedy]:
        """Remove one of the values of which the guard holds."""
        value = self.value(reported=False)
        return self.remove(value.subject, (*value.literals, *guard(value)))

    def discard(self, subject: Subject, guard: Literals = (), unless: str | None = None) -> Iterator[Remedy]:
        """Remove a value that is wrong in itself. It may be wrong only as it is spelt, and then that is a last resort.

        It is not offered at all where the respelling `unless` is possible.
        """
        if unless:
            guard = (*guard, self._unspellable(subject, unless))
        others = [self._unspellable(subject, each) for each in subject.link.respellings if each != unless]
        yield from self.remove(subject, (*guard, *others))
        if others:
            yield from self.remove(subject, (*guard, none_of(others)), _COST_OF_NEEDLESS_LOSS)

    def respell(self, subject: Subject, respelling: str) -> Iterator[Remedy]:
        new = self.writer.fresh("new")
        return self._replace(subject, new, f"bind({respelling.format(subject.variable)} AS {new})")

    def tag(self, subject: Subject) -> Iterator[Remedy]:
        """Have a person give a string its language."""
        question = literal(f"{subject.phrase}, with its language tag")
        return self._replace(subject, f"ask {question}", self.is_untagged(subject))

    def is_untagged(self, subject: Subject) -> str:
        return f"filter(aic:hasDatatype({subject.variable}, {self.writer.term(xsd('string'))}))"

    def _replace(self, subject: Subject, new: str, guard: str) -> Iterator[Remedy]:
        for edge in subject.link.edges():
            owner, predicate, old = edge.triple
            if old == subject.variable and predicate != TYPE:  # neither a subject nor a class can be a literal
                steps = f"del {self.writer.atom(edge.triple)} & {self.writer.add((owner, predicate, new))}"
                yield Remedy(steps, (*edge.guard, guard))

    def _unspellable(self, subject: Subject, respelling: str) -> str:
        return f"not bind({respelling.format(subject.variable)} AS {self.writer.fresh('new')})"

    def _edges(self, value: str, *, existing: bool) -> list[GuardedTriple]:
        """The last triples on the way to a value, which it has or would have. In a plain sequence, all that it has."""
        edges = []
        walk = as_walk(self.shape.path) if self.shape.path else None
        hops = [part for part in walk.parts if isinstance(part, Hop)] if isinstance(walk, Walk) else []
        if existing and isinstance(walk, Walk) and walk.form is Form.SEQUENCE and len(hops) == len(walk.parts):
            stops = [self.focus.variable, *(self.writer.fresh("step") for _ in hops[1:]), value]
            triples = [hop.triple(*stops[place : place + 2]) for place, hop in enumerate(hops)]
            return [GuardedTriple(triple, tuple(map(self.writer.atom, triples))) for triple in reversed(triples)]
        for before, hop in endings(walk) if walk else ():
            start = self.writer.fresh("step") if before else self.focus.variable
            way = before[0] if len(before) == 1 else Walk(Form.SEQUENCE, before)
            guard = [self.writer.reaches(self.focus, way, start)] if before else []
            if existing and not isinstance(walk, Hop):
                guard.append(self.writer.atom(hop.triple(start, value)))
            edges.append(GuardedTriple(hop.triple(start, value), tuple(guard)))
        return edges
