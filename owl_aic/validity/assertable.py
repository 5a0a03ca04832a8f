"""From the names that a caller gives as `assertable` to the relations that lint may vary."""

from __future__ import annotations

import re

from owl_aic.language import lexicon, vocabulary
from owl_aic.language.source import Scanner
from owl_aic.loading.job import Job
from owl_aic.loading.ontology import LoadedOntology
from owl_aic.model.errors import InputError, RuleError
from owl_aic.model.facts import A, Relation
from owl_aic.validity.scope import named_by

_PLAIN_IRI = re.compile(r"[a-z][\w+.-]*://\S+|urn:\S+")


def relations_named(job: Job, text: str) -> list[Relation]:
    """In a system, `context:predicate`, or else the class or property of each ontology that has it."""
    members = job.bridging.system.members if job.bridging else ()
    stored = {f"{r.context}:{r.name}": r for m in members for r in m.relations if m.updatable(r.name)}
    if relation := stored.get(str(text).replace("'", "")):
        return [relation]
    found: list[Relation] = []
    problem = InputError(
        f"{text} cannot be assertable: the system stores no such facts{vocabulary.suggestion(text, stored)}"
    )
    if not (job.bridging and str(text).partition(":")[0] in job.bridging.system.owners):
        for context, part in job.parts.items():
            try:
                found += [relation._replace(context=context) for relation in _relations(job, part.ontology, text)]
            except InputError as error:
                problem = error
    if not found:
        raise problem
    return found


def _relations(job: Job, ontology: LoadedOntology, text: str) -> list[Relation]:
    """The class or property of this name; both, if it is punned."""
    findings = vocabulary.Resolution(ontology.vocabulary({}), allow_unknown=False)
    prefixes = {prefix: space for rule in job.rules for prefix, space in rule.prefixes.items()}
    named = {relation for rule in job.problem.rules for relation in named_by(rule)}
    scanner = Scanner(f"<{text}>" if _PLAIN_IRI.fullmatch(text) else str(text))
    try:
        name = lexicon.read_name(scanner, "a class or a property")
        if not scanner.at_end:
            raise scanner.expected("the end of the name")
        names = vocabulary.RuleNames(findings, prefixes)
        term = names.term(name)
        kinds = findings.kinds(term)
        found = []
        if vocabulary.Kind.CLASS in kinds:
            found.append(Relation(A, term, 1))
        if any(kind in vocabulary.PROPERTIES for kind in kinds):
            found.append(Relation(A, term, 2))
        found = found or [relation for relation in named if relation.name == term]
        if found:
            return found
        problem = "the ontology and the rules have no such class or property"
        problem += vocabulary.suggestion(name.text, findings.index((vocabulary.Kind.CLASS, *vocabulary.PROPERTIES)))
    except RuleError as error:
        problem = error.message.partition("\n")[0]
    raise InputError(f"{text} cannot be assertable: {problem}")
