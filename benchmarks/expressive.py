"""Inputs that are hard by their T-Box. Each also comes without its faults, for a reasoner that only realises it."""

from __future__ import annotations

import random
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.answers import Answer

_PREFIX = "PREFIX : <http://example.org/expressive#>\n"
_HEADER = f"""{_PREFIX}PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
_LARGE_FAMILY = 4


class Expressive(NamedTuple):
    statements: list[str]
    faults: list[str]
    rules: str
    answer: Answer

    def write(self, folder: Path, *, faulty: bool = True) -> tuple[Path, Path]:
        """The ontology's path, and the rules'."""
        ontology, rules = folder / "expressive.ttl", folder / "expressive.aic"
        statements = self.statements + (self.faults if faulty else [])
        ontology.write_text(_HEADER + "".join(f"{statement} .\n" for statement in statements), encoding="utf-8")
        rules.write_text(f"{_PREFIX}{self.rules}\n", encoding="utf-8")
        return ontology, rules


def genealogy(size: int) -> Expressive:
    """Generations of one clan, under chains, functional parents that must exist, and a count of distinct children."""
    rng = random.Random(size)
    children: dict[int, list[int]] = {0: []}
    facts = []
    for parent in range(size):
        for _ in range(min(rng.choice([1, 1, 2, 3, 5]), size - len(children)) if parent in children else 0):
            child = len(children)
            children[parent].append(child)
            children[child] = []
            facts.append(f":p{child} :{'mother' if parent % 2 else 'father'} :p{parent}")
    facts.append(f"[] a owl:AllDifferent ; owl:members ( {' '.join(f':p{number}' for number in children)} )")
    grandparents = sum(any(children[child] for child in own) for own in children.values())
    large = sum(len(own) >= _LARGE_FAMILY for own in children.values())
    rules = """
        rule elder  T:Grandparent(?x), not A:Honoured(?x)  => add Honoured(?x) .
        rule allowance  T:Prolific(?x), not A:Supported(?x)  => add Supported(?x) ."""
    answer = Answer({"elder": grandparents, "allowance": large}, grandparents + large, 1)
    return Expressive(_kinship() + facts, [], rules, answer)


def nominals(size: int) -> Expressive:
    """Teas with exactly one of three strengths. Blends of two kinds can have only the strength that both allow."""
    facts, blends = [], 0
    for number in range(size):
        kinds = [("Green",), ("Black",), ("Green", "Black"), ("Smoked",), ("Tea",)][number % 5]
        blends += len(kinds) == 2
        facts += [f":t{number} a :{kind}" for kind in kinds]
        facts += [f":t{number} :grownIn :garden{number % 37}", f":t{number} :leaf :{('bud', 'whole')[number % 2]}"]
    rules = "rule label  T:Everyday(?x), not A:Labelled(?x)  => add Labelled(?x) ."
    return Expressive(_teas() + facts, [], rules, Answer({"label": blends}, blends, 1))


def tangle(size: int) -> Expressive:
    """People who work with many others, one in ten of them also a machine. Each link gives further clashes."""
    rng = random.Random(size)
    links = {(one, other) for one in range(size) for other in rng.sample(range(size), min(size, 4)) if one != other}
    facts = [f":w{one} :{rng.choice(['reportsTo', 'worksWith'])} :w{other}" for one, other in sorted(links)]
    facts += [f":w{number} :badge :b{number}" for number in range(size)]
    machines = [f":w{number} a :Machine" for number in range(0, size, 10)]
    return Expressive(_staff() + facts, machines, "", Answer({}, len(machines), None, least=True))


def _restriction(role: str, kind: str, filler: str) -> str:
    return f"[ a owl:Restriction ; owl:onProperty :{role} ; owl:{kind} {filler} ]"


def _counted(role: str, kind: str, number: int, qualifier: str = "") -> str:
    return _restriction(role, kind, f'"{number}"^^xsd:nonNegativeInteger{qualifier}')


def _class(kind: str, *parts: str) -> str:
    return f"[ a owl:Class ; owl:{kind} ( {' '.join(parts)} ) ]"


def _declared(classes: str, roles: str) -> list[str]:
    return [f":{name} a owl:Class" for name in classes.split()] + [
        f":{name} a owl:ObjectProperty" for name in roles.split()
    ]


def _kinship() -> list[str]:
    def person_with(restriction: str) -> str:
        return _class("intersectionOf", ":Person", restriction)

    relatives = {"Grandparent": "grandchild", "Cousin": "cousin", "Descendant": "ancestor", "Kinsman": "relative"}
    many_children = _counted("child", "minQualifiedCardinality", _LARGE_FAMILY, " ; owl:onClass :Person")
    return [
        *_declared(
            f"Person Man Woman Prolific Honoured Supported {' '.join(relatives)}",
            f"father mother parent child sibling {' '.join(relatives.values())}",
        ),
        f":Person owl:equivalentClass {_class('unionOf', ':Man', ':Woman')} . :Man owl:disjointWith :Woman",
        f":Person rdfs:subClassOf {_restriction('father', 'someValuesFrom', ':Man')}",
        f":Person rdfs:subClassOf {_restriction('mother', 'someValuesFrom', ':Woman')}",
        ":father a owl:FunctionalProperty ; rdfs:subPropertyOf :parent ; rdfs:range :Man",
        ":mother a owl:FunctionalProperty ; rdfs:subPropertyOf :parent ; rdfs:range :Woman",
        ":parent owl:inverseOf :child ; rdfs:subPropertyOf :ancestor ; rdfs:domain :Person ; rdfs:range :Person",
        ":ancestor a owl:TransitiveProperty ; rdfs:subPropertyOf :relative",
        ":relative a owl:TransitiveProperty, owl:SymmetricProperty ; rdfs:domain :Person",
        ":grandchild owl:propertyChainAxiom ( :child :child )",
        ":sibling owl:propertyChainAxiom ( :parent :child ) ; rdfs:subPropertyOf :relative",
        ":cousin owl:propertyChainAxiom ( :parent :sibling :child ) ; rdfs:subPropertyOf :relative",
        f":Prolific owl:equivalentClass {person_with(many_children)}",
        *(
            f":{name} owl:equivalentClass {person_with(_restriction(role, 'someValuesFrom', ':Person'))}"
            for name, role in relatives.items()
        ),
    ]


def _teas() -> list[str]:
    def strength_only(*strengths: str) -> str:
        return _restriction("strength", "allValuesFrom", _class("oneOf", *strengths))

    single_leaf = _class("intersectionOf", ":Tea", _counted("leaf", "maxCardinality", 1))
    everyday = _class("intersectionOf", ":Tea", _restriction("strength", "hasValue", ":medium"))
    return [
        *_declared("Tea Green Black Smoked Everyday Pure Garden Strength Labelled", "strength grownIn leaf"),
        f":Strength owl:equivalentClass {_class('oneOf', ':mild', ':medium', ':strong')}",
        "[] a owl:AllDifferent ; owl:members ( :mild :medium :strong )",
        ":strength rdfs:range :Strength . :grownIn rdfs:range :Garden . :Garden owl:disjointWith :Tea, :Strength",
        f":Tea rdfs:subClassOf {_counted('strength', 'cardinality', 1)}, {_counted('leaf', 'minCardinality', 1)}",
        f":Tea rdfs:subClassOf {_restriction('leaf', 'allValuesFrom', _class('oneOf', ':bud', ':whole', ':broken'))}",
        f":Green rdfs:subClassOf :Tea, {strength_only(':mild', ':medium')}",
        f":Black rdfs:subClassOf :Tea, {strength_only(':medium', ':strong')}",
        f":Smoked rdfs:subClassOf :Black, :Pure, {_restriction('strength', 'hasValue', ':strong')}",
        f":Pure owl:equivalentClass {single_leaf} . :Everyday owl:equivalentClass {everyday}",
    ]


def _staff() -> list[str]:
    return [
        *_declared("Person Machine Manager Worker", "reportsTo worksWith above badge"),
        f":Person owl:disjointWith :Machine ; owl:equivalentClass {_class('unionOf', ':Manager', ':Worker')}",
        ":worksWith a owl:SymmetricProperty ; rdfs:domain :Person",
        f":Person rdfs:subClassOf {_restriction('worksWith', 'allValuesFrom', ':Person')}",
        ":reportsTo rdfs:subPropertyOf :above . :above a owl:TransitiveProperty",
        f":Person rdfs:subClassOf {_restriction('above', 'allValuesFrom', ':Manager')}",
        ":badge a owl:InverseFunctionalProperty ; rdfs:domain :Worker",
    ]


FULL_SIZES: dict[Callable[[int], Expressive], int] = {genealogy: 1000, nominals: 2000, tangle: 2000}
