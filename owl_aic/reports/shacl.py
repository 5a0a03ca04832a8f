"""Reports as W3C SHACL validation reports, in Turtle: one for each file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from owl_aic.model.rules import ShapeOrigin
from owl_aic.model.terms import AIC, Term, is_blank, is_literal, literal, literal_parts
from owl_aic.reports.escaping import printable
from owl_aic.reports.tables import evidence_text
from owl_aic.reports.views import ClashView, ReportView, ViolationView

_SH = "http://www.w3.org/ns/shacl#"
_VARIABLE = re.compile(r"\{[?$](\w+)\}")
_PREFIXES = f"@prefix sh: <{_SH}> .\n@prefix aic: <{AIC}> .\n"

Property = tuple[str, str]


def shacl(reports: Sequence[ReportView]) -> str:
    blocks = (f"\n[] {_properties(_report(report, number), 1)} .\n" for number, report in enumerate(reports))
    return _PREFIXES + "".join(blocks)


def _report(report: ReportView, number: int) -> Iterator[Property]:
    results = [_result(problem, number) for problem in report.problems]
    if report.error:
        results.append(_failure(report.error))
    yield "a", "sh:ValidationReport"
    # SHACL has it that any result, even a warning, fails to conform. `aic:status` tells them apart.
    yield "sh:conforms", "false" if results else "true"
    yield "aic:status", _text(report.status)
    if report.path:
        yield "aic:file", _text(report.path)
    yield from (("aic:note", _text(warning)) for warning in report.warnings)
    yield from (("sh:result", f"[\n        {_properties(result, 2)}\n    ]") for result in results)


def _result(problem: ViolationView | ClashView, number: int) -> Iterator[Property]:
    if isinstance(problem, ViolationView) and problem.origin:
        yield from _of_shape(problem, problem.origin, number)
    elif isinstance(problem, ViolationView):
        terms = list(problem.bindings.values())
        focus = next((term for term in terms if not is_literal(term)), terms[0] if terms else None)
        severity = "Warning" if problem.severity == "warning" else "Violation"
        yield from _core(_node(focus, number), f"<{AIC}rule:{quote(problem.rule)}>", "Rule", severity, problem.text)
        for name, term in problem.bindings.items():
            yield "aic:binding", f"[ aic:variable {_text(name)} ; aic:value {_node(term, number)} ]"
    else:
        focus = problem.facts[0].terms[0] if problem.facts else None
        yield from _core(_node(focus, number), "aic:clash", "Consistency", "Violation", problem.text)
    if problem.place.file:
        yield "aic:file", _text(problem.place.file)
        yield "aic:line", str(problem.place.line)
    if problem.evidence:
        yield "aic:explanation", _text(evidence_text(problem.evidence))


def _of_shape(violation: ViolationView, origin: ShapeOrigin, number: int) -> Iterator[Property]:
    """The result as SHACL has it."""
    bindings = violation.bindings
    yield "a", "sh:ValidationResult"
    yield "sh:focusNode", _node(bindings["this"], number)
    path = origin.path_in(bindings)
    if path:
        yield "sh:resultPath", printable(path)
    value = origin.value_in(bindings)
    if value:
        yield "sh:value", _node(value, number)
    yield "sh:resultSeverity", _of_shapes(origin.severity)
    yield "sh:sourceShape", _of_shapes(origin.shape)
    yield "sh:sourceConstraintComponent", _of_shapes(origin.component)
    if origin.constraint:
        yield "sh:sourceConstraint", _of_shapes(origin.constraint)
    for message in origin.messages:
        text, _, language = literal_parts(message)
        filled = _VARIABLE.sub(lambda found: _lexical(bindings.get(found[1])) or found[0], text)
        yield "sh:resultMessage", _text(filled) + (f"@{language}" if language else "")
    if not origin.messages:
        yield "sh:resultMessage", _text(violation.text)
    yield "aic:rule", _text(violation.rule)


def _lexical(term: Term | None) -> str | None:
    return literal_parts(term).text if term and is_literal(term) else term


def _of_shapes(term: Term) -> str:
    """A blank node of the shapes is none of the data's."""
    if is_blank(term):
        return f"_:shapes_{term[2:]}"
    name = term[1:-1].removeprefix(_SH)
    return f"sh:{name}" if name.isascii() and name.isalpha() else printable(term)


def _failure(error: str) -> Iterator[Property]:
    return _core("[]", "aic:failure", "Failure", "Violation", error)


def _core(focus: str, shape: str, component: str, severity: str, message: str) -> Iterator[Property]:
    yield "a", "sh:ValidationResult"
    yield "sh:focusNode", focus
    yield "sh:resultSeverity", f"sh:{severity}"
    yield "sh:sourceShape", shape
    yield "sh:sourceConstraintComponent", f"aic:{component}ConstraintComponent"
    yield "sh:resultMessage", _text(message)


def _properties(properties: Iterable[Property], depth: int) -> str:
    return f" ;\n{'    ' * depth}".join(f"{name} {value}" for name, value in properties)


def _text(text: str) -> str:
    return printable(literal(text.encode(errors="backslashreplace").decode()))


def _node(term: Term | None, file_number: int) -> str:
    """The blank nodes of two files stay apart. A system's constant that is no RDF term becomes a string."""
    if term is None:
        return "[]"
    if is_blank(term):
        return f"_:f{file_number}_{term[2:]}"
    if term[0] == "<":
        return printable(term.replace(" ", "%20"))
    return printable(term) if term[0] == '"' else _text(term)
