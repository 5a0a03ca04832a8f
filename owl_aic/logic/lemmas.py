"""Sure rules that the clauses do not spell out, learnt from the individuals between the bounds.

`Assistant ⊑ ∃worksFor.Group` and `∃worksFor.Group ⊑ Employee` make every assistant an employee, but only through
someone who has no name, so the lower bound misses it. Where many such individuals have the same certain classes, the
theory is asked once whether those classes are enough. If so, that is one more rule, and none of them needs a slice.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from owl_aic.logic.packed import PackedTable, PackedTables, among
from owl_aic.logic.program import Implication, Theory
from owl_aic.model.facts import Relation

WORTH_A_QUESTION = 20  # individuals
_MOST_QUESTIONS = 50  # for one goal


def lemmas(theory: Theory, goal: Relation, gap: PackedTable, certain: PackedTables) -> Iterator[Implication]:
    """For a class whose uncertain members are `gap`."""
    if len(gap) < WORTH_A_QUESTION:
        return
    premises = sorted(relation for relation in certain if relation.arity == 1 and theory.is_premise(relation))
    membership = {relation: among(gap.keys, certain[relation].keys) for relation in premises}
    membership = {relation: members for relation, members in membership.items() if members.any()}
    kinds = np.zeros(len(gap), np.int64)
    for members in membership.values():
        kinds = np.unique(2 * kinds + members, return_inverse=True)[1]
    _, examples, sizes = np.unique(kinds, return_index=True, return_counts=True)
    common = [
        (-size, [relation for relation, members in membership.items() if members[example]])
        for example, size in zip(examples.tolist(), sizes.tolist(), strict=True)
        if size >= WORTH_A_QUESTION
    ]
    learnt: list[set[Relation]] = []
    for _, classes in sorted(common)[:_MOST_QUESTIONS]:
        if any(known.issubset(classes) for known in learnt):
            continue
        if lemma := theory.lemma(classes, goal):
            learnt.append({atom.relation for atom in lemma.atoms})
            yield lemma
