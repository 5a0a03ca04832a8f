"""Reading the OBO flat file format, by the mapping to OWL of its version 1.4.

A file is a header and then stanzas, each a list of `tag: value {qualifiers} ! comment` lines. The logical tags become
axioms, and the others annotations. An identifier can stand for another IRI by what a later stanza says of it, so all
the lines are read before any is mapped.
"""

from __future__ import annotations

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import mapped
from owl_aic.documents.syntaxes.functional import FunctionalReader
from owl_aic.documents.syntaxes.parsed import Blanks, Parsed, checked_iri
from owl_aic.model.errors import InputError
from owl_aic.model.iris import resolve
from owl_aic.model.terms import LABEL, PREFIXES, XSD, Term, iri, is_literal, literal, owl, rdfs
from owl_aic.owl.gaps import Gap, LostMeaning
from owl_aic.owl.tree import Axiom, AxiomDocument, Expression, Node
from owl_aic.owl.vocabulary import ANNOTATION, CLASS, INDIVIDUAL, OBJECT, OBJECT_TRAITS

OBO = "http://purl.obolibrary.org/obo/"
IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_QUALIFIER = re.compile(rf'([^\s=,{{}}]+)\s*=\s*({_QUOTED}|[^\s,"}}]+)')
_QUALIFIERS = rf"\{{(?:\s*{_QUALIFIER.pattern}\s*,?)*+\s*\}}"
_LINE = re.compile(r"[^\r\n]+")
_STANZA = re.compile(r"\[(\w+)\]\s*(?:!.*)?")
_TAG = re.compile(r"([^\s:]+):\s*")
# What can end a value: its qualifiers or a comment. Strings and escapes are matched only to be passed over.
_VALUE_END = re.compile(rf"\\.|{_QUOTED}|(?P<end>(?:^|(?<=\s))(?:{_QUALIFIERS}\s*(?:!|$)|!))")
_WORD = re.compile(rf"{_QUOTED}|\[(?:{_QUOTED}|\\.|[^\]])*+\]|(?:\\.|\S)+")
_ESCAPES = {"n": "\n", "W": " ", "t": "\t"}
_URL = re.compile(r"(?:https?|ftp|urn|file):")

_STANZAS = {"Term": CLASS, "Typedef": OBJECT, "Instance": INDIVIDUAL}
_TEXTS = {
    "name": LABEL,
    "comment": rdfs("comment"),
    "remark": rdfs("comment"),
    "namespace": iri(IN_OWL + "hasOBONamespace"),
    "alt_id": iri(IN_OWL + "hasAlternativeId"),
    "format-version": iri(IN_OWL + "hasOBOFormatVersion"),
}
_FIRST_WORDS = {
    "def": iri(OBO + "IAO_0000115"),
    "xref": iri(IN_OWL + "hasDbXref"),
    "expand_expression_to": iri(OBO + "IAO_0000424"),
    "expand_assertion_to": iri(OBO + "IAO_0000425"),
}
_REFERENCES = {"subset": iri(IN_OWL + "inSubset"), "replaced_by": iri(OBO + "IAO_0100001")}
_FLAGS = {"is_obsolete": owl("deprecated"), "is_anti_symmetric": iri(OBO + "IAO_0000427")}
_SCOPES = {scope.upper(): iri(f"{IN_OWL}has{scope}Synonym") for scope in ("Exact", "Broad", "Narrow", "Related")}
_WITHOUT_LOGIC = {"consider", "created_by", "creation_date", "builtin", "is_anonymous", "is_cyclic"}
_WITHOUT_LOGIC |= {"is_metadata_tag", "is_class_level"}
_TRAITS = {"is" + re.sub("([A-Z])", r"_\1", trait).lower(): trait + OBJECT for trait in ("Functional", *OBJECT_TRAITS)}
_LINKS = {
    CLASS: {"is_a": "SubClassOf", "equivalent_to": "EquivalentClasses", "disjoint_from": "DisjointClasses"},
    OBJECT: {
        "is_a": "SubObjectPropertyOf",
        "equivalent_to": "EquivalentObjectProperties",
        "disjoint_from": "DisjointObjectProperties",
        "inverse_of": "InverseObjectProperties",
        "domain": "ObjectPropertyDomain",
        "range": "ObjectPropertyRange",
    },
    ANNOTATION: {
        "is_a": "SubAnnotationPropertyOf",
        "domain": "AnnotationPropertyDomain",
        "range": "AnnotationPropertyRange",
    },
    INDIVIDUAL: {},
}
_JUNCTIONS = {"intersection_of": "ObjectIntersectionOf", "union_of": "ObjectUnionOf"}
_LOGICAL_TAGS = [*_LINKS[OBJECT], *_JUNCTIONS, *_TRAITS, "relationship", "instance_of", "holds_over_chain"]
_COUNTS = {"cardinality": "Exact", "minCardinality": "Min", "maxCardinality": "Max"}


class _Clause(NamedTuple):
    tag: str
    value: str  # with its escapes
    qualifiers: dict[str, str]
    start: int

    @property
    def words(self) -> list[str]:
        return _WORD.findall(self.value)


class _Stanza(NamedTuple):
    kind: str
    clauses: list[_Clause]
    start: int

    def values(self, tag: str) -> list[str]:
        return [clause.words[0] for clause in self.clauses if clause.tag == tag]


def parse(source: Source) -> Parsed:
    header, *stanzas = _stanzas(source)
    reader = _OboReader(source, header, stanzas)
    parsed = mapped(reader.document(), reader.blanks, reader.prefixes)
    parsed.warnings += (Gap.of(*losses) for losses in reader.losses.values())
    return parsed


def _stanzas(source: Source) -> list[_Stanza]:
    """The header comes first, as a stanza of no kind."""
    stanzas = [_Stanza("", [], 0)]
    for found in _LINE.finditer(source.text):
        line = found[0].strip()
        if not line or line[0] == "!":
            continue
        if heading := _STANZA.fullmatch(line):
            if heading[1] not in _STANZAS:
                raise source.error(f"a stanza is a [Term], a [Typedef] or an [Instance], not {line}", found.start())
            stanzas.append(_Stanza(_STANZAS[heading[1]], [], found.start()))
            continue
        tag = _TAG.match(line)
        if not tag:
            raise source.error("expected a line such as `tag: value`, or a stanza such as [Term]", found.start())
        rest = line[tag.end() :]
        end = next((each for each in _VALUE_END.finditer(rest) if each["end"]), None)
        qualifiers = {name: _text(value) for name, value in _QUALIFIER.findall(end["end"] if end else "")}
        value = rest[: end.start()].rstrip() if end else rest
        if value:
            stanzas[-1].clauses.append(_Clause(tag[1], value, qualifiers, found.start()))
        elif stanzas[-1].kind and tag[1] not in _TEXTS:
            raise source.error(f"{tag[1]}: lacks its value", found.start())
    return stanzas


@cache
def _is_nearly_logical(tag: str) -> bool:
    return bool(difflib.get_close_matches(tag.lower(), _LOGICAL_TAGS, 1, cutoff=0.75))


def _unescaped(value: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), value) if "\\" in value else value


def _text(word: str) -> str:
    return _unescaped(word[1:-1] if re.fullmatch(_QUOTED, word) else word)


class _OboReader:
    def __init__(self, source: Source, header: _Stanza, stanzas: list[_Stanza]) -> None:
        self._source, self._header, self._stanzas = source, header, stanzas
        self.blanks = Blanks(source.text)
        self.losses: dict[str, list[LostMeaning]] = defaultdict(list)  # by the tag that was not understood
        self._name = next(iter(header.values("ontology")), "TEMP")
        spaces = dict(self._words(clause, 2) for clause in header.clauses if clause.tag == "idspace")
        self._spaces = PREFIXES | spaces
        self.prefixes = {"obo": OBO, "oboInOwl": IN_OWL, **spaces}
        self._terms: dict[str, Term] = {}
        typedefs = [stanza for stanza in stanzas if stanza.kind == OBJECT]
        for stanza in typedefs:  # a relation with a plain name, such as part_of, is short for its xref
            name, xrefs = self._identifier(stanza), [xref for xref in stanza.values("xref") if ":" in xref]
            if xrefs and ":" not in name:
                best = min(xrefs, key=lambda xref: not xref.startswith(("BFO:", "RO:")))
                self._terms[name] = self._term(best, stanza.start)
        self._metadata = {self._subject(each) for each in typedefs if "true" in each.values("is_metadata_tag")}
        self._class_level = {self._subject(each) for each in typedefs if "true" in each.values("is_class_level")}

    def document(self) -> AxiomDocument:
        document = AxiomDocument()
        if self._header.values("ontology"):
            document.names.append(self._ontology_iri(self._name, 0))
        for clause in self._header.clauses:
            document.axioms += self._header_axioms(clause)
        for stanza in self._stanzas:
            document.axioms += self._stanza_axioms(stanza)
        return document

    def _words(self, clause: _Clause, count: int) -> list[str]:
        if len(clause.words) < count:
            raise self._source.error(f"{clause.tag}: needs {count} values", clause.start)
        return clause.words[:count]

    def _identifier(self, stanza: _Stanza) -> str:
        if len(stanza.values("id")) != 1:
            raise self._source.error("a stanza has one id: line", stanza.start)
        return stanza.values("id")[0]

    def _subject(self, stanza: _Stanza) -> Term:
        return self._term(self._identifier(stanza), stanza.start)

    def _ontology_iri(self, name: str, offset: int) -> Term:
        return checked_iri(name if _URL.match(name) else f"{OBO}{name}.owl", self._source, offset)

    def _term(self, identifier: str, offset: int) -> Term:
        if identifier not in self._terms:
            self._terms[identifier] = checked_iri(self._expanded(_unescaped(identifier)), self._source, offset)
        return self._terms[identifier]

    def _expanded(self, identifier: str) -> str:
        prefix, colon, local = identifier.partition(":")
        if _URL.match(identifier):
            return identifier
        if not colon:
            return f"{self._name}#{identifier}" if _URL.match(self._name) else f"{OBO}{self._name}#{identifier}"
        if prefix in self._spaces:
            return self._spaces[prefix] + local
        if "_" in local:
            return f"{OBO}{prefix}#_{local}"
        self.prefixes.setdefault(prefix, f"{OBO}{prefix}_")
        return f"{OBO}{prefix}_{local}"

    def _header_axioms(self, clause: _Clause) -> list[Axiom]:
        if clause.tag == "owl-axioms":
            return self._embedded(clause)
        if clause.tag == "import":
            name = _unescaped(clause.words[0])
            is_file = not _URL.match(name) and "." in name
            target = resolve(name, self._source.base) if is_file else name
            term = (
                checked_iri(target, self._source, clause.start) if is_file else self._ontology_iri(name, clause.start)
            )
            return [Axiom(Node("Import", term), start=clause.start)]
        if clause.tag in ("ontology", "idspace"):
            return []
        return [Axiom(Node("Annotation", *self._annotation(clause)), start=clause.start)]

    def _embedded(self, clause: _Clause) -> list[Axiom]:
        """What the format cannot say is kept in the header, in functional syntax."""
        reader = FunctionalReader(self._source.with_text(_unescaped(clause.value)))
        reader.blanks = self.blanks
        try:
            return [axiom._replace(start=clause.start) for axiom in reader.document().axioms]
        except InputError as error:
            raise self._source.error(f"in owl-axioms: {error.message}", clause.start) from None

    def _stanza_axioms(self, stanza: _Stanza) -> Iterator[Axiom]:
        subject = self._subject(stanza)
        kind = ANNOTATION if stanza.kind == OBJECT and subject in self._metadata else stanza.kind
        yield Axiom(Node("Declaration", Node(kind, subject)), start=stanza.start)
        junctions: dict[str, list[_Clause]] = defaultdict(list)  # all the lines of one tag make one axiom
        for clause in stanza.clauses:
            if kind == CLASS and clause.tag in _JUNCTIONS:
                junctions[clause.tag].append(clause)
            else:
                yield Axiom(self._logical(kind, subject, clause) or self._note(subject, clause), start=clause.start)
        for tag, clauses in junctions.items():
            if len(clauses) < 2:
                raise self._source.error(f"{tag}: needs two lines or more", clauses[0].start)
            definition = Node(_JUNCTIONS[tag], *map(self._class, clauses))
            yield Axiom(Node("EquivalentClasses", subject, definition), start=clauses[0].start)

    def _logical(self, kind: str, subject: Term, clause: _Clause) -> Node | None:
        def terms(count: int) -> list[Term]:
            return [self._term(word, clause.start) for word in self._words(clause, count)]

        tag = clause.tag
        if tag in _LINKS[kind]:
            return Node(_LINKS[kind][tag], self._narrowed(subject, clause), *terms(1))
        if tag == "relationship":
            relation, value = terms(2)
            if relation in self._metadata or kind in (OBJECT, ANNOTATION):
                return Node("AnnotationAssertion", relation, subject, value)
            if kind == CLASS:
                return Node("SubClassOf", self._narrowed(subject, clause), self._class(clause))
            return Node("ObjectPropertyAssertion", relation, subject, value)
        if kind == INDIVIDUAL and tag == "instance_of":
            return Node("ClassAssertion", *terms(1), subject)
        if kind == INDIVIDUAL and tag == "property_value":
            relation, value = self._annotation(clause)
            if not is_literal(value) and relation not in self._metadata:
                return Node("ObjectPropertyAssertion", relation, subject, value)
        if kind == OBJECT and tag in _TRAITS and self._flag(clause):
            return Node(_TRAITS[tag], subject)
        if kind == OBJECT and tag in ("transitive_over", "holds_over_chain", "equivalent_to_chain"):
            links = [subject, *terms(1)] if tag == "transitive_over" else terms(max(2, len(clause.words)))
            return Node("SubObjectPropertyOf", Node("ObjectPropertyChain", *links), subject)
        return None

    def _flag(self, clause: _Clause) -> bool:
        if clause.value not in ("true", "false"):
            raise self._source.error(f"{clause.tag}: is true or false, not {clause.value}", clause.start)
        return clause.value == "true"

    def _narrowed(self, subject: Term, clause: _Clause) -> Expression:
        """With `gci_relation` and `gci_filler`, a line is about only those members that have this relation."""
        given = [clause.qualifiers[name] for name in ("gci_relation", "gci_filler") if name in clause.qualifiers]
        if len(given) < 2:
            return subject
        restriction = Node("ObjectSomeValuesFrom", *(self._term(name, clause.start) for name in given))
        return Node("ObjectIntersectionOf", subject, restriction)

    def _class(self, clause: _Clause) -> Expression:
        """The class of `CLASS`, or of `RELATION CLASS` with its qualifiers."""
        *relation, filler = (self._term(word, clause.start) for word in clause.words[:2])
        if not relation:
            return filler
        role, qualifiers = relation[0], clause.qualifiers
        if role in self._class_level:
            return Node("ObjectHasValue", role, filler)
        parts = []
        for name in sorted(_COUNTS.keys() & qualifiers):
            if not re.fullmatch("[0-9]+", qualifiers[name]):
                raise self._source.error(f"{name} is a whole number, not {qualifiers[name]}", clause.start)
            parts.append(Node(f"Object{_COUNTS[name]}Cardinality", qualifiers[name], role, filler))
        if qualifiers.get("all_only") == "true":
            parts.append(Node("ObjectAllValuesFrom", role, filler))
        if not parts or qualifiers.get("all_some") == "true":
            parts.append(Node("ObjectSomeValuesFrom", role, filler))
        return parts[0] if len(parts) == 1 else Node("ObjectIntersectionOf", *parts)

    def _note(self, subject: Term, clause: _Clause) -> Node:
        known = (_TEXTS, _FIRST_WORDS, _REFERENCES, _FLAGS, _TRAITS, _WITHOUT_LOGIC, ("id", "property_value"))
        if not any(clause.tag in tags for tags in known) and not clause.tag.endswith("synonym"):
            message = f"{self._source.name}: the tag {clause.tag}: of {subject} makes no axiom, only an annotation"
            # What stands after a tag that is nearly a logical one was meant to be an axiom.
            is_misspelt = _is_nearly_logical(clause.tag)
            self.losses[clause.tag].append(LostMeaning(message, frozenset([subject] if is_misspelt else ())))
        predicate, value = self._annotation(clause)
        return Node("AnnotationAssertion", predicate, subject, value)

    def _annotation(self, clause: _Clause) -> tuple[Term, Term]:
        """The property and the value."""
        tag, words = clause.tag, clause.words
        if tag == "property_value":
            name, value = self._words(clause, 2)
            predicate = self._term(name, clause.start)
            if value[0] != '"' and len(words) == 2:
                return predicate, self._term(value, clause.start)
            return predicate, literal(_text(value), self._term(words[2], clause.start)[1:-1] if words[2:] else None)
        if tag.endswith("synonym"):
            scopes = [word for word in (tag.removesuffix("_synonym").upper(), *words[1:2]) if word in _SCOPES]
            return _SCOPES[scopes[0] if scopes else "RELATED"], literal(_text(words[0]))
        if tag in _FIRST_WORDS:
            return _FIRST_WORDS[tag], literal(_text(words[0]))
        if tag in _REFERENCES:
            return _REFERENCES[tag], self._term(words[0], clause.start)
        predicate = _TEXTS.get(tag) or _FLAGS.get(tag) or checked_iri(IN_OWL + tag, self._source, clause.start)
        if tag in _FLAGS or tag in _TRAITS:
            return predicate, literal(str(self._flag(clause)).lower(), XSD + "boolean")
        return predicate, literal(_unescaped(clause.value))
