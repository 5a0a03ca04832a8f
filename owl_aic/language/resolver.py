"""Turns parsed rules into the model's, against the names of an ontology or a system."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from owl_aic.language import syntax
from owl_aic.language.definitions import class_name
from owl_aic.language.graph_rules import GraphReading, ResolvedViews
from owl_aic.language.habits import for_built_in
from owl_aic.language.lexicon import Argument, Constant, Name, NameForm, Variable
from owl_aic.language.parser import check_bound
from owl_aic.language.rules import ParsedBridge, ParsedRule, Rules, Statement, Views
from owl_aic.language.schema_facts import Widening
from owl_aic.language.source import Span
from owl_aic.language.sparql.syntax import FreshVariables, GroupPattern, variables_in
from owl_aic.language.sparql.translate import Translator
from owl_aic.language.vocabulary import Kind, Resolution, RuleNames, Vocabulary, suggestion
from owl_aic.model import terms
from owl_aic.model.errors import RuleError
from owl_aic.model.facts import A, Relation, T
from owl_aic.model.graph import View
from owl_aic.model.rules import Atom, Body, BridgeRule, Call, Count, Definition, Not, Option, Query, Rule, Step, Update
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import SAME_AS, TYPE
from owl_aic.owl.vocabulary import FIRST, REST


class Resolved(NamedTuple):
    rules: tuple[Rule, ...]
    bridges: tuple[BridgeRule, ...]
    definitions: tuple[Definition, ...]
    warnings: list[str]
    views: tuple[View, ...] = ()


def resolve(rules: Rules, vocabulary: Vocabulary, *, allow_unknown: bool = False) -> Resolved:
    """Resolve every name. Raises RuleError at the first thing that does not fit the vocabulary."""
    resolution = Resolution(vocabulary, allow_unknown=allow_unknown)

    def body_of(view: Statement, of_file: Views) -> Body:
        return _Resolver(resolution, view, GraphReading(views, view, of_file)).body(view.body, (), set())

    def rule_of(rule: ParsedRule) -> Rule:
        graph = None if rule.views is None else GraphReading(views, rule, rule.views)
        try:
            return _Resolver(resolution, rule, graph).rule(rule)
        except RuleError as error:
            if rule.origin is None:
                raise
            raise RuleError(error.message, rule.origin.location) from None  # nobody has seen the rule's own text

    views = ResolvedViews(vocabulary, body_of)
    resolved = tuple(map(rule_of, rules))
    bridges = tuple(_Resolver(resolution, bridge).bridge(bridge) for bridge in rules.bridges)
    definitions, found = tuple(resolution.definitions.values()), views.all()
    warnings = [*resolution.warnings.values(), *views.resolution.warnings.values()]
    return Resolved(resolved, bridges, definitions, warnings, found)


def _arguments(least: int, most: int | None = None) -> str:
    number = f"{least} to {most}" if most not in (None, least) else str(least)
    return "1 argument" if number == "1" else f"{number} arguments"


class _Resolver:
    """With `graph`, the statement is about the RDF graph, which gives its atoms and its SPARQL another reading."""

    def __init__(self, resolution: Resolution, statement: Statement, graph: GraphReading | None = None) -> None:
        self._vocabulary, self._graph = resolution.vocabulary, graph
        self._names = graph.names if graph else RuleNames(resolution, statement.prefixes, statement.allow_unknown)
        only = self._vocabulary.ontology
        # The contexts of the ontologies, by each name that they can be written with.
        self._of_ontologies = {A: A, T: T} if only else {}
        for name in self._vocabulary.ontologies:
            self._of_ontologies |= {f"{name}.{box}": box if only else f"{name}.{box}" for box in (A, T)}
        self._sparql = graph.translator if graph else Translator(self._names, FreshVariables(statement.text))

    def rule(self, rule: ParsedRule) -> Rule:
        variables = syntax.bound_variables(rule.body)
        self._names.changed = self._changed_by(rule)
        body = self.body(rule.body, (), set())
        head = tuple(
            Option(tuple(map(self._step, option.steps)), self.body(option.guard, body, set(variables)), option.cost)
            for option in rule.head
        )
        widening = Widening(self._names, self._sparql, rule.span)
        head = tuple(replace(option, guard=widening.body(option.guard, body)) for option in head)
        body = widening.body(body)
        location = rule.origin.location if rule.origin else rule.location
        return Rule(rule.name, body, head, variables, rule.warning, rule.message, location, origin=rule.origin)

    def _changed_by(self, rule: ParsedRule) -> set[str]:
        names = set()
        for step in (step for option in rule.head for step in option.steps):
            with suppress(RuleError):  # it is raised again in its turn, after any mistake in the body
                if step.verb and isinstance(step.atom.predicate, Name):
                    names.add(self._names.term(step.atom.predicate))
        return names

    def bridge(self, bridge: ParsedBridge) -> BridgeRule:
        args, bound = bridge.head.atom.args, syntax.bound_variables(bridge.body)
        ranges: Body = ()
        if domain := self._vocabulary.domain:
            ranges = tuple(Atom(domain, (name,)) for name in variables_in(args) if name not in bound)
        else:
            check_bound(args, bound)
        body = ranges + self.body(bridge.body, ranges, set(variables_in(args)))
        return BridgeRule(self._step(bridge.head, bridge=True), body, bridge.location)

    def body(self, body: syntax.Body, enclosing: Body, outer: set[str]) -> Body:
        """`enclosing` has the literals of the bodies around this one, and `outer` the variables that they bind."""
        bound = outer | set(syntax.bound_variables(body))
        parts: dict[int, Body] = {}
        # The positive literals come first, since a filter with EXISTS may have to repeat them.
        for index, literal in enumerate(body):
            if isinstance(literal, syntax.ParsedAtom):
                parts[index] = (self._graph.atom(literal) if self._graph else self._body_atom(literal),)
            elif isinstance(literal, syntax.Prebound) and self._graph:
                parts[index] = self._graph.translator.prebound(self._graph.atom(literal.atom), literal.group)
            elif isinstance(literal, syntax.ParsedBind):
                parts[index] = self._sparql.bind(literal.expression, literal.variable.name)
            elif isinstance(literal, GroupPattern):
                parts[index] = self._sparql.pattern(literal)
        enclosing += tuple(resolved for part in parts.values() for resolved in part)
        for index, literal in enumerate(body):
            if isinstance(literal, syntax.ParsedFilter):
                parts[index] = self._sparql.filter(literal.expression, bound, enclosing)
            elif isinstance(literal, syntax.ParsedNot):
                parts[index] = (Not(self.body(literal.body, enclosing, bound)),)
            elif isinstance(literal, syntax.ParsedCount):
                inner = self.body(literal.body, enclosing, bound)
                same = None if self._graph else self._same(inner)
                parts[index] = (Count(literal.variable.name, inner, literal.comparison, literal.bound, same),)
        return tuple(resolved for index in sorted(parts) for resolved in parts[index])

    def _same(self, counted: Body) -> Relation | None:
        """A count takes equal names for one if it counts in an ontology."""
        for literal in counted:
            context = literal.relation.context if isinstance(literal, Atom) else T if isinstance(literal, Query) else ""
            if context in self._of_ontologies:
                return Relation(context[:-1] + T, SAME_AS, 2)
        return None

    def _placed(self, atom: syntax.ParsedAtom, default: str) -> tuple[str, syntax.ParsedAtom]:
        """The atom's context, and the atom without a prefix that turned out to be that context."""
        contexts, name = self._vocabulary.contexts, atom.predicate
        known = [*contexts, *self._of_ontologies]
        context = atom.context
        if context is None and isinstance(name, Name) and name.prefix:
            if name.prefix in known:
                bare = Name(NameForm.BARE, name.text, span=name.span)
                return self._placed(syntax.ParsedAtom(name.prefix, bare, atom.args, atom.span), default)
            if name.prefix not in self._names.prefixes:
                hint = suggestion(name.prefix, filter(None, [*known, *self._names.prefixes]))
                hint = for_built_in(name.text) if name.prefix == "swrlb" else hint
                raise name.span.error(f"unknown context or prefix `{name.prefix}`{hint}")
        if context is None and not self._vocabulary.ontology:
            raise atom.span.error(f"write the context of this, one of: {', '.join(known)}")
        if context is not None and context not in known:
            raise atom.span.error(f"unknown context `{context}`: the contexts are {', '.join(known)}")
        return self._of_ontologies.get(context or default, context or default), atom

    def _body_atom(self, written: syntax.ParsedAtom) -> Atom | Query:
        context, atom = self._placed(written, T)
        if context in self._vocabulary.contexts:
            relation, args = self._plain_atom(context, atom)
        elif context in (A, T) and self._is_typing(atom) and isinstance(atom.args[1], Variable):
            return self._sparql.typing(context, self._vocabulary.pick(self._value(atom.args[0])), atom.args[1])
        else:
            relation, args = self._ontology_atom(context, atom, adds=False)
        return Atom(relation, tuple(map(self._vocabulary.pick, args)))

    def _is_typing(self, atom: syntax.ParsedAtom) -> bool:
        return isinstance(atom.predicate, Name) and len(atom.args) == 2 and self._names.term(atom.predicate) == TYPE

    def _ontology_atom(self, context: str, atom: syntax.ParsedAtom, *, adds: bool) -> Atom:
        predicate, args = atom.predicate, atom.args
        if self._is_typing(atom):
            if not isinstance(args[1], Name):
                raise args[1].span.error("the name of a class is needed here")
            predicate, args = args[1], args[:1]
        if isinstance(predicate, Name):
            self._check_arity(predicate, len(args), atom.span)
            name = self._names.predicate(predicate, len(args))
        elif not context.endswith(T):
            raise atom.span.error("a class expression can occur only in a T atom of a body: A holds named classes")
        elif len(args) != 1:
            raise atom.span.error(f"a class expression takes 1 argument, not {len(args)}")
        else:
            name = class_name(predicate, self._names)
        self._check_values(name, args)
        return Atom(Relation(context, name, len(args)), tuple(self._value(arg, adds=adds) for arg in args))

    def _check_arity(self, name: Name, arity: int, span: Span) -> None:
        term = self._names.term(name)
        kinds = [kind for kind in self._names.resolution.kinds(term) if kind not in (Kind.INDIVIDUAL, Kind.DATATYPE)]
        arities = [1 if kind is Kind.CLASS else 2 for kind in kinds]
        if kinds and arity not in arities:
            shown = self._names.show(term)
            raise span.error(f"{shown} is {kinds[0].value}, so it takes {_arguments(arities[0])}, not {arity}")
        if arity not in (1, 2):
            raise span.error(f"a class takes 1 argument and a property 2, but `{name}` has {arity}")

    def _check_values(self, predicate: str, args: tuple[Argument, ...]) -> None:
        if isinstance(args[0], Constant):
            raise args[0].span.error("an individual is needed here, not a literal")
        kinds = set(self._names.resolution.kinds(predicate)) - {Kind.CLASS, Kind.INDIVIDUAL}
        value, shown = args[-1], self._names.show(predicate)
        if len(args) == 2 and isinstance(value, Constant) and kinds == {Kind.OBJECT_PROPERTY}:
            raise value.span.error(f"{shown} is an object property, so its value is an individual, not a literal")
        if len(args) == 2 and isinstance(value, Name) and kinds == {Kind.DATA_PROPERTY}:
            raise value.span.error(
                f"{shown} is a data property, so its value is a literal (strings take double quotes)"
            )

    def _value(self, argument: Argument, *, adds: bool = False) -> str:
        if isinstance(argument, Variable):
            return argument.name
        if isinstance(argument, Constant):
            return self._names.valid_literal(argument) if adds else self._names.literal(argument)
        return self._names.term(argument) if adds else self._names.checked(argument, Kind.INDIVIDUAL)

    def _plain_atom(self, context: str, atom: syntax.ParsedAtom) -> Atom:
        """An atom of a context that is not an ontology."""
        name, arity = self._plain_name(context, atom), len(atom.args)
        arities = self._vocabulary.contexts[context].arities
        if arities is not None and name not in arities:
            raise atom.span.error(f"the context {context} has no predicate `{name}`{suggestion(name, arities)}")
        if arities is not None and arity not in arities[name]:
            wanted = " or ".join(map(_arguments, sorted(arities[name])))
            raise atom.span.error(f"{context}:{name} takes {wanted}, not {arity}")
        relation = Relation(context, name, arity)
        return Atom(relation, tuple(self._fitted(relation, position, arg) for position, arg in enumerate(atom.args)))

    def _fitted(self, relation: Relation, position: int, argument: Argument) -> str:
        if isinstance(argument, Variable):
            return argument.name
        readings = [self._plain_value(argument)]
        if isinstance(argument, Name) and argument.form is NameForm.BARE:
            readings.append(terms.literal(argument.text))
        fit = self._vocabulary.contexts[relation.context].fit
        for reading in readings:
            if term := fit(relation.name, position, reading):
                return term
        raise argument.span.error(f"{relation.context}:{relation.name} has no IRI template there that fits this")

    def _plain_name(self, context: str, atom: syntax.ParsedAtom) -> str:
        # Single quotes let a table have any name.
        if isinstance(atom.predicate, Name) and atom.predicate.form in (NameForm.BARE, NameForm.LABEL):
            return atom.predicate.text
        raise atom.span.error(f"the context {context} has only plain names, with no IRIs or class expressions")

    def _plain_value(self, argument: Argument) -> str:
        if isinstance(argument, Name) and argument.form is NameForm.BARE:
            return self._names.entity(argument) or terms.literal(argument.text)
        return self._value(argument, adds=True)

    def _step(self, step: syntax.ParsedStep, *, bridge: bool = False) -> Step:
        if self._graph and step.verb:
            return Update(step.verb == "add", self._graph.changed(step.atom))
        context, atom = self._placed(step.atom, A)
        other = self._vocabulary.contexts.get(context)
        operations = other.operations if other else self._vocabulary.operations
        calls = step.verb is None and (str(atom.predicate) in operations or not bridge)
        adds = step.verb != "del"
        if context.endswith(T) and not other and (calls or not (bridge and adds)):
            raise atom.span.error("T cannot be changed: steps add to and delete from A, the asserted facts")
        if calls:
            return self._call(context, atom)
        if not other:
            return Update(adds, self._changed_atom(context, atom, adds=adds, bridge=bridge))
        resolved = self._plain_atom(context, atom)
        # A bridge feeds beliefs and changes no store, so it may also reach what no repair can.
        if not bridge and not other.updatable(resolved.relation.name):
            raise atom.span.error(f"{context}:{resolved.relation.name} cannot be changed")
        return Update(adds, resolved)

    def _changed_atom(self, context: str, atom: syntax.ParsedAtom, *, adds: bool, bridge: bool) -> Atom:
        if not bridge and self._is_typing(atom) and isinstance(atom.args[1], Variable):  # the class is a value
            self._check_values(TYPE, atom.args)
            return Atom(Relation(context, TYPE, 2), tuple(self._value(arg, adds=adds) for arg in atom.args))
        resolved = self._ontology_atom(context, atom, adds=adds)
        if resolved.relation.name in (FIRST, REST):
            raise atom.span.error("a rule can read the cells of a list, but a step cannot change them")
        return resolved

    def _call(self, context: str, atom: syntax.ParsedAtom) -> Call:
        other = self._vocabulary.contexts.get(context)
        operations = other.operations if other else self._vocabulary.operations
        if not isinstance(atom.predicate, Name):
            raise atom.span.error("a step is `add`, `del` or an operation; it cannot be a class expression")
        name = str(atom.predicate)
        if name not in operations:
            hint = suggestion(name, operations) or (
                "; a change to one fact starts with `add` or `del`"
                + ("" if other else f", and operations come from {spelled('operations', 'FILE.py')}")
            )
            raise atom.predicate.span.error(f"unknown operation `{name}`{hint}")
        least, most = operations[name]
        if len(atom.args) < least or (most is not None and len(atom.args) > most):
            wanted = f"at least {_arguments(least)}" if most is None else _arguments(least, most)
            raise atom.span.error(f"the operation {name} takes {wanted}, not {len(atom.args)}")
        args = (self._plain_value(arg) if other else self._value(arg, adds=True) for arg in atom.args)
        return Call(context, name, tuple(args))
