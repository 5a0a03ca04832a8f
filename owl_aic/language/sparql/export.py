"""Writes a rule's body as a SELECT query that gives the rule's violations."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence

from owl_aic.language.lexicon import Constant, Name, Variable, write_argument, write_term
from owl_aic.language.manchester import Expression, write_expression
from owl_aic.language.sparql import syntax as sparql
from owl_aic.language.sparql.store import ASSERTED
from owl_aic.language.syntax import (
    Body,
    ParsedAtom,
    ParsedBind,
    ParsedCount,
    ParsedFilter,
    ParsedNot,
    bound_variables,
    mentioned_variables,
)
from owl_aic.model import terms
from owl_aic.model.facts import A, T

Lines = list[str]


def export(body: Body, prefixes: Mapping[str, str], source: str) -> str:
    lines = _QueryWriter(prefixes, sparql.FreshVariables(source)).body(body, (), correlated=False)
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


def _maybe_unbound(positives: Body) -> set[str]:
    """Variables that a solution may lack. In a rule these then match nothing, where in SPARQL they match anything."""
    certain = set(bound_variables(tuple(literal for literal in positives if isinstance(literal, ParsedAtom))))
    for group in sparql.groups_in(positives):
        triples = (element for element in group.elements if isinstance(element, sparql.Triple))
        certain.update(name for triple in triples for name in sparql.variables_of(triple))
    return set(bound_variables(positives)) - certain


class _QueryWriter:
    def __init__(self, prefixes: Mapping[str, str], fresh: sparql.FreshVariables) -> None:
        self._prefixes = prefixes
        self._fresh = fresh

    def _term(self, term: str) -> str:
        return write_term(term, self._prefixes, bare=False)

    def body(self, body: Body, enclosing: Body, *, correlated: bool) -> Lines:
        """`correlated` says that the lines go into an EXISTS, which substitutes the variables of `enclosing`."""
        substituted = bound_variables(enclosing) if correlated else ()
        positives: Body = tuple(literal for literal in body if isinstance(literal, ParsedAtom | sparql.GroupPattern))
        lines = []
        for part in positives:
            others = tuple(other for other in enclosing + positives if other is not part)
            if isinstance(part, ParsedAtom):
                lines.append(self._atom(part))
            elif isinstance(part, sparql.GroupPattern):
                lines += self._pattern(part, others, substituted)
        lines += self._binds(body, {*bound_variables(enclosing + positives)})
        positives += tuple(literal for literal in body if isinstance(literal, ParsedBind))
        for literal in body:
            if isinstance(literal, ParsedNot):
                lines += self._not(literal, enclosing + positives)
            elif isinstance(literal, ParsedCount):
                lines += self._count(literal, enclosing + positives)
            elif isinstance(literal, ParsedFilter):
                lines += self._tokens(tuple(sparql.flatten(literal.expression)), {}, "FILTER ")
        return lines

    def _binds(self, body: Body, known: set[str]) -> Lines:
        """SPARQL evaluates them in order, and lets none give a variable a second value."""
        lines = []
        binds = [literal for literal in body if isinstance(literal, ParsedBind)]
        while binds:
            bind = next((each for each in binds if known.issuperset(sparql.variables_in(each.expression))), binds[0])
            binds.remove(bind)
            name = bind.variable.name
            expression = "\n".join(self._tokens(tuple(sparql.flatten(bind.expression))[1:-1], {}))
            if name in known:
                lines.append(f"FILTER sameTerm({expression}, {name})")
            else:
                lines += [f"BIND ({expression} AS {name})", f"FILTER BOUND({name})"]
            known.add(name)
        return lines

    def _pattern(self, group: sparql.GroupPattern, others: Body, substituted: tuple[str, ...]) -> Lines:
        if all(isinstance(element, sparql.Triple) for element in group.elements):
            return self._tokens(group.tokens, {})
        # The pattern is solved on its own, so it must not see substituted values. It is compared with them after.
        renamed = {name: self._fresh(name) for name in sparql.variables_in(group.tokens) if name in substituted}
        checks = [f"FILTER sameTerm({new}, {old})" for old, new in renamed.items() if old in group.variables]
        lines = self._tokens(group.tokens, renamed)
        if substituted:  # to pyoxigraph's MINUS, even values that the pattern does not mention would count as shared
            lines = _subquery([renamed.get(name, name) for name in group.variables] or ["*"], lines)
        joined = _maybe_unbound((group,)).intersection(bound_variables(others)) - renamed.keys()
        if joined:
            lines = _block("", [*lines, *(f"FILTER BOUND({name})" for name in sorted(joined))])
        return lines + checks

    def _not(self, negation: ParsedNot, enclosing: Body) -> Lines:
        lines = self.body(negation.body, enclosing, correlated=True)
        if missing := sorted(_maybe_unbound(enclosing).intersection(bound_variables(negation.body))):
            return _block(f"FILTER ({''.join(f'!BOUND({name}) || ' for name in missing)}NOT EXISTS", lines, ")")
        return _block("FILTER NOT EXISTS", lines)

    def _atom(self, atom: ParsedAtom) -> str:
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

    def _count(self, count: ParsedCount, enclosing: Body) -> Lines:
        """Counts, for each value of the shared variables, the least name of each set of names that are the same."""
        counted, mentioned = count.variable.name, mentioned_variables(count.body)
        shared = [name for name in bound_variables(enclosing) if name in mentioned]
        alias, least, number = map(self._fresh, ("alias", "least", "count"))
        matches = self.body(count.body, enclosing, correlated=False)
        matches.append(f"OPTIONAL {{ {counted} {self._term(terms.SAME_AS)} {alias} }}")
        if shared:
            # A subquery sees nothing around it, so the literals that bind the shared variables are repeated.
            sources = tuple(literal for literal in enclosing if mentioned.intersection(bound_variables((literal,))))
            if any(isinstance(literal, ParsedBind) for literal in sources):  # which needs the literals that feed it
                sources = enclosing
            rows = _subquery(["DISTINCT", *shared], self.body(sources, (), correlated=False))
            matches = rows + _block("OPTIONAL", matches)
        keys = [*shared, counted]
        names = _subquery([*keys, f"(MIN({alias}) AS {least})"], matches, keys)
        total = f"COUNT(DISTINCT COALESCE({least}, {counted}))"
        return [
            *_subquery([*shared, f"({total} AS {number})"], names, shared),
            f"FILTER ({number} {count.comparison} {count.bound})",
        ]

    def _tokens(self, tokens: Sequence[sparql.Token], renamed: Mapping[str, str], opening: str = "") -> Lines:
        """SPARQL from the rule, in its author's layout."""
        suffix = self._fresh("")[1:]  # a blank node's label may occur in only one pattern of a query
        text, end = opening, tokens[0].span.start
        for token in tokens:
            word = token.span.text
            if isinstance(token, Variable):
                word = renamed.get(token.name, word)
            elif isinstance(token, sparql.Blank):
                word += suffix
            elif isinstance(token, Constant) and "\n" in word:  # indenting would change it
                word = write_argument(token, self._prefixes, bare=False)
            text += token.span.source.text[end : token.span.start] + word
            end = token.span.end
        first, _, rest = text.partition("\n")
        return [first, *textwrap.dedent(rest).split("\n")] if rest else [first]
