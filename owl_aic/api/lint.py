"""Looking for evidence that a rule is wrong."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from owl_aic.loading.job import Job
from owl_aic.loading.ontology import options_for
from owl_aic.loading.options import CheckOptions, as_tuple
from owl_aic.loading.rule_files import RuleSource
from owl_aic.model.errors import InputError, UndecidedError
from owl_aic.model.limits import time_limit
from owl_aic.presenting.lint_views import verdict_view
from owl_aic.presenting.viewing import Viewer
from owl_aic.reports import lint as views
from owl_aic.reports.text import written
from owl_aic.validity.linting import lint_rules
from owl_aic.validity.request import LintRequest


def lint(
    source: object,
    rules: RuleSource = None,
    *,
    assertable: str | Iterable[str] | None = None,
    max_facts: int | None = None,
    max_individuals: int | None = None,
    **options: Unpack[CheckOptions],
) -> LintReport:
    """Search small A-Boxes over the source's T-Box for violations that a rule's head cannot mend, and for idle actions.

    In a system, the rows of its tables vary too. Shapes are not searched: all of them are read, whatever the data has,
    and the warnings name what is misspelt, unused or impossible to meet.

    Args:
        source: As in `check`. Its own facts play no part.
        rules: As in `check`.
        assertable: The classes and properties that an A-Box may use, as a rule would name them.
        max_facts: Search all A-Boxes of up to so many facts, however long that takes.
        max_individuals: The number of individuals in an A-Box. The default is one more than the rule needs.
        **options: See `Options`.

    Returns:
        What was found, rule by rule.

    Raises:
        InputError: A file or an argument cannot be used, or there are no rules.
        RuleError: A rule is malformed.

    Example:
        >>> hasty = owl_aic.parse_rules("rule no_pets Pet(?x) => del Pet(?x) .")
        >>> print(owl_aic.lint("ontologies/pets.ttl", hasty).counterexamples["no_pets"])
        @prefix ...
        ... a :Cat .
        <BLANKLINE>
    """
    for name, number in (("max_facts", max_facts), ("max_individuals", max_individuals)):
        if number is not None and not (isinstance(number, int) and number > 0):
            raise InputError(f"{name} must be a positive whole number, not {number!r}")
    # An unknown name is one of the things to report, and no reason to stop.
    settings = replace(options_for(source, options, "lint"), allow_unknown=True)
    with time_limit(settings.timeout):
        job = Job(source, rules, settings, purpose="lint")
        if not (job.rules or job.warnings or settings.shapes):
            raise InputError("there are no rules to lint")
        viewer = Viewer(job)
        names = None if assertable is None else as_tuple(assertable)
        show = partial(viewer.names.literal, values={})
        verdicts = lint_rules(LintRequest(job, show, names, max_facts, max_individuals))
        warnings = list(job.warnings)
        try:
            warnings += job.reasoner_warnings()
        except UndecidedError as limit:
            warnings.append(f"what the reasoner leaves out of the T-Box is not known: {limit.message}")
    rule_views = [verdict_view(viewer, verdict) for verdict in verdicts]
    view = views.LintView(job.path, rule_views, warnings, job.of_system, len(job.rules) - len(verdicts))
    return LintReport(view, settings.strict)


class LintReport:
    """What `lint` found. Printing it gives the details.

    Example:
        >>> owl_aic.lint("ontologies/pets.ttl", "ontologies/pets.aic").status
        'no counterexample'
    """

    def __init__(self, view: views.LintView, strict: bool = False) -> None:
        self._view, self._strict = view, strict

    @property
    def status(self) -> str:
        """One of "counterexample", "no counterexample" and "undecided"."""
        return self._view.status

    @property
    def ok(self) -> bool:
        """No counterexample was found within the bounds, which proves nothing; and under `strict`, no warning."""
        return self.status == views.NONE_FOUND and not (self._strict and self.warnings)

    @property
    def counterexamples(self) -> dict[str, str]:
        """By the name of the rule: an A-Box in Turtle, or a system's facts, one on each line."""
        return {rule.name: rule.counterexample.text for rule in self._view.rules if rule.counterexample}

    @property
    def warnings(self) -> list[str]:
        """What looks like a mistake, though it is no counterexample."""
        own = [f"{rule.name}: {warning}" for rule in self._view.rules for warning in rule.all_warnings]
        return [*self._view.warnings, *own]

    def render(self, format: str = "text", *, colour: bool = False) -> str:
        """Write the report as the command line prints it.

        Args:
            format: "text" or "json".
            colour: In text, use a terminal's colours.

        Returns:
            The whole document.

        Raises:
            InputError: There is no such format.

        Example:
            >>> "only_pets" in owl_aic.lint("ontologies/pets.ttl", "ontologies/pets.aic", max_facts=1).render()
            True
        """
        if format not in ("text", "json"):
            raise InputError(f"the format must be text or json, not {format!r}")
        if format == "json":
            return json.dumps(self.to_dict(), indent=2) + "\n"
        return written(views.lint_lines(self._view), colour) + "\n"

    def to_dict(self) -> dict[str, Any]:
        """Give the report as plain values.

        Returns:
            The object of the JSON format.

        Example:
            >>> len(owl_aic.lint("ontologies/pets.ttl", "ontologies/pets.aic", max_facts=1).to_dict()["rules"])
            2
        """
        return views.lint_dict(self._view)

    def __str__(self) -> str:
        return written(views.lint_lines(self._view))

    def __repr__(self) -> str:
        return f"<LintReport: {views.headline(self._view)}>"
