"""Reading the SHACL shapes that a caller names, and making rules of them."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from owl_aic import documents
from owl_aic.contexts.graph.theory import Hierarchy
from owl_aic.language import Rules
from owl_aic.language.near_misses import local_names, why_unmatchable
from owl_aic.loading.options import Options, paths_among
from owl_aic.loading.sources import OntologySource
from owl_aic.model.errors import InputError
from owl_aic.model.limits import progress
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import THING, TYPE, Term, Triple
from owl_aic.owl.gaps import Gap, LostMeaning
from owl_aic.owl.vocabulary import is_reserved
from owl_aic.shacl.advice import advice
from owl_aic.shacl.audit import audit
from owl_aic.shacl.graph import ShapesGraph, has_shapes, sh
from owl_aic.shacl.rule_file import Presence, ShapeRules
from owl_aic.shacl.targets import Targets


class Shapes:
    """One shapes graph, from paths and rdflib graphs, with all that they import."""

    def __init__(self, given: Sequence[object], options: Options) -> None:
        progress("reading shapes")
        paths = paths_among(given)
        self.name = ", ".join(os.fspath(path) for path in paths) or "the shapes"
        triples: list[Triple] = []
        prefixes: dict[str, str] = {}
        for each in given:
            if not isinstance(each, str | os.PathLike):
                own, its_prefixes = _in_memory(each)
                triples += own
                prefixes |= its_prefixes
        read, self.warnings = documents.load_beside(
            triples,
            schema=paths,
            ignore_imports=options.ignore_imports,
            allow_network=options.allow_network,
            encoding=options.encoding,
        )
        for document in reversed(read):
            triples += document.triples
            prefixes |= document.prefixes
        self.graph = ShapesGraph(triples, prefixes, read)
        self.warnings += audit(self.graph)
        self._options = options

    def written(
        self, data: OntologySource | None = None, taken: Collection[str] = (), *, heads: bool = True
    ) -> ShapeRules:
        """With `data`, which nothing but the shapes may change, those that can have no target in it are left out."""
        written = ShapeRules(
            self.graph, _presence(data, entailed=self._options.entailment) if data else None, taken, heads=heads
        )
        if not has_shapes(self.graph.triples):  # the wrong file, so what was meant to be checked is not
            self.warnings.append(Gap.of(LostMeaning(f"{self.name}: there are no shapes here")))
        elif not written.targeted:
            self.warnings.append(f"{self.name}: no shape here has a target, so nothing is checked against them")
        return written

    def advice(self) -> list[str]:
        return advice(self.graph)

    def rules(self, data: OntologySource | None, taken: Collection[str], *, heads: bool = True) -> Rules:
        for triple in () if self._options.entailment else self.graph.by_predicate.get(sh("entailment"), ()):
            hint = f"{spelled('entailment', True)} gives them what OWL 2 entails"
            raise self.graph.error(triple, f"the shapes ask for the entailment {triple[2]}; {hint}")
        written = self.written(data, taken, heads=heads)
        if written.targeted and written.is_idle:
            self.warnings.append(self._idle(written.targeted.values(), data))
        return written.parsed(f"{self.name} (derived)")

    def _idle(self, targeted: Iterable[Targets], data: OntologySource | None) -> str:
        text = f"{self.name}: the data has nothing that these shapes target"
        used = local_names(_used(data) if data else ())
        names = {name for targets in targeted for name in (*targets.classes, *(hop.predicate for hop in targets.hops))}
        for name in sorted(names):
            reason = None if is_reserved(name) else why_unmatchable(name, used)
            if reason:
                return Gap.of(LostMeaning(f"{text}, such as {name} ({reason})"))
        return text


def _in_memory(given: object) -> tuple[Sequence[Triple], dict[str, str]]:
    rdflib = sys.modules.get("rdflib")  # a library that was never imported cannot have made the object
    if not (rdflib and isinstance(given, rdflib.Graph)):
        raise InputError(f"shapes must be paths or rdflib graphs, not {type(given).__name__}")
    from owl_aic.loading.live import LiveGraph

    graph = LiveGraph(given)
    return graph.statements().triples, graph.prefixes


def _used(data: OntologySource) -> set[Term]:
    """The classes and properties that have facts."""
    return {value if predicate == TYPE else predicate for _, predicate, value in chain(data.triples, data.read_only)}


def _presence(data: OntologySource, *, entailed: bool) -> Presence:
    """Shapes are written for whole vocabularies, of which any one file uses little."""
    hierarchy = Hierarchy(chain(data.triples, data.read_only))
    used = _used(data) | {TYPE}
    if entailed:  # whatever an axiom names may follow, and so may what is built in
        used.update((THING,), *chain(data.triples, data.read_only))

    def presence(targets: Targets, added: Collection[Term]) -> bool:
        names = [hop.predicate for hop in targets.hops]
        names += [below for name in targets.classes for below in hierarchy.below(name)]
        is_any_class_added = TYPE in added and bool(targets.classes)
        return bool(targets.nodes) or is_any_class_added or any(name in used or name in added for name in names)

    return presence
