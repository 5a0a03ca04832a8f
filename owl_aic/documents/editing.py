"""A change to a document's facts, as new text that is checked before anyone writes it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType

from owl_aic.documents import syntaxes
from owl_aic.documents.document import Document, collector_paused, parse
from owl_aic.documents.isomorphism import difference
from owl_aic.documents.removal import Annotations, all_triples, annotations_of, fact_key, occurrences
from owl_aic.documents.renaming import renamed
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.lines import EditedLines, Lines
from owl_aic.documents.syntaxes.parsed import unused_label
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.model.errors import InputError, Location, WriteError
from owl_aic.model.terms import SAME_AS, Term, Triple, is_blank, is_iri, is_literal


@dataclass(frozen=True, eq=False)
class Edit:
    """A document's text before and after a change."""

    before: Source = field(repr=False)
    after: Source = field(repr=False)
    notices: list[str]
    dropped_annotations: Annotations

    @property
    def old_text(self) -> str:
        return self.before.text

    @property
    def new_text(self) -> str:
        return self.after.text

    @cached_property
    def data(self) -> bytes:
        """The bytes of the new file, in the old one's encoding and compression."""
        return self.after.encode()


def edit(
    document: Document,
    add: Collection[Triple],
    remove: Collection[Triple],
    *,
    rename: Mapping[Term, Term] = MappingProxyType({}),
    to: str | None = None,
    annotation_properties: Collection[Term] = (),
) -> Edit:
    """Remove facts, add facts, then rename individuals. The text changes only where it must.

    `to` converts to another syntax. `annotation_properties` are those that other documents declare: OWL's own
    syntaxes have to say of each new fact whether it is an annotation.
    """
    source, syntax = document.source, syntaxes.named(to) if to else document.syntax
    with collector_paused():
        patch, dropped = _plan(document, add, remove, rename)
        patch.annotation_properties = frozenset(annotation_properties)
        if not patch and syntax == document.syntax:
            return Edit(source, source, [], {})
        try:
            if syntax == document.syntax:
                after, notices = _edited(document, patch)
            else:
                after, notices = _converted(document, patch, syntax)
        except WriteError as error:
            raise WriteError(f"{error.message}; nothing was written", Location(source.name, error.line)) from None
    return Edit(source, after, notices, dropped)


def serialize(triples: Iterable[Triple], syntax: str, prefixes: Mapping[str, str] = MappingProxyType({})) -> str:
    """Write triples afresh, and check that the text says what they say."""
    blank = Source("the new text", Path.cwd().as_uri() + "/", "")
    with collector_paused():
        return _written(blank, list(dict.fromkeys(triples)), syntaxes.named(syntax), prefixes, ()).text


def _plan(
    document: Document, add: Collection[Triple], remove: Collection[Triple], rename: Mapping[Term, Term]
) -> tuple[Patch, Annotations]:
    """Turn a change to facts into a change to the triples that the file spells."""
    triples = document.parsed.triples
    for triple in add:
        if is_literal(triple[0]) or not is_iri(triple[1]):
            raise WriteError(f"{' '.join(triple)} is not an RDF triple", Location(document.source.name))
    found = occurrences(triples, [*remove, *add])
    removed = {fact: found[fact] for fact in remove if fact in found}
    gone, dropped = all_triples(removed), annotations_of(removed)
    present = {fact for fact in add if fact in found and not gone.issuperset(found[fact].stating)}
    new = {fact_key(fact): fact for fact in sorted(add, reverse=True) if fact not in present}
    patch = Patch(gone, sorted(new.values()))
    if rename:
        state = patch.applied(document.triples)
        changes = renamed(state, rename)
        trivial = [old for old, (s, p, o) in changes.items() if p == SAME_AS and s == o]
        removed = occurrences(state, trivial)
        dropped |= annotations_of(removed)
        patch.rename(changes, all_triples(removed), state)
    return patch, dropped


def _edited(document: Document, patch: Patch) -> tuple[Source, list[str]]:
    source = document.source
    if document.syntax == "rdfxml":
        patch.add = _with_xml_labels(patch.add, document.parsed.blanks.nodes)
    edited = syntaxes.editor(document.syntax)(source, document.parsed, patch)
    if isinstance(edited, str):
        after = source.with_text(_encodable(edited, source, document.syntax))
        _confirm(patch.applied(document.parsed.triples), _reparsed(after, document.syntax))
    else:
        after = source.with_text(_confirmed_lines(document, patch, edited))
    return after, patch.notices


def _confirmed_lines(document: Document, patch: Patch, edited: EditedLines) -> Lines:
    """The new text of a line-based file. Only the runs that were rewritten are parsed again; see `lines`."""
    source, old = document.source, edited.lines
    runs = list(old.runs)
    replaced: list[Triple] = []
    texts = []
    touched = patch.remove | patch.changes.keys()
    repeated = {patch.changes[triple] for triple in patch.redundant}  # these may stand in a run that is kept
    kept: set[Triple] = set()
    for position, run in enumerate(old.runs):
        triples = old.triples[run.start : run.stop]
        if position in edited.texts:
            text = _encodable(edited.texts[position], source, document.syntax)
            if text and text[-1] not in "\r\n" and position < len(runs) - 1:
                raise WriteError("the new text joins two lines")
            runs[position] = run._replace(text=text)
            replaced += triples
            texts.append(text)
        elif not touched.isdisjoint(triples):
            raise WriteError(f"the new text still has {' '.join(min(touched.intersection(triples)))}")
        elif repeated:
            kept |= repeated.intersection(triples)
    _confirm(patch.applied(replaced), _reparsed(source.with_text("".join(texts)), document.syntax), kept)
    return replace(old, runs=runs)


def _converted(document: Document, patch: Patch, syntax: str) -> tuple[Source, list[str]]:
    source = document.source
    # The mark, the encoding and the compression were the old syntax's. UTF-8 suits every syntax.
    blank = Source(source.name, source.base, "", gzipped=source.gzipped)
    triples = patch.applied(document.triples)
    after = _written(blank, triples, syntax, document.prefixes, patch.annotation_properties)
    notice = f"converted to {syntaxes.TITLES[syntax]}: every statement is kept, but not the comments or the layout"
    return after, [notice]


def _written(
    blank: Source, triples: list[Triple], syntax: str, prefixes: Mapping[str, str], annotations: Collection[Term]
) -> Source:
    if syntax == "rdfxml":
        triples = _with_xml_labels(triples, ())
    text, expected = syntaxes.writer(syntax)(triples, prefixes, annotations)
    after = blank.with_text(text)
    _confirm(expected, _reparsed(after, syntax))
    return after


def _with_xml_labels(triples: list[Triple], known: Collection[Term]) -> list[Triple]:
    """Relabel the new blank nodes whose labels begin with a digit, as an rdf:nodeID cannot."""
    used = {*known, *(term for triple in triples for term in triple[::2] if is_blank(term))}
    numbered = sorted(node for node in used if node[2].isdigit() and node not in known)
    label = {node: unused_label("_:n" + node[2:], used) for node in numbered}.get
    return [(label(s, s), p, label(o, o)) for s, p, o in triples]


def _encodable(text: str, source: Source, syntax: str) -> str:
    """Escape the new characters that the file's encoding lacks, where the syntax has escapes."""
    if source.unicode:
        return text
    escapes = {}
    for character in set(text):
        if not character.encode(source.encoding, "ignore"):
            if syntax not in syntaxes.ESCAPES:
                raise WriteError(f"{character!r} cannot be written in {source.encoding}: save the file as UTF-8 first")
            escapes[ord(character)] = syntaxes.ESCAPES[syntax].format(ord(character))
    return text.translate(escapes)


def _reparsed(source: Source, syntax: str) -> Document:
    try:
        return parse(source, syntax)
    except InputError as error:
        raise WriteError(f"the new text cannot be read back ({error.message})") from None


def _confirm(expected: list[Triple], result: Document, stated_elsewhere: Collection[Triple] = ()) -> None:
    wanted, found = set(expected), set(result.parsed.triples)
    for triples in (wanted, found):
        triples.difference_update(result.parsed.implied, stated_elsewhere)
    if odd := difference(wanted, found, result.parsed.blanks.labels):
        raise WriteError(f"the new text is not exactly the input plus the change: they differ at {' '.join(odd)}")
