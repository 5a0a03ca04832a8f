"""Turns a rule's SPARQL into atoms, negations and filters where that means exactly the same, else into a Query."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial

from owl_aic.language.lexicon import Constant, Name, Variable
from owl_aic.language.source import Span
from owl_aic.language.sparql import syntax
from owl_aic.language.sparql.filters import make_bind, make_filter
from owl_aic.language.sparql.query import Prepared, check_runs, resolved_text
from owl_aic.language.sparql.reading import Reading
from owl_aic.language.sparql.store import GRAPHS
from owl_aic.language.sparql.syntax import CLOSE, OPEN, Blank, ClassLiteral, Expression, GroupPattern, Node, Path, Word
from owl_aic.language.vocabulary import RuleNames
from owl_aic.model.facts import A, Relation, Row, T, as_triple
from owl_aic.model.rules import UNBOUND, Atom, Beliefs, Body, Literal, Not, Query, bound_variables
from owl_aic.model.terms import TYPE

Scope = Mapping[str, str]  # from a variable of the SPARQL to the rule's variable


class TooRichError(Exception):
    """Atoms cannot say this."""


def triple_pattern(context: str, triple: Iterable[str]) -> str:
    text = " ".join(triple)
    return f"GRAPH {GRAPHS[context]} {{ {text} }}" if context == A else f"{text} ."


class Translator:
    def __init__(self, names: RuleNames, fresh: syntax.FreshVariables) -> None:
        self._names = names
        self._fresh = fresh
        self._reading_schema: set[Query] = set()

    def pattern(self, group: GroupPattern) -> Body:
        """The literals for `sparql { ... }`."""
        reading = self._read([group])
        text = f"SELECT DISTINCT {' '.join(group.variables) or '*'} {resolved_text(group.tokens, self._names, reading)}"
        check_runs(text, group.tokens[0].span)
        try:
            return self._group(group, T, {name: name for name in group.variables}, None)
        except TooRichError:
            query = self._query(text, group.variables, reading, group.tokens[0].span)
            return (replace(query, uses={name: reading.uses(group, name) for name in group.variables}),)

    def filter(self, expression: Expression, bound: Collection[str], enclosing: Body) -> Body:
        """The literals for `filter(...)`, whose variables in `bound` get their values from `enclosing`."""
        tokens = tuple(syntax.flatten(expression))
        reading = self._read(syntax.groups_in(expression))
        text, span = resolved_text(tokens, self._names, reading), tokens[0].span
        shared = tuple(name for name in syntax.variables_in(tokens) if name in bound)
        try:
            return self._condition(expression, T, {name: name for name in shared}, holds=True)
        except TooRichError:
            # A Query is solved on its own, so it needs a copy of the literals that bind its variables.
            sources = (literal for literal in enclosing if set(bound_variables((literal,))) & set(shared))
            patterns = " ".join(self._repeat(literal, reading, span) for literal in sources)
            selection = " ".join(shared) or "*"
            rows = f"{{ SELECT DISTINCT {selection} {{ {patterns} }} }}"
            return (self._query(f"SELECT {selection} {{ {rows} FILTER {text} }}", shared, reading, span),)

    def bind(self, expression: Expression, variable: str) -> Body:
        """The literal for `bind(expression AS variable)`."""
        return (make_bind(expression, variable, self._names),)

    def typing(self, context: str, subject: str, kind: Variable) -> Query:
        """The literal for `rdf:type(subject, ?kind)`."""
        reading = Reading(self._names)
        reading.scans.add(context)
        variables = tuple(dict.fromkeys(arg for arg in (subject, kind.name) if arg.startswith("?")))
        text = f"SELECT * {{ {triple_pattern(context, (subject, TYPE, kind.name))} }}"
        return self._query(text, variables, reading, kind.span)

    def atom(self, atom: Atom, span: Span) -> Query:
        """A literal that says the same, and so is matched in a store."""
        reading = Reading(self._names)
        reading.reads.add(atom.relation)
        uses = {arg: frozenset([(atom.relation, place)]) for place, arg in enumerate(atom.args) if arg.startswith("?")}
        text = f"SELECT * {{ {triple_pattern(atom.relation.context, as_triple(atom))} }}"
        return replace(self._query(text, tuple(uses), reading, span), uses=uses)

    def _read(self, groups: Iterable[GroupPattern]) -> Reading:
        reading = Reading(self._names)
        for group in groups:
            if not self._names.vocabulary.ontology:
                raise group.tokens[0].span.error("a SPARQL pattern needs a system with just one ontology")
            reading.group(group)
        return reading

    def _repeat(self, literal: Literal, reading: Reading, span: Span) -> str:
        if isinstance(literal, Query):
            reading.reads |= literal.reads
            reading.scans |= literal.scans
            reading.schema |= literal in self._reading_schema
            return f"{{ {literal.text} }}"
        if not isinstance(literal, Atom) or literal.relation.context not in (A, T):
            raise span.error("an EXISTS this rich can share variables only with atoms of the ontology")
        reading.reads.add(literal.relation)
        return triple_pattern(literal.relation.context, as_triple(literal))

    def _query(self, text: str, variables: tuple[str, ...], reading: Reading, span: Span) -> Query:
        prepared = Prepared(text, variables, reading, self._names.resolution, span)

        def solve(beliefs: Beliefs) -> Collection[Row]:
            return dict.fromkeys(tuple(term or UNBOUND for term in row) for row in prepared.run(beliefs).rows).keys()

        query = Query(text, variables, prepared.reads, prepared.scans, solve)
        if reading.schema:
            self._reading_schema.add(query)
        return query

    def _scoped(self, group: GroupPattern, shared: Scope) -> dict[str, str]:
        """Names for a group's variables: the shared ones keep theirs, and the rest are hidden."""
        return {name: shared.get(name) or self._fresh(name) for name in group.variables}

    def _group(self, group: GroupPattern, context: str, scope: Scope, given: Scope | None) -> Body:
        """`scope` names the group's variables. Inside an EXISTS, `given` names those substituted from outside."""
        body: list[Literal] = []
        blanks: dict[Node, str] = {}
        earlier: set[str] = set()
        for element in group.elements:
            match element:
                case syntax.Triple():
                    body += self._triple(element, context, scope, blanks)
                case GroupPattern():
                    body += self._group(element, context, scope, given)
                case syntax.Graph(Name() as name, inner) if Reading(self._names).graph(name) == A:
                    body += self._group(inner, A, scope, given)
                case syntax.FilterClause(expression):
                    # A filter sees all of its own group, and nothing of the groups around it.
                    seen = {**(given or {}), **{name: scope[name] for name in group.variables}}
                    body += self._condition(expression, context, seen, holds=True)
                case syntax.Minus(inner):
                    body += self._minus(inner, context, {name: scope[name] for name in earlier}, given)
                case syntax.Projection(variables, inner) if given is None:
                    body += self._group(inner, context, self._scoped(inner, {v: scope[v] for v in variables}), None)
                case _:
                    raise TooRichError
            earlier.update(syntax.variables_of(element))
        return tuple(body)

    def _minus(self, group: GroupPattern, context: str, left: Scope, given: Scope | None) -> Body:
        shared = left.keys() & group.variables
        # SPARQL leaves open what substitution does to a MINUS.
        if given is not None and (not shared or given.keys() & syntax.variables_in(group.tokens)):
            raise TooRichError
        if not shared:
            message = "this MINUS removes nothing, as it shares no variable with the patterns before it"
            self._names.resolution.warn(message, group.tokens[0].span)
            return ()
        return (Not(self._group(group, context, self._scoped(group, left), given)),)

    def _argument(self, node: Node, scope: Scope, blanks: dict[Node, str]) -> str:
        if isinstance(node, Blank):
            return blanks.get(node) or blanks.setdefault(node, self._fresh("blank"))
        return scope[node.name] if isinstance(node, Variable) else resolved_text([node], self._names)

    def _triple(self, triple: syntax.Triple, context: str, scope: Scope, blanks: dict[Node, str]) -> Body:
        argument = partial(self._argument, scope=scope, blanks=blanks)
        predicate, value = triple.predicate, triple.object
        if isinstance(triple.subject, Constant):
            raise TooRichError
        if (
            isinstance(predicate, Name)
            and self._names.term(predicate) == TYPE
            and isinstance(value, Name | ClassLiteral)
        ):
            return (Atom(Reading(self._names).class_relation(value, context), (argument(triple.subject),)),)
        return self._path(predicate, context, argument(triple.subject), argument(value))

    def _path(self, path: Path | Name | Variable, context: str, start: str, end: str) -> Body:
        match path:
            case Name() if (name := self._names.term(path)) != TYPE:
                return (Atom(Relation(context, name, 2), (start, end)),)
            case Path("^", (inner,)):
                return self._path(inner, context, end, start)
            case Path("/", parts):
                stops = [start, *(self._fresh("step") for _ in parts[1:]), end]
                return tuple(
                    atom for i, part in enumerate(parts) for atom in self._path(part, context, *stops[i : i + 2])
                )
        raise TooRichError

    def _condition(self, expression: Expression, context: str, seen: Scope, *, holds: bool) -> Body:
        """Literals that hold if the expression is true or, with `holds` off, false. An error is neither."""
        expression = syntax.unbracketed(expression)
        if not syntax.groups_in(expression):
            return (make_filter(expression if holds else (Word("!"), OPEN, *expression, CLOSE), seen, self._names),)
        for symbol in ("||", "&&"):
            if len(parts := syntax.split(expression, symbol)) > 1:
                bodies = [self._condition(part, context, seen, holds=holds) for part in parts]
                if (symbol == "&&") == holds:
                    return tuple(literal for body in bodies for literal in body)
                return (Not(tuple(map(Not, bodies))),)
        if operand := syntax.negated(expression):
            return self._condition(operand, context, seen, holds=not holds)
        if not (found := syntax.existence(expression)):
            raise TooRichError
        positive, group = found
        absent = Not(self._group(group, context, self._scoped(group, seen), seen))
        return (Not((absent,)),) if positive == holds else (absent,)
