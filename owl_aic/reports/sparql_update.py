"""A SPARQL Update that turns one set of triples into another.

An update cannot name a blank node of the store. So it first finds each one by the triples around it and gives it a
numbered mark, then makes the changes by those marks, and last takes the marks away.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Set
from itertools import combinations

from owl_aic.model.errors import InputError
from owl_aic.model.terms import AIC, NOT_IN_IRI, Term, Triple, is_blank
from owl_aic.model.values import value_of
from owl_aic.reports.escaping import printable

MOST_ENTANGLED = 50

_MARK = f"<{AIC}blank-node>"
# SPARQL undoes `\u` escapes before it parses, even after an escaped backslash, so such a `u` is escaped in its turn.
# All take the long form, since rdflib reads any hex digits that follow a short one as part of it.
_ESCAPES = {r"\u": r"\U0000", r"\\u": r"\\\U00000075", r"\\U": r"\\\U00000055"}


def update(before: Set[Triple], after: Set[Triple]) -> str:
    removed, added = sorted(before - after), sorted(after - before)
    steps = []
    for verb, triples in (("DELETE", removed), ("INSERT", added)):
        if plain := [triple for triple in triples if not _blanks([triple])]:
            steps.append(f"{verb} DATA {{\n{_pattern(plain, str)}}}")
    if nodes := sorted(_blanks([*removed, *added])):
        numbers = {node: number for number, node in enumerate(nodes, 1)}
        changes = [*_marked("DELETE", removed, numbers), *_marked("INSERT", added, numbers)]
        steps = [*_Finder(before, numbers).steps(), *steps, *changes, f"DELETE WHERE {{ ?node {_MARK} ?number }}"]
    return " ;\n".join(steps) + "\n" if steps else "# Nothing changes.\n"


def _marked(verb: str, triples: Iterable[Triple], numbers: dict[Term, int]) -> Iterator[str]:
    groups: dict[tuple[Term, ...], list[Triple]] = defaultdict(list)
    for triple in triples:
        if nodes := _blanks([triple]):
            groups[tuple(sorted(nodes))].append(triple)
    for ends, group in groups.items():
        marks = " ".join(f"?b{numbers[node]} {_MARK} {numbers[node]} ." for node in ends)
        yield f"{verb} {{\n{_pattern(group, lambda node: f'?b{numbers[node]}')}}} WHERE {{ {marks} }}"


class _Finder:
    def __init__(self, triples: Set[Triple], numbers: dict[Term, int]) -> None:
        self._wanted = numbers
        self._around: dict[Term, list[Triple]] = defaultdict(list)
        self._holders: dict[Hashable, set[Term]] = defaultdict(set)
        for triple in sorted(t for t in triples if is_blank(t[0]) or is_blank(t[2])):
            for node in _blanks([triple]):
                self._around[node].append(triple)
                self._holders[_without(node, triple)].add(node)

    def steps(self) -> Iterator[str]:
        done: set[Term] = set()
        unclear = [node for node in self._wanted if node in self._around and not self._telling(node)]
        for node in unclear:
            if node not in done:
                done |= (group := self._group(node))
                yield self._by_shape(sorted(group))
        for node, number in self._wanted.items():
            if node not in self._around:
                yield f"INSERT DATA {{ [] {_MARK} {number} }}"
            elif node not in done:
                pattern = _pattern(self._telling(node), lambda _: "?b")
                yield f"INSERT {{ ?b {_MARK} {number} }} WHERE {{\n{pattern}  FILTER isBlank(?b)\n}}"

    def _telling(self, node: Term) -> list[Triple]:
        """The node's triples with no other blank node, if no other node has them all."""
        own = [triple for triple in self._around[node] if len(_blanks([triple])) == 1]
        holders = sorted((self._holders[_without(node, triple)] for triple in own), key=len)
        return own if holders and len(set.intersection(*holders)) == 1 else []

    def _group(self, node: Term) -> set[Term]:
        group, new = {node}, {node}
        while new := _blanks(triple for each in new for triple in self._around[each]) - group:
            group |= new
            if len(group) > MOST_ENTANGLED:
                raise InputError(
                    f"SPARQL cannot pick out the blank node {node}, which only its place among more than "
                    f"{MOST_ENTANGLED} others tells apart; write the file with -o instead"
                )
        return group

    def _by_shape(self, group: list[Term]) -> str:
        """Of the unmarked nodes that have the group's triples, those with the fewest others. Twins are all alike."""
        names = {node: f"?b{number}" for number, node in enumerate(group, 1)}
        variables = " ".join(names.values())
        pattern = _pattern(sorted({triple for node in group for triple in self._around[node]}), names.__getitem__)
        tests = [f"isBlank({name}) && NOT EXISTS {{ {name} {_MARK} ?mark }}" for name in names.values()]
        tests += [f"{one} != {other}" for one, other in combinations(names.values(), 2)]
        filters = "".join(f"  FILTER({test})\n" for test in tests)
        others = " UNION ".join(f"{{ {name} ?p ?o }} UNION {{ ?s ?p {name} }}" for name in names.values())
        marks = " ".join(f"{name} {_MARK} {self._wanted.get(node, 0)} ." for node, name in names.items())
        choice = f"SELECT {variables} WHERE {{\n{pattern}  {others}\n{filters}}} GROUP BY {variables}"
        return f"INSERT {{ {marks} }} WHERE {{ {{ {choice} ORDER BY (COUNT(*)) LIMIT 1 }} }}"


def _blanks(triples: Iterable[Triple]) -> set[Term]:
    return {term for subject, _, value in triples for term in (subject, value) if is_blank(term)}


def _without(node: Term, triple: Triple) -> Hashable:
    """What the triple says of the node. A store may take two spellings of a value for one."""
    subject, predicate, value = ("" if term == node else term for term in triple)
    return subject, predicate, (value.startswith('"') and value_of(value)) or value


def _pattern(triples: Collection[Triple], variable: Callable[[Term], str]) -> str:
    return "".join(f"  {' '.join(variable(t) if is_blank(t) else _term(t) for t in triple)} .\n" for triple in triples)


def _term(term: Term) -> str:
    if term[0] == "<" and NOT_IN_IRI.search(term[1:-1]):
        raise InputError(f"{term} cannot be written in SPARQL, as it is not a valid IRI")
    return re.sub(r"\\\\[uU]?|\\u", lambda found: _ESCAPES.get(found[0], found[0]), printable(term))
