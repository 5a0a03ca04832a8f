"""A person's answers so far, and the decisions file that they make."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from owl_aic.decisions.file import DecisionsFile
from owl_aic.loading.options import PathLike
from owl_aic.model.errors import InputError
from owl_aic.presenting.reviewing import Reviewing
from owl_aic.presenting.selection import Selection
from owl_aic.presenting.viewing import Viewer
from owl_aic.reports.review_views import Answer
from owl_aic.reports.wording import counted
from owl_aic.search.conflicts import Conflict


class Answering:
    """An answer is checked, and saved if the job records, before it counts. `watchers` are called after that."""

    def __init__(self, viewer: Viewer, selection: Selection) -> None:
        self.viewer, self.selection = viewer, selection
        self.reviewing = Reviewing(viewer, selection)
        self._deciding = viewer.job.deciding
        self.answers: dict[Conflict, Answer] = self.reviewing.first_answers
        self.file = self.reviewing.file_with(self.answers)
        self.watchers: list[Callable[[], None]] = []

    @property
    def by_id(self) -> dict[str, Answer]:
        return {conflict.id: answer for conflict, answer in self.answers.items()}

    def is_open(self, conflict: Conflict) -> bool:
        return conflict not in self.answers and self.reviewing.is_open(conflict)

    def give(self, answers: Mapping[Conflict, Answer | None]) -> None:
        """None takes an answer back. If one of them cannot be taken, none is."""
        for conflict, answer in answers.items():
            if answer is not None:
                self._check(conflict, answer)
        merged = {**self.answers, **answers}
        kept = {conflict: answer for conflict, answer in merged.items() if answer is not None}
        file = self.reviewing.file_with(kept)
        if self._deciding.record and file.path:
            self._deciding.save(file, file.path)
        self.answers, self.file = kept, file
        for watcher in self.watchers:
            watcher()

    def replace(self, by_id: Mapping[str, Answer]) -> None:
        """Take these answers in place of all that were given."""
        wanted = {conflict: by_id.get(conflict.id) for conflict in self.selection.conflicts}
        self.give({conflict: answer for conflict, answer in wanted.items() if answer != self.answers.get(conflict)})

    def save(self, path: PathLike) -> None:
        self._deciding.save(self.file, path)

    def _check(self, conflict: Conflict, answer: Answer) -> None:
        if "waive" in answer and conflict.clashes:
            raise InputError("a clash cannot be waived")
        if "waive" in answer and not conflict.violations:
            raise InputError("no violation is known here, so there is nothing to waive")
        if "values" in answer:
            asked = len(self.reviewing.questions(conflict))
            if len(answer["values"]) > asked:
                raise InputError(f"conflict {conflict.id} asks for {counted(asked, 'value')}")
            if not any(value.strip() for value in answer["values"]):
                raise InputError("no value was given")
            try:
                self._deciding.read(DecisionsFile().with_entries(self.reviewing.entries(conflict, answer)))
            except InputError as mistake:
                raise InputError(mistake.message) from None  # its line is in no file
