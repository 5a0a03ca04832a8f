"""The decisions and the trusted data that a call names, applied to its problem."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Container, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from owl_aic.decisions.file import DecisionsFile
from owl_aic.decisions.notation import Notation
from owl_aic.decisions.reading import read_decisions
from owl_aic.decisions.recording import Recorder
from owl_aic.decisions.trust import Trusted
from owl_aic.loading.ontology import already_loaded
from owl_aic.loading.options import Options, PathLike
from owl_aic.loading.sources import OntologySource
from owl_aic.model.decisions import Decisions
from owl_aic.model.errors import InputError
from owl_aic.model.facts import Fact
from owl_aic.model.limits import progress
from owl_aic.model.results import Violation
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term
from owl_aic.search.spaces import Problem
from owl_aic.search.steering import steered

_BASELINE = "baseline"


@dataclass(frozen=True)
class Deciding:
    """One input under one text of the decisions.

    Attributes:
        file: That text, which is empty if the call names no file.
        record: Whether each new decision is to be saved at once.
        unsteered: The problem as if nothing were decided.
        path: The input's, if it is a file.
        unused: The names of the rules that this run leaves out.
        saved: What is known to be in each file that was read or written. Every `under` shares it.
    """

    file: DecisionsFile
    record: bool
    unsteered: Problem
    notation: Notation
    path: str | None
    unused: Collection[str]
    trusted: Container[Fact]
    saved: dict[str, DecisionsFile] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.file.path:
            self.saved.setdefault(os.path.realpath(self.file.path), self.file)

    @cached_property
    def decisions(self) -> Decisions:
        return self.read(self.file)

    def read(self, file: DecisionsFile) -> Decisions:
        """Raises InputError at the first mistake."""
        return read_decisions(file, self.notation, self.unsteered.rules, self.path, self.unused)

    @cached_property
    def problem(self) -> Problem:
        return steered(self.unsteered, self.decisions, self.trusted)

    def under(self, file: DecisionsFile) -> Deciding:
        return replace(self, file=file)

    def save(self, file: DecisionsFile, path: PathLike) -> None:
        key = os.path.realpath(path)
        file.save(path, replacing=self.saved.get(key, DecisionsFile()))
        self.saved[key] = file

    def waive(self, violations: Iterable[Violation], per_file: bool) -> DecisionsFile:
        """Add waivers to the decisions file. With `per_file`, they are for this input alone."""
        target = self.file.path
        assert target is not None
        recorder = Recorder(self.notation, _relative(self.path, target) if per_file and self.path else None)
        recorded = self.file.with_entries(recorder.waiver(violation, _BASELINE) for violation in violations)
        self.save(recorded, target)
        return recorded


def decisions_file(options: Options, record: bool) -> DecisionsFile:
    """A file that is to be recorded in need not exist."""
    if options.decisions is not None:
        return DecisionsFile.read(options.decisions, missing_ok=record)
    if record:
        raise InputError(f"{spelled('record', True)} needs {spelled('decisions')} to name the file to write")
    return DecisionsFile()


def trusted_facts(options: Options, pick: Callable[[Term], Term], has_ontology: bool) -> Container[Fact]:
    if options.trust is None:
        return frozenset()
    if not has_ontology:
        raise InputError(f"{spelled('trust')} names a version of an ontology, and this system has none")
    progress("reading the trusted data")
    loaded = already_loaded(options.trust)
    source = (
        loaded.source if loaded else OntologySource(options.trust, replace(options, schema=(), ignore_imports=True))
    )
    return Trusted(source.triples, pick)


def _relative(path: str, decisions: str) -> str:
    return os.path.relpath(path, os.path.dirname(os.path.abspath(decisions))).replace(os.sep, "/")
