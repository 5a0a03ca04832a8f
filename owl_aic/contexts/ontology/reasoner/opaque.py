"""SWRL built-ins in a form that HermiT can compile, and that leaves to Pellet whatever follows from them.

A built-in becomes a data range of which nothing is known, so its rule fires in the upper bound alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from owl_aic.owl.tree import Node, parts
from owl_aic.owl.vocabulary import LITERAL

OPAQUE = "internal:opaque"


def without_built_ins(axioms: Sequence[Node]) -> list[Node] | None:
    """Adapted axioms whose upper bound holds whatever the built-ins do, or None if there are no such."""
    rewritten: list[Node] = []
    computing: dict[str, Node] = {}
    for axiom in axioms:
        if axiom.kind != "DLSafeRule" or all(atom.kind != "BuiltInAtom" for atom in axiom.args[0][1:]):
            rewritten.append(axiom)
            continue
        (_, *body), (_, *head) = axiom.args
        read = list(_read_values(body))
        if not read:
            return None
        body = [
            atom
            for atom in body
            if atom.kind != "BuiltInAtom" and (atom.kind != "DataRangeAtom" or atom.args[1] in read)
        ]
        body += [Node("DataRangeAtom", OPAQUE, value) for value in read]
        for place, atom in enumerate(head):
            if atom.kind == "DataRangeAtom" and atom.args[1] not in read:
                return None
            if atom.kind == "DataPropertyAtom" and atom.args[2] not in read:
                # "At least two" gets a stand-in for any number of values, even beside values that are known.
                name = f"internal:computed{atom.args[0]}"
                computing[name] = Node("SubClassOf", name, Node("DataMinCardinality", "2", atom.args[0], LITERAL))
                head[place] = Node("ClassAtom", name, atom.args[1])
        rewritten.append(Node("DLSafeRule", Node("Body", *body), Node("Head", *head)))
    # Two computed values can be equal, which their stand-ins would not show.
    return None if computing and any(map(_joins_values, parts(axioms))) else [*rewritten, *computing.values()]


def _read_values(atoms: Sequence[Node]) -> Counter[Node]:
    return Counter(atom.args[2] for atom in atoms if atom.kind == "DataPropertyAtom")


def _joins_values(node: Node) -> bool:
    if node.kind == "Body":
        return any(uses > 1 for uses in _read_values(node.args).values())
    return node.kind == "DataKeys" and len(node) > 1
