"""Seeded random ontologies and rules. A fact or an atom is a tuple: its predicate, then its arguments."""

import random
from typing import NamedTuple

from tests.support.cases import restriction

CLASSES = ["B", "C", "D", "E"]
ROLES = ["r", "s"]
VALUES = ["1", "5", "9"]
DECLARATIONS = (
    "".join(f":{name} a owl:Class .\n" for name in CLASSES)
    + "".join(f":{name} a owl:ObjectProperty .\n" for name in [*ROLES, "t"])
    + ":v a owl:DatatypeProperty .\n"
)


class Rule(NamedTuple):
    """A literal is (sign, context, atom), or ("count", comparison, bound, context, atom), which counts ?n.

    An option is (steps, guard), and a step is ("add" or "del", atom).
    """

    name: str
    body: list
    head: list


class Case(NamedTuple):
    axioms: str
    declared: list
    facts: list
    rules: list

    @property
    def turtle(self):
        names = "".join(f":{name} a owl:NamedIndividual .\n" for name in self.declared)
        return DECLARATIONS + self.axioms + names + "".join(map(_statement, self.facts))

    @property
    def text(self):
        return "".join(map(_rule, self.rules))


def _statement(fact):
    name, subject, *rest = fact
    if not rest:
        return f":{subject} a :{name} .\n"
    predicate = f"owl:{name}" if name in ("sameAs", "differentFrom") else f":{name}"
    return f":{subject} {predicate} {rest[0] if name == 'v' else ':' + rest[0]} .\n"


def _atom(atom):
    return f"{atom[0]}({', '.join(atom[1:])})"


def _literal(literal):
    if literal[0] == "count":
        return f"count ?n {{ {literal[3]}:{_atom(literal[4])} }} {literal[1]} {literal[2]}"
    return f"{'' if literal[0] == '+' else 'not '}{literal[1]}:{_atom(literal[2])}"


def _rule(rule):
    options = [
        " & ".join(f"{kind} {_atom(atom)}" for kind, atom in steps) + (f" if {{ {_literal(guard)} }}" if guard else "")
        for steps, guard in rule.head
    ]
    return f"rule {rule.name} {', '.join(map(_literal, rule.body))} {'=> ' * bool(options)}{' | '.join(options)} .\n"


def _number(count):
    return f'"{count}"^^xsd:nonNegativeInteger'


def _axiom(rng, names):
    b, c, d = (f":{name}" for name in rng.sample(CLASSES, 3))
    r, s = (f":{name}" for name in rng.sample(ROLES, 2))
    role = rng.choice([r, r, f"[ owl:inverseOf {r} ]"])
    one, other = (f":{name}" for name in rng.sample(names, 2))
    values = rng.choice(
        [
            "[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minInclusive 5 ] ) ]",
            "[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:maxExclusive 6 ] ) ]",
            "[ a rdfs:Datatype ; owl:oneOf ( 1 5 ) ]",
        ]
    )
    expression = rng.choice(
        [
            c,
            f"[ a owl:Class ; owl:unionOf ( {c} {d} ) ]",
            f"[ a owl:Class ; owl:unionOf ( {c} {d} ) ]",
            f"[ a owl:Class ; owl:intersectionOf ( {c} {d} ) ]",
            f"[ a owl:Class ; owl:complementOf {c} ]",
            f"[ a owl:Class ; owl:oneOf ( {one} {rng.choice(['', other])} ) ]",
            restriction(role, "someValuesFrom", rng.choice([b, c, "owl:Thing"])),
            restriction(role, "someValuesFrom", c),
            restriction(":t", "someValuesFrom", c),
            restriction(role, "allValuesFrom", c),
            restriction(role, "hasValue", one),
            restriction(r, "hasSelf", "true"),
            restriction(role, "maxCardinality", _number(rng.choice([1, 1, 2]))),
            restriction(role, "maxQualifiedCardinality", f"{_number(rng.choice([1, 2]))} ; owl:onClass {c}"),
            restriction(role, "minCardinality", _number(2)),
            restriction(":v", "someValuesFrom", values),
            restriction(":v", "allValuesFrom", values),
            restriction(":v", "hasValue", "5"),
        ]
    )
    if rng.random() < 0.6:
        forms = [f"{b} rdfs:subClassOf {expression}"] * 2
        return rng.choice([*forms, f"{expression} rdfs:subClassOf {b}", f"{b} owl:equivalentClass {expression}"])
    kind = rng.choice(["Functional", "InverseFunctional", "Symmetric", "Asymmetric", "Irreflexive"])
    return rng.choice(
        [
            f"{b} owl:disjointWith {c}",
            f"{b} owl:disjointWith {c}",
            f"{b} rdfs:subClassOf {c}",
            f"{r} a owl:{kind}Property",
            f"{r} a owl:{kind}Property",
            f"{r} rdfs:{rng.choice(['domain', 'range'])} {b}",
            f"{r} {rng.choice(['rdfs:subPropertyOf', 'owl:inverseOf', 'owl:propertyDisjointWith'])} {s}",
            f":t owl:propertyChainAxiom ( {r} {rng.choice([r, s])} )",
            f"{r} rdfs:subPropertyOf :t . :t a owl:TransitiveProperty",
            ":v a owl:FunctionalProperty",
            f"{b} owl:hasKey ( {rng.choice([r, ':v'])} )",
            f"{one} a [ a owl:Class ; owl:unionOf ( {b} {c} ) ]",
            f"[] a owl:NegativePropertyAssertion ; owl:sourceIndividual {one} ; owl:assertionProperty {r} ;"
            f" owl:targetIndividual {other}",
        ]
    )


def _random_atom(rng, terms, believed=False, equality=0.1):
    chance = rng.random()
    if chance < equality and len(set(terms)) > 1:
        return rng.choice(["sameAs", "sameAs", "differentFrom"]), *rng.sample(sorted(set(terms)), 2)
    if chance < 0.62:
        return rng.choice(CLASSES), rng.choice(terms)
    return rng.choice(ROLES + ["t"] * believed), rng.choice(terms), rng.choice(terms)


def _random_rule(rng, name, facts):
    context = lambda: rng.choice("ATT")  # noqa: E731
    like = rng.choice(facts)
    first = (like[0], "?x", "?k" if like[0] == "v" else "?y")[: len(like)]
    terms = [term for term in first[1:] if term != "?k"]
    body = [("+", context(), first)]
    if rng.random() < 0.3:
        body.append(("+", context(), second := _random_atom(rng, [*terms, "?y"], believed=True)))
        terms = sorted({*terms, *second[1:]})
    for _ in range(rng.choice([0, 1, 1, 1, 2])):
        if (chance := rng.random()) < 0.15:
            counted = (rng.choice(ROLES), *rng.sample([rng.choice(terms), "?n"], 2))
            body.append(("count", rng.choice(["<", ">=", "="]), rng.choice([1, 2]), context(), counted))
        elif chance < 0.35:
            body.append(("-", context(), (rng.choice([*ROLES, "v"]), rng.choice(terms), "?local")))
        else:
            body.append(("-", context(), _random_atom(rng, terms, believed=True)))
    natural = [("del" if each[0] == "+" else "add", each[-1]) for each in body if set(each[-1][1:]) <= {*terms, "?k"}]

    def step():
        if rng.random() < 0.7:
            return rng.choice(natural)
        return rng.choice(["add", "del"]), _random_atom(rng, terms)

    def option():
        guard = (rng.choice("+-"), context(), _random_atom(rng, terms)) if rng.random() < 0.1 else None
        return [step() for _ in range(1 + (rng.random() < 0.15))], guard

    return Rule(name, body, [option() for _ in range(rng.choice([0, 1, 1, 2, 2, 2, 2, 3]))])


def random_case(seed, islands=1):
    """With several islands, no fact links one island's individuals to another's: they touch only through T."""
    rng = random.Random(seed)
    groups = [[f"{letter}{island}" for letter in "abc"[: 3 if islands == 1 else 2]] for island in range(islands)]
    names = [name for group in groups for name in group]
    facts = set()
    for group in groups:
        for _ in range(rng.randint(3, 6) if islands == 1 else rng.randint(1, 3)):
            value = ("v", rng.choice(group), rng.choice(VALUES))
            facts.add(value if rng.random() < 0.15 else _random_atom(rng, group, equality=0.06))
    axioms = "".join(_axiom(rng, names) + " .\n" for _ in range(rng.randint(1, 5)))
    rules = [_random_rule(rng, f"r{number}", sorted(facts)) for number in range(rng.randint(1, 3))]
    return Case(axioms, [name for name in names if rng.random() < 0.7 or f":{name} " in axioms], sorted(facts), rules)


def _hard_axiom(rng, names):
    b, c = (f":{name}" for name in rng.sample(CLASSES, 2))
    r, s = (f":{name}" for name in rng.sample(ROLES, 2))
    one, other, third = (f":{name}" for name in rng.sample(names, 3))
    nominals = f"[ a owl:Class ; owl:oneOf ( {one} {other} ) ]"
    return rng.choice(
        [
            f"{b} rdfs:subClassOf {restriction(r, 'allValuesFrom', nominals)}",
            f"{b} owl:equivalentClass {restriction(r, 'hasValue', one)}",
            f"{b} owl:equivalentClass {restriction(r, 'allValuesFrom', c)}",
            f":t owl:propertyChainAxiom ( {r} {s} ) ; rdfs:{rng.choice(['domain', 'range'])} {b}",
            f"{r} rdfs:subPropertyOf :t . :t a owl:TransitiveProperty . {restriction(':t', 'someValuesFrom', c)}"
            f" rdfs:subClassOf {b}",
            f"{r} a owl:{rng.choice(['Functional', 'InverseFunctional'])}Property",
            f"{b} owl:hasKey ( {r} )",
            f"[] a owl:AllDifferent ; owl:members ( {one} {other} {third} )",
            f"{one} a [ a owl:Class ; owl:complementOf {b} ]",
        ]
    )


def tangled_case(seed):
    """Nominals, chains and equality, and a clash that several interchangeable facts can each be part of."""
    rng, names = random.Random(seed), ["a", "b", "c", "d"]
    role, (implied, opposite) = rng.choice(ROLES), rng.sample(CLASSES, 2)
    facts = {(opposite, "a"), *((role, other, "a") for other in rng.sample(names, rng.randint(2, 3)))}
    facts.update(_random_atom(rng, names, equality=0.2) for _ in range(rng.randint(2, 3)))
    ranged = rng.choice(
        [f":{implied}", f"[ a owl:Class ; owl:unionOf ( :{implied} {restriction(':t', 'hasValue', ':b')} ) ]"]
    )
    axioms = [f":{role} rdfs:range {ranged}", f":{implied} owl:disjointWith :{opposite}"]
    axioms += [f"{restriction(':t', 'hasValue', ':b')} rdfs:subClassOf :{implied}", _axiom(rng, names)]
    axioms += [_hard_axiom(rng, names) for _ in range(rng.randint(1, 3))]
    rules = [_random_rule(rng, "r0", sorted(facts))] if seed % 3 == 0 else []
    return Case("".join(axiom + " .\n" for axiom in axioms), names, sorted(facts), rules)
