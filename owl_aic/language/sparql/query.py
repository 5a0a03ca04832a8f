"""SPARQL with its names resolved, ready to run on beliefs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyoxigraph as ox

from owl_aic.language.definitions import class_name
from owl_aic.language.lexicon import Constant, Name, Variable, iri_flaw
from owl_aic.language.source import Span
from owl_aic.language.sparql.reader import read_query
from owl_aic.language.sparql.reading import Reading
from owl_aic.language.sparql.remote import RemoteStore
from owl_aic.language.sparql.store import SPELLING_FUNCTIONS, Mirror, Speller
from owl_aic.language.sparql.syntax import CLOSE, OPEN, Blank, ClassLiteral, Token, Word, join_words
from owl_aic.language.vocabulary import Resolution, RuleNames, Vocabulary
from owl_aic.model.facts import T
from owl_aic.model.rules import Beliefs
from owl_aic.model.terms import Term, is_iri


class QueryAnswer(NamedTuple):
    """`kind` is "select", "ask" or "construct". ASK has one empty row if true; CONSTRUCT and DESCRIBE have triples."""

    kind: str
    variables: tuple[str, ...]  # without the `?`
    rows: list[tuple[Term | None, ...]]


def resolved_text(tokens: Sequence[Token], names: RuleNames, reading: Reading | None = None) -> str:
    """The tokens as text for pyoxigraph."""
    classes = {t.span: class_name(t.expression, names) for t in tokens if isinstance(t, ClassLiteral)}
    for span in classes:
        if not reading or span not in reading.class_literals:
            raise span.error('a class expression can only be matched, as in ?x a "..."^^aic:class')
    hidden = ", ".join(sorted(set(classes.values()) & names.resolution.definitions.keys()))
    words = []
    for index, token in enumerate(tokens):
        match token:
            case Word(text) if text in SPELLING_FUNCTIONS and _is_variable_argument(tokens[index + 1 : index + 4]):
                words.append(SPELLING_FUNCTIONS[text])
            case Word("}") if hidden and reading:
                # The names of class expressions are in the store, but they are not among T's beliefs.
                words += [f"FILTER({name} NOT IN ({hidden}))" for name in reading.wildcards.get(token.span, ())]
                words.append("}")
            case Word(text) | Variable(text):
                words.append(text)
            case Blank(label):
                words.append(f"_:{label}")
            case Name():
                words.append(_spellable(names.term(token), token.span))
            case Constant():
                words.append(names.vocabulary.pick(names.literal(token)))
            case ClassLiteral():
                words.append(classes[token.span])
    return join_words(words)


def _spellable(term: Term, span: Span) -> Term:
    flaw = iri_flaw(term[1:-1]) if is_iri(term) else None
    if flaw:
        raise span.error(f"SPARQL cannot spell {term} ({flaw}); name it in an atom, or compare STR(?x) with its text")
    return term


def _is_variable_argument(tokens: Sequence[Token]) -> bool:
    return len(tokens) == 3 and (tokens[0], tokens[2]) == (OPEN, CLOSE) and isinstance(tokens[1], Variable)


def check_runs(text: str, span: Span, speller: Speller | None = None) -> None:
    """Refuse now what pyoxigraph would refuse later, such as a function that it does not have."""
    try:
        ox.Store().query(text, custom_functions=(speller or Speller(str)).functions)
    except (SyntaxError, RuntimeError) as error:
        raise span.error(f"this SPARQL cannot be run: {str(error).partition('expected')[0].rstrip(': ')}") from None


class Prepared:
    """A query that reads the relations in `reads`, and any relation of the contexts in `scans`."""

    def __init__(
        self, text: str, variables: Iterable[str], reading: Reading, resolution: Resolution, span: Span
    ) -> None:
        check_runs(text, span)
        self.text = text
        self.reads = frozenset(reading.reads)
        self.scans = frozenset(reading.scans)
        self.definitions = tuple(resolution.definitions.values())
        self.warnings = list(resolution.warnings.values())
        self._variables = tuple(name[1:] for name in variables)
        self._mirror = Mirror(resolution.vocabulary, self.reads, self.scans, reading.schema, reading.given)
        self._answer: QueryAnswer | None = None

    def run(self, beliefs: Beliefs) -> QueryAnswer:
        answer, self._answer = self._answer, None
        store, changed = self._mirror.follow(beliefs)
        self._answer = self._evaluate(store) if changed or answer is None else answer
        return self._answer._replace(rows=list(self._answer.rows))

    def _evaluate(self, store: RemoteStore) -> QueryAnswer:
        spell = self._mirror.speller.term
        kind, found = store.query(self.text, self._variables, spell)
        rows = [tuple(term and spell(term) for term in row) for row in found]
        if kind == "construct":
            hidden = {definition.name for definition in self.definitions}
            rows = [row for row in dict.fromkeys(rows) if row[2] not in hidden]
        return QueryAnswer(kind, self._variables if kind == "select" else (), rows)


def prepare_query(text: str, vocabulary: Vocabulary) -> Prepared:
    """Prepare a query of an ontology. A name that the ontology lacks matches nothing, and is among the warnings."""
    query = read_query(text)
    resolution = Resolution(vocabulary, allow_unknown=True)
    names = RuleNames(resolution, query.prefixes)
    reading = Reading(names)
    reading.group(query.group)
    if query.form == "DESCRIBE":
        reading.scans.add(T)
    tokens = query.group.tokens
    return Prepared(resolved_text(tokens, names, reading), query.variables, reading, resolution, tokens[0].span)
