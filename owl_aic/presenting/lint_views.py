"""Views of what lint found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from owl_aic.contexts.values import shown
from owl_aic.language import write_term
from owl_aic.model.facts import as_triple
from owl_aic.model.terms import TYPE, Term, Triple, is_iri, is_literal
from owl_aic.presenting.viewing import Viewer
from owl_aic.reports import lint as views
from owl_aic.validity.results import Counterexample, RuleVerdict


def verdict_view(viewer: Viewer, verdict: RuleVerdict) -> views.VerdictView:
    head = viewer.job.rules[verdict.rule.name].head
    actions = [" & ".join(" ".join(step.atom.span.text.split()) for step in option.steps) for option in head]
    found, bound = verdict.counterexample, verdict.bound
    terms = [*bound.predicates, *bound.constants, *(v for vs in bound.values.values() for v in vs)] if bound else []
    return views.VerdictView(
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
        bindings={name: shown(term) for name, term in found.violation.bindings.items()},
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
