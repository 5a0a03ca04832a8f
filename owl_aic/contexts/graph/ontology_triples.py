"""The triples of the graph, where it stands beside an ontology's two contexts.

What changes is still A, which has one fact for all the spellings of a value, and none for the T-Box. So the graph is
a view: each fact of A gives the triples that state it, and the T-Box's triples are always there. Under entailment,
each belief of T gives a triple too.

Where it matters how a fact is stated, its triples are rows of SPELT. To respell `"4"^^xsd:int` as `4` changes those
and nothing else, so the ontology never hears of it.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterator, Mapping, Sequence

from owl_aic.contexts.graph.alone import exact_fact
from owl_aic.contexts.graph.theory import Hierarchy, X, Y
from owl_aic.contexts.ontology.beliefs import believed_relations
from owl_aic.contexts.ontology.split import Split
from owl_aic.logic.conditions import Let, Test
from owl_aic.logic.program import Implication
from owl_aic.model.facts import A, Fact, Relation, Row, T, as_fact
from owl_aic.model.graph import GRAPH, SPELT
from owl_aic.model.rules import Atom
from owl_aic.model.terms import SYMMETRIC, Term, Triple

_OF_THE_TBOX = "T-Box triples"


class OntologyTriples:
    """`spelt` are the rows of SPELT in the input, which has some for each fact of a `respelt` property with a literal.

    `added` has the spelling of each fact that an action adds, where that is not the fact's own.
    """

    def __init__(self, triples: Sequence[Triple], split: Split, respelt: Collection[Term], *, entailed: bool) -> None:
        self.hierarchy, self.entailed, self.pick = Hierarchy(split.schema), entailed, split.spellings.pick
        self.added: Mapping[Fact, Triple] = {}
        self._split = split
        self.given: list[Fact] = [(r._replace(context=_OF_THE_TBOX), row) for r, row in map(exact_fact, split.schema)]
        self._of_tbox = {relation for relation, _ in self.given}
        odd = {(s, p) for s, p, o in triples if o[0] == '"' and (p in respelt or (o[-1] == ">" and self.pick(o) != o))}
        listed = [each for each in triples if each[1] in SYMMETRIC or (odd and each[:2] in odd and each[2][0] == '"')]
        self.spelt: set[Row] = set(listed)
        # An `owl:AllDifferent` of two gives a fact that no triple states.
        self.spelt_facts = {(r, row) for r in split.facts if r.name in SYMMETRIC for row in split.facts[r]}
        self.spelt_facts.update(map(self.fact, listed))

    def fact(self, triple: Triple) -> Fact:
        return as_fact((triple[0], triple[1], self.pick(triple[2])))

    def relations(self, stored: Collection[Relation]) -> Collection[Relation]:
        stored = [relation for relation in stored if relation.context == A and relation != SPELT]
        believed = believed_relations(self._split, stored) if self.entailed else ()
        return {relation._replace(context=GRAPH) for relation in (*stored, *self._of_tbox, *believed)}

    def implications(self, relation: Relation) -> Iterator[Implication]:
        args = (X, Y)[: relation.arity]
        head = Atom(relation, args)
        stated, believed = (Atom(relation._replace(context=box), args) for box in (A, T))
        sources = [stated, believed] if self.entailed else [stated]
        yield Implication(head, (Atom(relation._replace(context=_OF_THE_TBOX), args),))
        if relation.arity == 1:
            yield from (Implication(head, (source,)) for source in sources)
            return

        def is_plain(*row: Term) -> bool:
            return (stated.relation, row) not in self.spelt_facts

        def spelling(subject: Term, value: Term) -> Term:
            triple = self.added.get((stated.relation, (subject, value)))
            return triple[2] if triple else value

        head = Atom(relation, (X, "?spelt"))
        spelt = (Atom(SPELT, (X, relation.name, "?spelt")), Test(lambda y, z: self.pick(z) == y, (Y, "?spelt")))
        for source in sources:
            if relation.name in SYMMETRIC and source == believed:
                # T believes these both ways round, and that each name is the same as itself.
                yield Implication(Atom(relation, args), (believed, Test(operator.ne, args)))
            elif relation.name in SYMMETRIC:
                yield Implication(head, (source, *spelt))
                yield Implication(Atom(relation, args), (source, Test(operator.le, args), Test(is_plain, args)))
            else:
                yield Implication(head, (source, *spelt))
                yield Implication(head, (source, Test(is_plain, args), Let("?spelt", spelling, args)))
