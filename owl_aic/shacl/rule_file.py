"""The rule file for a shapes graph: a rule for each way in which a target can violate a constraint."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from owl_aic.language import Rules, parse_rules
from owl_aic.model.errors import NOWHERE, RuleError
from owl_aic.model.rules import ShapeOrigin
from owl_aic.model.terms import Term, Triple, is_iri, literal, literal_parts, local_name
from owl_aic.shacl.checking import ShapeChecker
from owl_aic.shacl.checks import Check
from owl_aic.shacl.constraints import ShapeConstraint, constraints_of
from owl_aic.shacl.constraints.sparql import PLACEHOLDER, components_of
from owl_aic.shacl.faults import NEVER, Fault, Remedy
from owl_aic.shacl.graph import ShapesGraph, sh
from owl_aic.shacl.paths import as_turtle, properties_of
from owl_aic.shacl.shapes import Shape
from owl_aic.shacl.targets import TargetClasses, Targets, targeted_shapes
from owl_aic.shacl.writer import ShapeWriter, TermWriter, plain

_HEADER = """\
# SHACL shapes as rules. Each finds the results of one constraint, and its head lists the ways to mend one.
# Change the actions and their costs as you like, and give this file as rules in place of the shapes.

# Atoms are about all the triples of the data, term by term, and a class includes its subclasses.
READ GRAPH
"""
_WIDTH = 114
_NEVER_REPAIRED = (sh("Warning"), sh("Info"))

Presence = Callable[[Targets, Collection[Term]], bool]
"""Whether the data has any such target, or could have once triples of these classes and properties are added."""


@dataclass(frozen=True)
class _Written:
    name: str
    text: str
    origin: ShapeOrigin
    stated: Triple


class ShapeRules:
    """With `presence`, only the shapes that can have a target are written. No rule gets a name in `taken`.

    The `heads` are most of the text, and a check does not need them.
    """

    def __init__(
        self, graph: ShapesGraph, presence: Presence | None = None, taken: Collection[str] = (), *, heads: bool = True
    ) -> None:
        self._graph, self._terms, self._custom = graph, TermWriter(graph), components_of(graph)
        self._rules: list[_Written] = []
        self._taken, self._heads = set(taken), heads
        self.targeted = targeted_shapes(graph)
        self._classes = TargetClasses(self.targeted.values())
        stems = _stems(self.targeted)
        sections: dict[Shape, str] = {}
        added: set[Term] = set()
        while shapes := [
            shape
            for shape, targets in self.targeted.items()
            if shape not in sections and (presence is None or presence(targets, added))
        ]:
            for shape in shapes:
                writer = ShapeWriter(self._terms, stems[shape])
                sections[shape] = self._section(shape, writer)
                added |= writer.added
        self.is_idle = not sections
        header = _HEADER + "".join(
            f"PREFIX {prefix}: <{space}>\n" for prefix, space in sorted(self._terms.used.items())
        )
        header += "".join(f"\n{line}" for line in self._classes.definitions)
        self.text = "\n".join([header.rstrip() + "\n", *filter(None, map(sections.get, self.targeted))])

    def parsed(self, file: str) -> Rules:
        """The rules, each of which knows the constraint that it comes from, and where that is stated."""
        try:
            rules = parse_rules(self.text, file=file)
        except RuleError as error:
            raise self._blamed(error) from None
        places = self._graph.locations({each.stated for each in self._rules})
        origins = {each.name: replace(each.origin, location=places.get(each.stated, NOWHERE)) for each in self._rules}
        # A rule cannot name a blank node, so a query sees those of the shapes under the names that it is given.
        named = self._graph.named
        shapes = [(named(s), p, named(o)) for s, p, o in self._graph.triples] if "aic:shapes" in self.text else None
        return Rules(replace(rule, origin=origins[rule.name], shapes=shapes) for rule in rules)

    def _blamed(self, error: RuleError) -> Exception:
        """What the rule language refuses, such as a query's mistake, is laid at the constraint's door."""
        before = "\n".join(self.text.split("\n")[: error.line])
        names = re.findall(r"(?m)^(?:rule|warning) (\S+)", before)
        culprit = next((each for each in self._rules if [each.name] == names[-1:]), None)
        if culprit is None:
            return error
        return self._graph.error(
            culprit.stated, f"{self._graph.show(culprit.stated[1])} cannot be used: {error.message}"
        )

    def _section(self, root: Shape, writer: ShapeWriter) -> str:
        checker = ShapeChecker(root, self.targeted[root], writer, self._classes, self._custom)
        texts = []
        for route in checker.routes():
            properties = [each for shape in route if shape.path for each in properties_of(shape.path)]
            for constraint in constraints_of(route[-1], self._custom):
                stem = ".".join([writer.stem, *map(_word, map(local_name, properties[:4])), _word(constraint.name)])
                check = checker.outermost(route)
                for fault in constraint.faults(check):
                    fault = fault if self._heads else replace(fault, remedies=tuple)
                    if NEVER not in fault.body:
                        self._rules.append(_written(self._unused(stem), check, constraint, fault))
                        texts.append(self._rules[-1].text)
        title = f"# {self._graph.show(root.node)}"
        return "\n".join([title, *writer.definitions, *texts, ""]) if texts else ""

    def _unused(self, stem: str) -> str:
        name, number = stem, 1
        while name in self._taken:
            number += 1
            name = f"{stem}-{number}"
        self._taken.add(name)
        return name


def _stems(shapes: Mapping[Shape, Targets]) -> dict[Shape, str]:
    """How the names of each shape's rules begin. They stay the same whatever the data, and the order of the triples."""
    stems, seen = {}, Counter[str]()
    for shape, targets in shapes.items():
        names = [shape.node, *targets.classes, *(hop.predicate for hop in targets.hops), *targets.nodes]
        shown = (shape.graph.show(name) for name in names if is_iri(name))
        stem = _word(
            next(filter(None, (local_name(text if text[0] == "<" else f"<{text}>") for text in shown)), "shape")
        )
        stem = stem if stem[0].isalpha() else f"shape_{stem}"
        seen[stem] += 1
        stems[shape] = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
    return stems


def _word(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", text)) or "x"


def _written(name: str, check: Check, constraint: ShapeConstraint, fault: Fault) -> _Written:
    shape = check.shape
    is_warning = shape.severity in _NEVER_REPAIRED
    messages = fault.messages + shape.messages if constraint.name == "sparql" else shape.messages or fault.messages
    lines = [f"{'warning' if is_warning else 'rule'} {name} {literal(_message(check, fault, messages))}"]
    # A query that is run for each target gives the targets itself.
    body = [
        each for each in check.focus.scope if not any(part.startswith(f"sparql for {each} ") for part in fault.body)
    ]
    literals = list(dict.fromkeys((*body, *fault.body)))
    lines.append("    " + (", " if len(", ".join(literals)) <= _WIDTH else ",\n    ").join(literals))
    options = _options(fault.remedies())
    lines += [f"    {' |' if place else '=>'} {option}" for place, option in enumerate(options)]
    origin = ShapeOrigin(
        shape=shape.node,
        component=constraint.component,
        severity=shape.severity,
        path=as_turtle(shape.path) if shape.path else None,
        value=fault.value and fault.value[1:],
        messages=messages,
        constraint=constraint.parameter.value if constraint.name == "sparql" else None,
    )
    return _Written(name, "\n".join(lines) + " .", origin, constraint.parameter.triple)


def _options(remedies: Iterable[Remedy]) -> Iterator[str]:
    for remedy in sorted(dict.fromkeys(remedies), key=lambda remedy: remedy.loses):
        if NEVER not in remedy.guard:
            guard = f" if {{ {', '.join(remedy.guard)} }}" if remedy.guard else ""
            yield remedy.steps + guard + (f" cost {remedy.cost}" if remedy.cost != 1 else "")


def _message(check: Check, fault: Fault, messages: Sequence[Term]) -> str:
    """The shape's own message if it has one, after the node that it is about."""
    is_of_value = fault.value not in (None, "?this")
    path = "{path}" if "?path" in fault.variables else check.path_text or "the value"
    subject = f"{{this}} has {path} {{value}}" if is_of_value else "{this}"
    if not messages:
        return f"{subject}{', which' if is_of_value else ''} {fault.complaint}"
    known = {"?this", fault.value, *fault.variables}
    parts = [literal_parts(message) for message in messages]
    text = min(parts, key=lambda each: (each.language or "en").partition("-")[0] != "en").text
    pieces = PLACEHOLDER.split(" ".join(text.split()))  # text and the names of variables, by turns
    for place, piece in enumerate(pieces):
        is_variable = place % 2 == 1
        pieces[place] = (
            f"{{{piece}}}" if is_variable and f"?{piece}" in known else f"?{piece}" if is_variable else plain(piece)
        )
    return f"{subject}: {''.join(pieces)}"
