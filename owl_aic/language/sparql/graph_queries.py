"""The SPARQL of rules about the RDF graph: as atoms where they can say it, and otherwise as a query."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

from owl_aic.language.lexicon import Constant, Name, Variable
from owl_aic.language.sparql import syntax
from owl_aic.language.sparql.by_term import ARGUMENT, TermSpeller, disguised, term_text
from owl_aic.language.sparql.functions import TRUE, check_calls
from owl_aic.language.sparql.query import check_runs, resolved_text
from owl_aic.language.sparql.reading import Reading
from owl_aic.language.sparql.store import SCHEMA, Mirror
from owl_aic.language.sparql.syntax import Expression, GroupPattern, Node, Path, Word
from owl_aic.language.sparql.translate import Scope, TooRichError, Translator
from owl_aic.language.vocabulary import RuleNames
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Relation, Row
from owl_aic.model.graph import GRAPH, SHAPES_GRAPH, TRIPLES, TYPINGS, instances_of
from owl_aic.model.rules import UNBOUND, Atom, Beliefs, Body, Query, Use
from owl_aic.model.terms import TYPE, Term, Triple, is_literal, is_variable, rdfs

_SUBCLASS_OF = rdfs("subClassOf")
_FAILURE = "?failure"


class Shared(Protocol):
    """What the statements of one call share."""

    def listed(self, members: Sequence[Term]) -> Relation:
        """The relation that holds these terms and no others."""

    def once(self, piece: object, translate: Callable[[], Body]) -> Body:
        """The literals for a piece of SPARQL. The parser gives the same object wherever a piece is repeated."""


class GraphTranslator(Translator):
    def __init__(
        self, names: RuleNames, fresh: syntax.FreshVariables, shared: Shared, shapes: Sequence[Triple] | None
    ) -> None:
        super().__init__(names, fresh)
        self._shared, self._shapes = shared, shapes

    def bind(self, expression: Expression, variable: str) -> Body:
        return self._shared.once(expression, partial(super().bind, expression, variable))

    def pattern(self, group: GroupPattern) -> Body:
        match group.tokens:
            case (_, Word("VALUES"), Variable(name), _, *values, Word("}"), _) if _are_terms(values):
                members = (resolved_text([value], self._names) for value in values)
                return self._shared.once(group, lambda: (Atom(self._shared.listed(list(members)), (name,)),))
        try:
            return self._group(group, GRAPH, {name: name for name in group.variables}, None)
        except TooRichError:
            return (_GraphQuery(group, None, self._names, self._shapes).literal(),)

    def prebound(self, atom: Atom, group: GroupPattern) -> Body:
        """The literals for `sparql for atom { ... }`."""
        if not all(map(is_variable, atom.args)) or len(set(atom.args)) < len(atom.args):
            raise group.tokens[0].span.error("the atom before this must have a different variable for each argument")
        given = {name: name for name in atom.args}
        shown = {name: name for name in group.variables} | given
        inner = _selected_from(group) or group
        try:
            if _FAILURE in group.variables or not set(group.variables) <= {*inner.variables, *given}:
                raise TooRichError
            return atom, *self._group(inner, GRAPH, self._scoped(inner, shown), given)
        except TooRichError:
            return (_GraphQuery(group, atom, self._names, self._shapes).literal(),)

    def filter(self, expression: Expression, bound: Collection[str], enclosing: Body) -> Body:
        translate = partial(self._condition, expression, GRAPH, {name: name for name in bound}, holds=True)
        try:
            return translate() if syntax.groups_in(expression) else self._shared.once(expression, translate)
        except TooRichError:
            span = next(syntax.flatten(expression)).span
            raise span.error("after READ GRAPH, an EXISTS this rich must be written with `sparql for`") from None

    def _group(self, group: GroupPattern, context: str, scope: Scope, given: Scope | None) -> Body:
        if any(isinstance(element, syntax.Graph) for element in group.elements):
            raise TooRichError
        return super()._group(group, context, scope, given)

    def _triple(self, triple: syntax.Triple, context: str, scope: Scope, blanks: dict[Node, str]) -> Body:
        predicate = triple.predicate
        subject, value = (self._argument(node, scope, blanks) for node in (triple.subject, triple.object))
        if isinstance(predicate, Variable):
            return (Atom(TRIPLES, (subject, scope[predicate.name], value)),)
        if not is_variable(value) and not is_literal(value):
            match predicate:
                case Name() if self._names.term(predicate) == TYPE:
                    return (Atom(Relation(GRAPH, value, 1), (subject,)),)
                case Path("/", (Name() as first, Path("*", (Name() as repeated,)))):
                    if (self._names.term(first), self._names.term(repeated)) == (TYPE, _SUBCLASS_OF):
                        return (Atom(instances_of(value), (subject,)),)
        return self._path(predicate, context, subject, value)

    def _path(self, path: Path | Name | Variable, context: str, start: str, end: str) -> Body:
        if isinstance(path, Name) and self._names.term(path) == TYPE:
            return (Atom(TYPINGS, (start, end)),)
        return super()._path(path, context, start, end)


def _are_terms(tokens: Sequence[object]) -> bool:
    return all(isinstance(token, Name | Constant) for token in tokens)


def _selected_from(group: GroupPattern) -> GroupPattern | None:
    """The pattern of a SELECT that does nothing but choose variables."""
    match group.elements:
        case (syntax.Projection(group=inner),) | (syntax.Other(groups=(inner,)),) if group.tokens[1] == Word("SELECT"):
            clause = group.tokens[1 : -1 - len(inner.tokens)]
            if not any(token in (syntax.OPEN, Word("{")) for token in clause):
                return inner
    return None


class _GraphReading(Reading):
    def group(self, group: GroupPattern, context: str | None = GRAPH) -> None:
        for element in group.elements:
            if isinstance(element, syntax.Graph) and isinstance(element.name, Variable):
                raise element.name.span.error("the data is one graph, so GRAPH can name only the graph of the shapes")
        super().group(group, context)

    def graph(self, name: Name) -> str | None:
        if self._names.term(name) != SHAPES_GRAPH:
            raise name.span.error(f"there is no graph {name}: besides the data there is only aic:shapes")
        return None

    def _path(self, path: Path | Name, context: str, triple: syntax.Triple | None = None) -> bool:
        if isinstance(path, Name) and self._names.term(path) == TYPE:
            self._read(TYPINGS, triple)
            return True
        return super()._path(path, context, triple)


class _GraphQuery:
    """A pattern that pyoxigraph solves: once, or once for each row of `atom`."""

    def __init__(
        self, group: GroupPattern, atom: Atom | None, names: RuleNames, shapes: Sequence[Triple] | None
    ) -> None:
        self._group, self._atom, self._names = group, atom, names
        self._given = atom.args if atom else ()
        self._variables = tuple(dict.fromkeys((*self._given, *group.variables)))
        self._reading = _GraphReading(names)
        self._reading.group(group)
        if self._reading.schema and shapes is None:
            raise group.tokens[0].span.error("this reads the graph of the shapes, so it can be run only as a shape")
        check_calls(group.tokens, names)
        self._text = f"SELECT DISTINCT {' '.join(self._variables) or '*'} {term_text(group.tokens, names, self._given)}"
        speller = TermSpeller()
        speller.functions[ARGUMENT] = str
        check_runs(self._text, group.tokens[0].span, speller)
        # The mirror's graph for the T-Box holds the shapes here, as the T-Box is a part of the data.
        self._text = self._text.replace(f"GRAPH {SHAPES_GRAPH}", f"GRAPH {SCHEMA}")
        vocabulary = replace(names.vocabulary, schema=lambda: shapes or (), pick=disguised)
        self._mirror = Mirror(vocabulary, self._reading.reads, self._reading.scans, self._reading.schema)

    def literal(self) -> Query:
        reading, atom = self._reading, self._atom
        uses: dict[str, frozenset[Use]] = {}
        for name in self._variables:
            uses[name] = reading.uses(self._group, name, prebound=name in self._given)
            if atom:
                uses[name] |= {(atom.relation, atom.args.index(name) if name in atom.args else None)}
        reads = reading.reads | ({atom.relation} if atom else set())
        text = resolved_text(self._group.tokens, self._names)
        if atom:
            text = f"for {atom.relation.name}({', '.join(atom.args)}) {text}"
        return Query(text, self._variables, frozenset(reads), frozenset(reading.scans), self._solve, uses)

    def _solve(self, beliefs: Beliefs) -> Collection[Row]:
        given = sorted(beliefs.rows(self._atom.relation)) if self._atom else [()]
        if not given:
            return ()
        names = [name[1:] for name in self._variables]
        store, _ = self._mirror.follow(_Disguised(beliefs, self._reading.reads))
        rows = {tuple(term or UNBOUND for term in row) for row in store.query(self._text, names, str, given).rows}
        if self._atom and _FAILURE in self._variables:
            failed = sorted(row for row in rows if row[self._variables.index(_FAILURE)] == TRUE)
            if failed:
                raise UndecidedError(f"a query gave ?failure = true for {failed[0][0]}")
        return rows


class _Disguised(NamedTuple):
    """Beliefs as the store is to hold them. A typing is one triple, so it comes from one relation."""

    beliefs: Beliefs
    reads: Collection[Relation]

    def rows(self, relation: Relation) -> Collection[Row]:
        if relation.arity == 1:
            return () if TYPINGS in self.reads else self.beliefs.rows(relation)
        rows = [(subject, disguised(value)) for subject, value in self.beliefs.rows(relation)]
        classes = [each for each in self.reads if each.arity == 1] if relation == TYPINGS else []
        return rows + [(member, each.name) for each in classes for (member,) in self.beliefs.rows(each)]

    def relations(self, context: str) -> Iterable[Relation]:
        return self.beliefs.relations(context)
