"""A SPARQL Update that turns one set of triples into another.

A repair is right only for the facts that it was made for. So the update changes nothing unless the store still has
every fact that it deletes.

An update cannot name a blank node of the store. So it first finds each one by the triples around it and gives it a
numbered mark, then makes the changes by those marks, and last takes the marks away. Mark -1 says that the store fits.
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
_FITS = f"{_MARK} {_MARK} -1 ."
# SPARQL undoes `\u` escapes before it parses, even after an escaped backslash, so such a `u` is escaped in its turn.
# All take the long form, since rdflib reads any hex digits that follow a short one as part of it.
_ESCAPES = {r"\u": r"\U0000", r"\\u": r"\\\U00000075", r"\\U": r"\\\U00000055"}


Quad = tuple[Triple, Term]


def update(before: Set[Triple], after: Set[Triple]) -> str:
    removed, added = sorted(before - after), sorted(after - before)
    plain_removed, plain_added = ([(t, "") for t in triples if not _blanks([t])] for triples in (removed, added))
    nodes = sorted(_blanks([*removed, *added]))
    if not nodes:
        return update_of_graphs(plain_removed, plain_added)
    numbers = {node: number for number, node in enumerate(nodes, 1)}
    deleted, inserted = list(_by_marks(removed, numbers)), list(_by_marks(added, numbers))
    needed = [marks + "\n" + pattern for pattern, marks in deleted] + [marks for _, marks in inserted]
    steps = [*_Finder(before, numbers).steps(), f"INSERT {{ {_FITS} }} WHERE {{\n{_guard(plain_removed)}}}"]
    steps += [f"DELETE {{ {_FITS} }} WHERE {{ {_FITS} FILTER NOT EXISTS {{ {each} }} }}" for each in needed]
    if plain_removed or plain_added:
        steps.append(f"{_changes(plain_removed, plain_added)} WHERE {{ {_FITS} }}")
    for verb, groups in (("DELETE", deleted), ("INSERT", inserted)):
        steps += [f"{verb} {{\n{pattern}}} WHERE {{ {_FITS} {marks} }}" for pattern, marks in groups]
    return " ;\n".join([*steps, f"DELETE WHERE {{ ?node {_MARK} ?number }}"]) + "\n"


def update_of_graphs(removed: Collection[Quad], added: Collection[Quad]) -> str:
    """The update for triples with their graphs, of which "" is the default one."""
    for triple, graph in (*removed, *added):
        if _blanks([triple]) or graph.startswith("_:"):
            raise InputError(f"SPARQL cannot pick out the blank node of {' '.join(triple)} among named graphs")
    if not removed:
        return f"INSERT DATA {{\n{_data(added)}}}\n" if added else "# Nothing changes.\n"
    return f"{_changes(removed, added)} WHERE {{\n{_guard(removed)}}}\n"


def _changes(removed: Collection[Quad], added: Collection[Quad]) -> str:
    sides = (("DELETE", removed), ("INSERT", added))
    return " ".join(f"{verb} {{\n{_data(quads)}}}" for verb, quads in sides if quads)


def _data(quads: Collection[Quad]) -> str:
    return "".join(
        f"  GRAPH {_term(graph)} {{\n{_pattern(triples, str)}  }}\n" if graph else _pattern(triples, str)
        for graph, triples in _by_graph(quads).items()
    )


def _guard(quads: Collection[Quad]) -> str:
    """A pattern that matches once if the store has all of these. As a table, since stores plan a long pattern badly."""
    tests = []
    for graph, triples in _by_graph(quads).items():
        rows = "".join(f"    ({' '.join(map(_term, triple))})\n" for triple in triples)
        stated = f"GRAPH {_term(graph)} {{ ?s ?p ?o }}" if graph else "?s ?p ?o"
        tests.append(f"{{ VALUES (?s ?p ?o) {{\n{rows}  }} FILTER NOT EXISTS {{ {stated} }} }}")
    if not tests:
        return ""
    return f"  {{ SELECT (COUNT(*) AS ?missing) WHERE {{ {' UNION '.join(tests)} }} }}\n  FILTER(?missing = 0)\n"


def _by_graph(quads: Collection[Quad]) -> dict[Term, list[Triple]]:
    graphs: dict[Term, list[Triple]] = defaultdict(list)
    for triple, graph in sorted(quads):
        graphs[graph].append(triple)
    return graphs


def _by_marks(triples: Iterable[Triple], numbers: dict[Term, int]) -> Iterator[tuple[str, str]]:
    """For each set of blank nodes, its triples, and the pattern that finds those nodes."""
    groups: dict[tuple[Term, ...], list[Triple]] = defaultdict(list)
    for triple in triples:
        if nodes := _blanks([triple]):
            groups[tuple(sorted(nodes))].append(triple)
    for ends, group in groups.items():
        marks = " ".join(f"?b{numbers[node]} {_MARK} {numbers[node]} ." for node in ends)
        yield _pattern(group, lambda node: f"?b{numbers[node]}"), marks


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
                    f"{MOST_ENTANGLED} others tells apart; write the file instead"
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
