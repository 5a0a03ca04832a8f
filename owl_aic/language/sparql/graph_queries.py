"""The SPARQL of rules about the RDF graph: as atoms where they can say it, and otherwise as a query."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import pyoxigraph as ox

from owl_aic.language.lexicon import Constant, Name, Variable
from owl_aic.language.sparql import syntax
from owl_aic.language.sparql.by_term import ARGUMENT, TermSpeller, disguised, term_text
from owl_aic.language.sparql.functions import TRUE, check_calls
from owl_aic.language.sparql.query import check_runs, resolved_text
from owl_aic.language.sparql.reading import Reading
from owl_aic.language.sparql.syntax import Expression, Group, Node, Path, Word
from owl_aic.language.sparql.translate import Scope, TooRichError, Translator
from owl_aic.language.vocabulary import Names
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Relation, Row, as_triple
from owl_aic.model.graph import GRAPH, SHAPES_GRAPH, TRIPLES, TYPINGS, instances_of
from owl_aic.model.limits import check_time
from owl_aic.model.rules import UNBOUND, Atom, Beliefs, Body, Query, Use
from owl_aic.model.terms import TYPE, Term, Triple, is_literal, is_variable, rdfs

_SUBCLASS_OF = rdfs("subClassOf")
_FAILURE = "?failure"


class GraphTranslator(Translator):
    """`listed` gives the relation that holds just some terms."""

    def __init__(self, names: Names, fresh: syntax.FreshVariables, listed: Callable[[Sequence[Term]], Relation]):
        super().__init__(names, fresh)
        self._listed = listed

    def pattern(self, group: Group) -> Body:
        match group.tokens:
            case (_, Word("VALUES"), Variable(name), _, *values, Word("}"), _) if _are_terms(values):
                return (Atom(self._listed([resolved_text([value], self._names) for value in values]), (name,)),)
        try:
            return self._group(group, GRAPH, {name: name for name in group.variables}, None)
        except TooRichError:
            return (_GraphQuery(group, None, self._names).literal(),)

    def prebound(self, atom: Atom, group: Group) -> Body:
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
            return (_GraphQuery(group, atom, self._names).literal(),)

    def filter(self, expression: Expression, bound: Collection[str], enclosing: Body) -> Body:
        try:
            return self._condition(expression, GRAPH, {name: name for name in bound}, holds=True)
        except TooRichError:
            span = next(syntax.flatten(expression)).span
            raise span.error("after READ GRAPH, an EXISTS this rich must be written with `sparql for`") from None

    def _group(self, group: Group, context: str, scope: Scope, given: Scope | None) -> Body:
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


def _selected_from(group: Group) -> Group | None:
    """The pattern of a SELECT that does nothing but choose variables."""
    match group.elements:
        case (syntax.Projection(group=inner),) | (syntax.Other(groups=(inner,)),) if group.tokens[1] == Word("SELECT"):
            clause = group.tokens[1 : -1 - len(inner.tokens)]
            if not any(token in (syntax.OPEN, Word("{")) for token in clause):
                return inner
    return None


class _GraphReading(Reading):
    def group(self, group: Group, context: str | None = GRAPH) -> None:
        for element in group.elements:
            if isinstance(element, syntax.Graph) and isinstance(element.name, Variable):
                raise element.name.span.error("the data is one graph, so GRAPH can name only the graph of the shapes")
        super().group(group, context)

    def graph(self, name: Name) -> str | None:
        if self._names.term(name) != SHAPES_GRAPH:
            raise name.span.error(f"there is no graph {name}: besides the data there is only aic:shapes")
        if self._names.vocabulary.shapes is None:
            raise name.span.error("this reads the graph of the shapes, so it can be run only together with them")
        return None

    def _path(self, path: Path | Name, context: str, triple: syntax.Triple | None = None) -> bool:
        if isinstance(path, Name) and self._names.term(path) == TYPE:
            self._read(TYPINGS, triple)
            return True
        return super()._path(path, context, triple)


class _GraphQuery:
    """A pattern that pyoxigraph solves: once, or once for each row of `atom`."""

    def __init__(self, group: Group, atom: Atom | None, names: Names) -> None:
        self._group, self._atom, self._names = group, atom, names
        self._given = atom.args if atom else ()
        self._variables = tuple(dict.fromkeys((*self._given, *group.variables)))
        self._reading = _GraphReading(names)
        self._reading.group(group)
        self._speller = TermSpeller()
        check_calls(group.tokens, names)
        self._text = f"SELECT DISTINCT {' '.join(self._variables) or '*'} {term_text(group.tokens, names, self._given)}"
        self._speller.functions[ARGUMENT] = lambda index: self._arguments[int(index.value)]
        self._arguments: list[Any] = []
        check_runs(self._text, group.tokens[0].span, self._speller)
        self._held: dict[Relation, frozenset[Row]] = {}
        self._store: ox.Store | None = None
        self._removed = 0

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
        rows = beliefs.rows(self._atom.relation) if self._atom else [()]
        if not rows:
            return ()
        store = self._store_of(beliefs)
        return {solution for row in rows for solution in self._solutions(store, row)}

    def _solutions(self, store: ox.Store, given: Row) -> Iterator[Row]:
        check_time()
        self._arguments = [self._speller.node(term) for term in given]
        values = {ox.Variable(name[1:]): node for name, node in zip(self._given, self._arguments, strict=True)}
        solutions: Any = store.query(self._text, custom_functions=self._speller.functions, substitutions=values)
        for solution in solutions:
            check_time()
            nodes = (solution[name[1:]] for name in self._variables[len(given) :])
            row = (*given, *(UNBOUND if node is None else self._speller.term(node) for node in nodes))
            if given and _FAILURE in self._variables and row[self._variables.index(_FAILURE)] == TRUE:
                raise UndecidedError(f"a query gave ?failure = true for {', '.join(given)}")
            yield row

    def _store_of(self, beliefs: Beliefs) -> ox.Store:
        """The triples that the pattern reads. From one state to the next, only the difference is applied."""
        relations = {*self._reading.reads, *(beliefs.relations(GRAPH) if self._reading.scans else ())}
        # A typing is one triple, so it must come from one relation.
        if self._reading.scans:
            relations.discard(TYPINGS)
        elif TYPINGS in relations:
            relations = {relation for relation in relations if relation.arity == 2}
        new = {relation: frozenset(beliefs.rows(relation)) for relation in sorted(relations)}
        store, old = self._store, self._held
        self._store = None  # an interrupted update must not be built upon
        gone = [(relation, row) for relation in old for row in old[relation].difference(new.get(relation, ()))]
        self._removed += len(gone)
        if store is None or self._removed > 1000 + sum(map(len, new.values())):  # a store keeps what is removed
            store, old, gone, self._removed = ox.Store(), {}, [], 0
            if self._reading.schema:
                store.extend(_quads(self._names.vocabulary.shapes or (), SHAPES_GRAPH))
        for quad in _quads(list(map(as_triple, gone))):
            store.remove(quad)
        for relation, rows in new.items():
            check_time()
            store.extend(_quads([as_triple((relation, row)) for row in sorted(rows.difference(old.get(relation, ())))]))
        self._store, self._held = store, new
        return store


def _quads(triples: Sequence[Triple], graph: str = "") -> ox.QuadParser:
    lines = (f"{s} {p} {disguised(o)} {graph} ." for s, p, o in triples if not is_literal(s))
    return ox.parse("\n".join(lines), ox.RdfFormat.N_QUADS, lenient=True)
