"""The definitions of docs/semantics.md, read as literally as possible.

It shares the reasoner with the product and nothing else: no rule parser, no bounds, no conflicts and no search.
"""

import operator
import re
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import pyoxigraph

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.split import split
from owl_aic.model.facts import Relation
from tests.support.cases import EX, HEADER
from tests.support.random_cases import DECLARATIONS

SYMMETRIC = ("sameAs", "differentFrom")
COMPARISONS = {"<": operator.lt, ">=": operator.ge, "=": operator.eq}


ASK = 'ask "which"'


class TooManyStatesError(Exception):
    pass


class Entry(NamedTuple):
    """A waiver, or with a value, the answer to ASK."""

    rule: str
    bindings: dict
    value: str | None = None


class Decided(NamedTuple):
    waivers: tuple = ()
    values: tuple = ()
    kept: tuple = ()


UNDECIDED = Decided()


def covers(entry, rule, binding):
    return entry.rule == rule.name and entry.bindings.items() <= binding.items()


def subsets(items):
    return (frozenset(some) for size in range(len(items) + 1) for some in combinations(items, size))


def normal(fact):
    return (fact[0], *sorted(fact[1:])) if fact[0] in SYMMETRIC else fact


def written(fact):
    return f"{fact[0]}({','.join(fact[1:])})"


def for_reasoner(fact):
    name, *args = fact
    namespace = "http://www.w3.org/2002/07/owl#" if name in SYMMETRIC else EX
    terms = (f'"{a}"^^<http://www.w3.org/2001/XMLSchema#integer>' if a.isdigit() else f"<{EX}{a}>" for a in args)
    return Relation("A", f"<{namespace}{name}>", len(args)), tuple(terms)


class BruteForce:
    def __init__(self, case, most_states=150, decided=UNDECIDED):
        self.case, self.most_states, self.decided = case, most_states, decided
        self.input = frozenset(map(normal, case.facts))
        parsed = pyoxigraph.parse(HEADER + DECLARATIONS + case.axioms, pyoxigraph.RdfFormat.TURTLE)
        self.reasoner = Reasoner(split([tuple(map(str, quad.triple)) for quad in parsed]).tbox, "hermit", direct=True)
        self.always_mentioned = {*case.declared, *re.findall(r'(?<![\w"])\d+', case.axioms)}
        self.consistent, self.entails, self.state = cache(self.consistent), cache(self.entails), cache(self.state)
        inconsistent = [] if self.consistent(self.input) else [s for s in subsets(self.input) if not self.consistent(s)]
        self.clashes = [clash for clash in inconsistent if not any(other < clash for other in inconsistent)]

    def consistent(self, facts):
        return self.reasoner.consistent(list(map(for_reasoner, facts)))

    def entails(self, facts, atom):
        return self.reasoner.entails(list(map(for_reasoner, facts)), [for_reasoner(atom)])[0]

    def matches(self, facts, context, atom, binding):
        """Each way to extend the binding so that the context believes the atom."""
        domain = sorted(self.always_mentioned.union(*(fact[1:] for fact in facts)))
        free = sorted(set(atom[1:]) - binding.keys())
        for values in product(domain, repeat=len(free)):
            extended = binding | dict(zip(free, values, strict=True))
            ground = (atom[0], *(extended[name] for name in atom[1:]))
            well_sorted = [term.isdigit() for term in ground[1:]] == [False, atom[0] == "v"][: len(atom) - 1]
            if well_sorted and (normal(ground) in facts if context == "A" else self.entails(facts, ground)):
                yield extended

    def holds(self, facts, literal, binding):
        found = list(self.matches(facts, literal[-2], literal[-1], binding))
        if literal[0] != "count":
            return bool(found) == (literal[0] == "+")
        names = {each["?n"] for each in found}
        distinct = {min(o for o in names if self.entails(facts, ("sameAs", name, o))) for name in names}
        return COMPARISONS[literal[1]](len(distinct), literal[2])

    def state(self, facts):
        """The violations of a set of facts, and the actions that it suggests."""
        violations = []
        suggested = {(frozenset(), frozenset([f])) for clash in self.clashes if clash <= facts for f in clash}
        for rule in self.case.rules:
            literals = rule.body + [guard for _, guard in rule.head if guard]
            if not self.consistent(facts) and any(each[0] == "count" or each[1] == "T" for each in literals):
                continue
            bindings = [{}]
            for _, context, atom in (each for each in rule.body if each[0] == "+"):
                bindings = [more for binding in bindings for more in self.matches(facts, context, atom, binding)]
            for binding in (b for b in bindings if all(self.holds(facts, each, b) for each in rule.body)):
                if any(covers(waiver, rule, binding) for waiver in self.decided.waivers):
                    continue
                violations.append(" ".join([rule.name, *(binding[name] for name in sorted(binding))]))
                for steps, guard in rule.head:
                    if guard is None or self.holds(facts, guard, binding):
                        suggested.update(self.actions(rule, steps, binding))
        return sorted(violations), {(add, remove) for add, remove in suggested if remove.isdisjoint(self.decided.kept)}

    def actions(self, rule, steps, binding):
        asks = any(ASK in atom for _, atom in steps)
        given = [entry.value for entry in self.decided.values if covers(entry, rule, binding)]
        for answer in given if asks else [None]:
            values = binding | {ASK: answer}
            ground = [(kind, normal((atom[0], *map(values.get, atom[1:])))) for kind, atom in steps]
            yield tuple(frozenset(f for k, f in ground if k == kind) for kind in ("add", "del"))

    def after(self, actions):
        """U(M), or None if U is not coherent."""
        add, remove = (frozenset().union(*(action[side] for action in actions)) for side in (0, 1))
        return None if add & remove else (self.input - remove) | add

    def leaves(self):
        reached, frontier = {frozenset()}, [frozenset()]
        while frontier:
            actions = frontier.pop()
            for action in self.state(self.after(actions))[1]:
                if (more := actions | {action}) not in reached and self.after(more) is not None:
                    reached.add(more)
                    frontier.append(more)
            if len(reached) > self.most_states:
                raise TooManyStatesError
        return [u for u in reached if self.consistent(self.after(u)) and not self.state(self.after(u))[0]]

    def grounded(self, leaf):
        proper = (v for v in subsets(leaf) if v != leaf and self.consistent(self.after(v)))
        return all(self.state(self.after(v))[1] & (leaf - v) for v in proper)

    def repairs(self, semantics):
        leaves = self.leaves()
        chosen = [
            u for u in leaves if (self.grounded(u) if semantics == "grounded" else not any(v < u for v in leaves))
        ]
        return sorted({self.change(self.after(u)) for u in chosen})

    def change(self, facts):
        added, removed = facts - self.input, self.input - facts
        return " ".join(sorted(["+" + written(f) for f in added] + ["-" + written(f) for f in removed]))
