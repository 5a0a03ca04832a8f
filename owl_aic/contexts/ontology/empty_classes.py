"""The named classes that the T-Box allows no member.

Most have one, so they are tried together: each gets an individual of its own, and only a group that is inconsistent is
halved. A class from which no constraint can be reached is not tried at all.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import A, Fact, Relation
from owl_aic.model.terms import AIC, NOTHING, THING, Term, is_iri
from owl_aic.owl.polarity import concluded, tested
from owl_aic.owl.tree import parts, terms_by_kind
from owl_aic.owl.vocabulary import CLASS

_FEW_NOMINALS = 20


def member_of(name: Term) -> Fact:
    return Relation(A, name, 1), (f"<{AIC}member:{name[1:]}",)


def empty_classes(reasoner: Reasoner) -> list[Term]:
    """None are given if the T-Box is inconsistent by itself. Raises UndecidedError."""

    def among(classes: Sequence[Term]) -> list[Term]:
        if reasoner.consistent(map(member_of, classes)):
            return []
        middle = len(classes) // 2
        return among(classes[:middle]) + among(classes[middle:]) if middle else list(classes)

    suspects = _constrained(reasoner.tbox)
    groups = [suspects]
    # Individuals that must all choose among the same nominals are much harder together than one by one.
    uses = Counter(node.kind for node in parts(reasoner.tbox.axioms))
    if min(uses["ObjectOneOf"], uses["ObjectHasValue"]) > _FEW_NOMINALS:
        groups = [[name] for name in suspects]
        # This fails at once, and has the reasoner compile their axioms in one go, and not a few for each class.
        reasoner.consistent(map(member_of, [NOTHING, *suspects]))
    found = [name for group in groups if group for name in among(group)]
    return found if not found or reasoner.consistent([]) else []


def _constrained(tbox: TBox) -> list[Term]:
    """The classes whose members can set off a constraint, directly or by what follows. See `owl.polarity`."""
    sources: dict[Term, set[Term]] = defaultdict(set)
    reached: set[Term] = set()
    for axiom in tbox.axioms:
        names = concluded(axiom)
        if names is None:
            reached |= tested(axiom)
        for name in names or ():
            sources[name] |= tested(axiom)
    pending = list(reached)
    while pending:
        fresh = sources[pending.pop()] - reached
        reached |= fresh
        pending += fresh
    return sorted(filter(is_iri, (terms_by_kind(tbox.axioms)[CLASS] & reached) - {THING, NOTHING}))
