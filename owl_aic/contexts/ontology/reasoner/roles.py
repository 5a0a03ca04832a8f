"""The hierarchy of object properties, and the chains that make some of them non-simple."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import permutations
from typing import NamedTuple, TypeVar

from owl_aic.model.terms import Term
from owl_aic.owl.tree import Expression, Node, inverse, parts, property_of

Vertex = TypeVar("Vertex", bound=Hashable)

_NEED_SIMPLE = {"ObjectHasSelf", "DisjointObjectProperties"} | {
    f"{trait}ObjectProperty" for trait in ("Functional", "InverseFunctional", "Irreflexive", "Asymmetric")
}


class RoleChain(NamedTuple):
    links: tuple[Expression, ...]
    implied: Expression
    axiom: Node


class Roles:
    """A role is an object property or its inverse. What holds of one direction is recorded for both."""

    def __init__(self, axioms: Iterable[Node]) -> None:
        self.stated_chains: list[RoleChain] = []
        self._subroles: dict[Expression, dict[Expression, Node]] = defaultdict(dict)
        self._chains: dict[Expression, list[RoleChain]] = defaultdict(list)
        self._below: dict[Expression, dict[Expression, tuple[Node, ...]]] = {}
        for axiom in axioms:
            for links, implied in inclusions(axiom):
                if len(links) == 1:
                    self._subroles[implied][links[0]] = self._subroles[inverse(implied)][inverse(links[0])] = axiom
                else:
                    self.stated_chains.append(RoleChain(links, implied, axiom))
                    self._chains[implied].append(self.stated_chains[-1])
                    backwards = tuple(map(inverse, reversed(links)))
                    self._chains[inverse(implied)].append(RoleChain(backwards, inverse(implied), axiom))

    def below(self, role: Expression) -> dict[Expression, tuple[Node, ...]]:
        """The role and its subroles, each with the axioms that make it one."""
        if role not in self._below:
            found: dict[Expression, tuple[Node, ...]] = {role: ()}
            queue = [role]
            for current in queue:  # which grows meanwhile
                for subrole, axiom in self._subroles[current].items():
                    if subrole not in found:
                        found[subrole] = (axiom, *found[current])
                        queue.append(subrole)
            self._below[role] = found
        return self._below[role]

    def equivalent(self, role: Expression) -> list[Expression]:
        return [other for other in self.below(role) if role in self.below(other)]

    def chains_into(self, roles: Iterable[Expression]) -> list[RoleChain]:
        return [chain for role in roles for chain in self._chains.get(role, ())]

    def is_simple(self, role: Expression) -> bool:
        return not self._chains or self._chains.keys().isdisjoint(self.below(role))

    def why_not_simple(self, role: Expression) -> tuple[Node, ...]:
        chain = self.chains_into(self.below(role))[0]
        return chain.axiom, *self.below(role)[chain.implied]

    def circular(self) -> Iterator[Node]:
        """The chains that are built from the property that they imply, other than at one of their ends."""
        for links, implied, axiom in self.stated_chains:
            same = self.equivalent(implied)
            if len(links) == 2 and links[0] in same and links[1] in same:
                continue
            inner = links[1:] if links[0] in same else links[:-1] if links[-1] in same else links
            if any(property_of(implied) in self.ingredients(property_of(link)) for link in inner):
                yield axiom

    def misused(self, axiom: Node) -> Expression | None:
        """A non-simple role that stands where only a simple one may."""
        for node in parts([axiom]):
            roles = node.args if node.kind in _NEED_SIMPLE else ()
            if node.kind.startswith("Object") and node.kind.endswith("Cardinality"):
                number, role, _ = node.args
                counts = number != "0" and (number != "1" or node.operator != "MinCardinality")
                roles = (role,) if counts else ()
            for role in roles:
                if not self.is_simple(role):
                    found: Expression = role
                    return found
        return None

    def ingredients(self, name: Term) -> set[Term]:
        """The properties whose edges can make up an edge of this one."""
        found = {name}
        queue = [name]
        for current in queue:  # which grows meanwhile
            links = (link for chain in self._chains.get(current, ()) for link in chain.links)
            fresh = set(map(property_of, (*self._subroles[current], *links))) - found
            found |= fresh
            queue += fresh
        return found

    def close(self, name: Term, edges: Mapping[Term, Iterable[tuple[Vertex, Vertex]]]) -> set[tuple[Vertex, Vertex]]:
        """The edges of a property that follow from the given edges of its ingredients."""
        rules: dict[Expression, list[tuple[tuple[Expression, ...], int, Expression]]] = defaultdict(list)
        for implied in edges:
            for subrole in self._subroles[implied]:
                rules[subrole].append(((subrole,), 0, implied))
            for links, _, _ in self._chains.get(implied, ()):
                for place, link in enumerate(links):
                    rules[link].append((links, place, implied))
        successors: dict[Expression, dict[Vertex, set[Vertex]]] = defaultdict(lambda: defaultdict(set))
        fresh: list[tuple[Expression, Vertex, Vertex]] = []

        def add(role: Expression, source: Vertex, targets: set[Vertex]) -> None:
            for target in targets - successors[role][source]:
                for edge in ((role, source, target), (inverse(role), target, source)):
                    successors[edge[0]][edge[1]].add(edge[2])
                    if edge[0] in rules:
                        fresh.append(edge)

        def follow(start: Vertex, links: Iterable[Expression]) -> set[Vertex]:
            reached = {start}
            for link in links:
                reached = set().union(*(successors[link][vertex] for vertex in reached))
            return reached

        for given, pairs in edges.items():
            for source, target in pairs:
                add(given, source, {target})
        while fresh:
            role, source, target = fresh.pop()
            for links, place, head in rules[role]:
                ends = follow(target, links[place + 1 :])
                for start in follow(source, map(inverse, reversed(links[:place]))) if ends else ():
                    add(head, start, ends)
        return {(source, target) for source, targets in successors[name].items() for target in targets}


def inclusions(axiom: Node) -> list[tuple[tuple[Expression, ...], Expression]]:
    """What an axiom says of the form: a path along these roles is an edge of that role."""
    match axiom:
        case ("SubObjectPropertyOf", ("ObjectPropertyChain", *links), implied):
            return [(tuple(links), implied)]
        case ("SubObjectPropertyOf", role, implied):
            return [((role,), implied)]
        case ("EquivalentObjectProperties", *roles):
            return [((one,), other) for one, other in permutations(roles, 2)]
        case ("InverseObjectProperties", one, other):
            return [((one,), inverse(other)), ((other,), inverse(one))]
        case ("SymmetricObjectProperty", role):
            return [((role,), inverse(role))]
        case ("TransitiveObjectProperty", role):
            return [((role, role), role)]
    return []
