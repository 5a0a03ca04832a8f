"""Class expressions, data ranges and SWRL atoms, read out of triples."""

from __future__ import annotations

from owl_aic.documents import bounds
from owl_aic.documents.axioms import forms
from owl_aic.documents.axioms.forms import Node, leaf
from owl_aic.documents.axioms.graph import Graph, inexpressible
from owl_aic.model.terms import Term, is_blank, is_literal, literal_parts, owl, rdfs, swrl

_COMPLEMENTS = (owl("complementOf"), owl("datatypeComplementOf"))
BOOLEAN = frozenset({*forms.LISTED.values(), *_COMPLEMENTS})
_TYPES = (owl("Class"), rdfs("Class"), owl("Restriction"), rdfs("Datatype"), owl("DataRange"))


class Expressions:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def property(self, term: Term, family: str = "Object") -> Node:
        if not is_blank(term):
            return leaf(term, f"{family}Property")
        self._graph.take_types(term, owl("ObjectProperty"))
        return Node("ObjectInverseOf", [leaf(self._graph.take(term, owl("inverseOf")), "ObjectProperty")])

    def expression(self, term: Term, family: str = "Object", depth: int = 0) -> Node:
        """A class expression, or for the family "Data" a data range."""
        graph = self._graph
        if not is_blank(term):
            return leaf(term, "Datatype" if family == "Data" else "Class")
        if depth > bounds.MAX_EXPRESSION_DEPTH:
            raise inexpressible(f"the circular or very deep expression {term}")
        graph.take_types(term, *_TYPES)
        if graph.values(term, owl("onProperty")):
            return self._restriction(term, depth + 1)
        if graph.values(term, owl("onDatatype")):
            return self.restricted(term)
        for predicate in graph.about[term]:
            if predicate in BOOLEAN:
                return self.boolean(predicate, graph.take(term, predicate), family, depth + 1)
        raise inexpressible(f"the blank node {term}, which is used as a class but is no class expression,")

    def boolean(self, predicate: Term, value: Term, family: str, depth: int = 0) -> Node:
        if predicate in _COMPLEMENTS:
            return Node(f"{family}ComplementOf", [self.expression(value, family, depth)])
        name = next(name for name, term in forms.LISTED.items() if term == predicate)
        members = self._graph.take_list(value)
        if name == "OneOf":
            return Node(family + name, [leaf(member, "NamedIndividual") for member in members])
        operands = [self.expression(member, family, depth) for member in members]
        return operands[0] if len(operands) == 1 else Node(family + name, operands)  # OWL 2 wants two or more

    def restricted(self, term: Term) -> Node:
        graph = self._graph
        facets = [self._facet(facet) for facet in graph.take_list(graph.take(term, owl("withRestrictions")))]
        return Node("DatatypeRestriction", [leaf(graph.take(term, owl("onDatatype")), "Datatype"), *facets])

    def _facet(self, term: Term) -> Node:
        facet = next(iter(self._graph.about[term]), "")
        return Node("FacetRestriction", [leaf(facet or term, "IRI"), leaf(self._graph.take(term, facet))])

    def _restriction(self, term: Term, depth: int) -> Node:
        graph = self._graph
        about, on = graph.about[term], graph.take(term, owl("onProperty"))
        family = "Data" if graph.family(on) == "Data" else "Object"
        predicate = self.property(on, family)
        for name, link in forms.FILLED.items():
            if link in about:
                value = graph.take(term, link)
                filler = leaf(value, "NamedIndividual") if name == "HasValue" else self.expression(value, family, depth)
                return Node(family + name, [predicate, filler])
        for name, links in forms.COUNTED.items():
            for link in set(links) & about.keys():
                number = graph.take(term, link)
                digits = literal_parts(number).text.strip().lstrip("+") if is_literal(number) else ""
                if not (digits.isascii() and digits.isdigit()):
                    raise inexpressible(f"the cardinality {number}")
                fillers = [graph.take(term, role) for role in (owl("onClass"), owl("onDataRange")) if role in about]
                qualifiers = [self.expression(filler, family, depth) for filler in fillers]
                return Node(family + name, [Node("Number", term=digits), predicate, *qualifiers])
        if graph.take(term, owl("hasSelf")).startswith(('"true"', '"1"')):
            return Node("ObjectHasSelf", [predicate])
        raise inexpressible(f"the restriction on {on}")

    def atom(self, term: Term) -> Node:
        graph = self._graph
        kind = next((kind for kind, form in forms.ATOMS.items() if graph.is_a(term, swrl(form[1]))), None)
        if kind is None:
            raise inexpressible(f"the SWRL atom {term}, which has no known type,")
        sorts, own_type, role = forms.ATOMS[kind]
        graph.take_types(term, swrl(own_type))
        args = []
        if role:
            value, family = graph.take(term, swrl(role)), "Data" if sorts[0] in "DR" else "Object"
            read = self.property if sorts[0] in "PD" else self.expression
            args = [leaf(value, "IRI") if kind == "BuiltInAtom" else read(value, family)]
        if kind == "BuiltInAtom":
            values = graph.take_list(graph.take(term, swrl("arguments")))
        else:
            values = [graph.take(term, swrl(f"argument{n + 1}")) for n in range(len(sorts.split()) - len(args))]
        return Node(
            kind, args + [leaf(v, "Variable" if graph.is_a(v, swrl("Variable")) else "NamedIndividual") for v in values]
        )
