"""What resolving needs to know of an ontology or a system, and the look-up of names in it."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from owl_aic.language.habits import SWRL_BUILT_INS, for_built_in
from owl_aic.language.lexicon import BUILT_IN, Constant, Name, NameForm, checked_iri, write_term
from owl_aic.language.near_misses import local_names, namespace_of, why_unmatchable
from owl_aic.language.source import Span
from owl_aic.model import terms
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Definition
from owl_aic.model.signature import Signature
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import PREFIXES, RDF, XSD, Term, Triple, local_name
from owl_aic.model.values import value_of
from owl_aic.owl.gaps import Gap, LostMeaning
from owl_aic.owl.vocabulary import (
    ANNOTATION_PROPERTIES,
    BOTTOM_DATA,
    BOTTOM_OBJECT,
    DATATYPES_BESIDE_XSD,
    FIRST,
    NIL,
    REST,
    TOP_DATA,
    TOP_OBJECT,
    XSD_DATATYPES,
)

Arity = tuple[int, int | None]  # the least and the most arguments


class Kind(Enum):
    CLASS = "a class"
    OBJECT_PROPERTY = "an object property"
    DATA_PROPERTY = "a data property"
    ANNOTATION_PROPERTY = "an annotation property"
    DATATYPE = "a datatype"
    INDIVIDUAL = "an individual"


PROPERTIES = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY, Kind.ANNOTATION_PROPERTY)
_STANDARD: dict[Kind, set[Term]] = {
    Kind.CLASS: {terms.THING, terms.NOTHING},
    Kind.OBJECT_PROPERTY: {*terms.SYMMETRIC, TOP_OBJECT, BOTTOM_OBJECT},
    Kind.DATA_PROPERTY: {TOP_DATA, BOTTOM_DATA},
    Kind.ANNOTATION_PROPERTY: {*ANNOTATION_PROPERTIES, FIRST, REST},
    Kind.DATATYPE: {*DATATYPES_BESIDE_XSD, *XSD_DATATYPES},
    Kind.INDIVIDUAL: {NIL},
}
_DATATYPE_NAMES = {local_name(term): term for term in _STANDARD[Kind.DATATYPE]}
_MAX_CANDIDATES = 2000  # difflib is slow, so a large ontology is sifted first


@dataclass(frozen=True)
class ContextNames:
    """A context other than the ontology's two. Without `arities`, any predicate is accepted.

    `fit` gives the term that a constant stands for at a position of a predicate, or None if it cannot stand there.
    """

    arities: Mapping[str, Collection[int]] | None
    operations: Mapping[str, Arity]
    updatable: Callable[[str], bool]
    fit: Callable[[str, int, Term], Term | None] = lambda predicate, position, term: term


@dataclass(frozen=True)
class Vocabulary:
    """`labels` and `schema` are called only if a rule needs them.

    `domain` is a relation that holds every constant. Given one, a variable in a bridge's head that no positive
    literal binds ranges over it; otherwise such a variable is unsafe.

    `ontologies` are the names of a system's ontologies, whose contexts are `name.A` and `name.T`. `ontology` says
    that there is just one, whose contexts are plain A and T too.

    `schema_facts` gives a property's statements about what is no individual, such as the labels of classes, and
    `has_facts` says whether any individual has the property.
    """

    signature: Signature
    prefixes: Mapping[str, str]
    labels: Callable[[], Mapping[str, Collection[Term]]]
    pick: Callable[[Term], Term]
    schema: Callable[[], Iterable[Triple]]
    operations: Mapping[str, Arity]
    ontology: bool = True
    contexts: Mapping[str, ContextNames] = field(default_factory=dict)
    domain: Relation | None = None
    ontologies: tuple[str, ...] = ()
    schema_facts: Callable[[Term], Sequence[Triple]] = lambda name: ()
    has_facts: Callable[[Term], bool] = lambda name: False


def nearest(word: str, candidates: Iterable[str], cutoff: float = 0.5) -> str | None:
    by_lower = {candidate.lower(): candidate for candidate in sorted(candidates, reverse=True)}
    word = word.lower()[:100]
    pairs = {word[i : i + 2] for i in range(len(word))}
    likely = list(by_lower)
    if len(likely) > _MAX_CANDIDATES:
        likely.sort(key=lambda other: abs(len(other) - len(word)) - 2 * sum(pair in other for pair in pairs))
    found = difflib.get_close_matches(word, likely[:_MAX_CANDIDATES], 1, cutoff)
    return by_lower[found[0]] if found else None


def suggestion(word: str, candidates: Iterable[str]) -> str:
    found = nearest(word, candidates)
    return "" if found is None else f"; did you mean `{found}`?"


class Resolution:
    """What all the statements of one call share: indexes of the ontology, and what resolving has produced."""

    def __init__(self, vocabulary: Vocabulary, *, allow_unknown: bool) -> None:
        signature = vocabulary.signature
        self.vocabulary = vocabulary
        self.allow_unknown = allow_unknown
        self.definitions: dict[Term, Definition] = {}
        self.warnings: dict[str, str] = {}
        self.entities = {
            Kind.CLASS: signature.classes,
            Kind.OBJECT_PROPERTY: signature.object_properties,
            Kind.DATA_PROPERTY: signature.data_properties,
            Kind.ANNOTATION_PROPERTY: signature.annotation_properties,
            Kind.DATATYPE: signature.datatypes,
            Kind.INDIVIDUAL: signature.individuals,
        }

    def warn(self, message: str, span: Span) -> None:
        self.warnings.setdefault(message, f"{span.location}: {message}")

    def give_up(self, message: str, span: Span) -> None:
        """Warn of a rule that cannot be checked as it was meant."""
        self.warnings.setdefault(message, Gap.of(LostMeaning(f"{span.location}: {message}")))

    def kinds(self, term: Term) -> list[Kind]:
        return [kind for kind in Kind if term in self.entities[kind] or term in _STANDARD[kind]]

    def index(self, kinds: Iterable[Kind]) -> dict[str, set[Term]]:
        """The entities of these kinds, by local name."""
        found: dict[str, set[Term]] = {}
        for kind in kinds:
            for term in filter(terms.is_iri, self.entities[kind]):
                found.setdefault(local_name(term), set()).add(term)
        return found

    @cached_property
    def all_entities(self) -> set[Term]:
        return set().union(*self.entities.values())

    @cached_property
    def by_local_name(self) -> dict[str, set[Term]]:
        return self.index(Kind)

    @cached_property
    def labels(self) -> Mapping[str, Collection[Term]]:
        return self.vocabulary.labels()

    @cached_property
    def names_by_namespace(self) -> dict[str, set[str]]:
        return local_names(self.all_entities)

    @cached_property
    def namespaces(self) -> set[str]:
        """Where an unknown name is more likely a typing mistake than a name that the data has yet to use."""
        return {*map(namespace_of, self.vocabulary.signature.declared), *PREFIXES.values()}


class RuleNames:
    """Turns the names and literals of one statement into terms."""

    by_term = False  # whether literals match by their spelling, and not by their value

    def __init__(self, resolution: Resolution, prefixes: Mapping[str, str], allow_unknown: bool = False) -> None:
        self.resolution = resolution
        self._allow_unknown = allow_unknown or resolution.allow_unknown
        self.vocabulary = resolution.vocabulary
        self.prefixes = {**self.vocabulary.prefixes, **PREFIXES, **prefixes}
        self._default = prefixes.get("")
        # A repair can change only the facts of individuals, so what a rule changes it reads of them alone.
        # None stands for every property, in a query, whose default graph is about individuals.
        self.changed: Collection[Term] | None = None

    def show(self, term: Term) -> str:
        return write_term(term, self.prefixes, bare=False)

    def term(self, name: Name) -> Term:
        """The IRI that a name stands for, whether or not the ontology has it."""
        name = name.undeferred()
        if name.form is NameForm.IRI:
            return checked_iri(name.text, name.span)
        if name.form is NameForm.PREFIXED:
            if name.prefix not in self.prefixes:
                known = (f"{prefix}:" for prefix in (*self.prefixes, *self.vocabulary.contexts))
                raise name.span.error(f"unknown prefix `{name.prefix}:`{suggestion(name.prefix + ':', known)}")
            return checked_iri(self.prefixes[name.prefix] + name.text.replace("\\", ""), name.span)
        if name.form is NameForm.LABEL:
            if found := self._only(name, self.resolution.labels.get(name.text, ())):
                return found
            hint = suggestion(name.text, self.resolution.labels)
            raise name.span.error(f"nothing in the ontology has the label {name} (strings take double quotes){hint}")
        return self._bare(name)

    def _bare(self, name: Name) -> Term:
        if found := BUILT_IN.get(name.text) or self.entity(name):
            return found
        # With unknown names allowed, the ontology's own `:` is the one place where a new name can belong.
        default = self._default or (self.prefixes.get("") if self._allow_unknown else None)
        if default:
            return checked_iri(default + name.text, name.span)
        hint = suggestion(name.text, [*self.resolution.by_local_name, *BUILT_IN])
        raise name.span.error(f"the ontology has nothing named `{name.text}`, and no `PREFIX :` says where it is{hint}")

    def entity(self, name: Name) -> Term | None:
        """The ontology's entity of this bare name."""
        if self._default is None:
            return self._only(name, self.resolution.by_local_name.get(name.text, ()))
        term = terms.iri(self._default + name.text)
        return term if self.resolution.kinds(term) else None

    def _only(self, name: Name, candidates: Collection[Term]) -> Term | None:
        if len(distinct := sorted(set(candidates))) > 1:
            raise name.span.error(f"`{name}` is ambiguous: write one of {', '.join(map(self.show, distinct[:8]))}")
        return distinct[0] if distinct else None

    def standard_datatype(self, name: Name) -> Term | None:
        """The datatype of a bare name such as `dateTime`, unless the ontology has its own use for the name."""
        name = name.undeferred()
        if name.form is NameForm.BARE and name.text in _DATATYPE_NAMES and not self.entity(name):
            return _DATATYPE_NAMES[name.text]
        return None

    def checked(self, name: Name, *wanted: Kind) -> Term:
        """The term of a name that must be of one of these kinds. One that the ontology lacks is reported."""
        term = (Kind.DATATYPE in wanted and self.standard_datatype(name)) or self.term(name)
        kinds = self.resolution.kinds(term)
        if any(kind in wanted for kind in kinds) or (kinds and Kind.INDIVIDUAL in wanted):
            return term
        noun = "a property" if wanted == PROPERTIES else " or ".join(kind.value for kind in wanted)
        if kinds and kinds != [Kind.INDIVIDUAL]:
            raise name.span.error(f"{self.show(term)} is {kinds[0].value}, but {noun} is needed here")
        message = f"the ontology never mentions {self.show(term)} as {noun}{self._nearest(term, wanted)}"
        is_allowed = self._allow_unknown or Kind.INDIVIDUAL in wanted
        reason = why_unmatchable(term, self.resolution.names_by_namespace)
        if not is_allowed and namespace_of(term) in self.resolution.namespaces:
            raise name.span.error(f"{message} ({reason or spelled('allow_unknown', True) + ' accepts it'})")
        if reason:
            self.resolution.give_up(f"{message} ({reason})", name.span)
        else:
            self.resolution.warn(message, name.span)
        return term

    def schema_facts(self, name: Term) -> Sequence[Triple]:
        """The statements of this property that the statement matches beside the facts."""
        if self.changed is None or name in self.changed:
            return () if self.vocabulary.has_facts(name) else self.vocabulary.schema_facts(name)
        return self.vocabulary.schema_facts(name)

    def _nearest(self, term: Term, kinds: tuple[Kind, ...]) -> str:
        if namespace_of(term) == SWRL_BUILT_INS:
            return for_built_in(local_name(term))
        index = self.resolution.index(kinds)
        for standard in (standard for kind in kinds for standard in _STANDARD[kind]):
            index.setdefault(local_name(standard), set()).add(standard)
        found = nearest(local_name(term), index, cutoff=0)
        if found is None:
            return ""
        return (
            f"; the nearest is {self.show(min(index[found], key=lambda t: (namespace_of(t) != namespace_of(term), t)))}"
        )

    def predicate(self, name: Name, arity: int) -> Term:
        return self.checked(name, Kind.CLASS) if arity == 1 else self.checked(name, *PROPERTIES)

    def literal(self, constant: Constant) -> Term:
        """A literal in its own spelling."""
        datatype = constant.datatype and (self.standard_datatype(constant.datatype) or self.term(constant.datatype))
        if datatype == terms.iri(RDF + "langString"):
            raise constant.span.error('a string with a language is written "text"@en')
        if datatype and datatype.startswith(XSD, 1) and not self.resolution.kinds(datatype):
            hint = self._nearest(datatype, (Kind.DATATYPE,))
            self.resolution.warn(f"{self.show(datatype)} is not a datatype that OWL knows{hint}", constant.span)
        return terms.literal(constant.text, datatype[1:-1] if datatype else None, constant.language)

    def valid_literal(self, constant: Constant) -> Term:
        """A literal that a reasoner will be given, so it must have a value."""
        if value_of(term := self.literal(constant)) is None:
            raise constant.span.error(f"{self.show(term)} is not a value of its datatype")
        return term
