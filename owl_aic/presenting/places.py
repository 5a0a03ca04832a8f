"""The file and line on which a fact is stated."""

from __future__ import annotations

from owl_aic.loading.job import Job
from owl_aic.model.facts import A, Fact
from owl_aic.model.limits import progress
from owl_aic.reports.views import Place

_MOST_SEARCHES = 8


class Places:
    """A search for lines goes through a whole file, so places are handed out empty, and filled in all at once.

    A caller who keeps coming back, as for the line of each violation, has every fact's line found in one search.
    """

    def __init__(self, job: Job) -> None:
        self._job = job
        self._known: dict[Fact, Place] = {}
        self._empty: list[Fact] = []
        self._searches = 0

    def of(self, fact: Fact) -> Place:
        if fact not in self._known:
            self._known[fact] = Place()
            self._empty.append(fact)
        return self._known[fact]

    def fill_in(self) -> None:
        if self._job.ontology is None or not self._empty:
            return
        self._searches += 1
        if self._searches == _MOST_SEARCHES:
            for fact in self._job.facts:
                self.of(fact)
        source = self._job.ontology.source
        wanted = {self._job.triple(fact): self._known[fact] for fact in self._empty if fact[0].context == A}
        for document in (*source.documents, *source.others):
            if wanted:
                progress("finding lines")
                for triple, line in document.lines(wanted).items():
                    place = wanted.pop(triple)
                    place.file, place.line = document.source.name, line
        self._empty.clear()
