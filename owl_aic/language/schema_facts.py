"""Lets a rule match the annotations of classes and properties, and the cells of lists.

Those are no facts of A, so an atom would never meet them. An atom that could is made a SPARQL query, whose store has
them beside the facts. That is slower to repair, so an atom stays as it is where the rest of its body says that its
subject is an individual: in `Person(?x), not rdfs:label(?x, ?l)`, the labels of classes cannot matter.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import replace

from owl_aic.language.source import Span
from owl_aic.language.sparql.translate import Translator
from owl_aic.language.vocabulary import RuleNames
from owl_aic.model.facts import A, T
from owl_aic.model.rules import Atom, Body, Count, Literal, Not
from owl_aic.model.terms import SYMMETRIC, is_variable
from owl_aic.owl.vocabulary import FIRST, REST


class Widening:
    def __init__(self, names: RuleNames, translator: Translator, span: Span) -> None:
        self._names, self._translator, self._span = names, translator, span

    def body(self, body: Body, enclosing: Body = ()) -> Body:
        individuals = set(self._individuals(enclosing + body))
        return tuple(self._literal(literal, enclosing + body, individuals) for literal in body)

    def _literal(self, literal: Literal, around: Body, individuals: Set[str]) -> Literal:
        if isinstance(literal, Not | Count):
            return replace(literal, body=self.body(literal.body, around))
        if not isinstance(literal, Atom) or not self._reaches_the_schema(literal, individuals):
            return literal
        name = literal.relation.name
        if self._names.schema_facts(name):
            return self._translator.atom(literal, self._span)
        shown = self._names.show(name)
        message = f"this rule changes {shown}, so it reads that of individuals only, and not of classes and properties"
        self._names.resolution.warn(message, self._span)
        return literal

    def _reaches_the_schema(self, atom: Atom, individuals: Set[str]) -> bool:
        (context, name, arity), args = atom
        if context not in (A, T) or arity != 2 or (args[0] in individuals and name not in (FIRST, REST)):
            return False
        triples = self._names.vocabulary.schema_facts(name)
        return any(is_variable(args[0]) or subject == args[0] for subject, _, _ in triples)

    def _individuals(self, literals: Body) -> Iterator[str]:
        """The arguments that some atom keeps to individuals."""
        vocabulary = self._names.vocabulary
        for atom in literals:
            if isinstance(atom, Atom) and atom.relation.context in (A, T):
                name = atom.relation.name
                if atom.relation.arity == 1 or not vocabulary.schema_facts(name):
                    relates_two = name in SYMMETRIC or name in vocabulary.signature.object_properties
                    yield from atom.args if relates_two else atom.args[:1]
