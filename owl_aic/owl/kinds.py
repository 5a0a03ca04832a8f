"""Whether each property is an object, a data or an annotation property.

RDF says so only by declarations, which many files leave out. So the kind is taken from the first of these that tells:
the declaration, the axioms that the property is in, and its use in facts. What is learnt of one property spreads to
those linked with it: given `:nick rdfs:subPropertyOf :name`, if either is a data property, so is the other.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress

from owl_aic.model.terms import THING, Term, is_blank, is_iri, is_literal, owl, rdfs, swrl
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.tree import MalformedError
from owl_aic.owl.vocabulary import ANNOTATION, BUILT_IN_PROPERTIES, DATA, DECLARATIONS, OBJECT, OBJECT_TRAITS

Clue = tuple[Term, str]  # a property and its kind


def property_kinds(
    graph: SchemaGraph, known: Mapping[Term, str], used_with_literals: Collection[Term]
) -> dict[Term, str]:
    """The kind of each property that the graph declares or has axioms about. A declaration overrides `known`."""
    kinds = BUILT_IN_PROPERTIES | dict(known) | dict.fromkeys(graph.typed[owl("OntologyProperty")], ANNOTATION)
    for kind in (ANNOTATION, DATA, OBJECT):  # of two declarations, the later counts
        kinds.update(dict.fromkeys(graph.typed[DECLARATIONS[kind]], kind))
    links: dict[Term, list[Term]] = defaultdict(list)
    for one, other in _linked_properties(graph):
        links[one].append(other)
        links[other].append(one)

    def spread(clues: Iterable[Clue]) -> None:
        for start, kind in sorted(clues):  # sorted, so that the order of triples decides nothing
            kinds.setdefault(start, kind)
            stack = [start] if kinds[start] == kind and kind != ANNOTATION else []
            while stack:
                fresh = {other for other in links[stack.pop()] if other not in kinds}
                kinds.update(dict.fromkeys(fresh, kind))
                stack += fresh

    spread(kinds.items())
    spread(_clues_in_axioms(graph))
    spread_by_use = set(_other_properties(graph))
    for narrow, wide in graph.pairs[rdfs("subPropertyOf")]:
        if kinds.get(wide) == ANNOTATION and narrow not in spread_by_use and set(links[narrow]) == {wide}:
            kinds.setdefault(narrow, ANNOTATION)
    spread_by_use.update(links)
    spread((name, DATA) for name in spread_by_use if name in used_with_literals)
    spread((name, OBJECT) for name in spread_by_use)
    return {name: kind for name, kind in kinds.items() if is_iri(name)}


def _lists(graph: SchemaGraph, heads: Iterable[Term]) -> Iterator[list[Term]]:
    for head in heads:
        with suppress(MalformedError):  # reported when the axiom is read
            yield graph.items(head)


def _linked_properties(graph: SchemaGraph) -> Iterator[tuple[Term, Term]]:
    for predicate in (rdfs("subPropertyOf"), owl("equivalentProperty"), owl("propertyDisjointWith")):
        yield from graph.pairs[predicate]
    for node in graph.typed[owl("AllDisjointProperties")]:
        for members in _lists(graph, graph.values(node, owl("members"))):
            yield from ((members[0], member) for member in members)


def _other_properties(graph: SchemaGraph) -> Iterator[Term]:
    yield from graph.typed[owl("FunctionalProperty")]
    for predicate in (rdfs("domain"), rdfs("range")):
        yield from (subject for subject, _ in graph.pairs[predicate])
    yield from (value for _, value in graph.pairs[owl("onProperty")])
    for keys in _lists(graph, (head for _, head in graph.pairs[owl("hasKey")])):
        yield from keys


def _clues_in_axioms(graph: SchemaGraph) -> Iterator[Clue]:
    for trait in OBJECT_TRAITS:
        yield from ((subject, OBJECT) for subject in graph.typed[owl(trait + "Property")])
    for pair in graph.pairs[owl("inverseOf")]:
        yield from ((role, OBJECT) for role in pair)
    for subject, head in graph.pairs[owl("propertyChainAxiom")]:
        for roles in _lists(graph, [head]):
            yield from ((role, OBJECT) for role in (subject, *roles))
    for node, role in graph.pairs[owl("assertionProperty")]:
        yield role, DATA if graph.values(node, owl("targetValue")) else OBJECT
    for node, role in graph.pairs[swrl("propertyPredicate")]:
        yield role, DATA if node in graph.typed[swrl("DatavaluedPropertyAtom")] else OBJECT
    yield from _clues_in_fillers(graph)


def _clues_in_fillers(graph: SchemaGraph) -> Iterator[Clue]:
    fillers = list(graph.pairs[rdfs("range")])
    for node, role in graph.pairs[owl("onProperty")]:
        about = graph.nodes[node]
        yield from ((role, DATA if is_literal(value) else OBJECT) for value in about.get(owl("hasValue"), ()))
        if owl("onClass") in about or owl("hasSelf") in about:
            yield role, OBJECT
        if owl("onDataRange") in about:
            yield role, DATA
        for predicate in (owl("someValuesFrom"), owl("allValuesFrom")):
            fillers += [(role, filler) for filler in about.get(predicate, ())]
    classes = graph.classes | {THING} | {name for pair in graph.pairs[rdfs("subClassOf")] for name in pair}
    for role, filler in fillers:
        if graph.is_data_range(filler):
            yield role, DATA
        elif is_blank(filler) or filler in classes:
            yield role, OBJECT
