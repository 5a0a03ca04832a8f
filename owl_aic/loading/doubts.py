"""Which of a job's warnings keep its result from being "ok"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from owl_aic.contexts.ontology.bearing import Bearing, Interest
from owl_aic.loading.job import Job
from owl_aic.model.facts import NO_CHANGE, A, Change, T
from owl_aic.model.graph import GRAPH, TRIPLES, TYPINGS, class_of
from owl_aic.model.rules import Literal, Query, relations_read, walk
from owl_aic.owl.gaps import Gap, LostMeaning, losses_in


class Doubts(NamedTuple):
    """`warnings` are the given ones as plain text, and each that could change the result says so."""

    warnings: list[str]
    cause: str | None  # why the result is not proved


def judged(job: Job, warnings: Sequence[str], change: Change = NO_CHANGE) -> Doubts:
    """Judge the warnings for the input after a change."""
    losses = losses_in(warnings)
    if not losses:
        return Doubts(list(map(str, warnings)), None)
    interest = _interest(job)
    ontologies = [part.ontology for part in job.parts.values()]
    judges = [Bearing(each.split, each.contexts.tbox.definitions, losses, interest, change) for each in ontologies]

    def doubt_of(gap: Gap) -> str | None:
        for loss in sorted(gap.losses, key=lambda loss: loss.text):
            reasons = [judge.reason(loss) for judge in judges]
            if isinstance(loss, LostMeaning) and loss.names is None:  # in a system with no ontology too
                reasons.append("any rule")
            if any(reasons):
                return f"{loss.text}; that could bear on {next(filter(None, reasons))}"
        return None

    doubts = [doubt_of(warning) if isinstance(warning, Gap) else None for warning in warnings]
    texts = [doubt or str(warning) for warning, doubt in zip(warnings, doubts, strict=True)]
    return Doubts(texts, next(filter(None, doubts), None))


def _interest(job: Job) -> Interest:
    """A bridge can carry what it reads to any rule, so it counts as one."""
    literals: list[Literal] = [literal for rule in job.problem.rules for literal in rule.literals()]
    for bridge in job.bridging.system.bridges if job.bridging else ():
        literals += walk(bridge.body)
    literals += [literal for view in job.views for literal in view.body]
    read = relations_read(literals)
    scanned = {context for literal in literals if isinstance(literal, Query) for context in literal.scans}

    def of_box(box: str, contexts: Iterable[str]) -> bool:
        return any(context.rpartition(".")[2] == box for context in contexts)

    stated = frozenset(relation.name for relation in read if of_box(A, [relation.context]))
    believed = frozenset(relation.name for relation in read if of_box(T, [relation.context]))
    of_graph = frozenset(class_of(relation) or relation.name for relation in read if relation.context == GRAPH)
    if not job.options.entailment:
        return Interest(stated, believed, of_box(T, scanned), of_graph)
    scans_graph = GRAPH in scanned or not read.isdisjoint((TYPINGS, TRIPLES))
    return Interest(stated, believed | of_graph, of_box(T, scanned) or scans_graph)
