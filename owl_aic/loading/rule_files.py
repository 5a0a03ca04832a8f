"""Reading the rules that a caller names."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable

from owl_aic.documents.source import read_source
from owl_aic.language import Rules, parse_rules
from owl_aic.loading.derive import derived_from, states_axioms
from owl_aic.loading.ontology import LoadedOntology
from owl_aic.loading.options import Options, PathLike, as_tuple
from owl_aic.model.errors import InputError
from owl_aic.owl.gaps import Gap, LostMeaning, losses_in

RuleSource = PathLike | Rules | Iterable[PathLike | Rules] | None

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


def read_rules(given: RuleSource, options: Options, ontology: LoadedOntology | None) -> tuple[Rules, list[str]]:
    """The rules, and warnings about reading them. The axioms of an OWL file are read as constraints."""
    rules, warnings = Rules(), []
    for item in each_source(given):
        if isinstance(item, str | os.PathLike):
            source = read_source(item, options.encoding)
            if states_axioms(source):
                taken = {rule.name for rule in rules}
                text, unread = derived_from(source, options, ontology.split if ontology else None, taken)
                item = parse_rules(text, file=f"{source.name} (derived)")
                warnings += unread if item else [*unread, _no_constraint(source.name, unread)]
            else:
                item = parse_rules(source.text, file=source.name)
                warnings += [] if item or item.bridges else [f"{source.name}: there is no rule in this file"]
        if not isinstance(item, Rules):
            raise InputError(f"rules must be paths, rule text or the result of parse_rules, not {type(item).__name__}")
        rules += item
    return rules, warnings
