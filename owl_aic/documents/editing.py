"""A change to a document's facts, as new text that is checked before anyone writes it.

A change to facts is first made a `Patch`: a change to the triples as the file spells them. To remove `:a :age 1` from

    :a :age 01 ; :name "Ann" .

the patch removes the triple with `01`. The syntax's editor then changes as little of the text as it can. No editor is
trusted: the invariant is that an `Edit` exists only if its new text, read again, is the old triples plus the patch.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType

from owl_aic.documents import syntaxes
from owl_aic.documents.confirming import confirm
from owl_aic.documents.converting import with_xml_labels, written
from owl_aic.documents.document import Document, collector_paused
from owl_aic.documents.graphs import Statements, homes
from owl_aic.documents.removal import Annotations, AsSpelt, all_triples, annotations_of, fact_key, occurrences
from owl_aic.documents.renaming import renamed
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import Abridged
from owl_aic.documents.syntaxes.lines import EditedLines, Lines
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.model.errors import Location, WriteError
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
    try:
        with collector_paused():
            patch, dropped = _plan(document.parsed.statements, document.parsed.implied, add, remove, rename)
            patch.annotation_properties = frozenset(annotation_properties)
            if syntax != document.syntax:
                after = _converted(document, patch, syntax)
            else:
                after = _edited(document, patch) if patch else source
    except WriteError as error:
        raise WriteError(f"{error.message}; nothing was written", Location(source.name, error.line)) from None
    return Edit(source, after, patch.notices, dropped)


def edit_together(
    documents: Sequence[Document],
    add: Collection[Triple],
    remove: Collection[Triple],
    *,
    rename: Mapping[Term, Term] = MappingProxyType({}),
    to: str | None = None,
    annotation_properties: Collection[Term] = (),
) -> list[Edit]:
    """Edit the files of one ontology. A fact leaves each file that has it, and a new one goes where its subject is."""
    if len(documents) == 1:
        return [edit(documents[0], add, remove, rename=rename, to=to, annotation_properties=annotation_properties)]
    owners = {node: document for document in documents for node in document.blank_nodes}
    stated = ((triple, document) for document in documents for triple in document.triples)
    places = homes(add, stated, documents[0])
    for triple in add:  # a blank node exists in one file only, and so must a new one
        places[triple] = owners.get(triple[0]) or owners.get(triple[2]) or places[triple]
        for node in filter(is_blank, triple):
            if owners.setdefault(node, places[triple]) is not places[triple]:
                raise WriteError(f"{' '.join(triple)} would link the blank nodes of two files; nothing was written")
    for old, new in rename.items():
        if new in owners and owners.get(old) is not owners[new]:
            raise WriteError(f"{old} cannot be merged with {new}, a blank node of one file; nothing was written")

    def edit_one(document: Document) -> Edit:
        label = {alias: node for node, alias in document.aliases.items()}.get

        def relabelled(triple: Triple) -> Triple:
            subject, predicate, value = triple
            own = label(subject, subject), predicate, label(value, value)
            return AsSpelt(own) if isinstance(triple, AsSpelt) else own

        def is_own(*terms: Term) -> bool:
            return all(owners.get(term, document) is document for term in terms)

        return edit(
            document,
            [relabelled(triple) for triple in add if places[triple] is document],
            [relabelled(triple) for triple in remove if is_own(triple[0], triple[2])],
            rename={label(old, old): label(new, new) for old, new in rename.items() if is_own(old, new)},
            to=to,
            annotation_properties=annotation_properties,
        )

    return [edit_one(document) for document in documents]


def changed(
    statements: Statements, add: Collection[Triple], remove: Collection[Triple], rename: Mapping[Term, Term]
) -> Statements:
    """What `edit` would make of a file with these statements."""
    patch, _ = _plan(statements, [], add, remove, rename)
    return patch.applied_to(statements)


def _plan(
    statements: Statements,
    implied: list[Triple],
    add: Collection[Triple],
    remove: Collection[Triple],
    rename: Mapping[Term, Term],
) -> tuple[Patch, Annotations]:
    """Turn a change to facts into a change to the triples that the file spells."""
    for triple in add:
        if is_literal(triple[0]) or not is_iri(triple[1]) or triple[0] in statements.quoted:
            raise WriteError(f"{' '.join(triple)} is not an RDF triple")
    found = occurrences(statements.triples, [*remove, *add])
    removed = {fact: found[fact] for fact in remove if fact in found}
    gone, dropped = all_triples(removed), annotations_of(removed)
    present = {fact for fact in add if fact in found and not gone.issuperset(found[fact].stating)}
    new = {fact_key(fact): fact for fact in sorted(add, reverse=True) if fact not in present}
    patch = Patch(gone, sorted(new.values()))
    if rename:
        state = patch.applied([*statements.triples, *implied])
        changes = renamed(state, rename)
        trivial = [old for old, (s, p, o) in changes.items() if p == SAME_AS and s == o]
        removed = occurrences(state, trivial)
        dropped |= annotations_of(removed)
        patch.rename(changes, all_triples(removed), state)
    for triple in sorted(set(statements.quoted.values()) & (patch.remove | patch.changes.keys())):
        patch.notices.append(f"what is said about {' '.join(triple)} stays, though that is no longer asserted")
    return patch.among_graphs(statements) if statements.has_named_graphs else patch, dropped


def _edited(document: Document, patch: Patch) -> Source:
    source, syntax, parsed = document.source, document.syntax, document.parsed
    if syntax == "rdfxml":
        patch.add = with_xml_labels(patch.add, parsed.blanks.nodes)
    try:
        return _confirmed(document, patch, syntaxes.editor(syntax)(source, parsed, patch))
    except WriteError as error:
        if syntax != "jsonld":
            raise
        from owl_aic.documents.syntaxes.jsonld_output import rewrite

        return _confirmed(document, patch, rewrite(source, parsed, patch, error.message))


def _confirmed(document: Document, patch: Patch, edited: str | EditedLines | Abridged) -> Source:
    source, syntax = document.source, document.syntax
    if isinstance(edited, EditedLines):
        return source.with_text(_confirmed_lines(document, patch, edited))
    after = source.with_text(_encodable(edited.text if isinstance(edited, Abridged) else edited, source, syntax))
    if isinstance(edited, Abridged) and len(edited.excerpt) < len(edited.text):
        with suppress(WriteError):  # the excerpt may lack what a merge makes redundant, and then the whole decides
            excerpt = source.with_text(_encodable(edited.excerpt, source, syntax))
            confirm(excerpt, syntax, patch.applied_to(replace(document.parsed.statements, triples=edited.triples)))
            return after
    confirm(after, syntax, patch.applied_to(document.parsed.statements))
    return after


def _confirmed_lines(document: Document, patch: Patch, edited: EditedLines) -> Lines:
    """The new text of a line-based file. Only the runs that were rewritten are parsed again; see `lines`."""
    source, old = document.source, edited.lines
    runs = list(old.runs)
    replaced: list[Triple] = []
    graphs: list[Term] = []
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
            graphs += old.graphs[run.start : run.stop]
            texts.append(text)
        elif not touched.isdisjoint(triples):
            raise WriteError(f"the new text still has {' '.join(min(touched.intersection(triples)))}")
        elif repeated:
            kept |= repeated.intersection(triples)
    expected = patch.applied_to(Statements(replaced, graphs, document.parsed.blanks.quoted))
    confirm(source.with_text("".join(texts)), document.syntax, expected, kept)
    return replace(old, runs=runs)


def _converted(document: Document, patch: Patch, syntax: str) -> Source:
    source = document.source
    statements = patch.applied_to(replace(document, aliases={}).statements)
    text, notices = written(statements, syntax, document.prefixes, patch.annotation_properties, [source])
    title = syntaxes.TITLES[syntax]
    patch.notices += [f"converted to {title}: every statement is kept, but not the comments or the layout", *notices]
    # The mark and the encoding were the old syntax's. UTF-8 suits every syntax.
    return Source(source.name, source.base, text, gzipped=source.gzipped)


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
