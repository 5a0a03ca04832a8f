"""The gaps between an ontology's triples and what the reasoner is given: axioms outside OWL 2 DL, and odd values."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from owl_aic.contexts.ontology.reasoner.modules import Module
from owl_aic.contexts.ontology.reasoner.roles import Roles
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.errors import UndecidedError
from owl_aic.model.limits import TimeLimitError
from owl_aic.model.terms import (
    TYPE,
    XSD,
    Term,
    Triple,
    is_blank,
    is_iri,
    literal_parts,
    local_name,
    rdf,
    rdfs,
    swrl,
    xsd,
)
from owl_aic.model.values import value_of
from owl_aic.owl.gaps import Gap, Loss, LostAxioms, LostFacts, LostMeaning
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.logical import Unread
from owl_aic.owl.manchester import manchester
from owl_aic.owl.polarity import tested
from owl_aic.owl.tree import VALUE, Node, parts, property_of, terms_by_kind
from owl_aic.owl.vocabulary import DATA, DECLARATIONS, OBJECT, TOP_DATA, TOP_OBJECT, XSD_DATATYPES, is_reserved

_COMPARABLE = (xsd("anyURI"), rdf("XMLLiteral"))  # the reasoner knows when two of these are equal
_FOR_XML = set(map(xsd, ("QName", "NOTATION", "ID", "IDREF", "ENTITY", "anySimpleType", "anyAtomicType", "anyType")))
_QUERIES = re.compile(r"<http://(sqwrl\.stanford\.edu/|swrl\.stanford\.edu/.*/query\.owl#)")
_COMPARISONS = ("equal", "notEqual", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual")
_DURATION = rf"\^\^<{XSD}(duration|dayTimeDuration|yearMonthDuration)>$"
_ABOUT_ITS_SUBJECT = tuple(map(rdfs, ("subClassOf", "subPropertyOf", "domain", "range")))


def unread_gaps(graph: SchemaGraph, unread: Iterable[Unread]) -> list[Gap]:
    """A warning for each predicate whose triples should have made axioms, and did not."""
    losses: dict[Term, list[Loss]] = defaultdict(list)
    for each in unread:
        text = f"the reasoner ignores what is not OWL 2 DL: {' '.join(each.triple)} ({each.reason})"
        losses[each.triple[1]].append(loss_of(graph, each, text))
    return sorted(Gap.of(*found) for found in losses.values())


def loss_of(graph: SchemaGraph, unread: Unread, text: str) -> Loss:
    if unread.node:
        return LostAxioms(text, () if _is_a_query(unread.node) else (unread.node,))
    if unread.meant:
        _, predicate, value = unread.meant
        return LostFacts(text, value if predicate == TYPE else predicate)
    subject, predicate, value = unread.triple
    about = [subject] if is_iri(subject) and predicate in _ABOUT_ITS_SUBJECT else [subject, value]
    if predicate in (TYPE, swrl("head")):  # a list of members, or a rule, which may have an IRI of its own
        about += [part for values in graph.nodes[subject].values() for part in values]
    if predicate == TYPE and not is_iri(value):  # an assertion, which needs no other fact to set it off
        return LostMeaning(text)
    return LostMeaning(text, frozenset(_names_below(graph, about)))


def _is_a_query(axiom: Node) -> bool:
    """SQWRL borrows the form of a rule, and concludes nothing."""
    head = axiom.args[1].args if axiom.kind == "DLSafeRule" else ()
    return bool(head) and all(atom.kind == "BuiltInAtom" and _QUERIES.match(atom.args[0]) for atom in head)


def _names_below(graph: SchemaGraph, terms: list[Term]) -> set[Term]:
    """The IRIs among these terms, and those that hang from them by blank nodes."""
    seen, pending = set(terms), list(terms)
    while pending:
        node = pending.pop()
        if is_blank(node) or rdf("first") in graph.nodes.get(node, ()):
            fresh = {value for values in graph.nodes.get(node, {}).values() for value in values} - seen
            seen |= fresh
            pending += fresh
    return {term for term in seen if is_iri(term) and (not is_reserved(term) or local_name(term) == "Thing")}


def punned_properties(graph: SchemaGraph) -> list[str]:
    both = graph.typed[DECLARATIONS[OBJECT]] & graph.typed[DECLARATIONS[DATA]]
    return [
        f"{name} is declared an object property and a data property, and is taken for the first"
        for name in sorted(both)
    ]


def without_idle_faults(tbox: TBox, stored: Collection[Term]) -> TBox:
    """Less the axioms outside OWL 2 DL that facts of these names cannot set off. Any other leaves it undecided."""
    faults = _faults(tbox)
    if not faults:
        return tbox
    module = Module(tbox.axioms)
    module.cover({*stored, TOP_OBJECT, TOP_DATA})
    idle = faults.keys() - set(module.axioms())
    if not idle:
        return tbox
    opening = "the reasoner ignores what is not OWL 2 DL, as no fact sets it off"
    gap = Gap.of(
        *(LostAxioms(f"{opening}: {manchester(axiom)} ({faults[axiom]})", (axiom,)) for axiom in sorted(idle, key=repr))
    )
    return replace(tbox, axioms=tuple(axiom for axiom in tbox.axioms if axiom not in idle), unread=(*tbox.unread, gap))


def _faults(tbox: TBox) -> dict[Node, str]:
    """The axioms that the reasoners refuse, each with the reason."""
    roles, faults = Roles(tbox.axioms), {}
    for axiom in tbox.axioms if roles.stated_chains else ():
        if role := roles.misused(axiom):
            faults[axiom] = f"{property_of(role)} is transitive or implied by a chain, which rules out this use of it"
    suspects = dict.fromkeys(roles.circular(), "chains depend on each other in a circle")
    for axiom in tbox.axioms if TOP_DATA in tbox.terms[DATA] else ():
        if TOP_DATA in tested(axiom):
            suspects[axiom] = f"{TOP_DATA} can only be a superproperty"
    if suspects:  # a circle is a fault only where a restriction needs it, and only adapting the axioms shows that
        from owl_aic.contexts.ontology.reasoner.adapt import Adapted, with_built_ins
        from owl_aic.contexts.ontology.reasoner.ranges import Ranges

        others = [axiom for axiom in tbox.axioms if axiom not in faults]
        try:
            Adapted(with_built_ins(others), Ranges(others))
        except TimeLimitError:
            raise
        except UndecidedError:
            faults |= suspects
    return faults


class ValueChecks:
    """Finds the values of facts that the reasoner ignores, or cannot compare."""

    def __init__(self, tbox: TBox) -> None:
        self._tbox = tbox
        self._compared = terms_by_kind(axiom for axiom in tbox.axioms if not axiom.kind.startswith("DataProperty"))[
            DATA
        ]

    def gaps(
        self, name: Term, kind: str | None, triples: Sequence[Triple], literals: set[Term], others: set[Term]
    ) -> Iterator[Gap]:
        """For the triples of one property, whose values are these literals and these other terms."""

        def ignored(what: str, values: set[Term], seen: bool) -> Iterator[Gap]:
            if values:
                culprits = frozenset(triple for triple in triples if triple[2] in values)
                yield Gap.of(LostFacts(_listed(f"the reasoner ignores {what}", culprits), name, culprits, seen))

        if kind == OBJECT:
            yield from ignored("a literal as the value of an object property", literals, seen=True)
            return
        if kind == DATA:
            yield from ignored("a value of a data property that is not a literal", others, seen=True)
        typed = {term: value_of(term) for term in literals if term[-1] == ">"}
        yield from ignored("an ill-typed literal", {term for term, value in typed.items() if value is None}, seen=False)
        misspelt = {term for term, value in typed.items() if value == term and _is_misspelt(term.rpartition("^^")[2])}
        yield from ignored("the meaning of a misspelt datatype", misspelt, seen=False)
        if name in self._compared:
            unknown = {term for term, value in typed.items() if value == term and not term.endswith(_COMPARABLE)}
            if unknown:
                culprits = [triple for triple in triples if triple[2] in unknown]
                text = _listed("values of this datatype are equal only if they are spelled alike", culprits)
                yield Gap.of(LostAxioms(text, self._matching(name, unknown)))

    def _matching(self, name: Term, values: set[Term]) -> tuple[Node, ...]:
        """The axioms that more equal values could set off. Those that count values only find more contradictions."""
        datatypes = {literal_parts(value).datatype for value in values}
        properties = {name}
        for _ in range(len(self._compared)):
            links = (
                axiom for axiom in self._tbox.axioms if axiom.kind in ("SubDataPropertyOf", "EquivalentDataProperties")
            )
            wider = {other for link in links if not properties.isdisjoint(link.args) for other in link.args}
            if wider <= properties:
                break
            properties |= wider
        found = []
        for axiom in self._tbox.axioms:
            terms = terms_by_kind([axiom])
            names_a_value = any(literal_parts(value).datatype in datatypes for value in terms[VALUE])
            joins = axiom.kind in ("HasKey", "DLSafeRule", "DisjointDataProperties")
            if not properties.isdisjoint(terms[DATA]) and (names_a_value or joins):
                found.append(axiom)
        return tuple(found)


@lru_cache(256)
def _is_misspelt(datatype: Term) -> bool:
    """Whether it is meant to be one of XML Schema's, as xsd:datetime is, or one whose namespace has https."""
    if datatype in XSD_DATATYPES or datatype in _FOR_XML:
        return False
    return re.match(r"(?i)<(xsd?:|https?://(www\.)?w3\.org/[\w/]*xmlschema)", datatype) is not None


def _listed(problem: str, triples: Collection[Triple]) -> str:
    first = min(" ".join(triple) for triple in triples)
    return f"{problem}: {first}" + (f", and {len(set(triples)) - 1} more" if len(set(triples)) > 1 else "")


def built_in_gaps(tbox: TBox, values_of: dict[Term, set[Term]]) -> Iterator[Gap]:
    """Pellet, which has the SWRL built-ins, finds no duration less than another, or equal to another's spelling."""
    for rule in (axiom for axiom in tbox.axioms if axiom.kind == "DLSafeRule"):
        names = [node.args[0] for node in parts([rule]) if node.kind == "BuiltInAtom"]
        comparisons = sorted(name for name in names if local_name(name) in _COMPARISONS)
        if not comparisons:
            continue
        terms = terms_by_kind([rule])
        values = terms[VALUE].union(*(values_of.get(name, ()) for name in terms[DATA]))
        computes = any(re.search("(?i)duration|^subtract(Dates|Times)", local_name(name)) for name in names)
        if computes or any(re.search(_DURATION, value) for value in values):
            text = f"neither reasoner can compare durations, as {comparisons[0]} does in {manchester(rule)}"
            yield Gap.of(LostAxioms(text, (rule,)))
