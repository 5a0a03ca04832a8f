"""Facts, actions and rule bodies as people read them: with the input's prefixes and labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from owl_aic.contexts.values import shown as as_shown
from owl_aic.language.lexicon import WORD, Name, NameForm
from owl_aic.loading.job import Job
from owl_aic.model.facts import A, Change, Fact, Relation, T, as_fact, as_triple
from owl_aic.model.graph import GRAPH, SPELT, TRIPLES, class_of
from owl_aic.model.rules import Atom, Bind, Body, Call, Count, Filter, Literal, Not, Step
from owl_aic.model.terms import TYPE, Term, is_iri, is_literal, is_variable, local_name
from owl_aic.reports.term_names import TermNames, clipped

_TERM = re.compile(r'"(?:[^"\\]|\\.)*"(?:\^\^<[^>\s]*>|@[\w-]+)?|<[^<>\s"]+>')
_VARIABLE = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s"]+>|\?\w+')
_CODE = re.compile(r"[0-9]{3}")


class JobNames(TermNames):
    def __init__(self, job: Job) -> None:
        of_rules = {name: space for rule in job.rules for name, space in rule.prefixes.items()}
        super().__init__(job.prefixes, of_rules, lambda: job.ontology.labels if job.ontology else {})
        self._job = job
        self._expressions = {each.name: f"({each.text})" for each in (job.ontology.definitions if job.ontology else ())}
        self._actions: dict[tuple[tuple[Step, ...], bool], str] = {}

    def short(self, term: Term) -> str:
        text = super().short(term)
        if text.startswith("<file:") and self._job.ontology:
            return self._job.ontology.source.relative_iris.in_text(text)
        return text

    def predicate(self, term: Term) -> str:
        """A class or property that is named by a code, as in OBO, goes by its label, as a rule may write it."""
        if term in self._expressions:
            return self._expressions[term]
        if is_literal(term):  # a value in an axiom or a filter
            return self.short(term)
        if not is_iri(term):  # a table can have any name
            return term if WORD.fullmatch(term) else str(Name(NameForm.LABEL, term))
        if _CODE.search(local_name(term)) and (label := self.label(term)):
            return f"'{label}'"
        return self.short(term)

    def axiom(self, text: str) -> str:
        return _TERM.sub(lambda found: self.predicate(found[0]), text)

    def fact(self, fact: Fact, full: bool = False) -> str:
        relation, row = fact
        if relation == SPELT:
            relation, row = Relation(A, row[1], 2), row[::2]
        elif relation.context == A and relation.arity == 2 and is_literal(row[1]):
            row = row[0], self._job.terms(fact)[2]
        context = "" if relation.context == A else relation.context + ":"
        if full:
            name = relation.name if is_iri(relation.name) else self.predicate(relation.name)
            return f"{context}{name}({', '.join(map(as_shown, row))})"
        return f"{context}{self.predicate(relation.name)}({', '.join(map(self.short, row))})"

    def change(self, change: Change) -> str:
        removals = [f"del {self.fact(fact)}" for fact in sorted(change.remove)]
        return " & ".join([*removals, *(f"add {self.fact(fact)}" for fact in sorted(change.add))])

    def action(self, steps: tuple[Step, ...], full: bool = False) -> str:
        if (text := self._actions.get((steps, full))) is None:  # one action can be in a thousand repairs
            text = self._actions[steps, full] = " & ".join(self.step(step, full) for step in steps)
        return text

    def literal(self, literal: Literal, values: Mapping[str, Term]) -> str:
        """A literal of a rule, with values in place of the variables that have one. T is the default context."""

        def shown(arg: str) -> str:
            return arg if is_variable(arg) and arg not in values else self.short(values.get(arg, arg))

        if isinstance(literal, Atom) and literal.relation.context == GRAPH:
            name = class_of(literal.relation) or literal.relation.name
            return f"{self.axiom(name)}({', '.join(map(shown, literal.args))})"
        if isinstance(literal, Atom):
            context = "" if literal.relation.context in (A, T) else literal.relation.context + ":"
            return f"{context}{self.predicate(literal.relation.name)}({', '.join(map(shown, literal.args))})"
        if isinstance(literal, Not):
            return f"not {{ {self.body(literal.body, values)} }}"
        if isinstance(literal, Count):
            inner = self.body(literal.body, values)
            return f"count {literal.variable} {{ {inner} }} {literal.comparison} {literal.bound}"
        text = self.axiom(" ".join(literal.text.split()))
        if isinstance(literal, Bind):
            return f"bind({_with_values(text, shown)})"
        return f"filter({_with_values(text, shown)})" if isinstance(literal, Filter) else f"sparql {clipped(text)}"

    def body(self, body: Body, values: Mapping[str, Term]) -> str:
        return ", ".join(self.literal(literal, values) for literal in body)

    def step(self, step: Step, full: bool = False) -> str:
        if isinstance(step, Call):
            context = "" if step.context == A else step.context + ":"
            return f"{context}{step.operation}({', '.join(step.args if full else map(self.short, step.args))})"
        relation, args = step.atom
        is_any_triple = (
            relation.name in (TYPE, TRIPLES.name) and relation.context == A and not any(map(is_variable, args))
        )
        fact = as_fact(as_triple(step.atom)) if is_any_triple else step.atom
        return f"{'add' if step.adds else 'del'} {self.fact(fact, full)}"


def _with_values(text: str, shown: Callable[[str], str]) -> str:
    return _VARIABLE.sub(lambda found: shown(found[0]) if is_variable(found[0]) else found[0], text)
