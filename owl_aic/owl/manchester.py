"""Expressions and axioms as Manchester text, for explanations, rules and files."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from owl_aic.model.terms import local_name, rdf, xsd
from owl_aic.owl.tree import NUMBER, VARIABLE, Node, arguments
from owl_aic.owl.vocabulary import ATOMS, CHARACTERISTICS, DATA, OBJECT, ORDER_FACETS

Spelling = Callable[[str, Any], str]  # the text of a leaf, given its kind

RESTRICTIONS = {
    "some": "SomeValuesFrom",
    "only": "AllValuesFrom",
    "value": "HasValue",
    "Self": "HasSelf",
    "min": "MinCardinality",
    "max": "MaxCardinality",
    "exactly": "ExactCardinality",
}
FACETS = {
    **{word: facet for facet, word in ORDER_FACETS.items()},
    "langRange": rdf("langRange"),
    **{word: xsd(word) for word in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")},
}
_FACET_WORDS = {facet: word for word, facet in FACETS.items()}
_RESTRICTION_WORDS = {operator: word for word, operator in RESTRICTIONS.items()}
_INFIXES = {"IntersectionOf": " and ", "UnionOf": " or ", "PropertyChain": " o "}
_COMPOUND = {"IntersectionOf", "UnionOf", "ComplementOf", *_RESTRICTION_WORDS}

# `{all}` is every argument and `{rest}` all but the first, with commas between.
_TEMPLATES = {
    "ObjectInverseOf": "inverse {0}",
    "DatatypeRestriction": "{0}[{rest}]",
    "SubClassOf": "{0} SubClassOf {1}",
    "EquivalentClasses": "{0} EquivalentTo {rest}",
    "DisjointClasses": "DisjointClasses: {all}",
    "DisjointUnion": "{0} DisjointUnionOf {rest}",
    "InverseObjectProperties": "{0} InverseOf {1}",
    "DatatypeDefinition": "{0} EquivalentTo {1}",
    "SubAnnotationPropertyOf": "{0} SubPropertyOf {1}",
    "ClassAssertion": "{1} Type {0}",
    "DifferentIndividuals": "DifferentIndividuals: {all}",
    "DLSafeRule": "Rule: {0} -> {1}",
    "Body": "{all}",
    "Head": "{all}",
    "Variable": "?{0}",
    **dict.fromkeys(ATOMS, "{0}({rest})"),
    "SameIndividualAtom": "SameAs({all})",
    "DifferentIndividualsAtom": "DifferentFrom({all})",
    **{kind: kind.removesuffix(OBJECT).removesuffix(DATA) + ": {0}" for kind in CHARACTERISTICS},
}
_IN_BOTH_FAMILIES = {
    "{}ComplementOf": "not {0}",
    "{}OneOf": "{{{all}}}",
    "Sub{}PropertyOf": "{0} SubPropertyOf {1}",
    "Equivalent{}Properties": "{0} EquivalentTo {rest}",
    "Disjoint{}Properties": "DisjointProperties: {all}",
    "{}PropertyDomain": "{0} Domain {1}",
    "{}PropertyRange": "{0} Range {1}",
    "Negative{}PropertyAssertion": "not {1} {0} {2}",
}
_TEMPLATES |= {kind.format(family): text for family in ("Object", "Data") for kind, text in _IN_BOTH_FAMILIES.items()}


def _in_full(kind: str, term: Any) -> str:
    return local_name(term) if kind == VARIABLE else str(term)


def manchester(expression: Any, spell: Spelling = _in_full, kind: str = "") -> str:
    """By default the terms are in full, so that a report can shorten them. `kind` is that of a lone leaf.

    >>> manchester(Node("SubClassOf", "<A>", Node("ObjectSomeValuesFrom", "<p>", Node("ObjectComplementOf", "<B>"))))
    '<A> SubClassOf <p> some (not <B>)'
    """
    if not isinstance(expression, Node):
        return expression if kind == NUMBER else spell(kind, expression)
    if expression.kind == "HasKey":
        keyed, roles, data = expression.args
        return f"{manchester(keyed, spell)} HasKey {', '.join(_operands(roles, spell) + _operands(data, spell))}"
    texts, operator = _operands(expression, spell), expression.operator
    if expression.kind == "Facet":
        return f"{_FACET_WORDS.get(expression.args[0], texts[0])} {texts[1]}"
    if operator in _INFIXES:
        return _INFIXES[operator].join(texts)
    if operator in _RESTRICTION_WORDS:
        role = texts.pop(1 if operator.endswith("Cardinality") else 0)
        return " ".join([role, _RESTRICTION_WORDS[operator], *texts])
    if len(texts) == 2 and expression.kind.startswith("Disjoint") and expression.kind != "DisjointUnion":
        return " DisjointWith ".join(texts)
    return _TEMPLATES[expression.kind].format(*texts, all=", ".join(texts), rest=", ".join(texts[1:]))


def _operands(node: Node, spell: Spelling) -> list[str]:
    binds_tightly = node.operator in _COMPOUND or node.kind in ATOMS
    texts = []
    for kind, argument in arguments(node):
        text = manchester(argument, spell, kind)
        is_compound = isinstance(argument, Node) and argument.operator in _COMPOUND
        texts.append(f"({text})" if binds_tightly and is_compound else text)
    return texts
