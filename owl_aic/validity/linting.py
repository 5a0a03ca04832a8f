"""Linting each rule of a job. The search is the same for an ontology and a system; only their variants differ."""

from __future__ import annotations

from functools import partial

from owl_aic.model.errors import UndecidedError
from owl_aic.model.limits import progress
from owl_aic.model.rules import Rule
from owl_aic.validity import advice
from owl_aic.validity.asking import lint_unasked
from owl_aic.validity.ontology_search import search_ontology
from owl_aic.validity.request import LintRequest
from owl_aic.validity.results import RuleVerdict
from owl_aic.validity.system_search import search_system


def lint_rules(request: LintRequest) -> list[RuleVerdict]:
    """A verdict on each rule. Rules about the RDF graph get none: the search is among A-Boxes, by their meaning."""
    job, verdicts = request.job, []
    for done, rule in enumerate(job.deciding.unsteered.rules[: len(job.rules)]):  # the rest are foreign keys
        progress(f"searching for {rule.name}", done, len(job.rules))
        if job.rules[rule.name].views is None:
            verdicts.append(lint_unasked(rule, partial(_lint, request)))
    return verdicts


def _lint(request: LintRequest, rule: Rule) -> RuleVerdict:
    verdict = RuleVerdict(rule)
    search = search_system if request.job.of_system else search_ontology
    try:
        search(request, verdict)
    except UndecidedError as limit:
        verdict.cause = limit.message
    definitions = dict.fromkeys(each for setting in request.settings.values() for each in setting.definitions)
    verdict.warnings[:0] = advice.open_world(rule, definitions)
    return verdict
