"""From the blocks of a decisions file to decisions about one input. Every mistake is an error with its line."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from owl_aic.decisions.file import Block, DecisionsFile
from owl_aic.decisions.notation import Notation
from owl_aic.decisions.questions import AnswerKind, wanted_for
from owl_aic.language.vocabulary import suggestion
from owl_aic.model.decisions import Decision, Decisions, Keep, RepairChoice, Value, Waiver
from owl_aic.model.errors import InputError, RuleError
from owl_aic.model.facts import Change, Fact
from owl_aic.model.rules import Rule
from owl_aic.model.terms import Term, is_blank, is_literal
from owl_aic.model.values import value_of

_KEYS = {
    "waiver": ("rule", "bindings"),
    "keep": ("fact",),
    "value": ("rule", "bindings", "question", "value"),
    "choice": ("add", "remove"),
}
_OF_EVERY_KIND = ("reason", "file")


def read_decisions(
    file: DecisionsFile, notation: Notation, rules: Sequence[Rule], path: str | None, unused: Collection[str] = ()
) -> Decisions:
    """The decisions about the input at `path`. `unused` names the rules that exist, but that this run leaves out."""
    by_name = {rule.name: rule for rule in rules}
    entries = []
    for block in file.blocks:
        reader = _Reader(block, notation, by_name)
        if reader.is_about(path) and reader.optional("rule") not in unused:
            entries.append(reader.decision())
    return Decisions.of(entries)


class _Reader:
    def __init__(self, block: Block, notation: Notation, rules: Mapping[str, Rule]) -> None:
        self._block, self._notation, self._rules = block, notation, rules
        if block.kind not in _KEYS:
            kinds = ", ".join(f"[[{kind}]]" for kind in _KEYS)
            raise InputError(f"there is no [[{block.kind}]]: the entries are {kinds}", block.location)
        keys = (*_KEYS[block.kind], *_OF_EVERY_KIND)
        for key in block.fields:
            if key not in keys:
                raise self._error(key, f"a [[{block.kind}]] has no `{key}`: its keys are {', '.join(keys)}")

    def is_about(self, path: str | None) -> bool:
        """An entry that names a file, relative to the decisions, is about that one alone."""
        file = self.optional("file")
        if file is None:
            return True
        if "\0" in file:
            raise self._error("file", "this is not the name of a file")
        named = os.path.join(os.path.dirname(self._block.location.file or ""), file)
        return path is not None and os.path.realpath(named) == os.path.realpath(path)

    def decision(self) -> Decision:
        common: dict[str, Any] = {"reason": self.optional("reason"), "location": self._block.location}
        if self._block.kind == "keep":
            with self._at("fact"):
                return Keep(self._notation.fact(self._required("fact"), known=True), **common)
        if self._block.kind == "choice":
            change = Change(self._facts("add"), self._facts("remove"))
            if not any(change):
                raise self._error("add", "a [[choice]] needs the facts to `add`, those to `remove`, or both")
            return RepairChoice(change, **common)
        rule = self._rule()
        if self._block.kind == "waiver":
            return Waiver(rule.name, self._bindings(rule), **common)
        question = self._question(rule)
        return Value(rule.name, self._bindings(rule), self._value(rule, question), question, **common)

    def optional(self, key: str) -> str | None:
        value = self._block.fields.get(key)
        if value is None or isinstance(value, str):
            return value
        raise self._error(key, f"`{key}` must be a string")

    def _required(self, key: str) -> str:
        value = self.optional(key)
        if value is None:
            raise self._error(key, f"this [[{self._block.kind}]] lacks its `{key}`")
        return value

    def _rule(self) -> Rule:
        name = self._required("rule")
        if name in self._rules:
            return self._rules[name]
        if name == "clash":
            raise self._error(
                "rule", "a clash cannot be waived, since nothing can be checked in an inconsistent ontology"
            )
        raise self._error("rule", f"there is no rule `{name}`{suggestion(name, self._rules)}")

    def _bindings(self, rule: Rule) -> dict[str, Term]:
        written = self._block.fields.get("bindings", {})
        if not isinstance(written, dict):
            raise self._error("bindings", '`bindings` must be a table such as { x = ":emil" }')
        bindings = {}
        for key, text in written.items():
            name = key.removeprefix("?")
            if f"?{name}" not in rule.variables:
                variables = ", ".join(variable[1:] for variable in rule.variables) or "none"
                raise self._error("bindings", f"{rule.name} has no variable `{name}`: it has {variables}")
            bindings[name] = self._notation.findings.vocabulary.pick(self._term("bindings", text, known=True))
        return bindings

    def _question(self, rule: Rule) -> str:
        question, asked = self.optional("question"), rule.questions
        if not asked:
            raise self._error("rule", f"{rule.name} asks for no value")
        if question is None and len(asked) == 1:
            return asked[0]
        if question is None or question not in asked:
            raise self._error("question", f"`question` must be one of {rule.name}'s: {', '.join(map(repr, asked))}")
        return question

    def _value(self, rule: Rule, question: str) -> Term:
        if "value" not in self._block.fields:
            raise self._error("value", "this [[value]] lacks its `value`")
        value = self._term("value", self._block.fields["value"], known=False)
        wanted = wanted_for(rule, question, self._notation.findings)
        if is_literal(value) and value_of(value) is None:
            raise self._error("value", f"{value} is not a value of its datatype")
        if wanted is AnswerKind.LITERAL and not is_literal(value):
            raise self._error("value", f'{rule.name} asks for a literal, such as "text" in quotes of its own')
        if wanted is AnswerKind.INDIVIDUAL and is_literal(value):
            raise self._error("value", f"{rule.name} asks for an individual, such as :name or <IRI>")
        if is_blank(value) and not self._notation.findings.kinds(value):
            raise self._error("value", f"the ontology has no blank node {value}")
        return value

    def _term(self, key: str, written: object, known: bool) -> Term:
        if isinstance(written, int):  # TOML spells integers and booleans as Turtle does
            written = str(written).lower()
        if not isinstance(written, str):
            raise self._error(key, "a term must be a string, with the term in it as Turtle writes it")
        with self._at(key):
            return self._notation.term(written, known)

    def _facts(self, key: str) -> frozenset[Fact]:
        texts = self._block.fields.get(key, [])
        if not (isinstance(texts, list) and all(isinstance(text, str) for text in texts)):
            raise self._error(key, f'`{key}` must be a list of facts, such as [":emil a :Student"]')
        with self._at(key):
            return frozenset(map(self._notation.fact, texts))

    @contextmanager
    def _at(self, key: str) -> Iterator[None]:
        try:
            yield
        except RuleError as error:
            raise self._error(key, error.message) from None

    def _error(self, key: str, message: str) -> InputError:
        return InputError(message, self._block.place_of(key))
