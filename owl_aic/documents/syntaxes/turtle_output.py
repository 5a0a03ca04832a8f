"""Writing Turtle and TriG afresh. `turtle_editing` edits them in place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping

from owl_aic.documents.syntaxes.names import Names, bare, usable_prefixes
from owl_aic.documents.syntaxes.patch import grouped
from owl_aic.documents.syntaxes.turtle_editing import INDENT, edit
from owl_aic.model.terms import TYPE, Term, Triple, is_blank
from owl_aic.owl.vocabulary import FIRST, NIL, REST

__all__ = ["edit", "write", "write_graphs"]

_INLINE_DEPTH = 20


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    return write_graphs({"": triples}, prefixes), triples


def write_graphs(graphs: dict[Term, list[Triple]], prefixes: Mapping[str, str]) -> str:
    declared = usable_prefixes(prefixes)
    names, shared = Names(declared), _shared_nodes(graphs)
    parts = ["".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in declared.items())]
    for graph, triples in graphs.items():
        statements = _TurtleWriter(triples, names, shared).statements()
        parts += [f"{names(graph)} {{\n{_indented(statements)}}}\n"] if graph else statements
    return "\n".join(parts)


def _indented(statements: list[str]) -> str:
    return "".join(f"{INDENT}{line}\n" for statement in statements for line in statement.split("\n")[:-1])


def _shared_nodes(graphs: dict[Term, list[Triple]]) -> set[Term]:
    """The blank nodes that need their labels, as they are in several graphs, name one, or are in a triple term."""
    seen = set(graphs)
    shared: set[Term] = set()
    for triples in graphs.values():
        terms = {term for triple in triples for term in triple[::2] if term.startswith(("_", "<<("))}
        shared |= terms & seen
        shared.update(word for term in terms if not is_blank(term) for word in term.split(" "))
        seen |= terms
    return shared


class _TurtleWriter:
    """Groups by subject, and writes a blank node that is used once in the place of its use."""

    def __init__(self, triples: list[Triple], names: Names, shared: set[Term]) -> None:
        unique = list(dict.fromkeys(triples))
        self.pending = grouped(unique)
        self.uses = Counter(o for _, _, o in unique if is_blank(o))
        self.uses.update(dict.fromkeys(shared, 2))
        self.names = names

    def statements(self) -> list[str]:
        written = []
        for subject in sorted(self.pending, key=lambda subject: self.uses[subject] == 1):
            if subject in self.pending:
                name = "[]" if is_blank(subject) and not self.uses[subject] else self.names(subject)
                written.append(f"{name} {self._pairs(subject, 1)} .\n")
        return written

    def _pairs(self, subject: Term, depth: int) -> str:
        values: dict[Term, list[str]] = {}
        for _, predicate, value in sorted(self.pending.pop(subject), key=lambda triple: triple[1] != TYPE):
            values.setdefault(predicate, []).append(self._object(value, depth))
        pairs = (f"{'a' if p == TYPE else self.names(p)} {' , '.join(objects)}" for p, objects in values.items())
        return f" ;\n{INDENT * depth}".join(pairs)

    def _object(self, term: Term, depth: int) -> str:
        if self.uses[term] != 1 or term not in self.pending or depth > _INLINE_DEPTH:
            return bare(term) or self.names(term)
        if members := self._take_list(term):
            return f"( {' '.join(self._object(member, depth + 1) for member in members)} )"
        return f"[ {self._pairs(term, depth + 1)} ]"

    def _take_list(self, cell: Term) -> list[Term]:
        members: dict[Term, Term] = {}
        while cell != NIL:
            about = self.pending.get(cell, [])
            values = {predicate: value for _, predicate, value in about}
            if len(about) != 2 or values.keys() != {FIRST, REST} or self.uses[cell] != 1 or cell in members:
                return []
            members[cell], cell = values[FIRST], values[REST]
        for used in members:
            del self.pending[used]
        return list(members.values())
