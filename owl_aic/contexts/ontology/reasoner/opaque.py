"""SWRL built-ins in a form that HermiT can compile, and that leaves to Pellet whatever follows from them.

A built-in becomes a data range of which nothing is known, so its rule fires in the upper bound alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from owl_aic.contexts.ontology.axioms import Node, parts
from owl_aic.contexts.ontology.vocabulary import LITERAL

OPAQUE = "internal:opaque"


def without_built_ins(axioms: Sequence[Node]) -> list[Node] | None:
    """Adapted axioms whose upper bound holds whatever the built-ins do, or None if there are no such."""
    rewritten: list[Node] = []
    computing: dict[str, Node] = {}
    for axiom in axioms:
        if axiom[0] != "DLSafeRule" or all(atom[0] != "BuiltInAtom" for atom in axiom[1][1:]):
            rewritten.append(axiom)
            continue
        (_, *body), (_, *head) = axiom[1:]
        read = list(_read_values(body))
        if not read:
            return None
        body = [atom for atom in body if atom[0] != "BuiltInAtom" and (atom[0] != "DataRangeAtom" or atom[2] in read)]
        body += [("DataRangeAtom", OPAQUE, value) for value in read]
        for place, atom in enumerate(head):
            if atom[0] == "DataRangeAtom" and atom[2] not in read:
                return None
            if atom[0] == "DataPropertyAtom" and atom[3] not in read:
                # "At least two" gets a stand-in for any number of values, even beside values that are known.
                name = f"internal:computed{atom[1]}"
                computing[name] = "SubClassOf", name, ("DataMinCardinality", "2", atom[1], LITERAL)
                head[place] = "ClassAtom", name, atom[2]
        rewritten.append(("DLSafeRule", ("Body", *body), ("Head", *head)))
    # Two computed values can be equal, which their stand-ins would not show.
    return None if computing and any(map(_joins_values, parts(axioms))) else [*rewritten, *computing.values()]


def _read_values(atoms: Sequence[Node]) -> Counter[Node]:
    return Counter(atom[3] for atom in atoms if atom[0] == "DataPropertyAtom")


def _joins_values(node: Node) -> bool:
    if node[0] == "Body":
        return any(uses > 1 for uses in _read_values(node[1:]).values())
    return node[0] == "DataKeys" and len(node) > 1
