"""`sh:class`, `sh:datatype` and `sh:nodeKind`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from owl_aic.model.terms import TYPE, rdf
from owl_aic.shacl.checks import Check
from owl_aic.shacl.faults import Fault, Remedy, Subject, untrue
from owl_aic.shacl.graph import sh
from owl_aic.shacl.shapes import Parameter
from owl_aic.shacl.writer import TermWriter

LANGUAGE_STRING = rdf("langString")

_TESTS = {"IRI": "isIRI", "BlankNode": "isBlank", "Literal": "isLiteral"}
_NOUNS = {"IRI": "an IRI", "BlankNode": "a blank node", "Literal": "a literal"}
_KINDS = {sh(name): name.split("Or") for name in (*_TESTS, "BlankNodeOrIRI", "BlankNodeOrLiteral", "IRIOrLiteral")}


def class_(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, name = check.value(), check.writer.term(parameter.iri)

    def remedies() -> Iterator[Remedy]:
        yield Remedy(check.writer.add((value.variable, TYPE, parameter.iri)))
        yield from check.discard(value.subject)

    yield Fault(
        (*value.literals, untrue(f"{name}({value.variable})")),
        f"is not an instance of {name}",
        remedies,
        value.variable,
    )


def datatype(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, name = check.value(), check.writer.term(parameter.iri)
    body = (*value.literals, untrue(f"filter(aic:hasDatatype({value.variable}, {name}))"))
    complaint = "has no language tag" if parameter.iri == LANGUAGE_STRING else f"is not a valid {name}"
    yield Fault(body, complaint, lambda: _respell_or_remove(check, value.subject, parameter), value.variable)


def node_kind(check: Check, parameter: Parameter) -> Iterator[Fault]:
    value, kinds = check.value(), _kinds(parameter)
    test = " || ".join(f"{_TESTS[kind]}({value.variable})" for kind in kinds)
    complaint = f"is not {' or '.join(_NOUNS[kind] for kind in kinds)}"
    body = (*value.literals, untrue(f"filter({test})"))
    yield Fault(body, complaint, lambda: _respell_or_remove(check, value.subject, parameter), value.variable)


def respellings(parameters: Sequence[Parameter], write: TermWriter) -> tuple[str, ...]:
    """Expressions that spell the value `{}` as one of these datatypes or node kinds would have it, where they can."""
    names = dict.fromkeys(each.iri for each in parameters if each.predicate == sh("datatype"))
    names.pop(LANGUAGE_STRING, None)
    expressions = [f"aic:respelled({{}}, {', '.join(map(write, names))})"] if names else []
    for kinds in (_kinds(each) for each in parameters if each.predicate == sh("nodeKind")):
        if ("IRI" in kinds) != ("Literal" in kinds):
            expressions.append("aic:asIRI({})" if "IRI" in kinds else "aic:asText({})")
    return tuple(dict.fromkeys(expressions))


def _respell_or_remove(check: Check, subject: Subject, parameter: Parameter) -> Iterator[Remedy]:
    expression = next(iter(respellings([parameter], check.writer.term)), None)
    if expression:
        yield from check.respell(subject, expression)
    if parameter.value == LANGUAGE_STRING:
        yield from check.tag(subject)
    spared = subject.link.wants_language and parameter.predicate == sh("datatype")
    yield from check.discard(subject, (untrue(check.is_untagged(subject)),) if spared else (), expression)


def _kinds(parameter: Parameter) -> list[str]:
    if parameter.value not in _KINDS:
        raise parameter.needs(f"one of {', '.join(map(parameter.shape.graph.show, _KINDS))}")
    return _KINDS[parameter.value]
