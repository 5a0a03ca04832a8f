"""Pellet, driven at its knowledge base. Each test runs on a copy that no earlier test has touched."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

from owl_aic.contexts.ontology.reasoner.backend import Edge, Element
from owl_aic.contexts.ontology.reasoner.jvm import Java, java
from owl_aic.contexts.ontology.reasoner.literals import ORDER_FACETS, PLAIN, Literals, Typed
from owl_aic.contexts.ontology.reasoner.syntax import CopyWriter, ShortIris
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.terms import AIC, DIFFERENT_FROM, NOTHING, SAME_AS, THING, Term, is_literal
from owl_aic.owl.gaps import Gap, LostAxioms
from owl_aic.owl.tree import VALUE, Expression, Node, parts, terms_by_kind
from owl_aic.owl.vocabulary import CLASS, DATA, INDIVIDUAL, OBJECT

_COUNTING = ("FunctionalDataProperty", "DataMinCardinality", "DataMaxCardinality")
_SOMETHING: Fact = (Relation("", THING, 1), (f"<{AIC}something>",))  # Pellet finds any empty A-Box consistent


@cache
def _terms() -> Java:
    options = java("org.mindswap.pellet.PelletOptions")
    options.IGNORE_UNSUPPORTED_AXIOMS = False
    java("java.util.logging.LogManager").getLogManager().reset()
    return java("org.mindswap.pellet.utils.ATermUtils")


class PelletFault(NamedTuple):
    subject: str
    fatal: bool  # otherwise Pellet only misses entailments


def known_fault(axioms: Sequence[Node]) -> PelletFault | None:
    """Something in these adapted axioms that Pellet gets wrong, and that no rewriting mends."""
    nodes = list(parts(axioms))
    facets = {node for node in nodes if node.kind == "Facet"}
    if any(node.kind == "ObjectHasSelf" for node in nodes):
        return PelletFault("Self restrictions", True)
    if any(facet.args[0] not in ORDER_FACETS for facet in facets):
        return PelletFault("lengths and patterns of strings", True)
    if len(facets) > 1 and any(node.kind.startswith(("DataSome", "DataAll", "DataMin", "DataMax")) for node in nodes):
        return PelletFault("data values that are only known to lie between two bounds", False)
    return None


def missed(fault: PelletFault, axioms: Sequence[Node]) -> Gap:
    """The fault that is not fatal shows only where an axiom says that a value exists, and not which it is."""
    text = f"Pellet can miss what follows from {fault.subject}"
    losses = [LostAxioms(text, ())]
    for axiom in axioms:
        if axiom.kind == "EquivalentClasses" and any(map(_has_a_value, axiom.args)):
            # Whoever is in the class through a known value needs no other.
            names = [side for side in axiom.args if isinstance(side, str)]
            losses.append(LostAxioms(text, (axiom,), if_member=frozenset(names) or None))
        elif _has_a_value(axiom.args[1] if axiom.kind == "SubClassOf" else axiom):
            losses.append(LostAxioms(text, (axiom,)))
    return Gap.of(*losses)


def _has_a_value(expression: Expression) -> bool:
    existentials = ("DataSomeValuesFrom", "DataMinCardinality", "DataExactCardinality")
    return isinstance(expression, Node) and any(node.kind in existentials for node in parts([expression]))


class Pellet:
    def __init__(self, axioms: Sequence[Node], literals: Literals) -> None:
        _terms()
        for name in sorted({node.args[0] for node in parts(axioms) if node.kind == "BuiltInAtom"}):
            registry = java("com.clarkparsia.pellet.rules.builtins.BuiltInRegistry").instance
            # Pellet would take it for one that never holds.
            if isinstance(registry.getBuiltIn(name[1:-1]), java("com.clarkparsia.pellet.rules.builtins.NoSuchBuiltIn")):
                raise UndecidedError(f"neither reasoner has the SWRL built-in {name}")
        self._names, self.literals = ShortIris(), literals
        self.values = terms_by_kind(axioms)[VALUE]
        self._ontology = CopyWriter(self._names, literals).ontology(axioms)
        self._counts_values = any(node.kind in _COUNTING for node in parts(axioms))
        self.has_rules = any(axiom.kind == "DLSafeRule" for axiom in axioms)
        self.term = lru_cache(1 << 16)(self._term)

    def load(self, facts: Sequence[Fact]) -> _LoadedInPellet:
        return _LoadedInPellet(self, facts)

    def solve(self, asserted: Sequence[Fact], denied: Sequence[Fact]) -> Java | None:
        """A knowledge base with a model, if there is one.

        To meet a cardinality, Pellet merges values that Java holds in different classes, such as 1 and 1000.
        Each pair that it merges is declared different, and it tries again.
        """
        apart: list[tuple[Java, Java]] = []
        independent = java("org.mindswap.pellet.DependencySet").INDEPENDENT
        while True:
            base = self._knowledge_base(asserted, denied)
            for pair in apart:
                one, other = map(base.getABox().addLiteral, pair)
                one.setDifferent(other, independent)
            if not base.isConsistent() or (self.has_rules and not _rules_can_be_met(base)):
                return None
            merged = _merged_values(base) if self._counts_values else []
            if not merged:
                return base
            if any(pair in apart for pair in merged):
                raise UndecidedError("Pellet takes two different data values for one")
            apart += merged

    def _knowledge_base(self, asserted: Sequence[Fact], denied: Sequence[Fact]) -> Java:
        base = java("org.mindswap.pellet.KnowledgeBase")()
        visitor = java("com.clarkparsia.pellet.owlapiv3.PelletVisitor")(base)
        visitor.setAddAxiom(True)
        self._ontology.accept(visitor)
        if not visitor.getUnsupportedAxioms().isEmpty():
            raise UndecidedError("Pellet does not support one of the axioms or SWRL rules")
        for fact in asserted or [_SOMETHING]:
            self._add(base, fact, True)
        for fact in denied:
            self._add(base, fact, False)
        return base

    def _add(self, base: Java, fact: Fact, holds: bool) -> None:
        (_, name, arity), row = fact
        terms = [self.term(VALUE if is_literal(term) else INDIVIDUAL, term) for term in row]
        for term, original in zip(terms, row, strict=True):
            if not is_literal(original):
                base.addIndividual(term)
        if arity == 1:
            concept = self.term(CLASS, name)
            base.addClass(concept)
            base.addType(terms[0], concept if holds else _terms().makeNot(concept))
        elif name in (SAME_AS, DIFFERENT_FROM):
            (base.addSame if holds == (name == SAME_AS) else base.addDifferent)(*terms)
        else:
            role = self.term(DATA if is_literal(row[1]) else OBJECT, name)
            (base.addDatatypeProperty if is_literal(row[1]) else base.addObjectProperty)(role)
            if holds:
                base.addPropertyValue(role, *terms)
            else:
                base.addType(terms[0], _terms().makeNot(_terms().makeHasValue(role, terms[1])))

    def _term(self, kind: str, term: Term) -> Java:
        if kind == VALUE:
            text, datatype = self.literals.typed(term)
            if datatype == PLAIN:
                return _terms().makePlainLiteral(*text.rsplit("@", 1))
            return _terms().makeTypedLiteral(text, datatype[1:-1])
        if kind == CLASS and term in (THING, NOTHING):
            return _terms().TOP if term == THING else _terms().BOTTOM
        return _terms().makeTermAppl(self._names.iri(kind, term))


class _LoadedInPellet:
    def __init__(self, backend: Pellet, facts: Sequence[Fact]) -> None:
        self._backend, self._facts = backend, facts

    def satisfiable(self, asserted: Sequence[Fact] = (), denied: Sequence[Fact] = ()) -> bool:
        return self._backend.solve([*self._facts, *asserted], denied) is not None

    def model(self) -> _PelletModel | None:
        base = self._backend.solve(self._facts, ())
        values = self._backend.values | {row[-1] for _, row in self._facts if is_literal(row[-1])}
        return None if base is None else _PelletModel(self._backend, base, values)


def _rules_can_be_met(base: Java) -> bool:
    """When one match of a SWRL rule makes Pellet backtrack, it forgets the matches that it had yet to apply.

    So its search is resumed, with every rule matched afresh, until it gets through without backtracking.
    """
    abox = base.getABox()
    while abox.stats.backtracks:
        abox.stats.backtracks = 0
        abox.setComplete(False)
        abox.setChanged(True)
        java("com.clarkparsia.pellet.rules.ContinuousRulesStrategy")(abox).complete(base.getExpressivity())
        if abox.isClosed():
            return False
    return True


def _merged_values(base: Java) -> list[tuple[Java, Java]]:
    canonical = base.getDatatypeReasoner().getCanonicalRepresentation
    values: dict[str, set[Java]] = defaultdict(set)
    for node in base.getABox().getNodes().toArray():
        if node.isLiteral() and node.getTerm() is not None:
            values[node.getSame().getName().toString()].add(canonical(node.getTerm()))
    return [pair for group in values.values() for pair in combinations(sorted(group, key=str), 2)]


def _surely_itself(node: Java) -> bool:
    return not node.isMerged() or bool(node.getMergeDependency(True).isIndependent())


class _PelletModel:
    def __init__(self, backend: Pellet, base: Java, values: set[Term]) -> None:
        self._backend, self._base = backend, base
        self._canonical = canonical = base.getDatatypeReasoner().getCanonicalRepresentation
        self._values = {canonical(backend.term(VALUE, term)): backend.literals.typed(term) for term in values}
        nodes = list(map(base.getABox().getIndividual, base.getIndividuals().toArray()))
        # Pellet is asked for the types of an element by one name, so not where it has guessed that two are one.
        self._guessed = {node.getSame().getNameStr() for node in nodes if not _surely_itself(node)}
        self._named = [node for node in nodes if not node.isMerged()]

    def element(self, individual: Term) -> tuple[Element, bool]:
        node = self._base.getABox().getIndividual(self._backend.term(INDIVIDUAL, individual))
        if node is None:
            return individual, True
        return node.getSame().getNameStr(), _surely_itself(node)

    def members(self, name: Term) -> Iterator[tuple[Element, bool]]:
        concept = self._backend.term(CLASS, name)
        if self._base.isClass(concept):
            for node in self._named:
                if node.getNameStr() in self._guessed:
                    yield node.getNameStr(), False
                elif self._base.isType(node.getName(), concept):
                    yield node.getNameStr(), True
                elif self._backend.has_rules:  # that test may have forgotten matches too
                    yield node.getNameStr(), False

    def edges(self, name: Term) -> Iterator[Edge]:
        for node, other, sure in self._neighbours(OBJECT, name):
            yield Edge(node.getNameStr(), other.getNameStr(), sure)

    def values(self, name: Term) -> Iterator[tuple[Element, Typed | None, bool]]:
        for node, value, sure in self._neighbours(DATA, name):
            term = value.getTerm()
            typed = None if term is None else self._values.get(self._canonical(term))
            yield node.getNameStr(), typed, sure and typed is not None

    def stand_ins(self) -> None:
        return None

    def _neighbours(self, kind: str, name: Term) -> Iterator[tuple[Java, Java, bool]]:
        role = self._base.getRBox().getRole(self._backend.term(kind, name))
        for node in self._named if role is not None else ():
            edges = node.getRNeighborEdges(role)
            for edge in map(edges.edgeAt, range(edges.size())):
                yield node, edge.getNeighbor(node), bool(edge.getDepends().isIndependent())
