"""Whether what was lost on the way in could change a result.

A loss is harmless if either of two things can be proved from the names alone.

*Nothing sets it off.* Take the classes and properties that have facts, and all that the axioms can derive from them
(their locality module). The others can be left empty, and an axiom that holds when they are says nothing of this data.
So a cardinality on `Chapter` does not matter in a file without chapters.

*It leads nowhere.* Let whatever it concludes hold of everything, then whatever that sets off, and so on. If this meets
no constraint, a model stays a model. If it also meets no name that a rule reads, the rules see the same. So a dropped
SWRL rule that concludes `Adult` does not matter if no rule reads `Adult`, and nothing is disjoint from it.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from owl_aic.contexts.ontology.reasoner.modules import Module
from owl_aic.contexts.ontology.split import Split
from owl_aic.model.facts import NO_CHANGE, Change, as_fact
from owl_aic.model.terms import SYMMETRIC, THING, Term, is_literal, local_name
from owl_aic.owl.gaps import Loss, LostAxioms, LostFacts, LostKey, LostMeaning
from owl_aic.owl.polarity import concluded, predicates_in, tested
from owl_aic.owl.tree import Node
from owl_aic.owl.vocabulary import TOP_DATA, TOP_OBJECT


class Interest(NamedTuple):
    """The classes and properties that the rules read. `scans` says that some rule reads whatever there is."""

    stated: frozenset[Term] = frozenset()
    believed: frozenset[Term] = frozenset()
    scans: bool = False
    of_graph: frozenset[Term] = frozenset()  # read term by term, as shapes do, so that no triple is lost on them


class Bearing:
    """Judges losses against one ontology after a change. `definitions` are those of the rules' class expressions."""

    def __init__(
        self,
        split: Split,
        definitions: Sequence[Node],
        losses: Collection[Loss],
        interest: Interest,
        change: Change = NO_CHANGE,
    ) -> None:
        self._split, self._interest, self._change = split, interest, change
        self._definitions, self._losses = definitions, losses

    def reason(self, loss: Loss) -> str | None:
        """What the loss could bear on, in a few words, or None if it is harmless."""
        match loss:
            case LostAxioms():
                return self._of_axioms(loss)
            case LostFacts():
                return self._of_facts(loss)
            case LostKey():
                return next(filter(None, (self._of_facts(LostFacts("", name)) for name in self._named(loss.key))), None)
            case LostMeaning(names=None):
                return "any rule"
            case LostMeaning(names=names):
                applies = sorted(name for name in names or () if name in self._inhabited or name == THING)
                return f"the facts of {applies[0]}" if applies else None

    def _of_axioms(self, loss: LostAxioms) -> str | None:
        if loss.if_literal and not any(re.search(loss.if_literal, term) for term in self._literals):
            return None
        if loss.if_member is not None:
            others = (concluded(axiom) or predicates_in([axiom]) for axiom in self._live - set(loss.axioms))
            if loss.if_member.isdisjoint(self._stored.union(*others)):
                return None
        return self._reached([axiom for axiom in loss.axioms if axiom in self._live], set())

    def _of_facts(self, loss: LostFacts) -> str | None:
        pick = self._split.spellings.pick
        if loss.triples and all(as_fact((s, p, pick(o))) in self._change.remove for s, p, o in loss.triples):
            return None
        if loss.name in SYMMETRIC and not loss.seen:
            return "which individuals are the same"
        if not loss.triples and loss.name in self._interest.of_graph:
            return f"the shapes that read {loss.name}"
        if not loss.seen and (loss.name in self._interest.stated or self._is_believed(loss.name)):
            return f"the rules that read {loss.name}"
        return self._reached(self._testing.get(loss.name, []), {loss.name})

    def _is_believed(self, name: Term) -> bool:
        return self._interest.scans or name in self._interest.believed

    def _reached(self, axioms: Iterable[Node], filled: set[Term]) -> str | None:
        """Follow what the axioms conclude. `filled` are the names that have been followed."""
        pending = list(axioms)
        while pending:
            names = concluded(pending.pop())
            if names is None:
                return "consistency"
            for name in sorted(names - filled):
                if self._is_believed(name):
                    return f"the rules that read {'a class expression' if name.startswith('<urn:owl-aic:') else name}"
                filled.add(name)
                pending += self._testing.get(name, ())
        return None

    def _named(self, key: str) -> list[Term]:
        known = self._split.signature.properties | self._interest.stated | self._interest.believed
        known |= self._interest.of_graph
        return sorted(name for name in known if local_name(name).lower() == key.lower())

    @cached_property
    def _stored(self) -> set[Term]:
        names = {relation.name for relation, rows in self._split.facts.items() if rows}
        names |= {relation.name for relation, _ in self._change.add}
        for loss in self._losses:
            if isinstance(loss, LostFacts):
                names.add(loss.name)
            elif isinstance(loss, LostKey):
                names.update(self._named(loss.key))
        return names

    @cached_property
    def _literals(self) -> set[Term]:
        rows = [row for rows in self._split.facts.values() for row in rows] + [row for _, row in self._change.add]
        return {row[-1] for row in rows if is_literal(row[-1])} | self._split.tbox.literals

    @cached_property
    def _in_order(self) -> list[Node]:
        """The axioms, the lost ones too, that the facts can set off."""
        lost = [axiom for loss in self._losses if isinstance(loss, LostAxioms) for axiom in loss.axioms]
        module = Module([*self._split.tbox.axioms, *self._definitions, *lost])
        module.cover(self._stored | {TOP_OBJECT, TOP_DATA})
        return module.axioms()

    @cached_property
    def _live(self) -> set[Node]:
        return set(self._in_order)

    @cached_property
    def _inhabited(self) -> set[Term]:
        return self._stored | predicates_in(self._live)

    @cached_property
    def _testing(self) -> dict[Term, list[Node]]:
        """By each name, the live axioms that more facts of it could set off."""
        found = defaultdict(list)
        for axiom in self._in_order:
            for name in tested(axiom):
                found[name].append(axiom)
        for narrow, wide in self._split.tbox.annotation_inclusions:
            found[narrow].append(Node("SubDataPropertyOf", narrow, wide))
        return found
