"""What resolving needs to know of an ontology or a system, and the look-up of names in it."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from owl_aic.language.habits import SWRL_BUILT_INS, for_built_in
from owl_aic.language.lexicon import BUILT_IN, Constant, Form, Name, checked_iri, write_term
from owl_aic.language.source import Span
from owl_aic.model import terms
from owl_aic.model.facts import Relation
from owl_aic.model.rules import Definition
from owl_aic.model.signature import Signature
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import OWL, PREFIXES, RDF, RDFS, XSD, Term, Triple, local_name
from owl_aic.model.values import INTEGER_BOUNDS, STRING_TYPES, value_of

Arity = tuple[int, int | None]  # the least and the most arguments


def _in(namespace: str, names: str | Iterable[str]) -> set[Term]:
    return {terms.iri(namespace + name) for name in (names.split() if isinstance(names, str) else names)}


class Kind(Enum):
    CLASS = "a class"
    OBJECT_PROPERTY = "an object property"
    DATA_PROPERTY = "a data property"
    ANNOTATION_PROPERTY = "an annotation property"
    DATATYPE = "a datatype"
    INDIVIDUAL = "an individual"


PROPERTIES = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY, Kind.ANNOTATION_PROPERTY)
_STANDARD: dict[Kind, set[Term]] = {
    Kind.CLASS: _in(OWL, "Thing Nothing"),
    Kind.OBJECT_PROPERTY: _in(OWL, "sameAs differentFrom topObjectProperty bottomObjectProperty"),
    Kind.DATA_PROPERTY: _in(OWL, "topDataProperty bottomDataProperty"),
    Kind.ANNOTATION_PROPERTY: _in(RDFS, "label comment seeAlso isDefinedBy") | _in(OWL, "deprecated versionInfo"),
    Kind.DATATYPE: _in(XSD, [*INTEGER_BOUNDS, *STRING_TYPES])
    | _in(XSD, "decimal float double boolean hexBinary base64Binary anyURI dateTime dateTimeStamp date time")
    | _in(XSD, "gYear gYearMonth gMonth gMonthDay gDay duration dayTimeDuration yearMonthDuration")
    | _in(RDF, "PlainLiteral XMLLiteral langString")
    | _in(RDFS, "Literal")
    | _in(OWL, "real rational"),
    Kind.INDIVIDUAL: set(),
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

    `shapes` are the triples of the shapes that were given with the rules, for the SPARQL that reads them.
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
    shapes: Sequence[Triple] | None = None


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


def _namespace(term: Term) -> str:
    return term[1 : -1 - len(local_name(term))]


class Findings:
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
    def by_local_name(self) -> dict[str, set[Term]]:
        return self.index(Kind)

    @cached_property
    def labels(self) -> Mapping[str, Collection[Term]]:
        return self.vocabulary.labels()

    @cached_property
    def namespaces(self) -> set[str]:
        """Where an unknown name is more likely a typing mistake than a name that the data has yet to use."""
        return {*map(_namespace, self.vocabulary.signature.declared), *PREFIXES.values()}


class Names:
    """Turns the names and literals of one statement into terms."""

    by_term = False  # whether literals match by their spelling, and not by their value

    def __init__(self, findings: Findings, prefixes: Mapping[str, str], allow_unknown: bool = False) -> None:
        self.findings = findings
        self._allow_unknown = allow_unknown or findings.allow_unknown
        self.vocabulary = findings.vocabulary
        self.prefixes = {**self.vocabulary.prefixes, **PREFIXES, **prefixes}
        self._default = prefixes.get("")

    def show(self, term: Term) -> str:
        return write_term(term, self.prefixes, bare=False)

    def term(self, name: Name) -> Term:
        """The IRI that a name stands for, whether or not the ontology has it."""
        name = name.undeferred()
        if name.form is Form.IRI:
            return checked_iri(name.text, name.span)
        if name.form is Form.PREFIXED:
            if name.prefix not in self.prefixes:
                known = (f"{prefix}:" for prefix in (*self.prefixes, *self.vocabulary.contexts))
                raise name.span.error(f"unknown prefix `{name.prefix}:`{suggestion(name.prefix + ':', known)}")
            return checked_iri(self.prefixes[name.prefix] + name.text.replace("\\", ""), name.span)
        if name.form is Form.LABEL:
            if found := self._only(name, self.findings.labels.get(name.text, ())):
                return found
            hint = suggestion(name.text, self.findings.labels)
            raise name.span.error(f"nothing in the ontology has the label {name} (strings take double quotes){hint}")
        return self._bare(name)

    def _bare(self, name: Name) -> Term:
        if found := BUILT_IN.get(name.text) or self.entity(name):
            return found
        # With unknown names allowed, the ontology's own `:` is the one place where a new name can belong.
        default = self._default or (self.prefixes.get("") if self._allow_unknown else None)
        if default:
            return checked_iri(default + name.text, name.span)
        hint = suggestion(name.text, [*self.findings.by_local_name, *BUILT_IN])
        raise name.span.error(f"the ontology has nothing named `{name.text}`, and no `PREFIX :` says where it is{hint}")

    def entity(self, name: Name) -> Term | None:
        """The ontology's entity of this bare name."""
        if self._default is None:
            return self._only(name, self.findings.by_local_name.get(name.text, ()))
        term = terms.iri(self._default + name.text)
        return term if self.findings.kinds(term) else None

    def _only(self, name: Name, candidates: Collection[Term]) -> Term | None:
        if len(distinct := sorted(set(candidates))) > 1:
            raise name.span.error(f"`{name}` is ambiguous: write one of {', '.join(map(self.show, distinct[:8]))}")
        return distinct[0] if distinct else None

    def standard_datatype(self, name: Name) -> Term | None:
        """The datatype of a bare name such as `dateTime`, unless the ontology has its own use for the name."""
        name = name.undeferred()
        if name.form is Form.BARE and name.text in _DATATYPE_NAMES and not self.entity(name):
            return _DATATYPE_NAMES[name.text]
        return None

    def checked(self, name: Name, *wanted: Kind) -> Term:
        """The term of a name that must be of one of these kinds. One that the ontology lacks is reported."""
        term = (Kind.DATATYPE in wanted and self.standard_datatype(name)) or self.term(name)
        kinds = self.findings.kinds(term)
        if any(kind in wanted for kind in kinds) or (kinds and Kind.INDIVIDUAL in wanted):
            return term
        noun = "a property" if wanted == PROPERTIES else " or ".join(kind.value for kind in wanted)
        if kinds and kinds != [Kind.INDIVIDUAL]:
            raise name.span.error(f"{self.show(term)} is {kinds[0].value}, but {noun} is needed here")
        message = f"the ontology never mentions {self.show(term)} as {noun}{self._nearest(term, wanted)}"
        if self._allow_unknown or Kind.INDIVIDUAL in wanted or _namespace(term) not in self.findings.namespaces:
            self.findings.warn(message, name.span)
            return term
        raise name.span.error(f"{message} ({spelled('allow_unknown', True)} accepts it)")

    def _nearest(self, term: Term, kinds: tuple[Kind, ...]) -> str:
        if _namespace(term) == SWRL_BUILT_INS:
            return for_built_in(local_name(term))
        index = self.findings.index(kinds)
        for standard in (standard for kind in kinds for standard in _STANDARD[kind]):
            index.setdefault(local_name(standard), set()).add(standard)
        found = nearest(local_name(term), index, cutoff=0)
        if found is None:
            return ""
        return f"; the nearest is {self.show(min(index[found], key=lambda t: (_namespace(t) != _namespace(term), t)))}"

    def predicate(self, name: Name, arity: int) -> Term:
        return self.checked(name, Kind.CLASS) if arity == 1 else self.checked(name, *PROPERTIES)

    def literal(self, constant: Constant) -> Term:
        """A literal in its own spelling."""
        datatype = constant.datatype and (self.standard_datatype(constant.datatype) or self.term(constant.datatype))
        if datatype == terms.iri(RDF + "langString"):
            raise constant.span.error('a string with a language is written "text"@en')
        if datatype and datatype.startswith(XSD, 1) and not self.findings.kinds(datatype):
            hint = self._nearest(datatype, (Kind.DATATYPE,))
            self.findings.warn(f"{self.show(datatype)} is not a datatype that OWL knows{hint}", constant.span)
        return terms.literal(constant.text, datatype[1:-1] if datatype else None, constant.language)

    def valid_literal(self, constant: Constant) -> Term:
        """A literal that a reasoner will be given, so it must have a value."""
        if value_of(term := self.literal(constant)) is None:
            raise constant.span.error(f"{self.show(term)} is not a value of its datatype")
        return term
