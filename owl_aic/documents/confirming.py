"""The check before anything is written: the new text is read again, and must say exactly what it should."""

from __future__ import annotations

from collections.abc import Collection, Container

from owl_aic.documents.document import parse
from owl_aic.documents.graphs import Statements
from owl_aic.documents.isomorphism import difference
from owl_aic.documents.source import Source
from owl_aic.model.errors import InputError, WriteError
from owl_aic.model.terms import Term, Triple, is_blank


def confirm(source: Source, syntax: str, expected: Statements, stated_elsewhere: Collection[Triple] = ()) -> None:
    """Raises WriteError unless the text states what is expected, but for the labels of nodes that it leaves unnamed."""
    try:
        parsed = parse(source, syntax).parsed
    except InputError as error:
        raise WriteError(f"the new text cannot be read back ({error.message})") from None
    labels = parsed.blanks.labels
    wanted, found = _comparable(expected, labels), _comparable(parsed.statements, labels)
    for triples in (wanted, found):
        triples.difference_update(parsed.implied, stated_elsewhere)
    if odd := difference(wanted, found, labels):
        raise WriteError(f"the new text is not exactly the input plus the change: they differ at {' '.join(odd)}")


def _comparable(statements: Statements, labels: Container[Term]) -> set[Triple]:
    """As plain triples: a graph's name joins the predicate, and a triple term gets a triple for each of its parts."""
    if statements.has_named_graphs:
        names = {name: "[]" if name and is_blank(name) and name not in labels else name for name in statements.graphs}
        triples = {(s, f"{p} in {names[graph]}" if graph else p, o) for (s, p, o), graph in statements.quads()}
    else:
        triples = set(statements.triples)
    pending = [value for _, _, value in triples if value in statements.quoted] if statements.quoted else []
    while pending:
        node = pending.pop()
        parts = statements.quoted[node]
        triples.update(zip([node] * 3, ("has the subject", "has the predicate", "has the object"), parts, strict=True))
        pending += [part for part in parts if part in statements.quoted]
    return triples
