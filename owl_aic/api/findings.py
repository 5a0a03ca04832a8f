"""Violations and clashes, as a caller gets them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

from owl_aic.model import results
from owl_aic.model.errors import Error
from owl_aic.model.terms import Term
from owl_aic.presenting.viewing import BRIEF, EXPLAINED, PLAIN, Viewer
from owl_aic.reports import json_format, text
from owl_aic.reports.views import ClashView, ViolationView

if TYPE_CHECKING:
    from rdflib.term import Node


class Text(str):
    """A string that a notebook or the interpreter shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def as_nodes(terms: Iterable[Term]) -> tuple[Node, ...]:
    from owl_aic.documents.rdflib_terms import to_rdflib

    # A fact of another context starts with `context:predicate`, which is no RDF term and stays a string.
    return tuple(cast("Node", term) if term[0].isalpha() else to_rdflib(term) for term in terms)


def no_explanation() -> Error:
    return Error(
        "a report from check_many, or one that was pickled, has no ontology to explain it from: "
        "call owl_aic.check(report.path, rules) with the same options, and explain that"
    )


def _explanation(view: ViolationView | ClashView) -> Text:
    if not view.evidence:
        raise no_explanation()
    return Text(text.written(text.problem_lines(view)))


class Violation:
    """A rule, with values for its variables, whose body holds.

    Example:
        >>> violation = owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic").violations[0]
        >>> print(violation)
        only_pets: :rex lives with :bob, but is not known to be a pet
        >>> violation.bindings["x"]
        rdflib.term.URIRef('http://example.org/pets#rex')
    """

    def __init__(self, viewer: Viewer, violation: results.Violation) -> None:
        self._viewer, self._violation = viewer, violation

    @cached_property
    def _plain(self) -> ViolationView:
        return self._viewer.violation(self._violation)

    @cached_property
    def _placed(self) -> ViolationView:
        return self._viewer.show(lambda: self._viewer.violation(self._violation, BRIEF), BRIEF)

    @property
    def file(self) -> str | None:
        """The file that states the first fact behind it, if a file does."""
        return self._placed.place.file

    @property
    def line(self) -> int | None:
        """The line of that fact. After `check_many`, only the examples have one, unless it was given `everything`."""
        return self._placed.place.line

    @property
    def rule(self) -> str:
        """The name of the rule."""
        return self._plain.rule

    @property
    def severity(self) -> str:
        """Either "error", or "warning" for a rule that fails no check."""
        return self._plain.severity

    @property
    def message(self) -> str:
        """The rule's message, with each value in full."""
        return self._plain.message

    @property
    def bindings(self) -> dict[str, Node]:
        """The values as rdflib terms, by the name of each variable without its `?`."""
        return dict(zip(self._plain.bindings, as_nodes(self._plain.bindings.values()), strict=True))

    def explain(self) -> str:
        """Say why the violation holds.

        Returns:
            For each literal of the rule: the facts and axioms behind it, or what was not found.

        Raises:
            Error: It has been parted from its ontology, by `check_many` or by pickling.

        Example:
            >>> owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic").violations[0].explain()
            only_pets: :rex lives with :bob, but is not known to be a pet
              asserted: :livesWith(:rex, :bob)  (ontologies/pets.ttl:10)
              not entailed: :Pet(:rex)
        """
        return _explanation(self._viewer.show(lambda: self._viewer.violation(self._violation, EXPLAINED), EXPLAINED))

    def to_dict(self) -> dict[str, Any]:
        """Give the violation as plain values.

        Returns:
            One entry of `violations` in the JSON format.

        Example:
            >>> owl_aic.check("ontologies/pets.ttl", "ontologies/pets.aic").violations[0].to_dict()["bindings"]["x"]
            '<http://example.org/pets#rex>'
        """
        return json_format.violation_dict(self._plain)

    def __reduce__(self) -> tuple[Any, ...]:
        return DetachedViolation, (self._placed,)

    def __str__(self) -> str:
        return text.written([next(text.problem_lines(self._plain))])

    def __repr__(self) -> str:
        return f"<Violation {self}>"


class DetachedViolation(Violation):
    """One that has left the process that has its ontology."""

    def __init__(self, view: ViolationView) -> None:
        self._plain = self._placed = view

    def explain(self) -> str:
        return _explanation(self._plain)


class Clash(frozenset[tuple["Node", ...]]):
    """A minimal set of the input's facts that is inconsistent with the T-Box, as rdflib triples.

    Example:
        >>> import rdflib
        >>> graph = rdflib.Graph().parse(data="<urn:tom> a <http://www.w3.org/2002/07/owl#Nothing> .")
        >>> [len(clash) for clash in owl_aic.check(graph).clashes]
        [1]
    """

    _explained: Callable[[], ClashView]

    def __new__(cls, view: ClashView, explained: Callable[[], ClashView] | None = None) -> Self:
        clash = super().__new__(cls, (as_nodes(fact.terms) for fact in view.facts))
        clash._explained = explained or (lambda: view)
        return clash

    def explain(self) -> str:
        """Say why the facts clash.

        Returns:
            The facts, and a minimal set of axioms that they contradict.

        Raises:
            Error: It has been parted from its ontology by `check_many`.

        Example:
            >>> import rdflib
            >>> graph = rdflib.Graph().parse(data="<urn:tom> a <http://www.w3.org/2002/07/owl#Nothing> .")
            >>> "inconsistent together" in owl_aic.check(graph).clashes[0].explain()
            True
        """
        return _explanation(self._explained())

    def __reduce__(self) -> tuple[Any, ...]:
        return frozenset, (list(self),)


def clash_of(viewer: Viewer, clash: results.Clash) -> Clash:
    return Clash(viewer.clash(clash, PLAIN), lambda: viewer.show(lambda: viewer.clash(clash, EXPLAINED), EXPLAINED))
