"""What `lint` found, as text and as JSON. A search proves no rule right, and no word here says that it does."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from owl_aic.model.terms import Term
from owl_aic.reports.json_format import VERSION
from owl_aic.reports.text import BOLD, DIM, GREEN, RED, YELLOW, Line, indented, warning_lines
from owl_aic.reports.wording import counted, title

FOUND, NONE_FOUND, UNDECIDED = "counterexample", "no counterexample", "undecided"

_WIDTH = 110
_MOST_PREDICATES = 30


class BoundView(NamedTuple):
    facts: int
    individuals: int
    constants: Sequence[Term]
    predicates: Sequence[Term]
    values: Mapping[Term, Sequence[Term]]
    shown: Mapping[Term, str]


class CounterexampleView(NamedTuple):
    """`text` is Turtle, or for a system, its facts as a rule writes them."""

    facts: Sequence[Sequence[Term]]
    text: str
    bindings: Mapping[str, Term]
    message: str
    failures: Sequence[tuple[str, str]]  # each action, with what it does in place of mending


class VerdictView(NamedTuple):
    name: str
    has_head: bool
    bound: BoundView | None
    counterexample: CounterexampleView | None
    idle: Sequence[str]
    warnings: Sequence[str]
    notes: Sequence[str]
    error: str | None
    of_system: bool = False

    @property
    def status(self) -> str:
        return FOUND if self.counterexample else UNDECIDED if self.error else NONE_FOUND

    @property
    def all_warnings(self) -> list[str]:
        noun = "variant" if self.of_system else "A-Box"
        idle = (f"no {noun} was found in which `{action}` alone mends a violation" for action in self.idle)
        return [*self.warnings, *idle]


class LintView(NamedTuple):
    path: str | None
    rules: Sequence[VerdictView]
    warnings: Sequence[str]
    of_system: bool = False
    unsearched: int = 0  # the rules about the RDF graph, which are only read

    @property
    def status(self) -> str:
        if any(rule.error for rule in self.rules):
            return UNDECIDED
        return FOUND if any(rule.counterexample for rule in self.rules) else NONE_FOUND


def headline(view: LintView) -> str:
    found = sum(rule.counterexample is not None for rule in view.rules)
    parts = [counted(len(view.rules), "rule"), counted(found, FOUND) if found else "no counterexample found"]
    if view.unsearched:
        unsearched = f"{counted(view.unsearched, 'rule')} of shapes read, and not searched for counterexamples"
        parts = [*(parts if view.rules else ()), unsearched]
    if undecided := sum(rule.error is not None for rule in view.rules):
        parts.append(f"{undecided:,} undecided")
    if warnings := len(view.warnings) + sum(len(rule.all_warnings) for rule in view.rules):
        parts.append(counted(warnings, "warning"))
    return ", ".join(parts)


def lint_lines(view: LintView) -> Iterator[Line]:
    yield Line(f"{title(view)}: {headline(view)}", 0, BOLD)
    for rule in view.rules:
        yield Line()
        yield _title(rule)
        yield from indented(_details(rule))
    yield from warning_lines(view.warnings, everything=True)


def _title(rule: VerdictView) -> Line:
    if rule.counterexample:
        return Line(f"{rule.name}: counterexample", 0, RED)
    if rule.error:
        return Line(f"{rule.name}: undecided", 0, YELLOW)
    if not rule.has_head:
        return Line(f"{rule.name}: no actions to test")
    return Line(f"{rule.name}: no counterexample within the bound", 0, GREEN)


def _details(rule: VerdictView) -> Iterator[Line]:
    if found := rule.counterexample:
        yield from (Line(line, 1) for line in found.text.splitlines() or ["# no facts at all"] if line)
        yield Line(f"violation: {found.message}")
        yield from (Line(f"`{action}` {reason}") for action, reason in found.failures)
        if len(found.failures) > 1:
            yield Line("no set of these actions mends it either")
    elif rule.bound:
        yield from _wrapped(_searched(rule.bound, rule.of_system), DIM)
    if rule.error:
        yield from _wrapped(f"undecided: {rule.error}", YELLOW)
    for warning in rule.all_warnings:
        yield from _wrapped(f"warning: {warning}", YELLOW)
    for note in () if found else rule.notes:
        yield from _wrapped(f"note: {note}", DIM)


def _searched(bound: BoundView, of_system: bool) -> str:
    def listed(terms: Sequence[Term]) -> str:
        names = ", ".join(bound.shown[term] for term in terms[:_MOST_PREDICATES])
        return f"{names}, and {len(terms) - _MOST_PREDICATES:,} more" if len(terms) > _MOST_PREDICATES else names

    text = f"bound: up to {counted(bound.facts, 'fact')}"
    if not of_system:
        text += f" about {counted(bound.individuals, 'individual')}"
        text += f" besides {listed(bound.constants)}" if bound.constants else ""
    text += f", over {listed(bound.predicates) or 'no predicate'}"
    groups = [bound.constants if of_system else (), *bound.values.values()]
    values = list(dict.fromkeys(value for values in groups for value in values))
    return text + (f", with the values {listed(values)}" if values else "")


def _wrapped(text: str, style: str) -> Iterator[Line]:
    for line in textwrap.wrap(text, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False):
        yield Line(line, 0, style)


def lint_dict(view: LintView) -> dict[str, Any]:
    rules = list(map(_rule_dict, view.rules))
    found = {"version": VERSION, "path": view.path, "status": view.status, "rules": rules, "warnings": [*view.warnings]}
    return {**found, "unsearched": view.unsearched} if view.unsearched else found


def _rule_dict(rule: VerdictView) -> dict[str, Any]:
    bound, found = rule.bound, rule.counterexample
    return {
        "rule": rule.name,
        "status": rule.status,
        "bound": bound
        and {
            "facts": bound.facts,
            "individuals": bound.individuals,
            "constants": list(bound.constants),
            "predicates": list(bound.predicates),
            "values": {name: list(values) for name, values in bound.values.items()},
        },
        "counterexample": found
        and {
            "facts": list(map(list, found.facts)),
            "turtle": None if rule.of_system else found.text,
            "bindings": dict(found.bindings),
            "actions": [{"action": action, "outcome": reason} for action, reason in found.failures],
        },
        "idle_actions": list(rule.idle),
        "warnings": list(rule.warnings),
        "notes": list(rule.notes),
        "error": rule.error,
    }
