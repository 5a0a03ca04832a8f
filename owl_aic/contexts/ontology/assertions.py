"""What T says of single individuals, as facts.

`ClassAssertion(¬Guilty, ida)` belongs to T, but a reasoner that had twenty thousand of those as axioms would load them
all for each small question. So each class expression gets a name, and its members become facts like any others, except
that no repair changes them. The members of an `AllDifferent` become facts too, one for each.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Fact, Relation
from owl_aic.model.terms import AIC, DIFFERENT_FROM, Term, iri, literal, literal_parts
from owl_aic.owl.tree import Expression, Node, terms_by_kind
from owl_aic.owl.vocabulary import INDIVIDUAL

TOLD = "told"
"""The context of these facts."""

IN_GROUP = Relation(TOLD, iri(AIC + "all-different"), 2)
"""An individual, and a literal that numbers an `AllDifferent` which it is in."""

_MOST_IN_PAIRS = 40
_DIFFERENT = Relation(TOLD, DIFFERENT_FROM, 2)


class Separated(NamedTuple):
    """Together they entail what the T-Box does."""

    terminology: TBox
    told: tuple[Fact, ...]


@lru_cache(maxsize=8)
def separated(tbox: TBox) -> Separated:
    assertions = [axiom for axiom in tbox.axioms if _is_assertion(axiom)]
    if not assertions:
        return Separated(tbox, ())
    axioms = [axiom for axiom in tbox.axioms if not _is_assertion(axiom)]
    told: list[Fact] = []
    names: dict[Expression, Term] = {}
    for axiom in assertions:
        if axiom.kind == "ClassAssertion":
            expression, individual = axiom.args
            name = names.setdefault(expression, iri(f"{AIC}asserted-{len(names)}"))
            told.append((Relation(TOLD, name, 1), (individual,)))
    axioms += [Node("SubClassOf", name, expression) for expression, name in names.items()]
    nominals = terms_by_kind([*axioms, *tbox.definitions])[INDIVIDUAL]
    for number, axiom in enumerate(axiom for axiom in assertions if axiom.kind == "DifferentIndividuals"):
        group = literal(str(number))
        told += [(IN_GROUP, (individual, group)) for individual in axiom.args]
        if len(axiom.args) > _MOST_IN_PAIRS:
            axioms.append(Node("FunctionalDataProperty", _ticket(group)))
        # Any question may turn on whether the axioms' own individuals differ, whatever its facts.
        among_nominals = [individual for individual in axiom.args if individual in nominals]
        if len(among_nominals) > 1:
            axioms.append(Node("DifferentIndividuals", *among_nominals))
    return Separated(replace(tbox, axioms=tuple(axioms)), tuple(told))


def _is_assertion(axiom: Node) -> bool:
    if axiom.kind == "DifferentIndividuals":
        return len(set(axiom.args)) == len(axiom.args)  # a repeated name is a contradiction, which facts cannot say
    return axiom.kind == "ClassAssertion"


def groups_of(told: Collection[Fact]) -> dict[Term, set[Term]]:
    """For each individual that is in any, the groups that it is in."""
    groups: dict[Term, set[Term]] = {}
    for relation, row in told:
        if relation == IN_GROUP:
            groups.setdefault(row[0], set()).add(row[1])
    return groups


def for_reasoner(facts: Collection[Fact]) -> Collection[Fact]:
    """The same facts, with the memberships of groups spelled out."""
    groups: dict[Term, list[Term]] = defaultdict(list)
    for relation, row in facts:
        if relation == IN_GROUP:
            groups[row[1]].append(row[0])
    if not groups:
        return facts
    spelled_out = (fact for group, members in groups.items() for fact in _all_different(group, sorted(members)))
    return frozenset([*(fact for fact in facts if fact[0] != IN_GROUP), *spelled_out])


def _all_different(group: Term, members: list[Term]) -> Iterator[Fact]:
    if len(members) <= _MOST_IN_PAIRS:
        return ((_DIFFERENT, pair) for pair in combinations(members, 2))
    ticket = Relation(TOLD, _ticket(group), 2)
    return ((ticket, (member, literal(str(number)))) for number, member in enumerate(members))


def _ticket(group: Term) -> Term:
    """A functional property. Giving each member another value keeps them apart, with far fewer facts than pairs."""
    return iri(f"{AIC}place-in-group-{literal_parts(group).text}")
