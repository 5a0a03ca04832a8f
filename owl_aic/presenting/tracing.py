"""From a violation back to the facts and axioms behind it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from functools import cached_property, partial

from owl_aic.contexts.ontology.reasoner.client import Reasoner
from owl_aic.loading.job import Job
from owl_aic.loading.ontology import LoadedOntology
from owl_aic.loading.parts import Justification
from owl_aic.logic.bodies import Matcher, Valuation, valuation_of
from owl_aic.logic.support import Support
from owl_aic.model.facts import NO_CHANGE, A, Change, Fact, Relation, T, oriented
from owl_aic.model.graph import GRAPH, class_of
from owl_aic.model.limits import check_time
from owl_aic.model.results import Violation
from owl_aic.model.rules import Atom, Body, Count, Rule
from owl_aic.model.terms import Term, is_literal
from owl_aic.search.instances import has_query

Values = Mapping[str, Term]

_MOST_ATOMS = 2000
_MOST_PREMISES = 8
_MOST_FOR_SHAPE = 100


def ground(atom: Atom, values: Values) -> Fact:
    return atom.relation, tuple(values.get(arg, arg) for arg in atom.args)


class Tracer:
    """Any method may raise UndecidedError."""

    def __init__(self, job: Job) -> None:
        self._job, self._system = job, job.problem.system
        self._valuations: dict[Rule, list[Valuation]] = {}
        self._matchers: dict[tuple[int, tuple[str, ...]], list[Matcher]] = {}
        self._by_shape: dict[Hashable, tuple[list[int], list[str]] | None] = {}

    def values(self, violation: Violation) -> Values:
        """A value for each variable of the positive literals, also those that a SPARQL body does not report."""
        rule = violation.rule
        values = {f"?{name}": term for name, term in violation.bindings.items()}
        if any(arg[0] == "?" and arg not in values for atom in _atoms(rule.body) for arg in atom.args):
            return next(self.solutions(rule, rule.body, values), values)
        return values

    def solutions(self, rule: Rule, body: Body, values: Values) -> Iterator[Values]:
        """The ways in which one of the rule's bodies holds in the input, given these values."""
        if (key := (id(body), tuple(values))) not in self._matchers:
            self._matchers[key] = [Matcher(body, key[1], valuation) for valuation in self._valuations_for(rule)]
        for matcher in self._matchers[key]:
            for row in sorted(set(matcher.join(key[1])([tuple(values.values())]))):
                if matcher.formula(row):
                    yield dict(zip(matcher.variables, row, strict=True))

    def involved(self, violation: Violation, most: int) -> list[Fact]:
        """Stated facts that give the violation's positive literals, and what it counts, without the reasoner's help."""
        values, found = self.values(violation), {}
        for atom in self._positive(violation.rule, violation.rule.body, values):
            # Why a node is the target of a shape is seldom the point, and slow to find for thousands.
            is_target = violation.rule.origin and atom[0].arity == 1 and atom[1][0] in self._typings
            sources = [self.stated(atom) or self._typings[atom[1][0]]] if is_target else self.sources(atom)
            found.update(dict.fromkeys(sources))
            if len(found) >= most:
                break
        return list(found)[:most]

    def stated(self, atom: Fact) -> Fact | None:
        """The input's fact that says just what the atom does."""
        relation, row = atom
        if relation.context == GRAPH:  # where its triple is a fact just as it stands
            name = class_of(relation) or relation.name
            fact = Relation(A, name, relation.arity), row
        else:
            fact = oriented((relation._replace(context=A) if relation.context == T else relation, row))
        return fact if self._system.holds(fact) else None

    def sources(self, atom: Fact) -> list[Fact]:
        """Stated facts that give the atom. Where the reasoner had to tell, what it was told of the atom's terms."""
        if fact := self.stated(atom):
            return [fact]
        if not (support := self._system.support(())):
            return []
        question = None if support.bounds.certain.holds(atom) else support.question(atom)
        goals = sorted(each for each in question.premises if set(each[1]) & set(atom[1])) if question else [atom]
        return sorted({fact for goal in goals[:_MOST_PREMISES] for fact in self._derivation(support, goal) or ()})

    def justify(self, atom: Fact) -> Justification | None:
        """A minimal set of stated facts and axioms that entails a belief of T."""
        return self._first_justified(self._candidates(atom), atom)

    def justify_clash(self, facts: Collection[Fact]) -> Justification | None:
        return self._first_justified([facts], None)

    def justify_contradiction(self, change: Change) -> Justification | None:
        """What a change makes inconsistent. The facts around it are tried before all of them."""

        def candidates() -> Iterator[Collection[Fact]]:
            near = self._around({term for _, row in change.add for term in row})
            yield (near - change.remove) | change.add
            yield (self._job.facts - change.remove) | change.add

        return self._first_justified(candidates(), None)

    def about(self, term: Term) -> list[Fact]:
        return self._by_term.get(term, [])

    def _positive(self, rule: Rule, body: Body, values: Values) -> Iterator[Fact]:
        yield from (ground(atom, values) for atom in _atoms(body))
        for literal in body:
            if isinstance(literal, Count):
                for inner in self.solutions(rule, literal.body, values):
                    yield from self._positive(rule, literal.body, inner)

    def _valuations_for(self, rule: Rule) -> list[Valuation]:
        if rule not in self._valuations:
            support = None if has_query(rule) else self._system.support(())
            if support:
                found = [Valuation(support.bounds.certain, support.bounds.possible, support.status)]
            else:
                states = self._system.equilibria(NO_CHANGE) or [self._system.stated(NO_CHANGE)]
                found = [valuation_of(beliefs, [rule.body]) for beliefs in states]
            self._valuations[rule] = found
        return self._valuations[rule]

    def _derivation(self, support: Support, goal: Fact) -> frozenset[Fact] | None:
        """The facts of one short derivation in the lower bound, if a search of limited size finds one."""
        return support.proof(goal, _MOST_ATOMS) if support.bounds.certain.holds(goal) else None

    def _candidates(self, atom: Fact) -> Iterator[Collection[Fact]]:
        """Ever larger sets of facts that may entail the atom."""
        if support := self._system.support(()):
            yield self.sources(atom)
            question = None if support.bounds.certain.holds(atom) else support.question(atom)
            yield support.origins([atom, *(question.premises if question else ())])
        yield self._job.facts

    def _first_justified(self, candidates: Iterable[Collection[Fact]], goal: Fact | None) -> Justification | None:
        if (ontology := self._job.ontology) is None:
            return None
        ask = partial(self._justified, ontology, goal=goal)
        return next(filter(None, (self._job.justify(facts, ask) for facts in candidates)), None)

    def _justified(self, ontology: LoadedOntology, facts: Collection[Fact], goal: Fact | None) -> Justification | None:
        """None if the facts are not enough. Questions that differ only in names that T lacks are asked once."""
        reasoner = ontology.contexts.reasoner
        if len(facts) > _MOST_FOR_SHAPE:
            return _ask(reasoner, facts, goal)
        ordered, rigid = sorted(facts), reasoner.tbox.individuals
        numbers: dict[Term, int] = {}
        shape = (
            goal is None,
            *(
                (relation, *(t if is_literal(t) or t in rigid else numbers.setdefault(t, len(numbers)) for t in row))
                for relation, row in ([goal, *ordered] if goal else ordered)
            ),
        )
        if shape not in self._by_shape:
            found = _ask(reasoner, ordered, goal)
            self._by_shape[shape] = ([ordered.index(fact) for fact in found.facts], found.axioms) if found else None
        if (known := self._by_shape[shape]) is None:
            return None
        places, axioms = known
        return Justification([ordered[place] for place in places], axioms)

    def _around(self, terms: Iterable[Term]) -> set[Fact]:
        facts = {fact for term in terms for fact in self.about(term)}
        neighbours = {term for _, row in facts for term in row}
        return facts | {fact for term in neighbours for fact in self.about(term) if fact[0].arity == 1}

    @cached_property
    def _typings(self) -> dict[Term, Fact]:
        """One stated type for each individual that has any."""
        return {fact[1][0]: fact for fact in sorted((f for f in self._job.facts if f[0].arity == 1), reverse=True)}

    @cached_property
    def _by_term(self) -> dict[Term, list[Fact]]:
        found = defaultdict(list)
        for fact in self._job.facts:
            for term in fact[1]:
                if not is_literal(term):
                    found[term].append(fact)
        return found


def _ask(reasoner: Reasoner, facts: Collection[Fact], goal: Fact | None) -> Justification | None:
    check_time()
    try:
        return Justification(*reasoner.justify(facts, goal))
    except ValueError:
        return None


def _atoms(body: Body) -> list[Atom]:
    return [literal for literal in body if isinstance(literal, Atom)]
