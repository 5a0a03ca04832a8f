"""Writing a repair, into an ontology or into the contexts of a system."""

from __future__ import annotations

from collections.abc import Sequence

from owl_aic import documents
from owl_aic.api.inputs.job import Job, OntologyJob
from owl_aic.api.options import PathLike
from owl_aic.api.writing import ontology_saving
from owl_aic.model.errors import InputError
from owl_aic.model.facts import Change
from owl_aic.model.limits import time_limit
from owl_aic.model.terms import Triple
from owl_aic.search.conflicts import Conflict


def apply(job: Job, change: Change) -> None:
    if isinstance(job, OntologyJob):
        ontology_saving.apply(job, change)
    else:
        from owl_aic.api.writing import system_saving

        system_saving.apply(job, change)


def edit(job: Job, change: Change, *, to: str | None = None, merge: bool = False) -> documents.Edit:
    """The change as an edit of the file's text. Nothing is written."""
    return ontology_saving.edit(_of_ontology(job, "an edit of the text"), change, to=to, merge=merge)


def result(job: Job, change: Change, *, merge: bool) -> list[Triple]:
    """The ontology's own triples after the change."""
    return ontology_saving.result(_of_ontology(job, "a list of triples"), change, merge=merge)


def confirm(job: Job, change: Change, unmended: Sequence[Conflict], *, merge: bool, verify: bool) -> None:
    """Check the result from scratch, if that is asked for or if names are merged."""
    with time_limit(job.options.timeout):
        if isinstance(job, OntologyJob) or merge:
            ontology_saving.confirm(_of_ontology(job, "--merge"), change, unmended, merge=merge, verify=verify)
        elif verify:
            from owl_aic.api.writing import system_saving

            system_saving.verify(job, change, unmended)


def save(
    job: Job, change: Change, unmended: Sequence[Conflict], path: PathLike, *, to: str | None, merge: bool, verify: bool
) -> list[str]:
    confirm(job, change, unmended, merge=merge, verify=verify)
    if isinstance(job, OntologyJob):
        return ontology_saving.save(job, change, path, to=to, merge=merge)
    from owl_aic.api.writing import system_saving

    return system_saving.save(job, change, path, to=to)


def _of_ontology(job: Job, what: str) -> OntologyJob:
    if not isinstance(job, OntologyJob):
        raise InputError(f"{what} is for one ontology, not for a system")
    return job
