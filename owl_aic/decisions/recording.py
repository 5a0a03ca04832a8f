"""Decisions as the text of their entries."""

from __future__ import annotations

from collections.abc import Iterable

from owl_aic.decisions.file import entry_text
from owl_aic.decisions.notation import Notation
from owl_aic.decisions.questions import RuleQuestion
from owl_aic.model.facts import Change, Fact
from owl_aic.model.results import Violation


class Recorder:
    """With `file`, each entry says that it is about that input alone."""

    def __init__(self, notation: Notation, file: str | None = None) -> None:
        self._notation, self._file = notation, file

    def waiver(self, violation: Violation, reason: str | None = None) -> str:
        bindings = self._bindings(violation)
        return entry_text("waiver", file=self._file, rule=violation.rule.name, bindings=bindings, reason=reason)

    def value(self, question: RuleQuestion, value: str) -> str:
        rule, bindings = question.violation.rule, self._bindings(question.violation)
        which = question.text if len(rule.questions) > 1 else None
        return entry_text("value", file=self._file, rule=rule.name, bindings=bindings, question=which, value=value)

    def choice(self, change: Change) -> str:
        return entry_text("choice", file=self._file, add=self._facts(change.add), remove=self._facts(change.remove))

    def _bindings(self, violation: Violation) -> dict[str, str]:
        return {name: self._notation.written_term(term) for name, term in sorted(violation.bindings.items())}

    def _facts(self, facts: Iterable[Fact]) -> list[str]:
        return sorted(map(self._notation.written_fact, facts))
