"""Property paths."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum

from owl_aic.model.terms import Term, Triple, is_blank, is_iri
from owl_aic.shacl.graph import FIRST, ShapesGraph, sh

_DEEPEST = 30


class Form(Enum):
    """The values are the properties with which SHACL writes each."""

    SEQUENCE = ""
    ALTERNATIVE = "alternativePath"
    INVERSE = "inversePath"
    ZERO_OR_MORE = "zeroOrMorePath"
    ONE_OR_MORE = "oneOrMorePath"
    ZERO_OR_ONE = "zeroOrOnePath"


@dataclass(frozen=True)
class Compound:
    form: Form
    parts: tuple[PropertyPath, ...]


PropertyPath = Term | Compound

_SIGNS = {
    Form.SEQUENCE: "/",
    Form.ALTERNATIVE: "|",
    Form.ZERO_OR_MORE: "*",
    Form.ONE_OR_MORE: "+",
    Form.ZERO_OR_ONE: "?",
}


def read_path(graph: ShapesGraph, triple: Triple, depth: int = 0) -> PropertyPath:
    """The path that is the triple's value."""
    node = triple[2]
    if is_iri(node) and FIRST not in graph.predicates(node):
        return node
    if depth > _DEEPEST:
        raise graph.error(triple, f"this path contains itself, or is nested more than {_DEEPEST} deep")
    forms = [form for form in Form if form.value and sh(form.value) in graph.predicates(node)]
    if FIRST in graph.predicates(node):
        form, members = Form.SEQUENCE, graph.items(triple)
    elif is_blank(node) and len(forms) == 1:
        form = forms[0]
        inner = (node, sh(form.value), graph.value(node, sh(form.value)) or node)
        members = graph.items(inner) if form is Form.ALTERNATIVE else [inner[2]]
    else:
        members = []
    if not members:
        raise graph.error(triple, f"the value of {graph.show(triple[1])} is not a path")
    return Compound(form, tuple(read_path(graph, (*triple[:2], member), depth + 1) for member in members))


def as_sparql(path: PropertyPath, write: Callable[[Term], str]) -> str:
    if isinstance(path, str):
        return write(path)
    parts = [write(part) if isinstance(part, str) else f"({as_sparql(part, write)})" for part in path.parts]
    if path.form in (Form.SEQUENCE, Form.ALTERNATIVE):
        return _SIGNS[path.form].join(parts)
    return f"^{parts[0]}" if path.form is Form.INVERSE else parts[0] + _SIGNS[path.form]


def as_turtle(path: PropertyPath) -> str:
    if isinstance(path, str):
        return path
    parts = " ".join(map(as_turtle, path.parts))
    if path.form is Form.SEQUENCE:
        return f"( {parts} )"
    return f"[ {sh(path.form.value)} {f'( {parts} )' if path.form is Form.ALTERNATIVE else parts} ]"


def properties_of(path: PropertyPath) -> Iterator[Term]:
    if isinstance(path, str):
        yield path
    else:
        for part in path.parts:
            yield from properties_of(part)


@dataclass(frozen=True)
class Hop:
    """One triple of a path, followed from its subject or, if `backwards`, from its value."""

    predicate: Term
    backwards: bool = False

    def triple(self, start: str, end: str) -> Triple:
        return (end, self.predicate, start) if self.backwards else (start, self.predicate, end)


@dataclass(frozen=True)
class Walk:
    """A path whose inverses have been moved down to its hops."""

    form: Form
    parts: tuple[Walk | Hop, ...]


def as_walk(path: PropertyPath, backwards: bool = False) -> Walk | Hop:
    if isinstance(path, str):
        return Hop(path, backwards)
    if path.form is Form.INVERSE:
        return as_walk(path.parts[0], not backwards)
    parts = tuple(as_walk(part, backwards) for part in path.parts)
    return Walk(path.form, parts[::-1] if backwards else parts)


def endings(walk: Walk | Hop) -> Iterator[tuple[tuple[Walk | Hop, ...], Hop]]:
    """Each hop that a walk can end with, and the sequence that comes before it."""
    if isinstance(walk, Hop):
        yield (), walk
    elif walk.form is Form.SEQUENCE:
        for place in reversed(range(len(walk.parts))):
            yield from (((*walk.parts[:place], *before), hop) for before, hop in endings(walk.parts[place]))
            if not _can_be_empty(walk.parts[place]):
                break
    elif walk.form in (Form.ALTERNATIVE, Form.ZERO_OR_ONE):
        for part in walk.parts:
            yield from endings(part)
    else:
        yield from (((Walk(Form.ZERO_OR_MORE, walk.parts), *before), hop) for before, hop in endings(walk.parts[0]))


def _can_be_empty(walk: Walk | Hop) -> bool:
    if isinstance(walk, Hop):
        return False
    if walk.form in (Form.ZERO_OR_MORE, Form.ZERO_OR_ONE):
        return True
    return (any if walk.form is Form.ALTERNATIVE else all)(map(_can_be_empty, walk.parts))
