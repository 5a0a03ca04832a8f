"""Writes a rule's body as a SELECT query that gives the rule's violations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from owl_aic.language.lexicon import Name, Variable, write_argument, write_term
from owl_aic.language.manchester import Expression, write_expression
from owl_aic.language.sparql import syntax as sparql
from owl_aic.language.sparql.store import ASSERTED
from owl_aic.language.syntax import Atom, Body, Count, Filter, Not, bound_variables, mentioned_variables
from owl_aic.model import terms
from owl_aic.model.facts import A, T

Lines = list[str]


def export(body: Body, prefixes: Mapping[str, str], source: str) -> str:
    lines = _Writer(prefixes, sparql.FreshVariables(source)).body(body, (), correlated=False)
    variables = bound_variables(body)
    if not variables:  # `*` must not show the helper variables
        lines = _block("FILTER EXISTS", lines)
    query = "\n".join(_block(f"SELECT DISTINCT {' '.join(variables) or '*'} WHERE", lines))
    # The standard prefixes are declared too, so that other tools can read the query.
    used = {name: iri for name, iri in terms.PREFIXES.items() if re.search(rf"(?<![\w/:]){name}:", query)}
    return "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in {**used, **prefixes}.items()) + query + "\n"


def _block(opening: str, lines: Lines, closing: str = "") -> Lines:
    if len(lines) == 1:
        return [f"{opening} {{ {lines[0]} }} {closing}".strip()]
    return [f"{opening} {{".strip(), *(f"  {line}" for line in lines), f"}} {closing}".strip()]


def _subquery(selection: Iterable[str], lines: Lines, grouping: Iterable[str] = ()) -> Lines:
    keys = " ".join(grouping)
    return _block("", _block(f"SELECT {' '.join(selection)} WHERE", lines, keys and f"GROUP BY {keys}"))


class _Writer:
    def __init__(self, prefixes: Mapping[str, str], fresh: sparql.FreshVariables) -> None:
        self._prefixes = prefixes
        self._fresh = fresh

    def _term(self, term: str) -> str:
        return write_term(term, self._prefixes, bare=False)

    def body(self, body: Body, enclosing: Body, *, correlated: bool) -> Lines:
        """`correlated` says that the lines go into an EXISTS, which substitutes the variables of `enclosing`."""
        substituted = bound_variables(enclosing) if correlated else ()
        positives = tuple(literal for literal in body if isinstance(literal, Atom | sparql.Group))
        lines = [line for literal in positives for line in self._positive(literal, substituted)]
        for literal in body:
            if isinstance(literal, Not):
                lines += _block("FILTER NOT EXISTS", self.body(literal.body, enclosing + positives, correlated=True))
            elif isinstance(literal, Count):
                lines += self._count(literal, enclosing + positives)
            elif isinstance(literal, Filter):
                lines.append(f"FILTER {self._tokens(sparql.flatten(literal.expression), {})}")
        return lines

    def _positive(self, literal: Atom | sparql.Group, substituted: tuple[str, ...]) -> Lines:
        if isinstance(literal, Atom):
            return [self._atom(literal)]
        if all(isinstance(element, sparql.Triple) for element in literal.elements):
            return [self._tokens(literal.tokens, {})]
        # The pattern is solved on its own, so it must not see substituted values. It is compared with them after.
        renamed = {name: self._fresh(name) for name in sparql.variables_in(literal.tokens) if name in substituted}
        joined = [(old, new) for old, new in renamed.items() if old in literal.variables]
        checks = [f"FILTER (!BOUND({new}) || sameTerm({new}, {old}))" for old, new in joined]
        return [self._tokens(literal.tokens, renamed), *checks]

    def _atom(self, atom: Atom) -> str:
        predicate = atom.predicate
        args = [write_argument(arg, self._prefixes, bare=False) for arg in atom.args]
        if atom.context not in (None, A, T) or len(args) not in ((1, 2) if isinstance(predicate, Name) else (1,)):
            raise atom.span.error("this atom has no SPARQL form: only an ontology's classes and properties have")
        name = (
            write_argument(predicate, self._prefixes, bare=False)
            if isinstance(predicate, Name)
            else self._class(predicate)
        )
        triple = f"{args[0]} a {name}" if len(args) == 1 else f"{args[0]} {name} {args[1]}"
        return f"GRAPH {self._term(ASSERTED)} {{ {triple} }}" if atom.context == A else f"{triple} ."

    def _class(self, expression: Expression) -> str:
        return self._term(terms.literal(write_expression(expression, self._prefixes), terms.AIC + "class"))

    def _count(self, count: Count, enclosing: Body) -> Lines:
        """Counts, for each value of the shared variables, the least name of each set of names that are the same."""
        counted, mentioned = count.variable.name, mentioned_variables(count.body)
        shared = [name for name in bound_variables(enclosing) if name in mentioned]
        alias, least, number = map(self._fresh, ("alias", "least", "count"))
        matches = self.body(count.body, enclosing, correlated=False)
        matches.append(f"OPTIONAL {{ {counted} {self._term(terms.SAME_AS)} {alias} }}")
        if shared:
            # A subquery sees nothing around it, so the literals that bind the shared variables are repeated.
            sources = tuple(literal for literal in enclosing if mentioned.intersection(bound_variables((literal,))))
            rows = _subquery(["DISTINCT", *shared], self.body(sources, (), correlated=False))
            matches = rows + _block("OPTIONAL", matches)
        keys = [*shared, counted]
        names = _subquery([*keys, f"(MIN({alias}) AS {least})"], matches, keys)
        total = f"COUNT(DISTINCT COALESCE({least}, {counted}))"
        return [
            *_subquery([*shared, f"({total} AS {number})"], names, shared),
            f"FILTER ({number} {count.comparison} {count.bound})",
        ]

    def _tokens(self, tokens: Iterable[sparql.Token], renamed: Mapping[str, str]) -> str:
        suffix = self._fresh("")[1:]  # a blank node's label may occur in only one pattern of a query
        text, previous = "", ""
        for token in tokens:
            match token:
                case sparql.Word(word):
                    pass
                case Variable(name):
                    word = renamed.get(name, name)
                case sparql.Blank():
                    word = token.span.text + suffix
                case sparql.ClassLiteral(expression):
                    word = self._class(expression)
                case _:
                    word = "a" if token.span.text == "a" else write_argument(token, self._prefixes, bare=False)
            text += word if previous in ("", "(") or word in (")", ",") else f" {word}"
            previous = word
        return text
