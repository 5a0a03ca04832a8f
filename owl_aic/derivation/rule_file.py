"""The rule file for a file of axioms."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from owl_aic.contexts.ontology.left_out import loss_of
from owl_aic.contexts.ontology.split import Split, split
from owl_aic.derivation.cases import Atoms, Case
from owl_aic.derivation.classes import Classes
from owl_aic.derivation.data_ranges import DataRanges
from owl_aic.derivation.hierarchy import ToldHierarchy
from owl_aic.derivation.violations import Violations
from owl_aic.derivation.writing import RuleSpeller, UnreadableError, name_for
from owl_aic.language import parse_rules
from owl_aic.model.errors import RuleError
from owl_aic.model.facts import as_triple
from owl_aic.model.terms import THING, TYPE, Triple, literal, owl, rdfs
from owl_aic.owl.gaps import Gap, LostAxioms, LostMeaning
from owl_aic.owl.graph import SchemaGraph
from owl_aic.owl.kinds import property_kinds
from owl_aic.owl.logical import Logic, logical_axioms
from owl_aic.owl.manchester import manchester
from owl_aic.owl.polarity import tested
from owl_aic.owl.tree import Node
from owl_aic.owl.vocabulary import ANNOTATION_PROPERTIES, DATA, OBJECT

_WIDTH = 116
_NOT_READ = "not read as a constraint: "
_HEADER = """\
# OWL axioms read as constraints: each rule finds where the data is not known to meet the axiom above it.
# A head lists additions, then removals, and last the merging of two names, at a cost that no removals reach.

# The constraints may name what the data has yet to use.
ALLOW UNKNOWN
"""
# A constraint may well ask for a label, so annotations count as the facts that they are to a rule.
_ANNOTATIONS = dict.fromkeys(ANNOTATION_PROPERTIES, OBJECT) | dict.fromkeys(
    (rdfs("label"), rdfs("comment"), owl("versionInfo"), owl("deprecated")), DATA
)


class Derived(NamedTuple):
    """`unread` says of each axiom that gave no rule why not. The text has the same as comments."""

    text: str
    unread: list[str]


def derive(
    triples: Sequence[Triple], prefixes: Mapping[str, str], ontology: Split | None = None, taken: Collection[str] = ()
) -> Derived:
    """The rules for these axioms. `ontology` gives the hierarchies for removals; no rule gets a name in `taken`."""
    constraints = split(triples)
    graph = SchemaGraph(triple for triple in constraints.schema if triple[1:] != (TYPE, owl("AnnotationProperty")))
    logic = _logic(graph, constraints, ontology)
    known = ontology.tbox.axioms if ontology else ()
    writer = RuleSpeller(prefixes, constraints.signature.classes | constraints.signature.properties)
    atoms = Atoms(writer, ToldHierarchy(known))
    axioms = sorted(logic.axioms, key=lambda axiom: (name_for(axiom), manchester(axiom)))
    datatypes = {axiom.args[0]: axiom.args[1] for axiom in (*known, *axioms) if axiom.kind == "DatatypeDefinition"}
    violations = Violations(atoms, Classes(writer, atoms, DataRanges(writer, datatypes)))

    names, sections = set(taken), []
    unread: list[str] = []
    for each in logic.unread:
        text = _NOT_READ + writer.shortened(f"{' '.join(each.triple)}: {each.reason}")
        loss = loss_of(graph, each, text)
        unread.append(_unchecked(text, loss.axioms) if isinstance(loss, LostAxioms) else Gap.of(loss))
    unread.sort()
    for axiom in axioms:
        if axiom.kind != "DatatypeDefinition":
            try:
                sections.append(_comment(writer.show(axiom)) + _rules(axiom, violations.cases(axiom), names))
            except UnreadableError as error:
                unread.append(_unchecked(f"{_NOT_READ}{writer.show(axiom)}: {error}", [axiom]))
    unread += (_NOT_READ + writer.shortened(line) for line in _not_axioms(constraints))
    header = _HEADER + "".join(f"PREFIX {prefix}: <{space}>\n" for prefix, space in sorted(writer.used.items()))
    return Derived("\n".join([header, *sections, *map(_comment, unread)]), unread)


def _unchecked(text: str, axioms: Iterable[Node]) -> Gap:
    """A constraint that gave no rule could be violated if there are facts of what it tests."""
    constraints = [axiom for axiom in axioms if not axiom.kind.endswith(("Assertion", "Individuals"))]
    return Gap.of(LostMeaning(text, frozenset().union(*(tested(axiom) or {THING} for axiom in constraints))))


def _logic(graph: SchemaGraph, constraints: Split, ontology: Split | None) -> Logic:
    """A property that the constraints leave undeclared is of the kind that the ontology gives it."""
    data = constraints.tbox.used_with_literals
    if ontology:
        data |= ontology.tbox.used_with_literals | ontology.signature.data_properties
    return logical_axioms(graph, property_kinds(graph, _ANNOTATIONS, data))


def _not_axioms(constraints: Split) -> Iterator[str]:
    for _, predicate, value in sorted(constraints.schema):
        if predicate == owl("imports"):
            yield f"the import {value}: give that file as rules too, if its axioms are constraints"
    annotations = constraints.signature.annotation_properties | ANNOTATION_PROPERTIES
    facts = [(r, row) for r, rows in constraints.facts.items() if r.name not in annotations for row in rows]
    if facts:
        more = f", and {len(facts) - 1:,} more" if len(facts) > 1 else ""
        yield f"{' '.join(as_triple(min(facts)))}{more}: assertions about individuals belong in the data"


def _rules(axiom: Node, found: Iterable[Case], names: set[str]) -> str:
    if not (cases := list(dict.fromkeys(found))):
        return "# Nothing can violate this.\n"
    suffixes = [f"_case{number}" for number in range(1, len(cases) + 1)] if len(cases) > 1 else [""]
    stems = (name_for(axiom) + (f"_{number}" if number > 1 else "") for number in count(1))
    stem = next(stem for stem in stems if names.isdisjoint(stem + suffix for suffix in suffixes))
    text = "".join(_rule(stem + suffix, case) for suffix, case in zip(suffixes, cases, strict=True))
    try:
        parse_rules(text)
    except RuleError as error:  # an IRI that is not one, or nesting past the parser's limit
        raise UnreadableError(error.message.partition("\n")[0]) from None
    names.update(stem + suffix for suffix in suffixes)
    return text


def _rule(name: str, case: Case) -> str:
    *premises, fault = case.phrases or ("{x} exists",)
    message = f"{', '.join(premises)}, but {fault}" if premises else fault
    lines = _filled("    ", list(dict.fromkeys(case.literals)), ", ", ",", "    ")
    if case.options:
        lines += _filled("    => ", case.options, " | ", "", "     | ")
    return "\n".join([f"rule {name} {literal(message)}", *lines]) + " .\n"


def _filled(start: str, items: Sequence[str], separator: str, line_end: str, line_start: str) -> list[str]:
    lines = [start + items[0]]
    for item in items[1:]:
        if len(lines[-1] + separator + item) <= _WIDTH:
            lines[-1] += separator + item
        else:
            lines[-1] += line_end
            lines.append(line_start + item)
    return lines


def _comment(text: str) -> str:
    return "".join(
        f"# {line}\n" for line in textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
    )
