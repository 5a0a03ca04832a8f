"""Writing a repaired ontology."""

from __future__ import annotations

import copy
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from owl_aic import documents
from owl_aic.api.inputs.job import OntologyJob
from owl_aic.api.inputs.ontology import Ontology
from owl_aic.api.options import PathLike
from owl_aic.api.report import report_on
from owl_aic.logic.partition import Partition
from owl_aic.model.errors import UndecidedError, WriteError
from owl_aic.model.facts import Change
from owl_aic.model.limits import progress
from owl_aic.model.terms import SAME_AS, Term, Triple, is_blank
from owl_aic.search.conflicts import Conflict


def triples_of(job: OntologyJob, change: Change) -> tuple[list[Triple], list[Triple]]:
    return sorted(map(job.triple, change.add)), sorted(map(job.triple, change.remove))


def apply(job: OntologyJob, change: Change) -> None:
    job.source.apply(*triples_of(job, change))


def edit(job: OntologyJob, change: Change, *, to: str | None = None, merge: bool = False) -> documents.Edit:
    """The change as an edit of the file's text. Nothing is written."""
    add, remove = triples_of(job, change)
    if job.source.document is None:
        raise WriteError("this ontology came from no file, so there is no text to edit")
    return documents.edit(
        job.source.document,
        add,
        remove,
        rename=_merged_names(job, add) if merge else {},
        to=to,
        annotation_properties=job.ontology._split.signature.annotation_properties,
    )


def result(job: OntologyJob, change: Change, *, merge: bool) -> list[Triple]:
    add, remove = triples_of(job, change)
    return _changed(job.source.triples, add, remove, _merged_names(job, add) if merge else {})


def confirm(job: OntologyJob, change: Change, unmended: Sequence[Conflict], *, merge: bool, verify: bool) -> None:
    rename = _merged_names(job, triples_of(job, change)[0]) if merge else {}
    if rename or verify:
        _confirm(job, result(job, change, merge=merge), unmended, rename, verify)


def save(job: OntologyJob, change: Change, path: PathLike, *, to: str | None, merge: bool) -> list[str]:
    progress("writing")
    if job.source.document is None:
        triples = result(job, change, merge=merge)
        documents.write_text(documents.serialize(triples, to or _syntax_for(path), job.source.prefixes), path)
        return []
    edited = edit(job, change, to=to, merge=merge)
    documents.write(edited, path)
    return list(edited.notices)


def _syntax_for(path: PathLike) -> str:
    """An ontology in memory has no syntax to keep, so the file's name decides."""
    suffix = os.fspath(path).lower().removesuffix(".gz").rpartition(".")[2]
    return suffix if suffix in ("ttl", "nt", "owx", "ofn", "omn", "jsonld") else "rdfxml"


def _merged_names(job: OntologyJob, add: Collection[Triple]) -> dict[Term, Term]:
    """For each name that the repair makes the same as another, the one to keep. A read-only file keeps its names."""
    pairs = [(one, other) for one, predicate, other in add if predicate == SAME_AS]
    same = Partition()
    for one, other in pairs:
        same.join(one, [other])
    fixed = {term for triple in job.source.read_only for term in triple}
    kept: dict[object, Term] = {}
    names = sorted({name for pair in pairs for name in pair}, key=lambda n: (n not in fixed, is_blank(n), n))
    targets = {name: kept.setdefault(same.find(name), name) for name in names}
    return {name: target for name, target in targets.items() if name != target and name not in fixed}


def _changed(
    triples: Sequence[Triple], add: Collection[Triple], remove: Collection[Triple], rename: Mapping[Term, Term]
) -> list[Triple]:
    gone = documents.statements(triples, remove)
    kept = [*(triple for triple in triples if triple not in gone), *add]
    renamed = [(rename.get(s, s), p, rename.get(o, o)) for s, p, o in kept]
    return [(s, p, o) for s, p, o in renamed if p != SAME_AS or s != o or s not in rename.values()]


def _confirm(
    job: OntologyJob, triples: list[Triple], unmended: Sequence[Conflict], rename: Mapping[Term, Term], directly: bool
) -> None:
    """Check the result from scratch. It may have only what the plan said would remain."""
    progress("checking the result")
    source = copy.copy(job.source)
    source.triples = triples
    # A repair may remove the last use of a name that a rule has.
    options = replace(job.options, direct=directly or job.options.direct, allow_unknown=True)
    report = report_on(OntologyJob(Ontology(source, options), job.rules, options))
    if report.error:
        raise UndecidedError(f"nothing was written, as the result could not be checked: {report.error}")
    left = {(v.rule.name, tuple(rename.get(t, t) for t in v.values)) for each in unmended for v in each.violations}
    found = [v for v in report.violations if v.severity == "error" and v._violation.key not in left]
    if found or len(report._findings.clashes) > sum(len(conflict.clashes) for conflict in unmended):
        what = f"violate {found[0].rule} ({found[0].message})" if found else "be inconsistent"
        raise WriteError(f"nothing was written, as the {'merged' if rename else 'repaired'} ontology would {what}")
