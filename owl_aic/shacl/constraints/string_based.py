"""`sh:minLength`, `sh:maxLength`, `sh:pattern`, `sh:languageIn` and `sh:uniqueLang`."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.language.sparql import patterns
from owl_aic.model.terms import literal
from owl_aic.shacl.checks import Check, ValueNode
from owl_aic.shacl.constraints.cardinality import count
from owl_aic.shacl.faults import Fault, Literals, Remedy, untrue
from owl_aic.shacl.graph import sh
from owl_aic.shacl.shapes import Parameter
from owl_aic.shacl.writer import plain


def length(check: Check, parameter: Parameter) -> Iterator[Fault]:
    comparison, words = (">=", "at least") if parameter.predicate == sh("minLength") else ("<=", "at most")
    bound = parameter.number
    yield check.each_value(
        lambda value: f"filter(STRLEN(STR({value})) {comparison} {bound})", f"does not have {words} {bound} characters"
    )


def pattern(check: Check, parameter: Parameter) -> Iterator[Fault]:
    flags = check.shape.setting("flags")
    texts = [parameter.text, flags.text] if flags else [parameter.text]
    try:
        patterns.compiled(*texts)
    except ValueError as flaw:
        raise parameter.error(f"cannot be used: {flaw}") from None
    arguments = ", ".join(map(literal, texts))
    complaint = f"does not match {plain(parameter.text)}"
    yield check.each_value(lambda value: f"filter(aic:matches({value}, {arguments}))", complaint)


def language_in(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, ranges = check.value(), [member.text for member in parameter.members]
    tests = [f"filter(langMatches(LANG({value.variable}), {literal(each)}))" for each in ranges]

    def remedies() -> Iterator[Remedy]:
        yield from check.tag(value.subject)
        yield from check.discard(value.subject, (untrue(check.is_untagged(value.subject)),))

    complaint = f"is not in any of the languages {plain(', '.join(ranges))}"
    yield Fault((*value.literals, *map(untrue, tests)), complaint, remedies, value.variable)


def unique_lang(check: Check, parameter: Parameter) -> Iterator[Fault]:
    """There is one result for each language that is used twice."""
    if not parameter.is_true:
        return
    focus, language = check.focus, check.variable("language")
    tagged = (check.has("?text"), "bind(LANG(?text) AS ?tag)", 'filter(?tag != "")')
    languages = check.writer.define(
        "languages", (focus.scope, tagged), lambda _: [([focus.variable, "?tag"], (*focus.scope, *tagged))]
    )

    def in_language(value: ValueNode) -> Literals:
        return (f"filter(LANG({value.variable}) = {language})",)

    counted = check.value(reported=False)
    body = (f"{languages}({focus.variable}, {language})", count(counted, in_language(counted), ">", 1))
    complaint = f"has more than one {check.path_text} in the language {{language}}"
    yield Fault(body, complaint, lambda: check.remove_any(in_language))
