"""Looking for evidence that a rule is wrong."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from owl_aic.api.inputs.job import Job, OntologyJob
from owl_aic.api.inputs.ontology import Ontology, options_for
from owl_aic.api.inputs.opening import job_for
from owl_aic.api.inputs.operations import Function, find_operations
from owl_aic.api.inputs.rule_files import RuleSource
from owl_aic.api.inputs.system_job import SystemJob
from owl_aic.api.options import CheckOptions, as_tuple
from owl_aic.api.presenting.viewing import Viewer
from owl_aic.api.variants import operations_over
from owl_aic.language import lexicon, vocabulary, write_term
from owl_aic.language.source import Scanner
from owl_aic.model.errors import InputError, RuleError, UndecidedError
from owl_aic.model.facts import A, Relation, as_triple
from owl_aic.model.limits import progress, time_limit
from owl_aic.model.terms import TYPE, Term, Triple, is_iri, is_literal
from owl_aic.reports import lint as views
from owl_aic.reports.text import written
from owl_aic.validity import Counterexample, Linter, Setting, Verdict
from owl_aic.validity.scope import named_by
from owl_aic.validity.system_linting import SystemLinter

_PLAIN_IRI = re.compile(r"[a-z][\w+.-]*://\S+|urn:\S+")


class LintReport:
    """What `lint` found. `status` is "counterexample", "no counterexample" or "undecided"; `str` gives the details."""

    def __init__(self, view: views.LintView) -> None:
        self._view = view

    @property
    def status(self) -> str:
        return self._view.status

    @property
    def ok(self) -> bool:
        """No counterexample was found within the bounds. That is no proof that there is none."""
        return self.status == views.NONE_FOUND

    @property
    def counterexamples(self) -> dict[str, str]:
        """By the name of the rule: an A-Box in Turtle, or a system's facts, one on each line."""
        return {rule.name: rule.counterexample.text for rule in self._view.rules if rule.counterexample}

    @property
    def warnings(self) -> list[str]:
        own = [f"{rule.name}: {warning}" for rule in self._view.rules for warning in rule.all_warnings]
        return [*self._view.warnings, *own]

    def to_dict(self) -> dict[str, Any]:
        return views.lint_dict(self._view)

    def __str__(self) -> str:
        return written(views.lint_lines(self._view))

    def __repr__(self) -> str:
        return f"<LintReport: {views.headline(self._view)}>"


def lint(
    source: object,
    rules: RuleSource,
    *,
    assertable: str | Iterable[str] | None = None,
    max_facts: int | None = None,
    max_individuals: int | None = None,
    **options: Unpack[CheckOptions],
) -> LintReport:
    """Search small A-Boxes over the source's T-Box for violations that a rule's head cannot mend, and for idle actions.

    `assertable` names the classes and properties that an A-Box may use, as a rule would name them. In a system, the
    rows of its tables vary too.
    """
    for name, number in (("max_facts", max_facts), ("max_individuals", max_individuals)):
        if number is not None and not (isinstance(number, int) and number > 0):
            raise InputError(f"{name} must be a positive whole number, not {number!r}")
    settings = options_for(source, options, CheckOptions)
    functions = find_operations(settings.operations)
    # An unknown name is one of the things to report, and no reason to stop.
    settings = replace(settings, allow_unknown=True, operations=tuple(functions.values()))
    with time_limit(settings.timeout):
        job = job_for(source, rules, settings)
        if not job.rules and not job.warnings:
            raise InputError("there are no rules to lint")
        viewer = Viewer(job)
        allowed = None if assertable is None else {r for name in as_tuple(assertable) for r in _assertable(job, name)}
        linter = _linter(viewer, functions, allowed, max_facts, max_individuals)
        verdicts = []
        for done, rule in enumerate(job.problem.rules[: len(job.rules)]):  # the rest are foreign keys
            progress(f"searching for {rule.name}", done, len(job.rules))
            verdicts.append(linter.lint(rule))
        warnings = list(job.warnings)
        try:
            warnings += job.reasoner_warnings()
        except UndecidedError as limit:
            warnings.append(f"what the reasoner leaves out of the T-Box is not known: {limit.message}")
    rule_views = [_view(viewer, verdict) for verdict in verdicts]
    return LintReport(views.LintView(job.source.path, rule_views, warnings, job.of_system))


def _linter(
    viewer: Viewer,
    functions: Mapping[str, Function],
    assertable: set[Relation] | None,
    most_facts: int | None,
    individuals: int | None,
) -> Linter | SystemLinter:
    job, options = viewer.job, viewer.job.options

    def setting(ontology: Ontology) -> Setting:
        operations = partial(operations_over, ontology, functions)
        return Setting(ontology._split, ontology._definitions, options.reasoner, options.direct, operations)

    if isinstance(job, OntologyJob):
        show = partial(viewer.names.literal, values={})
        return Linter(setting(job.ontology), show, assertable, most_facts, individuals)
    assert isinstance(job, SystemJob)
    return SystemLinter(
        job.system,
        {job.system.owners[context]: setting(part.ontology) for context, part in job.parts.items()},
        direct=options.direct,
        weak=job.problem.weak,
        assertable=assertable,
        most_facts=most_facts,
        individuals=individuals,
    )


def _assertable(job: Job, text: str) -> list[Relation]:
    """In a system, `context:predicate`, or else the class or property of each ontology that has it."""
    if isinstance(job, OntologyJob):
        return _relations(job, job.ontology, text)
    assert isinstance(job, SystemJob)
    stored = {f"{r.context}:{r.name}": r for m in job.system.members for r in m.relations if m.updatable(r.name)}
    if relation := stored.get(str(text).replace("'", "")):
        return [relation]
    found: list[Relation] = []
    problem = InputError(
        f"{text} cannot be assertable: the system stores no such facts{vocabulary.suggestion(text, stored)}"
    )
    if str(text).partition(":")[0] not in job.system.owners:
        for context, part in job.parts.items():
            try:
                found += [relation._replace(context=context) for relation in _relations(job, part.ontology, text)]
            except InputError as error:
                problem = error
    if not found:
        raise problem
    return found


def _relations(job: Job, ontology: Ontology, text: str) -> list[Relation]:
    """The class or property of this name; both, if it is punned."""
    findings = vocabulary.Findings(ontology._vocabulary({}), allow_unknown=False)
    prefixes = {prefix: space for rule in job.rules for prefix, space in rule.prefixes.items()}
    named = {relation for rule in job.problem.rules for relation in named_by(rule)}
    scanner = Scanner(f"<{text}>" if _PLAIN_IRI.fullmatch(text) else str(text))
    try:
        name = lexicon.read_name(scanner, "a class or a property")
        if not scanner.at_end:
            raise scanner.expected("the end of the name")
        names = vocabulary.Names(findings, prefixes)
        term = names.term(name)
        kinds = findings.kinds(term)
        arities = [1] * (vocabulary.Kind.CLASS in kinds) + [2] * any(kind in vocabulary.PROPERTIES for kind in kinds)
        if found := [Relation(A, term, arity) for arity in arities] or [r for r in named if r.name == term]:
            return found
        problem = "the ontology and the rules have no such class or property"
        problem += vocabulary.suggestion(name.text, findings.index((vocabulary.Kind.CLASS, *vocabulary.PROPERTIES)))
    except RuleError as error:
        problem = error.message.partition("\n")[0]
    raise InputError(f"{text} cannot be assertable: {problem}")


def _view(viewer: Viewer, verdict: Verdict) -> views.RuleView:
    head = viewer.job.rules[verdict.rule.name].head
    actions = [" & ".join(" ".join(step.atom.span.text.split()) for step in option.steps) for option in head]
    found, bound = verdict.counterexample, verdict.bound
    terms = [*bound.predicates, *bound.constants, *(v for vs in bound.values.values() for v in vs)] if bound else []
    return views.RuleView(
        name=verdict.rule.name,
        has_head=bool(head) and not verdict.rule.warning,
        bound=bound and views.BoundView(*bound, shown={term: _shown(viewer, term) for term in terms}),
        counterexample=found and _counterexample(viewer, found, actions),
        idle=[actions[option] for option in verdict.idle],
        warnings=verdict.warnings,
        notes=verdict.notes,
        error=verdict.cause,
        of_system=viewer.job.of_system,
    )


def _shown(viewer: Viewer, term: Term) -> str:
    if is_iri(term):
        return viewer.names.predicate(term)
    return viewer.names.short(term) if is_literal(term) else term


def _counterexample(viewer: Viewer, found: Counterexample, actions: Sequence[str]) -> views.CounterexampleView:
    names, job = viewer.names, viewer.job
    facts: Sequence[Sequence[Term]]
    if job.of_system:
        facts = [job.terms(fact) for fact in sorted(found.facts)]
        text = "".join(f"{names.fact(fact)}\n" for fact in sorted(found.facts))
    else:
        facts = triples = sorted(map(as_triple, found.facts))
        text = _turtle(triples, names.prefixes)
    return views.CounterexampleView(
        facts=facts,
        text=text,
        bindings={name: job.shown(term) for name, term in found.violation.bindings.items()},
        message=names.axiom(viewer.violation(found.violation).message),
        failures=[(actions[option], names.axiom(reason)) for option, reason in found.failures],
    )


def _turtle(triples: Sequence[Triple], prefixes: Mapping[str, str]) -> str:
    """A fact on each line, and only the prefixes that they use."""
    rows = [["a" if term == TYPE else write_term(term, prefixes, bare=False) for term in triple] for triple in triples]
    words = {word.rpartition("^^")[2] for row in rows for word in row}
    used = sorted(prefix for prefix in prefixes if any(word.startswith(f"{prefix}:") for word in words))
    lines = [f"@prefix {prefix}: <{prefixes[prefix]}>" for prefix in used] + list(map(" ".join, rows))
    return "".join(f"{line} .\n" for line in lines)
