"""Axioms as Manchester text, with terms in full so that a report can shorten them."""

from __future__ import annotations

from owl_aic.contexts.ontology.axioms import Expression, Node
from owl_aic.contexts.ontology.vocabulary import CHARACTERISTICS
from owl_aic.model.terms import local_name

_FACETS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}

# `{all}` is every argument and `{rest}` all but the first, with commas between.
_TEMPLATES = {
    "ObjectInverseOf": "inverse {0}",
    "ObjectHasSelf": "{0} Self",
    "DatatypeRestriction": "{0}[{rest}]",
    "SubClassOf": "{0} SubClassOf {1}",
    "EquivalentClasses": "{0} EquivalentTo {rest}",
    "DisjointUnion": "{0} DisjointUnionOf {rest}",
    "InverseObjectProperties": "{0} InverseOf {1}",
    "DatatypeDefinition": "{0} EquivalentTo {1}",
    "ClassAssertion": "{1} Type {0}",
    "DifferentIndividuals": "DifferentIndividuals: {all}",
    "DLSafeRule": "Rule: {0} -> {1}",
    "SameIndividualAtom": "SameAs({all})",
    "DifferentIndividualsAtom": "DifferentFrom({all})",
    **dict.fromkeys(("Body", "Head"), "{all}"),
    **{f"{name}Atom": "{0}({rest})" for name in ("Class", "DataRange", "ObjectProperty", "DataProperty", "BuiltIn")},
    **{f"{name}ObjectProperty": name + ": {0}" for name in CHARACTERISTICS},
    **{
        name.replace("*", kind): template
        for kind in ("Object", "Data")
        for name, template in {
            "*ComplementOf": "not {0}",
            "*OneOf": "{{{all}}}",
            "*SomeValuesFrom": "{0} some {1}",
            "*AllValuesFrom": "{0} only {1}",
            "*HasValue": "{0} value {1}",
            "*MinCardinality": "{1} min {0} {2}",
            "*MaxCardinality": "{1} max {0} {2}",
            "*ExactCardinality": "{1} exactly {0} {2}",
            "Sub*PropertyOf": "{0} SubPropertyOf {1}",
            "Equivalent*Properties": "{0} EquivalentTo {rest}",
            "*PropertyDomain": "{0} Domain {1}",
            "*PropertyRange": "{0} Range {1}",
            "Functional*Property": "Functional: {0}",
            "Negative*PropertyAssertion": "not {1} {0} {2}",
        }.items()
    },
}
_INFIXES = {
    "ObjectPropertyChain": " o ",
    **{f"{kind}IntersectionOf": " and " for kind in ("Object", "Data")},
    **{f"{kind}UnionOf": " or " for kind in ("Object", "Data")},
}
_COMPOUND = ("IntersectionOf", "UnionOf", "ComplementOf", "ValuesFrom", "HasValue", "HasSelf", "Cardinality")


def manchester(expression: Expression) -> str:
    if isinstance(expression, str):
        return expression
    name, *rest = expression
    if name == "Variable":
        return "?" + local_name(rest[0])
    if name == "Facet":
        facet = local_name(rest[0])
        return f"{_FACETS.get(facet, facet)} {rest[1]}"
    if name == "HasKey":
        return f"{manchester(rest[0])} HasKey {', '.join(map(manchester, (*rest[1][1:], *rest[2][1:])))}"
    texts = _operands(expression)
    if name in _INFIXES:
        return _INFIXES[name].join(texts)
    if name not in _TEMPLATES:
        title = "DisjointClasses" if name == "DisjointClasses" else "DisjointProperties"
        return " DisjointWith ".join(texts) if len(texts) == 2 else f"{title}: {', '.join(texts)}"
    return _TEMPLATES[name].format(*texts, all=", ".join(texts), rest=", ".join(texts[1:]))


def _operands(node: Node) -> list[str]:
    nested = node[0].endswith((*_COMPOUND, "Atom"))
    return [
        f"({manchester(part)})" if nested and part[0].endswith(_COMPOUND) else manchester(part) for part in node[1:]
    ]
