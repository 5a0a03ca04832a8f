"""Linting each rule of a job."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from owl_aic.loading.job import Job
from owl_aic.loading.parts import OntologyPart
from owl_aic.model.facts import A
from owl_aic.model.limits import progress
from owl_aic.model.rules import Literal
from owl_aic.validity.asking import lint_unasked
from owl_aic.validity.assertable import relations_named
from owl_aic.validity.linting import Linter
from owl_aic.validity.results import Verdict
from owl_aic.validity.system_linting import SystemLinter
from owl_aic.validity.trials import Setting
from owl_aic.validity.variants import operations_over


def lint_rules(
    job: Job,
    show: Callable[[Literal], str],
    assertable: Iterable[str] | None,
    most_facts: int | None,
    individuals: int | None,
) -> list[Verdict]:
    """A verdict on each rule. `show` writes a literal for a warning about it.

    Rules about the RDF graph get none: the search is among A-Boxes, by their meaning.
    """
    if job.rule_set.graph_only:
        return []

    def setting(part: OntologyPart) -> Setting:
        ontology, options = part.ontology, job.options
        operations = partial(operations_over, ontology, job.functions)
        return Setting(ontology.split, ontology.definitions, options.reasoner, options.direct, operations)

    allowed = None if assertable is None else {each for name in assertable for each in relations_named(job, name)}
    linter: Linter | SystemLinter
    if job.bridging:
        system = job.bridging.system
        linter = SystemLinter(
            system,
            {system.owners[context]: setting(part) for context, part in job.parts.items()},
            direct=job.options.direct,
            weak=job.problem.weak,
            assertable=allowed,
            most_facts=most_facts,
            individuals=individuals,
        )
    else:
        linter = Linter(setting(job.parts[A]), show, allowed, most_facts, individuals)
    verdicts = []
    for done, rule in enumerate(job.deciding.unsteered.rules[: len(job.rules)]):  # the rest are foreign keys
        progress(f"searching for {rule.name}", done, len(job.rules))
        if job.rules[rule.name].views is None:
            verdicts.append(lint_unasked(rule, linter.lint))
    return verdicts
