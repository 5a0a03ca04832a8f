"""Splits an ontology's triples into the facts of context A and the schema of context T."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter

from owl_aic.contexts.ontology.left_out import (
    ValueChecks,
    built_in_gaps,
    punned_properties,
    unread_gaps,
    without_idle_faults,
)
from owl_aic.contexts.ontology.tbox import TBox, in_order
from owl_aic.logic.packed import Numbering, PackedTable
from owl_aic.model.facts import A, Fact, Relation, Row, as_fact, as_triple
from owl_aic.model.signature import Signature
from owl_aic.model.terms import (
    DIFFERENT_FROM,
    SYMMETRIC,
    TYPE,
    Term,
    Triple,
    is_blank,
    is_iri,
    is_literal,
    owl,
    rdf,
    rdfs,
    swrl,
)
from owl_aic.model.values import Spellings
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.kinds import property_kinds
from owl_aic.owl.logical import logical_axioms
from owl_aic.owl.tree import MalformedError
from owl_aic.owl.vocabulary import (
    ANNOTATION,
    BOTTOM_DATA,
    BOTTOM_OBJECT,
    CLASS,
    DATA,
    OBJECT,
    RANGE,
    TOP_DATA,
    TOP_OBJECT,
    is_builtin_datatype,
    is_structural,
)

_NAMED_INDIVIDUAL = owl("NamedIndividual")
_PROPERTY_DECLARATIONS = (rdf("Property"), *map(owl, ("ObjectProperty", "DatatypeProperty", "AnnotationProperty")))


class _Group:
    """The triples of one predicate, or of one class. Questions about them go to these sets, and not to each triple."""

    def __init__(self, triples: list[Triple]) -> None:
        self.triples = triples
        self.subjects: set[Term] = set(map(itemgetter(0), triples))
        self.values: set[Term] = set(map(itemgetter(2), triples))
        self.literals = {value for value in self.values if value[0] == '"'}


Groups = dict[Term, _Group]


@dataclass
class Split:
    facts: dict[Relation, Set[Row]]
    fixed: set[Fact]  # stated in a read-only file
    schema: list[Triple]
    signature: Signature
    declared_individuals: set[Term]  # they exist whatever the facts
    spellings: Spellings
    warnings: list[str]
    tbox: TBox


def split(triples: Sequence[Triple], read_only: Sequence[Triple] = ()) -> Split:
    schema, typings, statements = _sort_out(chain(triples, read_only))
    graph = SchemaGraph(schema)
    pairs = _different_pairs(graph)
    if pairs:
        nodes = {node for nodes in pairs.values() for node in nodes}
        schema = [triple for triple in schema if triple[0] not in nodes]
        stated = statements[DIFFERENT_FROM].triples if DIFFERENT_FROM in statements else []
        statements[DIFFERENT_FROM] = _Group([*stated, *pairs])
    # The facets of a datatype restriction have predicates like any other, but are part of the axiom.
    facets = _facet_nodes(graph)
    if facets or pairs:
        schema += _take(statements, facets, list(statements))
        graph = SchemaGraph(schema)

    mostly_literals = (name for name, group in statements.items() if 2 * len(group.literals) > len(group.values))
    tbox = _tbox(graph, frozenset(mostly_literals))
    declared_individuals = graph.typed[_NAMED_INDIVIDUAL] | tbox.individuals
    signature = _schema_signature(graph, tbox)
    annotations = _take_annotations(graph, tbox, signature, typings, statements)
    schema += annotations

    spellings = Spellings(chain(tbox.literals, *(group.literals for group in statements.values())))
    numbering = Numbering()
    facts: dict[Relation, Set[Row]] = {
        Relation(A, name, 1): PackedTable.of_columns(numbering, [group.subjects]) for name, group in typings.items()
    }
    facts |= {Relation(A, name, 2): _rows(name, group, spellings, numbering) for name, group in statements.items()}

    signature.classes.update(typings)
    signature.individuals.update(declared_individuals, *(g.subjects for g in (*typings.values(), *statements.values())))
    warnings = _add_properties(signature, tbox, statements) + punned_properties(graph)
    warnings += built_in_gaps(tbox, {name: group.literals for name, group in statements.items()})
    tbox = without_idle_faults(tbox, [*typings, *statements])
    signature.annotation_properties |= {triple[1] for triple in annotations} - signature.properties - {TYPE}
    fixed = _fixed(read_only, pairs, facts, spellings)
    return Split(facts, fixed, schema, signature, declared_individuals, spellings, warnings, tbox)


def check_fact(tbox: TBox, signature: Signature, triple: Triple) -> str | None:
    """Why a triple is not an A-Box fact, or None if it is one."""
    subject, predicate, value = triple
    if is_literal(subject):
        return "its subject is a literal"
    if not is_iri(predicate):
        return "its predicate is not an IRI"
    if predicate == TYPE:
        if not is_iri(value) or is_builtin_datatype(value):
            return f"{value} is not a named class"
        return "it is a declaration or an axiom, which belongs to the T-Box" if is_structural(value) else None
    if is_structural(predicate):
        return f"{predicate} makes an axiom, which belongs to the T-Box"
    kind = tbox.kinds.get(predicate)
    if kind == DATA and not is_literal(value):
        return f"{predicate} is a data property, and {value} is not a literal"
    if (kind == OBJECT or predicate in SYMMETRIC) and is_literal(value):
        return f"{predicate} relates individuals, and {value} is a literal"
    if kind in (ANNOTATION, None) and predicate not in SYMMETRIC and subject not in signature.individuals:
        names = (signature.classes, signature.properties, signature.datatypes)
        if any(subject in group for group in names):
            return f"it annotates {subject}, which is not an individual"
    return None


def _sort_out(triples: Iterable[Triple]) -> tuple[list[Triple], Groups, Groups]:
    """The triples that are plainly schema, the class assertions by class, and the others by predicate."""
    statements: dict[Term, list[Triple]] = defaultdict(list)
    for triple in triples:
        statements[triple[1]].append(triple)
    typings: dict[Term, list[Triple]] = defaultdict(list)
    for triple in statements.pop(TYPE, ()):
        typings[triple[2]].append(triple)
    schema: list[Triple] = []

    def grouped(lists: dict[Term, list[Triple]]) -> Groups:
        for name in [name for name in lists if not is_iri(name) or is_structural(name)]:
            schema.extend(lists.pop(name))
        return {name: _Group(found) for name, found in lists.items()}

    return schema, grouped(typings), grouped(statements)


def _different_pairs(graph: SchemaGraph) -> dict[Triple, list[Term]]:
    """The `differentFrom` for each `AllDifferent` of two, with the nodes that spell it."""
    found: dict[Triple, list[Term]] = defaultdict(list)
    for node in graph.typed[owl("AllDifferent")]:
        with suppress(MalformedError):  # reported when the axioms are read
            head = graph.members(node)
            members = graph.items(head)
            if len(members) == 2 and not any(map(is_literal, members)):
                found[members[0], DIFFERENT_FROM, members[1]] += [node, *graph.cells(head)]
    return found


def _facet_nodes(graph: SchemaGraph) -> set[Term]:
    nodes: set[Term] = set()
    for _, head in graph.pairs[owl("withRestrictions")]:
        with suppress(MalformedError):
            nodes.update(graph.items(head))
    return nodes


def _take(groups: Groups, subjects: set[Term], names: Iterable[Term]) -> list[Triple]:
    """Remove the triples about these subjects from the named groups, and return them."""
    taken: list[Triple] = []
    for name in names:
        if not groups[name].subjects.isdisjoint(subjects):
            triples = groups.pop(name).triples
            taken += [triple for triple in triples if triple[0] in subjects]
            if kept := [triple for triple in triples if triple[0] not in subjects]:
                groups[name] = _Group(kept)
    return taken


def _tbox(graph: SchemaGraph, used_with_literals: frozenset[Term]) -> TBox:
    kinds = property_kinds(graph, {}, used_with_literals)
    logic = logical_axioms(graph, kinds)
    unread = tuple(unread_gaps(graph, logic.unread))
    return TBox(in_order(logic.axioms), kinds, (), unread, used_with_literals, _annotation_inclusions(graph, kinds))


def _annotation_inclusions(graph: SchemaGraph, kinds: dict[Term, str]) -> tuple[tuple[Term, Term], ...]:
    """OWL gives these no meaning, but whoever puts skos:prefLabel within rdfs:label means that it is a label."""
    below: dict[Term, list[Term]] = defaultdict(list)
    for narrow, wide in graph.pairs[rdfs("subPropertyOf")]:
        below[wide].append(narrow)
    inclusions = []
    for wide in [name for name in below if kinds.get(name) == ANNOTATION]:
        found = [wide]
        for name in found:
            found += [narrow for narrow in below.get(name, ()) if narrow not in found and is_iri(narrow)]
        inclusions += [(narrow, wide) for narrow in found[1:]]
    return tuple(sorted(inclusions))


def _schema_signature(graph: SchemaGraph, tbox: TBox) -> Signature:
    built_in = {TOP_OBJECT, TOP_DATA, BOTTOM_OBJECT, BOTTOM_DATA}  # no ontology's own, so never listed among its names

    def of_kind(wanted: str) -> set[Term]:
        return {name for name, kind in tbox.kinds.items() if kind == wanted} - built_in

    declared = graph.classes.union(*(graph.typed[name] for name in _PROPERTY_DECLARATIONS))
    return Signature(
        classes=set(filter(is_iri, graph.classes | tbox.terms[CLASS])),
        object_properties=of_kind(OBJECT),
        data_properties=of_kind(DATA),
        annotation_properties=of_kind(ANNOTATION),
        datatypes=set(filter(is_iri, graph.datatypes | tbox.terms[RANGE])),
        declared=set(filter(is_iri, declared)),
    )


def _take_annotations(
    graph: SchemaGraph, tbox: TBox, signature: Signature, typings: Groups, statements: Groups
) -> list[Triple]:
    """Remove what is said of classes, properties, ontology headers and axioms, unless they are individuals too."""
    individuals = graph.typed[_NAMED_INDIVIDUAL] | tbox.individuals
    headers = graph.typed[owl("Ontology")] | graph.typed[swrl("Imp")]
    headers |= {node for node in graph.nodes if is_blank(node) and node not in individuals}
    taken = _take(typings, {node for node in headers if is_blank(node)} - individuals, list(typings))
    entities = headers.union(graph.nodes, signature.classes, signature.properties, signature.datatypes, typings)
    entities.update(statements)
    entities -= individuals
    for group in typings.values():
        entities -= entities & group.subjects

    logical = {name for name in statements if name in SYMMETRIC or tbox.kinds.get(name) in (OBJECT, DATA)}
    taken += _take(statements, headers & entities, sorted(logical - SYMMETRIC))
    for name in logical & statements.keys():
        entities -= (entities & statements[name].subjects) | (entities & statements[name].values)
    return taken + _take(statements, entities, [name for name in statements if name not in logical])


def _rows(name: Term, group: _Group, spellings: Spellings, numbering: Numbering) -> PackedTable:
    triples: Iterable[Row] = group.triples
    if name in SYMMETRIC:
        triples = [triple if triple[2] in group.literals else as_triple(as_fact(triple)) for triple in group.triples]
    values: Iterable[Term] = map(itemgetter(2), triples)
    if name not in SYMMETRIC and any(value[-1] == ">" for value in group.literals):
        values = map(spellings.pick, values)
    return PackedTable.of_columns(numbering, [map(itemgetter(0), triples), values])


def _add_properties(signature: Signature, tbox: TBox, statements: Groups) -> list[str]:
    """Add the properties of the facts and their values to the signature, and return warnings about the values."""
    warnings: list[str] = []
    checks = ValueChecks(tbox)
    for name, group in statements.items():
        kind = OBJECT if name in SYMMETRIC else tbox.kinds.get(name)
        others = group.values - group.literals
        if kind in (OBJECT, None):
            signature.individuals |= others
        if kind is None and others:
            signature.object_properties.add(name)
        if kind is None and group.literals:
            signature.data_properties.add(name)
        warnings += checks.gaps(name, kind, group.triples, group.literals, others)
    return sorted(warnings)


def _fixed(
    read_only: Sequence[Triple], pairs: dict[Triple, list[Term]], facts: dict[Relation, Set[Row]], spellings: Spellings
) -> set[Fact]:
    subjects = {triple[0] for triple in read_only}
    stated = chain(read_only, (triple for triple, nodes in pairs.items() if not subjects.isdisjoint(nodes)))
    candidates = (as_fact((subject, predicate, spellings.pick(value))) for subject, predicate, value in stated)
    return {(relation, row) for relation, row in candidates if row in facts.get(relation, ())}
