"""What rules ask of a person, and how a typed answer is understood."""

from __future__ import annotations

import re
from collections.abc import Container
from enum import StrEnum
from typing import NamedTuple

from owl_aic.language.vocabulary import Kind, Resolution
from owl_aic.model.results import Violation
from owl_aic.model.rules import Rule, Update, ask
from owl_aic.model.terms import ABSOLUTE_IRI, is_iri, literal

_TURTLE = re.compile(r'<[^<>\s]*>|".*"(?:@[\w-]+|\^\^\S+)?')
_PLAIN_VALUE = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?|true|false")  # not 007 or +45, which are codes


class RuleQuestion(NamedTuple):
    """`text` is as the rule has it, with placeholders."""

    violation: Violation
    text: str


class AnswerKind(StrEnum):
    LITERAL = "literal"
    INDIVIDUAL = "individual"
    EITHER = "either"


def wanted_for(rule: Rule, question: str, findings: Resolution) -> AnswerKind:
    """What the place of the `ask` in its facts allows."""
    for step in (step for option in rule.head for step in option.steps):
        if isinstance(step, Update) and is_iri(step.atom.relation.name) and ask(question) in step.atom.args:
            kinds = findings.kinds(step.atom.relation.name)
            if step.atom.args[0] == ask(question) or Kind.OBJECT_PROPERTY in kinds:
                return AnswerKind.INDIVIDUAL
            if Kind.DATA_PROPERTY in kinds:
                return AnswerKind.LITERAL
    return AnswerKind.EITHER


def as_turtle(typed: str, wanted: AnswerKind, prefixes: Container[str]) -> str:
    """At a prompt, text needs no quotes and an IRI no brackets. The page's script reads answers in the same way."""
    typed = typed.strip()
    if _TURTLE.fullmatch(typed) or _PLAIN_VALUE.fullmatch(typed):
        return typed
    prefix, colon, _ = typed.partition(":")
    if wanted is not AnswerKind.LITERAL and colon and prefix in prefixes and " " not in typed:
        return typed
    if wanted is not AnswerKind.LITERAL and ABSOLUTE_IRI.fullmatch(typed):
        return f"<{typed}>"
    return literal(typed)
