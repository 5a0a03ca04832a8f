"""Writing statements afresh, in any syntax."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from owl_aic.documents import syntaxes
from owl_aic.documents.confirming import confirm
from owl_aic.documents.document import collector_paused
from owl_aic.documents.graphs import Statements
from owl_aic.documents.source import Source, relative_iris_of
from owl_aic.documents.syntaxes.parsed import spelled_out, unused_label
from owl_aic.model.errors import WriteError
from owl_aic.model.iris import RelativeIris
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term, Triple, is_blank, is_iri


class Written(NamedTuple):
    text: str
    notices: list[str]


def serialize(triples: Iterable[Triple], syntax: str, prefixes: Mapping[str, str] = MappingProxyType({})) -> str:
    """Write triples afresh, and check that the text says what they say."""
    return written(Statements(list(dict.fromkeys(triples))), syntaxes.named(syntax), prefixes).text


def written(
    statements: Statements,
    syntax: str,
    prefixes: Mapping[str, str],
    annotation_properties: Collection[Term] = (),
    origins: Sequence[Source] = (),
) -> Written:
    """The checked text. An IRI that is relative in one of the `origins` stays so, and gives no local path away."""
    title, notices = syntaxes.TITLES[syntax], []
    if statements.has_named_graphs and syntax not in syntaxes.WITH_GRAPHS:
        statements = Statements(statements.triples, (), statements.quoted)
        notices.append(f"{title} has no named graphs, so they are merged; {spelled('to', 'trig')} keeps them")
    if statements.quoted and syntax not in syntaxes.WITH_TRIPLE_TERMS:
        raise WriteError(f"{title} cannot hold the triple terms of RDF 1.2; use {spelled('to', 'turtle')}")
    if syntax == "rdfxml":
        statements = Statements(with_xml_labels(statements.triples, ()))
    if syntax not in ("rdfxml", "owlxml") and (spaced := _iri_with_a_space(statements)):
        notices.append(f"{spaced} is written with its space, which most readers of {title} refuse")
    base = origins[0].base if origins else Path.cwd().as_uri() + "/"
    with collector_paused():
        relative_iris = relative_iris_of(origins)
        references = _relative_terms(statements, relative_iris)
        if references and syntax in syntaxes.LINE_BASED:
            raise WriteError(
                f"{title} has no relative IRIs, so {min(references.values())} would be written with a path of this "
                f"machine; declare a base in the input, or use {spelled('to', 'turtle')}"
            )
        portable = {p: iri for p, iri in prefixes.items() if relative_iris.reference(iri) == iri}
        text, expected = _text(statements, syntax, portable, annotation_properties, references)
        if references:
            absolute = {reference: term for term, reference in references.items()}
            expected = _respelled(expected, lambda term: absolute.get(term, term))
        confirm(Source("the new text", base, text), syntax, expected)
    return Written(text, notices)


def _text(
    statements: Statements,
    syntax: str,
    prefixes: Mapping[str, str],
    annotation_properties: Collection[Term],
    references: Mapping[Term, Term],
) -> tuple[str, Statements]:
    """Also what the text should be read as."""
    given = statements
    if references or statements.quoted:
        given = _respelled(given, lambda term: spelled_out(term, statements.quoted, lambda t: references.get(t, t)))
    if syntax in syntaxes.WITH_GRAPHS:
        return syntaxes.graph_writer(syntax)(given.by_graph(), prefixes), statements
    text, expected = syntaxes.writer(syntax)(list(given.triples), prefixes, annotation_properties)
    return text, statements if statements.quoted else Statements(expected)


def _iri_with_a_space(statements: Statements) -> Term | None:
    terms = set(chain.from_iterable(statements.triples))
    return min((term for term in terms if " " in term and is_iri(term)), default=None)


def _relative_terms(statements: Statements, relative_iris: RelativeIris) -> dict[Term, Term]:
    """Each term with an IRI that came from the place of a file, and its relative spelling."""
    terms = {term for triple in (*statements.triples, *statements.quoted.values()) for term in triple}
    found = {}
    for term in [term for term in terms.union(statements.graphs) if term.endswith(">") and "<file:" in term]:
        before, _, iri = term[:-1].rpartition("<")  # a literal's datatype, or all of an IRI
        if relative_iris.reference(iri) != iri:
            found[term] = f"{before}<{relative_iris.reference(iri)}>"
    return found


def _respelled(statements: Statements, spell: Callable[[Term], Term]) -> Statements:
    triples = [(spell(s), spell(p), spell(o)) for s, p, o in statements.triples]
    return Statements(triples, [graph and spell(graph) for graph in statements.graphs], statements.quoted)


def with_xml_labels(triples: Sequence[Triple], known: Collection[Term]) -> list[Triple]:
    """Relabel the new blank nodes whose labels begin with a digit, as an rdf:nodeID cannot."""
    used = {*known, *(term for triple in triples for term in triple[::2] if is_blank(term))}
    numbered = sorted(node for node in used if node[2].isdigit() and node not in known)
    label = {node: unused_label("_:n" + node[2:], used) for node in numbered}.get
    return [(label(s, s), p, label(o, o)) for s, p, o in triples]
