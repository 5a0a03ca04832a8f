"""Reading the rules that a caller names."""

from __future__ import annotations

import os
from collections.abc import Iterable

from owl_aic.api.ontology import Ontology
from owl_aic.api.options import Options, PathLike, as_tuple
from owl_aic.documents import read_text
from owl_aic.language import Rules, parse_rules
from owl_aic.model.errors import InputError

RuleSource = PathLike | Rules | Iterable[PathLike | Rules] | None


def read_rules(given: RuleSource, options: Options, ontology: Ontology | None) -> tuple[Rules, list[str]]:
    """The rules, and warnings about reading them."""
    rules = Rules()
    for item in () if given is None else [given] if isinstance(given, Rules) else as_tuple(given):
        if isinstance(item, str) and "\n" in item:
            raise InputError("rules are given as a path; for rules in a string, use owl_aic.parse_rules(text)")
        if isinstance(item, str | os.PathLike):
            item = parse_rules(read_text(item, options.encoding), file=os.fspath(item))
        if not isinstance(item, Rules):
            raise InputError(f"rules must be paths or the result of parse_rules, not {type(item).__name__}")
        rules += item
    return rules, []
