"""The facts of a more reliable version of the data."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

from owl_aic.model.facts import A, as_triple
from owl_aic.model.terms import SYMMETRIC, Term, Triple, is_blank

_SOME_BLANK = "_:"


class Trusted:
    """Literals match by value. Labels mean nothing across files, so any blank node matches any other.

    Only the few facts that an action would remove are looked up, so triples are indexed only for their predicates.
    """

    def __init__(self, triples: Collection[Triple], pick: Callable[[Term], Term]) -> None:
        self._triples, self._pick = triples, pick
        self._by_predicate: dict[Term, set[Triple]] = {}

    def __contains__(self, fact: Any) -> bool:
        if fact[0].context.rpartition(".")[2] != A:
            return False
        subject, predicate, value = triple = _unlabelled(as_triple(fact))
        stated = self._stated(predicate)
        return triple in stated or (predicate in SYMMETRIC and (value, predicate, subject) in stated)

    def _stated(self, predicate: Term) -> set[Triple]:
        if predicate not in self._by_predicate:
            found = {triple for triple in self._triples if triple[1] == predicate}
            odd = [each for each in found if is_blank(each[0]) or each[2][0] != "<"]
            found.update(_unlabelled((subject, predicate, self._pick(value))) for subject, _, value in odd)
            self._by_predicate[predicate] = found
        return self._by_predicate[predicate]


def _unlabelled(triple: Triple) -> Triple:
    subject, predicate, value = triple
    return _SOME_BLANK if is_blank(subject) else subject, predicate, _SOME_BLANK if is_blank(value) else value
