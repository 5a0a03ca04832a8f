"""Inputs that are hard by their shape: one large conflict, a long chain, or entailments beyond Horn rules."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.answers import Answer

_PREFIX = "PREFIX : <http://example.org/fleet#>\n"
_SCHEMA = """\
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
:Vehicle a owl:Class ; owl:disjointWith :Depot .
:Depot a owl:Class .
:Taxed a owl:Class ; rdfs:subClassOf :Vehicle .
:Exempt a owl:Class ; rdfs:subClassOf :Vehicle .
:Car a owl:Class ; rdfs:subClassOf :Taxed ; owl:disjointWith :Van .
:Van a owl:Class ; rdfs:subClassOf :Taxed .
:Motorised a owl:Class ; rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Car :Van ) ] .
:Recalled a owl:Class .
:Faulty a owl:Class ; rdfs:subClassOf :Recalled .
:parkedAt a owl:ObjectProperty ; rdfs:domain :Vehicle ; rdfs:range :Depot .
:builtInto a owl:ObjectProperty .
:plate a owl:ObjectProperty .
"""
_ONE_PLATE = "rule one_plate  A:plate(?x, ?p), A:plate(?y, ?p), not T:sameAs(?x, ?y)  => del plate(?x, ?p)"
_KINDS = ("Car", "Van", "Motorised", "Exempt")
_VEHICLES_PER_FAULT = 40


class Shape(NamedTuple):
    facts: list[str]
    rule: str
    answer: Answer

    def write(self, folder: Path) -> tuple[Path, Path]:
        """The ontology's path, and the rules'."""
        ontology, rules = folder / "fleet.ttl", folder / "fleet.aic"
        ontology.write_text(_PREFIX + _SCHEMA + "".join(f"{fact} .\n" for fact in self.facts), encoding="utf-8")
        rules.write_text(f"{_PREFIX}{self.rule}\n", encoding="utf-8")
        return ontology, rules


def sharers(size: int) -> Shape:
    """All the vehicles have one number plate. Any one of them may keep it."""
    facts = [f":v{number} :plate :pending" for number in range(size)]
    return Shape(facts, f"{_ONE_PLATE} .", Answer({"one_plate": size * (size - 1)}, size - 1, size))


def mergers(size: int) -> Shape:
    """Two of them may also be found to be one vehicle, which gives exponentially many repairs."""
    facts, _, answer = sharers(size)
    return Shape(facts, f"{_ONE_PLATE} | add sameAs(?x, ?y) .", Answer(answer.violations, answer.cost, None))


def cascade(size: int) -> Shape:
    """One faulty part, inside a long line of assemblies. Each recall forces the next."""
    facts = [":part0 a :Faulty", *(f":part{number} :builtInto :part{number + 1}" for number in range(size))]
    rule = (
        "rule recall  T:Recalled(?part), A:builtInto(?part, ?whole), not T:Recalled(?whole)  => add Recalled(?whole) ."
    )
    return Shape(facts, rule, Answer({"recall": 1}, size, 1))


def cases(size: int) -> Shape:
    """Exempt vehicles that are taxed whether they are cars or vans, though nothing says which they are."""
    rule = "rule taxed  A:Exempt(?x), T:Taxed(?x)  => del Exempt(?x) | del Motorised(?x) ."
    return Shape(_fleet(size, "Motorised", "Exempt"), rule, Answer({"taxed": size}, size, 2**size))


def clashes(size: int) -> Shape:
    """No rule at all: some vehicles are both cars and vans."""
    return Shape(_fleet(size, "Car", "Van"), "", Answer({}, size, 2**size))


def _fleet(faults: int, *faulty_kinds: str) -> list[str]:
    facts = []
    for number in range(faults * _VEHICLES_PER_FAULT):
        kinds = [_KINDS[number % len(_KINDS)]] if number % _VEHICLES_PER_FAULT else faulty_kinds
        facts += [*(f":v{number} a :{kind}" for kind in kinds), f":v{number} :parkedAt :depot{number % 53}"]
    return facts


FULL_SIZES: dict[Callable[[int], Shape], int] = {sharers: 200, mergers: 30, cascade: 1000, cases: 500, clashes: 500}
