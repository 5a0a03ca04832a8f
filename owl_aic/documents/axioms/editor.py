"""Editing functional syntax and OWL/XML, in both of which each axiom is one stretch of text."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import Protocol

from owl_aic.documents.axioms.forms import Node, leaf
from owl_aic.documents.axioms.from_rdf import new_axioms
from owl_aic.documents.axioms.to_rdf import Mapper, Ontology
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import SAME_AS, Term, Triple

_RENAMEABLE = ("NamedIndividual", "AnonymousIndividual", "IRI")


class Notation(Protocol):
    def spell(self, node: Node, indent: str) -> str: ...

    def append(self, axioms: list[Node]) -> None:
        """Add axioms to an ontology that has none."""


def edit_axioms(ontology: Ontology, parsed: Parsed, patch: Patch, splices: Splices, notation: Notation) -> str:
    """`ontology` is the text read afresh, so mapping it gives the blank nodes the labels that `parsed` has."""
    mapper = Mapper(ontology)
    subjects = {subject for subject, _, _ in patch.add}
    homes: dict[tuple[Term, str], Node] = {}  # a subject's last axiom of each kind, and of any kind ("")
    for axiom in ontology.axioms:
        triples = mapper.axiom(axiom)
        if any(triple in patch.remove or triple in patch.changes for triple in triples):
            _change(axiom, triples, patch, splices, notation)
        # Declarations stand apart, at the top of a file.
        if (subject := _subject(axiom)) in subjects and axiom.kind != "Declaration":
            homes[subject, axiom.kind] = homes[subject, ""] = axiom

    context = parsed.triples + parsed.implied
    new = new_axioms(patch.add, context, patch.annotation_properties) if patch.add else []
    if new and not ontology.axioms:
        notation.append(new)
        new = []
    placed = [(homes.get((_subject(axiom), axiom.kind)) or homes.get((_subject(axiom), "")), axiom) for axiom in new]
    for home, axiom in sorted(placed, key=lambda pair: pair[0] is None):
        _insert_after(home or ontology.axioms[-1], axiom, splices, notation)
    return splices.result()


def _subject(axiom: Node) -> Term:
    return axiom.args[1 if axiom.kind.endswith("Assertion") else 0].term


def _insert_after(anchor: Node, axiom: Node, splices: Splices, notation: Notation) -> None:
    indent = splices.indent(anchor.start) or ""
    splices.insert_after(anchor.end, notation.spell(axiom, indent), indent)


def _change(axiom: Node, triples: list[Triple], patch: Patch, splices: Splices, notation: Notation) -> None:
    if all(triple in patch.remove or triple in patch.redundant for triple in triples):
        splices.erase(axiom.start, axiom.end)
        return
    names = {
        old: new
        for triple in triples
        for old, new in zip(triple, patch.changes.get(triple, triple), strict=True)
        if old != new
    }
    if patch.remove.isdisjoint(triples):
        for old, new in zip(axiom.walk(), _renamed(axiom, names).walk(), strict=True):
            if old.term != new.term:
                splices.replace(old.start, old.end, notation.spell(new, ""))
        return
    if axiom.kind != "SameIndividual":
        raise WriteError(f"only part of a {axiom.kind} axiom would be removed")
    runs = [[axiom.args[0]]]
    for one, other in pairwise(axiom.args):
        if (one.term, SAME_AS, other.term) in patch.remove:
            runs.append([])
        runs[-1].append(other)
    first, *others = (_renamed(replace(axiom, args=run), names) for run in runs if len(run) > 1)
    splices.replace(axiom.start, axiom.end, notation.spell(first, splices.indent(axiom.start) or ""))
    for part in others:
        _insert_after(axiom, part, splices, notation)


def _renamed(node: Node, names: dict[Term, Term], kind: str = "") -> Node:
    """`kind` is what a named individual is called in this place."""
    if node.term in names and node.kind in _RENAMEABLE:
        return leaf(names[node.term], kind)
    kind = "IRI" if node.kind.startswith("Annotation") else "NamedIndividual"
    args, annotations = ([_renamed(inner, names, kind) for inner in nodes] for nodes in (node.args, node.annotations))
    return replace(node, args=args, annotations=annotations)
