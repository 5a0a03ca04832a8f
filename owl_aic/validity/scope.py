"""What the A-Boxes of a search are made of: the predicates that bear on a rule, and a few terms."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, count, islice, product
from typing import NamedTuple

from owl_aic.contexts.ontology.split import Split
from owl_aic.contexts.ontology.translation import INDIVIDUAL
from owl_aic.logic.bodies import wanted_by
from owl_aic.logic.program import CONTRADICTION, Theory, Wanted, relevant
from owl_aic.logic.reaching import reached
from owl_aic.model.facts import A, Fact, Relation, oriented
from owl_aic.model.rules import Atom, Call, Count, Filter, Query, Rule, Update, bound_variables, relations_read
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import AIC, NOTHING, OWL, PREFIXES, SYMMETRIC, THING, Term, is_iri, local_name
from owl_aic.owl import vocabulary
from owl_aic.owl.polarity import predicates_in
from owl_aic.owl.tree import terms_by_kind
from owl_aic.owl.vocabulary import CLASS, DATA, OBJECT
from owl_aic.validity.results import Bound
from owl_aic.validity.samples import samples

FACTS = 6
NEAREST = 16
MOST_COUNTED = 10  # a count that needs more values than this is out of reach by default
MOST_NOMINALS = 3
_THING = Relation(A, THING, 1)
_STANDARD = tuple(PREFIXES.values())


class Touched(NamedTuple):
    """The relations that a rule's operations read, those that its actions add to, and the individuals they bring."""

    read: set[Relation]
    added: set[Relation]
    names: set[Term]


@dataclass(frozen=True)
class OntologyScope:
    """`added` are the relations that an action may add to. They need not be assertable."""

    assertable: frozenset[Relation]
    added: frozenset[Relation]
    individuals: Sequence[Term]  # interchangeable
    constants: Sequence[Term]
    invented: Sequence[Term]  # only an operation brings these in
    values: Mapping[Term, Sequence[Term]]
    only_values: frozenset[Term]  # the properties that never lead to an individual
    needs: tuple[()] = ()

    @cached_property
    def facts(self) -> list[Fact]:
        return list(self._facts(self.assertable, [*self.individuals, *self.constants]))

    @cached_property
    def universe(self) -> frozenset[Fact]:
        return frozenset([*self.facts, *self._facts(self.added, [*self.individuals, *self.constants, *self.invented])])

    def _facts(self, relations: Iterable[Relation], names: Sequence[Term]) -> Iterator[Fact]:
        for relation in sorted(relations):
            targets = [*(() if relation.name in self.only_values else names), *self.values.get(relation.name, ())]
            rows: Iterable[tuple[Term, ...]] = product(names) if relation.arity == 1 else product(names, targets)
            if relation.name in SYMMETRIC:
                rows = combinations(sorted(names), 2)
            yield from ((relation, row) for row in rows)

    def renamed(self, fact: Fact, names: Mapping[Term, Term]) -> Fact:
        return oriented((fact[0], tuple(names.get(term, term) for term in fact[1])))

    def bound(self, facts: int) -> Bound:
        predicates = sorted({relation.name for relation in self.assertable})
        values = {name: values for name, values in self.values.items() if name in predicates}
        return Bound(facts, len(self.individuals), self.constants, predicates, values)


def named_by(rule: Rule) -> set[Relation]:
    """The relations of A that stand for what the rule reads and changes. A count's own use of `sameAs` is left out."""
    read = relations_read(literal for literal in rule.literals() if not isinstance(literal, Count))
    named = {relation._replace(context=A) for relation in read} | {step.atom.relation for step in _updates(rule)}
    return {relation for relation in named if not relation.name.startswith(AIC, 1)}


def added_by(rule: Rule) -> set[Relation]:
    return {step.atom.relation for step in _updates(rule) if step.adds}


def _updates(rule: Rule) -> Iterator[Update]:
    return (step for option in rule.head for step in option.steps if isinstance(step, Update))


def assertable_by_default(split: Split, named: Collection[Relation]) -> set[Relation]:
    """Equality is left out unless the rule speaks of it: through `sameAs`, any fact can be entailed and not stated."""
    signature, terms = split.signature, split.tbox.terms  # the latter has the names in the rules' class expressions
    properties = signature.object_properties | signature.data_properties | terms[OBJECT] | terms[DATA]
    found = {Relation(A, name, 1) for name in signature.classes | terms[CLASS]}
    found |= {Relation(A, name, 2) for name in properties} | set(named)
    found = {relation for relation in found if is_iri(relation.name) and not relation.name.startswith((OWL, AIC), 1)}
    equality = any(relation.name in SYMMETRIC for relation in named)
    return found | {Relation(A, name, 2) for name in SYMMETRIC if equality}


def module(
    theory: Theory, assertable: Collection[Relation], read: Collection[Wanted], added: Collection[Relation]
) -> set[Relation]:
    """The assertable relations from which what is read can follow, or a contradiction that could make a difference.

    A contradiction makes one if an addition can lead to it, or if it can rule out an alternative of a disjunction.
    """
    goals = {use.atom.relation for use in read}
    sources: dict[Relation, set[Relation]] = defaultdict(set)
    targets: dict[Relation, set[Relation]] = defaultdict(set)
    alternatives: set[Relation] = set()
    for rule in relevant(theory.implications(sorted({*assertable, *added}), sorted(read)), goals):
        # Any fact makes an individual of its subject, and `Thing` stands for all those that do no more.
        for source in [_THING] if rule.head.relation == INDIVIDUAL else [atom.relation for atom in rule.atoms]:
            sources[rule.head.relation].add(source)
            targets[source].add(rule.head.relation)
        if rule.choice:
            alternatives.add(rule.head.relation)
    needed: set[Relation] = set()
    while True:
        starts = {*added, *(needed & alternatives)} | ({_THING} if added else set())
        clashes = {relation for relation in reached(starts, targets) if relation.context == CONTRADICTION}
        more = reached(goals | clashes, sources)
        if more == needed:
            break
        needed = more
    return needed.intersection([*assertable, _THING])


def nearest(split: Split, predicates: set[Relation], named: set[Relation]) -> set[Relation]:
    """The named predicates, and the few others that the shortest chains of axioms join to them."""
    groups = [predicates_in([axiom]) for axiom in split.tbox.axioms] if len(predicates) > NEAREST else []
    seen = {relation.name for relation in named} | predicates_in(split.tbox.definitions)
    found = predicates & named
    while len(found) < NEAREST:
        level = sorted((r for r in predicates - found if r.name in seen), key=lambda r: (-r.arity, r.name))
        found.update(level[: NEAREST - len(found)])
        more = seen.union(*(group for group in groups if not group.isdisjoint(seen)))
        if more == seen:
            break
        seen = more
    return found if groups else predicates


def only_nearest(searched: int, total: int) -> str:
    return (
        f"only the {searched} nearest of the {total:,} predicates that bear on the rule were searched; "
        f"{spelled('assertable')} chooses others"
    )


def reads_of(rule: Rule, assertable: Iterable[Relation]) -> set[Wanted]:
    """What the body and the guards ask about. SPARQL that scans a context asks about everything."""
    scanned = {context for literal in rule.literals() if isinstance(literal, Query) for context in literal.scans}
    whole = (Wanted.whole(relation._replace(context=context)) for context in scanned for relation in assertable)
    return {*wanted_by(rule), *whole}


def counted_values(rule: Rule) -> int:
    """How many values the counts need before they can tell one number from another."""
    return max((bound + 1 for bound in _thresholds(rule) if bound <= MOST_COUNTED), default=0)


def counts_too_far(rule: Rule) -> bool:
    return any(bound > MOST_COUNTED for bound in _thresholds(rule))


def _thresholds(rule: Rule) -> list[int]:
    return [each.bound for each in rule.literals() if isinstance(each, Count) and each.comparison[0] != "<"]


def facts_needed(rule: Rule) -> int:
    """Enough for the body to hold, and two to spare."""
    per_value = max((len(each.body) for each in rule.body if isinstance(each, Count)), default=0)
    return max(FACTS, sum(isinstance(each, Atom) for each in rule.body) + counted_values(rule) * per_value + 2)


def individuals_needed(split: Split, rule: Rule) -> int:
    """One for each variable of the body, or for each value that a count needs, and one to spare."""
    data = split.signature.data_properties - split.signature.object_properties
    values = {each.args[-1] for each in rule.literals() if isinstance(each, Atom) and each.relation.name in data}
    variables = len(set(bound_variables(rule.body)) - values)
    counted = any(isinstance(each, Count) and each.variable not in values for each in rule.literals())
    return max(3, variables + 1, counted_values(rule) + 2 if counted else 0)


def make_scope(
    split: Split, rule: Rule, assertable: set[Relation], touched: Touched, individuals: int
) -> OntologyScope:
    signature = split.signature
    named = {relation.name for relation in named_by(rule)}
    properties = {relation.name for relation in assertable | touched.added if relation.arity == 2} - SYMMETRIC
    # A property that the ontology does not know could lead to anything.
    with_values = sorted(properties - (signature.object_properties - signature.data_properties))
    only_values = (signature.data_properties | signature.annotation_properties) - signature.object_properties

    predicates = {relation.name for relation in assertable | relations_read(rule.literals())}
    constants = {*_individuals_in(rule, signature.individuals), *_nominals(split, predicates)}
    # In the rule's own namespace, so that an example needs no other prefix.
    home = min((name for name in named if not name.startswith(OWL, 1)), default=f"<{AIC}>")
    names = (f"{home[: -1 - len(local_name(home))]}i{number}>" for number in count(1))
    fresh = (name for name in names if name not in constants and name not in signature.individuals)
    return OntologyScope(
        assertable=frozenset(relation for relation in assertable if relation.name != NOTHING),
        added=frozenset(touched.added),
        individuals=list(islice(fresh, individuals)),
        constants=sorted(constants),
        invented=sorted(touched.names - constants),
        values=samples(split, rule, with_values, named, max(2, counted_values(rule))),
        only_values=frozenset(only_values),
    )


def _individuals_in(rule: Rule, known: set[Term]) -> Iterator[Term]:
    for part in (*rule.literals(), *(step for option in rule.head for step in option.steps)):
        if isinstance(part, Atom | Call | Update):
            yield from filter(is_iri, part.atom.args if isinstance(part, Update) else part.args)
        elif isinstance(part, Filter | Query):
            # A filter compares individuals and datatypes, but a query also names classes and properties.
            names = (word for word in part.text.split() if re.fullmatch("<.+:.*>", word))
            yield from (n for n in names if n in known or (isinstance(part, Filter) and not n.startswith(_STANDARD, 1)))


def _nominals(split: Split, predicates: set[Term]) -> list[Term]:
    """Some of the individuals that the axioms about these predicates name; first those of the rules' own classes."""
    found: dict[Term, None] = {}
    for axiom in (*split.tbox.definitions, *split.tbox.axioms) if split.tbox.individuals else ():
        if not predicates.isdisjoint(predicates_in([axiom])):
            found.update(dict.fromkeys(sorted(terms_by_kind([axiom])[vocabulary.INDIVIDUAL])))
    return list(found)[:MOST_NOMINALS]
