"""The exceptions that callers may catch."""

from __future__ import annotations

from typing import NamedTuple


class Location(NamedTuple):
    """A place in a file. Lines and columns count from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


NOWHERE = Location()


class Error(Exception):
    """The base of every error that owl_aic raises."""

    def __init__(self, message: str, location: Location = NOWHERE) -> None:
        super().__init__(message, location)
        self.message = message
        self.file, self.line, self.column = location

    def __str__(self) -> str:
        place = str(Location(self.file, self.line, self.column))
        return f"{place}: {self.message}" if place else self.message


class InputError(Error):
    """A file or an argument cannot be used."""


class RuleError(InputError):
    """A rule is malformed, or does not fit the ontology."""


class OperationError(Error):
    """A Python operation raised, or returned something other than a change to facts."""


class WriteError(Error):
    """A change was not written."""


class InconsistentError(Error):
    """Entailments were asked of an inconsistent ontology, which has none worth giving."""


class UndecidedError(Error):
    """A limit or a reasoner's failure left the question open."""
