"""What the atoms of a statement mean after `READ GRAPH`."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from owl_aic.language import syntax
from owl_aic.language.lexicon import Argument, Constant, Name, NameForm, Variable
from owl_aic.language.rules import ParsedRule, ParsedView, Statement, Views
from owl_aic.language.sparql.graph_queries import GraphTranslator
from owl_aic.language.sparql.syntax import FreshVariables
from owl_aic.language.vocabulary import Kind, Resolution, RuleNames, Vocabulary, suggestion
from owl_aic.model import terms
from owl_aic.model.facts import A, Relation
from owl_aic.model.graph import GRAPH, TRIPLES, View, instances_of
from owl_aic.model.rules import Atom, Body, Filter
from owl_aic.model.signature import Signature
from owl_aic.model.terms import TYPE, Term

_MOST_SHOWN = 6


class GraphNames(RuleNames):
    """A graph has no kinds of entity, and its literals need no value, so any name and any literal will do."""

    by_term = True

    def checked(self, name: Name, *wanted: Kind) -> Term:
        return self.term(name)

    def literal(self, constant: Constant) -> Term:
        datatype = self.term(constant.datatype)[1:-1] if constant.datatype else None
        return terms.literal(constant.text, datatype, constant.language)


class ResolvedViews:
    """The views that one call's rules use. `body_of` resolves the body of one, given the others of its file."""

    def __init__(self, vocabulary: Vocabulary, body_of: Callable[[Statement, Views], Body]) -> None:
        self.resolution = Resolution(replace(vocabulary, signature=Signature(), pick=str), allow_unknown=True)
        self._body_of = body_of
        self._relations: dict[int, Relation] = {}  # by the identity of the first `define`
        self._names: set[str] = set()
        self._pieces: dict[int, Body] = {}
        self._pending: list[tuple[ParsedView, Views]] = []
        self._resolved: dict[View, None] = {}

    def relation(self, name: str, of_file: Views) -> Relation:
        first = of_file[name][0]
        if id(first) not in self._relations:
            unique = name
            while unique in self._names:  # another file has its own
                unique += "'"
            self._names.add(unique)
            self._relations[id(first)] = Relation(GRAPH, unique, len(first.head.args))
            self._pending += [(view, of_file) for view in of_file[name]]
        return self._relations[id(first)]

    def listed(self, members: Sequence[Term]) -> Relation:
        """The relation that holds these terms and no others. It is named as it is to be shown."""
        name = ", ".join(members[:_MOST_SHOWN])
        if len(members) > _MOST_SHOWN:
            digest = hashlib.sha256(" ".join(members).encode()).hexdigest()[:10]
            name += f", and {len(members) - _MOST_SHOWN} more #{digest}"
        relation = Relation(GRAPH, f"{{{name}}}", 1)
        self._resolved.update((View(Atom(relation, (member,)), ()), None) for member in members)
        return relation

    def once(self, piece: object, translate: Callable[[], Body]) -> Body:
        if id(piece) not in self._pieces:
            self._pieces[id(piece)] = translate()
        return self._pieces[id(piece)]

    def all(self) -> tuple[View, ...]:
        while self._pending:
            view, of_file = self._pending.pop()
            body = self._body_of(view, of_file)
            if not all(isinstance(literal, Atom | Filter) for literal in body):
                raise view.span.error("a `define` can have only atoms, `filter`, `bind` and SPARQL that they can say")
            self._resolved[View(GraphReading(self, view, of_file).atom(view.head), body)] = None
        return tuple(self._resolved)


class GraphReading:
    """Reads the atoms of one statement."""

    def __init__(self, views: ResolvedViews, statement: Statement, of_file: Views) -> None:
        if views.resolution.vocabulary.contexts or views.resolution.vocabulary.ontologies:
            raise statement.span.error("shapes, and rules after READ GRAPH, are for one ontology and not for a system")
        self._views, self._of_file = views, of_file
        self.names = GraphNames(views.resolution, statement.prefixes)
        shapes = statement.shapes if isinstance(statement, ParsedRule) else None
        self.translator = GraphTranslator(self.names, FreshVariables(statement.text), views, shapes)

    def atom(self, written: syntax.ParsedAtom) -> Atom:
        """An atom of a body."""
        name = self._name(written)
        if self._is_defined(name):
            relation = self._views.relation(name.text, self._of_file)
            if relation.arity != len(written.args):
                raise written.span.error(f"{name} is defined with {relation.arity} arguments, not {len(written.args)}")
            return Atom(relation, tuple(map(self._argument, written.args)))
        atom = self._triple(written, GRAPH)
        return Atom(instances_of(atom.relation.name), atom.args) if len(written.args) == 1 else atom

    def changed(self, written: syntax.ParsedAtom) -> Atom:
        """The atom of a step. What changes is the A-Box, as ever."""
        if self._is_defined(self._name(written)):
            raise written.span.error(f"{written.predicate} is defined, and a step can change only triples")
        return self._triple(written, A)

    def _name(self, written: syntax.ParsedAtom) -> Name:
        if written.context:
            raise written.span.error("after READ GRAPH an atom has no context: it is about the graph's triples")
        if not isinstance(written.predicate, Name):
            raise written.span.error("after READ GRAPH an atom cannot have a class expression")
        return written.predicate

    def _is_defined(self, name: Name) -> bool:
        return name.form is NameForm.BARE and name.text in self._of_file

    def _triple(self, written: syntax.ParsedAtom, context: str) -> Atom:
        name = self._name(written)
        # A graph has no list of its names, so a misspelt definition would pass for a class that has no members.
        if name.form is NameForm.BARE:
            hint = suggestion(name.text, self._of_file)
            raise name.span.error(f"`{name}` is not defined; after READ GRAPH a class or property has a prefix{hint}")
        predicate, args = self.names.term(name), tuple(map(self._argument, written.args))
        if len(args) not in ((3,) if predicate == TRIPLES.name else (1, 2)):
            raise written.span.error("a class takes 1 argument, a property 2, and aic:triple 3")
        if predicate == TYPE and len(args) == 2 and terms.is_iri(args[1]):
            return Atom(Relation(context, args[1], 1), args[:1])
        return Atom(Relation(context, predicate, len(args)), args)

    def _argument(self, argument: Argument) -> str:
        if isinstance(argument, Variable):
            return argument.name
        return self.names.literal(argument) if isinstance(argument, Constant) else self.names.term(argument)
