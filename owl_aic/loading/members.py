"""Opening the contexts of a system, and gathering the names that its rules may use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path

from owl_aic.contexts.custom import Context, CustomMember
from owl_aic.contexts.database.member import DatabaseMember
from owl_aic.contexts.member import Member
from owl_aic.contexts.values import Pick
from owl_aic.documents import read_text
from owl_aic.language import ContextNames, Rules, Vocabulary, resolve
from owl_aic.language.vocabulary import Arity
from owl_aic.loading.ontology import LoadedOntology, already_loaded, open_ontology
from owl_aic.loading.operations import arity
from owl_aic.loading.options import Options
from owl_aic.loading.systems import Database, OntologyFile, Program, System
from owl_aic.model.errors import InputError, RuleError
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Update
from owl_aic.model.signature import Signature
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term
from owl_aic.model.values import Spellings


def open_ontologies(system: System, options: Options) -> dict[str, LoadedOntology]:
    found = {}
    for name, given in system.contexts.items():
        loaded = already_loaded(given)
        if isinstance(given, OntologyFile):
            found[name] = open_ontology(given.path, replace(options, schema=(*given.schema, *options.schema)))
        elif loaded and not options.schema:
            found[name] = loaded  # as it was loaded, with its own schema
        elif not isinstance(given, Database | Program | Context):
            found[name] = open_ontology(given, options)
    for option in ("schema", "operations"):
        if getattr(options, option) and not found:
            raise InputError(f"{spelled(option)} is for an ontology, and this system has none")
    return found


def open_member(name: str, given: object, pick: Pick, options: Options) -> Member:
    """Any context but an ontology."""
    if isinstance(given, Database):
        return DatabaseMember(name, Path(given.path), given.iris, given.datatypes, pick, options.encoding)
    if isinstance(given, Program):
        from owl_aic.contexts.program.member import ProgramMember  # clingo is slow to import

        if given.path is None:
            return ProgramMember(name, given.text or "", None, pick)
        return ProgramMember(name, read_text(given.path, options.encoding), str(given.path), pick)
    assert isinstance(given, Context)
    return CustomMember(name, given, pick)


def ontology_names(ontologies: Mapping[str, LoadedOntology], operations: Mapping[str, Arity]) -> Vocabulary:
    """Several ontologies share one vocabulary, and the first decides how a value is spelled."""
    each = [ontology.vocabulary(operations) for ontology in ontologies.values()]
    if len(each) == 1:
        return replace(each[0], ontologies=tuple(ontologies))

    def labels() -> Mapping[str, Collection[Term]]:
        found: dict[str, set[Term]] = defaultdict(set)
        for vocabulary in each:
            for label, terms in vocabulary.labels().items():
                found[label].update(terms)
        return dict(found)

    signature = Signature(*(set().union(*(getattr(v.signature, f.name) for v in each)) for f in fields(Signature)))
    prefixes = {prefix: space for vocabulary in reversed(each) for prefix, space in vocabulary.prefixes.items()}
    pick = each[0].pick if each else Spellings().pick
    return Vocabulary(signature, prefixes, labels, pick, tuple, operations, False, ontologies=tuple(ontologies))


def with_members(vocabulary: Vocabulary, members: Iterable[Member], bridges: Rules, options: Options) -> Vocabulary:
    """A program's predicates are its own and those that bridges bring in, so the bridges are resolved to find out."""
    names = {member.name: _names(member, None) for member in members}
    found = resolve(bridges, replace(vocabulary, contexts=names), allow_unknown=options.allow_unknown).bridges
    heads = [(bridge.head, bridge.location) for bridge in found if isinstance(bridge.head, Update)]
    for member in members:
        own = [(head, location) for head, location in heads if head.atom.relation.context == member.name]
        for head, location in own:
            if refusal := member.refusal(head):
                raise RuleError(refusal, location)
        names[member.name] = _names(member, [head.atom.relation for head, _ in own])
    return replace(vocabulary, contexts=names)


def _names(member: Member, bridged: Collection[Relation] | None) -> ContextNames:
    arities = defaultdict(set)
    for relation in (*member.relations, *(bridged or ())):
        arities[relation.name].add(relation.arity)
    return ContextNames(
        None if member.takes_any_predicate and bridged is None else dict(arities),
        {name: arity(function) for name, function in member.operations.items()},
        member.updatable,
        member.fit,
    )
