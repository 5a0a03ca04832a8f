"""Which triples change when individuals are renamed. A class or property of the same name keeps it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping

from owl_aic.model.terms import NOTHING, SYMMETRIC, THING, TYPE, Term, Triple, is_blank, owl, swrl
from owl_aic.owl.vocabulary import (
    ALL_DIFFERENT,
    ANNOTATION,
    ANNOTATION_PROPERTIES,
    DECLARATIONS,
    FIRST,
    MEMBERS,
    PROPERTY,
    REST,
    SOURCE,
    TARGET,
    is_reserved,
)

_INDIVIDUAL_TYPES = frozenset({THING, NOTHING, owl("NamedIndividual")})
_INDIVIDUAL_VALUED = frozenset(
    {owl("hasValue"), owl("sourceIndividual"), owl("targetIndividual"), swrl("argument1"), swrl("argument2")}
)
_LINKS = frozenset({SOURCE, PROPERTY, TARGET})


def renamed(triples: Collection[Triple], names: Mapping[Term, Term]) -> dict[Triple, Triple]:
    """Each triple that changes, and what it becomes."""
    if not names:
        return {}
    renamer = _Renamer(triples, names)
    changes = {t: renamer.rename(t) for t in triples if t[0] in names or t[2] in names}
    return {old: new for old, new in changes.items() if old != new}


class _Renamer:
    def __init__(self, triples: Collection[Triple], names: Mapping[Term, Term]) -> None:
        self._names = names
        self._annotations = ANNOTATION_PROPERTIES | {
            s for s, p, o in triples if (p, o) == (TYPE, DECLARATIONS[ANNOTATION])
        }
        self._blocks: dict[Term, dict[Term, Term]] = defaultdict(dict)
        for subject, predicate, value in triples:
            if predicate in _LINKS:
                self._blocks[subject][predicate] = value
        self._cells = _cells_of_individuals(triples)
        # An annotation cannot tell which use of a punned name it is about, so it stays where it is.
        punned = {term for triple in triples for term in self._other_uses(triple) if term in names}
        self._unpunned = {old: new for old, new in names.items() if old not in punned}

    def _individual_places(self, triple: Triple) -> tuple[bool, bool]:
        """Whether the subject, and whether the object, can be an individual."""
        subject, predicate, value = triple
        if predicate == TYPE:
            return value in _INDIVIDUAL_TYPES or not is_reserved(value), False
        if predicate in SYMMETRIC or predicate in self._annotations or not is_reserved(predicate):
            return True, True
        return False, predicate in _INDIVIDUAL_VALUED or (predicate == FIRST and subject in self._cells)

    def _other_uses(self, triple: Triple) -> list[Term]:
        if triple[1] in _LINKS:
            return []
        at_subject, at_object = self._individual_places(triple)
        return [term for term, individual in zip(triple, (at_subject, False, at_object), strict=True) if not individual]

    def rename(self, triple: Triple) -> Triple:
        subject, predicate, _ = triple
        block = self._blocks.get(subject, {})
        if predicate in (SOURCE, TARGET) and len(block) == len(_LINKS):
            source, _, target = self._rename_plain((block[SOURCE], block[PROPERTY], block[TARGET]))
            return subject, predicate, source if predicate == SOURCE else target
        return self._rename_plain(triple)

    def _rename_plain(self, triple: Triple) -> Triple:
        subject, predicate, value = triple
        names = self._unpunned if predicate in self._annotations else self._names
        at_subject, at_object = self._individual_places(triple)
        return (
            names.get(subject, subject) if at_subject else subject,
            predicate,
            names.get(value, value) if at_object else value,
        )


def _cells_of_individuals(triples: Collection[Triple]) -> set[Term]:
    """The cells of the lists whose members are individuals."""
    rest = {s: o for s, p, o in triples if p == REST}
    different = {s for s, _, o in triples if o == ALL_DIFFERENT}
    one_of = owl("oneOf")
    cells: set[Term] = set()
    for subject, predicate, cell in triples:
        if predicate == one_of or (predicate in MEMBERS and subject in different) or _is_listed_value(predicate, cell):
            while cell in rest and cell not in cells:
                cells.add(cell)
                cell = rest[cell]
    return cells


def _is_listed_value(predicate: Term, value: Term) -> bool:
    return is_blank(value) and not is_reserved(predicate)
