"""A T-Box as clauses: plain values, for those who bound its entailments without a reasoner."""

from __future__ import annotations

from typing import NamedTuple

from owl_aic.model.terms import Term

NAMED = "internal:named"  # holds of each individual that has a name or a blank label, and guards keys and SWRL


class AtLeastSuccessors(NamedTuple):
    """Has at least `n` different successors in the class `filler`, or outside it if `negated`."""

    n: int
    property: Term
    inverse: bool
    filler: str
    negated: bool
    kind: str = "min"  # tuples compare by content, and this one must differ from its AtMostSuccessors


class AtMostSuccessors(NamedTuple):
    """Has at most `n` such successors. Only in heads, and only for `n` of two or more."""

    n: int
    property: Term
    inverse: bool
    filler: str
    negated: bool
    kind: str = "max"


class InRange(NamedTuple):
    """A data value is in the range with this number, as `Reasoner.in_range` decides. Only in heads."""

    range: int


class AtLeastValues(NamedTuple):
    """Has at least `n` different values in a range. `value` is set if the range is that one literal."""

    n: int
    property: Term
    range: int
    value: Term | None


Predicate = str | AtLeastSuccessors | AtMostSuccessors | InRange | AtLeastValues


class ClauseAtom(NamedTuple):
    """A string predicate is a class, a property, SAME_AS, DIFFERENT_FROM, NAMED or another `internal:` name."""

    predicate: Predicate
    args: tuple[str, ...]


class Clause(NamedTuple):
    """The body implies one of the head's atoms. An empty head is a contradiction."""

    body: tuple[ClauseAtom, ...]
    head: tuple[ClauseAtom, ...]


Role = tuple[Term, bool]  # a property, and whether it is read backwards
Chain = tuple[tuple[Role, ...], Role]


class Clauses(NamedTuple):
    """The clauses have every consequence of `chains` for classes, but do not derive the chains' own edges."""

    clauses: tuple[Clause, ...]
    facts: tuple[ClauseAtom, ...]
    negative_facts: tuple[ClauseAtom, ...]
    chains: tuple[Chain, ...]
    data_properties: frozenset[Term]
    pinned: frozenset[Term] | None  # the literals to which ranges could force an unknown value; None for any
