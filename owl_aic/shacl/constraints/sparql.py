"""`sh:sparql`, and the components that a shapes graph defines with SPARQL. Their faults have no remedies."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from owl_aic.model.graph import SHAPES_GRAPH
from owl_aic.model.terms import Term, is_iri, is_literal, literal, literal_parts, local_name
from owl_aic.shacl.checks import Check
from owl_aic.shacl.faults import Fault, Literals, none_of
from owl_aic.shacl.graph import ShapesGraph, is_shacl, sh
from owl_aic.shacl.queries import ShapeQuery
from owl_aic.shacl.shapes import Parameter, Shape

PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")


def select(check: Check, parameter: Parameter) -> Iterator[Fault]:
    constraint = parameter.as_shape
    if not constraint.deactivated:
        query = constraint.setting("select")
        if query is None:
            raise parameter.error("needs a constraint that has a sh:select")
        yield _selected(check, query, {}, constraint.messages, "is found by the query of its shape")


@dataclass(frozen=True)
class Component:
    """`parameters` has the property of each variable. A shape uses the component if it has all the `required` ones."""

    definition: Shape
    parameters: Mapping[str, Term]
    required: frozenset[str]

    @property
    def node(self) -> Term:
        return self.definition.node

    def uses(self, shape: Shape) -> Iterator[dict[str, Parameter]]:
        """The arguments of each constraint of this kind that the shape has."""
        stated = {name: shape.graph.values(shape.node, each) for name, each in self.parameters.items()}
        given = [name for name in stated if stated[name]]
        if given and self.required.issubset(given):
            for values in product(*(stated[name] for name in given)):
                pairs = zip(given, values, strict=True)
                yield {name: Parameter(shape, self.parameters[name], value) for name, value in pairs}

    def validator(self, shape: Shape) -> Parameter | None:
        """The query for this kind of shape."""
        own = "nodeValidator" if shape.path is None else "propertyValidator"
        validators = (each.as_shape for each in self.definition.parameters(own, "validator"))
        return next((query for each in validators for query in each.parameters("select", "ask")), None)

    def faults(self, arguments: Mapping[str, Parameter], check: Check) -> Iterator[Fault]:
        query = self.validator(check.shape)
        if query is None:  # SHACL has it ignored, and `audit` says so
            return
        constants = {name: parameter.value for name, parameter in arguments.items()}
        messages = query.shape.messages or self.definition.messages
        complaint = f"does not meet {check.writer.term.phrase(self.node)}"
        yield (_selected if query.predicate == sh("select") else _asked)(check, query, constants, messages, complaint)


def components_of(graph: ShapesGraph) -> list[Component]:
    """SHACL's own are left out: a file that imports its vocabulary, or DASH, defines those again."""
    found = []
    for node in sorted(filter(is_iri, graph.instances(sh("ConstraintComponent")))):
        if not is_shacl(node):
            definition = Shape(graph, node)
            declared = [each.as_shape for each in definition.parameters("parameter")]
            paths = {each: stated.iri for each in declared for stated in each.parameters("path")}
            parameters = {f"?{local_name(path)}": path for path in paths.values()}
            required = (f"?{local_name(path)}" for each, path in paths.items() if not each.is_set("optional"))
            found.append(Component(definition, parameters, frozenset(required)))
    return found


def _selected(
    check: Check, stated: Parameter, constants: Mapping[str, Term], messages: tuple[Term, ...], complaint: str
) -> Fault:
    query = ShapeQuery(stated, ("?this",))
    focus = check.focus.variable
    body = _for_each(check, query, check.focus.scope, {"?this": focus}, constants)
    value = "?value" if "?value" in query.selected else None if check.shape.path else focus
    variables = tuple(name for name in query.selected if name not in constants)
    return Fault((body,), complaint, value=value, messages=_filled(check, messages, constants), variables=variables)


def _asked(
    check: Check, stated: Parameter, constants: Mapping[str, Term], messages: tuple[Term, ...], complaint: str
) -> Fault:
    query, value = ShapeQuery(stated, ("?this", "?value")), check.value()
    prebound = {"?this": check.focus.variable, "?value": value.variable}
    body = (*value.literals, none_of([_for_each(check, query, value.subject.scope, prebound, constants)]))
    return Fault(body, complaint, value=value.variable, messages=_filled(check, messages, constants))


def _for_each(
    check: Check, query: ShapeQuery, scope: Literals, prebound: Mapping[str, str], constants: Mapping[str, Term]
) -> str:
    """The literal that runs the query for each value of its pre-bound variables."""
    writer, variables = check.writer, list(dict.fromkeys(prebound.values()))
    atom = f"({', '.join(variables)})"
    is_plain = len(scope) == 1 and scope[0].endswith(atom)
    source = scope[0] if is_plain else writer.define("checked", (scope, atom), lambda _: [(variables, scope)]) + atom
    fixed = {"?currentShape": check.shape.node, "?shapesGraph": SHAPES_GRAPH, **constants}
    replacements = {name: writer.term(term) for name, term in fixed.items()}
    if check.shape.path is not None:
        replacements["?PATH"] = check.path_text if isinstance(check.shape.path, str) else f"({check.path_text})"
    others = (name for name in query.variables if name not in prebound and name not in replacements)
    renamed = {**{name: name if check.outermost else writer.fresh(name[1:]) for name in others}, **prebound}
    return f"sparql for {source} {query.text(renamed, replacements, writer.term)}"


def _filled(check: Check, messages: tuple[Term, ...], constants: Mapping[str, Term]) -> tuple[Term, ...]:
    """The messages, with the values of the parameters in place of their names."""

    def shown(found: re.Match[str]) -> str:
        term = {"?currentShape": check.shape.node, **constants}.get(f"?{found[1]}")
        if term is None:
            return check.path_text if found[1] == "PATH" else found[0]
        return literal_parts(term).text if is_literal(term) else check.shape.graph.show(term)

    parts = map(literal_parts, messages)
    return tuple(literal(PLACEHOLDER.sub(shown, each.text), language=each.language) for each in parts)
