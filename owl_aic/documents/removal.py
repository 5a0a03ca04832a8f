"""Where a fact is stated: in every spelling, either way round, and with what annotates it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from owl_aic.model.terms import DIFFERENT_FROM, SYMMETRIC, TYPE, Term, Triple, is_literal
from owl_aic.model.values import value_of
from owl_aic.owl.vocabulary import ALL_DIFFERENT, FIRST, MEMBERS, NIL, PROPERTY, REST, SOURCE, TARGET

Annotations = dict[Triple, list[tuple[Term, Term]]]

_STRUCTURE = frozenset({TYPE, SOURCE, PROPERTY, TARGET, *MEMBERS})


class AsSpelt(Triple):
    """A triple that stands for itself alone, as it does for shapes, and not for every triple that says the same."""


@dataclass
class Occurrences:
    """`stating` are the triples that say a fact, and `attached` those that stand or fall with it."""

    stating: list[Triple] = field(default_factory=list)
    attached: list[Triple] = field(default_factory=list)
    annotations: list[tuple[Term, Term]] = field(default_factory=list)


def statements(triples: Collection[Triple], remove: Iterable[Triple]) -> set[Triple]:
    """The triples that have to go for these facts to be gone."""
    return all_triples(occurrences(triples, remove))


def dropped_annotations(triples: Collection[Triple], remove: Iterable[Triple]) -> Annotations:
    """For each of these facts that is annotated, the properties and values that go with it."""
    return annotations_of(occurrences(triples, remove))


def all_triples(found: dict[Triple, Occurrences]) -> set[Triple]:
    return {triple for its in found.values() for triple in its.stating + its.attached}


def annotations_of(found: dict[Triple, Occurrences]) -> Annotations:
    return {fact: sorted(set(its.annotations)) for fact, its in found.items() if its.annotations}


def fact_key(triple: Triple) -> Hashable:
    """What two triples share exactly if they say one fact."""
    if isinstance(triple, AsSpelt):
        return (triple,)
    subject, predicate, value = triple
    if is_literal(value):
        return subject, predicate, value_of(value) or value
    return (value, predicate, subject) if predicate in SYMMETRIC and value < subject else triple


def occurrences(triples: Collection[Triple], facts: Iterable[Triple]) -> dict[Triple, Occurrences]:
    """Where each fact occurs. One that does not is left out."""
    keys = {fact: fact_key(fact) for fact in facts}
    if not keys:
        return {}
    wanted = {key: Occurrences() for key in keys.values()}
    subjects = {s for s, _, _ in keys} | {o for _, p, o in keys if p in SYMMETRIC}
    predicates = {p for _, p, _ in keys}
    for triple in [t for t in triples if t[0] in subjects and t[1] in predicates]:
        if found := wanted.get(fact_key(triple)) or wanted.get((triple,)):
            found.stating.append(triple)

    blocks = _Blocks(triples)
    for node, triple in blocks.axioms():
        if found := wanted.get(fact_key(triple)) or wanted.get((triple,)):
            blocks.attach(node, found)
    for link, cells, pair in blocks.different_pairs():
        if found := wanted.get(fact_key(pair)):
            found.stating.append(link)
            found.attached += cells
            blocks.attach(link[0], found)
    return {fact: wanted[key] for fact, key in keys.items() if wanted[key].stating or wanted[key].attached}


class _Blocks:
    """The nodes that speak of a fact: `owl:Axiom`, `owl:Annotation` and `owl:AllDifferent`."""

    def __init__(self, triples: Collection[Triple]) -> None:
        marks = {SOURCE, FIRST, *MEMBERS}
        marked = [t for t in triples if t[1] in marks]
        self._links = [t for t in marked if t[1] in MEMBERS]
        self._by_source: dict[Term, list[Term]] = defaultdict(list)
        for node, predicate, value in marked:
            if predicate == SOURCE:
                self._by_source[value].append(node)
        self._about: dict[Term, dict[Triple, None]] = {t[0]: {} for t in marked}
        self._uses: Counter[Term] = Counter()
        if marked:
            for triple in [t for t in triples if t[0] in self._about]:
                self._about[triple[0]][triple] = None
            self._uses.update(t[2] for t in {t for t in triples if t[2] in self._about})

    def _values(self, node: Term, predicate: Term) -> list[Term]:
        return [o for _, p, o in self._about.get(node, ()) if p == predicate]

    def axioms(self) -> Iterator[tuple[Term, Triple]]:
        for source, nodes in self._by_source.items():
            for node in nodes:
                for predicate in self._values(node, PROPERTY):
                    for target in self._values(node, TARGET):
                        yield node, (source, predicate, target)

    def different_pairs(self) -> Iterator[tuple[Triple, list[Triple], Triple]]:
        """Each `AllDifferent` of two: its link to its list, the list's own triples, and the fact that it says."""
        for link in self._links:
            cells = [link[2], *self._values(link[2], REST)]
            members = [member for cell in cells for member in self._values(cell, FIRST)]
            is_pair = len(cells) == len(members) == 2 and self._values(cells[1], REST) == [NIL]
            if is_pair and ALL_DIFFERENT in self._values(link[0], TYPE):
                own: list[Triple] = []
                for cell in cells:
                    if self._uses[cell] > 1:  # another axiom shares the list from here on
                        break
                    own += self._about[cell]
                yield link, own, (members[0], DIFFERENT_FROM, members[1])

    def attach(self, node: Term, found: Occurrences) -> None:
        """Add a block, and the blocks that annotate its annotations, to a fact's occurrences."""
        found.annotations += [(p, o) for _, p, o in self._about[node] if p not in _STRUCTURE]
        pending, seen = [node], {node}
        while pending:
            block = pending.pop()
            found.attached += self._about[block]
            nested = set(self._by_source.get(block, ())) - seen
            seen |= nested
            pending += nested
