"""Ontologies and facts from short pieces of Turtle."""

import pyoxigraph

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.split import split
from owl_aic.model.facts import as_fact
from owl_aic.model.terms import PREFIXES

NAMESPACES = PREFIXES | {
    "": "http://example.org/",
    "swrl": "http://www.w3.org/2003/11/swrl#",
    "swrlb": "http://www.w3.org/2003/11/swrlb#",
}
HEADER = "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in NAMESPACES.items())


def name(local):
    return f"<http://example.org/{local}>"


def triples(turtle):
    quads = pyoxigraph.parse(HEADER + turtle, format=pyoxigraph.RdfFormat.TURTLE)
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def facts(turtle):
    return [as_fact(triple) for triple in triples(turtle)]


def all_facts(parts):
    return {(relation, row) for relation, rows in parts.facts.items() for row in rows}


def load(turtle, reasoner="hermit", **options):
    """A reasoner for the T-Box, and the facts."""
    parts = split(triples(turtle))
    return Reasoner(parts.tbox, reasoner, **options), all_facts(parts)


def short(text):
    for prefix, namespace in NAMESPACES.items():
        text = text.replace(f"<{namespace}", f"<{prefix}:" if prefix else "<")
    return text.replace("<", "").replace(">", "")


def restricted(datatype, **facets):
    bounds = " ".join(f"[ xsd:{facet} {value} ]" for facet, value in facets.items())
    return f"[ a rdfs:Datatype ; owl:onDatatype {datatype} ; owl:withRestrictions ( {bounds} ) ]"


def rule(body, head):
    """A SWRL rule over the variables :x, :y and :z, from atoms such as `(":p", ":x", ":y")`."""

    def atom(predicate, *arguments):
        if predicate.startswith("swrlb:"):
            return f"[ a swrl:BuiltinAtom ; swrl:builtin {predicate} ; swrl:arguments ( {' '.join(arguments)} ) ]"
        if len(arguments) == 1:
            return f"[ a swrl:ClassAtom ; swrl:classPredicate {predicate} ; swrl:argument1 {arguments[0]} ]"
        return f"[ swrl:propertyPredicate {predicate} ; swrl:argument1 {arguments[0]} ; swrl:argument2 {arguments[1]} ]"

    body, head = (" ".join(atom(*parts) for parts in atoms) for atoms in (body, head))
    variables = ":x a swrl:Variable . :y a swrl:Variable . :z a swrl:Variable ."
    return f"{variables} [] a swrl:Imp ; swrl:body ( {body} ) ; swrl:head ( {head} ) ."
