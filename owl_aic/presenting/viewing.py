"""Views of facts, violations and clashes: what the reports show of them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import TypeVar, cast

from owl_aic.documents import dropped_annotations
from owl_aic.language import PLACEHOLDER
from owl_aic.loading.job import Job
from owl_aic.loading.parts import Justification
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import A, Fact, T
from owl_aic.model.graph import GRAPH
from owl_aic.model.limits import time_limit
from owl_aic.model.results import Clash, Findings, Violation
from owl_aic.model.rules import Atom, Count, Filter, Literal, Not, Rule
from owl_aic.model.terms import Term, is_literal
from owl_aic.presenting.naming import JobNames
from owl_aic.presenting.places import Places
from owl_aic.presenting.tracing import Tracer, Values, ground
from owl_aic.reports import wording
from owl_aic.reports.views import (
    EXAMPLES,
    UNPLACED,
    Annotation,
    ClashView,
    Detail,
    Evidence,
    FactView,
    Place,
    PlanView,
    ReportView,
    RuleView,
    ViolationView,
)
from owl_aic.search.steering import without_waivers

PLAIN = Detail()
BRIEF = Detail(EXAMPLES, lines=True)
EXPLAINED = BRIEF._replace(explain=True)

_View = TypeVar("_View")

_SECONDS_FOR_EXAMPLES = 15
_MOST_FACTS = 8
_MOST_COUNTED = 10


class Viewer:
    """One for each result, so that names, lines and justifications are worked out once."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.places = Places(job)
        self.tracer = Tracer(job)
        self._facts: dict[Fact, FactView] = {}

    @cached_property
    def names(self) -> JobNames:
        return JobNames(self.job)

    def show(self, make: Callable[[], _View], detail: Detail = PLAIN) -> _View:
        """Make a view, and find its lines. That may take the reasoner, so it has a time limit of its own."""
        asked_for = detail.explain or detail.most is None
        with time_limit(self.job.options.timeout), time_limit(math.inf if asked_for else _SECONDS_FOR_EXAMPLES):
            view = make()
        self.places.fill_in()
        if isinstance(view, ReportView | PlanView) and self.job.ontology:
            return cast(_View, view._replace(relative_iris=self.job.ontology.source.relative_iris))
        return view

    def facts(self, facts: Iterable[Fact], lines: bool = False) -> list[FactView]:
        return [self._fact(fact)._replace(place=self.places.of(fact)) if lines else self._fact(fact) for fact in facts]

    def sorted_facts(self, facts: Iterable[Fact], lines: bool = False) -> list[FactView]:
        return sorted(self.facts(facts, lines), key=lambda fact: fact.terms)

    def violation(self, violation: Violation, detail: Detail = PLAIN) -> ViolationView:
        rule, bindings = violation.rule, self.job.bindings(violation)
        names = {term: self.names.labelled(term) for term in bindings.values()}
        message, text = (_message(rule, bindings, show) for show in (str, names.__getitem__))
        view = ViolationView(rule.name, "warning" if rule.warning else "error", message, text, bindings, names=names)
        view = view._replace(origin=rule.origin) if rule.origin else view
        if (detail.lines or rule.origin) and detail.involved:
            with suppress(UndecidedError):
                view = view._replace(facts=self.facts(self.tracer.involved(violation, _MOST_FACTS), lines=True))
            # The rule of a shape starts with what makes the node a target, and ends with what is wrong.
            nearest = view.facts[::-1] if rule.origin else view.facts
            view = view._replace(place=nearest[0].place if nearest else self._mention(violation))
        if detail.explain:
            view = view._replace(evidence=self._explained(self._violation_evidence(violation)))
        return view

    def clash(self, clash: Clash, detail: Detail = PLAIN) -> ClashView:
        view = ClashView(self.sorted_facts(clash, detail.lines), of_system=self.job.of_system)
        if detail.explain or (detail.lines and not clash):
            view = view._replace(evidence=self._explained(self._clash_evidence(clash)))
        return view

    def problem_text(self, problem: Violation | Clash) -> str:
        return wording.problem(self.violation(problem) if isinstance(problem, Violation) else self.clash(problem))

    def rules(self, findings: Findings, detail: Detail, rest: bool) -> Iterator[RuleView]:
        """With `rest`, the violations past the examples are listed too, though with no detail."""
        by_rule: dict[str, list[Violation]] = defaultdict(list)
        for violation in findings.violations:
            by_rule[violation.rule.name].append(violation)
        skipped, unmatched = set(findings.skipped), set(findings.unmatched)
        of_graph = {rule.name for rule in self.job.rules if rule.views is not None}
        for rule in self.job.problem.rules:
            if found := by_rule[rule.name]:
                outcome = "warning" if rule.warning else "violated"
            else:
                outcome = "skipped" if rule in skipped else "unmatched" if rule in unmatched else "passed"
            views = [self.violation(violation, detail) for violation in found[: detail.most]]
            views += map(self.violation, found[len(views) :] if rest else ())
            yield RuleView(rule.name, outcome, rule.location, len(found), views, rule.name in of_graph)

    def faulty_axioms(self, clashes: Collection[Clash]) -> list[str]:
        """A warning that names them, if the T-Box is inconsistent with no fact at all."""
        if frozenset() not in clashes or self.job.ontology is None:
            return []
        [evidence] = self._explained(self._clash_evidence(frozenset()))
        if self.job.of_system and (evidence.facts or not evidence.axioms):
            return []  # a system can lack an equilibrium for other reasons
        return [f"the T-Box is inconsistent by itself, through {'; '.join(evidence.axioms) or evidence.claim}"]

    def annotations(self, removed: Collection[Fact]) -> list[Annotation]:
        """Those that go when these facts are removed."""
        if self.job.ontology is None:
            return []
        facts = {self.job.triple(fact): fact for fact in removed if fact[0].context == A}
        found = dropped_annotations(self.job.ontology.source.triples, facts)
        return [
            Annotation(self._fact(facts[triple]), pair, " ".join(map(self.names.short, pair)))
            for triple in sorted(found)
            for pair in found[triple]
        ]

    def evidence(self, claim: str, justification: Justification) -> Evidence:
        facts, axioms = justification
        return Evidence(claim, self.sorted_facts(facts, lines=True), sorted(map(self.names.axiom, axioms)))

    def _fact(self, fact: Fact) -> FactView:
        if (view := self._facts.get(fact)) is None:
            view = self._facts[fact] = FactView(self.job.terms(fact), self.names.fact(fact))
        return view

    def _mention(self, violation: Violation) -> Place:
        """Where no fact is known to be involved, a fact about one of the individuals will do."""
        facts = next(filter(None, map(self.tracer.about, violation.values)), None)
        return self.places.of(min(facts, key=lambda fact: (fact[0].arity, fact))) if facts else UNPLACED

    def _explained(self, evidence: Iterator[Evidence]) -> list[Evidence]:
        found: list[Evidence] = []
        try:
            for each in evidence:
                if each not in found:
                    found.append(each)
        except UndecidedError as limit:
            found.append(Evidence(f"the explanation was cut short: {limit.message}"))
        return found

    def _clash_evidence(self, clash: Clash) -> Iterator[Evidence]:
        if found := self.tracer.justify_clash(clash):
            yield self.evidence("these are inconsistent together:", found)
        else:
            why = "with these:" if clash else "as it stands: its programs and bridges accept no belief sets together"
            yield self.evidence(f"the system has no equilibrium {why}", Justification(list(clash), []))

    def _violation_evidence(self, violation: Violation) -> Iterator[Evidence]:
        values = self.tracer.values(violation)
        for literal in without_waivers(violation.rule):
            yield from self._literal_evidence(violation, literal, values)

    def _literal_evidence(self, violation: Violation, literal: Literal, values: Values) -> Iterator[Evidence]:
        text = self.names.literal(literal, values)
        if isinstance(literal, Atom):
            yield self._atom_evidence(text, ground(literal, values))
        elif isinstance(literal, Not):
            contexts = {part.relation.context if isinstance(part, Atom) else None for part in literal.body}
            how = "not entailed" if contexts == {T} else "not asserted" if contexts == {A} else "not found"
            how = "not true" if all(isinstance(part, Filter) for part in literal.body) else how
            yield Evidence(f"{how}: {self.names.body(literal.body, values)}")
        elif isinstance(literal, Count):
            solutions = {
                each[literal.variable]: each for each in self.tracer.solutions(violation.rule, literal.body, values)
            }
            names = [self.names.labelled(term) for term in islice(solutions, _MOST_COUNTED)]
            if len(solutions) > _MOST_COUNTED:
                names.append("...")
            found = wording.counted(len(solutions), "value" if any(map(is_literal, solutions)) else "name")
            yield Evidence(f"{text} finds {found}" + (f": {', '.join(names)}" if names else ""))
            for inner in islice(solutions.values(), _MOST_COUNTED):
                for part in literal.body:
                    yield from self._literal_evidence(violation, part, inner)
        elif isinstance(literal, Filter):
            yield Evidence(f"true: {text}")
        else:
            row = ", ".join(
                f"{name} = {self.names.short(values[name])}" for name in literal.variables if name in values
            )
            yield Evidence(f"{text} has the solution {row or '{}'}")

    def _atom_evidence(self, text: str, atom: Fact) -> Evidence:
        if fact := self.tracer.stated(atom):
            return self.evidence(f"asserted: {text}", Justification([fact], []))
        if atom[0].context == T and (found := self.tracer.justify(atom)):
            return self.evidence(f"entailed: {text}" + ("" if any(found) else ", as it always is"), found)
        how = "in the graph" if atom[0].context == GRAPH else "believed"
        return self.evidence(f"{how}: {text}", Justification(self.tracer.sources(atom), []))


def _message(rule: Rule, bindings: Mapping[str, Term], show: Callable[[Term], str]) -> str:
    if rule.message is None:
        return ", ".join(f"{name} = {show(term)}" for name, term in bindings.items()) or f"{rule.name} is violated"
    return filled_in(rule.message, bindings, show)


def filled_in(text: str, bindings: Mapping[str, Term], show: Callable[[Term], str]) -> str:
    """A message or a question, with values in place of its placeholders."""
    return PLACEHOLDER.sub(lambda match: show(bindings[match[1]]) if match[1] in bindings else match[0], text)
