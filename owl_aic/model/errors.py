"""The exceptions that callers may catch."""

from __future__ import annotations

from typing import NamedTuple

from owl_aic.model.spelling import spelled


class Location(NamedTuple):
    """A place in a file. Lines and columns count from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)


NOWHERE = Location()


class Error(Exception):
    """The base of every error that owl_aic raises.

    Attributes:
        message: What went wrong, without the place.
        file: The file at fault, or None. `line` and `column` count from 1, and may be None too.

    Example:
        >>> try:
        ...     owl_aic.parse_rules("rule broken Cat(?x", file="my.aic")
        ... except owl_aic.Error as error:
        ...     print(error.file, error.line)
        my.aic 1
    """

    def __init__(self, message: str, location: Location = NOWHERE) -> None:
        super().__init__(message, location)
        self.message = message
        self.file, self.line, self.column = location

    def __str__(self) -> str:
        place = str(Location(self.file, self.line, self.column))
        return f"{place}: {self.message}" if place else self.message

    @staticmethod
    def of(failure: Exception) -> Error:
        """Turn any failure into one that can be shown in a line, so that a crash never passes for a verdict.

        Args:
            failure: Whatever a call raised.

        Returns:
            The failure itself if it is an `Error`, and otherwise one that describes it.

        Example:
            >>> print(owl_aic.Error.of(MemoryError()))
            the memory ran out
        """
        if isinstance(failure, Error):
            return failure
        if isinstance(failure, MemoryError):
            return UndecidedError("the memory ran out")
        if isinstance(failure, OSError) and failure.strerror:
            return InputError(failure.strerror, Location(failure.filename and str(failure.filename)))
        return Error(f"owl_aic failed with {type(failure).__name__}: {failure} ({spelled('traceback')} shows where)")


class InputError(Error):
    """A file or an argument cannot be used.

    Example:
        >>> owl_aic.check("missing.ttl")
        Traceback (most recent call last):
        owl_aic.model.errors.InputError: missing.ttl: ...
    """


class RuleError(InputError):
    """A rule is malformed, or does not fit the ontology.

    Example:
        >>> owl_aic.check("ontologies/pets.ttl", owl_aic.parse_rules("rule r Kat(?x) ."))
        Traceback (most recent call last):
        owl_aic.model.errors.RuleError: 1:8: the ontology has nothing named `Kat`...
    """


class OperationError(Error):
    """A Python operation raised, or returned something other than a change to facts.

    Example:
        >>> def rehome(ontology, pet):
        ...     return "done"
        >>> rules = owl_aic.parse_rules("rule r Cat(?x) => rehome(?x) .")
        >>> owl_aic.repair("ontologies/pets.ttl", rules, operations=rehome)
        Traceback (most recent call last):
        owl_aic.model.errors.OperationError: rehome(...) returned 'done', where an owl_aic.Change is needed
    """


class WriteError(Error):
    """A change was not written.

    Example:
        >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").best.save("ontologies/pets.aic")
        Traceback (most recent call last):
        owl_aic.model.errors.WriteError: ontologies/pets.aic: this file is a read-only input, so it is not replaced
    """


class InconsistentError(Error):
    """Entailments were asked of an inconsistent ontology, which has none worth giving.

    Example:
        >>> import rdflib
        >>> graph = rdflib.Graph().parse(data="<urn:tom> a <http://www.w3.org/2002/07/owl#Nothing> .")
        >>> len(owl_aic.load(graph).entailed)
        Traceback (most recent call last):
        owl_aic.model.errors.InconsistentError: the ontology is inconsistent, ...
    """


class UndecidedError(Error):
    """A limit or a reasoner's failure left the question open.

    Example:
        >>> owl_aic.load("ontologies/pets.ttl", timeout=1e-9)
        Traceback (most recent call last):
        owl_aic.model.limits.TimeLimitError: the time limit of 1e-09 s was reached (timeout= raises it)
    """
