"""Puts the constraints together, for one shape that has targets and all the shapes within it.

A node conforms to an inner shape if it has none of that shape's faults, so an inner shape is written out, under `not`,
wherever it is used. A shape that comes back to itself cannot be written out. If it does so only through `sh:node`,
`sh:property` and `sh:and`, a node fails it exactly if some node that those lead to has a fault of another kind. Where
they lead is a recursive definition.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from owl_aic.model.limits import check_time
from owl_aic.model.terms import Triple
from owl_aic.shacl.checks import Check
from owl_aic.shacl.constraints import constraints_of
from owl_aic.shacl.constraints.sparql import Component
from owl_aic.shacl.constraints.value_type import LANGUAGE_STRING, respellings
from owl_aic.shacl.faults import Fault, GuardedTriple, Link, Literals, Subject
from owl_aic.shacl.graph import sh
from owl_aic.shacl.paths import PropertyPath
from owl_aic.shacl.shapes import Parameter, Shape
from owl_aic.shacl.targets import TargetClasses, Targets
from owl_aic.shacl.writer import ShapeWriter

_REQUIRED = ("node", "property", "and")
_ABOUT_THE_SAME_NODE = ("node", "and", "or", "xone")
_UNCHECKABLE_RECURSION = (
    "a shape refers to itself through sh:not, sh:or, sh:xone or a qualified count, and SHACL gives that no meaning; "
    "only recursion through sh:node, sh:property and sh:and can be checked"
)
_DEEPEST = 24
_MOST_CHECKS = 20_000


class ShapeChecker:
    def __init__(
        self, root: Shape, targets: Targets, writer: ShapeWriter, classes: TargetClasses, custom: Sequence[Component]
    ) -> None:
        self.writer = writer
        self._root, self._targets, self._custom = root, targets, custom
        self._classes = classes
        self._target = "?this"
        self._within: list[Shape] = []
        self._cycles: dict[Shape, list[Shape]] = {}
        self._checks = 0

    def routes(self, route: tuple[Shape, ...] = ()) -> Iterator[tuple[Shape, ...]]:
        """Each way from the root to a shape whose results are reported: itself, and what `sh:property` leads to."""
        route = route or (self._root,)
        yield route
        for parameter in route[-1].parameters("property"):
            part = parameter.as_shape
            if part in route:
                raise parameter.error("leads back to its own shape, so one fault could have results without end")
            if not part.deactivated:
                if part.path is None:
                    raise parameter.error("needs a property shape, and this one has no sh:path")
                yield from self.routes((*route, part))

    def outermost(self, route: Sequence[Shape]) -> Check:
        """The check of the route's last shape. Its focus node is `?this`, and those on the way to that are `?via_N`."""
        self.writer.start_rule()
        self._checks = 0
        steps = [shape for shape in route[:-1] if shape.path is not None]
        names = [*(f"?via_{number}" for number in range(1, len(steps) + 1)), "?this"]
        self._target = target = names[0]
        link = self._link([self._root], lambda: self._targets.incoming(target, self.writer))
        focus = Subject(target, self._targets.literals(target, self.writer), "{this}", replace(link, removable=False))
        for shape, name in zip(steps, names[1:], strict=True):
            focus = replace(Check(self, shape, focus).value_called(name).subject, phrase="{this}")
        return Check(self, route[-1], focus, outermost=True)

    def faults(self, shape: Shape, focus: Subject) -> list[Fault]:
        if shape.deactivated:
            return []
        if shape in self._within:
            raise self._error(shape, _UNCHECKABLE_RECURSION)
        self._checks += 1
        if len(self._within) > _DEEPEST or self._checks > _MOST_CHECKS:
            raise self._error(shape, "shapes are nested too deeply, or too often, to be written as one rule")
        check_time()
        cycle, outer = self._cycle(shape), self._within
        self._within = [*outer, *(cycle or [shape])]
        try:
            return list(self._recursive(shape, cycle, focus) if cycle else self._own(Check(self, shape, focus), []))
        finally:
            self._within = outer

    def link(self, path: PropertyPath, edges: Callable[[], list[GuardedTriple]]) -> Link:
        return self._link(self._by_path.get(path, ()), edges)

    def keeps_target(self, removed: Triple) -> Literals:
        return self._targets.survives(self._target, removed, self.writer) + self._classes.kept(removed, self.writer)

    def _own(self, check: Check, cycle: Sequence[Shape]) -> Iterator[Fault]:
        """The faults of a shape and of the shapes that it requires, but for those in its cycle."""
        for constraint in constraints_of(check.shape, self._custom):
            if constraint.parameter.predicate not in (sh("node"), sh("and")):
                yield from constraint.faults(check)
        for part in check.shape.parts(*_REQUIRED):
            if part not in cycle:
                value = check.value()
                for fault in self.faults(part, value.subject):
                    yield replace(fault, body=(*value.literals, *fault.body))

    def _recursive(self, first: Shape, cycle: Sequence[Shape], focus: Subject) -> Iterator[Fault]:
        origin = focus.variable

        def visited(shape: Shape, variable: str) -> Subject:
            name = self.writer.define("visits", (first, focus.scope, origin, shape), partial(cases, shape))
            return Subject(variable, (f"{name}({origin}, {variable})",), f"what {focus.phrase} leads to")

        def cases(shape: Shape, name: str) -> Iterator[tuple[Sequence[str], Literals]]:
            if shape == first:
                yield [origin, origin], focus.scope
            for parent in cycle:
                if shape in parent.parts(*_REQUIRED):
                    value = Check(self, parent, visited(parent, "?parent")).value_called("?child")
                    yield [origin, value.variable], value.subject.scope

        for shape in cycle:
            node = visited(shape, self.writer.fresh("node"))
            for fault in self._own(Check(self, shape, node), cycle):
                yield replace(fault, body=(*node.scope, *fault.body))

    def _cycle(self, shape: Shape) -> list[Shape]:
        """The shapes that this one requires, and that require it. None unless it requires itself."""
        if shape not in self._cycles:
            below = _reached(shape.parts(*_REQUIRED), _REQUIRED)
            cycle = [each for each in below if shape in _reached([each], _REQUIRED)] if shape in below else []
            self._cycles[shape] = cycle
        return self._cycles[shape]

    @cached_property
    def _by_path(self) -> dict[PropertyPath, list[Shape]]:
        found = defaultdict(list)
        for shape in _reached([self._root], (*_ABOUT_THE_SAME_NODE, "property", "qualifiedValueShape")):
            if shape.path is not None:
                found[shape.path].append(shape)
        return found

    def _link(self, shapes: Iterable[Shape], edges: Callable[[], list[GuardedTriple]]) -> Link:
        """What any of these shapes says of the value's spelling bears on each constraint that could remove it."""
        shapes = list(shapes)
        inner = _reached(shapes, (*_ABOUT_THE_SAME_NODE, "qualifiedValueShape"), lambda part: part.path is None)
        stated: list[Parameter] = [each for shape in inner for each in shape.parameters("datatype", "nodeKind")]
        wants_language = any(parameter.value == LANGUAGE_STRING for parameter in stated)
        wants_language |= any(shape.setting("languageIn") for shape in inner)
        return Link(edges, respellings(stated, self.writer.term), wants_language)

    def _error(self, shape: Shape, message: str) -> Exception:
        graph = shape.graph
        predicate = min(graph.predicates(shape.node), default=sh("node"))
        return graph.error(
            (shape.node, predicate, next(iter(graph.values(shape.node, predicate)), shape.node)), message
        )


def _reached(
    start: Iterable[Shape], through: Sequence[str], admits: Callable[[Shape], bool] = lambda part: True
) -> dict[Shape, None]:
    """These shapes and those that the parameters lead to, in a fixed order."""
    found = dict.fromkeys(start)
    pending = list(found)
    while pending:
        new = [part for part in pending.pop().parts(*through) if part not in found and admits(part)]
        found.update(dict.fromkeys(new))
        pending += new
    return found
