"""What the graph holds in one state."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from owl_aic.contexts.graph.theory import GraphTheory
from owl_aic.logic.beliefs import Settled
from owl_aic.logic.bounds import Bounds
from owl_aic.logic.program import Wanted
from owl_aic.logic.support import Support
from owl_aic.model.facts import A, Relation, Row, T
from owl_aic.model.graph import GRAPH
from owl_aic.model.rules import Beliefs


class GraphBeliefs:
    """The beliefs of the other contexts, and the graph that they make. `wanted` are derived all at once."""

    def __init__(self, theory: GraphTheory, others: Beliefs, wanted: Collection[Relation] = ()) -> None:
        self._theory, self._others, self._wanted = theory, others, wanted
        self._rows: dict[Relation, Collection[Row]] = {}

    def rows(self, relation: Relation) -> Collection[Row]:
        if relation.context != GRAPH:
            return self._others.rows(relation)
        if relation not in self._rows:
            self._rows.update(self._derived({relation, *self._wanted} - self._rows.keys()))
        return self._rows[relation]

    def relations(self, context: str) -> Iterable[Relation]:
        if context != GRAPH:
            return self._others.relations(context)
        return self._theory.relations(GRAPH, list(self._others.relations(A)))

    def _derived(self, relations: Collection[Relation]) -> Mapping[Relation, Collection[Row]]:
        wanted = [Wanted.whole(relation) for relation in relations]
        rules = self._theory.implications(list(self._others.relations(A)), wanted)
        read = {atom.relation for rule in rules for atom in rule.atoms if atom.relation.context in (A, T)}
        stored = {*read, *(relation._replace(context=A) for relation in read)}
        support = Support(Bounds(self._theory, {relation: self._others.rows(relation) for relation in stored}))
        support.require(wanted)
        settled = Settled(support)
        return {relation: settled.always(relation) for relation in relations}
