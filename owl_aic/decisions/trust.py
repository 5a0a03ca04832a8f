"""The facts of a more reliable version of the data."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from owl_aic.model.facts import A, as_triple
from owl_aic.model.terms import SYMMETRIC, Term, Triple, is_blank

_SOME_BLANK = "_:"


class Trusted:
    """Literals match by value. Labels mean nothing across files, so any blank node matches any other.

    Only the few facts that an action would remove are looked up, so the triples are not made into facts.
    """

    def __init__(self, triples: Collection[Triple], pick: Callable[[Term], Term]) -> None:
        self._triples = set(triples)
        odd = [each for each in triples if each[0][0] == "_" or each[2][0] != "<"]
        self._triples.update(_unlabelled((subject, predicate, pick(value))) for subject, predicate, value in odd)

    def __contains__(self, fact: Any) -> bool:
        if fact[0].context.rpartition(".")[2] != A:
            return False
        subject, predicate, value = triple = _unlabelled(as_triple(fact))
        return triple in self._triples or (predicate in SYMMETRIC and (value, predicate, subject) in self._triples)


def _unlabelled(triple: Triple) -> Triple:
    subject, predicate, value = triple
    return _SOME_BLANK if is_blank(subject) else subject, predicate, _SOME_BLANK if is_blank(value) else value
