"""A T-Box with a set of facts, inside the worker. A fact is entailed if denying it leaves no model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from owl_aic.contexts.ontology.reasoner.adapt import probe
from owl_aic.contexts.ontology.reasoner.backend import Backend, Loaded
from owl_aic.contexts.ontology.reasoner.bounds import ModelReader, RowBounds, all_pairs
from owl_aic.contexts.ontology.reasoner.literals import Typed
from owl_aic.contexts.ontology.reasoner.requests import MANY_FACTS
from owl_aic.contexts.ontology.reasoner.theory import Needs, ReasonerTheory
from owl_aic.logic.minimal import minimal_part
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, THING, Term, is_literal
from owl_aic.owl.manchester import manchester
from owl_aic.owl.vocabulary import TOP_DATA, TOP_OBJECT

_THING = Relation("", THING, 1)


class ReasonerState:
    def __init__(self, theory: ReasonerTheory, reasoner: str, direct: bool, facts: Iterable[Fact]) -> None:
        self._theory, self._reasoner, self._direct = theory, reasoner, direct
        self._facts = sorted(facts)  # so that time and justifications do not depend on hashing
        self._names = {relation.name for relation, _ in self._facts}
        self._loaded: tuple[Backend, Loaded] | None = None
        self._with_everyone = theory.has_rules
        self._consistent: bool | None = None
        self._bounds: dict[tuple[Term, int], RowBounds] = {}

    def consistent(self) -> bool:
        if self._consistent is None:
            self._consistent = self._load(()).satisfiable()
        return self._consistent

    def entails(self, goals: Sequence[Fact]) -> list[bool]:
        if len(self._facts) < MANY_FACTS:
            self._load(relation for relation, _ in goals)
            return [not self.deniable([goal]) for goal in goals]
        if (answers := self.by_one_model(goals)) is None:
            return [True] * len(goals)
        known = dict(zip(goals, answers, strict=True))
        entailed = set(self._entailed([goal for goal, answer in known.items() if answer is None]))
        return [known[goal] or goal in entailed for goal in goals]

    def by_one_model(self, goals: Sequence[Fact]) -> list[bool | None] | None:
        if not self._read_model({relation for relation, _ in goals}):
            return None
        return list(map(self._by_bounds, goals))

    def extensions(self, relations: Sequence[Relation]) -> dict[Relation, set[Row]] | None:
        if not self._read_model(relations):
            return None
        # One compilation, for all the properties that will need a probe.
        self._load(relation for relation in relations if not self._bounds[relation[1:]].exact)
        return {relation: self._extension(relation) for relation in relations}

    def justify(self, goal: Fact | None) -> tuple[list[Fact], list[str]] | None:
        def follows(theory: ReasonerTheory, facts: Sequence[Fact]) -> bool:
            state = ReasonerState(theory, self._reasoner, self._direct, facts)
            return not (state.deniable([goal]) if goal else state.consistent())

        theory = self._theory
        near = self._around(goal[1], 1) if goal else self._facts
        candidates = next((facts for facts in (near, self._facts) if follows(theory, facts)), None)
        if candidates is None:
            return None
        facts = minimal_part(candidates, lambda some: follows(theory, some))
        relevant = theory.module({relation.name for relation, _ in facts})
        axioms = minimal_part(relevant, lambda some: follows(ReasonerTheory(some, theory.definitions), facts))
        return facts, list(map(manchester, axioms))

    def _load(self, asked: Iterable[Relation], probed: bool = True) -> Loaded:
        """Ready for questions about these relations. Without `probed`, only for reading them off a model."""
        roles, asked = self._theory.roles, list(asked)
        probes = {name for _, name, arity in asked if probed and arity == 2 and not roles.is_simple(name)}
        needs = Needs(self._names, {relation.name for relation in asked}, probes)
        backend = self._theory.backend(self._reasoner, self._direct, needs)
        if not self._loaded or self._loaded[0] is not backend:
            # A module may leave out the only axiom about an individual, whom rules and models must still include.
            present = [(_THING, (name,)) for name in sorted(self._theory.individuals)] if self._with_everyone else []
            self._loaded = backend, backend.load(self._facts + present)
        return self._loaded[1]

    def deniable(self, goals: Sequence[Fact]) -> bool:
        """Whether a model lacks all these goals. For more than one, False may be too cautious."""
        asserted: list[Fact] = []
        denied: list[Fact] = []
        for relation, row in goals:
            if relation.name in (TOP_OBJECT, TOP_DATA):
                return False
            if relation.arity == 1 or is_literal(row[1]) or self._theory.roles.is_simple(relation.name):
                denied.append((relation, row))
            else:
                source, target = probe(relation.name)
                asserted.append((Relation("", source, 1), row[:1]))
                denied.append((Relation("", target, 1), row[1:]))
        return self._load({relation for relation, _ in goals}).satisfiable(asserted, denied)

    @cached_property
    def _individuals(self) -> set[Term]:
        return {term for _, row in self._facts for term in row if term[0] != '"'} | self._theory.individuals

    @cached_property
    def _literals(self) -> dict[Typed, Term]:
        """One spelling for each mentioned value: that of the facts, if they have it."""
        stated = dict.fromkeys(row[-1] for _, row in reversed(self._facts) if row[-1][0] == '"')
        return {self._theory.literals.typed(term): term for term in (*sorted(self._theory.values), *stated)}

    def _read_model(self, relations: Iterable[Relation]) -> bool:
        """Bound these relations, and say whether there is a model to do it by."""
        wanted = [relation for relation in relations if relation[1:] not in self._bounds]
        if not wanted or self._consistent is False:
            return self.consistent()
        if self._theory.individuals and not self._with_everyone:
            self._with_everyone, self._loaded = True, None
        model = self._load(wanted, probed=False).model()
        self._consistent = model is not None
        if model:
            reader = ModelReader(self._theory, model, self._individuals, self._literals)
            for relation in wanted:
                self._bounds[relation[1:]] = self._universal(relation) or reader.bounds(relation)
        return self._consistent

    def _universal(self, relation: Relation) -> RowBounds | None:
        if relation[1:] == _THING[1:]:
            return RowBounds({(individual,) for individual in self._individuals}, set())
        if relation.name in (TOP_OBJECT, TOP_DATA):
            targets = self._individuals if relation.name == TOP_OBJECT else self._literals.values()
            return RowBounds(all_pairs(self._individuals, targets), set())
        return None

    def _by_bounds(self, goal: Fact) -> bool | None:
        relation, row = goal
        if is_literal(row[-1]):
            row = row[0], self._literals.get(self._theory.literals.typed(row[1]), "")
        if not all(term in self._individuals or term[:1] == '"' for term in row):
            return None  # the model knows nothing of this term
        bounds = self._bounds[relation[1:]]
        return True if row in bounds.sure else None if bounds.open_ended or row in bounds.possible else False

    def _extension(self, relation: Relation) -> set[Row]:
        bounds = self._bounds[relation[1:]]
        if not bounds.exact:
            rows = set(bounds.sure)
            for group in self._candidates(relation, bounds):
                rows.update(row for _, row in self._entailed([(relation, row) for row in group]))
            if relation.name in (SAME_AS, DIFFERENT_FROM):
                rows |= {row[::-1] for row in rows}
            bounds = self._bounds[relation[1:]] = RowBounds(rows, set())
        return bounds.sure

    def _candidates(self, relation: Relation, bounds: RowBounds) -> Iterator[Sequence[Row]]:
        """The undecided rows, in groups that one model is likely to rule out together."""
        everyone = sorted(self._individuals) if bounds.open_ended else []
        if relation.name == DIFFERENT_FROM:
            if not self.deniable([(relation, pair) for pair in pairwise(everyone)]):  # can all be one?
                yield from ([(one, other) for other in everyone if one < other] for one in everyone)
        elif relation.arity == 1 or self._theory.roles.is_simple(relation.name):
            yield sorted(row for row in bounds.possible if relation.name != SAME_AS or row[0] < row[1])
        else:
            # A probe cannot tell its sources apart, so sources go together only if they have the same targets.
            reached: dict[Term, set[Term]] = defaultdict(set)
            for source, target in bounds.sure:
                reached[source].add(target)
            groups: dict[frozenset[Term], list[Row]] = defaultdict(list)
            for row in sorted((bounds.possible | all_pairs(everyone, everyone)) - bounds.sure):
                groups[frozenset(reached[row[0]])].append(row)
            yield from groups.values()

    def _entailed(self, goals: list[Fact]) -> list[Fact]:
        """The entailed ones among goals that one model left open. The facts are consistent."""
        if self._direct or len(self._facts) < MANY_FACTS:
            return self._bisect(goals)
        if len(goals) * MANY_FACTS > len(self._facts) and self.deniable(goals):  # cheaper than a test for each
            return []
        verdicts = {goal: self._by_neighbours(goal) for goal in goals}
        return [goal for goal in goals if verdicts[goal]] + self._bisect([g for g in goals if verdicts[g] is None])

    def _bisect(self, goals: list[Fact]) -> list[Fact]:
        if not goals or self.deniable(goals):
            return []
        middle = len(goals) // 2
        return self._bisect(goals[:middle]) + self._bisect(goals[middle:]) if middle else goals

    def _by_neighbours(self, goal: Fact) -> bool | None:
        """What the facts near a goal entail, all do. If they are all that is connected to it, the converse holds."""
        near = self._around(goal[1], MANY_FACTS)
        if not ReasonerState(self._theory, self._reasoner, False, near).deniable([goal]):
            return True
        terms = {term for _, row in (goal, *near) for term in row if not is_literal(term)}
        closed = len({fact for term in terms for fact in self._facts_of.get(term, ())}) == len(near)
        return False if closed and self._theory.separable else None

    @cached_property
    def _facts_of(self) -> dict[Term, list[Fact]]:
        index: dict[Term, list[Fact]] = defaultdict(list)
        for fact in self._facts:
            for term in fact[1]:
                if not is_literal(term):
                    index[term].append(fact)
        return index

    def _around(self, terms: Row, enough: int) -> list[Fact]:
        """The facts of these terms, then those of their neighbours and so on, for as long as they are few."""
        found = dict.fromkeys(fact for term in terms for fact in self._facts_of.get(term, ()))
        seen = set(terms)
        queue = list(found)
        for _, row in queue:  # which grows meanwhile
            for term in row:
                facts = self._facts_of.get(term, [])
                if term not in seen and len(found) + len(facts) <= enough:
                    seen.add(term)
                    queue += facts
                    found.update(dict.fromkeys(facts))
        return list(found)
