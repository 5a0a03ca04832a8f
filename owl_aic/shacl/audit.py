"""Names what is in the shapes and is not run, since a constraint that is misspelt would pass for one that is met."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from owl_aic.language.vocabulary import nearest
from owl_aic.model.terms import TYPE, Term, Triple
from owl_aic.shacl.constraints import CORE
from owl_aic.shacl.constraints.sparql import components_of
from owl_aic.shacl.graph import SH, ShapesGraph, is_shacl, sh
from owl_aic.shacl.shapes import Shape

_PROPERTIES = {
    *CORE,
    *"""alternativePath ask conforms deactivated declare defaultValue description detail entailment flags focusNode
    group ignoredProperties inversePath labelTemplate message name namespace nodeValidator oneOrMorePath optional
    order parameter path prefix prefixes property propertyValidator qualifiedValueShape qualifiedValueShapesDisjoint
    result
    resultMessage resultPath resultSeverity select severity shapesGraph shapesGraphWellFormed sourceConstraint
    sourceConstraintComponent sourceShape suggestedShapesGraph targetClass targetNode targetObjectsOf targetSubjectsOf
    validator value zeroOrMorePath zeroOrOnePath""".split(),  # noqa: SIM905
}
_OTHER_NAMES = {
    *(f"{name[0].upper()}{name[1:]}ConstraintComponent" for name in (*CORE, "property", "SPARQL")),
    *"""AbstractResult BlankNode BlankNodeOrIRI BlankNodeOrLiteral ConstraintComponent IRI IRIOrLiteral Info Literal
    NodeKind NodeShape Parameter Parameterizable PrefixDeclaration PropertyGroup PropertyShape Severity Shape
    SPARQLAskExecutable SPARQLAskValidator SPARQLConstraint SPARQLExecutable SPARQLSelectExecutable
    SPARQLSelectValidator ValidationReport ValidationResult Validator Violation Warning""".split(),  # noqa: SIM905
}
# What starts something of SHACL-AF or SHACL-JS, and what is lost by not running it.
_NOT_RUN = {
    "rule": "SHACL-AF rules are not run, so the shapes do not see what they would infer",
    "target": "SHACL-AF targets are not run, so the nodes that they would select are not checked",
    "expression": "SHACL-AF expression constraints are not checked",
    "values": "SHACL-AF value rules are not run, so the shapes do not see what they would infer",
    "js": "SHACL-JS constraints are not checked",
}
_PARTS_OF_EXTENSIONS = re.compile(
    "annotation(Property|Value|VarName)|condition|construct|filterShape|intersection|nodes|object|predicate|subject|this"
    "|resultAnnotation|returnType|union|update|js[A-Z].*|JS.*|Function|ResultAnnotation|Rule|Target|TargetType"
    "|TripleRule|ExpressionConstraintComponent|SPARQL(ConstructExecutable|Function|Rule|Target|TargetType|UpdateExecutable)"
)
_NAMES_IN_DRAFTS = {
    "shape": "node",
    "valueShape": "node",
    "valueClass": "class",
    "allowedValues": "in",
    "scopeClass": "targetClass",
    "scopeNode": "targetNode",
}
_TAKE_A_NAME = (TYPE, sh("severity"), sh("nodeKind"))
_LOOKALIKE = re.compile(r"<https?://(?:www\.)?w3\.org/ns/shacl(?:/|#|(?=[A-Za-z]))(\w+)>")


def audit(graph: ShapesGraph) -> list[str]:
    return placed_warnings(graph, [*_unknown(graph), *_without_effect(graph)])


def placed_warnings(graph: ShapesGraph, problems: Iterable[tuple[str, Triple]]) -> list[str]:
    """One warning for each problem, with where it first is and how often."""
    found: dict[str, list[Triple]] = defaultdict(list)
    for problem, triple in problems:
        found[problem].append(triple)
    places = graph.locations([triples[0] for triples in found.values()])
    return [
        (f"{places[triples[0]]}: " if triples[0] in places else "")
        + problem
        + (f" ({len(triples):,} times)" if len(triples) > 1 else "")
        for problem, triples in sorted(found.items())
    ]


def _unknown(graph: ShapesGraph) -> Iterator[tuple[str, Triple]]:
    for predicate, triples in graph.by_predicate.items():
        if problem := _problem(predicate, is_property=True):
            yield from ((problem, triple) for triple in triples)
    for predicate in _TAKE_A_NAME:
        for triple in graph.by_predicate.get(predicate, ()):
            if problem := _problem(triple[2], is_property=False):
                yield problem, triple


def _problem(term: Term, *, is_property: bool) -> str | None:
    if not is_shacl(term):
        lookalike = _LOOKALIKE.fullmatch(term)
        return f"{term} is not in SHACL's namespace, {SH}, and is ignored" if lookalike else None
    name, known = term[1 + len(SH) : -1], _PROPERTIES if is_property else _OTHER_NAMES
    if is_property and name in _NOT_RUN:
        return f"sh:{name}: {_NOT_RUN[name]}"
    if name in known or _PARTS_OF_EXTENSIONS.fullmatch(name):
        return None
    meant = (_NAMES_IN_DRAFTS.get(name) if is_property else None) or nearest(name, known, cutoff=0)
    effect = "and is ignored" if is_property else "and has no meaning of its own"
    return f"sh:{name} is not a term of SHACL 1.0, {effect}; the nearest is sh:{meant}"


def _without_effect(graph: ShapesGraph) -> Iterator[tuple[str, Triple]]:
    """What is spelt right, and yet is no constraint."""
    counts = (sh("qualifiedMinCount"), sh("qualifiedMaxCount"))
    partners = {
        **dict.fromkeys(counts, (sh("qualifiedValueShape"),)),
        sh("qualifiedValueShape"): counts,
        sh("flags"): (sh("pattern"),),
    }
    for predicate, wanted in partners.items():
        for triple in graph.by_predicate.get(predicate, ()):
            if not set(wanted) & set(graph.predicates(triple[0])):
                yield f"{graph.show(predicate)} checks nothing without {' or '.join(map(graph.show, wanted))}", triple
    for component in components_of(graph):
        users = {t[0] for each in component.parameters.values() for t in graph.by_predicate.get(each, ())}
        for shape in (Shape(graph, node) for node in sorted(users)):
            for arguments in component.uses(shape):
                if component.validator(shape) is None:
                    problem = f"{graph.show(component.node)} is not checked: it has no SPARQL validator for this shape"
                    yield problem, next(iter(arguments.values())).triple
