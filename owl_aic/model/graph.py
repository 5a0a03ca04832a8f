"""The RDF graph as a context: every triple of the input, term by term. SHACL's shapes are about this graph.

Its relations are named as A's are: a property has arity 2, and a class has arity 1 and holds what `rdf:type` gives it.
The others are made here, or defined by views.
"""

from __future__ import annotations

from typing import NamedTuple

from owl_aic.model.facts import A, Relation
from owl_aic.model.rules import Atom, Body
from owl_aic.model.terms import AIC, TYPE, Term

GRAPH = "RDF graph"  # no system can give a context this name

TYPINGS = Relation(GRAPH, TYPE, 2)
TRIPLES = Relation(GRAPH, f"<{AIC}triple>", 3)
SPELT = TRIPLES._replace(context=A)
"""Facts of A as their triples spell them, for an action that changes a spelling and nothing else."""
SHAPES_GRAPH = f"<{AIC}shapes>"

_INSTANCE_OF = "instance of "


class View(NamedTuple):
    """The head holds wherever the body does. The body has no negation, so views can be recursive."""

    head: Atom
    body: Body


def instances_of(name: Term) -> Relation:
    """What has this class as a type, or one that `rdfs:subClassOf` puts below it."""
    return Relation(GRAPH, _INSTANCE_OF + name, 1)


def class_of(relation: Relation) -> Term | None:
    """The class, if the relation is its `instances_of`."""
    return relation.name.removeprefix(_INSTANCE_OF) if relation.name.startswith(_INSTANCE_OF) else None
