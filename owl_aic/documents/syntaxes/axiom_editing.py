"""Editing OWL's own syntaxes, in which each axiom is one stretch of text.

An axiom all of whose triples go is erased. One whose individuals are renamed has just those names replaced. A new
axiom follows the last one about its subject. Everything else keeps its bytes.

An axiom reads the same wherever it stands, so long runs of those that are far from any change are left out of the
text that is read back as a check.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import Abridged, Mention, ParsedAxioms
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import SAME_AS, Term, Triple
from owl_aic.owl.from_rdf import new_axioms
from owl_aic.owl.tree import IRI, Axiom, Expression, Node, arguments, leaves
from owl_aic.owl.vocabulary import INDIVIDUAL

_RENAMEABLE = (INDIVIDUAL, IRI)
_LONG_RUN = 20


class Stretch(NamedTuple):
    start: int
    end: int
    axioms: Sequence[Axiom]


class AxiomEditor(ABC):
    def __init__(self, source: Source, parsed: Parsed, patch: Patch) -> None:
        assert isinstance(parsed, ParsedAxioms)
        self._source, self._parsed, self._patch = source, parsed, patch
        self._axioms = parsed.document.axioms
        self._splices = Splices(source)

    @abstractmethod
    def _spell(self, axiom: Axiom, indent: str) -> str:
        """The text of an axiom that starts at this indentation."""

    @abstractmethod
    def _spell_name(self, kind: str, term: Term) -> str: ...

    @abstractmethod
    def _find_mentions(self) -> list[Mention]:
        """Every name of the text, in order. It is read again for this, since few edits rename."""

    @abstractmethod
    def _append(self, axioms: list[Axiom]) -> None:
        """Add axioms that have no other to follow."""

    def edit(self) -> Abridged:
        patch, parsed = self._patch, self._parsed
        touched = patch.remove | patch.changes.keys()
        placed = list(zip(parsed.offsets, parsed.triples, strict=True))
        starts = {start for start, triple in placed if triple in touched}
        triples: dict[int, list[Triple]] = defaultdict(list)
        for start, triple in placed:
            if start in starts:
                triples[start].append(triple)
        for axiom in self._axioms:
            if axiom.start in starts:
                self._change(axiom, triples[axiom.start])
        context = parsed.triples + parsed.implied
        self._add(new_axioms(patch.add, context, patch.annotation_properties) if patch.add else [])
        text, skipped = self._splices.result(), self._untouched(starts)
        left_out = {axiom.start for stretch in skipped for axiom in stretch.axioms}
        for stretch in skipped:
            self._splices.replace(stretch.start, stretch.end, "")
        return Abridged(text, self._splices.result(), [triple for start, triple in placed if start not in left_out])

    def _stretches(self) -> Iterator[Stretch]:
        """The parts of the text, in order, that say nothing about how any other part is read."""
        return (Stretch(axiom.start, axiom.end, (axiom,)) for axiom in self._axioms)

    def _untouched(self, changed: Iterable[int]) -> list[Stretch]:
        """The runs of stretches that are next to no splice, and to no axiom that should have changed."""
        stretches, text = list(self._stretches()), self._source.text
        starts = [stretch.start for stretch in stretches]
        near: set[int] = set()
        for offset in (*self._splices.offsets(), *changed):
            place = bisect_right(starts, offset)
            near.update((place - 2, place - 1, place))
        runs: list[list[Stretch]] = []
        for place, stretch in enumerate(stretches):
            if place in near:
                continue
            if runs and text[runs[-1][-1].end : stretch.start].isspace():
                runs[-1].append(stretch)
            else:
                runs.append([stretch])
        long_runs = [run for run in runs if len(run) >= _LONG_RUN]
        return [Stretch(run[0].start, run[-1].end, [a for each in run for a in each.axioms]) for run in long_runs]

    def _add(self, new: list[Axiom]) -> None:
        if not self._axioms:
            if new:
                self._append(new)
            return
        subjects = {_subject(axiom.node) for axiom in new}
        homes: dict[tuple[Expression, str], Axiom] = {}  # a subject's last axiom of each kind, and of any kind ("")
        for axiom in self._axioms if new else ():
            subject = _subject(axiom.node)
            if subject in subjects:  # never a declaration, as those stand apart at the top of a file
                homes[subject, axiom.node.kind] = homes[subject, ""] = axiom
        homeless = []
        for axiom in new:
            subject = _subject(axiom.node)
            if home := homes.get((subject, axiom.node.kind)) or homes.get((subject, "")):
                self._insert_after(home, axiom)
            else:
                homeless.append(axiom)
        for axiom in homeless:
            self._insert_after(self._axioms[-1], axiom)

    def _insert_after(self, anchor: Axiom, axiom: Axiom) -> None:
        indent = self._splices.indent(anchor.start) or ""
        self._splices.insert_after(anchor.end, self._spell(axiom, indent), indent)

    def _erase(self, axiom: Axiom) -> None:
        self._splices.erase(axiom.start, axiom.end)

    def _respell(self, axiom: Axiom) -> None:
        self._splices.replace(axiom.start, axiom.end, self._spell(axiom, self._splices.indent(axiom.start) or ""))

    def _change(self, axiom: Axiom, triples: list[Triple]) -> None:
        patch = self._patch
        if all(triple in patch.remove or triple in patch.redundant for triple in triples):
            self._erase(axiom)
            return
        names = renamings({triple: patch.changes[triple] for triple in triples if triple in patch.changes})
        if patch.remove.isdisjoint(triples):
            self._rename(axiom, names)
            return
        if axiom.node.kind != "SameIndividual":
            raise WriteError(f"only part of a {axiom.node.kind} axiom would be removed")
        runs = [[axiom.node.args[0]]]
        for one, other in pairwise(axiom.node.args):
            if (one, SAME_AS, other) in patch.remove:
                runs.append([])
            runs[-1].append(other)
        kept = [axiom._replace(node=Node("SameIndividual", *run)) for run in runs if len(run) > 1]
        first, *others = (_renamed(part, names) for part in kept)
        self._respell(first)
        for part in others:
            self._insert_after(axiom, part)

    @cached_property
    def _mentions(self) -> list[Mention]:
        return self._find_mentions()

    def _rename(self, axiom: Axiom, names: Mapping[Term, Term]) -> None:
        kinds: dict[Term, set[str]] = defaultdict(set)
        for kind, term in _all_leaves(axiom):
            kinds[term].add(kind)
        if any(len(kinds[old]) > 1 for old in names):  # a punned name, which must change in some places only
            self._respell(_renamed(axiom, names))
            return
        low, high = (bisect_left(self._mentions, (offset,)) for offset in (axiom.start, axiom.end))
        for start, end, term in self._mentions[low:high]:
            if term in names:
                self._splices.replace(start, end, self._spell_name(min(kinds[term]), names[term]))


def _subject(axiom: Node) -> Expression:
    subject: Expression = axiom.args[1 if axiom.kind.endswith("Assertion") else 0]
    return subject


def renamings(changes: Mapping[Triple, Triple]) -> dict[Term, Term]:
    pairs = (pair for before, after in changes.items() for pair in zip(before, after, strict=True))
    return {old: new for old, new in pairs if old != new}


def _all_leaves(axiom: Axiom) -> Iterator[tuple[str, Term]]:
    yield from leaves(axiom.node)
    for annotation in axiom.annotations:
        yield from _all_leaves(annotation)


def _renamed(axiom: Axiom, names: Mapping[Term, Term]) -> Axiom:
    def renamed(node: Node) -> Node:
        args = []
        for kind, argument in arguments(node):
            if isinstance(argument, Node):
                argument = renamed(argument)
            elif kind in _RENAMEABLE:
                argument = names.get(argument, argument)
            args.append(argument)
        return Node(node.kind, *args)

    return axiom._replace(node=renamed(axiom.node), annotations=[_renamed(each, names) for each in axiom.annotations])
