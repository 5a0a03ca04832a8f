"""The clauses and chains that some facts and goals need."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property, lru_cache
from typing import TypeGuard

from owl_aic.contexts.ontology.reasoner.clauses import (
    NAMED,
    AtLeastSuccessors,
    AtLeastValues,
    AtMostSuccessors,
    Chain,
    Clause,
    Clauses,
)
from owl_aic.contexts.ontology.reasoner.definitions import Definitions
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.logic.reaching import reached
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, THING, Term, is_variable

_ALWAYS = (THING, NAMED, SAME_AS, DIFFERENT_FROM)


class ClauseSelection:
    def __init__(self, tbox: TBox, clauses: Clauses) -> None:
        self._clauses = clauses
        self._definitions = Definitions([*tbox.axioms, *tbox.definitions])

    def clauses(self, asserted: Collection[Term], asked: Collection[Term]) -> list[Clause]:
        """Those that facts with these names can set off, less the halves of definitions that no such goal needs."""
        _, unread, underived = self._definitions.reduced(asserted, asked)
        kept = [
            clause
            for clause in self._clauses.clauses
            if not any(len(part.args) == 1 and part.predicate in unread for part in clause.body)
            and not any(len(part.args) == 1 and part.predicate in underived for part in clause.head)
        ]
        own = (name for fact in self._clauses.facts for name in _concluded(fact.predicate))
        implied = (chain[1][0] for chain in self.chains(asked))
        fired = set(_fired(kept, {*asserted, *own, *implied, *_ALWAYS}))
        return [clause for clause in kept if clause in fired]

    def chains(self, asked: Iterable[Term]) -> list[Chain]:
        """The clauses have all that chains mean for classes, so edges are derived only where a goal reads them."""
        needed = reached(asked, self._ingredients)
        return [chain for chain in self._clauses.chains if chain[1][0] in needed]

    def keeps_apart(self, classes: Iterable[Term]) -> bool:
        """Whether individuals that have only these classes are sure to have no effect on any others."""
        clauses = self._clauses.clauses
        if any(part.predicate == NAMED for clause in clauses for part in clause.body):
            return False  # keys and SWRL rules join individuals that no fact links
        nominals = {part.predicate for clause in clauses for part in clause.body if _is_nominal(part.predicate)}
        for clause in _fired(clauses, {*classes, *nominals, *_ALWAYS}):
            parts = (*clause.body, *clause.head)
            if any(_is_nominal(part.predicate) or not all(map(is_variable, part.args)) for part in parts):
                return False
            if any(_is_nominal(name) for part in clause.head for name in _concluded(part.predicate)):
                return False
        return True

    @cached_property
    def _ingredients(self) -> dict[Term, set[Term]]:
        found: dict[Term, set[Term]] = defaultdict(set)
        for body, head in self._clauses.clauses:
            for part in head:
                if len(part.args) == 2 and isinstance(part.predicate, str) and part.predicate not in _ALWAYS:
                    found[part.predicate].update(str(each.predicate) for each in body if len(each.args) == 2)
        for path, (name, _) in self._clauses.chains:
            found[name].update(link for link, _ in path)
        return found


@lru_cache(maxsize=8)
def selection_for(tbox: TBox, clauses: Clauses) -> ClauseSelection:
    """Files that share a T-Box share this."""
    return ClauseSelection(tbox, clauses)


def _fired(clauses: Iterable[Clause], starts: set[str]) -> Iterator[Clause]:
    """The clauses whose bodies can be met, as far as their predicates tell."""
    missing = {clause: {part.predicate for part in clause.body} - starts for clause in clauses}
    waiting: dict[object, list[Clause]] = defaultdict(list)
    for clause, names in missing.items():
        for name in names:
            waiting[name].append(clause)
    ready = [clause for clause, names in missing.items() if not names]
    for clause in ready:  # which grows meanwhile
        yield clause
        for name in (name for part in clause.head for name in _concluded(part.predicate)):
            for other in waiting.pop(name, ()):
                missing[other].discard(name)
                if not missing[other]:
                    ready.append(other)


def _concluded(predicate: object) -> tuple[str, ...]:
    """The classes and properties that get rows from an atom in a head."""
    if isinstance(predicate, AtLeastSuccessors):
        return predicate.property, predicate.filler
    if isinstance(predicate, AtMostSuccessors):
        return (predicate.filler,) if predicate.negated else ()
    if isinstance(predicate, AtLeastValues):
        return (predicate.property,)
    return (predicate,) if isinstance(predicate, str) else ()


def _is_nominal(predicate: object) -> TypeGuard[str]:
    return isinstance(predicate, str) and predicate.startswith("internal:nom#")
