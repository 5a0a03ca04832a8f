"""The rule language: text to the model's rules, and everything SPARQL."""

from owl_aic.language.lexicon import write_term
from owl_aic.language.parser import PLACEHOLDER, parse_rules
from owl_aic.language.resolver import Resolved, resolve
from owl_aic.language.rules import ParsedRule, Rules
from owl_aic.language.sparql.query import Prepared, QueryAnswer, prepare_query
from owl_aic.language.vocabulary import ContextNames, Vocabulary

__all__ = [
    "PLACEHOLDER",
    "ContextNames",
    "ParsedRule",
    "Prepared",
    "QueryAnswer",
    "Resolved",
    "Rules",
    "Vocabulary",
    "parse_rules",
    "prepare_query",
    "resolve",
    "write_term",
]
