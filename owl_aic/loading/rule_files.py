"""Reading the rules that a caller names."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from owl_aic.documents.source import read_source
from owl_aic.language import ParsedRule, Rules, parse_rules
from owl_aic.loading.derive import derived_from, read_axioms, states_axioms
from owl_aic.loading.ontology import LoadedOntology
from owl_aic.loading.options import Options, PathLike, as_tuple
from owl_aic.model.errors import InputError
from owl_aic.owl.gaps import Gap, LostMeaning, losses_in
from owl_aic.shacl.graph import has_shapes

RuleSource = PathLike | Rules | Iterable[PathLike | Rules] | None

Purpose = Literal["check", "repair", "lint"]
"""What rules are read for. Shapes are many, so a check leaves out their actions, and only lint reads them all."""

_RULE_START = re.compile(r"\s*(?:(?:rule|warning|bridge)\s.*[({]|@?(?i:prefix)\s.*<)")


def each_source(given: RuleSource) -> tuple[PathLike | Rules, ...]:
    if given is None:
        return ()
    items = (given,) if isinstance(given, Rules) else as_tuple(given)
    return tuple(parse_rules(item) if _is_rule_text(item) else item for item in items)


def _is_rule_text(item: object) -> bool:
    """A string is a path, unless no file has that name and it has several lines or starts as a rule does."""
    return isinstance(item, str) and ("\n" in item or bool(_RULE_START.match(item))) and not os.path.exists(item)


def _no_constraint(name: str, unread: list[str]) -> str:
    """If no axiom was even tried, the file was given by mistake, and what was meant to be checked is not."""
    text = f"{name}: no axiom here makes a constraint"
    return text if losses_in(unread) else Gap.of(LostMeaning(text))


class RuleSet(NamedTuple):
    """The rules of a call, and warnings about reading them.

    With `graph_only`, they are all about the RDF graph, so the ontology's meaning plays no part.
    """

    rules: Rules
    warnings: list[str]
    graph_only: bool


def read_rules(
    given: RuleSource, options: Options, ontology: LoadedOntology | None, purpose: Purpose = "repair"
) -> RuleSet:
    """The axioms of an OWL file are read as constraints, and its shapes join those of the options."""
    rules, warnings = Rules(), []
    shapes, sources = list(options.shapes), each_source(given)
    has_axioms = False
    for item in sources:
        if isinstance(item, str | os.PathLike):
            source = read_source(item, options.encoding)
            if states_axioms(source):
                has_axioms, document = True, read_axioms(source, options)
                shapes += [item] if has_shapes(document.triples) else []
                taken = {rule.name for rule in rules}
                text, unread = derived_from(document, ontology.split if ontology else None, taken)
                item = parse_rules(text, file=f"{source.name} (derived)")
                is_used = item or has_shapes(document.triples)
                warnings += unread if is_used else [*unread, _no_constraint(source.name, unread)]
            else:
                item = parse_rules(source.text, file=source.name)
                warnings += [] if item or item.bridges else [f"{source.name}: there is no rule in this file"]
        if not isinstance(item, Rules):
            raise InputError(f"rules must be paths, rule text or the result of parse_rules, not {type(item).__name__}")
        rules += item
    if shapes:
        from owl_aic.loading.shapes import Shapes  # slow to import

        # Another rule can add a target for any shape, and a person can name any rule.
        knows_all = not (rules or options.decisions or options.select or options.ignore)
        data = ontology.source if ontology and knows_all and purpose != "lint" else None
        read = Shapes(shapes, options)
        rules += read.rules(
            data, {rule.name for rule in rules}, heads=purpose != "check" or options.decisions is not None
        )
        warnings += [*read.warnings, *(read.advice() if purpose == "lint" else ())]
    is_about_graph = bool(shapes or rules) and all(map(_is_about_graph, rules))
    return RuleSet(rules, warnings, is_about_graph and not has_axioms and not options.entailment)


def _is_about_graph(rule: ParsedRule) -> bool:
    """An operation is given the ontology, so a rule that calls one is not about the graph alone."""
    return rule.views is not None and all(step.verb for option in rule.head for step in option.steps)
